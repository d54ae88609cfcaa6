//! In whole units, a collection site's scrap rounds down.

use crate::model::Network;

/// A count of scrap this near to the next whole number rounds up to it.
const NEARLY_WHOLE: f64 = 1e-6;
const MOST_DENOMINATOR: u32 = 1000;

/// The scrap among the returns that a collection site takes.
pub fn scrap_of(network: &Network, returns: f64, rate: f64) -> f64 {
    let scrap = returns * rate;
    if network.settings.whole_units { (scrap + NEARLY_WHOLE).floor() } else { scrap }
}

/// The largest fractional part that a whole number times this rate can have.
pub(super) fn largest_fraction(rate: f64) -> f64 {
    let is_denominator = |&count: &f64| (rate * count - (rate * count).round()).abs() < 1e-12;
    let denominator = (1..=MOST_DENOMINATOR).map(f64::from).find(is_denominator);
    denominator.map_or(1.0 - 2.0 * NEARLY_WHOLE, |count| 1.0 - 1.0 / count)
}
