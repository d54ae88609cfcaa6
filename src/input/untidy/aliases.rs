//! Other names for tables, columns and keywords. All are compared by [`key`].

use unicode_normalization::UnicodeNormalization;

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

/// A user's name without what the eye would pass over: letter case, kinds of space, dash and
/// apostrophe, marks of writing direction, how an accent is stored, and the `.0` of an id.
pub fn folded(name: &str) -> String {
    let plain = |c: char| match c {
        '\u{ad}' | '\u{61c}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' => None,
        '\u{2060}'..='\u{2069}' | '\u{feff}' => None,
        '\u{2010}'..='\u{2015}' | '−' => Some('-'),
        '‘' | '’' => Some('\''),
        _ => Some(c),
    };
    let text: String = name.nfkc().filter_map(plain).flat_map(char::to_lowercase).collect();
    whole_id(&text).split_whitespace().collect::<Vec<_>>().join(" ")
}

/// How surely a heading names a column. A surer one takes the column from the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sureness {
    Mapped,
    Exact,
    Alias,
    Loose,
    /// Such as a city for a site's name.
    Makeshift,
}

/// Whether a name says that its sheet is no longer in use.
pub fn is_stale(name: &str) -> bool {
    let stale = "old alt backup bak copy archive archived obsolete previous unused deprecated not";
    name.split(|c: char| !c.is_alphabetic()).any(|word| among(stale, &key(word)))
}

/// Whether a label is that of a sum.
pub fn is_total(label: &str) -> bool {
    let words = "total totals grandtotal subtotal sum summe gesamt gesamtergebnis zwischensumme \
                 totalgénéral totalgeneral totale totaal";
    among(words, &key(label))
}

/// A number as a table of data may write an id: `101` for `101.0`.
pub fn whole_id(name: &str) -> &str {
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    name.strip_suffix(".0").filter(|whole| is_digits(whole)).unwrap_or(name)
}

pub fn among(words: &str, key: &str) -> bool {
    // The search for the letters is only there to be quick.
    !key.is_empty() && words.contains(key) && words.split(' ').any(|word| word == key)
}

/// Google Sheets puts the workbook's name before the sheet's.
pub fn split_prefix(name: &str) -> (&str, &str) {
    name.rsplit_once(" - ").unwrap_or(("", name))
}

/// What a file or sheet holds, and whether its name is only an alias.
pub fn subject(name: &str) -> Option<(Subject, bool)> {
    let own = key(split_prefix(name).1);
    let whole = key(name);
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
        TableKind::Tariffs => "tariff",
        TableKind::Processes => "process recipes",
        TableKind::FlowLimits => "flowlimit",
        TableKind::Outages => "outage",
        TableKind::Stock => "stocks inventory inventorypolicies inventorypolicy",
        TableKind::Distances => "distance distancematrix roaddistances roadkm",
        TableKind::SafetyStock => "safetystocks",
        TableKind::Bills => "billofmaterials billofmaterial bom boms",
        TableKind::Policies => "productionpolicy",
    };
    let table = TableKind::ALL
        .into_iter()
        .find(|&kind| key(kind.name()) == own || among(others(kind), &own));
    let times = among("times lanetimes transittimes", &own).then_some((Subject::Times, false));
    let zones = (own == "zones").then_some((Subject::Zones, false));
    table.map(|kind| (Subject::Table(kind), key(kind.name()) != whole)).or(times).or(zones)
}

fn other_names(kind: TableKind, column: Column) -> &'static str {
    use Column::*;
    match column {
        Period => "periodname periodid year",
        Product if kind == TableKind::Bills => {
            "productname productid sku item parent parentproduct parentitem assembly"
        }
        Bill => "bomname billofmaterials",
        Component => "componentname child part",
        ProductType => "type bomproducttype",
        Quantity if kind == TableKind::Bills => "qty units quantityper qtyper",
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
        UnitCost if kind == TableKind::Tariffs => "cost charge price rate",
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
        FromRole if kind == TableKind::Lanes => "originrole",
        ToRole if kind == TableKind::Lanes => "destinationrole",
        FromRole => "from origin originrole",
        ToRole => "to destination destinationrole",
        Distribution => "dc warehouse",
        Saving => "savings",
        Name => "setting key parameter",
        CloseCost => "closingcost fixedclosingcost",
        MinThroughput => "minimumthroughput",
        Group if kind == TableKind::SiteCounts => "groupname role",
        Group => "groups groupname",
        Co2PerKm if kind == TableKind::Lanes => "",
        Co2 | Co2PerKm => "co2emissionrate",
        OperatingCo2 => "fixedco2emissions",
        Min | MinFlow => "minimum",
        Max | MaxFlow => "maximum",
        Process => "processname",
        Storage => "storagecapacity",
        DaysOfCover => "coverdays dayscover daysofsupply",
        Variation => "cv coefficientofvariation",
        LeadTimeDays => "leaddays",
        UnitValue => "value productvalue",
        CarryingRate => "holdingrate inventorycarryingrate",
        HoldingCost => "unitstoragecost unitholdingcost storagecost",
        MaxStock => "maxinventory maximuminventory maxstock",
        Initial => "initialinventory initialstock openingstock",
        Final => "finalinventory endinginventory finalstock closingstock",
        ShortageCost => "penaltycost",
        Scenario => "scenarioname",
        Mode => "modename transportmode",
        Weight => "unitweight",
        UnitsPerPallet => "unitspallet piecesperpallet pcsperpallet pcspallet palletquantity",
        ShipmentSize => "averageshipmentsize avgshipmentsize",
        Distance => "transportdistance roaddistance",
        MinCharge => "minimumcharge",
        FromWeight => "weightfrom minweight minimumweight",
        ToWeight => "weightto upto weightupto uptoweight",
        PalletsPerTruck => "palletstruck",
        TruckPayload => "payload",
        _ => "",
    }
}

/// Names that mean a column only where no other heading does.
fn loose_names(kind: TableKind, column: Column) -> &'static str {
    use Column::*;
    match column {
        // There a date is more likely that of the quote.
        Period if kind.is_seldom_dated() => "",
        Period => {
            "month quarter week date orderdate shipdate deliverydate fiscalyear fy jahr periode"
        }
        Product => "productcode itemcode itemname material article commodity",
        Site if kind == TableKind::Sites => {
            "id code facilityid facilitycode sitecode locationid node nodeid"
        }
        Site => "facilityid facilitycode sitecode locationid",
        Role => "kind locationtype nodetype echelon",
        Capacity => "maxcapacity maximumcapacity capacitylimit maxthroughput",
        OpenCost => "investment investmentcost capex",
        OperatingCost => "opex",
        UnitCost if kind == TableKind::Lanes => "freightcost shippingcost freight rate",
        UnitCost => "productioncost handling",
        Customer => "customercode customernumber shipto clientname clientid",
        Quantity if kind == TableKind::Demand => "forecast orderquantity orderqty unitsdemanded",
        ReturnRate => "returnsrate",
        ScrapRate => "scrap",
        DeliveryTarget => "targetdeliverytime",
        From => "originid sourceid fromid fromlocation",
        To => "destinationid toid tolocation",
        Time if kind == TableKind::Tariffs => "transit service",
        Time => "duration transit deliverytime drivetime drivingtime",
        MaxKm => "maxdistance",
        Speed => "averagespeed avgspeed",
        City => "town cityname",
        Region => "state province",
        Country => "countrycode countryname",
        Weight => "grossweight",
        ShipmentSize => "shipmentweight dropsize",
        MinCharge => "mincost minimumcost minimum",
        FromWeight => "weightbreak",
        ToWeight if kind == TableKind::Tariffs => "weight maxweight maximumweight",
        PalletsPerTruck => "maxpallets palletplaces palletspaces",
        TruckPayload => "maxweight maximumweight maxpayload",
        _ => "",
    }
}

/// Whether a heading is a role's name, as over the names on that role's own sheet.
fn names_a_role(heading: &str) -> bool {
    let bare = ["name", "id", "code"].iter().find_map(|end| heading.strip_suffix(end));
    role(bare.unwrap_or(heading)).is_some()
}

/// A heading without a unit in brackets at its end, and that unit.
pub fn split_unit(heading: &str) -> (&str, Option<&str>) {
    let bracketed = heading.strip_suffix([')', ']']).and_then(|rest| rest.rsplit_once(['(', '[']));
    bracketed.map_or((heading, heading.ends_with('%').then_some("%")), |(name, unit)| {
        (name, Some(unit.trim()))
    })
}

/// The column that a name without a unit means.
pub fn column(kind: TableKind, name: &str) -> Option<(Column, Sureness)> {
    let name = key(name);
    // Most texts that are tried are cells of data, and no column's name has other digits.
    if name.contains(|c: char| c.is_ascii_digit()) && !name.contains("co2") {
        return None;
    }
    let is_of_list =
        matches!(kind, TableKind::Periods | TableKind::Products | TableKind::Scenarios);
    let sureness = |column: Column| {
        if column.name().chars().filter(|&c| c != '_').eq(name.chars()) {
            Some(Sureness::Exact)
        } else if among(other_names(kind, column), &name)
            || (is_of_list && name == "name" && column == kind.columns()[0])
        {
            Some(Sureness::Alias)
        } else {
            among(loose_names(kind, column), &name).then_some(Sureness::Loose)
        }
    };
    let found = kind.columns().iter().filter_map(|&column| Some((column, sureness(column)?)));
    found.min_by_key(|own| own.1).or_else(|| match kind {
        TableKind::Sites if names_a_role(&name) => Some((Column::Site, Sureness::Loose)),
        TableKind::Demand if among("name id", &name) => {
            Some((Column::Customer, Sureness::Makeshift))
        }
        _ => None,
    })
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
        Role::Distribution => "dc cdc rdc warehouse depot",
        Role::Retailer => "retail store shop",
        Role::Customer => "client",
        Role::Collection => "dismantler inspection",
        Role::Recovery => "remanufacturing refurbishing refurb",
        Role::Disposal => "recycling recycler landfill",
    };
    Role::ALL.into_iter().find(|&role| role.name() == word || among(others(role), word))
}

/// The known word that a text means.
pub fn keyword(text: &str, known: &[&'static str]) -> Option<&'static str> {
    let others = |word| match word {
        "candidate" => "potential consider",
        "open" => "existing",
        "closed" => "exclude excluded",
        "include" => "included consider",
        "exclude" => "excluded",
        "yes" => "y true 1",
        "customer" => "yes y true 1",
        "no" => "n false 0",
        "towns" => "town cities city",
        "customers" => "customer",
        _ => "",
    };
    let text = key(text);
    known.iter().copied().find(|&word| key(word) == text || among(others(word), &text))
}
