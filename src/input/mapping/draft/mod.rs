//! A first mapping, from our best guesses, for the user to correct.
//!
//! Each sheet gets a [`profile`] of what its columns hold. From those, and from names and headings,
//! [`subjects`] tells which table each may be. A [`proposal`] gives that table its columns, and
//! [`roles`] gives the sites their roles. The rest is [`written`] out as TOML.

mod profile;
mod proposal;
mod roles;
mod subjects;
mod written;

use std::path::Path;

use profile::Profile;

use crate::input::Reading;
use crate::input::files::{Catalogue, GUIDE};
use crate::input::problem::{Problem, Problems};
use crate::input::untidy::parts;

pub fn draft(path: &Path, reading: &Reading) -> Result<String, Problem> {
    let mut problems = Problems::default();
    let mut catalogue = Catalogue::open(path, reading, &mut problems)?;
    let sheets = catalogue.load(0..catalogue.entries.len(), reading, &mut problems)?;
    let entries = &catalogue.entries;
    let in_use = sheets.iter().map(|(&index, sheet)| (&entries[index], sheet));
    let in_use =
        in_use.filter(|(entry, _)| entry.name != GUIDE && !parts::is_stale(entry, entries));
    let profiles: Vec<_> = in_use.map(|(entry, sheet)| Profile::of(entry, sheet)).collect();
    let mut proposals = subjects::propose(&profiles);
    roles::give(&mut proposals);
    proposals.sort_by_key(|proposal| proposal.subject);
    Ok(written::mapping(&proposals, entries))
}
