//! The look of pictures.

use std::num::NonZeroUsize;

use clap::builder::BoolishValueParser;
use clap::{Args, ValueEnum};
use climate_diagnostics::plot::{FieldStyle, Levels, LineStyle};
use climate_diagnostics::prelude::*;

#[derive(Args)]
#[command(next_help_heading = "Pictures")]
pub(super) struct Picture {
    /// The title [default: the quantity, with the selection below it]
    #[arg(long, allow_hyphen_values = true)]
    title: Option<String>,
    /// The line under the title [default: the selection, or none with --title]
    #[arg(long, allow_hyphen_values = true)]
    subtitle: Option<String>,
    /// The size in pixels, such as 1600x900
    #[arg(long, value_name = "WxH", value_parser = size)]
    size: Option<[u32; 2]>,
    /// The ends of the colour bar or of a chart's values
    #[arg(long, value_name = "A..B", allow_hyphen_values = true, value_parser = range)]
    range: Option<[f64; 2]>,
    /// cells, filled or lines for a field; bars or dots for a series
    #[arg(long, value_name = "NAME", value_parser = style)]
    style: Option<Style>,
    /// Add labelled contour lines at the edges of the colour classes
    #[arg(long)]
    contour_lines: bool,
    /// Contour lines: about so many, or at a,b,c
    #[arg(long, value_name = "LEVELS", allow_hyphen_values = true)]
    contour_levels: Option<Levels>,
    /// What is logarithmic: x, y, colour, several of these, or none [default: deep pressure axes]
    #[arg(
        long,
        value_name = "WHAT",
        value_delimiter = ',',
        hide_possible_values = true
    )]
    log: Vec<Logarithmic>,
    /// Whether zero takes the middle colour [default: if the values straddle it]
    #[arg(long, alias = "centered", value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    centred: Option<bool>,
    /// A field's colours, such as RdBu_r, coolwarm, BrBG or viridis
    #[arg(long, value_name = "NAME")]
    cmap: Option<Colormap>,
    /// A field's colour classes: their number, or their edges as a,b,c
    #[arg(long, allow_hyphen_values = true)]
    levels: Option<Levels>,
    /// A map's projection, such as robinson, mollweide, orthographic or north-polar
    #[arg(long, value_name = "NAME")]
    projection: Option<Projection>,
    /// The meridian in the middle of a global or polar map
    #[arg(long, value_name = "DEGREES", allow_negative_numbers = true)]
    central_lon: Option<f64>,
    /// Leave the sea blank on a map
    #[arg(long)]
    land_only: bool,
    /// Draw the borders of countries [default: on maps that span under 100°]
    #[arg(long)]
    borders: bool,
    /// Draw no borders
    #[arg(long, conflicts_with = "borders")]
    no_borders: bool,
    /// The number of panels in a row
    #[arg(long, value_name = "N")]
    columns: Option<NonZeroUsize>,
    /// Give each panel a colour bar of its own
    #[arg(long)]
    separate_scales: bool,
}

#[derive(Clone, Copy)]
enum Style {
    Field(FieldStyle),
    Series(LineStyle),
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Logarithmic {
    X,
    Y,
    #[value(alias = "color")]
    Colour,
    None,
}

fn style(text: &str) -> Result<Style, &'static str> {
    match text {
        "bars" => Ok(Style::Series(LineStyle::Bars)),
        "dots" => Ok(Style::Series(LineStyle::Dots)),
        _ => (text.parse().map(Style::Field))
            .map_err(|_| "choose from cells, filled, lines, bars, dots"),
    }
}

fn pair<T: std::str::FromStr>(halves: Option<(&str, &str)>) -> Option<[T; 2]> {
    let (first, second) = halves?;
    Some([first.trim().parse().ok()?, second.trim().parse().ok()?])
}

fn size(text: &str) -> Result<[u32; 2], &'static str> {
    pair(text.split_once(['x', 'X', ',']))
        .ok_or("write it as WIDTHxHEIGHT in pixels, such as 1600x900")
}

fn range(text: &str) -> Result<[f64; 2], &'static str> {
    pair(text.split_once("..").or(text.split_once(','))).ok_or("write it as A..B, such as -1..1")
}

impl Picture {
    pub(super) fn style(&self, mut figure: Figure) -> Figure {
        figure = self
            .title
            .iter()
            .fold(figure, |figure, title| figure.title(title).subtitle(""));
        figure = self
            .size
            .into_iter()
            .fold(figure, |figure, [width, height]| figure.size(width, height));
        figure = self
            .range
            .into_iter()
            .fold(figure, |figure, [low, high]| figure.range(low..=high));
        figure = self.cmap.iter().cloned().fold(figure, Figure::colormap);
        figure = self.levels.iter().cloned().fold(figure, Figure::levels);
        figure = self.projection.into_iter().fold(figure, Figure::projection);
        figure = self
            .central_lon
            .into_iter()
            .fold(figure, Figure::central_longitude);
        figure = self.subtitle.iter().fold(figure, Figure::subtitle);
        figure = self.centred.into_iter().fold(figure, Figure::centred);
        figure = self
            .contour_levels
            .iter()
            .cloned()
            .fold(figure, Figure::contour_levels);
        figure = self
            .columns
            .map(NonZeroUsize::get)
            .into_iter()
            .fold(figure, Figure::columns);
        figure = match self.style {
            Some(Style::Field(style)) => figure.style(style),
            Some(Style::Series(style)) => figure.line_styles([style]),
            None => figure,
        };
        if !self.log.is_empty() {
            figure = figure
                .log_x(self.log.contains(&Logarithmic::X))
                .log_y(self.log.contains(&Logarithmic::Y))
                .log_levels(self.log.contains(&Logarithmic::Colour));
        }
        // A switch that is absent leaves the choice to the command's own figure.
        type Switch = fn(Figure, bool) -> Figure;
        let switches: [(bool, Switch); 5] = [
            (self.contour_lines, Figure::contour_lines),
            (self.land_only, Figure::land_only),
            (self.borders, Figure::borders),
            (self.no_borders, |figure, _| figure.borders(false)),
            (self.separate_scales, Figure::separate_scales),
        ];
        let given = switches.into_iter().filter(|(given, _)| *given);
        given.fold(figure, |figure, (_, switch)| switch(figure, true))
    }
}
