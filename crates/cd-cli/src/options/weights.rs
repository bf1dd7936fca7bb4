//! How cells and steps count in means.

use std::path::{Path, PathBuf};

use clap::Args;
use climate_diagnostics::prelude::*;

#[derive(Args)]
pub(crate) struct Weighting {
    /// Weigh cells by area, not at all, or by the areas in a file
    #[arg(
        long,
        value_name = "area|none|FILE",
        default_value = "area",
        help_heading = "Method"
    )]
    weights: PathBuf,
}

impl Weighting {
    pub(crate) fn file(&self) -> Option<&Path> {
        (!matches!(self.weights.to_str(), Some("area" | "none"))).then_some(&self.weights)
    }

    pub(crate) fn weights(&self) -> Weights {
        if self.weights == Path::new("none") {
            Weights::None
        } else {
            Weights::Area
        }
    }

    pub(crate) fn options(&self, engine: &Engine) -> SpatialOptions {
        SpatialOptions::new()
            .weights(self.weights())
            .engine(engine.clone())
    }
}

#[derive(Args)]
pub(crate) struct TimeWeighting {
    /// How steps count in means over time
    #[arg(
        long,
        value_name = "duration|none",
        default_value = "duration",
        help_heading = "Method"
    )]
    pub(crate) time_weights: TimeWeights,
}

impl TimeWeighting {
    pub(crate) fn weights(&self) -> TimeWeights {
        self.time_weights
    }

    pub(crate) fn options(&self, engine: &Engine) -> TimeOptions {
        TimeOptions::new()
            .time_weights(self.time_weights)
            .engine(engine.clone())
    }
}
