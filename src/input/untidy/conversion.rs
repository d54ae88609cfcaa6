//! Brings figures to the instance's units, and sees that the units of all tables agree.

use super::period_length;
use super::units::{Currency, Dimension, Unit};
use crate::input::problem::{Place, Problems, quoted};
use crate::input::schema::Column;
use crate::input::table::Table;

/// The length of a period may differ from its unit's by this share.
const CALENDAR_SLACK: f64 = 0.2;

/// Each kind that was met, with where it was first.
struct Met<T>(Vec<(T, Place)>);

/// The instance's own units, and the others that its tables have named.
#[derive(Default)]
pub struct Conversion {
    /// From `settings`: the hours in a unit of time, and the unit of money.
    time_unit: Option<f64>,
    money: Unit,
    currencies: Met<Currency>,
    goods: Met<&'static str>,
    /// While there is no `time_unit`. `None` stands for a time without a unit.
    times: Met<Option<f64>>,
    is_time_in_cells: bool,
    /// Of figures that count per period.
    per_times: Met<f64>,
    /// Of the rates. `None` stands for a speed without a unit.
    distances: Met<Option<f64>>,
}

impl<T> Default for Met<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T: PartialEq> Met<T> {
    fn add(&mut self, kind: T, place: &impl Fn() -> Place) {
        if self.0.iter().all(|(known, _)| *known != kind) {
            self.0.push((kind, place()));
        }
    }

    fn find(&self, is_it: impl Fn(&T) -> bool) -> Option<Place> {
        self.0.iter().find(|(kind, _)| is_it(kind)).map(|(_, place)| place.clone())
    }
}

impl Conversion {
    pub fn take_settings(&mut self, settings: &Table) {
        let label = |name: &str| {
            let is_it = |text| super::aliases::key(text) == super::aliases::key(name);
            let row = settings.rows().find(|row| row.text(Column::Name).is_some_and(is_it))?;
            row.text(Column::Value)
        };
        let unit = |name, dimension| Unit::parse(label(name)?, dimension);
        self.time_unit =
            unit("time_unit", Dimension::Time).map_or(self.time_unit, |unit| unit.time);
        self.money = unit("currency", Dimension::Money).unwrap_or(self.money);
    }

    /// The power of ten that a figure takes.
    pub fn power(&self, unit: Unit, dimension: Dimension) -> i32 {
        let is_relative = unit.power > 0 && dimension.is_money();
        unit.power - if is_relative { self.money.power } else { 0 }
    }

    /// A figure in the instance's units of time and distance. `own` is what its cell says.
    pub fn convert(
        &mut self,
        figure: f64,
        [own, heading]: [Unit; 2],
        dimension: Dimension,
        place: impl Fn() -> Place,
    ) -> f64 {
        if figure == 0.0 {
            return figure;
        }
        let unit = own.or(heading);
        unit.currency.into_iter().for_each(|currency| self.currencies.add(currency, &place));
        unit.goods.into_iter().for_each(|goods| self.goods.add(goods, &place));
        let distance = unit.distance.or(unit.per_distance);
        if distance.is_some() || dimension == Dimension::Speed {
            self.distances.add(distance, &place);
        }
        let figure = figure * unit.distance.unwrap_or(1.0) / unit.per_distance.unwrap_or(1.0);
        let hours = unit.time.or(unit.per_time);
        match (dimension, hours.zip(self.time_unit)) {
            (Dimension::Time, Some((hours, wanted))) if hours != wanted => figure * hours / wanted,
            (Dimension::Speed, Some((hours, wanted))) if hours != wanted => figure * wanted / hours,
            (Dimension::Time | Dimension::Speed, None) if self.time_unit.is_none() => {
                self.times.add(hours, &place);
                self.is_time_in_cells |= own.time.or(own.per_time).is_some();
                figure
            }
            (Dimension::Time | Dimension::Speed, _) => figure,
            _ => {
                hours.into_iter().for_each(|hours| self.per_times.add(hours, &place));
                figure
            }
        }
    }

    pub fn report(&self, period_labels: &[&str], problems: &mut Problems) {
        self.report_currencies(problems);
        self.report_times(problems);
        self.report_rates_of_time(period_labels, problems);
        if let [(first, _), (second, place), ..] = &self.goods.0[..] {
            problems.warn(place.clone().problem(format!(
                "this counts in {second}, and other figures in {first}. Both are taken as they \
                 stand; a product's volume, or a factor in a mapping, converts them."
            )));
        }
        let has_miles = self.distances.find(|km| km.is_some_and(|km| km != 1.0)).is_some();
        if let Some(place) = self.distances.find(Option::is_none).filter(|_| has_miles) {
            problems.add(place.problem(
                "other figures are in miles, and this speed has no unit. Head its column \"speed \
                 (mph)\" or \"speed (km/h)\", or give its factor to km in a mapping.",
            ));
        }
    }

    fn report_currencies(&self, problems: &mut Problems) {
        let all = &self.currencies.0;
        for (index, (own, place)) in all.iter().enumerate() {
            let spelling = quoted(own.spelling());
            if let Some((other, first)) = all[..index].iter().find(|other| !own.may_be(other.0)) {
                return problems.add(place.clone().problem(format!(
                    "this is in {spelling}, but {first} is in {}. loopfront knows no rates of \
                     exchange. Use one currency, or give a column's factor in a mapping.",
                    quoted(other.spelling())
                )));
            }
            if let Some(stated) = self.money.currency.filter(|stated| !own.may_be(*stated)) {
                problems.warn(place.clone().problem(format!(
                    "this is in {spelling}, but the currency in settings is {}. The figure is taken \
                     as it stands.",
                    quoted(stated.spelling())
                )));
            }
        }
    }

    fn report_times(&self, problems: &mut Problems) {
        let named: Vec<_> = self.times.0.iter().filter(|(hours, _)| hours.is_some()).collect();
        let Some((_, place)) = named.last().filter(|_| self.times.0.len() > 1) else { return };
        let problem = place.clone().problem(
            "this time has a unit that other times lack or do not share, and settings names none \
             to convert it to. Set time_unit there to minutes, hours, days or weeks.",
        );
        if named.len() > 1 || self.is_time_in_cells {
            problems.add(problem)
        } else {
            problems.warn(problem)
        }
    }

    fn report_rates_of_time(&self, period_labels: &[&str], problems: &mut Problems) {
        let first = self.per_times.0.first().map(|own| own.0);
        let Some(length) = period_length::hours_of(period_labels).or(first) else { return };
        for (hours, place) in &self.per_times.0 {
            if (hours / length - 1.0).abs() > CALENDAR_SLACK {
                problems.add(place.clone().problem(format!(
                    "figures count per period, and this is for another length of time than the \
                     periods or the other figures. Convert the column, or give it a factor such as \
                     {} in a mapping.",
                    (length / hours * 1e4).round() / 1e4
                )));
            }
        }
    }
}
