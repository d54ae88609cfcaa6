//! The two trees of a search. Each covers all plans, so the better bound holds and either may end
//! the search. The one that is nearer to that gets most of the work.

use super::programme::{PseudoCosts, Ranges};
use super::{Aim, Branch, BranchTask, Designs, Dual, ProgrammeTask, Tree};
use crate::designs::{Space, has_dense_plans, has_slow_duals};
use crate::formulation::Block;
use crate::front::Envelope;
use crate::parameters::Branching;
use crate::trace::Incumbent;

/// Its multiples spread evenly.
const GOLDEN_SHARE: f64 = 0.618;

#[derive(Default)]
pub struct Trees {
    parameters: Branching,
    pub(super) designs: Option<Tree<Designs>>,
    pub(super) programme: Option<Tree<Ranges>>,
    pseudo_costs: PseudoCosts,
    designs_work: u64,
    programme_work: u64,
    rounds: usize,
    /// The tree over the programme is the *favourite* where plans lie densely, where duals are slow,
    /// or where no knapsack limits what a site gives its customers. Else the other is.
    favours_programme: bool,
    /// Of the work, while it trails.
    favourites_share: f64,
    /// Whether the designs get their work by stretches too: the steps of a worst delay share no
    /// lines, and a fast end that rules hold back can be far harder to close than the rest.
    has_hard_limits: bool,
}

/// What a task hands back to the trees.
pub enum Growth {
    Designs { branches: Vec<Branch<Designs>>, work: u64 },
    Programme { branches: Vec<Branch<Ranges>>, pseudo_costs: PseudoCosts, work: u64 },
}

impl Trees {
    pub fn new(
        space: &Space<'_>,
        envelope: &Envelope<Incumbent>,
        duals: &[Dual],
        aim: Aim,
        has_programme: bool,
    ) -> Self {
        let parameters = space.parameters.trees;
        Self {
            parameters,
            designs: Some(Tree::new(Designs::all(space), envelope, duals, aim, parameters)),
            programme: has_programme
                .then(|| Tree::new(Ranges::default(), envelope, duals, aim, parameters)),
            favours_programme: has_dense_plans(space)
                || has_slow_duals(space)
                || space.blocks.iter().any(Block::has_uncounted_servers),
            favourites_share: match has_slow_duals(space) {
                true => parameters.trailing_share_with_slow_duals,
                false => parameters.trailing_share_of_favourite,
            },
            has_hard_limits: space.measure.is_worst() || !space.has_known_fast_end(),
            ..Self::default()
        }
    }

    pub fn have_begun(&self) -> bool {
        self.designs.is_some()
    }

    pub fn add(&mut self, growth: Growth) {
        match (growth, &mut self.designs, &mut self.programme) {
            (Growth::Designs { branches, work }, Some(tree), _) => {
                branches.into_iter().for_each(|branch| tree.add(branch));
                self.designs_work += work;
            }
            (Growth::Programme { branches, pseudo_costs, work }, _, Some(tree)) => {
                branches.into_iter().for_each(|branch| tree.add(branch));
                self.pseudo_costs.add(&pseudo_costs);
                self.programme_work += work;
            }
            _ => {}
        }
    }

    /// Due after any change to the front.
    pub fn follow(&mut self, envelope: &Envelope<Incumbent>) {
        self.designs.iter_mut().for_each(|tree| tree.follow(envelope));
        self.programme.iter_mut().for_each(|tree| tree.follow(envelope));
    }

    fn widest_gaps(&self) -> [Option<f64>; 2] {
        [
            self.designs.as_ref().and_then(Tree::widest_gap),
            self.programme.as_ref().and_then(Tree::widest_gap),
        ]
    }

    /// The lesser of the two; `None` if more work could not raise the bound.
    pub fn widest_gap(&self) -> Option<f64> {
        self.widest_gaps().into_iter().flatten().reduce(f64::min)
    }

    /// Whether no plan beats the front by the gap that was asked for.
    pub fn are_proof(&self, envelope: &Envelope<Incumbent>) -> bool {
        self.designs.as_ref().is_some_and(|tree| tree.is_proof(envelope))
            || self.programme.as_ref().is_some_and(|tree| tree.is_proof(envelope))
    }

    /// Impacts that cut the front into stretches, elsewhere each time; none in some rounds. Without
    /// them, one limit that is hard to close would take all the work.
    fn borders(&self, envelope: &Envelope<Incumbent>) -> Vec<f64> {
        if self.rounds.is_multiple_of(self.parameters.rounds_per_plain_round) {
            return Vec::new();
        }
        let pieces = envelope.pieces();
        let shift = (self.rounds as f64 * GOLDEN_SHARE).fract();
        let place = |index: usize| {
            (index as f64 + shift) / self.parameters.stretches as f64 * pieces.len() as f64
        };
        (0..self.parameters.stretches)
            .filter_map(|index| Some(pieces.get(place(index) as usize)?.from))
            .collect()
    }

    fn tasks_for_programme(&self, count: usize) -> usize {
        let [designs, programme] = match self.widest_gaps() {
            [_, None] => return 0,
            [None, _] => return count,
            [Some(designs), Some(programme)] => [designs, programme],
        };
        // What keeps a single design open, only the programme can close.
        let stalled = self.designs.iter().flat_map(|tree| &tree.stalled).map(|branch| branch.gap);
        let designs = stalled.fold(designs, f64::max);
        let programme_leads = match self.favours_programme {
            true => designs >= self.parameters.gap_to_lead * programme,
            false => programme < self.parameters.gap_to_lead * designs,
        };
        let all_work = self.designs_work + self.programme_work;
        let share = if all_work < self.parameters.even_work {
            0.5
        } else if programme_leads == self.favours_programme {
            self.parameters.trailing_share
        } else {
            self.favourites_share
        };
        let trailing_work = if programme_leads { self.designs_work } else { self.programme_work };
        let is_due = trailing_work as f64 <= share * all_work as f64;
        let trailing = if is_due { (2.0 * share * count as f64).ceil() as usize } else { 0 };
        if programme_leads { count - trailing } else { trailing }
    }

    /// Up to so many tasks in all.
    pub fn tasks(
        &mut self,
        envelope: &Envelope<Incumbent>,
        count: usize,
        quota: u64,
    ) -> (Vec<BranchTask<Designs>>, Vec<ProgrammeTask>) {
        self.rounds += 1;
        let borders = self.borders(envelope);
        let for_programme = self.tasks_for_programme(count);
        let designs_borders = if self.has_hard_limits { &borders[..] } else { &[] };
        let designs = self
            .designs
            .iter_mut()
            .flat_map(|tree| tree.tasks(count - for_programme, quota, designs_borders));
        let programme =
            self.programme.iter_mut().flat_map(|tree| tree.tasks(for_programme, quota, &borders));
        let informed =
            |branches| ProgrammeTask { branches, pseudo_costs: self.pseudo_costs.clone() };
        (designs.collect(), programme.map(informed).collect())
    }
}
