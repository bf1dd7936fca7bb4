//! EOFs of plain matrices.

use cd_array::ErrorKind;
use cd_chunking::Engine;
use cd_stats::{EofKind, EofModes, EofOptions, RedNoise, eofs};
use ndarray::{Array2, ArrayView2, Axis, array};

use crate::{assert_close, stored};

const KINDS: [(EofKind, &str); 3] = [
    (EofKind::Plain, "plain"),
    (EofKind::Varimax, "varimax"),
    (EofKind::Teleconnections, "teleconnections"),
];

fn flat(matrix: ArrayView2<'_, f64>) -> Vec<f64> {
    matrix.iter().copied().collect()
}

fn noise(steps: usize, cells: usize) -> Array2<f64> {
    RedNoise::new(0.6)
        .mean(280.0)
        .samples(steps, cells)
        .unwrap()
}

#[track_caller]
fn assert_same(found: &EofModes, wanted: &EofModes) {
    assert_close(
        found.variance_fractions(),
        wanted.variance_fractions(),
        1e-12,
    );
    assert_close(&flat(found.patterns()), &flat(wanted.patterns()), 1e-8);
    assert_close(&flat(found.pcs()), &flat(wanted.pcs()), 1e-8);
}

#[test]
fn modes_equal_those_of_eofs_xeofs_and_regression() {
    for shape in ["wide", "tall"] {
        let peer = |name: &str| {
            stored(
                include_str!("../fixtures/eof_peers.json"),
                &format!("{shape} {name}"),
            )
        };
        let (data, weights) = (peer("data"), peer("weights"));
        let data =
            Array2::from_shape_vec((data.len() / weights.len(), weights.len()), data).unwrap();
        for (kind, name) in KINDS {
            let peer = |part: &str| peer(&format!("{name} {part}"));
            let modes = eofs(
                data.view(),
                Some(&weights),
                &EofOptions::new().modes(3).kind(kind),
            )
            .unwrap();
            // xeofs stops on the change in its criterion, which is the square of that in the angle.
            let tolerance = if kind == EofKind::Varimax {
                1e-6
            } else {
                1e-10
            };
            assert_close(modes.variance_fractions(), &peer("fractions"), tolerance);
            assert_close(&flat(modes.patterns()), &peer("patterns"), tolerance);
            assert_close(&flat(modes.pcs()), &peer("pcs"), tolerance);
            assert_eq!(modes.north_errors().is_some(), kind == EofKind::Plain);
            if let Some(errors) = modes.north_errors() {
                assert_close(errors, &peer("north"), tolerance);
                assert_close(modes.variances(), &peer("variances"), tolerance);
            }
            if let Some(cells) = modes.base_cells() {
                assert!(cells.iter().map(|&cell| cell as f64).eq(peer("cells")));
            }
        }
    }
}

#[test]
fn all_modes_rebuild_the_anomalies_and_projection_finds_the_components() {
    for ((steps, cells), (kind, _)) in [(6, 70), (70, 6)]
        .into_iter()
        .flat_map(|shape| KINDS.map(|kind| (shape, kind)))
    {
        let mut data = noise(steps, cells);
        data[(2, 1)] = f64::NAN;
        let modes = eofs(data.view(), None, &EofOptions::new().modes(5).kind(kind)).unwrap();
        let anomalies = &data - data.mean_axis(Axis(0)).unwrap();
        assert_eq!(modes.n_dropped(), 1);
        assert_close(
            &flat(modes.reconstruct(5).unwrap().view()),
            &flat(anomalies.view()),
            1e-10,
        );
        assert_close(
            &flat(modes.project_anomalies(anomalies.view()).unwrap().view()),
            &flat(modes.pcs()),
            1e-10,
        );
        let products = modes.pcs().dot(&modes.pcs().t()) / (steps - 1) as f64;
        assert_close(&flat(products.view()), &flat(Array2::eye(5).view()), 1e-10);
        assert!(modes.reconstruct(6).is_err() && modes.project_anomalies(anomalies.t()).is_err());
    }
}

#[test]
fn standardized_modes_are_those_of_the_cells_over_their_spreads() {
    for ((steps, cells), (kind, _)) in [(9, 40), (40, 9)]
        .into_iter()
        .flat_map(|shape| KINDS.map(|kind| (shape, kind)))
    {
        let weights: Vec<f64> = (0..cells).map(|cell| 1.0 + (cell % 3) as f64).collect();
        let mut data = noise(steps, cells) * ndarray::Array1::range(1.0, 1.0 + cells as f64, 1.0);
        data.column_mut(2).fill(0.1);
        data[(4, 5)] = f64::NAN;
        let mut spreads = data.std_axis(Axis(0), 1.0);
        spreads[2] = f64::NAN;

        let options = EofOptions::new().modes(3).kind(kind);
        let wanted = eofs((&data / &spreads).view(), Some(&weights), &options).unwrap();
        let options = options
            .standardize(true)
            .engine(Engine::new().blocks("step", 4));
        let found = eofs(data.view(), Some(&weights), &options).unwrap();
        assert_close(found.variances(), wanted.variances(), 1e-8);
        assert_close(found.variances(), found.variance_fractions(), 1e-10);
        // The largest value, which sets the sign, lies elsewhere once it is in the data's units.
        let signs = (&found.pcs() * &wanted.pcs())
            .sum_axis(Axis(1))
            .signum()
            .insert_axis(Axis(1));
        assert_close(
            &flat(found.pcs()),
            &flat((&wanted.pcs() * &signs).view()),
            1e-6,
        );
        let patterns = &wanted.patterns() * &signs * &spreads;
        assert_close(&flat(found.patterns()), &flat(patterns.view()), 1e-5);
        let anomalies = &data - data.mean_axis(Axis(0)).unwrap();
        let projected = found.project_anomalies(anomalies.view()).unwrap();
        assert_close(&flat(projected.view()), &flat(found.pcs()), 1e-8);
    }
    let constant = Array2::from_elem((5, 3), 0.1);
    let error = eofs(constant.view(), None, &EofOptions::new().standardize(true)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::EmptySelection);
}

#[test]
fn threads_and_budget_change_nothing() {
    for (steps, cells) in [(100, 280), (280, 100)] {
        let (data, options) = (noise(steps, cells), EofOptions::new().modes(2));
        let wanted = eofs(
            data.view(),
            None,
            &options.clone().engine(Engine::new().threads(1)),
        )
        .unwrap();
        // The smaller budget has no room for the Gram matrix.
        for budget in [250_000, 200_000] {
            let options = options
                .clone()
                .engine(Engine::new().threads(3).memory(budget));
            assert_same(&eofs(data.view(), None, &options).unwrap(), &wanted);
        }
    }
}

#[test]
fn data_with_fewer_modes_than_asked_for_are_refused() {
    let failure = |data: &Array2<f64>, options: &EofOptions| {
        eofs(data.view(), None, options).unwrap_err().kind()
    };
    let two_modes = noise(12, 2).dot(&(noise(2, 30) - 280.0));
    for (kind, _) in KINDS {
        let options = EofOptions::new().kind(kind);
        for data in [two_modes.clone(), two_modes.t().to_owned()] {
            assert_eq!(eofs(data.view(), None, &options).unwrap().pcs().nrows(), 2);
            assert_eq!(failure(&data, &options.clone().modes(3)), ErrorKind::Limit);
            assert_eq!(
                failure(&data, &options.clone().modes(usize::MAX)),
                ErrorKind::Limit
            );
            assert_eq!(
                failure(&data, &options.clone().modes(0)),
                ErrorKind::InvalidArgument
            );
            for value in [0.1, f64::NAN, f64::INFINITY] {
                assert_eq!(
                    failure(&data.mapv(|_| value), &options),
                    ErrorKind::EmptySelection
                );
            }
        }
        assert_eq!(failure(&noise(1, 5), &options), ErrorKind::TooShort);
        assert_eq!(failure(&noise(5, 0), &options), ErrorKind::TooShort);
    }
    let tight = EofOptions::new().engine(Engine::new().memory(2000));
    assert_eq!(
        eofs(two_modes.view(), None, &tight).unwrap().pcs().nrows(),
        2
    );
    assert_eq!(
        failure(&two_modes, &tight.kind(EofKind::Teleconnections)),
        ErrorKind::Limit
    );
}

#[test]
fn rotation_separates_two_regions_that_the_eofs_mix() {
    let (a, b) = (array![1.0, 1.0, -1.0, -1.0], array![1.2, -0.8, 0.8, -1.2]);
    let data = ndarray::stack![Axis(1), a, a, b, b, array![7.0, 7.0, 7.0, 7.0]];
    let pattern = |kind| {
        eofs(data.view(), None, &EofOptions::new().kind(kind))
            .unwrap()
            .patterns()
            .row(0)
            .to_vec()
    };
    let (mixed, rotated) = (pattern(EofKind::Plain), pattern(EofKind::Varimax));
    assert!(mixed[0] > 0.8 && mixed[2] > 0.8, "{mixed:?}");
    assert!(
        rotated[0] < 0.2 && rotated[2] > 1.1 && rotated[4] == 0.0,
        "{rotated:?}"
    );
}
