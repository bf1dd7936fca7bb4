//! What the steps of a climatological time axis stand for.

use super::{DAY, DateTime, TimeAxis, month_of_year};

/// Whether steps with these bounds follow each other for more than a year. They are then a plain
/// series: CF also calls the bounds of a monthly mean of daily maxima a climatology.
pub(super) fn follow_for_years(spans: &[[i64; 2]]) -> bool {
    let mut spans = spans.to_vec();
    spans.sort_unstable();
    let is_brief = |[start, end]: &[i64; 2]| end - start <= 366 * DAY;
    let apart = spans
        .windows(2)
        .all(|pair| pair[0][1] <= pair[1][0] + DAY / 2);
    apart
        && spans.iter().all(is_brief)
        && matches!(spans[..], [first, .., last] if last[1] - first[0] > 367 * DAY)
}

impl TimeAxis {
    /// The first and the last date that went into a climatology. `None` for any other axis.
    pub fn climatology_extent(&self) -> Option<std::ops::RangeInclusive<DateTime>> {
        let ends = self.climatology.as_ref()?.as_flattened();
        Some(
            self.calendar().date(*ends.iter().min()?)
                ..=self.calendar().date(ends.iter().max()? - 1),
        )
    }

    /// The months (1 to 12) that the steps of a climatology stand for, with repeats. None for any other axis.
    #[doc(hidden)]
    pub fn climatology_months(&self) -> Vec<u8> {
        // Two days' grace lets rounded bounds stay within their month.
        let month = |instant: i64| self.calendar().date(instant).month_number();
        let covered = |(&[start, end], &at): (&[i64; 2], &i64)| {
            let (first, last) = (month(start + 2 * DAY), month(end - 2 * DAY));
            match (last - first).rem_euclid(12) {
                more if more > 0 && (month(start) - month(end - 1)) % 12 != 0 => {
                    first..=first + more
                }
                _ => month(at)..=month(at),
            }
        };
        let spans = self.climatology.iter().flatten().zip(&self.instants);
        spans.flat_map(covered).map(month_of_year).collect()
    }
}
