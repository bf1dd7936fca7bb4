//! A parsed unit.

use std::fmt;
use std::str::FromStr;

use cd_array::{Error, Result};

use crate::expression::{Expression, number_text};
use crate::measure::{Dimension, Measure, without_rounding_noise};
use crate::registry::Registry;

/// A physical unit.
///
/// It displays as CF text that UDUNITS reads with the same meaning. Units are equal when they
/// mean the same, however they are written.
///
/// ```
/// use cd_units::Unit;
///
/// assert_eq!(Unit::parse("M/S")?.to_string(), "m s-1");
/// assert_eq!(Unit::parse("mb")?, Unit::parse("100 N m**-2")?);
/// # Ok::<(), cd_array::Error>(())
/// ```
#[derive(Clone)]
pub struct Unit {
    pub(crate) expression: Expression,
    pub(crate) measure: Measure,
    respelled: bool,
    /// The same text with `C` and `F` read as degrees, if it has them.
    pub(crate) in_degrees: Option<Box<Unit>>,
}

impl Unit {
    pub(crate) fn new(
        expression: Expression,
        respelled: bool,
        in_degrees: Option<Unit>,
    ) -> Option<Self> {
        Some(Self {
            measure: expression.measure()?,
            respelled: respelled || expression.scales_an_origin(),
            expression,
            in_degrees: in_degrees.map(Box::new),
        })
    }

    /// Reads a unit in the UDUNITS grammar, or in a spelling that climate archives use.
    ///
    /// Names match in any letter case and symbols exactly. An empty text is 1. An origin vanishes
    /// inside a product of units: `degC/hour` is `K/hour`.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Units`](cd_array::ErrorKind::Units), pointing at the part that cannot be read.
    /// Dates (`days since 1970-01-01`) and logarithmic units (`dBZ`) are refused, as is text
    /// longer than 256 bytes or nested more than 16 deep.
    ///
    /// ```
    /// let error = cd_units::Unit::parse("kg/blob").unwrap_err();
    /// assert!(error.to_string().ends_with(r#""blob" at character 4 is not a known unit"#));
    /// ```
    pub fn parse(text: &str) -> Result<Self> {
        Registry::standard().parse(text)
    }

    /// Whether the text was an archive's spelling, which UDUNITS refuses or reads otherwise.
    ///
    /// ```
    /// use cd_units::Unit;
    ///
    /// assert!(Unit::parse("mb")?.respelled()); // a millibarn in UDUNITS
    /// assert!(!Unit::parse("millibars")?.respelled());
    /// # Ok::<(), cd_array::Error>(())
    /// ```
    pub fn respelled(&self) -> bool {
        self.respelled
    }

    /// The unit typeset for a figure.
    ///
    /// ```
    /// use cd_units::Unit;
    ///
    /// assert_eq!(Unit::parse("kg/m2/s")?.to_unicode(), "kg m⁻² s⁻¹");
    /// assert_eq!(Unit::parse("degC/(10 year)")?.to_unicode(), "°C per decade");
    /// # Ok::<(), cd_array::Error>(())
    /// ```
    pub fn to_unicode(&self) -> String {
        self.expression.to_unicode()
    }

    /// Whether both have the same dimension.
    ///
    /// [`conversion_to`](Self::conversion_to) accepts more: water as mass or depth, and `C` for `degC`.
    pub fn is_convertible_to(&self, other: &Unit) -> bool {
        self.measure.dimension == other.measure.dimension
    }

    /// Whether it converts to kelvins. A bare `C` is a coulomb here.
    pub fn is_temperature(&self) -> bool {
        self.measure.dimension == Dimension::TEMPERATURE
    }

    /// Whether it converts to pascals.
    pub fn is_pressure(&self) -> bool {
        self.measure.dimension == Dimension::PRESSURE
    }

    /// Whether it converts to metres.
    pub fn is_length(&self) -> bool {
        self.measure.dimension == Dimension::LENGTH
    }

    /// Whether it converts to seconds.
    pub fn is_time(&self) -> bool {
        self.measure.dimension == Dimension::TIME
    }
}

impl FromStr for Unit {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text)
    }
}

impl PartialEq for Unit {
    fn eq(&self, other: &Self) -> bool {
        let close = |a: f64, b: f64| (a - b).abs() <= 1e-14 * a.abs();
        self.is_convertible_to(other)
            && close(self.measure.scale, other.measure.scale)
            && close(self.measure.origin, other.measure.origin)
    }
}

impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.expression.scales_an_origin() {
            return f.pad(&self.expression.to_string());
        }
        let Measure {
            scale,
            origin,
            dimension,
        } = self.measure;
        let [scale, shift] = [scale, origin / scale]
            .map(without_rounding_noise)
            .map(number_text);
        f.pad(&format!("{scale} {} @ {shift}", dimension.base_units()))
    }
}

impl fmt::Debug for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Unit").field(&self.to_string()).finish()
    }
}
