//! The cheapest openings and expansions that cover given loads.

use ndarray::Array2;

use crate::formulation::rules::hybrids;
use crate::formulation::{Level, PairSaving, SiteOptions};
use crate::model::{Design, Id, Measure, Network, Point, SiteId};

/// Turns loads into a design, for the GAs. It allocates only when made.
pub struct Scheduler<'a> {
    network: &'a Network,
    /// The facilities, which are its nodes, in order.
    ids: Vec<SiteId>,
    sites: Vec<SiteOptions>,
    savings: Vec<PairSaving>,
    /// By node: the savings that it is part of.
    savings_of: Vec<Vec<usize>>,
    /// By node and opening period, where the last column means never: the schedule's cost.
    costs: Array2<f64>,
    /// By node: the chosen column of `costs`.
    openings: Vec<usize>,
    /// By period, for the node in hand.
    needed: Vec<Level>,
    schedule: Vec<Level>,
}

impl<'a> Scheduler<'a> {
    pub fn new(network: &'a Network, measure: Measure) -> Self {
        let periods = network.design_periods().len();
        let ids: Vec<_> = network.facilities().collect();
        let savings = hybrids::savings(network, &ids);
        let mut savings_of = vec![Vec::new(); ids.len()];
        for (index, pair) in savings.iter().enumerate() {
            pair.nodes.iter().for_each(|&node| savings_of[node].push(index));
        }
        Self {
            network,
            sites: ids
                .iter()
                .map(|&id| SiteOptions::new(network, id, f64::INFINITY, measure))
                .collect(),
            savings,
            savings_of,
            costs: Array2::zeros((ids.len(), periods + 1)),
            openings: vec![periods; ids.len()],
            ids,
            needed: vec![0; periods],
            schedule: vec![0; periods],
        }
    }

    /// The least capacity with which a facility can hold a load.
    pub fn capacity_for(&self, site: SiteId, load: f64) -> f64 {
        let site = &self.sites[self.ids.partition_point(|&id| id < site)];
        site.capacity(site.level_for(load))
    }

    /// Chooses the schedules for loads by site and period, and gives what they add to
    /// both objectives.
    ///
    /// Exact where no site is part of two hybrids; otherwise no single pair can improve it.
    pub fn fit(&mut self, loads: &Array2<f64>) -> Point {
        let never = self.needed.len();
        for node in 0..self.sites.len() {
            self.find_needed_levels(node, loads);
            let mut best = never;
            for opening in (0..=never).rev() {
                let cost = self.sites[node].cover_from(opening, &self.needed, &mut self.schedule);
                self.costs[[node, opening]] = cost;
                if cost < self.costs[[node, best]] {
                    best = opening;
                }
            }
            self.openings[node] = best;
        }
        while (0..self.savings.len()).filter(|&pair| self.improve_pair(pair)).count() > 0 {}
        let own =
            self.openings.iter().enumerate().map(|(node, &opening)| self.costs[[node, opening]]);
        let cost =
            own.sum::<f64>() - (0..self.savings.len()).map(|pair| self.saving(pair)).sum::<f64>();
        let emissions = self
            .sites
            .iter()
            .zip(&self.openings)
            .map(|(site, &opening)| site.emissions_in(opening..never));
        Point { cost, impact: emissions.sum() }
    }

    /// The design that [`Self::fit`] chose for these loads.
    pub fn design(&mut self, loads: &Array2<f64>) -> Design {
        let mut design = Design::all_closed(self.network);
        for node in 0..self.sites.len() {
            self.find_needed_levels(node, loads);
            self.sites[node].cover_from(self.openings[node], &self.needed, &mut self.schedule);
            self.sites[node].write_into(&mut design, &self.schedule);
        }
        design
    }

    fn find_needed_levels(&mut self, node: usize, loads: &Array2<f64>) {
        for (needed, &load) in self.needed.iter_mut().zip(loads.row(self.ids[node].index())) {
            *needed = self.sites[node].level_for(load);
        }
    }

    fn saving(&self, pair: usize) -> f64 {
        let pair = &self.savings[pair];
        pair.amount(pair.nodes.map(|node| self.openings[node]))
    }

    /// Gives a pair its best two opening periods, and tells whether they changed.
    fn improve_pair(&mut self, pair: usize) -> bool {
        let nodes = self.savings[pair].nodes;
        let before = nodes.map(|node| self.openings[node]);
        let mut best = (before, self.cost_with(pair, before));
        for first in 0..=self.needed.len() {
            for second in 0..=self.needed.len() {
                let cost = self.cost_with(pair, [first, second]);
                if cost < best.1 - 1e-12 * best.1.abs() {
                    best = ([first, second], cost);
                }
            }
        }
        self.set_openings(pair, best.0);
        best.0 != before
    }

    /// What a pair's two sites cost with these openings, less all the savings that they are part of.
    fn cost_with(&mut self, pair: usize, openings: [usize; 2]) -> f64 {
        let [first, second] = self.savings[pair].nodes;
        let own = self.costs[[first, openings[0]]] + self.costs[[second, openings[1]]];
        if own.is_infinite() {
            return own;
        }
        self.set_openings(pair, openings);
        let both = self.savings_of[first].iter().chain(&self.savings_of[second]);
        // This pair is on both sites' lists.
        own - both.map(|&other| self.saving(other)).sum::<f64>() + self.saving(pair)
    }

    fn set_openings(&mut self, pair: usize, openings: [usize; 2]) {
        for (node, opening) in self.savings[pair].nodes.into_iter().zip(openings) {
            self.openings[node] = opening;
        }
    }
}

#[cfg(test)]
mod tests {
    use ndarray::array;

    use super::*;
    use crate::model::PeriodId;
    use crate::testing::from_csv;

    #[test]
    fn a_site_opens_early_for_a_cheap_step_and_its_partner_for_the_saving() {
        let network = from_csv(&[
            (
                "sites",
                "site,role,capacity,open_cost,operating_cost,expansion_size,expansion_cost,\
                 max_expansions\nD,distribution,10,100,5,10,40,2\nL,collection,10,20,1,,,\nC,\
                 customer,,,,,,",
            ),
            ("site_periods", "site,period,expansion_cost\nD,1,10"),
            ("hybrids", "distribution,collection,period,saving\nD,L,2,30"),
            ("periods", "period\n1\n2"),
            ("demand", "customer,quantity\nC,0"),
            ("lanes", "from,to,unit_cost"),
        ]);
        let network = network.unwrap().network;
        let loads = array![[0.0, 35.0], [0.0, 0.0], [0.0, 0.0]];
        let mut scheduler = Scheduler::new(&network, Measure::default());
        assert_eq!(scheduler.fit(&loads).cost, 100.0 + 10.0 + 2.0 * 10.0 + 40.0 + 21.0 - 30.0);
        let design = scheduler.design(&loads);
        let steps =
            |site| [0, 1].map(|period| design.steps(SiteId::new(site), PeriodId::new(period)));
        assert_eq!([steps(0), steps(1)], [[Some(2), Some(1)], [None, Some(0)]]);
    }
}
