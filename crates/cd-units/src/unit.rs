//! A parsed unit.

use std::fmt;
use std::str::FromStr;

use cd_array::{Error, Result};

use crate::epoch::Epoch;
use crate::expression::Expression;
use crate::latex;
use crate::logarithm::Logarithm;
use crate::measure::{Dimension, Measure};
use crate::registry::UnitRegistry;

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
    pub(crate) kind: Kind,
    pub(crate) respelled: bool,
    /// The same text with `C` and `F` read as degrees, if it has them.
    pub(crate) in_degrees: Option<Box<Unit>>,
}

/// What the expression and the measure of a unit describe.
#[derive(Clone, Debug)]
pub(crate) enum Kind {
    /// The unit itself.
    Linear,
    /// The step that is counted from this epoch.
    Date(Epoch),
    /// The reference of this logarithm.
    Logarithmic(Logarithm),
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
            kind: Kind::Linear,
            in_degrees: in_degrees.map(Box::new),
        })
    }

    pub(crate) fn of_kind(self, kind: Kind) -> Self {
        Self {
            kind,
            in_degrees: None,
            ..self
        }
    }

    /// The unit of the distance between two values: `days` for `days since 1970-01-01`.
    pub(crate) fn step(&self) -> Self {
        match self.kind {
            Kind::Date(_) => self.clone().of_kind(Kind::Linear),
            _ => self.clone(),
        }
    }

    /// Reads a unit in the UDUNITS grammar, or in a spelling that climate archives use.
    ///
    /// Names match in any letter case and symbols exactly. An empty text is 1. An origin vanishes
    /// inside a product of units: `degC/hour` is `K/hour`.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Units`](cd_array::ErrorKind::Units), pointing at the part that cannot be read.
    /// A date (`days since 1970-01-01`) or a logarithmic unit (`dBZ`) cannot be part of a product.
    /// Text longer than 256 bytes or nested more than 16 deep is refused.
    ///
    /// ```
    /// let error = cd_units::Unit::parse("kg/blob").unwrap_err();
    /// assert!(error.to_string().ends_with(r#""blob" at character 4 is not a known unit"#));
    /// ```
    #[doc(alias = "parse_units")]
    pub fn parse(text: &str) -> Result<Self> {
        UnitRegistry::standard().parse(text)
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
    #[doc(hidden)]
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
        self.around(self.expression.to_unicode())
    }

    /// The unit as LaTeX, for use in math mode. It needs no package.
    ///
    /// ```
    /// let flux = cd_units::Unit::parse("W/m2")?;
    /// assert_eq!(flux.to_latex(), r"\mathrm{W\,m^{-2}}");
    /// # Ok::<(), cd_array::Error>(())
    /// ```
    #[doc(alias = "latex_units")]
    pub fn to_latex(&self) -> String {
        latex::from_unicode(&self.to_unicode())
    }

    /// The whole unit, given the text of its expression.
    fn around(&self, expression: String) -> String {
        match &self.kind {
            Kind::Linear => expression,
            Kind::Date(epoch) => format!("{expression} since {}", epoch.text),
            Kind::Logarithmic(logarithm) if logarithm.is_named => logarithm.text.clone(),
            Kind::Logarithmic(logarithm) => format!("{}(re {expression})", logarithm.text),
        }
    }

    /// Whether both measure the same thing. A date converts only to a date, and `dB`, which has no
    /// reference, only to itself.
    ///
    /// [`conversion_to`](Self::conversion_to) accepts more: water as mass or depth, and `C` for `degC`.
    pub fn is_convertible_to(&self, other: &Unit) -> bool {
        self.is_akin_to(other) && self.measure.dimension == other.measure.dimension
    }

    /// Whether nothing but their dimensions could keep the two apart.
    pub(crate) fn is_akin_to(&self, other: &Unit) -> bool {
        let floats =
            |unit: &Unit| matches!(&unit.kind, Kind::Logarithmic(own) if !own.has_reference);
        self.is_date() == other.is_date() && floats(self) == floats(other)
    }

    /// Whether it counts from a date, as `days since 1970-01-01` does.
    pub fn is_date(&self) -> bool {
        matches!(self.kind, Kind::Date(_))
    }

    /// Whether it is logarithmic, as `dBZ` is.
    pub fn is_logarithmic(&self) -> bool {
        matches!(self.kind, Kind::Logarithmic(_))
    }

    /// Whether it is a pure number, such as `%`, `g/kg` or an angle.
    pub fn is_dimensionless(&self) -> bool {
        self.measures(Dimension::NONE)
    }

    /// Whether it is a unit of temperature. A bare `C` is a coulomb here.
    pub fn is_temperature(&self) -> bool {
        self.measures(Dimension::TEMPERATURE)
    }

    /// Whether it is a unit of pressure.
    pub fn is_pressure(&self) -> bool {
        self.measures(Dimension::PRESSURE)
    }

    /// Whether it is a unit of length.
    pub fn is_length(&self) -> bool {
        self.measures(Dimension::LENGTH)
    }

    /// Whether it is a duration. A date is none.
    pub fn is_time(&self) -> bool {
        self.measures(Dimension::TIME)
    }

    pub(crate) fn is_linear(&self) -> bool {
        matches!(self.kind, Kind::Linear)
    }

    pub(crate) fn involves_temperature(&self) -> bool {
        self.is_linear() && self.measure.dimension.involves_temperature()
    }

    pub(crate) fn mentions(&self, labels: &[&str]) -> bool {
        self.expression.mentions(labels)
    }

    fn measures(&self, dimension: Dimension) -> bool {
        self.is_linear() && self.measure.dimension == dimension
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
        let same_kind = match (&self.kind, &other.kind) {
            (Kind::Linear, Kind::Linear) => true,
            (Kind::Date(a), Kind::Date(b)) => a.seconds_after(b) == 0.0,
            (Kind::Logarithmic(a), Kind::Logarithmic(b)) => close(a.decades, b.decades),
            _ => false,
        };
        same_kind
            && self.is_convertible_to(other)
            && close(self.measure.scale, other.measure.scale)
            && close(self.measure.origin, other.measure.origin)
    }
}

impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = match self.expression.scales_an_origin() {
            true => self.measure.text(),
            false => self.expression.to_string(),
        };
        // Metres per siemens must not be read back as an archive's `m/S`, which is a speed.
        let is_a_spelling = text.contains('/') && crate::spellings::whole(&text).is_some();
        f.pad(&self.around(if is_a_spelling {
            format!("({text})")
        } else {
            text
        }))
    }
}

impl fmt::Debug for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Unit").field(&self.to_string()).finish()
    }
}
