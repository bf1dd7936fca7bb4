//! Fields on a grid of latitudes and longitudes.

pub(crate) mod box_mean;
pub(crate) mod distance;
mod mesh;
pub(crate) mod operators;
pub(crate) mod padding;
mod plain;
mod rearranged;
pub(crate) mod waves;

use cd_chunking::Engine;
use cd_units::constants::EARTH_RADIUS;

pub use distance::great_circle_distance;
pub use plain::Sphere;

/// The options of operators on the sphere.
#[derive(Clone, Debug)]
#[must_use]
pub struct SphereOptions {
    radius: f64,
    accuracy: usize,
    component: Option<bool>,
    engine: Engine,
}

impl Default for SphereOptions {
    fn default() -> Self {
        Self {
            radius: EARTH_RADIUS.value,
            accuracy: 2,
            component: None,
            engine: Engine::new(),
        }
    }
}

impl SphereOptions {
    /// The Earth, and differences of second order.
    pub fn new() -> Self {
        Self::default()
    }

    /// The radius in metres.
    pub fn radius(self, radius: f64) -> Self {
        Self { radius, ..self }
    }

    /// The power of the step by which the error of differences falls: 2, 4, 6 or 8.
    pub fn accuracy(self, accuracy: usize) -> Self {
        Self { accuracy, ..self }
    }

    /// Whether the field is the eastward or northward component of a vector, which changes sign over
    /// a pole. By default that is so if it is a known wind or current, or its standard or long name
    /// has either word, or speaks of a U or V wind or component.
    pub fn component(self, component: bool) -> Self {
        Self {
            component: Some(component),
            ..self
        }
    }

    /// The threads and the memory budget.
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }

    fn checked_radius(&self) -> cd_array::Result<f64> {
        if !(self.radius > 0.0 && self.radius.is_finite()) {
            cd_array::bail!(
                InvalidArgument,
                "the radius must be positive, not {}",
                self.radius
            );
        }
        Ok(self.radius)
    }

    fn is_component(&self, array: &cd_array::DataArray) -> bool {
        self.component.unwrap_or_else(|| {
            let known = cd_cf::CfVariable::of(array.name(), array);
            let names = format!(
                "{} {}",
                known.standard_name().unwrap_or_default(),
                known.long_name()
            );
            let words = ["eastward", "northward", "zonal wind", "meridional wind"];
            // Reanalyses write `100 metre U wind component`, `V component of wind` and `u-wind`.
            let names = format!(" {}", names.to_lowercase().replace('-', " "));
            let letters = [" u wind", " v wind", " u component", " v component"];
            words
                .iter()
                .chain(&letters)
                .any(|word| names.contains(word))
        })
    }
}
