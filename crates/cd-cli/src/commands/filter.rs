//! `climdiag filter`

use clap::{ArgGroup, Args, ValueEnum};
use climate_diagnostics::cf::Axes;
use climate_diagnostics::prelude::*;
use climate_diagnostics::spectral::{Direction, Ends};
use climate_diagnostics::stats::preparation::{with_layer_mean, with_season_means};
use climate_diagnostics::{Error, ErrorKind, Result, filter_figure};

use crate::options::{Input, Output, TimeWeighting};
use crate::summary::Summary;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Kind {
    Lanczos,
    Butterworth,
    /// A running mean over --low; with --high, the departures from one
    #[value(alias = "running-mean")]
    Mean,
}

#[derive(Args)]
pub(crate) struct FilterCells {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    method: Choices,
    #[command(flatten)]
    weighting: TimeWeighting,
    #[command(flatten)]
    output: Output,
}

const LINEAR: [&str; 10] = [
    "low",
    "high",
    "stop",
    "method",
    "width",
    "order",
    "window",
    "causal",
    "ends",
    "min_valid",
];

#[derive(Args)]
#[command(next_help_heading = "Method")]
#[command(group(ArgGroup::new("kept").required(true).multiple(true).args(["low", "high", "stop", "harmonics", "strongest"])))]
struct Choices {
    /// Low-pass: keep periods longer than this, such as 10years, 90days or a number of steps
    #[arg(long, value_name = "PERIOD")]
    low: Option<Period>,
    /// High-pass: keep periods shorter than this. With --low, keep those between the two
    #[arg(long, value_name = "PERIOD")]
    high: Option<Period>,
    /// Band-stop: remove the periods between two, such as 10months..14months
    #[arg(long, value_name = "A..B", value_parser = stop, conflicts_with_all = ["low", "high"])]
    stop: Option<Band>,
    /// The kind of filter
    #[arg(long, default_value = "lanczos")]
    method: Kind,
    /// Lanczos: the span of the weights [default: twice the longest cutoff, or more for a narrow band]
    #[arg(long, value_name = "LENGTH")]
    width: Option<Period>,
    /// Butterworth: the order [default: 4]
    #[arg(long)]
    order: Option<usize>,
    /// Running mean: the weights, such as triangle or gaussian:3 [default: boxcar]
    #[arg(long, value_name = "NAME")]
    window: Option<Window>,
    /// Running mean: skip gaps as long as this share of the weight is left
    #[arg(long, value_name = "SHARE")]
    min_valid: Option<f64>,
    /// Use no later steps, which delays every feature
    #[arg(long)]
    causal: bool,
    /// What lies beyond the ends [default: missing; odd for Butterworth; cyclic round the globe]
    #[arg(long, value_name = "missing|hold|mirror|odd|cyclic")]
    ends: Option<Ends>,
    /// Keep these Fourier harmonics instead: 3 is the mean and the first three, 1..3 has no mean
    #[arg(long, value_name = "N|A..B", value_parser = harmonics, conflicts_with_all = LINEAR)]
    harmonics: Option<Harmonics>,
    /// Keep the mean and this many of each cell's strongest harmonics instead
    #[arg(long, value_name = "N", conflicts_with_all = LINEAR, conflicts_with = "harmonics")]
    strongest: Option<usize>,
    /// The dimension to filter along, such as lon [default: time]
    #[arg(long, value_name = "DIM")]
    along: Option<String>,
}

fn stop(text: &str) -> Result<Band> {
    let Some((one, other)) = text.split_once("..") else {
        let message = "give two periods, such as 10months..14months";
        return Err(Error::new(ErrorKind::InvalidArgument, message));
    };
    Ok(Band::outside(
        one.parse::<Period>()?,
        other.parse::<Period>()?,
    ))
}

fn harmonics(text: &str) -> Result<Harmonics, &'static str> {
    let (first, last) = text.split_once("..").unwrap_or(("0", text));
    match (first.parse(), last.parse()) {
        (Ok(first), Ok(last)) => Ok(Harmonics::numbered(first..=last)),
        _ => Err("give a number or a range of them, such as 3 or 1..3"),
    }
}

impl Choices {
    fn filter(&self) -> Result<Filter> {
        let wrong = |message: String| Err(Error::new(ErrorKind::InvalidArgument, message));
        for (flag, given, kind, method) in [
            ("width", self.width.is_some(), Kind::Lanczos, "lanczos"),
            (
                "order",
                self.order.is_some(),
                Kind::Butterworth,
                "butterworth",
            ),
            ("window", self.window.is_some(), Kind::Mean, "mean"),
            ("min-valid", self.min_valid.is_some(), Kind::Mean, "mean"),
        ] {
            if given && self.method != kind {
                return wrong(format!("--{flag} goes with --method {method}"));
            }
        }
        let mean = |width| Filter::weighted_mean(width, self.window.unwrap_or(Window::Boxcar));
        let design = |band| match (self.method, self.width.clone(), self.order) {
            (Kind::Butterworth, _, Some(order)) => Filter::butterworth_of_order(band, order),
            (Kind::Butterworth, ..) => Filter::butterworth(band),
            (_, Some(width), _) => Filter::lanczos_of_width(band, width),
            _ => Filter::lanczos(band),
        };
        let mut filter = match (
            self.method,
            self.low.clone(),
            self.high.clone(),
            self.stop.clone(),
        ) {
            (Kind::Mean, Some(width), None, _) => mean(width),
            (Kind::Mean, None, Some(width), _) => mean(width).complement(),
            (Kind::Mean, ..) | (_, None, None, None) => {
                return wrong("a running mean takes one of --low and --high".to_owned());
            }
            (.., Some(band)) => design(band),
            (_, Some(low), None, _) => design(Band::low(low)),
            (_, None, Some(high), _) => design(Band::high(high)),
            (_, Some(low), Some(high), _) => design(Band::between(low, high)),
        };
        if self.causal {
            filter = filter.direction(Direction::Causal);
        }
        filter = self.ends.into_iter().fold(filter, Filter::ends);
        filter = self.min_valid.into_iter().fold(filter, Filter::min_valid);
        Ok(self.along.iter().fold(filter, Filter::along))
    }
}

impl FilterCells {
    pub(super) fn run(&self, engine: &Engine) -> Result<Summary> {
        let (method, blame) = (&self.method, |error| self.input.files.blame(error));
        self.output.check(&self.input.paths(), None)?;
        let harmonics = method
            .harmonics
            .clone()
            .or(method.strongest.map(Harmonics::strongest));
        let filter = harmonics.is_none().then(|| method.filter()).transpose()?;
        let field = self.input.field(None)?;

        let axes = Axes::of(&field.array);
        let along = |key: &str, name: Option<&str>| {
            method
                .along
                .as_deref()
                .map(|dim| dim == key || Some(dim) == name)
        };
        let in_time = along("time", axes.time()).unwrap_or(true);
        let mut array = field.array.clone();
        if along("level", axes.vertical()) != Some(true) {
            array = with_layer_mean(&array).map_err(blame)?;
        }
        if in_time {
            array = with_season_means(&array, self.weighting.weights()).map_err(blame)?;
        }

        let mut summary = Summary::of("Filter", array.name(), &array);
        let mut filtered = array.clone();
        if let Some(harmonics) = harmonics {
            let harmonics = method.along.iter().fold(harmonics, Harmonics::along);
            summary.both("filter", harmonics.to_string());
            filtered = array
                .harmonics(&harmonics.engine(engine.clone()))
                .map_err(blame)?;
        }
        if let Some(filter) = &filter {
            let design = array.filter_design(filter).map_err(blame)?;
            summary.both("filter", filter.to_string());
            if !design.is_recursive() {
                summary.both("weights", design.sections()[0].b().len());
            }
            summary.both("ends", design.ends().to_string());
            filtered = array
                .filter(&filter.clone().engine(engine.clone()))
                .map_err(blame)?;
        }
        summary.field(&filtered, engine)?;

        let figure = || match &filter {
            Some(filter) if in_time || array.dims().len() == 1 => {
                filter_figure(&array, &filtered, filter)
            }
            _ if in_time => filtered.figure(),
            _ => Figure::plot(&filtered),
        };
        self.output.write(
            filtered.clone().into(),
            figure,
            &field.attrs,
            engine,
            summary,
        )
    }
}
