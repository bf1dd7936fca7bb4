//! Round numbers for axes and colour bars, and their labels.

pub(crate) struct Tick {
    pub(crate) value: f64,
    pub(crate) label: String,
}

/// The smallest step that is at least `least` and one of `digits` times a power of ten.
pub(crate) fn round_step(least: f64, digits: &[f64]) -> f64 {
    let power = 10_f64.powf(least.log10().floor());
    let fitting = digits
        .iter()
        .map(|digit| digit * power)
        .find(|step| *step >= least * (1.0 - 1e-9));
    fitting.unwrap_or(10.0 * power)
}

/// The multiples of `step` from `low` to `high`.
pub(crate) fn multiples(low: f64, high: f64, step: f64) -> Vec<f64> {
    let (first, last) = ((low / step - 1e-9).ceil(), (high / step + 1e-9).floor());
    let count = (last - first + 1.0).clamp(0.0, 1000.0) as usize;
    (0..count)
        .map(|index| decimal((first + index as f64) * step))
        .collect()
}

/// The number that a label would show: 0.3 in place of three times 0.1.
pub(crate) fn decimal(value: f64) -> f64 {
    format!("{value:.14e}").parse().unwrap_or(value) + 0.0
}

/// Whether two limits are too close for numbers between them to be told apart.
pub(crate) fn indistinct(low: f64, high: f64) -> bool {
    high - low <= (1e-11 * low.abs().max(high.abs())).max(1e-290)
}

fn power_of_ten(exponent: i32) -> String {
    const RAISED: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let raise = |c: char| c.to_digit(10).map_or('⁻', |digit| RAISED[digit as usize]);
    format!(
        "10{}",
        exponent.to_string().chars().map(raise).collect::<String>()
    )
}

/// Each of `digits` times every `stride`th power of ten, from `low` to `high`, which are positive.
pub(crate) fn log_multiples(low: f64, high: f64, digits: &[f64], stride: f64) -> Vec<f64> {
    let powers = multiples(low.log10().floor(), high.log10().ceil(), stride);
    let values = powers.into_iter().flat_map(|power| {
        digits
            .iter()
            .map(move |digit| decimal(digit * 10_f64.powf(power)))
    });
    values
        .filter(|value| (low * (1.0 - 1e-6)..=high * (1.0 + 1e-6)).contains(value))
        .collect()
}

/// Labelled values, with the power of ten that their labels leave out.
pub(crate) struct Scale {
    pub(crate) ticks: Vec<Tick>,
    exponent: i32,
}

impl Scale {
    /// Round values from `low` to `high`, at most `intervals` steps across.
    pub(crate) fn round(low: f64, high: f64, intervals: f64) -> Self {
        let mut step = round_step((high - low) / intervals.max(1.0), &[1.0, 2.0, 5.0]);
        // One label gives no scale.
        if multiples(low, high, step).len() < 2 {
            step = round_step((high - low) / 5.0, &[1.0, 2.0, 5.0]);
        }
        Self::of(&multiples(low, high, step))
    }

    /// Labels for positive values of many sizes, each written as briefly as it can be.
    pub(crate) fn logarithmic(values: &[f64]) -> Self {
        let plain = values.iter().all(|value| (1e-3..=1e4).contains(value));
        let tick = |&value: &f64| {
            let exponent = (value.log10() + 1e-9).floor() as i32;
            let short = |value: f64| format!("{value:.3e}").parse().unwrap_or(value);
            let label = match short(value / 10_f64.powi(exponent)) {
                _ if plain => short(value).to_string(),
                1.0 => power_of_ten(exponent),
                digits => format!("{digits}×{}", power_of_ten(exponent)),
            };
            Tick { value, label }
        };
        Self {
            ticks: values.iter().map(tick).collect(),
            exponent: 0,
        }
    }

    /// Labels with as few decimals as show the rising `values` truly, and the same for all.
    pub(crate) fn of(values: &[f64]) -> Self {
        let largest = values
            .iter()
            .fold(0.0_f64, |largest, value| largest.max(value.abs()));
        let plain = largest < 1e-290 || (2e-3..1e6).contains(&largest);
        let exponent = if plain {
            0
        } else {
            (largest.log10() + 1e-9).floor() as i32
        };
        let factor = 10_f64.powi(exponent);
        let spacing = values
            .windows(2)
            .map(|pair| pair[1] - pair[0])
            .fold(largest, f64::min)
            / factor;
        let shows = |decimals: i32, tolerance: f64| {
            let unit = 10_f64.powi(-decimals);
            values
                .iter()
                .map(|value| value / factor)
                .all(|value| (value - (value / unit).round() * unit).abs() <= tolerance * spacing)
        };
        // Exact if three more decimals than the spacing needs will do, as they do not for thirds.
        let near = (0..15)
            .find(|&decimals| shows(decimals, 5e-3))
            .unwrap_or(15);
        let decimals = (near..near + 4)
            .find(|&decimals| shows(decimals, 1e-7))
            .unwrap_or(near) as usize;
        let label = |value: f64| {
            let digits = format!("{:.decimals$}", (value / factor).abs());
            let negative = value < 0.0 && digits.contains(|c| ('1'..='9').contains(&c));
            if negative {
                format!("−{digits}")
            } else {
                digits
            }
        };
        Self {
            ticks: values
                .iter()
                .map(|&value| Tick {
                    value,
                    label: label(value),
                })
                .collect(),
            exponent,
        }
    }

    /// Every `stride`th tick from `start`, without the decimals that none of those needs.
    pub(crate) fn thinned(self, start: usize, stride: usize) -> Self {
        let mut ticks: Vec<Tick> = self.ticks.into_iter().skip(start).step_by(stride).collect();
        let spare = |tick: &Tick| tick.label.contains('.') && tick.label.ends_with(['0', '.']);
        while !ticks.is_empty() && ticks.iter().all(spare) {
            for tick in &mut ticks {
                tick.label.pop();
            }
        }
        Self { ticks, ..self }
    }

    /// A value in the units of the labels.
    pub(crate) fn shown(&self, value: f64) -> f64 {
        value / 10_f64.powi(self.exponent)
    }

    /// The units of the labels: `units` with the power of ten before them.
    pub(crate) fn units(&self, units: &str) -> String {
        if self.exponent == 0 {
            return units.into();
        }
        let power = power_of_ten(self.exponent);
        let times = if units.starts_with(|c: char| c.is_ascii_digit()) {
            "× "
        } else {
            ""
        };
        format!("{power} {times}{units}").trim_end().into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(scale: &Scale) -> Vec<&str> {
        scale.ticks.iter().map(|tick| tick.label.as_str()).collect()
    }

    #[test]
    fn ticks_are_round_and_share_their_decimals() {
        assert_eq!(
            labels(&Scale::round(-0.31, 0.45, 4.0)),
            ["−0.2", "0.0", "0.2", "0.4"]
        );
        assert_eq!(
            labels(&Scale::of(&[0.0, 0.125, 1000.0])),
            ["0.000", "0.125", "1000.000"]
        );
        assert_eq!(
            labels(&Scale::of(&[0.0, 1.0 / 3.0, 1.0])),
            ["0.000", "0.333", "1.000"]
        );
        assert_eq!(labels(&Scale::of(&[273.15, 373.15])), ["273.15", "373.15"]);
    }

    #[test]
    fn a_power_of_ten_moves_to_the_units() {
        let scale = Scale::round(0.0, 4e-5, 2.0);
        assert_eq!(labels(&scale), ["0", "2", "4"]);
        assert_eq!(scale.units("s⁻¹"), "10⁻⁵ s⁻¹");
        assert_eq!(scale.units("10⁻³"), "10⁻⁵ × 10⁻³");
    }
}
