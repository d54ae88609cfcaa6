//! Finds places for the rows of `sites` that have none.
//!
//! The engine only ever chooses among ordinary candidates. The first are [spread by demand](family), with
//! the best [layouts](layout) for distance alone among them. After each of some short [`rounds`] of search,
//! the sites of good plans are [moved](moves) to where their own flows cost least, as far as the
//! [`ground`] allows. That is Cooper's (1964) alternation, with the whole model for its allocation
//! step. The moved and the known designs then [`pool`] their places for the next round.

mod family;
mod fronts;
mod ground;
mod layout;
mod moves;
mod pool;
mod rounds;

pub use rounds::{check, find_places, with_first_places};
