//! What a unit means in SI base units, apart from how it is written.

use crate::expression::number_text;

const BASE_SYMBOLS: [&str; 7] = ["kg", "m", "s", "K", "mol", "A", "cd"];

/// Powers of the SI base units, in the order of `BASE_SYMBOLS`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Dimension([i32; 7]);

impl Dimension {
    pub(crate) const NONE: Self = Self::mechanical(0, 0, 0);
    pub(crate) const MASS: Self = Self::mechanical(1, 0, 0);
    pub(crate) const LENGTH: Self = Self::mechanical(0, 1, 0);
    pub(crate) const TIME: Self = Self::mechanical(0, 0, 1);
    pub(crate) const PRESSURE: Self = Self::mechanical(1, -1, -2);
    pub(crate) const TEMPERATURE: Self = Self([0, 0, 0, 1, 0, 0, 0]);
    pub(crate) const WARMING_RATE: Self = Self([0, 0, -1, 1, 0, 0, 0]);
    pub(crate) const LAPSE_RATE: Self = Self([0, -1, 0, 1, 0, 0, 0]);

    pub(crate) const fn powers(self) -> [i32; 7] {
        self.0
    }

    pub(crate) const fn involves_temperature(self) -> bool {
        self.0[3] != 0
    }

    pub(crate) const fn new(powers: [i32; 7]) -> Self {
        Self(powers)
    }

    pub(crate) const fn mechanical(mass: i32, length: i32, time: i32) -> Self {
        Self([mass, length, time, 0, 0, 0, 0])
    }

    /// Whether this is a mass per area, or a rate of one, and `depth` the matching length or rate.
    pub(crate) fn is_column_mass_of(self, depth: Self) -> bool {
        let time = self.0[2];
        self == Self::mechanical(1, -2, time) && depth == Self::mechanical(0, 1, time)
    }

    /// The product of base units, such as `kg m-1 s-2`.
    pub(crate) fn base_units(self) -> String {
        let factors: Vec<String> = (BASE_SYMBOLS.iter().zip(self.0))
            .filter(|(_, power)| *power != 0)
            .map(|(symbol, power)| match power {
                1 => symbol.to_string(),
                _ => format!("{symbol}{power}"),
            })
            .collect();
        if factors.is_empty() {
            "1".into()
        } else {
            factors.join(" ")
        }
    }
}

/// A value `x` in this unit is `scale * x + origin` in base units.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Measure {
    pub(crate) scale: f64,
    pub(crate) origin: f64,
    pub(crate) dimension: Dimension,
}

impl Measure {
    pub(crate) const ONE: Self = Self::new(1.0, Dimension::NONE);

    pub(crate) const fn new(scale: f64, dimension: Dimension) -> Self {
        Self {
            scale,
            origin: 0.0,
            dimension,
        }
    }

    /// CF text in base units, such as `0.1 K @ 2731.5`.
    pub(crate) fn text(self) -> String {
        let [scale, shift] = [self.scale, self.origin / self.scale]
            .map(without_rounding_noise)
            .map(number_text);
        match self.origin {
            0.0 => format!("{scale} {}", self.dimension.base_units()),
            _ => format!("{scale} {} @ {shift}", self.dimension.base_units()),
        }
    }

    /// The product with a power of `other`, which has no origin; `None` if it is out of range.
    pub(crate) fn times(self, other: Self, power: i32) -> Option<Self> {
        let mut powers = self.dimension.0;
        for (total, base) in powers.iter_mut().zip(other.dimension.0) {
            *total = total.checked_add(base.checked_mul(power)?)?;
        }
        let factor = other.scale.powi(power.checked_abs()?);
        let scale = if power < 0 {
            self.scale / factor
        } else {
            self.scale * factor
        };
        scale
            .is_normal()
            .then_some(Self::new(scale, Dimension(powers)))
    }
}

/// The short decimal that `value` misses by rounding alone, else `value`.
///
/// Factors such as 86400 come out of a chain of divisions a few last places off, and the error
/// would show in every converted value.
pub(crate) fn without_rounding_noise(value: f64) -> f64 {
    format!("{value:.11e}")
        .parse()
        .ok()
        .filter(|short: &f64| (short - value).abs() <= 16.0 * f64::EPSILON * value.abs())
        .unwrap_or(value)
}
