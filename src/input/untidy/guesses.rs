//! What an unknown heading may mean. A guess is never acted on: it is asked about, or drafted.

use super::aliases;
use crate::input::problem::nearest;
use crate::input::schema::{Column, TableKind};

/// Parts of headings that hint at a column. One after `=` must be a whole word.
fn hints(kind: TableKind, column: Column) -> &'static str {
    use Column::*;
    match column {
        Site => "name =id site facilit locat standort lager plant warehouse depot",
        Role => "=type =typ role =art category",
        Status => "existing active status",
        Customer => "custom client kunde store shop market account retail name =id zone",
        Product => "product =sku =item material artikel",
        Period if kind.is_seldom_dated() => "period",
        Period => "period =year =jahr month monat =date datum",
        Quantity if kind == TableKind::Demand => {
            "demand quantit =qty volume sales menge bedarf nachfrage amount weight forecast pieces =pcs stück"
        }
        ReturnRate => "return retour rücklauf",
        DeliveryTarget => "target promise =sla deadline",
        Capacity => "capac kapaz throughput supply",
        ExpansionCost => "expansion",
        UnitCost if kind == TableKind::Lanes => "cost kosten price preis freight tariff =rate =fee",
        UnitCost => "variable handling processing production perunit stück",
        OperatingCost => "operat running =rent lease overhead betrieb annual yearly monthly",
        OpenCost => "=open opening setup invest build construct =fix fixed fixkost eröffn",
        Latitude => "=lat latitud breite =y",
        Longitude => "=lon =lng longitud länge =x",
        City => "city =town stadt =ort",
        Country => "country =land",
        FromRole | ToRole | CostPerKm | BaseCost | Co2PerKm if kind == TableKind::Lanes => "",
        From | FromRole => "=from origin source =von start",
        To | ToRole => "=to destin target =nach ziel",
        Time => "time zeit days hours =lead transit dauer",
        CostPerKm => "cost kosten price =rate",
        BaseCost => "base fixed",
        Speed => "speed geschw",
        MaxKm => "radius distance range",
        Volume => "volume =size",
        ScrapRate => "scrap ausschuss",
        Co2 | Co2PerKm => "co2 emission carbon",
        MinCharge => "mincharge mincost minimumcharge minimumcost",
        PalletsPerTruck => "=pallets",
        Distance => "=dist distance =km =miles entfernung",
        UnitsPerPallet => "pallet",
        _ => "",
    }
}

/// The columns that a heading may mean, of those that are still free; the likeliest first.
pub fn columns(kind: TableKind, heading: &str, is_free: impl Fn(Column) -> bool) -> Vec<Column> {
    let key = aliases::key(heading);
    let words: Vec<_> = heading.split(|c: char| !c.is_alphanumeric()).map(aliases::key).collect();
    let is_in_heading = |hint: &str| match hint.strip_prefix('=') {
        Some(word) => words.iter().any(|own| own == word),
        None => !hint.is_empty() && key.contains(hint),
    };
    let free = || kind.columns().iter().copied().filter(|&column| is_free(column));
    let mut found: Vec<_> =
        misspelt(kind, heading).filter(|&own| is_free(own)).into_iter().collect();
    found.extend(free().filter(|&column| hints(kind, column).split(' ').any(is_in_heading)));
    if kind == TableKind::Sites && ["cost", "kosten", "expense"].into_iter().any(is_in_heading) {
        let costs = [Column::OpenCost, Column::OperatingCost, Column::UnitCost];
        found.extend(costs.into_iter().filter(|&column| is_free(column)));
    }
    let mut seen = std::collections::HashSet::new();
    found.retain(|&column| seen.insert(column));
    found
}

/// The column whose name is a slip of the hand away.
pub fn misspelt(kind: TableKind, heading: &str) -> Option<Column> {
    const MOST_SLIPS: usize = 2;
    let name = nearest(heading, kind.columns().iter().map(|column| column.name()))?;
    let slips = strsim::damerau_levenshtein(&aliases::key(heading), &aliases::key(name));
    let column = kind.columns().iter().copied().find(|column| column.name() == name);
    // `height` is no slip for `weight`, nor `code` for `cube`.
    column.filter(|own| {
        slips <= MOST_SLIPS && (name.contains('_') || !kind.card_columns().contains(own))
    })
}
