//! Workbooks, with the values that their formulas last gave.
//!
//! calamine reads the cells of [`xlsx`], [`xlsb`] and [`xls`]. It does not tell which rows are
//! hidden or, mostly, how a number is shown, so each of those modules looks that up beside it.

mod binary;
mod grid;
mod number_format;
mod ods;
mod package;
mod xls;
mod xlsb;
mod xlsx;

use std::io::Cursor;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use calamine::{Reader, SheetType, SheetVisible};
use grid::Grid;
use package::Package;

use crate::input::problem::{Place, Problem};
use crate::input::sheet::Sheet;

type Bytes = Cursor<Arc<[u8]>>;

/// Why a workbook cannot be read.
enum Fault {
    Damaged(String),
    TooLarge(Problem),
}

trait Format {
    /// Of the worksheets, each with whether it is hidden.
    fn names(&self) -> Vec<(String, bool)>;
    fn grid(&mut self, name: &str) -> Result<Grid, Fault>;
}

pub struct Workbook {
    pub names: Vec<String>,
    are_hidden: Vec<bool>,
    format: Box<dyn Format>,
}

impl<E: std::error::Error> From<E> for Fault {
    fn from(cause: E) -> Self {
        Self::Damaged(cause.to_string())
    }
}

/// A damaged file can make a parser panic.
fn guarded<T>(source: &str, read: impl FnOnce() -> Result<T, Fault>) -> Result<T, Problem> {
    let nonsense = |_| Err(Fault::Damaged("its contents make no sense".into()));
    catch_unwind(AssertUnwindSafe(read)).unwrap_or_else(nonsense).map_err(|fault| match fault {
        Fault::TooLarge(problem) => Place::whole(source).problem(problem.message),
        Fault::Damaged(cause) => Place::whole(source).problem(format!(
            "this cannot be read as a workbook: {cause}. Open it in a spreadsheet and save it \
             again as xlsx, with no password."
        )),
    })
}

/// By its contents, whatever its name ends in.
fn format_of(bytes: Bytes) -> Result<Box<dyn Format>, Fault> {
    if bytes.get_ref().starts_with(b"\xd0\xcf\x11\xe0") {
        return Ok(Box::new(xls::Book::open(bytes.get_ref())?));
    }
    let mut package = Package::open(bytes.clone())?;
    Ok(if package.has("content.xml") {
        Box::new(ods::Book::open(&mut package)?)
    } else if package.has("xl/workbook.bin") {
        Box::new(xlsb::Book::open(bytes, package)?)
    } else {
        Box::new(xlsx::Book::open(bytes, package)?)
    })
}

fn worksheets<T: std::io::Read + std::io::Seek>(book: &impl Reader<T>) -> Vec<(String, bool)> {
    let sheets = book.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    sheets.map(|sheet| (sheet.name.clone(), sheet.visible != SheetVisible::Visible)).collect()
}

impl Workbook {
    pub fn open(source: &str, bytes: Vec<u8>) -> Result<Self, Problem> {
        let format = guarded(source, || format_of(Cursor::new(bytes.into())))?;
        let (names, are_hidden) = format.names().into_iter().unzip();
        Ok(Self { names, are_hidden, format })
    }

    pub fn sheet(&mut self, index: usize, source: &str) -> Result<Sheet, Problem> {
        let mut grid = guarded(source, || self.format.grid(&self.names[index]))?;
        grid.hidden.sheet = self.are_hidden[index];
        grid.into_sheet(source)
    }
}
