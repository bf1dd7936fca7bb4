//! New time axes, and their coordinates.

use cd_array::{Coordinate, Result, Values, Variable, bail};

use super::{Calendar, TimeAxis};
use crate::hint;

impl TimeAxis {
    /// An axis with this one's name and units, and steps at these `instants`, without bounds.
    #[must_use]
    #[doc(hidden)]
    pub fn with_instants(&self, instants: Vec<i64>) -> Self {
        let dim = Some(self.dim.clone().unwrap_or_else(|| self.name.clone()));
        Self {
            dim,
            instants,
            spans: None,
            climatology: None,
            ..self.clone()
        }
    }

    /// An axis with this one's name and units, and steps that start and end at these instants.
    #[must_use]
    #[doc(hidden)]
    pub fn with_spans(&self, spans: Vec<[i64; 2]>) -> Self {
        let middles = spans
            .iter()
            .map(|&[start, end]| start.midpoint(end))
            .collect();
        let mut axis = Self {
            spans: Some(spans),
            ..self.with_instants(middles)
        };
        axis.hints.remove(hint::MONTHLY);
        axis
    }

    /// The axis of a climatology: steps at these `instants` of one year, each standing for the same
    /// part of all the years from the start to the end of its span.
    #[must_use]
    #[doc(hidden)]
    pub fn with_climatology(&self, instants: Vec<i64>, spans: Vec<[i64; 2]>) -> Self {
        Self {
            climatology: Some(spans),
            ..self.with_instants(instants)
        }
    }

    /// The same dates, to be counted from the epoch of `other`. Fails if the calendars differ.
    #[doc(hidden)]
    pub fn in_units_of(&self, other: &Self) -> Result<Self> {
        let (own, theirs) = (self.calendar(), other.calendar());
        let gregorian = [Calendar::Standard, Calendar::ProlepticGregorian];
        let modern = self
            .extent()
            .is_none_or(|dates| dates.start().year() > 1582);
        if own != theirs && !(modern && gregorian.contains(&own) && gregorian.contains(&theirs)) {
            bail!(Mismatch, "the calendars differ: {theirs} against {own}");
        }
        Ok(Self {
            units: other.units,
            ..self.clone()
        })
    }

    /// The axis as a CF coordinate in `f64`, counted in a step of fixed length.
    #[doc(hidden)]
    pub fn to_coordinate(&self) -> Result<Coordinate> {
        let shape: Vec<usize> = self.dim.iter().map(|_| self.len()).collect();
        let encode = |instants: &[i64], shape: &[usize]| {
            Values::from_shape_vec(
                shape,
                instants.iter().map(|&t| self.units.value(t)).collect(),
            )
        };
        let mut time = Variable::new(&self.dim, encode(&self.instants, &shape)?)?;
        (*time.attrs_mut(), *time.hints_mut()) = (self.attrs.clone(), self.hints.clone());
        let stale = [
            "actual_range",
            "time_origin",
            "calendar_type",
            "climatology",
        ];
        time.attrs_mut().retain(|name| !stale.contains(&name));
        time.hints_mut().remove(hint::CLIMATOLOGY);
        if self.climatology.is_some() {
            time.hints_mut().set(hint::CLIMATOLOGY, 1_u8);
        }
        let time = Coordinate::from(
            time.with_attr("units", self.units.portable().to_string())
                .with_attr("calendar", self.calendar().to_string()),
        );
        let Some(spans) = self.spans().or(self.climatology.as_deref()) else {
            return Ok(time);
        };
        let ends = encode(spans.as_flattened(), &[&shape[..], &[2]].concat())?;
        time.with_bounds(Variable::new(
            self.dim.iter().chain([&self.vertex_dim]),
            ends,
        )?)
    }
}
