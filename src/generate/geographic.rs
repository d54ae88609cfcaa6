//! Networks of any size on a map, with towns scattered around the cities of `instances/europe`.

use super::Generated;
use super::draw::{Draw, names, rounded};
use crate::error::{Error, Result};
use crate::input::Column::*;
use crate::input::{Column, TableKind, Value};
use crate::model::Role;

const CITIES: &str = include_str!("../../instances/europe/sites.csv");
pub(super) const RETURN_RATE: f64 = 0.3;
pub(super) const SCRAP_RATE: f64 = 0.25;
/// The yearly volume for each site of the network, which keeps fixed and running costs in balance.
const VOLUME_PER_SITE: f64 = 2500.0;

/// Role, prefix, share of all sites, share of demand that the tier handles, and opening cost.
const TIERS: [(Role, &str, f64, f64, f64); 5] = [
    (Role::Plant, "Plant ", 0.05, 0.0, 0.0),
    (Role::Distribution, "DC ", 0.37, 1.0, 350e3),
    (Role::Collection, "Collection ", 0.37, RETURN_RATE, 130e3),
    (Role::Recovery, "Recovery ", 0.12, RETURN_RATE * (1.0 - SCRAP_RATE), 420e3),
    (Role::Disposal, "Disposal ", 0.09, RETURN_RATE * SCRAP_RATE, 130e3),
];

/// The roles, and the cost per km and volume.
const RATES: [(Role, Role, f64); 6] = [
    (Role::Plant, Role::Distribution, 0.007),
    (Role::Distribution, Role::Customer, 0.012),
    (Role::Customer, Role::Collection, 0.012),
    (Role::Collection, Role::Recovery, 0.007),
    (Role::Collection, Role::Disposal, 0.005),
    (Role::Recovery, Role::Distribution, 0.007),
];

#[derive(Clone, Copy)]
pub struct Size {
    pub customers: usize,
    pub sites: usize,
    pub products: usize,
    pub periods: usize,
}

struct Map {
    draw: Draw,
    cities: Vec<[f64; 2]>,
    size: Size,
}

/// The sites depend only on their count and the seed, so the customers can be varied alone.
pub fn geographic(size: Size, seed: u64) -> Result<Generated> {
    let year = |period: usize| ((period + 1).to_string(), 1.0 + 0.08 * period as f64);
    let mut generated = drawn(size, seed, year)?.with_headroom(1.5)?;
    generated.notes.push("Every place and figure in this network is invented.".into());
    Ok(generated)
}

/// `timing` gives a period's label, and its demand over that of the first year.
pub(super) fn drawn(
    size: Size,
    seed: u64,
    timing: impl Fn(usize) -> (String, f64),
) -> Result<Draw> {
    let Size { customers, sites, products, periods } = size;
    let cells = [customers.saturating_add(sites), products, periods]
        .into_iter()
        .fold(1usize, usize::saturating_mul);
    if sites < TIERS.len() || customers.min(products).min(periods) == 0 || cells > 5_000_000 {
        return Err(Error::Input(
            "give at least 5 sites, 1 customer, 1 product and 1 period, and at most 5 million for \
             sites and customers × products × periods"
                .into(),
        ));
    }
    let mut map = Map { draw: Draw::new(seed), cities: cities(), size };
    map.add_sites();
    let products = map.add_products();
    map.add_customers(&products, &(0..periods).map(timing).collect::<Vec<_>>());
    let tables = &mut map.draw.tables;
    tables[TableKind::Scrap].push([(ScrapRate, SCRAP_RATE.into())]);
    for (name, value) in [("road_factor", "1.25"), ("currency", "EUR"), ("time_unit", "hours")] {
        tables[TableKind::Settings].push([(Name, name.into()), (Column::Value, value.into())]);
    }
    Ok(map.draw)
}

fn cities() -> Vec<[f64; 2]> {
    #[derive(serde::Deserialize)]
    struct City {
        latitude: f64,
        longitude: f64,
    }
    let rows = csv::Reader::from_reader(CITIES.as_bytes()).into_deserialize().flatten();
    rows.map(|city: City| [city.latitude, city.longitude]).collect()
}

impl Map {
    fn place(&mut self) -> [(Column, Value); 2] {
        let [latitude, longitude] =
            self.cities[self.draw.whole(0, self.cities.len() as u32 - 1) as usize];
        let mut near = |degrees: f64, spread: f64| {
            rounded(degrees + self.draw.real(-spread, spread, 3), 3).into()
        };
        [(Latitude, near(latitude, 0.7)), (Longitude, near(longitude, 1.0))]
    }

    fn add_sites(&mut self) {
        let count = |share: f64| ((share * self.size.sites as f64).round() as usize).max(1);
        let mut counts = TIERS.map(|tier| count(tier.2));
        let pairs = self.size.sites - counts[0] - counts[3] - counts[4];
        (counts[1], counts[2]) = (pairs.div_ceil(2), pairs / 2);
        let mut centres = Vec::new();
        for ((role, prefix, _, load, cost), count) in TIERS.into_iter().zip(counts) {
            // Before expansion, a third of a tier's sites hold about two thirds of its load.
            let capacity = 2.0 * load * VOLUME_PER_SITE * self.size.sites as f64 / count as f64;
            for (index, name) in names(prefix, count).iter().enumerate() {
                let place = centres
                    .get(index)
                    .filter(|_| role == Role::Collection)
                    .cloned()
                    .unwrap_or_else(|| self.place());
                centres.extend((role == Role::Distribution).then(|| place.clone()));
                let draw = &mut self.draw;
                let mut about =
                    |typical: f64| Value::from((typical * draw.real(0.8, 1.2, 2)).round());
                let mut figures = vec![
                    (Capacity, about(capacity)),
                    (OpenCost, about(cost)),
                    (OperatingCost, about(cost / 6.0)),
                ];
                figures.extend([
                    (ExpansionSize, about(capacity / 3.0)),
                    (ExpansionCost, about(cost / 5.0)),
                    (MaxExpansions, 2.0.into()),
                ]);
                let figures =
                    if role == Role::Plant { vec![(Status, "open".into())] } else { figures };
                draw.site(name, role, place.into_iter().chain(figures));
            }
        }
        for (centre, collector) in
            names(TIERS[1].1, counts[1]).iter().zip(&names(TIERS[2].1, counts[2]))
        {
            let saving = self.draw.whole(30_000, 60_000);
            self.draw.tables[TableKind::Hybrids].push([
                (Distribution, centre.into()),
                (Collection, collector.into()),
                (Saving, saving.into()),
            ]);
        }
    }

    /// Gives each product's name and volume.
    fn add_products(&mut self) -> Vec<(String, f64)> {
        let products: Vec<_> = names("Product ", self.size.products)
            .into_iter()
            .map(|name| (name, self.draw.real(0.3, 2.0, 1)))
            .collect();
        for (name, volume) in &products {
            self.draw.tables[TableKind::Products]
                .push([(Product, name.into()), (Volume, (*volume).into())]);
            for (from, to, rate) in RATES {
                let roles = [
                    (FromRole, from.name().into()),
                    (ToRole, to.name().into()),
                    (Product, name.into()),
                ];
                let figures =
                    [(CostPerKm, rounded(rate * volume, 5)), (Speed, 60.0), (BaseTime, 3.0)];
                self.draw.tables[TableKind::Rates].push(
                    roles
                        .into_iter()
                        .chain(figures.map(|(column, figure)| (column, figure.into()))),
                );
            }
        }
        products
    }

    fn add_customers(&mut self, products: &[(String, f64)], periods: &[(String, f64)]) {
        let Size { customers, sites, .. } = self.size;
        let typical = VOLUME_PER_SITE * sites as f64 / (customers * products.len()) as f64;
        for name in &names("Town ", customers) {
            let place = self.place();
            let draw = self.draw.real(0.0, 1.0, 3);
            let weight = 0.3 + 2.8 * (draw * draw * draw);
            self.draw.site(name, Role::Customer, place);
            for ((product, volume), (period, factor)) in products
                .iter()
                .flat_map(|product| periods.iter().map(move |period| (product, period)))
            {
                let quantity = typical * weight / volume * factor * self.draw.real(0.8, 1.2, 2);
                let keys =
                    [(Customer, name.into()), (Product, product.into()), (Period, period.into())];
                let figures = [
                    (Quantity, rounded(quantity, 1).max(0.1)),
                    (ReturnRate, RETURN_RATE),
                    (DeliveryTarget, 8.0),
                    (CollectionTarget, 12.0),
                ];
                self.draw.tables[TableKind::Demand].push(
                    keys.into_iter().chain(figures.map(|(column, figure)| (column, figure.into()))),
                );
            }
        }
    }
}
