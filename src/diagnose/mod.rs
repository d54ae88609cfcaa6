//! Why a network has no feasible plan, in the planner's words, and a repair that works.

mod batches;
mod design;
mod headroom;
mod restrictions;
mod shortage;
mod stranded;
#[cfg(test)]
mod tests;

pub use design::{ensure_design_is_allowed, ensure_design_works};
pub use headroom::{Headroom, headroom};
use restrictions::Restriction;

use crate::error::{Error, ITEM, REPAIR_HEADING, Result};
use crate::feasibility::{FULL_WORK, Feasibility, find_design};
use crate::formulation::{Capacities, Model};
use crate::lp::routing::{Pricing, Router, Verdict};
use crate::method::Footprint;
use crate::model::{LaneRange, Measure, ModeId, Network, ProductId, SingleSource, SiteId};

const MOST_LISTED: usize = 8;

/// One change to the tables.
#[derive(Clone, Debug, PartialEq)]
pub enum Repair {
    Capacity(SiteId, f64),
    ReturnShare(SiteId, f64),
    MaxUnits(SiteId, ProductId, f64),
    Lane(SiteId, SiteId, ProductId),
    LaneUnits((SiteId, SiteId, ProductId, ModeId), f64),
    /// With its new `max_km`.
    MaxKm(LaneRange),
    Loosen(Restriction, f64),
}

#[derive(Debug, Default)]
pub struct Diagnosis {
    pub causes: Vec<String>,
    pub repairs: Vec<Repair>,
}

/// Fails with [`Error::Infeasible`] if it is proven that no plan exists.
pub fn ensure_feasible(network: &Network) -> Result<()> {
    has_design(network).map(drop)
}

/// Turns the failure of a search into a proof that no plan exists, or adds what would help.
pub fn explain_failure(network: &Network, failure: Error) -> Error {
    match has_design(network) {
        Err(proof) => proof,
        Ok(true) => failure,
        Ok(false) => {
            let diagnosis = Diagnosis { causes: Vec::new(), ..restrictions::loosen(network) };
            Error::NoPlanFound(diagnosis.describe(network, &failure.to_string()))
        }
    }
}

/// False if counts, budgets, minimums or single sourcing leave it open whether a design works.
fn has_design(network: &Network) -> Result<bool> {
    design::ensure_decided_works(network)?;
    if let Some(diagnosis) = diagnose(network) {
        let verdict = "no feasible plan exists, even with every site open and fully expanded.";
        return Err(Error::Infeasible(diagnosis.describe(network, verdict)));
    }
    let is_free = Restriction::all(network).is_empty() && network.decided_periods() == 0;
    if is_free || Footprint::of(network).threads(1).is_err() {
        return Ok(true);
    }
    let model = Model::new(network, Measure::default());
    if !model.is_restricted() && network.settings.single_source == SingleSource::No {
        return Ok(true);
    }
    match find_design(&model, FULL_WORK) {
        Feasibility::Works(_) => Ok(true),
        Feasibility::Unknown => Ok(false),
        Feasibility::Impossible => {
            let mut diagnosis = restrictions::loosen(network);
            diagnosis.causes.extend(restrictions::misfits(&model, &ample_capacities(&model)));
            Err(Error::Infeasible(
                diagnosis.describe(network, "no feasible plan exists under these rules."),
            ))
        }
    }
}

/// Every site is fully built, and none has a minimum.
fn ample_capacities(model: &Model<'_>) -> Capacities {
    model.capacities_keeping(&model.fully_built(), |_, _| false)
}

/// Why even the fully built network cannot be routed, if that is proven.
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
pub fn is_proven_infeasible(network: &Network) -> bool {
    !batches::fit_one_by_one(network) && route_fully_built(network) == (Verdict::Infeasible, true)
}

/// With whether a verdict of infeasible has a certificate that holds.
fn route_fully_built(network: &Network) -> (Verdict, bool) {
    let model = Model::new(network, Measure::default());
    let mut router = Router::new(&model);
    router.restart(&ample_capacities(&model), Pricing::COST_ONLY, None);
    let verdict = router.solve(f64::INFINITY, &|| false);
    (verdict, verdict == Verdict::Infeasible && router.is_proven_infeasible())
}

impl Diagnosis {
    fn describe(&self, network: &Network, verdict: &str) -> String {
        let list = |lines: Vec<String>, most: usize| {
            let more = (lines.len() > most).then(|| format!("… and {} more.", lines.len() - most));
            lines
                .into_iter()
                .take(most)
                .chain(more)
                .map(|line| format!("{ITEM}{line}"))
                .collect::<String>()
        };
        let causes = list(self.causes.clone(), MOST_LISTED);
        let repairs =
            list(self.repairs.iter().map(|repair| repair.describe(network)).collect(), 100);
        let heading = if self.repairs.is_empty() { "" } else { REPAIR_HEADING };
        format!("{verdict}{causes}{heading}{repairs}")
    }

    /// Notes a repair in place of any earlier one to the same cell.
    fn add(&mut self, repair: Repair) {
        let cell = |repair: &Repair| match *repair {
            Repair::Capacity(site, _) => Repair::Capacity(site, 0.0),
            Repair::ReturnShare(site, _) => Repair::ReturnShare(site, 0.0),
            Repair::MaxUnits(site, product, _) => Repair::MaxUnits(site, product, 0.0),
            Repair::LaneUnits(lane, _) => Repair::LaneUnits(lane, 0.0),
            Repair::MaxKm(range) => Repair::MaxKm(LaneRange { max_km: 0.0, ..range }),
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
        let mode = |mode: ModeId| match &*network.modes[mode] {
            "" => String::new(),
            name => format!(" by {name}"),
        };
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
            Self::LaneUnits((from, to, what, how), units) => format!(
                "In lanes, raise the max_units from {} to {}{}{} to {units}.",
                site(from).name,
                site(to).name,
                mode(how),
                product(what)
            ),
            Self::MaxKm(LaneRange { from, to, product: what, mode: how, max_km }) => {
                format!(
                    "In rates, raise the max_km from {from} to {to}{}{} to {max_km}.",
                    mode(how),
                    product(what)
                )
            }
            Self::Loosen(restriction, value) => restriction.repair(network, value),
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
