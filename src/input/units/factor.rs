//! What a mapping's factor means beside a unit. It may be meant in the unit's place, or on top.

use super::goods::is_same;
use super::{Mention, Origin, rounded};
use crate::input::problem::Problems;

/// A factor that is typed as 0.0833 or 1.609 is off by less than this share.
const TYPED: f64 = 0.005;

#[derive(Clone, Copy, Debug)]
pub struct Reconciled {
    /// What the figures, as they are written, are multiplied by.
    pub multiplier: f64,
    /// Whether the factor has done something that the unit does not, such as change a currency.
    pub is_factor_applied: bool,
}

/// `parts` are the steps by which the unit alone would convert. `None` if that must be asked.
pub fn reconcile(
    mention: &Mention,
    factor: f64,
    parts: &[f64],
    problems: &mut Problems,
) -> Option<Reconciled> {
    let whole: f64 = parts.iter().product();
    let parts: Vec<f64> = parts.iter().copied().filter(|&part| !is_same(part, 1.0)).collect();
    let applied = |multiplier| Some(Reconciled { multiplier, is_factor_applied: true });
    let restated = |multiplier| Some(Reconciled { multiplier, is_factor_applied: false });
    if parts.is_empty() || mention.origin == Origin::Mapping {
        return applied(whole * factor);
    }
    let is_typed = |product: f64| (factor / product - 1.0).abs() <= TYPED;
    let of_subset = |subset: usize| {
        let chosen = parts.iter().enumerate().filter(|(at, _)| subset >> at & 1 == 1);
        chosen.map(|(_, part)| part).product::<f64>()
    };
    let unit = shown(whole);
    let say = |outcome: &str| {
        mention.problem(format!(
            "multiplies its figures by {unit}, and the mapping's factor is {factor}. {outcome}"
        ))
    };
    let remedy = remedy(mention);
    let is_nearer_to_unit = libm::log(factor.abs() / whole).abs() < libm::log(factor.abs()).abs();
    if is_typed(whole) {
        problems.note(say("That is done once."));
        restated(factor)
    } else if (1..1 << parts.len()).map(of_subset).any(is_typed) {
        problems
            .warn(say("The factor only repeats a part of the unit, so it is left out. Delete it."));
        restated(whole)
    } else if mention.origin == Origin::Cell {
        problems.warn(say("Both are applied."));
        applied(whole * factor)
    } else if factor == 1.0 || is_nearer_to_unit {
        problems.warn(say(&format!("The factor is applied in the unit's place. {remedy}")));
        applied(factor)
    } else {
        problems.add(say(&format!("It may be meant in the unit's place, or on top. {remedy}")));
        None
    }
}

pub fn remedy(mention: &Mention) -> String {
    let column = mention.column.name();
    format!(
        "For the factor alone, write units.{column} = \"\" in the mapping; for both, write the unit \
         between those quotes."
    )
}

/// With four digits.
pub fn shown(multiplier: f64) -> f64 {
    format!("{multiplier:.3e}").parse().unwrap_or(rounded(multiplier))
}
