//! The program, run as users run it.

#![allow(clippy::unwrap_used, reason = "a helper's panic fails the test that called it")]

mod explore;
mod formats;
mod sandbox;
