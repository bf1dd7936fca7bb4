//! Figures of labelled arrays: lines, bars, sections, maps and layouts of them, as SVG and PNG.
//!
//! A [`Figure`] takes its axes, labels and units from the array, and knows nothing of how the
//! numbers were computed. It needs no system fonts and no data files.
//!
//! ```
//! use cd_array::{DataArray, ndarray::array};
//! use cd_plot::{Figure, Projection};
//!
//! let slope = DataArray::new("slope", ["lat", "lon"], array![[0.1, -0.1], [0.3, 0.4]])?
//!     .with_axis("lat", vec![40.0, 60.0])?
//!     .with_axis("lon", vec![0.0, 20.0])?
//!     .with_attr("units", "K/(10 year)");
//! let figure = Figure::map(&slope)?.centred(true).projection(Projection::LambertConformal);
//! assert!(figure.to_svg()?.contains("K per decade"));
//! # Ok::<(), cd_array::Error>(())
//! ```

#![forbid(unsafe_code)]

mod axis;
mod builders;
mod canvas;
mod chart;
mod choice;
mod classes;
mod colormap;
mod figure;
mod geometry;
mod label;
mod map;
mod options;
mod output;
mod page;
mod projection;
mod quantity;
mod section;
mod shade;
mod sheet;
mod text;
mod ticks;

// The layers in this crate's signatures, for programs that depend on it alone.
pub use cd_array;

pub use chart::LineStyle;
pub use choice::PlotOptions;
pub use classes::Levels;
pub use colormap::Colormap;
pub use figure::Figure;
pub use projection::Projection;
pub use shade::FieldStyle;

/// What the other crates of this workspace need, which depend on this one's exact version.
/// It is no part of the stable interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::map::speed;
}
