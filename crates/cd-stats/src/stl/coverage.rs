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

/// Fills the phases that are left out of the smoothed `cycles`, which the low-pass filter needs
/// whole. They span four periods or more, and `value` picks the series out of each row.
///
/// Interpolating in time between the kept phases carries their trend over unchanged.
pub(super) fn bridge<T>(kept: &[bool], cycles: &mut [T], value: impl Fn(&mut T) -> &mut f64) {
    let (period, len) = (kept.len(), cycles.len());
    let mut known = (0..len)
        .zip(kept.iter().cycle())
        .filter_map(|(i, &kept)| kept.then_some(i));
    let Some(first) = known.next() else { return };
    let mut last = first;
    for next in known {
        if next > last + 1 {
            let from = *value(&mut cycles[last]);
            let rise = (*value(&mut cycles[next]) - from) / (next - last) as f64;
            for (i, row) in (1..).zip(&mut cycles[last + 1..next]) {
                *value(row) = from + rise * f64::from(i);
            }
        }
        last = next;
    }
    // The ends have a kept neighbour on one side only, so they continue their own phase.
    let leading = (0..first).map(|i| [i, i + period, i + 2 * period]);
    let trailing = (last + 1..len).map(|i| [i, i - period, i - 2 * period]);
    for [i, near, far] in leading.chain(trailing) {
        *value(&mut cycles[i]) = 2.0 * *value(&mut cycles[near]) - *value(&mut cycles[far]);
    }
}

/// The greatest distance from any of `len` points to the nearest of `valid`; 0 if there are none.
pub(super) fn farthest_from_a_value(valid: &[usize], len: usize) -> usize {
    let (Some(&first), Some(&last)) = (valid.first(), valid.last()) else {
        return 0;
    };
    let inside = valid.array_windows().map(|[a, b]| (b - a) / 2);
    inside.fold(first.max(len - 1 - last), usize::max)
}

/// What gaps have done to a decomposition that its user should hear of.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Caveats {
    /// Some phases are left out.
    pub(crate) thin_phases: bool,
    /// Some step lies more than a smoother's window away from the nearest value that it fits.
    pub(crate) long_gaps: bool,
}

impl Caveats {
    pub(crate) fn report(self) {
        if self.thin_phases {
            log::warn!(
                "STL leaves out the phases of the cycle in which a series has almost no values; \
                 its trend is that of the other phases"
            );
        }
        if self.long_gaps {
            log::warn!(
                "STL extrapolates across gaps that are longer than its windows, which can throw \
                 its trend far off; least squares (ols) does not"
            );
        }
    }
}
