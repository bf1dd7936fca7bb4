//! Whatever says which part of the data to take, parsed and then applied to a small field.

#![no_main]

use std::sync::LazyLock;

use cd_array::ndarray::Array4;
use cd_array::{DataArray, Variable};
use cd_cf::{Cf, GeoRegion, Pick, Season, Selection, TimeRange};
use cd_spectral::Period;
use cd_stats::{Interval, Limit, Mode, Place, Reduction, Stat, Statistics, Threshold};

const AXES: [(&str, &str, [f64; 3]); 4] = [
    ("time", "days since 2000-01-01", [15.0, 45.0, 75.0]),
    ("lev", "hPa", [850.0, 500.0, 200.0]),
    ("lat", "degrees_north", [-60.0, 0.0, 60.0]),
    ("lon", "degrees_east", [0.0, 120.0, 240.0]),
];

static FIELD: LazyLock<DataArray> = LazyLock::new(|| {
    let values = Array4::from_shape_fn([3; 4], |(t, z, y, x)| (t + z * y) as f64 - x as f64);
    let field = DataArray::new("v", AXES.map(|axis| axis.0), values).unwrap();
    AXES.iter().fold(field, |field, &(dim, units, labels)| {
        let labels = Variable::new([dim], labels.to_vec()).unwrap();
        let labels = labels.with_attr("units", units);
        field.with_coord(dim, labels).unwrap()
    })
});

fn select(selection: Selection) {
    if let Ok(selected) = FIELD.select(&selection) {
        assert!(!selected.to_vec::<f64>().unwrap().is_empty());
    }
}

fn reduce(reduction: Reduction) {
    let _ = FIELD.reduce(&reduction).and_then(|all| all.to_vec::<f64>());
}

/// `kind` chooses the parser, and `dim` the axis where there is a choice.
fn run(kind: u8, dim: &str, text: &str) -> cd_array::Result<()> {
    let all = Selection::new();
    match kind {
        b'y' => select(all.lat(Pick::latitudes(text)?)),
        b'x' => select(all.lon(Pick::longitudes(text)?)),
        b'z' => select(all.level(text.parse::<Pick>()?)),
        b'k' => select(all.sel(dim, text)),
        b't' => select(all.time(text.parse::<TimeRange>()?)),
        b'r' => select(all.region(text.parse()?)),
        b'g' => select(all.region(GeoRegion::from_geojson(
            text,
            (dim == "lat").then_some("a"),
        )?)),
        b's' => {
            let season: Season = text.parse()?;
            assert_eq!(season.to_string().parse().ok(), Some(season));
            select(all.season(season));
        }
        b'i' => {
            let interval: Interval = text.parse()?;
            assert_eq!(interval.to_string().parse().ok(), Some(interval));
        }
        b'p' => drop(text.parse::<Period>()?.to_string()),
        b'h' => drop((text.parse::<Stat>(), text.parse::<Threshold>()?.to_string())),
        b'm' => {
            if let Ok(Place::Value(place)) = text.parse() {
                assert!(place.value().is_finite());
            }
            reduce(Reduction::new().by(dim, text.parse()?));
        }
        b'l' => {
            let (limit, mode) = text.split_once('|').unwrap_or((text, "avg"));
            let (limit, mode): (Limit, Mode) = (limit.parse()?, mode.parse()?);
            reduce(Reduction::new().limit(dim, limit).by(dim, mode));
        }
        _ => {}
    }
    Ok(())
}

libfuzzer_sys::fuzz_target!(init: cd_fuzz::format_notes(), |bytes: &[u8]| {
    if let [kind, axis, text @ ..] = bytes
        && let Ok(text) = str::from_utf8(text)
    {
        let _ = run(*kind, AXES[usize::from(axis % 4)].0, text);
    }
});
