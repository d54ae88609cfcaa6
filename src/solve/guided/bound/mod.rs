//! A lower bound on the whole front, by Lagrangian relaxation.
//!
//! The customers' rows and the flows between tiers are priced. What is left falls apart by site,
//! and each site's schedule is chosen whole. Any multipliers give a valid bound, so the search for
//! good ones may stop at any time.

mod dive;
mod flows;
mod relaxation;
mod schedules;
mod station;

pub use dive::dive;
use relaxation::Relaxation;
pub use station::Station;
