//! What a spreadsheet shows of a number beside its digits.

use std::rc::Rc;

use crate::input::sheet::Form;
use crate::input::units::Currency;

const PERCENT_IDS: [u32; 2] = [9, 10];
/// Formats under this id show the currency of whoever opens the file.
const FIRST_OWN_ID: u32 = 164;
/// Stands for a currency whose sign is unknown.
const SOME_CURRENCY: &str = "¤";

#[derive(Clone, Debug, PartialEq)]
pub struct Shown {
    pub form: Form,
    pub label: Option<Rc<str>>,
}

impl Shown {
    pub const NUMBER: Self = Self { form: Form::Number, label: None };
    pub const TEXT: Self = Self { form: Form::Text, label: None };

    /// By a format's id, and its code if it has one of its own.
    pub fn by_format(id: u32, code: Option<&str>) -> Self {
        let code = code.unwrap_or("");
        let mut label = String::new();
        let mut is_percent = PERCENT_IDS.contains(&id);
        let mut thousands = 0_u8;
        // The first section is for positive numbers.
        let mut rest = code.trim_start_matches("General").chars();
        while let Some(c) = rest.next().filter(|&c| c != ';') {
            match c {
                '"' => label.extend(rest.by_ref().take_while(|&c| c != '"')),
                '\\' => label.extend(rest.next()),
                // These only make room for the next sign, or repeat it.
                '_' | '*' => _ = rest.next(),
                '[' => {
                    label +=
                        &in_brackets(&rest.by_ref().take_while(|&c| c != ']').collect::<String>())
                }
                '%' => is_percent = true,
                ',' => thousands = thousands.saturating_add(1),
                '0' | '#' | '?' => {
                    thousands = 0;
                    label.push(' ');
                }
                'E' | 'e' if rest.as_str().starts_with(['+', '-']) => _ = rest.next(),
                '/' if rest
                    .as_str()
                    .starts_with(|c: char| c.is_ascii_digit() || "?#".contains(c)) => {}
                '.' | '@' | '1'..='9' => {}
                _ => label.push(c),
            }
        }
        let form = match thousands {
            _ if is_percent => Form::Percent,
            0 => Form::Number,
            _ => Form::Scaled(thousands),
        };
        let label = if id >= FIRST_OWN_ID { label.replace("General", "") } else { String::new() };
        Self::labelled(form, &label)
    }

    /// By the text that stands in a cell for its number.
    pub fn by_text(number: f64, text: &str, form: Form) -> Self {
        let is_digit = |c: char| c.is_ascii_digit();
        let Some((first, last)) = text.find(is_digit).zip(text.rfind(is_digit)) else {
            return Self { form, label: None };
        };
        // The digits may be those of the number in thousands or millions.
        let end = text[first..=last].find(|c: char| c.is_alphabetic() && c != 'E' || c == '/');
        let digits = &text[first..end.map_or(last + 1, |end| first + end)];
        let digits = digits.trim_end_matches(|c| !is_digit(c));
        let whole = digits.split(['.', ',']).next().unwrap_or("").chars().filter(|&c| is_digit(c));
        let all = digits.chars().filter(|&c| is_digit(c));
        let [least, most] =
            [whole.collect::<String>(), all.collect()].map(|own| own.parse().unwrap_or(0.0));
        let is_scaled = |thousands: &u8| {
            let scaled = number.abs() / libm::exp10(3.0 * f64::from(*thousands));
            (least - 1.0..=most + 1.0).contains(&scaled)
        };
        let form = match (0..=3).find(is_scaled) {
            Some(thousands @ 1..) if form == Form::Number && !digits.contains('E') => {
                Form::Scaled(thousands)
            }
            _ => form,
        };
        let around = format!("{} {}", &text[..first], &text[first + digits.len()..]);
        let around = if form == Form::Percent { around.replace('%', "") } else { around };
        let is_fraction =
            around.trim().strip_prefix('/').is_some_and(|rest| rest.parse::<u32>().is_ok());
        Self::labelled(form, if is_fraction { "" } else { &around })
    }

    fn labelled(form: Form, label: &str) -> Self {
        let is_idle = |c: char| c.is_whitespace() || "-–−().,\u{200e}\u{200f}".contains(c);
        let label = label.trim_matches(is_idle);
        Self { form, label: (!label.is_empty()).then(|| label.into()) }
    }

    /// With a currency, even if its sign is none that is known.
    pub fn with_currency(self, code: &str) -> Self {
        let is_known = self.label.as_deref().and_then(Currency::within).is_some();
        if is_known { self } else { Self::labelled(self.form, sign_of(code)) }
    }
}

fn sign_of(currency: &str) -> &str {
    if Currency::within(currency).is_some() { currency } else { SOME_CURRENCY }
}

/// `[$€-407]` is a currency with a language, `[$-407]` only a language, and `[Red]` a colour.
fn in_brackets(text: &str) -> String {
    let sign = text.strip_prefix('$').and_then(|rest| rest.split('-').next());
    let Some(sign) = sign.filter(|sign| !sign.is_empty()) else { return String::new() };
    format!(" {} ", Currency::within(sign).map_or(SOME_CURRENCY, Currency::spelling))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn gist(shown: Shown) -> (Form, String) {
        (shown.form, shown.label.as_deref().unwrap_or("").into())
    }

    #[test]
    fn a_format_gives_what_it_shows_beside_the_digits() {
        for (code, form, label) in [
            ("General", Form::Number, ""),
            ("#,##0.00", Form::Number, ""),
            ("0\" k€\"", Form::Number, "k€"),
            ("#,##0_%_);(#,##0)_%", Form::Number, ""),
            ("0.0%", Form::Percent, ""),
            ("+0%;-0%", Form::Percent, "+"),
            ("0\\%", Form::Number, "%"),
            ("[$€-407]\\ #,##0;[Red]-0", Form::Number, "€"),
            ("[$-407]0", Form::Number, ""),
            ("[$₸-43F]0", Form::Number, "¤"),
            ("_(\"$\"* #,##0_);_(\"$\"* \\(#,##0\\)", Form::Number, "$"),
            ("#,##0,\" k€\"", Form::Scaled(1), "k€"),
            ("0.0,,\"M\"", Form::Scaled(2), "M"),
            ("0.00E+00", Form::Number, ""),
            ("# ?/8", Form::Number, ""),
            ("General\" h\"", Form::Number, "h"),
        ] {
            assert_eq!(gist(Shown::by_format(164, Some(code))), (form, label.into()), "{code}");
        }
    }

    #[test]
    fn so_does_the_text_that_stands_for_a_number() {
        for (number, text, form, label) in [
            (1234.5, "1,234.50", Form::Number, ""),
            (1234.5, "1 234,50 €", Form::Number, "€"),
            (100.0, "100 k€", Form::Number, "k€"),
            (100_000.0, "100 k€", Form::Scaled(1), "k€"),
            (2_500_000.0, "2.5M", Form::Scaled(2), "M"),
            (12_000.0, "1.20E+04", Form::Number, ""),
            (2.0, "2 €/m3", Form::Number, "€/m3"),
            (-5.0, "(5)", Form::Number, ""),
        ] {
            assert_eq!(
                gist(Shown::by_text(number, text, Form::Number)),
                (form, label.into()),
                "{text}"
            );
        }
    }
}
