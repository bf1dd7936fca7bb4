//! The options that several commands share.

mod area;
mod files;
mod input;
mod output;
mod pair;
mod picture;
mod run;
mod selection;
mod trend;
mod weights;

pub(crate) use area::Masking;
pub(crate) use files::Files;
pub(crate) use input::Input;
pub(crate) use output::Output;
pub(crate) use pair::{Index, Test, one_member};
pub(crate) use run::Run;
pub(crate) use trend::{Stl, Trend};
pub(crate) use weights::{TimeWeighting, Weighting};

/// Parses `DIM=N`.
fn length(text: &str) -> Result<(String, usize), &'static str> {
    let (dim, len) = text.split_once('=').unwrap_or_default();
    match (dim.trim(), len.trim().parse()) {
        (dim, Ok(len @ 1..)) if !dim.is_empty() => Ok((dim.to_owned(), len)),
        _ => Err("give a dimension and a length from 1, as in time=120"),
    }
}
