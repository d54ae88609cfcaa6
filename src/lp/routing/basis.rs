//! The basic variables with their values, and the choice of the one to leave.
//!
//! Only variables that changed can be out of bounds, so they are kept on lists of suspects and the
//! rest are never looked at. A pivot within one product is cheap, while one that moves a
//! capacity's price touches every product; so as long as many of the first kind wait, they go first.

use crate::formulation::Block;
use crate::meter::{Meter, Work};

const END: u32 = u32::MAX;
/// With more waiting than this, the choice is among so many of the latest.
const WINDOW: usize = 48;
/// Where stock links periods a pivot costs more with every row, so a better choice pays: the window
/// has one place for so many rows, up to a limit.
const LINKED_ROWS_PER_PLACE: usize = 25;
const WIDEST_WINDOW: usize = 200;

pub fn window_for(block: &Block) -> usize {
    match block.members.len() {
        ..=1 => WINDOW,
        _ => (block.rows.len() / LINKED_ROWS_PER_PLACE).clamp(WINDOW, WIDEST_WINDOW),
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Variable {
    /// A column that only holds a place in the basis. Its value must become zero.
    Artificial,
    Activity(u32),
    /// A group's lane other than its key.
    Lane {
        group: u32,
        server: u32,
    },
}

#[derive(Clone, Copy, Debug)]
pub struct Basic {
    pub variable: Variable,
    pub value: f64,
    pub bounds: [f64; 2],
    pub tolerance: f64,
    /// Whether it ties products together.
    pub is_coupling: bool,
    is_suspect: bool,
    /// The position of the next basic lane of the same group.
    next_lane: u32,
}

#[derive(Clone, Debug, Default)]
pub struct Basis {
    /// By position.
    basics: Vec<Basic>,
    /// By group: the position of its first basic lane.
    first_lanes: Vec<u32>,
    /// The positions that may be out of bounds: within one product, and coupling.
    suspects: [Vec<usize>; 2],
    pub meter: Meter,
}

impl Basic {
    pub fn new(
        variable: Variable,
        value: f64,
        bounds: [f64; 2],
        tolerance: f64,
        is_coupling: bool,
    ) -> Self {
        Self { variable, value, bounds, tolerance, is_coupling, is_suspect: false, next_lane: END }
    }
}

impl std::ops::Index<usize> for Basis {
    type Output = Basic;

    #[inline]
    fn index(&self, position: usize) -> &Basic {
        &self.basics[position]
    }
}

impl Basis {
    /// `basics` must hold no lanes.
    pub fn reset(&mut self, groups: usize, basics: impl Iterator<Item = Basic>) {
        self.basics.clear();
        self.basics.extend(basics);
        self.first_lanes.clear();
        self.first_lanes.resize(groups, END);
        self.suspects.iter_mut().for_each(Vec::clear);
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.basics.clone_from(&other.basics);
        self.first_lanes.clone_from(&other.first_lanes);
        self.suspects.clone_from(&other.suspects);
        self.meter.charge(Work::BasisCopy, self.basics.len());
        self.meter.charge(Work::LaneListCopy, self.first_lanes.len());
    }

    pub fn all(&self) -> &[Basic] {
        &self.basics
    }

    #[inline]
    pub fn is_split(&self, group: usize) -> bool {
        self.first_lanes[group] != END
    }

    /// The positions of a group's basic lanes.
    pub fn lanes_of(&self, group: usize) -> impl Iterator<Item = usize> {
        let valid = |position: u32| (position != END).then_some(position as usize);
        std::iter::successors(valid(self.first_lanes[group]), move |&at| {
            valid(self.basics[at].next_lane)
        })
    }

    /// What a group's basic lanes take together.
    pub fn taken_from(&self, group: usize) -> f64 {
        self.lanes_of(group).map(|position| self.basics[position].value).sum()
    }

    #[inline]
    pub fn add_to_value(&mut self, position: usize, change: f64) {
        self.basics[position].value += change;
        self.suspect(position);
    }

    pub fn set_bounds(&mut self, position: usize, bounds: [f64; 2]) {
        self.basics[position].bounds = bounds;
        self.suspect(position);
    }

    pub fn set_tolerance(&mut self, position: usize, tolerance: f64) {
        self.basics[position].tolerance = tolerance;
    }

    pub fn zero_artificials(&mut self) {
        let artificials =
            self.basics.iter_mut().filter(|basic| basic.variable == Variable::Artificial);
        artificials.for_each(|basic| basic.value = 0.0);
    }

    /// Puts another variable at a position, and gives the one that was there.
    pub fn replace(&mut self, position: usize, mut new: Basic) -> Variable {
        let old = self.basics[position];
        if let Variable::Lane { group, .. } = old.variable {
            let leads_here = |&other: &usize| self.basics[other].next_lane == position as u32;
            let before = self.lanes_of(group as usize).find(leads_here);
            match before {
                Some(before) => self.basics[before].next_lane = old.next_lane,
                None => self.first_lanes[group as usize] = old.next_lane,
            }
            // Without this lane, the others may take more than there is.
            let sibling = self.lanes_of(group as usize).next();
            sibling.into_iter().for_each(|sibling| self.suspect(sibling));
        }
        new.is_suspect = old.is_suspect;
        new.next_lane = match new.variable {
            Variable::Lane { group, .. } => {
                std::mem::replace(&mut self.first_lanes[group as usize], position as u32)
            }
            _ => END,
        };
        self.basics[position] = new;
        self.suspect(position);
        old.variable
    }

    #[inline]
    fn suspect(&mut self, position: usize) {
        let basic = &mut self.basics[position];
        if !std::mem::replace(&mut basic.is_suspect, true) {
            self.suspects[usize::from(basic.is_coupling)].push(position);
        }
    }

    /// By how much a variable is below its bounds, or above them. A lane counts as above if its
    /// group's lanes together leave less than nothing for the key.
    #[inline]
    pub fn violations(&self, position: usize) -> [f64; 2] {
        let Basic { variable, value, bounds: [lower, upper], .. } = self.basics[position];
        let taken = match variable {
            Variable::Lane { group, .. } => self.taken_from(group as usize),
            _ => value,
        };
        [lower - value, taken - upper]
    }

    /// Dual steepest edge: the largest violation against the length of its row of the inverse.
    pub fn choose_leaving(&mut self, weights: &[f64], window: usize) -> Option<usize> {
        let mut best = (0.0, None);
        for kind in 0..self.suspects.len() {
            let mut violated = 0;
            for index in (0..self.suspects[kind].len()).rev() {
                let position = self.suspects[kind][index];
                let [below, above] = self.violations(position);
                let violation = if below > above { below } else { above };
                self.meter.charge(Work::LeavingCandidate, 1);

                if violation <= self.basics[position].tolerance {
                    self.basics[position].is_suspect = false;
                    self.suspects[kind].swap_remove(index);
                    continue;
                }
                let merit = violation * violation / weights[position].max(1e-8);
                if merit >= best.0 {
                    best = (merit, Some(position));
                }
                violated += 1;
                if kind == 0 && violated == window {
                    return best.1;
                }
            }
        }
        best.1
    }
}
