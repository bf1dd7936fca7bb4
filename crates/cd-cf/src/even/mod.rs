//! Where the positions of a dimension lie on an even axis.

mod axis;
mod dates;
mod numbers;
mod spacing;

use cd_array::{DataArray, Result, bail};

pub use axis::series_axis;
pub use spacing::Spacing;

use crate::{Axes, TimeAxis, TimeUnits};

/// An axis with more than this many places for each step that is there is taken for damaged.
const SPARSEST: usize = 100;

/// An even, ascending axis, some of whose places may be empty.
#[derive(Clone, Debug)]
pub struct Steps {
    /// The dimension.
    pub dim: String,
    /// The length of a step.
    pub spacing: Spacing,
    /// The place of each position of the dimension. The least is 0.
    pub places: Vec<usize>,
    /// The number of places.
    pub len: usize,
    /// Whether each position is its own place.
    in_place: bool,
    /// Whether these are longitudes that go round the globe, or a climatology of the whole year.
    pub cyclic: bool,
}

impl Steps {
    /// `len` steps without labels.
    pub fn plain(dim: &str, len: usize) -> Self {
        Self::new(dim, Spacing::Unlabelled, (0..len).collect())
    }

    /// Steps at these `places`.
    pub fn new(dim: &str, spacing: Spacing, places: Vec<usize>) -> Self {
        Self {
            dim: dim.to_owned(),
            spacing,
            len: places.iter().max().map_or(0, |last| last + 1),
            in_place: places.iter().copied().eq(0..places.len()),
            places,
            cyclic: false,
        }
    }

    /// The steps of `array` along its [`series_axis`]. Fails for the months of a season alone.
    pub fn of(array: &DataArray, along: Option<&str>) -> Result<Self> {
        Self::placed(array, along, true)
    }

    /// As [`of`](Self::of), with gaps for the months that a season leaves out.
    pub fn with_season_gaps(array: &DataArray, along: Option<&str>) -> Result<Self> {
        Self::placed(array, along, false)
    }

    /// Keeps only these `positions`, in their places on the same axis.
    pub fn keep(&mut self, positions: &[usize]) {
        self.places = positions
            .iter()
            .map(|&position| self.places[position])
            .collect();
        self.in_place = false;
    }

    fn placed(array: &DataArray, along: Option<&str>, whole_years: bool) -> Result<Self> {
        let (dim, coord) = series_axis(array, along)?;
        let count = array.size(&dim).unwrap_or(0);
        if count < 2 {
            bail!(
                TooShort,
                "a series is needed, but `{dim}` has a length of {count}"
            );
        }
        let Some((name, coord)) = coord else {
            return Ok(Self::plain(&dim, count));
        };
        let steps = match coord.attrs().text("units") {
            Some(units) if TimeUnits::is_date(units) => {
                Self::of_dates(&dim, &TimeAxis::from_coordinate(&name, coord)?, whole_years)?
            }
            _ => Self::of_numbers(&dim, &name, coord, &Axes::of(array))?,
        };
        if steps.len / SPARSEST > count {
            bail!(
                Limit,
                "nearly all steps of `{dim}` are absent; select the part that has data"
            );
        }
        if steps.len > count {
            log::warn!(
                "{} absent steps of `{dim}` keep their place as gaps",
                steps.len - count
            );
        }
        Ok(steps)
    }

    /// Puts `values`, one for each position, in their places in `series`. The rest are gaps.
    pub fn spread(&self, values: &[f64], series: &mut Vec<f64>) {
        series.clear();
        if self.in_place {
            return series.extend_from_slice(values);
        }
        series.resize(self.len, f64::NAN);
        for (&place, &value) in self.places.iter().zip(values) {
            series[place] = value;
        }
    }
}
