//! The measures of goods, and how much of each a unit of a product is.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use super::{Base, Mention, Mentions, Origin};
use crate::input::schema::{Column, TableKind};
use crate::input::table::{Row, Tables, Value};

/// Amounts that differ by a smaller share are the same but for rounding.
const SAME: f64 = 1e-12;

/// A word, of which it only matters whether another is the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Noun(u64);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    /// Whatever the instance counts.
    Unit,
    Piece,
    /// In kg.
    Mass,
    /// In m³.
    Cube,
    Pallet,
    Truck,
    Shipment,
    Package(Noun),
    Unknown(Noun),
}

/// So much of a measure: a tonne is 1,000 of mass.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Load {
    pub measure: Measure,
    pub size: f64,
}

#[derive(Clone, Debug)]
pub struct Product {
    pub name: String,
    /// What its quantities count.
    pub unit: Load,
    pub volume: f64,
    /// Of one piece.
    kg: Option<f64>,
    cube: Option<f64>,
    pallets: Option<f64>,
}

#[derive(Clone, Debug, Default)]
pub struct Goods {
    pub products: Vec<Product>,
    by_name: HashMap<String, usize>,
}

impl Noun {
    /// The same for a plural.
    pub fn of(word: &str) -> Self {
        let mut hasher = DefaultHasher::new();
        word.to_lowercase().trim_end_matches('s').trim_end_matches('e').hash(&mut hasher);
        Self(hasher.finish())
    }
}

impl Measure {
    pub fn is_count(self) -> bool {
        matches!(self, Self::Unit | Self::Piece)
    }

    pub fn is_like(self, other: Self) -> bool {
        self == other || (self.is_count() && other.is_count())
    }
}

impl Load {
    pub const UNIT: Self = Self::one(Measure::Unit);

    pub const fn one(measure: Measure) -> Self {
        Self { measure, size: 1.0 }
    }
}

impl Product {
    fn piece_in(&self, measure: Measure) -> Option<f64> {
        match measure {
            Measure::Unit | Measure::Piece => Some(1.0),
            Measure::Mass => self.kg,
            Measure::Cube => self.cube,
            Measure::Pallet => self.pallets,
            _ => None,
        }
    }

    /// How many of a load one unit is; `None` if the tables do not tell.
    pub fn unit_in(&self, load: Load) -> Option<f64> {
        let amount = match self.unit {
            unit if unit.measure.is_like(load.measure) => unit.size,
            Load::UNIT => self.piece_in(load.measure)?,
            _ => return None,
        };
        Some(amount / load.size)
    }

    /// The same for what a cost is per, where a `unit` is whatever the demand counts.
    pub fn share_of(&self, load: Load) -> Option<f64> {
        self.unit_in(load).or((load.measure == Measure::Unit).then(|| 1.0 / load.size))
    }

    /// What a figure with this mention is multiplied by, for the goods that it names.
    pub fn multiplier(&self, mention: &Mention, load: Load) -> Option<f64> {
        match mention.dimension.base {
            Base::Goods => Some(1.0 / self.unit_in(load)?),
            Base::Capacity => Some(self.volume / self.unit_in(load)?),
            _ => self.share_of(load),
        }
    }
}

impl Goods {
    /// The products' own sizes have been converted, and their volumes not.
    pub fn new(tables: &Tables, mentions: &Mentions) -> Self {
        let product = |row: Row<'_>| {
            let given = |column| row.number(column).filter(|&size| size > 0.0);
            let volume_load = mention_in(row, Column::Volume, mentions).and_then(Mention::goods);
            let volume_as = |measure| {
                let load = volume_load.filter(|load| load.measure == measure)?;
                Some(given(Column::Volume)? * load.size)
            };
            let pallets = given(Column::UnitsPerPallet).map(f64::recip);
            Product {
                name: row.get(Column::Product).to_string(),
                unit: Load::UNIT,
                volume: given(Column::Volume).unwrap_or(1.0),
                kg: given(Column::Weight).or(volume_as(Measure::Mass)),
                cube: given(Column::Cube).or(volume_as(Measure::Cube)),
                pallets: pallets.or(volume_as(Measure::Pallet)),
            }
        };
        let products: Vec<_> = tables[TableKind::Products].rows().map(product).collect();
        let by_name = products.iter().zip(0..).map(|(own, at)| (own.name.clone(), at)).collect();
        let mut goods = Self { products, by_name };
        if mentions.binding().any(|own| own.column == Column::Quantity && own.goods().is_some()) {
            goods.count_as_demand_does(tables, mentions);
        }
        goods
    }

    /// A product whose demand is in a measure that its size does not convert is counted in that.
    fn count_as_demand_does(&mut self, tables: &Tables, mentions: &Mentions) {
        // By product, and last for the rows that name none.
        let mut counted: Vec<Option<Load>> = vec![None; self.products.len() + 1];
        let mut has_bare = vec![false; counted.len()];
        let rows = tables[TableKind::Demand].rows();
        for row in rows.filter(|row| row.amount(Column::Quantity) != 0.0) {
            let at = self.index_of(row).unwrap_or(self.products.len());
            let mention = mention_in(row, Column::Quantity, mentions);
            let mention =
                mention.filter(|own| own.factor.is_none() || own.origin != Origin::Heading);
            match mention.and_then(Mention::goods) {
                Some(load) => _ = counted[at].get_or_insert(load),
                None => has_bare[at] = true,
            }
        }
        let is_in_cells =
            |own: &Mention| own.column == Column::Quantity && own.origin == Origin::Cell;
        let is_in_cells = mentions.iter().any(is_in_cells);
        let of_all = counted.last().copied().flatten();
        let has_bare_for_all = has_bare.last() == Some(&true);
        let first = counted.iter().copied().flatten().next();
        for (at, product) in self.products.iter_mut().enumerate() {
            // Beside `10 kg`, a bare 10 may be anything.
            let load = match has_bare[at] || has_bare_for_all {
                true => counted[at].or(of_all).filter(|_| !is_in_cells),
                false => counted[at].or(of_all).or(first),
            };
            product.unit =
                load.filter(|own| product.piece_in(own.measure).is_none()).unwrap_or(Load::UNIT);
        }
    }

    pub fn index_of(&self, row: Row<'_>) -> Option<usize> {
        self.by_name.get(row.text(Column::Product)?).copied()
    }

    /// The product that a row names, or all. One that is unknown gets its error later.
    pub fn of_row(&self, row: Row<'_>) -> &[Product] {
        match (self.index_of(row), row.is_filled(Column::Product)) {
            (Some(at), _) => &self.products[at..=at],
            (None, true) => &[],
            (None, false) => &self.products,
        }
    }

    pub fn has_sizes(&self) -> bool {
        self.products.iter().any(|own| own.kg.or(own.cube).or(own.pallets).is_some())
    }
}

/// The one figure that all of some are; `None` if they differ, or one is unknown.
pub fn common(mut figures: impl Iterator<Item = Option<f64>>) -> Option<f64> {
    let first = figures.next().unwrap_or(Some(1.0))?;
    figures.all(|own| own.is_some_and(|own| is_same(own, first))).then_some(first)
}

pub fn is_same(first: f64, second: f64) -> bool {
    (first - second).abs() <= SAME * first.abs()
}

pub fn mention_in<'m>(row: Row<'_>, column: Column, mentions: &'m Mentions) -> Option<&'m Mention> {
    match row.get(column) {
        Value::Measured(_, id) => Some(&mentions[*id]),
        _ => None,
    }
}

/// What the tables lack to convert a load, and how to give it.
pub fn remedy(product: &Product, load: Load) -> String {
    let name = crate::input::problem::quoted(&product.name);
    let size = |load: Load| match load.measure {
        Measure::Mass => Some(Column::Weight),
        Measure::Cube => Some(Column::Cube),
        Measure::Pallet => Some(Column::UnitsPerPallet),
        _ => None,
    };
    let lacking =
        [product.unit, load].into_iter().filter(|own| product.piece_in(own.measure).is_none());
    let columns: Option<Vec<_>> = lacking.map(|own| size(own).map(Column::name)).collect();
    let or = "If demand is counted in it too, say so in the heading of its quantities.";
    match columns {
        Some(columns) => {
            format!("Give the product {name} its {} in products. {or}", columns.join(" and "))
        }
        None => format!(
            "{or} Or else convert the figures to units, or give them a factor in a mapping."
        ),
    }
}
