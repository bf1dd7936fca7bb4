//! Each method of the accessor as a call into the library.

use cd_array::bail;
use climate_diagnostics::Result;
use climate_diagnostics::cf::find_variable;
use climate_diagnostics::prelude::*;
use climate_diagnostics::stats::preparation::{at_one_level, with_season_means};
use climate_diagnostics::stats::{Bins, Limit, TrackOptions};

use crate::keywords::Keywords;
use crate::request::Request;

pub(crate) enum Diagnostic {
    Select,
    Mean(SpatialOptions),
    Spread(SpatialOptions),
    Decompose(SpatialOptions, StlOptions),
    Trend(SpatialOptions, TrendOptions),
    TrendMap(TrendOptions),
    Eof(EofOptions),
    Spectrum(Box<Spectra>),
    Reduce(Box<Reduction>),
}

pub(crate) struct Spectra {
    spatial: SpatialOptions,
    time_weights: TimeWeights,
    options: SpectrumOptions,
    pub(crate) other: Option<DataArray>,
    pub(crate) by_wavenumber: bool,
}

impl Diagnostic {
    pub(crate) fn of(request: &Request, engine: &Engine) -> Result<Self> {
        let words = &request.keywords;
        let spatial = SpatialOptions::new()
            .weights(weights(words)?)
            .engine(engine.clone());
        Ok(match request.diagnostic.as_str() {
            "select" => Self::Select,
            "series" => match words.text("stat") {
                None | Some("mean") => Self::Mean(spatial),
                Some("std") => Self::Spread(spatial),
                Some(other) => bail!(InvalidArgument, "stat: `{other}` is neither mean nor std"),
            },
            "decompose" => Self::Decompose(spatial, stl(words)?),
            "trend" => Self::Trend(spatial, trend(words, engine)?),
            "trend_map" => Self::TrendMap(trend(words, engine)?),
            "eof" => Self::Eof(eof(words, engine)?),
            "spectrum" => Self::Spectrum(Box::new(Spectra {
                spatial,
                time_weights: words.get("time_weights")?.unwrap_or_default(),
                options: spectrum(words, engine)?,
                other: request.array("with_")?,
                by_wavenumber: words.is_set("wavenumber"),
            })),
            "reduce" => Self::Reduce(Box::new(reduction(request, engine, ..)?)),
            other => bail!(InvalidArgument, "there is no diagnostic `{other}`"),
        })
    }

    /// The result for what was selected.
    pub(crate) fn of_all(&self, selected: &Dataset) -> Result<Dataset> {
        match self {
            Self::Select => Ok(selected.clone()),
            _ => self.of_one(&find_variable(selected, None)?),
        }
    }

    pub(crate) fn of_one(&self, array: &DataArray) -> Result<Dataset> {
        Ok(match self {
            Self::Select => array.clone().into(),
            Self::Mean(spatial) => array.spatial_mean(spatial)?.into(),
            Self::Spread(spatial) => array.spatial_std(spatial)?.into(),
            Self::Decompose(spatial, stl) => {
                array.spatial_mean(spatial)?.decompose(stl)?.to_dataset()
            }
            Self::Trend(spatial, trend) => array.spatial_mean(spatial)?.trend(trend)?.to_dataset(),
            Self::TrendMap(trend) => array.trend_map(trend)?.to_dataset(),
            Self::Eof(options) => array.eofs(options)?.to_dataset(),
            Self::Spectrum(spectra) => spectra.of(array)?,
            Self::Reduce(reduction) => array.reduce(reduction)?.into(),
        })
    }
}

impl Spectra {
    fn of(&self, array: &DataArray) -> Result<Dataset> {
        let prepared = |array: &DataArray| {
            let array = match self.by_wavenumber {
                true => at_one_level(array)?,
                false => array.spatial_mean(&self.spatial)?,
            };
            with_season_means(&array, self.time_weights)
        };
        let (one, options) = (prepared(array)?, &self.options);
        Ok(
            match (
                self.other.as_ref().map(prepared).transpose()?,
                self.by_wavenumber,
            ) {
                (None, false) => one.spectrum(options)?.to_dataset(),
                (None, true) => one.wave_spectrum(options)?.to_dataset(),
                (Some(other), false) => one.cross_spectrum(&other, options)?.to_dataset(),
                (Some(other), true) => one.wave_cross_spectrum(&other, options)?.to_dataset(),
            },
        )
    }
}

fn weights(words: &Keywords) -> Result<Weights> {
    match words.text("weights") {
        None | Some("area") => Ok(Weights::Area),
        Some("none") => Ok(Weights::None),
        Some(other) => bail!(
            InvalidArgument,
            "weights: `{other}` is not area, none or an array of cell areas"
        ),
    }
}

fn stl(words: &Keywords) -> Result<StlOptions> {
    let mut options = StlOptions::new().robust(!words.is_set("no_robust"));
    options = words.set(options, "period", StlOptions::period)?;
    options = words.set(options, "seasonal", StlOptions::seasonal_window)?;
    options = words.set(options, "trend_window", StlOptions::trend_window)?;
    words.set(options, "low_pass", StlOptions::low_pass_window)
}

fn trend(words: &Keywords, engine: &Engine) -> Result<TrendOptions> {
    let mut options = TrendOptions::new().stl(stl(words)?).engine(engine.clone());
    options = words.set(options, "method", TrendOptions::method)?;
    options = words.set(options, "per", TrendOptions::per)?;
    options = words.set(options, "min_valid", TrendOptions::min_valid)?;
    options = words.set(options, "time_weights", TrendOptions::time_weights)?;
    words.set(options, "fdr", TrendOptions::fdr)
}

fn eof(words: &Keywords, engine: &Engine) -> Result<EofOptions> {
    let kind = match (words.is_set("rotate"), words.is_set("teleconnections")) {
        (true, true) => bail!(InvalidArgument, "teleconnections cannot be rotated"),
        (true, _) => EofKind::Varimax,
        (_, true) => EofKind::Teleconnections,
        _ => EofKind::Plain,
    };
    let mut options = EofOptions::new()
        .kind(kind)
        .keep_cycle(words.is_set("keep_cycle"))
        .standardize(words.is_set("standardize"))
        .weights(weights(words)?)
        .engine(engine.clone());
    options = words.set(options, "modes", EofOptions::modes)?;
    words.set(options, "independent_steps", EofOptions::independent_steps)
}

fn spectrum(words: &Keywords, engine: &Engine) -> Result<SpectrumOptions> {
    let mut options = SpectrumOptions::new()
        .detrend(words.is_set("detrend"))
        .pool_latitudes(true)
        .engine(engine.clone());
    options = words.set(options, "segment", |options, length: Period| {
        options.segment(length)
    })?;
    options = words.set(options, "window", SpectrumOptions::window)?;
    options = words.set(options, "scaling", SpectrumOptions::scaling)?;
    words.set(options, "bridge", SpectrumOptions::bridge)
}

/// The reduction by those of the steps whose numbers lie in `steps`.
pub(crate) fn reduction(
    request: &Request,
    engine: &Engine,
    steps: impl std::ops::RangeBounds<usize>,
) -> Result<Reduction> {
    let words = &request.keywords;
    let mut tracks = TrackOptions::new().seeds(words.list("track_seeds")?.unwrap_or_default());
    tracks = words.set(tracks, "tracks", TrackOptions::count)?;
    tracks = words.set(tracks, "track_jump", TrackOptions::max_jump)?;
    let mut all = Reduction::new()
        .tracks(tracks)
        .weights(weights(words)?)
        .registry(climate_diagnostics::dynamics::registry(engine))
        .engine(engine.clone());
    let by = words.pairs::<Mode>("by")?;
    if by.is_empty() {
        bail!(
            InvalidArgument,
            "by: give at least one step, such as {{\"lon\": \"avg\"}}"
        );
    }
    for (_, (key, mode)) in by
        .into_iter()
        .enumerate()
        .filter(|(number, _)| steps.contains(number))
    {
        all = all.by(key, mode);
    }
    for (key, limit) in words.pairs::<Limit>("limit")? {
        all = all.limit(key, limit);
    }
    all = request.air_mask()?.into_iter().fold(all, Reduction::mask);
    all = words.texts("weight_by").fold(all, Reduction::weight_by);
    all = words.texts("track_along").fold(all, Reduction::track_along);
    all = words.set(all, "time_weights", Reduction::time_weights)?;
    all = words.set(all, "max_lag", Reduction::max_lag)?;
    all = match words.list::<f64>("bins")? {
        Some(edges) if edges.len() > 1 => all.bins(Bins::Edges(edges)),
        _ => words.set(all, "bins", |all, count| all.bins(Bins::Count(count)))?,
    };
    all = match words.text("zeros") {
        None => all,
        Some(way @ ("rising" | "falling")) => all.rising_zeros(way == "rising"),
        Some(other) => bail!(
            InvalidArgument,
            "zeros: `{other}` is neither rising nor falling"
        ),
    };
    match all.needs_dataset(&request.selected_variable()?) {
        true => Ok(all.dataset(request.companions()?)),
        false => Ok(all),
    }
}
