//! Labels along dimensions, with the limits of their cells.

use crate::{DType, Index, Result, Variable, bail};

/// Attributes that decide what a coordinate's numbers mean.
const MEANING: [&str; 2] = ["units", "calendar"];

/// A variable that labels others. Its bounds follow it through selection and concatenation.
#[derive(Clone, Debug)]
pub struct Coordinate {
    variable: Variable,
    bounds: Option<Variable>,
}

impl Coordinate {
    /// Adds the limits of each cell: the coordinate's dimensions, then one of vertices.
    pub fn with_bounds(self, bounds: Variable) -> Result<Self> {
        let own = &self.variable;
        let rank = own.dims().len();
        if bounds.dims().len() != rank + 1
            || bounds.dims()[..rank] != *own.dims()
            || bounds.shape()[..rank] != *own.shape()
        {
            bail!(
                Mismatch,
                "bounds {} do not fit a coordinate {}",
                bounds.sizes(),
                own.sizes()
            );
        }
        Ok(Self {
            bounds: Some(bounds),
            ..self
        })
    }

    /// The labels.
    pub fn variable(&self) -> &Variable {
        &self.variable
    }

    /// The labels' attributes, to change.
    pub fn attrs_mut(&mut self) -> &mut crate::Attributes {
        self.variable.attrs_mut()
    }

    /// The labels' hints, to change.
    #[doc(hidden)]
    pub fn hints_mut(&mut self) -> &mut crate::Attributes {
        self.variable.hints_mut()
    }

    /// The limits of each cell.
    pub fn bounds(&self) -> Option<&Variable> {
        self.bounds.as_ref()
    }

    /// Applies `change` to the labels and to the bounds.
    pub fn try_map(&self, change: impl Fn(&Variable) -> Result<Variable>) -> Result<Self> {
        let changed = Self::from(change(&self.variable)?);
        match &self.bounds {
            Some(bounds) => changed.with_bounds(change(bounds)?),
            None => Ok(changed),
        }
    }

    /// Keeps the positions `index` of `dim`, if the coordinate has that dimension.
    pub fn isel(&self, dim: &str, index: impl Into<Index>) -> Result<Self> {
        if !self.has_dim(dim) {
            return Ok(self.clone());
        }
        let index = index.into();
        self.try_map(|variable| variable.isel(dim, index.clone()))
    }

    /// How this differs from `other`, or `None` if they label the same places.
    ///
    /// Numbers may differ by the rounding of `f32` where either side is of that type.
    /// The attributes `units` and `calendar` must agree where both sides have them.
    #[doc(hidden)]
    pub fn difference(&self, other: &Self) -> Result<Option<String>> {
        let (a, b) = (&self.variable, &other.variable);
        if a.dims().len() != b.dims().len() || a.dims().iter().any(|d| a.size(d) != b.size(d)) {
            return Ok(Some(format!("{} against {}", a.sizes(), b.sizes())));
        }
        if let Some(difference) = self.difference_in_meaning(other) {
            return Ok(Some(difference));
        }
        if a.dims() == b.dims() && a.shares_values(b) {
            return Ok(None);
        }
        let b = b.transpose(a.dims())?;
        if a.dtype() == DType::Text || b.dtype() == DType::Text {
            let (a, b) = (a.to_values()?, b.to_values()?);
            let first = a.texts().zip(b.texts()).find(|(x, y)| x != y);
            return Ok(first.map(|(x, y)| format!("{x} against {y}")));
        }
        let single = a.dtype() == DType::F32 || b.dtype() == DType::F32;
        let slack = if single {
            f64::from(f32::EPSILON)
        } else {
            16.0 * f64::EPSILON
        };
        let (a, b) = (a.to_vec::<f64>()?, b.to_vec::<f64>()?);
        let scale = a
            .iter()
            .filter(|x| x.is_finite())
            .fold(0.0, |most, x| x.abs().max(most));
        let same =
            |x: f64, y: f64| x == y || (x - y).abs() <= slack * scale || (x.is_nan() && y.is_nan());
        let first = a.iter().zip(&b).find(|(x, y)| !same(**x, **y));
        Ok(first.map(|(x, y)| format!("{x} against {y}")))
    }

    pub(crate) fn difference_in_meaning(&self, other: &Self) -> Option<String> {
        MEANING.iter().find_map(|name| {
            let (a, b) = (self.attrs().text(name)?, other.attrs().text(name)?);
            (a != b).then(|| format!("{name} `{a}` against `{b}`"))
        })
    }
}

impl From<Variable> for Coordinate {
    fn from(variable: Variable) -> Self {
        Self {
            variable,
            bounds: None,
        }
    }
}

impl std::ops::Deref for Coordinate {
    type Target = Variable;

    fn deref(&self) -> &Variable {
        &self.variable
    }
}
