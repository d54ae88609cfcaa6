//! Where a directed graph may have circles.

use std::collections::BTreeSet;

/// The vertices on a circle, or on a path from one circle to another.
pub fn on_circles<T: Copy + Ord>(mut arcs: Vec<(T, T)>) -> BTreeSet<T> {
    loop {
        let (tails, heads): (BTreeSet<T>, BTreeSet<T>) = arcs.iter().copied().unzip();
        let count = arcs.len();
        arcs.retain(|(from, to)| heads.contains(from) && tails.contains(to));
        if arcs.len() == count {
            return tails;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ways_into_a_circle_and_out_of_it_are_left_out() {
        let arcs = vec![(0, 1), (1, 2), (2, 3), (3, 2), (3, 4), (4, 5)];
        assert_eq!(on_circles(arcs), BTreeSet::from([2, 3]));
    }
}
