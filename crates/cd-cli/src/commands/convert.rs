//! `climdiag convert`

use clap::Args;
use climate_diagnostics::Result;
use climate_diagnostics::cf::find_variable;
use climate_diagnostics::cf::internal::describe_selection;
use climate_diagnostics::prelude::*;
use serde_json::{Map, json};

use super::units_of;
use crate::options::{Input, Output};
use crate::summary::Summary;

#[derive(Args)]
#[command(mut_arg("targets", |targets| targets.required(true)))]
pub(crate) struct Convert {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    output: Output,
}

impl Convert {
    pub(super) fn run(&self, engine: &Engine) -> Result<Summary> {
        self.output.check(&self.input.paths(), None)?;
        let dataset = self.input.dataset()?;

        let mut summary = Summary::new(format!("Copy of {}", self.input.files.name()));
        let mut variables = Map::new();
        for array in dataset.variables() {
            let parts =
                [&array.sizes(), units_of(array), &describe_selection(array)].map(str::to_owned);
            summary.row(
                array.name(),
                parts
                    .into_iter()
                    .filter(|part| !part.is_empty())
                    .collect::<Vec<_>>()
                    .join(", "),
            );
            let facts =
                json!({ "dims": array.dims(), "shape": array.shape(), "units": units_of(array) });
            variables.insert(array.name().to_owned(), facts);
        }
        summary.fact("variables", variables);
        let figure = || find_variable(&dataset, None)?.figure();
        self.output
            .write(dataset.clone(), figure, dataset.attrs(), engine, summary)
    }
}
