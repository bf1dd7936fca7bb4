//! `climdiag spectrum`

use std::path::PathBuf;

use clap::Args;
use climate_diagnostics::cf::TimeAxis;
use climate_diagnostics::cf::internal::horizontal_dims;
use climate_diagnostics::prelude::*;
use climate_diagnostics::spectral::{self, CrossSpectrum, Scaling, WaveSpectrum};
use climate_diagnostics::stats::preparation::{at_one_level, with_season_means};
use climate_diagnostics::{Error, ErrorKind, Result};
use serde_json::json;

use super::units_of;
use crate::options::{Input, Output, TimeWeighting, Weighting, one_member};
use crate::summary::{Summary, short};

/// The most peaks that a summary lists for people.
const PEAKS_SHOWN: usize = 5;

#[derive(Args)]
pub(crate) struct Spectrum {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    method: Welch,
    #[command(flatten)]
    weighting: Weighting,
    #[command(flatten)]
    time_weighting: TimeWeighting,
    #[command(flatten)]
    output: Output,
}

#[derive(Args)]
#[command(next_help_heading = "Method")]
struct Welch {
    /// The length of a segment, in steps or such as 20years [default: a quarter of the series]
    #[arg(long, value_name = "LENGTH")]
    segment: Option<Period>,
    /// The taper of each segment, such as hann, hamming, boxcar or tukey:0.2
    #[arg(long, value_name = "NAME", default_value = "hann")]
    window: Window,
    /// Power per unit of frequency, or the variance in each bin
    #[arg(long, value_name = "density|variance", default_value = "density")]
    scaling: Scaling,
    /// Take each segment's least-squares line away, not only its mean
    #[arg(long)]
    detrend: bool,
    /// Fill gaps of up to this many steps by straight lines; segments with other gaps are left out
    #[arg(long, value_name = "STEPS", default_value_t = 0)]
    bridge: usize,
    /// Give the cross spectrum with this input, over the dates that both have
    #[arg(long, value_name = "INPUT")]
    with: Option<PathBuf>,
    /// The variable of that input [default: the only one]
    #[arg(long, value_name = "NAME", requires = "with")]
    with_var: Option<String>,
    /// By zonal wavenumber and frequency, averaged over the selected latitudes
    #[arg(long, conflicts_with_all = ["weights", "mask"])]
    wavenumber: bool,
}

impl Spectrum {
    pub(super) fn run(&self, engine: &Engine) -> Result<Summary> {
        let (files, method) = (&self.input.files, &self.method);
        let inputs: Vec<PathBuf> = self
            .input
            .paths()
            .into_iter()
            .chain(method.with.clone())
            .collect();
        self.output.check(&inputs, self.weighting.file())?;
        let field = self.input.field(self.weighting.file())?;
        let one = self
            .prepared(&field.array, engine)
            .map_err(|error| files.blame(error))?;
        let other = method.with.as_deref().map(|path| {
            let other = self.input.companion(path, method.with_var.as_deref())?;
            one_member(other)
                .and_then(|other| self.prepared(&other, engine))
                .map_err(|error| error.context(path.display()))
        });
        let mut options = SpectrumOptions::new()
            .window(method.window)
            .scaling(method.scaling)
            .detrend(method.detrend)
            .bridge(method.bridge)
            .pool_latitudes(true)
            .engine(engine.clone());
        options = method
            .segment
            .iter()
            .cloned()
            .fold(options, SpectrumOptions::segment);

        let blame = |error| files.blame(error);
        let write = |data, figure: &dyn ToFigure, summary| {
            self.output
                .write(data, || figure.figure(), &field.attrs, engine, summary)
        };
        match (other.transpose()?, method.wavenumber) {
            (None, false) => {
                let spectrum = one.spectrum(&options).map_err(blame)?;
                write(spectrum.to_dataset(), &spectrum, of_power(&one, &spectrum)?)
            }
            (None, true) => {
                let spectrum = one.wave_spectrum(&options).map_err(blame)?;
                write(spectrum.to_dataset(), &spectrum, of_waves(&one, &spectrum)?)
            }
            (Some(other), by_wavenumber) => {
                let spectrum = match by_wavenumber {
                    true => one.wave_cross_spectrum(&other, &options),
                    false => one.cross_spectrum(&other, &options),
                };
                let spectrum = spectrum.map_err(blame)?;
                let names = format!("{} and {}", one.name(), other.name());
                write(
                    spectrum.to_dataset(),
                    &spectrum,
                    of_cross(&names, &spectrum)?,
                )
            }
        }
    }

    /// One series, or one field for wavenumbers.
    fn prepared(&self, array: &DataArray, engine: &Engine) -> Result<DataArray> {
        let array = match self.method.wavenumber {
            true => at_one_level(array)?,
            false => array.spatial_mean(&self.weighting.options(engine))?,
        };
        let horizontal = horizontal_dims(&array)?;
        let time = TimeAxis::of(&array).ok();
        let time = time.as_ref().and_then(TimeAxis::dim);
        let others: Vec<&String> = array
            .dims()
            .iter()
            .filter(|dim| !horizontal.contains(dim))
            .collect();
        if let Some(dim) = others
            .iter()
            .rfind(|dim| others.len() > 1 && time != Some(dim))
        {
            let (name, count) = (array.name(), array.size(dim).unwrap_or(0));
            let message = format!(
                "one spectrum is taken, but `{name}` has {count} along `{dim}`; select one"
            );
            return Err(Error::new(ErrorKind::ExtraDimension, message));
        }
        with_season_means(&array, self.time_weighting.weights())
    }
}

/// The rows that all spectra have. `data` is the result's dataset.
fn begin(what: &str, name: &str, data: &Dataset, method: &str, segment: usize) -> Result<Summary> {
    let power = data.variable("power")?;
    let frequency = power.require_coord("frequency")?;
    let number = |name| Result::<f64>::Ok(data.variable(name)?.to_vec()?[0]);
    let mut summary = Summary::of(what, name, &power);
    summary
        .both("method", method)
        .fact("units", units_of(&power))
        .fact("segment", segment)
        .both("segments", number("segments")? as usize)
        .number("degrees_of_freedom", number("degrees_of_freedom")?, "")
        .range(
            "frequency",
            &frequency.to_vec()?,
            frequency.attrs().text("units").unwrap_or_default(),
        );
    Ok(summary)
}

/// The period of `frequency` in the result `array`, in a unit that suits it.
fn period(frequency: f64, array: &DataArray) -> String {
    let units = array
        .coord("frequency")
        .and_then(|coord| coord.attrs().text("units"));
    let days = TimeAxis::of(array).map_or(365.25, |axis| axis.calendar().days_per_year());
    match (units, 1.0 / frequency) {
        (Some("year-1"), years @ 1.0..) => format!("{} years", short(years)),
        (Some("year-1"), years) => format!("{} days", short(years * days)),
        (units, period) => format!(
            "{} {}",
            short(period),
            units
                .and_then(|units| units.strip_suffix("-1"))
                .unwrap_or("steps")
        ),
    }
}

/// The local maxima among those of `values` that pass their limits, the highest first.
fn peaks(values: &[f64], limit: impl Fn(usize) -> f64) -> Vec<usize> {
    let passes = |bin: usize| values[bin] > limit(bin);
    let highest = |bin: usize| {
        (bin.saturating_sub(1)..values.len().min(bin + 2))
            .all(|near| values[near] <= values[bin] || !passes(near))
    };
    let mut bins: Vec<usize> = (0..values.len())
        .filter(|&bin| passes(bin) && highest(bin))
        .collect();
    bins.sort_by(|&a, &b| values[b].total_cmp(&values[a]));
    bins
}

fn list_peaks(summary: &mut Summary, bins: &[usize], describe: impl Fn(usize) -> String) {
    let count = match bins.len() {
        0 => "none".to_owned(),
        count @ ..=PEAKS_SHOWN => count.to_string(),
        count => format!("{count}, with the {PEAKS_SHOWN} highest here"),
    };
    summary.row(
        "peaks above 95%",
        format!("{count}; chance puts one frequency in twenty there"),
    );
    for &bin in bins.iter().take(PEAKS_SHOWN) {
        summary.row("", describe(bin));
    }
}

fn of_power(series: &DataArray, spectrum: &spectral::Spectrum) -> Result<Summary> {
    let mut summary = begin(
        "Spectrum",
        series.name(),
        &spectrum.to_dataset(),
        spectrum.method(),
        spectrum.segment(),
    )?;
    summary
        .steps(series)
        .number("lag_one", spectrum.lag_one().to_vec()?[0], "");
    let (frequency, power) = (spectrum.frequency(), spectrum.power().to_vec::<f64>()?);
    let (background, confidence) = (
        spectrum.background().to_vec::<f64>()?,
        spectrum.confidence().to_vec::<f64>()?,
    );
    let bins = peaks(&power, |bin| confidence[bin]);
    list_peaks(&mut summary, &bins, |bin| {
        let times = power[bin] / background[bin];
        format!(
            "period {}: power {} {}, {times:.1} times the background",
            period(frequency[bin], spectrum.power()),
            short(power[bin]),
            units_of(spectrum.power())
        )
    });
    let facts = bins
        .iter()
        .map(|&bin| json!({ "frequency": frequency[bin], "power": power[bin] }));
    summary.fact("peaks", facts.collect::<Vec<_>>());

    let annual = |&&bin: &&usize| {
        (frequency[bin] - 1.0).abs() < frequency[0] && power[bin] > 0.1 * power.iter().sum::<f64>()
    };
    if TimeAxis::of(series).is_ok() && bins.iter().find(annual).is_some() {
        log::warn!(
            "the annual cycle is strong and distorts the background; take anomalies before judging other peaks"
        );
    }
    Ok(summary)
}

fn of_waves(field: &DataArray, spectrum: &WaveSpectrum) -> Result<Summary> {
    let what = "Wavenumber-frequency spectrum";
    let mut summary = begin(
        what,
        field.name(),
        &spectrum.to_dataset(),
        spectrum.method(),
        spectrum.segment(),
    )?;
    let (power, numbers) = (spectrum.power().to_vec::<f64>()?, spectrum.wavenumber());
    let total: f64 = power.iter().sum();
    for (key, sign) in [("eastward", 1), ("westward", -1)] {
        let side = || (0..power.len()).filter(|bin| numbers[bin % numbers.len()].signum() == sign);
        let share = side().map(|bin| power[bin]).sum::<f64>() / total;
        if let Some(bin) = side().max_by(|&a, &b| power[a].total_cmp(&power[b])) {
            let (number, frequency) = (
                numbers[bin % numbers.len()],
                spectrum.frequency()[bin / numbers.len()],
            );
            let period = period(frequency, spectrum.power());
            summary
                .row(
                    key,
                    format!(
                        "{:.1}% of the variance, most at wavenumber {number} and period {period}",
                        100.0 * share
                    ),
                )
                .fact(
                    key,
                    json!({ "share": share, "wavenumber": number, "frequency": frequency }),
                );
        }
    }
    Ok(summary)
}

fn of_cross(names: &str, spectrum: &CrossSpectrum) -> Result<Summary> {
    let mut summary = begin(
        "Cross spectrum",
        names,
        &spectrum.to_dataset(),
        spectrum.method(),
        spectrum.segment(),
    )?;
    let threshold = spectrum.coherence_threshold().to_vec::<f64>()?[0];
    let (coherence, phase) = (
        spectrum.coherence().to_vec::<f64>()?,
        spectrum.phase().to_vec::<f64>()?,
    );
    summary
        .range("coherence", &coherence, "")
        .number("coherence_threshold", threshold, "");
    if spectrum.wavenumber().is_empty() {
        let (frequency, bins) = (spectrum.frequency(), peaks(&coherence, |_| threshold));
        list_peaks(&mut summary, &bins, |bin| {
            let (period, verb) = (
                period(frequency[bin], spectrum.power()),
                if phase[bin] < 0.0 { "lags" } else { "leads" },
            );
            format!(
                "period {period}: squared coherence {:.2}, the second {verb} by {:.0}°",
                coherence[bin],
                phase[bin].abs()
            )
        });
        let facts = bins.iter().map(|&bin| json!({ "frequency": frequency[bin], "coherence": coherence[bin], "phase": phase[bin] }));
        summary.fact("peaks", facts.collect::<Vec<_>>());
    }
    Ok(summary)
}
