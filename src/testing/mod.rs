//! Networks and settings that the unit tests share.

mod chains;
pub mod oracle;
mod rules;

use proptest::test_runner::{Config, RngSeed};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

pub use chains::ChainRule;
pub use rules::Rule;

use crate::error::{Error, Result};
use crate::input::Column::*;
use crate::input::{Column, Instance, TableKind, Tables, Value};
use crate::model::{DelayMeasure, Measure, Network, Objective, Point, Role};

pub const CO2: Measure = Measure { objective: Objective::Co2, delay: DelayMeasure::Total };

/// Every second objective.
pub const MEASURES: [Measure; 4] = [
    Measure { objective: Objective::Delay, delay: DelayMeasure::Total },
    Measure { objective: Objective::Delay, delay: DelayMeasure::Worst },
    Measure { objective: Objective::Delay, delay: DelayMeasure::Late },
    CO2,
];

pub fn point(cost: f64, delay: f64) -> Point {
    Point { cost, impact: delay }
}

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

pub fn ties_sites(network: &Network) -> bool {
    network.has_spanning_rules() || network.has_stock() || network.has_processes()
}

pub fn shipped(name: &str) -> Instance {
    Instance::read(format!("{}/instances/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// Reads CSV files given by table name and text.
pub fn from_csv(files: &[(&str, &str)]) -> Result<Instance> {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        std::fs::write(folder.path().join(format!("{name}.csv")), text).unwrap();
    }
    Instance::read(folder.path())
}

pub fn assert_near(value: f64, wanted: f64) {
    assert!((value - wanted).abs() <= 1e-7 * (1.0 + wanted.abs()), "{value} should be {wanted}");
}

/// `None` if a search says that it has no plan, which the caller must confirm. Any other error
/// fails the test, such as a plan that the checker rejects.
#[track_caller]
pub fn unless_planless<T>(result: Result<T, impl Into<Error>>, seed: u64) -> Option<T> {
    match result.map_err(Into::into) {
        Ok(found) => Some(found),
        Err(Error::Infeasible(_) | Error::NoPlanFound(_)) => None,
        Err(error) => panic!("seed {seed}: {error}"),
    }
}

/// `None` only if the search has no plan, and an oracle finds none either.
#[track_caller]
pub fn confirmed_by<T>(
    has_plan: impl FnOnce() -> bool,
    result: Result<T, impl Into<Error>>,
    seed: u64,
) -> Option<T> {
    let found = unless_planless(result, seed);
    assert!(found.is_some() || !has_plan(), "seed {seed}: a plan was missed");
    found
}

/// What kind of random network to draw.
#[derive(Clone, Copy)]
pub struct Shape {
    /// The most sites of one role; there are up to twice as many customers.
    pub most_sites: usize,
    pub most_periods: usize,
    /// The most sites that have any choice to make; the others are open and cannot expand.
    pub most_choices: usize,
    pub whole_units: bool,
    /// Spread costs from 0.001 to 1e9 instead of making ties.
    pub wild_costs: bool,
    /// A single one always applies, and of several each does by chance.
    pub rules: &'static [Rule],
}

pub const SMALL: Shape = Shape {
    most_sites: 4,
    most_periods: 3,
    most_choices: 99,
    whole_units: false,
    wild_costs: false,
    rules: &[],
};

/// Small enough to try every design.
pub const TINY: Shape = Shape { most_sites: 2, most_periods: 2, most_choices: 3, ..SMALL };

struct Drawing {
    random: Xoshiro256PlusPlus,
    tables: Tables,
    shape: Shape,
}

/// A network with any roles, sparse lanes, ties, and zero or unlimited capacities.
/// About half of them have no feasible plan.
pub fn random_instance(seed: u64, shape: Shape) -> Instance {
    let mut drawing =
        Drawing { random: SeedableRng::seed_from_u64(seed), tables: Tables::default(), shape };
    let products = drawing.names("G", 1, 2);
    let periods = drawing.names("", 1, shape.most_periods);
    for product in &products {
        let volume = *[0.5, 1.0, 1.0, 1.3].choose(&mut drawing.random).unwrap();
        drawing.add(TableKind::Products, [(Product, product.into()), (Volume, volume.into())]);
    }
    periods.iter().for_each(|period| drawing.add(TableKind::Periods, [(Period, period.into())]));
    let sites = drawing.sites(&products, &periods);
    drawing.lanes(&sites, &products);
    if shape.whole_units {
        drawing.add(TableKind::Settings, [(Name, "whole_units".into()), (Value, "yes".into())]);
    }
    drawing.add_rules(&sites, &products, &periods);
    Instance::from_tables(drawing.tables).unwrap()
}

pub fn random_network(seed: u64, shape: Shape) -> Network {
    random_instance(seed, shape).network
}

impl Drawing {
    fn add(&mut self, kind: TableKind, row: impl IntoIterator<Item = (Column, Value)>) {
        self.tables[kind].push(row);
    }

    fn names(&mut self, prefix: &str, least: usize, most: usize) -> Vec<String> {
        (1..=self.random.random_range(least..=most)).map(|n| format!("{prefix}{n}")).collect()
    }

    fn whole(&mut self, least: u32, most: u32) -> Value {
        f64::from(self.random.random_range(least..=most)).into()
    }

    fn cost(&mut self, most: u32) -> Value {
        match self.shape.wild_costs {
            true => libm::exp10(self.random.random_range(-3.0..9.0)).into(),
            false => self.whole(0, most),
        }
    }

    fn among(&mut self, numbers: &[Option<f64>]) -> Value {
        numbers.choose(&mut self.random).unwrap().map_or(Value::Blank, Value::Number)
    }

    fn sites(&mut self, products: &[String], periods: &[String]) -> Vec<(String, Role)> {
        let most = self.shape.most_sites;
        let mut sites = Vec::new();
        for role in Role::ALL {
            let names = match role {
                Role::Customer => self.names(role.name(), 1, 2 * most),
                Role::Supplier | Role::Retailer if self.random.random() => Vec::new(),
                Role::Recovery | Role::Disposal => self.names(role.name(), 1, most.min(2)),
                _ => self.names(role.name(), 1, most),
            };
            sites.extend(names.into_iter().map(|name| (name, role)));
        }
        let facilities: Vec<_> = sites.iter().filter(|site| site.1 != Role::Customer).collect();
        let choosers: Vec<_> =
            facilities.choose_multiple(&mut self.random, self.shape.most_choices).collect();
        for site @ (name, role) in &sites {
            match role {
                Role::Customer => self.customer(name, products, periods),
                _ => self.facility(name, *role, choosers.contains(&&site), products, periods),
            }
        }
        for (pair, period) in [("1", "1"), ("1", "2"), ("2", "1")]
            .into_iter()
            .flat_map(|p| periods.iter().map(move |t| (p, t)))
        {
            let a = format!("distribution{}", pair.0);
            let b = format!("collection{}", pair.1);
            if [&a, &b].iter().all(|name| sites.iter().any(|site| site.0 == **name))
                && self.random.random()
            {
                let saving = self.cost(90);
                self.add(
                    TableKind::Hybrids,
                    [
                        (Distribution, (&a).into()),
                        (Collection, (&b).into()),
                        (Period, period.into()),
                        (Saving, saving),
                    ],
                );
            }
        }
        sites
    }

    fn customer(&mut self, name: &String, products: &[String], periods: &[String]) {
        self.add(TableKind::Sites, [(Site, name.into()), (Column::Role, "customer".into())]);
        for (product, period) in products.iter().flat_map(|p| periods.iter().map(move |t| (p, t))) {
            let row = [
                (Customer, name.into()),
                (Product, product.into()),
                (Period, period.into()),
                (Quantity, self.whole(0, 20)),
                (ReturnRate, self.among(&[None, Some(0.25), Some(0.5)])),
                (DeliveryTarget, self.whole(0, 3)),
                (CollectionTarget, self.whole(0, 3)),
            ];
            self.add(TableKind::Demand, row);
        }
    }

    fn facility(
        &mut self,
        name: &String,
        role: Role,
        has_choice: bool,
        products: &[String],
        periods: &[String],
    ) {
        let statuses = ["", "", "", "", "", "", "", "", "", "open", "open", "closed"];
        let status = if has_choice { *statuses.choose(&mut self.random).unwrap() } else { "open" };
        let capacities = [None, None, Some(0.0), Some(25.0), Some(40.0), Some(60.0), Some(90.0)];
        let mut row = vec![
            (Site, name.into()),
            (Column::Role, role.name().into()),
            (Status, status.into()),
            (Capacity, self.among(&capacities)),
            (OpenCost, self.cost(150)),
            (OperatingCost, self.cost(20)),
            (UnitCost, self.cost(2)),
            (ExpansionSize, self.whole(10, 30)),
            (ExpansionCost, self.cost(40)),
            (MaxExpansions, self.whole(0, if has_choice { 2 } else { 0 })),
        ];
        match role {
            Role::Distribution => {
                row.push((ReturnShare, self.among(&[None, Some(0.2), Some(0.5)])))
            }
            Role::Collection => {
                row.push((
                    ScrapRate,
                    self.among(&[None, Some(0.25), Some(0.3), Some(0.3), Some(1.0)]),
                ));
                row.push((ScrapCost, self.among(&[None, Some(4.0)])));
            }
            _ => {}
        }
        self.add(TableKind::Sites, row);
        if self.random.random_bool(0.2) {
            let most = self.whole(0, 40);
            self.add(
                TableKind::SiteProducts,
                [(Site, name.into()), (Product, (&products[0]).into()), (MaxUnits, most)],
            );
        }
        for period in &periods[1..] {
            let row = [
                (Site, name.into()),
                (Period, period.into()),
                (OpenCost, self.cost(150)),
                (ExpansionCost, self.cost(40)),
            ];
            self.add(TableKind::SitePeriods, row);
        }
    }

    fn lanes(&mut self, sites: &[(String, Role)], products: &[String]) {
        let density = *[0.7, 0.9, 1.0].choose(&mut self.random).unwrap();
        for (origin, target) in
            Role::ALL.iter().flat_map(|&a| a.usual_targets().iter().map(move |&b| (a, b)))
        {
            if rules::MORE_LANES.contains(&(origin, target)) {
                continue;
            }
            let is_rare = matches!(
                (origin, target),
                (Role::Plant, Role::Customer | Role::Retailer) | (_, Role::Plant)
            );
            if is_rare && self.random.random() {
                continue;
            }
            let named = |role| sites.iter().filter(move |site| site.1 == role).map(|site| &site.0);
            for (from, to) in named(origin).flat_map(|a| named(target).map(move |b| (a, b))) {
                for product in products {
                    if from != to && self.random.random_bool(density) {
                        let row = [
                            (From, from.into()),
                            (To, to.into()),
                            (Product, product.into()),
                            (UnitCost, self.cost(6)),
                            (Time, self.whole(0, 6)),
                        ];
                        self.add(TableKind::Lanes, row);
                    }
                }
            }
        }
    }
}
