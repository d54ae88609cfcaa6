//! The best plan of a front under several limits at once, and how far they must give if there is none.

use serde::{Deserialize, Serialize};

use super::curve::{LEAST_SHARE, is_within};
use super::surface::{Blended, Blender};
use super::{Blend, Curve, Sample};

/// Of plans that are equal in the figure to make least, the better in the others is taken. So much
/// of the range of each of those counts, as a share of that figure's.
const TIE_BREAK: f64 = 1e-9;

/// A figure of a plan that can have a limit, or be made least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Criterion {
    /// The total cost
    Cost,
    /// The delay, in the run's measure
    Delay,
    /// The share of deliveries that is not on time
    Late,
    /// The CO2
    Co2,
}

/// Limits that a plan must meet together. Start from `Limits::default()` and set fields.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Limits {
    /// The most cost.
    pub budget: Option<f64>,
    /// The most delay.
    pub max_delay: Option<f64>,
    /// The least share of deliveries on time, from 0 to 1.
    pub on_time: Option<f64>,
    /// The most CO2.
    pub max_co2: Option<f64>,
    /// What to make least. `None` is the cost, or under a budget the first of the run's other
    /// objectives that has no limit.
    pub minimise: Option<Criterion>,
}

/// How far a limit must give: the nearest value for it that a plan meets.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Concession {
    pub criterion: Criterion,
    pub value: f64,
}

/// What it takes to meet limits that no plan meets.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Shortfall {
    /// All of these must give. It is one, if any one is enough.
    pub needed: Vec<Concession>,
    /// Each of these would do in its place.
    pub alternatives: Vec<Concession>,
}

impl Criterion {
    const ALL: [Self; 4] = [Self::Cost, Self::Delay, Self::Late, Self::Co2];

    /// Less is better in each. A share on time is negated.
    fn of(self, sample: &Sample) -> f64 {
        match self {
            Self::Cost => sample.cost,
            Self::Delay => sample.impact,
            Self::Late => -sample.on_time.unwrap_or(1.0),
            Self::Co2 => sample.co2.unwrap_or(0.0),
        }
    }

    /// From a figure as [`Self::of`] gives it to one as its limit is written, and back.
    fn signed(self, figure: f64) -> f64 {
        if self == Self::Late { 0.0 - figure } else { figure }
    }
}

impl Limits {
    /// As it is written: for [`Criterion::Late`] the share on time.
    pub(crate) fn on(&self, criterion: Criterion) -> Option<f64> {
        [self.budget, self.max_delay, self.on_time, self.max_co2][criterion as usize]
    }

    pub(crate) fn with(mut self, criterion: Criterion, limit: Option<f64>) -> Self {
        *[&mut self.budget, &mut self.max_delay, &mut self.on_time, &mut self.max_co2]
            [criterion as usize] = limit;
        self
    }

    pub(crate) fn minimising(self, criterion: Criterion) -> Self {
        Self { minimise: Some(criterion), ..self }
    }

    /// Those that are set.
    pub(crate) fn given(self) -> impl Iterator<Item = (Criterion, f64)> {
        Criterion::ALL.into_iter().filter_map(move |own| Some((own, self.on(own)?)))
    }

    pub(crate) fn after(self, concessions: &[Concession]) -> Self {
        concessions.iter().fold(self, |limits, own| limits.with(own.criterion, Some(own.value)))
    }

    fn most(&self, criterion: Criterion) -> f64 {
        self.on(criterion).map_or(f64::INFINITY, |limit| criterion.signed(limit))
    }

    fn allow(&self, sample: &Sample) -> bool {
        Criterion::ALL.into_iter().all(|own| is_within(own.of(sample), self.most(own)))
    }
}

impl Curve {
    /// The best blend within all limits. With no figure to make least, it is the cheapest.
    pub fn best(&self, limits: Limits) -> Option<Blend> {
        self.best_among(limits, |_| true)
    }

    /// The same for the designs that pass a test, which gets the position of one of their rows.
    pub fn best_among(
        &self,
        limits: Limits,
        mut passes: impl FnMut(usize) -> bool,
    ) -> Option<Blend> {
        let value = self.valuation(limits.minimise.unwrap_or(Criterion::Cost));
        let mut best: Option<(f64, Blend)> = None;
        for set in self.blendable_sets() {
            let to_beat = best.as_ref().map_or(f64::INFINITY, |best| best.0 - 1e-13 * best.0.abs());
            let may_win = set.iter().any(|&at| value(&self.0[at]) < to_beat);
            let found = may_win.then(|| self.best_of(&set, limits, &value)).flatten();
            let valued = found.map(|blend| (value(&self.at(&blend)), blend));
            best = valued.filter(|own| own.0 < to_beat && passes(set[0])).or(best);
        }
        best.map(|(_, blend)| blend)
    }

    /// The cheapest plan with at least this share on time. That share does not rise all along a
    /// front, which minimises something else.
    pub fn cheapest_on_time(&self, least_share: f64) -> Option<Blend> {
        self.best(Limits { on_time: Some(least_share), ..Limits::default() })
    }

    /// The cheapest plan with the highest share on time.
    pub fn most_on_time(&self) -> Option<Blend> {
        self.cheapest_on_time(self.0.iter().filter_map(|sample| sample.on_time).reduce(f64::max)?)
    }

    /// For limits that no plan meets. Where one limit's giving is enough, it is the one that must
    /// give by the least share of itself. Else each gives what the earlier ones leave it.
    pub fn shortfall(&self, limits: Limits) -> Shortfall {
        let nearest = |others: Limits, criterion: Criterion| {
            let blend = self.best(others.with(criterion, None).minimising(criterion))?;
            Some(Concession { criterion, value: criterion.signed(criterion.of(&self.at(&blend))) })
        };
        let share = |own: &Concession| {
            let limit = limits.on(own.criterion).unwrap_or(own.value);
            (own.value - limit).abs() / own.value.abs().max(limit.abs())
        };
        let mut each: Vec<_> = limits.given().filter_map(|(own, _)| nearest(limits, own)).collect();
        each.sort_by(|a, b| share(a).total_cmp(&share(b)));
        if !each.is_empty() {
            return Shortfall { alternatives: each.split_off(1), needed: each };
        }
        let mut kept = Limits::default();
        let mut needed = Vec::new();
        for (criterion, limit) in limits.given() {
            let is_too_tight =
                |own: &Concession| criterion.signed(own.value) > criterion.signed(limit);
            let concession = nearest(kept, criterion).filter(is_too_tight);
            kept = kept.with(criterion, Some(concession.map_or(limit, |own| own.value)));
            needed.extend(concession);
        }
        Shortfall { needed, alternatives: Vec::new() }
    }

    /// What is made least: one figure, and a hair of each other.
    fn valuation(&self, least: Criterion) -> impl Fn(&Sample) -> f64 + use<> {
        let range = |criterion: Criterion| {
            let figures = self.0.iter().map(|sample| criterion.of(sample));
            figures.clone().fold(f64::NEG_INFINITY, f64::max)
                - figures.fold(f64::INFINITY, f64::min)
        };
        let own_range = if range(least) > 0.0 { range(least) } else { 1.0 };
        let weights = Criterion::ALL.map(|other| match other {
            _ if other == least => 1.0,
            Criterion::Late => 0.0,
            _ if range(other) > 0.0 => TIE_BREAK * own_range / range(other),
            _ => 0.0,
        });
        move |sample| {
            Criterion::ALL.iter().zip(weights).map(|(own, weight)| weight * own.of(sample)).sum()
        }
    }

    fn best_of(
        &self,
        set: &[usize],
        limits: Limits,
        value: &impl Fn(&Sample) -> f64,
    ) -> Option<Blend> {
        if let [only] = *set {
            return limits.allow(&self.0[only]).then(|| Blend::row(only));
        }
        let figures = |&at: &usize| {
            let [cost, delay, late, co2] = Criterion::ALL.map(|own| own.of(&self.0[at]));
            [value(&self.0[at]), cost, delay, late, co2]
        };
        let [cost, delay, late, co2] = Criterion::ALL.map(|own| limits.most(own));
        let mut blender = Blender::new(set.iter().map(figures).collect());
        let mut solve = |slack: f64| {
            let most = [0.0, cost, delay, late, co2]
                .map(|own: f64| own + slack * (1.0 + own.abs().min(f64::MAX)));
            if let Blended::Found { mix, .. } = blender.solve(most) { Some(mix) } else { None }
        };
        // A limit that is a blend's own figure may lie a rounding error beyond all blends.
        let mix = solve(0.0).or_else(|| solve(1e-10))?;
        let mut parts: Vec<_> = mix.parts().map(|(at, share)| (set[at], share)).collect();
        parts.sort_by_key(|&(position, _)| position);
        let is_all =
            |&&(at, share): &&(usize, f64)| share > 1.0 - LEAST_SHARE && limits.allow(&self.0[at]);
        Some(parts.iter().find(is_all).map(|&(at, _)| Blend::row(at)).unwrap_or(Blend(parts)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_near;

    /// One design with three corners, and a dearer one that is fast and clean.
    fn surface() -> Curve {
        let rows = [
            (100.0, 10.0, 10.0, 0),
            (110.0, 0.0, 20.0, 0),
            (120.0, 20.0, 0.0, 0),
            (200.0, 2.0, 2.0, 1),
        ];
        let sample = |(cost, impact, co2, family): (f64, f64, f64, usize)| Sample {
            cost,
            impact,
            on_time: Some(1.0 - impact / 20.0),
            blends: false,
            co2: Some(co2),
            family: Some(family),
        };
        Curve(rows.map(sample).into())
    }

    #[test]
    fn a_blend_meets_its_limits_exactly() {
        let curve = surface();
        let best = |limits| curve.at(&curve.best(limits).unwrap());
        let clean = best(Limits { max_co2: Some(5.0), ..Limits::default() });
        assert_near(clean.cost, 110.0);
        assert_near(clean.impact, 15.0);
        let both = Limits { max_co2: Some(5.0), max_delay: Some(14.0), ..Limits::default() };
        assert_eq!(curve.best(both), Some(Blend::row(3)));
        let punctual = Limits { on_time: Some(0.8), budget: Some(150.0), ..Limits::default() };
        let cleanest = best(punctual.minimising(Criterion::Co2));
        assert_near(cleanest.co2.unwrap(), 16.0);
        // Of the blends with that CO2 and service, it is the cheapest.
        assert_near(cleanest.cost, 106.0);
    }

    #[test]
    fn the_limit_that_must_give_least_is_named() {
        let curve = surface();
        let limits = Limits {
            budget: Some(150.0),
            max_delay: Some(4.0),
            max_co2: Some(15.0),
            ..Limits::default()
        };
        assert_eq!(curve.best(limits), None);
        let Shortfall { needed, alternatives } = curve.shortfall(limits);
        let all: Vec<_> = needed
            .iter()
            .chain(&alternatives)
            .map(|own| (own.criterion, own.value.round()))
            .collect();
        assert_eq!(
            all,
            [(Criterion::Co2, 16.0), (Criterion::Delay, 5.0), (Criterion::Cost, 200.0)]
        );
        assert!(curve.best(limits.after(&needed)).is_some());

        let absurd = Limits { budget: Some(1.0), max_co2: Some(-1.0), ..Limits::default() };
        let values: Vec<_> =
            curve.shortfall(absurd).needed.iter().map(|own| own.value.round()).collect();
        assert_eq!(values, [100.0, 10.0]);
    }
}
