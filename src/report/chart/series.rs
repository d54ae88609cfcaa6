//! Telling several series apart, by colour and by the shape of their marks.

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::{Chart, Drawn, INK, PALETTE, Page, SIZE, font};
use crate::model::Point;
use crate::report::text::printable;

pub const LEGEND_WIDTH: u32 = 270;
const LONGEST_LABEL: usize = 32;
/// Pixels between the marks along a line.
const MARK_SPACING: i32 = 45;
const MOST_LARGE_MARKS: usize = 60;

/// The look of the series with this index.
#[derive(Clone, Copy)]
pub struct Look(pub usize);

impl Look {
    pub fn colour(self) -> RGBColor {
        PALETTE[self.0 % PALETTE.len()]
    }

    pub fn mark(self, page: &Page<'_>, (x, y): (i32, i32), size: i32) -> Drawn {
        let corners: &[(i32, i32)] = match self.0 % 5 {
            0 => return page.draw(&Circle::new((x, y), size, self.colour().filled())),
            1 => &[(-1, -1), (1, -1), (1, 1), (-1, 1)],
            2 => &[(0, -1), (1, 1), (-1, 1)],
            3 => &[(0, -1), (1, 0), (0, 1), (-1, 0)],
            _ => &[(0, 1), (1, -1), (-1, -1)],
        };
        page.draw(&Polygon::new(
            corners.iter().map(|(dx, dy)| (x + size * dx, y + size * dy)).collect::<Vec<_>>(),
            self.colour(),
        ))
    }

    /// Marks every point, the smaller the more there are.
    pub fn mark_all(
        self,
        page: &Page<'_>,
        chart: &Chart<'_, '_>,
        points: impl ExactSizeIterator<Item = Point>,
    ) -> Drawn {
        let size = if points.len() > MOST_LARGE_MARKS { 3 } else { 5 };
        let mut pixels = points.map(|point| chart.backend_coord(&(point.impact, point.cost)));
        pixels.try_for_each(|pixel| self.mark(page, pixel, size))
    }

    /// Tells a line from others, by as many marks along it as stay clear of each other.
    pub fn mark_some(
        self,
        page: &Page<'_>,
        chart: &Chart<'_, '_>,
        points: impl Iterator<Item = (f64, f64)>,
    ) -> Drawn {
        let mut pixels: Vec<_> = points.map(|point| chart.backend_coord(&point)).collect();
        pixels.dedup_by(|next, last| {
            (next.0 - last.0).abs() + (next.1 - last.1).abs() < MARK_SPACING
        });
        pixels.into_iter().try_for_each(|pixel| self.mark(page, pixel, 5))
    }
}

/// The line through a front, cheapest first, that claims no plan between its points.
pub fn staircase(front: &[Point]) -> Vec<(f64, f64)> {
    let step = |pair: &[Point]| [(pair[0].impact, pair[1].cost), (pair[1].impact, pair[1].cost)];
    front
        .first()
        .map(|first| (first.impact, first.cost))
        .into_iter()
        .chain(front.windows(2).flat_map(step))
        .collect()
}

pub fn legend(page: &Page<'_>, labels: impl ExactSizeIterator<Item = String>) -> Drawn {
    let x = (SIZE.0 - LEGEND_WIDTH) as i32 + 26;
    let pitch = (480 / labels.len().max(1) as i32).clamp(8, 28);
    for (index, label) in labels.enumerate() {
        let y = 104 + pitch * index as i32;
        let label: String = printable(&label).chars().take(LONGEST_LABEL).collect();
        Look(index).mark(page, (x, y), 6)?;
        page.draw_text(
            &label,
            &font(18.min(pitch as u32), &INK).pos(Pos::new(HPos::Left, VPos::Center)),
            (x + 14, y),
        )?;
    }
    Ok(())
}
