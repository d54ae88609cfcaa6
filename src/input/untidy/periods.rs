//! Period labels: numbers, years, quarters, months, weeks and dates, as people write them.

use std::ops::Range;

use super::aliases::among;
use crate::input::DateOrder;

/// Each in English, and then in German, French and Spanish where that begins otherwise.
const MONTHS: [&str; 12] = [
    "january januar janvier enero",
    "february februar février fevrier febrero",
    "march märz mrz mars marzo",
    "april avril abril",
    "may mai mayo",
    "june juni juin junio",
    "july juli juillet julio",
    "august août aout agosto",
    "september septembre septiembre",
    "october oktober octobre octubre",
    "november novembre noviembre",
    "december dezember décembre diciembre",
];
/// Words beside a date that do not move it.
const QUALIFIERS: &str =
    "a b e f fc fcst act actual actuals budget est estimate forecast plan cy year";
/// Counts under these words begin again each year.
const CYCLES: &str = "q quarter h m month w wk kw week";
/// Time is counted in a calendar in which every month has 31 days. That keeps its order.
const DAY: i64 = 86_400;
const MONTH: i64 = 31 * DAY;
const YEAR: i64 = 12 * MONTH;
const USUAL_YEARS: Range<i64> = 1900..2200;
const MOST_TOKENS: usize = 8;
pub const DATE_ORDERS: [DateOrder; 2] = [DateOrder::DayFirst, DateOrder::MonthFirst];

/// A stretch of time, in seconds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Span {
    pub start: i64,
    pub length: i64,
    /// Then it is not known in which month its year begins.
    pub is_fiscal: bool,
    has_short_year: bool,
}

impl Span {
    pub const DAY: i64 = DAY;
    pub const MONTH: i64 = MONTH;
    pub const YEAR: i64 = YEAR;

    fn end(self) -> i64 {
        self.start + self.length
    }

    pub fn is_same(self, other: Self) -> bool {
        (self.start, self.length) == (other.start, other.length)
    }

    pub fn holds(self, other: Self) -> bool {
        self.is_fiscal == other.is_fiscal && self.start <= other.start && other.end() <= self.end()
    }
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// A label without what a spreadsheet adds: `2027.0` is `2027`, and a date has no midnight.
pub fn tidy(label: &str) -> &str {
    match (label.split_once(['.', ',']), split_time(label)) {
        (Some((whole, "0" | "00" | "000000")), _) if is_digits(whole) => whole,
        (_, Some((day, 0))) if DATE_ORDERS.iter().any(|&order| date(day, order).is_some()) => day,
        _ => label,
    }
}

/// What stands before a time of day, and that time in seconds.
fn split_time(label: &str) -> Option<(&str, i64)> {
    let colon = label.find(':')?;
    let gap = label[..colon].rfind([' ', 'T'])?;
    let time = label[gap + 1..].to_lowercase();
    let clock = time.split(['.', 'z', '+', '-', ' ', 'a', 'p']).next()?;
    let hours = super::numbers::clock_hours(clock).filter(|hours| *hours < 24.0)?;
    let hours = match time.get(time.len().saturating_sub(2)..) {
        Some("am") => hours % 12.0,
        Some("pm") => hours % 12.0 + 12.0,
        _ => hours,
    };
    Some((label[..gap].trim_end(), (hours * 3600.0).round() as i64))
}

/// Runs of letters and runs of digits, in lower case. Empty if there are too many.
fn tokens(label: &str) -> Vec<String> {
    let mut tokens: Vec<String> = Vec::new();
    let mut last = ' ';
    for c in label.chars().flat_map(char::to_lowercase) {
        let is_alike = last.is_alphanumeric() && c.is_alphabetic() == last.is_alphabetic();
        match tokens.last_mut() {
            _ if !c.is_alphanumeric() => {}
            Some(token) if is_alike => token.push(c),
            _ => tokens.push(c.into()),
        }
        if tokens.len() > MOST_TOKENS {
            return Vec::new();
        }
        last = c;
    }
    tokens
}

/// Counting from 1.
pub fn month_named(word: &str) -> Option<i64> {
    let word = word.to_lowercase();
    let is_it = |names: &&str| names.split(' ').any(|name| name.starts_with(&word));
    MONTHS.iter().position(is_it).filter(|_| word.len() >= 3).map(|index| index as i64 + 1)
}

/// One of so many equal parts of a year, counting from 1.
fn part_of(year: &str, part: i64, parts: i64) -> Option<Span> {
    let number: i64 = year.parse().ok()?;
    let number = match year.len() {
        2 => 2000 + number,
        4 => number,
        _ => return None,
    };
    let length = YEAR / parts;
    (1..=parts).contains(&part).then(|| Span {
        start: number * YEAR + (part - 1) * length,
        length,
        is_fiscal: false,
        has_short_year: year.len() == 2,
    })
}

fn month_of(year: &str, month: &str) -> Option<Span> {
    part_of(year, month_named(month).or(month.parse().ok().filter(|_| month.len() <= 2))?, 12)
}

fn day_of(year: &str, month: &str, day: &str) -> Option<Span> {
    let month = month_of(year, month)?;
    let day: i64 = day.parse().ok().filter(|day| (1..=31).contains(day))?;
    Some(Span { start: month.start + (day - 1) * DAY, length: DAY, has_short_year: false, ..month })
}

/// Such as the third `q` of a year.
fn numbered(year: &str, word: &str, part: &str) -> Option<Span> {
    part_of(year, part.parse().ok()?, parts_named(word)?)
}

/// How many of what a word names make a year.
pub(super) fn parts_named(word: &str) -> Option<i64> {
    let kinds = [("h", 2), ("q quarter", 4), ("m month", 12), ("w wk kw week", 53)];
    kinds.iter().find(|(words, _)| among(words, word)).map(|kind| kind.1)
}

/// Digits alone: a year, a year with its month, or a whole date.
fn packed(digits: &str) -> Option<Span> {
    let year =
        digits.get(..4).filter(|year| year.parse().is_ok_and(|own| USUAL_YEARS.contains(&own)))?;
    match digits.len() {
        4 => part_of(year, 1, 1),
        6 => month_of(year, &digits[4..]),
        8 => day_of(year, &digits[4..6], &digits[6..]),
        _ => None,
    }
}

/// Such as `2027/28`.
fn fiscal_year(first: &str, second: &str) -> Option<Span> {
    let year = part_of(first, 1, 1)?;
    let next = part_of(second, 1, 1)?;
    (next.start == year.end()).then_some(Span { is_fiscal: true, ..year })
}

/// The orders in which some dates may be read. With dots the day comes first, unless the user or
/// the dates themselves say otherwise.
pub fn orders<'a>(
    mut labels: impl Iterator<Item = &'a str>,
    given: Option<DateOrder>,
) -> impl Iterator<Item = DateOrder> + Clone {
    let is_dotted = |label: &str| label.contains('.') && date(label, DateOrder::DayFirst).is_some();
    let only = given.or_else(|| labels.all(is_dotted).then_some(DateOrder::DayFirst));
    DATE_ORDERS.into_iter().filter(move |order| only.is_none_or(|own| own == *order))
}

/// The time that a label stands for, if it names a year.
pub fn date(label: &str, order: DateOrder) -> Option<Span> {
    if let Some((day, seconds)) = split_time(label) {
        let day = date(day, order).filter(|day| day.length == DAY)?;
        return Some(Span { start: day.start + seconds, length: 1, ..day });
    }
    let tokens = tokens(label);
    let is_fiscal = tokens.iter().any(|token| token == "fy");
    let is_of_years = is_fiscal || tokens.iter().any(|token| token == "cy");
    let words = tokens.iter().map(String::as_str);
    let words: Vec<_> = words.filter(|word| *word != "fy" && !among(QUALIFIERS, word)).collect();
    let is_long = |year: &str| year.len() == 4 && is_digits(year);
    let span = match words[..] {
        [year] if is_of_years => part_of(year, 1, 1),
        [digits] if is_digits(digits) => packed(digits),
        [first, second] if is_fiscal && is_digits(first) => fiscal_year(first, second),
        [year, month] if is_long(year) => month_of(year, month).or(fiscal_year(year, month)),
        // A spreadsheet makes the number 10.203 of October 2030.
        [month, year] if year.len() == 3 && year.starts_with("20") && label.contains('.') => {
            month_of(&format!("{year}0"), month)
        }
        [month, year] if is_long(year) || !is_digits(month) || label.contains(['/', '-']) => {
            month_of(year, month)
        }
        [word, part, year] if parts_named(word).is_some() => numbered(year, word, part),
        [first, word, second] if parts_named(word).is_some() => {
            numbered(first, word, second).or(numbered(second, word, first))
        }
        [year, month, day] if is_long(year) => day_of(year, month, day),
        [month, day, year] if !is_digits(month) => day_of(year, month, day),
        [day, month, year] if !is_digits(month) => day_of(year, month, day),
        [first, second, year] => match order {
            DateOrder::DayFirst => day_of(year, second, first),
            DateOrder::MonthFirst => day_of(year, first, second),
        },
        _ => None,
    };
    span.map(|span| Span { is_fiscal: is_fiscal || span.is_fiscal, ..span })
}

/// A label that is only a number, and not a month with its year.
pub fn number(label: &str) -> Option<f64> {
    let is_month = |span: Span| span.length == MONTH && USUAL_YEARS.contains(&(span.start / YEAR));
    let is_dated = label.find('.').is_some_and(|point| point <= 2)
        && date(label, DateOrder::DayFirst).is_some_and(is_month);
    label.parse().ok().filter(|number: &f64| number.is_finite() && !is_dated)
}

/// A word with a count, such as `P3`, or a month without a year.
pub(super) fn counted(label: &str) -> Option<(String, i64)> {
    match &tokens(label)[..] {
        [name] => Some(("month".into(), month_named(name)?)),
        [word, count] if !is_digits(word) && month_named(word).is_none() => {
            Some((word.clone(), count.parse().ok()?))
        }
        _ => None,
    }
}

/// Whether a heading may be that of a period.
pub fn is_period(label: &str) -> bool {
    let is_count = |(word, _): (String, i64)| among(CYCLES, &word) || among("p t y yr", &word);
    number(label).is_some()
        || DATE_ORDERS.iter().any(|&order| date(label, order).is_some())
        || counted(label).is_some_and(is_count)
}

/// Why some labels have no clear order. Each names one of them by its index.
#[derive(Debug, PartialEq)]
pub enum Doubt {
    Timeless(usize),
    DayOrMonthFirst(usize),
    /// With the label whose time it shares.
    Overlap(usize, usize),
    /// The labels may run over the turn of a year.
    NoYear(usize),
}

/// The indices of labels in time order.
pub fn in_time_order(labels: &[&str], dates: Option<DateOrder>) -> Result<Vec<usize>, Doubt> {
    let orders = orders(labels.iter().copied(), dates);
    let by_date = orders.filter_map(|order| by_date(labels, order));
    let readings: Vec<_> = by_number(labels).into_iter().chain(by_date).collect();
    let mut clear = readings.iter().flatten();
    let Some(first) = clear.next() else {
        let timeless = || {
            let odd = labels.iter().position(|label| !is_period(label));
            Err(Doubt::Timeless(odd.unwrap_or(labels.len().saturating_sub(1))))
        };
        return readings.into_iter().next().or_else(|| by_count(labels)).unwrap_or_else(timeless);
    };
    match clear.find_map(|other| first.iter().zip(other).find(|(a, b)| a != b)) {
        Some((&index, _)) if number(labels[index]).is_some() => Err(Doubt::Timeless(index)),
        Some((&index, _)) => Err(Doubt::DayOrMonthFirst(index)),
        None => Ok(first.clone()),
    }
}

/// `None` unless every label can be read in this way.
type Sorted = Option<Result<Vec<usize>, Doubt>>;

fn by_number(labels: &[&str]) -> Sorted {
    let numbers: Vec<f64> = labels.iter().map(|label| number(label)).collect::<Option<_>>()?;
    let mut order: Vec<usize> = (0..labels.len()).collect();
    order.sort_by(|&a, &b| numbers[a].total_cmp(&numbers[b]));
    let twice = order.windows(2).find(|pair| numbers[pair[0]] == numbers[pair[1]]);
    Some(twice.map(|pair| Doubt::Overlap(pair[1], pair[0])).map_or(Ok(order), Err))
}

fn by_date(labels: &[&str], dates: DateOrder) -> Sorted {
    let spans: Vec<Span> = labels.iter().map(|label| date(label, dates)).collect::<Option<_>>()?;
    let mut order: Vec<usize> = (0..labels.len()).collect();
    order.sort_by_key(|&index| spans[index].start);
    let doubt = order.windows(2).find_map(|pair| {
        let [earlier, later] = [spans[pair[0]], spans[pair[1]]];
        // A day holds its own shifts, the first of which may begin at midnight.
        let is_shift = earlier.length == DAY && later.length == 1;
        if later.start < earlier.end() && !is_shift {
            return Some(Doubt::Overlap(pair[1], pair[0]));
        }
        // `Jan 24` and `Feb 21` may be days of one year.
        let may_be_days = later.has_short_year && later.length == MONTH && pair[1] < pair[0];
        (may_be_days && later.start - earlier.start > YEAR).then_some(Doubt::NoYear(pair[1]))
    });
    Some(doubt.map_or(Ok(order), Err))
}

fn by_count(labels: &[&str]) -> Sorted {
    let counts: Vec<_> = labels.iter().map(|label| counted(label)).collect::<Option<_>>()?;
    let word = &counts.first()?.0;
    counts.iter().all(|count| count.0 == *word).then_some(())?;
    let mut order: Vec<usize> = (0..labels.len()).collect();
    order.sort_by_key(|&index| counts[index].1);
    let doubt = order.windows(2).find_map(|pair| match counts[pair[0]] == counts[pair[1]] {
        true => Some(Doubt::Overlap(pair[1], pair[0])),
        false => (among(CYCLES, word) && pair[1] < pair[0]).then_some(Doubt::NoYear(pair[0])),
    });
    Some(doubt.map_or(Ok(order), Err))
}
