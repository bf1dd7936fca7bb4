//! The vertical axis.

use cd_array::{Coordinate, DataArray, Result, Variable};

use crate::collapse::scalar_over;
use crate::grid::edges;
use crate::{Axes, describe, hint};

/// How the levels of an array came to be there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LevelChoice {
    /// No level was selected.
    Unselected,
    /// A range was selected, to be averaged where one level is needed.
    Layer,
    /// A list was selected, to be kept apart.
    Each,
}

/// The vertical dimension of an array.
#[derive(Clone, Debug)]
pub struct VerticalAxis {
    name: String,
    coord: Coordinate,
}

impl VerticalAxis {
    /// Finds the levels of `array`, unless it has no vertical dimension.
    pub fn of(array: &DataArray) -> Option<Self> {
        let name = Axes::of(array).vertical()?.to_owned();
        let coord = array
            .coord(&name)
            .filter(|coord| coord.dims().len() == 1)?
            .clone();
        Some(Self { name, coord })
    }

    /// The name of the coordinate.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The dimension.
    pub fn dim(&self) -> &str {
        &self.coord.dims()[0]
    }

    /// What the last selection asked for.
    pub fn choice(&self) -> LevelChoice {
        match self.coord.hints().text(hint::LEVELS) {
            Some(hint::LAYER) => LevelChoice::Layer,
            Some(hint::EACH) => LevelChoice::Each,
            _ => LevelChoice::Unselected,
        }
    }

    /// The thickness of each layer in the coordinate's units: by its bounds, else between the
    /// points halfway to its neighbours before any selection.
    pub fn thicknesses(&self) -> Result<Vec<f64>> {
        Ok(match edges::vertical(&self.coord)? {
            Some(edges) => edges.iter().map(|[low, high]| high - low).collect(),
            None => vec![1.0; self.coord.len()],
        })
    }

    /// The scalar coordinate of a mean over all the levels.
    pub fn collapsed(&self) -> Result<Coordinate> {
        let edges = edges::vertical(&self.coord)?.unwrap_or_default();
        scalar_over(&self.coord, &self.coord.to_vec()?, edges.as_flattened())
    }

    /// One level as text with its units, such as `925 hPa`.
    pub fn describe(&self, index: usize) -> Result<String> {
        let level: Variable = self.coord.variable().isel(self.dim(), index)?;
        Ok(describe::levels(&self.name, &self.coord, &level.to_vec()?))
    }
}
