//! Gives plans the tangents that suit their flows, which a search that is cut short may not have found.

use std::sync::Arc;

use rayon::prelude::*;

use crate::front::{Claim, merge};
use crate::model::{
    Design, Id, Measure, Network, PeriodId, Plan, Point, SafetyStock, SiteId, Tangent, Throughput,
};

/// A plan gets other tangents only if they save this share of a site's safety stock.
const LEAST_GAIN: f64 = 1e-3;
const MOST_PASSES: usize = 4;

/// For the plans of a real network.
pub struct Refitter<'a>(pub &'a Network);

impl Refitter<'_> {
    /// The same with the best tangents for a throughput; `None` if it has those.
    pub(super) fn refitted(
        &self,
        design: &Design,
        throughput: &[Throughput],
    ) -> Option<Arc<Design>> {
        let mut better: Option<Design> = None;
        for (site, stock) in self.0.safety_stocks() {
            let tangents = self.best_tangents(design, site, stock, throughput);
            let best = cost_by(site, stock, throughput, tangents.iter().copied());
            if best < (1.0 - LEAST_GAIN) * cost_in(design, site, stock, throughput) {
                let design = better.get_or_insert_with(|| design.clone());
                for (stretch, tangent) in throughput.iter().zip(tangents) {
                    stretch.periods.clone().for_each(|period| {
                        design.set_tangent(site, PeriodId::new(period), tangent)
                    });
                }
            }
        }
        better.map(Arc::new)
    }

    /// By design period. They are among those that the search could have taken, so its bounds still hold.
    fn best_tangents(
        &self,
        design: &Design,
        site: SiteId,
        stock: &SafetyStock,
        throughput: &[Throughput],
    ) -> Vec<Option<Tangent>> {
        let mut tangents = Vec::new();
        for stretch in throughput {
            let is_open = design.is_open(site, PeriodId::new(stretch.periods.start));
            let needs_one = is_open && stretch.sent[site] > 0.0;
            let is_free = |&own: &Tangent| {
                tangents.last() == Some(&Some(own)) || !tangents.contains(&Some(own))
            };
            let cost = |own: &Tangent| stretch.cost(site, stock, Some(*own));
            let best =
                stock.tangents.clone().filter(is_free).min_by(|a, b| cost(a).total_cmp(&cost(b)));
            if needs_one && best.is_none() {
                return tangents_in(design, site, throughput).collect();
            }
            tangents.push(best.filter(|_| needs_one));
        }
        tangents
    }

    /// A front with the tangents that suit its rows. Where curves cross there are new rows, so that takes passes.
    pub fn refit(&self, mut claims: Vec<Claim>, measure: Measure) -> Vec<Claim> {
        for _ in 0..MOST_PASSES {
            let others = self.refitted_curves(&claims);
            if others.is_empty() {
                break;
            }
            claims = merge(self.0, measure, [claims].into_iter().chain(others));
        }
        claims
    }

    /// For each row that has better tangents: it and the rows next to it on its curve, with those.
    fn refitted_curves(&self, claims: &[Claim]) -> Vec<Vec<Claim>> {
        let throughputs: Vec<_> =
            claims.par_iter().map(|claim| Throughput::of(self.0, &claim.plan)).collect();
        let cost = |design: &Design, at: usize| -> f64 {
            self.0
                .safety_stocks()
                .map(|(site, stock)| cost_in(design, site, stock, &throughputs[at]))
                .sum()
        };
        let around = |at: usize| {
            let design = self.refitted(&claims[at].plan.design, &throughputs[at])?;
            let is_alike = |&other: &usize| {
                claims[other].plan.design == claims[at].plan.design
                    && self.covers(&design, &throughputs[other])
            };
            let refitted = |other: usize| {
                let Claim { plan, point, .. } = &claims[other];
                let cost = point.cost + cost(&design, other) - cost(&plan.design, other);
                Claim {
                    plan: Plan { design: design.clone(), ..plan.clone() },
                    point: Point { cost, ..*point },
                    bound: None,
                }
            };
            let mut rows: Vec<_> = (at.saturating_sub(1)..claims.len().min(at + 2))
                .filter(is_alike)
                .map(refitted)
                .collect();
            // Under other tangents, a slower row may no longer be the cheaper.
            while rows.len() > 1
                && rows.windows(2).any(|pair| pair[0].point.cost >= pair[1].point.cost)
            {
                rows.remove(0);
            }
            Some(rows)
        };
        (0..claims.len()).into_par_iter().filter_map(around).collect()
    }

    /// Whether every site that sends anything has a tangent.
    fn covers(&self, design: &Design, throughput: &[Throughput]) -> bool {
        let is_covered = |site: SiteId| {
            tangents_in(design, site, throughput)
                .zip(throughput)
                .all(|(tangent, own)| tangent.is_some() || own.sent[site] == 0.0)
        };
        self.0.safety_stocks().map(|own| own.0).all(is_covered)
    }
}

fn tangents_in(
    design: &Design,
    site: SiteId,
    throughput: &[Throughput],
) -> impl Iterator<Item = Option<Tangent>> {
    throughput.iter().map(move |stretch| design.tangent(site, PeriodId::new(stretch.periods.start)))
}

fn cost_by(
    site: SiteId,
    stock: &SafetyStock,
    throughput: &[Throughput],
    tangents: impl Iterator<Item = Option<Tangent>>,
) -> f64 {
    throughput
        .iter()
        .zip(tangents)
        .filter(|own| own.1.is_some())
        .map(|(stretch, tangent)| stretch.cost(site, stock, tangent))
        .sum()
}

fn cost_in(design: &Design, site: SiteId, stock: &SafetyStock, throughput: &[Throughput]) -> f64 {
    cost_by(site, stock, throughput, tangents_in(design, site, throughput))
}
