//! Noticing values that can only be markers of gaps, which their file does not declare.

use std::sync::atomic::{AtomicBool, Ordering};

use cd_array::{DataArray, Result, Values};
use cd_units::Unit;

/// Fills such as 1e20 and 9.97e36 lie beyond this, and hardly any measurement does.
const HUGE: f64 = 1e19;
/// No temperature, on any scale, lies below this. HadISST marks ice with -1000.
const COLDEST: f64 = -500.0;

/// `array` with the same values, giving a note when a read first meets one that looks like a marker.
pub(super) fn watched(array: &DataArray) -> Result<DataArray> {
    let unit = array
        .attrs()
        .text("units")
        .and_then(|units| Unit::parse(units).ok());
    let low = if unit.is_some_and(|unit| unit.is_temperature()) {
        COLDEST
    } else {
        -HUGE
    };
    let (name, told) = (array.name().to_owned(), AtomicBool::new(false));
    let watch = move |values: Values| {
        // Without an early exit, the loops are vectorised.
        let odd = match &values {
            Values::F32(all) => {
                all.fold(false, |odd, &x| odd | (x < low as f32) | (x > HUGE as f32))
            }
            Values::F64(all) => all.fold(false, |odd, &x| odd | (x < low) | (x > HUGE)),
            _ => false,
        };
        if odd && !told.swap(true, Ordering::Relaxed) {
            log::warn!(
                "`{name}` has values below {low:e} or above {HUGE:e}, which count as data; if they \
                 mark gaps, declare them as its `missing_value`"
            );
        }
        Ok(values)
    };
    Ok(array.with_variable(array.unread().map_blocks(array.dtype(), watch)?))
}
