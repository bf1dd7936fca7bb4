//! Finite differences, operators on the sphere, wave activity and derived physical variables.
//!
//! Each method comes twice: on ndarray arrays along any axis ([`Derivative::apply`],
//! [`Integral::apply`], [`Sphere`]), and as a method of [`Dynamics`] on labelled arrays, in memory or
//! unread. Both run in parallel. [`registry`] derives vorticity, the tropopause and others by name.
//!
//! ```
//! use cd_array::{DataArray, Dataset};
//! use cd_chunking::Engine;
//!
//! let air = DataArray::new("T", ["level"], vec![15.0, -21.0])?.with_attr("units", "degC");
//! let levels = cd_array::Variable::new(["level"], vec![1000.0, 500.0])?.with_attr("units", "hPa");
//! let data = Dataset::from(air.with_coord("level", levels)?);
//!
//! let theta = cd_dynamics::registry(&Engine::new()).get(&data, "theta")?;
//! assert!((theta.to_vec::<f64>()?[1] - 307.37).abs() < 0.01);
//! # Ok::<(), cd_array::Error>(())
//! ```
//!
//! Missing values are NaN, infinities count as missing, and every sum is taken in `f64`.

#![forbid(unsafe_code)]

mod calculus;
mod labelled;
mod physics;
mod plain;
mod sphere;

// The layers in this crate's signatures, for programs that depend on it alone.
pub use {cd_array, cd_cf, cd_chunking};

pub use calculus::{Derivative, DerivativeEnds, Integral, finite_difference_weights};
pub use labelled::Dynamics;
pub use physics::{
    add_derivations, beta, coriolis_parameter, potential_temperature, registry, tropopause,
};
pub use sphere::{Sphere, SphereOptions, great_circle_distance};
