//! Round longitudes and latitudes, and their labels.

use crate::ticks::round_step;

/// A step in degrees that cuts `span` into at most about `intervals`, and at least two.
pub(crate) fn degree_step(span: f64, intervals: f64) -> f64 {
    let least = span / intervals.max(4.0);
    let large = [15.0, 20.0, 30.0, 60.0, 90.0]
        .into_iter()
        .find(|step| *step >= least);
    if least <= 10.0 {
        round_step(least, &[1.0, 2.0, 5.0])
    } else {
        large.unwrap_or(90.0)
    }
}

pub(crate) fn longitude(lon: f64) -> String {
    let lon = (lon + 180.0).rem_euclid(360.0) - 180.0;
    if lon == -180.0 {
        "180°".into()
    } else {
        angle(lon, 'E', 'W')
    }
}

pub(crate) fn latitude(lat: f64) -> String {
    angle(lat, 'N', 'S')
}

fn angle(degrees: f64, positive: char, negative: char) -> String {
    match (degrees * 1e6).round() / 1e6 {
        0.0 => "0°".into(),
        rounded => format!(
            "{}°{}",
            rounded.abs(),
            if rounded > 0.0 { positive } else { negative }
        ),
    }
}
