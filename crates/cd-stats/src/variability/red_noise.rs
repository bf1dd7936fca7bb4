//! Seeded red noise.

use cd_array::{Result, bail};
use ndarray::Array2;

/// A stationary Gaussian AR(1) process: x\[t\] = a x\[t − 1\] + √(1 − a²) ε\[t\], scaled and shifted.
///
/// The mean and the spread are those of the process, so a sample's own scatter about them. A seed
/// gives the same numbers in every release, up to the rounding of the system's logarithm. More steps
/// or samples leave the earlier ones as they were.
///
/// ```
/// use cd_stats::{RedNoise, autocorrelation};
///
/// let series = RedNoise::new(0.7).mean(280.0).std(2.0).seed(1).series(20_000)?;
/// assert!((autocorrelation(&series, [1])?[0] - 0.7).abs() < 0.02);
/// # Ok::<(), cd_array::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
#[doc(alias = "rednoise")]
pub struct RedNoise {
    lag_one: f64,
    mean: f64,
    std: f64,
    seed: u64,
}

impl RedNoise {
    /// Noise with this autocorrelation at lag 1, a mean of 0, a spread of 1 and the seed 0.
    pub fn new(lag_one: f64) -> Self {
        Self {
            lag_one,
            mean: 0.0,
            std: 1.0,
            seed: 0,
        }
    }

    /// The mean.
    pub fn mean(self, mean: f64) -> Self {
        Self { mean, ..self }
    }

    /// The standard deviation.
    pub fn std(self, std: f64) -> Self {
        Self { std, ..self }
    }

    /// The seed.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The first of the [`samples`](Self::samples).
    pub fn series(&self, steps: usize) -> Result<Vec<f64>> {
        Ok(self.samples(1, steps)?.into_raw_vec_and_offset().0)
    }

    /// `count` independent series, as rows.
    ///
    /// Fails with `InvalidArgument` unless the autocorrelation lies strictly between −1 and 1, the
    /// mean is finite and the spread is not negative, and with `Limit` if the memory is too small.
    pub fn samples(&self, count: usize, steps: usize) -> Result<Array2<f64>> {
        self.check()?;
        if Vec::<f64>::new()
            .try_reserve_exact(count.max(1).saturating_mul(steps.max(1)))
            .is_err()
        {
            bail!(
                Limit,
                "{count} samples of {steps} steps do not fit in memory"
            );
        }
        let mut samples = Array2::zeros((count, steps));
        for (number, row) in samples.rows_mut().into_iter().enumerate() {
            row.into_iter()
                .zip(self.sample(number as u64))
                .for_each(|(slot, value)| *slot = value);
        }
        Ok(samples)
    }

    pub(crate) fn check(&self) -> Result<()> {
        let Self {
            lag_one, mean, std, ..
        } = *self;
        if lag_one.is_nan() || lag_one.abs() >= 1.0 {
            bail!(
                InvalidArgument,
                "the autocorrelation of red noise lies between -1 and 1, not at {lag_one}"
            );
        }
        if !(mean.is_finite() && std.is_finite() && std >= 0.0) {
            bail!(
                InvalidArgument,
                "red noise cannot have a mean of {mean} and a spread of {std}"
            );
        }
        Ok(())
    }

    /// The endless sample of this number.
    pub(crate) fn sample(&self, number: u64) -> impl Iterator<Item = f64> {
        let mut random = SplitMix(SplitMix(SplitMix(self.seed).bits() ^ number).bits());
        let (first, kick) = (random.normal(), (1.0 - self.lag_one * self.lag_one).sqrt());
        std::iter::successors(Some(first), move |last| {
            Some(self.lag_one * last + kick * random.normal())
        })
        .map(|value| self.mean + self.std * value)
    }
}

/// SplitMix64 (Steele, Lea and Flood 2014). It is spelled out here because `rand` may change its
/// numbers from one version to the next.
struct SplitMix(u64);

impl SplitMix {
    fn bits(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let bits = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        bits ^ (bits >> 31)
    }

    /// By Marsaglia's polar method.
    fn normal(&mut self) -> f64 {
        loop {
            let [x, y] = [(); 2].map(|()| (self.bits() >> 11) as f64 * f64::EPSILON - 1.0);
            let square = x * x + y * y;
            if square > 0.0 && square < 1.0 {
                return x * (-2.0 * square.ln() / square).sqrt();
            }
        }
    }
}
