//! A global map at 1°, from the array to the bytes of a file.

use std::time::Duration;

use cd_array::DataArray;
use cd_plot::{FieldStyle, Figure, Projection};
use criterion::{Criterion, SamplingMode};
use ndarray::Array2;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

const MAX_SVG_BYTES: usize = 2_000_000;

/// Waves of size 1, with seeded `noise` of the given size in every cell.
fn field(noise: f64) -> cd_array::Result<DataArray> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1990);
    let lats: Vec<f64> = (0..180).map(|row| f64::from(row) - 89.5).collect();
    let lons: Vec<f64> = (0..360).map(|column| f64::from(column) + 0.5).collect();
    let values = Array2::from_shape_fn((180, 360), |(row, column)| {
        let (lat, lon) = (lats[row].to_radians(), lons[column].to_radians());
        lat.cos() * (5.0 * lon + 3.0 * lat).sin() * (7.0 * lat).cos()
            + noise * random.random_range(-1.0..1.0)
    });
    DataArray::new("field", ["lat", "lon"], values)?
        .with_axis("lat", lats)?
        .with_axis("lon", lons)
}

fn main() -> cd_array::Result<()> {
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_secs(2))
        .configure_from_args();
    let mut group = criterion.benchmark_group("1° map");
    group.sampling_mode(SamplingMode::Flat);
    for (name, noise) in [("smooth", 0.0), ("rough", 0.05), ("noise", 10.0)] {
        let array = field(noise)?;
        let flags = array.map(|value| f64::from(value > 0.0))?;
        for style in [FieldStyle::Cells, FieldStyle::Filled] {
            let figure = || {
                Figure::map(&array).map(|map| {
                    map.projection(Projection::Robinson)
                        .style(style)
                        .stipple(&flags)
                })
            };
            let bytes = figure()?.to_svg()?.len();
            println!("{name} {style:?}: the SVG has {} kB", bytes / 1000);
            assert!(bytes < MAX_SVG_BYTES);
            group.bench_function(format!("{name} {style:?} SVG"), |bencher| {
                bencher.iter(|| figure()?.to_svg())
            });
            group.bench_function(format!("{name} {style:?} PNG"), |bencher| {
                bencher.iter(|| figure()?.to_png())
            });
        }
    }
    group.finish();
    criterion.final_summary();
    Ok(())
}
