//! From one unit to another.

use cd_array::{Result, bail};

use crate::measure::without_rounding_noise;
use crate::unit::Unit;

/// In kg m-3.
const WATER_DENSITY: f64 = 1000.0;

/// The map `scale * x + offset` from values in one unit to values in another.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Conversion {
    scale: f64,
    offset: f64,
    assumes_water_density: bool,
    assumes_degrees: bool,
}

impl Conversion {
    /// The factor.
    pub fn scale(&self) -> f64 {
        self.scale
    }

    /// What is added after scaling, in the target unit.
    pub fn offset(&self) -> f64 {
        self.offset
    }

    /// Converts one value. NaN stays NaN.
    #[inline]
    pub fn apply(&self, value: f64) -> f64 {
        self.scale * value + self.offset
    }

    /// Whether a mass per area became a depth, or the reverse, at 1000 kg m-3.
    pub fn assumes_water_density(&self) -> bool {
        self.assumes_water_density
    }

    /// Whether a bare `C` or `F` was read as degrees Celsius or Fahrenheit.
    pub fn assumes_degrees(&self) -> bool {
        self.assumes_degrees
    }
}

impl Unit {
    /// The conversion of values in this unit to `target`.
    ///
    /// Beyond units of one dimension, a mass of water per area (or its rate) converts to a depth
    /// and back, and `C` and `F` are degrees where the other side is a temperature. The result
    /// tells when it assumed either.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Units`](cd_array::ErrorKind::Units), naming both units, if they measure different things.
    ///
    /// ```
    /// use cd_units::Unit;
    ///
    /// let rain = Unit::parse("kg m-2 s-1")?.conversion_to(&Unit::parse("mm/day")?)?;
    /// assert_eq!(rain.scale(), 86400.0);
    /// assert!(rain.assumes_water_density());
    /// # Ok::<(), cd_array::Error>(())
    /// ```
    pub fn conversion_to(&self, target: &Unit) -> Result<Conversion> {
        let from = self.understood_beside(target).measure;
        let to = target.understood_beside(self).measure;
        let density = if from.dimension == to.dimension {
            1.0
        } else if from.dimension.is_column_mass_of(to.dimension) {
            1.0 / WATER_DENSITY
        } else if to.dimension.is_column_mass_of(from.dimension) {
            WATER_DENSITY
        } else {
            let [from, to] = [from, to].map(|unit| unit.dimension.base_units());
            bail!(
                Units,
                "cannot convert \"{self}\" to \"{target}\": they measure different things ({from} and {to} in base units)"
            );
        };
        let scale = without_rounding_noise(from.scale * density / to.scale);
        let offset = without_rounding_noise((from.origin * density - to.origin) / to.scale);
        if !scale.is_normal() || !offset.is_finite() {
            bail!(
                Units,
                "cannot convert \"{self}\" to \"{target}\": the factor is out of range"
            );
        }
        Ok(Conversion {
            scale,
            offset,
            assumes_water_density: density != 1.0,
            assumes_degrees: from != self.measure || to != target.measure,
        })
    }

    /// The conversion of differences, such as spreads, anomalies and slopes: it adds no offset.
    ///
    /// It fails as [`conversion_to`](Self::conversion_to) does.
    ///
    /// ```
    /// use cd_units::Unit;
    ///
    /// let warming = Unit::parse("K")?.difference_conversion_to(&Unit::parse("degF")?)?;
    /// assert_eq!(warming.apply(2.0), 3.6);
    /// # Ok::<(), cd_array::Error>(())
    /// ```
    pub fn difference_conversion_to(&self, target: &Unit) -> Result<Conversion> {
        Ok(Conversion {
            offset: 0.0,
            ..self.conversion_to(target)?
        })
    }

    /// This unit as a conversion to or from `other` reads it, and so the label for its result.
    ///
    /// ```
    /// use cd_units::Unit;
    ///
    /// let (bare, kelvin) = (Unit::parse("C")?, Unit::parse("K")?);
    /// assert_eq!(bare.understood_beside(&kelvin).to_string(), "degC");
    /// # Ok::<(), cd_array::Error>(())
    /// ```
    pub fn understood_beside(&self, other: &Unit) -> &Unit {
        let other_in_degrees = other.in_degrees.as_deref().unwrap_or(other);
        match self.in_degrees.as_deref() {
            Some(degrees)
                if !self.is_convertible_to(other)
                    && degrees.is_convertible_to(other_in_degrees) =>
            {
                degrees
            }
            _ => self,
        }
    }
}
