//! OpenDocument spreadsheets.
//!
//! calamine would lay each sheet out in full, and knows neither merged cells nor percentages here.

use std::collections::HashSet;

use calamine::Dimensions;
use quick_xml::events::{BytesStart, Event};

use super::grid::{Grid, UNCALCULATED, duration, moment};
use super::number_format::Shown;
use super::package::{Package, attribute, count};
use super::{Fault, Format};
use crate::input::sheet::Form;

type Xml<'a> = quick_xml::Reader<&'a [u8]>;

/// A run of spaces is cut to this length.
const MOST_SPACES: u32 = 100;

pub struct Book {
    content: Vec<u8>,
    names: Vec<(String, bool)>,
}

fn reader(content: &[u8]) -> Xml<'_> {
    let mut xml = Xml::from_reader(content);
    xml.config_mut().expand_empty_elements = true;
    xml
}

fn cut_short() -> Fault {
    Fault::Damaged("it ends too soon".into())
}

impl Book {
    pub fn open(package: &mut Package) -> Result<Self, Fault> {
        let content = package.part("content.xml")?;
        let mut names = Vec::new();
        let mut style = None;
        let mut hidden_styles = HashSet::new();
        super::package::each_element(&content, |name, element| match name {
            "style" => style = attribute(element, "name"),
            "table-properties" if attribute(element, "display").as_deref() == Some("false") => {
                hidden_styles.insert(style.clone());
            }
            "table" => {
                let is_hidden = hidden_styles.contains(&attribute(element, "style-name"));
                names.extend(attribute(element, "name").map(|name| (name, is_hidden)));
            }
            _ => {}
        })?;
        Ok(Self { content, names })
    }
}

impl Format for Book {
    fn names(&self) -> Vec<(String, bool)> {
        self.names.clone()
    }

    fn grid(&mut self, name: &str) -> Result<Grid, Fault> {
        let mut xml = reader(&self.content);
        loop {
            match xml.read_event()? {
                Event::Start(element) if element.local_name().as_ref() == "table" => {
                    if attribute(&element, "name").as_deref() == Some(name) {
                        return read_table(&mut xml);
                    }
                    xml.read_to_end(element.name())?;
                }
                Event::Eof => return Err(cut_short()),
                _ => {}
            }
        }
    }
}

fn read_table(xml: &mut Xml<'_>) -> Result<Grid, Fault> {
    let mut grid = Grid::default();
    // Those that the latest element of their kind stands for.
    let mut rows = 0..0;
    let mut columns = 0..0;
    loop {
        let element = match xml.read_event()? {
            Event::Start(element) => element,
            Event::End(end) if end.local_name().as_ref() == "table" => return Ok(grid),
            Event::Eof => return Err(cut_short()),
            _ => continue,
        };
        let after = |end: u32, repeats: &str| {
            end..end.saturating_add(count(&element, repeats).unwrap_or(1))
        };
        let is_hidden = || attribute(&element, "visibility").is_some_and(|own| own != "visible");
        match element.local_name().as_ref() {
            "table-column" => {
                columns = after(columns.end, "number-columns-repeated");
                grid.hidden.columns.extend(is_hidden().then(|| columns.clone()));
            }
            "table-row" => {
                rows = after(rows.end, "number-rows-repeated");
                columns = 0..0;
                grid.hidden.rows.extend(is_hidden().then(|| rows.clone()));
            }
            "covered-table-cell" => {
                columns = after(columns.end, "number-columns-repeated");
                xml.read_to_end(element.name())?;
            }
            "table-cell" => {
                columns = after(columns.end, "number-columns-repeated");
                let (text, form) = value_of(&element, shown_text(xml)?);
                if text.is_empty() {
                    continue;
                }
                grid.ensure_room(rows.len() as u64 * columns.len() as u64)?;
                for row in rows.clone() {
                    columns
                        .clone()
                        .try_for_each(|column| grid.push((row, column), &text, &form))?;
                    grid.merged.extend(merged_from((row, columns.start), &element));
                }
            }
            "shapes" => _ = xml.read_to_end(element.name())?,
            _ => {}
        }
    }
}

fn merged_from(start: (u32, u32), cell: &BytesStart<'_>) -> Option<Dimensions> {
    let further = |name| count(cell, name).unwrap_or(1).saturating_sub(1);
    let row = start.0.saturating_add(further("number-rows-spanned"));
    let column = start.1.saturating_add(further("number-columns-spanned"));
    Some(Dimensions { start, end: (row, column) }).filter(|own| own.end != start)
}

/// Reads to the end of a cell.
fn shown_text(xml: &mut Xml<'_>) -> Result<String, Fault> {
    let mut text = String::new();
    let mut is_in_paragraph = false;
    loop {
        match xml.read_event()? {
            Event::Start(element) => match element.local_name().as_ref() {
                "p" => {
                    text.extend((!text.is_empty()).then_some('\n'));
                    is_in_paragraph = true;
                }
                "s" => {
                    text += &" ".repeat(count(&element, "c").unwrap_or(1).min(MOST_SPACES) as usize)
                }
                "tab" | "line-break" => text.push(' '),
                // Comments and pictures.
                _ if !is_in_paragraph => _ = xml.read_to_end(element.name())?,
                _ => {}
            },
            Event::Text(part) if is_in_paragraph => text += &part.xml10_content(),
            Event::GeneralRef(name) => {
                text += &quick_xml::escape::unescape(&format!("&{};", name.xml10_content()))?
            }
            Event::End(end) if end.local_name().as_ref() == "table-cell" => return Ok(text),
            Event::End(end) if end.local_name().as_ref() == "p" => is_in_paragraph = false,
            Event::Eof => return Err(cut_short()),
            _ => {}
        }
    }
}

fn value_of(cell: &BytesStart<'_>, text: String) -> (String, Shown) {
    let own = |name: &str| attribute(cell, name).filter(|text| !text.is_empty());
    let figure = |form| {
        let number: f64 = own("office:value")?.parse().ok()?;
        Some((number.to_string(), Shown::by_text(number, &text, form)))
    };
    let words = |text: Option<String>| Some((text?, Shown::TEXT));
    let is_error = own("calcext:value-type").as_deref() == Some("error");
    let value = match own("office:value-type").filter(|_| !is_error).as_deref() {
        Some("float") => figure(Form::Number),
        Some("percentage") => figure(Form::Percent),
        Some("currency") => {
            let code = own("office:currency").unwrap_or_default();
            figure(Form::Number).map(|(number, shown)| (number, shown.with_currency(&code)))
        }
        Some("date") => words(own("date-value").map(|value| date(&value))),
        Some("time") => words(own("time-value").and_then(|value| seconds(&value)).map(duration)),
        Some("boolean") => words(own("boolean-value")),
        None if text.is_empty() && own("formula").is_some() => {
            words(own("calcext:value-type").is_none().then(|| UNCALCULATED.into()))
        }
        _ => words(own("string-value")),
    };
    value.unwrap_or((text, Shown::TEXT))
}

/// From `2027-01-31T08:30:00`.
fn date(value: &str) -> String {
    let (day, time) = value.split_once('T').unwrap_or((value, ""));
    let parts = time.trim_end_matches('Z').split(':').zip([3600.0, 60.0, 1.0]);
    moment(day, parts.map(|(part, size)| size * part.parse().unwrap_or(0.0)).sum())
}

/// From `PT36H30M00S`.
fn seconds(value: &str) -> Option<f64> {
    let mut rest = value.strip_prefix('P')?.replace('T', "");
    let mut seconds = 0.0;
    for (letter, size) in [('D', 86_400.0), ('H', 3600.0), ('M', 60.0), ('S', 1.0)] {
        if let Some((figure, after)) = rest.split_once(letter) {
            seconds += size * figure.parse::<f64>().ok()?;
            rest = after.into();
        }
    }
    Some(seconds)
}
