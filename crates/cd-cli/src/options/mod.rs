//! The options that several commands share.

mod input;
mod output;
mod picture;
mod run;
mod selection;
mod trend;
mod weights;

pub(crate) use input::{Files, Input};
pub(crate) use output::Output;
pub(crate) use run::Run;
pub(crate) use trend::{Stl, Trend};
pub(crate) use weights::Weighting;
