//! One-site moves around a good design, for timing the routing kernel.

use loopfront::internals::{self, Design, Model, Network, Pricing, Router, Status, Verdict};
use loopfront::{Error, Options, Watch};

use super::{Outcome, seconds};

/// A design from a short run, a weight on delay that suits it, and its neighbours.
pub struct Moves {
    pub base: Design,
    pub weight: f64,
    pub neighbours: Vec<Design>,
}

const PLANS: usize = 20;

impl Moves {
    /// Around so many designs, spread evenly over the front.
    pub fn along_front(network: &Network, count: usize) -> Outcome<Vec<Self>> {
        let mut options = Options::default();
        options.tuning.generations = Some(4);
        options.max_plans = Some(PLANS);
        let outcome = internals::solve(network, &options, Watch::default());
        let plans = outcome.map_err(Error::from)?.front.plans;
        let around = |index: usize| {
            let at = index * plans.len() / (count + 1);
            let slow = &plans[at.saturating_sub(1)];
            let fast = &plans[(at + 1).min(plans.len() - 1)];
            let weight = (fast.cost() - slow.cost()) / (slow.delay() - fast.delay()).max(1e-9);
            let base = internals::design(&plans[at]).clone();
            Self { neighbours: Vec::new(), base, weight }.around(network)
        };
        Ok((1..=count).map(around).collect())
    }

    /// Each candidate site in turn opens if it was closed, or closes if it was open.
    fn around(mut self, network: &Network) -> Self {
        for site in
            network.facilities().filter(|&site| network.sites[site].status == Status::Candidate)
        {
            let mut design = self.base.clone();
            network.periods.ids().for_each(|period| {
                design.set(site, period, self.base.opening(site).is_none().then_some(0))
            });
            self.neighbours.push(design);
        }
        self
    }

    /// Each neighbour's seconds from the base's basis, and its routing's value if it has one.
    pub fn route(&self, network: &Network) -> Vec<(f64, Option<f64>)> {
        let (model, pricing) =
            (Model::new(network, Default::default()), Pricing::weighted(self.weight));
        let capacities = |design: &Design| model.capacities(&model.levels(design));
        let mut router = Router::new(&model);
        router.restart(&capacities(&self.base), pricing, None);
        router.solve(f64::INFINITY, &|| false);
        router.save();
        let route = |design: &Design| {
            seconds(|| {
                router.set(&capacities(design), pricing);
                let value = (router.solve(f64::INFINITY, &|| false) == Verdict::Optimal)
                    .then(|| pricing.of(router.point()));
                router.restore();
                value
            })
        };
        self.neighbours.iter().map(route).collect()
    }
}
