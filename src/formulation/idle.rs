//! A limit on flow that no customer causes: goods that go round a circle, or that are bought or made
//! only to be dumped or sold.
//!
//! A plan has such flow only to meet a minimum or a share, to use up what it cannot be rid of, or
//! because it pays. Where nothing in the tables limits it, the model does, generously.

use std::collections::BTreeMap;

use super::gates::Survey;
use crate::model::{BlockId, Network, Process, ProductId, Role, Status};

/// The multiple of what customers and minimums account for that a site may handle of one product.
const SPARE_FACTOR: f64 = 4.0;
/// Processes raise that by at most this factor.
const MOST_SWELL: f64 = 1e3;

/// What of the limit is the same in every block.
pub struct IdleFlow {
    /// By how much processes can raise the volume that one unit causes.
    swell: f64,
    /// What the minimums ask for, and the limits that flow which pays may run up to.
    volume: f64,
}

impl IdleFlow {
    pub fn new(network: &Network) -> Self {
        let minimums = network.sites.iter().map(|site| site.min_throughput).sum::<f64>()
            + largest_volume(network)
                * network.flow_limits.iter().map(|limit| limit.min).sum::<f64>();
        let limits = if may_pay(network) { sum_of_limits(network) } else { 0.0 };
        Self { swell: swell(network), volume: minimums + limits }
    }

    /// Through any one port of some linked blocks.
    pub fn most_volume(&self, network: &Network, blocks: &[BlockId]) -> f64 {
        let of_blocks: f64 =
            blocks.iter().map(|&own| network.total_volume(own) + self.volume).sum();
        let at_ends = |site| network.stock_volume(site, |stock| stock.initial + stock.closing);
        SPARE_FACTOR * self.swell * (of_blocks + network.facilities().map(at_ends).sum::<f64>())
    }
}

/// Whether flow that no customer causes could lower the cost or the CO2.
pub fn may_pay(network: &Network) -> bool {
    let buys_for_recovery = || {
        let mut lanes = network.lanes.iter();
        lanes.any(|lane| {
            (network.role(lane.from), network.role(lane.to)) == (Role::Supplier, Role::Recovery)
        })
    };
    network.has_credits() || (network.allows_resale() && buys_for_recovery())
}

/// Whether goods may be sent round a circle for a credit, or to meet a flow limit.
pub fn may_circle(network: &Network, survey: &Survey) -> bool {
    let is_on_circle = |site, product| survey.on_circles.contains(&(site, product));
    let lanes = survey.facility_lanes.iter().map(|&id| &network.lanes[id]);
    let mut lanes = lanes.filter(|lane| {
        is_on_circle(lane.from, lane.product) && is_on_circle(lane.to, lane.product)
    });
    !survey.on_circles.is_empty()
        && lanes.any(|lane| {
            network.sites[lane.to].has_credits()
                || network.flow_limits.iter().any(|limit| match limit.counts(lane) {
                    true => limit.min > 0.0 || limit.min_share > 0.0,
                    false => limit.is_reached_by(lane) && limit.max_share.is_finite(),
                })
        })
}

fn largest_volume(network: &Network) -> f64 {
    network.products.iter().map(|product| product.volume).fold(0.0, f64::max)
}

/// As a volume.
fn sum_of_limits(network: &Network) -> f64 {
    let sites = || {
        network
            .facilities()
            .map(|site| &network.sites[site])
            .filter(|site| site.status != Status::Closed)
    };
    let terms = || sites().flat_map(|site| site.all_terms());
    let emissions = (network.lanes.iter().map(|lane| lane.co2))
        .chain(terms().map(|terms| terms.co2))
        .chain(sites().flat_map(|site| &site.processes).map(|process| process.co2));
    let least_co2 = emissions.filter(|&co2| co2 > 0.0).fold(f64::INFINITY, f64::min);
    let units = (terms().map(|terms| terms.max_units))
        .chain(network.stocks().map(|(_, stock)| stock.max_units))
        .chain(network.lanes.iter().map(|lane| lane.max_units))
        .chain(network.flow_limits.iter().map(|limit| limit.max))
        .chain(network.period_rules.iter().map(|rules| rules.max_co2 / least_co2));
    let capacities =
        sites().flat_map(|site| [site.full_capacity(network.last_period()), site.storage]);
    let largest = largest_volume(network);
    units.map(|units| largest * units).chain(capacities).filter(|volume| volume.is_finite()).sum()
}

/// The product, over the processes' names, of the volume of a run over that of its smallest part.
fn swell(network: &Network) -> f64 {
    let volume = |&(product, units): &(ProductId, f64)| units * network.products[product].volume;
    let ratio = |Process { takes, gives, .. }: &Process| {
        let smallest = takes.iter().chain(gives).map(volume).fold(f64::INFINITY, f64::min);
        let [taken, given] = [takes, gives].map(|side| side.iter().map(volume).sum::<f64>());
        taken.max(given) / smallest
    };
    let of_yields =
        network.sites.iter().flat_map(|site| &site.yields).filter(|row| row.quantity > 0.0).map(
            |row| {
                let ratio = volume(&(row.output, row.quantity)) / volume(&(row.input, 1.0));
                (network.products[row.input].name.as_str(), ratio.max(1.0 / ratio))
            },
        );
    let processes = network.sites.iter().flat_map(|site| &site.processes);
    let mut ratios = BTreeMap::new();
    for (name, ratio) in processes.map(|own| (own.name.as_str(), ratio(own))).chain(of_yields) {
        let most = ratios.entry(name).or_insert(1.0);
        *most = ratio.max(*most);
    }
    ratios.values().product::<f64>().min(MOST_SWELL)
}
