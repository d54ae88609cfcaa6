//! The largest input that is accepted. Each limit is tested before the memory is taken.

use super::problem::{Place, Problem};

/// A most, and what it counts.
#[derive(Clone, Copy)]
pub struct Limit {
    pub most: u64,
    what: &'static str,
}

pub const FILE_BYTES: Limit = Limit { most: 250_000_000, what: "bytes" };
pub const UNPACKED_BYTES: Limit = Limit { most: 500_000_000, what: "bytes when unpacked" };
pub const ROWS: Limit = Limit { most: 5_000_000, what: "rows or more" };
pub const COLUMNS: Limit = Limit { most: 16_384, what: "columns" };
pub const CELLS: Limit = Limit { most: 25_000_000, what: "filled cells or more" };
pub const SITES: Limit = Limit { most: 100_000, what: "sites" };
pub const PERIODS: Limit = Limit { most: 120, what: "periods" };
pub const SCENARIOS: Limit = Limit { most: 1_000, what: "scenarios" };
pub const PRODUCTS: Limit = Limit { most: 1_000, what: "products" };
pub const MODES: Limit = Limit { most: 60_000, what: "modes" };
pub const LANES: Limit = Limit { most: 20_000_000, what: "lanes, counting each product" };
pub const DEMAND_CELLS: Limit =
    Limit { most: 20_000_000, what: "sites × products × periods × scenarios" };
pub const FLOWS: Limit = Limit { most: 100_000_000, what: "lanes × periods × scenarios" };
pub const HYBRID_CELLS: Limit = Limit { most: 2_000_000, what: "hybrid rows × periods" };
/// Larger figures would lose whole units to rounding, and their products could overflow.
pub const LARGEST_NUMBER: f64 = 1e15;
pub const MOST_YEARS: f64 = 1000.0;
pub const MOST_EXPANSIONS: f64 = 1e6;

impl Limit {
    pub fn ensure_within(self, source: &str, count: u64) -> Result<(), Problem> {
        if count <= self.most {
            return Ok(());
        }
        let Self { most, what } = self;
        Err(Place::whole(source).problem(format!(
            "this has {count} {what}, and the limit is {most}. Merge or leave out some of the \
             data."
        )))
    }
}
