//! The look of pictures.

use clap::Args;
use climate_diagnostics::plot::Classes;
use climate_diagnostics::prelude::*;

#[derive(Args)]
#[command(next_help_heading = "Pictures")]
pub(super) struct Picture {
    /// The title [default: the quantity, with the selection below it]
    #[arg(long, allow_hyphen_values = true)]
    title: Option<String>,
    /// The size in pixels, such as 1600x900
    #[arg(long, value_name = "WxH", value_parser = size)]
    size: Option<[u32; 2]>,
    /// The ends of the colour bar or of the vertical axis
    #[arg(long, value_name = "A..B", allow_hyphen_values = true, value_parser = range)]
    range: Option<[f64; 2]>,
    /// A map's colours, such as RdBu_r, coolwarm, BrBG or viridis
    #[arg(long, value_name = "NAME")]
    cmap: Option<Colormap>,
    /// A map's colour classes: their number, or their edges as a,b,c
    #[arg(long, allow_hyphen_values = true)]
    levels: Option<Classes>,
    /// A map's projection, such as robinson, mollweide, orthographic or north-polar
    #[arg(long, value_name = "NAME")]
    projection: Option<Projection>,
    /// The meridian in the middle of a global or polar map
    #[arg(long, value_name = "DEGREES", allow_negative_numbers = true)]
    central_lon: Option<f64>,
    /// Leave the sea blank on a map
    #[arg(long)]
    land_only: bool,
    /// Draw the borders of countries on a map
    #[arg(long)]
    borders: bool,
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
            .fold(figure, |figure, [low, high]| figure.range(low, high));
        figure = self.cmap.iter().cloned().fold(figure, Figure::colormap);
        figure = self.levels.iter().cloned().fold(figure, Figure::levels);
        figure = self.projection.into_iter().fold(figure, Figure::projection);
        figure = self
            .central_lon
            .into_iter()
            .fold(figure, Figure::central_longitude);
        figure.land_only(self.land_only).borders(self.borders)
    }
}
