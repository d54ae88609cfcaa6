//! Units: what a text says of a figure, and how that figure gets into the instance's own units.
//!
//! Each column has a [`Dimension`]. Wherever a unit is stated, [`parse`] makes a [`Unit`] of it if
//! it fits that dimension. The figure then carries its [`Mention`] until the tables are complete,
//! since only then are the periods' length and the products' sizes known. [`convert()`] multiplies it
//! by its [`scale`], or asks.

mod convert;
mod currency;
mod dimension;
mod factor;
mod goods;
mod mention;
mod own;
mod parse;
mod scale;
mod words;

use std::sync::Arc;

pub use convert::{Converted, convert, rounded};
pub use currency::Currency;
pub use dimension::{Base, Dimension};
pub use goods::{Goods, Load, Measure, Product};
pub use mention::{Mention, MentionId, Mentions, Origin};

pub const KM_PER_MILE: f64 = 1.609344;
pub const HOURS_PER_YEAR: f64 = 8760.0;

/// All that was said about a figure, as a fraction: `k€` above the line and `t km` below it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Unit {
    /// Of ten.
    pub power: i32,
    pub is_percent: bool,
    pub currency: Option<Currency>,
    pub above: Side,
    pub below: Side,
}

/// What stands on one side of a unit's line.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Side {
    /// Of goods, or of CO2.
    pub load: Option<Load>,
    pub hours: Option<f64>,
    pub km: Option<f64>,
}

/// A unit with its wording.
#[derive(Clone, Debug, PartialEq)]
pub struct Stated {
    pub wording: Arc<str>,
    /// `None` if it is not understood, or does not fit its column.
    pub unit: Option<Unit>,
}

impl Unit {
    /// A unit, completed by one that holds more widely, as a cell's is by its heading's.
    pub fn or(self, wider: Self) -> Self {
        Self {
            power: if self.power == 0 { wider.power } else { self.power },
            is_percent: self.is_percent || wider.is_percent,
            currency: self.currency.or(wider.currency),
            above: self.above.or(wider.above),
            below: self.below.or(wider.below),
        }
    }

    pub fn says_nothing(self) -> bool {
        self == Self::default()
    }

    pub fn is_currency_alone(self) -> bool {
        self.currency.is_some() && Self { currency: None, ..self }.says_nothing()
    }

    /// Whether it names goods by a word that no list has.
    pub fn has_unknown_word(self) -> bool {
        let mut loads = [self.above.load, self.below.load].into_iter().flatten();
        loads.any(|load| matches!(load.measure, Measure::Unknown(_)))
    }
}

impl Side {
    fn or(self, wider: Self) -> Self {
        Self {
            load: self.load.or(wider.load),
            hours: self.hours.or(wider.hours),
            km: self.km.or(wider.km),
        }
    }
}

impl Default for Stated {
    fn default() -> Self {
        Self { wording: "".into(), unit: Some(Unit::default()) }
    }
}

impl Stated {
    /// Of a text that is a unit and nothing else.
    pub fn of(wording: &str, dimension: Dimension) -> Self {
        let wording = wording.trim();
        Self { wording: wording.into(), unit: Unit::parse(&format!("({wording})"), dimension) }
    }

    /// Of a heading that has other words too.
    pub fn within(heading: &str, dimension: Dimension) -> Self {
        Self { wording: heading.into(), unit: Unit::find_in(heading, dimension) }
    }

    pub fn says_nothing(&self) -> bool {
        self.unit.is_some_and(Unit::says_nothing)
    }

    pub fn is_percent(&self) -> bool {
        self.unit.is_some_and(|unit| unit.is_percent)
    }
}
