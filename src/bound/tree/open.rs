//! Where the front may still be beaten: the stretches of it that lie above a branch's lines.

use crate::front::{Envelope, apart};
use crate::lp::BoundingLine;
use crate::model::Point;
use crate::trace::Incumbent;

/// In place of no limit on impact. Its product with any weight is still a number.
pub const FAR: f64 = 1e150;
/// The search for a plan that is faster than all known ones counts as a gap of this share.
pub const GAP_OF_FAST_END: f64 = 3e-3;
/// Such a plan must be faster by this share of impact.
pub const FASTER: f64 = 1e-6;

/// Impacts within this share of each other count as one when lines are chosen.
pub const SLIVER: f64 = 1e-6;

/// What counts as beating the front.
#[derive(Clone, Copy)]
pub struct Cutoff {
    /// The share of cost by which a plan must be cheaper.
    pub tolerance: f64,
    /// A plan that is faster than all known ones is sought up to this cost, if at all.
    pub most_cost: Option<f64>,
    /// A gap is a share of at least this cost: see [`least_scale`].
    pub least_scale: f64,
}

impl Cutoff {
    pub fn lowered(self, cost: f64) -> f64 {
        cost - self.tolerance * cost.abs() - 5e-10
    }

    /// Whether a point of an open interval stands for the plans that are faster than all known ones.
    pub fn is_fast_end(self, point: Point) -> bool {
        self.most_cost == Some(point.cost)
    }

    /// A weight at which such a point lies under every known plan.
    pub fn weight_of_fast_end(point: Point) -> f64 {
        4.0 * point.cost / (FASTER * point.impact)
    }

    /// The share of a point's cost that lies above a bound.
    fn gap(self, point: Point, bound: f64) -> f64 {
        match bound.is_finite() {
            _ if self.is_fast_end(point) => GAP_OF_FAST_END,
            true => (point.cost - bound) / point.cost.abs().max(bound.abs()).max(self.least_scale),
            false => 2.0,
        }
    }
}

/// Where earnings take a front through zero, any gap there is a vast share of the cost, and would get
/// all the work. So such a front's gaps are ranked by a cost that is usual on it. Zero for any other.
pub fn least_scale(envelope: &Envelope<Incumbent>) -> f64 {
    let Some((least, most)) = envelope.span() else { return 0.0 };
    let [dearest, middle, cheapest] =
        [least, (least + most) / 2.0, most].map(|impact| envelope.cost_at(impact));
    if cheapest < 0.0 && dearest > 0.0 { middle.abs().max(-cheapest) } else { 0.0 }
}

/// The last impact before a piece of the front. What lies between the two, a whole piece too, is
/// rounding error.
pub fn just_before(impact: f64) -> f64 {
    impact - 1.5 * apart(impact)
}

/// The limits that a tree covers to prove a bound at one. Were it that one alone, a piece of the front
/// might begin just after it, and leave nothing open there whatever plans exist.
pub fn limits_at_focus(focus: f64) -> [f64; 2] {
    const SLIVERS: f64 = 20.0;
    [focus, focus + SLIVERS * apart(focus)].map(|limit| limit.min(FAR))
}

/// Straight stretches of the lowered front, each from its fast end to its slow one, fastest first.
#[derive(Clone)]
pub struct OpenIntervals(Vec<[Point; 2]>);

impl OpenIntervals {
    pub fn new(envelope: &Envelope<Incumbent>, [from, to]: [f64; 2], cutoff: Cutoff) -> Self {
        let pieces = envelope.pieces();
        let mut stretches = Vec::new();
        if let Some((first, cost)) = pieces.first().zip(cutoff.most_cost) {
            let impact = just_before((1.0 - FASTER) * first.from).min(to);
            let ends = [from, impact].map(|impact| Point { cost, impact });
            stretches.extend((impact >= from && impact > 0.0).then_some(ends));
        }
        let first = pieces.partition_point(|piece| piece.from <= from).saturating_sub(1);
        for (at, piece) in pieces.iter().enumerate().skip(first).take_while(|own| own.1.from <= to)
        {
            let end = pieces.get(at + 1).map_or(FAR, |next| just_before(next.from));
            let impacts = [piece.from.max(from), end.min(to)];
            let [fast, slow] =
                impacts.map(|impact| Point { cost: piece.segment.cost_at(impact), impact });
            let lowered = |point: Point| Point { cost: cutoff.lowered(point.cost), ..point };
            if fast.cost > 0.0 && slow.cost < 0.0 && fast.impact < slow.impact {
                let zero = lowered(fast.towards(slow, fast.cost / (fast.cost - slow.cost)));
                stretches.extend([[lowered(fast), zero], [zero, lowered(slow)]]);
            } else if fast.impact <= slow.impact {
                stretches.push([fast, slow].map(lowered));
            }
        }
        Self(stretches)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Its least and greatest impact; `None` if nothing is open.
    pub fn span(&self) -> Option<[f64; 2]> {
        Some([self.0.first()?[0].impact, self.0.last()?[1].impact])
    }

    /// Whether all of it is for plans that are faster than the known ones.
    pub fn is_fast_end(&self, cutoff: Cutoff) -> bool {
        self.0.last().is_some_and(|&[_, slow]| cutoff.is_fast_end(slow))
    }

    /// An impact moved a sliver inwards, as a line that is highest only at an end is of no use.
    pub fn inside(&self, impact: f64) -> f64 {
        let [first, last] = self.span().unwrap_or([impact; 2]);
        let margin = (SLIVER * impact).min((last - first) / 2.0);
        impact.max(first + margin).min(last - margin)
    }

    /// Its height at an impact, if it has any there.
    pub fn cost_at(&self, impact: f64) -> Option<f64> {
        let at = self.0.partition_point(|[_, slow]| slow.impact < impact);
        let &[fast, slow] = self.0.get(at).filter(|[fast, _]| fast.impact <= impact)?;
        let share = (impact - fast.impact) / (slow.impact - fast.impact);
        Some(if share > 0.0 { between(fast, slow, share).cost } else { fast.cost })
    }

    /// The most by which it lies above a line.
    pub fn most_above(&self, line: BoundingLine) -> f64 {
        let ends = self.0.iter().flatten();
        ends.map(|end| end.cost - line.at(end.impact)).fold(f64::NEG_INFINITY, f64::max)
    }

    /// Keeps what lies above a line.
    pub fn clip(&mut self, line: BoundingLine) {
        self.0.retain_mut(|[fast, slow]| {
            let [early, late] = [*fast, *slow].map(|end| end.cost - line.at(end.impact));
            if early <= 0.0 && late <= 0.0 {
                return false;
            }
            if early <= 0.0 && late.is_infinite() {
                // The line ends here. That is with worst delay, where all stretches are flat.
                fast.impact = line.pricing.most_delay.next_up();
            } else if early <= 0.0 {
                *fast = between(*fast, *slow, early / (early - late));
            } else if late <= 0.0 {
                *slow = between(*fast, *slow, early / (early - late));
            }
            true
        });
    }

    /// The value that a line must reach to leave nothing open within its reach.
    pub fn top(&self, line: BoundingLine) -> f64 {
        let reach = if line.pricing.weight > 0.0 { FAR / 2.0 } else { line.pricing.most_delay };
        let ends = self.0.iter().flatten().filter(|end| end.impact <= reach);
        ends.map(|&end| line.pricing.of(end)).fold(f64::NEG_INFINITY, f64::max)
    }

    /// The ends of its stretches, and the points on them where some lines have a kink, fastest first.
    pub fn corners(&self, lines: &[BoundingLine]) -> Vec<Point> {
        let mut corners: Vec<_> = self.0.iter().flatten().copied().collect();
        for impact in BoundingLine::kinks(lines) {
            let at = self.0.partition_point(|[_, slow]| slow.impact <= impact);
            if let Some(&[fast, slow]) = self.0.get(at).filter(|[fast, _]| fast.impact < impact) {
                corners.push(between(
                    fast,
                    slow,
                    (impact - fast.impact) / (slow.impact - fast.impact),
                ));
            }
        }
        corners.sort_by(|a, b| a.impact.total_cmp(&b.impact));
        corners
    }

    /// The point that lies furthest above some lines, with its gap. Of equals, the slowest.
    pub fn widest(&self, lines: &[BoundingLine], cutoff: Cutoff) -> Option<(f64, Point)> {
        let with_gap = |point: Point| {
            (cutoff.gap(point, BoundingLine::height(lines.iter().copied(), point.impact)), point)
        };
        self.corners(lines).into_iter().map(with_gap).max_by(|a, b| a.0.total_cmp(&b.0))
    }

    /// The ends of the stretch that reaches to an impact.
    pub fn stretch_to(&self, impact: f64) -> [f64; 2] {
        let own = self.0.iter().find(|[_, slow]| slow.impact >= impact);
        own.map_or([impact; 2], |ends| ends.map(|end| end.impact))
    }
}

/// Rounding never takes it beyond the ends.
fn between(fast: Point, slow: Point, share: f64) -> Point {
    let impact = fast.impact + share * (slow.impact - fast.impact);
    Point {
        cost: fast.cost + share * (slow.cost - fast.cost),
        impact: impact.max(fast.impact).min(slow.impact),
    }
}
