//! Bytes become text: Unicode where a file shows that it is, and else by a code page.

use std::borrow::Cow;
use std::str::FromStr;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use oem_cp::code_table::{DECODING_TABLE_CP437, DECODING_TABLE_CP850, DECODING_TABLE_CP852};

use crate::input::problem::{Place, Problem, Problems, quoted};

/// A guess rests on at most so many cells of each file.
const SAMPLED_CELLS: usize = 5000;
const CP850: CodePage = CodePage::Dos("cp850", &DECODING_TABLE_CP850);
const DOS_PAGES: [CodePage; 3] = [
    CodePage::Dos("cp437", &DECODING_TABLE_CP437),
    CP850,
    CodePage::Dos("cp852", &DECODING_TABLE_CP852),
];

#[derive(Clone, Copy, Debug)]
pub enum CodePage {
    Web(&'static Encoding),
    /// With its name, and the characters of the upper 128 bytes.
    Dos(&'static str, &'static [char; 128]),
}

impl CodePage {
    fn name(self) -> &'static str {
        match self {
            Self::Web(encoding) => encoding.name(),
            Self::Dos(name, _) => name,
        }
    }

    /// With whether some bytes mean nothing in it.
    fn decode(self, bytes: &[u8]) -> (Cow<'_, str>, bool) {
        match self {
            Self::Web(encoding) => encoding.decode_with_bom_removal(bytes),
            Self::Dos(_, table) => {
                (oem_cp::decode_string_complete_table(bytes, table).into(), false)
            }
        }
    }
}

impl FromStr for CodePage {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        let lower = name.to_lowercase().replace(['-', '_'], "");
        let number = lower.trim_start_matches("cp").trim_start_matches("ibm");
        let dos = DOS_PAGES.into_iter().find(|page| page.name()[2..] == *number);
        dos.or_else(|| Encoding::for_label_no_replacement(name.as_bytes()).map(Self::Web))
            .ok_or("give a code page such as windows-1252, windows-1250, cp850 or shift_jis")
    }
}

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
pub fn guess(files: &[(&str, &[u8])], problems: &mut Problems) -> CodePage {
    let legacy: Vec<_> =
        files.iter().filter(|(_, bytes)| evident_encoding(bytes).is_none()).collect();
    let cells: Vec<_> = legacy.iter().flat_map(|(_, bytes)| foreign_cells(bytes)).collect();
    let Some(((name, _), example)) = legacy.first().zip(cells.first()) else {
        return CodePage::Web(UTF_8);
    };
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    for cell in &cells {
        detector.feed(&[b" ", *cell, b" "].concat(), false);
    }
    let usual = CodePage::Web(detector.guess(None, Utf8Detection::Deny));
    // The detector knows no DOS code page for Latin letters.
    let oddities =
        |page: CodePage| -> usize { cells.iter().map(|cell| oddities(&page.decode(cell).0)).sum() };
    let is_latin = cells.iter().all(|cell| cell.iter().any(u8::is_ascii_alphanumeric));
    let guess = if is_latin && 2 * oddities(CP850) < oddities(usual) { CP850 } else { usual };
    problems.note(Place::whole(name).problem(format!(
        "this is not UTF-8, so it is read as {}, which gives {}. If that is wrong, name its code \
         page with ‘encoding’.",
        guess.name(),
        quoted(&guess.decode(example).0)
    )));
    guess
}

fn foreign_cells(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    let cells = bytes.split(|byte| b",;\t\r\n".contains(byte));
    cells.filter(|cell| !cell.is_ascii()).take(SAMPLED_CELLS)
}

/// How many characters look out of place beside a plain Latin letter, or anywhere.
fn oddities(text: &str) -> usize {
    let letters: Vec<char> = [' '].into_iter().chain(text.chars()).chain([' ']).collect();
    let is_odd = |window: &&[char]| {
        let &[before, own, after] = *window else { return false };
        let is_in_word = before.is_ascii_alphabetic() || after.is_ascii_alphabetic();
        match own {
            _ if own.is_ascii() || "’–€£°".contains(own) => false,
            '\u{80}'..='\u{9f}' | '\u{2500}'..='\u{25ff}' => true,
            'À'..='ɏ' => own.is_uppercase() && before.is_lowercase(),
            _ => is_in_word,
        }
    };
    letters.windows(3).filter(is_odd).count()
}

pub fn decode<'a>(name: &str, bytes: &'a [u8], legacy: CodePage) -> Result<Cow<'a, str>, Problem> {
    let page = evident_encoding(bytes).map_or(legacy, CodePage::Web);
    let (text, has_errors) = page.decode(bytes);
    let is_binary = bytes.starts_with(b"PK\x03\x04")
        || bytes.starts_with(b"\xd0\xcf\x11\xe0")
        || text.bytes().take(40).filter(|&byte| byte == 0).count() > 4;
    let what = match (is_binary, has_errors) {
        (true, _) => "text in a known encoding".into(),
        (_, true) => format!("valid {}", page.name()),
        _ => return Ok(text),
    };
    Err(Place::whole(name).problem(format!(
        "this is not {what}. Save it as \"CSV UTF-8\", or name its code page with ‘encoding’."
    )))
}
