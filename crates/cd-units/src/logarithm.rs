//! Logarithmic units: `dBZ`, `dB` and `0.1 lg(re 1 mW)`.

use std::f64::consts::{LOG10_2, LOG10_E};

use crate::grammar::number_length;

/// The bels of UDUNITS and their references. CF adds one whose reference the standard name gives.
const BELS: &[(&str, Option<&str>)] = &[
    ("B", None),
    ("BZ", Some("mm6 m-3")),
    ("BW", Some("W")),
    ("Bm", Some("mW")),
    ("BV", Some("V")),
    ("Bv", Some("0.775 V")),
    ("B_SPL", Some("20e-6 Pa")),
];

#[derive(Clone, Debug)]
pub(crate) struct Logarithm {
    /// The name, or what stands before `(re`.
    pub(crate) text: String,
    pub(crate) is_named: bool,
    /// The powers of ten in one unit: 0.1 for decibels.
    pub(crate) decades: f64,
    pub(crate) has_reference: bool,
}

impl Logarithm {
    /// The logarithm that the whole of `text` names, and the text of its reference.
    pub(crate) fn parse(text: &str) -> Option<(Self, &str)> {
        Self::named(text).or_else(|| Self::written_out(text))
    }

    fn named(text: &str) -> Option<(Self, &'static str)> {
        let text = match text.to_lowercase().as_str() {
            "dbz" => "dBZ",
            "decibel" | "decibels" => "dB",
            _ => text,
        };
        let (decades, bel) = text.strip_prefix('d').map_or((1.0, text), |bel| (0.1, bel));
        // A bare `B` is more often a byte.
        let (_, reference) = BELS.iter().find(|(name, _)| *name == bel && text != "B")?;
        let logarithm = Self {
            text: text.into(),
            is_named: true,
            decades,
            has_reference: reference.is_some(),
        };
        Some((logarithm, reference.unwrap_or("1")))
    }

    fn written_out(text: &str) -> Option<(Self, &str)> {
        let (head, inside) = text.strip_suffix(')')?.split_once('(')?;
        let reference = inside.trim_start().strip_prefix("re")?;
        let (factor, function) = head.split_at(number_length(head));
        let function = function.trim();
        let decades = match function {
            "lg" | "log" => 1.0,
            "ln" => LOG10_E,
            "lb" => LOG10_2,
            _ => return None,
        };
        let decades = match factor {
            "" => decades,
            _ => decades * factor.parse::<f64>().ok()?,
        };
        let logarithm = Self {
            text: format!("{factor} {function}").trim_start().into(),
            is_named: false,
            decades,
            has_reference: true,
        };
        (decades.is_normal() && decades > 0.0)
            .then_some((logarithm, reference.trim_start_matches(':')))
    }
}
