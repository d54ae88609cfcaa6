//! Reads a folder of CSV files into sheets, and writes tables as one.

use std::path::Path;

use super::problem::{Place, Problem, Problems};
use super::schema::TableKind;
use super::sheet::Sheet;
use super::table::Table;

pub fn read(folder: &Path, problems: &mut Problems) -> Result<Vec<(TableKind, Sheet)>, Problem> {
    if !folder.is_dir() {
        let place = Place::whole(&folder.display().to_string());
        return Err(place.problem("there is no such folder. Name a folder of CSV files."));
    }
    let mut sheets = Vec::new();
    for kind in TableKind::ALL {
        let name = format!("{}.csv", kind.name());
        if folder.join(&name).exists() {
            match read_csv(&folder.join(&name), &name) {
                Ok(sheet) => sheets.push((kind, sheet)),
                Err(cause) => problems.add(Place::whole(&name).problem(format!("{cause}."))),
            }
        }
    }
    Ok(sheets)
}

fn read_csv(path: &Path, name: &str) -> csv::Result<Sheet> {
    let mut sheet = Sheet::new(name.into());
    let mut reader = csv::ReaderBuilder::new().has_headers(false).flexible(true).from_path(path)?;
    for (index, record) in reader.records().enumerate() {
        record?.iter().enumerate().for_each(|(column, text)| sheet.push(index + 1, column, text));
    }
    Ok(sheet)
}

/// A table as a clean CSV file.
pub fn to_csv(table: &Table) -> std::io::Result<Vec<u8>> {
    let columns = table.used_columns();
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(columns.iter().map(|column| column.name()))?;
    for row in table.rows() {
        writer.write_record(columns.iter().map(|&column| row.get(column).to_string()))?;
    }
    writer.into_inner().map_err(|error| error.into_error())
}
