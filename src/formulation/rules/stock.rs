//! Stock: a *store* stands between a site and its lanes, and passes goods on to the next period's.
//!
//! A store is a node of its own, so the site's rows are the same as with no stock, and count just
//! what it handles. It has an equation for each product, between a balance port and a counted one.
//! Its outer port takes over the lanes, and is of the same kind as the site's was. So goods are still
//! *pulled* through it towards the customers, or *pushed* on from them. All products at that gate
//! pass the store, so a customer deals with one node of a site.
//!
//! Stock that is limited goes to the next period by way of one more such node, the site's *shelves*.
//!
//! ```text
//! lanes → store before → site → store after → lanes
//!              ↓                     ↓
//!              └────── shelves ──────┴→ the next period's stores
//! ```

use super::handling::{counted_gates, through_store};
use super::max_units::countable;
use crate::formulation::builder::{BlockBuilder, Seed, SiteBuilder};
use crate::formulation::gates::Gate;
use crate::formulation::{Activity, Limit, Meaning, NOWHERE, Operation, Relation};
use crate::model::{Network, ProductId, SiteId, Stock, StockId, StockStage, Stream};

/// An elastic model would rather lower a first or a last stock than pass a limit, which costs 1.
const ELASTIC_STOCK_COST: f64 = 0.5;

/// One product's way through a store or the shelves.
#[derive(Clone, Copy)]
struct Passage {
    inlet: usize,
    outlet: usize,
    /// One of those two.
    counted: usize,
    row: usize,
}

/// What it costs to hold a site's final stocks, which is no choice.
pub(super) fn final_holding_cost(network: &Network, site: SiteId) -> f64 {
    network.stocks_at(site).map(|(_, stock)| stock.holding_cost * stock.closing).sum()
}

pub fn final_stock_fits(network: &Network, site: SiteId) -> bool {
    network.stock_volume(site, |stock| stock.closing) <= network.sites[site].storage * (1.0 + 1e-9)
}

/// The units of a product that all sites hold at the start and at the end.
pub(in crate::formulation) fn units_at_both_ends(network: &Network, product: ProductId) -> f64 {
    let own = network.stocks().filter(|(id, _)| id.product == product);
    own.fold(0.0, |units, (_, stock)| units + stock.initial + stock.closing)
}

/// Adds a site's stores and shelves to the member in hand, after its own node.
pub(in crate::formulation) fn add(builder: &mut BlockBuilder<'_>, facility: usize) {
    let BlockBuilder { network, survey, .. } = *builder;
    let site = survey.sites[facility];
    for stage in StockStage::ALL.into_iter().filter(|&own| network.sites[site].has_store(own)) {
        let ids = network.products.ids().map(|product| StockId { site, stage, product });
        let ids: Vec<_> = ids.filter(|&id| survey.is_stored(network, id)).collect();
        if !ids.is_empty() {
            builder.add_node(facility, true, |store| add_store(store, &ids));
        }
    }
    let is_limited = |(id, stock): &(StockId, &Stock)| {
        survey.is_stored(network, *id)
            && stock.max_units.min(network.sites[site].storage).is_finite()
    };
    let limited: Vec<_> = network.stocks_at(site).filter(is_limited).collect();
    if !limited.is_empty() && !builder.is_in_last_period() {
        builder.add_node(facility, true, |shelves| add_shelves(shelves, &limited));
    }
}

fn add_store(store: &mut SiteBuilder<'_, '_>, ids: &[StockId]) {
    add_capacity_row(store);
    for &id in ids {
        let stream = match Gate::of_stock(store.site.role, id.stage) {
            Gate::In(stream) | Gate::Out(stream) => stream,
        };
        let passage = add_passage(store, id, stream);
        take_over_lanes(store, id, passage);
        if id.stage == StockStage::After {
            add_uses_at_site(store, id.product, passage.outlet);
        }
        if let Some(stock) = store.network.stock(id) {
            add_ends(store, id, stock, passage);
            carry_in(store, id, stock, passage.inlet);
            store.parent.carried.insert(id, passage.outlet);
        }
    }
}

fn add_shelves(shelves: &mut SiteBuilder<'_, '_>, stocks: &[(StockId, &Stock)]) {
    add_capacity_row(shelves);
    let room = shelves.site.storage;
    let storage = room
        .is_finite()
        .then(|| shelves.add_limit("storage", Relation::AtMost(room), None, Limit::Storage));
    for &(id @ StockId { stage, product, .. }, stock) in stocks {
        let passage = add_passage(shelves, id, Stream::Goods);
        if let Some(row) = storage {
            shelves.add_entry(passage.counted, row, shelves.volume_of_lot(product));
        }
        if stock.max_units.is_finite() {
            let lots = countable(shelves.network, stock.max_units) / shelves.lot(product).units;
            let limit = Limit::MaxStock(stage, product);
            let row = shelves.add_limit("held", Relation::AtMost(lots), Some(product), limit);
            shelves.add_entry(passage.counted, row, 1.0);
        }
        if let Some(store) = shelves.parent.carried.insert(id, passage.outlet) {
            let meaning = Meaning::Local(Operation::Shelve(stage), product);
            shelves.add_activity(Activity::plain([store, passage.inlet], 0.0, meaning), 0.0, 0.0);
        }
    }
}

/// It only ties the flows to the site's being open.
fn add_capacity_row(store: &mut SiteBuilder<'_, '_>) {
    let BlockBuilder { block, volume_lot, .. } = &mut *store.parent;
    block.add_inequality("store", Relation::WithinCapacity, *volume_lot);
}

fn add_passage(store: &mut SiteBuilder<'_, '_>, id: StockId, stream: Stream) -> Passage {
    let product = id.product;
    let is_counted_at_site =
        counted_gates(store, product).contains(&Gate::of_stock(store.site.role, id.stage));
    let is_pulled = is_counted_at_site == (id.stage == StockStage::After);
    let [inlet, outlet] =
        [Gate::In(stream), Gate::Out(stream)].map(|own| store.new_port(product, own));
    let (settling, counted, sign) =
        if is_pulled { (inlet, outlet, 1.0) } else { (outlet, inlet, -1.0) };
    store.count(counted, store.node.rows.start, store.volume_of_lot(product));
    let balance = store.add_balance("stock", product, settling, sign);
    store.add_entry(counted, balance.row, -sign);
    store.node.balances.push(balance);
    Passage { inlet, outlet, counted, row: balance.row }
}

/// Joins the store to its site, and makes the lanes end at the store.
fn take_over_lanes(store: &mut SiteBuilder<'_, '_>, id: StockId, passage: Passage) {
    let StockId { site, stage, product } = id;
    let key = (store.block, site, product, Gate::of_stock(store.site.role, stage));
    let outer = if stage == StockStage::After { passage.outlet } else { passage.inlet };
    // A site has no port for a product that it can neither make nor use.
    let Some(of_site) = store.parent.ports.insert(key, outer) else { return };
    let (ends, operation) = match stage {
        StockStage::Before => ([passage.outlet, of_site], Operation::Draw),
        StockStage::After => ([of_site, passage.inlet], Operation::Store),
    };
    let units = store.lot(product).units;
    let [cost, co2] = through_store(store.network, store.period, id).map(|figure| figure * units);
    store.add_activity(Activity::plain(ends, 0.0, Meaning::Local(operation, product)), cost, co2);
}

/// What a recovery or collection site has put in stock, it may still sell or feed to a process.
fn add_uses_at_site(store: &mut SiteBuilder<'_, '_>, product: ProductId, outlet: usize) {
    if let Some(price) = store.site.terms(store.period, product).resale_price {
        let sale =
            Activity::plain([outlet, NOWHERE], 0.0, Meaning::Local(Operation::Sell, product));
        store.add_activity(sale, -price * store.lot(product).units, 0.0);
    }
    if let Some(port) = store.parent.refeeds.remove(&product) {
        let meaning = Meaning::Local(Operation::Refeed, product);
        store.add_activity(Activity::plain([outlet, port], 0.0, meaning), 0.0, 0.0);
    }
}

/// The first and the last stock are the right-hand side of the equation.
fn add_ends(store: &mut SiteBuilder<'_, '_>, id: StockId, stock: &Stock, passage: Passage) {
    let StockId { stage, product, .. } = id;
    let lot = store.lot(product);
    let ends = [
        (store.parent.is_in_first_period(), -stock.initial, Limit::InitialStock(stage, product)),
        (store.parent.is_in_last_period(), stock.closing, Limit::FinalStock(stage, product)),
    ];
    let mut side = 0.0;
    for (_, units, limit) in ends.into_iter().filter(|end| end.0 && end.1 != 0.0) {
        side += units / lot.units;
        let lots = units_at_both_ends(store.network, product) / lot.units;
        [passage.inlet, passage.outlet]
            .into_iter()
            .for_each(|own| store.seed(own, Seed::Stock(lots)));
        if store.parent.is_elastic {
            let block = &mut store.parent.block;
            let port = block.add_port(lot);
            block.add_entry(port, passage.row, units.signum());
            let cost = ELASTIC_STOCK_COST * store.network.products[product].volume * lot.units;
            let lowering = Activity::plain([port, NOWHERE], cost, Meaning::Excess(limit));
            block.activities.push(Activity { upper: units.abs() / lot.units, ..lowering });
        }
    }
    store.parent.block.rows[passage.row].relation = Relation::Equal(side);
}

/// Stock pays for its holding in the period that it leaves.
fn carry_in(store: &mut SiteBuilder<'_, '_>, id: StockId, stock: &Stock, inlet: usize) {
    let Some(&outlet) = store.parent.carried.get(&id) else { return };
    let cost = stock.holding_cost * store.lot(id.product).units;
    let member = store.parent.member;
    store.parent.turn_to(member - 1);
    store.add_activity(Activity::plain([outlet, inlet], 0.0, Meaning::Hold(id)), cost, 0.0);
    store.parent.turn_to(member);
}
