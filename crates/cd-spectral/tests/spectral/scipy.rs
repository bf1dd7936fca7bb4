//! The numbers of `scipy_spectra.py`.

use std::collections::HashMap;
use std::sync::LazyLock;

use cd_spectral::*;
use ndarray::Axis;

use crate::close;

static SCIPY: LazyLock<HashMap<String, Vec<f64>>> =
    LazyLock::new(|| serde_json::from_str(include_str!("scipy_spectra.json")).unwrap());

#[test]
fn windows() {
    let names: Vec<&str> = SCIPY
        .keys()
        .filter_map(|key| key.strip_prefix("periodic "))
        .collect();
    assert_eq!(names.len(), 13);
    for name in names {
        let window: Window = name.parse().unwrap();
        assert_eq!(window.to_string(), name);
        close(
            &window.symmetric(8).unwrap(),
            &SCIPY[&format!("symmetric {name}")],
            1e-11,
        );
        close(
            &window.periodic(8).unwrap(),
            &SCIPY[&format!("periodic {name}")],
            1e-11,
        );
    }
}

#[test]
fn butterworth_filters_and_their_response() {
    for (name, band) in [
        ("low", Band::low(12)),
        ("high", Band::high(12)),
        ("band", Band::between(20, 5)),
        ("stop", Band::outside(20, 5)),
    ] {
        for (way, direction) in [("both", Direction::Both), ("causal", Direction::Causal)] {
            for order in [3, 16] {
                let filter = Filter::butterworth_of_order(band.clone(), order).direction(direction);
                close(
                    &filter.apply(&SCIPY["x"], Axis(0)).unwrap(),
                    &SCIPY[&format!("{way} {name} {order}")],
                    1e-9,
                );
            }
        }
        let design = Filter::butterworth_of_order(band, 16)
            .direction(Direction::Causal)
            .design()
            .unwrap();
        close(
            &[0.04, 0.08, 0.1].map(|f| design.gain(f)),
            &SCIPY[&format!("gain {name}")],
            1e-11,
        );
        close(
            &[0.04, 0.08, 0.1].map(|f| design.phase(f)),
            &SCIPY[&format!("phase {name}")],
            1e-8,
        );
    }
}

#[test]
fn any_coefficients() {
    let doubled = |name: &str| {
        SCIPY[name]
            .iter()
            .map(|value| 2.0 * value)
            .collect::<Vec<_>>()
    };
    let filter = Filter::from_coefficients(doubled("b"), doubled("a"));
    close(
        &filter.apply(&SCIPY["x"], Axis(0)).unwrap(),
        &SCIPY["filtfilt"],
        1e-8,
    );
}

#[test]
fn lanczos_weights_and_ends() {
    let filter = Filter::lanczos(Band::low(12));
    close(
        filter.design().unwrap().sections()[0].b(),
        &SCIPY["lanczos"],
        1e-12,
    );
    for ends in ["mirror", "hold", "cyclic"] {
        let filtered = filter
            .clone()
            .ends(ends.parse().unwrap())
            .apply(&SCIPY["x"], Axis(0));
        close(&filtered.unwrap(), &SCIPY[&format!("lanczos {ends}")], 1e-9);
    }
}

#[test]
fn spectra_of_even_and_odd_segments() {
    for len in [30, 25] {
        let wanted = |name: &str| &SCIPY[&format!("{name} {len}")];
        let options = SpectrumOptions::new().segment(len).step(1.0 / 12.0);
        let own = spectrum(&SCIPY["x"], Axis(0), &options).unwrap();
        close(own.frequency(), wanted("frequency"), 1e-11);
        close(own.power(), wanted("power"), 1e-11);
        let cross = cross_spectrum(&SCIPY["x"], &SCIPY["y"], Axis(0), &options).unwrap();
        close(cross.power(), wanted("power"), 1e-11);
        close(cross.cospectrum(), wanted("cospectrum"), 1e-11);
        close(cross.quadrature(), wanted("quadrature"), 1e-11);
        close(cross.coherence(), wanted("coherence"), 1e-11);
        let options = options.window(Window::Hamming).detrend(true);
        close(
            spectrum(&SCIPY["x"], Axis(0), &options).unwrap().power(),
            wanted("detrended"),
            1e-11,
        );
    }
}

#[test]
fn the_confidence_line_is_a_quantile_of_chi_squared() {
    let spectrum = spectrum(&SCIPY["x"], Axis(0), &SpectrumOptions::new()).unwrap();
    let ratio = spectrum.confidence() / spectrum.background();
    close(&[ratio[0], ratio[14]], &SCIPY["chi squared"], 1e-7);
}
