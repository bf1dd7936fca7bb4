//! The limits and ticks of an axis.

mod date_ticks;
mod degrees;
mod dimension;
mod frame;

use cd_array::{Result, bail};
use cd_cf::internal::DAY;

use self::date_ticks::{MONTHS, date_ticks};
pub(crate) use self::degrees::{degree_step, latitude, longitude};
pub(crate) use self::dimension::{Dimension, Meaning, steps};
pub(crate) use self::frame::Frame;
use crate::canvas::SMALL;
use crate::label::Label;
use crate::text::{self, Paragraph};
use crate::ticks::{Scale, Tick, indistinct, log_multiples, multiples};

/// The room for one name on an axis.
const NAME_WIDTH: f64 = 150.0;

/// An axis before its length is known.
#[derive(Clone)]
pub(crate) struct Ruler {
    pub(crate) meaning: Meaning,
    pub(crate) label: Label,
    /// Rising, and positive if the axis is logarithmic.
    pub(crate) limits: [f64; 2],
    pub(crate) logarithmic: bool,
    pub(crate) reversed: bool,
    /// Whether only whole numbers deserve a tick.
    pub(crate) whole: bool,
    /// Whether a title names the quantity, so that the axis need not.
    pub(crate) named: bool,
}

impl Ruler {
    /// For `values` of a dimension, with a `share` of their span to spare at either end.
    pub(crate) fn new(
        dimension: &Dimension,
        values: impl Iterator<Item = f64>,
        logarithmic: bool,
        share: f64,
    ) -> Result<Self> {
        let mut any = false;
        let values = values.inspect(|value| any |= !value.is_nan());
        let [low, high] = span(values.filter(|value| !logarithmic || *value > 0.0));
        let limits = match dimension.meaning {
            _ if logarithmic && any && low > high => bail!(
                Unsupported,
                "cannot draw {:?} on a logarithmic axis: none of its values is above zero",
                dimension.label.name
            ),
            _ if logarithmic && low > high => [1.0, 10.0],
            _ if logarithmic => padded([low, high].map(f64::log10), share)
                .map(|power| 10_f64.powf(power.clamp(-307.0, 307.0))),
            Meaning::Dates { .. } if (0.0..2000.0).contains(&(high - low)) => {
                [low - DAY as f64, high + DAY as f64]
            }
            _ => padded([low, high], share),
        };
        let positions = &dimension.positions;
        Ok(Self {
            meaning: dimension.meaning.clone(),
            label: dimension.label.clone(),
            limits,
            logarithmic,
            reversed: false,
            whole: positions.len() > 1 && positions.iter().all(|value| value.fract() == 0.0),
            named: false,
        })
    }

    /// How far along the axis a value is, from 0 to 1.
    pub(crate) fn share(&self, value: f64) -> f64 {
        let [value, low, high] = [value, self.limits[0], self.limits[1]].map(|value| {
            if self.logarithmic {
                value.max(f64::MIN_POSITIVE).ln()
            } else {
                value
            }
        });
        let share = ((value - low) / (high - low)).clamp(-1e3, 1e3);
        if self.reversed { 1.0 - share } else { share }
    }

    /// Ticks across the page, with labels that do not touch.
    pub(crate) fn horizontal(&self, length: f64) -> Axis {
        let gap = if matches!(self.meaning, Meaning::Months | Meaning::Names(_)) {
            5.0
        } else {
            18.0
        };
        self.axis(length, length / 50.0, |a, b| {
            (text::width(a, SMALL) + text::width(b, SMALL)) / 2.0 + gap
        })
    }

    /// Ticks up the page, with labels that do not touch.
    pub(crate) fn vertical(&self, length: f64) -> Axis {
        self.axis(length, (length / 20.0).min(4.0 + length / 70.0), |_, _| {
            SMALL + 2.0
        })
    }

    fn axis(&self, length: f64, intervals: f64, needed: impl Fn(&str, &str) -> f64) -> Axis {
        let apart = |a: &Tick, b: &Tick| {
            (self.share(b.value) - self.share(a.value)).abs() * length >= needed(&a.label, &b.label)
        };
        let mut axis = self.ticks(intervals.max(2.0));
        for intervals in (2..intervals as u32).rev() {
            if axis.ticks.windows(2).all(|pair| apart(&pair[0], &pair[1])) {
                break;
            }
            axis = self.ticks(intervals.into());
        }
        let fits = |stride: &usize| {
            let kept: Vec<&Tick> = axis.ticks.iter().step_by(*stride).collect();
            kept.windows(2).all(|pair| apart(pair[0], pair[1]))
        };
        let stride = (1..).find(fits).unwrap_or(1);
        axis.ticks = axis.ticks.into_iter().step_by(stride).collect();
        axis
    }

    /// About so many `intervals`, or a tick for each name.
    fn ticks(&self, intervals: f64) -> Axis {
        let [low, high] = self.limits;
        let labelled = |step: f64, label: &dyn Fn(f64) -> Option<String>| {
            let tick = |value| {
                Some(Tick {
                    value,
                    label: label(value)?,
                })
            };
            multiples(low, high, step)
                .into_iter()
                .filter_map(tick)
                .collect()
        };
        let mut text = String::new();
        let ticks = match &self.meaning {
            Meaning::Dates { calendar, cycle } => {
                date_ticks(*calendar, *cycle, low, high, (high - low) / intervals)
            }
            Meaning::Months => labelled(1.0, &|month| {
                MONTHS
                    .get((month as usize).checked_sub(1)?)
                    .map(|name| (*name).into())
            }),
            Meaning::Names(names) => labelled((names.len() as f64 / 500.0).ceil(), &|index| {
                let name = names.get(index as usize).filter(|_| index >= 0.0)?;
                Paragraph::fit(name, SMALL / 0.75, NAME_WIDTH, 1)
                    .lines
                    .pop()
            }),
            Meaning::Longitude => labelled(degree_step(high - low, intervals), &|lon| {
                Some(longitude(lon))
            }),
            Meaning::Latitude => labelled(degree_step(high - low, intervals), &|lat| {
                (lat.abs() <= 90.0).then(|| latitude(lat))
            }),
            _ => {
                let scale = self.numbers(intervals);
                let heading = if self.named { &self.label.name } else { "" };
                text = self
                    .label
                    .axis_text(&scale.units(&self.label.units), heading);
                scale.ticks
            }
        };
        let minor = match self.logarithmic && high / low < 1e9 {
            true => log_multiples(
                low,
                high,
                &[1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0],
                1.0,
            ),
            false => Vec::new(),
        };
        Axis {
            ruler: self.clone(),
            ticks,
            minor,
            text,
        }
    }

    fn numbers(&self, intervals: f64) -> Scale {
        let [low, high] = self.limits;
        if self.logarithmic {
            let decades = high.log10() - low.log10();
            let digits: &[f64] = match intervals / decades {
                4.0.. if self.meaning == Meaning::Pressure => &[1.0, 2.0, 3.0, 5.0, 7.0],
                7.0.. => &[1.0, 2.0, 3.0, 5.0, 7.0],
                3.0.. => &[1.0, 2.0, 5.0],
                2.0.. if decades < 3.0 => &[1.0, 3.0],
                _ => &[1.0],
            };
            let values = log_multiples(low, high, digits, (decades / intervals).ceil());
            if values.len() > 2 || decades > 1.0 {
                return Scale::logarithmic(&values);
            }
        }
        match self.whole && high - low <= intervals.max(5.0) {
            true => Scale::of(&multiples(low, high, 1.0)),
            false => Scale::round(low, high, intervals),
        }
    }
}

pub(crate) struct Axis {
    pub(crate) ruler: Ruler,
    pub(crate) ticks: Vec<Tick>,
    /// Values with a short tick and no label.
    minor: Vec<f64>,
    text: String,
}

/// The least and the greatest of `values`, gaps aside. They are the wrong way round if there are none.
pub(crate) fn span(values: impl Iterator<Item = f64>) -> [f64; 2] {
    values.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], value| {
        [low.min(value), high.max(value)]
    })
}

/// Limits with a `share` of their span added at either end, and apart even for a constant or no data.
fn padded([low, high]: [f64; 2], share: f64) -> [f64; 2] {
    let margin = match () {
        () if low > high => return [0.0, 1.0],
        () if !indistinct(low, high) => share * (high - low),
        () if low.abs() < 1e-280 => 1.0,
        () => 0.05 * low.abs(),
    };
    [low - margin, high + margin]
}
