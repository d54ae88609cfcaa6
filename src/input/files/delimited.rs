//! Text files with commas, semicolons or tabs, in any usual encoding.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::input::problem::{Place, Problem, Problems};
use crate::input::sheet::Sheet;
use crate::input::table::Table;
use crate::input::untidy::aliases;
use crate::input::{Reading, limits};

const DELIMITERS: [u8; 4] = [b',', b';', b'\t', b'|'];
/// Guesses look no further into a file than this.
const SAMPLE: usize = 1 << 20;
const SAMPLED_ROWS: usize = 50;

/// The encoding that a file shows by its mark, its zeros or its being valid UTF-8.
fn evident_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let zeros = |parity: usize| {
        bytes.iter().take(400).skip(parity).step_by(2).filter(|&&byte| byte == 0).count()
    };
    match Encoding::for_bom(bytes) {
        Some((encoding, _)) => Some(encoding),
        None if 4 * zeros(1) > bytes.len().min(400) => Some(UTF_16LE),
        None if 4 * zeros(0) > bytes.len().min(400) => Some(UTF_16BE),
        None => std::str::from_utf8(bytes).ok().map(|_| UTF_8),
    }
}

/// The code page of the files that show no encoding. One guess serves all, so names agree.
pub fn legacy_encoding(
    files: &[(&str, &[u8])],
    reading: Reading,
    problems: &mut Problems,
) -> &'static Encoding {
    let legacy: Vec<_> =
        files.iter().filter(|(_, bytes)| evident_encoding(bytes).is_none()).collect();
    let Some((name, bytes)) = legacy.first().filter(|_| reading.encoding.is_none()) else {
        return reading.encoding.unwrap_or(UTF_8);
    };
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let foreign = |bytes: &[u8]| {
        bytes
            .split(|byte| b",;\t\r\n".contains(byte))
            .filter(|cell| !cell.is_ascii())
            .take(5000)
            .map(<[u8]>::to_vec)
            .collect::<Vec<_>>()
    };
    for cell in legacy.iter().flat_map(|(_, bytes)| foreign(bytes)) {
        detector.feed(&[b" ", cell.as_slice(), b" "].concat(), false);
    }
    let guess = detector.guess(None, Utf8Detection::Deny);
    let example = foreign(bytes)
        .first()
        .map(|cell| crate::input::quoted(&guess.decode(cell).0))
        .unwrap_or_default();
    problems.note(Place::whole(name).problem(format!(
        "this is not UTF-8, so it is read as {}, which gives {example}. If that is wrong, name \
         its code page with --encoding.",
        guess.name()
    )));
    guess
}

pub fn decode<'a>(
    name: &str,
    bytes: &'a [u8],
    legacy: &'static Encoding,
) -> Result<Cow<'a, str>, Problem> {
    let (text, encoding, has_errors) = evident_encoding(bytes).unwrap_or(legacy).decode(bytes);
    let is_binary = bytes.starts_with(b"PK\x03\x04")
        || bytes.starts_with(b"\xd0\xcf\x11\xe0")
        || text.bytes().take(40).filter(|&byte| byte == 0).count() > 4;
    if is_binary || has_errors {
        let what = if is_binary {
            "text in a known encoding".into()
        } else {
            format!("valid {}", encoding.name())
        };
        return Err(Place::whole(name).problem(format!(
            "this is not {what}. Save it as \"CSV UTF-8\", or name its code page with --encoding."
        )));
    }
    Ok(text)
}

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
            row.iter().take(100).filter(|cell| aliases::is_any_column(cell)).count()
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
    let (mut sheet, mut reader, mut record) = (
        Sheet::new(name.into(), Some(delimiter)),
        reader(text.as_bytes(), delimiter),
        csv::StringRecord::new(),
    );
    let (mut line, mut counted) = (1, 0);
    while reader.read_record(&mut record).map_err(|cause| {
        Place::row(name, line).problem(format!("{cause}. Save the file again as CSV."))
    })? {
        // The reader skips empty lines, which a spreadsheet would show as rows.
        let (bytes, end) = (text.as_bytes(), reader.position().byte() as usize);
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
            sheet.push(line, column, padded.unwrap_or(cell), false);
        }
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
