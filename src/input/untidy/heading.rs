//! What one heading means: a column, perhaps with a unit, and perhaps for one period.

use std::collections::HashSet;
use std::sync::Arc;

use super::aliases::{self, Sureness, folded};
use super::periods;
use super::units::{Currency, Dimension, Unit};
use crate::input::schema::{Column, TableKind};

/// A longer text is a title or a note.
const LONGEST: usize = 120;

#[derive(Clone, Debug, PartialEq)]
pub struct Meaning {
    pub column: Column,
    pub sureness: Sureness,
    pub unit: Unit,
    /// Words in brackets that are no unit of this column.
    pub odd_unit: Option<String>,
    /// In a table with a column for each period, product or destination: which one this is.
    pub across: Option<(Column, Arc<str>)>,
}

/// The names that the tables which were read earlier define, each [`folded`].
#[derive(Default)]
pub struct Known {
    pub sites: HashSet<String>,
    pub periods: HashSet<String>,
    pub products: HashSet<String>,
}

impl Known {
    pub fn is_site(&self, name: &str) -> bool {
        self.sites.contains(&folded(name))
    }
}

/// Each way to cut a text in two between words, the shortest second part first.
fn cuts(text: &str) -> impl DoubleEndedIterator<Item = (&str, &str)> {
    let is_gap = |c: char| c.is_whitespace() || "_/([,%€$£".contains(c);
    let gaps = text.char_indices().rev().filter(move |&(at, c)| at > 0 && is_gap(c));
    gaps.map(|(at, _)| text.split_at(at))
}

impl Meaning {
    pub fn plain(column: Column, sureness: Sureness) -> Self {
        Self { column, sureness, unit: Unit::default(), odd_unit: None, across: None }
    }

    /// Of a heading that a mapping gives for a column, with the unit at its end if there is one.
    pub fn mapped(column: Column, text: &str) -> Self {
        let unit = cuts(text).rev().find_map(|(_, rest)| Unit::parse(rest, Dimension::of(column)));
        let unit = unit.filter(|_| column.content().is_number()).unwrap_or_default();
        Self { unit, ..Self::plain(column, Sureness::Mapped) }
    }

    /// Whether the two would fill the same cell.
    pub fn clashes_with(&self, other: &Self) -> bool {
        self.column == other.column && self.across == other.across
    }
}

/// The column that a heading names.
pub fn meaning(kind: TableKind, text: &str) -> Option<Meaning> {
    if text.len() > LONGEST {
        return None;
    }
    let (name, bracketed) = aliases::split_unit(text);
    let whole = aliases::column(kind, name);
    let with_unit = |column: Column, sureness, unit: &str| {
        let unit =
            Unit::parse(unit, Dimension::of(column)).filter(|_| column.content().is_number())?;
        Some(Meaning { unit, ..Meaning::plain(column, sureness) })
    };
    if let Some((column, sureness)) = whole {
        // Signs are no part of a name, so they are looked for here.
        let percent = if name.contains('%') { "%" } else { "" };
        let currency = Currency::within(name).map_or("", Currency::spelling);
        let unit = format!("{percent} {currency} {}", bracketed.unwrap_or(""));
        let as_rate =
            || with_unit(Column::ReturnRate, sureness, &unit).filter(|_| column == Column::Returns);
        let odd_unit = Some(unit.trim().to_string()).filter(|_| column.content().is_number());
        let as_it_stands = Meaning { odd_unit, ..Meaning::plain(column, sureness) };
        return with_unit(column, sureness, &unit).or_else(as_rate).or(Some(as_it_stands));
    }
    let named = |name: &str, unit: &str| {
        let (column, sureness) = aliases::column(kind, name)?;
        with_unit(column, sureness.max(Sureness::Loose), unit)
    };
    let unit_last = cuts(text).find_map(|(name, unit)| named(name, unit));
    let unit_first = || cuts(text).find_map(|(unit, name)| named(name, unit));
    let by_unit = || {
        let parts = cuts(text).chain([("", text)]);
        parts
            .flat_map(|(name, unit)| told_by_unit(kind, name).iter().map(move |own| (own, unit)))
            .find_map(|(&column, unit)| {
                with_unit(column, Sureness::Loose, unit).filter(is_told_by_its_unit)
            })
    };
    unit_last.or_else(unit_first).or_else(by_unit)
}

/// The columns that a name may mean if its unit says so, as in `cost per mile`.
fn told_by_unit(kind: TableKind, name: &str) -> &'static [Column] {
    match (kind, aliases::key(name).as_str()) {
        (TableKind::Rates, "" | "cost" | "rate") => &[Column::CostPerKm, Column::Speed],
        (TableKind::Rates, "co2" | "emissions") => &[Column::Co2PerKm],
        (TableKind::Rates, "max" | "maximum") => &[Column::MaxKm],
        (TableKind::Lanes, "") => &[Column::Time],
        (TableKind::Demand, "return" | "returns") => &[Column::ReturnRate],
        _ => &[],
    }
}

fn is_told_by_its_unit(meaning: &Meaning) -> bool {
    let Unit { is_percent, time, distance, per_distance, .. } = meaning.unit;
    is_percent || time.or(distance).or(per_distance).is_some()
}

/// In `demand`: a heading such as `2027`, `Returns 2027` or a product's name.
pub fn across(text: &str, known: &Known, key: Column) -> Option<Meaning> {
    let is_label = |label: &str| match key {
        Column::Product => known.products.contains(&folded(label)),
        _ => known.periods.contains(&folded(label)) || periods::is_period(label),
    };
    let of = |label: &str, figure: Meaning| {
        let label =
            periods::tidy(label.trim_matches(|c: char| c.is_whitespace() || "_,".contains(c)));
        is_label(label).then(|| Meaning { across: Some((key, label.into())), ..figure })
    };
    let quantity = || Meaning::plain(Column::Quantity, Sureness::Exact);
    let figure = |name: &str| match meaning(TableKind::Demand, name) {
        Some(own) if own.column.content().is_number() => {
            Some(Meaning { sureness: Sureness::Exact, ..own })
        }
        Some(own) => {
            (own.column == key && aliases::among("period year", &aliases::key(name))).then(quantity)
        }
        None => None,
    };
    let with_unit = |(label, unit): (&str, &str)| {
        of(label, Meaning { unit: Unit::parse(unit, Dimension::Goods)?, ..quantity() })
    };
    let is_listed = known.periods.contains(&folded(text)) || known.products.contains(&folded(text));
    let whole = || of(text, quantity());
    (text.len() <= LONGEST).then_some(())?;
    whole()
        .filter(|_| is_listed)
        .or_else(|| cuts(text).find_map(|(name, label)| of(label, figure(name)?)))
        .or_else(|| cuts(text).find_map(|(label, name)| of(label, figure(name)?)))
        .or_else(whole)
        .or_else(|| cuts(text).find_map(with_unit))
}

pub fn is_any_column(text: &str) -> bool {
    // A line that was not split at its delimiter must not pass for one name.
    let name = aliases::split_unit(text).0;
    !text.contains([',', ';', '\t', '|'])
        && TableKind::ALL.into_iter().any(|kind| aliases::column(kind, name).is_some())
}
