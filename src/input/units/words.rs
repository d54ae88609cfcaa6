//! The words that units are made of, each with its size.

use super::goods::{Load, Measure, Noun};
use super::{Base, Currency, Dimension, HOURS_PER_YEAR, KM_PER_MILE};
use crate::input::untidy::aliases::{self, among};

const KG_PER_POUND: f64 = 0.453_592_37;
const MONTH: f64 = HOURS_PER_YEAR / 12.0;
const QUARTER: f64 = HOURS_PER_YEAR / 4.0;

const POWERS: [(&str, i32); 6] = [
    ("hundred hundreds", 2),
    ("k thousand thousands tsd tausend", 3),
    ("lakh lakhs", 5),
    ("mn mln mio million millions millionen", 6),
    ("crore crores", 7),
    ("bn mrd billion billions", 9),
];
/// In hours. The last word of each is its label.
pub const TIMES: [(&str, f64); 8] = [
    ("s sec secs second sekunden seconds", 1.0 / 3600.0),
    ("min mins minute minuten minutes", 1.0 / 60.0),
    ("h hr hrs hour std stunde stunden heure heures hours", 1.0),
    ("d day tag tage jour jours workdays days", 24.0),
    ("wk wks week woche wochen semaine weeks", 168.0),
    ("mo mth mths month monat monate mois months", MONTH),
    ("qtr quarter quartal quarters", QUARTER),
    ("a y yr yrs year annum jahr jahre an years", HOURS_PER_YEAR),
];
const RATES: [(&str, f64); 6] = [
    ("hourly", 1.0),
    ("daily", 24.0),
    ("weekly", 168.0),
    ("monthly pcm", MONTH),
    ("quarterly", QUARTER),
    ("yearly annual annually pa", HOURS_PER_YEAR),
];
/// In km.
const DISTANCES: [(&str, f64); 4] = [
    ("km kms kilometre kilometres kilometer kilometers", 1.0),
    ("metre metres meter meters", 0.001),
    ("mi mile miles", KM_PER_MILE),
    ("nmi", 1.852),
];
const SPEEDS: [(&str, f64); 3] = [("kmh kph", 1.0), ("mph", KM_PER_MILE), ("kn knots", 1.852)];
/// In kg. The last word of each is its label.
pub const MASSES: [(&str, f64); 6] = [
    ("gram grams g", 0.001),
    ("kgs kilo kilos kilogram kilograms kg", 1.0),
    ("tonne tonnes tonnen ton tons t", 1e3),
    ("kilotonnes kt", 1e6),
    ("lbs lb", KG_PER_POUND),
    ("cwt", 100.0 * KG_PER_POUND),
];
/// In m³.
const CUBES: [(&str, f64); 4] =
    [("cbm", 1.0), ("l litre litres liter liters", 0.001), ("hl", 0.1), ("cft", 0.028_316_846_592)];
const COUNTS: [(&str, Measure); 5] = [
    ("unit units einheit einheiten", Measure::Unit),
    ("pc pcs piece pieces each ea item items stk stück", Measure::Piece),
    ("pallet pallets pal plt plts palette paletten", Measure::Pallet),
    ("truck trucks truckload truckloads ftl trip trips load loads lkw", Measure::Truck),
    ("shipment shipments consignment consignments parcel parcels order orders", Measure::Shipment),
];
/// Goods may be counted in these, but nothing converts them.
const PACKAGES: [&str; 8] = [
    "cases case cartons carton",
    "boxes box",
    "crates crate",
    "bottles bottle",
    "bags bag",
    "drums drum",
    "containers container",
    "teu",
];
/// A figure is per one of these anyway.
const ROWS_OWN: &str = "period periods step steps expansion site sites facility location lane";
const FILLERS: &str = "of and x metric working business calendar";
const ANGLES: &str = "deg degree degrees decimal dd wgs n e north east";
/// In brackets, these say something of a figure but not of its unit.
const REMARKS: &str = "optional est estimate estimated approx avg average mean max maximum total \
                       net gross fixed variable one off once time excl incl vat forecast plan fy \
                       actual budget share fraction ratio factor number count from to origin \
                       destination way if any capex opex prices real nominal";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Word {
    Per,
    /// What follows stands above the line again.
    In,
    Percent,
    Power(i32),
    /// With the power of ten of its prefix.
    Money(Currency, i32),
    Hours(f64),
    /// Such as `monthly`.
    PerHours(f64),
    Km(f64),
    KmPerHour(f64),
    Load(Load),
    Gas,
    RowsOwn,
    Filler,
    Remark,
}

fn listed<T: Copy>(table: &[(&str, T)], word: &str) -> Option<T> {
    table.iter().find(|(words, _)| among(words, word)).map(|own| own.1)
}

/// The label of a size in [`TIMES`] or [`MASSES`].
pub fn label(table: &[(&'static str, f64)], size: f64) -> Option<&'static str> {
    table.iter().find(|own| own.1 == size)?.0.rsplit(' ').next()
}

fn money(token: &str) -> Option<Word> {
    let prefixed = || {
        let (letter, rest) = token.split_at_checked(1)?;
        let power = listed(&[("k t", 3), ("m", 6)], &letter.to_lowercase())?;
        Some(Word::Money(Currency::named(rest).filter(|_| rest.len() > 2)?, power))
    };
    Currency::named(token).map(|currency| Word::Money(currency, 0)).or_else(prefixed)
}

fn load(word: &str) -> Option<Load> {
    let sized = |table, measure| Some(Load { measure, size: listed(table, word)? });
    let package = PACKAGES.into_iter().find(|words| among(words, word));
    let counted = listed(&COUNTS, word).or(package.map(|words| Measure::Package(Noun::of(words))));
    sized(&MASSES[..], Measure::Mass)
        .or(sized(&CUBES[..], Measure::Cube))
        .or(among("dozen dozens", word).then_some(Load { measure: Measure::Piece, size: 12.0 }))
        .or(counted.map(Load::one))
}

impl Word {
    /// A few letters mean one thing of money, and another of distances or angles.
    pub fn of(token: &str, dimension: Dimension) -> Option<Self> {
        let word = token.to_lowercase();
        let word = word.as_str();
        let is_money = dimension.base == Base::Money;
        Some(match word {
            "/" | "per" | "p" | "pro" | "je" | "par" => Self::Per,
            "in" => Self::In,
            "%" | "percent" | "pct" => Self::Percent,
            "co₂" => Self::Gas,
            "m" if dimension.base == Base::Distance => Self::Km(0.001),
            "m" | "mm" if is_money || token.starts_with('M') => Self::Power(6),
            "b" if is_money => Self::Power(9),
            // Goods come in metric tonnes, where CO2 may come in megatonnes.
            "mt" if token != "Mt" && dimension.base != Base::Co2 => Self::Load(load("t")?),
            _ if dimension.base == Base::Angle && among(ANGLES, word) => Self::Filler,
            _ if among(FILLERS, word) => Self::Filler,
            _ if among(ROWS_OWN, word) => Self::RowsOwn,
            _ if among(REMARKS, word) => Self::Remark,
            _ => {
                return listed(&POWERS, word)
                    .map(Self::Power)
                    .or_else(|| listed(&TIMES, word).map(Self::Hours))
                    .or_else(|| listed(&RATES, word).map(Self::PerHours))
                    .or_else(|| listed(&DISTANCES, word).map(Self::Km))
                    .or_else(|| listed(&SPEEDS, word).map(Self::KmPerHour))
                    .or_else(|| load(word).map(Self::Load))
                    .or_else(|| money(token))
                    .or_else(|| aliases::role(word).map(|_| Self::RowsOwn));
            }
        })
    }
}
