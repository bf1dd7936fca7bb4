//! Series rebuilt from some of their Fourier harmonics.

use std::fmt;
use std::ops::RangeInclusive;

use cd_array::{Number, Result, Variable, bail, error};
use cd_cf::internal::Steps;
use cd_chunking::{CoreDims, Engine};
use ndarray::{Array, AsArray, Axis, Dimension};
use realfft::RealFftPlanner;
use rustfft::num_complex::Complex64;

use crate::plain;

/// A choice of Fourier harmonics. Harmonic `k` has `k` cycles in the whole series; 0 is the mean.
///
/// The series is taken to repeat, as a mean annual cycle or a circle of latitude does. A series with
/// any gap is missing throughout.
///
/// ```
/// use cd_spectral::Harmonics;
/// use ndarray::{Axis, array};
///
/// let smooth = Harmonics::numbered(0..=1).apply(&[4.0, 0.0, 0.0, 0.0], Axis(0))?;
/// assert_eq!(smooth, array![3.0, 1.0, -1.0, 1.0]);
/// # Ok::<(), cd_array::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Harmonics {
    choice: Choice,
    pub(crate) along: Option<String>,
    engine: Engine,
}

#[derive(Clone, Debug)]
enum Choice {
    Numbered(RangeInclusive<usize>),
    Strongest(usize),
}

impl Harmonics {
    fn new(choice: Choice) -> Self {
        Self {
            choice,
            along: None,
            engine: Engine::new(),
        }
    }

    /// The harmonics with these numbers: `0..=3` is the mean and the first three.
    pub fn numbered(numbers: RangeInclusive<usize>) -> Self {
        Self::new(Choice::Numbered(numbers))
    }

    /// The mean, and the `count` harmonics that hold the most variance in each series.
    #[doc(alias = "highpower")]
    pub fn strongest(count: usize) -> Self {
        Self::new(Choice::Strongest(count))
    }

    /// The dimension of a labelled array to work along. The default is time, or the only one.
    pub fn along(self, dim: impl Into<String>) -> Self {
        Self {
            along: Some(dim.into()),
            ..self
        }
    }

    /// The threads and the memory to use.
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }

    /// The sum of the chosen harmonics of each series along `axis`.
    ///
    /// Fails if a harmonic is beyond the Nyquist frequency: `n` steps have `n / 2` of them.
    pub fn apply<'a, T: Number, D: Dimension>(
        &self,
        values: impl AsArray<'a, T, D>,
        axis: Axis,
    ) -> Result<Array<f64, D>> {
        let variable = plain::variable(values.into())?;
        let steps = plain::steps(&variable, axis)?;
        plain::array(&self.run(&variable, &steps, &CoreDims::new([&steps.dim]).in_f64())?)
    }

    pub(crate) fn keeps_mean(&self) -> bool {
        !matches!(&self.choice, Choice::Numbered(numbers) if *numbers.start() > 0)
    }

    pub(crate) fn run(
        &self,
        variable: &Variable,
        steps: &Steps,
        core: &CoreDims,
    ) -> Result<Variable> {
        let (len, highest) = match &self.choice {
            Choice::Numbered(numbers) if numbers.is_empty() => bail!(
                InvalidArgument,
                "the range of harmonics {numbers:?} is empty"
            ),
            Choice::Numbered(numbers) => (steps.len, *numbers.end()),
            Choice::Strongest(count) => (steps.len, *count),
        };
        if highest > len / 2 {
            bail!(
                TooShort,
                "{len} steps have {} harmonics up to the Nyquist frequency, not {highest}",
                len / 2
            );
        }
        if steps.places.len() < len {
            bail!(
                Unsupported,
                "harmonics need every step, but {} of `{}` are absent",
                len - steps.places.len(),
                steps.dim
            );
        }
        let mut planner = RealFftPlanner::<f64>::new();
        let (forward, back) = (
            &planner.plan_fft_forward(len),
            &planner.plan_fft_inverse(len),
        );
        self.engine.apply(&[variable], core, || {
            let (mut series, mut terms, mut ranked) =
                (Vec::new(), forward.make_output_vec(), Vec::new());
            let mut scratch =
                vec![Complex64::ZERO; forward.get_scratch_len().max(back.get_scratch_len())];
            move |inputs: &[&[f64]], output: &mut [f64]| {
                steps.spread(inputs[0], &mut series);
                if series.iter().any(|value| !value.is_finite()) {
                    return Ok(());
                }
                let failed = |cause| error!(Unsupported, "the Fourier transform failed: {cause}");
                forward
                    .process_with_scratch(&mut series, &mut terms, &mut scratch)
                    .map_err(failed)?;
                self.choice.discard_others(&mut terms, len, &mut ranked);
                back.process_with_scratch(&mut terms, &mut series, &mut scratch)
                    .map_err(failed)?;
                for (value, &place) in output.iter_mut().zip(&steps.places) {
                    *value = series[place] / len as f64;
                }
                Ok(())
            }
        })
    }
}

impl Choice {
    fn discard_others(&self, terms: &mut [Complex64], len: usize, unwanted: &mut Vec<usize>) {
        unwanted.clear();
        match self {
            Self::Numbered(numbers) => {
                unwanted.extend((0..terms.len()).filter(|k| !numbers.contains(k)))
            }
            Self::Strongest(count) => {
                // The Nyquist term has no twin at a negative frequency.
                let variance =
                    |k: usize| terms[k].norm_sqr() * if 2 * k == len { 1.0 } else { 2.0 };
                unwanted.extend(1..terms.len());
                if *count < unwanted.len() {
                    unwanted.select_nth_unstable_by(*count, |&a, &b| {
                        variance(b).total_cmp(&variance(a)).then(a.cmp(&b))
                    });
                }
                unwanted.drain(..*count);
            }
        }
        unwanted.iter().for_each(|&k| terms[k] = Complex64::ZERO);
    }
}

impl fmt::Display for Harmonics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.choice {
            Choice::Numbered(numbers) => {
                write!(f, "harmonics {} to {}", numbers.start(), numbers.end())
            }
            Choice::Strongest(count) => write!(f, "mean and {count} strongest harmonics"),
        }
    }
}
