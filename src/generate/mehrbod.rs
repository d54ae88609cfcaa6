//! The ten scenarios of Mehrbod et al. (2015): sizes from their Table 2, figures from Table 3.

use super::Generated;
use super::draw::{Draw, names};
use crate::error::{Error, Result};
use crate::input::Column::*;
use crate::input::TableKind;
use crate::model::Role;

/// Products, periods, plants, distribution, retailers, collection, recovery and recycling sites.
const SIZES: [[usize; 8]; 10] = [
    [2, 2, 2, 2, 3, 2, 2, 2],
    [2, 2, 2, 3, 8, 3, 2, 2],
    [2, 3, 2, 4, 12, 4, 3, 2],
    [3, 3, 2, 5, 15, 5, 3, 2],
    [3, 3, 3, 8, 20, 8, 4, 2],
    [4, 3, 3, 12, 35, 12, 5, 3],
    [3, 3, 5, 15, 50, 15, 4, 2],
    [5, 2, 5, 12, 55, 12, 3, 2],
    [4, 3, 5, 10, 65, 10, 4, 3],
    [4, 2, 7, 20, 80, 20, 5, 3],
];

/// The ranges of one kind of candidate site.
struct Tier {
    role: Role,
    capacity: (u32, u32),
    opening_cost: (u32, u32),
    expansion_cost: Option<(u32, u32)>,
    unit_cost: Option<(f64, f64)>,
}

const DISTRIBUTION: Tier = Tier {
    role: Role::Distribution,
    capacity: (250, 350),
    opening_cost: (180_000, 260_000),
    expansion_cost: Some((20_000, 50_000)),
    unit_cost: Some((1.5, 3.0)),
};
const COLLECTION: Tier = Tier { role: Role::Collection, ..DISTRIBUTION };
const RECOVERY: Tier = Tier {
    role: Role::Recovery,
    capacity: (200, 350),
    opening_cost: (300_000, 400_000),
    expansion_cost: Some((30_000, 70_000)),
    unit_cost: Some((2.0, 4.0)),
};
const DISPOSAL: Tier = Tier {
    role: Role::Disposal,
    capacity: (80, 150),
    opening_cost: (150_000, 220_000),
    expansion_cost: None,
    unit_cost: None,
};

struct Scenario {
    draw: Draw,
    products: Vec<String>,
    periods: Vec<String>,
}

/// Draws one of the scenarios 1 to 10.
pub fn mehrbod(scenario: usize, seed: u64, headroom: f64) -> Result<Generated> {
    let size = scenario.checked_sub(1).and_then(|index| SIZES.get(index));
    let &size = size.ok_or_else(|| Error::Input("‘scenario’ must be from 1 to 10".into()))?;
    mehrbod_sized(size, seed, headroom)
}

/// Draws a network of any size, given in the order of `SIZES`.
pub fn mehrbod_sized(size: [usize; 8], seed: u64, headroom: f64) -> Result<Generated> {
    let [products, periods, plants, centres, customers, collectors, recoverers, recyclers] = size;
    let mut scenario = Scenario {
        draw: Draw::new(seed),
        products: names("G", products),
        periods: names("", periods),
    };
    scenario.products_and_periods();
    let plants = scenario.plants(names("P", plants));
    let centres = scenario.candidates(names("D", centres), &DISTRIBUTION);
    let collectors = scenario.candidates(names("L", collectors), &COLLECTION);
    let recoverers = scenario.candidates(names("R", recoverers), &RECOVERY);
    let recyclers = scenario.candidates(names("S", recyclers), &DISPOSAL);
    let customers = scenario.customers(names("C", customers));
    scenario.lanes(&plants, &centres, false);
    scenario.lanes(&centres, &customers, true);
    scenario.lanes(&customers, &collectors, true);
    scenario.lanes(&collectors, &recoverers, false);
    scenario.lanes(&collectors, &recyclers, false);
    scenario.lanes(&recoverers, &centres, false);
    scenario.hybrids(&centres, &collectors);
    scenario.draw.with_headroom(headroom)
}

impl Scenario {
    fn products_and_periods(&mut self) {
        let draw = &mut self.draw;
        for period in &self.periods {
            draw.tables[TableKind::Periods].push([(Period, period.into())]);
        }
        for product in &self.products {
            let row = [(Product, product.into()), (Volume, draw.real(0.8, 1.0, 2).into())];
            draw.tables[TableKind::Products].push(row);
            for period in &self.periods {
                let rate = draw.real(0.15, 0.2, 3);
                let row =
                    [(Product, product.into()), (Period, period.into()), (ScrapRate, rate.into())];
                draw.tables[TableKind::Scrap].push(row);
            }
        }
    }

    fn plants(&mut self, names: Vec<String>) -> Vec<String> {
        let draw = &mut self.draw;
        for name in &names {
            draw.site(name, Role::Plant, [(Status, "open".into())]);
            for product in &self.products {
                let row = [
                    (Site, name.into()),
                    (Product, product.into()),
                    (UnitCost, draw.real(3.0, 5.0, 2).into()),
                    (MaxUnits, draw.whole(500, 750).into()),
                ];
                draw.tables[TableKind::SiteProducts].push(row);
            }
        }
        names
    }

    fn candidates(&mut self, names: Vec<String>, tier: &Tier) -> Vec<String> {
        let draw = &mut self.draw;
        for name in &names {
            let capacity = (Capacity, draw.whole(tier.capacity.0, tier.capacity.1).into());
            let step = tier.expansion_cost.map(|_| (ExpansionSize, draw.whole(50, 100).into()));
            draw.site(name, tier.role, step.into_iter().chain([capacity]));
            for period in &self.periods {
                let opening = draw.whole(tier.opening_cost.0, tier.opening_cost.1);
                let mut row =
                    vec![(Site, name.into()), (Period, period.into()), (OpenCost, opening.into())];
                if let Some((low, high)) = tier.expansion_cost {
                    row.push((ExpansionCost, draw.whole(low, high).into()));
                    row.push((MaxExpansions, draw.whole(1, 5).into()));
                }
                draw.tables[TableKind::SitePeriods].push(row);
            }
            let Some((low, high)) = tier.unit_cost else { continue };
            for product in &self.products {
                let cost = draw.real(low, high, 2);
                let row = [(Site, name.into()), (Product, product.into()), (UnitCost, cost.into())];
                draw.tables[TableKind::SiteProducts].push(row);
            }
        }
        names
    }

    fn customers(&mut self, names: Vec<String>) -> Vec<String> {
        let draw = &mut self.draw;
        for name in &names {
            draw.site(name, Role::Customer, []);
            for product in &self.products {
                for period in &self.periods {
                    let row = [
                        (Customer, name.into()),
                        (Product, product.into()),
                        (Period, period.into()),
                        (Quantity, draw.whole(80, 190).into()),
                        (ReturnRate, draw.real(0.6, 0.7, 3).into()),
                        (DeliveryTarget, draw.real(4.0, 6.0, 2).into()),
                        (CollectionTarget, draw.real(4.0, 6.0, 2).into()),
                    ];
                    draw.tables[TableKind::Demand].push(row);
                }
            }
        }
        names
    }

    fn lanes(&mut self, origins: &[String], targets: &[String], are_timed: bool) {
        let draw = &mut self.draw;
        for (from, to) in origins.iter().flat_map(|from| targets.iter().map(move |to| (from, to))) {
            for product in &self.products {
                let cost = draw.real(4.0, 10.0, 2);
                let time = are_timed.then(|| (Time, draw.real(5.0, 8.0, 2).into()));
                let row = [
                    (From, from.into()),
                    (To, to.into()),
                    (Product, product.into()),
                    (UnitCost, cost.into()),
                ];
                draw.tables[TableKind::Lanes].push(row.into_iter().chain(time));
            }
        }
    }

    fn hybrids(&mut self, centres: &[String], collectors: &[String]) {
        for (centre, collector) in centres.iter().zip(collectors) {
            for period in &self.periods {
                let row = [
                    (Distribution, centre.into()),
                    (Collection, collector.into()),
                    (Period, period.into()),
                    (Saving, self.draw.whole(60_000, 100_000).into()),
                ];
                self.draw.tables[TableKind::Hybrids].push(row);
            }
        }
    }
}
