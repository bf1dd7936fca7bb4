//! `climdiag derive`

use clap::Args;
use climate_diagnostics::cf::find_variable;
use climate_diagnostics::cf::internal::{describe_selection, horizontal_dims};
use climate_diagnostics::dynamics::registry;
use climate_diagnostics::prelude::*;
use climate_diagnostics::{ErrorKind, Result};

use super::units_of;
use crate::options::{Input, Output};
use crate::summary::Summary;

const NAMES: &str = "Names:
  wind-speed, vorticity, absolute-vorticity, divergence     from ua and va
  theta, tropopause                                         from ta on pressure levels
  pv                                                        from all three
  zg                                                        from geopotential
  coriolis, beta, cell-width, cell-depth, cell-area, cell-height, cell-mass,
  cell-volume, cell-duration                                from the coordinates
  VAR-eastward-gradient, VAR-northward-gradient, VAR-laplacian, VAR-equivalent-latitude,
  VAR-reference-state, VAR-zonal-wave-activity, VAR-local-wave-activity
                                                            from any variable, held or derived

The region and the levels are selected from the result, so they do not change its values.";

#[derive(Args)]
#[command(after_help = NAMES)]
#[command(mut_arg("level", |level| level.help("Levels, with units if you like (500hPa) [default: all]")))]
#[command(mut_arg("units", |units| units.help("Convert the result, such as to knots or PVU")))]
#[command(mut_arg("var", |var| var.help("Use only this variable; repeatable [default: all]")))]
#[command(mut_arg("assume_units", |units| units.value_name("[VAR=]UNITS,...")
    .help("Override the labels of these variables, or else of all whose label is absent or of this kind")))]
pub(crate) struct Derive {
    /// What to derive, such as vorticity, tropopause or pv-local-wave-activity
    name: String,
    #[command(flatten)]
    input: Input,
    /// Which variable is which input, where names do not tell, as in ua=U10; repeatable
    #[arg(long = "input", value_name = "ROLE=VAR", value_delimiter = ',', value_parser = role, help_heading = "Input")]
    roles: Vec<(String, String)>,
    #[command(flatten)]
    output: Output,
}

fn role(text: &str) -> Result<(String, String), String> {
    let (role, name) = text
        .split_once('=')
        .ok_or("write it as ROLE=VAR, such as ua=U10")?;
    let known = VariableRegistry::standard().variable(role.trim());
    let known = known.map_err(|error| error.to_string())?;
    Ok((known.name().to_owned(), name.trim().to_owned()))
}

/// The figure of `result`, or else that of its first steps and levels.
fn figure(result: &DataArray) -> Result<Figure> {
    let horizontal = horizontal_dims(result)?;
    let mut others = result.dims().iter().filter(|dim| !horizontal.contains(dim));
    let mut shown = result.clone();
    loop {
        match (Figure::plot(&shown), others.next()) {
            (Err(error), Some(dim)) if error.kind() == ErrorKind::ExtraDimension => {
                shown = shown.isel(dim, 0)?
            }
            (figure, _) => {
                if shown.len() < result.len() {
                    log::warn!("the figure shows only {}", describe_selection(&shown));
                }
                return figure;
            }
        }
    }
}

impl Derive {
    /// `dataset` with the variables of `--input` under the names of their roles.
    fn cast(&self, dataset: &Dataset) -> Result<Dataset> {
        let named = |(role, name): &(String, String)| {
            Ok(find_variable(dataset, Some(name))?.with_name(role))
        };
        let named = self.roles.iter().map(named).collect::<Result<Vec<_>>>()?;
        Ok(dataset.variables().cloned().chain(named).collect())
    }

    fn derive(&self, opened: &Dataset, name: &str, engine: &Engine) -> Result<DataArray> {
        let (registry, subset) = (registry(engine), self.input.subset());
        let dataset = self.cast(opened)?;
        if let Ok(held) = VariableRegistry::standard().get(&dataset, name) {
            log::warn!(
                "the data hold `{name}` already, as `{}`, so that is taken as it is",
                held.name()
            );
        }
        let dataset = subset.on_whole_fields(&dataset).apply(&dataset)?;
        // One level is far less work. What needs several refuses it, before it reads anything.
        let on_one_level = subset
            .on_one_level(&dataset)?
            .map(|level| registry.get(&level, name));
        let (result, chosen) = match on_one_level {
            Some(Ok(result)) => (result, true),
            Some(Err(error)) if error.kind() == ErrorKind::Cancelled => return Err(error),
            _ => (registry.get(&dataset, name)?, false),
        };
        let selected = subset.within(&result, chosen).apply(&result)?;
        self.input
            .converted(&selected.with_name(name.replace('/', "_")))
    }

    pub(super) fn run(&self, engine: &Engine) -> Result<Summary> {
        let (files, name) = (&self.input.files, self.name.replace('-', "_"));
        self.output.check(&self.input.paths(), None)?;
        let opened = files.open_several()?;
        let result = self
            .derive(&opened, &name, engine)
            .map_err(|error| files.blame(error))?;

        let mut summary = Summary::of("Derivation", result.name(), &result);
        summary
            .both(
                "quantity",
                result.attrs().text("long_name").unwrap_or_default(),
            )
            .fact("units", units_of(&result));
        summary.values(&result, engine)?;
        self.output.write(
            result.clone().into(),
            || figure(&result),
            opened.attrs(),
            engine,
            summary,
        )
    }
}
