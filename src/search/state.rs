//! What the tasks share between rounds: the front, the cuts and the bound.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use rayon::prelude::*;

use super::anneal::Walked;
use super::halving::SuccessiveHalving;
use crate::bound::{Cut, Dual, Growth, RaisedDual, THINNING, Trees};
use crate::formulation::Levels;
use crate::front::{Claim, Envelope, Floor, Vertex, may_blend, thin};
use crate::lp::BoundingLine;
use crate::lp::ends::{Ends, Weights};
use crate::lp::routing::Pricing;
use crate::method::{Found, Stop};
use crate::model::Point;
use crate::parameters::Parameters;
use crate::trace::{Findings, Incumbent, Setting, Start, best_under};

const MOST_POOLED_BYTES: usize = 32 << 20;

/// What a task hands back besides its plans.
pub enum TaskResult {
    OnlyPlans,
    Walk(Walked),
    Dual(RaisedDual),
    Branches(Growth),
    /// Whether it has proved that no plan is faster than the front's fastest.
    FastEnd {
        is_proven: bool,
    },
}

/// The one design of a model that has no other. Its routings give lines under all plans.
pub struct GivenDesign {
    /// All that is built. A search may use lower levels too, but their lines hold only for them.
    pub levels: Arc<Levels>,
    pub lines: Vec<BoundingLine>,
}

pub struct Search {
    parameters: Parameters,
    pub envelope: Envelope<Incumbent>,
    pub cuts: Vec<Arc<Cut>>,
    pub duals: Vec<Dual>,
    pub trees: Trees,
    pub given: Option<GivenDesign>,
    /// Whether a task has proved that no plan is faster than the front's fastest.
    pub has_fast_end: bool,
    pub candidates: SuccessiveHalving,
    /// Where the latest walks ended.
    pub recent: Vec<Arc<Levels>>,
    /// The tolerance to which each design of the front has been traced.
    traced: HashMap<Arc<Levels>, f64>,
    ends: Ends,
    pub work: u64,
    /// The part of `work` that went to the bound.
    pub bound_work: u64,
    pub routings: u64,
}

impl Search {
    pub fn new(ends: Ends, parameters: &Parameters) -> Self {
        Self {
            parameters: parameters.clone(),
            envelope: Envelope::default(),
            cuts: Vec::new(),
            duals: Vec::new(),
            trees: Trees::default(),
            given: None,
            has_fast_end: false,
            candidates: SuccessiveHalving::default(),
            recent: Vec::new(),
            traced: HashMap::new(),
            ends,
            work: 0,
            bound_work: 0,
            routings: 0,
        }
    }

    /// Takes in what a task has found, whose curves are traced to this share of cost.
    pub fn absorb(&mut self, findings: Findings, result: TaskResult, tolerance: f64) {
        for segment in &findings.segments {
            self.envelope.offer(segment);
        }
        self.traced.extend(findings.traced.into_iter().map(|levels| (levels, tolerance)));
        findings.candidates.into_iter().for_each(|candidate| self.candidates.add(candidate));
        if let Some(given) = &mut self.given {
            let own = findings.lines_of_designs.into_iter().filter(|own| own.0 == given.levels);
            given.lines.extend(own.map(|(_, line)| line));
        }
        self.work += findings.work;
        self.routings += findings.routings;
        match result {
            TaskResult::OnlyPlans => {}
            TaskResult::Walk(Walked { last, cuts }) => {
                self.pool_cuts(cuts);
                self.recent.push(last);
                self.recent.drain(
                    ..self.recent.len().saturating_sub(self.parameters.walks.recent_designs),
                );
            }
            TaskResult::Dual(RaisedDual { index, dual, cut }) => {
                self.pool_cuts(cut.filter(|_| self.parameters.cuts.from_relaxation));
                self.duals[index] = dual;
                self.bound_work += findings.work;
            }
            TaskResult::Branches(growth) => self.trees.add(growth),
            TaskResult::FastEnd { is_proven } => self.has_fast_end |= is_proven,
        }
    }

    /// The oldest cuts make way for these.
    fn pool_cuts(&mut self, cuts: impl IntoIterator<Item = Arc<Cut>>) {
        self.cuts.extend(cuts);
        let cut_bytes = self.cuts.first().map_or(0, |cut| size_of_val(cut.gains.as_slice()));
        let most_cuts = self.parameters.cuts.pooled.min(MOST_POOLED_BYTES / cut_bytes.max(1));
        self.cuts.drain(..self.cuts.len().saturating_sub(most_cuts));
    }

    pub fn weights(&self) -> Weights {
        let pieces = self.envelope.pieces();
        let cheapest = pieces.last().map(|piece| piece.segment.slow.0);
        let fastest = pieces.first().map(|piece| piece.segment.fast.0);
        self.ends.weights(cheapest.unwrap_or_default(), fastest.unwrap_or_default())
    }

    /// No design is known to work under a lower limit on worst delay; infinite with any other measure.
    pub fn tightest_ban(&self) -> f64 {
        let known = self.envelope.span().map(|(least, _)| least);
        let ban = self.ends.fastest.most_delay;
        known.filter(|_| ban.is_finite()).map_or(ban, |least| least.min(ban))
    }

    /// The designs of the front, or of its pieces next to a focus, whose curves are not yet known
    /// to this tolerance.
    pub fn untraced(&self, tolerance: f64, focus: Option<f64>) -> Vec<Start> {
        let mut pieces = self.envelope.pieces();
        if let Some(focus) = focus {
            let next = pieces.partition_point(|piece| piece.from <= focus);
            pieces = &pieces[next.saturating_sub(self.parameters.tracing.pieces_near_focus)
                ..pieces.len().min(next + self.parameters.tracing.pieces_near_focus)];
        }
        let starts = pieces.iter().map(|piece| &piece.segment.slow.1.start);
        distinct(
            starts.filter(|start| {
                self.traced.get(&start.levels).is_none_or(|&done| done > tolerance)
            }),
        )
    }

    /// Up to `count` designs that together are nearly as good as the whole front.
    pub fn spread_designs(&self, setting: &Setting<'_>, count: usize) -> Vec<Start> {
        let vertices = self.vertices(setting);
        let points: Vec<_> = vertices.iter().map(|vertex| vertex.point).collect();
        let kept = thin(&points, |_, _| false, count).into_iter();
        distinct(kept.map(|at| &vertices[at].nearer_end().start))
    }

    /// The known plan that is best under a pricing, with its value.
    pub fn best_under(&self, pricing: Pricing) -> Option<(f64, &Start)> {
        best_under(&self.envelope, pricing)
    }

    /// The slope of the lowest chord over a limit, between any two known plans.
    pub fn hull_slope_at(&self, limit: f64) -> f64 {
        let pieces = self.envelope.pieces().iter();
        let ends = pieces.flat_map(|piece| [piece.segment.fast.0, piece.segment.slow.0]);
        let (fast, slow): (Vec<_>, Vec<_>) = ends.partition(|point| point.impact <= limit);
        let chords = fast.iter().flat_map(|fast| slow.iter().map(move |slow| (fast, slow)));
        let heights = chords.map(|(fast, slow)| {
            let slope = (fast.cost - slow.cost) / (slow.impact - fast.impact);
            (slow.cost + slope * (slow.impact - limit), slope)
        });
        heights.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0.0, |(_, slope)| slope)
    }

    /// The bound for every limit, at its sharpest at these points' impacts; or only up to a focus.
    fn floor(&self, points: &[Point], focus: Option<f64>) -> Floor {
        let mut lines: Vec<_> = self.duals.iter().map(Dual::line).collect();
        lines.extend(self.given.iter().flat_map(|given| &given.lines));
        lines.retain(|line| line.value.is_finite());
        if let Some(focus) = focus {
            return self.trees.floor_up_to(&self.envelope, &lines, focus);
        }
        let rows: Vec<_> = points.iter().map(|point| point.impact).collect();
        self.trees.floor(&self.envelope, &lines, &rows)
    }

    /// As the user sees them.
    pub fn points(&self, setting: &Setting<'_>) -> Vec<Point> {
        let offset = Point { cost: 0.0, impact: setting.model.impact_offset };
        self.vertices(setting).iter().map(|vertex| vertex.point - offset).collect()
    }

    /// The front, thinned to so many plans, with its bound.
    pub fn found(&self, setting: &Setting<'_>, most: usize, stop: Stop) -> Found {
        let vertices = self.vertices(setting);
        let points: Vec<_> = vertices.iter().map(|vertex| vertex.point).collect();
        let blend = blend(setting);
        let kept =
            thin(&points, |a, b| blend(vertices[a].nearer_end(), vertices[b].nearer_end()), most);
        let floor = self.floor(&points, setting.focus);
        let offset = Point { cost: 0.0, impact: setting.model.impact_offset };
        let claim = |&at: &usize| {
            let Vertex { point, segment, share } = vertices[at];
            let plan =
                segment.slow.1.plan.towards(setting.model.network, &segment.fast.1.plan, share);
            Claim { plan, point: point - offset, bound: floor.at(point.impact) }
        };
        let claims = kept.par_iter().map(claim).collect();
        let dropped_plans = vertices.len() - kept.len();
        let floor = Floor::new(floor.points().iter().map(|&point| point - offset).collect());
        Found { floor, dropped_plans, work: self.work, ..Found::new(claims, stop, self.routings) }
    }

    fn vertices(&self, setting: &Setting<'_>) -> Vec<Vertex<'_, Incumbent>> {
        self.envelope.vertices(blend(setting), THINNING)
    }
}

/// The first start of each design.
fn distinct<'s>(starts: impl Iterator<Item = &'s Start>) -> Vec<Start> {
    let mut seen = HashSet::new();
    starts.filter(|start| seen.insert(start.levels.clone())).cloned().collect()
}

/// Whether every blend of two plans is a plan.
fn blend(setting: &Setting<'_>) -> impl Fn(&Incumbent, &Incumbent) -> bool {
    let may_blend = may_blend(setting.model.network, setting.model.measure);
    move |a, b| may_blend && a.start.levels == b.start.levels
}
