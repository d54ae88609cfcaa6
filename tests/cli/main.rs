//! The program, run as users run it.

#![allow(clippy::unwrap_used, reason = "a helper's panic fails the test that called it")]

mod answers;
mod anywhere;
mod chains;
mod decide;
mod distances;
mod everyday;
mod explore;
mod formats;
mod rules;
mod safety;
mod safety_stock;
mod sandbox;
mod sizes;
mod soundness;
mod stock;
mod study;
mod surface;
mod your_data;
