//! A first mapping, from our best guesses, for the user to correct.

use std::fmt::Write;
use std::path::Path;

use super::{Rules, subjects};
use crate::input::Reading;
use crate::input::files::{Catalogue, Entry, GUIDE};
use crate::input::problem::{Problem, Problems};
use crate::input::schema::{Column, TableKind};
use crate::input::sheet::Sheet;
use crate::input::untidy::aliases::Sureness;
use crate::input::untidy::header::{Context, Header};
use crate::input::untidy::heading::Meaning;
use crate::input::untidy::known::Known;
use crate::input::untidy::{Subject, aliases, find_header, guesses, parts, remarks};
use crate::model::Role;

const PREFACE: &str = "\
# A draft of a mapping for loopfront. Check each line that is marked as a guess, and then give
# this file with --mapping. Your own files stay as they are.
";
const SITES: Subject = Subject::Table(TableKind::Sites);
const DEMAND: Subject = Subject::Table(TableKind::Demand);
const LANES: Subject = Subject::Table(TableKind::Lanes);

/// One sheet read as one table.
struct Proposal<'a> {
    entry: &'a Entry,
    subject: Subject,
    /// Each with its heading, and whether that is a guess.
    columns: Vec<(Column, String, bool)>,
    unknown: Vec<String>,
    missing: Vec<Column>,
    /// The cells under its heading of names.
    names: Vec<String>,
}

/// A TOML string.
fn text(text: &str) -> String {
    serde_json::Value::from(text).to_string().replace('\x7f', "\\u007f")
}

pub fn draft(path: &Path, reading: &Reading) -> Result<String, Problem> {
    let mut problems = Problems::default();
    let mut catalogue = Catalogue::open(path, reading, &mut problems)?;
    let sheets = catalogue.load(0..catalogue.entries.len(), reading, &mut problems)?;
    let mut known = Known::default();
    let mut proposals = Vec::new();
    let mut waiting: Vec<_> = catalogue.entries.iter().zip(sheets.values()).collect();
    waiting.retain(|(entry, _)| entry.name != GUIDE);
    // A matrix can only be told once the sites are known.
    for is_last_round in [false, true] {
        waiting.retain(|&(entry, sheet)| {
            let found = propose(entry, sheet, &known);
            let found = found.filter(|_| !parts::is_stale(entry, &catalogue.entries));
            let Some(found) =
                found.filter(|own| is_last_round || own.subject.kind() != TableKind::Lanes)
            else {
                return true;
            };
            found.names.iter().for_each(|name| known.add_site(name, None));
            proposals.push(found);
            false
        });
    }
    proposals.sort_by_key(|proposal| proposal.subject);

    let mut draft = PREFACE.to_string();
    if !waiting.is_empty() {
        let names: Vec<_> =
            waiting.iter().map(|(entry, _)| text(name_of(entry, &catalogue))).collect();
        _ = writeln!(draft, "\nignore = [{}]  # a guess", names.join(", "));
    }
    let mut headings = proposals.iter().flat_map(|own| &own.columns);
    if headings.any(|own| own.0 == Column::Period && aliases::key(&own.1).contains("dat")) {
        draft += "add_up = \"year\"  # a guess; or quarter, or month\n";
    }
    for proposal in &proposals {
        proposal.write(name_of(proposal.entry, &catalogue), &proposals, &mut draft);
    }
    if proposals.iter().all(|own| own.subject != LANES && own.subject.kind() != TableKind::Rates) {
        draft += "\n# No sheet seems to hold lanes or rates. With coordinates or cities, a rate makes them:\n\
                  # [[rates]]\n\
                  # rows = [{ from_role = \"distribution\", to_role = \"customer\", cost_per_km = 0.01, speed = 60 }]\n";
    }
    Ok(draft)
}

/// The shortest that is enough. A sheet's own name still holds when next month's file has another.
fn name_of<'a>(entry: &'a Entry, catalogue: &Catalogue) -> &'a str {
    let namesakes = catalogue.entries.iter().filter(|other| other.name == entry.name).count();
    let is_sheet = entry.full_name.ends_with(&format!("/{}", entry.name));
    if is_sheet && namesakes == 1 { &entry.name } else { &entry.full_name }
}

/// The table that a sheet may hold: by its name, or else by its headings.
fn propose<'a>(entry: &'a Entry, sheet: &Sheet, known: &Known) -> Option<Proposal<'a>> {
    let read_as = |subject| Proposal::of(entry, sheet, subject, known);
    if let Some((subject, _)) = aliases::subject(&entry.name) {
        return read_as(subject);
    }
    let fits = |own: &Proposal<'_>| match own.subject {
        SITES => own.missing.iter().all(|&column| column == Column::Role),
        _ => own.missing.is_empty(),
    };
    let candidates =
        subjects().filter(|own| own.kind().required().len() > 1 && *own != Subject::Times);
    let candidates = candidates.filter_map(read_as).filter(fits);
    let merit = |own: &Proposal<'_>| {
        let sure = own.columns.iter().filter(|column| !column.2).count();
        (std::cmp::Reverse(own.unknown.len()), own.missing.is_empty(), sure)
    };

    candidates.filter(|own| own.columns.len() > 1 || own.unknown.is_empty()).max_by_key(merit)
}

impl<'a> Proposal<'a> {
    fn of(entry: &'a Entry, sheet: &Sheet, subject: Subject, known: &Known) -> Option<Self> {
        let rules = Rules::default();
        let header = find_header::find(Context { subject, rules: &rules, known }, sheet, false)?;
        let mut proposal = Self {
            entry,
            subject,
            columns: Vec::new(),
            unknown: Vec::new(),
            missing: header.missing(),
            names: Vec::new(),
        };
        for place in (0..header.headings.len()).filter(|&at| !header.headings[at].text.is_empty()) {
            proposal.add(&header, sheet, place);
        }
        let is_name =
            |own: &&(Column, String, bool)| matches!(own.0, Column::Site | Column::Customer);
        let heading = proposal.columns.iter().find(is_name).map(|own| &own.1);
        let place = header.headings.iter().position(|own| Some(&own.text) == heading);
        let cells = place.into_iter().flat_map(|place| sheet.below(header.line, place));
        proposal.names = cells.map(|cell| cell.text.into()).collect();
        Some(proposal)
    }

    fn add(&mut self, header: &Header<'_>, sheet: &Sheet, place: usize) {
        let heading = &header.headings[place];
        let is_open = |column: Column| self.columns.iter().all(|own| own.0 != column);
        if heading.meanings.iter().any(|own| {
            own.across.is_some() || own.column == Column::From && header.across().is_some()
        }) {
            return;
        }
        let has_figures = remarks::has_figures(sheet, header.line, place);
        let is_free = |column: Column| {
            let may_be_label = matches!(column, Column::Period | Column::Site | Column::Customer);
            let suits =
                has_figures.is_none_or(|own| own == column.content().is_number() || may_be_label);
            let is_makeshift =
                |own: &Meaning| own.column == column && own.sureness == Sureness::Makeshift;
            is_open(column)
                && suits
                && (!header.gives(column) || header.meanings().any(is_makeshift))
        };
        let sure = heading.meanings.iter().map(|own| own.column).find(|&column| is_open(column));
        let guess =
            || guesses::columns(self.subject.kind(), &heading.text, is_free).first().copied();
        match sure.or_else(guess) {
            Some(column) => {
                self.columns.push((column, heading.text.clone(), sure.is_none()));
                self.missing.retain(|&own| own != column);
            }
            None => self.unknown.push(heading.text.clone()),
        }
    }

    /// For sites without one: by the sheet's name, or else by who has demand.
    fn role(&self, all: &[Self]) -> Role {
        let words = self.entry.name.split(|c: char| !c.is_alphabetic());
        let named = parts::role_of(self.entry).or(words.filter_map(aliases::role).next());
        let demand = all.iter().filter(|own| own.subject == DEMAND).flat_map(|own| &own.names);
        let buys = demand.into_iter().any(|name| self.names.first() == Some(name));
        named.unwrap_or(if buys { Role::Customer } else { Role::Distribution })
    }

    fn write(&self, source: &str, all: &[Self], out: &mut String) {
        let mark = |is_guess: bool| if is_guess { "  # a guess" } else { "" };
        let is_named = aliases::subject(&self.entry.name).is_some();
        _ = writeln!(
            out,
            "\n[[{}]]\nsource = {}{}",
            self.subject.name(),
            text(source),
            mark(!is_named)
        );
        for (column, heading, is_guess) in &self.columns {
            _ = writeln!(out, "columns.{} = {}{}", column.name(), text(heading), mark(*is_guess));
        }
        for &column in &self.missing {
            _ = match column {
                Column::Role => {
                    writeln!(out, "constants.role = \"{}\"{}", self.role(all), mark(true))
                }
                _ => {
                    writeln!(out, "# columns.{} = \"\"  # needed: give its heading", column.name())
                }
            };
        }
        if !self.unknown.is_empty() {
            let names: Vec<_> = self.unknown.iter().map(|heading| text(heading)).collect();
            _ = writeln!(out, "ignore = [{}]{}", names.join(", "), mark(true));
        }
    }
}
