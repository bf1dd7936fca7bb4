//! Physical constants, as [`uom`] quantities. The field `value` of each is in SI base units.
//!
//! ```
//! use cd_units::constants::{DRY_AIR_ISOBARIC_HEAT_CAPACITY, EARTH_RADIUS, STANDARD_GRAVITY};
//! use cd_units::uom::si::length::kilometer;
//!
//! assert_eq!(EARTH_RADIUS.get::<kilometer>(), 6371.0);
//! let lapse_rate = STANDARD_GRAVITY / DRY_AIR_ISOBARIC_HEAT_CAPACITY;
//! assert!((lapse_rate.value - 9.761e-3).abs() < 1e-6);
//! ```

use std::f64::consts;
use std::marker::PhantomData;

use uom::si::f64::{
    Acceleration, Action, AvailableEnergy, Frequency, HeatCapacity, Length, MolarHeatCapacity,
    MolarMass, Pressure, Ratio, SpecificHeatCapacity, Velocity,
};
use uom::si::{Dimension, ISQ, Quantity, SI};
use uom::typenum::{N1, N2, N3, N4, P1, P3, Z0};

type Si<D> = Quantity<D, SI<f64>, f64>;

/// `value` in base units. The constructors of `uom` are not `const`.
pub(crate) const fn si<D: Dimension + ?Sized>(value: f64) -> Si<D> {
    Quantity {
        dimension: PhantomData,
        units: PhantomData,
        value,
    }
}

/// The Earth's mean radius, 6371 km: that of the Geodetic Reference System 1980, to the kilometre.
#[doc(alias("a"))]
pub const EARTH_RADIUS: Length = si(6_371_000.0);

/// The Earth's angular velocity, 7.292115×10⁻⁵ s⁻¹ (Geodetic Reference System 1980).
/// It counts radians, and is typed so that it multiplies like any other rate.
#[doc(alias("Omega"))]
pub const EARTH_ROTATION_RATE: Frequency = si(7.292_115e-5);

/// The standard acceleration of gravity, 9.80665 m s⁻² (exact by convention; CODATA 2018).
#[doc(alias("g"))]
pub const STANDARD_GRAVITY: Acceleration = si(9.806_65);

/// The conventional scale height of log-pressure coordinates, 7 km.
#[doc(alias("H"))]
pub const SCALE_HEIGHT: Length = si(7000.0);

/// The conventional reference pressure of potential temperature, 1000 hPa.
#[doc(alias("p0"))]
pub const REFERENCE_PRESSURE: Pressure = si(100_000.0);

/// The sea-level pressure of the standard atmosphere, 1013.25 hPa (exact by convention; CODATA 2018).
#[doc(alias("psfc"))]
pub const MEAN_SEA_LEVEL_PRESSURE: Pressure = si(101_325.0);

/// The molar mass of dry air, 28.96546 g mol⁻¹ (CIPM-2007; Picard et al. 2008).
#[doc(alias("Md"))]
pub const DRY_AIR_MOLAR_MASS: MolarMass = si(28.965_46e-3);

/// The gas constant of dry air, 287.047 J kg⁻¹ K⁻¹: the molar one over [`DRY_AIR_MOLAR_MASS`].
#[doc(alias("Rd"))]
pub const DRY_AIR_GAS_CONSTANT: SpecificHeatCapacity =
    si(MOLAR_GAS_CONSTANT.value / DRY_AIR_MOLAR_MASS.value);

/// The specific heat of dry air at constant pressure, 1004.67 J kg⁻¹ K⁻¹: 7/2 of its gas constant,
/// as for an ideal diatomic gas.
#[doc(alias("cp"))]
pub const DRY_AIR_ISOBARIC_HEAT_CAPACITY: SpecificHeatCapacity =
    si(3.5 * DRY_AIR_GAS_CONSTANT.value);

/// The specific heat of dry air at constant volume, 717.62 J kg⁻¹ K⁻¹: 5/2 of its gas constant.
#[doc(alias("cv"))]
pub const DRY_AIR_ISOCHORIC_HEAT_CAPACITY: SpecificHeatCapacity =
    si(2.5 * DRY_AIR_GAS_CONSTANT.value);

/// The gas constant of dry air over its specific heat at constant pressure, 2/7.
#[doc(alias("kappa"))]
pub const POISSON_CONSTANT: Ratio = si(2.0 / 7.0);

/// The molar mass of water, 18.015268 g mol⁻¹ (IAPWS 2001).
#[doc(alias("Mw"))]
pub const WATER_MOLAR_MASS: MolarMass = si(18.015_268e-3);

/// The gas constant of water vapour, 461.523 J kg⁻¹ K⁻¹: the molar one over [`WATER_MOLAR_MASS`].
#[doc(alias("Rm", "Rv"))]
pub const WATER_VAPOR_GAS_CONSTANT: SpecificHeatCapacity =
    si(MOLAR_GAS_CONSTANT.value / WATER_MOLAR_MASS.value);

/// The latent heat of vaporisation of water at 0 °C, 2.50084×10⁶ J kg⁻¹ (WMO 1966, as in MetPy).
#[doc(alias("Lv"))]
pub const LATENT_HEAT_OF_VAPORIZATION: AvailableEnergy = si(2.500_84e6);

/// The latent heat of fusion of water at 0 °C, 3.337×10⁵ J kg⁻¹ (WMO 1966, as in MetPy).
#[doc(alias("Lf"))]
pub const LATENT_HEAT_OF_FUSION: AvailableEnergy = si(3.337e5);

/// The latent heat of sublimation of water at 0 °C, 2.83454×10⁶ J kg⁻¹: the sum of the other two.
#[doc(alias("Ls"))]
pub const LATENT_HEAT_OF_SUBLIMATION: AvailableEnergy =
    si(LATENT_HEAT_OF_VAPORIZATION.value + LATENT_HEAT_OF_FUSION.value);

/// The speed of light in a vacuum, 299 792 458 m s⁻¹ (exact in the SI).
#[doc(alias("c"))]
pub const SPEED_OF_LIGHT: Velocity = si(299_792_458.0);

/// The Planck constant, 6.62607015×10⁻³⁴ J s (exact in the SI).
#[doc(alias("h"))]
pub const PLANCK_CONSTANT: Action = si(6.626_070_15e-34);

/// The Boltzmann constant, 1.380649×10⁻²³ J K⁻¹ (exact in the SI).
#[doc(alias("kb"))]
pub const BOLTZMANN_CONSTANT: HeatCapacity = si(1.380_649e-23);

/// The Avogadro constant, 6.02214076×10²³ mol⁻¹ (exact in the SI).
#[doc(alias("Na"))]
pub const AVOGADRO_CONSTANT: Si<ISQ<Z0, Z0, Z0, Z0, Z0, N1, Z0>> = si(6.022_140_76e23);

/// The ideal gas constant, 8.314462618 J mol⁻¹ K⁻¹: Avogadro's constant times Boltzmann's.
#[doc(alias("R"))]
pub const MOLAR_GAS_CONSTANT: MolarHeatCapacity =
    si(AVOGADRO_CONSTANT.value * BOLTZMANN_CONSTANT.value);

/// The Stefan-Boltzmann constant 2π⁵k⁴/(15h³c²), 5.670374419×10⁻⁸ W m⁻² K⁻⁴ (CODATA 2018).
#[doc(alias("sigma"))]
pub const STEFAN_BOLTZMANN_CONSTANT: Si<ISQ<Z0, P1, N3, Z0, N4, Z0, Z0>> =
    si(5.670_374_419_184_431e-8);

/// Newton's constant of gravitation, 6.67430×10⁻¹¹ m³ kg⁻¹ s⁻² (CODATA 2018).
#[doc(alias("G"))]
pub const GRAVITATIONAL_CONSTANT: Si<ISQ<P3, N1, N2, Z0, Z0, Z0, Z0>> = si(6.674_30e-11);

/// The base of natural logarithms.
#[doc(alias("e"))]
pub const EULER_NUMBER: Ratio = si(consts::E);

/// A circle's circumference over its diameter.
#[doc(alias("π"))]
pub const PI: Ratio = si(consts::PI);

/// A circle's circumference over its radius.
#[doc(alias("τ"))]
pub const TAU: Ratio = si(consts::TAU);
