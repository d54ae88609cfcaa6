//! Finds a layer's profitable lanes without looking at most of the others.
//!
//! Few of a customer's lanes ever pay, and from one set of multipliers to the next they are much
//! the same. So each group keeps a short list of its best lanes at some earlier prices, and the
//! *threshold* that all its other lanes were dearer than. If no server's price has since risen by
//! more than `drift`, and the group earns at most `threshold − drift`, none of those can pay.
//! Otherwise all its lanes are looked at, so the result is always exact.

use crate::formulation::{Block, Layer};
use crate::lp::routing::Pricing;
use crate::meter::{Meter, Work};
use crate::parameters::Duals;

/// Making the lists costs about as much as reading every group whole so many times, and is due
/// once that much has been spent on misses.
const COST_OF_LISTS: usize = 3;

#[derive(Default)]
pub struct Shortlists {
    pricing: Option<Pricing>,
    /// By server, when the lists were made; empty if they are not.
    prices: Vec<f64>,
    /// Each group's lanes in turn, with their server and value.
    lanes: Vec<(u32, f64)>,
    /// By group: where its lanes end, and its threshold.
    ends: Vec<(usize, f64)>,
    /// The groups that were read whole since.
    misses: usize,
}

/// One layer at some multipliers.
pub struct PricedLayer<'a> {
    pub block: &'a Block,
    pub layer: &'a Layer,
    pub parameters: &'a Duals,
    /// For the layer's lots.
    pub pricing: Pricing,
    pub server_prices: &'a [f64],
    /// By group of the block.
    pub group_prices: &'a [f64],
}

impl PricedLayer<'_> {
    #[inline]
    fn read_whole(&self, group: usize, visit: &mut impl FnMut(usize, usize, f64)) {
        let earned = self.group_prices[group];
        for (server, (&terms, price)) in
            self.block.terms_of(group).iter().zip(self.server_prices).enumerate()
        {
            let profit = earned + price - self.pricing.of(terms);
            if profit > 0.0 {
                visit(group, server, profit);
            }
        }
    }
}

impl Shortlists {
    /// Shows the group, server and profit of each lane that pays.
    #[inline]
    pub fn visit_profitable(
        &mut self,
        priced: &PricedLayer<'_>,
        meter: &mut Meter,
        mut visit: impl FnMut(usize, usize, f64),
    ) {
        let groups = priced.layer.groups.clone();
        let width = priced.layer.servers.len();
        if self.pricing.replace(priced.pricing) != Some(priced.pricing) {
            self.prices.clear();
            self.misses = 0;
        }
        if width >= priced.parameters.shortlists_from && self.misses >= COST_OF_LISTS * groups.len()
        {
            self.make(priced);
            meter.charge(Work::ShortlistBuild, groups.len() * width);
        }
        if self.prices.is_empty() {
            self.misses += groups.len();
            groups.clone().for_each(|group| priced.read_whole(group, &mut visit));
            return meter.charge(Work::Scan, groups.len() * width);
        }
        let drifts = priced.server_prices.iter().zip(&self.prices).map(|(now, then)| now - then);
        let drift = drifts.fold(f64::NEG_INFINITY, f64::max);
        let mut first = 0;
        for (group, &(end, threshold)) in groups.zip(&self.ends) {
            let listed = &self.lanes[std::mem::replace(&mut first, end)..end];
            let earned = priced.group_prices[group];
            if earned + drift > threshold {
                priced.read_whole(group, &mut visit);
                self.misses += 1;
                meter.charge(Work::Scan, width);

                continue;
            }
            for &(server, value) in listed {
                let profit = earned + priced.server_prices[server as usize] - value;
                if profit > 0.0 {
                    visit(group, server as usize, profit);
                }
            }
            meter.charge(Work::ShortlistScan, listed.len());
        }
    }

    fn make(&mut self, priced: &PricedLayer<'_>) {
        self.prices.clear();
        self.prices.extend(priced.server_prices);
        self.lanes.clear();
        self.ends.clear();
        self.misses = 0;
        let mut net_values = Vec::new();
        for group in priced.layer.groups.clone() {
            let lanes = priced
                .block
                .terms_of(group)
                .iter()
                .map(|&terms| priced.pricing.of(terms))
                .zip(priced.server_prices);
            net_values.clear();
            net_values.extend(lanes.clone().map(|(value, price)| value - price));
            let paying = net_values.iter().filter(|&&net| net < priced.group_prices[group]).count();
            let threshold = match paying + priced.parameters.spare_lanes {
                count if count < net_values.len() => {
                    *net_values.select_nth_unstable_by(count, f64::total_cmp).1
                }
                _ => f64::INFINITY,
            };
            let listed = (0..).zip(lanes).filter(|&(_, (value, price))| value - price < threshold);
            self.lanes.extend(listed.map(|(server, (value, _))| (server, value)));
            self.ends.push((self.lanes.len(), threshold));
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;
    use crate::formulation::Model;
    use crate::generate::{Size, geographic};
    use crate::random::Random;

    #[test]
    fn the_lists_miss_no_lane_as_prices_drift() {
        let size = Size { customers: 50, sites: 150, products: 1, periods: 1 };
        let network = geographic(size, 1).unwrap().instance.network;
        let model = Model::new(&network, Default::default());
        let block = &model.blocks[0];
        let mut random = Random::seed_from_u64(1);
        let layer = &block.layers[0];
        let mut prices = [vec![0.0; layer.servers.len()], vec![4.0; block.groups.len()]];
        let mut lists = Shortlists::default();
        let mut meter = Meter::default();
        for _ in 0..200 {
            prices.iter_mut().flatten().for_each(|price| *price += random.random_range(-0.2..0.2));
            let [server_prices, group_prices] = &prices;
            let priced = PricedLayer {
                block,
                layer,
                parameters: &Duals::default(),
                pricing: Pricing::weighted(0.1),
                server_prices,
                group_prices,
            };
            let mut found = Vec::new();
            let mut wanted = Vec::new();
            lists.visit_profitable(&priced, &mut meter, |group, server, _| {
                found.push((group, server))
            });
            layer.groups.clone().for_each(|group| {
                priced.read_whole(group, &mut |group, server, _| wanted.push((group, server)))
            });
            assert!(!wanted.is_empty() && found == wanted);
        }
        assert!((meter.work() as usize) < 200 * layer.groups.len() * layer.servers.len() * 3 / 4);
    }
}
