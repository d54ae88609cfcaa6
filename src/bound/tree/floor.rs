//! The bound for every impact limit, from the duals and the open branches.

use super::open::{FAR, FASTER, just_before, limits_at_focus};
use super::{Tree, Trees};
use crate::front::{Envelope, Floor};
use crate::lp::BoundingLine;
use crate::model::Point;
use crate::trace::Incumbent;

/// Besides at the front's own impacts, the bound is worked out at so many even steps.
const STEPS: usize = 200;

impl Trees {
    /// `lines` hold for all plans. The floor is exact at the impacts of `rows`, and between any two
    /// impacts of a fine grid it is a chord that no branch's best line there falls below.
    pub fn floor(
        &self,
        envelope: &Envelope<Incumbent>,
        lines: &[BoundingLine],
        rows: &[f64],
    ) -> Floor {
        let grid = grid(envelope, rows);
        let spans: Vec<_> = grid.windows(2).map(|pair| [pair[0], pair[1]]).collect();
        let mut points = Vec::new();
        for (span, costs) in spans.iter().zip(self.chords(envelope, lines, &spans)) {
            let impacts = span.map(|impact| if impact < FAR { impact } else { f64::INFINITY });
            points.extend([0, 1].map(|end| Point { cost: costs[end], impact: impacts[end] }));
        }
        Floor::new(points)
    }

    /// The same for trees that cover one limit only. It says nothing beyond that.
    pub fn floor_up_to(
        &self,
        envelope: &Envelope<Incumbent>,
        lines: &[BoundingLine],
        limit: f64,
    ) -> Floor {
        let chords = self.chords(envelope, lines, &[[limit.min(FAR); 2]]);
        Floor::new(chords.iter().map(|costs| Point { cost: costs[0], impact: limit }).collect())
    }

    /// For each span, the costs at its ends of the best chord that either tree or a line gives.
    fn chords(
        &self,
        envelope: &Envelope<Incumbent>,
        lines: &[BoundingLine],
        spans: &[[f64; 2]],
    ) -> Vec<[f64; 2]> {
        let by_tree = [
            self.designs.as_ref().map(|tree| tree.least_over(envelope, spans)),
            self.programme.as_ref().map(|tree| tree.least_over(envelope, spans)),
        ];
        let higher = |a: [f64; 2], b: [f64; 2]| if b[0] + b[1] > a[0] + a[1] { b } else { a };
        let best = |(index, &span): (usize, &[f64; 2])| {
            let branched = by_tree.iter().flatten().map(|costs| costs[index]);
            branched.fold(best_line_over(lines, span), higher)
        };
        spans.iter().enumerate().map(best).collect()
    }
}

/// Rising impacts, between two of which the front is straight. Each row's comes twice.
fn grid(envelope: &Envelope<Incumbent>, rows: &[f64]) -> Vec<f64> {
    let (least, most) = envelope.span().unwrap_or_default();
    let bends = envelope.pieces().iter().flat_map(|piece| [just_before(piece.from), piece.from]);
    let steps = (0..STEPS).map(|step| least + (most - least) * step as f64 / STEPS as f64);
    let mut grid: Vec<_> = bends.chain(steps).filter(|&impact| impact >= least).collect();
    grid.sort_by(f64::total_cmp);
    grid.dedup();
    grid.extend(rows.iter().chain(rows).chain(&[FAR]));
    grid.sort_by(f64::total_cmp);
    grid
}

/// At both ends of a span, the line that is highest in its middle of those that hold throughout.
fn best_line_over(lines: &[BoundingLine], span: [f64; 2]) -> [f64; 2] {
    let holding = lines.iter().copied().filter(|line| line.pricing.most_delay >= span[1]);
    let best = BoundingLine::highest(holding, (span[0] + span[1]) / 2.0);
    best.map_or([f64::NEG_INFINITY; 2], |line| span.map(|impact| line.at(impact)))
}

impl<P> Tree<P> {
    /// For each span, the costs at its ends of a chord under the lowered front and all branches.
    fn least_over(&self, envelope: &Envelope<Incumbent>, spans: &[[f64; 2]]) -> Vec<[f64; 2]> {
        let most_cost = self.cutoff.most_cost.unwrap_or(f64::INFINITY);
        let of_front = |&[from, to]: &[f64; 2]| {
            let pieces = envelope.pieces();
            let seeks_faster = self.cutoff.most_cost.is_some();
            let mut impacts =
                [from, to].map(|own| if seeks_faster { own } else { own.max(self.least_impact) });
            // Just before a piece, nothing more is proven than at its start.
            for next in &pieces[pieces.partition_point(|piece| piece.from <= impacts[0])..] {
                if impacts[1] <= just_before(next.from) {
                    break;
                }
                impacts = [next.from; 2];
            }
            impacts.map(|impact| self.cutoff.lowered(envelope.cost_at(impact)).min(most_cost))
        };
        let begins_piece =
            |impact: f64| envelope.piece_at(impact).is_some_and(|piece| piece.from == impact);
        let mut least: Vec<_> = spans.iter().map(of_front).collect();
        for branch in self.open.iter().chain(&self.fast_end).chain(&self.stalled) {
            let lines = branch.lines();
            let [from, to] = branch.impacts;
            // A branch may begin with a piece of the front, which a plan has since undercut by
            // rounding error. Nothing is proven about the branch's plans in between.
            let start = if self.has_exact_impacts { from } else { just_before(from).next_up() };
            let first = spans.partition_point(|span| span[1] < start);
            // One that sought a faster plan ends short of what was the fastest, and may be all that
            // stands for the impacts in between.
            let [_, end] =
                if self.has_exact_impacts { [to; 2] } else { limits_at_focus(to / (1.0 - FASTER)) };
            let counts =
                |span: &[f64; 2]| span[0] <= to || (span[1] <= end && !begins_piece(span[1]));
            let own = spans.iter().zip(&mut least).skip(first).take_while(|own| own.0[0] <= end);
            for (span, least) in own.filter(|own| counts(own.0)) {
                // A branch's lines may end with its impacts.
                let has_bans = lines.iter().map(|line| line.pricing.most_delay).any(f64::is_finite);
                let costs = best_line_over(
                    &lines,
                    if has_bans { [span[0], span[1].min(to)] } else { *span },
                );
                *least = [0, 1].map(|end| least[end].min(costs[end]));
            }
        }
        least
    }
}

#[cfg(test)]
mod tests {
    use super::super::branch::{Branch, State, Support};
    use super::super::programme::Ranges;
    use super::super::{Aim, OPTIMAL_GAP};
    use super::*;
    use crate::lp::routing::Pricing;

    /// The floor at a limit, of one branch whose plans cost 7 or more from an impact of 100 on.
    fn floor_at(limit: f64, has_exact_impacts: bool) -> f64 {
        let envelope = Envelope::default();
        let aim = Aim { gap: OPTIMAL_GAP, seeks_faster: false, focus: None, has_exact_impacts };
        let mut tree = Tree::new(Ranges::default(), &envelope, &[], aim, Default::default());
        let line = BoundingLine { pricing: Pricing::weighted(0.0), value: 7.0 };
        let branch = Branch {
            part: Ranges::default(),
            impacts: [100.0, 200.0],
            supports: vec![Support::new(line, &[], 0.0)],
            gap: 1.0,
            state: State::Open,
        };
        tree.open = [branch].into();
        tree.least_over(&envelope, &[[limit; 2]])[0][0]
    }

    #[test]
    fn a_branch_counts_within_rounding_error_of_its_least_impact() {
        assert_eq!(floor_at(100.0_f64.next_down(), false), 7.0);
        assert_eq!(floor_at(100.0 - 1e-6, false), 7.0);
        assert_eq!(floor_at(just_before(100.0), false), f64::INFINITY);
    }

    #[test]
    fn a_branch_counts_up_to_the_plan_that_it_sought_to_outrun() {
        assert_eq!(floor_at(200.0 / (1.0 - FASTER), false), 7.0);
        assert_eq!(floor_at(200.001, false), f64::INFINITY);
    }

    #[test]
    fn a_worst_delay_has_no_rounding_error() {
        assert_eq!(floor_at(100.0, true), 7.0);
        assert_eq!(floor_at(100.0_f64.next_down(), true), f64::INFINITY);
        assert_eq!(floor_at(200.0_f64.next_up(), true), f64::INFINITY);
    }
}
