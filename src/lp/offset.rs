//! The least that must be added to CO2 with credits, so that no plan's is negative.
//!
//! The model's own offset rests on the most that could pass each port, and may be a thousand times
//! any plan's CO2. The search's tolerances are shares of impact, so that would blur its limits.

use rayon::prelude::*;

use super::routing::{Pricing, Simplex, Verdict};
use crate::formulation::{Block, Model, OpenSite};

/// The offset is this multiple of what the cleanest routing needs, so that an impact is about as
/// large with it as without.
const MARGIN: f64 = 2.0;
/// And this share of the model's own, for rounding error.
const SLACK: f64 = 1e-6;

/// Lowers a model's offset to what its routings need.
pub fn with_tight_offset(mut model: Model<'_>) -> Model<'_> {
    if model.impact_offset > 0.0 {
        let capacities = model.relaxed_capacities();
        let blocks = model.blocks.par_iter().zip(&capacities);
        let least: Vec<_> = blocks.map(|(block, sites)| least_impact(block, sites)).collect();
        let needed = -least.iter().sum::<f64>().min(0.0);
        model.impact_offset =
            model.impact_offset.min(MARGIN * needed + SLACK * model.impact_offset);
    }
    model
}

/// No design's routing of the block has less.
fn least_impact(block: &Block, sites: &[Option<OpenSite>]) -> f64 {
    let by_impact = block.with_impact_as_cost();
    let mut simplex = Simplex::new(&by_impact);
    simplex.restart(sites, Pricing::COST_ONLY, None);
    match simplex.solve(f64::INFINITY, &|| false) {
        Verdict::Optimal => simplex.objective,
        _ => block.impact_floor(),
    }
}
