//! The limits and ticks of a chart's axes.

use cd_cf::DAY;

use super::date_ticks::date_ticks;
use super::series::Abscissa;
use crate::canvas::SMALL;
use crate::label::Label;
use crate::text;
use crate::ticks::{Scale, Tick, indistinct};

pub(crate) struct Axis {
    limits: [f64; 2],
    pub(crate) ticks: Vec<Tick>,
    pub(crate) text: String,
}

impl Axis {
    /// An axis `length` long for data that reach from `low` to `high`, with labels that do not touch.
    pub(crate) fn horizontal(abscissa: &Abscissa, [low, high]: [f64; 2], length: f64) -> Self {
        let limits = match abscissa {
            Abscissa::Dates(_) if high - low < 2000.0 => [low - DAY as f64, high + DAY as f64],
            _ => padded([low, high], 0.015),
        };
        let [low, high] = limits;
        let mut axis = Self {
            limits,
            ticks: Vec::new(),
            text: String::new(),
        };
        for intervals in (2..=(length / 55.0) as u32).rev().map(f64::from) {
            match abscissa {
                Abscissa::Dates(calendar) => {
                    axis.ticks = date_ticks(*calendar, low, high, (high - low) / intervals)
                }
                Abscissa::Plain(label) => {
                    let scale = Scale::round(low, high, intervals);
                    axis.text = label.axis_text(&scale.units(&label.units), "");
                    axis.ticks = scale.ticks;
                }
            }
            let apart = |pair: &[Tick]| {
                let needed =
                    (text::width(&pair[0].label, SMALL) + text::width(&pair[1].label, SMALL)) / 2.0;
                (axis.share(pair[1].value) - axis.share(pair[0].value)) * length >= needed + 22.0
            };
            if axis.ticks.windows(2).all(apart) {
                break;
            }
        }
        axis
    }

    /// An axis `length` long between `limits`, which names its quantity unless `heading` does.
    pub(crate) fn vertical(label: &Label, heading: &str, limits: [f64; 2], length: f64) -> Self {
        let scale = Scale::round(
            limits[0],
            limits[1],
            (length / 20.0).min(4.0 + length / 80.0),
        );
        let text = label.axis_text(&scale.units(&label.units), heading);
        let crowded = scale.ticks.len() as f64 * SMALL > length;
        let stride = if crowded {
            (scale.ticks.len() - 1).max(1)
        } else {
            1
        };
        Self {
            limits,
            text,
            ticks: scale.ticks.into_iter().step_by(stride).collect(),
        }
    }

    /// How far along the axis a value is, from 0 to 1.
    pub(crate) fn share(&self, value: f64) -> f64 {
        (value - self.limits[0]) / (self.limits[1] - self.limits[0])
    }

    pub(crate) fn widest_label(&self) -> f64 {
        self.ticks
            .iter()
            .map(|tick| text::width(&tick.label, SMALL))
            .fold(0.0, f64::max)
    }
}

/// Limits with a `share` of their span added at either end, and apart even for a constant or no data.
pub(crate) fn padded([low, high]: [f64; 2], share: f64) -> [f64; 2] {
    let margin = match () {
        () if low > high => return [0.0, 1.0],
        () if !indistinct(low, high) => share * (high - low),
        () if low.abs() < 1e-280 => 1.0,
        () => 0.05 * low.abs(),
    };
    [low - margin, high + margin]
}
