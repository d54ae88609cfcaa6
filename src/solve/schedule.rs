//! The cheapest openings and expansions that cover given loads.

use ndarray::Array2;

use crate::model::{Design, Hybrid, Id, Network, PeriodId, Site, SiteId, Status};

/// Turns loads into a design. It allocates only when made.
pub struct Scheduler<'a> {
    network: &'a Network,
    facilities: Vec<SiteId>,
    /// By site and opening period, where the last column means never: the schedule's cost.
    costs: Array2<f64>,
    /// By site: the chosen column of `costs`.
    opening: Vec<usize>,
    /// By site: the hybrids that it is part of.
    hybrids: Vec<Vec<&'a Hybrid>>,
    steps: Vec<u32>,
}

impl<'a> Scheduler<'a> {
    pub fn new(network: &'a Network) -> Self {
        let (sites, periods) = (network.sites.len(), network.periods.len());
        let mut hybrids = vec![Vec::new(); sites];
        for hybrid in &network.hybrids {
            hybrids[hybrid.distribution.index()].push(hybrid);
            hybrids[hybrid.collection.index()].push(hybrid);
        }
        Self {
            network,
            facilities: network.facilities().collect(),
            costs: Array2::zeros((sites, periods + 1)),
            opening: vec![periods; sites],
            hybrids,
            steps: vec![0; periods],
        }
    }

    /// Chooses the schedules for loads by site and period, and gives their cost.
    ///
    /// Exact where no site is part of two hybrids; otherwise no single pair can improve it.
    pub fn fit(&mut self, loads: &Array2<f64>) -> f64 {
        let never = self.network.periods.len();
        for &site in &self.facilities {
            let (data, row) = (&self.network.sites[site], site.index());
            let mut best = never;
            for opening in (0..=never).rev() {
                let cost = cheapest_steps(data, |t| loads[[row, t]], opening, &mut self.steps);
                self.costs[[row, opening]] = cost;
                if cost < self.costs[[row, best]] {
                    best = opening;
                }
            }
            self.opening[row] = best;
        }
        let network = self.network;
        while network.hybrids.iter().filter(|hybrid| self.improve_pair(hybrid)).count() > 0 {}
        let own = self.facilities.iter().map(|s| self.costs[[s.index(), self.opening[s.index()]]]);
        own.sum::<f64>() - network.hybrids.iter().map(|hybrid| self.saving(hybrid)).sum::<f64>()
    }

    /// The design that [`Self::fit`] chose for these loads.
    pub fn design(&mut self, loads: &Array2<f64>) -> Design {
        let mut design = Design::all_closed(self.network);
        for &site in &self.facilities {
            let (row, opening) = (site.index(), self.opening[site.index()]);
            cheapest_steps(
                &self.network.sites[site],
                |t| loads[[row, t]],
                opening,
                &mut self.steps,
            );
            for period in self.network.periods.ids().skip(opening) {
                design.set(site, period, Some(self.steps[period.index()]));
            }
        }
        design
    }

    fn saving(&self, hybrid: &Hybrid) -> f64 {
        let both =
            self.opening[hybrid.distribution.index()].max(self.opening[hybrid.collection.index()]);
        hybrid.saving.get(both).copied().unwrap_or(0.0)
    }

    /// Gives a pair its best two opening periods, and tells whether they changed.
    fn improve_pair(&mut self, hybrid: &Hybrid) -> bool {
        let (a, b) = (hybrid.distribution.index(), hybrid.collection.index());
        let before = (self.opening[a], self.opening[b]);
        let mut cost_of = |(first, second): (usize, usize)| {
            let own = self.costs[[a, first]] + self.costs[[b, second]];
            if own.is_infinite() {
                return own;
            }
            (self.opening[a], self.opening[b]) = (first, second);
            let saved: f64 =
                self.hybrids[a].iter().chain(&self.hybrids[b]).map(|h| self.saving(h)).sum();
            // This pair is on both sites' lists.
            own - saved + self.saving(hybrid)
        };
        let mut best = (before, cost_of(before));
        let choices = 0..=hybrid.saving.len();
        for pair in
            choices.clone().flat_map(|first| choices.clone().map(move |second| (first, second)))
        {
            let cost = cost_of(pair);
            if cost < best.1 - 1e-12 * best.1.abs() {
                best = (pair, cost);
            }
        }
        (self.opening[a], self.opening[b]) = best.0;
        best.0 != before
    }
}

/// Fills in the cheapest steps for a site that opens in a given period, and gives the whole
/// schedule's cost: infinite if it is not allowed or cannot hold the loads.
fn cheapest_steps(
    site: &Site,
    load: impl Fn(usize) -> f64,
    opening: usize,
    steps: &mut [u32],
) -> f64 {
    let is_allowed = match site.status {
        Status::Open => opening == 0,
        Status::Closed => opening == steps.len(),
        Status::Candidate => true,
    };
    if !is_allowed || (0..opening).any(|period| load(period) > 0.0) {
        return f64::INFINITY;
    }
    steps.fill(0);
    let terms = |period: usize| &site.in_period[PeriodId::new(period)];
    let mut cost = if opening < steps.len() { terms(opening).opening_cost } else { 0.0 };
    let mut taken = 0;
    for period in opening..steps.len() {
        cost += terms(period).operating_cost;
        let needed = site.steps_for(load(period));
        // A step serves every later period, so the cheapest one left is always the best.
        while taken < needed {
            let free = (opening..=period).rev().filter(|&t| steps[t] < terms(t).max_expansions);
            let Some(when) =
                free.min_by(|&a, &b| terms(a).expansion_cost.total_cmp(&terms(b).expansion_cost))
            else {
                return f64::INFINITY;
            };
            let more = (needed - taken).min((terms(when).max_expansions - steps[when]).into());
            steps[when] += more as u32;
            taken += more;
            cost += more as f64 * terms(when).expansion_cost;
        }
    }
    cost
}

#[cfg(test)]
mod tests {
    use ndarray::array;

    use super::*;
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
        let (network, loads) =
            (network.unwrap().network, array![[0.0, 35.0], [0.0, 0.0], [0.0, 0.0]]);
        let mut scheduler = Scheduler::new(&network);
        assert_eq!(scheduler.fit(&loads), 100.0 + 10.0 + 2.0 * 10.0 + 40.0 + 21.0 - 30.0);
        let design = scheduler.design(&loads);
        let steps =
            |site| [0, 1].map(|period| design.steps(SiteId::new(site), PeriodId::new(period)));
        assert_eq!([steps(0), steps(1)], [[Some(2), Some(1)], [None, Some(0)]]);
    }
}
