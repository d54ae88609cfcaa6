//! What the generators share: rounded random figures, and scaling tiers up to their need.

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::Generated;
use crate::error::Result;
use crate::input::{Column, Instance, TableKind, Tables, Value};
use crate::model::{BlockId, Id, Network, PeriodId, ProductId, Role, SiteId};

/// Tables being filled from a seed.
pub struct Draw {
    random: Xoshiro256PlusPlus,
    pub tables: Tables,
}

impl Draw {
    pub fn new(seed: u64) -> Self {
        Self { random: Xoshiro256PlusPlus::seed_from_u64(seed), tables: Tables::default() }
    }

    /// A uniform number, rounded to so many decimals.
    pub fn real(&mut self, low: f64, high: f64, decimals: i32) -> f64 {
        rounded(self.random.random_range(low..=high), decimals)
    }

    pub fn whole(&mut self, low: u32, high: u32) -> f64 {
        self.random.random_range(low..=high).into()
    }

    pub fn site(
        &mut self,
        name: &str,
        role: Role,
        more: impl IntoIterator<Item = (Column, Value)>,
    ) {
        let cells = [(Column::Site, name.into()), (Column::Role, role.name().into())];
        self.tables[TableKind::Sites].push(cells.into_iter().chain(more));
    }

    /// Scales up each tier that, fully built, holds less than `headroom` times its need.
    pub fn with_headroom(mut self, headroom: f64) -> Result<Generated> {
        let network = Instance::from_tables(self.tables.clone())?.network;
        let mut notes = Vec::new();
        for role in Role::ALL {
            let factor = headroom * tightness(&network, role);
            if factor > 1.0 && factor.is_finite() {
                self.scale(&network, role, factor);
                notes.push(format!(
                    "Scaled {role} capacity by {factor:.2}, so that fully built it holds \
                     {headroom} times its need."
                ));
            }
        }
        Ok(Generated { instance: Instance::from_tables(self.tables)?, notes })
    }

    fn scale(&mut self, network: &Network, role: Role, factor: f64) {
        let names: Vec<_> =
            network.with_role(role).map(|id| network.sites[id].name.as_str()).collect();
        for (kind, column) in [
            (TableKind::Sites, Column::Capacity),
            (TableKind::Sites, Column::ExpansionSize),
            (TableKind::SiteProducts, Column::MaxUnits),
        ] {
            self.tables[kind].update(column, |row| {
                let is_in_tier = names.contains(&row.text(Column::Site)?);
                row.number(column).filter(|_| is_in_tier).map(|old| (old * factor).ceil().into())
            });
        }
    }
}

pub fn rounded(number: f64, decimals: i32) -> f64 {
    let scale = libm::exp10(decimals.into());
    (number * scale).round() / scale
}

/// Names such as D1, D2, D3.
pub fn names(prefix: &str, count: usize) -> Vec<String> {
    (1..=count).map(|number| format!("{prefix}{number}")).collect()
}

/// A tier's need over what it holds when fully built, in its tightest period and product.
fn tightness(network: &Network, role: Role) -> f64 {
    let sites: Vec<SiteId> = network.with_role(role).collect();
    let mut most: f64 = 0.0;
    for period in network.periods.ids() {
        let mut volume = 0.0;
        for (id, product) in network.products.entries() {
            let units = need(network, role, period, id);
            let limit: f64 =
                sites.iter().map(|&s| network.sites[s].for_product[id].max_units).sum();
            most = most.max(units / limit);
            volume += units * product.volume;
        }
        let capacity: f64 = sites.iter().map(|&s| network.sites[s].full_capacity(period)).sum();
        most = most.max(volume / capacity);
    }
    most
}

/// The units that a tier handles if all that could pass through it does.
fn need(network: &Network, role: Role, period: PeriodId, product: ProductId) -> f64 {
    let (demand, returns) = network.total_demand(BlockId::new(period.index()), product);
    let scrap = returns * network.scrap_rates[[period.index(), product.index()]];
    let has_recovery = network.with_role(Role::Recovery).next().is_some();
    match role {
        Role::Plant | Role::Supplier if has_recovery => demand - (returns - scrap),
        Role::Supplier | Role::Plant | Role::Distribution | Role::Retailer => demand,
        Role::Customer => 0.0,
        Role::Collection => returns,
        Role::Recovery => returns - scrap,
        Role::Disposal => scrap,
    }
}
