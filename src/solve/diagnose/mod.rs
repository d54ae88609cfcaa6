//! Why a network has no feasible plan, in the planner's words, and a repair that works.

mod shortage;
mod stranded;
#[cfg(test)]
mod tests;

use super::Footprint;
use super::routing::{Pricing, Router, Verdict};
use crate::error::{Error, Result};
use crate::formulation::Model;
use crate::model::{Design, Id, Network, PeriodId, ProductId, Role, SiteId, Status};

const MOST_LISTED: usize = 8;

/// One change to the tables.
#[derive(Clone, Debug, PartialEq)]
pub enum Repair {
    Capacity(SiteId, f64),
    ReturnShare(SiteId, f64),
    MaxUnits(SiteId, ProductId, f64),
    Lane(SiteId, SiteId, ProductId),
    MaxKm(Role, Role, ProductId, f64),
}

#[derive(Debug, Default)]
pub struct Diagnosis {
    pub causes: Vec<String>,
    pub repairs: Vec<Repair>,
}

/// Fails with [`Error::Infeasible`] if it is proven that even the fully built network cannot be routed.
pub fn ensure_feasible(network: &Network) -> Result<()> {
    diagnose(network).map_or(Ok(()), |diagnosis| {
        Err(Error::Infeasible(diagnosis.describe(
            network,
            "no feasible plan exists, even with every site open and fully expanded.",
        )))
    })
}

/// Fails with [`Error::Infeasible`] if a design cannot be routed.
pub fn ensure_design_works(network: &Network, design: &Design) -> Result<()> {
    for period in network.periods.ids() {
        // The period by itself, as a network in which nothing is left to decide.
        let mut fixed = network.clone();
        for id in network.facilities() {
            let site = &mut fixed.sites[id];
            site.status = if design.is_open(id, period) { Status::Open } else { Status::Closed };
            for (other, terms) in site.in_period.iter_mut().enumerate() {
                terms.max_expansions = design.steps(id, PeriodId::new(other)).unwrap_or(0);
            }
        }
        fixed
            .demand
            .outer_iter_mut()
            .enumerate()
            .filter(|(other, _)| *other != period.index())
            .for_each(|(_, mut demand)| demand.fill(Default::default()));
        if let Some(diagnosis) = diagnose(&fixed) {
            let heading = format!(
                "this design cannot serve period {}. Open or expand more sites in it.",
                network.periods[period]
            );
            return Err(Error::Infeasible(
                Diagnosis { repairs: Vec::new(), ..diagnosis }
                    .describe(network, &heading)
                    .replace(" when fully built", ""),
            ));
        }
    }
    Ok(())
}

fn diagnose(network: &Network) -> Option<Diagnosis> {
    // A network too large for the kernel is left to the algorithms.
    if Footprint::of(network).threads(1).is_err() || !is_proven_infeasible(network) {
        return None;
    }
    let mut diagnosis = Diagnosis::default();
    let mut repaired = std::borrow::Cow::Borrowed(network);
    let is_repaired = stranded::connect(&mut repaired, &mut diagnosis)
        && (!is_proven_infeasible(&repaired)
            || shortage::relieve(repaired.to_mut(), &mut diagnosis));
    if !is_repaired {
        // Half a repair would only mislead.
        diagnosis.repairs.clear();
    }
    Some(diagnosis)
}

/// The simplex method's word is not enough: its certificate must hold when checked apart.
fn is_proven_infeasible(network: &Network) -> bool {
    let model = Model::new(network);
    let mut router = Router::new(&model);
    router.restart(&model.capacities(&model.fully_built()), Pricing::COST_ONLY, None);
    router.solve(f64::INFINITY, &|| false) == Verdict::Infeasible && router.is_proven_infeasible()
}

impl Diagnosis {
    fn describe(&self, network: &Network, verdict: &str) -> String {
        let list = |lines: Vec<String>, most: usize| {
            let more = (lines.len() > most).then(|| format!("… and {} more.", lines.len() - most));
            lines
                .into_iter()
                .take(most)
                .chain(more)
                .map(|line| format!("\n  {line}"))
                .collect::<String>()
        };
        let causes = list(self.causes.clone(), MOST_LISTED);
        let repairs =
            list(self.repairs.iter().map(|repair| repair.describe(network)).collect(), 100);
        let heading = if self.repairs.is_empty() { "" } else { "\nA smallest repair:" };
        format!("{verdict}{causes}{heading}{repairs}")
    }

    /// Notes a repair in place of any earlier one to the same cell.
    fn add(&mut self, repair: Repair) {
        let cell = |repair: &Repair| match *repair {
            Repair::Capacity(site, _) => Repair::Capacity(site, 0.0),
            Repair::ReturnShare(site, _) => Repair::ReturnShare(site, 0.0),
            Repair::MaxUnits(site, product, _) => Repair::MaxUnits(site, product, 0.0),
            Repair::MaxKm(from, to, product, _) => Repair::MaxKm(from, to, product, 0.0),
            ref lane => lane.clone(),
        };
        self.repairs.retain(|earlier| cell(earlier) != cell(&repair));
        self.repairs.push(repair);
    }
}

impl Repair {
    fn describe(&self, network: &Network) -> String {
        let site = |site: SiteId| &network.sites[site];
        let product = |product: ProductId| of_product(network, "for", product);
        match *self {
            Self::Capacity(id, to) => format!(
                "In sites, raise the capacity of {} from {} to {to}.",
                site(id).name,
                site(id).capacity
            ),
            Self::ReturnShare(id, to) => format!(
                "In sites, raise the return_share of {} from {} to {to}.",
                site(id).name,
                site(id).return_share
            ),
            Self::MaxUnits(id, what, to) => {
                let from = site(id).for_product[what].max_units;
                format!(
                    "In site_products, raise the max_units of {}{} from {from} to {to}.",
                    site(id).name,
                    product(what)
                )
            }
            Self::Lane(from, to, what) => format!(
                "In lanes, add a lane from {} to {}{}.",
                site(from).name,
                site(to).name,
                product(what)
            ),
            Self::MaxKm(from, to, what, km) => {
                format!("In rates, raise the max_km from {from} to {to}{} to {km}.", product(what))
            }
        }
    }
}

/// Such as ` for Fridge`; nothing if there is only one product.
fn of_product(network: &Network, word: &str, product: ProductId) -> String {
    if network.products.len() > 1 {
        format!(" {word} {}", network.products[product].name)
    } else {
        String::new()
    }
}

/// Such as `A, B and 3 more`.
fn names(network: &Network, sites: &[SiteId]) -> String {
    let mut names: Vec<_> =
        sites.iter().take(MOST_LISTED).map(|&site| network.sites[site].name.clone()).collect();
    names
        .extend((sites.len() > MOST_LISTED).then(|| format!("{} more", sites.len() - MOST_LISTED)));
    let last = names.pop().unwrap_or_default();
    if names.is_empty() { last } else { format!("{} and {last}", names.join(", ")) }
}

/// Up to the next figure that is easy to type.
fn rounded_up(value: f64) -> f64 {
    let scale = libm::exp10((3.0 - libm::log10(value.max(1e-9)).floor()).max(0.0));
    (value * scale * (1.0 - 1e-12)).ceil() / scale
}
