//! The kinds of work, and what to favour in planning them.

use std::fmt;
use std::str::FromStr;

use cd_array::{Error, Result, bail};

/// A kind of work, which decides the shape of its blocks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operation {
    /// Blocks in disk order that fit a core's cache: [`Engine::stream`](crate::Engine::stream).
    General,
    /// Whole series of a few cells, as trend maps and percentiles need:
    /// [`Engine::tile`](crate::Engine::tile).
    TimeSeries,
    /// As `General`, with whole steps where the budget allows, as spatial means use.
    Spatial,
    /// Running sums for each cell, as time means and climatologies need:
    /// [`Engine::accumulate`](crate::Engine::accumulate).
    Statistical,
    /// As `General`, with larger blocks, as writing a file uses.
    Io,
}

impl Operation {
    /// Every kind.
    pub const ALL: &[Self] = &[
        Self::General,
        Self::TimeSeries,
        Self::Spatial,
        Self::Statistical,
        Self::Io,
    ];
    /// What decomposing a region runs: a spatial mean, which leaves one series.
    pub const DECOMPOSITION: Self = Self::Spatial;
    /// What a trend map runs.
    pub const TRENDS: Self = Self::TimeSeries;

    /// Whether the work runs along one dimension, which must then be named.
    pub fn needs_dim(self) -> bool {
        matches!(self, Self::TimeSeries | Self::Statistical)
    }
}

impl fmt::Display for Operation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

impl FromStr for Operation {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.to_lowercase().replace(['-', '_'], "").as_str() {
            "decomposition" => Ok(Self::DECOMPOSITION),
            "trends" => Ok(Self::TRENDS),
            name => choose(name, Self::ALL, "kind of work", ", decomposition, trends"),
        }
    }
}

/// What to favour within the memory budget.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Priority {
    /// Blocks a quarter as large, and a quarter of the budget.
    Memory,
    /// Blocks of about a megabyte.
    #[default]
    Balanced,
    /// Blocks eight times as large, for file systems on which each read is slow.
    Speed,
}

impl Priority {
    /// Every priority.
    pub const ALL: &[Self] = &[Self::Memory, Self::Balanced, Self::Speed];
}

impl fmt::Display for Priority {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

impl FromStr for Priority {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        choose(&text.to_lowercase(), Self::ALL, "priority", "")
    }
}

fn choose<T: Copy + fmt::Display>(name: &str, all: &[T], what: &str, more: &str) -> Result<T> {
    let names: Vec<String> = all.iter().map(T::to_string).collect();
    match names.iter().position(|known| known == name) {
        Some(place) => Ok(all[place]),
        None => bail!(
            InvalidArgument,
            "`{name}` is no {what}; choose from {}{more}",
            names.join(", ")
        ),
    }
}
