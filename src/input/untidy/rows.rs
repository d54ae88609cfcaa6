//! The rows under a header become a table's rows, with each cell typed.

use std::collections::HashMap;
use std::sync::Arc;

use super::header::{Header, Heading, Known, across};
use super::numbers::{self, Clues, Decimal, Number};
use super::{aliases, periods};
use crate::input::limits;
use crate::input::problem::{Place, Problem, Problems, quoted};
use crate::input::schema::{Column, Content, SETTINGS, TableKind, numeric_setting};
use crate::input::sheet::{Cell, Sheet, SheetRow};
use crate::input::table::{Table, Value};

/// A table in which some numbers still wait for a clue to their decimal sign.
pub struct Rough {
    pub table: Table,
    pub delimiter: Option<u8>,
    /// By column of the table.
    pub clues: Vec<Clues>,
    /// Row, place of the column, and the number.
    pub unclear: Vec<(usize, usize, [f64; 2], Decimal)>,
}

struct RowReader<'a> {
    sheet: &'a Sheet,
    rough: Rough,
    /// Each name is stored once, however many rows have it.
    names: HashMap<&'a str, Arc<str>>,
    has_noted_stray: bool,
}

/// `None` if the header is unusable.
pub fn read(
    kind: TableKind,
    sheet: &Sheet,
    known: &Known,
    problems: &mut Problems,
) -> Result<Option<Rough>, Problem> {
    let clues = vec![Clues::default(); kind.columns().len()];
    let rough = Rough {
        table: Table::new(kind, sheet.source.clone()),
        delimiter: sheet.delimiter,
        clues,
        unclear: Vec::new(),
    };
    let Some(mut header) = Header::find(kind, sheet, known) else { return Ok(Some(rough)) };
    if !header.report(&sheet.source, problems) {
        return Ok(None);
    }
    if let Some(row) = sheet
        .rows()
        .take_while(|row| row.line < header.row.line)
        .find(|row| row.cells().count() >= header.row.cells().count().max(3))
    {
        problems.note(Place::row(&sheet.source, row.line).problem(format!(
            "this is ignored, as it stands above the header in row {}.",
            header.row.line
        )));
    }
    let mut reader = RowReader { sheet, rough, names: HashMap::new(), has_noted_stray: false };
    let first = header.row.line;
    for row in sheet.rows().filter(|row| row.line > first) {
        // Several matrices may stand below each other, and a printed list repeats its header.
        let is_new_matrix = kind == TableKind::Lanes
            && header.is_wide()
            && row.cells().last().is_some_and(|cell| is_destination(cell, row, &header, known));
        if let Some(next) =
            is_new_matrix.then(|| Header::read(kind, row, known)).filter(Header::is_wide)
        {
            header = next;
        } else if !row.cells().map(|cell| cell.text).eq(header.row.cells().map(|cell| cell.text)) {
            reader.add(row, &header, problems);
            limits::ROWS.ensure_within(&sheet.source, reader.rough.table.len() as u64)?;
        }
    }
    Ok(Some(reader.rough))
}

fn is_destination(cell: Cell<'_>, row: SheetRow<'_>, header: &Header<'_>, known: &Known) -> bool {
    let is_origin = |cell: Cell<'_>| {
        matches!(header.headings.get(cell.column), Some(Some(Heading::Column(Column::From, _))))
            && known.sites.contains(cell.text)
    };
    known.sites.contains(cell.text) && !row.cells().any(is_origin)
}

impl<'a> RowReader<'a> {
    fn add(&mut self, row: SheetRow<'a>, header: &Header<'_>, problems: &mut Problems) {
        let (mut own, mut spread) = (Vec::new(), Vec::new());
        for cell in row.cells() {
            match header.headings.get(cell.column).and_then(Option::as_ref) {
                Some(&Heading::Column(column, is_percent)) => own.push((column, is_percent, cell)),
                Some(Heading::Across(label)) => spread.push((label, cell)),
                Some(Heading::Ignored) => {}
                None => self.note_stray(row, cell, header, problems),
            }
        }
        let Some([key, figure]) = across(self.rough.table.kind).filter(|_| header.is_wide()) else {
            return self.push(row.line, &own);
        };
        let is_origin = |label: &str| {
            key == Column::To
                && own.iter().any(|&(column, _, cell)| column == Column::From && cell.text == label)
        };
        for (label, cell) in spread.into_iter().filter(|(label, cell)| {
            !is_origin(label) && !matches!(cell.text, "-" | "–" | "x" | "X")
        }) {
            self.push(row.line, &[own.as_slice(), &[(figure, false, cell)]].concat());
            self.rough.table.set(self.rough.table.len() - 1, key, Value::Text(label.clone()));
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
        if self.sheet.delimiter == Some(b',')
            && cell.column >= header.headings.len()
            && numbers::parse(cell.text, Content::Amount).is_some()
        {
            problems.add(problem(
                ", so a comma may have split a cell. Put such a cell in quotes, or give this \
                 column a heading.",
            ));
        } else if !std::mem::replace(&mut self.has_noted_stray, true) {
            problems.note(problem(", so it is ignored, like any other such cell."));
        }
    }

    fn push(&mut self, line: usize, cells: &[(Column, bool, Cell<'a>)]) {
        if cells.is_empty() {
            return;
        }
        let index = self.rough.table.len();
        self.rough.table.push_from(line, []);
        let name = cells.iter().find(|cell| cell.0 == Column::Name);
        let is_label = name
            .and_then(|cell| numeric_setting(aliases::keyword(cell.2.text, &SETTINGS)?))
            .is_none();
        for &(column, is_percent, cell) in cells {
            let content = column.content();
            let number = (content.is_number() || (content == Content::Setting && !is_label))
                .then(|| self.number(index, column, is_percent, cell))
                .flatten();
            let text =
                if content == Content::Period { periods::tidy(cell.text) } else { cell.text };
            let value = number.unwrap_or_else(|| {
                Value::Text(self.names.entry(text).or_insert_with(|| text.into()).clone())
            });
            self.rough.table.set(index, column, value);
        }
    }

    /// `None` leaves the cell as text, for now or for the error that it will get.
    fn number(
        &mut self,
        index: usize,
        column: Column,
        is_percent: bool,
        cell: Cell<'_>,
    ) -> Option<Value> {
        let (content, place) = (
            column.content(),
            self.rough.table.kind.columns().iter().position(|&known| known == column)?,
        );
        // A workbook stores 15% as 0.15, whatever its heading says.
        let is_bare = is_percent
            && content == Content::Share
            && !cell.text.ends_with('%')
            && !(cell.is_number && cell.text.parse().is_ok_and(|share: f64| share < 1.0));
        let number = match (is_bare, cell.is_number) {
            (true, _) => numbers::parse(&format!("{}%", cell.text), content),
            (_, true) => return cell.text.parse().ok().map(Value::Number),
            _ => numbers::parse(cell.text, content),
        };
        match number {
            Some(Number::Clear(number, shown)) => {
                self.rough.clues[place].note(shown.filter(|_| !cell.is_number));
                Some(number.into())
            }
            Some(Number::Unclear(values, fraction)) => {
                self.rough.unclear.push((index, place, values, fraction));
                None
            }
            None => (content == Content::Limit
                && ["unlimited", "inf", "infinity", "∞"]
                    .contains(&cell.text.to_lowercase().as_str()))
            .then_some(Value::Blank),
        }
    }
}
