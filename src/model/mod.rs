//! Networks, designs and plans: what a plan costs and whether it is valid. No I/O.

mod account;
mod check;
mod design;
mod flow_limit;
mod ids;
mod lane;
mod measure;
mod network;
mod parts;
mod period;
mod plan;
mod position;
mod process;
mod role;
mod safety_stock;
mod settings;
mod site;
mod stock;

pub use account::{Account, CostParts, Performance, Service};
pub use check::{check, check_claim, design_faults, misstated};
pub use design::{Design, Investment, Standing};
pub use flow_limit::{FlowLimit, Party, ShareOf};
pub use ids::{BlockId, Id, IdVec, LaneId, ModeId, PeriodId, ProductId, ScenarioId, SiteId};
pub use lane::{Lane, LaneRange};
pub use measure::{DelayMeasure, Measure, Objective};
pub use network::{Demand, Hybrid, Network, Product, Scenario, SiteCount};
pub use period::PeriodRules;
pub use plan::{Flows, Plan, Point};
pub use position::{Location, Position, Roads, SpacePoint};
pub use process::{Process, ProcessId};
pub use role::{Role, Stream};
pub use safety_stock::{Outlet, SafetyStock, Tangent, Throughput};
pub use settings::{Settings, SingleSource};
pub use site::{PeriodTerms, ProductTerms, Site, Status, Yield};
pub use stock::{Stock, StockId, StockStage};
