//! A sheet as a mapping wants it read: without some rows, and with columns from other sheets.

use std::cmp::Ordering;
use std::collections::{BTreeMap, HashMap};
use std::ops::RangeInclusive;

use serde::Deserialize;

use super::Rules;
use crate::input::problem::{Place, Problem, Problems, and_more, did_you_mean, quoted};
use crate::input::sheet::{Cell, Sheet, SheetRow};
use crate::input::untidy::aliases::folded;
use crate::input::untidy::numbers::{self, Number};
use crate::input::untidy::parts::Part;
use crate::input::untidy::{Ignored, periods};

/// A heading is looked for in so many filled rows.
const MOST_TITLE_ROWS: usize = 50;
const COMPARISONS: [(&str, &[Ordering]); 4] = [
    (">=", &[Ordering::Greater, Ordering::Equal]),
    ("<=", &[Ordering::Less, Ordering::Equal]),
    (">", &[Ordering::Greater]),
    ("<", &[Ordering::Less]),
];

#[derive(Deserialize)]
#[serde(untagged, expecting = "give a row's number, or a range in quotes such as \"7-9\"")]
pub enum Rows {
    One(usize),
    Range(String),
}

/// Keeps, or drops, the rows that meet any of some conditions under a heading.
#[derive(Clone, Debug)]
pub struct Filter {
    pub heading: String,
    keeps: bool,
    conditions: Vec<Condition>,
}

#[derive(Clone, Debug)]
enum Condition {
    /// A [`folded`] text.
    Is(String),
    Compares(&'static [Ordering], String),
}

/// Adds columns of another sheet to each row, by a name that both have.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Lookup {
    pub source: String,
    /// This sheet's heading of the names.
    pub by: String,
    /// The other's, if it differs.
    key: Option<String>,
    take: Vec<String>,
    /// Whether a name may be lacking there.
    #[serde(default)]
    optional: bool,
}

/// A lookup with its other sheet read.
struct Joined<'a> {
    lookup: &'a Lookup,
    other: &'a Sheet,
    by: usize,
    headings: Vec<Cell<'a>>,
    /// By [`folded`] name.
    rows: HashMap<String, SheetRow<'a>>,
}

impl Rows {
    /// `"7-"` runs to the end.
    pub fn into_range(self) -> Result<RangeInclusive<usize>, String> {
        let text = match self {
            Self::One(line) => return Ok(line..=line),
            Self::Range(text) => text,
        };
        let (first, last) = text.split_once('-').unwrap_or((&text, &text));
        let last = if last.trim().is_empty() { Some(usize::MAX) } else { last.trim().parse().ok() };
        let ends = first.trim().parse().ok().zip(last).filter(|(first, last)| first <= last);
        let wrong = || format!("{} is no range of rows. Write it like \"7-9\".", quoted(&text));
        ends.map(|(first, last)| first..=last).ok_or_else(wrong)
    }
}

/// Of two figures or two dates. `None` if they are neither, or if it matters how one is read.
fn compare(cell: Cell<'_>, limit: Cell<'_>) -> Option<Ordering> {
    let readings = |cell: Cell<'_>| -> Vec<f64> {
        if !limit.is_number() {
            let orders = periods::orders([cell.text].into_iter(), None);
            let spans = orders.filter_map(|order| periods::date(cell.text, order));
            return spans.map(|span| span.start as f64).collect();
        }
        match numbers::parse(cell.text) {
            _ if cell.is_number() => cell.text.parse().into_iter().collect(),
            Some(Number::Clear(figure, _)) => vec![figure],
            Some(Number::Unclear(figures, _)) => figures.into(),
            None => Vec::new(),
        }
    };
    let limits = readings(limit);
    let figures = readings(cell);
    let mut orders = figures.iter().flat_map(|own| limits.iter().map(|limit| own.total_cmp(limit)));
    let first = orders.next()?;
    orders.all(|own| own == first).then_some(first)
}

impl Filter {
    pub fn new(heading: String, keeps: bool, texts: Vec<String>) -> Self {
        let condition = |text: String| {
            let compared = COMPARISONS.iter().find_map(|(sign, orders)| {
                Some(Condition::Compares(orders, text.strip_prefix(sign)?.trim().into()))
            });
            compared.unwrap_or_else(|| Condition::Is(folded(&text)))
        };
        Self { heading, keeps, conditions: texts.into_iter().map(condition).collect() }
    }

    /// `None` if a cell cannot be compared.
    fn lets_pass(&self, cell: Option<Cell<'_>>) -> Option<bool> {
        let name = folded(cell.map_or("", |cell| cell.text));
        let mut is_met = false;
        for condition in &self.conditions {
            is_met |= match (condition, cell) {
                (Condition::Is(text), _) => *text == name,
                (Condition::Compares(..), None) => false,
                (Condition::Compares(orders, limit), Some(cell)) => {
                    orders.contains(&compare(cell, Cell::typed(0, limit))?)
                }
            };
        }
        Some(is_met == self.keeps)
    }
}

/// The row with all of some headings, and their cells.
fn find<'a>(
    sheet: &'a Sheet,
    headings: &[&str],
    line: Option<usize>,
) -> Result<(usize, Vec<Cell<'a>>), Problem> {
    let rows = || {
        sheet.rows().filter(|row| line.is_none_or(|line| row.line == line)).take(MOST_TITLE_ROWS)
    };
    let cell_in = |row: SheetRow<'a>, heading: &str| {
        row.own_cells().find(|cell| folded(cell.text) == folded(heading))
    };
    let found = rows().find_map(|row| {
        Some((
            row.line,
            headings.iter().map(|heading| cell_in(row, heading)).collect::<Option<_>>()?,
        ))
    });
    found.ok_or_else(|| {
        let lacking =
            headings.iter().find(|heading| rows().all(|row| cell_in(row, heading).is_none()));
        let lacking = lacking.or(headings.last()).unwrap_or(&"");
        let hint = did_you_mean(lacking, rows().flat_map(SheetRow::cells).map(|cell| cell.text));
        Place::whole(&sheet.source).problem(format!(
            "the mapping names the heading {}, which is not here.{hint} Correct the mapping.",
            quoted(lacking)
        ))
    })
}

impl<'a> Joined<'a> {
    fn new(lookup: &'a Lookup, by: usize, other: &'a Sheet) -> Result<Self, Problem> {
        let key = lookup.key.as_ref().unwrap_or(&lookup.by);
        let wanted: Vec<_> = [key].into_iter().chain(&lookup.take).map(String::as_str).collect();
        let (line, mut headings) = find(other, &wanted, None)?;
        let key_column = headings.remove(0).column;
        let mut rows: HashMap<String, SheetRow<'_>> = HashMap::new();
        for row in other.rows().filter(|row| row.line > line) {
            let Some(name) = row.cell(key_column) else { continue };
            let first = *rows.entry(folded(name.text)).or_insert(row);
            let text = |row: SheetRow<'a>, heading: &Cell<'_>| {
                row.cell(heading.column).map(|cell| cell.text)
            };
            if headings.iter().any(|heading| text(first, heading) != text(row, heading)) {
                return Err(Place::cell(&other.source, row.line, key, name.text).problem(format!(
                    "row {} has this name too, with other cells, so it cannot be looked up. Delete \
                     one of the two.",
                    first.line
                )));
            }
        }
        Ok(Self { lookup, other, by, headings, rows })
    }

    /// `None` if the row's name is lacking there.
    fn cells_for(&self, row: SheetRow<'_>) -> Option<Vec<Option<Cell<'a>>>> {
        let name = row.cell(self.by).map(|cell| folded(cell.text));
        let found = name.as_ref().and_then(|name| self.rows.get(name));
        let cells = self.headings.iter().map(|heading| found?.cell(heading.column));
        (found.is_some() || name.is_none() || self.lookup.optional).then(|| cells.collect())
    }
}

/// The sheet in its new form, if it has one, and the rows that it lost. `None` if there is an error.
pub fn prepare(
    sheet: &Sheet,
    part: &Part,
    sheets: &BTreeMap<usize, Sheet>,
    problems: &mut Problems,
) -> Option<(Option<Sheet>, Ignored)> {
    let rules = &part.rules;
    if rules.skipped.is_empty() && rules.filters.is_empty() && rules.lookups.is_empty() {
        return Some((None, Ignored::default()));
    }
    // A sheet that is not there has had its error.
    (part.consulted.len() == rules.lookups.len()).then_some(())?;
    let others = part.consulted.iter().map(|index| &sheets[index]);
    let prepared = with_rules(sheet, rules, others).map_err(|problem| problems.add(problem));
    prepared.ok().map(|(sheet, ignored)| (Some(sheet), ignored))
}

fn with_rules<'a>(
    sheet: &Sheet,
    rules: &Rules,
    others: impl Iterator<Item = &'a Sheet>,
) -> Result<(Sheet, Ignored), Problem> {
    let mut ignored = Ignored::default();
    let mut sheet = kept_rows(sheet, |row| {
        let is_skipped = rules.skipped.iter().any(|range| range.contains(&row.line));
        if is_skipped {
            ignored.add("a row that the mapping skips", row.line);
        }
        Ok(!is_skipped)
    })?;
    // A row that a filter drops needs no lookup, and a filter may go by what is looked up.
    let is_own = |filter: &&Filter| find(&sheet, &[&filter.heading], rules.header_row).is_ok();
    let (early, late): (Vec<_>, Vec<_>) = rules.filters.iter().partition(is_own);
    for filter in early {
        sheet = filtered(&sheet, filter, rules.header_row, &mut ignored)?;
    }
    for (lookup, other) in rules.lookups.iter().zip(others) {
        sheet = joined(&sheet, lookup, other, rules.header_row)?;
    }
    for filter in late {
        sheet = filtered(&sheet, filter, rules.header_row, &mut ignored)?;
    }
    Ok((sheet, ignored))
}

fn kept_rows(
    sheet: &Sheet,
    mut is_kept: impl FnMut(SheetRow<'_>) -> Result<bool, Problem>,
) -> Result<Sheet, Problem> {
    let mut kept = sheet.emptied();
    for row in sheet.rows() {
        if is_kept(row)? {
            row.cells().for_each(|cell| kept.push(row.line, cell));
            row.width.into_iter().for_each(|width| kept.set_width(row.line, width));
        }
    }
    Ok(kept)
}

fn filtered(
    sheet: &Sheet,
    filter: &Filter,
    header_row: Option<usize>,
    ignored: &mut Ignored,
) -> Result<Sheet, Problem> {
    let (line, headings) = find(sheet, &[&filter.heading], header_row)?;
    kept_rows(sheet, |row| {
        if row.line <= line {
            return Ok(true);
        }
        let cell = row.cell(headings[0].column);
        let passes = filter.lets_pass(cell).ok_or_else(|| {
            Place::cell(&sheet.source, row.line, &filter.heading, cell.map_or("", |own| own.text)).problem(
                "the mapping compares this, and one of the two is no clear number or date. Write \
                 both like 1250.5 or 2027-03-31, or skip the row.",
            )
        })?;
        if !passes {
            ignored.add("a row that the mapping filters out", row.line);
        }
        Ok(passes)
    })
}

fn joined(
    sheet: &Sheet,
    lookup: &Lookup,
    other: &Sheet,
    header_row: Option<usize>,
) -> Result<Sheet, Problem> {
    let (line, by) = find(sheet, &[&lookup.by], header_row)?;
    let join = Joined::new(lookup, by[0].column, other)?;
    let ends = sheet.rows().map(|row| {
        row.cells().last().map_or(0, |cell| cell.column + 1).max(row.width.unwrap_or(0))
    });
    let width = ends.max().unwrap_or(0);
    let mut wider = sheet.emptied();
    let mut lacking = Vec::new();
    for row in sheet.rows() {
        let added = match row.line.cmp(&line) {
            Ordering::Less => Some(Vec::new()),
            Ordering::Equal => Some(join.headings.iter().copied().map(Some).collect()),
            Ordering::Greater => join.cells_for(row),
        };
        lacking.extend(added.is_none().then_some(row));
        row.cells().for_each(|cell| wider.push(row.line, cell));
        for (cell, column) in added.into_iter().flatten().zip(width..) {
            cell.into_iter()
                .for_each(|cell| wider.push(row.line, Cell { column, is_spread: false, ..cell }));
        }
        row.width.into_iter().for_each(|own| wider.set_width(row.line, own + join.headings.len()));
    }
    wider.ensure_within()?;
    let Some(row) = lacking.first() else { return Ok(wider) };
    let name = row.cell(join.by).map_or("", |cell| cell.text);
    Err(Place::cell(&sheet.source, row.line, &lookup.by, name).problem(format!(
        "{} has no row of this name to look up.{} Add one, skip this row, or give the lookup \
         `optional = true` to leave its cells blank.",
        join.other.source,
        and_more(lacking.len())
    )))
}
