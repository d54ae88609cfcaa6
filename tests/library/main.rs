//! The library, used as other programs use it.

#![allow(clippy::unwrap_used, reason = "a helper's panic fails the test that called it")]

mod calls;
mod typed;
#[allow(deprecated, reason = "it is a program against an earlier release")]
mod version_1;
