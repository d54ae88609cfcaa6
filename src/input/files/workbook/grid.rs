//! A worksheet's cells in any order, and its merged ranges.

use std::collections::BTreeSet;

use calamine::{Data, Dimensions};

use super::Fault;
use super::number_format::Shown;
use crate::input::limits;
use crate::input::problem::Problem;
use crate::input::sheet::{Cell, Hidden, Sheet};

/// Stands for a formula that was never calculated, so that it is not taken for a blank.
pub const UNCALCULATED: &str = "#NO VALUE";
/// Merging may make at most so many cells for each that there is.
const MOST_COPIES: usize = 8;
const SECONDS_PER_DAY: f64 = 86_400.0;

/// Row and column, counting from 0.
pub type Position = (u32, u32);

#[derive(Clone)]
struct Placed {
    position: Position,
    text: Box<str>,
    shown: Shown,
    is_spread: bool,
}

#[derive(Default)]
pub struct Grid {
    cells: Vec<Placed>,
    pub merged: Vec<Dimensions>,
    pub hidden: Hidden,
}

/// A length of time, as a clock shows it.
pub fn duration(seconds: f64) -> String {
    let seconds = seconds.round() as u64;
    let text = format!("{}:{:02}", seconds / 3600, seconds / 60 % 60);
    if seconds.is_multiple_of(60) { text } else { format!("{text}:{:02}", seconds % 60) }
}

/// A date, with its time of day unless that is midnight.
pub fn moment(date: &str, seconds: f64) -> String {
    if seconds < 0.5 { date.into() } else { format!("{date} {:0>5}", duration(seconds)) }
}

impl Grid {
    pub fn push(&mut self, position: Position, text: &str, shown: &Shown) -> Result<(), Fault> {
        self.ensure_room(1)?;
        self.cells.push(Placed {
            position,
            text: text.into(),
            shown: shown.clone(),
            is_spread: false,
        });
        Ok(())
    }

    pub fn ensure_room(&self, more: u64) -> Result<(), Fault> {
        let count = more.saturating_add(self.cells.len() as u64);
        limits::CELLS.ensure_within("", count).map_err(Fault::TooLarge)
    }

    /// `shown` holds if it is a number.
    pub fn push_data(
        &mut self,
        position: Position,
        value: &Data,
        shown: &Shown,
    ) -> Result<(), Fault> {
        let text = match value {
            Data::Empty => return Ok(()),
            Data::Float(_) | Data::Int(_) => return self.push(position, &value.to_string(), shown),
            Data::DateTime(own) if own.is_datetime() && own.as_f64() >= 1.0 => {
                let (year, month, day, hour, minute, second, _) = own.to_ymd_hms_milli();
                let seconds = 3600 * u32::from(hour) + 60 * u32::from(minute) + u32::from(second);
                moment(&format!("{year:04}-{month:02}-{day:02}"), seconds.into())
            }
            Data::DateTime(own) => duration(own.as_f64() * SECONDS_PER_DAY),
            other => other.to_string(),
        };
        self.push(position, &text, &Shown::TEXT)
    }

    /// `positions` must rise.
    pub fn mark_uncalculated(&mut self, positions: &[Position]) {
        for cell in
            self.cells.iter_mut().filter(|cell| positions.binary_search(&cell.position).is_ok())
        {
            cell.text = UNCALCULATED.into();
            cell.shown = Shown::TEXT;
        }
    }

    pub fn into_sheet(mut self, source: &str) -> Result<Sheet, Problem> {
        self.fill_merged();
        let mut sheet = Sheet::new(source.into(), None);
        for Placed { position: (row, column), text, shown, is_spread } in self.cells {
            let label = shown.label.as_deref().unwrap_or("");
            sheet.push(
                row as usize + 1,
                Cell { column: column as usize, text: &text, form: shown.form, label, is_spread },
            );
            sheet.ensure_within()?;
        }
        sheet.hidden = self.hidden;
        Ok(sheet)
    }

    /// A merged cell speaks for each row and column that it covers and that holds anything else.
    /// Left blank, it would mean "all" or nothing.
    fn fill_merged(&mut self) {
        self.cells.sort_by_key(|cell| cell.position);
        if self.merged.is_empty() {
            return;
        }
        let rows: BTreeSet<u32> = self.cells.iter().map(|cell| cell.position.0).collect();
        let columns: BTreeSet<u32> = self.cells.iter().map(|cell| cell.position.1).collect();
        let mut copies = Vec::new();
        for &Dimensions { start, end } in &self.merged {
            let first = self.cells.binary_search_by_key(&start, |cell| cell.position);
            let Some(first) = first.ok().filter(|_| start.0 <= end.0 && start.1 <= end.1) else {
                continue;
            };
            let positions = rows
                .range(start.0..=end.0)
                .flat_map(|&row| columns.range(start.1..=end.1).map(move |&column| (row, column)));
            let room = (MOST_COPIES * self.cells.len()).saturating_sub(copies.len());
            copies.extend(positions.skip(1).take(room).map(|position| Placed {
                position,
                is_spread: position.1 > start.1,
                ..self.cells[first].clone()
            }));
        }
        // What a merged cell covers is not seen, so the copies go first and win.
        self.cells.splice(0..0, copies);
        self.cells.sort_by_key(|cell| cell.position);
        self.cells.dedup_by_key(|cell| cell.position);
    }
}
