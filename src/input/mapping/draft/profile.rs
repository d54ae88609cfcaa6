//! What each column of a sheet holds, whatever its heading.

use std::collections::{BTreeSet, HashSet};

use crate::input::files::Entry;
use crate::input::sheet::{Cell, Sheet, SheetRow};
use crate::input::untidy::aliases::{self, folded};
use crate::input::untidy::cells::is_placeholder;
use crate::input::untidy::numbers::{self, Number};
use crate::input::untidy::periods;

/// The header is looked for in so many filled rows.
const MOST_TITLE_ROWS: usize = 50;
/// The share of a column that must be of a kind, or be among some names.
const MOSTLY: f64 = 0.8;
/// Whole numbers may be ids in so many first columns, and under these headings.
const ID_COLUMNS: usize = 3;
const ID_WORDS: &str = "id ids no nr number code index from to origin destination source i j k";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Holds {
    Figures,
    Dates,
    Names,
}

/// A column with at least one cell.
pub struct Field {
    pub place: usize,
    pub heading: String,
    pub holds: Holds,
    /// Its [`folded`] texts, if they may be names or ids.
    pub names: BTreeSet<String>,
    pub is_unique: bool,
    /// How many cells it has for each different one.
    pub repeats: f64,
    pub distinct: usize,
    /// The largest figure, without its sign.
    pub largest: f64,
    pub is_whole: bool,
}

pub struct Profile<'a> {
    pub entry: &'a Entry,
    pub sheet: &'a Sheet,
    /// Of the header; 0 if there is none.
    pub line: usize,
    pub fields: Vec<Field>,
}

/// Whether a text has one of some words, or their plurals.
pub fn has_word(text: &str, words: &str) -> bool {
    text.split(|c: char| !c.is_alphanumeric()).map(aliases::key).any(|word| {
        aliases::among(words, &word)
            || word.strip_suffix('s').is_some_and(|own| aliases::among(words, own))
    })
}

fn figure_in(cell: Cell<'_>) -> Option<f64> {
    match numbers::parse(cell.text) {
        _ if cell.is_number() => cell.text.parse().ok(),
        Some(Number::Clear(figure, _) | Number::Unclear([figure, _], _)) => Some(figure),
        None => None,
    }
}

/// `W1` may as well be a warehouse as a week.
fn is_code(text: &str) -> bool {
    let number = text.strip_prefix(|c: char| c.is_alphabetic() && c != 'Q');
    number.is_some_and(|number| number.parse::<u8>().is_ok())
}

fn is_most(count: usize, of: usize) -> bool {
    count > 0 && count as f64 >= MOSTLY * of as f64
}

/// The first row that is nearly as wide as the widest, unless it is data like the next.
fn header_of(sheet: &Sheet) -> Option<SheetRow<'_>> {
    let rows = || sheet.rows().take(MOST_TITLE_ROWS);
    let widest = rows().map(|row| row.own_cells().count()).max()?;
    let first = rows().find(|row| 2 * row.own_cells().count() > widest)?;
    let figures: Vec<_> = first.cells().filter_map(figure_in).collect();
    let next = rows().find(|row| row.line > first.line);
    let is_like_next = next.is_some_and(|next| {
        let is_figure = |cell| figure_in(cell).is_some();
        first.cells().map(is_figure).eq(next.cells().map(is_figure))
    });
    // Years and ids stand in order along the top.
    let are_labels = figures.len() > 1
        && figures.iter().all(|own| own.fract() == 0.0)
        && figures.is_sorted_by(|a, b| a < b);
    (figures.is_empty() || are_labels || !is_like_next).then_some(first)
}

impl<'a> Profile<'a> {
    pub fn of(entry: &'a Entry, sheet: &'a Sheet) -> Self {
        let header = header_of(sheet);
        let line = header.map_or(0, |row| row.line);
        let rows = sheet.rows().filter(|row| row.line >= line).take(MOST_TITLE_ROWS);
        let places: BTreeSet<_> =
            rows.flat_map(|row| row.cells()).map(|cell| cell.column).collect();
        let heading = |place| header.and_then(|row| row.cell(place)).map_or("", |cell| cell.text);
        let first = places.first().copied().unwrap_or(0);
        let field = |&place: &usize| {
            let may_be_id = place < first + ID_COLUMNS || has_word(heading(place), ID_WORDS);
            Field::of(place, heading(place), sheet.below(line, place).collect(), may_be_id)
        };
        let mut fields: Vec<_> = places.iter().filter_map(field).collect();
        // Such numbers are alike in all sheets, and only name the rows where nothing else does.
        if let [first, second, ..] = &mut fields[..]
            && first.numbers_rows()
            && !second.names.is_empty()
        {
            let has_names =
                second.holds == Holds::Names || second.largest > first.largest || !second.is_unique;
            if has_names
                && line > 0
                && (first.heading.is_empty() || has_word(&first.heading, "index unnamed row"))
            {
                fields.remove(0);
            }
        }
        Self { entry, sheet, line, fields }
    }

    pub fn field(&self, place: usize) -> Option<&Field> {
        self.fields.iter().find(|field| field.place == place)
    }

    /// The columns that tell each row from the others.
    pub fn keys(&self) -> impl Iterator<Item = &Field> {
        self.fields.iter().filter(|field| field.is_unique && !field.names.is_empty())
    }

    /// Whether the name of its file or sheet has one of some words.
    pub fn is_called(&self, words: &str) -> bool {
        has_word(&self.entry.name, words)
    }
}

impl Field {
    fn of(place: usize, heading: &str, mut cells: Vec<Cell<'_>>, may_be_id: bool) -> Option<Self> {
        cells.retain(|cell| !is_placeholder(cell.text) && !aliases::is_total(cell.text));
        let count = cells.len();
        let mut seen = HashSet::new();
        cells.retain(|cell| seen.insert(cell.text));
        let figures: Vec<_> = cells.iter().filter_map(|&cell| figure_in(cell)).collect();
        let is_date = |cell: &&Cell<'_>| match figure_in(**cell) {
            Some(year) => year.fract() == 0.0 && (2000.0..2100.0).contains(&year),
            None => periods::is_period(cell.text) && !is_code(cell.text),
        };
        let holds = match () {
            () if cells.iter().all(|cell| is_date(&cell))
                && (cells.len() > 1 || figures.is_empty()) =>
            {
                Holds::Dates
            }
            () if 2 * figures.len() > cells.len() => Holds::Figures,
            () => Holds::Names,
        };
        let is_whole = figures.iter().all(|figure| figure.fract() == 0.0);
        let may_be_name =
            holds == Holds::Names || (holds == Holds::Figures && is_whole && may_be_id);
        (count > 0).then(|| Self {
            place,
            heading: heading.into(),
            holds,
            names: cells.iter().filter(|_| may_be_name).map(|cell| folded(cell.text)).collect(),
            is_unique: cells.len() == count,
            repeats: count as f64 / cells.len() as f64,
            distinct: cells.len(),
            largest: figures.iter().fold(0.0, |largest, own| own.abs().max(largest)),
            is_whole,
        })
    }

    fn numbers_rows(&self) -> bool {
        self.holds == Holds::Figures && self.is_unique && self.largest <= self.names.len() as f64
    }

    /// Whether most of its names are known.
    pub fn is_among(&self, is_known: impl Fn(&str) -> bool) -> bool {
        is_most(self.names.iter().filter(|name| is_known(name)).count(), self.names.len())
    }

    pub fn refers_to(&self, other: &Self) -> bool {
        self.is_among(|name| other.names.contains(name))
    }

    /// Whether its figures may be degrees of at most so much.
    pub fn may_be_degrees(&self, most: f64) -> bool {
        self.holds == Holds::Figures && !self.is_whole && self.largest <= most
    }
}
