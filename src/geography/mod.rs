//! The countries' outlines, and what they say about a place or a straight way.

mod land;

pub use land::{are_in_one_country, is_near_land, km_at_sea};

use crate::model::Location;

const OUTLINES: &str = include_str!("outlines.txt");
const STEPS_PER_DEGREE: f64 = 50.0;

/// Closed rings. A few reach past the 180th meridian.
pub fn outlines() -> impl Iterator<Item = impl Iterator<Item = Location>> {
    OUTLINES.lines().filter(|line| !line.starts_with('#')).map(ring)
}

fn ring(line: &str) -> impl Iterator<Item = Location> {
    let mut steps = line.split(' ').filter_map(|step| step.parse::<i32>().ok());
    let mut at = [0, 0];
    std::iter::from_fn(move || {
        at = [at[0] + steps.next()?, at[1] + steps.next()?];
        let [longitude, latitude] = at.map(|steps| f64::from(steps) / STEPS_PER_DEGREE);
        Some(Location { latitude, longitude })
    })
}
