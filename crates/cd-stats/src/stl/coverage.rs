//! Which phases of the cycle have enough values to be smoothed, and what stands in for the rest.
//!
//! The slope of STL's trend is in effect the mean of the slopes of all phases, each counting
//! alike. A phase with one value would add a slope of zero to that mean, and a phase with a few
//! would add their noise, extrapolated over the whole record. Such phases are left out.

use super::Settings;

/// Whether each phase takes part in the decomposition.
pub(super) fn kept_phases(
    settings: &Settings,
    steps: usize,
    is_valid: impl Fn(usize) -> bool,
) -> Vec<bool> {
    let period = settings.period;
    let count = |phase| {
        (phase..steps)
            .step_by(period)
            .filter(|&step| is_valid(step))
            .count()
    };
    let counts: Vec<usize> = (0..period).map(count).collect();
    let most = counts.iter().copied().max().unwrap_or(0);
    let needed = settings.seasonal.window.min(most.div_ceil(2)).max(2);
    counts.iter().map(|&count| count >= needed).collect()
}

/// Fills the phases that are left out of the smoothed cycles, which the low-pass filter needs
/// whole. Step `i` of the cycles is `cycles[i * stride]`, and they span four periods or more.
///
/// Interpolating in time between the kept phases carries their trend over unchanged.
pub(super) fn bridge(kept: &[bool], cycles: &mut [f64], stride: usize) {
    let (period, len) = (kept.len(), cycles.len().div_ceil(stride));
    let mut known = (0..len)
        .zip(kept.iter().cycle())
        .filter_map(|(i, &kept)| kept.then_some(i));
    let Some(first) = known.next() else { return };
    let mut last = first;
    for next in known {
        let (from, to) = (cycles[last * stride], cycles[next * stride]);
        for i in last + 1..next {
            cycles[i * stride] = from + (to - from) * ((i - last) as f64 / (next - last) as f64);
        }
        last = next;
    }
    // The ends have a kept neighbour on one side only, so they continue their own phase.
    for i in 0..first {
        cycles[i * stride] =
            2.0 * cycles[(i + period) * stride] - cycles[(i + 2 * period) * stride];
    }
    for i in last + 1..len {
        cycles[i * stride] =
            2.0 * cycles[(i - period) * stride] - cycles[(i - 2 * period) * stride];
    }
}
