//! How long the periods are, as far as their labels show it.

use super::aliases::among;
use super::periods::{DATE_ORDERS, Span, counted, date, parts_named};
use crate::input::units::HOURS_PER_YEAR;
use crate::model::Network;

const HOURS_PER_MONTH: f64 = HOURS_PER_YEAR / 12.0;
const HOURS_PER_WEEK: f64 = 168.0;
const NAMES: [(f64, &str); 6] = [
    (HOURS_PER_YEAR, "year"),
    (HOURS_PER_YEAR / 2.0, "half-year"),
    (HOURS_PER_YEAR / 4.0, "quarter"),
    (HOURS_PER_MONTH, "month"),
    (HOURS_PER_WEEK, "week"),
    (24.0, "day"),
];

/// The length of each of some periods; `None` if their labels do not show one length.
pub fn hours_of(labels: &[&str]) -> Option<f64> {
    let by_date = DATE_ORDERS.into_iter().filter_map(|order| {
        hours_of_spans(labels.iter().map(|label| date(label, order)).collect::<Option<_>>()?)
    });
    // 01/02, 01/03 and 01/04 are likelier months than days.
    by_date.reduce(f64::max).or_else(|| hours_of_counts(labels))
}

/// Such as `month`, for a length that has a name.
pub fn name_of(hours: f64) -> Option<&'static str> {
    NAMES.iter().find(|(length, _)| (length - hours).abs() < 1e-6).map(|(_, name)| *name)
}

/// Such as `three years`, or `12 periods`.
pub fn horizon_in_words(network: &Network) -> String {
    let telling = if network.has_long_periods() { 1 } else { network.periods.len() };
    let labels: Vec<_> = network.periods.iter().take(telling).map(String::as_str).collect();
    count_in_words(network.period_rules.iter().map(|rules| rules.length as usize).sum(), &labels)
}

/// Whether the labels show months, or shorter periods.
pub fn is_monthly(network: &Network) -> bool {
    let labels: Vec<_> = network.periods.iter().map(String::as_str).collect();
    hours_of(&labels).is_some_and(|hours| hours <= HOURS_PER_MONTH + 1e-6)
}

/// So many of what the labels stand for.
fn count_in_words(count: usize, labels: &[&str]) -> String {
    const COUNTS: [&str; 8] = ["two", "three", "four", "five", "six", "seven", "eight", "nine"];
    let noun = hours_of(labels).and_then(name_of).unwrap_or("period");
    match count {
        1 => format!("one {noun}"),
        count @ 2..=9 => format!("{} {noun}s", COUNTS[count - 2]),
        count => format!("{count} {noun}s"),
    }
}

fn hours_of_part(parts_of_year: i64) -> f64 {
    if parts_of_year > 12 { HOURS_PER_WEEK } else { HOURS_PER_YEAR / parts_of_year as f64 }
}

fn hours_of_spans(mut spans: Vec<Span>) -> Option<f64> {
    spans.sort_by_key(|span| span.start);
    spans.dedup();
    let length = spans.first()?.length;
    if spans.iter().any(|span| span.length != length) || length < Span::DAY {
        return None;
    }
    if length > Span::DAY {
        return Some(hours_of_part(Span::YEAR / length));
    }
    // A date stands for the time until the next.
    let day_of_month = |span: &Span| span.start % Span::MONTH / Span::DAY + 1;
    let are_monthly = spans.iter().all(|span| day_of_month(span) == day_of_month(&spans[0]))
        || spans.iter().all(|span| day_of_month(span) >= 28)
            && common_step(spans.iter().map(|span| span.start / Span::MONTH)).is_some();
    match are_monthly {
        true => common_step(spans.iter().map(|span| span.start / Span::MONTH))
            .map(|months| months as f64 * HOURS_PER_MONTH),
        false => {
            common_step(spans.iter().map(|span| day_number(*span))).map(|days| days as f64 * 24.0)
        }
    }
}

/// By how much rising numbers rise, if that is always the same.
fn common_step(numbers: impl Iterator<Item = i64>) -> Option<i64> {
    let numbers: Vec<_> = numbers.collect();
    let mut steps = numbers.windows(2).map(|pair| pair[1] - pair[0]);
    let first = steps.next().filter(|&step| step > 0)?;
    steps.all(|step| step == first).then_some(first)
}

/// Counted in the real calendar, in years that begin with March.
fn day_number(day: Span) -> i64 {
    let months = day.start / Span::MONTH - 2;
    let [year, month] = [months.div_euclid(12), months.rem_euclid(12)];
    let leap_days = year / 4 - year / 100 + year / 400;
    365 * year + leap_days + (153 * month + 2) / 5 + day.start % Span::MONTH / Span::DAY
}

/// For labels without a year, such as `Jan` or `Q3`.
fn hours_of_counts(labels: &[&str]) -> Option<f64> {
    let words: Vec<_> =
        labels.iter().map(|label| Some(counted(label)?.0)).collect::<Option<_>>()?;
    let word = words.first().filter(|first| words.iter().all(|word| word == *first))?;
    match word {
        _ if among("y yr year", word) => Some(HOURS_PER_YEAR),
        _ if among("day", word) => Some(24.0),
        _ => parts_named(word).map(hours_of_part),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_show_their_length() {
        let cases = [
            ("2027;2028;2029", "three years"),
            ("FY27;FY28", "two years"),
            ("Year 1;Year 2", "two years"),
            ("Q3 2027;Q4 2027", "two quarters"),
            ("Q1;Q2", "two quarters"),
            ("Jan;Feb;Mar", "three months"),
            ("Jan-27", "one month"),
            ("2027-01-01;2027-02-01;2027-03-01", "three months"),
            ("2027-01-31;2027-02-28;2027-03-31", "three months"),
            ("01/01/2027;02/01/2027;03/01/2027", "three months"),
            ("2027-01-01;2027-04-01", "two quarters"),
            ("2028-02-21;2028-02-28;2028-03-06", "three weeks"),
            ("2027-W01;2027-W02", "two weeks"),
            ("2027-01-29;2027-01-30", "two days"),
            ("2027-01-01;2027-02-01;2027-05-01", "three periods"),
            ("2027;Q1 2028", "two periods"),
            ("1;2", "two periods"),
            ("2027-01-01", "one period"),
        ];
        for (labels, words) in cases {
            let labels: Vec<_> = labels.split(';').collect();
            assert_eq!(count_in_words(labels.len(), &labels), words, "{labels:?}");
        }
    }
}
