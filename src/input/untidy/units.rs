//! Units, as they stand in a heading or beside a figure.

use super::aliases::among;
use crate::input::schema::{Column, Content};

pub const KM_PER_MILE: f64 = 1.609344;
pub const HOURS_PER_YEAR: f64 = 8760.0;

/// Each spelling, with its code and its usual sign. A sign that several share has no code.
const CURRENCIES: [(&str, &str, &str); 28] = [
    ("US$", "USD", "$"),
    ("R$", "BRL", "R$"),
    ("€", "EUR", "€"),
    ("£", "GBP", "£"),
    ("₹", "INR", "₹"),
    ("zł", "PLN", "zł"),
    ("Kč", "CZK", "Kč"),
    ("$", "", "$"),
    ("¥", "", "¥"),
    ("kr", "", "kr"),
    ("EUR", "EUR", "€"),
    ("euro", "EUR", "€"),
    ("euros", "EUR", "€"),
    ("USD", "USD", "$"),
    ("CAD", "CAD", "$"),
    ("AUD", "AUD", "$"),
    ("MXN", "MXN", "$"),
    ("BRL", "BRL", "R$"),
    ("GBP", "GBP", "£"),
    ("CHF", "CHF", "CHF"),
    ("PLN", "PLN", "zł"),
    ("CZK", "CZK", "Kč"),
    ("SEK", "SEK", "kr"),
    ("NOK", "NOK", "kr"),
    ("DKK", "DKK", "kr"),
    ("JPY", "JPY", "¥"),
    ("CNY", "CNY", "¥"),
    ("INR", "INR", "₹"),
];
const TIMES: [(&str, f64); 7] = [
    ("min mins minute minutes minuten", 1.0 / 60.0),
    ("h hr hrs hour hours std stunden heures", 1.0),
    ("d day days daily tag tage jours", 24.0),
    ("wk wks week weeks weekly wochen", 168.0),
    ("mo month months monthly monat", HOURS_PER_YEAR / 12.0),
    ("quarter quarters quarterly", HOURS_PER_YEAR / 4.0),
    ("a yr yrs year years yearly annual annum jahr", HOURS_PER_YEAR),
];
const DISTANCES: [(&str, f64); 2] =
    [("km kms kilometre kilometres kilometer kilometers", 1.0), ("mi mile miles", KM_PER_MILE)];
const POWERS: [(&str, i32); 3] = [
    ("k thousand thousands tsd 000 1000", 3),
    ("mn mio million millions 000000 1000000", 6),
    ("bn billion billions", 9),
];
/// The first of each names it.
const GOODS: [&str; 8] = [
    "units unit pcs pc pieces piece each",
    "kg kgs",
    "tonnes t ton tons tonne",
    "lb lbs",
    "pallets pallet",
    "cases case cartons carton",
    "m³ cbm",
    "litres l litre liters liter",
];
const IDLE_WORDS: &str = "in of period step deg degree degrees decimal e n s";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Currency(u8);

/// What a column's figures measure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dimension {
    Money,
    MoneyPerKm,
    Co2,
    Co2PerKm,
    Goods,
    Time,
    Distance,
    Speed,
    /// May be given in percent.
    Ratio,
    Plain,
}

/// All that was said about a figure. Times are in hours, and distances in km.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Unit {
    /// Of ten.
    pub power: i32,
    pub is_percent: bool,
    pub currency: Option<Currency>,
    pub goods: Option<&'static str>,
    pub time: Option<f64>,
    pub distance: Option<f64>,
    pub per_time: Option<f64>,
    pub per_distance: Option<f64>,
}

impl Currency {
    fn find(is_it: impl Fn(&str) -> bool) -> Option<Self> {
        CURRENCIES.iter().position(|own| is_it(own.0)).map(|index| Self(index as u8))
    }

    /// The first that a text shows as a sign, or as a word of its own.
    pub fn within(text: &str) -> Option<Self> {
        Self::find(|spelling| match spelling.chars().all(char::is_alphabetic) {
            true => text.split(|c: char| !c.is_alphabetic()).any(|word| word == spelling),
            false => text.contains(spelling),
        })
    }

    pub fn spelling(self) -> &'static str {
        CURRENCIES[usize::from(self.0)].0
    }

    pub fn may_be(self, other: Self) -> bool {
        let [own, other] = [self, other].map(|currency| CURRENCIES[usize::from(currency.0)]);
        own.2 == other.2 && (own.1 == other.1 || own.1.is_empty() || other.1.is_empty())
    }
}

impl Dimension {
    pub fn of(column: Column) -> Self {
        use Column::*;
        match column {
            OpenCost | OperatingCost | UnitCost | ExpansionCost | ScrapCost | BaseCost | Saving
            | Budget | CloseCost | ResalePrice | ShortageCost | UncollectedCost => Self::Money,
            CostPerKm => Self::MoneyPerKm,
            Co2 | OperatingCo2 => Self::Co2,
            Co2PerKm => Self::Co2PerKm,
            Volume | Capacity | ExpansionSize | MaxUnits | Quantity | Returns | MinThroughput => {
                Self::Goods
            }
            Time | BaseTime | DeliveryTarget | CollectionTarget => Self::Time,
            MaxKm => Self::Distance,
            Speed => Self::Speed,
            Probability | DemandFactor | ReturnFactor => Self::Ratio,
            _ if column.content() == Content::Share => Self::Ratio,
            _ => Self::Plain,
        }
    }

    pub fn is_money(self) -> bool {
        matches!(self, Self::Money | Self::MoneyPerKm)
    }
}

fn listed<T: Copy>(table: &[(&str, T)], word: &str) -> Option<T> {
    table.iter().find(|(words, _)| among(words, word)).map(|own| own.1)
}

/// Runs of letters, runs of digits, and the signs that mean something.
fn tokens(text: &str) -> Vec<String> {
    let text = text.replace("US$", " USD ").replace("R$", " BRL ").replace("m3", "cbm");
    let text = text.replace(['\'', '’', ',', '.'], "").replace("CO2", " ").replace("co2", " ");
    let mut tokens: Vec<String> = Vec::new();
    let mut last = ' ';
    for c in text.replace("m³", "cbm").chars() {
        let continues = (c.is_alphabetic() && last.is_alphabetic())
            || (c.is_ascii_digit() && last.is_ascii_digit());
        match tokens.last_mut() {
            Some(token) if continues => token.push(c),
            _ if c.is_whitespace() || "()[]_-°".contains(c) => {}
            _ => tokens.push(c.into()),
        }
        last = c;
    }
    tokens
}

impl Unit {
    /// `None` unless every word is understood, and the whole suits the dimension.
    pub fn parse(text: &str, dimension: Dimension) -> Option<Self> {
        let mut unit = Self::default();
        let mut is_below = false;
        for token in tokens(text) {
            match token.to_lowercase().as_str() {
                "/" | "per" | "p" | "pro" => is_below = true,
                "m" if token == "M" || dimension.is_money() => unit.add_power(6, is_below)?,
                "100" if is_below => unit.add_power(2, is_below)?,
                word => unit.add(word, is_below, dimension)?,
            }
        }
        unit.suits(dimension).then_some(unit)
    }

    fn add_power(&mut self, power: i32, is_below: bool) -> Option<()> {
        (self.power == 0).then(|| self.power = if is_below { -power } else { power })
    }

    fn add(&mut self, word: &str, is_below: bool, dimension: Dimension) -> Option<()> {
        let named = |word: &str| Currency::find(|own| own.to_lowercase() == word);
        let prefixed = [('k', 3), ('t', 3), ('m', 6)]
            .into_iter()
            .find_map(|(letter, power)| Some((named(word.strip_prefix(letter)?)?, power)));
        if let Some(currency) = named(word) {
            self.currency = Some(currency);
        } else if let Some((currency, power)) = prefixed {
            self.currency = Some(currency);
            self.add_power(power, is_below)?;
        } else if let Some(power) = listed(&POWERS, word) {
            self.add_power(power, is_below)?;
        } else if let Some(hours) = listed(&TIMES, word) {
            let is_rate = is_below || word.ends_with("ly") || word == "annual";
            *if is_rate { &mut self.per_time } else { &mut self.time } = Some(hours);
        } else if let Some(km) = listed(&DISTANCES, word) {
            *if is_below { &mut self.per_distance } else { &mut self.distance } = Some(km);
        } else if let Some(km) = listed(&[("kmh kph", 1.0), ("mph", KM_PER_MILE)], word) {
            self.distance = Some(km);
            self.per_time = Some(1.0);
        } else if let Some(words) = GOODS.iter().find(|own| among(own, word)) {
            // Above the line of an emission stands the weight of the gas.
            let is_gas = !is_below && matches!(dimension, Dimension::Co2 | Dimension::Co2PerKm);
            self.goods = self.goods.or(words.split(' ').next().filter(|_| !is_gas));
        } else if matches!(word, "%" | "percent" | "pct") {
            self.is_percent = true;
        } else {
            return among(IDLE_WORDS, word).then_some(());
        }
        Some(())
    }

    pub fn suits(self, dimension: Dimension) -> bool {
        use Dimension::*;
        let is_per_km = matches!(dimension, MoneyPerKm | Co2PerKm);
        let is_amount = is_per_km || matches!(dimension, Money | Co2 | Goods);
        (is_amount || (self.power == 0 && self.goods.is_none()))
            && (!self.is_percent || dimension == Ratio)
            && (self.currency.is_none() || dimension.is_money())
            && (self.time.is_none() || dimension == Time)
            && (self.distance.is_none() || matches!(dimension, Distance | Speed))
            && (self.per_time.is_none() || matches!(dimension, Money | Co2 | Goods | Speed))
            && (self.per_distance.is_none() || is_per_km)
    }

    pub fn multiple(self) -> f64 {
        libm::exp10(self.power.into())
    }

    /// A cell's unit, completed by its heading's.
    pub fn or(self, heading: Self) -> Self {
        Self {
            power: if self.power == 0 { heading.power } else { self.power },
            is_percent: self.is_percent,
            currency: self.currency.or(heading.currency),
            goods: self.goods.or(heading.goods),
            time: self.time.or(heading.time),
            distance: self.distance.or(heading.distance),
            per_time: self.per_time.or(heading.per_time),
            per_distance: self.per_distance.or(heading.per_distance),
        }
    }
}
