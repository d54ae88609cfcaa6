//! The instance's own units: those that its settings name, or else those that its tables agree on.

use super::dimension::Per;
use super::words::{self, MASSES, TIMES};
use super::{Base, Currency, Dimension, Mention, Mentions, Origin, Stated, Unit};
use crate::input::problem::{Problems, quoted};
use crate::input::schema::{Column, TableKind};
use crate::input::table::{Row, Tables, Value};
use crate::input::untidy::{aliases, period_length};

pub struct OwnUnits {
    /// The currency, and its power of ten.
    pub money: Unit,
    /// `None` where nothing tells.
    pub hours: Option<f64>,
    pub kg_of_co2: Option<f64>,
    pub hours_of_period: Option<f64>,
    /// Each label of the settings, with what it is a unit of.
    labels: Vec<(Base, String)>,
}

/// Time or CO2: a quantity whose unit a setting may name.
struct Labelled {
    setting: &'static str,
    dimension: Dimension,
    per: Per,
    sizes: &'static [(&'static str, f64)],
    examples: &'static str,
    size_in: fn(&Mention) -> Option<f64>,
}

const TIME: Labelled = Labelled {
    setting: "time_unit",
    dimension: Dimension::TIME,
    per: Per::Time,
    sizes: &TIMES,
    examples: "minutes, hours, days or weeks",
    size_in: Mention::time,
};
const CO2: Labelled = Labelled {
    setting: "co2_unit",
    dimension: Dimension::CO2,
    per: Per::Co2,
    sizes: &MASSES,
    examples: "g, kg or t",
    size_in: Mention::gas,
};

fn setting<'t>(tables: &'t Tables, name: &str) -> Option<Row<'t>> {
    let mut rows = tables[TableKind::Settings].rows();
    rows.find(|row| row.text(Column::Name) == Some(name) && row.is_filled(Column::Value))
}

pub fn dimension_in(kind: TableKind, row: Row<'_>, column: Column) -> Dimension {
    match column {
        Column::Value => Dimension::of_setting(row.text(Column::Name).unwrap_or("")),
        _ => Dimension::of(kind, column),
    }
}

/// The first figure of some dimensions that lacks a part of its unit, and has no factor.
pub fn first_without<'t>(
    tables: &'t Tables,
    mentions: &Mentions,
    is_wanted: impl Fn(Dimension) -> bool,
    has_part: impl Fn(&Mention) -> bool,
) -> Option<(Row<'t>, Column)> {
    let lacks = |value: &Value| match value {
        Value::Number(figure) => *figure != 0.0,
        Value::Measured(_, id) => mentions[*id].factor.is_none() && !has_part(&mentions[*id]),
        _ => false,
    };
    TableKind::ALL.into_iter().find_map(|kind| {
        let table = &tables[kind];
        let may_be = |column: &&Column| {
            **column == Column::Value || is_wanted(Dimension::of(kind, **column))
        };
        kind.columns().iter().filter(may_be).find_map(|&column| {
            let is_it = |row: &Row<'_>| {
                lacks(row.get(column)) && is_wanted(dimension_in(kind, *row, column))
            };
            Some((table.rows().take_while(|_| table.has(column)).find(is_it)?, column))
        })
    })
}

impl OwnUnits {
    /// Adds a setting where it has chosen among several units.
    pub fn settle(tables: &mut Tables, mentions: &Mentions, problems: &mut Problems) -> Self {
        let named =
            [(Base::Money, "currency"), (Base::Time, TIME.setting), (Base::Co2, CO2.setting)];
        let label = |name| Some(setting(tables, name)?.get(Column::Value).to_string());
        let labels =
            named.into_iter().filter_map(|(base, name)| Some((base, label(name)?))).collect();
        let money =
            label("currency").and_then(|label| Stated::within(&label, Dimension::MONEY).unit);
        ensure_speeds_are_clear(tables, mentions, problems);
        Self {
            money: money.unwrap_or_default(),
            hours: TIME.settle(tables, mentions, problems),
            kg_of_co2: CO2.settle(tables, mentions, problems),
            hours_of_period: hours_of_period(tables, mentions, problems),
            labels,
        }
    }

    /// Whether a mention only repeats a label of the settings, such as a currency of one's own.
    pub fn is_label(&self, mention: &Mention) -> bool {
        let wording = &mention.stated.wording;
        let wording = aliases::key(aliases::split_unit(wording).1.unwrap_or(wording));
        let is_it = |(base, label): &(Base, String)| {
            *base == mention.dimension.base && !wording.is_empty() && aliases::key(label) == wording
        };
        self.labels.iter().any(is_it)
    }

    /// `used` are the mentions whose currency nothing has changed.
    pub fn ensure_one_currency(&self, used: &[&Mention], problems: &mut Problems) {
        let mut seen: Vec<(Currency, String)> = Vec::new();
        seen.extend(self.money.currency.map(|own| (own, "the currency in settings is".into())));
        for mention in used {
            let Some(currency) = mention.unit().currency else { continue };
            if let Some((other, place)) = seen.iter().find(|other| !currency.may_be(other.0)) {
                return problems.add(mention.place.clone().problem(format!(
                    "this is in {}, but {place} {}. loopfront knows no rates of exchange. Use one \
                     currency, or give the rate in a mapping, as exchange_rates = {{ {} = … }} with what one is worth.",
                    quoted(currency.spelling()),
                    quoted(other.spelling()),
                    quoted(currency.spelling()),
                )));
            }
            if seen.iter().all(|other| other.0 != currency) {
                seen.push((currency, format!("{} is in", mention.place)));
            }
        }
    }
}

impl Labelled {
    fn size_of(&self, label: &str) -> Option<f64> {
        let unit = Stated::of(label, self.dimension).unit?;
        let size = unit.above.hours.or(unit.above.load.map(|load| load.size))?;
        Some(size * libm::exp10(unit.power.into()))
    }

    fn settle(
        &self,
        tables: &mut Tables,
        mentions: &Mentions,
        problems: &mut Problems,
    ) -> Option<f64> {
        let Self { setting: name, examples, .. } = *self;
        let named = mentions.binding().filter_map(|own| Some((own, (self.size_in)(own)?)));
        let named: Vec<_> = named.collect();
        if let Some(row) = setting(tables, name) {
            let size = self.size_of(&row.get(Column::Value).to_string());
            if let Some((mention, _)) = named.first().filter(|_| size.is_none()) {
                problems.add(row.problem(Column::Value, format!(
                    "this is no unit that loopfront knows, so {} cannot be converted to it. Use one \
                     of {examples}.",
                    mention.subject()
                )));
            }
            return size.or(named.first().map(|own| own.1));
        }
        let &(last, _) = named.last()?;
        let least = named.iter().map(|own| own.1).fold(f64::INFINITY, f64::min);
        let are_several = named.iter().any(|own| !super::goods::is_same(own.1, least));
        let is_wanted = |own: Dimension| own.base == self.dimension.base || own.per == self.per;
        let has_part = |own: &Mention| (self.size_in)(own).is_some();
        let has_bare = first_without(tables, mentions, is_wanted, has_part).is_some();
        let label = words::label(self.sizes, least).filter(|_| !has_bare);
        let doubt = last.problem(format!(
            "is one that other figures lack or do not share, and settings names none to convert it \
             to. Set {name} there to {examples}."
        ));
        match label {
            Some(label) if are_several => {
                problems.note(
                    last.problem(format!("is not the only one, so {name} is set to {label}.")),
                );
                tables[TableKind::Settings]
                    .push([(Column::Name, name.into()), (Column::Value, label.into())]);
            }
            _ if are_several => problems.add(doubt),
            _ if has_bare && named.iter().any(|own| own.0.origin == Origin::Cell) => {
                problems.add(doubt)
            }
            _ if has_bare => problems.warn(doubt),
            _ => {}
        }
        Some(least)
    }
}

/// By the periods' labels, their heading, or the demand; or else what all figures are per.
fn hours_of_period(tables: &Tables, mentions: &Mentions, problems: &mut Problems) -> Option<f64> {
    let labels = tables[TableKind::Periods].names(Column::Period);
    let rates = mentions.binding().filter_map(|own| Some((own, own.per_period()?)));
    let of_demand = rates.clone().find(|own| own.0.column == Column::Quantity).map(|own| own.1);
    // A long period's figures are those of one of its years, which its label names.
    let is_long = tables[TableKind::Periods].rows().any(|row| row.amount(Column::Length) > 1.0);
    let telling = if is_long { &labels[..labels.len().min(1)] } else { &labels[..] };
    let known = period_length::hours_of(telling).or(mentions.period_by_heading).or(of_demand);
    let Some((first, hours)) = rates.clone().next().filter(|_| known.is_none()) else {
        return known;
    };
    let remedy = "Label the periods like 2027, Q1 2027 or Jan 2027, or head the demand like \
                  \"quantity per month\".";
    let name = period_length::name_of(hours).unwrap_or("such time");
    match rates.clone().find(|own| own.1 != hours) {
        Some((other, _)) => problems.add(other.problem(format!(
            "is for another length of time than {}, and nothing shows how long a period is. {remedy}",
            first.subject()
        ))),
        None => {
            let remark = first.problem(format!(
                "is all that shows how long a period is, so each is taken for one {name}. {remedy}"
            ));
            if labels.len() > 1 { problems.warn(remark) } else { problems.note(remark) }
        }
    }
    Some(hours)
}

/// `cost_per_km` and `max_km` name their unit, and `speed` and `distance` do not.
fn ensure_speeds_are_clear(tables: &Tables, mentions: &Mentions, problems: &mut Problems) {
    let km_in = |own: &Mention| own.unit().above.km.or(own.unit().below.km);
    if !mentions.binding().any(|own| km_in(own) == Some(super::KM_PER_MILE)) {
        return;
    }
    let cases = [
        (TableKind::Rates, Column::Speed, "\"speed (mph)\" or \"speed (km/h)\""),
        (TableKind::Lanes, Column::Distance, "\"distance (miles)\" or \"distance (km)\""),
        (TableKind::Distances, Column::Distance, "\"distance (miles)\" or \"distance (km)\""),
        (TableKind::Sites, Column::X, "\"x (miles)\" or \"x (km)\""),
        (TableKind::Sites, Column::Y, "\"y (miles)\" or \"y (km)\""),
    ];
    for (kind, column, headings) in cases {
        let is_bare = |row: &Row<'_>| {
            let mention = super::goods::mention_in(*row, column, mentions);
            row.amount(column) != 0.0
                && mention.is_none_or(|own| own.factor.is_none() && km_in(own).is_none())
        };
        if let Some(row) = tables[kind].rows().find(is_bare) {
            problems.add(row.problem(column, format!(
                "other figures are in miles, and this {} has no unit. Head its column {headings}, or \
                 give its unit in a mapping.",
                column.name()
            )));
        }
    }
}
