//! Numbers as people write them.

use crate::input::Decimal;
use crate::input::schema::{Column, Content, TableKind};
use crate::input::units::{Currency, Dimension, Unit};

const GROUPERS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];
const MINUS_SIGNS: [char; 3] = ['-', '−', '–'];

/// A cell's text, taken apart.
#[derive(Clone, Copy, Debug)]
pub struct Written<'a> {
    digits: &'a str,
    is_negative: bool,
    /// Whether it shows a plus or a minus.
    pub has_sign: bool,
    pub unit: Unit,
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

impl<'a> Written<'a> {
    /// `None` if it has no digits, or what stands around them is no unit of this dimension.
    pub fn split(text: &'a str, content: Content, dimension: Dimension) -> Option<Self> {
        if text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.') {
            return Some(Self {
                digits: text,
                is_negative: false,
                has_sign: false,
                unit: Unit::default(),
            });
        }
        let formula = text.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"'));
        let text = formula.unwrap_or(text).trim_start_matches('\'');
        let bracketed = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
        let text = bracketed.unwrap_or(text);
        let first = text.find(|c: char| c.is_ascii_digit())?;
        let is_fraction = text[..first].ends_with(['.', ',']) && !text[..first].ends_with("kr.");
        let start = first - usize::from(is_fraction);
        let end = start + digits_in(&text[start..], content)?;
        let before = &text[..start];
        let after = text[end..].trim_start_matches(",-").trim_start_matches(".-");
        let signs = [before, after].map(|side| side.matches(MINUS_SIGNS).count());
        let mut is_negative = bracketed.is_some() || signs != [0, 0];
        let around = format!("{before} {after}").replace(MINUS_SIGNS, " ").replace('+', " ");
        let unit = match content {
            Content::Latitude | Content::Longitude => {
                is_negative |= points_backwards(&around, content)?;
                Unit::default()
            }
            // Only a currency stands before its figure.
            _ if before.contains(char::is_alphabetic) && Currency::within(before).is_none() => {
                return None;
            }
            // A word that says nothing is as likely to hide a slip.
            _ => Unit::parse(&around, dimension).filter(|unit| {
                let is_idle = unit.says_nothing() && around.contains(char::is_alphabetic);
                // Nor is `5 kg` a cost per kg.
                let lacks_per =
                    unit.below.load.is_some() && !around.contains('/') && !around.contains(" per");
                !is_idle && !lacks_per && !unit.has_unknown_word()
            })?,
        };
        let has_sign = before.contains('+') || signs[0] > 0;
        let written = Self { digits: &text[start..end], is_negative, has_sign, unit };
        (signs[0] + signs[1] <= 1).then_some(written)
    }

    /// With its point moved by a power of ten.
    pub fn number(self, power: i32, content: Content) -> Option<Number> {
        let sign = if self.is_negative { -1.0 } else { 1.0 };
        if power == 0 && self.digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return Some(Number::Clear(sign * self.digits.parse::<f64>().ok()? + 0.0, None));
        }
        let is_angle = matches!(content, Content::Latitude | Content::Longitude);
        if is_angle && self.digits.contains('°') {
            return Some(Number::Clear(sign * sexagesimal(self.digits)?, None));
        }
        let (digits, exponent) = match self.digits.split_once(['e', 'E']) {
            Some((digits, exponent)) => (digits, Some(exponent.parse::<i16>().ok()?)),
            None => (self.digits, None),
        };
        let shift = i32::from(exponent.unwrap_or(0)) + power;
        let value = |decimal| Some(sign * read(digits, decimal, shift)? + 0.0);
        let shown = |decimal| digits.contains(['.', ',']).then_some(decimal);
        match [Decimal::Point, Decimal::Comma].map(value) {
            [Some(point), Some(comma)] if point != comma => {
                let fraction = if digits.contains('.') { Decimal::Point } else { Decimal::Comma };
                // Some figures are never in the thousands.
                let is_small = exponent.is_some()
                    || self.unit.is_percent
                    || is_angle
                    || content == Content::Share;
                Some(match is_small {
                    true => Number::Clear([point, comma][fraction as usize], Some(fraction)),
                    false => Number::Unclear([point, comma], fraction),
                })
            }
            [Some(both), Some(_)] => Some(Number::Clear(both, None)),
            [Some(point), None] => Some(Number::Clear(point, shown(Decimal::Point))),
            [None, comma] => Some(Number::Clear(comma?, shown(Decimal::Comma))),
        }
    }
}

/// The length of the figure with which a text begins. Its unit may have digits too, as `€/m3` has.
fn digits_in(text: &str, content: Content) -> Option<usize> {
    let is_angle = matches!(content, Content::Latitude | Content::Longitude);
    let is_unit = |&(at, c): &(usize, char)| {
        let is_exponent = "eE".contains(c)
            && text[at + 1..].starts_with(|c: char| c.is_ascii_digit() || "+-".contains(c));
        !is_angle && (c == '/' || (c.is_alphabetic() && !is_exponent))
    };
    let unit = text.char_indices().find(is_unit).map_or(text.len(), |(at, _)| at);
    Some(text[..unit].rfind(|c: char| c.is_ascii_digit())? + 1)
}

/// An amount, with at most a currency beside it.
pub fn parse(text: &str) -> Option<Number> {
    let written = Written::split(text, Content::Amount, Dimension::MONEY)?;
    written.number(written.unit.power, Content::Amount)
}

/// Whether a text is a figure of any kind.
pub fn is_figure(text: &str) -> bool {
    let is_of = |dimension| {
        let written = Written::split(text, Content::Amount, dimension);
        written.and_then(|written| written.number(0, Content::Amount)).is_some()
    };
    let columns = [Column::CostPerKm, Column::OperatingCost, Column::Capacity, Column::Distance];
    let mut dimensions = [Dimension::MONEY, Dimension::RATIO, Dimension::TIME, Dimension::SPEED]
        .into_iter()
        .chain(columns.map(|column| Dimension::of(TableKind::Lanes, column)));
    text.contains(|c: char| c.is_ascii_digit()) && dimensions.any(is_of)
}

/// A time that needs no unit beside it, as a figure and the hours of that figure's unit.
pub fn duration(text: &str) -> Option<(f64, f64)> {
    text.contains(|c: char| c.is_alphabetic() || c == ':').then_some(())?;
    // Carriers write `D+2` for two days.
    match text.strip_prefix(['D', 'J', 'T']).and_then(|rest| rest.trim().strip_prefix('+')) {
        Some(days) => Some((days.trim().parse::<u16>().ok()?.into(), 24.0)),
        None => Some((duration_hours(text)?, 1.0)),
    }
}

/// The hours in `36:30`, `1h30` or `1d 12h`.
fn duration_hours(text: &str) -> Option<f64> {
    let mut parts: Vec<(f64, Option<f64>)> = Vec::new();
    let mut rest = text;
    while rest.starts_with(|c: char| c.is_ascii_digit()) {
        let (count, after) =
            rest.split_at(rest.find(|c: char| !c.is_ascii_digit()).unwrap_or(rest.len()));
        let (word, next) =
            after.split_at(after.find(|c: char| c.is_ascii_digit()).unwrap_or(after.len()));
        let is_after_hours = parts.last().is_some_and(|last| last.1 == Some(1.0));
        let is_minutes =
            is_after_hours && (word.trim() == "m" || (word.is_empty() && count.len() == 2));
        let unit = Unit::parse(if is_minutes { "min" } else { word }, Dimension::TIME);
        parts.push((count.parse().ok()?, unit.and_then(|unit| unit.above.hours)));
        rest = next;
    }
    let are_falling = parts
        .windows(2)
        .all(|pair| pair[1].1.zip(pair[0].1).is_some_and(|(own, before)| own * pair[1].0 < before));
    match parts.len() > 1 && are_falling {
        true => parts.iter().map(|(count, hours)| Some(count * (*hours)?)).sum(),
        false => clock_hours(text),
    }
}

/// The hours in `36:30` or `1:05:30`.
pub fn clock_hours(text: &str) -> Option<f64> {
    let is_clock = text.contains(':') && text.bytes().all(|c| c.is_ascii_digit() || c == b':');
    is_clock.then(|| sexagesimal(text))?
}

/// Whole units, sixtieths, and sixtieths of those.
fn sexagesimal(text: &str) -> Option<f64> {
    let parts = text.split(['°', '\'', '′', '’', ':']).map(|part| part.trim().replace(',', "."));
    let parts: Vec<f64> = parts.map(|part| part.parse().ok()).collect::<Option<_>>()?;
    let is_proper = parts.len() <= 3 && parts[1..].iter().all(|part| (0.0..60.0).contains(part));
    is_proper.then(|| parts.iter().zip([1.0, 60.0, 3600.0]).map(|(part, size)| part / size).sum())
}

/// Whether what stands around an angle says south or west; `None` if it says something else.
fn points_backwards(around: &str, content: Content) -> Option<bool> {
    let compass = if content == Content::Latitude { ["N", "S"] } else { ["E", "W"] };
    let letter = around.trim_matches(|c: char| c.is_whitespace() || "°'′’\"″.".contains(c));
    (letter.is_empty() || compass.contains(&letter)).then_some(letter == compass[1])
}

/// The value under one decimal sign, if the other signs then group the digits properly.
fn read(digits: &str, decimal: Decimal, exponent: i32) -> Option<f64> {
    let [sign, other] = if decimal == Decimal::Point { ['.', ','] } else { [',', '.'] };
    let (whole, fraction) = digits.split_once(sign).unwrap_or((digits, ""));
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let grouper = whole.chars().find(|c| !c.is_ascii_digit());
    if let Some(grouper) = grouper {
        let groups: Vec<_> = whole.split(grouper).collect();
        let first = groups[0];
        let middle = &groups[1..groups.len() - 1];
        let last = groups[groups.len() - 1];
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
