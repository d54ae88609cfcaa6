//! A lower bound on the whole front, by Lagrangian relaxation.
//!
//! Under one pricing, put a multiplier on each group's row, on the flow through each port between
//! sites, on each limit other than capacity, and on each count and budget. What is left falls apart by site:
//!
//! ```text
//! L = Σ quantity × group price + Σ over sites of min over schedules (cost − Σ gains),
//! ```
//!
//! where the gains are the [knapsacks](super::knapsack)', and the schedules of a tier must together
//! hold its least load in its peak period. For any multipliers, every plan has
//! `cost + weight × delay ≥ L`: a line under the front. So the search for good ones may stop at any
//! time, and the bound at a delay is the highest of the lines. The [`tree`] does the same for ever smaller
//! sets of designs.

mod block;
mod cover;
mod dive;
mod dual;
mod lifting;
mod line;
mod placing;
mod region;
mod relaxation;
mod schedules;
mod tree;

pub use dual::{BoundTask, Dual};
pub use lifting::lift;
pub use line::Line;
pub use placing::place_duals;
pub use region::Region;
use relaxation::Relaxation;
pub use tree::{
    Aim, BranchTask, Designs, Growth, OPTIMAL_GAP, ProgrammeTask, THINNING, Trees, WholeProgramme,
    limits_at_focus,
};
