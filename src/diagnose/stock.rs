//! Stock as a cause, where no flows could help; and stock as a repair.

use std::collections::BTreeMap;

use super::shortage::without_costs;
use super::{Edit, Obstacles, ample_capacities, rounded_up};
use crate::feasibility::{FULL_WORK, Feasibility, find_design};
use crate::formulation::Model;
use crate::formulation::rules::stock::final_stock_fits;
use crate::lp::routing::{Pricing, Router, Verdict};
use crate::method::Footprint;
use crate::model::{Id, Measure, Network, PeriodId, Role, Status, Stock, StockId, StockStage};

/// A larger network, in lanes times blocks, would keep its user waiting for an error.
const MOST_FLOWS: usize = 3_000_000;

/// Sites that must start or end with stock, and cannot.
pub fn contradictions(network: &Network) -> Option<Obstacles> {
    let mut obstacles = Obstacles::default();
    for id in network.facilities().filter(|&id| network.stocked_periods(id).next().is_some()) {
        let site = &network.sites[id];
        if site.status == Status::Closed {
            let cause = format!("{} is closed, but has an initial or a final stock.", site.name);
            obstacles.causes.push(cause);
            obstacles.add(Edit::Unclose(id));
        }
        if !final_stock_fits(network, id) {
            let volume = rounded_up(network.stock_volume(id, |stock| stock.closing));
            obstacles.causes.push(format!(
                "The final stock of {} has a volume of {volume}, more than its storage.",
                site.name
            ));
            obstacles.add(Edit::Storage(id, volume));
        }
    }
    (!obstacles.causes.is_empty()).then_some(obstacles)
}

/// The rows of `stock` that alone would allow a plan, with about the least that is held. Empty if
/// there are none.
pub fn rows_that_help(network: &Network) -> Vec<Edit> {
    let is_large = network.lanes.len() * network.blocks().len() > MOST_FLOWS;
    if network.periods.len() == 1 || network.has_long_periods() || is_large {
        return Vec::new();
    }
    let mut stocked = with_stock_everywhere(network);
    let Some(peaks) = new_peaks(network, &stocked).filter(|peaks| !peaks.is_empty()) else {
        return Vec::new();
    };
    for site in stocked.facilities().collect::<Vec<_>>() {
        stocked.sites[site].stock.retain(|&(stage, product), _| {
            let id = StockId { site, stage, product };
            peaks.contains_key(&id) || network.stock(id).is_some()
        });
    }
    match find_design(&Model::new(&stocked, Measure::default()), FULL_WORK / 10) {
        Feasibility::Works(_) => {
            let row = |(id, (units, period))| Edit::Hold(id, rounded_up(units), period);
            peaks.into_iter().map(row).collect()
        }
        _ => Vec::new(),
    }
}

/// Only the new stock costs much, and least where a planner would look for it first.
fn with_stock_everywhere(network: &Network) -> Network {
    let mut stocked = without_costs(network);
    for site in stocked.sites.iter_mut() {
        let premium = if matches!(site.role, Role::Plant | Role::Collection) { 1.0 } else { 1.01 };
        for stage in StockStage::ALL.into_iter().filter(|stage| stage.exists_at(site.role)) {
            let premium =
                if stage == StockStage::beside_handling(site.role) { premium } else { 1.02 };
            for (product, data) in network.products.entries() {
                let holding_cost = premium * data.volume;
                let stock =
                    Stock { holding_cost, max_units: f64::INFINITY, initial: 0.0, closing: 0.0 };
                site.stock.entry((stage, product)).or_insert(stock);
            }
        }
    }
    stocked
}

/// For each stock that the network lacks and the fully built one uses: its most units, and when.
fn new_peaks(network: &Network, stocked: &Network) -> Option<BTreeMap<StockId, (f64, PeriodId)>> {
    Footprint::of(stocked).threads(1).ok()?;
    let model = Model::new(stocked, Measure::default());
    let mut router = Router::new(&model);
    router.restart(&ample_capacities(&model), Pricing::COST_ONLY, None);
    if router.solve(f64::INFINITY, &|| false) != Verdict::Optimal {
        return None;
    }
    let mut peaks = BTreeMap::new();
    for (block, flows) in router.flows().entries() {
        for &(id, units) in flows.stock().iter().filter(|own| network.stock(own.0).is_none()) {
            let peak = peaks.entry(id).or_insert((0.0, PeriodId::new(0)));
            if units > peak.0 {
                *peak = (units, network.period_of(block));
            }
        }
    }
    Some(peaks)
}
