//! Which file or sheet holds which table.

use std::collections::BTreeSet;

use super::Subject;
use super::aliases::{self, folded};
use crate::input::files::{Entry, GUIDE};
use crate::input::mapping::{Mapping, Rules};
use crate::input::problem::{Place, Problems, did_you_mean, nearest, quoted};
use crate::input::schema::{Column, TableKind};
use crate::model::Role;

const SITES: Subject = Subject::Table(TableKind::Sites);
const DEMAND: Subject = Subject::Table(TableKind::Demand);

/// One sheet read as one table. A table may have several parts, and a sheet may serve several.
#[derive(Clone, Debug)]
pub struct Part {
    pub subject: Subject,
    /// The sheet's index.
    pub sheet: usize,
    pub rules: Rules,
    pub need: Need,
    /// The sheet of each of its rules' lookups.
    pub consulted: Vec<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Need {
    Required,
    /// A role's own sheet beside a table of sites, which may have the same sites.
    BesideSites(Role),
    /// A sheet of sites that may hold the demand too.
    IfItHasDemand,
    /// One that is only named like a tariff, its zones, or a table of distances.
    IfItPricesLanes,
}

impl Part {
    pub fn plain(subject: Subject, sheet: usize) -> Self {
        Self {
            subject,
            sheet,
            rules: Rules::default(),
            need: Need::Required,
            consulted: Vec::new(),
        }
    }
}

/// The parts that a mapping gives, and then those that the entries' names tell.
pub fn assign(entries: &[Entry], mapping: &Mapping, problems: &mut Problems) -> Vec<Part> {
    let mut parts = mapped(entries, mapping, problems);
    let mut taken: BTreeSet<usize> = parts.iter().map(|part| part.sheet).collect();
    taken.extend(mapping.ignore.iter().flat_map(|name| matching(entries, name)));
    let lookups = mapping.tables.iter().flat_map(|(_, rules)| &rules.lookups);
    let consulted: BTreeSet<_> = lookups.flat_map(|own| matching(entries, &own.source)).collect();
    let mut rest: Vec<_> = (0..entries.len()).filter(|index| !taken.contains(index)).collect();
    // Where two could hold a table, the one with its exact name does.
    rest.sort_by_key(|&index| {
        aliases::subject(&entries[index].name).map_or((true, None), |own| (false, Some(own)))
    });
    let mapped_count = parts.len();
    for index in rest {
        let entry = &entries[index];
        if is_stale(entry, entries) {
            let message = "this is ignored, as its name says that it is not in use.";
            problems.note(Place::whole(&entry.source).problem(message));
            continue;
        }
        let Some((subject, is_alias)) = aliases::subject(&entry.name) else {
            match role_of(entry) {
                Some(role) => parts.push(of_role(role, index, &parts[mapped_count..])),
                None if consulted.contains(&index) => {}
                None => remark_on_unknown(entry, problems),
            }
            continue;
        };
        let Some(first) = parts.iter().position(|part| part.subject == subject) else {
            remark_on_prefix(entry, entries, problems);
            let prices_lanes = matches!(
                subject,
                Subject::Zones | Subject::Table(TableKind::Tariffs | TableKind::Distances)
            );
            parts.push(Part {
                rules: mapping.rules_by_default(subject),
                need: if prices_lanes { Need::IfItPricesLanes } else { Need::Required },
                ..Part::plain(subject, index)
            });
            continue;
        };
        let other = &entries[parts[first].sheet];
        let problem = |remedy: &str| {
            Place::whole(&entry.source)
                .problem(format!("{} holds this table already{remedy}", other.source))
        };
        match first >= mapped_count && aliases::subject(&other.name) == Some((subject, is_alias)) {
            true => problems
                .add(problem(". Remove or rename one of the two, or name both in a mapping.")),
            false => problems.warn(problem(", so this is ignored.")),
        }
    }
    if parts.iter().all(|part| part.subject != DEMAND) {
        let sites = parts.iter().filter(|part| part.subject == SITES);
        let borrowed = |part: &Part| {
            let mut rules = mapping.rules_by_default(DEMAND);
            let names = part.rules.columns.iter().filter(|own| own.0 == Column::Site);
            rules.columns.extend(names.map(|own| (Column::Customer, own.1.clone())));
            rules.header_row = part.rules.header_row;
            rules.filters.extend(part.rules.filters.iter().cloned());
            rules.skipped.extend(part.rules.skipped.iter().cloned());
            Part { rules, need: Need::IfItHasDemand, ..Part::plain(DEMAND, part.sheet) }
        };
        parts.extend(sites.map(borrowed).collect::<Vec<_>>());
    }
    for part in &mut parts {
        let place = Place::whole(&format!("{}, [{}] lookups", mapping.source, part.subject.name()));
        let sheets =
            part.rules.lookups.iter().map(|own| only_one(entries, &own.source, &place, problems));
        part.consulted = sheets.collect::<Option<_>>().unwrap_or_default();
    }
    parts
}

/// The role that a sheet is named after.
pub fn role_of(entry: &Entry) -> Option<Role> {
    aliases::role(aliases::split_prefix(&entry.name).1)
}

/// A prefix that all tables share, such as `Copy of plan`, marks none of them.
pub fn is_stale(entry: &Entry, entries: &[Entry]) -> bool {
    let (prefix, own) = aliases::split_prefix(&entry.name);
    let mut tables = entries
        .iter()
        .filter(|other| aliases::subject(&other.name).is_some() || role_of(other).is_some());
    let is_shared = tables.all(|other| aliases::split_prefix(&other.name).0 == prefix);
    aliases::is_stale(if is_shared { own } else { &entry.name })
}

fn of_role(role: Role, sheet: usize, named: &[Part]) -> Part {
    let has_sites =
        named.iter().any(|part| part.subject == SITES && part.rules.constants.is_empty());
    Part {
        rules: Rules { constants: vec![(Column::Role, role.name().into())], ..Rules::default() },
        need: if has_sites { Need::BesideSites(role) } else { Need::Required },
        ..Part::plain(SITES, sheet)
    }
}

/// The entries that a mapping's name may mean. A workbook's name means all its sheets.
fn matching(entries: &[Entry], name: &str) -> Vec<usize> {
    let name = folded(name);
    let is_it = |&index: &usize| {
        let full = folded(&entries[index].full_name);
        let sides = full.split_once('/').map_or(["", ""], |(book, sheet)| [book, sheet]);
        full == name || sides.contains(&name.as_str()) || folded(&entries[index].name) == name
    };
    (0..entries.len()).filter(is_it).collect()
}

fn mapped(entries: &[Entry], mapping: &Mapping, problems: &mut Problems) -> Vec<Part> {
    let mut parts = Vec::new();
    for (subject, rules) in &mapping.tables {
        let place = Place::whole(&format!("{}, [{}]", mapping.source, subject.name()));
        let Some(source) = &rules.source else {
            let is_there =
                |entry: &Entry| aliases::subject(&entry.name).is_some_and(|own| own.0 == *subject);
            if rules.rows.is_empty() && *subject != DEMAND && !entries.iter().any(is_there) {
                problems
                    .add(place.problem("no file or sheet has this table's name. Give its source."));
            }
            continue;
        };
        let sheet = only_one(entries, source, &place, problems);
        parts.extend(
            sheet.map(|sheet| Part { rules: rules.clone(), ..Part::plain(*subject, sheet) }),
        );
    }
    parts
}

/// The entry that a mapping names as a source.
fn only_one(
    entries: &[Entry],
    source: &str,
    place: &Place,
    problems: &mut Problems,
) -> Option<usize> {
    let names = |indices: &[usize]| {
        indices.iter().map(|&at| quoted(&entries[at].full_name)).collect::<Vec<_>>().join(", ")
    };
    let message = match matching(entries, source)[..] {
        [sheet] => return Some(sheet),
        [] => {
            let all: Vec<_> = (0..entries.len()).collect();
            format!("there is no file or sheet {}. Name one of: {}.", quoted(source), names(&all))
        }
        ref several => {
            format!("{} may mean several sheets. Name one of: {}.", quoted(source), names(several))
        }
    };
    problems.add(place.clone().problem(message));
    None
}

/// A name that holds a table's, or nearly is one, may well be meant to count.
fn remark_on_unknown(entry: &Entry, problems: &mut Problems) {
    if aliases::key(&entry.name) == aliases::key(GUIDE) {
        return;
    }
    let place = Place::whole(&entry.source);
    let tables = TableKind::ALL.map(TableKind::name);
    let hint = did_you_mean(&entry.name, tables);
    let mut words = entry.name.split(|c: char| !c.is_alphabetic());
    let is_close = nearest(&entry.name, tables).is_some()
        || words.any(|word| aliases::subject(word).is_some() || aliases::role(word).is_some());
    let remark = place.problem(format!("this is ignored, as no table has its name.{hint}"));
    if is_close { problems.warn(remark) } else { problems.note(remark) }
}

/// An export gives all its files one prefix. On a single one, it may mark a variant.
fn remark_on_prefix(entry: &Entry, entries: &[Entry], problems: &mut Problems) {
    let prefix = aliases::split_prefix(&entry.name).0;
    let alike = entries.iter().filter(|other| aliases::split_prefix(&other.name).0 == prefix);
    if !prefix.is_empty() && alike.count() == 1 {
        problems.warn(Place::whole(&entry.source).problem(
            "this is read as the table that its name ends in. To leave it out, rename it.",
        ));
    }
}
