//! The labelled forms.

use cd_array::{DataArray, ErrorKind, Values, Variable};
use cd_chunking::Engine;
use cd_stats::{
    Bins, EofKind, EofOptions, RedNoise, Variability, VariabilityOptions, autocorrelation, eofs,
};
use ndarray::Array2;

use crate::assert_close;

fn values(array: &DataArray) -> Vec<f64> {
    array.to_vec().unwrap()
}

fn units(array: &Variable) -> &str {
    array.attrs().text("units").unwrap()
}

/// Noise on 3 by 4 cells in bands of the area 1 : 2 : 1, every `days` of a 360-day calendar.
fn field(steps: usize, days: f64) -> DataArray {
    let noise = RedNoise::new(0.5).mean(280.0).samples(12, steps).unwrap();
    let time: Vec<f64> = (0..steps).map(|step| (step as f64 + 0.5) * days).collect();
    let time = Variable::new(["time"], time)
        .unwrap()
        .with_attr("units", "days since 2000-01-01")
        .with_attr("calendar", "360_day");
    let noise =
        Values::from_shape_vec(&[steps, 3, 4], noise.t().iter().copied().collect()).unwrap();
    DataArray::new("air", ["time", "lat", "lon"], noise)
        .and_then(|air| air.with_attr("units", "K").with_coord("time", time))
        .and_then(|air| air.with_axis("lat", vec![-60.0, 0.0, 60.0]))
        .and_then(|air| air.with_axis("lon", vec![0.0, 90.0, 180.0, 270.0]))
        .unwrap()
}

fn cell(array: &DataArray) -> DataArray {
    array.isel("lat", 1).unwrap().isel("lon", 2).unwrap()
}

/// `array` plus a function of the step's number.
fn plus(array: &DataArray, term: impl Fn(usize) -> f64) -> DataArray {
    let term = Variable::new(
        ["time"],
        (0..array.size("time").unwrap())
            .map(term)
            .collect::<Vec<_>>(),
    )
    .unwrap();
    array.with_variable(
        array
            .variable()
            .zip_with(&term, |a, b| a + b)
            .unwrap()
            .with_metadata_of(array),
    )
}

#[test]
fn absent_steps_are_gaps_and_lags_have_units() {
    let (air, options) = (field(40, 30.0), VariabilityOptions::new());
    let kept: Vec<usize> = (0..40).rev().filter(|step| step % 7 != 3).collect();
    let r = air
        .isel("time", kept)
        .unwrap()
        .autocorrelation(0..=3, &options)
        .unwrap();
    let gappy = plus(&air, |step| if step % 7 == 3 { f64::NAN } else { 0.0 });
    assert_close(
        &values(&cell(&r)),
        &autocorrelation(&values(&cell(&gappy)), 0..=3).unwrap(),
        1e-12,
    );
    assert_eq!(
        (r.sizes(), units(r.coord("lag").unwrap())),
        (
            field(4, 1.0).rename("time", "lag").unwrap().sizes(),
            "month"
        )
    );

    let zonal = air
        .autocovariance([-1], &options.clone().along("longitude"))
        .unwrap();
    assert_eq!(
        (
            zonal.coord("lag").unwrap().to_vec::<f64>().unwrap(),
            units(&zonal)
        ),
        (vec![-90.0], "K2")
    );
    assert_eq!(
        air.autocorrelation(0.., &options).unwrap_err().kind(),
        ErrorKind::TooShort
    );
    let uneven = air
        .with_axis("lat", vec![0.0, 10.0, 27.0])
        .unwrap()
        .autocorrelation([1], &options.along("lat"));
    assert_eq!(uneven.unwrap_err().kind(), ErrorKind::Unsupported);
}

#[test]
fn an_index_is_matched_by_date_and_broadcast() {
    let (air, options) = (field(60, 5.0), VariabilityOptions::new());
    let index = cell(&air)
        .shift("time", -2)
        .unwrap()
        .isel("time", 10..60)
        .unwrap()
        .with_attr("units", "m/s");
    let r = index.correlation(&air, -3..=3, &options).unwrap();
    let (lags, at_cell) = (
        r.coord("lag").unwrap().to_vec::<f64>().unwrap(),
        values(&cell(&r)),
    );
    assert!(lags[5] == 10.0 && at_cell[5] > 0.9, "{at_cell:?}");
    assert_eq!(r.coord("lat").unwrap().len(), 3);
    assert_eq!(
        units(&air.covariance(&index, [0], &options).unwrap()),
        "K m s-1"
    );
    let shifted = air
        .clone()
        .with_axis("lat", vec![-50.0, 0.0, 50.0])
        .unwrap();
    for other in [field(60, 30.0), shifted] {
        assert_eq!(
            air.correlation(&other, [0], &options).unwrap_err().kind(),
            ErrorKind::Mismatch
        );
    }
}

#[test]
fn a_surrogate_has_the_timescale_that_it_was_given() {
    let (air, options) = (field(8000, 0.25), VariabilityOptions::new());
    let noise = air
        .red_noise_like(&RedNoise::new((-0.5_f64).exp()), &options)
        .unwrap();
    for max_lag in [1, 4] {
        let fit = noise.red_noise_fit(max_lag, &options).unwrap();
        assert_close(&values(fit.timescale()), &[12.0; 12], 1.5);
        assert_eq!(units(fit.timescale()), "hour");
        assert_close(&values(&cell(fit.fitted()))[..2], &[1.0, 0.607], 0.03);
        fit.to_dataset().check().unwrap();
    }
}

#[test]
fn lines_histograms_thresholds_and_densities_are_labelled() {
    let (air, options) = (field(24, 30.0), VariabilityOptions::new());
    let rising = plus(&air.map(|_| 3.0).unwrap().with_attr("units", "K"), |step| {
        step as f64
    });
    let fit = rising.line_fit(&options).unwrap();
    assert_close(
        &[values(fit.slope())[0], values(fit.intercept())[0]],
        &[12.0, 3.0],
        1e-10,
    );
    assert_close(&values(fit.line()), &values(&rising), 1e-10);
    assert_eq!(units(fit.slope()), "K year-1");

    assert_eq!(
        values(&cell(&rising.histogram(&Bins::Count(2), &options).unwrap())),
        [12.0, 12.0]
    );
    let pooled = rising
        .histogram(
            &Bins::Edges(vec![0.0, 4.0, 6.0]),
            &options.clone().along("time").along("lon"),
        )
        .unwrap();
    assert_eq!(values(&pooled.isel("lat", 0).unwrap()), [4.0, 12.0]);
    assert_eq!(
        pooled
            .coord("bin")
            .unwrap()
            .bounds()
            .unwrap()
            .to_vec::<f64>()
            .unwrap(),
        [0.0, 4.0, 4.0, 6.0]
    );

    let p = DataArray::new("p", ["a", "b"], ndarray::array![[0.01, 0.09], [0.06, 0.5]]).unwrap();
    assert_eq!(values(&p.fdr_threshold(0.1, &options).unwrap()), [0.01]);
    assert_close(
        &values(&p.fdr_threshold(0.1, &options.along("b")).unwrap()),
        &[0.09, f64::NAN],
        0.0,
    );

    let density = rising.gaussian(3.0, 1.0).unwrap();
    assert_close(&values(&density)[..1], &[0.39894], 1e-5);
    assert_eq!(units(&density), "K-1");
}

#[test]
fn eofs_are_weighted_by_area_in_any_order_of_dimensions() {
    for steps in [8, 30] {
        let (air, options) = (field(steps, 360.0), EofOptions::new());
        let matrix = Array2::from_shape_vec((steps, 12), values(&air)).unwrap();
        let wanted = eofs(
            matrix.view(),
            Some(&[[1.0; 4], [2.0; 4], [1.0; 4]].concat()),
            &options,
        )
        .unwrap();
        let turned = air.transpose(&["lon", "time", "lat"]).unwrap();
        let found = turned
            .eofs(&options.engine(Engine::new().memory(3500)))
            .unwrap();
        let pattern = found.pattern().transpose(&["mode", "lat", "lon"]).unwrap();
        assert_close(
            &values(&pattern),
            &wanted.patterns().iter().copied().collect::<Vec<_>>(),
            1e-9,
        );
        assert_eq!(
            (
                units(&pattern),
                units(found.variance()),
                found.removed_cycle()
            ),
            ("K", "K2", false)
        );
        assert_close(
            &values(&found.project(&air).unwrap()),
            &values(found.pc()),
            1e-9,
        );
        found.to_dataset().check().unwrap();
    }
}

#[test]
fn eofs_do_not_see_the_annual_cycle() {
    for (period, days) in [(4, 90.0), (12, 30.0), (360, 1.0)] {
        let (air, options) = (field(3 * period, days), EofOptions::new());
        let cycling = plus(&air, |step| 5.0 * (step % period) as f64);
        let found = cycling.eofs(&options).unwrap();
        assert_close(
            &values(found.pc()),
            &values(air.eofs(&options).unwrap().pc()),
            1e-9,
        );
        assert!(
            values(
                cycling
                    .eofs(&options.keep_cycle(true))
                    .unwrap()
                    .variance_fraction()
            )[0] > 0.9
        );

        let last = found.pc().isel("time", 3 * period - 1).unwrap();
        assert_close(
            &values(
                &found
                    .project(&cycling.isel("time", 3 * period - 1).unwrap())
                    .unwrap(),
            ),
            &values(&last),
            1e-9,
        );
        let rebuilt = found.reconstruct(4).unwrap();
        assert_close(
            &values(&found.project_anomalies(&rebuilt).unwrap()),
            &values(found.pc()),
            1e-9,
        );
        assert_eq!(
            found
                .project(&cycling.with_attr("units", "degC"))
                .unwrap_err()
                .kind(),
            ErrorKind::Units
        );
    }
}

#[test]
fn empty_steps_are_left_out_and_base_cells_are_placed() {
    let air = plus(
        &field(20, 360.0),
        |step| if step == 4 { f64::NAN } else { 0.0 },
    );
    let found = air
        .eofs(&EofOptions::new().kind(EofKind::Teleconnections))
        .unwrap();
    assert_eq!(found.pc().shape(), [19, 4]);
    let base = |name| {
        found
            .pattern()
            .coord(name)
            .unwrap()
            .to_vec::<f64>()
            .unwrap()[0]
    };
    let series = air
        .sel("lat", base("base_lat"))
        .unwrap()
        .sel("lon", base("base_lon"))
        .unwrap();
    let r = series.correlation(
        &found.pc().isel("mode", 0).unwrap(),
        [0],
        &VariabilityOptions::new(),
    );
    assert_close(&values(&r.unwrap()), &[1.0], 1e-12);
    assert_eq!(
        plus(&air, |_| f64::NAN)
            .eofs(&EofOptions::new())
            .unwrap_err()
            .kind(),
        ErrorKind::EmptySelection
    );
    assert_eq!(
        cell(&air).eofs(&EofOptions::new()).unwrap_err().kind(),
        ErrorKind::MissingAxis
    );
}
