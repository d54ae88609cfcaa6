//! Fronts of three objectives: cost, delay and CO2.
//!
//! The plans of one design form a convex surface, which is known by some of its corners: a
//! [`Family`]. The front is the lowest of those surfaces at each pair of limits. It is looked at on
//! a [`Grid`] of such pairs.

mod archive;
mod blender;
mod family;
mod floor;
mod grid;
mod point;
mod rows;
mod sections;
mod thin;

pub use archive::SurfaceArchive;
pub use blender::{Blended, Blender, Mix};
pub use family::{Blending, Family, Reached};
pub use floor::{SliceFloor, bound_within};
pub use grid::{Best, Grid};
pub use point::{LimitPair, PricePair, SurfacePoint};
pub use rows::{design_ids, rows_of};
pub use thin::thin;
