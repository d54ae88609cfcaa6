//! Results become files and sentences.

mod assumptions;
mod atlas;
mod chart;
pub mod diff;
mod facts;
mod folder;
mod new_files;
mod overview;
mod page;
mod picked;
pub mod study;
pub mod summary;
pub mod text;
mod tradeoffs;
mod workbook;

pub use new_files::{write_instance, write_new_file};
pub use overview::Overview;
