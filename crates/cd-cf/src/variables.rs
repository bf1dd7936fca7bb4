//! Choosing a variable of a dataset.

use cd_array::{DType, DataArray, Dataset, Result, bail};

use crate::decode::groups;
use crate::hint;

/// The standard names of the fixed fields that archives keep beside a model's data.
const OF_THE_GRID: [&str; 5] = [
    "cell_area",
    "land_area_fraction",
    "sea_area_fraction",
    "land_binary_mask",
    "sea_binary_mask",
];

/// The variables that a dataset is about: not its measures, ancillary fields, texts or scalars,
/// unless it has nothing else.
pub fn data_variables(dataset: &Dataset) -> Vec<&DataArray> {
    let main = dataset.variables().filter(|array| {
        array.hints().get(hint::SUPPORTING).is_none()
            && array.dtype() != DType::Text
            && !array.dims().is_empty()
    });
    let main: Vec<&DataArray> = main.collect();
    if main.is_empty() {
        dataset.variables().collect()
    } else {
        main
    }
}

/// Whether `name` is the name of `array` in any letter case, with or without its group, or its standard name.
pub fn answers_to(array: &DataArray, name: &str) -> bool {
    let own = [array.name(), groups::split(array.name()).1];
    own.iter()
        .any(|own| own.eq_ignore_ascii_case(name.trim_start_matches('/')))
        || array.attrs().text("standard_name") == Some(name)
}

/// The variable with this name, else the one that [`answers_to`] it; with no name, the only one of
/// [`data_variables`], cell areas and land fractions aside. The error lists the choices.
pub fn find_variable(dataset: &Dataset, name: Option<&str>) -> Result<DataArray> {
    if let Some(array) = name.and_then(|name| dataset.get(name)) {
        return Ok(array.clone());
    }
    let candidates = match name {
        Some(name) => dataset
            .variables()
            .filter(|array| answers_to(array, name))
            .collect(),
        None => data_variables(dataset),
    };
    let list = |arrays: &[&DataArray]| {
        arrays
            .iter()
            .map(|a| a.name())
            .collect::<Vec<_>>()
            .join(", ")
    };
    let (fixed, others): (Vec<&DataArray>, Vec<_>) = candidates.iter().partition(|array| {
        let standard = array.attrs().text("standard_name");
        standard.is_some_and(|name| OF_THE_GRID.contains(&name))
            && crate::axes::time_dim(array).is_none()
    });
    if let ([_, ..], [only], None) = (&fixed[..], &others[..], name) {
        log::warn!(
            "`{}` is used, since the others only describe the grid: {}",
            only.name(),
            list(&fixed)
        );
        return Ok((*only).clone());
    }
    match (&candidates[..], name) {
        ([only], _) => Ok((*only).clone()),
        ([], Some(name)) if dataset.variables().len() > 0 => {
            let names = list(&data_variables(dataset));
            bail!(
                UnknownName,
                "there is no variable `{name}`; choose from: {names}"
            )
        }
        ([], _) => bail!(UnknownName, "there are no data variables"),
        (several, _) => bail!(
            Ambiguous,
            "there are several variables to choose from: {}",
            list(several)
        ),
    }
}
