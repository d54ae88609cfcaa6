//! The regret of each decision: what the best plan costs that decides the opposite, with no more delay.
//!
//! Each site gets a short search of its own. Any plan that one of them finds counts for every site
//! about which it decides the opposite.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::{aim_at, designs_near};
use crate::error::Result;
use crate::front::{Front, FrontPlan};
use crate::method::{Control, Footprint, Options, Watch};
use crate::model::{Design, Network, SiteCount, SiteId, Status};
use crate::solve::{Reach, refine};

/// All searches together get this multiple of a default run's work, and one at most this.
const WORK: f64 = 2.0;
const MOST_WORK_EACH: f64 = 0.3;

/// What each of a plan's decisions is worth.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Why {
    /// Its position.
    pub(crate) plan: usize,
    /// Of any plan that was found with no more delay, or CO2, the plan itself included.
    pub least_cost: f64,
    /// The sites that were asked about, now or earlier.
    pub sites: Vec<Regret>,
}

/// A decision about one site, and the best plan that decides the opposite at the same service.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Regret {
    /// Its name.
    pub site: String,
    /// What the plan does with it.
    pub decision: Decision,
    /// `None` if the clock or a signal came first.
    pub opposite: Option<Reach<Alternative>>,
}

/// What a plan does with a site.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Decision {
    /// It opens a candidate.
    Open,
    /// It never opens a candidate.
    LeaveOut,
    /// It keeps a site that could close.
    Keep,
    /// It closes a site.
    Close,
}

/// A plan that decides the opposite about a site.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Alternative {
    /// Over all periods.
    pub cost: f64,
    /// No plan that decides the opposite, at the same service, costs less.
    #[serde(default)]
    pub bound: Option<f64>,
    /// The other sites that it has in the last period and the plan does not.
    pub added: Vec<String>,
    /// The reverse.
    pub dropped: Vec<String>,
}

impl Why {
    /// Whether the clock or a signal left some site without an answer.
    pub fn is_cut_short(&self) -> bool {
        self.sites.iter().any(|own| own.opposite.is_none())
    }

    /// Takes in an earlier answer about the same plan: the cheaper plans, and the higher bounds.
    pub(crate) fn merge(&mut self, earlier: Self) {
        self.least_cost = self.least_cost.min(earlier.least_cost);
        for known in earlier.sites {
            let Some(own) = self.sites.iter_mut().find(|own| own.site == known.site) else {
                self.sites.push(known);
                continue;
            };
            own.opposite = match (own.opposite.take(), known.opposite) {
                (Some(Reach::Found(new)), Some(Reach::Found(old))) => {
                    let bound = new.bound.into_iter().chain(old.bound).reduce(f64::max);
                    let best = if old.cost < new.cost { old } else { new };
                    let bound = bound.map(|bound| bound.min(best.cost));
                    Some(Reach::Found(Alternative { bound, ..best }))
                }
                (_, found @ Some(Reach::Found(_))) => found,
                (new, old) => new.or(old),
            };
        }
    }
}

impl Decision {
    /// `None` if the tables leave no choice.
    pub(crate) fn about(network: &Network, design: &Design, id: SiteId) -> Option<Self> {
        let site = &network.sites[id];
        let is_bound = site.status == Status::Open || site.decided.iter().any(Option::is_some);
        let is_gone =
            site.status == Status::Closed || (is_bound && site.decided.last() == Some(&None));
        if is_gone || site.decided.len() == network.periods.len() {
            return None;
        }
        match is_bound {
            false if design.opening(id).is_some() => Some(Self::Open),
            false => Some(Self::LeaveOut),
            true if design.is_open(id, network.last_period()) => {
                site.closing_cost.map(|_| Self::Keep)
            }
            true => Some(Self::Close),
        }
    }

    /// Adds the rule that every plan decides the opposite.
    pub(crate) fn reverse_in(self, network: &mut Network, site: SiteId) {
        let last = network.last_period();
        let count = |open: f64| SiteCount::exactly(open, vec![site], last);
        match self {
            Self::Open => network.sites[site].status = Status::Closed,
            Self::LeaveOut => network.counts.push(count(1.0)),
            Self::Keep => network.counts.push(count(0.0)),
            Self::Close => network.sites[site].closing_cost = None,
        }
    }
}

/// For every site about which there is a choice, or for those of them that are `wanted`.
pub fn why(
    network: &Network,
    front: &Front,
    plan: usize,
    wanted: &[SiteId],
    options: &Options,
    watch: Watch<'_>,
) -> Result<Why> {
    let own = &front.plans[plan];
    let sites = network.facilities().filter(|site| wanted.is_empty() || wanted.contains(site));
    let decision = |site| Some((site, Decision::about(network, &own.plan.design, site)?));
    let mut decisions: Vec<_> = sites.filter_map(decision).collect();
    decisions.sort_by_key(|&(_, decision)| decision == Decision::LeaveOut);
    let is_reversed = |design: &Design, (site, decision): (SiteId, Decision)| {
        Decision::about(network, design, site) != Some(decision)
    };

    let control = Control::new(network, options, watch);
    let search = |&(site, decision): &(SiteId, Decision)| {
        if control.is_due(1) {
            return Ok(None);
        }
        let mut opposite = network.clone();
        decision.reverse_in(&mut opposite, site);
        let mut seeds = vec![&*own.plan.design];
        seeds.extend(designs_near(front, plan, |design| is_reversed(design, (site, decision))));
        let aim = aim_at(front, plan, seeds, MOST_WORK_EACH.min(WORK / decisions.len() as f64));
        let reach = refine(&opposite, aim, options, watch)?;
        Ok(Some(reach).filter(|_| !control.is_due(1)))
    };
    let mut reaches = Vec::new();
    let side_by_side = Footprint::of(network).runs(rayon::current_num_threads())?;
    for batch in decisions.chunks(side_by_side) {
        reaches.extend(batch.par_iter().map(search).collect::<Result<Vec<_>>>()?);
        watch.report(reaches.len() as f64 / decisions.len() as f64);
    }

    let found = || reaches.iter().flatten().filter_map(Reach::found);
    let regret = |(&(site, decision), reach): (&(SiteId, Decision), &Option<Reach<FrontPlan>>)| {
        let opposites = found().filter(|other| is_reversed(&other.plan.design, (site, decision)));
        let best = opposites.min_by(|a, b| a.cost().total_cmp(&b.cost()));
        let opposite = reach.as_ref().map(|reach| {
            let bound = reach.found().and_then(FrontPlan::bound);
            let alternative = |other: &FrontPlan| Alternative {
                bound: bound.map(|bound| bound.min(other.cost())),
                ..alternative(network, own, other, site)
            };
            best.map_or_else(|| reach.map(alternative), |best| Reach::Found(alternative(best)))
        });
        Regret { site: network.sites[site].name.clone(), decision, opposite }
    };
    Ok(Why {
        plan,
        least_cost: found().map(FrontPlan::cost).fold(own.cost(), f64::min),
        sites: decisions.iter().zip(&reaches).map(regret).collect(),
    })
}

fn alternative(
    network: &Network,
    own: &FrontPlan,
    other: &FrontPlan,
    about: SiteId,
) -> Alternative {
    let only_in = |first: &FrontPlan, second: &FrontPlan| {
        let has = |plan: &FrontPlan, site| plan.has_in_the_end(network, site);
        let sites = network.facilities().filter(|&site| site != about);
        let sites = sites.filter(|&site| has(first, site) && !has(second, site));
        sites.map(|site| network.sites[site].name.clone()).collect()
    };
    Alternative {
        cost: other.cost(),
        bound: None,
        added: only_in(other, own),
        dropped: only_in(own, other),
    }
}
