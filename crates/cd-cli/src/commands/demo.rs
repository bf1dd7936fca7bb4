//! `climdiag demo`

use std::path::PathBuf;

use clap::Args;
use climate_diagnostics::prelude::*;
use climate_diagnostics::{Result, demo};

use crate::interrupt;
use crate::summary::Summary;

#[derive(Args)]
pub(crate) struct Demo {
    /// The folder to write into [default: climdiag-demo]
    folder: Option<PathBuf>,
    /// The same folder, as an option
    #[arg(
        short = 'o',
        long = "output",
        value_name = "FOLDER",
        conflicts_with = "folder"
    )]
    output: Option<PathBuf>,
}

impl Demo {
    pub(super) fn run(&self, engine: &Engine) -> Result<Summary> {
        let folder = self
            .folder
            .clone()
            .or(self.output.clone())
            .unwrap_or("climdiag-demo".into());
        interrupt::defer();
        let written = demo::run(&folder, engine)?;
        let shown = std::path::absolute(&folder).unwrap_or(folder);
        let mut summary = Summary::new(format!("Wrote into {}:", shown.display()));
        for file in &written {
            summary.row(
                file.path.file_name().unwrap_or_default().to_string_lossy(),
                file.description,
            );
        }
        summary.fact(
            "outputs",
            written
                .iter()
                .map(|file| file.path.display().to_string())
                .collect::<Vec<_>>(),
        );
        Ok(summary)
    }
}
