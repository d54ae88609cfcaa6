//! The tables for programs: names verbatim, numbers in full precision.

use std::io::{self, Write};

use rayon::prelude::*;

use crate::front::surface::SliceFloor;
use crate::front::{Floor, Front, FrontPlan};
use crate::model::{BlockId, IdVec, Network};

pub type Writer = fn(&Network, &Front, &mut dyn Write) -> io::Result<()>;

pub const ALL: [(&str, Writer); 7] = [
    ("front.csv", |network, front, out| write_front(network, front, out)),
    ("bound.csv", |_, front, out| write_floor(&front.floor, out)),
    (super::SLICES, |_, front, out| write_slice_floors(&front.slice_floors, out)),
    ("designs.csv", |network, front, out| write_designs(network, front, out)),
    ("flows.csv", |network, front, out| write_flows(network, front, out)),
    (super::PRODUCTION, |network, front, out| write_production(network, front, out)),
    (super::STOCK, |network, front, out| write_stock(network, front, out)),
];

fn write_slice_floors(floors: &[SliceFloor], out: impl Write) -> io::Result<()> {
    let finite = |figure: f64| figure.is_finite().then_some(figure);
    let mut writer = csv::Writer::from_writer(out);
    writer.write_record(["slice", "co2_charge", "co2_cap", "limit", "bound"])?;
    for (slice, id) in floors.iter().zip(1usize..) {
        for point in slice.floor.points() {
            writer.serialize((
                id,
                slice.co2_charge,
                finite(slice.co2_cap),
                finite(point.impact),
                point.cost,
            ))?;
        }
    }
    writer.flush()
}

fn write_floor(floor: &Floor, out: impl Write) -> io::Result<()> {
    let mut writer = csv::Writer::from_writer(out);
    writer.write_record(["limit", "bound"])?;
    for point in floor.points() {
        writer.serialize((point.impact.is_finite().then_some(point.impact), point.cost))?;
    }
    writer.flush()
}

fn write_front(network: &Network, front: &Front, out: impl Write) -> io::Result<()> {
    let mut writer = csv::Writer::from_writer(out);
    let has_safety_stock = network.has_safety_stock();
    let columns = [
        "plan",
        "design",
        "cost",
        "delay",
        "bound",
        "opening_cost",
        "operating_cost",
        "expansion_cost",
        "hybrid_savings",
        "transport_cost",
        "processing_cost",
        "on_time_share",
        "mean_delivery_time",
        "mean_collection_time",
        "total_delay",
        "worst_delay",
        "late_units",
        "co2",
        "closing_cost",
        "shortage_cost",
        "resale_revenue",
        "co2_cost",
        "deliveries_on_time_share",
        "collections_on_time_share",
        "sales_revenue",
        "holding_cost",
    ];
    writer
        .write_record(columns.into_iter().chain(has_safety_stock.then_some("safety_stock_cost")))?;
    for ((plan, design), id) in front.plans.iter().zip(front.design_ids()).zip(1usize..) {
        let account = &plan.account;
        let parts = plan.account.parts();
        let figures = [
            Some(plan.cost()),
            Some(plan.delay()),
            plan.bound,
            Some(parts.opening),
            Some(parts.operating),
            Some(parts.expansion),
            Some(parts.hybrid_savings),
            Some(parts.transport),
            Some(parts.processing),
            account.expected.on_time_share(),
            account.expected.delivery.mean_time(),
            account.expected.collection.mean_time(),
            Some(account.expected.total_delay),
            Some(account.expected.worst_delay),
            Some(account.expected.late_units),
            Some(account.expected.co2),
            Some(parts.closing),
            Some(parts.shortage),
            Some(parts.resale_revenue),
            Some(parts.co2),
            account.expected.delivery.on_time_share(),
            account.expected.collection.on_time_share(),
            Some(parts.sales_revenue),
            Some(parts.holding),
        ];
        let figures =
            figures.into_iter().chain(has_safety_stock.then_some(Some(parts.safety_stock)));
        let figures =
            figures.map(|figure| figure.map_or_else(String::new, |figure| figure.to_string()));
        writer.write_record([id.to_string(), design.to_string()].into_iter().chain(figures))?;
    }
    writer.flush()
}

fn write_designs(network: &Network, front: &Front, out: impl Write) -> io::Result<()> {
    let mut writer = csv::Writer::from_writer(out);
    let has_tangents = network.has_safety_stock();
    let columns = ["design", "site", "period", "expansions", "capacity"];
    writer.write_record(columns.into_iter().chain(has_tangents.then_some(super::TANGENT)))?;
    let mut written = 0;
    for (plan, id) in front.plans.iter().zip(front.design_ids()) {
        if id <= written {
            continue;
        }
        written = id;
        let design = &plan.plan.design;
        for site in network.facilities() {
            for (period, label) in network.periods.entries() {
                let Some(steps) = design.steps(site, period) else { continue };
                let capacity =
                    Some(design.capacity(network, site, period)).filter(|c| c.is_finite());
                writer.serialize((
                    id,
                    &network.sites[site].name,
                    label,
                    steps,
                    capacity.map(|c| c.to_string()),
                    Vec::from_iter(has_tangents.then(|| design.tangent(site, period))),
                ))?;
            }
        }
    }
    writer.flush()
}

fn write_production(network: &Network, front: &Front, out: impl Write) -> io::Result<()> {
    let mut writer = csv::Writer::from_writer(out);
    writer.write_record(["plan", "site", "process", "period", "runs", "scenario"])?;
    for (plan, id) in front.plans.iter().zip(1usize..) {
        for (block, flows) in plan.plan.flows.entries() {
            let period = &network.periods[network.period_of(block)];
            let scenario = &network.scenario_of(block).name;
            for &(process, runs) in flows.runs() {
                let site = &network.sites[process.site].name;
                writer.serialize((
                    id,
                    site,
                    &network.process(process).name,
                    period,
                    runs.to_string(),
                    scenario,
                ))?;
            }
        }
    }
    writer.flush()
}

fn write_stock(network: &Network, front: &Front, out: impl Write) -> io::Result<()> {
    let mut writer = csv::Writer::from_writer(out);
    writer.write_record(["plan", "site", "product", "stage", "period", "quantity", "scenario"])?;
    for (plan, number) in front.plans.iter().zip(1usize..) {
        for (block, flows) in plan.plan.flows.entries() {
            let period = &network.periods[network.period_of(block)];
            let scenario = &network.scenario_of(block).name;
            for &(id, units) in flows.stock() {
                let site = &network.sites[id.site].name;
                let product = &network.products[id.product].name;
                let quantity = units.to_string();
                writer.serialize((
                    number,
                    site,
                    product,
                    id.stage.name(),
                    period,
                    quantity,
                    scenario,
                ))?;
            }
        }
    }
    writer.flush()
}

/// This is nearly all of a run's bytes, so names are quoted once and plans are rendered on all
/// threads, a few at a time.
fn write_flows(network: &Network, front: &Front, mut out: impl Write) -> io::Result<()> {
    let sites = fields(network.sites.iter().map(|site| &site.name))?;
    let products = fields(network.products.iter().map(|product| &product.name))?;
    let periods: IdVec<_, _> = fields(network.periods.iter())?;
    let modes = fields(network.modes.iter())?;
    let scenarios: IdVec<BlockId, _> =
        fields(network.blocks().map(|block| &network.scenario_of(block).name))?;
    let render = |(position, plan): &(usize, &FrontPlan)| {
        let id = format!("{},", position + 1);
        let mut text = Vec::new();
        let mut number = ryu::Buffer::new();
        for block in network.blocks() {
            let period = network.period_of(block);
            for (lane, quantity) in plan.plan.flows_in(network, block) {
                let lane = &network.lanes[lane];
                let digits = number.format(quantity);
                let digits = digits.strip_suffix(".0").unwrap_or(digits).as_bytes();
                let names =
                    [&sites[lane.from], &sites[lane.to], &products[lane.product], &periods[period]];
                text.extend_from_slice(id.as_bytes());
                names.into_iter().for_each(|name| text.extend_from_slice(name));
                text.extend_from_slice(digits);
                text.push(b',');
                text.extend_from_slice(&modes[lane.mode]);
                text.extend_from_slice(&scenarios[block]);
                text.pop();
                text.push(b'\n');
            }
        }
        text
    };
    out.write_all(b"plan,from,to,product,period,quantity,mode,scenario\n")?;
    for batch in front.plans.iter().enumerate().collect::<Vec<_>>().chunks(16) {
        batch
            .par_iter()
            .map(render)
            .collect::<Vec<_>>()
            .iter()
            .try_for_each(|text| out.write_all(text))?;
    }
    Ok(())
}

/// Each name as a CSV field, with the comma after it.
fn fields<'a, I>(names: impl Iterator<Item = &'a String>) -> io::Result<IdVec<I, Vec<u8>>> {
    let field = |name: &String| {
        let mut writer = csv::WriterBuilder::new().buffer_capacity(256).from_writer(Vec::new());
        writer.write_record([name, ""])?;
        let mut bytes = writer.into_inner().map_err(|error| error.into_error())?;
        bytes.pop();
        Ok(bytes)
    };
    names.map(field).collect()
}
