//! Which sites are open in which period, and how they expand.

use std::collections::BTreeMap;

use ndarray::Array2;

use super::{Id, Network, PeriodId, SiteId, Tangent};

/// The openings and expansions of a plan. Only the checker tells whether they are allowed.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Design {
    /// By site and period: that period's expansion steps, or `None` while closed.
    steps: Array2<Option<u32>>,
    /// By which an open site's safety stock is costed.
    tangents: BTreeMap<(SiteId, PeriodId), Tangent>,
}

/// All that a design says of one site in one period.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Standing {
    /// `None` while it is closed.
    pub steps: Option<u32>,
    pub tangent: Option<Tangent>,
}

/// What a design does to one site in one period.
#[derive(Clone, Copy, Debug)]
pub struct Investment {
    pub site: SiteId,
    pub period: PeriodId,
    pub opens: bool,
    pub steps: u32,
    /// This is its first closed period after an open one, or after the time before the first.
    pub closes: bool,
}

impl Investment {
    /// What its opening, its expansion and its closing cost, undiscounted.
    pub fn outlays(&self, network: &Network) -> [f64; 3] {
        let site = &network.sites[self.site];
        let terms = site.in_period[self.period];
        [
            if self.opens { terms.opening_cost } else { 0.0 },
            f64::from(self.steps) * terms.expansion_cost,
            site.closing_cost.filter(|_| self.closes).unwrap_or(0.0),
        ]
    }

    pub fn outlay(&self, network: &Network) -> f64 {
        self.outlays(network).iter().sum()
    }
}

impl Design {
    pub fn all_closed(network: &Network) -> Self {
        let steps = Array2::from_elem((network.sites.len(), network.periods.len()), None);
        Self { steps, tangents: BTreeMap::new() }
    }

    /// What is decided for the first periods, and no change after them.
    pub fn as_decided(network: &Network) -> Self {
        let mut design = Self::all_closed(network);
        for site in network.facilities() {
            let decided = &network.sites[site].decided;
            let later = decided.last().copied().flatten().map(|_| 0);
            for period in network.periods.ids() {
                design.set(site, period, decided.get(period.index()).copied().unwrap_or(later));
            }
        }
        design
    }

    pub fn set(&mut self, site: SiteId, period: PeriodId, steps: Option<u32>) {
        self.steps[[site.index(), period.index()]] = steps;
    }

    /// The steps taken in this period, or `None` if the site is closed in it.
    pub fn steps(&self, site: SiteId, period: PeriodId) -> Option<u32> {
        self.steps[[site.index(), period.index()]]
    }

    pub fn set_tangent(&mut self, site: SiteId, period: PeriodId, tangent: Option<Tangent>) {
        match tangent {
            Some(tangent) => self.tangents.insert((site, period), tangent),
            None => self.tangents.remove(&(site, period)),
        };
    }

    pub fn tangent(&self, site: SiteId, period: PeriodId) -> Option<Tangent> {
        self.tangents.get(&(site, period)).copied()
    }

    /// By period.
    pub fn schedule(&self, site: SiteId) -> Vec<Standing> {
        let standing = |period| Standing {
            steps: self.steps(site, period),
            tangent: self.tangent(site, period),
        };
        (0..self.steps.ncols()).map(PeriodId::new).map(standing).collect()
    }

    pub fn set_schedule(&mut self, site: SiteId, schedule: &[Standing]) {
        for (period, standing) in (0..).map(PeriodId::new).zip(schedule) {
            self.set(site, period, standing.steps);
            self.set_tangent(site, period, standing.tangent);
        }
    }

    /// Whether both open, expand and close the same, whatever their tangents.
    pub fn builds_the_same(&self, other: &Self) -> bool {
        self.steps == other.steps
    }

    pub fn is_open(&self, site: SiteId, period: PeriodId) -> bool {
        self.steps(site, period).is_some()
    }

    /// The first period in which the site is open.
    pub fn opening(&self, site: SiteId) -> Option<PeriodId> {
        self.steps.row(site.index()).iter().position(Option::is_some).map(PeriodId::new)
    }

    /// The steps taken up to and including a period.
    pub fn steps_by(&self, site: SiteId, period: PeriodId) -> u64 {
        let row = self.steps.row(site.index());
        row.iter().take(period.index() + 1).flatten().map(|&steps| u64::from(steps)).sum()
    }

    pub fn fits(&self, network: &Network) -> bool {
        self.steps.dim() == (network.sites.len(), network.periods.len())
    }

    /// Every opening, expansion and closing, in order of time.
    pub fn investments(&self, network: &Network) -> Vec<Investment> {
        let investment = |(period, site): (PeriodId, SiteId)| {
            let was_open = match period.index().checked_sub(1) {
                Some(before) => self.is_open(site, PeriodId::new(before)),
                None => network.sites[site].is_existing,
            };
            let is_open = self.is_open(site, period);
            let steps = self.steps(site, period).unwrap_or(0);
            let made = Investment {
                site,
                period,
                opens: is_open && !was_open,
                steps,
                closes: was_open && !is_open,
            };
            (is_open != was_open || steps > 0).then_some(made)
        };
        network
            .periods
            .ids()
            .flat_map(|period| network.facilities().map(move |site| (period, site)))
            .filter_map(investment)
            .collect()
    }

    pub fn capacity(&self, network: &Network, site: SiteId, period: PeriodId) -> f64 {
        if self.is_open(site, period) {
            network.sites[site].capacity_after(self.steps_by(site, period))
        } else {
            0.0
        }
    }
}
