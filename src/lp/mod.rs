//! Linear programming: two dual simplex methods, and what their prices prove. It knows no search.
//!
//! [`routing`] finds the flows of one design, and is made for that programme alone. [`general`]
//! takes any programme whose variables are bounded.

pub mod ends;
pub mod general;
pub mod least_loads;
mod line;
pub mod offset;
pub mod routing;
mod sparse;

pub use line::BoundingLine;
