//! The one parser of units, for headings, cells, number formats and settings alike.

use super::dimension::Per;
use super::goods::Noun;
use super::words::Word;
use super::{Base, Dimension, Load, Measure, Side, Unit};

/// A longer text is no unit.
const LONGEST: usize = 200;
/// Such a number beside a unit says of which year the prices are.
const YEARS: std::ops::Range<f64> = 2001.0..2100.0;
/// Spellings that [`tokens`] would cut in the wrong places.
const RESPELT: [(&str, &str); 24] = [
    ("US$", " USD "),
    ("R$", " BRL "),
    ("CO2eq", "CO₂"),
    ("CO2-eq", "CO₂"),
    ("CO2e", "CO₂"),
    ("CO₂e", "CO₂"),
    ("CO2", "CO₂"),
    ("co2e", "CO₂"),
    ("co2", "CO₂"),
    ("CO₂", " CO₂ "),
    ("ft³", " cft "),
    ("ft3", " cft "),
    ("m³", " cbm "),
    ("m3", " cbm "),
    ("M3", " cbm "),
    ("tkm", " t km "),
    ("T€", " k€ "),
    ("WGS84", "wgs"),
    (",000", "000"),
    (".000", "000"),
    ("'000", "000"),
    ("’000", "000"),
    ("000s", "000"),
    ("000's", "000"),
];

struct Token {
    text: String,
    is_in_brackets: bool,
    /// A bracket or a comma stands before it.
    is_apart: bool,
}

/// Runs of letters, runs of digits, and the signs that mean something.
fn tokens(text: &str) -> Vec<Token> {
    let mut text = text.to_string();
    for (spelling, usual) in RESPELT {
        if text.contains(spelling) {
            text = text.replace(spelling, usual);
        }
    }
    let mut tokens: Vec<Token> = Vec::new();
    let mut depth = 0_usize;
    let mut is_apart = false;
    let mut last = ' ';
    let mut rest = text.chars();
    while let Some(c) = rest.next() {
        let is_letter = |c: char| c.is_alphabetic() || c == '₂';
        let is_before_digit = rest.as_str().starts_with(|next: char| next.is_ascii_digit());
        let continues = (is_letter(c) && is_letter(last))
            || (last.is_ascii_digit() && (c.is_ascii_digit() || (c == '.' && is_before_digit)))
            || (last == '.' && c.is_ascii_digit() && ends_in_point(&tokens));
        match (c, tokens.last_mut()) {
            (_, Some(token)) if continues => token.text.push(c),
            // The plural of `day(s)`.
            ('(', _) if depth > 0 && is_letter(last) && rest.as_str().starts_with("s)") => {
                rest.nth(1);
            }
            ('(' | '[', _) => (depth, is_apart) = (depth + 1, true),
            (')' | ']', _) => (depth, is_apart) = (depth.saturating_sub(1), true),
            (',' | ';' | ':', _) => is_apart = true,
            _ if c.is_whitespace() || "_-–°.'’·*×\\".contains(c) => {}
            _ => {
                tokens.push(Token { text: c.into(), is_in_brackets: depth > 0, is_apart });
                is_apart = false;
            }
        }
        last = c;
    }
    tokens
}

fn ends_in_point(tokens: &[Token]) -> bool {
    tokens.last().is_some_and(|token| token.text.ends_with('.'))
}

/// Where the next measure goes.
#[derive(Clone, Copy, PartialEq)]
enum Slot {
    Above,
    /// After `per`: so many of it, as in `per 100 kg`.
    Below(f64),
    /// After `per tonne`, a distance stands below the line too.
    AfterLoad,
}

struct Parser {
    dimension: Dimension,
    unit: Unit,
    slot: Slot,
}

impl Unit {
    /// `None` unless every word is understood, and the whole fits the dimension.
    pub fn parse(text: &str, dimension: Dimension) -> Option<Self> {
        Self::from_tokens(text, dimension, |_, _, _| true)
    }

    /// The same for a heading with words of its own, which are passed over outside its brackets.
    pub fn find_in(heading: &str, dimension: Dimension) -> Option<Self> {
        Self::from_tokens(heading, dimension, |tokens, at, parser| {
            let is_sure = tokens[at].is_in_brackets || matches!(parser.slot, Slot::Below(_));
            is_sure || is_unit_among_words(tokens, at, dimension)
        })
    }

    fn from_tokens(
        text: &str,
        dimension: Dimension,
        counts: impl Fn(&[Token], usize, &Parser) -> bool,
    ) -> Option<Self> {
        (text.len() <= LONGEST).then_some(())?;
        let tokens = tokens(text);
        let mut parser = Parser { dimension, unit: Self::default(), slot: Slot::Above };
        for (at, token) in tokens.iter().enumerate() {
            // What a percentage is of is the column's own matter.
            if parser.unit.is_percent && token.text.eq_ignore_ascii_case("of") {
                break;
            }
            if token.is_apart {
                parser.close_slot()?;
            }
            if is_article_of_rate(&tokens, at, dimension) {
                parser.take(&Token { text: "per".into(), ..*token })?;
            } else if counts(&tokens, at, &parser) {
                parser.take(token)?;
            }
        }
        parser.close_slot()?;
        dimension.fit(parser.unit)
    }
}

/// Whether a token is the `a` of `8% a year`, which alone would be a year itself.
fn is_article_of_rate(tokens: &[Token], at: usize, dimension: Dimension) -> bool {
    let next = tokens.get(at + 1).and_then(|next| Word::of(&next.text, dimension));
    ["a", "an"].contains(&tokens[at].text.to_lowercase().as_str())
        && matches!(next, Some(Word::Hours(_)))
}

/// Whether a word of a free heading is part of a unit. Many units are ordinary words too.
fn is_unit_among_words(tokens: &[Token], at: usize, dimension: Dimension) -> bool {
    let text = tokens[at].text.as_str();
    let word_at = |at: usize| Word::of(&tokens.get(at)?.text, dimension);
    let is_money = |at: usize| matches!(word_at(at), Some(Word::Money(..)));
    let is_beside_money = is_money(at + 1) || at.checked_sub(1).is_some_and(is_money);
    let is_last = tokens.get(at + 1).is_none_or(|next| next.is_apart || next.text == "/");
    let is_lone_letter = text.len() == 1 && text.chars().all(char::is_alphabetic);
    let is_of_time = matches!(dimension.base, Base::Time | Base::Periods);
    match word_at(at) {
        None => text.ends_with("000"),
        Some(Word::Power(_)) if is_lone_letter => is_beside_money || is_last,
        Some(Word::Per) => !is_lone_letter || word_at(at + 1).is_some(),
        Some(Word::Hours(hours)) => {
            let may_be_period = dimension.per == Per::Period && hours >= 24.0;
            (is_of_time && (is_last || !is_lone_letter && text.to_lowercase() != "min"))
                || (may_be_period && !is_lone_letter)
        }
        Some(Word::Load(load)) => {
            let is_priced = dimension.base == Base::Money && dimension.is_per_unit;
            let is_counted = dimension.counts_goods()
                && !matches!(load.measure, Measure::Shipment | Measure::Truck);
            let is_weighed = matches!(dimension.base, Base::Co2 | Base::Size(_))
                && matches!(load.measure, Measure::Mass | Measure::Cube);
            let is_before_gas = word_at(at + 1) == Some(Word::Gas);
            (is_priced || is_counted || is_weighed) && (is_last || is_before_gas || !is_lone_letter)
        }
        Some(Word::Gas | Word::Remark | Word::RowsOwn | Word::Filler) => false,
        Some(_) => true,
    }
}

/// Fills a part of a unit, which may be said twice but not in two ways.
fn once<T: PartialEq>(part: &mut Option<T>, value: T) -> Option<()> {
    part.as_ref().is_none_or(|known| *known == value).then(|| *part = Some(value))
}

impl Parser {
    fn take(&mut self, token: &Token) -> Option<()> {
        let is_below = matches!(self.slot, Slot::Below(_));
        if token.text.starts_with(|c: char| c.is_ascii_digit()) {
            return self.take_number(token);
        }
        let Some(word) = Word::of(&token.text, self.dimension) else {
            let is_noun = token.text.chars().all(char::is_alphabetic);
            (is_noun && (is_below || token.is_in_brackets)).then_some(())?;
            return self.take_load(Load::one(Measure::Unknown(Noun::of(&token.text))));
        };
        match (word, self.slot) {
            (Word::Per, _) => {
                self.close_slot()?;
                self.slot = Slot::Below(1.0);
            }
            (Word::In, _) => self.close_slot()?,
            (Word::Percent, _) => self.unit.is_percent = true,
            (Word::Power(power), Slot::Below(count)) => {
                self.slot = Slot::Below(count * libm::exp10(power.into()));
            }
            (Word::Power(power), _) => self.take_power(power)?,
            (Word::Money(..), Slot::Below(1.0)) => return None,
            (Word::Money(currency, power), _) => {
                self.close_slot()?;
                self.take_power(power)?;
                self.unit.currency.is_none_or(|known| known.may_be(currency)).then_some(())?;
                self.unit.currency = Some(currency);
            }
            (Word::Hours(hours), _) => {
                let (side, count) = self.next_side();
                once(&mut side.hours, count * hours)?;
            }
            (Word::PerHours(hours), _) => once(&mut self.unit.below.hours, hours)?,
            (Word::Km(km), Slot::AfterLoad) => once(&mut self.unit.below.km, km)?,
            (Word::Km(km), _) => {
                let (side, count) = self.next_side();
                once(&mut side.km, count * km)?;
            }
            (Word::KmPerHour(km), _) => {
                once(&mut self.unit.above.km, km)?;
                once(&mut self.unit.below.hours, 1.0)?;
            }
            (Word::Load(load), _) => self.take_load(load)?,
            (Word::Gas, _) => {
                let per_gas = self.dimension.per == Per::Co2;
                (self.dimension.base == Base::Co2 || per_gas).then_some(())?;
            }
            (Word::RowsOwn | Word::Remark, Slot::Below(_)) => self.close_slot()?,
            (Word::RowsOwn | Word::Remark, _) => token.is_in_brackets.then_some(())?,
            (Word::Filler, _) => {}
        }
        Some(())
    }

    fn take_number(&mut self, token: &Token) -> Option<()> {
        let digits = token.text.as_str();
        let number: f64 = digits.parse().ok()?;
        let zeros = digits.strip_prefix('1').unwrap_or(digits);
        let is_power = zeros.len() >= 2 && zeros.bytes().all(|digit| digit == b'0');
        let is_range_of_share =
            self.dimension.base == Base::Ratio && [0.0, 1.0, 100.0].contains(&number);
        match self.slot {
            Slot::Below(count) if is_power => {
                self.slot = Slot::Below(count * libm::exp10(zeros.len() as f64));
            }
            Slot::Below(count) if number > 0.0 => self.slot = Slot::Below(count * number),
            _ if token.is_in_brackets && (YEARS.contains(&number) || is_range_of_share) => {}
            _ => self.take_power(is_power.then_some(zeros.len() as i32)?)?,
        }
        Some(())
    }

    fn take_power(&mut self, power: i32) -> Option<()> {
        let is_first = self.unit.power == 0 || power == 0;
        is_first.then(|| self.unit.power += power)
    }

    fn take_load(&mut self, load: Load) -> Option<()> {
        let is_below = matches!(self.slot, Slot::Below(_));
        let (side, count) = self.next_side();
        let load = Load { size: count * load.size, ..load };
        // `Units (t)` and `per unit (€/pallet)` name the unit that they mean.
        if load != Load::UNIT || side.load.is_none() {
            side.load.take_if(|known| *known == Load::UNIT);
            once(&mut side.load, load)?;
        }
        self.slot = if is_below { Slot::AfterLoad } else { Slot::Above };
        Some(())
    }

    /// The side that a measure goes to, and how many of it are meant.
    fn next_side(&mut self) -> (&mut Side, f64) {
        match std::mem::replace(&mut self.slot, Slot::Above) {
            Slot::Below(count) => (&mut self.unit.below, count),
            Slot::Above | Slot::AfterLoad => (&mut self.unit.above, 1.0),
        }
    }

    /// `per 1000` with no measure after it counts units.
    fn close_slot(&mut self) -> Option<()> {
        if matches!(self.slot, Slot::Below(count) if count != 1.0) {
            self.take_load(Load::UNIT)?;
        }
        self.slot = Slot::Above;
        Some(())
    }
}
