//! Fronts: keeping what is not dominated, and choosing among it.

mod archive;
mod choose;
mod curve;
mod envelope;
mod fill;
mod floor;
pub mod indicators;
mod limits;
mod pick;
mod plan;
mod recommend;
pub mod surface;
mod thin;
mod wish;

pub use archive::Archive;
pub use choose::{Scale, spread};
pub use curve::{Blend, Curve, Sample, Spot};
pub use envelope::{Envelope, Segment, Vertex, apart};
pub use fill::with_low_steps;
pub use floor::Floor;
pub use limits::{Concession, Criterion, Limits, Shortfall};
pub use plan::{FrontPlan, SiteChange};
use rayon::prelude::*;
use surface::{PricePair, SliceFloor};
pub use thin::thin;
pub use wish::Wish;

use crate::model::{Measure, Network, Plan, Point, check_claim};

/// A plan as a solver or a saved run states it.
#[derive(Clone, Debug)]
pub struct Claim {
    pub plan: Plan,
    pub point: Point,
    /// No plan with at most this impact costs less.
    pub bound: Option<f64>,
}

/// Checked plans, cheapest first. Never empty. With two objectives, cost strictly rises and impact
/// strictly falls. With three, they are the rows of a surface.
#[derive(Clone, Debug)]
pub struct Front {
    pub plans: Vec<FrontPlan>,
    pub measure: Measure,
    /// Empty if only the plans have bounds, or none has.
    pub floor: Floor,
    /// With three objectives: the floors that take CO2 into account.
    pub slice_floors: Vec<SliceFloor>,
    /// What the settings say that a unit of its second objective is worth.
    pub stated_price: Option<f64>,
}

/// Runs the checker on every claim. `Err` has each faulty claim's position and faults.
pub fn check_all(
    network: &Network,
    claims: Vec<Claim>,
    measure: Measure,
) -> Result<Vec<FrontPlan>, Vec<(usize, Vec<String>)>> {
    let check = |claim: Claim| {
        let account = check_claim(network, &claim.plan, claim.point, measure);
        account.map(|account| FrontPlan::new(network, claim, account, measure))
    };
    let mut plans = Vec::new();
    let mut faulty = Vec::new();
    for (position, result) in
        claims.into_par_iter().map(check).collect::<Vec<_>>().into_iter().enumerate()
    {
        match result {
            Ok(plan) => plans.push(plan),
            Err(faults) => faulty.push((position, faults)),
        }
    }
    if faulty.is_empty() { Ok(plans) } else { Err(faulty) }
}

impl Front {
    /// The plans that no other dominates, at the checker's figures. `None` if there are none.
    pub fn of(network: &Network, mut plans: Vec<FrontPlan>, measure: Measure) -> Option<Self> {
        for plan in &mut plans {
            plan.point = plan.account.point(measure);
            debug_assert!(
                !plan.is_below_bound(),
                "a bound of {:?} lies above the plan at {:?}",
                plan.bound,
                plan.point
            );
            // Rounding may leave a tight bound a hair above the recomputed cost.
            plan.bound = plan.bound.map(|bound| bound.min(plan.point.cost));
        }
        let plans: Vec<_> = if measure.is_surface() {
            let rows = surface::rows_of(network, &plans.iter().collect::<Vec<_>>(), measure);
            let mut plans: Vec<_> = plans.into_iter().map(Some).collect();
            rows.into_iter().filter_map(|at| plans[at].take()).collect()
        } else {
            let mut archive = Archive::default();
            plans.into_iter().for_each(|plan| _ = archive.offer(plan.point, || plan));
            archive.into_items().collect()
        };
        (!plans.is_empty()).then(|| Self::in_order(network, plans, measure))
    }

    /// Of plans that are a front already.
    pub fn in_order(network: &Network, plans: Vec<FrontPlan>, measure: Measure) -> Self {
        let stated_price = network.settings.delay_price.filter(|_| !measure.is_co2());
        Self { plans, measure, floor: Floor::default(), slice_floors: Vec::new(), stated_price }
    }

    /// Keeps at most so many plans, and gives the number that it dropped.
    pub fn thin(&mut self, network: &Network, most: usize) -> usize {
        let may_blend = may_blend(network, self.measure);
        let designs = |at: usize| &self.plans[at].plan.design;
        let kept = match self.measure.is_surface() {
            true => self.thinned_surface(network, most),
            false => thin(&self.points(), |a, b| may_blend && designs(a) == designs(b), most),
        };
        let mut positions = 0..;
        let count = self.plans.len();
        self.plans.retain(|_| positions.next().is_some_and(|at| kept.binary_search(&at).is_ok()));
        count - kept.len()
    }

    pub fn forget_bounds(&mut self) {
        self.floor = Floor::default();
        self.slice_floors.clear();
        self.plans.iter_mut().for_each(|plan| plan.bound = None);
    }

    pub fn points(&self) -> Vec<Point> {
        self.plans.iter().map(|plan| plan.point).collect()
    }

    /// The mean and the largest share of a plan's cost that lies above its bound, if all have one.
    pub fn gaps(&self) -> Option<(f64, f64)> {
        let gap = |plan: &FrontPlan| Some(gap(plan.cost(), plan.bound?));
        let gaps = self.plans.iter().map(gap).collect::<Option<Vec<_>>>()?;
        Some((gaps.iter().sum::<f64>() / gaps.len() as f64, gaps.into_iter().fold(0.0, f64::max)))
    }

    /// The position of the recommended plan.
    pub fn knee(&self) -> usize {
        match self.stated_price {
            _ if self.measure.is_surface() => self.balanced_on_surface().0,
            Some(price) => recommend::best_at(&self.points(), price),
            None => recommend::balanced(&self.points(), self.plans[0].turnover()),
        }
    }

    /// The price of impact that the recommendation rests on, or implies.
    pub fn knee_price(&self) -> Option<f64> {
        self.stated_price.or_else(|| self.price_at(self.knee()))
    }

    /// What a unit of the second objective must be worth for a plan to be the best.
    pub fn price_at(&self, position: usize) -> Option<f64> {
        match self.measure.is_surface() {
            true => (self.plans.len() > 1).then(|| self.prices_at(&[position])[0].delay),
            false => recommend::implied_price(&self.points(), position),
        }
    }

    /// The same for both further objectives of a surface, for each of some plans.
    pub fn prices_at(&self, positions: &[usize]) -> Vec<PricePair> {
        let (knee, of_knee) = self.balanced_on_surface();
        let slopes = positions.iter().zip(self.slopes_at(positions));
        slopes.map(|(&position, own)| if position == knee { of_knee } else { own }).collect()
    }

    /// The position of the cheapest plan with the least of the second objective.
    pub fn fastest(&self) -> usize {
        self.first_with_least(FrontPlan::impact)
    }

    pub fn cleanest(&self) -> usize {
        self.first_with_least(FrontPlan::co2)
    }

    fn first_with_least(&self, figure: fn(&FrontPlan) -> f64) -> usize {
        if !self.measure.is_surface() {
            return self.plans.len() - 1;
        }
        let least = self.plans.iter().map(figure).fold(f64::INFINITY, f64::min);
        self.plans.iter().position(|plan| figure(plan) <= archive::blurred(least)).unwrap_or(0)
    }

    /// The positions of all plans, the nearest to one of them first.
    pub fn by_distance_from(&self, plan: usize) -> Vec<usize> {
        let mut positions: Vec<_> = (0..self.plans.len()).collect();
        positions.sort_by_key(|position| position.abs_diff(plan));
        if self.measure.is_surface() {
            let points = self.surface_points();
            let ranges = surface::SurfacePoint::ranges(points.iter().copied()).unwrap_or_default();
            positions.sort_by_cached_key(|&at| points[at].distance(points[plan], ranges).to_bits());
        }
        positions
    }

    /// Each plan's design id. Ids count from 1, in order of first use.
    pub fn design_ids(&self) -> Vec<usize> {
        surface::design_ids(self.plans.iter())
    }

    /// Whether this plan and the next lie on one design's curve, so that every blend is a plan too.
    pub fn blends_with_next(&self, network: &Network, position: usize) -> bool {
        let this = &self.plans[position];
        let next = self.plans.get(position + 1);
        let is_curve = !self.measure.is_surface() && may_blend(network, self.measure);
        is_curve && next.is_some_and(|next| next.plan.design == this.plan.design)
    }
}

/// The share of a cost that lies above a bound.
pub fn gap(cost: f64, bound: f64) -> f64 {
    if bound < cost - 1e-9 { (cost - bound) / cost.abs().max(bound.abs()) } else { 0.0 }
}

/// Whether a design has a whole curve of plans rather than separate points.
pub fn may_blend(network: &Network, measure: Measure) -> bool {
    !measure.is_worst() && !network.settings.is_discrete()
}

/// The best of several fronts, each cheapest first, without their bounds.
pub fn merge(
    network: &Network,
    measure: Measure,
    fronts: impl Iterator<Item = Vec<Claim>>,
) -> Vec<Claim> {
    let related = |a: &Plan, b: &Plan| may_blend(network, measure) && a.design == b.design;
    let end = |claim: &Claim| (claim.point, claim.plan.clone());
    let mut envelope = Envelope::default();
    for front in fronts {
        for (at, slow) in front.iter().enumerate() {
            let fast =
                front.get(at + 1).filter(|next| related(&slow.plan, &next.plan)).unwrap_or(slow);
            envelope.offer(&std::sync::Arc::new(Segment { fast: end(fast), slow: end(slow) }));
        }
    }
    let claim = |Vertex { point, segment, share }: Vertex<'_, Plan>| Claim {
        plan: segment.slow.1.towards(network, &segment.fast.1, share),
        point,
        bound: None,
    };
    envelope.vertices(related, 0.0).into_iter().map(claim).collect()
}
