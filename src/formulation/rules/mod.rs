//! The rules of a network, one to a file. The checker states each of them again, by itself.

mod capacity;
pub mod customers;
pub(super) mod grains;
pub mod handling;
pub mod hybrids;
pub(super) mod max_units;
pub(super) mod minimum;
mod operations;
pub mod outlets;
pub(super) mod presets;
pub mod return_share;
pub mod schedule;
mod schedule_edits;
pub mod side_rows;
pub(super) mod single_sourcing;
pub mod sorting;
pub(super) mod span;
pub mod stock;
pub mod timing;
pub mod weighting;

use super::builder::SiteBuilder;

/// The rules that add rows and activities to a site. Capacity comes first, as its row must.
pub(super) const SITE_RULES: [fn(&mut SiteBuilder<'_, '_>); 5] =
    [capacity::add, minimum::add, max_units::add, return_share::add, operations::add];
