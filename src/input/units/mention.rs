//! Each unit that the input has stated for some figures, with where it did.

use super::dimension::Per;
use super::{Base, Dimension, Load, Stated, Unit};
use crate::input::problem::{Place, Problem, quoted};
use crate::input::schema::Column;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MentionId(u32);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Origin {
    Heading,
    /// A cell, its format, or a column of units beside it.
    Cell,
    /// `units` in a mapping.
    Mapping,
}

/// Its figures have been multiplied by its power of ten, and by nothing else.
#[derive(Clone, Debug)]
pub struct Mention {
    pub stated: Stated,
    pub origin: Origin,
    pub place: Place,
    pub column: Column,
    pub dimension: Dimension,
    /// From a mapping.
    pub factor: Option<f64>,
    /// What a cost is for if its unit does not say, as a tariff's is for a shipment.
    pub implied_load: Option<Load>,
}

#[derive(Debug, Default)]
pub struct Mentions {
    all: Vec<Mention>,
    /// In hours: what the heading over the periods calls them.
    pub period_by_heading: Option<f64>,
}

impl MentionId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Mention {
    /// Says nothing if it is not understood.
    pub fn unit(&self) -> Unit {
        self.stated.unit.unwrap_or_default()
    }

    /// The goods that its figures count, or are for.
    pub fn goods(&self) -> Option<Load> {
        match self.dimension {
            own if own.counts_goods() => self.unit().above.load,
            own if own.is_per_unit => self.unit().below.load,
            _ => None,
        }
    }

    /// The kg of CO2 that its figures count, or are for.
    pub fn gas(&self) -> Option<f64> {
        let load = match self.dimension {
            own if own.base == Base::Co2 => self.unit().above.load,
            own if own.per == Per::Co2 => self.unit().below.load,
            _ => None,
        };
        load.map(|load| load.size)
    }

    /// The hours that its figures count, or are for, unless these stand for a period.
    pub fn time(&self) -> Option<f64> {
        match self.dimension {
            own if own.base == Base::Time => self.unit().above.hours,
            own if own.per == Per::Time => self.unit().below.hours,
            _ => None,
        }
    }

    /// The hours that stand for a period.
    pub fn per_period(&self) -> Option<f64> {
        self.unit().below.hours.filter(|_| self.dimension.per == Per::Period)
    }

    /// What the figures are in, for a sentence that begins with their place.
    pub fn subject(&self) -> String {
        let wording = quoted(&self.stated.wording);
        let is_unit_alone = Stated::of(&self.stated.wording, self.dimension).unit.is_some();
        format!(
            "the unit {}{wording} of {}",
            if is_unit_alone { "" } else { "in " },
            self.column.name()
        )
    }

    pub fn problem(&self, rest: impl std::fmt::Display) -> Problem {
        self.place.clone().problem(format!("{} {rest}", self.subject()))
    }
}

impl Mentions {
    pub fn add(&mut self, mention: Mention) -> MentionId {
        self.all.push(mention);
        MentionId(self.all.len() as u32 - 1)
    }

    pub fn iter(&self) -> impl Iterator<Item = &Mention> + Clone {
        self.all.iter()
    }

    /// Those that no factor may have answered for.
    pub fn binding(&self) -> impl Iterator<Item = &Mention> + Clone {
        self.iter().filter(|own| own.factor.is_none() || own.origin != Origin::Heading)
    }
}

impl std::ops::Index<MentionId> for Mentions {
    type Output = Mention;

    fn index(&self, id: MentionId) -> &Mention {
        &self.all[id.index()]
    }
}
