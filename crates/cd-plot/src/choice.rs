//! Choosing the kind of figure for an array.

use cd_array::{DataArray, Result, bail};
use cd_cf::internal::{LevelChoice, VerticalAxis};
use cd_cf::{Grid, GridKind, Keys};

use crate::Figure;
use crate::axis::{Dimension, Meaning};
use crate::chart::{Chart, MAX_LINES, main_dimension};
use crate::figure::Content;
use crate::options::Facet;
use crate::section::Section;

const MAX_FACETS: usize = 12;
/// So few values make no field, whatever they measure.
const FEW: usize = 4;

/// Where the dimensions of an array go in [`Figure::plot_with`].
///
/// Each is named by itself, or by a CF key such as `X`, `T`, `latitude`, `vertical` or a standard name.
///
/// ```
/// use cd_array::{DataArray, ndarray::Array2};
/// use cd_plot::{Figure, PlotOptions};
///
/// let power = DataArray::new("power", ["k", "f"], Array2::<f64>::ones((3, 20)))?;
/// let field = Figure::plot_with(&power, &PlotOptions::new().x("k").y("f"))?;
/// assert!(field.to_svg()?.contains("1 everywhere"));
/// # Ok::<(), cd_array::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct PlotOptions {
    x: Option<String>,
    y: Option<String>,
    panels: Option<String>,
}

impl PlotOptions {
    /// Leaves every place to be chosen.
    pub fn new() -> Self {
        Self::default()
    }

    /// The dimension that runs across the page. With [`y`](Self::y), it asks for a field against the two.
    pub fn x(mut self, key: impl Into<String>) -> Self {
        self.x = Some(key.into());
        self
    }

    /// The dimension that runs up or down the page.
    pub fn y(mut self, key: impl Into<String>) -> Self {
        self.y = Some(key.into());
        self
    }

    /// The dimension that has a panel for each of its values.
    pub fn panels(mut self, key: impl Into<String>) -> Self {
        self.panels = Some(key.into());
        self
    }
}

pub(crate) fn plot(array: &DataArray, options: &PlotOptions) -> Result<Figure> {
    let (name, sizes) = (array.name(), array.sizes());
    if array.is_empty() {
        bail!(EmptySelection, "cannot draw `{name}`: it is empty {sizes}");
    }
    let [x, y, panels] = [&options.x, &options.y, &options.panels]
        .map(|key| key.as_deref().map(|key| array.dim_of(key)).transpose());
    let (x, y, panels) = (x?, y?, panels?);
    let (x, y) = (x.as_deref(), y.as_deref());
    let named: Vec<&str> = [x, y, panels.as_deref()].into_iter().flatten().collect();
    if let Some(twice) = named
        .iter()
        .find(|dim| named.iter().filter(|other| other == dim).count() > 1)
    {
        bail!(
            InvalidArgument,
            "`{twice}` can take only one place in a figure"
        );
    }
    let varying = |dim: &&str| {
        (array.size(dim) > Some(1) || named.contains(dim)) && Some(*dim) != panels.as_deref()
    };
    let dims: Vec<&str> = array
        .dims()
        .iter()
        .map(String::as_str)
        .filter(varying)
        .collect();
    let grid = Grid::of(array).ok().filter(|grid| {
        let whole = grid.dims().iter().all(|dim| dims.contains(&dim.as_str()));
        let covers = grid.dims().len() == 2
            || grid.kind() == GridKind::Unstructured && grid.corners().is_ok();
        // A few meridians through many levels, say, are sections and not strips of a map.
        let long = |dim: &&str| array.size(dim) > Some(MAX_FACETS);
        let sliver = dims
            .iter()
            .any(|dim| long(dim) && !grid.dims().iter().any(|own| own == dim))
            && grid.shape().iter().any(|size| *size <= FEW);
        x.is_none() && y.is_none() && whole && covers && !sliver
    });

    let placed = |dim: &&str| match &grid {
        Some(grid) => grid.dims().iter().any(|own| own == dim),
        None => named.contains(dim),
    };
    let extra = dims.len()
        - grid
            .as_ref()
            .map_or(dims.len().min(2), |grid| grid.dims().len());
    let shortest = dims
        .iter()
        .copied()
        .filter(|dim| !placed(dim))
        .min_by_key(|dim| array.size(dim));
    let facets = panels.as_deref().or(shortest.filter(|_| extra > 0));
    if extra > usize::from(panels.is_none())
        || facets.is_some_and(|dim| array.size(dim) > Some(MAX_FACETS))
    {
        bail!(
            ExtraDimension,
            "cannot draw `{name}` {sizes}: a figure shows two dimensions, and a third of up to \
             {MAX_FACETS} values as panels; select or average along `{}`",
            shortest
                .filter(|_| extra > 0)
                .or(facets)
                .unwrap_or_default()
        );
    }
    if let Some(dim) = facets {
        return faceted(
            array,
            dim,
            &PlotOptions {
                panels: None,
                ..options.clone()
            },
        );
    }
    match dims[..] {
        _ if grid.is_some() => Figure::map(array),
        [first, second] => pair(array, [first, second], x, y),
        _ => lines(
            array,
            x.or(y).map_or_else(|| main_dimension(array), Ok)?,
            x,
            y,
        ),
    }
}

fn lines(array: &DataArray, along: &str, x: Option<&str>, y: Option<&str>) -> Result<Figure> {
    let mut chart = Chart::overlaid(std::slice::from_ref(array), Some(along))?;
    chart.upright = y.is_some() || x.is_none() && chart.upright;
    Ok(Figure::new(Content::Chart(chart.into()), array))
}

/// Lines or a section, for an array that varies along two dimensions.
fn pair(array: &DataArray, dims: [&str; 2], x: Option<&str>, y: Option<&str>) -> Result<Figure> {
    let dimensions = [
        Dimension::of(array, dims[0])?,
        Dimension::of(array, dims[1])?,
    ];
    let short = |index: &usize| {
        let Dimension {
            meaning,
            label,
            positions,
        } = &dimensions[*index];
        let counted = *meaning == Meaning::Plain
            && label.units.is_empty()
            && positions.iter().all(|at| at.fract() == 0.0 && *at >= 0.0);
        let listed = VerticalAxis::of(array).is_some_and(|levels| {
            levels.dim() == dims[*index] && levels.choice() == LevelChoice::Each
        });
        let discrete = counted || listed || matches!(meaning, Meaning::Names(_));
        ![x, y].contains(&Some(dims[*index]))
            && positions.len() <= if discrete { MAX_LINES } else { FEW }
    };
    let textual = |index: usize| matches!(dimensions[index].meaning, Meaning::Names(_));
    let across = (0..2)
        .filter(short)
        .min_by_key(|&index| (!textual(index), dimensions[index].positions.len()));
    if let Some(across) = across {
        return lines(array, dims[1 - across], x, y);
    }
    // The higher rank runs across the page. Of equals that is the last, as in a printed matrix.
    let rank = |index: usize| match &dimensions[index] {
        _ if x == Some(dims[index]) => 9,
        _ if y == Some(dims[index]) => 0,
        own if own.is_vertical() || textual(index) => 1,
        own if own.meaning == Meaning::Longitude => 6,
        own if own.is_time() => 5,
        own if own.label.name.to_lowercase().contains("wavenumber") => 4,
        own if own.meaning == Meaning::Latitude => 3,
        _ => 2,
    };
    let across = usize::from(rank(1) >= rank(0));
    let section = Section::of(array, [dims[across], dims[1 - across]])?;
    Ok(Figure::new(Content::Section(section.into()), array))
}

/// A panel for each value along `dim`.
fn faceted(array: &DataArray, dim: &str, options: &PlotOptions) -> Result<Figure> {
    let names = Dimension::of(array, dim)?.names(dim);
    let mut panels = Vec::new();
    for (index, name) in names.iter().enumerate() {
        for mut panel in plot(&array.isel(dim, index)?, options)?.panels {
            if names.len() > 1 {
                panel.title.clone_from(name);
            }
            panel.options.facet = Some(Facet {
                dim: dim.to_owned(),
                index,
                names: names.clone(),
            });
            panels.push(panel);
        }
    }
    Ok(Figure::of_panels(panels).titled_after(array))
}
