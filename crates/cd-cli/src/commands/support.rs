//! `climdiag completions` and `climdiag manual`

use std::path::PathBuf;

use clap::{Args, CommandFactory};
use clap_complete::Shell;
use climate_diagnostics::{Error, ErrorKind, Result};

use crate::Arguments;
use crate::summary::Summary;

#[derive(Args)]
#[command(after_help = "Example:\n  source <(climdiag completions bash)")]
pub(crate) struct Completions {
    /// The shell to complete in
    shell: Shell,
}

impl Completions {
    pub(super) fn run(&self) -> Summary {
        let mut script = Vec::new();
        clap_complete::generate(
            self.shell,
            &mut Arguments::command(),
            "climdiag",
            &mut script,
        );
        let script = String::from_utf8_lossy(&script);
        let mut summary = Summary::new(script.trim_end());
        summary.fact("script", script.as_ref());
        summary
    }
}

#[derive(Args)]
pub(crate) struct Manual {
    /// Where to write a page for each command, such as ~/.local/share/man/man1
    folder: PathBuf,
}

impl Manual {
    pub(super) fn run(&self) -> Result<Summary> {
        let shown = self.folder.display().to_string();
        std::fs::create_dir_all(&self.folder)
            .and_then(|()| clap_mangen::generate_to(Arguments::command(), &self.folder))
            .map_err(|cause| {
                Error::new(ErrorKind::Io, format!("cannot write there: {cause}")).context(&shown)
            })?;
        let mut summary = Summary::new("Manual pages");
        summary.both("folder", shown);
        Ok(summary)
    }
}
