//! What is wrong with an input, where, and what to do about it.

use std::fmt;

use crate::error::Error;

/// The most problems that are kept; the rest are only counted.
const MOST_KEPT: usize = 200;
/// The most characters of a cell that a message shows.
const MOST_SHOWN: usize = 60;
/// A name is offered for a word if they share so much of their letters, or one of so many letters
/// begins the other.
const LEAST_LIKENESS: f64 = 0.7;
const LEAST_HELD: usize = 4;

/// A file or sheet, or one cell in it.
#[derive(Clone, Debug, PartialEq)]
pub struct Place {
    source: String,
    row: Option<usize>,
    /// The column's name and the cell's text.
    cell: Option<(String, String)>,
}

/// One finding about a table, with its place.
#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    pub(crate) place: Place,
    pub(crate) message: String,
}

/// Everything that is wrong with some tables. `?` turns it into an [`Error`].
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Problems {
    errors: Vec<Problem>,
    unlisted: usize,
    /// What is odd, and may have changed a number. It stops nothing, but stays with a run.
    pub(crate) warnings: Vec<Problem>,
    /// What was ignored or assumed, and can hardly have changed a number.
    pub(crate) notes: Vec<Problem>,
    /// Whether some error comes of a name that a mapping could explain.
    pub(crate) has_unknown_names: bool,
}

impl Place {
    pub fn whole(source: &str) -> Self {
        Self { source: source.into(), row: None, cell: None }
    }

    pub fn row(source: &str, row: usize) -> Self {
        Self { source: source.into(), row: Some(row), cell: None }
    }

    pub fn cell(source: &str, row: usize, column: &str, value: &str) -> Self {
        Self { cell: Some((column.into(), value.into())), ..Self::row(source, row) }
    }

    pub fn problem(self, message: impl Into<String>) -> Problem {
        Problem { place: self, message: message.into() }
    }
}

impl Problem {
    /// The file, sheet or frame.
    pub fn source(&self) -> &str {
        &self.place.source
    }

    /// As a spreadsheet shows it, with the headings in row 1.
    pub fn row(&self) -> Option<usize> {
        self.place.row
    }

    /// The column's name and the cell's text, if one cell is at fault.
    pub fn cell(&self) -> Option<(&str, &str)> {
        self.place.cell.as_ref().map(|(column, text)| (&**column, &**text))
    }

    /// The cause, and then the remedy.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Whether another says nothing new. A cell that could not be read counts as blank from then on.
    fn covers(&self, other: &Self) -> bool {
        let is_same_row =
            (self.place.row, &self.place.source) == (other.place.row, &other.place.source);
        let cells = self.place.cell.as_ref().zip(other.place.cell.as_ref());
        self == other
            || (is_same_row
                && cells.is_some_and(|(own, other)| own.0 == other.0 && other.1.is_empty()))
    }
}

impl std::error::Error for Problems {}

impl Problems {
    /// The first 200.
    pub fn iter(&self) -> impl Iterator<Item = &Problem> {
        self.errors.iter()
    }

    pub(crate) fn add(&mut self, problem: Problem) {
        if self.errors.len() >= MOST_KEPT {
            self.unlisted += 1;
        } else if !self.errors.iter().any(|known| known.covers(&problem)) {
            self.errors.push(problem);
        }
    }

    pub(crate) fn note(&mut self, note: Problem) {
        if self.notes.len() < MOST_KEPT && !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    pub(crate) fn warn(&mut self, warning: Problem) {
        let is_new = !self.errors.iter().any(|error| error.covers(&warning))
            && !self.warnings.contains(&warning);
        if self.warnings.len() < MOST_KEPT && is_new {
            self.warnings.push(warning);
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.errors.is_empty()
    }

    /// Whether further problems are only counted, so that a costly hint would be wasted.
    pub(crate) fn is_full(&self) -> bool {
        self.errors.len() >= MOST_KEPT
    }
}

impl From<Problem> for Problems {
    fn from(problem: Problem) -> Self {
        Self { errors: vec![problem], ..Self::default() }
    }
}

/// A user's text in quotes, shortened, with control characters spelled out.
pub fn quoted(text: &str) -> String {
    let spell = |c: char| if c.is_control() { c.escape_debug().to_string() } else { c.to_string() };
    let shown: String = text.chars().take(MOST_SHOWN).map(spell).collect();
    let rest = if text.chars().nth(MOST_SHOWN).is_some() { "…" } else { "" };
    format!("\"{shown}{rest}\"")
}

/// The known name that is most like a word, if it is a slip of the hand away or holds the word.
pub fn nearest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let start = |text: &str| text.chars().take(MOST_SHOWN).collect::<String>().to_lowercase();
    let word = start(word);
    let likeness = |name: &'a str| {
        let other = start(name);
        let likeness = strsim::normalized_damerau_levenshtein(&word, &other);
        let is_within = word.len().min(other.len()) >= LEAST_HELD
            && (other.starts_with(&word) || word.starts_with(&other));
        let is_one_slip = other.len() > 2 && strsim::damerau_levenshtein(&word, &other) <= 1;
        (likeness >= LEAST_LIKENESS || is_within || is_one_slip).then_some((likeness, name))
    };
    let best = known.into_iter().filter_map(likeness).reduce(|a, b| if b.0 > a.0 { b } else { a });
    best.map(|(_, name)| name)
}

/// Such as ` The same holds for 3 more rows.`, or nothing if there is only one.
pub fn and_more(rows: usize) -> String {
    and_more_of(rows, "row")
}

/// The same for another noun.
pub fn and_more_of(count: usize, noun: &str) -> String {
    match count {
        0 | 1 => String::new(),
        2 => format!(" The same holds for 1 more {noun}."),
        _ => format!(" The same holds for {} more {noun}s.", count - 1),
    }
}

/// A sentence that offers the nearest known name, with a space before it; or nothing.
pub fn did_you_mean<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    nearest(word, known).map_or_else(String::new, |name| format!(" Did you mean {}?", quoted(name)))
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.source)?;
        if let Some(row) = self.row {
            write!(f, ", row {row}")?;
        }
        if let Some((column, value)) = &self.cell {
            write!(f, ", column {column}, value {}", quoted(value))?;
        }
        Ok(())
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.place, self.message)
    }
}

impl fmt::Display for Problems {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.errors.len() + self.unlisted {
            1 => write!(f, "the input has a problem")?,
            count => write!(f, "the input has {count} problems")?,
        }
        for problem in &self.errors {
            write!(f, "\n  {problem}")?;
        }
        if self.unlisted > 0 {
            write!(f, "\n  and {} more", self.unlisted)?;
        }
        self.warnings.iter().try_for_each(|warning| write!(f, "\n  warning: {warning}"))?;
        self.notes.iter().try_for_each(|note| write!(f, "\n  note: {note}"))?;
        if self.has_unknown_names {
            write!(
                f,
                "\nA mapping can say what your names mean, and leaves your files as they are. For a \
                 draft with our best guesses, run `loopfront check` on them with `--draft-mapping \
                 mapping.toml`."
            )?;
        }
        Ok(())
    }
}

/// A user's text with each control character replaced by a visible sign.
///
/// XML cannot hold most of them, and a terminal would obey them.
pub fn printable(text: &str) -> String {
    let visible = |c: char| match c {
        '\0'..='\x1f' => char::from_u32(0x2400 + c as u32).unwrap_or('\u{fffd}'),
        '\x7f'..='\u{9f}' | '\u{fffe}' | '\u{ffff}' => '\u{fffd}',
        _ => c,
    };
    text.chars().map(visible).collect()
}

impl From<Problems> for Error {
    fn from(problems: Problems) -> Self {
        Self::Input(problems.to_string())
    }
}

impl From<Problem> for Error {
    fn from(problem: Problem) -> Self {
        Self::Input(problem.to_string())
    }
}
