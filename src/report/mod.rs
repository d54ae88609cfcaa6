//! Results become files and sentences.

mod atlas;
mod chart;
pub mod destination;
pub mod diff;
mod facts;
mod new_files;
mod page;
pub mod run;
pub mod study;
pub mod summary;
pub mod text;
mod tradeoffs;
mod workbook;

pub use new_files::{write_instance, write_new_file};
