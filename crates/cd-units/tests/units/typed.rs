//! `uom` quantities, and the constants.

use cd_array::{Result, ndarray};
use cd_units::constants::*;
use cd_units::uom::si::f64::{Length, TemperatureInterval, ThermodynamicTemperature, Velocity};
use cd_units::uom::si::{temperature_interval, thermodynamic_temperature, velocity};
use cd_units::{QuantifiedArray, Quantity, TypedQuantity};

use crate::{array, check, unit};

#[test]
fn both_kinds_of_temperature_cross_over() -> Result<()> {
    let point = ThermodynamicTemperature::new::<thermodynamic_temperature::kelvin>(300.0);
    let step = TemperatureInterval::new::<temperature_interval::kelvin>(300.0);
    assert_eq!(
        Quantity::from_uom(&point)?.convert(&unit("degC"))?.value(),
        26.85
    );
    assert_eq!(
        Quantity::from_uom(&step)?.convert(&unit("degC"))?.value(),
        300.0
    );
    let celsius = Quantity::parse("300 degC")?;
    assert!(
        celsius.to_uom::<TemperatureInterval>().is_err() && celsius.to_uom::<Length>().is_err()
    );
    assert_eq!(
        celsius
            .clone()
            .difference()
            .to_uom::<TemperatureInterval>()?,
        step
    );
    assert!(
        celsius
            .difference()
            .to_uom::<ThermodynamicTemperature>()
            .is_err()
    );
    Ok(())
}

#[test]
fn arrays_cross_over() -> Result<()> {
    let speeds = ndarray::array![Velocity::new::<velocity::meter_per_second>(10.0)];
    check(
        QuantifiedArray::from_uom("u", ["x"], speeds.view()),
        &[10.0],
        "m s-1",
    );
    assert_eq!(
        array(&[10_000.0], "mm/s").to_uom::<Velocity>()?,
        speeds.into_dyn()
    );
    Ok(())
}

#[track_caller]
fn is(constant: impl TypedQuantity, value: f64, units: &str) {
    let got = Quantity::from_uom(&constant)
        .unwrap()
        .value_in(&unit(units))
        .unwrap();
    assert!((got / value - 1.0).abs() < 1e-5, "{got}");
}

#[test]
fn constants_have_their_dimensions_and_agree_with_each_other() {
    is(DRY_AIR_GAS_CONSTANT, 287.047, "J kg-1 K-1");
    is(WATER_VAPOR_GAS_CONSTANT, 461.523, "J kg-1 K-1");
    is(
        DRY_AIR_ISOBARIC_HEAT_CAPACITY * POISSON_CONSTANT,
        287.047,
        "J kg-1 K-1",
    );
    is(DRY_AIR_ISOCHORIC_HEAT_CAPACITY, 717.62, "J kg-1 K-1");
    is(LATENT_HEAT_OF_SUBLIMATION, 2834.54, "J/g");
    is(
        AVOGADRO_CONSTANT * BOLTZMANN_CONSTANT,
        8.31446,
        "J mol-1 K-1",
    );
    is(GRAVITATIONAL_CONSTANT, 6.6743e-11, "N m2 kg-2");
    is(TAU / EARTH_ROTATION_RATE, 1.0, "sidereal_day");
    is(MEAN_SEA_LEVEL_PRESSURE, 1.0, "atm");
    let [k, h, c] = [
        BOLTZMANN_CONSTANT.value,
        PLANCK_CONSTANT.value,
        SPEED_OF_LIGHT.value,
    ];
    let sigma = 2.0 * PI.value.powi(5) * k.powi(4) / (15.0 * h.powi(3) * c * c);
    is(STEFAN_BOLTZMANN_CONSTANT, sigma, "W m-2 K-4");
}
