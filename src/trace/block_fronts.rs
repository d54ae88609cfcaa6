//! The steps of a discrete design's front. Its blocks are independent, so any choice of one known
//! plan for each block is a plan, and a few for each make a dense stair.

use crate::front::Archive;
use crate::lp::routing::BlockPlan;
use crate::meter::{Meter, Work};
use crate::model::{Flows, Point};

/// By block: the plans that no other known one beats.
pub struct BlockFronts(Vec<Archive<Vec<Flows>>>);

/// A point, and for each block so far the place of its plan.
type Mix = (Point, Vec<u16>);

impl BlockFronts {
    pub fn new(blocks: usize) -> Self {
        Self((0..blocks).map(|_| Archive::default()).collect())
    }

    pub fn add(&mut self, plans: Vec<BlockPlan>) {
        for (front, (point, flows)) in self.0.iter_mut().zip(plans) {
            front.offer(point, || flows);
        }
    }

    /// The best sums, fastest first. Each saves at least `least_step` on the one before, but for
    /// the cheapest.
    pub fn mixes(&self, least_step: f64, meter: &mut Meter) -> Vec<Mix> {
        let mut mixes: Vec<Mix> = vec![(Point::default(), Vec::new())];

        for front in &self.0 {
            let mut sums = Vec::new();
            for (earlier, (sum, _)) in mixes.iter().enumerate() {
                sums.extend(
                    front
                        .members()
                        .iter()
                        .zip(0..)
                        .map(|(plan, place)| (*sum + plan.0, earlier, place)),
                );
            }
            sums.sort_by(|a, b| {
                a.0.impact.total_cmp(&b.0.impact).then(a.0.cost.total_cmp(&b.0.cost))
            });
            meter.charge(Work::BlockSums, sums.len());

            let cheapest = sums.iter().map(|sum| sum.0.cost).fold(f64::INFINITY, f64::min);
            let mut to_beat = f64::INFINITY;
            sums.retain(|(point, ..)| {
                let is_step = point.cost < to_beat - least_step
                    || (point.cost == cheapest && cheapest < to_beat);
                to_beat = if is_step { point.cost } else { to_beat };
                is_step
            });
            let extended = |(point, earlier, place): (Point, usize, u16)| {
                (point, [&mixes[earlier].1[..], &[place]].concat())
            };
            mixes = sums.into_iter().map(extended).collect();
        }
        mixes
    }

    pub fn flows<'a>(&'a self, places: &'a [u16]) -> impl Iterator<Item = Vec<Flows>> + 'a {
        self.0
            .iter()
            .zip(places)
            .map(|(front, &place)| front.members()[usize::from(place)].1.clone())
    }
}
