//! Numbers and users' names, as people should read them.

pub use crate::input::printable;
use crate::model::{DelayMeasure, Measure, Network};

/// At most so many decimals, without trailing zeros.
pub fn decimals(value: f64, most: usize) -> String {
    let text = format!("{value:.most$}");
    let text = if most > 0 { text.trim_end_matches('0').trim_end_matches('.') } else { &text };
    if text == "-0" { "0".into() } else { text.into() }
}

/// Rounded to so many significant digits, but never past the decimal point's left.
pub fn significant(value: f64, digits: i32) -> String {
    let whole_digits = if value == 0.0 { 1 } else { libm::log10(value.abs()).floor() as i32 + 1 };
    decimals(value, (digits - whole_digits).clamp(0, 12) as usize)
}

/// To two digits, such as `8,600` or `0.35`.
pub fn roughly(value: f64) -> String {
    significant(format!("{value:.1e}").parse().unwrap_or(value), 2)
}

/// The divisor and suffix for figures of this size.
pub fn magnitude(size: f64) -> (f64, &'static str) {
    let steps = [(1e12, 1e12, " tn"), (1e9, 1e9, " bn"), (1e6, 1e6, " M"), (1e4, 1e3, " k")];
    let step = steps.into_iter().find(|&(from, ..)| size.abs() >= from);
    step.map_or((1.0, ""), |(_, divisor, suffix)| (divisor, suffix))
}

/// Such as `12.53 M`.
pub fn short(value: f64) -> String {
    let (divisor, suffix) = magnitude(value);
    format!("{}{suffix}", significant(value / divisor, 4))
}

/// Such as `12,534,100` or `45.25`.
pub fn grouped(value: f64) -> String {
    let text = significant(value.abs(), 4);
    let (whole, rest) = text.split_at(text.find('.').unwrap_or(text.len()));
    let mut shown = String::from(if value < 0.0 && text != "0" { "-" } else { "" });
    for (index, digit) in whole.chars().enumerate() {
        if index > 0 && (whole.len() - index) % 3 == 0 {
            shown.push(',');
        }
        shown.push(digit);
    }
    shown + rest
}

/// The same for a bound, which rounding must not raise.
pub fn rounded_down(value: f64) -> String {
    let is_whole = value.abs() >= 1000.0 || value == 0.0;
    let step = if is_whole { 1.0 } else { libm::exp10(libm::log10(value.abs()).floor() - 3.0) };
    grouped((value / step).floor() * step)
}

/// A share as a percentage, with more decimals when it is small.
pub fn percent(share: f64) -> String {
    format!("{}%", decimals(100.0 * share, if share.abs() < 0.01 { 2 } else { 1 }))
}

/// A gap as a percentage. Rounding up keeps the claim true.
pub fn proven(gap: f64) -> String {
    percent(if gap < 0.01 {
        (gap * 1e4 - 1e-3).ceil().abs() / 1e4
    } else {
        (gap * 1e3).ceil() / 1e3
    })
}

/// Such as `1 plan` or `1,200 plans`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count as f64), if count == 1 { "" } else { "s" })
}

/// Such as `A, B and C`, or past so many `A, B and 3 more`.
pub fn listed<S: AsRef<str>>(names: &[S], most: usize) -> String {
    let shown = if names.len() > most + 1 { most } else { names.len() };
    let mut parts: Vec<_> = names[..shown].iter().map(|name| printable(name.as_ref())).collect();
    parts.extend((shown < names.len()).then(|| format!("{} more", names.len() - shown)));
    let last = parts.pop().unwrap_or_default();
    if parts.is_empty() { last } else { format!("{} and {last}", parts.join(", ")) }
}

/// A name for a CSV file that people open: a spreadsheet would take `=1+1` for a formula.
pub fn inert(name: &str) -> String {
    let guard = if name.starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    format!("{guard}{}", printable(name))
}

pub fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// A share without what [`percent`] would round up, for a claim that must hold.
pub fn floored(share: f64) -> f64 {
    let steps = if share.abs() < 0.01 { 1e4 } else { 1e3 };
    (share * steps + 1e-2).floor() / steps
}

/// `change` as a share of `base`, if that means anything.
pub fn share_of(change: f64, base: f64) -> Option<f64> {
    (base != 0.0).then(|| change / base.abs())
}

/// The labels for a network's figures. `delay` is the unit of the second objective.
#[derive(Clone, Debug, serde::Serialize)]
pub struct Units {
    /// May be empty.
    pub currency: String,
    pub time: String,
    pub delay: String,
    pub delay_name: &'static str,
    /// What a price of delay is for, such as `a late unit`.
    pub priced: String,
    pub words: Words,
    /// The unit of CO2, whatever the objectives are.
    pub co2: String,
    /// What prices of CO2 are shown for, such as `tonne`, and how many of its units that is.
    pub co2_lot: (String, f64),
}

/// The unit of CO2, if the settings name none.
const PLAIN_CO2: &str = "CO2 units";

/// How sentences speak of the second objective.
#[derive(Clone, Copy, Debug, serde::Serialize)]
pub struct Words {
    pub title: &'static str,
    /// As in "cuts delay" and "with a delay of".
    pub noun: &'static str,
    pub amount: &'static str,
    /// What a plan is in all further objectives, as in "as fast as", and all of them by name.
    pub good: &'static str,
    pub all: &'static str,
    pub better: &'static str,
    pub best: &'static str,
}

impl Words {
    pub fn of(measure: Measure) -> Self {
        let speed = Self {
            title: "What faster delivery costs",
            noun: "delay",
            amount: "a delay",
            good: "fast",
            all: "delay",
            better: "faster",
            best: "fastest",
        };
        match measure.delay {
            _ if measure.is_surface() => Self {
                title: "What faster and cleaner delivery costs",
                good: "fast and clean",
                all: "delay and CO2",
                ..Self::of(measure.delay.into())
            },
            _ if measure.is_co2() => Self {
                title: "What less CO2 costs",
                noun: "CO2",
                amount: "emissions",
                good: "clean",
                all: "CO2",
                better: "cleaner",
                best: "cleanest",
            },
            DelayMeasure::Late => {
                Self { noun: "late units", all: "late units", amount: "a late count", ..speed }
            }
            _ => speed,
        }
    }
}

/// `None` unless the label is a usual one for a mass.
pub fn units_per_tonne(label: &str) -> Option<f64> {
    let label = label.to_lowercase();
    let mass = label.split("co2").next()?.split("co₂").next()?.trim();
    match mass.strip_suffix('s').unwrap_or(mass) {
        "g" | "gram" => Some(1e6),
        "kg" | "kilogram" => Some(1e3),
        "t" | "tonne" => Some(1.0),
        "kt" => Some(1e-3),
        _ => None,
    }
}

impl Units {
    pub fn of(network: &Network, measure: Measure) -> Self {
        let settings = &network.settings;
        Self::new([&settings.currency, &settings.time_unit, &settings.co2_unit], measure)
    }

    pub fn new(labels: [&String; 3], measure: Measure) -> Self {
        let [currency, time_unit, co2_unit] = labels.map(|label| printable(label));
        let time = if time_unit.is_empty() { "time units".into() } else { time_unit.clone() };
        let co2_lot = match units_per_tonne(&co2_unit) {
            Some(units) => ("tonne of CO2".into(), units),
            None if co2_unit.is_empty() => ("unit of CO2".into(), 1.0),
            None => (format!("unit of CO2 ({co2_unit})"), 1.0),
        };
        let co2 = if co2_unit.is_empty() { PLAIN_CO2.into() } else { co2_unit };
        let (delay_name, delay) = match measure.delay {
            _ if measure.is_co2() => ("CO2", co2.clone()),
            DelayMeasure::Late => ("Late", "units".into()),
            DelayMeasure::Worst => ("Worst delay", time.clone()),
            DelayMeasure::Total if time_unit.is_empty() => ("Total delay", "units × time".into()),
            DelayMeasure::Total => ("Total delay", format!("unit-{time_unit}")),
        };
        let priced = match measure.delay {
            _ if measure.is_co2() => format!("a unit of CO2 ({delay})"),
            DelayMeasure::Late => "a late unit".into(),
            DelayMeasure::Worst => format!("a unit of worst delay ({delay})"),
            DelayMeasure::Total => format!("a unit of delay ({delay})"),
        };
        Self { currency, time, delay, delay_name, priced, words: Words::of(measure), co2, co2_lot }
    }

    /// A label with the currency after it, such as `Cost (EUR)`.
    pub fn in_money(&self, label: &str) -> String {
        if self.currency.is_empty() { label.into() } else { format!("{label} ({})", self.currency) }
    }

    pub fn delay_label(&self) -> String {
        format!("{} ({})", self.delay_name, self.delay)
    }

    pub fn co2_label(&self) -> String {
        if self.co2 == PLAIN_CO2 { "CO2".into() } else { format!("CO2 ({})", self.co2) }
    }

    /// Such as `2.5 M kg`.
    pub fn emissions(&self, co2: f64) -> String {
        format!("{} {}", short(co2), self.co2)
    }

    /// Such as `0.125 EUR`, to so many digits.
    pub fn price(&self, price: f64, digits: i32) -> String {
        format!("{} {}", significant(price, digits), self.currency).trim_end().into()
    }

    /// Such as `120 k EUR (1.5%)`, for a change from a cost.
    pub fn change(&self, change: f64, base: f64) -> String {
        let share = share_of(change.abs(), base).map(|share| match share {
            f64::MIN_POSITIVE..5e-5 => " (under 0.01%)".into(),
            _ => format!(" ({})", percent(share)),
        });
        format!("{}{}", self.money(change.abs()), share.unwrap_or_default())
    }

    /// Such as `12.53 M EUR`.
    pub fn money(&self, amount: f64) -> String {
        format!("{} {}", short(amount), self.currency).trim_end().into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_read_well_at_every_size() {
        assert_eq!(
            [12.5e6, 950.0, 29_848.0, 0.0, 0.01234].map(short),
            ["12.5 M", "950", "29.85 k", "0", "0.01234"]
        );
        assert_eq!([1_234_567.8, -1500.0, 45.254].map(grouped), ["1,234,568", "-1,500", "45.25"]);
        assert_eq!([0.256, 0.0004, 0.0].map(percent), ["25.6%", "0.04%", "0%"]);
    }

    #[test]
    fn control_characters_become_visible() {
        assert_eq!(printable("a\x07b\nŁódź"), "a␇b␊Łódź");
    }
}
