//! How does production follow demand, and what is in stock meanwhile?
//!
//! All figures are volumes, as expected over the scenarios, unless they are of one product.

use std::collections::BTreeMap;

use super::Answer;
use crate::front::FrontPlan;
use crate::model::{Id, IdVec, Network, PeriodId, Role, StockId, StockStage};
use crate::report::plot::{Plot, Series};
use crate::report::table::{Cell, Table};
use crate::report::text::{counted, grouped, percent, printable, share_of};
use crate::report::view::View;

/// The chart has a line for so many stocks, and one for all others.
const MOST_LINES: usize = 5;

type ByPeriod = IdVec<PeriodId, f64>;

/// `None` if the network has no stock.
pub fn answers(view: &View<'_>, position: usize) -> Option<[Answer; 2]> {
    let plan = &view.front.plans[position];
    let stocks = view.network.has_stock().then(|| held(view.network, plan))?;
    Some([seasons(view, plan, &stocks), holdings(view, plan, &stocks)])
}

/// Each stock in use with its units at the periods' ends, the bulkiest first.
fn held(network: &Network, plan: &FrontPlan) -> Vec<(StockId, ByPeriod)> {
    let mut stocks: BTreeMap<StockId, ByPeriod> = BTreeMap::new();
    for (block, flows) in plan.plan.flows.entries() {
        for &(id, units) in flows.stock() {
            let own = stocks.entry(id).or_insert_with(|| network.periods.map(|_| 0.0));
            own[network.period_of(block)] += network.weight(block) * units;
        }
    }
    let mut stocks: Vec<_> = stocks.into_iter().collect();
    let bulk = |(id, units): &(StockId, ByPeriod)| {
        network.products[id.product].volume * units.iter().sum::<f64>()
    };
    stocks.sort_by(|a, b| bulk(b).total_cmp(&bulk(a)));
    stocks
}

fn volumes(network: &Network, stocks: &[(StockId, ByPeriod)]) -> ByPeriod {
    let in_period = |period: PeriodId| {
        let own =
            stocks.iter().map(|(id, units)| network.products[id.product].volume * units[period]);
        own.fold(0.0, |sum, volume| sum + volume)
    };
    network.periods.ids().map(in_period).collect()
}

/// The first period with the largest figure.
fn peak(figures: &ByPeriod) -> (PeriodId, f64) {
    let largest = figures.entries().rev().max_by(|a, b| a.1.total_cmp(b.1));
    largest.map_or((PeriodId::new(0), 0.0), |(period, &figure)| (period, figure))
}

fn plot(network: &Network, title: &str, lines: Vec<(String, &ByPeriod)>) -> Plot {
    let unit =
        if network.products.iter().all(|own| own.volume == 1.0) { "units" } else { "volume" };
    // A pixel is far coarser, and the page has this for every plan.
    let rounded = |figure: f64| format!("{figure:.3e}").parse().ok();
    let series = |(name, figures): (String, &ByPeriod)| -> Series {
        (name, figures.iter().copied().map(rounded).collect())
    };
    let lines = lines.into_iter().filter(|line| line.1.iter().any(|&figure| figure > 0.0));
    Plot {
        title: format!("{title} ({unit})"),
        axis: "Period".into(),
        is_count: true,
        values: (0..network.periods.len()).map(|place| place as f64).collect(),
        labels: network.periods.iter().map(|label| printable(label)).collect(),
        series: lines.map(series).collect(),
    }
}

fn seasons(view: &View<'_>, plan: &FrontPlan, stocks: &[(StockId, ByPeriod)]) -> Answer {
    let network = view.network;
    let [mut demand, mut returns, mut made, mut recovered] =
        [(); 4].map(|()| network.periods.map(|_| 0.0));
    // Where no plant is, the suppliers' goods are all that is new.
    let maker =
        if network.with_role(Role::Plant).next().is_some() { Role::Plant } else { Role::Supplier };
    for block in network.blocks() {
        let period = network.period_of(block);
        let weight = network.weight(block);
        for (id, product) in network.products.entries() {
            let (taken, given) = network.total_demand(block, id);
            demand[period] += weight * product.volume * taken;
            returns[period] += weight * product.volume * given;
        }
        let load = |role: Role| {
            let loads = network
                .with_role(role)
                .map(|site| plan.account.loads[[site.index(), block.index()]]);
            weight * loads.fold(0.0, |sum, load| sum + load.max(0.0))
        };
        made[period] += load(maker);
        recovered[period] += load(Role::Recovery);
    }
    let in_stock = volumes(network, stocks);
    let columns = [
        ("Demand", &demand),
        (if maker == Role::Plant { "Production" } else { "Supply" }, &made),
        ("Returns", &returns),
        ("Recovery", &recovered),
        ("In stock at its end", &in_stock),
    ];
    let columns: Vec<_> = columns.into_iter().filter(|own| peak(own.1).1 > 0.0).collect();
    let headings: Vec<_> = ["Period"].into_iter().chain(columns.iter().map(|own| own.0)).collect();
    let row = |(period, label): (PeriodId, &String)| {
        let figures = columns.iter().map(|own| Cell::Figure(own.1[period]));
        [label.into()].into_iter().chain(figures).collect()
    };
    let peaks =
        columns.iter().filter(|own| !std::ptr::eq(own.1, &in_stock)).map(|(name, figures)| {
            let (period, most) = peak(figures);
            format!(
                "{} {} in period {}",
                name.to_lowercase(),
                grouped(most),
                printable(&network.periods[period])
            )
        });
    let expected = if network.has_scenarios() { ", as expected over the scenarios" } else { "" };
    let sentence =
        format!("By volume{expected}, the peaks are: {}.", peaks.collect::<Vec<_>>().join("; "));
    let table = Table::new(&headings, network.periods.entries().map(row));
    let lines = columns.iter().map(|&(name, figures)| (name.to_string(), figures)).collect();
    Answer {
        plots: vec![plot(network, "By period", lines)],
        ..Answer::new("Seasons", "How does production follow demand?", sentence, table)
    }
}

fn stage_in_words(stage: StockStage) -> &'static str {
    match stage {
        StockStage::Before => "Before handling",
        StockStage::After => "Ready to send",
    }
}

fn name_of(network: &Network, id: StockId) -> String {
    let mut name = network.sites[id.site].name.clone();
    if network.products.len() > 1 {
        name = format!("{name}, {}", network.products[id.product].name);
    }
    if id.stage == StockStage::Before {
        name.push_str(", before handling");
    }
    printable(&name)
}

fn holdings(view: &View<'_>, plan: &FrontPlan, stocks: &[(StockId, ByPeriod)]) -> Answer {
    let network = view.network;
    let row = |(id, units): &(StockId, ByPeriod)| {
        let (period, most) = peak(units);
        let price = network.stock(*id).map_or(0.0, |stock| stock.holding_cost);
        let cost =
            units.entries().map(|(period, units)| price * units / network.discount_divisor(period));
        vec![
            (&network.sites[id.site].name).into(),
            if network.products.len() > 1 {
                (&network.products[id.product].name).into()
            } else {
                Cell::Blank
            },
            stage_in_words(id.stage).into(),
            Cell::Figure(most),
            (&network.periods[period]).into(),
            Cell::Figure(cost.sum()),
        ]
    };
    let cost = view.units.in_money("Holding");
    let headings = ["Site", "Product", "Stage", "Most units", "In period", &cost];
    let table = Table::new(&headings, stocks.iter().map(row));

    let (period, most) = peak(&volumes(network, stocks));
    let holding = plan.account.parts().holding;
    let share = share_of(holding, plan.cost()).map(|own| format!(", {} of the cost", percent(own)));
    let mut sites: Vec<_> = stocks.iter().map(|own| own.0.site).collect();
    sites.sort_unstable();
    sites.dedup();
    let sentence = match stocks {
        [] => "Nothing is in stock at the end of any period.".into(),
        _ => format!(
            "It holds stock at {}. That peaks at a volume of {} at the end of period {}. Holding costs {}{}.",
            counted(sites.len(), "site"),
            grouped(most),
            printable(&network.periods[period]),
            view.units.money(holding),
            share.unwrap_or_default()
        ),
    };
    let (named, others) = stocks.split_at(stocks.len().min(MOST_LINES));
    let own_lines = named.chunks(1).map(|own| (name_of(network, own[0].0), volumes(network, own)));
    let lines: Vec<_> =
        own_lines.chain([("All others".into(), volumes(network, others))]).collect();
    let lines = lines.iter().map(|(name, figures)| (name.clone(), figures)).collect();
    Answer {
        plots: vec![plot(network, "In stock at each period's end", lines)],
        ..Answer::new("Stock", "What is in stock, and when?", sentence, table)
    }
}
