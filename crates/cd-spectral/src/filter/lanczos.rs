//! The weights of Lanczos filters.

use cd_array::Result;

use super::band::Edges;
use crate::Window;
use crate::window::sinc;

/// The weights on either side of the middle that separate the cutoffs from zero frequency, and
/// from each other well enough for the middle of a band to pass whole.
pub(super) fn usual_half_width(edges: Edges<f64>) -> f64 {
    let apart = match edges {
        Edges::Between(short, long) | Edges::Outside(short, long) => {
            1.3 / (1.0 / short - 1.0 / long)
        }
        _ => 0.0,
    };
    edges.longest().max(apart).ceil()
}

/// The `2·half + 1` weights. They sum to 1 for a low-pass or a band-stop, and else to 0.
pub(super) fn weights(edges: Edges<f64>, half: usize) -> Result<Vec<f64>> {
    let taper = Window::Lanczos.symmetric(2 * half + 1)?;
    let low = |period: f64| {
        let ideal = |k: usize| sinc(2.0 * k.abs_diff(half) as f64 / period);
        let raw: Vec<f64> = taper
            .iter()
            .enumerate()
            .map(|(k, sigma)| sigma * ideal(k))
            .collect();
        let total: f64 = raw.iter().sum();
        raw.into_iter().map(move |weight| weight / total)
    };
    let band = |short: f64, long: f64| low(short).zip(low(long)).map(|(a, b)| a - b);
    let rest = |(k, weight): (usize, f64)| f64::from(k == half) - weight;
    Ok(match edges {
        Edges::Low(period) => low(period).collect(),
        Edges::High(period) => low(period).enumerate().map(rest).collect(),
        Edges::Between(short, long) => band(short, long).collect(),
        Edges::Outside(short, long) => band(short, long).enumerate().map(rest).collect(),
    })
}
