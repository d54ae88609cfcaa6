//! Why a network has no feasible plan, in the planner's words, and a repair that works.

mod batches;
mod design;
mod edit;
mod headroom;
mod parts;
mod restrictions;
mod shortage;
mod stock;
mod stranded;
#[cfg(test)]
mod tests;
mod unbounded;

use std::borrow::Cow;

pub use design::{ensure_design_is_allowed, ensure_design_works};
use edit::Edit;
pub use headroom::{Headroom, headroom};
use restrictions::Restriction;
pub use unbounded::ensure_bounded;

use crate::error::{Diagnosis, Failure, Repair};
use crate::feasibility::{FULL_WORK, Feasibility, find_design};
use crate::formulation::{Capacities, Model};
use crate::lp::routing::{Pricing, Router, Verdict};
use crate::method::Footprint;
use crate::model::{LaneRange, Measure, Network, ProductId, SingleSource, SiteId};

const MOST_LISTED: usize = 8;

/// What stands in the way of a plan, and the edits that clear it.
#[derive(Debug, Default)]
pub struct Obstacles {
    pub causes: Vec<String>,
    pub repairs: Vec<Edit>,
}

/// Fails if it is proven that no plan exists.
pub fn ensure_feasible(network: &Network) -> Result<(), Failure> {
    has_design(network).map(drop)
}

/// Turns the failure of a search into a proof that no plan exists, or adds what would help.
pub fn explain_failure(network: &Network, mut failure: Diagnosis) -> Failure {
    match has_design(network) {
        Err(proof) => return proof,
        Ok(true) => {}
        Ok(false) => failure.repairs = restrictions::loosen(network).named_repairs(network),
    }
    Failure::NoPlan(failure)
}

/// False if the restrictions leave it open whether a design works.
fn has_design(network: &Network) -> Result<bool, Failure> {
    if let Some(obstacles) = stock::contradictions(network) {
        return Err(obstacles.into_proof(network, "no feasible plan exists with this stock."));
    }
    design::ensure_decided_works(network)?;
    if let Some(obstacles) = diagnose(network) {
        let verdict = "no feasible plan exists, even with every site open and fully expanded.";
        return Err(or_with_stock(network, obstacles.into_proof(network, verdict)));
    }
    let is_free = Restriction::all(network).is_empty() && network.decided_periods() == 0;
    if is_free || Footprint::of(network).threads(1).is_err() {
        return Ok(true);
    }
    let model = Model::new(network, Measure::default());
    let binds_flows = Restriction::on_flows(network).next().is_some();
    if !model.is_restricted() && !binds_flows && network.settings.single_source == SingleSource::No
    {
        return Ok(true);
    }
    match find_design(&model, FULL_WORK) {
        Feasibility::Works(_) => Ok(true),
        Feasibility::Unknown => Ok(false),
        Feasibility::Impossible => {
            let mut obstacles = restrictions::loosen(network);
            obstacles.causes.extend(restrictions::misfits(&model, &ample_capacities(&model)));
            let verdict = "no feasible plan exists under these rules.";
            Err(or_with_stock(network, obstacles.into_proof(network, verdict)))
        }
    }
}

/// Offers stock too, if that alone would allow a plan.
fn or_with_stock(network: &Network, mut failure: Failure) -> Failure {
    if let Failure::NoPlan(diagnosis) = &mut failure {
        let rows = stock::rows_that_help(network).into_iter().map(|row| row.to_repair(network));
        match diagnosis.repairs.is_empty() {
            true => diagnosis.repairs.extend(rows),
            false => diagnosis.alternative.extend(rows),
        }
    }
    failure
}

/// Every site is fully built, and none has a minimum.
fn ample_capacities(model: &Model<'_>) -> Capacities {
    model.capacities_keeping(&model.fully_built(), |_, _| false)
}

/// Why even the fully built network cannot be routed, if that is proven and no flow limit, cap or
/// outage is needed for it.
fn diagnose(network: &Network) -> Option<Obstacles> {
    let mut repaired = Cow::Borrowed(network);
    Restriction::on_flows(network).for_each(|own| own.lift(repaired.to_mut()));
    // A network too large for the kernel is left to the algorithms.
    if Footprint::of(network).threads(1).is_err() || !is_proven_infeasible(&repaired) {
        return None;
    }
    let mut obstacles = Obstacles { causes: parts::unsupplied(network), ..Obstacles::default() };
    let is_repaired = stranded::connect(&mut repaired, &mut obstacles)
        && (!is_proven_infeasible(&repaired)
            || shortage::relieve(repaired.to_mut(), &mut obstacles));
    if is_repaired && Restriction::on_flows(network).next().is_some() {
        Restriction::on_flows(network)
            .for_each(|own| own.set(repaired.to_mut(), own.value(network)));
        let further = restrictions::loosen(&repaired);
        obstacles.causes.extend(further.causes);
        obstacles.repairs.extend(further.repairs);
    }
    if !is_repaired {
        // Half a repair would only mislead.
        obstacles.repairs.clear();
    }
    Some(obstacles)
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

impl Obstacles {
    fn into_proof(self, network: &Network, verdict: &str) -> Failure {
        let repairs = self.named_repairs(network);
        Failure::NoPlan(Diagnosis {
            is_proven: true,
            verdict: verdict.into(),
            causes: self.causes,
            repairs,
            alternative: Vec::new(),
        })
    }

    fn named_repairs(&self, network: &Network) -> Vec<Repair> {
        self.repairs.iter().map(|edit| edit.to_repair(network)).collect()
    }

    /// Notes a repair in place of any earlier one to the same cell.
    fn add(&mut self, repair: Edit) {
        let cell = |repair: &Edit| match *repair {
            Edit::Capacity(site, _) => Edit::Capacity(site, 0.0),
            Edit::ReturnShare(site, _) => Edit::ReturnShare(site, 0.0),
            Edit::MaxUnits(site, product, period, _) => Edit::MaxUnits(site, product, period, 0.0),
            Edit::LaneUnits(lane, period, _) => Edit::LaneUnits(lane, period, 0.0),
            Edit::Storage(site, _) => Edit::Storage(site, 0.0),
            Edit::Stock(id, cell, _) => Edit::Stock(id, cell, 0.0),
            Edit::MaxKm(range) => Edit::MaxKm(LaneRange { max_km: 0.0, ..range }),
            ref lane => lane.clone(),
        };
        self.repairs.retain(|earlier| cell(earlier) != cell(&repair));
        self.repairs.push(repair);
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

/// What a figure is multiplied by to have four digits, or more if it is large.
fn scale_for_typing(value: f64) -> f64 {
    libm::exp10((3.0 - libm::log10(value.max(1e-9)).floor()).max(0.0))
}

/// Up to the next figure that is easy to type.
fn rounded_up(value: f64) -> f64 {
    let scale = scale_for_typing(value);
    (value * scale * (1.0 - 1e-12)).ceil() / scale
}

fn rounded_down(value: f64) -> f64 {
    let scale = scale_for_typing(value);
    (value * scale * (1.0 + 1e-12)).floor() / scale
}
