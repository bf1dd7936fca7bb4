//! Time axes whose numbers spell their dates, such as 19850131.

use cd_array::{Coordinate, DType, Result, Values, Variable};

use crate::TimeAxis;

/// The one spelling that [`TimeUnits`](crate::TimeUnits) reads, which the others are turned into.
const DAYS: &str = "day as %Y%m%d.%f";

/// `coord` in units of dates, if its numbers are dates by its units or, without any, by their look.
pub(super) fn dated(name: &str, coord: &Coordinate) -> Result<Option<Coordinate>> {
    // Single precision has too few digits for a day.
    let exact = coord.dtype() != DType::F32;
    let units = coord.attrs().text("units").unwrap_or_default();
    let pattern = units.trim().to_lowercase();
    let as_day: fn(f64) -> f64 = match pattern.as_str() {
        _ if coord.dtype() == DType::Text => return Ok(None),
        "year as %y.%f" | "yyyy" => |year| year.floor() * 1e4 + 701.0,
        "month as %y%m.%f" | "yyyymm" => |month| month.floor() * 100.0 + 15.0,
        "yyyymmdd" if exact => |day| day,
        "yyyymmddhh" if exact => |hour| match hour % 100.0 {
            within @ 0.0..24.0 => (hour / 100.0).floor() + within / 24.0,
            _ => f64::NAN,
        },
        "" if exact => |day| match day {
            1e7..3e7 if day.fract() == 0.0 => day,
            _ => f64::NAN,
        },
        _ => return Ok(None),
    };
    let stamps = coord.to_vec::<f64>()?;
    let days: Vec<f64> = stamps.iter().map(|&stamp| as_day(stamp)).collect();
    // Fractions that part the steps of one year or month would be lost.
    let merges = |i: usize| days[i] == days[i - 1] && stamps[i] != stamps[i - 1];
    if days.is_empty() || (1..days.len()).any(merges) {
        return Ok(None);
    }
    let days = Variable::new(coord.dims(), Values::from_shape_vec(coord.shape(), days)?)?;
    let days = Coordinate::from(days.with_metadata_of(coord).with_attr("units", DAYS));
    if TimeAxis::from_coordinate(name, &days).is_err() {
        return Ok(None);
    }
    if pattern.is_empty() {
        log::warn!("`{name}` has no units, and its numbers are read as dates such as 19850131");
    }
    Ok(Some(days))
}
