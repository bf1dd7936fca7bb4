//! `climdiag`: series, decompositions, trends and trend maps from the command line.

#![forbid(unsafe_code)]

mod advice;
mod commands;
mod interrupt;
mod options;
mod provenance;
mod summary;
mod terminal;

use std::io::Write;

use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser};
use climate_diagnostics::{ErrorKind, Result};

use commands::Command;
use options::Run;

/// Series, STL decompositions, trends and trend maps of climate data.
#[derive(Parser)]
#[command(name = "climdiag", version, max_term_width = 100, after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    run: Run,
}

const EXAMPLES: &str = "Examples:
  climdiag demo
  climdiag info air.nc
  climdiag series air.nc --lat 30..60 --lon -10..40 -o europe.png
  climdiag trend-map tas_*.nc --season djf --time 1980.. -o trends.nc -o trends.png";

fn run(Arguments { command, run }: &Arguments) -> Result<()> {
    let summary = command.run(&run.engine())?;
    terminal::clear_progress();
    let text = if run.json {
        format!("{:#}", summary.into_json())
    } else {
        summary.to_string()
    };
    let mut out = std::io::stdout().lock();
    match writeln!(out, "{text}").and_then(|()| out.flush()) {
        // A reader such as `head` may leave early.
        Err(cause) if cause.kind() != std::io::ErrorKind::BrokenPipe => Err(
            climate_diagnostics::Error::new(ErrorKind::Io, format!("cannot print: {cause}")),
        ),
        _ => Ok(()),
    }
}

/// The definition of the innermost command that was given.
fn invoked(mut matches: &ArgMatches) -> clap::Command {
    let mut command = Arguments::command();
    command.build();
    while let Some((name, inner)) = matches.subcommand()
        && let Some(found) = command.find_subcommand(name)
    {
        (command, matches) = (found.clone(), inner);
    }
    command
}

fn main() {
    let matches = Arguments::command().get_matches();
    let arguments = Arguments::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    terminal::start(arguments.run.quiet);
    interrupt::watch();
    let status = run(&arguments).map_or_else(
        |error| {
            terminal::say("error", &error);
            if let Some(advice) = advice::for_error(&error, &invoked(&matches)) {
                terminal::say("hint", advice);
            }
            match error.kind() {
                ErrorKind::InvalidArgument => 2,
                ErrorKind::Cancelled => interrupt::STATUS,
                _ => 1,
            }
        },
        |()| 0,
    );
    interrupt::exit(status)
}
