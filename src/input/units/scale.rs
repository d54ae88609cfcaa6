//! What the figures with one mention are multiplied by, to be in the instance's own units.

use super::dimension::Per;
use super::factor::{self, shown};
use super::goods::{common, is_same};
use super::own::OwnUnits;
use super::{Base, Currency, Goods, Load, Measure, Mention, Origin};
use crate::input::problem::Problems;
use crate::input::untidy::period_length;

/// A rate per day, or less, may count working time alone.
const LONGEST_SHIFT: f64 = 24.0;

#[derive(Clone, Copy, Debug)]
pub struct Scale {
    pub multiplier: f64,
    /// The goods that are yet to be converted, product by product.
    pub load: Option<Load>,
    /// Whether its currency still has to agree with the others.
    pub keeps_currency: bool,
}

/// All that a scale rests on.
pub struct Scaler<'a> {
    pub own: &'a OwnUnits,
    pub goods: &'a Goods,
    /// What capacities count, if the products' volumes are in that.
    pub capacity: Option<Load>,
    pub exchange_rates: &'a [(Currency, f64)],
    /// Whether lines of demand are added up, so that each is an amount and no rate.
    pub adds_up: bool,
}

/// The steps of a conversion. `None` where it cannot be made.
struct Steps {
    power: f64,
    exchange: f64,
    distance: f64,
    time: Option<f64>,
    gas: Option<f64>,
    size: f64,
}

impl Scale {
    /// Stands in where an error has been reported.
    const NONE: Self = Self { multiplier: 1.0, load: None, keeps_currency: false };
}

impl Steps {
    fn known(&self) -> Vec<f64> {
        let sure = [self.power, self.exchange, self.distance, self.size];
        sure.into_iter().chain(self.time).chain(self.gas).collect()
    }
}

impl Scaler<'_> {
    pub fn scale(&self, mention: &Mention, problems: &mut Problems) -> Scale {
        let is_label = self.own.is_label(mention);
        if is_label && mention.stated.unit.is_none_or(|unit| unit.has_unknown_word()) {
            let multiplier = mention.factor.unwrap_or(1.0);
            return Scale { multiplier, load: mention.implied_load, keeps_currency: false };
        }
        let steps = self.steps(mention);
        let is_whole = mention.stated.unit.is_some() && steps.time.and(steps.gas).is_some();
        let load = mention.goods().filter(|&load| !self.is_capacity_measure(mention, load));
        let scale = match mention.factor {
            Some(factor) if mention.origin != Origin::Mapping || is_whole => {
                self.with_factor(mention, factor, &steps, (is_whole, load), problems)
            }
            _ if !is_whole => {
                problems.has_unknown_names = true;
                problems.add(mention.problem(self.misfit(mention, &steps)));
                None
            }
            _ => {
                self.remark(mention, &steps, problems);
                Some(Scale {
                    multiplier: steps.known().iter().product(),
                    load,
                    keeps_currency: true,
                })
            }
        };
        let Some(scale) = scale else { return Scale::NONE };
        let unit = mention.unit();
        let applied = libm::exp10(if unit.is_percent { -2.0 } else { unit.power.into() });
        Scale {
            multiplier: scale.multiplier / applied,
            load: scale.load.or(mention.implied_load.filter(|_| mention.goods().is_none())),
            keeps_currency: scale.keeps_currency && self.exchange_rate(mention).is_none(),
        }
    }

    fn is_capacity_measure(&self, mention: &Mention, load: Load) -> bool {
        let is_like = |own: Load| own.measure.is_like(load.measure);
        mention.dimension.base == Base::Capacity && self.capacity.is_some_and(is_like)
    }

    fn exchange_rate(&self, mention: &Mention) -> Option<f64> {
        let currency = mention.unit().currency?;
        let rates = self.exchange_rates.iter();
        let is_foreign = self.own.money.currency.is_none_or(|own| !own.may_be(currency));
        let alike = || rates.clone().find(|own| is_foreign && own.0.may_be(currency));
        rates.clone().find(|own| own.0 == currency).or_else(alike).map(|own| own.1)
    }

    fn steps(&self, mention: &Mention) -> Steps {
        let unit = mention.unit();
        let dimension = mention.dimension;
        let names_money =
            dimension.base == Base::Money && (unit.power != 0 || unit.currency.is_some());
        let own_power = if names_money { self.own.money.power } else { 0 };
        let power = if unit.is_percent { -2 } else { unit.power - own_power };
        // A unit that stands below the line converts the other way round.
        let ratio = |size: Option<f64>, own: Option<f64>, is_below: bool| match size {
            None => Some(1.0),
            Some(size) => own.map(|own| if is_below { own / size } else { size / own }),
        };
        let time = match (dimension.base, dimension.per) {
            (Base::Periods, _) => ratio(unit.above.hours, self.own.hours_of_period, false),
            (_, Per::Period) => self.to_period(mention),
            (_, per) => ratio(mention.time(), self.own.hours, per == Per::Time),
        };
        let size = match (dimension.base, unit.above.load) {
            (Base::Size(_), Some(load)) => load.size,
            (_, Some(load)) if self.is_capacity_measure(mention, load) => {
                load.size / self.capacity.map_or(1.0, |own| own.size)
            }
            _ => 1.0,
        };
        Steps {
            power: libm::exp10(power.into()),
            exchange: self.exchange_rate(mention).unwrap_or(1.0),
            distance: unit.above.km.unwrap_or(1.0) / unit.below.km.unwrap_or(1.0),
            time,
            gas: ratio(mention.gas(), self.own.kg_of_co2, dimension.per == Per::Co2),
            size,
        }
    }

    /// A time without its `per`, as in `Sales this year`, fits only if it is the period's own.
    fn to_period(&self, mention: &Mention) -> Option<f64> {
        let period = self.own.hours_of_period;
        let is_period = |hours| period.is_none_or(|period| is_same(period, hours));
        mention.unit().above.hours.is_none_or(is_period).then_some(())?;
        let Some(hours) = mention.per_period() else { return Some(1.0) };
        let is_added_up = self.adds_up && mention.dimension.base == Base::Goods;
        (is_period(hours) || !is_added_up).then_some(period? / hours)
    }

    fn with_factor(
        &self,
        mention: &Mention,
        factor: f64,
        steps: &Steps,
        (is_whole, load): (bool, Option<Load>),
        problems: &mut Problems,
    ) -> Option<Scale> {
        let mut parts = steps.known();
        let is_on_top = mention.origin != Origin::Heading;
        let for_all =
            |load| common(self.goods.products.iter().map(|own| own.multiplier(mention, load)));
        let of_goods = load.map_or(Some(1.0), for_all);
        if is_whole && (of_goods.is_some() || is_on_top) {
            parts.extend(of_goods);
            let reconciled = factor::reconcile(mention, factor, &parts, problems)?;
            return Some(Scale {
                multiplier: reconciled.multiplier,
                load: load.filter(|_| of_goods.is_none()),
                keeps_currency: !reconciled.is_factor_applied,
            });
        }
        // The factor may be the answer to the part of the unit that nothing here converts.
        let remedy = factor::remedy(mention);
        let is_rest_plain = parts.iter().all(|&part| is_same(part, 1.0));
        let may_be_priced = load.is_some_and(|load| match load.measure {
            Measure::Package(_) | Measure::Unknown(_) => false,
            _ => self.goods.has_sizes(),
        });
        if !is_rest_plain || may_be_priced {
            problems.add(mention.problem(format!(
                "has the factor {factor} in the mapping, which may be meant in its place or on top. {remedy}"
            )));
            return None;
        }
        problems.warn(mention.problem(format!(
            "is not converted; the mapping's factor {factor} is applied in its place. {remedy}"
        )));
        Some(Scale { multiplier: factor, load: None, keeps_currency: false })
    }

    fn misfit(&self, mention: &Mention, steps: &Steps) -> String {
        let column = mention.column.name();
        let holds = mention.dimension.in_words();
        let in_mapping =
            format!("give units.{column} in a mapping, with a factor if it needs one.");
        match (mention.stated.unit, steps.time, self.own.hours_of_period) {
            (Some(_), None, None) => format!(
                "needs the periods' length. Label them like 2027, Q1 2027 or Jan 2027, or {in_mapping}"
            ),
            (Some(_), None, Some(hours)) => format!(
                "names another time than the periods, each of which is one {}, and may not be a rate \
                 to convert. Correct it, or {in_mapping}",
                period_length::name_of(hours).unwrap_or("step of their dates")
            ),
            _ => {
                format!("is not understood, or is not one for {holds}. Correct it, or {in_mapping}")
            }
        }
    }

    /// Says what is done, and warns where other figures may have been meant alike.
    fn remark(&self, mention: &Mention, steps: &Steps, problems: &mut Problems) {
        let multiplier: f64 = steps.known().iter().product();
        if is_same(multiplier, 1.0) || mention.unit().is_percent {
            return;
        }
        let does = format!("means that its figures are multiplied by {}", shown(multiplier));
        let is_by_shift = mention.per_period().is_some_and(|hours| hours <= LONGEST_SHIFT)
            && steps.time != Some(1.0);
        if is_by_shift {
            problems.warn(mention.problem(format!(
                "{does}, as every hour and day counts. For working days, give their number in a \
                 period as a factor in a mapping."
            )));
        } else if steps.power < 1.0 || (steps.power > 1.0 && mention.origin == Origin::Heading) {
            problems.warn(
                mention.problem(format!("{does}. Figures without a unit are not multiplied.")),
            );
        } else if mention.origin != Origin::Cell {
            problems.note(mention.problem(format!("{does}.")));
        }
    }
}
