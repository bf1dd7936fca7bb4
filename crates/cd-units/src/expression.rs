//! A unit as it was written: its meaning, its CF text and its typeset form.

use std::fmt;

use crate::measure::{Dimension, Measure, without_rounding_noise};
use crate::spellings;

/// One unit word with its prefix, such as `hPa`.
#[derive(Clone, Debug)]
pub(crate) struct Word {
    pub(crate) text: String,
    pub(crate) label: String,
    pub(crate) measure: Measure,
}

#[derive(Clone, Debug)]
pub(crate) enum Base {
    Number(f64),
    Word(Word),
    Group(Expression),
}

#[derive(Clone, Debug)]
pub(crate) struct Factor {
    pub(crate) base: Base,
    pub(crate) exponent: i32,
    /// Written after `/` or `per`.
    pub(crate) divides: bool,
}

/// A product, whose zero may be shifted with `@`.
#[derive(Clone, Debug)]
pub(crate) struct Expression {
    pub(crate) factors: Vec<Factor>,
    pub(crate) shift: Option<f64>,
}

impl Factor {
    pub(crate) fn of(base: Base) -> Self {
        Self {
            base,
            exponent: 1,
            divides: false,
        }
    }

    pub(crate) fn power(&self) -> i32 {
        if self.divides {
            -self.exponent
        } else {
            self.exponent
        }
    }

    fn measure(&self) -> Option<Measure> {
        match &self.base {
            Base::Number(number) => Some(Measure::new(*number, Dimension::NONE)),
            Base::Word(word) => Some(word.measure),
            Base::Group(group) => group.measure(),
        }
    }

    /// The number of years in a divisor such as `/(10 year)`.
    fn years(&self) -> Option<f64> {
        let Base::Group(Expression {
            factors,
            shift: None,
        }) = &self.base
        else {
            return None;
        };
        let [count, year] = factors.as_slice() else {
            return None;
        };
        let plain = self.power() == -1 && count.power() == 1 && year.power() == 1;
        match (&count.base, &year.base) {
            (Base::Number(count), Base::Word(word))
                if plain && ["year", "yr"].contains(&&*word.label) =>
            {
                Some(*count)
            }
            _ => None,
        }
    }
}

impl Expression {
    /// The meaning, or `None` if the size is zero or beyond `f64`.
    pub(crate) fn measure(&self) -> Option<Measure> {
        let (mut product, mut origin) = (Measure::ONE, 0.0);
        for factor in &self.factors {
            // Measured once only, or each level of brackets would double the work.
            let own = factor.measure()?;
            product = product.times(own, factor.power())?;
            origin += own.origin;
        }
        if self.only_unit().is_some() {
            product.origin = origin;
        }
        product.origin += self.shift.unwrap_or(0.0) * product.scale;
        (product.origin / product.scale)
            .is_finite()
            .then_some(product)
    }

    /// The one factor that is not a number, if its power is 1. Only then does an origin survive.
    fn only_unit(&self) -> Option<&Factor> {
        let mut units = self
            .factors
            .iter()
            .filter(|factor| !matches!(factor.base, Base::Number(_)));
        units
            .next()
            .filter(|first| first.power() == 1 && units.next().is_none())
    }

    /// Whether a number scales a unit that has an origin, as in `0.1 degC`.
    ///
    /// Archives mean tenths of a degree Celsius; UDUNITS drops the origin and reads 0.1 K.
    pub(crate) fn scales_an_origin(&self) -> bool {
        self.only_unit().is_some_and(|only| {
            let scaled =
                self.factors.len() > 1 && only.measure().is_some_and(|unit| unit.origin != 0.0);
            scaled || matches!(&only.base, Base::Group(group) if group.scales_an_origin())
        })
    }

    /// Whether the label of any word ends with one of `endings`.
    pub(crate) fn mentions(&self, endings: &[&str]) -> bool {
        self.factors.iter().any(|factor| match &factor.base {
            Base::Number(_) => false,
            Base::Word(word) => endings.iter().any(|ending| word.label.ends_with(ending)),
            Base::Group(group) => group.mentions(endings),
        })
    }

    /// The form for figures, with negative powers in place of division.
    pub(crate) fn to_unicode(&self) -> String {
        if let Some(shift) = self.shift {
            return format!("{} @ {shift}", typeset(&self.factors, 1));
        }
        if let Some((last, rest)) = self.factors.split_last()
            && let Some(years) = last.years()
        {
            let period = match years {
                1.0 => "year".into(),
                10.0 => "decade".into(),
                100.0 => "century".into(),
                _ => format!("{years} years"),
            };
            return format!("{} per {period}", typeset(rest, 1))
                .trim_start()
                .into();
        }
        Some(typeset(&self.factors, 1))
            .filter(|text| !text.is_empty())
            .unwrap_or_else(|| "1".into())
    }
}

/// A product raised to `outer`; empty if it is 1.
fn typeset(factors: &[Factor], outer: i32) -> String {
    let parts = factors.iter().map(|factor| {
        let power = factor.power().saturating_mul(outer);
        match &factor.base {
            Base::Number(number) => typeset_number(number.powi(power)),
            Base::Word(word) => word.label.clone() + &superscript(power),
            Base::Group(group) => match group.factors.as_slice() {
                _ if factor.years() == Some(10.0) => format!("decade{}", superscript(power)),
                [
                    Factor {
                        base: Base::Number(_),
                        ..
                    },
                    _,
                    ..,
                ] if power != 1 => {
                    format!("({}){}", typeset(&group.factors, 1), superscript(power))
                }
                _ if group.shift.is_some() && factors.len() == 1 && power == 1 => {
                    group.to_unicode()
                }
                inner => typeset(inner, power),
            },
        }
    });
    parts
        .filter(|part| !part.is_empty())
        .collect::<Vec<_>>()
        .join(" ")
}

fn typeset_number(number: f64) -> String {
    if number == 1.0 {
        return String::new();
    }
    let text = number_text(without_rounding_noise(number));
    match text
        .split_once('e')
        .map(|(digits, power)| (digits, power.parse().unwrap_or(0)))
    {
        Some(("1", power)) => format!("10{}", superscript(power)),
        Some((digits, power)) => format!("{digits}×10{}", superscript(power)),
        None => text,
    }
}

pub(crate) const SUPERSCRIPT_DIGITS: [char; 10] =
    ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

fn superscript(power: i32) -> String {
    if power == 1 {
        return String::new();
    }
    let raise = |c: char| {
        c.to_digit(10)
            .map_or('⁻', |digit| SUPERSCRIPT_DIGITS[digit as usize])
    };
    power.to_string().chars().map(raise).collect()
}

pub(crate) fn number_text(number: f64) -> String {
    if number == 0.0 || (0.01..1e5).contains(&number.abs()) {
        number.to_string()
    } else {
        format!("{number:e}")
    }
}

/// CF text, in the plainest operators that UDUNITS has.
impl fmt::Display for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut bare = String::new();
        for (index, factor) in self.factors.iter().enumerate() {
            let text = match &factor.base {
                Base::Number(number) => number_text(*number),
                Base::Word(word) => word.text.clone(),
                Base::Group(group) => format!("({group})"),
            };
            // After a space, UDUNITS takes the start of `percent` or `perg` for its operator `per`.
            let clashes = text.to_lowercase().starts_with("per");
            let separator = match index {
                0 => "",
                _ if factor.divides => "/",
                // With a space, `degree K` would be read as the kelvin.
                _ if spellings::two_words(&bare, &text).is_some() => ".",
                _ if clashes && text != "percent" => "*",
                _ => " ",
            };
            let shown = if clashes && separator == " " {
                "%"
            } else {
                &text
            };
            write!(f, "{separator}{shown}")?;
            match (factor.exponent, &factor.base) {
                (1, _) => {}
                (exponent, Base::Word(_)) => write!(f, "{exponent}")?,
                (exponent, _) => write!(f, "^{exponent}")?,
            }
            bare = if factor.exponent == 1 {
                text
            } else {
                String::new()
            };
        }
        match self.shift {
            Some(shift) => write!(f, " @ {}", number_text(shift)),
            None => Ok(()),
        }
    }
}
