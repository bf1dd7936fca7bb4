//! Exact order statistics of a long list, without rearranging it.
//!
//! A sample tells between which two values a rank lies. One sweep then keeps the values between
//! them, and only those few are selected from.

/// The sample holds one in this many values.
const THINNING: usize = 64;

/// Finds values by rank in a list without NaN. Its buffers serve one list after another.
#[derive(Default)]
pub(super) struct Ranks {
    values: Vec<f64>,
    sample: Vec<f64>,
    band: Vec<f64>,
}

impl Ranks {
    /// Replaces the list by what `fill` pushes onto an empty one, and returns it.
    pub(super) fn load(&mut self, fill: impl FnOnce(&mut Vec<f64>)) -> &[f64] {
        self.values.clear();
        fill(&mut self.values);
        self.sample.clear();
        self.sample.extend(self.values.iter().step_by(THINNING));
        self.sample.sort_unstable_by(f64::total_cmp);
        self.band.resize(self.values.len(), 0.0);
        &self.values
    }

    /// The value that has `rank` others below it.
    pub(super) fn at(&mut self, rank: usize) -> f64 {
        let (band, below) = self.band_around(rank, rank);
        *band.select_nth_unstable_by(rank - below, f64::total_cmp).1
    }

    pub(super) fn median(&mut self) -> f64 {
        let (lower, upper) = ((self.values.len() - 1) / 2, self.values.len() / 2);
        let (band, below) = self.band_around(lower, upper);
        middle(band, lower - below, upper - below)
    }

    /// Values that include the ranks `first` to `last`, and the number of values below them.
    fn band_around(&mut self, first: usize, last: usize) -> (&mut [f64], usize) {
        // Up to 2.5 standard deviations of a rank in the sample; a miss only costs time.
        let (centre, margin) = (first / THINNING, self.sample.len().isqrt() * 5 / 4 + 1);
        let low = centre
            .checked_sub(margin)
            .map_or(f64::NEG_INFINITY, |i| self.sample[i]);
        let high = self
            .sample
            .get(centre + margin)
            .copied()
            .unwrap_or(f64::INFINITY);
        let (mut below, mut kept) = (0, 0);
        for &value in &self.values {
            self.band[kept] = value;
            below += usize::from(value < low);
            kept += usize::from((value >= low) & (value <= high));
        }
        if below <= first && last < below + kept {
            return (&mut self.band[..kept], below);
        }
        self.band.copy_from_slice(&self.values);
        (&mut self.band, 0)
    }
}

/// The median of a short list, which it rearranges.
pub(super) fn median(values: &mut [f64]) -> f64 {
    middle(values, (values.len() - 1) / 2, values.len() / 2)
}

/// The mean of the values at two ranks that are equal or adjacent.
fn middle(values: &mut [f64], lower: usize, upper: usize) -> f64 {
    let (below, &mut value, _) = values.select_nth_unstable_by(upper, f64::total_cmp);
    if lower == upper {
        value
    } else {
        below
            .iter()
            .copied()
            .fold(f64::MIN, f64::max)
            .midpoint(value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::synthetic::Random;

    #[test]
    fn equal_those_of_a_sorted_list_even_if_the_sample_misleads() {
        let (mut random, mut ranks) = (Random::new(1), Ranks::default());
        for len in [1, 2, 3, 64, 65, 1000, 20_001] {
            let noise = random.red_noise(len, 0.0);
            let tied = noise.iter().map(|value| value.round()).collect();
            let mut misleading = noise.clone();
            misleading
                .iter_mut()
                .step_by(THINNING)
                .for_each(|value| *value += 100.0);
            for mut values in [noise, tied, misleading] {
                ranks.load(|list| list.extend(&values));
                values.sort_by(f64::total_cmp);
                assert_eq!(
                    ranks.median(),
                    values[(len - 1) / 2].midpoint(values[len / 2])
                );
                for rank in (0..len).step_by(len / 20 + 1).chain([len - 1]) {
                    assert_eq!(ranks.at(rank), values[rank]);
                }
            }
        }
    }
}
