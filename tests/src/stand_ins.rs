//! Small made-up files under the names that the examples give to a user's own data.

use std::error::Error;
use std::f64::consts::TAU;
use std::fs;
use std::path::Path;

use climate_diagnostics::array::Values;
use climate_diagnostics::prelude::*;

/// The file, its variable, standard name, units, mean and amplitude, and its axes.
type Field = (
    &'static str,
    &'static str,
    &'static str,
    &'static str,
    f64,
    f64,
    Axes,
);

#[derive(Clone, Copy)]
enum Axes {
    Monthly,
    Daily,
    Air,
    Ocean,
}

#[rustfmt::skip]
const FIELDS: &[Field] = &[
    ("sst.nc", "sst", "sea_surface_temperature", "degC", 20.0, 2.0, Axes::Monthly),
    ("slp.nc", "slp", "air_pressure_at_mean_sea_level", "hPa", 1010.0, 5.0, Axes::Monthly),
    ("rain.nc", "pr", "precipitation_flux", "kg m-2 s-1", 4e-5, 1e-5, Axes::Monthly),
    ("tas.nc", "tas", "air_temperature", "K", 285.0, 5.0, Axes::Monthly),
    ("model.nc", "tas", "air_temperature", "K", 286.0, 4.0, Axes::Monthly),
    ("observed.nc", "air", "air_temperature", "degC", 12.0, 5.0, Axes::Monthly),
    ("era5.zarr", "t2m", "air_temperature", "K", 285.0, 5.0, Axes::Monthly),
    ("pr_day.nc", "pr", "precipitation_flux", "kg m-2 s-1", 4e-5, 1e-5, Axes::Daily),
    ("tasmax_day.nc", "tasmax", "air_temperature", "K", 298.0, 8.0, Axes::Daily),
    ("ta.nc", "ta", "air_temperature", "K", 250.0, 5.0, Axes::Air),
    ("ua.nc", "ua", "eastward_wind", "m s-1", 10.0, 8.0, Axes::Air),
    ("va.nc", "va", "northward_wind", "m s-1", 0.0, 5.0, Axes::Air),
    ("u10.nc", "U_10M", "", "m s-1", 3.0, 4.0, Axes::Monthly),
    ("v10.nc", "V_10M", "", "m s-1", 0.0, 4.0, Axes::Monthly),
    ("thetao.nc", "thetao", "sea_water_potential_temperature", "degC", 10.0, 2.0, Axes::Ocean),
];

/// Writes the real sample and the stand-ins into `folder`.
pub fn write_inputs(folder: &Path) -> Result<(), Box<dyn Error>> {
    let sample = Path::new(env!("CARGO_MANIFEST_DIR")).join("../crates/climate-diagnostics/data");
    for entry in fs::read_dir(sample)? {
        let entry = entry?;
        fs::copy(entry.path(), folder.join(entry.file_name()))?;
    }
    for field in FIELDS {
        array(field)?.save(folder.join(field.0))?;
    }

    let value = |month: usize| format!("{:.2}", wave(month, month as f64 / 12.0));
    let rows = (0..480).map(|month| {
        format!(
            "{}-{:02},{}\n",
            1981 + month / 12,
            month % 12 + 1,
            value(month)
        )
    });
    let rows: String = rows.collect();
    fs::write(folder.join("soi.csv"), format!("date,soi\n{rows}"))?;
    fs::write(folder.join("oslo.csv"), format!("date,temp\n{rows}"))?;
    let year = |year: usize| {
        let months: Vec<String> = (12 * year..12 * (year + 1)).map(value).collect();
        format!("{} {}\n", 1981 + year, months.join(" "))
    };
    let years: String = (0..40).map(year).collect();
    Ok(fs::write(
        folder.join("nina34.anom.data"),
        format!("1981 2020\n{years}-99.99\n"),
    )?)
}

/// An annual cycle, a slower swing and something like noise, within about ±1.
fn wave(index: usize, year: f64) -> f64 {
    let noise = ((index as f64 * 0.37).sin() * 1e4).fract();
    ((TAU * year).sin() + (TAU * year / 3.7).sin() + noise) / 3.0
}

fn array(
    &(_, name, standard_name, units, mean, amplitude, axes): &Field,
) -> climate_diagnostics::Result<DataArray> {
    let axis = |name: &'static str, labels: Vec<f64>, units: &str| {
        Variable::new([name], labels).map(|axis| (name, axis.with_attr("units", units)))
    };
    let centres = |count: u32, first: f64, span: f64| -> Vec<f64> {
        (0..count)
            .map(|cell| first + (f64::from(cell) + 0.5) * span / f64::from(count))
            .collect()
    };
    let (steps, years, rows, columns) = match axes {
        Axes::Monthly => (480, 40.0, 9, 12),
        Axes::Daily => (3600, 10.0, 3, 4),
        Axes::Air | Axes::Ocean => (12, 1.0, 18, 24),
    };
    let (time, days) = axis(
        "time",
        centres(steps, 0.0, 360.0 * years),
        "days since 1981-01-01",
    )?;
    let mut coords = vec![(time, days.with_attr("calendar", "360_day"))];
    match axes {
        Axes::Air => coords.push(axis("plev", vec![85e3, 70e3, 50e3, 25e3, 10e3], "Pa")?),
        Axes::Ocean => {
            let (name, depth) = axis("depth", vec![5.0, 50.0, 200.0], "m")?;
            coords.push((name, depth.with_attr("positive", "down")));
        }
        Axes::Monthly | Axes::Daily => {}
    }
    coords.push(axis("lat", centres(rows, -90.0, 180.0), "degrees_north")?);
    coords.push(axis("lon", centres(columns, 0.0, 360.0), "degrees_east")?);

    let shape: Vec<usize> = coords.iter().map(|(_, axis)| axis.len()).collect();
    let len: usize = shape.iter().product();
    let values =
        (0..len).map(|index| mean + amplitude * wave(index, years * index as f64 / len as f64));
    let values = Values::from_shape_vec(&shape, values.collect())?;
    let mut array = DataArray::new(name, coords.iter().map(|(name, _)| *name), values)?
        .with_attr("units", units);
    if !standard_name.is_empty() {
        array = array.with_attr("standard_name", standard_name);
    }
    coords
        .into_iter()
        .try_fold(array, |array, (name, axis)| array.with_coord(name, axis))
}
