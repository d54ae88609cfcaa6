//! Adds the optional rules to a random network.

use rand::Rng;
use rand::seq::IndexedRandom;

use super::Drawing;
use super::chains::ChainRule;
use crate::input::Column::*;
use crate::input::{Column, TableKind, Value};
use crate::model::Role;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rule {
    Closing,
    Counts,
    Budgets,
    Minimums,
    Discounting,
    SingleSource,
    Shortage,
    Returns,
    MoreLanes,
    Modes,
    LaneLimits,
    Yields,
    Resale,
    Co2,
    Scenarios,
    Chain(ChainRule),
}

impl Rule {
    #[rustfmt::skip]
    pub const ALL: &[Self] = &[
        Self::Closing, Self::Counts, Self::Budgets, Self::Minimums, Self::Discounting,
        Self::SingleSource, Self::Shortage, Self::Returns, Self::MoreLanes, Self::Modes,
        Self::LaneLimits, Self::Yields, Self::Resale, Self::Co2, Self::Scenarios,
    ];

    #[rustfmt::skip]
    pub const OF_CHAINS: &[Self] = {
        use ChainRule::*;
        &[
            Self::Chain(Echelons), Self::Chain(Assembly), Self::Chain(Grades), Self::Chain(Sales),
            Self::Chain(DatedRows), Self::Chain(Contracts), Self::Chain(Quotas), Self::Chain(Credits),
            Self::Chain(Co2Cap), Self::Chain(Outages), Self::Chain(Lengths), Self::Chain(Frozen),
        ]
    };

    pub const OF_STOCK: &[Self] =
        &[Self::Chain(ChainRule::LimitedStock), Self::Chain(ChainRule::Stock)];

    /// Stock among all that go with it. Of its two kinds, the first that is drawn holds.
    pub fn mixed_with_stock() -> &'static [Self] {
        let others = Self::mixed_with_chains().iter();
        let others = others.filter(|&&rule| rule != Self::Chain(ChainRule::Lengths));
        others.chain(Self::OF_STOCK).copied().collect::<Vec<_>>().leak()
    }

    /// Those of chains among the others. Yields don't go with processes.
    pub fn mixed_with_chains() -> &'static [Self] {
        let others = Self::ALL.iter().filter(|&&rule| rule != Self::Yields);
        others.chain(Self::OF_CHAINS).copied().collect::<Vec<_>>().leak()
    }
}

pub(super) const MORE_LANES: [(Role, Role); 3] = [
    (Role::Collection, Role::Distribution),
    (Role::Recovery, Role::Recovery),
    (Role::Recovery, Role::Disposal),
];

impl Drawing {
    pub(super) fn add_rules(
        &mut self,
        sites: &[(String, Role)],
        products: &[String],
        periods: &[String],
    ) {
        let rules = self.shape.rules;
        for &rule in rules {
            if rules.len() == 1 || self.random.random_bool(0.5) {
                self.add_rule(rule, sites, products, periods);
            }
        }
    }

    fn add_rule(
        &mut self,
        rule: Rule,
        sites: &[(String, Role)],
        products: &[String],
        periods: &[String],
    ) {
        let named =
            |role: Role| sites.iter().filter(move |site| site.1 == role).map(|site| &site.0);
        let is_facility = |name: &str| !name.starts_with("customer");
        let always = |_: &str| true;
        match rule {
            Rule::Chain(rule) => self.add_chain_rule(rule, sites, products, periods),
            Rule::Closing => {
                let may_close =
                    |name: &str| name.starts_with("distribution") || name == "collection1";
                self.fill(TableKind::Sites, CloseCost, &[-60.0, 0.0, 15.0], may_close)
            }
            Rule::Minimums => {
                self.fill(TableKind::Sites, MinThroughput, &[0.0, 0.0, 2.0, 8.0], is_facility)
            }
            Rule::Budgets => self.fill(TableKind::Periods, Budget, &[100.0, 200.0, 350.0], always),
            Rule::Counts => {
                for role in [Role::Distribution, Role::Collection] {
                    let limits = [(Min, self.whole(0, 1)), (Max, self.whole(1, 2))];
                    self.add(
                        TableKind::SiteCounts,
                        limits.into_iter().chain([(Group, role.name().into())]),
                    );
                }
            }
            Rule::Discounting => self.set("discount_rate", 0.25.into()),
            Rule::SingleSource => {
                let scope = *["customer", "product"].choose(&mut self.random).unwrap();
                self.set("single_source", scope.into());
            }
            Rule::Shortage => {
                self.fill(TableKind::Demand, ShortageCost, &[5.0, 15.0, 40.0], always);
                self.fill(TableKind::Demand, UncollectedCost, &[0.0, 12.0], always);
            }
            Rule::Returns => {
                self.fill(TableKind::Demand, ReturnLag, &[1.0, 2.0], always);
                self.fill(TableKind::Demand, Returns, &[0.0, 1.0], always);
            }
            Rule::MoreLanes => {
                for (origin, target) in MORE_LANES {
                    let pairs =
                        named(origin).flat_map(|from| named(target).map(move |to| (from, to)));
                    for (from, to) in pairs.filter(|(from, to)| from != to) {
                        let row = [(From, from.into()), (To, to.into()), (UnitCost, self.cost(6))];
                        self.add(TableKind::Lanes, row);
                    }
                }
            }
            Rule::Modes => {
                for index in (0..self.tables[TableKind::Lanes].len()).step_by(2) {
                    let row = self.tables[TableKind::Lanes].row(index);
                    let ends = [From, To, Product].map(|column| (column, row.get(column).clone()));
                    let own =
                        [(Mode, "air".into()), (UnitCost, self.cost(9)), (Time, self.whole(0, 3))];
                    self.add(TableKind::Lanes, ends.into_iter().chain(own));
                }
            }
            Rule::LaneLimits => {
                let is_inner = |ends: &str| !ends.contains("customer");
                self.fill(TableKind::Lanes, MaxUnits, &[0.0, 4.0, 12.5, 30.0], is_inner);
            }
            Rule::Yields if self.shape.whole_units => {}
            Rule::Yields => {
                self.add(TableKind::Products, [(Product, "Part".into()), (Volume, 0.25.into())]);
                for site in named(Role::Recovery) {
                    let price = self.whole(0, 9);
                    self.add(
                        TableKind::SiteProducts,
                        [(Site, site.into()), (Product, "Part".into()), (ResalePrice, price)],
                    );
                    for output in [&products[0], "Part"] {
                        let quantity = self.among(&[Some(0.0), Some(0.5), Some(0.75)]);
                        let names = [
                            (Site, site.into()),
                            (Input, (&products[0]).into()),
                            (Output, output.into()),
                        ];
                        self.add(
                            TableKind::Yields,
                            names.into_iter().chain([(Quantity, quantity)]),
                        );
                    }
                }
            }
            Rule::Resale => {
                let sells =
                    |name: &str| name.starts_with("recovery") || name.starts_with("collection");
                self.fill(TableKind::Sites, ResalePrice, &[-2.0, 6.0, 60.0], sells);
            }
            Rule::Co2 => {
                self.fill(TableKind::Sites, Co2, &[1.0, 3.0], is_facility);
                self.fill(TableKind::Sites, OperatingCo2, &[10.0, 80.0], is_facility);
                self.fill(TableKind::Lanes, Co2, &[0.5, 2.0, 7.0], always);
                self.set("co2_price", 0.25.into());
            }
            Rule::Scenarios => {
                for (name, odds, factor) in [("low", 1.0, 0.5), ("high", periods.len() as f64, 1.1)]
                {
                    let figures =
                        [(Probability, odds), (DemandFactor, factor), (ReturnFactor, 0.8)];
                    let row = figures.map(|(column, figure)| (column, figure.into()));
                    self.add(
                        TableKind::Scenarios,
                        row.into_iter().chain([(Scenario, name.into())]),
                    );
                }
            }
        }
    }

    fn set(&mut self, name: &str, value: Value) {
        self.add(TableKind::Settings, [(Name, name.into()), (Column::Value, value)]);
    }

    /// Fills most cells of a column with one of some figures, in the rows whose sites pass a test.
    pub(super) fn fill(
        &mut self,
        kind: TableKind,
        column: Column,
        figures: &[f64],
        applies: impl Fn(&str) -> bool,
    ) {
        for index in 0..self.tables[kind].len() {
            let row = self.tables[kind].row(index);
            let sites = [Site, From, To].map(|column| row.get(column).to_string()).concat();
            if applies(&sites) && self.random.random_bool(0.7) {
                let figure = *figures.choose(&mut self.random).unwrap();
                self.tables[kind].set(index, column, figure.into());
            }
        }
    }
}
