//! The Lagrangian relaxation.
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
//! `cost + weight × impact ≥ L`: a line under the front. So the search for good ones may stop at any
//! time, and the bound at a limit is the highest of the lines. The [tree](super::tree) does the same
//! for ever smaller sets of designs.

mod amortised;
mod ascent;
mod block;
mod dual;
mod relaxation;
mod schedules;
mod tier_knapsack;

pub use ascent::Ascent;
pub use block::Parts;
pub use dual::{BoundTask, Dual, RaisedDual, raise_bound};
pub use relaxation::Relaxation;
