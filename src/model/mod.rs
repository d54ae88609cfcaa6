//! Networks, designs and plans: what a plan costs and whether it is valid. No I/O.

mod account;
mod check;
mod design;
mod ids;
mod network;
mod plan;
mod role;

pub use account::{Account, CostParts};
#[cfg(any(test, feature = "highs"))]
pub use check::check;
pub use check::check_claim;
pub use design::{Design, Investment};
pub use ids::{Id, IdVec, LaneId, PeriodId, ProductId, SiteId};
pub use network::{
    Demand, Hybrid, Lane, LaneRange, Location, Network, PeriodTerms, Product, ProductTerms,
    Settings, Site, Status,
};
pub use plan::{DelayMeasure, Flows, Plan, Point};
pub use role::{Role, Stream};
