//! Resources, and what is printed.

use clap::Args;
use climate_diagnostics::chunking::{Bytes, Engine, Priority};

use crate::{interrupt, terminal};

#[derive(Args)]
#[command(next_help_heading = "Running", next_display_order = 100)]
pub(crate) struct Run {
    /// Threads to work on [default: all cores]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    threads: Option<u16>,
    /// Memory for data, such as 512MB [default: a quarter of what is available]
    #[arg(long, global = true, value_name = "SIZE", value_parser = budget)]
    memory: Option<Bytes>,
    /// What to favour within the memory budget
    #[arg(
        long,
        global = true,
        value_name = "memory|balanced|speed",
        default_value = "balanced"
    )]
    priority: Priority,
    /// Your own block lengths, such as time=24,lat=90; `climdiag chunks` shows the plans
    #[arg(long, global = true, value_name = "DIM=N,...", value_delimiter = ',', value_parser = super::length)]
    blocks: Vec<(String, usize)>,
    /// Print the summary as JSON
    #[arg(long, global = true)]
    pub(crate) json: bool,
    /// Print no notes and no progress
    #[arg(long, short, global = true)]
    pub(crate) quiet: bool,
}

fn budget(text: &str) -> Result<Bytes, String> {
    match text.parse::<Bytes>().map_err(|error| error.to_string())? {
        bytes if bytes.get() < 10_000 => {
            Err(format!("{bytes} is too little; give a unit, as in 512MB"))
        }
        bytes => Ok(bytes),
    }
}

impl Run {
    pub(crate) fn engine(&self) -> Engine {
        let mut engine = Engine::new()
            .priority(self.priority)
            .on_progress(terminal::show_progress)
            .cancel_when(interrupt::requested);
        for (dim, len) in &self.blocks {
            engine = engine.blocks(dim, *len);
        }
        if let Some(threads) = self.threads {
            engine = engine.threads(threads.into());
        }
        self.memory.into_iter().fold(engine, Engine::memory)
    }
}
