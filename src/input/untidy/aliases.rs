//! Other names for tables, columns and keywords. All are compared by [`key`].

use super::Subject;
use crate::input::schema::{Column, TableKind};
use crate::model::Role;

/// Longer texts are no names of ours.
const LONGEST: usize = 80;

/// A name in lower case, with only its letters and digits.
pub fn key(name: &str) -> String {
    name.chars()
        .filter(|c| c.is_alphanumeric())
        .take(LONGEST)
        .flat_map(char::to_lowercase)
        .collect()
}

fn among(words: &str, key: &str) -> bool {
    !key.is_empty() && words.split(' ').any(|word| word == key)
}

/// What a file or sheet holds, and whether its name is only an alias.
pub fn subject(name: &str) -> Option<(Subject, bool)> {
    // Google Sheets puts the workbook's name before the sheet's.
    let (whole, own) = (key(name), key(name.rsplit(" - ").next().unwrap_or(name)));
    let others = |kind| match kind {
        TableKind::Periods => "period years",
        TableKind::Products => "product items skus",
        TableKind::Sites => "site facilities locations nodes",
        TableKind::SitePeriods => "siteperiod",
        TableKind::SiteProducts => "siteproduct",
        TableKind::Demand => "demands customerdemand",
        TableKind::Lanes => "lane routes arcs transportationpolicies",
        TableKind::Rates => "rate transportrates",
        TableKind::Scrap => "scraprates",
        TableKind::Hybrids => "hybrid",
        TableKind::Settings => "setting",
        TableKind::SiteCounts => "sitecount facilitycountconstraints",
        TableKind::Yields => "yield",
        TableKind::Scenarios => "scenario",
    };
    let table = TableKind::ALL
        .into_iter()
        .find(|&kind| key(kind.name()) == own || among(others(kind), &own));
    let times = among("times lanetimes transittimes", &own).then_some((Subject::Times, false));
    table.map(|kind| (Subject::Table(kind), key(kind.name()) != whole)).or(times)
}

fn other_names(kind: TableKind, column: Column) -> &'static str {
    use Column::*;
    match column {
        Period => "periodname periodid year",
        Product => "productname productid sku item",
        Volume => "unitvolume",
        Site if kind == TableKind::Sites => {
            "sitename siteid facility facilityname location locationname name customername"
        }
        Site => "sitename siteid facility facilityname location locationname",
        Role => "type sitetype facilitytype",
        Status => "facilitystatus",
        Capacity => "throughputcapacity cap",
        OpenCost => "openingcost fixedstartupcost startupcost setupcost",
        OperatingCost => "fixedoperatingcost runningcost",
        UnitCost if kind == TableKind::Lanes => {
            "cost costperunit transportcost transportationcost variablecost"
        }
        UnitCost => "costperunit variablecost handlingcost processingcost",
        Latitude => "lat",
        Longitude => "lon lng long",
        Customer => "customername customerid client retailer site sitename",
        Quantity if kind == TableKind::Yields => "qty units yield",
        Quantity => "qty demand units demandquantity",
        From => "origin originname source sourcename fromsite",
        To => "destination destinationname dest tosite",
        Time => "transporttime transittime traveltime leadtime",
        FromRole => "from origin originrole",
        ToRole => "to destination destinationrole",
        Distribution => "dc warehouse",
        Saving => "savings",
        Name => "setting key parameter",
        CloseCost => "closingcost fixedclosingcost",
        MinThroughput => "minimumthroughput",
        Group if kind == TableKind::SiteCounts => "groupname role",
        Group => "groups groupname",
        Co2 | Co2PerKm => "co2emissionrate",
        OperatingCo2 => "fixedco2emissions",
        Min => "minimum",
        Max => "maximum",
        ShortageCost => "penaltycost",
        Scenario => "scenarioname",
        Mode => "modename transportmode",
        _ => "",
    }
}

/// A heading without a unit in brackets at its end, and that unit.
pub fn split_unit(heading: &str) -> (&str, Option<&str>) {
    let bracketed = heading.strip_suffix([')', ']']).and_then(|rest| rest.rsplit_once(['(', '[']));
    bracketed.map_or((heading, heading.ends_with('%').then_some("%")), |(name, unit)| {
        (name, Some(unit.trim()))
    })
}

/// The column that a heading names, and whether only by an alias.
pub fn column(kind: TableKind, heading: &str) -> Option<(Column, bool)> {
    let heading = key(split_unit(heading).0);
    let columns = || kind.columns().iter().copied();
    let is_only_name = |column| {
        heading == "name"
            && matches!(
                (kind, column),
                (TableKind::Periods, Column::Period)
                    | (TableKind::Products, Column::Product)
                    | (TableKind::Scenarios, Column::Scenario)
            )
    };
    let exact = columns()
        .find(|column| column.name().chars().filter(|&c| c != '_').eq(heading.chars()))
        .map(|column| (column, false));
    exact.or_else(|| {
        columns()
            .find(|&column| among(other_names(kind, column), &heading) || is_only_name(column))
            .map(|column| (column, true))
    })
}

pub fn is_any_column(heading: &str) -> bool {
    // A line that was not split at its delimiter must not pass for one name.
    !heading.contains([',', ';', '\t', '|'])
        && TableKind::ALL.into_iter().any(|kind| column(kind, heading).is_some())
}

pub fn role(text: &str) -> Option<Role> {
    let key = key(text);
    let word = key.strip_suffix('s').unwrap_or(&key);
    let word = ["center", "centre", "site", "facility"]
        .iter()
        .find_map(|end| word.strip_suffix(end))
        .unwrap_or(word);
    let others = |role| match role {
        Role::Supplier => "vendor",
        Role::Plant => "factory factorie manufacturer manufactory",
        Role::Distribution => "dc warehouse depot",
        Role::Retailer => "retail store shop",
        Role::Customer => "client",
        Role::Collection => "dismantler inspection",
        Role::Recovery => "remanufacturing refurbishing",
        Role::Disposal => "recycling landfill",
    };
    Role::ALL.into_iter().find(|&role| role.name() == word || among(others(role), word))
}

/// The known word that a text means.
pub fn keyword(text: &str, known: &[&'static str]) -> Option<&'static str> {
    let others = |word| match word {
        "candidate" => "potential consider",
        "open" => "existing",
        "closed" => "exclude excluded",
        "yes" => "y true 1",
        "customer" => "yes y true 1",
        "no" => "n false 0",
        _ => "",
    };
    let text = key(text);
    known.iter().copied().find(|&word| key(word) == text || among(others(word), &text))
}
