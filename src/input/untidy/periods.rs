//! Period labels: years, numbers and dates, in the forms that spreadsheets give them.

const MONTHS: [&str; 12] =
    ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];

/// A label without what a spreadsheet adds: `2027.0` is `2027`, and a date has no midnight.
pub fn tidy(label: &str) -> &str {
    let is_number = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    match (label.split_once(['.', ',']), label.split_once([' ', 'T'])) {
        (Some((whole, "0" | "00" | "000000")), _) if is_number(whole) => whole,
        (_, Some((date, time)))
            if time.contains(':')
                && time.trim_end_matches('Z').chars().all(|c| "0:.".contains(c))
                && moments(date).is_some() =>
        {
            date
        }
        _ => label,
    }
}

/// Where a label stands in time, if the day comes before the month and if it comes after.
pub fn moments(label: &str) -> Option<[f64; 2]> {
    if let Some(number) = label.parse::<f64>().ok().filter(|number| number.is_finite()) {
        return Some([number; 2]);
    }
    let parts: Vec<_> =
        label.split(['-', '/', '.', ' ', ',']).filter(|part| !part.is_empty()).take(4).collect();
    let named = |part: &str| {
        MONTHS
            .iter()
            .position(|month| part.to_lowercase().starts_with(month))
            .map(|at| at as u32 + 1)
    };
    let date = |year: &str, month: &str, day: &str| {
        let [year, month, day] = [
            year.parse().ok().filter(|_| year.len() == 4)?,
            named(month).or(month.parse().ok())?,
            day.parse().ok()?,
        ];
        ((1..=12).contains(&month) && (1..=31).contains(&day))
            .then(|| f64::from(10_000 * year + 100 * month + day))
    };
    let readings = match parts[..] {
        [year, month] if year.len() == 4 && year.parse::<u32>().is_ok() => {
            [date(year, month, "1"); 2]
        }
        [month, year] => [date(year, month, "1"); 2],
        [year, month, day] if year.len() == 4 && year.parse::<u32>().is_ok() => {
            [date(year, month, day); 2]
        }
        [day, month, year] if label.contains('.') => [date(year, month, day); 2],
        [first, second, year] => [date(year, second, first), date(year, first, second)],
        _ => return None,
    };
    Some([readings[0].or(readings[1])?, readings[1].or(readings[0])?])
}
