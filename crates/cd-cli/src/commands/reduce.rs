//! `climdiag reduce`

use std::str::FromStr;

use clap::{Args, ValueEnum};
use climate_diagnostics::cf::TimeAxis;
use climate_diagnostics::prelude::*;
use climate_diagnostics::stats::{Bins, Limit, TrackOptions};
use climate_diagnostics::{Error, ErrorKind, Result};

use super::units_of;
use crate::options::{Input, Masking, Output, TimeWeighting, Weighting};
use crate::summary::Summary;

const MODES: &str = "Modes:
  500hPa, 30,45, NAME    the value there, interpolated; NAME is a variable such as tropopause
  int, avg, anom         integral, mean and anomaly, by area, mass, duration or width
  lcumint, lcumavg, lcumanom, rcumint, rcumavg, rcumanom
                         the same, cumulated from the lowest or the highest coordinate
  mean, sum              unweighted
  absmin, absmax, absargmin, absargmax
                         the least or greatest value, or its coordinate on the grid
  min, max, argmin, argmax, argzero
                         local extremes, their places, and zeros, interpolated, along `track`
  centroid               the coordinate's mean, weighted by the values
  timescale, autocorr, hist
                         e-folding time, autocorrelation and histogram";

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Zeros {
    Rising,
    Falling,
}

#[derive(Args)]
#[command(after_help = MODES)]
#[command(mut_arg("level", |level| level.help("Levels, with units if you like (500hPa) [default: all]")))]
#[command(mut_arg("mask", |mask| mask.value_parser(Masking::of_any).value_name("land|sea|trop|pv|FILE")
    .help("Keep only land, sea, the air below the tropopause, that within 2 PVU, or where a file is set")))]
pub(crate) struct Reduce {
    #[command(flatten)]
    input: Input,
    /// One step; repeatable, in order. DIM is a name, lon, lat, level, time, or area for the whole grid
    #[arg(long, required = true, value_name = "DIM=MODE", value_parser = keyed::<Mode>, help_heading = "Method")]
    by: Vec<(String, Mode)>,
    /// Confine the step along DIM, as in level=tropopause..850hPa; several give one result each
    #[arg(long, value_name = "DIM=A..B", value_parser = keyed::<Limit>, help_heading = "Method")]
    limit: Vec<(String, Limit)>,
    /// A variable as a further weight in averages and integrals
    #[arg(long, value_name = "NAME", help_heading = "Method")]
    weight_by: Option<String>,
    #[command(flatten)]
    weighting: Weighting,
    #[command(flatten)]
    time_weighting: TimeWeighting,
    /// The greatest lag of autocorr and timescale, in steps
    #[arg(long, value_name = "N", help_heading = "Method")]
    max_lag: Option<usize>,
    /// The number of bins of hist, or their edges
    #[arg(long, value_name = "N|a,b,c", allow_hyphen_values = true, value_parser = bins, help_heading = "Method")]
    bins: Option<Bins>,
    /// Only the zeros of one direction
    #[arg(long, help_heading = "Tracks")]
    zeros: Option<Zeros>,
    /// The most tracks to keep
    #[arg(long, value_name = "N", help_heading = "Tracks")]
    tracks: Option<usize>,
    /// Follow only the lines that start nearest these places
    #[arg(
        long,
        value_name = "a,b,c",
        allow_hyphen_values = true,
        value_delimiter = ',',
        help_heading = "Tracks"
    )]
    track_seeds: Vec<f64>,
    /// A line that moves further in one step ends
    #[arg(long, value_name = "DISTANCE", help_heading = "Tracks")]
    track_jump: Option<f64>,
    /// The dimension along which lines are followed [default: the only other one, or time]
    #[arg(long, value_name = "DIM", help_heading = "Tracks")]
    track_along: Option<String>,
    #[command(flatten)]
    output: Output,
}

fn keyed<T: FromStr<Err = Error>>(text: &str) -> Result<(String, T)> {
    let (key, value) = text.split_once('=').ok_or_else(|| {
        Error::new(
            ErrorKind::InvalidArgument,
            "name the dimension first, as in lon=avg or lat=30..60",
        )
    })?;
    Ok((key.trim().to_owned(), value.parse()?))
}

fn bins(text: &str) -> Result<Bins, &'static str> {
    let edges = || {
        text.split(',')
            .map(|edge| edge.trim().parse())
            .collect::<Result<_, _>>()
            .map(Bins::Edges)
    };
    text.parse()
        .map(Bins::Count)
        .or_else(|_| edges())
        .map_err(|_| "give a number of bins, or their edges as in 0,1,5")
}

impl Reduce {
    fn reduction(&self, engine: &Engine) -> Reduction {
        let mut tracks = TrackOptions::new().seeds(self.track_seeds.clone());
        tracks = self.tracks.into_iter().fold(tracks, TrackOptions::count);
        tracks = self
            .track_jump
            .into_iter()
            .fold(tracks, TrackOptions::max_jump);
        let mut all = Reduction::new()
            .tracks(tracks)
            .weights(self.weighting.weights())
            .time_weights(self.time_weighting.time_weights)
            .registry(climate_diagnostics::dynamics::registry(engine))
            .engine(engine.clone());
        all = self
            .by
            .iter()
            .fold(all, |all, (key, mode)| all.by(key, mode.clone()));
        all = self
            .limit
            .iter()
            .fold(all, |all, (key, limit)| all.limit(key, limit.clone()));
        all = self.input.air_mask().into_iter().fold(all, Reduction::mask);
        all = self.weight_by.iter().fold(all, Reduction::weight_by);
        all = self.max_lag.into_iter().fold(all, Reduction::max_lag);
        all = self.bins.iter().cloned().fold(all, Reduction::bins);
        all = self
            .zeros
            .iter()
            .fold(all, |all, &zeros| all.rising_zeros(zeros == Zeros::Rising));
        self.track_along.iter().fold(all, Reduction::track_along)
    }

    pub(super) fn run(&self, engine: &Engine) -> Result<Summary> {
        self.output
            .check(&self.input.paths(), self.weighting.file())?;
        let integrates = self
            .by
            .iter()
            .any(|(_, mode)| mode.to_string().ends_with("int"));
        let field = self
            .input
            .computed(self.weighting.file(), integrates, |array| {
                let mut reduction = self.reduction(engine);
                if reduction.needs_dataset(array) {
                    reduction = reduction.dataset(self.input.on_all_levels(array)?);
                }
                array
                    .reduce(&reduction)
                    .map_err(|error| self.input.files.blame(error))
            })?;
        let result = field.array;

        let steps: Vec<String> = self
            .by
            .iter()
            .map(|(key, mode)| format!("{key}={mode}"))
            .collect();
        let mut summary = Summary::of(
            &format!("Reduction ({})", steps.join(", ")),
            result.name(),
            &result,
        );
        summary
            .both(
                "quantity",
                result.attrs().text("long_name").unwrap_or_default(),
            )
            .fact("units", units_of(&result));
        summary.values(&result, engine)?;
        // Places in time are numbers since an epoch, which nobody can read.
        let places = result.variable().clone().into();
        if let Some(dates) = TimeAxis::from_coordinate(result.name(), &places)
            .ok()
            .and_then(|axis| axis.extent())
        {
            let [first, last] = [dates.start(), dates.end()].map(ToString::to_string);
            summary.both(
                "date",
                if first == last {
                    first
                } else {
                    format!("{first} to {last}")
                },
            );
        }
        self.output.write(
            result.clone().into(),
            || Figure::plot(&result),
            &field.attrs,
            engine,
            summary,
        )
    }
}
