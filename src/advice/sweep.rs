//! How the best plans change with a count of sites, a factor on some figures, or the price of CO2.
//!
//! Each value gets two short searches: for the cheapest plan, and for the cheapest with the service
//! of a given plan. They start from the designs of the front and of the value before. A second pass
//! runs the other way, so that a change of decision is no accident of one search.

use std::sync::Arc;

use ndarray::ArrayView2;
use serde::{Deserialize, Serialize};

use super::{aim_at, designs_near};
use crate::diagnose::ensure_bounded;
use crate::error::{Error, Result};
use crate::front::surface::LimitPair;
use crate::front::{Front, FrontPlan};
use crate::input::{Instance, Scaled, WhatIf, sites_of_group};
use crate::method::{Control, Options, Watch};
use crate::model::{Demand, Design, Lane, Measure, Network, SiteCount, SiteId};
use crate::search::Aim;
use crate::solve::{Reach, refine};

/// Each search's share of a default run's work, in the first pass and in the second.
const WORK_SHARES: [f64; 2] = [0.035, 0.012];
/// A plan of the second pass must be cheaper by this share.
const LEAST_GAIN: f64 = 1e-7;

/// What a sweep varies.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Subject {
    /// How many sites of a role or group are open in the last period.
    Count(String),
    /// The factor on `demand`, `returns`, `transport`, `capacity`, `holding` or `co2_price`.
    Scale(String),
    /// The price of a unit of CO2 in all periods, in place of any that the tables give.
    Co2Price,
}

impl From<Scaled> for Subject {
    fn from(scaled: Scaled) -> Self {
        Self::Scale(scaled.name().into())
    }
}

/// The best plans at each value of a count or a factor.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Sweep {
    /// What is varied.
    pub subject: Subject,
    /// The position of the plan whose service is kept.
    pub(crate) plan: usize,
    /// By rising value.
    pub steps: Vec<Step>,
    /// Whether the clock or a signal stopped it, so that later values may be missing.
    #[serde(default)]
    pub is_cut_short: bool,
}

/// One value of a [`Sweep`].
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Step {
    /// The count or the factor.
    pub value: f64,
    /// The cheapest plan of all.
    pub cheapest: Reach<Figures>,
    /// The cheapest plan with the service of the one that was asked about.
    pub same_service: Reach<Figures>,
}

/// A plan that a [`Sweep`] has found.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Figures {
    /// Over all periods.
    pub cost: f64,
    /// No plan that meets the same goal costs less.
    #[serde(default)]
    pub bound: Option<f64>,
    /// The run's second objective: its delay, or its CO2.
    #[serde(rename = "delay")]
    pub impact: f64,
    /// The share of units that are on time, if any are traded.
    pub on_time: Option<f64>,
    /// Its CO2, if the network has any.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub co2: Option<f64>,
    /// As [`CostParts::signed`](crate::model::CostParts::signed) has them, with the last three apart.
    pub(crate) parts: [f64; 10],
    #[serde(default)]
    pub(crate) sales: f64,
    #[serde(default)]
    pub(crate) holding: f64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) safety_stock: Option<f64>,
    /// The sites that are open in the last period.
    pub sites: Vec<String>,
}

/// A plan that was found: its figures, and its design to start from.
type Best = Reach<(Figures, Arc<Design>)>;

struct Sweeper<'a> {
    instance: &'a Instance,
    front: &'a Front,
    plan: usize,
    subject: &'a Subject,
    options: &'a Options,
    watch: Watch<'a>,
}

/// The values must rise. If the clock or a signal stops it, the later ones are left out.
pub fn sweep(
    instance: &Instance,
    front: &Front,
    plan: usize,
    (subject, values): (&Subject, &[f64]),
    options: &Options,
    watch: Watch<'_>,
) -> Result<Sweep> {
    let sweeper = Sweeper { instance, front, plan, subject, options, watch };
    // A factor that is too large is refused before any work.
    values.last().map(|&value| sweeper.network_at(value)).transpose()?;
    let control = Control::new(&instance.network, options, watch);
    let mut bests: Vec<[Best; 2]> = Vec::new();
    let mut searches = (1..).map(|done: usize| done as f64 / (2 * values.len() - 1) as f64);
    for &value in values {
        let found = sweeper.search(value, bests.last().as_slice(), true)?;
        if control.is_due(1) {
            break;
        }
        bests.push(found);
        watch.report(searches.next().unwrap_or(1.0));
    }
    if bests.is_empty() {
        let message = "the sweep was stopped before its first value. Give it more time.";
        return Err(Error::Failed(message.into()));
    }
    for at in (1..bests.len()).rev().take_while(|_| !control.is_due(1)) {
        let found = sweeper.search(values[at - 1], &[&bests[at - 1], &bests[at]], false)?;
        bests[at - 1].iter_mut().zip(found).for_each(|(best, other)| keep_cheaper(best, other));
        watch.report(searches.next().unwrap_or(1.0));
    }
    let step = |(&value, [mut cheapest, same_service]): (&f64, [Best; 2])| {
        // The bound at the same service says nothing about the cheapest plan.
        let unbounded = |(figures, design): &(Figures, Arc<Design>)| {
            (Figures { bound: None, ..figures.clone() }, design.clone())
        };
        keep_cheaper(&mut cheapest, same_service.map(unbounded));
        let [cheapest, same_service] =
            [cheapest, same_service].map(|own| own.map(|own| own.0.clone()));
        Step { value, cheapest, same_service }
    };
    Ok(Sweep {
        subject: subject.clone(),
        plan,
        is_cut_short: control.is_due(1),
        steps: values.iter().zip(bests).map(step).collect(),
    })
}

/// With the higher of the two bounds.
fn keep_cheaper(best: &mut Best, other: Best) {
    let cost = |own: &Best| own.found().map_or(f64::INFINITY, |found| found.0.cost);
    let bounds = [&*best, &other].map(|own| own.found().and_then(|found| found.0.bound));
    if cost(&other) + LEAST_GAIN * cost(&other).abs() < cost(best) {
        *best = other;
    }
    if let Reach::Found((figures, _)) = best {
        let bound = bounds.into_iter().flatten().reduce(f64::max);
        figures.bound = bound.map(|bound| bound.min(figures.cost));
    }
}

impl Sweeper<'_> {
    fn network_at(&self, value: f64) -> Result<Network> {
        match self.subject {
            Subject::Count(group) => {
                let sites = sites_of_group(self.instance, group)?;
                Ok(with_count(&self.instance.network, sites, value))
            }
            Subject::Scale(name) => {
                let what_if = WhatIf { scale: vec![(name.clone(), value)], ..WhatIf::default() };
                Ok(self.instance.clone().with_what_if(&what_if)?.network)
            }
            Subject::Co2Price => {
                let mut network = self.instance.network.clone();
                network.settings.co2_price = value;
                network.period_rules.iter_mut().for_each(|rules| rules.co2_price = None);
                // At a high price, a credit may pay without limit.
                ensure_bounded(&network, Measure::default()).map(|()| network)
            }
        }
    }

    /// For the cheapest plan, and for the same service.
    fn search(&self, value: f64, known: &[&[Best; 2]], is_first_pass: bool) -> Result<[Best; 2]> {
        let network = &self.network_at(value)?;
        let [lanes, own_lanes] = [network, &self.instance.network].map(|own| own.lanes.iter());
        let dated_key = |lane: &Lane| (lane.key(), lane.period);
        let has_same_lanes = lanes.map(dated_key).eq(own_lanes.map(dated_key));
        let search = |goal: usize, plan: usize, limits: LimitPair| {
            let known = known.iter().filter_map(|bests| bests[goal].found());
            let mut seeds: Vec<&Design> = known.map(|found| &*found.1).collect();
            if is_first_pass {
                seeds.extend(designs_near(self.front, plan, |_| true));
            }
            let own = aim_at(self.front, plan, seeds, WORK_SHARES[usize::from(!is_first_pass)]);
            let aim = Aim {
                most_impact: limits.delay,
                price: if limits.delay.is_finite() { own.price } else { 0.0 },
                most_co2: limits.co2,
                known: own.known.filter(|_| has_same_lanes),
                ..own
            };
            let reach = refine(network, aim, self.options, self.watch)?;
            Ok::<_, Error>(reach.map(|plan| (Figures::of(network, plan), plan.plan.design.clone())))
        };
        let (cheapest, same_service) = rayon::join(
            || search(0, 0, LimitPair::NONE),
            || search(1, self.plan, self.same_service_in(network)),
        );
        Ok([cheapest?, same_service?])
    }

    /// The limits that give each unit the plan's service, where there are more or fewer units.
    fn same_service_in(&self, network: &Network) -> LimitPair {
        let measure = self.front.measure;
        let growth = |[taken, given]: [f64; 2]| {
            let units = |network: &Network| {
                let in_block = |(block, rows): (_, ArrayView2<'_, Demand>)| {
                    let units = rows.iter().map(|row| taken * row.quantity + given * row.returns);
                    network.weight(block) * units.sum::<f64>()
                };
                network.blocks().zip(network.demand.outer_iter()).map(in_block).sum::<f64>()
            };
            Some(units(network) / units(&self.instance.network))
                .filter(|own| own.is_finite())
                .unwrap_or(1.0)
        };
        let plan = &self.front.plans[self.plan];
        let co2 = growth([1.0; 2]) * plan.co2();
        let settings = &network.settings;
        let delay = match measure.is_worst() {
            _ if measure.is_co2() => co2,
            true => plan.impact(),
            false => growth([settings.delivery_weight, settings.collection_weight]) * plan.impact(),
        };
        LimitPair { delay, co2: if measure.is_surface() { co2 } else { f64::INFINITY } }
    }
}

/// In the last period this count takes the place of any other of the same sites.
fn with_count(network: &Network, sites: Vec<SiteId>, count: f64) -> Network {
    let mut counted = network.clone();
    let last = network.last_period();
    for other in counted.counts.iter_mut().filter(|other| other.sites == sites) {
        other.periods.retain(|&period| period != last);
    }
    counted.counts.push(SiteCount::exactly(count, sites, last));
    counted
}

impl Figures {
    /// By its place in [`CostParts::signed`](crate::model::CostParts::signed).
    pub(crate) fn part(&self, place: usize) -> f64 {
        let parts = self.parts.into_iter().chain([self.sales, self.holding]);
        parts.chain(self.safety_stock).nth(place).unwrap_or(0.0)
    }

    fn of(network: &Network, plan: &FrontPlan) -> Self {
        let sites = network.facilities().filter(|&site| plan.has_in_the_end(network, site));
        let [parts @ .., sales, holding, safety_stock] = plan.account.parts().signed();
        Self {
            cost: plan.cost(),
            bound: plan.bound(),
            impact: plan.impact(),
            on_time: plan.account.expected.service_level(),
            co2: network.has_co2().then(|| plan.co2()),
            parts,
            sales,
            holding,
            safety_stock: network.has_safety_stock().then_some(safety_stock),
            sites: sites.map(|site| network.sites[site].name.clone()).collect(),
        }
    }
}
