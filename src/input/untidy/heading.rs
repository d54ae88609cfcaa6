//! What one heading means: a column, perhaps with a unit, and perhaps for one period.

use std::sync::Arc;

use super::aliases::{self, Sureness, folded};
use super::known::Known;
use super::periods;
use crate::input::schema::{Column, TableKind};
use crate::input::units::{Currency, Dimension, Stated, Unit};

/// A longer text is a title or a note.
const LONGEST: usize = 120;
/// In a table of demand, these are its quantities if they stand with a period.
const SALES: &str = "sales volume volumes orders shipments deliveries absatz";

#[derive(Clone, Debug, PartialEq)]
pub struct Meaning {
    pub column: Column,
    pub sureness: Sureness,
    pub stated: Stated,
    /// The sheet's column that has each row's unit.
    pub unit_columns: Vec<usize>,
    /// In a table with a column for each period, product, destination, zone or weight: which one
    /// this is.
    pub across: Option<(Column, Arc<str>)>,
}

/// Each way to cut a text in two between words, the shortest second part first.
pub fn cuts(text: &str) -> impl DoubleEndedIterator<Item = (&str, &str)> {
    let is_gap = |c: char| c.is_whitespace() || "_/([,%€$£".contains(c);
    let gaps = text.char_indices().rev().filter(move |&(at, c)| at > 0 && is_gap(c));
    gaps.map(|(at, _)| text.split_at(at))
}

impl Meaning {
    pub fn plain(column: Column, sureness: Sureness) -> Self {
        Self { column, sureness, stated: Stated::default(), unit_columns: Vec::new(), across: None }
    }

    /// Of a heading that a mapping gives for a column, with any unit that it names.
    pub fn mapped(kind: TableKind, column: Column, text: &str) -> Self {
        let stated = Stated::within(text, Dimension::of(kind, column));
        let stated = if column.content().is_number() { stated } else { Stated::default() };
        Self { stated, ..Self::plain(column, Sureness::Mapped) }
    }

    /// Whether the two would fill the same cell.
    pub fn clashes_with(&self, other: &Self) -> bool {
        self.column == other.column && self.across == other.across
    }

    /// With a unit, if that fits the column.
    fn in_unit(kind: TableKind, column: Column, sureness: Sureness, wording: &str) -> Option<Self> {
        let is_figure = column.content().is_number() && kind.columns().contains(&column);
        let unit = Unit::parse(wording, Dimension::of(kind, column)).filter(|_| is_figure)?;
        let wording = wording.trim_matches(|c: char| c.is_whitespace() || "_,".contains(c));
        let wording =
            wording.strip_prefix('(').and_then(|own| own.strip_suffix(')')).unwrap_or(wording);
        let stated = Stated { wording: wording.into(), unit: Some(unit) };
        Some(Self { stated, ..Self::plain(column, sureness) })
    }

    /// The same for the column, or for a fellow of it that the unit points to, as `%` does for
    /// `Returns`.
    fn or_fellow(
        kind: TableKind,
        column: Column,
        sureness: Sureness,
        wording: &str,
    ) -> Option<Self> {
        let fellow = match column {
            Column::Returns => Some(Column::ReturnRate),
            Column::UnitCost => Some(Column::CostPerKm),
            Column::Co2 if kind == TableKind::Sites => Some(Column::OperatingCo2),
            Column::Co2 => Some(Column::Co2PerKm),
            _ => None,
        };
        [column]
            .into_iter()
            .chain(fellow)
            .find_map(|column| Self::in_unit(kind, column, sureness, wording))
    }
}

/// The column that a heading names.
pub fn meaning(kind: TableKind, text: &str) -> Option<Meaning> {
    if text.len() > LONGEST {
        return None;
    }
    let (name, bracketed) = aliases::split_unit(text);
    if let Some((column, sureness)) = aliases::column(kind, name) {
        // Signs are no part of a name, so they are looked for here.
        let percent = name.contains('%').then_some("%");
        let parts = [percent, Currency::within(name).map(Currency::spelling), bracketed];
        let wording = parts.into_iter().flatten().collect::<Vec<_>>().join(" ");
        if wording.is_empty() || !column.content().is_number() {
            return Some(Meaning::plain(column, sureness));
        }
        let stated = Stated { wording: wording.as_str().into(), unit: None };
        let misfit = Meaning { stated, ..Meaning::plain(column, sureness) };
        // `cost (km)` may hold distances.
        let is_distance = Unit::parse(&wording, Dimension::of(kind, Column::Distance)).is_some();
        let found = Meaning::or_fellow(kind, column, sureness, &format!("({wording})"));
        return found.filter(|own| own.column == column || !is_distance).or(Some(misfit));
    }
    let named = |name: &str, unit: &str| {
        let (column, sureness) = aliases::column(kind, name)?;
        Meaning::or_fellow(kind, column, sureness.max(Sureness::Loose), unit)
    };
    // A name's key has no signs, so the shortest name leaves them all to the unit.
    let is_whole = |name: &str| !name.contains(['%', '€', '$', '£']);
    let unit_last =
        cuts(text).filter(|cut| is_whole(cut.0)).find_map(|(name, unit)| named(name, unit));
    let unit_first =
        || cuts(text).rev().find_map(|(unit, name)| named(name, unit).filter(|_| is_whole(name)));
    let by_unit = || {
        let mut parts = cuts(text).filter(|cut| is_whole(cut.0)).chain([("", text)]);
        parts.find_map(|(name, unit)| {
            let mut columns = told_by_unit(kind, name).iter();
            columns.find_map(|&column| {
                Meaning::in_unit(kind, column, Sureness::Loose, unit).filter(|own| tells(own, text))
            })
        })
    };
    unit_last.or_else(unit_first).or_else(by_unit)
}

/// The columns that a name may mean if its unit says so, as in `cost per mile`.
fn told_by_unit(kind: TableKind, name: &str) -> &'static [Column] {
    use Column::*;
    match (kind, aliases::key(name).as_str()) {
        (TableKind::Rates, "" | "cost" | "rate" | "price") => {
            &[BaseCost, CostPerKm, Speed, Co2PerKm]
        }
        (TableKind::Rates, "co2" | "emissions") => &[Co2PerKm],
        (TableKind::Rates, "max" | "maximum") => &[MaxKm],
        (TableKind::Lanes, "") => &[Time, Distance, UnitCost, CostPerKm, Co2, Co2PerKm],
        (TableKind::Lanes, "price" | "charge" | "tariff") => &[UnitCost, CostPerKm],
        (TableKind::Distances, "" | "road") => &[Distance],
        (TableKind::Sites, "") => &[Co2, OperatingCo2],
        (TableKind::Sites, "cost" | "fixedcost" | "fixedcosts") => &[OperatingCost],
        (TableKind::Demand, "return" | "returns") => &[ReturnRate],
        _ => &[],
    }
}

/// Whether a unit says enough to tell its column.
fn tells(meaning: &Meaning, heading: &str) -> bool {
    let Some(Unit { is_percent, above, below, currency, .. }) = meaning.stated.unit else {
        return false;
    };
    let is_named = meaning.stated.wording.len() < heading.len().saturating_sub(2);
    let is_money = currency.is_some() || is_named;
    let is_gas = aliases::key(heading).replace('₂', "2").contains("co2");
    match meaning.column {
        Column::UnitCost | Column::BaseCost => is_money && below.load.is_some(),
        Column::OperatingCost => below.hours.is_some(),
        Column::Co2 => is_gas && below.load.is_some(),
        Column::OperatingCo2 => is_gas && below.hours.is_some(),
        Column::Co2PerKm => is_gas && below.km.is_some(),
        Column::CostPerKm => below.km.is_some() && (is_money || heading.contains(['/', ' ', '_'])),
        _ => is_percent || above.hours.or(above.km).is_some(),
    }
}

/// In `demand`: a heading such as `2027`, `Returns 2027 (t)` or a product's name.
pub fn across(text: &str, known: &Known, key: Column) -> Option<Meaning> {
    let is_label = |label: &str| match key {
        Column::Product => known.products.contains(&folded(label)),
        _ => {
            let is_product = known.products.contains(&folded(label));
            known.periods.contains(&folded(label)) || (periods::is_period(label) && !is_product)
        }
    };
    let of = |label: &str, figure: Meaning| {
        let label =
            periods::tidy(label.trim_matches(|c: char| c.is_whitespace() || "_,".contains(c)));
        is_label(label).then(|| Meaning { across: Some((key, label.into())), ..figure })
    };
    let quantity =
        |unit: &str| Meaning::in_unit(TableKind::Demand, Column::Quantity, Sureness::Exact, unit);
    let figure = |name: &str| match meaning(TableKind::Demand, name) {
        Some(own) if own.column.content().is_number() => {
            Some(Meaning { sureness: Sureness::Exact, ..own })
        }
        Some(own) => {
            let is_title = own.column == key && aliases::among("period year", &aliases::key(name));
            quantity("").filter(|_| is_title)
        }
        None => {
            let mut parts = cuts(name).chain([(name, "")]);
            parts.find_map(|(name, unit)| {
                quantity(unit).filter(|_| aliases::among(SALES, &aliases::key(name)))
            })
        }
    };
    // Brackets at the end hold the unit, wherever the label stands.
    let (bare, bracketed) = aliases::split_unit(text);
    let bracketed = bracketed.filter(|_| bare != text).map(|unit| format!(" ({unit})"));
    let named = |text: &str, unit: &str| {
        let with_unit = |name: &str| figure(&format!("{name}{unit}"));
        cuts(text)
            .find_map(|(name, label)| of(label, with_unit(name)?))
            .or_else(|| cuts(text).find_map(|(label, name)| of(label, with_unit(name)?)))
    };
    let is_listed = known.periods.contains(&folded(text)) || known.products.contains(&folded(text));
    let whole = || of(text, quantity("")?);
    (text.len() <= LONGEST).then_some(())?;
    whole()
        .filter(|_| is_listed)
        .or_else(|| named(bare, bracketed.as_deref()?))
        .or_else(|| named(text, ""))
        .or_else(|| {
            cuts(text)
                .rev()
                .find_map(|(label, unit)| of(label, quantity(unit).filter(is_known_unit)?))
        })
        .or_else(whole)
}

fn is_known_unit(meaning: &Meaning) -> bool {
    meaning.stated.unit.is_some_and(|unit| {
        !unit.says_nothing() && !unit.has_unknown_word() && unit.above.hours.is_none()
    })
}

pub fn is_any_column(text: &str) -> bool {
    // A line that was not split at its delimiter must not pass for one name.
    let name = aliases::split_unit(text).0;
    !text.contains([',', ';', '\t', '|'])
        && TableKind::ALL.into_iter().any(|kind| aliases::column(kind, name).is_some())
}
