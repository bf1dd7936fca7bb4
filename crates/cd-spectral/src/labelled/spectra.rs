//! The coordinates, names and units of spectra.

use cd_array::{Coordinate, DataArray, Result, Values, Variable, bail};
use cd_cf::Axes;
use cd_cf::internal::{Spacing, Steps};

use super::along;
use super::pair::Pair;
use crate::spectrum::{FREQUENCY, Parts, Quantity, Task, WAVENUMBER};
use crate::{Scaling, SpectrumOptions};
use cd_cf::metadata::{label_in_a_phrase, mark_difference, product, record, units};

pub(super) fn estimate(
    array: &DataArray,
    other: Option<&DataArray>,
    by_wavenumber: bool,
    options: &SpectrumOptions,
) -> Result<Parts<DataArray>> {
    let (arrays, steps) = match other {
        Some(other) => {
            let Pair { one, other, steps } = Pair::new(array, other, options.along.as_deref())?;
            (vec![one, other], steps)
        }
        None => {
            along(array, options.along.as_deref()).map(|(array, steps)| (vec![array], steps))?
        }
    };
    let (one, other) = (&arrays[0], &arrays[arrays.len() - 1]);
    let ring = by_wavenumber
        .then(|| ring(other).and(ring(one)))
        .transpose()?;
    let pool = match &ring {
        Some(ring) if options.pool_latitudes => row_areas(one, &ring.dim)?,
        _ => None,
    };
    let inputs: Vec<&Variable> = arrays.iter().map(DataArray::variable).collect();
    let task = Task {
        inputs: &inputs,
        steps: &steps,
        step: steps.spacing.step(),
        ring: ring.as_ref(),
        pool: pool.as_ref(),
        options,
    };
    let parts = task.run()?;

    let frequency = frequency(&parts.frequency, &steps.spacing)?;
    let wavenumber = Variable::new([WAVENUMBER], parts.wavenumber.clone())?
        .with_attr("long_name", "Zonal wavenumber (positive eastward)")
        .with_attr("units", "1");
    let per = steps
        .spacing
        .units()
        .filter(|_| options.scaling == Scaling::Density);
    parts.try_map(|quantity, values| {
        let mut result = match steps.spacing {
            Spacing::Dates { .. } => cd_cf::internal::collapsed_in_time(one, values.clone())?,
            _ => one.with_variable(values.clone()),
        };
        if pool.is_some() {
            let region = cd_cf::internal::collapsed_in_space(one, values.clone())?;
            for (name, coord) in region.coords() {
                result = result.with_coord(name, coord.clone())?;
            }
        }
        if values.has_dim(FREQUENCY) {
            result = result.with_coord(FREQUENCY, frequency.clone())?;
        }
        if values.has_dim(WAVENUMBER) {
            result = result.with_coord(WAVENUMBER, wavenumber.clone())?;
        }
        result = named(result, quantity, [one, other], per.unwrap_or("1"));
        result.hints_mut().clone_from(one.hints());
        result.attrs_mut().set("method", parts.method.as_str());
        if let Some(history) = one.attrs().text("history") {
            result.attrs_mut().set("history", history);
        }
        record(
            &mut result,
            &format!("spectrum along {} by {}", steps.dim, parts.method),
        );
        Ok(result)
    })
}

/// The longitudes of `array`, which must go round the globe.
fn ring(array: &DataArray) -> Result<Steps> {
    let axes = Axes::of(array);
    let Some(name) = axes
        .longitude()
        .filter(|name| array.coord(name).is_some_and(|lon| lon.dims().len() == 1))
    else {
        bail!(
            MissingAxis,
            "wavenumbers need an axis of longitudes, and `{}` {} has none",
            array.name(),
            array.sizes()
        );
    };
    let ring = Steps::of(array, Some(name))?;
    if !ring.cyclic || ring.places.len() < ring.len {
        let covered = (ring.places.len() as f64 * ring.spacing.step()) as f32;
        bail!(
            Unsupported,
            "wavenumbers need longitudes all round the globe, and these cover {covered}°"
        );
    }
    Ok(ring)
}

/// The area of each circle of latitude, if there is such a dimension.
fn row_areas(array: &DataArray, longitude: &str) -> Result<Option<Variable>> {
    let areas = cd_cf::cell_areas(array)?;
    let Some(dim) = areas.dims().iter().find(|dim| *dim != longitude) else {
        return Ok(None);
    };
    let cells = areas.transpose(&[dim, longitude])?.to_vec::<f64>()?;
    let rows = cells.chunks(areas.size(longitude).unwrap_or(1));
    Variable::new(
        [dim],
        rows.map(|row| row.iter().sum()).collect::<Vec<f64>>(),
    )
    .map(Some)
}

pub(crate) fn frequency_labels(frequencies: Vec<f64>, spacing: &Spacing) -> Result<Variable> {
    Ok(Variable::new([FREQUENCY], frequencies)?
        .with_attr("long_name", "Frequency")
        .with_attr("units", product(&[(spacing.units().unwrap_or("1"), -1)])))
}

/// The bins, the last of which ends at the Nyquist frequency.
fn frequency(centres: &[f64], spacing: &Spacing) -> Result<Coordinate> {
    let (half, nyquist) = (centres[0] / 2.0, 0.5 / spacing.step());
    let edges = centres
        .iter()
        .flat_map(|centre| [centre - half, (centre + half).min(nyquist.max(*centre))]);
    let edges = Values::from_shape_vec(&[centres.len(), 2], edges.collect())?;
    let frequency = frequency_labels(centres.to_vec(), spacing)?;
    Coordinate::from(frequency).with_bounds(Variable::new([FREQUENCY, "bnds"], edges)?)
}

fn named(
    array: DataArray,
    quantity: Quantity,
    [one, other]: [&DataArray; 2],
    per: &str,
) -> DataArray {
    let (first, second) = (label_in_a_phrase(one), label_in_a_phrase(other));
    let of = |a, b| Some([units(a), units(b)]);
    let (name, long_name, factors) = match quantity {
        Quantity::Power => ("power", format!("Power of {first}"), of(one, one)),
        Quantity::Background => ("background", "AR(1) background".to_owned(), of(one, one)),
        Quantity::Confidence => (
            "confidence",
            "95% level of the AR(1) background".to_owned(),
            of(one, one),
        ),
        Quantity::OtherPower => (
            "other_power",
            format!("Power of {second}"),
            of(other, other),
        ),
        Quantity::Cospectrum => (
            "cospectrum",
            format!("Co-spectrum of {first} and {second}"),
            of(one, other),
        ),
        Quantity::Quadrature => (
            "quadrature",
            format!("Quadrature spectrum of {first} and {second}"),
            of(one, other),
        ),
        Quantity::Coherence => (
            "coherence",
            format!("Squared coherence of {first} and {second}"),
            None,
        ),
        Quantity::Phase => (
            "phase",
            format!("Phase by which {second} leads {first}"),
            None,
        ),
        Quantity::Segments => ("segments", "Segments without gaps".to_owned(), None),
        Quantity::Freedom => (
            "degrees_of_freedom",
            "Equivalent degrees of freedom".to_owned(),
            None,
        ),
        Quantity::LagOne => ("lag_one", "Lag-1 autocorrelation".to_owned(), None),
        Quantity::CoherenceThreshold => (
            "coherence_threshold",
            "95% level of the squared coherence".to_owned(),
            None,
        ),
    };
    let units = match factors {
        Some([a, b]) => product(&[(a, 1), (b, 1), (per, 1)]),
        None if quantity == Quantity::Phase => "degree".to_owned(),
        None => "1".to_owned(),
    };
    let mut array = array
        .with_name(name)
        .with_attr("long_name", long_name)
        .with_attr("units", units);
    for own in factors.into_iter().flatten() {
        mark_difference(&mut array, Some(own));
    }
    array
}
