//! Puts names beside their marks, so that none covers another name or a mark. The page's
//! `labels.js` does the same as its map is zoomed.

use crate::report::atlas::Pixel;

/// From a mark's centre to its label. Beyond the first, a line joins the two.
const DISTANCES: [f64; 3] = [10.0, 24.0, 42.0];
const DIRECTIONS: [Pixel; 8] = [
    [0.0, -1.0],
    [0.0, 1.0],
    [1.0, 0.0],
    [-1.0, 0.0],
    [0.7, -0.7],
    [-0.7, -0.7],
    [0.7, 0.7],
    [-0.7, 0.7],
];
/// No other mark is as near to a label as its own can be.
const CLEARANCE: f64 = 11.0;

#[derive(Clone, Copy)]
pub struct Label {
    pub centre: Pixel,
    half: Pixel,
    /// The ends of a line from its mark, if it needs one.
    pub leader: Option<[Pixel; 2]>,
}

impl Label {
    fn distance_to(&self, point: Pixel) -> f64 {
        let gap =
            |axis: usize| ((point[axis] - self.centre[axis]).abs() - self.half[axis]).max(0.0);
        libm::hypot(gap(0), gap(1))
    }

    fn is_crossed_by(&self, other: &Self) -> bool {
        let on_line = |[from, to]: [Pixel; 2]| {
            [0.4, 0.6, 0.8]
                .map(|share| [0, 1].map(|axis| from[axis] + share * (to[axis] - from[axis])))
        };
        other.leader.into_iter().flat_map(on_line).any(|point| self.distance_to(point) < 1.0)
    }

    fn overlaps(&self, other: &Self) -> bool {
        (0..2).all(|axis| {
            (self.centre[axis] - other.centre[axis]).abs() < self.half[axis] + other.half[axis]
        })
    }
}

/// For marks with the size of their names, the most important first. `None` where there is no room.
pub fn place(marks: &[(Pixel, Pixel)], frame: Pixel) -> Vec<Option<Label>> {
    let mut labels: Vec<Option<Label>> = Vec::new();
    for (index, &(mark, size)) in marks.iter().enumerate() {
        let half = size.map(|side| side / 2.0);
        let label = |(distance, direction): (f64, Pixel)| {
            let near = [0, 1].map(|axis| mark[axis] + distance * direction[axis]);
            let side = direction.map(|own| if own == 0.0 { 0.0 } else { own.signum() });
            let centre = [0, 1].map(|axis| near[axis] + side[axis] * half[axis]);
            Label { centre, half, leader: (distance > DISTANCES[0]).then_some([mark, near]) }
        };
        let is_free = |label: &Label| {
            let mut others = marks.iter().enumerate().filter(|other| other.0 != index);
            (0..2).all(|axis| (half[axis]..=frame[axis] - half[axis]).contains(&label.centre[axis]))
                && others.all(|(_, other)| label.distance_to(other.0) >= CLEARANCE)
                && !labels.iter().flatten().any(|other| {
                    label.overlaps(other)
                        || label.is_crossed_by(other)
                        || other.is_crossed_by(label)
                })
        };
        let places =
            DISTANCES.into_iter().flat_map(|own| DIRECTIONS.map(|direction| (own, direction)));
        let found = places.map(label).find(is_free);
        labels.push(found);
    }
    labels
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn neighbours_names_keep_clear_of_each_other_and_of_both_marks() {
        let marks = [[100.0, 100.0], [112.0, 92.0], [95.0, 114.0]].map(|mark| (mark, [80.0, 14.0]));
        let labels: Vec<_> = place(&marks, [300.0; 2]).into_iter().map(Option::unwrap).collect();
        assert!(labels[0].leader.is_none());
        for (own, other) in [(0, 1), (1, 2), (2, 0), (1, 0), (2, 1), (0, 2)] {
            assert!(!labels[own].overlaps(&labels[other]));
            assert!(labels[own].distance_to(marks[other].0) > 10.0);
        }
    }
}
