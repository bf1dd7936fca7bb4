//! `climdiag plot`

use clap::Args;
use climate_diagnostics::plot::internal::speed;
use climate_diagnostics::prelude::*;
use climate_diagnostics::{ErrorKind, Result};

use super::units_of;
use crate::options::{Input, Output};
use crate::summary::Summary;

#[derive(Args)]
#[command(mut_arg("targets", |targets| targets.required(true)))]
#[command(mut_arg("level", |level| level.help("Levels, with units if you like (500hPa) [default: all]")))]
pub(crate) struct Plot {
    #[command(flatten)]
    input: Input,
    /// The dimension across the page: its name, or a key such as lat, time or Z
    #[arg(long, value_name = "DIM", help_heading = "Content")]
    x: Option<String>,
    /// The dimension up or down the page
    #[arg(long, value_name = "DIM", help_heading = "Content")]
    y: Option<String>,
    /// The dimension that has a panel for each of its values
    #[arg(long, value_name = "DIM", help_heading = "Content")]
    panels: Option<String>,
    /// Contour lines of another variable
    #[arg(long, value_name = "NAME", help_heading = "Content")]
    contours: Option<String>,
    /// Dots where another variable is neither zero nor missing
    #[arg(long, value_name = "NAME", help_heading = "Content")]
    stipple: Option<String>,
    /// Arrows from an eastward and a northward variable; without --var, the colours show their speed. In a section: the flow across the page and the vertical one
    #[arg(long, value_name = "U,V", value_parser = components, help_heading = "Content")]
    arrows: Option<[String; 2]>,
    #[command(flatten)]
    output: Output,
}

fn components(text: &str) -> Result<[String; 2], &'static str> {
    match text.split(',').map(str::trim).collect::<Vec<_>>()[..] {
        [u, v] if !u.is_empty() && !v.is_empty() => Ok([u, v].map(str::to_owned)),
        _ => Err("name the eastward and the northward variable, as in ua,va"),
    }
}

impl Plot {
    fn is_plain(&self) -> bool {
        [
            &self.x,
            &self.y,
            &self.panels,
            &self.contours,
            &self.stipple,
        ]
        .iter()
        .all(|option| option.is_none())
    }

    /// Draws several variables that are the result of another command.
    fn result(&self, engine: &Engine) -> Result<Summary> {
        let data = self.input.dataset()?;
        let figure = data
            .figure()
            .map_err(|error| self.input.files.blame(error))?;
        let summary = Summary::new(format!("Plot of {}", self.input.files.name()));
        self.output
            .write(data.clone(), || Ok(figure), data.attrs(), engine, summary)
    }

    pub(super) fn run(&self, engine: &Engine) -> Result<Summary> {
        self.output.check(&self.input.paths(), None)?;
        let by_speed = !self.input.files.names_variable();
        let arrows = match &self.arrows {
            Some([u, v]) => Some([
                self.input.named(u, by_speed)?,
                self.input.named(v, by_speed)?,
            ]),
            None => None,
        };
        let (array, attrs) = match &arrows {
            Some([u, v]) if by_speed => (speed(&u.array, &v.array)?, u.attrs.clone()),
            _ => match self.input.field(None) {
                Err(error)
                    if error.kind() == ErrorKind::Ambiguous && by_speed && self.is_plain() =>
                {
                    return self.result(engine);
                }
                field => field.map(|field| (field.array, field.attrs))?,
            },
        };
        let mut options = self.x.iter().fold(PlotOptions::new(), PlotOptions::x);
        options = self.y.iter().fold(options, PlotOptions::y);
        options = self.panels.iter().fold(options, PlotOptions::panels);
        let figure = || {
            let figure = Figure::plot_with(&array, &options);
            let mut figure = figure.map_err(|error| self.input.files.blame(error))?;
            if let Some(name) = &self.contours {
                figure = figure.contours(&self.input.named(name, false)?.array);
            }
            if let Some(name) = &self.stipple {
                figure = figure.stipple(&self.input.named(name, false)?.array);
            }
            Ok(arrows
                .iter()
                .fold(figure, |figure, [u, v]| figure.arrows(&u.array, &v.array)))
        };

        let mut summary = Summary::of("Plot", array.name(), &array);
        summary
            .fact("units", units_of(&array))
            .row("size", array.sizes());
        self.output
            .write(array.clone().into(), figure, &attrs, engine, summary)
    }
}
