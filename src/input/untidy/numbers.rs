//! Numbers as people write them.

use crate::input::schema::Content;

const CURRENCIES: [&str; 22] = [
    "US$", "R$", "EUR", "USD", "GBP", "CHF", "PLN", "CZK", "SEK", "NOK", "DKK", "JPY", "CNY",
    "INR", "zł", "Kč", "kr", "€", "$", "£", "¥", "₹",
];
const GROUPERS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// The sign between the whole part of a number and its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Decimal {
    /// 1,234.5
    Point,
    /// 1.234,5
    Comma,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    /// With the decimal sign that it shows its file to use, if it does.
    Clear(f64, Option<Decimal>),
    /// Such as `1,234`: its value under each [`Decimal`], and the one that would make it a fraction.
    Unclear([f64; 2], Decimal),
}

/// Which decimal signs some numbers have shown.
#[derive(Clone, Copy, Debug, Default)]
pub struct Clues([bool; 2]);

impl Clues {
    pub fn note(&mut self, decimal: Option<Decimal>) {
        decimal.into_iter().for_each(|decimal| self.0[decimal as usize] = true);
    }

    pub fn and(self, other: Self) -> Self {
        Self([self.0[0] || other.0[0], self.0[1] || other.0[1]])
    }

    pub fn verdict(self) -> Option<Decimal> {
        (self.0[0] != self.0[1]).then_some(if self.0[0] { Decimal::Point } else { Decimal::Comma })
    }
}

pub fn parse(text: &str, content: Content) -> Option<Number> {
    if text.bytes().all(|byte| byte.is_ascii_digit()) {
        return Some(Number::Clear(text.parse().ok()?, None));
    }
    let (digits, is_negative, shift) = bare_digits(text, content)?;
    let (digits, exponent) = match digits.split_once(['e', 'E']) {
        Some((digits, exponent)) => (digits, Some(exponent.parse::<i16>().ok()?)),
        None => (digits, None),
    };
    let value = |decimal| {
        Some(
            read(digits, decimal, i32::from(exponent.unwrap_or(0)) + shift)?
                * if is_negative { -1.0 } else { 1.0 }
                + 0.0,
        )
    };
    let shown = |decimal| digits.contains(['.', ',']).then_some(decimal);
    match [Decimal::Point, Decimal::Comma].map(value) {
        [Some(point), Some(comma)] if point != comma => {
            let fraction = if digits.contains('.') { Decimal::Point } else { Decimal::Comma };
            // Some figures are never in the thousands.
            let is_small = exponent.is_some()
                || shift != 0
                || matches!(content, Content::Share | Content::Latitude | Content::Longitude);
            Some(if is_small {
                Number::Clear([point, comma][fraction as usize], Some(fraction))
            } else {
                Number::Unclear([point, comma], fraction)
            })
        }
        [Some(both), Some(_)] => Some(Number::Clear(both, None)),
        [Some(point), None] => Some(Number::Clear(point, shown(Decimal::Point))),
        [None, comma] => Some(Number::Clear(comma?, shown(Decimal::Comma))),
    }
}

/// The digits without signs and units, whether they are negative, and the power of ten they take.
fn bare_digits(text: &str, content: Content) -> Option<(&str, bool, i32)> {
    let text = text
        .strip_prefix("=\"")
        .and_then(|rest| rest.strip_suffix('"'))
        .unwrap_or(text)
        .trim_start_matches('\'');
    let bracketed = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    let (mut text, mut is_negative, mut shift) =
        (bracketed.unwrap_or(text).trim(), bracketed.is_some(), 0);
    let mut take_sign = |text: &mut &str| {
        is_negative |= text.starts_with(['-', '−']);
        *text = text.strip_prefix(['-', '−', '+']).unwrap_or(text).trim_start();
    };
    take_sign(&mut text);
    if !text.starts_with(|c: char| c.is_ascii_digit())
        || !text.ends_with(|c: char| c.is_ascii_digit())
    {
        if let Some(rest) = CURRENCIES
            .iter()
            .find_map(|sign| text.strip_prefix(sign).or_else(|| text.strip_suffix(sign)))
        {
            text = rest.trim();
            take_sign(&mut text);
        }
        let compass = if content == Content::Latitude { ['N', 'S'] } else { ['E', 'W'] };
        match content {
            Content::Share | Content::Setting if text.ends_with('%') => {
                (text, shift) = (text[..text.len() - 1].trim_end(), -2)
            }
            Content::Latitude | Content::Longitude => {
                is_negative |= text.ends_with(compass[1]);
                text = text.strip_suffix(compass).unwrap_or(text).trim_end().trim_end_matches('°');
            }
            _ => {}
        }
    }
    Some((text, is_negative, shift))
}

/// The value under one decimal sign, if the other signs then group the digits properly.
fn read(digits: &str, decimal: Decimal, exponent: i32) -> Option<f64> {
    let [sign, other] = if decimal == Decimal::Point { ['.', ','] } else { [',', '.'] };
    let (whole, fraction) = digits.split_once(sign).unwrap_or((digits, ""));
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let grouper = whole.chars().find(|c| !c.is_ascii_digit());
    if let Some(grouper) = grouper {
        let groups: Vec<_> = whole.split(grouper).collect();
        let (first, middle, last) =
            (groups[0], &groups[1..groups.len() - 1], groups[groups.len() - 1]);
        // Indian usage has groups of two before the last.
        let is_regular = [3, 2].iter().any(|&size| {
            (1..=size).contains(&first.len()) && middle.iter().all(|group| group.len() == size)
        });
        let is_proper = is_regular
            && last.len() == 3
            && !first.starts_with('0')
            && groups.iter().all(|group| is_digits(group));
        (is_proper && (grouper == other || GROUPERS.contains(&grouper))).then_some(())?;
    }
    let whole: String = whole.chars().filter(char::is_ascii_digit).collect();
    // The point is moved in the text, so that 15% is exactly 0.15.
    is_digits(fraction).then(|| format!("{whole}.{fraction}e{exponent}").parse().ok())?
}
