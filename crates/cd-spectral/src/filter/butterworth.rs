//! The sections of Butterworth filters.
//!
//! The poles of the analogue filter are mapped by the bilinear transform, and each conjugate pair
//! stays a section of its own. Multiplied out, they would lose all digits at high orders.

use std::f64::consts::PI;

use cd_array::{Result, error};
use rustfft::num_complex::Complex64;

use super::Section;
use super::band::Edges;

pub(super) fn sections(edges: Edges<f64>, order: usize) -> Result<Vec<Section>> {
    let [slow, fast] = [edges.longest(), edges.shortest()].map(|period| (PI / period).tan());
    let digital = |pole: Complex64| (1.0 + pole) / (1.0 - pole);
    let pair = |p: Complex64, q: Complex64| {
        let (p, q) = (digital(p), digital(q));
        vec![1.0, -(p + q).re, (p * q).re]
    };
    let mut parts: Vec<(Vec<f64>, Vec<f64>)> = Vec::new();
    // The best damped come first, so that no stage rings more than the whole.
    for k in (0..order.div_ceil(2)).rev() {
        let real = 2 * k + 1 == order;
        let unit = Complex64::cis(PI * (0.5 + (2 * k + 1) as f64 / (2 * order) as f64));
        match edges {
            Edges::Between(..) | Edges::Outside(..) => {
                let middle = unit * (fast - slow) / 2.0;
                let apart = (middle * middle - slow * fast).sqrt();
                let (p, q) = (middle + apart, middle - apart);
                let poles = match real {
                    true => vec![pair(p, q)],
                    false => vec![pair(p, p.conj()), pair(q, q.conj())],
                };
                // Both kinds have the same poles. The zeros are at the ends, or at the band's middle.
                let zeros = match edges {
                    Edges::Between(..) => vec![1.0, 0.0, -1.0],
                    _ => {
                        let zero = Complex64::new(0.0, (slow * fast).sqrt());
                        pair(zero, zero.conj())
                    }
                };
                parts.extend(poles.into_iter().map(|a| (zeros.clone(), a)));
            }
            // Inverting the unit circle only swaps conjugates, so both kinds have the same poles.
            _ => {
                let sign = if matches!(edges, Edges::Low(_)) {
                    1.0
                } else {
                    -1.0
                };
                let pole = unit * slow;
                parts.push(match real {
                    true => (vec![1.0, sign], vec![1.0, -digital(pole).re]),
                    false => (vec![1.0, 2.0 * sign, 1.0], pair(pole, pole.conj())),
                });
            }
        }
    }
    let passed = match edges {
        Edges::Low(_) | Edges::Outside(..) => 0.0,
        Edges::High(_) => 0.5,
        Edges::Between(..) => (slow * fast).sqrt().atan() / PI,
    };
    let scaled = |(b, a): (Vec<f64>, Vec<f64>)| {
        let mut section = Section::new(&b, &a).map_err(|_| {
            error!(Limit, "the cutoff spans too many steps for a recursive filter; average to longer steps first")
        })?;
        let gain = section.transfer(passed).norm();
        section.b.iter_mut().for_each(|weight| *weight /= gain);
        Ok(section)
    };
    parts.into_iter().map(scaled).collect()
}
