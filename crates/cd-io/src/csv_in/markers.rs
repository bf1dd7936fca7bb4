//! The words and numbers that stand for a gap.

use cd_array::{Result, bail};

const WORDS: [&str; 14] = [
    "na", "n/a", "n.a.", "n.a", "#n/a", "#na", "<na>", "nan", "-nan", "null", "none", "missing",
    "nodata", "m",
];

/// Whether `cell` is empty, a word such as `NA`, or a run of signs such as `***`.
pub(super) fn is_gap(cell: &str) -> bool {
    cell.chars().all(|c| "*-\u{2013}\u{2014}.?/".contains(c))
        || WORDS.iter().any(|word| word.eq_ignore_ascii_case(cell))
}

/// How much a number looks like a marker.
#[derive(Clone, Copy, PartialEq)]
enum Likeness {
    /// Also a common measurement: -9.9, 99, 99.9 or 999.
    Weak,
    /// -99, -99.9, 999.9, 9999, -32768 or 1e20.
    Strong,
}

fn likeness(value: f64) -> Option<Likeness> {
    let size = value.abs();
    if size >= 1e20 || value == -32768.0 || value == -32767.0 {
        return Some(Likeness::Strong);
    }
    let nines = size >= 9.0
        && 10_f64.powf(size.log10().ceil()) - size <= 1.0
        && size.to_string().bytes().all(|byte| b"9.".contains(&byte));
    match value {
        _ if !nines => None,
        ..=-99.0 | 999.9.. => Some(Likeness::Strong),
        ..=-9.9 | 99.0.. => Some(Likeness::Weak),
        _ => None,
    }
}

/// Whether `value` has the digits of a marker.
pub(super) fn is_candidate(value: f64) -> bool {
    likeness(value).is_some()
}

/// The marker that a line above the table declares, as in `Missing: -99`.
pub(super) fn declared(line: &str) -> Option<f64> {
    let line = line.to_lowercase();
    let words = line.split(|c: char| c.is_whitespace() || ",;:=()\"'".contains(c));
    let mut numbers = words.filter_map(|word| word.trim_end_matches('.').parse::<f64>().ok());
    line.contains("missing")
        .then(|| numbers.find(|&value| is_candidate(value)))?
}

/// The numbers among `values` that mark gaps, sorted, judged by how far they lie from the others.
///
/// A number that could be either is kept, with a note. If it also recurs, as a marker does, the
/// caller has to decide. Without `infer`, all are kept.
pub(super) fn infer(name: &str, values: &[f64], infer: bool) -> Result<Vec<f64>> {
    let (mut low, mut high) = (f64::INFINITY, f64::NEG_INFINITY);
    let mut candidates = Vec::new();
    for &value in values.iter().filter(|value| !value.is_nan()) {
        match is_candidate(value) {
            true => candidates.push(value),
            false => (low, high) = (low.min(value), high.max(value)),
        }
    }
    // Data that are all this large are in small units, such as joules.
    let huge = candidates.iter().filter(|value| value.abs() >= 1e20);
    if huge
        .clone()
        .zip(huge.skip(1))
        .filter(|(a, b)| a != b)
        .count()
        > 1
        && low > high
    {
        return Ok(Vec::new());
    }
    candidates.sort_by(f64::total_cmp);
    let mut markers = Vec::new();
    for same in candidates.chunk_by(|a, b| a == b).filter(|_| infer) {
        let (value, strong) = (same[0], likeness(same[0]) == Some(Likeness::Strong));
        // In widths of the range of the other values; not above zero within it.
        let distance = (low - value).max(value - high) / (high - low).abs();
        let far = distance > 0.5 && value.abs() > 1.5 * low.abs().max(high.abs());
        if strong && (far || low > high || (value < 0.0 && low >= 0.0)) {
            markers.push(value);
        } else if same.len() > 1 && distance > if strong { 0.0 } else { 1.0 } {
            bail!(
                MissingMarker,
                "`{name}` holds {value} on {} rows, and otherwise runs from {low} to {high}; it \
                 could be a value or mark gaps",
                same.len()
            );
        } else if strong || distance > 0.25 {
            log::warn!(
                "`{name}` holds {value}, which is read as a value, though it may mark a gap"
            );
        }
    }
    Ok(markers)
}
