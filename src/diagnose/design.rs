//! Why a given design does not work.

use std::collections::BTreeSet;

use super::restrictions::{Restriction, loosen, misfits};
use super::{Obstacles, diagnose, names};
use crate::error::Failure;
use crate::formulation::{Model, Relation};
use crate::lp::routing::{Pricing, Router, Verdict};
use crate::model::{Design, Id, Measure, Network, PeriodId, Status, design_faults};

/// Fails if a design breaks a count, a budget or a site's own rules.
pub fn ensure_design_is_allowed(network: &Network, design: &Design) -> Result<(), Failure> {
    let causes = design_faults(network, design);
    if causes.is_empty() {
        return Ok(());
    }
    let verdict = "this design breaks a rule. Change the design, or the rule.";
    Err(Obstacles { causes, repairs: Vec::new() }.into_proof(network, verdict))
}

/// Fails if it is proven that a design cannot be routed.
pub fn ensure_design_works(network: &Network, design: &Design) -> Result<(), Failure> {
    for period in network.periods.ids().filter(|_| !network.has_stock()) {
        let verdict = format!(
            "this design cannot serve period {}. Open or expand more sites in it.",
            network.periods[period]
        );
        ensure_routable(&fixed_in(network, design, period), &verdict)?;
    }
    for blocks in network.linked_blocks().iter().filter(|_| network.has_stock()) {
        let verdict = "this design cannot serve every period, even with its stock. Open or expand more sites.";
        ensure_routable(&network.blocks_alone(design, blocks, |_| true), verdict)?;
    }
    let model = Model::new(network, Measure::default());
    let capacities = model.capacities(&model.levels(design));
    let mut router = Router::new(&model);
    router.restart(&capacities, Pricing::COST_ONLY, None);
    let mut causes = misfits(&model, &capacities);
    if router.solve(f64::INFINITY, &|| false) == Verdict::Infeasible {
        match router.proven_infeasible_block() {
            Some(_) if Restriction::on_flows(network).next().is_some() => {
                let verdict =
                    "this design cannot keep these rules. Change the design, or the rules.";
                return Err(loosen(&network.with_design(design)).into_proof(network, verdict));
            }
            block => causes.extend(block.map(|block| idle_sites(&model, &router, block))),
        }
    }
    if causes.is_empty() {
        return Ok(());
    }
    Err(Obstacles { causes, repairs: Vec::new() }
        .into_proof(network, "this design has no feasible plan."))
}

/// The same for the periods whose design is decided. With stock, none of those stands alone.
pub fn ensure_decided_works(network: &Network) -> Result<(), Failure> {
    let design = Design::as_decided(network);
    for period in
        network.periods.ids().take(network.decided_periods()).filter(|_| !network.has_stock())
    {
        let verdict = format!(
            "what is decided cannot serve period {}. Fix fewer periods with ‘through’, or let \
             demand change only after them, with ‘scale_from’.",
            network.periods[period]
        );
        ensure_routable(&fixed_in(network, &design, period), &verdict)?;
    }
    Ok(())
}

/// For a network in which nothing is left to decide.
fn ensure_routable(network: &Network, verdict: &str) -> Result<(), Failure> {
    let Some(obstacles) = diagnose(network) else { return Ok(()) };
    // The design stands in for the fully built network there.
    let causes =
        obstacles.causes.iter().map(|cause| cause.replace(" when fully built", "")).collect();
    Err(Obstacles { causes, repairs: Vec::new() }.into_proof(network, verdict))
}

/// One period by itself, as a network in which nothing is left to decide.
fn fixed_in(network: &Network, design: &Design, period: PeriodId) -> Network {
    let mut fixed = network.clone();
    Restriction::on_flows(network).for_each(|own| own.lift(&mut fixed));
    for id in network.facilities() {
        let site = &mut fixed.sites[id];
        site.decided.clear();
        site.status = if design.is_open(id, period) { Status::Open } else { Status::Closed };
        for (other, terms) in site.in_period.iter_mut().enumerate() {
            terms.max_expansions = design.steps(id, PeriodId::new(other)).unwrap_or(0);
        }
    }
    for (block, mut demand) in network.blocks().zip(fixed.demand.outer_iter_mut()) {
        if network.period_of(block) != period {
            demand.fill(Default::default());
        }
    }
    fixed
}

/// Names the sites whose minimums are part of a block's certificate.
fn idle_sites(model: &Model<'_>, router: &Router<'_>, index: usize) -> String {
    let block = &model.blocks[index];
    let ray = router.block(index).infeasibility_ray();
    let is_cause =
        |row: usize| ray[row] != 0.0 && matches!(block.rows[row].relation, Relation::Minimum(_));
    let nodes = block.nodes.iter().filter(|node| node.rows.clone().any(is_cause));
    let Some(first) = nodes.clone().next() else {
        return "Its sites are not open in time for all that must be made, sent or stored. Open \
                them earlier, or keep them longer."
            .into();
    };
    let sites: BTreeSet<_> = nodes.map(|node| model.sites[node.facility].site).collect();
    format!(
        "In period {}, there is too little to handle for the min_throughput of {}. Open fewer sites, or lower that.",
        model.network.label(block.members[first.member]),
        names(model.network, &Vec::from_iter(sites))
    )
}
