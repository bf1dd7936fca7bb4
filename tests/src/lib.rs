//! The commands that the README and the manual show, and files for their examples to run on.
//!
//! This crate's test runs the Rust examples, and `cd-cli`'s run the commands.

#![forbid(unsafe_code)]

mod commands;
mod stand_ins;

pub use commands::{Example, commands};
pub use stand_ins::write_inputs;
