//! A line chart, before it is drawn on the page, in the workbook or as an SVG.

use serde::Serialize;

/// A line's name, and its figure at each value that has one.
pub type Series = (String, Vec<Option<f64>>);

#[derive(Serialize)]
pub struct Plot {
    pub title: String,
    pub axis: String,
    pub is_count: bool,
    pub values: Vec<f64>,
    /// Empty unless the values are 0, 1, 2 and so on, and stand for these.
    pub labels: Vec<String>,
    pub series: Vec<Series>,
}
