//! Products, powers and roots of units, and their forms in base units.

use cd_array::{Result, bail, error};

use crate::expression::{Base, Expression, Factor, Word};
use crate::grammar::MAX_EXPONENT;
use crate::measure::{Measure, without_rounding_noise};
use crate::registry::UnitRegistry;
use crate::unit::Unit;

/// The labels of the units of plane angle.
const ANGLES: [&str; 8] = ["rad", "°", "°N", "°E", "°W", "arcmin", "arcsec", "cycle"];

/// A choice of base units. All share the second, mole, ampere and candela.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum UnitSystem {
    /// The kilogram, metre and kelvin.
    Si,
    /// The gram, centimetre and kelvin.
    Cgs,
    /// The pound, foot and degree Rankine.
    Imperial,
}

impl UnitSystem {
    fn symbols(self) -> [&'static str; 7] {
        let [mass, length, temperature] = match self {
            Self::Si => ["kg", "m", "K"],
            Self::Cgs => ["g", "cm", "K"],
            Self::Imperial => ["lb", "ft", "degR"],
        };
        [mass, length, "s", temperature, "mol", "A", "cd"]
    }
}

/// A number times powers of distinct words, none of which has an origin.
struct Product {
    number: f64,
    words: Vec<(Word, i32)>,
}

impl Product {
    fn of(powers: &[(&Unit, i32)]) -> Result<Self> {
        let mut product = Self {
            number: 1.0,
            words: Vec::new(),
        };
        for (unit, power) in powers {
            if !unit.is_linear() {
                bail!(
                    Units,
                    "\"{unit}\" is a date or logarithmic, so it cannot be part of a product"
                );
            }
            product.include(&unit.expression, *power);
        }
        Ok(product)
    }

    fn include(&mut self, expression: &Expression, outer: i32) {
        for factor in &expression.factors {
            let power = factor.power().saturating_mul(outer);
            match &factor.base {
                Base::Number(number) => self.number *= number.powi(power),
                Base::Group(group) => self.include(group, power),
                Base::Word(word) => self.include_word(word, power),
            }
        }
    }

    fn include_word(&mut self, word: &Word, power: i32) {
        let Measure {
            scale,
            origin,
            dimension,
        } = word.measure;
        if origin != 0.0 {
            // Else `degC/h` times `h` would come out with an origin.
            let system = if word.label == "°F" {
                UnitSystem::Imperial
            } else {
                UnitSystem::Si
            };
            let mut size = scale;
            for (symbol, inner) in system.symbols().into_iter().zip(dimension.powers()) {
                size /= self
                    .include_symbol(symbol, inner.saturating_mul(power))
                    .powi(inner);
            }
            self.number *= size.powi(power);
            return;
        }
        let same = |own: &Word| own.label == word.label && own.measure == word.measure;
        match self.words.iter_mut().find(|(own, _)| same(own)) {
            Some((_, total)) => *total = total.saturating_add(power),
            None if power != 0 => self.words.push((word.clone(), power)),
            None => {}
        }
    }

    /// Multiplies by a power of a built-in unit, and returns that unit's size.
    fn include_symbol(&mut self, symbol: &str, power: i32) -> f64 {
        UnitRegistry::standard()
            .word(symbol)
            .map_or(f64::NAN, |word| {
                self.include_word(&word, power);
                word.measure.scale
            })
    }

    fn into_unit(self) -> Result<Unit> {
        let mut factors: Vec<Factor> = (self.words.into_iter())
            .filter(|(_, power)| *power != 0)
            .map(|(word, exponent)| Factor {
                exponent,
                ..Factor::of(Base::Word(word))
            })
            .collect();
        factors.sort_by_key(|factor| factor.exponent < 0);
        let number = without_rounding_noise(self.number);
        if number != 1.0 || factors.is_empty() {
            factors.insert(0, Factor::of(Base::Number(number)));
        }
        let readable = factors
            .iter()
            .all(|factor| factor.exponent.saturating_abs() <= MAX_EXPONENT);
        Unit::new(
            Expression {
                factors,
                shift: None,
            },
            false,
            None,
        )
        .filter(|_| readable)
        .ok_or_else(|| {
            error!(
                Units,
                "the size or a power of the resulting unit is out of range"
            )
        })
    }
}

impl Unit {
    /// The product, with like words gathered. Origins vanish, so `degC` becomes `K`.
    ///
    /// Fails for dates and logarithmic units, as do quotients, powers and roots.
    ///
    /// ```
    /// use cd_units::Unit;
    ///
    /// let flux = Unit::parse("kg/m3")?.times(&Unit::parse("m/s")?)?;
    /// assert_eq!(flux.to_string(), "kg m-2 s-1");
    /// # Ok::<(), cd_array::Error>(())
    /// ```
    pub fn times(&self, other: &Unit) -> Result<Unit> {
        Product::of(&[(self, 1), (other, 1)])?.into_unit()
    }

    /// The quotient.
    pub fn per(&self, other: &Unit) -> Result<Unit> {
        Product::of(&[(self, 1), (other, -1)])?.into_unit()
    }

    /// A whole power.
    pub fn powi(&self, power: i32) -> Result<Unit> {
        Product::of(&[(self, power)])?.into_unit()
    }

    /// The square root, in base units if need be: that of `J/kg` is `m s-1`.
    ///
    /// Fails if it would hold half a power of a base unit.
    pub fn sqrt(&self) -> Result<Unit> {
        let even = |product: &Product| product.words.iter().all(|(_, power)| power % 2 == 0);
        let mut product = Product::of(&[(self, 1)])?;
        if !even(&product) {
            product = self.base_product(UnitSystem::Si);
            product.number = self.measure.scale;
        }
        if !even(&product) {
            bail!(Units, "\"{self}\" has no square root in whole powers");
        }
        product.number = product.number.sqrt();
        product.words.iter_mut().for_each(|(_, power)| *power /= 2);
        product.into_unit()
    }

    /// The product of the base units of `system` that measures the same thing.
    ///
    /// Angles become radians. Dates and logarithmic units stay as they are.
    ///
    /// ```
    /// use cd_units::{UnitSystem, Unit};
    ///
    /// assert_eq!(Unit::parse("hPa")?.in_system(UnitSystem::Cgs)?.to_string(), "g cm-1 s-2");
    /// # Ok::<(), cd_array::Error>(())
    /// ```
    pub fn in_system(&self, system: UnitSystem) -> Result<Unit> {
        if !self.is_linear() {
            return Ok(self.clone());
        }
        let words = Product::of(&[(self, 1)])?.words.into_iter();
        let angles = words.filter(|(word, _)| ANGLES.contains(&&*word.label));
        let mut product = self.base_product(system);
        product.include_symbol(
            "rad",
            angles.fold(0, |total, (_, power)| power.saturating_add(total)),
        );
        product.into_unit()
    }

    fn base_product(&self, system: UnitSystem) -> Product {
        let mut product = Product {
            number: 1.0,
            words: Vec::new(),
        };
        for (symbol, power) in system
            .symbols()
            .into_iter()
            .zip(self.measure.dimension.powers())
        {
            product.include_symbol(symbol, power);
        }
        product
    }
}
