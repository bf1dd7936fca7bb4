//! Gradient, Laplacian, vorticity and divergence.
//!
//! The formulas divide by cos φ. On a pole each is replaced by its limit, by l'Hôpital's rule, which
//! needs only derivatives along the meridians through the pole.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use cd_array::{DataArray, Result, Variable, bail};
use cd_cf::{Cf, metadata};

use super::SphereOptions;
use super::mesh::{Halo, Mesh};
use crate::calculus::{Line, Stencil, check_accuracy};
use crate::labelled::relabelled;

const PER_RADIAN: f64 = 180.0 / std::f64::consts::PI;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Scalar {
    Eastward,
    Northward,
    Laplacian,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Vector {
    Vorticity,
    Divergence,
}

/// Differences on a mesh. They take maps that are continued over the poles.
struct Differences {
    mesh: Mesh,
    halo: Halo,
    /// For each order from 1, the stencil of each row and of each column.
    north: Vec<Vec<Stencil>>,
    east: Vec<Vec<Stencil>>,
    cos: Vec<f64>,
    tan: Vec<f64>,
    radius: f64,
}

impl Differences {
    fn new(array: &DataArray, highest: usize, options: &SphereOptions) -> Result<Self> {
        let accuracy = options.accuracy;
        check_accuracy(accuracy)?;
        let mesh = Mesh::of(array)?;
        let halo = mesh.halo(accuracy / 2, accuracy)?;
        let along = |line: &Line| -> Result<Vec<Vec<Stencil>>> {
            (1..=highest)
                .map(|order| Stencil::along(line, order, accuracy, true))
                .collect()
        };
        let of_rows = |function: fn(f64) -> f64| {
            mesh.lat
                .x
                .iter()
                .map(|lat| function(lat.to_radians()))
                .collect()
        };
        Ok(Self {
            north: along(&Line::plain(&mesh.lat.dim, &halo.lat)?)?,
            east: along(&mesh.lon)?,
            cos: of_rows(f64::cos),
            tan: of_rows(f64::tan),
            radius: options.checked_radius()?,
            mesh,
            halo,
        })
    }

    fn value(&self, map: &[f64], row: usize, column: usize) -> f64 {
        map[(row + self.halo.south) * self.mesh.lon.len() + column]
    }

    /// The derivative by latitude in radians.
    fn north(&self, order: usize, map: &[f64], row: usize, column: usize) -> f64 {
        let (stencil, width) = (
            &self.north[order - 1][row + self.halo.south],
            self.mesh.lon.len(),
        );
        stencil.difference(|row| map[row * width + column]) * PER_RADIAN.powi(order as i32)
    }

    /// The derivative by longitude in radians.
    fn east(&self, order: usize, column: usize, value: impl Fn(usize) -> f64) -> f64 {
        self.east[order - 1][column].difference(value) * PER_RADIAN.powi(order as i32)
    }

    /// For each row on a pole, the mean over all meridians of the derivative along them.
    fn on_poles(&self, order: usize, map: &[f64]) -> Vec<Option<f64>> {
        let mean = |row: usize| {
            let shares = self.mesh.shares.iter().enumerate();
            match self.mesh.is_cyclic() {
                true => shares
                    .map(|(column, share)| share * self.north(order, map, row, column))
                    .sum(),
                false => f64::NAN,
            }
        };
        (0..self.mesh.lat.len())
            .map(|row| self.mesh.is_pole(row).then(|| mean(row)))
            .collect()
    }

    fn scalar(&self, operator: Scalar, stored: &[f64], component: bool, output: &mut [f64]) {
        let (mesh, radius) = (&self.mesh, self.radius);
        let map = &mesh.continued(stored, &self.halo, component);
        let poles = self.on_poles(self.north.len(), map);
        mesh.scatter(output, |row, column| {
            let (cos, along) = (self.cos[row], |column| self.value(map, row, column));
            match (operator, poles[row]) {
                (Scalar::Northward, _) => self.north(1, map, row, column) / radius,
                // A component has no one value on a pole, so these have no limit there.
                (_, Some(_)) if component => f64::NAN,
                (Scalar::Eastward, None) => self.east(1, column, along) / (radius * cos),
                (Scalar::Eastward, Some(_)) => {
                    let twist = self.east(1, column, |column| self.north(1, map, row, column));
                    -twist * mesh.lat.x[row].signum() / radius
                }
                (Scalar::Laplacian, None) => {
                    let meridional = self.north(2, map, row, column)
                        - self.tan[row] * self.north(1, map, row, column);
                    (meridional + self.east(2, column, along) / (cos * cos)) / (radius * radius)
                }
                (Scalar::Laplacian, Some(mean)) => 2.0 * mean / (radius * radius),
            }
        });
    }

    /// Whether a component averages to about zero round each pole, as that of one vector does.
    fn turns_on_poles(&self, map: &[f64]) -> bool {
        let mesh = &self.mesh;
        let mean = |row: usize, function: fn(f64) -> f64| -> f64 {
            let shares = mesh.shares.iter().enumerate();
            shares
                .map(|(column, share)| share * function(self.value(map, row, column)))
                .sum()
        };
        let last = mesh.lat.len() - 1;
        ![(0, 1), (last, last - 1)].into_iter().any(|(pole, next)| {
            let size = mean(pole, f64::abs).max(mean(next, f64::abs));
            mesh.is_cyclic() && mesh.is_pole(pole) && mean(pole, |value| value).abs() > size / 2.0
        })
    }

    /// Vorticity is the divergence of the wind turned to the right, (v, -u).
    fn vector(
        &self,
        operator: Vector,
        stored: &[&[f64]],
        output: &mut [f64],
        doubtful: &AtomicBool,
    ) {
        let [u, v] = [0, 1].map(|i| self.mesh.continued(stored[i], &self.halo, true));
        let (eastward, northward, sign) = match operator {
            Vector::Divergence => (&u, &v, 1.0),
            Vector::Vorticity => (&v, &u, -1.0),
        };
        doubtful.fetch_or(
            !(self.turns_on_poles(&u) && self.turns_on_poles(&v)),
            Relaxed,
        );
        let poles = self.on_poles(1, northward);
        self.mesh.scatter(output, |row, column| {
            if let Some(mean) = poles[row] {
                return 2.0 * sign * mean / self.radius;
            }
            let zonal =
                self.east(1, column, |column| self.value(eastward, row, column)) / self.cos[row];
            let meridional = self.north(1, northward, row, column)
                - self.tan[row] * self.value(northward, row, column);
            (zonal + sign * meridional) / self.radius
        });
    }
}

pub(crate) fn of_scalar(
    array: &DataArray,
    operator: Scalar,
    options: &SphereOptions,
) -> Result<DataArray> {
    let (what, order) = match operator {
        Scalar::Eastward => ("Eastward gradient", 1),
        Scalar::Northward => ("Northward gradient", 1),
        Scalar::Laplacian => ("Laplacian", 2),
    };
    let (differences, component) = (
        Differences::new(array, order, options)?,
        options.is_component(array),
    );
    let values = options
        .engine
        .apply(&[array], &differences.mesh.core(), || {
            |inputs: &[&[f64]], output: &mut [f64]| {
                differences.scalar(operator, inputs[0], component, output);
                Ok(())
            }
        })?;
    let long_name = format!("{what} of {}", metadata::label_in_a_phrase(array));
    let units = [(metadata::units(array), 1), ("m", -(order as i32))];
    Ok(relabelled(array, values, &long_name, &units))
}

/// Fails unless two fields lie on the same cells and steps.
pub(crate) fn check_together(a: &DataArray, b: &DataArray) -> Result<()> {
    let (first, second) = (a.name(), b.name());
    if a.dims().len() != b.dims().len() || a.dims().iter().any(|dim| a.size(dim) != b.size(dim)) {
        bail!(
            Mismatch,
            "`{first}` ({}) and `{second}` ({}) must lie on the same cells; interpolate one to the other first",
            a.sizes(),
            b.sizes()
        );
    }
    for (name, own) in a.coords() {
        if let Some(difference) = b
            .coord(name)
            .map(|other| own.difference(other))
            .transpose()?
            .flatten()
        {
            bail!(
                Mismatch,
                "`{first}` and `{second}` differ in `{name}`: {difference}"
            );
        }
    }
    Ok(())
}

pub(crate) fn of_vector(
    u: &DataArray,
    v: &DataArray,
    operator: Vector,
    options: &SphereOptions,
) -> Result<DataArray> {
    check_together(u, v)?;
    let v = match (u.attrs().text("units"), v.attrs().text("units")) {
        (Some(units), Some(_)) => v.convert_units(units)?,
        _ => v.clone(),
    };
    let differences = Differences::new(u, 1, options)?;
    let inputs: [&Variable; 2] = [u, &v];
    let doubtful = AtomicBool::new(false);
    let values = options
        .engine
        .apply(&inputs, &differences.mesh.core(), || {
            |inputs: &[&[f64]], output: &mut [f64]| {
                differences.vector(operator, inputs, output, &doubtful);
                Ok(())
            }
        })?;
    if doubtful.into_inner() {
        log::warn!(
            "on a pole, `{}` and `{}` do not turn with longitude as the components of one vector do, so the results in the next row are unreliable",
            u.name(),
            v.name()
        );
    }
    let (name, long_name) = match operator {
        Vector::Vorticity => ("vorticity", "Relative vorticity"),
        Vector::Divergence => ("divergence", "Divergence"),
    };
    Ok(relabelled(u, values, long_name, &[(metadata::units(u), 1), ("m", -1)]).with_name(name))
}
