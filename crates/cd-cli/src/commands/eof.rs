//! `climdiag eof`

use clap::Args;
use climate_diagnostics::Result;
use climate_diagnostics::prelude::*;
use climate_diagnostics::stats::EofModes;

use super::units_of;
use crate::options::{Input, Output, Weighting};
use crate::summary::Summary;

#[derive(Args)]
pub(crate) struct Eof {
    #[command(flatten)]
    input: Input,
    /// The number of modes [default: 4]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..), help_heading = "Method")]
    modes: Option<u32>,
    /// Rotate the modes by varimax
    #[arg(long, help_heading = "Method")]
    rotate: bool,
    /// Find empirical orthogonal teleconnections instead
    #[arg(long, conflicts_with = "rotate", help_heading = "Method")]
    teleconnections: bool,
    /// Remove only the mean, and leave the annual cycle in
    #[arg(long, help_heading = "Method")]
    keep_cycle: bool,
    /// Divide each cell by its standard deviation first, so that quiet regions count as much as lively ones
    #[arg(long, help_heading = "Method")]
    standardize: bool,
    /// The sample size in North's errors [default: the number of steps]
    #[arg(long, value_name = "N", conflicts_with_all = ["rotate", "teleconnections"], help_heading = "Method")]
    independent_steps: Option<u32>,
    #[command(flatten)]
    weighting: Weighting,
    #[command(flatten)]
    output: Output,
}

impl Eof {
    pub(super) fn run(&self, engine: &Engine) -> Result<Summary> {
        self.output
            .check(&self.input.paths(), self.weighting.file())?;
        let field = self.input.field(self.weighting.file())?;
        let (kind, what) = match (self.rotate, self.teleconnections) {
            (true, _) => (EofKind::Varimax, "Rotated EOFs"),
            (_, true) => (EofKind::Teleconnections, "Teleconnections"),
            _ => (EofKind::Plain, "EOFs"),
        };
        let mut options = EofOptions::new()
            .kind(kind)
            .keep_cycle(self.keep_cycle)
            .standardize(self.standardize)
            .weights(self.weighting.weights())
            .engine(engine.clone());
        if let Some(modes) = self.modes {
            options = options.modes(modes as usize);
        }
        if let Some(steps) = self.independent_steps {
            options = options.independent_steps(steps.into());
        }
        let found = field
            .array
            .eofs(&options)
            .map_err(|error| self.input.files.blame(error))?;

        let (modes, pattern) = (found.modes(), found.pattern());
        let used = modes
            .patterns()
            .row(0)
            .iter()
            .filter(|value| !value.is_nan())
            .count();
        let mut summary = Summary::of(what, field.array.name(), pattern);
        summary
            .fact("units", units_of(pattern))
            .steps(found.pc())
            .row("cells", format!("{used} of {}", modes.patterns().ncols()))
            .fact("cells", modes.patterns().ncols())
            .fact("cells_used", used)
            .both(
                "removed",
                if found.removed_cycle() {
                    "the mean annual cycle"
                } else {
                    "the mean"
                },
            )
            .fact("variance_fraction", modes.variance_fractions())
            .fact("north_error", modes.north_errors());
        let mut bases = Vec::new();
        for (name, coord) in pattern
            .coords()
            .filter(|(_, coord)| coord.dims() == ["mode"])
        {
            if let Some(axis) = name.strip_prefix("base_") {
                summary.fact(name, coord.to_vec::<f64>()?);
                bases.push((axis, coord.to_vec::<f64>()?));
            }
        }
        let mut total = 0.0;
        for (mode, fraction) in modes.variance_fractions().iter().enumerate() {
            total += fraction;
            let error = modes
                .north_errors()
                .map(|errors| format!(" ± {:4.1}", 100.0 * errors[mode]));
            let mut row = format!(
                "{:4.1}{}% of the variance, {:4.1}% so far",
                100.0 * fraction,
                error.unwrap_or_default(),
                100.0 * total
            );
            if let Some(other) = too_close(modes, mode) {
                row += &format!("; not separate from mode {}", other + 1);
            }
            for (axis, labels) in &bases {
                row += &format!(", {axis} {}", labels[mode] as f32);
            }
            summary.row(format!("mode {}", mode + 1), row);
        }
        self.output.write(
            found.to_dataset(),
            || found.figure(),
            &field.attrs,
            engine,
            summary,
        )
    }
}

/// A neighbour of `mode` that lies within the sampling error of the greater of the two.
fn too_close(modes: &EofModes, mode: usize) -> Option<usize> {
    let (fractions, errors) = (modes.variance_fractions(), modes.north_errors()?);
    [mode.wrapping_sub(1), mode + 1].into_iter().find(|&other| {
        other < fractions.len()
            && (fractions[mode] - fractions[other]).abs() < errors[mode.min(other)]
    })
}
