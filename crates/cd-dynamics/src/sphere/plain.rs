//! The operators on plain arrays.

use std::ops::RangeInclusive;

use cd_array::{DataArray, Number, Result, Variable, bail};
use ndarray::{Array, ArrayD, AsArray, Axis, Dimension};

use super::SphereOptions;
use crate::{Dynamics, plain};

/// A grid of latitudes and longitudes in degrees, for arrays without labels.
///
/// Each method is that of [`Dynamics`], which has the formulas, and says what gaps do and what fails.
/// Either coordinate may be uneven, and in any order or convention. Lengths are in metres.
///
/// ```
/// use cd_dynamics::{Sphere, SphereOptions};
/// use ndarray::Array2;
///
/// let lat: Vec<f64> = (0..37).map(|row| 90.0 - 5.0 * f64::from(row)).collect();
/// let lon: Vec<f64> = (0..72).map(|column| 5.0 * f64::from(column)).collect();
/// let sine = Array2::from_shape_fn((37, 72), |(row, _)| lat[row].to_radians().sin());
///
/// let sphere = Sphere::new(&lat, &lon).options(SphereOptions::new().radius(1.0).accuracy(4));
/// assert!((sphere.laplacian(&sine)?[[0, 0]] + 2.0).abs() < 1e-5);
/// # Ok::<(), cd_array::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Sphere {
    lat: Vec<f64>,
    lon: Vec<f64>,
    axes: Option<[Axis; 2]>,
    options: SphereOptions,
}

macro_rules! of_one_field {
    ($($method:ident -> $result:ty;)*) => {$(
        #[doc = concat!("See [`Dynamics::", stringify!($method), "`].")]
        pub fn $method<'a, T: Number, D: Dimension>(&self, values: impl AsArray<'a, T, D>) -> Result<$result> {
            plain::array(self.labelled(values)?.$method(&self.options)?.variable())
        }
    )*};
}

impl Sphere {
    /// For arrays whose last two axes are latitude and longitude.
    pub fn new(lat: &[f64], lon: &[f64]) -> Self {
        Self {
            lat: lat.to_vec(),
            lon: lon.to_vec(),
            axes: None,
            options: SphereOptions::new(),
        }
    }

    /// The axes of latitude and of longitude.
    pub fn axes(self, lat: Axis, lon: Axis) -> Self {
        Self {
            axes: Some([lat, lon]),
            ..self
        }
    }

    /// The radius, the accuracy and the engine.
    pub fn options(self, options: SphereOptions) -> Self {
        Self { options, ..self }
    }

    fn labelled<'a, T: Number, D: Dimension>(
        &self,
        values: impl AsArray<'a, T, D>,
    ) -> Result<DataArray> {
        let values = values.into();
        let last_two = [2, 1].map(|back| Axis(values.ndim().saturating_sub(back)));
        let [north, east] = self.axes.unwrap_or(last_two);
        if north == east {
            bail!(
                InvalidArgument,
                "latitude and longitude each need an axis of their own"
            );
        }
        let mut array = DataArray::from_variable("values", plain::variable(values)?);
        for (name, axis, labels, units) in [
            ("lat", north, &self.lat, "degrees_north"),
            ("lon", east, &self.lon, "degrees_east"),
        ] {
            let coord = Variable::new([name], labels.clone())?.with_attr("units", units);
            array = array
                .rename(&plain::dim(&array, axis, labels)?, name)?
                .with_coord(name, coord)?;
        }
        Ok(array)
    }

    of_one_field! {
        eastward_gradient -> Array<f64, D>;
        northward_gradient -> Array<f64, D>;
        laplacian -> Array<f64, D>;
        equivalent_latitude -> Array<f64, D>;
        reference_state -> Array<f64, D::Smaller>;
        zonal_wave_activity -> Array<f64, D::Smaller>;
        local_wave_activity -> Array<f64, D>;
    }

    /// See [`Dynamics::vorticity`].
    pub fn vorticity<'a, T: Number, D: Dimension>(
        &self,
        eastward: impl AsArray<'a, T, D>,
        northward: impl AsArray<'a, T, D>,
    ) -> Result<Array<f64, D>> {
        let (u, v) = (self.labelled(eastward)?, self.labelled(northward)?);
        plain::array(u.vorticity(&v, &self.options)?.variable())
    }

    /// See [`Dynamics::divergence`].
    pub fn divergence<'a, T: Number, D: Dimension>(
        &self,
        eastward: impl AsArray<'a, T, D>,
        northward: impl AsArray<'a, T, D>,
    ) -> Result<Array<f64, D>> {
        let (u, v) = (self.labelled(eastward)?, self.labelled(northward)?);
        plain::array(u.divergence(&v, &self.options)?.variable())
    }

    /// See [`Dynamics::padded`], which also gives the new coordinates.
    pub fn padded<'a, T: Number, D: Dimension>(
        &self,
        values: impl AsArray<'a, T, D>,
        rows: usize,
        columns: usize,
    ) -> Result<Array<f64, D>> {
        plain::array(
            self.labelled(values)?
                .padded(rows, columns, &self.options)?
                .variable(),
        )
    }

    /// See [`Dynamics::box_mean`]. The result lacks both axes.
    pub fn box_mean<'a, T: Number, D: Dimension>(
        &self,
        values: impl AsArray<'a, T, D>,
        lat: RangeInclusive<f64>,
        lon: RangeInclusive<f64>,
    ) -> Result<ArrayD<f64>> {
        self.labelled(values)?
            .box_mean(lat, lon, &self.options)?
            .to_array()
    }
}
