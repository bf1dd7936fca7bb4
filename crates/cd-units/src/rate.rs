//! The units of a slope.

use crate::unit::{Kind, Unit};

/// The CF text for `units` divided by the period `per`.
///
/// A slope is a difference, and the division drops any origin: `degC/(10 year)` converts to
/// `K/(10 year)` unchanged. Text that cannot be parsed is carried as it is; empty text is 1.
///
/// ```
/// use cd_units::internal::rate_units;
///
/// assert_eq!(rate_units("K", "10 year"), "K/(10 year)");
/// assert_eq!(rate_units("M/S", "year"), "(m s-1)/year");
/// assert_eq!(rate_units("", "decade"), "1/(10 year)");
/// assert_eq!(rate_units("dBZ", "day"), "dBZ/day");
/// ```
pub fn rate_units(units: &str, per: &str) -> String {
    format!("{}/{}", operand(units), operand(per))
}

/// The text, in parentheses unless it is one factor.
fn operand(text: &str) -> String {
    let (text, single) = match Unit::parse(text) {
        Ok(Unit {
            expression,
            kind: Kind::Linear,
            ..
        }) => (
            expression.to_string(),
            expression.factors.len() == 1 && expression.shift.is_none(),
        ),
        _ => (
            text.trim().to_owned(),
            text.trim().chars().all(|c| c.is_alphanumeric() || c == '_'),
        ),
    };
    if single { text } else { format!("({text})") }
}
