//! `eof`.

use crate::{run, samples, summary};

const SMALL: &str = "eof navy_winds.nc --var UWND --lat -10..10 --lon 150..200 --time 1982..1985";

#[test]
fn modes_are_listed_written_and_drawn() {
    let folder = samples();
    let (status, out, error) = run(
        folder.path(),
        &format!("{SMALL} --modes 2 -o modes.nc -o modes.svg"),
    );
    assert_eq!(status, 0, "{error}");
    assert!(
        out.contains("the mean annual cycle") && out.contains("mode 2"),
        "{out}"
    );
    let written = climate_diagnostics::io::open(folder.path().join("modes.nc")).unwrap();
    let shape = |name| written.variable(name).unwrap().shape().to_vec();
    assert_eq!(
        (shape("pattern"), shape("pc")),
        (vec![2, 9, 21], vec![48, 2])
    );
    assert_eq!(
        (shape("variance_fraction"), shape("north_error")),
        (vec![2], vec![2])
    );
    assert!(
        std::fs::read_to_string(folder.path().join("modes.svg"))
            .unwrap()
            .contains("Component 2")
    );
}

#[test]
fn rotation_shares_out_the_same_variance_and_teleconnections_explain_less() {
    let folder = samples();
    let [plain, rotated, teleconnections] = ["", " --rotate", " --teleconnections"].map(|flag| {
        let facts = summary(folder.path(), &format!("{SMALL}{flag}"));
        assert_eq!(facts["north_error"].is_null(), !flag.is_empty());
        serde_json::from_value::<Vec<f64>>(facts["variance_fraction"].clone()).unwrap()
    });
    assert!((plain.iter().sum::<f64>() - rotated.iter().sum::<f64>()).abs() < 1e-12);
    assert!(rotated[0] < plain[0] && teleconnections[0] < plain[0]);
}

#[test]
fn standardized_cells_have_unit_variance_about_their_cycle() {
    let folder = samples();
    // With more cells than steps, and with fewer.
    for region in ["--lat -10..10 --lon 150..200", "--lat 0..5 --lon 150..160"] {
        let command = format!("eof navy_winds.nc --var UWND {region} --time 1982..1985");
        summary(
            folder.path(),
            &format!("{command} --standardize -o modes.nc"),
        );
        let written = climate_diagnostics::io::open(folder.path().join("modes.nc")).unwrap();
        let [variance, fraction] =
            ["variance", "variance_fraction"].map(|name| written.variable(name).unwrap());
        assert_eq!(variance.attrs().text("units"), Some("1"));
        let [variance, fraction] =
            [variance, fraction].map(|array| array.to_vec::<f64>().unwrap()[0]);
        assert!((variance - fraction).abs() < 1e-10, "{variance} {fraction}");
    }
}

#[test]
fn more_modes_than_the_steps_allow_are_refused() {
    let (status, _, error) = run(samples().path(), &format!("{SMALL} --modes 37"));
    assert!(status == 1 && error.contains("at most 36 modes"), "{error}");
}
