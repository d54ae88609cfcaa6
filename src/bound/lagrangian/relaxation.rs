//! The Lagrangian function: multipliers give a bound, a subgradient and a design.
//!
//! The vector of multipliers has each block's [`Parts`], and then the *payments*: for each pair that
//! saves, each of its two sites and each period, what the pair pays the site for opening then. Last
//! comes a price for each side row.

use std::ops::Range;

use super::block::{Parts, RelaxedBlock};
use super::schedules::{Charges, Schedules};
use crate::bound::cut::{Cut, Cutter, GroupPrice};
use crate::bound::knapsack::most_price;
use crate::designs::{Region, Space};
use crate::formulation::{Block, Counted, Levels, Node, Port, SideRow, SiteOptions};
use crate::lp::routing::{Pricing, Router};
use crate::meter::{Meter, Work};

/// Covers the rounding error of the sums many times over, as a share of their sizes.
const SAFETY: f64 = 1e-11;

/// How one multiplier may move.
#[derive(Clone, Copy)]
pub struct Freedom {
    /// How far for a unit of subgradient: the inverse of the size of its row.
    pub scale: f64,
    pub range: [f64; 2],
}

const FREE: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];

pub struct Relaxation<'a> {
    pub(super) space: &'a Space<'a>,
    /// Each with the place of its multipliers.
    blocks: Vec<(RelaxedBlock<'a>, Range<usize>)>,
    first_payment: usize,
    first_side_row: usize,
    schedules: Schedules<'a>,
    /// The designs that it may choose among, and the slots that they do not take.
    region: Region,
    forbidden_slots: Vec<usize>,
    pub freedoms: Vec<Freedom>,
    /// By node: a bonus for opening, which a dive uses to force that. It spoils the bound.
    pub bonuses: Vec<f64>,
    /// Of the last evaluation. The knots are by cell of a design.
    pub cut: Cut,
    pub knots: Vec<usize>,
    pub gradient: Vec<f64>,
    /// An estimate of the second objective of its choice.
    pub impact: f64,
    pub meter: Meter,
}

impl<'a> Relaxation<'a> {
    pub fn new(space: &'a Space<'a>, pricing: Pricing) -> Self {
        let mut blocks = Vec::new();
        let mut freedoms = Vec::new();
        for index in 0..space.blocks.len() {
            let relaxed = RelaxedBlock::new(space, index);
            let first = freedoms.len();
            add_freedoms(space, &relaxed, pricing, &mut freedoms);
            blocks.push((relaxed, first..freedoms.len()));
        }
        let first_payment = freedoms.len();
        let lots = space.blocks.iter().map(|block| block.total_quantity()).fold(1e-9, f64::max);
        let payment = Freedom {
            scale: space.parameters.duals.payment_scale * lots / space.sites.len().max(1) as f64,
            range: FREE,
        };
        freedoms.resize(first_payment + 2 * space.savings.len() * space.periods, payment);
        let first_side_row = freedoms.len();
        freedoms.extend(space.rows_for_bounds.iter().map(|row| {
            let term = typical_term(space, row);
            Freedom { scale: payment.scale / (term * term), range: [0.0, f64::INFINITY] }
        }));
        Self {
            space,
            blocks,
            first_payment,
            first_side_row,
            schedules: Schedules::new(space),
            region: Region::whole(space),
            forbidden_slots: Vec::new(),
            bonuses: vec![0.0; space.sites.len()],
            cut: Cut::empty(space, pricing),
            knots: vec![0; space.sites.len() * space.periods],
            gradient: vec![0.0; freedoms.len()],
            impact: 0.0,
            meter: Meter::charged(Work::RelaxationSetUp, freedoms.len()),
            freedoms,
        }
    }

    /// From here on the bound holds only for the designs of a region.
    pub fn restrict(&mut self, region: &Region) {
        let space = self.space;
        self.region.clone_from(region);
        self.schedules.restrict(region);
        self.forbidden_slots.clear();
        for (cell, &[lowest, highest]) in region.knots.iter().enumerate() {
            let slots = space.slots(cell / space.periods, cell % space.periods);
            self.forbidden_slots.extend(slots.start..slots.start + usize::from(lowest));
            self.forbidden_slots.extend(slots.start + usize::from(highest) + 1..slots.end);
        }
        for (relaxed, _) in &mut self.blocks {
            for (node, is_closed) in relaxed.block.nodes.iter().zip(&mut relaxed.is_closed) {
                *is_closed = region.knots[space.cell_of(node)][1] == 0;
            }
        }
    }

    pub fn reprice(&mut self, pricing: Pricing) {
        self.cut.pricing = pricing;
        for (relaxed, place) in &self.blocks {
            let groups = self.freedoms[place.clone()].iter_mut().take(relaxed.block.groups.len());
            for (group, freedom) in groups.enumerate() {
                freedom.range[1] = most_price(relaxed.block, pricing, group);
            }
        }
        self.meter.charge(Work::Scan, self.freedoms.len());
    }

    /// By slot: how far above the last evaluation the bound is for the designs that take it.
    pub fn penalties(&mut self, multipliers: &[f64]) -> Vec<f64> {
        let payments = &multipliers[self.first_payment..self.first_side_row];
        let charges = self.charges(payments, &multipliers[self.first_side_row..]);
        self.schedules.penalties(&self.cut.gains, &charges)
    }

    pub fn opens(&self, node: usize) -> bool {
        self.knots[self.space.cells(node)].iter().any(|&knot| knot > 0)
    }

    /// A block's multipliers, and by port its price beside capacity at the last evaluation.
    pub fn block_at<'m>(&self, index: usize, multipliers: &'m mut [f64]) -> (Parts<'m>, Vec<f64>) {
        let (relaxed, place) = &self.blocks[index];
        let ports = 0..relaxed.block.ports.len();
        let prices =
            ports.map(|port| relaxed.prices.beside_capacity(relaxed.block, port)).collect();
        (Parts::of(relaxed.block, &mut multipliers[place.clone()]), prices)
    }

    /// The payments and the side rows' prices.
    pub fn design_multipliers<'m>(&self, multipliers: &'m [f64]) -> &'m [f64] {
        &multipliers[self.first_payment..]
    }

    /// The design that the last evaluation chose.
    pub fn levels(&self) -> Levels {
        let space = self.space;
        let mut levels = Vec::new();
        for (node, site) in space.sites.iter().enumerate() {
            let knots = self.knots[space.cells(node)].iter().enumerate();
            levels.extend(knots.map(|(period, &knot)| space.levels_of_knot(node, period, knot)[1]));
            site.repair(&mut levels[space.cells(node)]);
        }
        levels
    }

    /// Multipliers from the prices of a routed design.
    pub fn multipliers_from(&mut self, router: &Router<'_>) -> Vec<f64> {
        let mut cutter = Cutter::default();
        let mut multipliers: Vec<f64> = Vec::with_capacity(self.freedoms.len());
        for index in 0..self.blocks.len() {
            cutter.read(router.block(index), GroupPrice::SecondBest, 0.0);
            self.add_block_multipliers(index, &cutter, &mut multipliers);
        }
        self.meter.absorb(&mut cutter.meter);
        self.with_design_multipliers(multipliers)
    }

    /// Adds the next block's multipliers, from the prices that a cutter has read.
    pub(super) fn add_block_multipliers(
        &mut self,
        index: usize,
        cutter: &Cutter,
        multipliers: &mut Vec<f64>,
    ) {
        multipliers.extend(
            cutter.group_prices.iter().chain(&cutter.prices.row).chain(&cutter.transfer_prices),
        );
        let (relaxed, place) = &mut self.blocks[index];
        let own = multipliers[place.clone()].iter_mut().zip(&self.freedoms[place.clone()]);
        own.for_each(|(value, freedom)| *value = value.clamp(freedom.range[0], freedom.range[1]));
        relaxed.find_rebates(self.cut.pricing, &mut multipliers[place.clone()]);
    }

    /// Completes the blocks' multipliers. Each site of a pair is paid half its saving.
    pub(super) fn with_design_multipliers(&self, mut multipliers: Vec<f64>) -> Vec<f64> {
        for pair in &self.space.savings {
            let halves = (0..self.space.periods).map(|period| pair.amount([period; 2]) / 2.0);
            multipliers.extend(halves.clone().chain(halves));
        }
        multipliers.resize(self.freedoms.len(), 0.0);
        multipliers
    }

    /// Multipliers for another pricing, with each group's moved by the impact of its routed lane.
    pub fn reweighted(&self, multipliers: &[f64], from: Pricing, router: &Router<'_>) -> Vec<f64> {
        let mut multipliers = multipliers.to_vec();
        let change = self.cut.pricing.weight - from.weight;
        for (index, (relaxed, place)) in self.blocks.iter().enumerate() {
            let keys = &router.block(index).keys;
            let parts = Parts::of(relaxed.block, &mut multipliers[place.clone()]);
            for (group, price) in parts.groups.iter_mut().enumerate() {
                *price += change * relaxed.block.terms_of(group)[keys.server(group)].impact;
            }
        }
        multipliers
    }

    /// Brings each multiplier into the range in which the bound is valid.
    pub fn clamp(&self, multipliers: &mut [f64]) {
        for (value, freedom) in multipliers.iter_mut().zip(&self.freedoms) {
            *value = value.clamp(freedom.range[0], freedom.range[1]);
        }
    }

    /// No plan's cost plus weighted impact is below this.
    pub fn evaluate(&mut self, multipliers: &mut [f64]) -> f64 {
        self.cut.base = self.cut.pricing.weight * self.space.impact_offset;
        self.cut.gains.fill(0.0);
        for (relaxed, place) in &mut self.blocks {
            let earned = relaxed.price(
                self.cut.pricing,
                &mut multipliers[place.clone()],
                &mut self.cut.gains,
                &mut self.meter,
            );
            self.cut.base += earned;
        }
        let payments = &multipliers[self.first_payment..self.first_side_row];
        let side_prices = &multipliers[self.first_side_row..];
        let charges = self.charges(payments, side_prices);
        self.forbidden_slots.iter().for_each(|&slot| self.cut.gains[slot] = f64::NEG_INFINITY);
        let sites = self.schedules.choose(&self.cut.gains, &charges, &mut self.knots);
        if sites == f64::INFINITY {
            return sites;
        }
        let standing = |(site, own): (&SiteOptions, &[usize])| {
            let first = own.iter().take_while(|&&knot| knot == 0).count();
            site.emissions_in(first..first + own.iter().filter(|&&knot| knot > 0).count())
        };
        self.impact =
            self.space.sites.iter().zip(self.knots.chunks(self.space.periods)).map(standing).sum();
        self.impact += self.space.impact_offset;
        for (relaxed, place) in &self.blocks {
            self.impact += relaxed.subgradient(&self.knots, &mut self.gradient[place.clone()]);
        }
        let pairs = self.choose_pairs(payments);
        let side_rows = self.weigh_side_rows(side_prices);
        self.meter.absorb(&mut self.schedules.meter);
        self.meter.charge(Work::MultiplierStep, multipliers.len());

        let terms = [self.cut.base, self.bonuses.iter().sum(), sites, pairs, side_rows];
        terms.iter().sum::<f64>() - SAFETY * terms.iter().map(|term| term.abs()).sum::<f64>()
    }

    /// By cell of a design.
    fn charges(&self, payments: &[f64], side_prices: &[f64]) -> Vec<Charges> {
        let space = self.space;
        let of_node = |bonus: &f64| {
            std::iter::repeat_n(Charges { opening: -bonus, ..Charges::default() }, space.periods)
        };
        let mut charges: Vec<_> = self.bonuses.iter().flat_map(of_node).collect();
        let payees = space.savings.iter().flat_map(|pair| pair.nodes);
        for (paid, node) in payments.chunks(space.periods).zip(payees) {
            charges[space.cells(node)]
                .iter_mut()
                .zip(paid)
                .for_each(|(own, paid)| own.opening -= paid);
        }
        for (row, &price) in space.rows_for_bounds.iter().zip(side_prices) {
            for &node in &row.nodes {
                let own = &mut charges[space.cells(node).start + row.period];
                let [opening, step] = space.sites[node].outlays[row.period];
                match row.counted_at(&space.sites[node]) {
                    Counted::OpenSites => own.being_open += price,
                    Counted::NegatedOpenSites => own.being_open -= price,
                    Counted::Outlay => {
                        own.opening += price * opening;
                        own.step += price * step;
                    }
                }
            }
        }
        charges
    }

    /// Writes by how much the chosen design passes each side row, and gives what the rows allow.
    fn weigh_side_rows(&mut self, prices: &[f64]) -> f64 {
        let space = self.space;
        if prices.is_empty() {
            return 0.0;
        }
        let levels = self.levels();
        for (entry, row) in
            self.gradient[self.first_side_row..].iter_mut().zip(&space.rows_for_bounds)
        {
            *entry = space.usage(row, &levels) - row.most;
        }
        self.meter.charge(Work::SideRowUsage, levels.len());

        -space.rows_for_bounds.iter().zip(prices).map(|(row, price)| price * row.most).sum::<f64>()
    }

    /// Each pair picks the two openings that save most beyond what it pays for them. Gives the sum
    /// of the net costs, and writes where the sites chose otherwise.
    fn choose_pairs(&mut self, payments: &[f64]) -> f64 {
        let space = self.space;
        let never = space.periods;
        let gradient = &mut self.gradient[self.first_payment..self.first_side_row];
        gradient.fill(0.0);
        let mut total = 0.0;
        for ((pair, paid), gradient) in
            space.savings.iter().zip(payments.chunks(2 * never)).zip(gradient.chunks_mut(2 * never))
        {
            let pay = |side: usize, period: usize| {
                if period < never { paid[side * never + period] } else { 0.0 }
            };
            let region = &self.region;
            let [firsts, seconds] = pair.nodes.map(|node| {
                (0..=never).filter(move |&period| region.allows_opening(space, node, period))
            });
            let choices =
                firsts.flat_map(|first| seconds.clone().map(move |second| [first, second]));
            let valued = choices.map(|openings| {
                (pay(0, openings[0]) + pay(1, openings[1]) - pair.amount(openings), openings)
            });
            let (least, wished) = valued.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
            total += least;
            for (side, gradient) in gradient.chunks_mut(never).enumerate() {
                let chosen = self.knots[space.cells(pair.nodes[side])]
                    .iter()
                    .take_while(|&&knot| knot == 0)
                    .count();
                gradient.get_mut(wished[side]).into_iter().for_each(|entry| *entry += 1.0);
                gradient.get_mut(chosen).into_iter().for_each(|entry| *entry -= 1.0);
            }
        }
        self.meter.charge(Work::PairOpenings, space.savings.len() * (never + 1) * (never + 1));

        total
    }
}

/// In the order of [`Parts`].
fn add_freedoms(
    space: &Space<'_>,
    relaxed: &RelaxedBlock<'_>,
    pricing: Pricing,
    freedoms: &mut Vec<Freedom>,
) {
    let block = relaxed.block;
    // What could pass a port is counted over all members, of which a row has one.
    let members = block.members.len() as f64;
    // An unlikely scenario's prices are small, and so must its steps be.
    let inverse = |size: f64| if size > 0.0 { block.probability / size } else { 0.0 };
    freedoms.extend(block.groups.iter().enumerate().map(|(index, group)| Freedom {
        scale: inverse(group.quantity),
        range: [f64::NEG_INFINITY, most_price(block, pricing, index)],
    }));
    let size = |row: usize| -> f64 {
        let ports = block.rows[row].ports.iter().map(|entry| &block.ports[entry.0]);
        // A twin's flow is its original's too, and only the original has the site's lanes.
        let is_twin = |port: &Port| {
            port.entries.last().is_some_and(|entry| block.span.rows.contains(&entry.0))
        };
        let counted: f64 = ports
            .clone()
            .filter(|port| port.volume > 0.0 && !is_twin(port))
            .map(|port| port.most)
            .sum();
        let of_runs = || {
            let lots =
                block.rows[row].ports.iter().map(|&(port, own)| own.abs() * block.ports[port].most);
            lots.filter(|lots| lots.is_finite()).fold(0.0, f64::max)
        };
        (if counted > 0.0 { counted } else { of_runs() }) / members
    };
    freedoms.extend(block.rows.iter().enumerate().map(|(index, row)| match row.fixed_limit() {
        Some(_) if block.span.rows.contains(&index) => Freedom {
            scale: space.parameters.duals.span_scale * inverse(block.total_quantity() / members),
            range: [f64::NEG_INFINITY, 0.0],
        },
        Some(most) => Freedom {
            scale: inverse(most.abs().max(space.parameters.duals.least_limit_share * size(index))),
            range: [f64::NEG_INFINITY, 0.0],
        },
        None if row.is_equation() => Freedom { scale: inverse(size(index)), range: FREE },
        None => Freedom { scale: 0.0, range: FREE },
    }));
    freedoms.extend(block.ports.iter().zip(&relaxed.has_rebate).map(|(port, &has_rebate)| {
        if has_rebate {
            return Freedom {
                scale: inverse(size(port.entries[0].0)),
                range: [0.0, f64::INFINITY],
            };
        }
        // A site that is always open and never full earns nothing by passing goods on.
        let is_scarce = |node: &Node| {
            let site = &space.sites[node.facility];
            match node.is_store {
                true => site.floor(node.period) == 0,
                false => {
                    site.has_choice() || site.min_load > 0.0 || site.capacity(1) < node.most_load
                }
            }
        };
        match port.volume > 0.0 && !port.links.is_empty() && is_scarce(&block.nodes[port.node]) {
            true => Freedom {
                scale: space.parameters.duals.transfer_scale
                    * inverse(usual_lots(space, block, port)),
                range: [0.0, f64::INFINITY],
            },
            false => Freedom { scale: 0.0, range: [0.0; 2] },
        }
    }));
}

/// What passes a counted port of a site that is half built, and full.
fn usual_lots(space: &Space<'_>, block: &Block, port: &Port) -> f64 {
    let node = &block.nodes[port.node];
    if node.is_store {
        return port.most;
    }
    let site = &space.sites[node.facility];
    let capacity = site.capacity(site.highest[node.period].div_ceil(2));
    let least = space.parameters.duals.least_limit_share * port.most / block.members.len() as f64;
    (capacity / port.volume).max(least).min(port.most)
}

/// What one site usually adds to a side row.
fn typical_term(space: &Space<'_>, row: &SideRow) -> f64 {
    if row.counted != Counted::Outlay {
        return 1.0;
    }
    let outlays = row.nodes.iter().flat_map(|&node| space.sites[node].outlays[row.period]);
    let mut outlays: Vec<_> = outlays.filter(|&outlay| outlay > 0.0).collect();
    outlays.sort_by(f64::total_cmp);
    outlays.get(outlays.len() / 2).copied().unwrap_or(1.0)
}
