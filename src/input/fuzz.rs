//! What must hold of the readers for any text at all. The fuzzer and the tests call these.

use super::mapping::Mapping;
use super::problem::Problems;
use super::schema::Content;
use super::units::Dimension;
use super::untidy::numbers::{self, Number, Written};
use super::untidy::parts::Part;
use super::untidy::periods::{self, DATE_ORDERS};
use super::untidy::{Subject, aliases};
use super::{Instance, Reading, files};
use crate::error::Result;

const TABLES: [(&str, &str); 3] = [
    ("sites", "site,role,open_cost,Note\nA,plant,5,new\nB,distribution,7,\nC,customer,,\n"),
    ("demand", "customer,period,quantity\nC,2027,4\nC,2028,6\n"),
    ("lanes", "from,to,unit_cost,time\nA,B,1,1\nB,C,2,3\n"),
];

/// A number is never NaN, and one that Rust reads too means the same here.
pub fn number(text: &str) {
    let kinds = [
        (Content::Amount, Dimension::MONEY),
        (Content::Amount, Dimension::TIME),
        (Content::Share, Dimension::RATIO),
        (Content::Positive, Dimension::SPEED),
        (Content::Latitude, Dimension::RATIO),
    ];
    assert!(numbers::duration(text).is_none_or(|(figure, _)| figure >= 0.0));
    for (content, dimension) in kinds {
        let Some(written) = Written::split(text, content, dimension) else { continue };
        let value = match written.number(written.unit.power, content) {
            Some(Number::Clear(value, _) | Number::Unclear([value, _], _)) => value,
            None => continue,
        };
        assert!(!value.is_nan());
        assert!(text.parse().map_or(true, |plain: f64| plain == value), "{text} is not {value}");
    }
}

/// Labels, one on each line, are all in their order, and keep it if they are given so.
pub fn periods(text: &str) {
    let labels: Vec<_> = text.lines().map(periods::tidy).collect();
    for label in &labels {
        let mut spans = DATE_ORDERS.into_iter().filter_map(|order| periods::date(label, order));
        assert!(spans.all(|span| span.length > 0 && periods::is_period(label)));
    }
    let Ok(mut order) = periods::in_time_order(&labels, None) else { return };
    let sorted: Vec<_> = order.iter().map(|&index| labels[index]).collect();
    order.sort_unstable();
    assert!(order.iter().copied().eq(0..labels.len()));
    assert!(periods::in_time_order(&sorted, None).map_or(true, |again| again == order));
}

/// A text after a table's name and a line break stands in for that table.
pub fn sheet(text: &str) {
    let Some((name, text)) = text.split_once('\n') else { return };
    let others = TABLES.into_iter().filter(|table| table.0 != name);
    if aliases::subject(name).is_some() {
        assert_copy_opens(Instance::from_csv(&others.chain([(name, text)]).collect::<Vec<_>>()));
    }
}

pub fn mapping(text: &str) {
    let Ok(mapping) = Mapping::parse("mapping.toml", text) else { return };
    let sheets = TABLES.iter().filter_map(|(name, text)| {
        Some((aliases::subject(name)?.0, files::parse(name, text).ok()?))
    });
    let sheets: Vec<(Subject, _)> = sheets.chain(mapping.own_sheets()).collect();
    let part = |(index, subject)| match index < TABLES.len() {
        true => Part { rules: mapping.rules_by_default(subject), ..Part::plain(subject, index) },
        false => Part::plain(subject, index),
    };
    let parts = sheets.iter().map(|sheet| sheet.0).enumerate().map(part).collect();
    let sheets = sheets.into_iter().map(|sheet| sheet.1).enumerate().collect();
    let reading = Reading::default().with(mapping);
    assert_copy_opens(Instance::from_parts("tables", parts, sheets, &reading, Problems::default()));
}

/// Whatever is read, its clean copy gives the same network.
fn assert_copy_opens<E>(instance: Result<Instance, E>) {
    let Ok(instance) = instance else { return };
    let copy = instance.files().and_then(|files| {
        let mut sheets = Vec::new();
        for (name, bytes) in files {
            let sheet = files::parse(&name, &String::from_utf8_lossy(&bytes))?;
            sheets
                .extend(aliases::subject(name.trim_end_matches(".csv")).map(|own| (own.0, sheet)));
        }
        Instance::from_sheets("copy", sheets, &Reading::verbatim(), Problems::default())
    });
    assert_eq!(
        copy.map(|own| own.network).map_err(|error| error.to_string()),
        Ok(instance.network)
    );
}
