//! The table of road km, whose places are sites or their cities.

use std::collections::{HashMap, HashSet};

use super::groups::shared_names;
use super::places::position;
use super::problem::{Problems, and_more_of, did_you_mean};
use super::schema::{Column, TableKind};
use super::table::{Row, Table, Tables};
use super::untidy::aliases::folded;
use crate::model::{Id, Roads, SiteId};

const ENDS: [Column; 2] = [Column::From, Column::To];
/// A road is suspect if it is shorter than the straight line by this share, and by so many km.
const SHORTER_BY: f64 = 0.1;
const SHORTER_BY_KM: f64 = 15.0;

/// What the table may call a site, the most specific first.
fn names_of(site: Row<'_>) -> impl Iterator<Item = &str> {
    let name = site.text(Column::Site);
    // A namesake has its role after its name. A size has its site's name as a group.
    let bare = name.and_then(|name| {
        let (bare, remark) = name.strip_suffix(')')?.rsplit_once(" (")?;
        let is_size = shared_names(site).any(|group| group == bare);
        (is_size || site.text(Column::Role) == Some(remark)).then_some(bare)
    });
    name.into_iter().chain(bare).chain(site.text(Column::City))
}

/// Its sites are numbered as the rows of `sites` are now.
pub fn roads(tables: &Tables, problems: &mut Problems) -> Roads {
    let table = &tables[TableKind::Distances];
    if table.is_empty() {
        return Roads::default();
    }
    let mut by_folded = HashMap::new();
    let mut numbers = HashMap::new();
    for name in ENDS.map(|column| table.names(column)).concat() {
        let next = by_folded.len() as u32;
        numbers.insert(name, *by_folded.entry(folded(name)).or_insert(next));
    }
    let places_of =
        |site| names_of(site).filter_map(|own| by_folded.get(&folded(own))).copied().collect();
    let mut roads = Roads {
        places: tables[TableKind::Sites].rows().map(places_of).collect(),
        km: HashMap::new(),
    };
    let ends_of = |row: Row<'_>| {
        let [from, to] = ENDS.map(|column| numbers.get(row.text(column)?).copied());
        Some([from?, to?])
    };
    for row in table.rows() {
        let Some((ends, km)) = ends_of(row).zip(row.number(Column::Distance)) else { continue };
        if roads.km.insert(ends, km).is_some_and(|other| other != km) {
            let message =
                "an earlier cell gives these places another distance. Delete one of the two.";
            problems.add(row.problem(Column::Distance, message.into()));
        }
    }
    let sites = &tables[TableKind::Sites];
    warn_of_unknown_places(table, sites, problems);
    warn_of_short_roads(table, sites, &roads, ends_of, problems);
    roads
}

/// A misspelt name would leave its lanes to the straight line.
fn warn_of_unknown_places(table: &Table, sites: &Table, problems: &mut Problems) {
    let known: HashSet<_> = sites.rows().flat_map(names_of).map(folded).collect();
    let mut seen = HashSet::new();
    let named = ENDS.into_iter().flat_map(|column| {
        table.firsts(column).into_iter().map(move |(name, row)| (name, row, column))
    });
    let mut unknown = named.filter(|own| !known.contains(&folded(own.0)) && seen.insert(own.0));
    if let Some((name, row, column)) = unknown.next() {
        let hint = did_you_mean(name, sites.rows().flat_map(names_of));
        let more = and_more_of(unknown.count() + 1, "name");
        let message =
            format!("no site has this name or city, so its distances are not used.{hint}{more}");
        problems.warn(row.problem(column, message));
    }
}

fn warn_of_short_roads(
    table: &Table,
    sites: &Table,
    roads: &Roads,
    ends_of: impl Fn(Row<'_>) -> Option<[u32; 2]>,
    problems: &mut Problems,
) {
    let mut positions = HashMap::new();
    for site in sites.rows() {
        let places = roads.places[SiteId::new(site.index())].iter();
        positions.extend(places.filter_map(|&place| Some((place, position(site)?))));
    }
    let mut short = table.rows().filter_map(|row| {
        let [from, to] = ends_of(row)?.map(|place| positions.get(&place).copied());
        let straight = from?.km_to(to?)?;
        let lack = straight - row.number(Column::Distance)?;
        (lack > SHORTER_BY_KM.max(SHORTER_BY * straight)).then_some((row, straight))
    });
    if let Some((row, straight)) = short.next() {
        let message = format!(
            "this is less than the straight line of {straight:.0} km. If it is in miles, head it \
             \"distance (miles)\". If it is unknown, leave it blank.{}",
            and_more_of(short.count() + 1, "distance")
        );
        problems.warn(row.problem(Column::Distance, message));
    }
}
