//! Answers about a front that take further solving. They are saved with its run.
//!
//! Sites and periods stand here by name, and plans by their position in the front.

pub mod down;
pub mod on_time;
pub mod rules;
pub mod sweep;
#[cfg(test)]
mod tests;
pub mod today;
pub mod why;

use std::collections::{BTreeMap, HashSet};

use down::Down;
use on_time::LateAim;
use rules::{Rule, RuleCosts};
use serde::{Deserialize, Serialize};
use sweep::Sweep;
use today::Today;
use why::Why;

use crate::diagnose::{Headroom, headroom};
use crate::front::{Curve, Front, spread};
use crate::lp::routing::Halt;
use crate::model::{Design, Network, SingleSource};
use crate::search::Aim;

/// Growth by a larger factor is not looked into.
pub const MOST_GROWTH: f64 = 11.0;
/// So many plans of a front get their headroom, as long as the lanes of all blocks that this routes
/// are fewer than so many. The recommended plan always does.
const PLANS_WITH_HEADROOM: usize = 12;
const MOST_ROUTED_LANES: usize = 250_000;
/// A search starts from so many other designs of the front, of each kind.
const NEIGHBOURS: usize = 3;

/// The contents of `advice.json`.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Advice {
    /// `None` if no site exists yet, or there was no time.
    pub today: Option<Today>,
    /// By plan and period.
    pub headroom: BTreeMap<usize, Vec<Headroom>>,
    pub why: Option<Why>,
    pub down: Option<Down>,
    pub rules: Option<RuleCosts>,
    /// The latest comes last.
    pub sweeps: Vec<Sweep>,
    /// For a plan that was picked.
    pub whole_front: Option<WholeFront>,
    pub late_aim: Option<LateAim>,
}

/// The front from which a plan was picked.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct WholeFront {
    pub curve: Curve,
    pub knee: usize,
    #[serde(default)]
    pub bound_at_todays_delay: Option<f64>,
}

impl Advice {
    /// Whether every position and list in it is one of this front and network.
    pub fn fits(&self, network: &Network, front: &Front) -> bool {
        let mut plans = (self.headroom.keys())
            .chain(self.why.iter().map(|why| &why.plan))
            .chain(self.down.iter().map(|down| &down.plan))
            .chain(self.rules.iter().map(|rules| &rules.plan))
            .chain(self.sweeps.iter().map(|sweep| &sweep.plan));
        let todays = self.today.iter().flat_map(|own| [own.headroom.len(), own.unserved.len()]);
        let rules = Rule::all(network);
        plans.all(|&plan| plan < front.plans.len())
            && self.rules.iter().flat_map(|own| &own.rules).all(|own| rules.contains(&own.rule))
            && self
                .headroom
                .values()
                .map(Vec::len)
                .chain(todays)
                .all(|own| own == network.periods.len())
            && self.whole_front.as_ref().is_none_or(|whole| whole.knee < whole.curve.0.len())
    }

    /// No plan costs less that has no more delay than today's network, routed at least cost, and
    /// with three objectives no more CO2.
    pub fn bound_at_todays_delay(&self, front: &Front) -> Option<f64> {
        match &self.whole_front {
            Some(whole) => whole.bound_at_todays_delay,
            None => {
                front.bound_within(self.today.as_ref()?.curve.0.first()?.surface_point().limits())
            }
        }
    }

    pub fn headroom_of(
        &self,
        network: &Network,
        front: &Front,
        plan: usize,
    ) -> Option<&[Headroom]> {
        let design = &front.plans[plan].plan.design;
        let alike = || {
            let is_alike = |(other, _): &(&usize, _)| front.plans[**other].plan.design == *design;
            self.headroom.iter().find(is_alike).filter(|_| headroom_is_by_design(network))
        };
        self.headroom.get(&plan).or_else(|| alike().map(|own| own.1)).map(Vec::as_slice)
    }

    pub fn add_headroom_of(
        &mut self,
        network: &Network,
        front: &Front,
        plan: usize,
        halt: Halt<'_>,
    ) {
        let own = &front.plans[plan];
        if self.headroom_of(network, front, plan).is_none()
            && let Some(found) = headroom(network, &own.plan.design, Some(own), MOST_GROWTH, halt)
        {
            self.headroom.insert(plan, found);
        }
    }

    /// For the recommended plan, and for as many others as take little time.
    pub fn add_headroom(&mut self, network: &Network, front: &Front, halt: Halt<'_>) {
        let mut plans = vec![front.knee(), 0, front.fastest()];
        plans.extend(match front.measure.is_surface() {
            true => front.curve(network).sampled_rows(front.knee()),
            false => spread(&front.points(), front.knee(), PLANS_WITH_HEADROOM),
        });
        let routed_lanes = network.lanes.len().max(1) * network.blocks().len();
        for &plan in plans.iter().take((MOST_ROUTED_LANES / routed_lanes).max(1)) {
            self.add_headroom_of(network, front, plan, halt);
        }
    }
}

/// If not, it depends on whom a plan serves, or from where.
fn headroom_is_by_design(network: &Network) -> bool {
    network.settings.single_source == SingleSource::No && !network.allows_shortage()
}

/// For a search that keeps to a plan's figure in each of the run's further objectives.
fn aim_at<'a>(front: &'a Front, plan: usize, seeds: Vec<&'a Design>, work_share: f64) -> Aim<'a> {
    let own = &front.plans[plan];
    let is_surface = front.measure.is_surface();
    Aim {
        most_impact: own.impact(),
        price: front.price_at(plan).unwrap_or(0.0),
        most_co2: if is_surface { own.co2() } else { f64::INFINITY },
        co2_price: if is_surface { front.prices_at(&[plan])[0].co2 } else { 0.0 },
        seeds,
        known: Some(front),
        work_share,
    }
}

/// The distinct designs nearest to a plan that pass a test, beginning with its own if that does.
fn designs_near(front: &Front, plan: usize, passes: impl Fn(&Design) -> bool) -> Vec<&Design> {
    let mut seen = HashSet::new();
    let designs = front.by_distance_from(plan).into_iter().map(|at| &*front.plans[at].plan.design);
    designs.filter(|&design| seen.insert(design) && passes(design)).take(NEIGHBOURS).collect()
}
