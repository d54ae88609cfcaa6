//! A block under construction, and what a rule may add to it. It knows none of the rules.

use std::collections::HashMap;

use super::block::{Activity, Balance, Block, Limit, Lot, Meaning, NOWHERE, Node, Relation};
use super::gates::{Gate, Survey};
use super::rules::weighting;
use super::totals::Totals;
use crate::model::{
    BlockId, IdVec, Measure, Network, PeriodId, Point, ProductId, Role, Site, SiteId, StockId,
    StockStage,
};

pub struct BlockBuilder<'a> {
    pub network: &'a Network,
    pub survey: &'a Survey,
    /// The member in hand, and its place.
    pub(super) id: BlockId,
    pub(super) member: usize,
    pub(super) measure: Measure,
    /// What that member's cost and second objective count for.
    pub(super) weights: Point,
    pub(super) is_elastic: bool,
    pub block: Block,
    /// Where lanes end.
    pub(super) ports: HashMap<(BlockId, SiteId, ProductId, Gate), usize>,
    /// The port by which each stock left the member before.
    pub(super) carried: HashMap<StockId, usize>,
    /// The ports by which the site in hand can feed its processes from stock.
    pub(super) refeeds: HashMap<ProductId, usize>,
    pub(super) lots: IdVec<ProductId, Lot>,
    /// For rows that count volume.
    pub(super) volume_lot: Lot,
    /// By [`Trade::index`](super::gates::Trade::index): the lots that all customers take or give.
    pub totals: Vec<f64>,
    pub(super) of_plants: Totals,
    pub(super) of_recovery: Totals,
    /// The most volume through a port that nothing else limits.
    pub(super) idle_volume: f64,
    /// The most volume that goes round a circle for a credit, or to meet a flow limit.
    pub(super) circling_volume: f64,
    /// Flow that the equations alone do not show, by port.
    pub seeds: Vec<(usize, Seed)>,
}

/// Flow at a port that the equations alone do not show.
#[derive(Clone, Copy)]
pub enum Seed {
    /// So many lots may leave all the sites of this role that change products, or enter them. That
    /// takes the place of what the site's equations would give.
    Changes(Role, f64),
    /// It lies inside such a site, and its flow is limited apart.
    Inside,
    /// So many lots more may pass, on their way round a circle.
    Circles(f64),
    /// So many lots more may pass: all that sites hold of the product at the start and the end.
    Stock(f64),
}

/// What a rule sees of one site in one period, and what it may add.
pub struct SiteBuilder<'a, 'b> {
    pub network: &'a Network,
    pub block: BlockId,
    pub period: PeriodId,
    pub id: SiteId,
    pub site: &'a Site,
    /// Those that any of the site's lanes carries. The others need no rows.
    pub products: Vec<ProductId>,
    /// See [`changes_goods`](super::rules::presets::changes_goods).
    pub changes_goods: bool,
    pub(super) parent: &'b mut BlockBuilder<'a>,
    pub(super) node: Node,
}

impl BlockBuilder<'_> {
    /// Makes the member at this place the one in hand.
    pub(super) fn turn_to(&mut self, member: usize) {
        self.member = member;
        self.id = self.block.members[member];
        self.weights = weighting::of_block(self.network, self.id, self.measure);
    }

    pub(super) fn is_in_first_period(&self) -> bool {
        self.network.block_before(self.id).is_none()
    }

    pub(super) fn is_in_last_period(&self) -> bool {
        self.network.period_of(self.id) == self.network.last_period()
    }

    /// The site, product and gate of a port that lanes may use.
    pub fn gate_of(&self, port: usize) -> Option<(SiteId, ProductId, Gate)> {
        let port = &self.block.ports[port];
        port.gate.map(|(product, gate)| {
            (self.survey.sites[self.block.nodes[port.node].facility], product, gate)
        })
    }
}

/// The power of two that brings a product's volume nearest to 1.
pub fn lot_size(network: &Network, product: ProductId) -> f64 {
    libm::exp2(-libm::log2(network.products[product].volume).round())
}

impl SiteBuilder<'_, '_> {
    pub fn has_lanes(&self, product: ProductId, gate: Gate) -> bool {
        self.parent.survey.with_lanes.contains(self.id, product, gate)
    }

    /// Whether what the site puts out of a product goes to a store first.
    pub fn stores_output(&self, product: ProductId) -> bool {
        let id = StockId { site: self.id, stage: StockStage::After, product };
        self.parent.survey.is_stored(self.network, id)
    }

    pub fn lot(&self, product: ProductId) -> Lot {
        self.parent.lots[product]
    }

    /// The port of a product and gate, which is made when first asked for.
    pub fn port(&mut self, product: ProductId, gate: Gate) -> usize {
        let key = (self.block, self.id, product, gate);
        self.parent.ports.get(&key).copied().unwrap_or_else(|| {
            let port = self.new_port(product, gate);
            self.parent.ports.insert(key, port);
            port
        })
    }

    /// A further port of a product and gate, at which no lane ends.
    pub fn new_port(&mut self, product: ProductId, gate: Gate) -> usize {
        let port = self.parent.block.add_port(self.lot(product));
        self.parent.block.ports[port].gate = Some((product, gate));
        port
    }

    /// A port that no lane uses, as yet with no entries.
    pub fn inner_port(&mut self, lot: Lot) -> usize {
        let port = self.parent.block.add_port(lot);
        if self.changes_goods {
            self.seed(port, Seed::Inside);
        }
        port
    }

    /// Adds an inequality over the lots of one product, or with `None` over volume.
    pub fn add_limit(
        &mut self,
        name: &'static str,
        relation: Relation,
        product: Option<ProductId>,
        limit: Limit,
    ) -> usize {
        let lot = product.map_or(self.parent.volume_lot, |product| self.lot(product));
        let block = &mut self.parent.block;
        let row = block.add_inequality(name, relation, lot);
        if self.parent.is_elastic {
            let port = block.add_port(lot);
            block.add_entry(port, row, -1.0);
            block.activities.push(Activity::plain([port, NOWHERE], 1.0, Meaning::Excess(limit)));
        }
        row
    }

    /// Adds the row that keeps the site's load at or above a volume.
    pub fn add_minimum(&mut self, least: f64) {
        let BlockBuilder { block, volume_lot, .. } = &mut *self.parent;
        let row = block.add_inequality("minimum", Relation::Minimum(least), *volume_lot);
        for (port, _) in block.rows[self.node.rows.start].ports.clone() {
            block.add_entry(port, row, -block.ports[port].volume);
        }
    }

    /// Notes flow at a port that the equations alone do not show.
    pub fn seed(&mut self, port: usize, seed: Seed) {
        self.parent.seeds.push((port, seed));
    }

    pub fn survey(&self) -> &Survey {
        self.parent.survey
    }

    /// For a site that changes products.
    pub fn totals(&self) -> &Totals {
        if self.site.role == Role::Plant {
            &self.parent.of_plants
        } else {
            &self.parent.of_recovery
        }
    }

    /// Adds an equation over the lots of a product, which a port settles: with a sign of 1 by what
    /// enters through it, and with −1 by what leaves.
    pub fn add_balance(
        &mut self,
        name: &'static str,
        product: ProductId,
        port: usize,
        sign: f64,
    ) -> Balance {
        let row = self.parent.block.add_row(name, Relation::Equal(0.0), self.lot(product));
        self.add_entry(port, row, sign);
        Balance { row, port, sign }
    }

    pub fn add_entry(&mut self, port: usize, row: usize, coefficient: f64) {
        self.parent.block.add_entry(port, row, coefficient);
    }

    pub fn volume_of_lot(&self, product: ProductId) -> f64 {
        self.network.products[product].volume * self.lot(product).units
    }

    /// Enters the capacity that one lot through a port takes, in the capacity row.
    pub fn count(&mut self, port: usize, row: usize, volume: f64) {
        self.parent.block.ports[port].volume = volume;
        self.add_entry(port, row, volume);
    }

    /// Notes that the rows let no more than so many lots through a port.
    pub fn cap(&mut self, port: usize, lots: f64) {
        let most = &mut self.parent.block.ports[port].most;
        *most = most.min(lots);
    }

    /// Adds something that the site does by itself, from its cost and CO2 for one lot.
    pub fn add_activity(&mut self, activity: Activity, cost: f64, co2: f64) {
        let BlockBuilder { weights, measure, block, .. } = &mut *self.parent;
        block.activities.push(Activity {
            cost: weights.cost * (cost + self.network.co2_price(self.period) * co2),
            impact: if measure.is_co2() { weights.impact * co2 } else { 0.0 },
            ..activity
        });
    }
}
