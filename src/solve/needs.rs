//! The least volume that each tier must handle in a period, and the most that one site could.

use std::collections::HashSet;

use crate::model::{Network, PeriodId, ProductId, Role, Site, Status};

/// A period's volumes. The scrap rate depends on the site, so scrap is known only as a range.
struct Volumes {
    demand: f64,
    returns: f64,
    least_scrap: f64,
    most_scrap: f64,
}

impl Volumes {
    /// In units, for one product.
    fn of_product(network: &Network, period: PeriodId, product: ProductId) -> Self {
        let sorters = network
            .with_role(Role::Collection)
            .filter(|&s| network.sites[s].status != Status::Closed);
        let rates: Vec<_> = sorters.map(|site| network.scrap_rate(period, site, product)).collect();
        let rounding = if network.settings.whole_units { rates.len() as f64 } else { 0.0 };
        let (demand, returns) = network.total_demand(period, product);
        let [least, most] =
            [f64::min, f64::max].map(|pick| rates.iter().copied().reduce(pick).unwrap_or(0.0));
        Self {
            demand,
            returns,
            least_scrap: (returns * least - rounding).max(0.0),
            most_scrap: returns * most,
        }
    }

    fn of(network: &Network, period: PeriodId) -> Self {
        let mut sum = Self { demand: 0.0, returns: 0.0, least_scrap: 0.0, most_scrap: 0.0 };
        for (id, product) in network.products.entries() {
            let units = Self::of_product(network, period, id);
            sum.demand += product.volume * units.demand;
            sum.returns += product.volume * units.returns;
            sum.least_scrap += product.volume * units.least_scrap;
            sum.most_scrap += product.volume * units.most_scrap;
        }
        sum
    }

    fn most(&self, role: Role) -> f64 {
        let most = match role {
            Role::Distribution => self.demand + self.returns,
            Role::Collection => self.returns,
            Role::Recovery => self.returns - self.least_scrap,
            Role::Disposal => self.most_scrap,
            _ => self.demand,
        };
        most * (1.0 + 1e-6) + 1e-6
    }
}

/// By role: slightly more volume than a site can be asked to handle, unless goods run in circles.
pub fn most_loads(network: &Network, period: PeriodId) -> [f64; 8] {
    let volumes = Volumes::of(network, period);
    Role::ALL.map(|role| volumes.most(role))
}

/// The same in units of one product.
pub fn most_units(network: &Network, period: PeriodId, product: ProductId) -> [f64; 8] {
    let units = Volumes::of_product(network, period, product);
    Role::ALL.map(|role| units.most(role))
}

/// Which roles are joined by lanes, and so which tiers cannot be bypassed.
pub struct Needs<'a> {
    network: &'a Network,
    joined: HashSet<(Role, Role)>,
}

impl<'a> Needs<'a> {
    pub fn new(network: &'a Network) -> Self {
        let mut roles: Vec<_> =
            network.lanes.iter().map(|l| (network.role(l.from), network.role(l.to))).collect();
        roles.dedup();
        Self { network, joined: roles.into_iter().collect() }
    }

    /// The volume that the sites of a role handle together in every feasible plan, at least.
    pub fn of(&self, period: PeriodId, role: Role) -> f64 {
        use Role::*;
        let network = self.network;
        let Volumes { demand, returns, least_scrap, most_scrap } = Volumes::of(network, period);
        let joins = |from, to| self.joined.contains(&(from, to));
        let unless =
            |is_bypassed: bool, volume: f64| if is_bypassed { 0.0 } else { volume.max(0.0) };
        let recovered = returns - least_scrap;
        let any = |role, test: fn(&Site) -> bool| {
            network.with_role(role).any(|s| test(&network.sites[s]))
        };
        match role {
            Supplier => unless(any(Plant, |plant| !plant.is_supplied), demand - recovered),
            Plant => demand - unless(!joins(Recovery, Distribution), recovered),
            Distribution => {
                unless(joins(Plant, Customer) || joins(Plant, Retailer), demand)
                    + unless(joins(Customer, Collection), returns)
            }
            Retailer => unless(joins(Plant, Customer) || joins(Distribution, Customer), demand),
            Customer => 0.0,
            Collection => returns,
            Recovery => unless(joins(Collection, Plant), returns - most_scrap),
            Disposal => unless(any(Collection, |site| site.scrap_cost.is_some()), least_scrap),
        }
    }
}

/// The largest fractional part that a whole number times this rate can have.
pub fn largest_fraction(rate: f64) -> f64 {
    let is_denominator = |&count: &f64| (rate * count - (rate * count).round()).abs() < 1e-12;
    // The checker rounds up from within 1e-6 of a whole number.
    (1..=1000).map(f64::from).find(is_denominator).map_or(1.0 - 2e-6, |count| 1.0 - 1.0 / count)
}
