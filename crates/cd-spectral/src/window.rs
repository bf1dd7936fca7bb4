//! Tapers for spectra, and weights for running means.

use std::f64::consts::PI;
use std::fmt;
use std::str::FromStr;

use cd_array::{Error, Result, bail};

/// The shape of a taper. The values are those of SciPy's windows of the same names.
///
/// As text it is the name in lower case, with any parameter after a colon: `hann`, `tukey:0.2`.
///
/// ```
/// use cd_spectral::Window;
///
/// assert_eq!(Window::Triangle.symmetric(3)?, [0.5, 1.0, 0.5]);
/// assert_eq!("bartlett".parse::<Window>()?.periodic(4)?, [0.0, 0.5, 1.0, 0.5]);
/// # Ok::<(), cd_array::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Window {
    /// Equal weights.
    Boxcar,
    /// A triangle whose ends are above zero: three weights are 1-2-1.
    Triangle,
    /// A triangle whose ends are zero.
    Bartlett,
    /// A raised cosine whose ends are zero.
    #[default]
    Hann,
    /// A raised cosine whose ends are 0.08.
    Hamming,
    /// Two cosines.
    Blackman,
    /// Three cosines, for the least leakage.
    BlackmanHarris,
    /// Four cosines, for the right height of a peak that lies between two frequencies.
    FlatTop,
    /// A cubic spline.
    Parzen,
    /// The central lobe of sin(x)/x.
    Lanczos,
    /// Flat, with cosine ends over this share of the length, from 0 to 1.
    Tukey(f64),
    /// A Bessel function with this β, from 0 to 100.
    Kaiser(f64),
    /// A bell with this standard deviation in steps.
    Gaussian(f64),
}

const NAMED: [(&str, Window); 10] = [
    ("boxcar", Window::Boxcar),
    ("triangle", Window::Triangle),
    ("bartlett", Window::Bartlett),
    ("hann", Window::Hann),
    ("hamming", Window::Hamming),
    ("blackman", Window::Blackman),
    ("blackman-harris", Window::BlackmanHarris),
    ("flat-top", Window::FlatTop),
    ("parzen", Window::Parzen),
    ("lanczos", Window::Lanczos),
];

/// More weights than this are taken for a slip.
pub(crate) const MOST_WEIGHTS: usize = 1 << 28;

impl Window {
    /// `len` weights that read the same from either end, as filters need.
    ///
    /// Fails if the parameter is out of range.
    pub fn symmetric(self, len: usize) -> Result<Vec<f64>> {
        self.check()?;
        if len > MOST_WEIGHTS {
            bail!(Limit, "a window has at most {MOST_WEIGHTS} weights");
        }
        if len < 2 {
            return Ok(vec![1.0; len]);
        }
        let half = (len - 1) as f64 / 2.0;
        let weight = |step: usize| self.at((step as f64 - half).abs(), len);
        Ok((0..len).map(weight).collect())
    }

    /// `len` weights that repeat smoothly, as spectra need: the symmetric window that is one
    /// longer, without its last weight.
    pub fn periodic(self, len: usize) -> Result<Vec<f64>> {
        let mut weights = self.symmetric(len.saturating_add(usize::from(len > 1)))?;
        weights.truncate(len);
        Ok(weights)
    }

    fn check(self) -> Result<Self> {
        let range = match self {
            Self::Tukey(share) if !(0.0..=1.0).contains(&share) => "from 0 to 1",
            Self::Kaiser(beta) if !(0.0..=100.0).contains(&beta) => "from 0 to 100",
            Self::Gaussian(spread) if !(0.1..f64::INFINITY).contains(&spread) => "0.1 or more",
            _ => return Ok(self),
        };
        bail!(
            InvalidArgument,
            "the parameter of the window `{self}` must be {range}"
        );
    }

    /// The weight at `distance` steps from the middle of `len`.
    fn at(self, distance: f64, len: usize) -> f64 {
        let out = 2.0 * distance / (len - 1) as f64;
        let cosines = |terms: &[f64]| {
            let terms = terms.iter().enumerate();
            terms.map(|(k, a)| a * (PI * k as f64 * out).cos()).sum()
        };
        match self {
            Self::Boxcar => 1.0,
            Self::Triangle => 1.0 - 2.0 * distance / (len + len % 2) as f64,
            Self::Bartlett => 1.0 - out,
            Self::Hann => cosines(&[0.5, 0.5]),
            Self::Hamming => cosines(&[0.54, 0.46]),
            Self::Blackman => f64::max(cosines(&[0.42, 0.5, 0.08]), 0.0),
            Self::BlackmanHarris => cosines(&[0.35875, 0.48829, 0.14128, 0.01168]),
            Self::FlatTop => cosines(&[
                0.21557895,
                0.41663158,
                0.277263158,
                0.083578947,
                0.006947368,
            ]),
            Self::Parzen => match 2.0 * distance / len as f64 {
                near @ ..=0.5 => 1.0 - 6.0 * near * near * (1.0 - near),
                far => 2.0 * (1.0 - far).powi(3),
            },
            Self::Lanczos => sinc(out),
            Self::Tukey(share) if out <= 1.0 - share => 1.0,
            Self::Tukey(share) => 0.5 - 0.5 * (PI * (1.0 - out) / share).cos(),
            Self::Kaiser(beta) => bessel(beta * (1.0 - out * out).sqrt()) / bessel(beta),
            Self::Gaussian(spread) => (-0.5 * (distance / spread).powi(2)).exp(),
        }
    }
}

/// sin(πx) / (πx).
pub(crate) fn sinc(x: f64) -> f64 {
    if x == 0.0 {
        1.0
    } else {
        (PI * x).sin() / (PI * x)
    }
}

/// The modified Bessel function I₀, by its series. No term is negative, so nothing cancels.
fn bessel(x: f64) -> f64 {
    let terms = (1..).scan(1.0, |term, k| {
        *term *= (0.5 * x / f64::from(k)).powi(2);
        (*term > 1e-18).then_some(*term)
    });
    1.0 + terms.sum::<f64>()
}

impl fmt::Display for Window {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Tukey(share) => write!(f, "tukey:{share}"),
            Self::Kaiser(beta) => write!(f, "kaiser:{beta}"),
            Self::Gaussian(spread) => write!(f, "gaussian:{spread}"),
            _ => {
                let named = NAMED.iter().find(|(_, window)| window == self);
                f.write_str(named.map_or("", |(name, _)| name))
            }
        }
    }
}

impl FromStr for Window {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let lower = text.trim().to_lowercase();
        let (name, parameter) = match lower.split_once(':') {
            Some((name, number)) => (name, Some(number.parse::<f64>())),
            None => (lower.as_str(), None),
        };
        let bare = |name: &str| name.replace(['-', '_'], "");
        let named = NAMED.iter().find(|(known, _)| bare(known) == bare(name));
        match (named, name, parameter) {
            (Some(&(_, window)), _, None) => window,
            (_, "none" | "rectangular", None) => Self::Boxcar,
            (_, "hanning", None) => Self::Hann,
            (_, "triang", None) => Self::Triangle,
            (_, "tukey", None) => Self::Tukey(0.5),
            (_, "tukey", Some(Ok(share))) => Self::Tukey(share),
            (_, "kaiser", Some(Ok(beta))) => Self::Kaiser(beta),
            (_, "gaussian", Some(Ok(spread))) => Self::Gaussian(spread),
            _ => bail!(
                InvalidArgument,
                "`{text}` is no window; choose from {}, tukey:SHARE, kaiser:BETA, gaussian:STEPS",
                NAMED.map(|(name, _)| name).join(", ")
            ),
        }
        .check()
    }
}
