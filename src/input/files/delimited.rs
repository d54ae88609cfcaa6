//! Text files with commas, semicolons or tabs.

use crate::input::limits;
use crate::input::problem::{Place, Problem};
use crate::input::sheet::{Cell, Sheet};
use crate::input::table::Table;
use crate::input::untidy::heading::is_any_column;

const DELIMITERS: [u8; 4] = [b',', b';', b'\t', b'|'];
/// Guesses look no further into a file than this.
const SAMPLE: usize = 1 << 20;
const SAMPLED_ROWS: usize = 50;

fn reader(text: &[u8], delimiter: u8) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter)
        .from_reader(text)
}

/// The delimiter that gives the most known column names, and then the most rows as wide as that header.
fn guess_delimiter(text: &str) -> u8 {
    let merit = |&delimiter: &u8| {
        let rows: Vec<_> = reader(&text.as_bytes()[..text.len().min(SAMPLE)], delimiter)
            .into_records()
            .flatten()
            .take(SAMPLED_ROWS)
            .collect();
        let known = |row: &csv::StringRecord| {
            row.iter().take(100).filter(|cell| is_any_column(cell)).count()
        };
        let header = rows.iter().rev().max_by_key(|row| (known(row), row.len().min(2)));
        header.map(|header| {
            (
                known(header),
                header.len() > 1,
                rows.iter().filter(|row| row.len() == header.len()).count(),
            )
        })
    };
    DELIMITERS.into_iter().rev().max_by_key(merit).unwrap_or(b',')
}

pub fn parse(name: &str, text: &str) -> Result<Sheet, Problem> {
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\x1a');
    let first = text.split(['\r', '\n']).next().unwrap_or("");
    let declared = first
        .trim_start_matches('"')
        .as_bytes()
        .split_at_checked(4)
        .filter(|(start, rest)| start.eq_ignore_ascii_case(b"sep=") && !rest.is_empty());
    let (text, delimiter) = declared
        .map_or_else(|| (text, guess_delimiter(text)), |(_, rest)| (&text[first.len()..], rest[0]));
    let mut sheet = Sheet::new(name.into(), Some(delimiter));
    let mut reader = reader(text.as_bytes(), delimiter);
    let mut record = csv::StringRecord::new();
    let mut line = 1;
    let mut counted = 0;
    while reader.read_record(&mut record).map_err(|cause| {
        Place::row(name, line).problem(format!("{cause}. Save the file again as CSV."))
    })? {
        // The reader skips empty lines, which a spreadsheet would show as rows.
        let bytes = text.as_bytes();
        let end = reader.position().byte() as usize;
        let gap = bytes[counted..end].iter().take_while(|byte| b"\r\n".contains(byte)).count();
        line += (counted..counted + gap)
            .filter(|&at| bytes[at] == b'\r' || at == 0 || bytes[at - 1] != b'\r')
            .count();
        if record.iter().any(|cell| cell.contains(['\r', '\n']))
            && bytes[counted..end].iter().filter(|&&byte| byte == b'"').count() % 2 == 1
        {
            return Err(Place::row(name, line)
                .problem("a quotation mark opens here and never closes. Close it or remove it."));
        }
        for (column, cell) in record.iter().enumerate() {
            let padded = cell
                .strip_prefix(' ')
                .and_then(|cell| cell.trim().strip_prefix('"')?.strip_suffix('"'));
            sheet.push(line, Cell::text(column, padded.unwrap_or(cell)));
        }
        sheet.set_width(line, record.len());
        sheet.ensure_within()?;
        limits::COLUMNS.ensure_within(name, record.len() as u64)?;
        (line, counted) = (line + 1, end);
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
