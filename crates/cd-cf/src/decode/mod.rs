//! From the raw variables of a file to labelled arrays.

mod coordinates;
mod digits;
pub(crate) mod groups;
mod references;
mod values;

use std::collections::HashMap;

use cd_array::{Coordinate, DataArray, Dataset, Result, Variable};

use crate::grid::edges;
use crate::{convert, hint};
use values::Use;

/// Decodes those variables of `raw` that pass `wanted`. `raw` holds every variable of a file as it
/// is stored, without coordinates. A variable in a group is named `group/variable`.
///
/// Each data variable is unpacked, gets NaN for its missing values, and is given its coordinates
/// with their bounds, its cell areas and its grid mapping. Time is dated at the middle of its
/// bounds, and ERA5's `expver` is merged. Only coordinates along one dimension are read.
///
/// ```
/// use cd_array::{DataArray, Dataset};
///
/// let stored = DataArray::new("t", ["x"], vec![-999_i16, 50])?
///     .with_attr("_FillValue", -999_i16)
///     .with_attr("scale_factor", 0.5);
/// let decoded = cd_cf::decode(&Dataset::from(stored), |_| true)?.variable("t")?.to_vec::<f64>()?;
/// assert!(decoded[0].is_nan() && decoded[1] == 25.0);
/// # Ok::<(), cd_array::Error>(())
/// ```
pub fn decode(raw: &Dataset, wanted: impl Fn(&DataArray) -> bool) -> Result<Dataset> {
    let mut arrays = Vec::new();
    for group in groups::groups(raw) {
        let scope = groups::scope(raw, group);
        let (descriptive, supporting) = (
            references::descriptive(&scope),
            references::supporting(&scope),
        );
        let mut file = File {
            raw: &scope,
            coords: HashMap::new(),
        };
        for array in scope
            .variables()
            .filter(|array| !descriptive.contains(array.name()))
        {
            let name = format!("{group}{}", array.name());
            if raw.get(&name).is_some_and(&wanted) {
                let mut decoded = file.decode(array).map_err(|error| error.context(&name))?;
                if supporting.contains(array.name()) {
                    decoded.hints_mut().set(hint::SUPPORTING, 1_u8);
                }
                arrays.push(decoded.with_name(name));
            }
        }
    }
    let mut dataset: Dataset = arrays.into_iter().collect();
    dataset.attrs_mut().clone_from(raw.attrs());
    dataset.attrs_mut().remove("coordinates");
    Ok(dataset)
}

/// A file's raw variables, and the coordinates decoded so far, which its arrays share.
struct File<'a> {
    raw: &'a Dataset,
    coords: HashMap<&'a str, Coordinate>,
}

impl File<'_> {
    fn decode(&mut self, raw: &DataArray) -> Result<DataArray> {
        let mut variable = values::decode(raw, Use::Data)?;
        references::keep_as_hints(&mut variable, &["cell_measures", "grid_mapping"]);
        let mut array = DataArray::from_variable(raw.name(), variable);
        array
            .attrs_mut()
            .retain(|name| !["coordinates", "bounds"].contains(&name));
        convert::respell(raw.name(), array.attrs_mut());
        // ERA5 writes this where a field has none.
        if array.attrs().text("standard_name") == Some("unknown") {
            array.attrs_mut().remove("standard_name");
        }
        for coord in references::coordinates_of(raw, self.raw) {
            if !self.coords.contains_key(coord.name()) {
                self.coords
                    .insert(coord.name(), coordinates::decode(coord, self.raw)?);
            }
            array = array.with_coord(coord.name(), self.coords[coord.name()].clone())?;
        }
        if let Some(mapping) = references::grid_mapping_of(raw).and_then(|name| self.raw.get(name))
        {
            let mut coord = Variable::scalar(0_i32).with_metadata_of(mapping);
            coord
                .attrs_mut()
                .retain(|name| !name.starts_with('_') && name != "coordinates");
            coord.hints_mut().set(hint::ROLE, hint::GRID_MAPPING);
            array = array.with_coord(mapping.name(), coord)?;
        }
        if let Some(name) = references::area_of(raw).filter(|&name| name != raw.name()) {
            array = self.with_area(array, name)?;
        }
        let array = coordinates::with_plain_time(coordinates::with_plain_positions(array)?)?;
        edges::with_row_and_column_bounds(merged_versions(array)?)
    }

    fn with_area(&self, mut array: DataArray, name: &str) -> Result<DataArray> {
        let fits = |area: &&DataArray| area.dims().iter().all(|d| area.size(d) == array.size(d));
        let Some(raw) = self.raw.get(name).filter(fits) else {
            array.hints_mut().set(hint::ABSENT_AREA, name);
            return Ok(array);
        };
        let mut area = values::decode(raw, Use::Data)?;
        area.attrs_mut()
            .retain(|name| ["standard_name", "long_name", "units"].contains(&name));
        area.hints_mut().set(hint::ROLE, hint::AREA);
        // Merging tools repeat the areas at every step.
        if let Some(time) = crate::Axes::of(&array)
            .time()
            .filter(|time| area.size(time) > Some(0))
        {
            area = area.isel(time, 0)?;
        }
        array.with_coord(name, area)
    }
}

/// ERA5 keeps final data under `expver` 1 and the latest, preliminary months under 5.
fn merged_versions(array: DataArray) -> Result<DataArray> {
    const VERSION: &str = "expver";
    let Some(labels) = array
        .coord(VERSION)
        .filter(|_| array.size(VERSION) == Some(2))
    else {
        return Ok(array);
    };
    let labels: Vec<Option<f64>> = labels
        .to_values()?
        .texts()
        .map(|t| t.parse().ok())
        .collect();
    let [Some(last), Some(early)] = [1.0, 5.0].map(|v| labels.iter().position(|&l| l == Some(v)))
    else {
        return Ok(array);
    };
    log::warn!("`expver` is merged: final data (1) where present, else preliminary data (5)");
    let (last, early) = (array.isel(VERSION, last)?, array.isel(VERSION, early)?);
    let merged = last.variable().zip_with(
        &early,
        |last, early| if last.is_nan() { early } else { last },
    )?;
    Ok(last.with_variable(merged).without_coord(VERSION))
}
