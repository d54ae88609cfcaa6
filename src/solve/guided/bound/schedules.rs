//! Each site's best schedule at given gains, such that each tier holds its load in its peak period.
//!
//! Dynamic programming over a site's knots gives the least net cost of a schedule through each knot
//! of the peak period. A multiple-choice knapsack then picks one knot for each site of the tier.

use crate::solve::guided::space::Space;

/// The capacity that a tier lacks is counted in so many parts, each site's rounded up.
const PARTS: usize = 192;

pub struct Schedules<'a> {
    space: &'a Space<'a>,
    /// By slot: the least net cost of getting there, and of going on from there.
    before: Vec<f64>,
    after: Vec<f64>,
    /// By cell of a design: the least net cost of having closed for good by then. Knot 0 of `before`
    /// and `after` stands only for a site that is yet to open.
    closed: Vec<f64>,
    /// By upgradable sites considered and parts added, at least: the least extra cost.
    table: Vec<[f64; PARTS + 1]>,
    pub work: u64,
}

/// What the multipliers add to one site's costs in one period.
#[derive(Clone, Copy, Default)]
pub struct Charges {
    /// If this is its first open period.
    pub opening: f64,
    pub being_open: f64,
    pub step: f64,
}

/// What the multipliers add to the schedules' own costs.
#[derive(Clone, Copy)]
struct Terms<'t> {
    /// By slot.
    gains: &'t [f64],
    /// By cell of a design.
    charges: &'t [Charges],
}

/// A higher knot for a site than the one that is best for it alone.
struct Upgrade {
    extra_cost: f64,
    capacity: f64,
    knot: usize,
}

impl<'a> Schedules<'a> {
    pub fn new(space: &'a Space<'a>) -> Self {
        let zeros = vec![0.0; space.slot_count()];
        Self {
            space,
            before: zeros.clone(),
            after: zeros,
            closed: vec![f64::INFINITY; space.sites.len() * space.periods],
            table: Vec::new(),
            work: 0,
        }
    }

    /// Chooses a knot for each cell, and gives a lower bound on the cost less the gains.
    pub fn choose(&mut self, gains: &[f64], charges: &[Charges], knots: &mut [usize]) -> f64 {
        let space = self.space;
        let terms = Terms { gains, charges };
        let mut total = 0.0;
        for (nodes, needs) in space.tiers.iter().zip(&space.needs) {
            let peak =
                (0..space.periods).max_by(|&a, &b| needs[a].total_cmp(&needs[b])).unwrap_or(0);
            nodes.iter().for_each(|&node| self.tabulate(node, peak, terms));
            total += self.cover(nodes, peak, needs[peak], knots);
            nodes
                .iter()
                .for_each(|&node| self.complete(node, peak, terms, &mut knots[space.cells(node)]));
        }
        total
    }

    /// The least that a period can cost at one knot after another. A knot that stands for several
    /// levels is taken at its lowest, less what the others could save if steps get dearer.
    #[inline]
    fn step_cost(
        &self,
        node: usize,
        period: usize,
        from: usize,
        to: usize,
        terms: Terms<'_>,
    ) -> f64 {
        let space = self.space;
        let site = &space.sites[node];
        let [before, _] = space.levels_of_knot(node, period, from);
        let [lowest, highest] = space.levels_of_knot(node, period, to);
        if lowest < site.lowest {
            return f64::INFINITY;
        }
        if to == 0 {
            return 0.0;
        }
        let charges = &terms.charges[space.cells(node)];
        let own = charges[period];
        let steps = f64::from(lowest.saturating_sub(before.max(1)));
        let mut cost = site.step_cost(period, before, lowest) + own.being_open + steps * own.step;
        if from == 0 {
            cost += own.opening;
        }
        if highest > lowest {
            let price = |period: usize| {
                site.terms
                    .get(period)
                    .map_or(0.0, |terms| terms.expansion_cost + charges[period].step)
            };
            cost += (price(period) - price(period + 1)).min(0.0) * f64::from(highest - lowest);
        }
        cost
    }

    /// The least net cost of a site that closes in this very period, and its knot before.
    fn best_closing(&self, node: usize, period: usize) -> (f64, usize) {
        let site = &self.space.sites[node];
        if period < site.first_closing {
            return (f64::INFINITY, 0);
        }
        let (cost, knot) = match period.checked_sub(1) {
            Some(before) => {
                least(self.before[self.space.slots(node, before)].iter().copied().zip(0..).skip(1))
            }
            None => (0.0, 0),
        };
        (cost + site.closing_costs[period], knot)
    }

    /// The best knot to have had in the period before, and the cost up to here by way of it.
    #[inline]
    fn best_before(
        &self,
        node: usize,
        period: usize,
        knot: usize,
        terms: Terms<'_>,
    ) -> (f64, usize) {
        let space = self.space;
        let earlier = if period > 0 { &self.before[space.slots(node, period - 1)] } else { &[0.0] };
        let [lowest, _] = space.levels_of_knot(node, period, knot);
        let first = space.knot(node, space.sites[node].lowest_before(period, lowest));
        least(
            (first..earlier.len().min(knot + 1)).map(|from| {
                (earlier[from] + self.step_cost(node, period, from, knot, terms), from)
            }),
        )
    }

    /// The best knot to have in the period after, and the cost from there on.
    #[inline]
    fn best_after(
        &self,
        node: usize,
        period: usize,
        knot: usize,
        terms: Terms<'_>,
    ) -> (f64, usize) {
        let space = self.space;
        let site = &space.sites[node];
        let [_, highest] = space.levels_of_knot(node, period, knot);
        let last =
            space.knot(node, site.highest_after(period + 1, highest).min(site.highest[period + 1]));
        let first_slot = space.slots(node, period + 1).start;
        let staying = (knot..=last).map(|to| {
            let onward = self.after[first_slot + to] - terms.gains[first_slot + to];
            (self.step_cost(node, period + 1, knot, to, terms) + onward, to)
        });
        let closing = (knot > 0 && period + 1 >= site.first_closing)
            .then(|| (site.closing_costs[period + 1], 0));
        least(staying.chain(closing))
    }

    /// Fills `before` up to the peak period, and `after` back to it.
    fn tabulate(&mut self, node: usize, peak: usize, terms: Terms<'_>) {
        let space = self.space;
        let mut closed = f64::INFINITY;
        for period in 0..=peak {
            closed = closed.min(self.best_closing(node, period).0);
            self.closed[space.cells(node).start + period] = closed;
            for (knot, slot) in space.slots(node, period).enumerate() {
                self.before[slot] =
                    self.best_before(node, period, knot, terms).0 - terms.gains[slot];
            }
        }
        for period in (peak..space.periods - 1).rev() {
            for (knot, slot) in space.slots(node, period).enumerate() {
                self.after[slot] = self.best_after(node, period, knot, terms).0;
            }
        }
        for (period, own) in space.sites[node].terms.iter().enumerate() {
            let knots = space.slots(node, period).len();
            self.work +=
                (20 + 6 * knots * knots.min(space.knot(node, own.max_expansions + 2))) as u64;
        }
    }

    /// Follows the best way from the peak period's knot to both ends.
    fn complete(&self, node: usize, peak: usize, terms: Terms<'_>, knots: &mut [usize]) {
        let closed = &self.closed[self.space.cells(node)];
        let waiting = self.space.slots(node, peak).start;
        let mut known = peak;
        if knots[peak] == 0 && closed[peak] < self.before[waiting] + self.after[waiting] {
            let closing = closed.iter().position(|&cost| cost == closed[peak]).unwrap_or(0);
            knots[closing..].fill(0);
            known = closing.saturating_sub(1);
            knots[known] = self.best_closing(node, closing).1;
        } else {
            let mut has_closed = false;
            for period in peak..knots.len() - 1 {
                knots[period + 1] = if has_closed {
                    0
                } else {
                    self.best_after(node, period, knots[period], terms).1
                };
                has_closed |= knots[period] > 0 && knots[period + 1] == 0;
            }
        }
        for period in (1..=known).rev() {
            knots[period - 1] = self.best_before(node, period, knots[period], terms).1;
        }
    }

    /// Sets the tier's knots in its peak period. Each site starts from its own best, and the
    /// knapsack finds the cheapest way to add what is then lacking.
    fn cover(&mut self, nodes: &[usize], peak: usize, need: f64, knots: &mut [usize]) -> f64 {
        let space = self.space;
        let mut total = 0.0;
        let mut lack = need;
        let mut upgrades = Vec::new();
        for &node in nodes {
            let slots = space.slots(node, peak);
            let capacities = &space.slot_capacities[slots.clone()];
            let closed = self.closed[space.cells(node).start + peak];
            let values = slots.map(|slot| self.before[slot] + self.after[slot]).zip(0..);
            let values = values
                .map(|(value, knot)| (if knot == 0 { value.min(closed) } else { value }, knot));
            let (best_value, best) = least(values.clone());
            total += best_value;
            lack -= capacities[best];
            knots[space.cells(node).start + peak] = best;
            let higher = values.skip(best + 1).filter(|(value, _)| value.is_finite());
            let upgrade = |(value, knot): (f64, usize)| Upgrade {
                extra_cost: value - best_value,
                capacity: capacities[knot] - capacities[best],
                knot,
            };
            upgrades.push(higher.map(upgrade).collect::<Vec<_>>());
        }
        if lack <= 0.0 {
            return total;
        }
        let parts = |upgrade: &Upgrade| {
            ((upgrade.capacity / lack * PARTS as f64).ceil() as usize).min(PARTS)
        };
        self.fill_table(&upgrades, parts);
        let mut wanted = PARTS;
        for (index, options) in upgrades.iter().enumerate().rev() {
            let [without, with] = [&self.table[index], &self.table[index + 1]];
            let explains = |option: &&Upgrade| {
                without[wanted.saturating_sub(parts(option))] + option.extra_cost <= with[wanted]
            };
            if let Some(taken) =
                options.iter().find(explains).filter(|_| with[wanted] < without[wanted])
            {
                knots[space.cells(nodes[index]).start + peak] = taken.knot;
                wanted = wanted.saturating_sub(parts(taken));
            }
        }
        let extra = self.table[upgrades.len()][PARTS];
        if extra.is_finite() { total + extra } else { total }
    }

    fn fill_table(&mut self, upgrades: &[Vec<Upgrade>], parts: impl Fn(&Upgrade) -> usize) {
        let lesser = |a: f64, b: f64| if b < a { b } else { a };
        self.table.clear();
        self.table.push([f64::INFINITY; PARTS + 1]);
        self.table[0][0] = 0.0;
        for (index, options) in upgrades.iter().enumerate() {
            let old = &self.table[index];
            let mut new = *old;
            for option in options.iter().filter(|option| option.extra_cost < old[PARTS]) {
                let (within, beyond) = new.split_at_mut(parts(option));
                within.iter_mut().for_each(|cost| *cost = lesser(*cost, option.extra_cost));
                beyond
                    .iter_mut()
                    .zip(old)
                    .for_each(|(cost, old)| *cost = lesser(*cost, old + option.extra_cost));
                self.work += PARTS as u64 / 2;
            }
            self.table.push(new);
        }
    }
}

#[inline]
fn least(options: impl Iterator<Item = (f64, usize)>) -> (f64, usize) {
    options.fold((f64::INFINITY, 0), |best, option| if option.0 < best.0 { option } else { best })
}
