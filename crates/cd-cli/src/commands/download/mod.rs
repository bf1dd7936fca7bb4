//! `climdiag download`

mod report;
mod sources;

use std::collections::HashSet;
use std::path::{Path, PathBuf, is_separator};
use std::time::Duration;

use clap::Args;
use climate_diagnostics::download::{Downloader, Stage, Target};
use climate_diagnostics::{Error, ErrorKind, Result};

use crate::summary::Summary;
use crate::{interrupt, terminal};
use sources::Archive;

#[derive(Args)]
#[command(after_help = EXAMPLES, subcommand_value_name = "SOURCE", subcommand_help_heading = "Sources")]
#[command(next_help_heading = "Transfer", next_display_order = 50)]
pub(crate) struct Download {
    #[command(subcommand)]
    source: Archive,
    /// The folder to write into, or the name of a single file [default: this folder]
    #[arg(short, long, global = true, value_name = "FOLDER|FILE")]
    output: Option<PathBuf>,
    /// List what would be fetched; write nothing and submit no job
    #[arg(long, global = true)]
    dry_run: bool,
    /// Fetch files again that are there already
    #[arg(long, global = true)]
    overwrite: bool,
    /// How long a server may stay silent
    #[arg(long, global = true, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    timeout: Duration,
    /// How often to try again without getting further
    #[arg(long, global = true, value_name = "N", default_value_t = 5)]
    retries: u32,
    /// The first wait before trying again or asking after a job; each next is twice as long
    #[arg(long, global = true, value_name = "SECONDS", default_value = "1", value_parser = seconds)]
    backoff: Duration,
}

const EXAMPLES: &str = "Examples:
  climdiag download url gistemp
  climdiag download era --var 2m_temperature --monthly --time 1991..2020 --grid 1 -o t2m.nc
  climdiag download cmip --model MIROC6 --experiment historical --table Amon --var tas --dry-run
  climdiag download merra --time 2020 -o merra";

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|&seconds: &f64| seconds > 0.0);
    (seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()))
        .ok_or("give a number of seconds above 0")
}

fn usage(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::InvalidArgument, message)
}

impl Download {
    /// `-o` names a file if it is no folder, and is for one address or is named like NetCDF.
    fn target(&self) -> Target {
        let path = self.output.as_deref().unwrap_or(Path::new("."));
        let is_folder = path.is_dir() || path.to_string_lossy().ends_with(is_separator);
        let is_netcdf = path.extension().is_some_and(|it| it == "nc" || it == "nc4");
        if !is_folder && (is_netcdf || self.source.is_one_address()) {
            Target::file(path)
        } else {
            Target::folder(path)
        }
    }

    pub(super) fn run(&self) -> Result<Summary> {
        let downloader = Downloader::new()
            .timeout(self.timeout)
            .retries(self.retries)
            .backoff(self.backoff)
            .overwrite(self.overwrite)
            .cancel_when(interrupt::requested)
            .on_progress(|progress| {
                // A transfer can be stopped at any moment, since what it leaves is resumed.
                interrupt::defer_if(progress.stage == Stage::Unpacking);
                terminal::show_transfer(progress);
            });
        let (mut plan, target) = (Vec::new(), self.target());
        for source in self.source.requests()? {
            plan.extend(downloader.plan(source, &target)?);
        }
        let mut paths = HashSet::new();
        if let Some(file) = plan.iter().find(|file| !paths.insert(file.path())) {
            return Err(usage(format!(
                "{}: two addresses would be saved under this name; fetch them apart",
                file.path().display()
            )));
        }
        if self.dry_run {
            return Ok(report::planned(&plan));
        }
        Ok(report::fetched(&downloader.fetch(&plan)?))
    }
}
