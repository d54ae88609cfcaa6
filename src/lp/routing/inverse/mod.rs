//! The inverse of the working basis. A column of it belongs to a row of the programme, and a row to
//! a position in the basis.
//!
//! One period's is best held [explicitly](explicit). Stock joins the periods' shallow trees into deep
//! ones, whose inverse is dense though the basis is not, so theirs is held [in factors](factored).

mod explicit;
mod factored;
mod lu;
#[cfg(test)]
mod tests;

use explicit::Explicit;
use factored::Factored;

use super::basis::Basis;
use crate::formulation::Block;
use crate::lp::sparse::{Entries, SparseVector};
use crate::meter::{Meter, Work};

/// Changes that are all smaller are scaled up for a solve.
const TINY: f64 = 1e-12;

#[derive(Clone, Debug)]
#[expect(clippy::large_enum_variant, reason = "a box would slow every pivot of the usual kind")]
pub enum Inverse {
    Explicit(Explicit),
    Factored(Box<Factored>),
}

/// The same call on either kind.
macro_rules! either {
    ($inverse:expr, $own:ident => $call:expr) => {
        match $inverse {
            Inverse::Explicit($own) => $call,
            Inverse::Factored($own) => $call,
        }
    };
}

impl Inverse {
    pub fn identity(block: &Block) -> Self {
        match block.members.len() {
            ..=1 => Self::Explicit(Explicit::identity(block.rows.len())),
            _ => Self::Factored(Box::new(Factored::identity(block.rows.len()))),
        }
    }

    pub fn reset(&mut self) {
        either!(self, own => own.reset())
    }

    /// Becomes equal to a twin.
    pub fn catch_up(&mut self, twin: &mut Self) {
        match (self, twin) {
            (Self::Explicit(own), Self::Explicit(twin)) => own.catch_up(twin),
            (Self::Factored(own), Self::Factored(twin)) => own.catch_up(twin),
            (own, twin) => own.clone_from(twin),
        }
    }

    /// Each row's squared length.
    #[inline]
    pub fn weights(&self) -> &[f64] {
        either!(self, own => &own.weights)
    }

    pub fn meter(&mut self) -> &mut Meter {
        either!(self, own => &mut own.meter)
    }

    /// Adds the inverse times a column, which may enter the basis next, to `product`.
    #[inline]
    pub fn express(
        &mut self,
        column: impl Iterator<Item = (usize, f64)>,
        product: &mut SparseVector,
    ) {
        match self {
            Self::Explicit(own) => column.for_each(|(row, factor)| {
                own.column(row).for_each(|(position, entry)| product.add(position, factor * entry))
            }),
            Self::Factored(own) => own.express(column, product),
        }
    }

    /// Lets the basic values follow a change of the right-hand side.
    #[inline]
    pub fn follow(&mut self, changes: &SparseVector, basis: &mut Basis) {
        let changes = changes.entries().filter(|&(_, change)| change != 0.0);
        match self {
            Self::Explicit(own) => {
                for (row, change) in changes {
                    let length = own.column(row).len();
                    own.meter.charge(Work::ValueUpdate, length);
                    own.column(row).for_each(|(at, entry)| basis.add_to_value(at, change * entry));
                }
            }
            Self::Factored(own) => {
                // A solve drops tiny figures, and a product that hardly moves has no others.
                let largest = changes.clone().map(|(_, change)| change.abs()).fold(0.0, f64::max);
                let unit = if largest < TINY { largest } else { 1.0 };
                let moves = own.times(changes.map(|(row, change)| (row, change / unit)));
                moves.entries().for_each(|(at, change)| basis.add_to_value(at, change * unit))
            }
        }
    }

    #[inline]
    pub fn read_row(&mut self, position: usize, row: &mut Entries) {
        either!(self, own => own.read_row(position, row))
    }

    /// Makes one row the negated sum of itself and some others, for a change of a group's key.
    pub fn negate_sum(&mut self, position: usize, others: &[usize], space: &mut SparseVector) {
        match self {
            Self::Explicit(own) => own.negate_sum(position, others, space),
            Self::Factored(own) => own.negate_sum(position, others),
        }
    }

    /// Replaces the basis column at `position` by the one that was expressed last. `row` is that row
    /// of the inverse, and `entering` the new column times the inverse.
    #[inline]
    pub fn pivot(&mut self, position: usize, row: &Entries, entering: &SparseVector) {
        either!(self, own => own.pivot(position, row, entering))
    }
}
