//! From one unit to another.

use cd_array::{Result, bail};

use crate::measure::without_rounding_noise;
use crate::temperature::Temperature;
use crate::unit::{Kind, Unit};

/// In kg m-3.
const WATER_DENSITY: f64 = 1000.0;

/// The map from values in one unit to values in another.
///
/// It is `scale * x + offset`, unless just one of the units is logarithmic.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Conversion {
    scale: f64,
    offset: f64,
    curve: Curve,
    assumes_water_density: bool,
    assumes_degrees: bool,
}

/// Each logarithm holds the powers of ten in one of its units.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Curve {
    Straight,
    FromLogarithm(f64),
    ToLogarithm(f64),
}

impl Conversion {
    /// Whether it is `scale * x + offset`.
    pub fn is_linear(&self) -> bool {
        self.curve == Curve::Straight
    }

    /// The factor; NaN unless the conversion [is linear](Self::is_linear).
    pub fn scale(&self) -> f64 {
        if self.is_linear() {
            self.scale
        } else {
            f64::NAN
        }
    }

    /// What is added after scaling, in the target unit; NaN unless the conversion is linear.
    pub fn offset(&self) -> f64 {
        if self.is_linear() {
            self.offset
        } else {
            f64::NAN
        }
    }

    /// Converts one value. NaN stays NaN, and is also the logarithm of a negative amount.
    #[inline]
    pub fn apply(&self, value: f64) -> f64 {
        match self.curve {
            Curve::Straight => self.scale * value + self.offset,
            Curve::FromLogarithm(decades) => {
                self.scale * 10_f64.powf(value * decades) + self.offset
            }
            Curve::ToLogarithm(decades) => {
                (self.scale * value + self.offset).log10() * decades.recip()
            }
        }
    }

    pub(crate) fn is_identity(&self) -> bool {
        self.is_linear() && self.scale == 1.0 && self.offset == 0.0
    }

    /// This conversion between `from` and `to`, for values that stand for `temperature`.
    pub(crate) fn for_temperature(
        self,
        temperature: Temperature,
        from: &Unit,
        to: &Unit,
    ) -> Result<Self> {
        match temperature {
            Temperature::Difference => from.difference_conversion_to(to),
            Temperature::Unknown if self.offset != 0.0 && from.is_temperature() => {
                bail!(
                    Units,
                    "cannot convert \"{from}\" to \"{to}\" without knowing whether the values are temperatures or differences; mark them as one or the other"
                )
            }
            _ => Ok(self),
        }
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
    /// tells when it assumed either. Dates convert in the standard calendar, and their months and
    /// years have the fixed lengths of UDUNITS.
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
        let linear = self.is_linear() && target.is_linear();
        let density = if !self.is_akin_to(target) {
            let reason = match self.is_date() || target.is_date() {
                true => "only one of them counts from a date",
                false => "dB does not say what it is relative to",
            };
            bail!(Units, "cannot convert \"{self}\" to \"{target}\": {reason}");
        } else if from.dimension == to.dimension {
            1.0
        } else if linear && from.dimension.is_column_mass_of(to.dimension) {
            1.0 / WATER_DENSITY
        } else if linear && to.dimension.is_column_mass_of(from.dimension) {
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
        let (scale, offset, curve) = match (&self.kind, &target.kind) {
            (Kind::Date(old), Kind::Date(new)) => {
                (scale, old.seconds_after(new) / to.scale, Curve::Straight)
            }
            (Kind::Logarithmic(old), Kind::Logarithmic(new)) => {
                let [scale, offset] = [old.decades, scale.log10()]
                    .map(|decades| without_rounding_noise(decades / new.decades));
                (scale, offset, Curve::Straight)
            }
            (Kind::Logarithmic(old), _) => (scale, offset, Curve::FromLogarithm(old.decades)),
            (_, Kind::Logarithmic(new)) => (scale, offset, Curve::ToLogarithm(new.decades)),
            _ => (scale, offset, Curve::Straight),
        };
        if !scale.is_normal() || !offset.is_finite() {
            bail!(
                Units,
                "cannot convert \"{self}\" to \"{target}\": the factor is out of range"
            );
        }
        Ok(Conversion {
            scale,
            offset,
            curve,
            assumes_water_density: density != 1.0,
            assumes_degrees: from != self.measure || to != target.measure,
        })
    }

    /// [`conversion_to`](Self::conversion_to), with a note for each assumption.
    pub(crate) fn noted_conversion_to(&self, target: &Unit) -> Result<Conversion> {
        let conversion = self.conversion_to(target)?;
        if self.mentions(&["month"]) != target.mentions(&["month"]) {
            log::warn!("a month is taken as 30.44 days in converting `{self}` to `{target}`");
        }
        if self.is_date() && self.mentions(&["year", "yr"]) != target.mentions(&["year", "yr"]) {
            log::warn!(
                "years have one length, not the calendar's, in converting `{self}` to `{target}`"
            );
        }
        if conversion.assumes_water_density {
            log::warn!("`{self}` is converted to `{target}` as water of 1000 kg m-3");
        }
        if conversion.assumes_degrees {
            log::warn!("`C` and `F` are read as degrees in converting `{self}` to `{target}`");
        }
        Ok(conversion)
    }

    /// The conversion of differences, such as spreads, anomalies and slopes: it adds no offset.
    ///
    /// It fails as [`conversion_to`](Self::conversion_to) does, and if just one unit is logarithmic.
    ///
    /// ```
    /// use cd_units::Unit;
    ///
    /// let warming = Unit::parse("K")?.difference_conversion_to(&Unit::parse("degF")?)?;
    /// assert_eq!(warming.apply(2.0), 3.6);
    /// # Ok::<(), cd_array::Error>(())
    /// ```
    pub fn difference_conversion_to(&self, target: &Unit) -> Result<Conversion> {
        let conversion = self.conversion_to(target)?;
        if !conversion.is_linear() {
            bail!(
                Units,
                "cannot convert a difference in \"{self}\" to \"{target}\": only one of them is logarithmic"
            );
        }
        Ok(Conversion {
            offset: 0.0,
            ..conversion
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
    #[doc(hidden)]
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
