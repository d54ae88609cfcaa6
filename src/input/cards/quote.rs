//! What one row of a card makes of one unit of one product.

use super::breaks;
use super::sample::{Steps, load_in_words, shown};
use super::tariffs::{Tariffs, goes_by_zone};
use crate::input::anywhere::stands_for_new_sites;
use crate::input::distances;
use crate::input::places::position;
use crate::input::problem::{Problem, Problems, quoted};
use crate::input::schema::{Column, TableKind};
use crate::input::table::{Row, Tables};
use crate::input::units::{Converted, Load, Measure, Mention, Product, rounded};
use crate::model::{Id, Roads, Settings, SiteId};

pub const TRUCK_LIMITS: [(Column, Measure); 3] = [
    (Column::PalletsPerTruck, Measure::Pallet),
    (Column::TruckPayload, Measure::Mass),
    (Column::TruckCube, Measure::Cube),
];

/// What all quotes rest on.
pub struct Pricer<'t> {
    pub converted: &'t Converted,
    pub tariffs: Tariffs<'t>,
    tables: &'t Tables,
    roads: Roads,
    road_factor: f64,
}

/// The pricing of one product on one lane.
pub struct Quoting<'q, 't> {
    pub pricer: &'q Pricer<'t>,
    /// Its row in `products`.
    pub product: usize,
    pub steps: Steps,
}

/// A lane's figures for one unit. `None` stands for a blank.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Quote {
    pub unit_cost: Option<f64>,
    pub time: Option<f64>,
    pub co2: Option<f64>,
    pub max_units: Option<f64>,
}

impl<'t> Pricer<'t> {
    pub fn new(tables: &'t Tables, converted: &'t Converted) -> Self {
        let is_it = |row: &Row<'_>| row.text(Column::Name) == Some("road_factor");
        let given = tables[TableKind::Settings].rows().find(is_it);
        let given = given.and_then(|row| row.number(Column::Value));
        let road_factor = given.unwrap_or(Settings::default().road_factor);
        // The table's faults are reported when the network is made.
        let roads = distances::roads(tables, &mut Problems::default());
        Self {
            converted,
            tariffs: Tariffs::new(&tables[TableKind::Tariffs]),
            tables,
            roads,
            road_factor,
        }
    }

    pub fn products(&self) -> &'t [Product] {
        &self.converted.goods.products
    }

    pub fn has_known_product(&self, row: Row<'_>) -> bool {
        !self.converted.goods.of_row(row).is_empty()
    }

    /// Whether a figure is still for a load, such as a pallet, and not for a unit.
    pub fn is_pending(&self, row: Row<'_>, column: Column) -> bool {
        self.converted.pending(row.get(column)).is_some()
    }

    fn km_between(&self, row: Row<'_>, sites: [usize; 2]) -> Result<f64, Problem> {
        let rows = sites.map(|site| self.tables[TableKind::Sites].row(site));
        let ends = rows.map(|site| (SiteId::new(site.index()), position(site)));
        self.roads.km(ends, self.road_factor).ok_or_else(|| {
            let unplaced = if position(rows[0]).is_none() { rows[0] } else { rows[1] };
            let remedy = match stands_for_new_sites(unplaced) {
                true => "Give new sites their lanes in rates, with no min_charge",
                false => "Give that site a latitude and a longitude, or a city and country, or give the lane a distance",
            };
            let name = quoted(&unplaced.get(Column::Site).to_string());
            let message = format!("this row goes by km, and {name} has no place. {remedy}.");
            row.problem(Column::CostPerKm, message)
        })
    }
}

impl Quote {
    pub fn cells(self) -> impl Iterator<Item = (Column, f64)> {
        let figures = [
            (Column::UnitCost, self.unit_cost),
            (Column::Time, self.time),
            (Column::Co2, self.co2),
            (Column::MaxUnits, self.max_units),
        ];
        figures.into_iter().filter_map(|(column, figure)| Some((column, figure?)))
    }
}

impl<'t> Quoting<'_, 't> {
    fn goods(&self) -> &'t Product {
        &self.pricer.products()[self.product]
    }

    /// `None` if the lane is longer than the row allows.
    pub fn quote(
        &mut self,
        row: Row<'t>,
        sites: [usize; 2],
        mode: &str,
    ) -> Result<Option<Quote>, Problem> {
        if goes_by_zone(row) {
            return self.by_tariff(row, mode).map(Some);
        }
        let is_rate = row.kind() == TableKind::Rates;
        let by_km = |per_km, whole| row.is_filled(per_km) && !row.is_filled(whole);
        let needs_km = is_rate
            || by_km(Column::CostPerKm, Column::UnitCost)
            || by_km(Column::Co2PerKm, Column::Co2);
        let km = match row.number(Column::Distance) {
            None if needs_km => self.pricer.km_between(row, sites)?,
            given => given.unwrap_or(0.0),
        };
        if km > row.limit(Column::MaxKm) {
            return Ok(None);
        }
        let rows = [row];
        let unit_cost = match self.per_unit(&rows, Column::UnitCost)? {
            None => self.by_distance(row, km)?,
            given => given,
        };
        let co2 = match self.per_unit(&rows, Column::Co2)? {
            None => self.per_unit(&rows, Column::Co2PerKm)?.map(|per_km| rounded(per_km * km)),
            given => given,
        };
        let driven = || row.amount(Column::BaseTime) + km / row.limit(Column::Speed);
        Ok(Some(Quote {
            unit_cost: self.with_minimum(&rows, unit_cost)?,
            time: if is_rate { Some(driven()) } else { row.number(Column::Time) },
            co2,
            max_units: self.per_unit(&rows, Column::MaxUnits)?,
        }))
    }

    fn by_distance(&mut self, row: Row<'t>, km: f64) -> Result<Option<f64>, Problem> {
        let base = self.per_unit(&[row], Column::BaseCost)?;
        let Some(per_km) = self.per_unit(&[row], Column::CostPerKm)? else { return Ok(base) };
        let cost = rounded(base.unwrap_or(0.0) + per_km * km);
        self.steps.say(|| {
            let base = base.map_or(String::new(), |base| format!("{} + ", shown(base)));
            format!(
                "Over {} km, a unit costs {base}{} × {0} = {}.",
                shown(km),
                shown(per_km),
                shown(cost)
            )
        });
        Ok(Some(cost))
    }

    /// What the lane's own row gives comes before its tariff's.
    fn by_tariff(&mut self, lane: Row<'t>, mode: &str) -> Result<Quote, Problem> {
        self.steps.say(|| format!("The lane is in the zone {}.", lane.get(Column::Zone)));
        let breaks = self.pricer.tariffs.rows(lane, mode)?;
        let chosen = self.in_break(&breaks, Some(lane))?;
        let quote = |own: &mut Self, tariff: Row<'t>| {
            let rows = [lane, tariff];
            let unit_cost = own.per_unit(&rows, Column::UnitCost)?;
            let lacking = || {
                tariff.problem(Column::UnitCost, "a lane falls in this row. Give its price.".into())
            };
            Ok(Some(Quote {
                unit_cost: own.with_minimum(&rows, Some(unit_cost.ok_or_else(lacking)?))?,
                time: lane.number(Column::Time).or(tariff.number(Column::Time)),
                co2: own.per_unit(&rows, Column::Co2)?,
                max_units: own.per_unit(&rows, Column::MaxUnits)?,
            }))
        };
        let agreed = self.agreed(&chosen, quote)?;
        agreed.map(|own| own.1).ok_or_else(|| {
            lane.problem(Column::Zone, "this zone has no price. Give it one.".into())
        })
    }

    /// What some rows of equal rank all say, with the first of them.
    pub fn agreed<T: PartialEq>(
        &mut self,
        rows: &[Row<'t>],
        figures: impl Fn(&mut Self, Row<'t>) -> Result<Option<T>, Problem>,
    ) -> Result<Option<(Row<'t>, T)>, Problem> {
        let Some((&first, others)) = rows.split_first() else { return Ok(None) };
        let own = figures(self, first)?;
        for &other in others {
            if figures(self, other)? != own {
                return Err(other.problem(other.kind().columns()[0], format!(
                    "{} prices the same lane in another way, and neither row is more specific. Delete \
                     one, or give them different modes.",
                    first.seen_from(other)
                )));
            }
        }
        Ok(own.map(|own| (first, own)))
    }

    /// Those of some rows that hold for the usual shipment. A lane's size comes before theirs.
    pub fn in_break(
        &mut self,
        rows: &[Row<'t>],
        lane: Option<Row<'t>>,
    ) -> Result<Vec<Row<'t>>, Problem> {
        let Some(&first) = rows.iter().find(|&&row| breaks::is_break(row)) else {
            return Ok(rows.to_vec());
        };
        let column =
            if first.is_filled(Column::ToWeight) { Column::ToWeight } else { Column::FromWeight };
        let sized: Vec<_> = lane.into_iter().chain(rows.iter().copied()).collect();
        let size = self.shipment_size(&sized, (first, column))?;
        let name = quoted(&self.goods().name);
        let unit_kg = self.goods().unit_in(Load::one(Measure::Mass)).ok_or_else(|| {
            first.problem(
                column,
                format!("this goes by weight. Give the product {name} its weight in products."),
            )
        })?;
        let kg = size * unit_kg;
        let chosen = breaks::holding(rows, kg);
        let Some(row) = chosen.first() else {
            return Err(first.problem(column, format!(
                "no weight break holds a shipment of {name}, which weighs {} kg. Add a break, change \
                 its shipment_size, or name in these lanes the products that they carry.",
                shown(kg)
            )));
        };
        self.steps.say(|| {
            let from = row.number(Column::FromWeight).map(|kg| format!(" from {} kg", shown(kg)));
            let to = row.number(Column::ToWeight).map(|kg| format!(" up to {} kg", shown(kg)));
            let band = [from, to].into_iter().flatten().collect::<String>();
            format!(
                "It weighs {} kg, which is the break{band} in row {} of {}.",
                shown(kg),
                row.line(),
                row.source()
            )
        });
        Ok(chosen)
    }

    fn with_minimum(
        &mut self,
        rows: &[Row<'t>],
        unit_cost: Option<f64>,
    ) -> Result<Option<f64>, Problem> {
        let Some(&row) = rows.iter().find(|row| row.amount(Column::MinCharge) > 0.0) else {
            return Ok(unit_cost);
        };
        let size = self.shipment_size(rows, (row, Column::MinCharge))?;
        let charge = unit_cost.unwrap_or(0.0) * size;
        let least = row.amount(Column::MinCharge);
        self.steps.say(|| match charge < least {
            true => format!(
                "A shipment would cost {}, so the minimum charge of {} holds: {} for a unit.",
                shown(charge),
                shown(least),
                shown(least / size)
            ),
            false => format!(
                "A shipment costs {}, which covers the minimum charge of {}.",
                shown(charge),
                shown(least)
            ),
        });
        Ok(if charge < least { Some(rounded(least / size)) } else { unit_cost })
    }

    /// In units: from the first of some rows that has one, or else from the product.
    fn shipment_size(
        &mut self,
        rows: &[Row<'t>],
        needed_by: (Row<'t>, Column),
    ) -> Result<f64, Problem> {
        let of_product = self.pricer.tables[TableKind::Products].row(self.product);
        let rows: Vec<_> = rows.iter().copied().chain([of_product]).collect();
        let size = self.per_unit(&rows, Column::ShipmentSize)?.filter(|&size| size > 0.0);
        let is_one_unit = self.goods().unit.measure == Measure::Shipment;
        let size = size.or(is_one_unit.then_some(1.0)).ok_or_else(|| {
            let message = "this is priced by the shipment, and nothing says how large one is. Give a \
                           shipment_size in this row, or for each product in products.";
            needed_by.0.problem(needed_by.1, message.into())
        })?;
        self.steps.say(|| format!("The units in a shipment are {}.", shown(size)));
        Ok(size)
    }

    /// The figure of the first of some rows that has one, in the product's units.
    pub fn per_unit(&mut self, rows: &[Row<'t>], column: Column) -> Result<Option<f64>, Problem> {
        let Some(&row) = rows.iter().find(|row| row.is_filled(column)) else { return Ok(None) };
        let figure = row.amount(column);
        let Some((load, mention)) = self.pricer.converted.pending(row.get(column)) else {
            return Ok(Some(figure));
        };
        let share = match (self.goods().share_of(load), load.measure) {
            (Some(share), _) => share,
            (None, Measure::Truck) => self.share_of_truck(rows, mention)? / load.size,
            (None, Measure::Shipment) if column != Column::ShipmentSize => {
                1.0 / (self.shipment_size(rows, (row, column))? * load.size)
            }
            (None, _) => return Err(self.pricer.converted.doubt(mention, self.goods(), load)),
        };
        let is_count = mention.dimension.counts_goods();
        let converted = rounded(if is_count { figure / share } else { figure * share });
        self.steps.say(|| {
            let [figure, share, converted] = [figure, share, converted].map(shown);
            let load = load_in_words(load);
            match is_count {
                true => format!(
                    "{} is {figure} × {load}, and a unit is {share} of that: {converted} units.",
                    column.name()
                ),
                false => format!(
                    "{} is {figure} per {load}, and a unit is {share} of that: {converted}.",
                    column.name()
                ),
            }
        });
        Ok(Some(converted))
    }

    /// By whichever of a truck's limits a load of this product meets first.
    fn share_of_truck(&mut self, rows: &[Row<'t>], mention: &Mention) -> Result<f64, Problem> {
        let mut shares = Vec::new();
        for (column, measure) in TRUCK_LIMITS {
            let limit = rows.iter().find_map(|row| row.number(column)).filter(|&limit| limit > 0.0);
            let Some(limit) = limit else { continue };
            let load = Load::one(measure);
            let doubt = || self.pricer.converted.doubt(mention, self.goods(), load);
            shares.push((self.goods().unit_in(load).ok_or_else(doubt)? / limit, column, limit));
        }
        let binding = shares.iter().max_by(|a, b| a.0.total_cmp(&b.0)).ok_or_else(|| {
            mention.problem(
                "needs to know what a truck holds. Give each of its rows pallets_per_truck, \
                 truck_payload or truck_cube.",
            )
        })?;
        self.steps.say(|| {
            let holds = |(share, column, limit): &(f64, Column, f64)| {
                format!(
                    "{} units by its {} of {}",
                    shown(1.0 / share),
                    column.name(),
                    shown(*limit)
                )
            };
            let limits: Vec<_> = shares.iter().map(holds).collect();
            let least = if limits.len() > 1 { " The least counts." } else { "" };
            format!("A truck holds {}.{least}", limits.join(", and "))
        });
        Ok(binding.0)
    }
}
