//! HiGHS as a second opinion. These take minutes, so only a build with HiGHS has them.

mod answers;
mod fronts;
