//! Each mechanism of the default engine, and the parameters that switch it off.

use crate::suite::Case;

pub struct Mechanism {
    pub name: &'static str,
    /// Such as `walks.dive_share=0`, with spaces between several.
    pub off: &'static str,
    /// The network on which it is most likely to help, which is tried first.
    pub likeliest: &'static str,
    /// The others on which it is tried.
    pub applies: fn(&Case) -> bool,
}

fn large(case: &Case) -> bool {
    !case.is_small
}

fn small(case: &Case) -> bool {
    case.is_small
}

fn divisible(case: &Case) -> bool {
    !case.is_discrete()
}

fn no_other(_: &Case) -> bool {
    false
}

type Row = (&'static str, &'static str, &'static str, fn(&Case) -> bool);

#[rustfmt::skip]
const ALL: &[Row] = &[
    ("First dives", "first_dives.is_on=false", "map, short run", large),
    ("Exploring before finishing", "first_dives.least_exploration=0", "map, short run", no_other),
    ("Later dives", "walks.dive_share=0 walks.early_dives=0", "location, worst delay", large),
    ("Site charges", "walks.charged_share=0", "location, worst delay", large),
    ("Aiming by the gap", "aim.by_gap=0 aim.by_gap_on_stairs=0", "location, worst delay", large),
    ("Walks within a limit", "aim.least_hull_share=1", "map", large),
    ("Temperature ramp", "walks.first_temperature_ramp=1", "map, short run", large),
    ("Cooler walks with many sites", "walks.most_heated_sites=1e9", "map, 150 sites", large),
    ("Worth of scarce sites", "walks.worth_of_scarce_site=0", "brownfield", |case| !case.network.counts.is_empty()),
    ("Move: copy a region", "moves.region_copies=0", "mehrbod-6", large),
    ("Move: close", "moves.close_odds=0", "map", large),
    ("Move: open at another time", "moves.retime_odds=0", "mehrbod-6", large),
    ("Move: replace", "moves.replace_odds=0", "map", large),
    ("Move: resize", "moves.resize_odds=0", "mehrbod-6", large),
    ("Move: transfer a step", "moves.transfer_odds=0", "mehrbod-6", large),
    ("Move: close at another time", "moves.closings=0", "brownfield", |case| case.network.allows_closing()),
    ("Move: with a partner", "moves.moves_partners=false", "map", |case| !case.is_small && !case.network.hybrids.is_empty()),
    ("Repair: shed capacity", "moves.trims=0", "mehrbod-6", large),
    ("Repair: take steps early", "moves.takes_steps_early=false", "mehrbod-6", large),
    ("Repair: cover customers", "moves.most_covers=0", "location, worst delay", Case::is_worst),
    ("Cuts: shared pool", "cuts.pooled=0", "map", large),
    ("Cuts: second-best lanes", "cuts.from_second_best_lanes=false", "map, 150 sites", large),
    ("Cuts: from the relaxation", "cuts.from_relaxation=false", "mehrbod-6", large),
    ("Cuts: routing past the cutoff", "cuts.overshoot=0", "mehrbod-6", large),
    ("Tracing: mixes of blocks", "tracing.mixes_blocks=false", "single sources", Case::is_discrete),
    ("Tracing: stretches of fine steps", "tracing.most_stretches=1", "fine steps", no_other),
    ("Successive halving", "sourcing.halving_share=0", "single sources", Case::is_sourced),
    ("Walks that assign", "sourcing.assigning_walks=0", "single sources", Case::is_sourced),
    ("Coarse search", "coarse.from_flows=1000000000", "coarse", no_other),
    ("Lifted multipliers", "coarse.lifts_multipliers=false", "coarse", no_other),
    ("Sites for the fast end", "coarse.reinforcing_quotas=0", "coarse", no_other),
    ("Shortlists", "duals.shortlists_from=1000000000", "map, 150 sites", large),
    ("Revived duals", "duals.revives=false", "map", large),
    ("Duals from the plain relaxation", "duals.stuck_gap=1e9", "map, short run", large),
    ("Duals from a neighbour", "duals.starts_from_neighbour=false", "map, short run", large),
    ("Branching by stretches", "trees.rounds_per_plain_round=1", "location, worst delay", |case| case.is_small || case.is_worst()),
    ("Branching for the fast end", "trees.tasks_per_fast_end_task=1000000000", "brownfield", |case| !case.network.counts.is_empty() || case.is_discrete()),
    ("Gaps by a usual cost", "trees.ranks_by_usual_cost=false", "batteries, CO2", |case| case.network.has_sales()),
    ("Design tree: on small networks", "trees.even_work=0 trees.trailing_share=0 trees.trailing_share_of_favourite=0 trees.trailing_share_with_slow_duals=0 trees.gap_to_lead=1e9", "mehrbod-3", |case| case.is_small && !case.is_discrete()),
    ("Design tree: probing", "design_tree.probes=false", "mehrbod-3", divisible),
    ("Design tree: estimated weights", "design_tree.least_estimated_gain=1e9", "mehrbod-3", divisible),
    ("Design tree: blended choices", "design_tree.blends_choices=false", "mehrbod-3", divisible),
    ("Programme tree", "programme_tree.is_on=false", "small, single sources", small),
    ("Programme tree: fast end first", "programme_tree.fast_end_quotas=0", "small brownfield", small),
    ("Programme tree: restarts for the fast end", "programme_tree.fast_end_restarts=0", "small, whole units", |case| case.is_small && case.is_discrete()),
    ("Programme tree: Gomory's cuts", "programme_tree.has_gomory_cuts=false", "whole units", small),
    ("Programme tree: strong branching", "programme_tree.most_tried=0", "small, single sources", small),
    ("Programme tree: reduced costs", "programme_tree.fixes_by_reduced_cost=false", "small, single sources", small),
    ("Programme tree: priced impact", "programme_tree.charges_impact=false", "small, whole units", |case| case.is_small && case.is_discrete()),
    ("Programme tree: halfway limits", "programme_tree.tries_halfway=false", "small, single sources", |case| case.is_small && case.is_discrete()),
    ("Programme tree: narrow details", "programme_tree.gaps_per_detail=1e9", "small, single sources", |case| case.is_small && case.is_discrete()),
    ("Surface: tracing each design", "surface.traces=false", "batteries, surface", Case::is_surface),
    ("Surface: a search against CO2", "surface.searches_against_co2=false", "batteries, surface", Case::is_surface),
    ("Surface: slices under a cap", "surface.caps_co2=false", "batteries, surface", |case| case.is_surface() && case.is_small),
];

pub fn all() -> impl Iterator<Item = Mechanism> {
    ALL.iter().map(|&(name, off, likeliest, applies)| Mechanism { name, off, likeliest, applies })
}
