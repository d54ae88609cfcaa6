//! A weight break as carriers write it: `up to 2 kg`, `100-500 kg`, `+45` or `over 1 t`.

use super::aliases::among;
use crate::input::units::{Dimension, Unit};

const UP_TO: &str = "up to upto under below max until bis < <= ≤ -";
const FROM: &str = "from over above min ab > >= ≥ +";

/// In kg.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Band {
    pub from: Option<f64>,
    pub to: Option<f64>,
}

/// Numbers, words and signs.
fn tokens(label: &str) -> Vec<String> {
    let kind = |c: char| match c {
        '0'..='9' | '.' | ',' => 0,
        _ if c.is_alphabetic() => 1,
        _ => 2,
    };
    let label = label.to_lowercase().replace('–', "-");
    let mut tokens: Vec<String> = Vec::new();
    let mut last = ' ';
    for c in label.chars() {
        match tokens.last_mut() {
            _ if c.is_whitespace() => {}
            Some(token) if !last.is_whitespace() && kind(c) == kind(last) => token.push(c),
            _ => tokens.push(c.into()),
        }
        last = c;
    }
    tokens
}

fn kg_in(token: &str) -> Option<f64> {
    Some(Unit::parse(token, Dimension::MASS)?.above.load?.size)
}

/// No break is given to a thousandth, so three digits after a sign are thousands.
fn number(token: &str) -> Option<f64> {
    let is_grouped =
        token.split([',', '.']).skip(1).all(|group| group.len() == 3) && !token.starts_with('0');
    let plain = if is_grouped { token.replace([',', '.'], "") } else { token.replace(',', ".") };
    plain.parse().ok().filter(|_| token.starts_with(|c: char| c.is_ascii_digit()))
}

pub fn names_weight(label: &str) -> bool {
    tokens(label).iter().any(|token| kg_in(token).is_some())
}

/// One weight alone is the break's largest. Without a unit it is in kg.
pub fn parse(label: &str) -> Option<Band> {
    let mut weights: Vec<(f64, Option<f64>)> = Vec::new();
    let mut is_from = false;
    for token in tokens(label) {
        if let Some(number) = number(&token) {
            weights.push((number, None));
        } else if let Some((last, kg)) = weights.last_mut().zip(kg_in(&token)) {
            last.1 = Some(kg);
        } else {
            is_from |= among(FROM, &token);
            (among(FROM, &token) || among(UP_TO, &token)).then_some(())?;
        }
    }
    let last_unit = weights.last()?.1.unwrap_or(1.0);
    let in_kg = |(number, unit): (f64, Option<f64>)| Some(number * unit.unwrap_or(last_unit));
    match weights[..] {
        [weight] if is_from => Some(Band { from: in_kg(weight), to: None }),
        [weight] => Some(Band { from: None, to: in_kg(weight) }),
        [from, to] => Some(Band { from: in_kg(from), to: in_kg(to) }),
        _ => None,
    }
}
