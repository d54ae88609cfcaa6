//! What the tasks share between rounds: the front, the cuts and the bound.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::bound::Station;
use super::cut::Cut;
use super::job::{Setting, Start, Support, Yield};
use super::space::Levels;
use crate::front::{Claim, Envelope, may_blend};
use crate::model::Point;
use crate::solve::routing::Pricing;

/// Curves are traced to this share of cost, and rows within as much again as `THINNING` are dropped.
pub const FINE: f64 = 3e-5;
const THINNING: f64 = 2e-5;
const MOST_RECENT: usize = 100;
const MOST_POOLED_CUTS: usize = 800;
const MOST_POOLED_BYTES: usize = 32 << 20;

#[derive(Default)]
pub struct Search {
    pub envelope: Envelope<Support>,
    pub cuts: Vec<Arc<Cut>>,
    pub stations: Vec<Station>,
    /// Where the latest walks ended.
    pub recent: Vec<Arc<Levels>>,
    /// The tolerance to which each design of the front has been traced.
    traced: HashMap<Arc<Levels>, f64>,
    pub work: u64,
    pub bound_work: u64,
    pub solves: u64,
}

impl Search {
    pub fn absorb(&mut self, found: Yield, tolerance: f64) {
        found.segments.iter().for_each(|segment| _ = self.envelope.offer(segment));
        self.traced.extend(found.traced.into_iter().map(|levels| (levels, tolerance)));
        self.cuts.extend(found.cuts);
        let most = self
            .cuts
            .first()
            .map_or(0, |cut| MOST_POOLED_BYTES / (8 * cut.gains.len() + 1))
            .min(MOST_POOLED_CUTS);
        self.cuts.drain(..self.cuts.len().saturating_sub(most));
        self.recent.extend(found.last);
        self.recent.drain(..self.recent.len().saturating_sub(MOST_RECENT));
        self.work += found.work;
        self.solves += found.solves;
    }

    /// The designs of the front whose curves are not yet known to this tolerance.
    pub fn untraced(&self, tolerance: f64) -> Vec<Start> {
        let mut seen = HashSet::new();
        let starts = self.envelope.pieces().iter().map(|piece| &piece.segment.slow.1.start);
        let is_due = |start: &&Start| {
            self.traced.get(&start.levels).is_none_or(|&done| done > tolerance)
                && seen.insert(start.levels.clone())
        };
        starts.filter(is_due).cloned().collect()
    }

    pub fn corners(&self) -> impl Iterator<Item = &(Point, Support)> {
        self.envelope.pieces().iter().flat_map(|piece| [&piece.segment.fast, &piece.segment.slow])
    }

    /// The known plan that is best under a pricing, with its value.
    pub fn best_under(&self, pricing: Pricing) -> Option<(f64, &Start)> {
        let valued = self.corners().map(|(point, support)| (pricing.of(*point), &support.start));
        valued.filter(|(value, _)| value.is_finite()).min_by(|a, b| a.0.total_cmp(&b.0))
    }

    /// No plan with at most this delay costs less.
    pub fn bound(&self, delay: f64) -> Option<f64> {
        let applies =
            |station: &&Station| station.pricing.ban_above.is_none_or(|most| delay <= most);
        let bounds = self
            .stations
            .iter()
            .filter(applies)
            .map(|station| station.bound - station.pricing.weight * delay);
        bounds.filter(|bound| bound.is_finite()).reduce(f64::max)
    }

    pub fn points(&self, setting: &Setting<'_>) -> Vec<Point> {
        self.envelope.rows(related(setting), THINNING).iter().map(|row| row.point).collect()
    }

    pub fn claims(&self, setting: &Setting<'_>) -> Vec<Claim> {
        use rayon::prelude::*;
        let network = setting.space.programs.network;
        let rows = self.envelope.rows(related(setting), THINNING);
        let claims = rows.par_iter().map(|row| Claim {
            plan: row.segment.slow.1.plan.towards(network, &row.segment.fast.1.plan, row.share),
            point: row.point,
            bound: self.bound(row.point.delay),
        });
        claims.collect()
    }
}

fn related(setting: &Setting<'_>) -> impl Fn(&Support, &Support) -> bool {
    let may_blend = may_blend(setting.space.programs.network, setting.measure);
    move |a, b| may_blend && a.start.levels == b.start.levels
}
