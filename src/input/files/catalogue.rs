//! The files and sheets that an instance may be made of, listed before any is read.

use std::collections::BTreeMap;
use std::path::Path;

use super::folder::Folder;
use super::workbook::Workbook;
use super::{delimited, encoding, extension, file_name, is_text, is_workbook, stem};
use crate::input::Reading;
use crate::input::problem::{Place, Problem, Problems};
use crate::input::schema::TableKind;
use crate::input::sheet::Sheet;
use crate::input::untidy::{Subject, aliases};

/// A text file or a worksheet.
pub struct Entry {
    /// The name that may say what it holds: a sheet's, or a file's without its ending.
    pub name: String,
    /// What a mapping calls it where that is not enough: `file.csv`, or `book.xlsx/Sheet`.
    pub full_name: String,
    /// For messages.
    pub source: String,
    place: Location,
}

#[derive(Clone, Copy)]
enum Location {
    File(usize),
    Sheet { book: usize, sheet: usize },
    Memory(usize),
}

pub struct Catalogue {
    pub entries: Vec<Entry>,
    folder: Folder,
    books: Vec<Workbook>,
    in_memory: Vec<Sheet>,
}

fn folder_at(path: &Path, reading: &Reading) -> Result<Folder, Problem> {
    let is_run = path.join("run.json").is_file()
        && path.join("instance").is_dir()
        && !path.join("sites.csv").exists();
    let refusal = match path.is_file() {
        _ if is_run => {
            "this is a run folder. Its instance is in the folder `instance` within it; name that."
        }
        _ if path.is_dir() => return Folder::on_disk(path),
        false => {
            "there is no such folder or file. Name a folder of CSV files or a workbook; `loopfront \
             init` makes one."
        }
        true if extension(path) == "zip" => return Folder::zipped(path),
        true if is_workbook(path) || (is_text(path) && reading.mapping.names(&file_name(path))) => {
            return Ok(Folder::of(vec![path.into()]));
        }
        true if is_text(path) => {
            "this is a single table, and an instance has several. Name the folder that holds them."
        }
        true => {
            "this is no workbook. Name a folder of CSV files, a zip of one, or a file that ends in \
             .xlsx, .xlsb, .xls or .ods."
        }
    };
    Err(Place::whole(&path.display().to_string()).problem(refusal))
}

impl Catalogue {
    pub fn of(in_memory: Vec<Sheet>) -> Self {
        let entry = |(index, sheet): (usize, &Sheet)| Entry {
            name: sheet.source.clone(),
            full_name: sheet.source.clone(),
            source: sheet.source.clone(),
            place: Location::Memory(index),
        };
        let entries = in_memory.iter().enumerate().map(entry).collect();
        Self { entries, folder: Folder::of(Vec::new()), books: Vec::new(), in_memory }
    }

    pub fn open(path: &Path, reading: &Reading, problems: &mut Problems) -> Result<Self, Problem> {
        let folder = folder_at(path, reading)?;
        let paths = folder.paths.clone();
        let mut catalogue = Self { folder, ..Self::of(Vec::new()) };
        for (index, path) in paths.iter().enumerate().filter(|(_, path)| is_text(path)) {
            let is_named = aliases::subject(&stem(path)).is_some();
            if extension(path) != "txt" || is_named || reading.mapping.names(&file_name(path)) {
                catalogue.entries.push(Entry {
                    name: stem(path),
                    full_name: file_name(path),
                    source: file_name(path),
                    place: Location::File(index),
                });
            }
        }
        // Beside the text files of a whole instance, a workbook is most likely their origin.
        let texts: Vec<_> =
            catalogue.entries.iter().filter_map(|entry| aliases::subject(&entry.name)).collect();
        let has = |kind| texts.iter().any(|(subject, _)| *subject == Subject::Table(kind));
        let is_whole = has(TableKind::Sites)
            && has(TableKind::Demand)
            && (has(TableKind::Lanes) || has(TableKind::Rates));
        for (index, path) in paths.iter().enumerate().filter(|(_, path)| is_workbook(path)) {
            let subject = aliases::subject(&stem(path)).map(|(subject, _)| subject);
            let is_wanted = !is_whole && (texts.is_empty() || subject.is_some());
            if is_wanted || reading.mapping.names(&file_name(path)) {
                catalogue.add_book(index, path)?;
                continue;
            }
            let ignored = Place::whole(&file_name(path)).problem(
                "this is ignored. To read a workbook, name it in place of the folder, or in a \
                 mapping.",
            );
            match subject.is_some_and(|own| texts.iter().all(|text| text.0 != own)) {
                true => problems.warn(ignored),
                false => problems.note(ignored),
            }
        }
        Ok(catalogue)
    }

    fn add_book(&mut self, index: usize, path: &Path) -> Result<(), Problem> {
        let file = file_name(path);
        let book = Workbook::open(&file, self.folder.load(index)?)?;
        // A workbook of one table may have that table's name, and any name for its sheet.
        let has_named_sheet = book.names.iter().any(|name| aliases::subject(name).is_some());
        let lends_name = !has_named_sheet && aliases::subject(&stem(path)).is_some();
        for (sheet, name) in book.names.iter().enumerate() {
            self.entries.push(Entry {
                name: if lends_name && sheet == 0 { stem(path) } else { name.clone() },
                full_name: format!("{file}/{name}"),
                source: format!("{file}, sheet {name}"),
                place: Location::Sheet { book: self.books.len(), sheet },
            });
        }
        self.books.push(book);
        Ok(())
    }

    /// The cells of the entries at these indices.
    pub fn load(
        &mut self,
        wanted: impl IntoIterator<Item = usize>,
        reading: &Reading,
        problems: &mut Problems,
    ) -> Result<BTreeMap<usize, Sheet>, Problem> {
        let mut sheets = BTreeMap::new();
        let mut texts = Vec::new();
        for index in wanted {
            let Entry { source, place, .. } = &self.entries[index];
            match *place {
                Location::File(file) => texts.push((index, source, self.folder.load(file)?)),
                Location::Memory(sheet) => {
                    sheets.insert(index, std::mem::take(&mut self.in_memory[sheet]));
                }
                Location::Sheet { book, sheet } => {
                    sheets.insert(index, self.books[book].sheet(sheet, source)?);
                }
            }
        }
        let files: Vec<_> = texts.iter().map(|(_, name, bytes)| (&***name, &**bytes)).collect();
        let page = reading.encoding.unwrap_or_else(|| encoding::guess(&files, problems));
        for (index, name, bytes) in texts {
            sheets.insert(index, delimited::parse(name, &encoding::decode(name, &bytes, page)?)?);
        }
        Ok(sheets)
    }
}
