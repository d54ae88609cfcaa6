//! What row prices prove about a block, worked out apart from the simplex method.
//!
//! For any prices `y`, negative or zero on the inequalities, no feasible flows are worth less than
//!
//! ```text
//! Σ y × right-hand side  +  Σ quantity × min over lanes (value − port price)
//!                        +  Σ most flow × min(0, reduced cost) over the activities.
//! ```
//!
//! That is weak duality. With all costs taken as zero, a positive sum shows that there are no
//! feasible flows at all (Farkas's lemma).

use super::pricing::Pricing;
use crate::formulation::{Block, Meaning, NOWHERE, OpenSite};

/// Covers the rounding error of the sum many times over, as a share of its terms' sizes.
const SAFETY: f64 = 1e-12;

/// No routing at these capacities is worth less.
pub fn lower_bound(
    block: &Block,
    capacities: &[Option<OpenSite>],
    pricing: Pricing,
    row_prices: &[f64],
) -> f64 {
    evaluate(block, capacities, pricing, row_prices, 1.0).sum()
}

pub fn proves_infeasible(
    block: &Block,
    capacities: &[Option<OpenSite>],
    pricing: Pricing,
    ray: &[f64],
) -> bool {
    evaluate(block, capacities, pricing, ray, 0.0).sum() > 0.0
}

/// The most share of all customers' quantities that a certificate of infeasibility leaves possible.
pub fn most_share(block: &Block, capacities: &[Option<OpenSite>], ray: &[f64]) -> f64 {
    let terms = evaluate(block, capacities, Pricing::COST_ONLY, ray, 0.0);
    -terms.of_limits.iter().sum::<f64>() / terms.of_customers.iter().sum::<f64>()
}

/// The terms of the sum above.
#[derive(Default)]
struct Terms {
    of_limits: Vec<f64>,
    of_customers: Vec<f64>,
}

impl Terms {
    fn sum(&self) -> f64 {
        if self.of_customers.contains(&f64::INFINITY) {
            return f64::INFINITY;
        }
        let terms = || self.of_limits.iter().chain(&self.of_customers);
        terms().sum::<f64>() - SAFETY * terms().map(|term| term.abs()).sum::<f64>()
    }
}

fn evaluate(
    block: &Block,
    capacities: &[Option<OpenSite>],
    pricing: Pricing,
    row_prices: &[f64],
    cost_factor: f64,
) -> Terms {
    let row_price = |row: usize| {
        if block.rows[row].is_equation() { row_prices[row] } else { row_prices[row].min(0.0) }
    };
    let mut terms = Terms::default();
    // `None` for a closed port, which carries nothing.
    let mut port_prices = vec![None; block.ports.len()];
    let port_price = |port: usize| {
        let entries = block.ports[port].entries.iter();
        Some(entries.map(|&(row, coefficient)| coefficient * row_price(row)).sum::<f64>())
    };
    block.span.ports.clone().chain([NOWHERE]).for_each(|port| port_prices[port] = port_price(port));
    for (row, side) in block.span_sides(capacities) {
        match block.span.proportional_rows.contains(&row) {
            true => terms.of_customers.push(row_price(row) * side),
            false => terms.of_limits.push(row_price(row) * side),
        }
    }
    for (node, capacity) in block.nodes.iter().zip(capacities) {
        let Some(capacity) = *capacity else { continue };
        terms.of_limits.extend(
            node.rows.clone().map(|row| row_price(row) * block.right_side(node, row, capacity)),
        );
        node.ports.clone().for_each(|port| port_prices[port] = port_price(port));
    }
    for (group, data) in block.groups.iter().enumerate() {
        let layer = block.layer_of(group);
        let lanes = block.terms_of(group).iter().zip(&layer.servers);
        let prices = lanes.filter_map(|(&lane, &port)| {
            let value =
                Some(pricing.for_layer(layer).of(lane)).filter(|value| value.is_finite())?;
            Some(cost_factor * value - port_prices[port]?)
        });
        terms.of_customers.push(data.quantity * prices.fold(f64::INFINITY, f64::min));
    }
    for activity in
        block.activities.iter().filter(|activity| !matches!(activity.meaning, Meaning::Slack(_)))
    {
        let [Some(from), Some(to), Some(toll)] = activity.ports().map(|port| port_prices[port])
        else {
            continue;
        };
        let reduced_cost =
            cost_factor * (activity.cost + pricing.weight * activity.impact) - from - to - toll;
        if reduced_cost < 0.0 {
            let most = activity
                .ends
                .iter()
                .map(|&port| block.ports[port].most)
                .fold(activity.upper, f64::min);
            terms.of_limits.push(reduced_cost * most);
        }
    }
    terms
}
