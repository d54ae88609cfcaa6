//! Finds a sheet's header among its titles and its data. It may take two rows.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::aliases::Sureness;
use super::cells::is_placeholder;
use super::header::{Context, Header};
use super::heading::{self, Meaning};
use super::numbers;
use crate::input::schema::{Column, TableKind};
use crate::input::sheet::{Sheet, SheetRow};

/// Titles and notes above the header may take this many filled rows.
const MOST_TITLE_ROWS: usize = 50;

/// `None` for an empty sheet. Code writes its header in one row.
pub fn find<'a>(context: Context<'a>, sheet: &Sheet, is_verbatim: bool) -> Option<Header<'a>> {
    if let Some(line) = context.rules.header_row {
        let row = sheet.rows().find(|row| row.line == line);
        let none = || Header::new(context, line, Vec::new(), None);
        return Some(row.map_or_else(none, |row| Header::of_row(context, row)));
    }
    let rows: Vec<_> = sheet.rows().take(if is_verbatim { 1 } else { MOST_TITLE_ROWS }).collect();
    let mut headers = Vec::new();
    for &row in &rows {
        headers.push(Header::of_row(context, row));
        if headers.last().is_some_and(is_beyond_doubt) {
            break;
        }
    }
    let (index, single) = headers.into_iter().enumerate().min_by_key(|(_, header)| rank(header))?;
    let pair =
        |upper: usize, leads| of_pair(context, *rows.get(upper)?, *rows.get(upper + 1)?, leads);
    let better = match single.missing().is_empty() {
        true => {
            let below = pair(index, true);
            let above = || pair(index.checked_sub(1)?, false);
            let says_more = |pair: &Header<'_>| says_more(pair, &single);
            below.filter(says_more).or_else(|| above().filter(says_more))
        }
        false => (0..rows.len()).find_map(|upper| pair(upper, false)),
    };
    Some(better.unwrap_or(single))
}

fn is_beyond_doubt(header: &Header<'_>) -> bool {
    let is_exact = |own: &&Meaning| own.sureness == Sureness::Exact && own.across.is_none();
    header.missing().is_empty()
        && header.across().is_none()
        && header.meanings().filter(is_exact).count() > 1
}

/// Least for the best. If none will do, it is the row that looks most like a header, and not a
/// row of data whose figures could pass for periods.
fn rank(header: &Header<'_>) -> (bool, bool, Reverse<usize>, bool) {
    let is_wide = header.across().is_some();
    let is_makeshift = header.meanings().any(|own| own.sureness == Sureness::Makeshift);
    let is_usable = header.missing().is_empty() && !(is_wide && is_makeshift);
    let is_named = |own: &&Meaning| own.across.is_none() && own.sureness != Sureness::Makeshift;
    let named = match is_wide && (is_usable || is_makeshift) {
        true => 0,
        false => header.meanings().filter(is_named).count(),
    };
    let is_lone = header.headings.iter().filter(|own| !own.text.is_empty()).count() < 2;
    (!is_usable, is_usable && is_wide, Reverse(named), is_lone && !is_usable)
}

fn says_more(pair: &Header<'_>, single: &Header<'_>) -> bool {
    let gist = |own: &Meaning| (own.column, own.stated.unit, own.across.clone());
    pair.meanings().count() >= single.meanings().count()
        && !pair.meanings().map(gist).eq(single.meanings().map(gist))
}

/// A usable header of two rows. If the upper one `leads`, the lower may well be data, and then
/// none of its cells can stand alone.
fn of_pair<'a>(
    context: Context<'a>,
    upper: SheetRow<'_>,
    lower: SheetRow<'_>,
    leads: bool,
) -> Option<Header<'a>> {
    let is_demand = context.subject.kind() == TableKind::Demand;
    let across = |text: &str| {
        let mut keys = [Column::Period, Column::Product].into_iter();
        is_demand && keys.any(|key| heading::across(text, context.known, key).is_some())
    };
    let is_known = |text: &str| context.meaning(text).is_some() || across(text);
    let columns: BTreeSet<_> = upper.cells().chain(lower.cells()).map(|cell| cell.column).collect();
    let mut texts = Vec::new();
    let mut has_figures = false;
    // A title over periods holds for the blank cells to its right.
    let mut title = "";
    for column in columns {
        let above = upper.cell(column).map(|cell| cell.text);
        title = above.unwrap_or(title);
        let below = lower.cell(column).map(|cell| cell.text);
        let below = below.filter(|&text| Some(text) != above && !is_placeholder(text));
        let Some(below) = below else {
            let own = upper.cell(column).filter(|cell| !cell.is_spread);
            texts.extend(own.map(|cell| (column, cell.text.to_string())));
            continue;
        };
        let both = format!("{title} {below}").trim().to_string();
        let is_figure = numbers::is_figure(below) && !below.contains("'000") && below != "000";
        has_figures |= is_figure;
        let is_headed = above.is_some_and(is_known);
        texts.push(match () {
            () if across(&both) || (above.is_some() && is_known(&both) && !is_figure) => {
                (column, both)
            }
            () if is_known(below) && !(leads && is_headed) => (column, below.into()),
            () if is_headed || is_figure => return None,
            () if above.is_some() => (column, both),
            () => (column, below.into()),
        });
    }
    let header = Header::new(context, lower.line, texts, lower.next_indent());
    let meanings: Vec<_> = header.meanings().collect();
    let pairs = || {
        (0..meanings.len())
            .flat_map(|a| (0..a).map(move |b| (a, b)))
            .map(|(a, b)| (meanings[a], meanings[b]))
    };
    let is_wide = pairs().any(|(a, b)| a.column == b.column && a.across != b.across);
    let has_clash = pairs().any(|(a, b)| a.clashes_with(b) && a.sureness == b.sureness);
    let is_sound = !has_clash && (is_wide || (header.across().is_none() && !has_figures));
    (is_sound && header.missing().is_empty()).then_some(header)
}
