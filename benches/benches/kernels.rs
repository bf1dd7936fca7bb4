//! The trend kernels on one thread, with `stlrs` beside them. Throughput is in cells.

use std::f64::consts::TAU;
use std::hint::black_box;
use std::time::Duration;

use cd_stats::{StlOptions, TrendMethod, TrendOptions, column_trends, line_fit, stl};
use criterion::{Criterion, SamplingMode, Throughput};
use ndarray::Array2;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

/// Seeded series with a cycle, a rise and red noise, one in each column.
struct Field {
    period: usize,
    years: Vec<f64>,
    values: Array2<f64>,
}

impl Field {
    /// A share `gaps` of the values is missing, at random.
    fn new(steps: usize, period: usize, cells: usize, gaps: f64) -> Self {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(1990);
        let years: Vec<f64> = (0..steps).map(|step| step as f64 / period as f64).collect();
        let mut values = Array2::from_elem((steps, cells), f64::NAN);
        for column in values.columns_mut() {
            let mut noise = 0.0;
            for (value, year) in column.into_iter().zip(&years) {
                let [radius, angle]: [f64; 2] = [random.random(), random.random()];
                noise = 0.5 * noise + (-2.0 * (1.0 - radius).ln()).sqrt() * (TAU * angle).cos();
                if !random.random_bool(gaps) {
                    *value = 280.0 + 0.02 * year + 8.0 * (TAU * year).sin() + noise;
                }
            }
        }
        Self {
            period,
            years,
            values,
        }
    }
}

fn maps(criterion: &mut Criterion) {
    let robust = TrendOptions::new;
    let plain = || robust().robust(false);
    let by = |method| robust().method(method);
    let monthly = |cells, gaps| Field::new(480, 12, cells, gaps);
    let cases = [
        ("480 months/robust stl", monthly(512, 0.0), robust()),
        (
            "480 months/robust stl, 5% gaps",
            monthly(512, 0.05),
            robust(),
        ),
        (
            "480 months/robust stl, 30% gaps",
            monthly(512, 0.3),
            robust(),
        ),
        ("480 months/plain stl", monthly(10_368, 0.0), plain()),
        ("480 months/plain stl, 5% gaps", monthly(512, 0.05), plain()),
        ("480 months/ols", monthly(10_368, 0.0), by(TrendMethod::Ols)),
        ("480 months/empty", monthly(10_368, 1.0), robust()),
        (
            "240 years/sen",
            Field::new(240, 1, 256, 0.0),
            by(TrendMethod::Sen),
        ),
        (
            "7300 days/robust stl",
            Field::new(7300, 365, 32, 0.0),
            robust(),
        ),
        (
            "50000 days/robust stl",
            Field::new(50_000, 365, 8, 0.0),
            robust(),
        ),
    ];
    let mut group = criterion.benchmark_group("map");
    group.sampling_mode(SamplingMode::Flat);
    for (name, field, options) in cases {
        let options = options.period(field.period);
        group.throughput(Throughput::Elements(field.values.ncols() as u64));
        group.bench_function(name, |bencher| {
            bencher.iter(|| {
                column_trends(&field.years, black_box(field.values.view()), &options)
                    .expect("a sound field")
            });
        });
    }
    group.finish();
}

/// One decomposition and its line, by both crates with the same windows and passes.
fn single_series(criterion: &mut Criterion) {
    let Field { years, values, .. } = Field::new(480, 12, 1, 0.0);
    let values = values.column(0).to_vec();
    let slope = |trend: &[f64]| line_fit(&years, trend).expect("a sound series").slope();
    let mut group = criterion.benchmark_group("series/480 months");
    group
        .sampling_mode(SamplingMode::Flat)
        .throughput(Throughput::Elements(1));
    for (name, inner, outer) in [("robust", 2, 15), ("plain", 5, 0)] {
        let options = StlOptions::new()
            .period(12)
            .seasonal_window(7)
            .inner_passes(inner)
            .outer_passes(outer);
        let ours = || {
            slope(
                stl(black_box(&values), &options)
                    .expect("a sound series")
                    .trend(),
            )
        };

        let mut peer = stlrs::Stl::params();
        peer.seasonal_length(7).trend_length(23).low_pass_length(13);
        peer.seasonal_degree(1).trend_degree(1).low_pass_degree(1);
        peer.seasonal_jump(1).trend_jump(1).low_pass_jump(1);
        peer.inner_loops(inner).outer_loops(outer);
        let theirs = || {
            slope(
                peer.fit(black_box(&values), 12)
                    .expect("a sound series")
                    .trend(),
            )
        };

        assert!(
            (ours() - theirs()).abs() < 1e-9,
            "both must do the same work"
        );
        group.bench_function(format!("{name} stl"), |bencher| bencher.iter(ours));
        group.bench_function(format!("{name} stl by stlrs"), |bencher| {
            bencher.iter(theirs)
        });
    }
    group.finish();
}

fn main() {
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(500))
        .measurement_time(Duration::from_secs(2))
        .configure_from_args();
    maps(&mut criterion);
    single_series(&mut criterion);
    criterion.final_summary();
}
