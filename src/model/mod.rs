//! Networks, designs and plans: what a plan costs and whether it is valid. No I/O.

mod account;
mod check;
mod design;
mod ids;
mod measure;
mod network;
mod plan;
mod role;

pub use account::{Account, CostParts, Performance, Service};
pub use check::{check, check_claim, design_faults};
pub use design::{Design, Investment};
pub use ids::{BlockId, Id, IdVec, LaneId, ModeId, PeriodId, ProductId, ScenarioId, SiteId};
pub use measure::{DelayMeasure, Measure, Objective};
pub use network::{
    Demand, Hybrid, Lane, LaneRange, Location, Network, PeriodTerms, Product, ProductTerms,
    Scenario, Settings, SingleSource, Site, SiteCount, Status, Yield,
};
pub use plan::{Flows, Plan, Point};
pub use role::{Role, Stream};
