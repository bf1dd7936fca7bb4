//! The methods that this crate adds to labelled arrays.

use std::ops::RangeInclusive;

use cd_array::{DataArray, Result, Variable};
use cd_cf::metadata;

use crate::sphere::operators::{Scalar, Vector, of_scalar, of_vector};
use crate::sphere::waves::{Diagnostic, diagnose};
use crate::sphere::{box_mean, distance, padding};
use crate::{Derivative, Integral, SphereOptions};

mod sealed {
    pub trait Sealed {}
    impl Sealed for cd_array::DataArray {}
}

/// Calculus along an axis and on the sphere, for labelled arrays.
///
/// Below, *a* is the radius, φ latitude and λ longitude. The operators on the sphere work on each map,
/// and fail unless latitude and longitude are each a dimension. Their differences go round the globe
/// and over the poles where the grid does, and are one-sided at the edges of a region. A gap spreads
/// to the cells whose differences reach it. In the rows next to a pole the error is one order larger.
///
/// ```
/// use cd_array::{DataArray, Variable};
/// use cd_dynamics::{Derivative, Dynamics};
///
/// let heights = Variable::new(["k"], vec![0.0, 1.0, 3.0])?
///     .with_attr("units", "km")
///     .with_attr("positive", "up");
/// let air = DataArray::new("air", ["k"], vec![288.0, 281.5, 268.5])?
///     .with_attr("units", "K")
///     .with_coord("height", heights)?;
/// let slopes = air.derivative("Z", &Derivative::half_level(1))?;
/// assert_eq!(slopes.to_vec::<f64>()?, [-6.5, -6.5]);
/// assert_eq!(slopes.attrs().text("units"), Some("K km-1"));
/// # Ok::<(), cd_array::Error>(())
/// ```
pub trait Dynamics: sealed::Sealed {
    /// The [`Derivative`] along a dimension, coordinate or CF key, per unit of that coordinate.
    ///
    /// Dates count in seconds of their calendar, so months are uneven, and absent steps are gaps.
    /// Latitude and longitude count in degrees.
    fn derivative(&self, along: &str, derivative: &Derivative) -> Result<DataArray>;

    /// The [`Integral`] along a dimension, coordinate or CF key, in the units of both.
    ///
    /// Dates count in hours or days if the values are a rate of those, and else in seconds.
    fn cumulative_integral(&self, along: &str, integral: &Integral) -> Result<DataArray>;

    /// The maps with `columns` more on each side, and `rows` more beyond each pole that they reach.
    ///
    /// Those rows come from half a turn away, interpolated if no column is there, and a
    /// [component](SphereOptions::component) changes its sign. Their latitudes pass 90°.
    /// Fails unless the longitudes go round the globe.
    #[doc(alias = "geopad")]
    fn padded(&self, rows: usize, columns: usize, options: &SphereOptions) -> Result<DataArray>;

    /// The mean by area of the valid cells whose centres lie in a box, on any kind of grid.
    /// The longitudes are the arc eastward from the first to the second.
    #[doc(alias = "geomean")]
    fn box_mean(
        &self,
        lat: RangeInclusive<f64>,
        lon: RangeInclusive<f64>,
        options: &SphereOptions,
    ) -> Result<DataArray>;

    /// The [great-circle distance](crate::great_circle_distance) of each cell from a point, on any
    /// kind of grid.
    fn distance_from(&self, lat: f64, lon: f64, options: &SphereOptions) -> Result<DataArray>;

    /// ∂f/∂λ / (a cos φ), per metre. On a pole, east is that of each column's meridian.
    #[doc(alias = "geogradient")]
    fn eastward_gradient(&self, options: &SphereOptions) -> Result<DataArray>;

    /// ∂f/∂φ / a, per metre.
    #[doc(alias = "geogradient")]
    fn northward_gradient(&self, options: &SphereOptions) -> Result<DataArray>;

    /// (∂²f/∂φ² − tan φ ∂f/∂φ + ∂²f/∂λ² / cos²φ) / a². A pole has one value, or none in a region.
    #[doc(alias = "geolaplacian")]
    fn laplacian(&self, options: &SphereOptions) -> Result<DataArray>;

    /// (∂v/∂λ / cos φ − ∂u/∂φ + u tan φ) / a, of this eastward component u and `northward` v.
    /// A pole has one value, or none in a region. Fails unless both lie on the same cells.
    #[doc(alias = "curl")]
    fn vorticity(&self, northward: &DataArray, options: &SphereOptions) -> Result<DataArray>;

    /// (∂u/∂λ / cos φ + ∂v/∂φ − v tan φ) / a, and otherwise as [`vorticity`](Self::vorticity).
    fn divergence(&self, northward: &DataArray, options: &SphereOptions) -> Result<DataArray>;

    /// For each cell, the latitude that has as much area north of it as the higher values cover.
    ///
    /// The domain is the band between the outermost rows, so a hemisphere can be taken alone. Between
    /// rows the field is linear in sin φ. A map that on the whole falls northward is turned over, with
    /// a note, and one with a gap is missing. Fails unless the longitudes go round the globe.
    #[doc(alias = "eqlat")]
    fn equivalent_latitude(&self, options: &SphereOptions) -> Result<DataArray>;

    /// Q(φ), the value whose [equivalent latitude](Self::equivalent_latitude) is that of each row.
    fn reference_state(&self, options: &SphereOptions) -> Result<DataArray>;

    /// Finite-amplitude wave activity (Nakamura and Zhu 2010), in the field's units times metres.
    ///
    /// It is the integral of q over the area where q exceeds [Q(φ)](Self::reference_state), less that
    /// over the area north of φ, divided by the length 2πa cos φ of the parallel. It is never negative.
    #[doc(alias = "waq", alias = "fawa")]
    fn zonal_wave_activity(&self, options: &SphereOptions) -> Result<DataArray>;

    /// Local wave activity (Huang and Nakamura 2016), whose zonal mean is
    /// [the zonal one](Self::zonal_wave_activity).
    ///
    /// It is a / cos φ times the integral of |q − Q(φ)| cos φ′ dφ′ along the meridian, over the higher
    /// values south of φ and the lower ones north of it.
    #[doc(alias = "waqlocal", alias = "lwa")]
    fn local_wave_activity(&self, options: &SphereOptions) -> Result<DataArray>;
}

impl Dynamics for DataArray {
    fn derivative(&self, along: &str, derivative: &Derivative) -> Result<DataArray> {
        derivative.labelled(self, along)
    }

    fn cumulative_integral(&self, along: &str, integral: &Integral) -> Result<DataArray> {
        integral.labelled(self, along)
    }

    fn padded(&self, rows: usize, columns: usize, options: &SphereOptions) -> Result<DataArray> {
        padding::padded(self, rows, columns, options)
    }

    fn box_mean(
        &self,
        lat: RangeInclusive<f64>,
        lon: RangeInclusive<f64>,
        options: &SphereOptions,
    ) -> Result<DataArray> {
        box_mean::box_mean(self, lat, lon, options)
    }

    fn distance_from(&self, lat: f64, lon: f64, options: &SphereOptions) -> Result<DataArray> {
        distance::from_point(self, lat, lon, options)
    }

    fn eastward_gradient(&self, options: &SphereOptions) -> Result<DataArray> {
        of_scalar(self, Scalar::Eastward, options)
    }

    fn northward_gradient(&self, options: &SphereOptions) -> Result<DataArray> {
        of_scalar(self, Scalar::Northward, options)
    }

    fn laplacian(&self, options: &SphereOptions) -> Result<DataArray> {
        of_scalar(self, Scalar::Laplacian, options)
    }

    fn vorticity(&self, northward: &DataArray, options: &SphereOptions) -> Result<DataArray> {
        of_vector(self, northward, Vector::Vorticity, options)
    }

    fn divergence(&self, northward: &DataArray, options: &SphereOptions) -> Result<DataArray> {
        of_vector(self, northward, Vector::Divergence, options)
    }

    fn equivalent_latitude(&self, options: &SphereOptions) -> Result<DataArray> {
        diagnose(self, Diagnostic::EquivalentLatitude, options)
    }

    fn reference_state(&self, options: &SphereOptions) -> Result<DataArray> {
        diagnose(self, Diagnostic::Reference, options)
    }

    fn zonal_wave_activity(&self, options: &SphereOptions) -> Result<DataArray> {
        diagnose(self, Diagnostic::Zonal, options)
    }

    fn local_wave_activity(&self, options: &SphereOptions) -> Result<DataArray> {
        diagnose(self, Diagnostic::Local, options)
    }
}

/// `values` as another quantity on the cells of `array`, in the product of `units`. The first of
/// those is the array's own, and the result has none if the array has none.
pub(crate) fn relabelled(
    array: &DataArray,
    values: Variable,
    long_name: &str,
    units: &[(&str, i32)],
) -> DataArray {
    let known = array.attrs().text("units").is_some() || units[0].0 != "1";
    let product = known.then(|| metadata::product(units));
    let whole = values.dims().len() == array.dims().len();
    let result = array.with_variable(values.with_metadata_of(array));
    let mut result = metadata::derived(result, array.name(), long_name, product.as_deref());
    for name in ["grid_mapping", "cell_measures"]
        .into_iter()
        .filter(|_| whole)
    {
        if let Some(text) = array.attrs().text(name) {
            result.attrs_mut().set(name, text);
        }
    }
    result
}

/// `values` that belong to some dimensions of `array`, and not to its one level or date.
pub(crate) fn of_cells(array: &DataArray, values: Variable) -> DataArray {
    let axes = cd_cf::Axes::of(array);
    let scalars = [axes.time(), axes.vertical()].into_iter().flatten();
    scalars
        .filter(|name| {
            array
                .coord(name)
                .is_some_and(|coord| coord.dims().is_empty())
        })
        .fold(array.with_variable(values), DataArray::without_coord)
}
