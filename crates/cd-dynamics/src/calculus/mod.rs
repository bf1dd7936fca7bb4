//! Derivatives and integrals along one axis.

mod derivative;
mod integral;
mod line;
mod stencil;

pub use derivative::{Derivative, DerivativeEnds};
pub use integral::Integral;
pub(crate) use line::Line;
pub use stencil::finite_difference_weights;
pub(crate) use stencil::{Stencil, check_accuracy};

/// `value`, unless it is infinite.
pub(crate) fn finite(value: f64) -> f64 {
    if value.is_finite() { value } else { f64::NAN }
}
