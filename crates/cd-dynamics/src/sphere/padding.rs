//! Continuing a map round the globe and over the poles.

use cd_array::{DataArray, Result, bail};

use super::SphereOptions;
use super::mesh::Mesh;
use crate::calculus::check_accuracy;

pub(crate) fn padded(
    array: &DataArray,
    rows: usize,
    columns: usize,
    options: &SphereOptions,
) -> Result<DataArray> {
    check_accuracy(options.accuracy)?;
    let (mesh, name) = (Mesh::of(array)?, array.name());
    if !mesh.is_cyclic() {
        bail!(
            Unsupported,
            "padding needs longitudes that go round the globe, and those of `{name}` do not"
        );
    }
    if rows > 0 && mesh.reaches_poles() == [false; 2] {
        bail!(
            Unsupported,
            "the latitudes of `{name}` reach neither pole, so no rows can be added"
        );
    }
    let inner = (0..mesh.lat.len())
        .filter(|&row| !mesh.is_pole(row))
        .count();
    if rows > inner || columns > mesh.lon.len() {
        bail!(
            Limit,
            "`{name}` can be padded by at most {inner} rows and {} columns",
            mesh.lon.len()
        );
    }
    let (halo, component) = (
        mesh.halo(rows, options.accuracy)?,
        options.is_component(array),
    );
    let mut down: Vec<usize> = (0..halo.lat.len()).collect();
    let mut across: Vec<isize> =
        (-(columns as isize)..(mesh.lon.len() + columns) as isize).collect();
    if mesh.lat.descends() {
        down.reverse();
    }
    if mesh.lon.descends() {
        across.reverse();
    }
    let core = mesh
        .core()
        .gives([(&mesh.lat.dim, down.len()), (&mesh.lon.dim, across.len())]);
    let values = options.engine.apply(&[array], &core, || {
        |inputs: &[&[f64]], output: &mut [f64]| {
            let map = mesh.continued(inputs[0], &halo, component);
            for (slots, row) in output.chunks_mut(across.len()).zip(&down) {
                for (slot, &column) in slots.iter_mut().zip(&across) {
                    *slot = map[row * mesh.lon.len() + mesh.lon.wrap(column)];
                }
            }
            Ok(())
        }
    })?;
    let lats = down.iter().map(|&row| halo.lat[row]).collect();
    let lons = across.iter().map(|&column| mesh.lon.at(column)).collect();
    let mut values = values.with_metadata_of(array);
    values.attrs_mut().remove("cell_measures");
    mesh.lon
        .unlabelled(&mesh.lat.unlabelled(array))
        .with_variable(values)
        .with_coord(&mesh.lat.name, mesh.lat.coordinate(array, lats)?)?
        .with_coord(&mesh.lon.name, mesh.lon.coordinate(array, lons)?)
}
