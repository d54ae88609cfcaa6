//! A set of designs: a range of knots for each cell.

use super::Space;
use crate::formulation::{Counted, Level, Levels, SideRow};

#[derive(Clone, PartialEq)]
pub struct Region {
    /// By cell of a design: the lowest and the highest knot.
    pub knots: Vec<[u8; 2]>,
}

impl Region {
    pub fn whole(space: &Space<'_>) -> Self {
        let range = |cell: usize| {
            let node = cell / space.periods;
            let period = cell % space.periods;
            [space.sites[node].floor(period) as u8, (space.slots(node, period).len() - 1) as u8]
        };
        Self { knots: (0..space.sites.len() * space.periods).map(range).collect() }
    }

    /// The cells that have more than one knot.
    pub fn choices(&self) -> usize {
        self.knots.iter().filter(|[lowest, highest]| lowest < highest).count()
    }

    pub fn has_choice(&self) -> bool {
        self.choices() > 0
    }

    pub fn has_settled_openings(&self) -> bool {
        self.knots.iter().all(|&[lowest, highest]| lowest > 0 || highest == 0)
    }

    /// Its one design, if it has no more.
    pub fn only_design(&self, space: &Space<'_>) -> Option<Levels> {
        let level = |(cell, &[lowest, highest]): (usize, &[u8; 2])| {
            let node = cell / space.periods;
            let period = cell % space.periods;
            let [least, most] = space.levels_of_knot(node, period, lowest.into());
            (lowest == highest && least == most).then_some(least)
        };
        self.knots.iter().enumerate().map(level).collect()
    }

    /// The highest level of each cell. Together they need not be a design.
    pub fn most_built(&self, space: &Space<'_>) -> Levels {
        let level = |(cell, range): (usize, &[u8; 2])| {
            space.levels_of_knot(cell / space.periods, cell % space.periods, range[1].into())[1]
        };
        self.knots.iter().enumerate().map(level).collect()
    }

    pub fn contains(&self, space: &Space<'_>, levels: &[Level]) -> bool {
        let is_within = |(cell, &[lowest, highest]): (usize, &[u8; 2])| {
            (lowest..=highest).contains(&(space.knot(cell / space.periods, levels[cell]) as u8))
        };
        self.knots.iter().enumerate().all(is_within)
    }

    /// Whether a node may be open first in this period, or with the number of periods, never.
    pub fn allows_opening(&self, space: &Space<'_>, node: usize, period: usize) -> bool {
        let own = &self.knots[space.cells(node)];
        own[..period].iter().all(|range| range[0] == 0)
            && own.get(period).is_none_or(|range| range[1] > 0)
    }

    /// Draws what follows from the order of time, the counts, the budgets and the tiers' loads.
    /// False if no design is left.
    pub fn tighten(&mut self, space: &Space<'_>) -> bool {
        loop {
            let before = self.knots.clone();
            (0..space.sites.len()).for_each(|node| self.tighten_schedule(space, node));
            for tier in 0..space.tiers.len() {
                (0..space.periods).for_each(|period| self.tighten_load(space, tier, period));
            }
            if self.is_empty() || !space.side_rows.iter().all(|row| self.tighten_row(space, row)) {
                return false;
            }
            if self.knots == before {
                return true;
            }
        }
    }

    fn is_empty(&self) -> bool {
        self.knots.iter().any(|[lowest, highest]| lowest > highest)
    }

    /// False if no design keeps the row.
    fn tighten_row(&mut self, space: &Space<'_>, row: &SideRow) -> bool {
        let counts = match row.counted {
            Counted::OpenSites => [0, row.most as usize],
            Counted::NegatedOpenSites => [-row.most as usize, usize::MAX],
            Counted::Outlay => return self.tighten_budget(space, row),
        };
        let cells = row.nodes.iter().map(|&node| space.cells(node).start + row.period);
        self.tighten_count(&cells.collect::<Vec<_>>(), counts)
    }

    /// Each site may spend only what the least outlays of the others leave.
    fn tighten_budget(&mut self, space: &Space<'_>, row: &SideRow) -> bool {
        let period = row.period;
        // The least that it takes to go from a knot in the period before to one in this.
        let outlay = |node: usize, before: u8, knot: u8| {
            let site = &space.sites[node];
            let from = match period.checked_sub(1) {
                Some(earlier) => space.levels_of_knot(node, earlier, before.into())[1],
                None => site.initial,
            };
            site.outlay(period, from, space.levels_of_knot(node, period, knot.into())[0])
        };
        let cells = |node: usize| {
            [period.saturating_sub(1), period].map(|own| space.cells(node).start + own)
        };
        let least_of = |&node: &usize| {
            let [before, own] = cells(node);
            outlay(node, self.knots[before][1], self.knots[own][0])
        };
        let least: Vec<_> = row.nodes.iter().map(least_of).collect();
        let total: f64 = least.iter().sum();
        if row.excess(total) > 0.0 {
            return false;
        }
        for (&node, least) in row.nodes.iter().zip(least) {
            let is_too_dear =
                |before, knot| row.excess(total - least + outlay(node, before, knot)) > 0.0;
            let [before, own] = cells(node);
            let [[lowest_before, highest_before], [lowest, highest]] =
                [self.knots[before], self.knots[own]];
            let affordable = (lowest..=highest).rfind(|&knot| !is_too_dear(highest_before, knot));
            self.knots[own][1] = affordable.unwrap_or(lowest);
            if period > 0 {
                let enough =
                    (lowest_before..=highest_before).find(|&knot| !is_too_dear(knot, lowest));
                self.knots[before][0] = enough.unwrap_or(highest_before);
            }
        }
        true
    }

    /// The capacity of a node's lowest knot in a period, or with `end` 1 of its highest.
    fn capacity(&self, space: &Space<'_>, node: usize, period: usize, end: usize) -> f64 {
        let slots = &space.slot_capacities[space.slots(node, period)];
        slots[usize::from(self.knots[space.cells(node).start + period][end]).min(slots.len() - 1)]
    }

    /// The period in which a tier's sites are chosen together: its peak, until that is settled.
    pub fn period_to_cover(&self, space: &Space<'_>, tier: usize) -> usize {
        let lack = |&period: &usize| {
            space.lack(tier, period, |node| self.capacity(space, node, period, 0))
        };
        let peak = space.peaks[tier];
        let is_undecided = |cell: usize| self.knots[cell][0] == 0 && self.knots[cell][1] > 0;
        if lack(&peak) > 0.0 || space.peak_cells(tier).any(is_undecided) {
            return peak;
        }
        (0..space.periods).max_by(|a, b| lack(a).total_cmp(&lack(b))).unwrap_or(peak)
    }

    /// Each site must hold what all the others of its tier cannot.
    fn tighten_load(&mut self, space: &Space<'_>, tier: usize, period: usize) {
        let lack = space.lack(tier, period, |node| self.capacity(space, node, period, 1));
        for &node in &space.tiers[tier] {
            let most = self.capacity(space, node, period, 1);
            let least = lack + most - 1e-9 * (most + lack.abs());
            let capacities = &space.slot_capacities[space.slots(node, period)];
            let lowest = &mut self.knots[space.cells(node).start + period][0];
            *lowest = (*lowest).max(capacities.partition_point(|&own| own < least) as u8);
        }
    }

    /// A site's level falls only if it closes, and rises by at most a period's steps.
    fn tighten_schedule(&mut self, space: &Space<'_>, node: usize) {
        let own = &mut self.knots[space.cells(node)];
        for period in 1..own.len() {
            if period < space.sites[node].first_closing || own[period][0] > 0 {
                own[period][0] = own[period][0].max(own[period - 1][0]);
                own[period - 1][1] = own[period - 1][1].min(own[period][1]);
            }
            if !space.is_fine(node) {
                let site = &space.sites[node];
                let highest = site.highest_after(period, own[period - 1][1].into());
                own[period][1] = highest.min(own[period][1].into()) as u8;
                let lowest = site.lowest_before(period, own[period][0].into());
                own[period - 1][0] = own[period - 1][0].max(lowest as u8);
            }
        }
    }

    /// False if the number of open cells cannot lie in the range.
    fn tighten_count(&mut self, cells: &[usize], [fewest, most]: [usize; 2]) -> bool {
        let [certain, possible] =
            [0, 1].map(|end| cells.iter().filter(|&&cell| self.knots[cell][end] > 0).count());
        if fewest.max(certain) > most.min(possible) {
            return false;
        }
        for &cell in cells {
            match &mut self.knots[cell] {
                [0, highest] if certain == most => *highest = 0,
                [lowest @ 0, 1..=u8::MAX] if possible == fewest => *lowest = 1,
                _ => {}
            }
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formulation::Model;
    use crate::testing::from_csv;

    #[test]
    fn what_one_site_spends_of_a_budget_is_not_left_for_another() {
        let sites = "site,role,capacity,open_cost,expansion_size,expansion_cost,max_expansions\n\
                     A,plant,5,60,5,15,3\nB,plant,5,50,,,\nC,customer,,,,,";
        let instance = from_csv(&[
            ("sites", sites),
            ("periods", "period,budget\n1,100"),
            ("demand", "customer,quantity\nC,4"),
            ("lanes", "from,to,unit_cost\nA,C,1\nB,C,1"),
        ]);
        let network = instance.unwrap().network;
        let model = Model::new(&network, Default::default());
        let parameters = Default::default();
        let space = Space::new(&model, &parameters);
        let mut region = Region::whole(&space);
        region.knots[0][0] = 1;
        let mut both = region.clone();
        both.knots[1][0] = 1;
        assert!(region.tighten(&space));
        assert_eq!(region.knots[1], [0, 0]);
        assert!(!both.tighten(&space));
    }
}
