//! What a plant or a recovery site can turn products into.

use super::{ProductId, Site, SiteId};

/// What one run takes, gives, costs and emits.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Process {
    pub name: String,
    /// Each product at most once, with a quantity above zero.
    pub takes: Vec<(ProductId, f64)>,
    pub gives: Vec<(ProductId, f64)>,
    pub cost: f64,
    /// Negative for a credit.
    pub co2: f64,
}

/// One of a site's processes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ProcessId {
    pub site: SiteId,
    /// Its place among the site's.
    pub index: u32,
}

impl Process {
    pub fn units_taken(&self, product: ProductId) -> f64 {
        units_of(&self.takes, product)
    }

    pub fn units_given(&self, product: ProductId) -> f64 {
        units_of(&self.gives, product)
    }
}

fn units_of(side: &[(ProductId, f64)], product: ProductId) -> f64 {
    side.iter().find(|entry| entry.0 == product).map_or(0.0, |entry| entry.1)
}

impl Site {
    /// Whether the processes must use all that the site takes in of a product.
    pub fn processes_take(&self, product: ProductId) -> bool {
        self.processes.iter().any(|process| process.units_taken(product) > 0.0)
    }

    /// Whether what one process gives of a product may feed another at this site. It may not if
    /// some process both takes and gives it, which keeps a broken washer apart from a mended one.
    pub fn is_intermediate(&self, product: ProductId) -> bool {
        let mut givers = self.processes.iter().filter(|own| own.units_given(product) > 0.0);
        givers.clone().next().is_some() && givers.all(|own| own.units_taken(product) == 0.0)
    }
}
