//! A real sample that is built into the library, and the main job on it.

use std::path::{Path, PathBuf};

use cd_array::{Dataset, Result, error};
use cd_io::Staged;

use crate::prelude::*;

/// The files of the sample. `data/README.md` in this crate gives their sources and licences.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sample {
    /// `UWND`: the US Navy's monthly zonal surface wind, global, 1982 to 1992.
    Winds,
    /// `air_temperature`: a Met Office projection for North America, yearly, 1860 to 2099.
    Warming,
}

impl Sample {
    /// Writes the file into `folder`, which is made if need be, and returns its path.
    pub fn write_into(self, folder: impl AsRef<Path>) -> Result<PathBuf> {
        let folder = folder.as_ref();
        let (name, bytes): (_, &[u8]) = match self {
            Self::Winds => ("navy_winds.nc", include_bytes!("../data/navy_winds.nc")),
            Self::Warming => (
                "a1b_north_america.nc",
                include_bytes!("../data/a1b_north_america.nc"),
            ),
        };
        std::fs::create_dir_all(folder)
            .map_err(|cause| error!(Io, "{}: cannot make the folder: {cause}", folder.display()))?;
        Staged::from_bytes(folder.join(name), bytes)?.commit()?;
        Ok(folder.join(name))
    }
}

/// A file that [`run`] wrote.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Written {
    /// Where it is.
    pub path: PathBuf,
    /// What it shows.
    pub description: &'static str,
}

/// Writes the sample into `folder`, and beside it a series, a decomposition, a trend and two trend
/// maps, each as a figure and as data.
pub fn run(folder: impl AsRef<Path>, engine: &Engine) -> Result<Vec<Written>> {
    let folder = folder.as_ref();
    let (winds, warming) = (
        Sample::Winds.write_into(folder)?,
        Sample::Warming.write_into(folder)?,
    );
    let (wind, air) = (
        open(&winds)?.variable("UWND")?,
        open(&warming)?.variable("air_temperature")?,
    );
    let mut written = vec![
        Written {
            path: winds,
            description: "sample: monthly zonal wind (US Navy FNOC, by NOAA PMEL)",
        },
        Written {
            path: warming,
            description: "sample: yearly air temperature, A1B scenario (UK Met Office)",
        },
    ];
    let mut save = |stem: &str, extension: &str, data: Dataset, figure: Figure, description| {
        let (picture, numbers) = (
            folder.join(stem).with_extension("png"),
            folder.join(stem).with_extension(extension),
        );
        figure.save(&picture)?;
        data.save(&numbers)?;
        written.push(Written {
            path: picture,
            description,
        });
        written.push(Written {
            path: numbers,
            description: "its numbers",
        });
        Result::<()>::Ok(())
    };
    let trend = TrendOptions::new().engine(engine.clone());

    let pacific = wind.select(&Selection::new().lat(-5.0..=5.0).lon(160.0..=-150.0))?;
    let trades = pacific.spatial_mean(&SpatialOptions::new().engine(engine.clone()))?;
    let description = "the trade winds of the central Pacific, which slacken in each El Niño";
    save(
        "wind_series",
        "csv",
        trades.clone().into(),
        trades.figure()?,
        description,
    )?;
    let parts = trades.decompose(&StlOptions::new())?;
    let description = "that series as trend, seasonal cycle and residual";
    save(
        "wind_decomposition",
        "csv",
        parts.to_dataset(),
        parts.figure()?,
        description,
    )?;
    let map = wind.trend_map(&trend)?;
    let figure = map.figure()?.projection(Projection::Robinson);
    save(
        "wind_trend_map",
        "nc",
        map.to_dataset(),
        figure,
        "the robust STL trend of every cell",
    )?;

    let century = air
        .select(&Selection::new().time(2000..=2099))?
        .convert_units("degC")?;
    let regional = century.trend(&trend)?;
    let description = "the projected warming of the whole region";
    save(
        "warming_trend",
        "json",
        regional.to_dataset(),
        regional.figure()?,
        description,
    )?;
    let map = century.trend_map(&trend)?;
    save(
        "warming_trend_map",
        "nc",
        map.to_dataset(),
        map.figure()?,
        "and of every cell",
    )?;
    Ok(written)
}
