//! A design becomes plans on the front. The bound and the search both hand their designs to this.
//!
//! A [`Job`] is one task's router and its copy of the front. [`trace()`] adds a design's plans to it.

mod block_fronts;
mod chords;
mod discrete;
mod incumbent;
mod job;
mod tracer;

pub use discrete::{Candidate, enter_candidate, offer_routed, offer_sourced, search_next_rung};
pub use incumbent::{Incumbent, Start, best_under};
pub use job::{Findings, Job, Setting};
pub use tracer::{trace, trace_for_tree};
