//! Results become files and sentences.

pub mod answers;
mod assumptions;
mod atlas;
mod changes;
mod chart;
mod circularity;
pub mod diff;
mod folder;
mod framing;
pub mod headline;
mod lateness;
mod new_files;
mod overview;
mod page;
mod picked;
mod plot;
mod safety_stock;
pub mod study;
pub mod summary;
mod table;
pub mod text;
mod tradeoffs;
mod view;
mod workbook;

pub use folder::{DOWN_FILE, RULES_FILE, SWEEP_FILES, WHY_FILE};
pub use new_files::{write_instance, write_new_file};
pub use overview::Overview;
pub use view::View;
