//! A plan's loop as a Sankey diagram.
//!
//! The stations stand in columns, and one band below leads from the last back to the first. A band
//! that skips a column has a place of its own there, under the stations, so it crosses none.

use std::collections::BTreeMap;
use std::fmt::Write;

use plotters::prelude::*;

use super::{Drawn, INK, MUTED, PALETTE, Page, SIZE, font, page};
use crate::report::answers::circularity::sentence;
use crate::report::circularity::{Circularity, Station};
use crate::report::text::short;
use crate::report::view::View;

const LEFT: f64 = 84.0;
const RIGHT: f64 = SIZE.0 as f64 - 96.0;
const TOP: f64 = 132.0;
/// For the columns, and the band that leads back.
const HEIGHT: f64 = SIZE.1 as f64 - TOP - 22.0;
const BAR_WIDTH: f64 = 14.0;
/// The room above a station, for its label, and that above a band that passes.
const STATION_GAP: f64 = 44.0;
const BAND_GAP: f64 = 6.0;
const LOOP_GAP: f64 = 18.0;
/// The band that leads back is no thicker than this, or it would fill the margins.
const THICKEST_LOOP: f64 = 44.0;
const THINNEST: f64 = 1.5;

type Band = (Station, Station);

/// What takes up room in a column.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Item {
    Station(Station),
    /// A band that passes, with the number of columns that it spans.
    Passing(usize, Band),
}

struct Layout<'a> {
    bands: &'a BTreeMap<Band, f64>,
    columns: BTreeMap<Station, usize>,
    /// Pixels for a unit of volume.
    scale: f64,
    /// By column and item: its upper edge.
    tops: BTreeMap<(usize, Item), f64>,
    bottom: f64,
}

/// `None` if nothing is returned.
pub fn sankey_svg(view: &View<'_>, position: usize) -> Option<std::io::Result<String>> {
    let own = Circularity::of(view.network, &view.front.plans[position])?;
    let layout = Layout::new(&own.bands);
    let title = format!("The loop of {}, by volume", view.full_name(position));
    let svg = page(&title, &sentence(&own), |page| layout.draw_stations(page));
    // The bands are curves, which plotters lacks. They go under the first text.
    Some(svg.map(|svg| svg.replacen("<text", &format!("{}<text", layout.paths()), 1)))
}

/// The stations that share a column have the same one here.
fn column_key(station: Station) -> Station {
    match station {
        Station::Uncollected => Station::Collection,
        _ => station.clamp(Station::Recovered, Station::Disposed),
    }
}

fn colour((from, to): Band) -> RGBColor {
    match (from, to) {
        (Station::Recovered, _) | (_, Station::Returned | Station::Sold) => PALETTE[2],
        (_, Station::Disposed | Station::Uncollected) => MUTED,
        _ if from >= Station::Customers => PALETTE[4],
        _ => PALETTE[0],
    }
}

impl<'a> Layout<'a> {
    fn new(bands: &'a BTreeMap<Band, f64>) -> Self {
        let stations = || bands.keys().flat_map(|&(from, to)| [from, to]);
        let mut keys: Vec<_> = stations().map(column_key).collect();
        keys.sort();
        keys.dedup();
        let columns = stations()
            .map(|own| (own, keys.partition_point(|&key| key < column_key(own))))
            .collect();
        let mut layout = Self { bands, columns, scale: 0.0, tops: BTreeMap::new(), bottom: TOP };
        let stacks: Vec<_> = (0..keys.len()).map(|column| layout.items(column)).collect();
        let gap =
            |item: &Item| if matches!(item, Item::Station(_)) { STATION_GAP } else { BAND_GAP };
        let room = HEIGHT
            - if layout.columns.contains_key(&Station::Returned) {
                LOOP_GAP + THICKEST_LOOP
            } else {
                0.0
            };
        let fitting = |stack: &Vec<Item>| {
            let gaps: f64 = stack.iter().skip(1).map(gap).sum();
            (room - gaps) / stack.iter().map(|&item| layout.volume(item)).sum::<f64>()
        };
        layout.scale = stacks.iter().map(fitting).fold(f64::INFINITY, f64::min);
        for (column, stack) in stacks.iter().enumerate() {
            let mut edge = TOP - stack.first().map_or(0.0, gap);
            for item in stack {
                layout.tops.insert((column, *item), edge + gap(item));
                edge += gap(item) + layout.scale * layout.volume(*item);
            }
            layout.bottom = layout.bottom.max(edge);
        }
        layout
    }

    fn span(&self, (from, to): Band) -> usize {
        self.columns[&to] - self.columns[&from]
    }

    /// From the top down.
    fn items(&self, column: usize) -> Vec<Item> {
        let stations =
            self.columns.iter().filter(|own| *own.1 == column).map(|own| Item::Station(*own.0));
        let passes =
            |band: &&Band| self.columns[&band.0] < column && column < self.columns[&band.1];
        let passing =
            self.bands.keys().filter(passes).map(|&band| Item::Passing(self.span(band), band));
        let mut items: Vec<_> = stations.chain(passing).collect();
        items.sort();
        items
    }

    fn volume(&self, item: Item) -> f64 {
        let sum = |touches: &dyn Fn(&Band) -> bool| {
            self.bands.iter().filter(|own| touches(own.0)).map(|own| own.1).sum::<f64>()
        };
        match item {
            Item::Passing(_, band) => self.bands[&band],
            Item::Station(station) => {
                sum(&|band| band.0 == station).max(sum(&|band| band.1 == station))
            }
        }
    }

    fn left(&self, column: usize) -> f64 {
        let last = self.columns.values().copied().max().unwrap_or(0).max(1);
        LEFT + (RIGHT - LEFT) * column as f64 / last as f64
    }

    /// The upper edge of a band in one of its columns. At a station the shorter bands lie higher.
    fn edge(&self, band: Band, column: usize) -> f64 {
        let end: fn(&Band) -> Station = match column {
            _ if column == self.columns[&band.0] => |own| own.0,
            _ if column == self.columns[&band.1] => |own| own.1,
            _ => return self.tops[&(column, Item::Passing(self.span(band), band))],
        };
        let is_above = |other: &Band| {
            end(other) == end(&band) && (self.span(*other), *other) < (self.span(band), band)
        };
        let above: f64 = self.bands.iter().filter(|own| is_above(own.0)).map(|own| own.1).sum();
        self.tops[&(column, Item::Station(end(&band)))] + self.scale * above
    }

    fn paths(&self) -> String {
        let mut svg = String::new();
        for (&band, volume) in self.bands {
            let RGBColor(red, green, blue) = colour(band);
            let outline = self.outline(band, (self.scale * volume).max(THINNEST));
            _ = writeln!(
                svg,
                r#"<path d="{outline}" fill="rgb({red},{green},{blue})" fill-opacity="0.4"/>"#
            );
        }
        svg + &self.loop_path().unwrap_or_default()
    }

    /// Along the upper edge from left to right, and back along the lower one.
    fn outline(&self, band: Band, thickness: f64) -> String {
        let mut points = Vec::new();
        for column in self.columns[&band.0]..=self.columns[&band.1] {
            let y = self.edge(band, column);
            points.extend([self.left(column), self.left(column) + BAR_WIDTH].map(|x| (x, y)));
        }
        let back: Vec<_> = points.iter().rev().map(|&(x, y)| (x, y + thickness)).collect();
        points.extend(back);
        let mut path = format!("M{:.1} {:.1}", points[0].0, points[0].1);
        for pair in points.windows(2) {
            let [(from_x, from_y), (x, y)] = [pair[0], pair[1]];
            let middle = (from_x + x) / 2.0;
            _ = write!(path, "C{middle:.1} {from_y:.1} {middle:.1} {y:.1} {x:.1} {y:.1}");
        }
        path + "Z"
    }

    fn loop_path(&self) -> Option<String> {
        let height = self.scale * self.volume(Item::Station(Station::Returned));
        let middle = |station: Station| {
            Some(self.tops[&(*self.columns.get(&station)?, Item::Station(station))] + height / 2.0)
        };
        let [from, to] = [middle(Station::Returned)?, middle(Station::Recovered)?];
        let width = height.clamp(THINNEST, THICKEST_LOOP);
        let start = RIGHT + BAR_WIDTH;
        let reach = LOOP_GAP + width / 2.0;
        let [right, below, left] = [start + reach, self.bottom + reach, LEFT - reach];
        let RGBColor(red, green, blue) = PALETTE[2];
        Some(format!(
            r#"<path d="M{start} {from:.1}H{right:.1}V{below:.1}H{left:.1}V{to:.1}H{LEFT}" fill="none" stroke="rgb({red},{green},{blue})" stroke-opacity="0.4" stroke-width="{width:.1}" stroke-linejoin="round"/>
"#
        ))
    }

    fn draw_stations(&self, page: &Page<'_>) -> Drawn {
        use plotters::style::text_anchor::{HPos, Pos, VPos};
        for (&station, &column) in &self.columns {
            let item = Item::Station(station);
            let [left, top] = [self.left(column), self.tops[&(column, item)]];
            let bottom = top + (self.scale * self.volume(item)).max(THINNEST);
            let corners =
                [(left as i32, top as i32), ((left + BAR_WIDTH) as i32, bottom.ceil() as i32)];
            page.draw(&Rectangle::new(corners, INK.filled()))?;
            let middle = (left + BAR_WIDTH / 2.0) as i32;
            let centred = Pos::new(HPos::Center, VPos::Bottom);
            page.draw_text(
                station.label(),
                &font(19, &INK).pos(centred),
                (middle, top as i32 - 19),
            )?;
            page.draw_text(
                &short(self.volume(item)),
                &font(16, &MUTED).pos(centred),
                (middle, top as i32 - 3),
            )?;
        }
        Ok(())
    }
}
