//! What each column's figures measure, and which units fit that.

use super::{Load, Measure, Side, Unit};
use crate::input::schema::{Column, Content, TableKind};

/// Such as money per unit and km.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Dimension {
    pub base: Base,
    /// For each unit of goods.
    pub is_per_unit: bool,
    pub per: Per,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Base {
    Money,
    Co2,
    /// Units of one product.
    Goods,
    /// What all products take of a site, each by its volume.
    Capacity,
    /// So many kg, m³, pallets or pieces.
    Size(Measure),
    Time,
    Periods,
    Distance,
    /// May be given in percent.
    Ratio,
    Angle,
    Count,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Per {
    Nothing,
    Period,
    Km,
    Time,
    Co2,
    /// It describes one piece, pallet, truck or shipment.
    One(Measure),
}

impl Dimension {
    pub const MONEY: Self = Self::plain(Base::Money);
    pub const TIME: Self = Self::plain(Base::Time);
    pub const RATIO: Self = Self::plain(Base::Ratio);
    /// It compounds, so another length of period takes a power, and no multiple.
    pub const INTEREST: Self = Self::RATIO.per(Per::Period);
    pub const CO2: Self = Self::plain(Base::Co2);
    pub const MASS: Self = Self::plain(Base::Size(Measure::Mass));
    pub const SPEED: Self = Self::plain(Base::Distance).per(Per::Time);

    const fn plain(base: Base) -> Self {
        Self { base, is_per_unit: false, per: Per::Nothing }
    }

    const fn per(self, per: Per) -> Self {
        Self { per, ..self }
    }

    const fn per_unit(self) -> Self {
        Self { is_per_unit: true, ..self }
    }

    pub fn of(kind: TableKind, column: Column) -> Self {
        use Column::*;
        let size = |measure, of| Self::plain(Base::Size(measure)).per(Per::One(of));
        match column {
            OpenCost | ExpansionCost | CloseCost | Saving => Self::MONEY,
            OperatingCost | Budget => Self::MONEY.per(Per::Period),
            UnitCost if matches!(kind, TableKind::Processes | TableKind::Policies) => Self::MONEY,
            Co2 if matches!(kind, TableKind::Processes | TableKind::Policies) => Self::CO2,
            Co2Price => Self::MONEY.per(Per::Co2),
            UnitCost | ScrapCost | BaseCost | Price | ResalePrice | ShortageCost
            | UncollectedCost | UnitValue => Self::MONEY.per_unit(),
            HoldingCost => Self::MONEY.per_unit().per(Per::Period),
            CostPerKm => Self::MONEY.per_unit().per(Per::Km),
            MinCharge => Self::MONEY.per(Per::One(Measure::Shipment)),
            Co2 => Self::CO2.per_unit(),
            OperatingCo2 | MaxCo2 => Self::CO2.per(Per::Period),
            Co2PerKm => Self::CO2.per_unit().per(Per::Km),
            Quantity if kind == TableKind::Yields => Self::RATIO,
            Quantity | Returns | MaxUnits | MinFlow | MaxFlow | ReferenceThroughput => {
                Self::plain(Base::Goods).per(Per::Period)
            }
            Takes | Gives | MaxStock | Initial | Final => Self::plain(Base::Goods),
            Storage => Self::plain(Base::Capacity),
            ShipmentSize => Self::plain(Base::Goods).per(Per::One(Measure::Shipment)),
            Capacity | ExpansionSize | MinThroughput => {
                Self::plain(Base::Capacity).per(Per::Period)
            }
            Volume => Self::plain(Base::Capacity).per(Per::One(Measure::Piece)),
            Weight => size(Measure::Mass, Measure::Piece),
            Cube => size(Measure::Cube, Measure::Piece),
            UnitsPerPallet => size(Measure::Piece, Measure::Pallet),
            PalletsPerTruck => size(Measure::Pallet, Measure::Truck),
            TruckPayload => size(Measure::Mass, Measure::Truck),
            TruckCube => size(Measure::Cube, Measure::Truck),
            FromWeight | ToWeight => size(Measure::Mass, Measure::Shipment),
            Time | BaseTime | DeliveryTarget | CollectionTarget => {
                Self::TIME.per(Per::One(Measure::Shipment))
            }
            ReturnLag | Life => Self::plain(Base::Periods),
            MinKm | MaxKm | Distance | X | Y => Self::plain(Base::Distance),
            Speed => Self::SPEED,
            Latitude | Longitude => Self::plain(Base::Angle),
            Probability | DemandFactor | ReturnFactor | Variation => Self::RATIO,
            _ if column.content() == Content::Share => Self::RATIO,
            _ => Self::plain(Base::Count),
        }
    }

    pub fn of_setting(name: &str) -> Self {
        match name {
            "co2_price" => Self::MONEY.per(Per::Co2),
            "discount_rate" => Self::INTEREST,
            "delay_price" => Self::MONEY.per_unit().per(Per::Time),
            _ => Self::RATIO,
        }
    }

    /// Such as `money per unit and km`.
    pub fn in_words(self) -> String {
        let base = match self.base {
            Base::Money => "money",
            Base::Co2 => "a mass of CO2",
            Base::Goods | Base::Capacity => "an amount of goods",
            Base::Size(Measure::Mass) => "a weight",
            Base::Size(Measure::Cube) => "a volume in m³",
            Base::Time => "a time",
            Base::Periods => "a number of periods",
            Base::Distance => "a distance",
            Base::Ratio => "a share or a factor",
            Base::Angle => "degrees north or east",
            Base::Size(_) | Base::Count => "a count",
        };
        let per = match self.per {
            Per::Nothing | Per::One(_) => None,
            Per::Period => Some("period"),
            Per::Km => Some("km"),
            Per::Time => Some("time"),
            Per::Co2 => Some("mass of CO2"),
        };
        let below: Vec<_> = self.is_per_unit.then_some("unit").into_iter().chain(per).collect();
        if below.is_empty() { base.into() } else { format!("{base} per {}", below.join(" and ")) }
    }

    pub fn counts_goods(self) -> bool {
        matches!(self.base, Base::Goods | Base::Capacity)
    }

    /// The unit with each part where this dimension has it; `None` if some part has no place.
    pub(super) fn fit(self, mut unit: Unit) -> Option<Unit> {
        let is_money = self.base == Base::Money;
        if !self.counts_goods() {
            unit.above.load.take_if(|load| *load == Load::UNIT);
        }
        // `Pallet rate` and `km price` leave out their `per`.
        if is_money && self.is_per_unit && unit.below.load.is_none() {
            unit.below.load = unit.above.load.take();
        }
        if is_money && self.per == Per::Km && unit.below.km.is_none() {
            unit.below.km = unit.above.km.take();
        }
        unit.below.load.take_if(|load| self.describes(*load));
        let is_amount = self.counts_goods() || matches!(self.base, Base::Money | Base::Co2);
        let fits = (unit.power == 0 || is_amount)
            && (!unit.is_percent || self.base == Base::Ratio)
            && (unit.currency.is_none() || is_money)
            && self.fits_above(unit.above)
            && self.fits_below(unit.below);
        fits.then_some(unit)
    }

    /// Whether `per` this load only repeats what the column is about.
    fn describes(self, load: Load) -> bool {
        let is_one_of = |measures: &[Measure]| measures.iter().any(|&own| load == Load::one(own));
        match (self.base, self.per) {
            (Base::Time, _) => is_one_of(&[Measure::Shipment, Measure::Truck, Measure::Unit]),
            (Base::Ratio, _) | (_, Per::One(Measure::Piece)) => {
                is_one_of(&[Measure::Piece, Measure::Unit])
            }
            (_, Per::One(measure)) => is_one_of(&[measure]),
            _ => false,
        }
    }

    fn fits_above(self, side: Side) -> bool {
        let fits_load = |load: Load| match self.base {
            Base::Goods | Base::Capacity => true,
            Base::Co2 => load.measure == Measure::Mass,
            Base::Size(measure) => load.measure == measure,
            _ => false,
        };
        let has_time = matches!(self.base, Base::Time | Base::Periods) || self.per == Per::Period;
        side.load.is_none_or(fits_load)
            && (side.hours.is_none() || has_time)
            && (side.km.is_none() || self.base == Base::Distance)
    }

    fn fits_below(self, side: Side) -> bool {
        let fits_load = |load: Load| {
            self.is_per_unit || (self.per == Per::Co2 && load.measure == Measure::Mass)
        };
        side.load.is_none_or(fits_load)
            && (side.hours.is_none() || matches!(self.per, Per::Period | Per::Time))
            && (side.km.is_none() || self.per == Per::Km)
    }
}
