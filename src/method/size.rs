//! What a network needs of memory and disk, estimated before any of it is taken.

use std::fs;

use crate::error::{Error, Result};
use crate::model::{Demand, Id, Lane, Measure, Network, Role};

/// A run folder stays under about this size, unless that would leave too few plans.
const FOLDER_BYTES: f64 = 190e6;
const FEWEST_PLANS: usize = 20;
/// The share of the machine's memory that a run may plan to take, and the memory assumed where
/// the system does not tell.
const USABLE_SHARE: f64 = 0.8;
const ASSUMED_MEMORY: f64 = 16e9;

/// The most plans whose flows fit in a run folder of sensible size.
pub fn default_max_plans(network: &Network) -> usize {
    // A row of `flows.csv` also has a plan's number, seven commas and a line break.
    const FRAME: f64 = 11.0;
    let mean =
        |lengths: Vec<usize>| lengths.iter().sum::<usize>() as f64 / lengths.len().max(1) as f64;
    let facility = mean(network.facilities().map(|site| network.sites[site].name.len()).collect());
    let product = mean(network.products.iter().map(|product| product.name.len()).collect());
    let period = mean(network.periods.iter().map(String::len).collect());
    let mode = mean(network.modes.iter().skip(1).map(String::len).collect());
    let scenario = mean(network.scenarios.iter().map(|scenario| scenario.name.len()).collect());
    let row = FRAME + facility + product + period + mode + scenario;

    let mut digits = ryu::Buffer::new();
    let mut bytes = 0.0;
    for ((_, site, _), demand) in network.demand.indexed_iter() {
        for quantity in
            [demand.quantity, demand.returns].into_iter().filter(|&quantity| quantity > 0.0)
        {
            let name = network.sites[crate::model::SiteId::new(site)].name.len();
            bytes += row + (name + digits.format(quantity).len()) as f64;
        }
    }
    // Between facilities there is about one flow for each site, product and period, in 17 digits.
    let between = Counts::of(network).site_products * network.blocks().len() as f64;
    bytes += between * (row + facility + 17.0);
    ((FOLDER_BYTES / bytes) as usize).max(FEWEST_PLANS)
}

/// In bytes.
#[derive(Clone, Copy, Debug)]
pub struct Footprint {
    network: f64,
    /// The compiled model and the front.
    model: f64,
    per_thread: f64,
}

/// For one block.
struct Counts {
    customer_lanes: f64,
    facility_lanes: f64,
    site_products: f64,
    groups: f64,
}

impl Counts {
    fn of(network: &Network) -> Self {
        let is_customer = network.sites.map(|site| site.role == Role::Customer);
        // With safety stock, a search has each lane once for each tangent of its origin.
        let copies = network
            .sites
            .map(|site| site.safety_stock.as_ref().map_or(1, |own| own.tangents.len()));
        let count = |lane: &Lane| copies[lane.from] as f64;
        let to_customers =
            network.lanes.iter().filter(|lane| is_customer[lane.from] || is_customer[lane.to]);
        let customer_lanes: f64 = to_customers.map(count).sum();
        let lanes: f64 = network.lanes.iter().map(count).sum();
        let sides = network
            .demand
            .iter()
            .map(|demand| usize::from(demand.quantity > 0.0) + usize::from(demand.returns > 0.0));
        Self {
            customer_lanes,
            facility_lanes: lanes - customer_lanes,
            site_products: ((network.facilities().count() * network.products.len()) as f64)
                .min(2.0 * lanes)
                + network.stocks().count() as f64,
            groups: sides.sum::<usize>() as f64 / network.blocks().len() as f64,
        }
    }
}

impl Footprint {
    /// The factors are the sizes of what each item needs, checked against measured peaks.
    pub fn of(network: &Network) -> Self {
        let Counts { customer_lanes, facility_lanes, site_products, groups } = Counts::of(network);
        let blocks = network.blocks().len() as f64;
        // Under a cap on CO2 each lane has a port of its own.
        let own_ports = if network.has_co2_cap() { customer_lanes + facility_lanes } else { 0.0 };
        let terms = |row: &Demand| {
            [
                row.delivery_target,
                row.collection_target,
                row.shortage_cost,
                row.uncollected_cost,
                row.price,
            ]
        };
        let by_block = || network.demand.outer_iter();
        let changes = by_block().zip(by_block().skip(1));
        let changes =
            changes.filter(|(before, after)| !before.iter().map(terms).eq(after.iter().map(terms)));
        let is_weighted = network.settings.discount_rate > 0.0
            || network.has_scenarios()
            || network.has_long_periods()
            || network.has_dated_prices();
        let matrices = if is_weighted { blocks } else { 1.0 + changes.count() as f64 };
        Self {
            network: 20e6
                + (size_of_val(&*network.lanes) + size_of::<Demand>() * network.demand.len())
                    as f64,
            model: customer_lanes * (20.0 + 16.0 * matrices)
                + blocks
                    * (90.0 * facility_lanes
                        + 1000.0 * site_products
                        + 900.0 * groups
                        + 400.0 * own_ports),
            per_thread: blocks
                * (34.0 * facility_lanes
                    + 1500.0 * site_products
                    + 200.0 * groups
                    + 8.0 * customer_lanes
                    + 100.0 * own_ports),
        }
    }

    /// A surface has two more models, and a copy of one for each thread.
    pub fn with_objectives(self, measure: Measure) -> Self {
        match measure.is_surface() {
            true => Self {
                network: 2.0 * self.network,
                model: 3.0 * self.model,
                per_thread: self.per_thread.max(self.model),
            },
            false => self,
        }
    }

    /// How many of the wanted threads can work on one run.
    pub fn threads(self, wanted: usize) -> Result<usize> {
        self.share_out(self.network + self.model, self.per_thread, wanted, usable_memory())
    }

    /// How many of the wanted runs, of one thread each, can go side by side.
    pub fn runs(self, wanted: usize) -> Result<usize> {
        self.share_out(self.network, self.model + self.per_thread, wanted, usable_memory())
    }

    fn share_out(self, once: f64, each: f64, wanted: usize, usable: f64) -> Result<usize> {
        match ((usable - once) / each) as usize {
            0 => Err(Error::Input(format!(
                "routing this network takes about {:.2} GB even on one thread, and only {:.2} GB \
                 can be used here. Merge products, periods or customers, leave out candidate \
                 sites, or use a machine with more memory.",
                (once + each) / 1e9,
                usable / 1e9
            ))),
            fitting => Ok(fitting.min(wanted)),
        }
    }
}

/// A share of the least of the machine's, the container's and the process's limit. It does not
/// depend on what is free just now, so that `check` and `explore` agree.
fn usable_memory() -> f64 {
    let figure = |path: &str, label: &str| {
        let text = fs::read_to_string(path).ok()?;
        let rest = text.lines().find_map(|line| line.strip_prefix(label))?;
        rest.split_whitespace().next()?.parse::<f64>().ok()
    };
    let limits = [
        figure("/proc/meminfo", "MemTotal:").map(|kibibytes| 1024.0 * kibibytes),
        figure("/sys/fs/cgroup/memory.max", ""),
        figure("/sys/fs/cgroup/memory/memory.limit_in_bytes", ""),
        figure("/proc/self/limits", "Max address space"),
    ];
    USABLE_SHARE * limits.into_iter().flatten().reduce(f64::min).unwrap_or(ASSUMED_MEMORY)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fewer_threads_come_before_a_refusal() {
        let footprint = Footprint { network: 1e9, model: 1e9, per_thread: 1e9 };
        let threads = |usable| footprint.share_out(2e9, 1e9, 8, usable);
        assert_eq!(
            [threads(99e9).unwrap(), threads(5.5e9).unwrap(), threads(3e9).unwrap()],
            [8, 3, 1]
        );
        assert!(threads(2.9e9).unwrap_err().to_string().contains("3.00 GB even on one thread"));
    }
}
