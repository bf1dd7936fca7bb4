//! Finding the dimension along which a series runs.

use cd_array::{Coordinate, DType, DataArray, Result, bail};

use crate::{Axes, Keys};

/// The dimension that is meant, and the coordinate that measures it, with its name.
///
/// `along` is a name or a CF key. By default it is time, or else the only dimension.
pub fn series_axis<'a>(
    array: &'a DataArray,
    along: Option<&str>,
) -> Result<(String, Option<(String, &'a Coordinate)>)> {
    if array.dtype() == DType::Text {
        bail!(Unsupported, "`{}` holds text, not numbers", array.name());
    }
    let keyed;
    let axes = Axes::of(array);
    let name = match (along, axes.time(), array.dims()) {
        (Some(name), ..) if array.has_dim(name) || array.coord(name).is_some() => name,
        (Some(name), ..) => {
            let role = match name {
                "time" => axes.time(),
                "lon" | "longitude" => axes.longitude(),
                "lat" | "latitude" => axes.latitude(),
                "level" => axes.vertical(),
                _ => None,
            };
            keyed = match role.map_or_else(|| array.coord_of(name), |name| Ok(name.to_owned())) {
                Ok(coord) => coord,
                Err(_) => array.dim_of(name)?,
            };
            &keyed
        }
        (None, Some(time), _) => time,
        (None, None, [only]) => only,
        _ if array.has_dim("time") => "time",
        _ => bail!(
            MissingAxis,
            "`{}` has no time axis: its dimensions are {}; name the one to work along",
            array.name(),
            array.sizes()
        ),
    };
    let dim = match array.coord(name).map(|coord| coord.dims()) {
        Some([dim]) => dim.as_str(),
        Some([]) => bail!(
            TooShort,
            "a series is needed, but `{name}` has only one value"
        ),
        Some(_) => bail!(
            Unsupported,
            "`{name}` runs along several dimensions; name one of them"
        ),
        None => array.require_axis(name).map(|_| name)?,
    };
    // Dates may label a dimension of another name, such as `time_counter`.
    let measures = |name: &&str| {
        array
            .coord(name)
            .is_some_and(|coord| coord.dims() == [dim] && coord.dtype() != DType::Text)
    };
    let label = [Some(name), axes.time()]
        .into_iter()
        .flatten()
        .find(measures);
    Ok((
        dim.to_owned(),
        label.and_then(|name| Some((name.to_owned(), array.coord(name)?))),
    ))
}
