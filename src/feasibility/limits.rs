//! What the counts, the budgets and the tiers' least loads rule out, by arithmetic alone.

use super::domain::Domain;
use crate::formulation::{Counted, Model, SideRow};
use crate::lp::least_loads::least_loads;

pub struct Limits<'a> {
    model: &'a Model<'a>,
    /// By tier and period.
    needs: Vec<Vec<f64>>,
    tier_of: Vec<usize>,
    /// The period that needs most comes first.
    pub periods_by_need: Vec<usize>,
}

/// Capacity that could still be bought, and its price.
struct Addition {
    capacity: f64,
    price: f64,
}

impl<'a> Limits<'a> {
    pub fn new(model: &'a Model<'a>) -> Self {
        let needs = least_loads(model);
        let mut tier_of = vec![0; model.sites.len()];
        for (tier, nodes) in model.tiers.iter().enumerate() {
            nodes.iter().for_each(|&node| tier_of[node] = tier);
        }
        let need = |period: usize| needs.iter().map(|own| own[period]).sum::<f64>();
        let mut periods_by_need: Vec<_> = (0..model.periods).collect();
        periods_by_need.sort_by(|&a, &b| need(b).total_cmp(&need(a)));
        Self { model, needs, tier_of, periods_by_need }
    }

    /// A node's load against its tier's need, which makes the tiers comparable.
    pub fn share(&self, node: usize, period: usize, load: f64) -> f64 {
        load / self.needs[self.tier_of[node]][period].max(load).max(1e-9)
    }

    /// False only if no design within the domains is feasible.
    pub fn allow(&self, domains: &[Domain]) -> bool {
        let rows = &self.model.side_rows;
        domains.iter().all(|domain| !domain.spans.is_empty())
            && rows.iter().all(|row| row.excess(self.least_usage(row, domains)) == 0.0)
            && rows.iter().all(|row| match row.counted {
                Counted::OpenSites => self.has_room_within_count(row, domains),
                Counted::NegatedOpenSites => true,
                Counted::Outlay => self.can_afford_needs(row.period, domains),
            })
    }

    fn least_usage(&self, row: &SideRow, domains: &[Domain]) -> f64 {
        let term = |&node: &usize| match row.counted {
            Counted::OpenSites => f64::from(u8::from(domains[node].must_be_open(row.period))),
            Counted::NegatedOpenSites => {
                -f64::from(u8::from(domains[node].may_be_open(row.period)))
            }
            Counted::Outlay => {
                domains[node].least_outlay(&self.model.sites[node], row.period..row.period + 1)
            }
        };
        row.nodes.iter().map(term).sum()
    }

    /// Whether each tier could hold its load, were the count's last places given to its largest sites.
    fn has_room_within_count(&self, row: &SideRow, domains: &[Domain]) -> bool {
        let places = (row.most - self.least_usage(row, domains)) as usize;
        self.model.tiers.iter().zip(&self.needs).all(|(nodes, needs)| {
            let mut certain = 0.0;
            let mut rivals = Vec::new();
            for &node in nodes.iter().filter(|_| needs[row.period] > 0.0) {
                let site = &self.model.sites[node];
                let capacity = site.capacity(domains[node].highest_in(site, row.period));
                match row.nodes.binary_search(&node).is_ok()
                    && !domains[node].must_be_open(row.period)
                {
                    true => rivals.push(capacity),
                    false => certain += capacity,
                }
            }
            rivals.sort_by(|a, b| b.total_cmp(a));
            certain + rivals.iter().take(places).sum::<f64>() >= needs[row.period]
        })
    }

    /// Whether the budgets up to a period would pay for what the tiers lack in it, could capacity be
    /// bought in part.
    fn can_afford_needs(&self, period: usize, domains: &[Domain]) -> bool {
        let model = self.model;
        let budgets = model
            .side_rows
            .iter()
            .filter(|row| row.counted == Counted::Outlay && row.period <= period);
        let budget: f64 = budgets.clone().map(|row| row.most).sum();
        let mut is_limited = vec![false; period + 1];
        budgets.for_each(|row| is_limited[row.period] = true);
        let mut outlay = 0.0;
        for (nodes, needs) in model.tiers.iter().zip(&self.needs) {
            let mut lack = needs[period];
            let mut additions = Vec::new();
            for &node in nodes {
                let (capacity, spent) =
                    self.list_additions(node, &domains[node], &is_limited, &mut additions);
                lack -= capacity;
                outlay += spent;
            }
            additions.retain(|addition| addition.capacity > 0.0);
            additions.sort_by(|a, b| (a.price / a.capacity).total_cmp(&(b.price / b.capacity)));
            for addition in additions {
                outlay += addition.price * (lack / addition.capacity).clamp(0.0, 1.0);
                lack -= addition.capacity;
            }
        }
        outlay <= budget + 1e-8 * (1.0 + budget) * is_limited.len() as f64
    }

    /// Lists what a node could still add by the last of some periods, at prices that count only where
    /// a budget limits them. Gives the capacity and the outlay that are certain.
    fn list_additions(
        &self,
        node: usize,
        domain: &Domain,
        is_limited: &[bool],
        additions: &mut Vec<Addition>,
    ) -> (f64, f64) {
        let site = &self.model.sites[node];
        let last = is_limited.len() - 1;
        let price = |period: usize, kind: usize| {
            if is_limited[period] { site.outlays[period][kind] } else { 0.0 }
        };
        let openings = domain
            .spans
            .iter()
            .filter(|span| span.contains(&last))
            .map(|span| price(span.start, 0));
        let Some(opening) = openings.reduce(f64::min) else { return (0.0, 0.0) };
        let mut certain = (0.0, 0.0);
        // The steps may fill up what rounding has taken from it.
        let base = site.capacity(1) + site.grain;
        match domain.must_be_open(last) {
            true => certain = (base, opening),
            false => additions.push(Addition { capacity: base, price: opening }),
        }
        for period in (0..=last).filter(|&period| domain.may_be_open(period)) {
            let [fewest, most] = domain.steps[period].map(f64::from);
            let taken = if domain.must_be_open(period) { fewest } else { 0.0 };
            certain.0 += taken * site.step_size;
            certain.1 += taken * price(period, 1);
            additions.push(Addition {
                capacity: (most - taken) * site.step_size,
                price: (most - taken) * price(period, 1),
            });
        }
        certain
    }
}
