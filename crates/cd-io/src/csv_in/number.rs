//! The spellings of one number.

use super::DecimalMark;

/// The value of `cell` if `mark` is its decimal mark. Thousands may be grouped by the other mark,
/// a space or an apostrophe.
pub(super) fn parse(cell: &str, mark: DecimalMark) -> Option<f64> {
    let (decimal, other) = match mark {
        DecimalMark::Point => ('.', ','),
        DecimalMark::Comma => (',', '.'),
    };
    let plain = cell
        .bytes()
        .all(|b| b.is_ascii_digit() || b == b'-' || b == decimal as u8);
    if plain && mark == DecimalMark::Point {
        return cell.parse().ok().filter(|value: &f64| value.is_finite());
    }
    let cell = cell.replace(['\u{2212}', '\u{2013}'], "-");
    let (sign, unsigned) = cell.split_at(usize::from(cell.starts_with(['-', '+'])));
    let (mantissa, exponent) = unsigned
        .split_once(['e', 'E', 'd', 'D'])
        .unwrap_or((unsigned, "0"));
    let (whole, fraction) = mantissa.split_once(decimal).unwrap_or((mantissa, ""));
    let parts = |c: char| c == other || c.is_whitespace() || "'\u{2019}".contains(c);
    let groups: Vec<&str> = whole.split(parts).collect();
    let grouped = (1..=3).contains(&groups[0].len())
        && !groups[0].starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3);
    let whole = groups.concat();
    let digits = whole
        .bytes()
        .chain(fraction.bytes())
        .all(|byte| byte.is_ascii_digit());
    (digits && (groups.len() == 1 || grouped)).then_some(())?;
    let value = format!("{sign}{whole}.{fraction}e{exponent}").parse().ok();
    value.filter(|value: &f64| value.is_finite())
}

/// The value of `cell` with a decimal point, or else with a decimal comma.
pub(super) fn either(cell: &str) -> Option<f64> {
    parse(cell, DecimalMark::Point).or_else(|| parse(cell, DecimalMark::Comma))
}

/// A whole number, which ends in `.0` if its column has passed through floating point.
pub(super) fn whole(cell: &str) -> Option<i32> {
    let parts = cell.split_once(['.', ',']);
    let parts = parts.filter(|(_, zeros)| zeros.bytes().all(|byte| byte == b'0'));
    parts.map_or(cell, |(digits, _)| digits).parse().ok()
}

/// The mark that `cell` must have to be a number, if only one will do.
pub(super) fn mark_shown(cell: &str) -> Option<DecimalMark> {
    match (
        parse(cell, DecimalMark::Point),
        parse(cell, DecimalMark::Comma),
    ) {
        (Some(_), None) => Some(DecimalMark::Point),
        (None, Some(_)) => Some(DecimalMark::Comma),
        _ => None,
    }
}

/// Whether `cell` starts as a number does, though it may not be one, as `12.3*` or `<0.1`.
pub(super) fn resembles(cell: &str) -> bool {
    let rest = cell.trim_start_matches([
        '-', '+', '\u{2212}', '\u{2013}', '.', '<', '>', '(', '~', ' ',
    ]);
    rest.starts_with(|c: char| c.is_ascii_digit())
}
