//! Arithmetic that matches dimensions by name.

use std::ops::{Add, Div, Mul, Neg, Sub};

use crate::{Attributes, DataArray, Result, bail};

impl DataArray {
    /// Applies `function` to each value. The attributes go, as they describe the old values.
    ///
    /// An unread array stays unread. `f32` stays `f32`; other numbers become `f64`.
    pub fn map(&self, function: impl Fn(f64) -> f64 + Send + Sync + 'static) -> Result<Self> {
        let mut mapped = self.with_variable(self.variable().map(function)?);
        *mapped.attrs_mut() = Attributes::new();
        Ok(mapped)
    }

    /// Applies `function` to each pair of values, broadcasting by dimension name.
    ///
    /// This is what `+`, `-`, `*` and `/` do. The result has the coordinates of both sides (less
    /// the scalar ones that disagree) and no attributes, and is unread if either side is.
    /// Nothing is aligned: a coordinate that differs between the sides is an error.
    pub fn zip_with(
        &self,
        other: &Self,
        function: impl Fn(f64, f64) -> f64 + Send + Sync + 'static,
    ) -> Result<Self> {
        let mut result = self.with_variable(self.variable().zip_with(other, function)?);
        *result.attrs_mut() = Attributes::new();
        for (name, theirs) in other.coords() {
            result = match self.coord(name) {
                Some(own) if own.dims().is_empty() && theirs.dims().is_empty() => {
                    if own.difference(theirs)?.is_some() {
                        result.without_coord(name)
                    } else {
                        result
                    }
                }
                Some(_) if theirs.dims().is_empty() => result,
                Some(own) if !own.dims().is_empty() => {
                    if let Some(difference) = own.difference(theirs)? {
                        let (a, b) = (self.name(), other.name());
                        bail!(Mismatch, "`{a}` and `{b}` differ in `{name}`: {difference}");
                    }
                    result
                }
                _ => result.with_coord(name, theirs.clone())?,
            };
        }
        Ok(result)
    }
}

macro_rules! operators {
    ($($trait:ident $method:ident)+) => {$(
        impl $trait<&DataArray> for &DataArray {
            type Output = Result<DataArray>;

            fn $method(self, other: &DataArray) -> Self::Output {
                self.zip_with(other, f64::$method)
            }
        }

        impl $trait<f64> for &DataArray {
            type Output = Result<DataArray>;

            fn $method(self, number: f64) -> Self::Output {
                self.map(move |value| value.$method(number))
            }
        }

        impl $trait<&DataArray> for f64 {
            type Output = Result<DataArray>;

            fn $method(self, array: &DataArray) -> Self::Output {
                array.map(move |value| self.$method(value))
            }
        }
    )+};
}

operators!(Add add Sub sub Mul mul Div div);

impl Neg for &DataArray {
    type Output = Result<DataArray>;

    fn neg(self) -> Self::Output {
        self.map(f64::neg)
    }
}
