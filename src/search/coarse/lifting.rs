//! Carries multipliers from a coarse network to the whole one. Any are valid there; these are good.
//!
//! A site's multipliers are the same for each unit of volume. A group's price is that of the group
//! that stands for it, corrected for how its own lanes differ.

use std::collections::HashMap;

use rayon::prelude::*;

use super::Coarse;
use crate::bound::{Dual, Parts, Relaxation};
use crate::designs::Space;
use crate::formulation::{Block, Model};
use crate::lp::routing::Pricing;
use crate::model::{ProductId, SiteId};

/// One block of each model, and which ports and groups of the small one stand for the whole one's.
struct Correspondence<'a> {
    whole: &'a Block,
    small: &'a Block,
    /// By port of the whole: the small one's, and the volume of its own lot over that one's.
    ports: Vec<Option<(usize, f64)>>,
    /// By group of the whole.
    groups: Vec<Option<usize>>,
}

/// A dual for the whole model from each that has begun on the coarse one.
pub fn lift(whole: &Model<'_>, coarse: &Coarse, small: &Space<'_>, duals: &[Dual]) -> Vec<Dual> {
    let pairs: Vec<_> = (0..whole.blocks.len())
        .map(|block| Correspondence::new(whole, coarse, small, block))
        .collect();
    let lift_one = |dual: &Dual| {
        let mut multipliers = dual.centre().to_vec();
        let mut relaxation = Relaxation::new(small, dual.pricing);
        relaxation.evaluate(&mut multipliers);
        let pricing = Pricing { weight: dual.pricing.weight * coarse.unit_ratio, ..dual.pricing };
        let mut guesses = [Vec::new(), Vec::new()];
        for (block, pair) in pairs.iter().enumerate() {
            let (parts, server_prices) = relaxation.block_at(block, &mut multipliers);
            let prices = pair.group_prices(parts.groups, &server_prices, dual.pricing, pricing);
            for (kind, guess) in guesses.iter_mut().enumerate() {
                guess.extend(prices.iter().map(|both| both[kind]));
                pair.add_site_multipliers(&parts, guess);
            }
        }
        guesses
            .iter_mut()
            .for_each(|guess| guess.extend(relaxation.design_multipliers(&multipliers)));
        Dual::from_guesses(pricing, guesses.into())
    };
    duals.par_iter().filter(|dual| dual.steps > 0).map(lift_one).collect()
}

/// The member, customer, product and direction that a group is known by.
fn name_of(block: &Block, group: usize) -> (usize, SiteId, ProductId, bool) {
    let layer = block.layer_of(group);
    (layer.member, block.groups[group].customer, layer.product, layer.is_delivery)
}

impl<'a> Correspondence<'a> {
    fn new(model: &'a Model<'_>, coarse: &Coarse, space: &'a Space<'_>, block: usize) -> Self {
        let whole = &model.blocks[block];
        let small = &space.blocks[block];
        let gates = small
            .ports
            .iter()
            .enumerate()
            .filter_map(|(index, port)| Some(((port.node, port.gate?), index)));
        let small_ports: HashMap<_, _> = gates.collect();
        let ports = whole.ports.iter().map(|port| {
            let (product, gate) = port.gate?;
            let into = coarse.products[product];
            let other = *small_ports.get(&(port.node, (into, gate)))?;
            let own_volume = model.network.products[product].volume * port.lot.units;
            Some((
                other,
                own_volume / (coarse.network.products[into].volume * small.ports[other].lot.units),
            ))
        });
        let small_groups: HashMap<_, _> =
            (0..small.groups.len()).map(|group| (name_of(small, group), group)).collect();
        let groups = (0..whole.groups.len()).map(|group| {
            let (member, customer, product, is_delivery) = name_of(whole, group);
            small_groups
                .get(&(member, coarse.sites[customer], coarse.products[product], is_delivery))
                .copied()
        });
        Self { whole, small, ports: ports.collect(), groups: groups.collect() }
    }

    /// Two guesses for each group. One keeps the margin over its best lane, and suits high weights;
    /// the other keeps the mean profit of the lanes that paid, and suits low ones.
    fn group_prices(
        &self,
        small_prices: &[f64],
        port_prices: &[f64],
        small_pricing: Pricing,
        pricing: Pricing,
    ) -> Vec<[f64; 2]> {
        // By port of the small block: the profit there of the group in hand.
        let mut profits = vec![f64::NEG_INFINITY; self.small.ports.len()];
        let mut guess = |group: usize| {
            let other = self.groups[group]?;
            let other_layer = self.small.layer_of(other);
            let mut margin = f64::NEG_INFINITY;
            for (&terms, &port) in self.small.terms_of(other).iter().zip(&other_layer.servers) {
                profits[port] = small_prices[other] + port_prices[port]
                    - small_pricing.for_layer(other_layer).of(terms);
                margin = margin.max(profits[port]);
            }
            let layer = self.whole.layer_of(group);
            let mut by_margin = f64::INFINITY;
            let mut two_best = [f64::INFINITY; 2];
            let mut sum = 0.0;
            let mut count = 0.0;
            for (&terms, &port) in self.whole.terms_of(group).iter().zip(&layer.servers) {
                let Some((other_port, ratio)) = self.ports[port] else { continue };
                let net_value =
                    pricing.for_layer(layer).of(terms) - ratio * port_prices[other_port];
                by_margin = by_margin.min(net_value + ratio * margin);
                two_best =
                    [two_best[0].min(net_value), two_best[1].min(two_best[0].max(net_value))];
                if profits[other_port] > 0.0 && net_value.is_finite() {
                    sum += net_value + ratio * profits[other_port];
                    count += 1.0;
                }
            }
            other_layer.servers.iter().for_each(|&port| profits[port] = f64::NEG_INFINITY);
            let by_profit = if count > 0.0 { sum / count } else { by_margin };
            // While only one lane pays, a higher price never lowers the bound.
            let floor = if two_best[1].is_finite() { two_best[1] } else { two_best[0] };
            by_margin.is_finite().then_some([by_margin.max(floor), by_profit.max(floor)])
        };
        (0..self.whole.groups.len()).map(|group| guess(group).unwrap_or_default()).collect()
    }

    /// The rows' prices and the transfer prices, in the order of [`Parts`].
    fn add_site_multipliers(&self, small: &Parts<'_>, multipliers: &mut Vec<f64>) {
        // Rows correspond if they have the same name and meet in corresponding ports.
        multipliers.extend(self.whole.rows.iter().map(|row| {
            let price = row.ports.iter().find_map(|&(port, coefficient)| {
                let (other_port, ratio) = self.ports[port]?;
                let mut entries = self.small.ports[other_port].entries.iter();
                let (other_row, other_coefficient) =
                    entries.find(|entry| self.small.rows[entry.0].name == row.name)?;
                Some(small.rows[*other_row] * ratio * other_coefficient / coefficient)
            });
            price.unwrap_or(0.0)
        }));
        multipliers.extend(
            self.ports
                .iter()
                .map(|pair| pair.map_or(0.0, |(port, ratio)| ratio * small.transfers[port])),
        );
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::bound::{BoundTask, raise_bound};
    use crate::generate::{Size, geographic};
    use crate::lp::routing::Router;
    use crate::method::{Control, Options, Watch};
    use crate::parameters::Coarsening;
    use crate::search::coarse::coarsen;
    use crate::solve::solve;
    use crate::trace::{Job, Setting, Start};

    /// A dual for cost alone, after so much work beyond its start.
    fn raised(space: &Space<'_>, dual: Dual, target: f64, quota: u64) -> Dual {
        let model = space.model;
        let control = &Control::new(model.network, &Options::default(), Watch::default());
        let setting = Setting { model, control, parameters: space.parameters, focus: None };
        let mut router = Router::new(model);
        let mut job = Job::new(&setting, &mut router, Default::default(), Default::default());
        let levels = Arc::new(model.fully_built());
        let best = Start { levels, pricing: Pricing::COST_ONLY, hint: None };
        raise_bound(&mut job, space, &BoundTask { index: 0, best, target, quota }, &[dual]).dual
    }

    #[test]
    fn lifted_multipliers_start_near_the_cheapest_plan_and_far_above_a_cold_start() {
        let size = Size { customers: 120, sites: 16, products: 4, periods: 2 };
        let network = geographic(size, 1).unwrap().instance.network;
        let mut options = Options::default();
        options.tuning.generations = Some(4);
        let cheapest = solve(&network, &options, Watch::default()).unwrap().front.plans[0].cost();

        let whole = Model::new(&network, Default::default());
        let lowered = Coarsening {
            from_flows: 5000,
            wanted_flows: 1500.0,
            fewest_customers: 10,
            ..Coarsening::default()
        };
        let coarse = coarsen(&whole, &lowered).unwrap();
        let small = Model::new(&coarse.network, whole.measure);
        let [space, small_space] =
            [&whole, &small].map(|model| Space::new(model, &options.parameters));
        let cold = || Dual::new(Pricing::COST_ONLY);
        let of_coarse = raised(&small_space, cold(), cheapest, 50_000_000);
        let lifted = lift(&whole, &coarse, &small_space, &[of_coarse]).remove(0);

        let [lifted, cold] =
            [lifted, cold()].map(|dual| 1.0 - raised(&space, dual, cheapest, 0).bound / cheapest);
        assert!((0.0..0.1).contains(&lifted) && lifted < 0.5 * cold, "gaps of {lifted} and {cold}");
    }
}
