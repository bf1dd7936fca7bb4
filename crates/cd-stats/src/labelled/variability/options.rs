//! The dimension to work along.

use cd_array::{DataArray, Result, bail};
use cd_cf::Keys;
use cd_chunking::Engine;

/// The options of most methods of [`Variability`](crate::Variability).
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct VariabilityOptions {
    along: Vec<String>,
    pub(super) engine: Engine,
}

impl VariabilityOptions {
    /// Along time, or else the only dimension, on the default engine.
    pub fn new() -> Self {
        Self::default()
    }

    /// Works along this dimension, coordinate or [CF key](cd_cf::Keys).
    ///
    /// Repeat it to pool several in a histogram or a false-discovery threshold.
    pub fn along(mut self, key: impl Into<String>) -> Self {
        self.along.push(key.into());
        self
    }

    /// The threads, memory and callbacks with which the data are read.
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }

    /// The key of a method that needs a series.
    pub(super) fn key(&self) -> Result<Option<&str>> {
        if self.along.len() > 1 {
            bail!(
                InvalidArgument,
                "a series runs along one dimension, not {}",
                self.along.join(" and ")
            );
        }
        Ok(self.along.first().map(String::as_str))
    }

    /// The dimensions that were named, each once.
    pub(super) fn pooled(&self, array: &DataArray) -> Result<Vec<String>> {
        let mut dims = Vec::new();
        for key in &self.along {
            for dim in array.dims_of(key)? {
                if !dims.contains(&dim) {
                    dims.push(dim);
                }
            }
        }
        if dims.is_empty() && !self.along.is_empty() {
            bail!(
                MissingAxis,
                "`{}` has a single value here, and is no dimension",
                self.along[0]
            );
        }
        Ok(dims)
    }
}
