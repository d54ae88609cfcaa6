//! The rows under a header become a table's rows.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::aliases::{self, Sureness};
use super::cells::{Filler, Headed, Rough, is_placeholder};
use super::figure::Figures;
use super::header::Header;
use super::heading::Meaning;
use super::understood::Ignored;
use super::{bands, numbers, percent, periods, titles};
use crate::input::limits;
use crate::input::mapping::UnitRule;
use crate::input::problem::{Place, Problem, Problems, quoted};
use crate::input::schema::{Column, SETTINGS, TableKind};
use crate::input::sheet::{Cell, Sheet, SheetRow};
use crate::input::table::{Table, Value};
use crate::input::units::{Dimension, Mentions, Stated};

/// A lone text of so many words is a sentence.
const WORDS_OF_SENTENCE: usize = 6;

struct RowReader<'a, 'c> {
    sheet: &'a Sheet,
    filler: Filler<'a, 'c>,
    percent_columns: Vec<Column>,
    constants: Vec<(Meaning, Cell<'a>)>,
    has_noted_stray: bool,
    has_noted_spread: bool,
    ignored: Ignored,
}

pub fn read<'a>(
    mut header: Header<'a>,
    sheet: &'a Sheet,
    mentions: &mut Mentions,
    is_verbatim: bool,
    problems: &mut Problems,
) -> Result<(Rough, Ignored), Problem> {
    let context = header.context;
    let mut table = Table::new(context.subject.kind(), sheet.source.clone());
    let labels = header.meanings().filter(|own| own.across.is_none()).map(|own| own.column);
    table.labels = labels.filter(|column| column.content().is_label()).collect();
    let rough = Rough { table, delimiter: sheet.delimiter, clues: [].into(), unclear: Vec::new() };
    let kind = context.subject.kind();
    let constant = |(column, text): &'a (Column, String)| {
        let stated = match context.rules.unit(*column) {
            Some(UnitRule::Text(wording)) => Stated::of(wording, Dimension::of(kind, *column)),
            _ => Stated::default(),
        };
        (Meaning { stated, ..Meaning::plain(*column, Sureness::Mapped) }, Cell::typed(0, text))
    };
    let figures = Figures::new(kind, (&sheet.source, header.line), context.rules, mentions);
    let mut reader = RowReader {
        sheet,
        filler: Filler::new(rough, context.rules, figures, is_verbatim),
        percent_columns: percent::columns(&header, sheet, problems),
        constants: context.rules.constants.iter().map(constant).collect(),
        has_noted_stray: false,
        has_noted_spread: false,
        ignored: Ignored::default(),
    };
    let first = header.line;
    let header_row = sheet.rows().find(|row| row.line == first);
    let texts = |row: SheetRow<'a>| row.cells().map(|cell| cell.text);
    let mut across = header.across();
    for row in sheet.rows().filter(|row| row.line > first) {
        // Several matrices may stand below each other, and a printed list repeats its header.
        let may_be_matrix = across == Some(Column::To) && header.is_followed_by(row);
        let next = may_be_matrix.then(|| Header::of_row(context, row));
        if let Some(mut next) = next.filter(|next| next.across().is_some()) {
            next.inherit_unit(&header);
            across = next.across();
            header = next;
        } else if !is_verbatim && texts(row).all(is_rule_line) {
            reader.ignored.add("a row of dashes or the like", row.line);
        } else if !is_verbatim && is_footnote(row, &header) {
            reader.skip_footnote(row, &header, problems);
        } else if !is_verbatim && header_row.is_some_and(|own| texts(own).eq(texts(row))) {
            reader.ignored.add("the header again", row.line);
        } else {
            reader.add(row, &header, across, problems);
            limits::ROWS.ensure_within(&sheet.source, reader.filler.rough.table.len() as u64)?;
        }
    }
    Ok((reader.filler.rough, reader.ignored))
}

/// Such as `-`, `=====` or the fence round a table that was pasted from Markdown.
fn is_rule_line(text: &str) -> bool {
    text.chars().all(|sign| "-–—=_~`".contains(sign))
}

fn is_footnote(row: SheetRow<'_>, header: &Header<'_>) -> bool {
    let mut cells = row.own_cells();
    let (Some(Cell { text, .. }), None) = (cells.next(), cells.next()) else { return false };
    let openers = "source sources note notes nb quelle hinweis stand remark comment updated";
    let opener = text.split_once(':').map(|(word, _)| aliases::key(word));
    let is_marked = opener.is_some_and(|word| aliases::among(openers, &word))
        || (text.contains(' ')
            && ["*", "†", "¹", "1)", "(1)", "©"].iter().any(|own| text.starts_with(own)));
    let words = text.split_whitespace().count();
    let is_sentence = words >= WORDS_OF_SENTENCE;
    is_marked
        || match header.context.subject.kind() {
            TableKind::Periods => is_sentence || (words >= 3 && text.ends_with('.')),
            // A long name may stand alone in its row.
            TableKind::Products | TableKind::Sites | TableKind::Scenarios => {
                is_sentence && text.ends_with('.')
            }
            _ => is_sentence && !header.context.known.is_site(text),
        }
}

/// Whether a cell in a column of weights is a break such as `100-500 kg`, and no single weight.
fn is_whole_break(headed: &Headed<'_, '_>) -> bool {
    let text = headed.cell.text;
    let load = headed.meaning.stated.unit.and_then(|unit| unit.above.load);
    let is_in_kg = load.is_none_or(|own| own.size == 1.0);
    let is_weight = numbers::is_figure(text) && !text.contains(['+', '-']);
    !is_weight && bands::parse(text).is_some() && (is_in_kg || bands::names_weight(text))
}

/// Such as `2027-03` from a year and a month, or `2027-Q1` from a quarter.
fn joined_period(year: &str, part: &str, is_quarter: bool) -> String {
    let year = periods::tidy(year);
    let part = periods::tidy(part);
    match periods::month_named(part).or(part.parse().ok()) {
        Some(quarter) if is_quarter => format!("{year}-Q{quarter}"),
        Some(month) => format!("{year}-{month:02}"),
        None if part.contains(year) => part.into(),
        None => format!("{year}-{part}"),
    }
}

impl<'a> RowReader<'a, '_> {
    fn skip_footnote(&mut self, row: SheetRow<'_>, header: &Header<'_>, problems: &mut Problems) {
        let text = row.cells().next().map_or("", |cell| cell.text);
        let place = Place::row(&self.sheet.source, row.line);
        titles::ask_about_unit(header, text, place.clone(), problems);
        self.ignored.add("a footnote", row.line);
        let remark =
            place.problem(format!("{} is taken for a footnote, and is ignored.", quoted(text)));
        match self.filler.rough.table.kind.required().len() {
            0 | 1 => problems.warn(remark),
            _ => problems.note(remark),
        }
    }

    fn add(
        &mut self,
        row: SheetRow<'a>,
        header: &Header<'_>,
        across: Option<Column>,
        problems: &mut Problems,
    ) {
        let mut own = Vec::new();
        let mut wide: BTreeMap<&Arc<str>, Vec<Headed<'a, '_>>> = BTreeMap::new();
        for cell in row.cells() {
            let heading = header.headings.get(cell.column);
            let Some(heading) = heading.filter(|own| !own.text.is_empty() || own.is_used()) else {
                self.note_stray(row, cell, header, problems);
                continue;
            };
            for meaning in &heading.meanings {
                let is_in_percent =
                    self.percent_columns.contains(&meaning.column) && meaning.stated.is_percent();
                let headed = Headed { cell, meaning, row, is_in_percent };
                self.note_spread(row, headed, problems);
                match &meaning.across {
                    None => own.push(headed),
                    Some(_) if matches!(cell.text, "x" | "X") || is_placeholder(cell.text) => {
                        self.ignored.add("a cell that stands for a blank", row.line);
                    }
                    Some((_, label)) => wide.entry(label).or_default().push(headed),
                }
            }
        }
        let Some(key) = across else { return self.push(row, &own, header, problems) };
        self.ensure_full(row, header, problems);
        let origin = own.iter().find(|headed| headed.meaning.column == Column::From);
        let mut wide: Vec<_> = wide.into_iter().collect();
        let is_to_itself = |label: &str| {
            key == Column::To
                && header.context.subject.kind() == TableKind::Lanes
                && origin.is_some_and(|origin| origin.cell.text == label)
                && header.context.known.is_one_site(label)
        };
        let ignored = &mut self.ignored;
        wide.retain(|(label, _)| {
            is_to_itself(label)
                .then(|| ignored.add("the lane from a site to itself", row.line))
                .is_none()
        });
        if wide.is_empty() {
            ignored.add("a row without figures", row.line);
        }
        wide.sort_by_key(|(_, cells)| cells[0].cell.column);
        for (label, cells) in wide {
            self.push(row, &[own.as_slice(), &cells].concat(), header, problems);
            self.label_last_row(key, label);
        }
    }

    fn label_last_row(&mut self, key: Column, label: &Arc<str>) {
        let table = &mut self.filler.rough.table;
        let last = table.len() - 1;
        let Some(band) = (key == Column::ToWeight).then(|| bands::parse(label)).flatten() else {
            return table.set(last, key, Value::Text(label.clone()));
        };
        for (column, kg) in [(Column::FromWeight, band.from), (Column::ToWeight, band.to)] {
            table.set(last, column, kg.map_or(Value::Blank, Value::Number));
        }
    }

    /// With a column for each period or site, a lost cell would shift the others.
    fn ensure_full(&self, row: SheetRow<'_>, header: &Header<'_>, problems: &mut Problems) {
        let wanted = header.headings.len();
        if let Some(width) = row.width.filter(|&width| width < wanted && row.cells().count() > 1) {
            problems.add(Place::row(&self.sheet.source, row.line).problem(format!(
                "this row has {width} cells and its header {wanted}, so a figure may be lost or \
                 under the wrong heading. Give it all its cells, blank ones too."
            )));
        }
    }

    fn note_spread(&mut self, row: SheetRow<'_>, headed: Headed<'_, '_>, problems: &mut Problems) {
        let is_figure = headed.cell.is_spread && numbers::is_figure(headed.cell.text);
        if is_figure && !std::mem::replace(&mut self.has_noted_spread, true) {
            let place = Place::cell(
                &self.sheet.source,
                row.line,
                headed.meaning.column.name(),
                headed.cell.text,
            );
            problems.warn(place.problem(
                "this figure is merged across columns, and counts in full in each, like any other such.",
            ));
        }
    }

    /// A number past the header's end is most likely the rest of one that was split at its comma.
    fn note_stray(
        &mut self,
        row: SheetRow<'_>,
        cell: Cell<'_>,
        header: &Header<'_>,
        problems: &mut Problems,
    ) {
        let problem = |message: &str| {
            Place::row(&self.sheet.source, row.line)
                .problem(format!("{} has no heading above it{message}", quoted(cell.text)))
        };
        let is_figure = numbers::parse(cell.text).is_some();
        let is_picked = header.context.rules.header_row == Some(0);
        if cell.is_spread {
            return;
        }
        self.ignored.add("a cell without a heading", row.line);
        if is_picked {
            return;
        }
        if self.sheet.delimiter == Some(b',') && cell.column >= header.headings.len() && is_figure {
            problems.add(problem(
                ", so a comma may have split a cell. Put such a cell in quotes, or give this \
                 column a heading.",
            ));
        } else if !std::mem::replace(&mut self.has_noted_stray, true) {
            let remark = problem(", so it is ignored, like any other such cell.");
            // A first column without a heading mostly numbers the rows.
            if is_figure && cell.column > 0 { problems.warn(remark) } else { problems.note(remark) }
        }
    }

    fn push(
        &mut self,
        row: SheetRow<'a>,
        cells: &[Headed<'a, '_>],
        header: &Header<'_>,
        problems: &mut Problems,
    ) {
        if cells.is_empty() {
            return;
        }
        self.filler.rough.table.push_from(row.line, []);
        let of =
            |column: Column| cells.iter().filter(move |headed| headed.meaning.column == column);
        let setting =
            of(Column::Name).next().and_then(|name| aliases::keyword(name.cell.text, &SETTINGS));
        let lacking =
            self.constants.iter().filter(|(meaning, _)| of(meaning.column).next().is_none());
        let constants = lacking.map(|(meaning, cell)| Headed {
            cell: *cell,
            meaning,
            row,
            is_in_percent: false,
        });
        for headed in cells.iter().copied().chain(constants) {
            self.filler.fill(headed, setting, problems);
        }
        let mut weights = of(Column::FromWeight).chain(of(Column::ToWeight));
        if let Some(headed) = weights.find(|headed| is_whole_break(headed)) {
            self.label_last_row(Column::ToWeight, &headed.cell.text.into());
        }
        let mut parts = of(Column::Period);
        if let (Some(first), Some(second)) = (parts.next(), parts.next()) {
            let key =
                |headed: &Headed<'_, '_>| aliases::key(&header.headings[headed.cell.column].text);
            let is_part = |headed| aliases::among("month quarter", &key(headed));
            let (year, part) = if is_part(first) { (second, first) } else { (first, second) };
            let label = match header.context.known.periods.contains(year.cell.text) {
                true => year.cell.text.into(),
                false => joined_period(year.cell.text, part.cell.text, key(part) == "quarter"),
            };
            let table = &mut self.filler.rough.table;
            table.set(table.len() - 1, Column::Period, (&label).into());
        }
    }
}
