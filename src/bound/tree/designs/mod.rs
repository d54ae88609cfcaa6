//! The tree over the designs. A branch is a [`Region`] of them, and gets its lines from the
//! Lagrangian relaxation. It is [visited](visit), and then [split].

mod mean_choice;
mod raise;
mod split;
mod visit;

use std::sync::Arc;

pub use visit::branch_on_designs;

use super::Subproblem;
use crate::designs::{Region, Space};
use crate::formulation::Levels;
use crate::model::Point;

type Branch = super::Branch<Designs>;

#[derive(Clone)]
pub struct Designs {
    region: Region,
    routed: Vec<RoutedDesign>,
}

/// A design of a branch, and a point of its curve.
#[derive(Clone)]
struct RoutedDesign {
    levels: Arc<Levels>,
    point: Point,
}

impl Designs {
    pub(super) fn all(space: &Space<'_>) -> Self {
        Self { region: Region::whole(space), routed: Vec::new() }
    }
}

impl Subproblem for Designs {
    const USES_MULTIPLIERS: bool = true;

    fn bytes(&self) -> usize {
        size_of_val(&*self.region.knots)
    }
}
