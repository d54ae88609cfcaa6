//! Adds the rules of whole chains to a random network.

use rand::Rng;
use rand::seq::IndexedRandom;

use super::Drawing;
use crate::input::Column::*;
use crate::input::{TableKind, Value};
use crate::model::{Role, StockStage};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ChainRule {
    /// Every lane beyond the usual ones.
    Echelons,
    /// Plants make the first product from parts, by way of a frame.
    Assembly,
    /// Recovery sites choose between mending, stripping and shredding.
    Grades,
    Sales,
    DatedRows,
    Contracts,
    Quotas,
    Credits,
    Co2Cap,
    Outages,
    /// Periods of several years, and lives.
    Lengths,
    Frozen,
    /// With no first or last stock, and no limit on it.
    Stock,
    /// With all of those.
    LimitedStock,
}

type Sites = [(String, Role)];

fn named(sites: &Sites, role: Role) -> impl Iterator<Item = &String> + Clone {
    sites.iter().filter(move |site| site.1 == role).map(|site| &site.0)
}

impl Drawing {
    pub(super) fn add_chain_rule(
        &mut self,
        rule: ChainRule,
        sites: &Sites,
        products: &[String],
        periods: &[String],
    ) {
        let always = |_: &str| true;
        let is_facility = |name: &str| !name.starts_with("customer");
        match rule {
            ChainRule::Echelons => self.add_echelons(sites),
            ChainRule::Assembly | ChainRule::Grades if self.shape.whole_units => {}
            ChainRule::Assembly => self.add_assembly(sites, &products[0]),
            ChainRule::Grades => self.add_grades(sites, &products[0]),
            ChainRule::Sales => {
                self.fill(TableKind::Demand, Price, &[3.0, 12.0, 40.0], always);
                for index in (0..self.tables[TableKind::Demand].len()).step_by(2) {
                    self.tables[TableKind::Demand].set(index, Optional, "yes".into());
                }
            }
            ChainRule::DatedRows => self.add_dated_rows(sites, products, periods),
            ChainRule::Contracts => self.add_contracts(sites, products, periods),
            ChainRule::Quotas => self.add_quotas(),
            ChainRule::Credits => {
                self.fill(TableKind::Sites, Co2, &[-9.0, -2.0], |name| {
                    name.starts_with("recovery")
                });
                // A limit keeps a circle of recovery sites from earning without end.
                for site in named(sites, Role::Recovery) {
                    let index = sites.iter().position(|own| own.0 == *site).unwrap();
                    self.tables[TableKind::Sites].set(index, Capacity, 60.0.into());
                }
                self.fill(TableKind::Lanes, Co2, &[0.5, 2.0], always);
                self.fill(TableKind::Periods, Co2Price, &[0.1, 0.5], always);
            }
            ChainRule::Co2Cap => {
                self.fill(TableKind::Sites, OperatingCo2, &[5.0, 30.0], is_facility);
                self.fill(TableKind::Lanes, Co2, &[0.5, 2.0, 7.0], always);
                self.fill(TableKind::Periods, MaxCo2, &[150.0, 300.0, 600.0], always);
            }
            ChainRule::Outages => self.add_outages(sites, periods),
            ChainRule::Lengths => {
                let lags = &self.tables[TableKind::Demand];
                if (0..lags.len()).all(|index| *lags.row(index).get(ReturnLag) == Value::Blank) {
                    self.fill(TableKind::Periods, Length, &[2.0, 5.0], always);
                }
                self.fill(TableKind::Sites, Life, &[1.5, 4.0, 20.0], is_facility);
            }
            ChainRule::Stock => self.add_stock(sites, products, false),
            ChainRule::LimitedStock => self.add_stock(sites, products, true),
            ChainRule::Frozen => {
                self.tables[TableKind::Periods].set(periods.len() - 1, MayBuild, "no".into());
                self.tables[TableKind::Periods].set(0, MayBuild, "yes".into());
            }
        }
    }

    fn add_lanes(&mut self, sites: &Sites, [origin, target]: [Role; 2], product: Value) {
        for (from, to) in
            named(sites, origin).flat_map(|from| named(sites, target).map(move |to| (from, to)))
        {
            if from != to {
                let figures = [(UnitCost, self.cost(9)), (Time, self.whole(0, 6))];
                let ends = [(From, from.into()), (To, to.into()), (Product, product.clone())];
                self.add(TableKind::Lanes, ends.into_iter().chain(figures));
            }
        }
    }

    fn add_echelons(&mut self, sites: &Sites) {
        for origin in Role::ALL {
            for target in origin.targets().filter(|role| !origin.usual_targets().contains(role)) {
                if self.random.random() {
                    self.add_lanes(sites, [origin, target], Value::Blank);
                }
            }
        }
    }

    fn add_process(
        &mut self,
        site: &str,
        name: &str,
        takes: &[(&str, f64)],
        gives: &[(&str, f64)],
    ) {
        let mut products: Vec<_> = takes.iter().chain(gives).map(|entry| entry.0).collect();
        products.dedup();
        for product in products {
            let units = |side: &[(&str, f64)]| {
                side.iter().find(|own| own.0 == product).map_or(Value::Blank, |own| own.1.into())
            };
            let row = [
                (Site, site.into()),
                (Process, name.into()),
                (Product, product.into()),
                (Takes, units(takes)),
                (Gives, units(gives)),
                (UnitCost, self.cost(2)),
                (Co2, self.among(&[None, Some(1.5)])),
            ];
            self.add(TableKind::Processes, row);
        }
    }

    fn add_assembly(&mut self, sites: &Sites, product: &str) {
        for (name, volume) in [("Tube", 0.25), ("Frame", 0.5)] {
            self.add(TableKind::Products, [(Product, name.into()), (Volume, volume.into())]);
        }
        self.add_lanes(sites, [Role::Supplier, Role::Plant], "Tube".into());
        self.add_lanes(sites, [Role::Plant, Role::Plant], "Frame".into());
        for (index, site) in named(sites, Role::Plant).enumerate() {
            if index == 0 || self.random.random() {
                self.add_process(site, "draw", &[], &[("Tube", 1.0)]);
                self.add_process(site, "weld", &[("Tube", 3.0)], &[("Frame", 1.0)]);
            }
            if index == 0 || self.random.random() {
                self.add_process(
                    site,
                    "assemble",
                    &[("Frame", 1.0), ("Tube", 0.5)],
                    &[(product, 1.0)],
                );
            }
        }
    }

    fn add_grades(&mut self, sites: &Sites, product: &str) {
        self.add(TableKind::Products, [(Product, "Metal".into()), (Volume, 0.3.into())]);
        for site in named(sites, Role::Recovery) {
            self.add_process(site, "mend", &[(product, 1.0)], &[(product, 0.75)]);
            self.add_process(site, "strip", &[(product, 2.0)], &[("Metal", 3.0)]);
            if self.random.random() {
                self.add_process(site, "shred", &[(product, 1.0)], &[]);
            }
            let price = self.whole(0, 5);
            self.add(
                TableKind::SiteProducts,
                [(Site, site.into()), (Product, "Metal".into()), (ResalePrice, price)],
            );
        }
    }

    fn add_dated_rows(&mut self, sites: &Sites, products: &[String], periods: &[String]) {
        for index in (0..self.tables[TableKind::Lanes].len()).step_by(3) {
            let row = self.tables[TableKind::Lanes].row(index);
            // One for all products would be just as specific as one for all periods.
            if !row.is_filled(Product) {
                continue;
            }
            let key = [From, To, Product, Mode].map(|column| (column, row.get(column).clone()));
            let period = periods.choose(&mut self.random).unwrap();
            let own = [(Period, period.into()), (UnitCost, self.cost(9)), (Time, self.whole(0, 6))];
            self.add(TableKind::Lanes, key.into_iter().chain(own));
        }
        for site in named(sites, Role::Plant).chain(named(sites, Role::Distribution)) {
            let period = periods.choose(&mut self.random).unwrap();
            let key =
                [(Site, site.into()), (Product, (&products[0]).into()), (Period, period.into())];
            let own = [(UnitCost, self.cost(9)), (MaxUnits, self.among(&[None, Some(12.0)]))];
            self.add(TableKind::SiteProducts, key.into_iter().chain(own));
        }
    }

    /// Each names the ends of a lane, so that it matches one.
    fn add_contracts(&mut self, sites: &Sites, products: &[String], periods: &[String]) {
        let role_of =
            |name: &Value| sites.iter().find(|site| site.0 == name.to_string()).unwrap().1.name();
        for _ in 0..2 {
            let lanes = &self.tables[TableKind::Lanes];
            let lane = lanes.row(self.random.random_range(0..lanes.len()));
            if *lane.get(Period) != Value::Blank
                || !products.contains(&lane.get(Product).to_string())
            {
                continue;
            }
            let to = if self.random.random() {
                lane.get(To).clone()
            } else {
                role_of(lane.get(To)).into()
            };
            let product =
                if self.random.random() { lane.get(Product).clone() } else { Value::Blank };
            let period = if self.random.random() { (&periods[0]).into() } else { Value::Blank };
            let limits = [(MinFlow, 3.0), (MaxFlow, 6.0), (MinShare, 0.25), (MaxShare, 0.6)];
            let (column, figure) = *limits.choose(&mut self.random).unwrap();
            let row = [
                (From, lane.get(From).clone()),
                (To, to),
                (Product, product),
                (Period, period),
                (column, figure.into()),
            ];
            self.add(TableKind::FlowLimits, row);
        }
    }

    fn add_quotas(&mut self) {
        for index in 0..self.tables[TableKind::Demand].len() {
            self.tables[TableKind::Demand].set(index, UncollectedCost, 1.0.into());
            self.tables[TableKind::Demand].set(index, ShortageCost, 6.0.into());
        }
        for (end, basis, share) in [(From, "returns", 0.6), (To, "demand", 0.7)] {
            let lanes = &self.tables[TableKind::Lanes];
            let is_customer = |index| lanes.row(index).get(end).to_string().starts_with("customer");
            if (0..lanes.len()).any(is_customer) {
                self.add(
                    TableKind::FlowLimits,
                    [(end, "customer".into()), (MinShare, share.into()), (ShareOf, basis.into())],
                );
            }
        }
    }

    fn add_stock(&mut self, sites: &Sites, products: &[String], is_limited: bool) {
        if !self.tables[TableKind::Stock].is_empty() {
            return;
        }
        for ((site, role), stage) in
            sites.iter().flat_map(|site| StockStage::ALL.map(|own| (site, own)))
        {
            if !stage.exists_at(*role) || self.random.random_bool(0.3) {
                continue;
            }
            let product = if self.random.random() { (&products[0]).into() } else { Value::Blank };
            let mut row =
                vec![(Site, site.into()), (Product, product), (Stage, stage.name().into())];
            row.push((HoldingCost, self.among(&[None, Some(0.25), Some(1.0)])));
            let seldom = [None, None, None, None, None, None, None, Some(2.0)];
            if is_limited {
                row.push((MaxStock, self.among(&[None, Some(0.0), Some(3.5)])));
                row.extend([(Initial, self.among(&seldom)), (Final, self.among(&seldom))]);
            }
            self.add(TableKind::Stock, row);
        }
        if is_limited {
            // Reading refuses an initial stock that does not fit.
            let stocks = self.tables[TableKind::Stock].rows().filter(|row| row.is_filled(Initial));
            let filled: Vec<_> = stocks.map(|row| row.get(Site).to_string()).collect();
            let may_be_limited = |name: &str| !filled.iter().any(|site| site == name);
            self.fill(TableKind::Sites, Storage, &[0.0, 3.0, 9.0], may_be_limited);
        }
    }

    fn add_outages(&mut self, sites: &Sites, periods: &[String]) {
        let facilities: Vec<_> = sites.iter().filter(|site| site.1 != Role::Customer).collect();
        for (site, _) in facilities.choose_multiple(&mut self.random, 2) {
            let period = periods.choose(&mut self.random).unwrap();
            let share = self.among(&[None, Some(0.5), Some(0.75)]);
            self.add(
                TableKind::Outages,
                [(Site, site.into()), (Period, period.into()), (Availability, share)],
            );
        }
    }
}
