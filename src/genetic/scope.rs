//! Which rules the papers' decoders have a step for.

use std::collections::BTreeSet;

use crate::model::{Network, Role, SingleSource};

/// Lanes that a role usually has, but no paper does.
const UNKNOWN_LANES: [(Role, Role); 3] = [
    (Role::Collection, Role::Distribution),
    (Role::Recovery, Role::Recovery),
    (Role::Recovery, Role::Disposal),
];

/// The rules in use that they have none for, each with its name in the tables.
pub fn rules_beyond_prices_and_quantities(network: &Network) -> Vec<String> {
    let sites = || network.sites.iter();
    let demand = || network.demand.iter();
    let periods = || network.period_rules.iter();
    let rules = [
        (network.allows_closing(), "closing sites (close_cost)"),
        (network.decided_periods() > 0, "decided periods (decided)"),
        (periods().any(|rules| !rules.may_build), "periods without building (may_build)"),
        (!network.counts.is_empty(), "counts of sites (site_counts)"),
        (periods().any(|rules| rules.budget.is_finite()), "budgets (budget)"),
        (sites().any(|site| site.min_throughput > 0.0), "minimum throughput (min_throughput)"),
        (network.settings.single_source != SingleSource::No, "single sourcing (single_source)"),
        (
            demand().any(|row| row.shortage_cost.is_finite() && !row.is_optional),
            "unmet demand (shortage_cost)",
        ),
        (demand().any(|row| row.is_optional), "optional demand (optional)"),
        (
            demand().any(|row| row.uncollected_cost.is_finite()),
            "uncollected returns (uncollected_cost)",
        ),
        (
            network.lanes.iter().any(|lane| lane.max_units.is_finite()),
            "limits on lanes (max_units)",
        ),
        (sites().any(|site| !site.yields.is_empty()), "recovery yields (yields)"),
        (network.has_processes(), "processes (processes)"),
        (network.has_stock(), "stock (stock)"),
        (network.has_safety_stock(), "safety stock (safety_stock)"),
        (network.allows_resale(), "resale (resale_price)"),
        (!network.flow_limits.is_empty(), "flow limits (flow_limits)"),
        (network.has_co2_cap(), "a cap on CO2 (max_co2)"),
    ];
    let kinds = network.lanes.iter().map(|lane| (network.role(lane.from), network.role(lane.to)));
    let is_unknown = |kind: &(Role, Role)| {
        UNKNOWN_LANES.contains(kind) || !kind.0.usual_targets().contains(&kind.1)
    };
    let lanes: BTreeSet<_> = kinds.filter(is_unknown).collect();
    let rules = rules.into_iter().filter(|rule| rule.0).map(|rule| rule.1.to_string());
    rules.chain(lanes.into_iter().map(|(from, to)| format!("lanes from {from} to {to}"))).collect()
}
