//! The commands. Each is a call into the library and a summary of what came back.

mod anomaly;
mod chunks;
mod climatology;
mod compare;
mod composite;
mod convert;
mod correlate;
mod decompose;
mod demo;
mod derive;
mod detrend;
mod download;
mod eof;
mod filter;
mod index;
mod info;
mod map;
mod plot;
mod reduce;
mod regrid;
mod resample;
mod rolling;
mod series;
mod spectrum;
mod support;
mod trend;
mod trend_map;
mod units;

use clap::Subcommand;
use climate_diagnostics::Result;
use climate_diagnostics::prelude::*;

use crate::summary::Summary;

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Run the main job on a built-in sample
    Demo(demo::Demo),
    /// Show the variables, axes, extent and storage of files
    Info(info::Info),
    /// The spatial mean or spread at each step
    Series(series::Series),
    /// Split the spatial mean into trend, seasonal cycle and residual (STL)
    Decompose(decompose::Decompose),
    /// The trend of the spatial mean, and its significance
    Trend(trend::RegionTrend),
    /// The trend of every cell, and where it is significant
    TrendMap(trend_map::TrendMap),
    /// A statistic over time at every cell
    Map(map::Map),
    /// The mean annual cycle, January first
    Climatology(climatology::Climatology),
    /// Departures from the mean annual cycle of a base period
    Anomaly(anomaly::Anomaly),
    /// One value for each day, month, season or year
    Resample(resample::Resample),
    /// Every cell less its least-squares line
    Detrend(detrend::Detrend),
    /// The running mean of every cell
    Rolling(rolling::Rolling),
    /// A yearly index of extremes, such as days-above, Rx5day or WSDI
    Index(index::Index),
    /// The leading patterns of variability (EOFs) and their time series
    Eof(eof::Eof),
    /// Draw a selection as it is: a line, profile, map, section or panels
    Plot(plot::Plot),
    /// The power or cross spectrum of the spatial mean, or by wavenumber and frequency
    Spectrum(spectrum::Spectrum),
    /// Keep the slow, the fast or a band of periods at every cell
    Filter(filter::FilterCells),
    /// Vorticity, potential temperature, the tropopause or another derived variable
    Derive(derive::Derive),
    /// Average, integrate, interpolate or search along dimensions, one after another
    Reduce(reduce::Reduce),
    /// Correlate every cell with an index, and regress it on that
    Correlate(correlate::Correlate),
    /// The years of a high index less those of a low one
    Composite(composite::Composite),
    /// Bias, RMSE and pattern correlation against another field
    Compare(compare::Compare),
    /// Put a field on another rectilinear grid
    Regrid(regrid::Regrid),
    /// Subset, convert units, rechunk, or change the format
    Convert(convert::Convert),
    /// Convert one value from one unit to another
    Units(units::Units),
    /// Show the chunks on disk, and the plan for each kind of work
    Chunks(chunks::Chunks),
    /// Fetch ERA5, CMIP, MERRA-2, satellite, NCAR or other data from the archives
    Download(download::Download),
    /// Print a script that completes commands and options in a shell
    Completions(support::Completions),
    /// Write the manual pages
    Manual(support::Manual),
}

impl Command {
    pub(crate) fn run(&self, engine: &Engine) -> Result<Summary> {
        match self {
            Self::Demo(command) => command.run(engine),
            Self::Info(command) => command.run(),
            Self::Series(command) => command.run(engine),
            Self::Decompose(command) => command.run(engine),
            Self::Trend(command) => command.run(engine),
            Self::TrendMap(command) => command.run(engine),
            Self::Map(command) => command.run(engine),
            Self::Climatology(command) => command.run(engine),
            Self::Anomaly(command) => command.run(engine),
            Self::Resample(command) => command.run(engine),
            Self::Detrend(command) => command.run(engine),
            Self::Rolling(command) => command.run(engine),
            Self::Index(command) => command.run(engine),
            Self::Eof(command) => command.run(engine),
            Self::Plot(command) => command.run(engine),
            Self::Spectrum(command) => command.run(engine),
            Self::Filter(command) => command.run(engine),
            Self::Derive(command) => command.run(engine),
            Self::Reduce(command) => command.run(engine),
            Self::Correlate(command) => command.run(engine),
            Self::Composite(command) => command.run(engine),
            Self::Compare(command) => command.run(engine),
            Self::Regrid(command) => command.run(engine),
            Self::Convert(command) => command.run(engine),
            Self::Units(command) => command.run(),
            Self::Chunks(command) => command.run(engine),
            Self::Download(command) => command.run(),
            Self::Completions(command) => Ok(command.run()),
            Self::Manual(command) => command.run(),
        }
    }
}

/// An array's units, or nothing.
fn units_of(array: &DataArray) -> &str {
    array.attrs().text("units").unwrap_or_default()
}
