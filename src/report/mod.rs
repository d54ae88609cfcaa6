//! Results become files and sentences.

pub mod chart;
pub mod destination;
pub mod run;
pub mod summary;
pub mod text;
mod tradeoffs;
