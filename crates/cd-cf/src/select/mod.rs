//! Narrowing an array to a region, levels and times.

mod domain;
mod geojson;
mod horizontal;
mod line;
pub(crate) mod mask;
mod pick;
mod surface;
mod time;

use cd_array::{DType, DataArray, Dataset, ErrorKind, Label, Result, Variable, bail};

pub use domain::GeoRegion;
pub use pick::Pick;
pub use surface::Surface;

use crate::grid::edges;
use crate::internal::VerticalAxis;
use crate::{Axes, Keys, Season, TimeAxis, TimeRange, hint, sizes};
use line::Line;
use time::When;

/// What [`Cf::select`](crate::Cf::select) keeps. Cells and steps stay in the order of the data.
///
/// ```
/// use cd_cf::{Pick, Season, Selection};
///
/// let winters = Selection::new()
///     .lat(30.0..=60.0)
///     .lon(-10.0..=40.0)
///     .level("500hPa".parse::<Pick>()?)
///     .time(1980..=2010)
///     .season(Season::DJF);
/// assert_ne!(winters, Selection::new());
/// # Ok::<(), cd_array::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Selection {
    lat: Option<Pick>,
    lon: Option<Pick>,
    level: Option<Pick>,
    surface: Option<Surface>,
    region: Option<GeoRegion>,
    when: When,
    others: Vec<(String, String)>,
}

impl Selection {
    /// Everything.
    pub fn new() -> Self {
        Self::default()
    }

    /// True latitudes. A range ignores its order.
    ///
    /// On a grid whose rows do not follow latitudes, the rows and columns that hold chosen cells
    /// are kept, and their other cells are missing.
    #[must_use]
    pub fn lat(self, pick: impl Into<Pick>) -> Self {
        Self {
            lat: Some(pick.into()),
            ..self
        }
    }

    /// True longitudes. A range is the arc eastward from its first value to its second, on any
    /// convention: `160..=-160` crosses the date line, and a span of 360 is the whole circle.
    #[must_use]
    pub fn lon(self, pick: impl Into<Pick>) -> Self {
        Self {
            lon: Some(pick.into()),
            ..self
        }
    }

    /// Levels. One value drops the dimension. A diagnostic that needs one level averages a range
    /// by layer thickness, and keeps the levels of a list apart.
    #[must_use]
    pub fn level(self, pick: impl Into<Pick>) -> Self {
        Self {
            level: Some(pick.into()),
            ..self
        }
    }

    /// A named box or polygons, within any range of latitude and longitude. Of polygons, the cells whose
    /// centres they hold are kept, and the rest of their rows and columns are missing.
    #[must_use]
    pub fn region(self, region: GeoRegion) -> Self {
        Self {
            region: Some(region),
            ..self
        }
    }

    /// Only land or only sea; the other cells become missing.
    #[must_use]
    pub fn mask(self, surface: Surface) -> Self {
        Self {
            surface: Some(surface),
            ..self
        }
    }

    /// Calendar dates, with or without a season.
    #[must_use]
    pub fn time(mut self, range: impl Into<TimeRange>) -> Self {
        self.when.range = Some(range.into());
        self
    }

    /// The steps in the months of a season.
    #[must_use]
    pub fn season(mut self, season: Season) -> Self {
        self.when.season = Some(season);
        self
    }

    /// One year. With a season over New Year, the one that ends in this year.
    #[must_use]
    pub fn year(mut self, year: i32) -> Self {
        self.when.year = Some(year);
        self
    }

    /// Labels of any other coordinate or dimension: `3`, `1..5`, `1,4` or `r1i1p1`.
    ///
    /// Labels must match exactly, and one label drops the dimension. A dimension without a
    /// coordinate is counted from 0. `name` may be a [CF key](Keys); time, levels, latitude and
    /// longitude are selected as by their own methods.
    #[must_use]
    pub fn sel(mut self, name: impl Into<String>, labels: impl ToString) -> Self {
        self.others.push((name.into(), labels.to_string()));
        self
    }

    /// Applies each part to the arrays that have its axis. Fails if none has.
    pub(crate) fn apply_to_all(&self, dataset: &Dataset) -> Result<Dataset> {
        let nothing = Self::new;
        let others = self.others.iter().map(|other| Self {
            others: vec![other.clone()],
            ..nothing()
        });
        let mut parts = others.chain([
            Self {
                when: self.when,
                ..nothing()
            },
            Self {
                level: self.level.clone(),
                ..nothing()
            },
            Self {
                lat: self.lat.clone(),
                lon: self.lon.clone(),
                surface: self.surface,
                region: self.region.clone(),
                ..nothing()
            },
        ]);
        parts.try_fold(dataset.clone(), |dataset, part| {
            // The height of a surface field is no level to choose among, beside fields that have some.
            let layered = |array: &DataArray| VerticalAxis::of(array).is_some();
            let only_layered = part.level.is_some() && dataset.variables().any(layered);
            let (mut applied, mut lacking) = (false, None);
            let narrowed = dataset.try_map(|array| {
                match (!only_layered || layered(array)).then(|| part.apply(array)) {
                    Some(Err(error))
                        if matches!(
                            error.kind(),
                            ErrorKind::MissingAxis | ErrorKind::UnknownName
                        ) =>
                    {
                        lacking.get_or_insert(error);
                        Ok(array.clone())
                    }
                    Some(result) => result.inspect(|_| applied = true),
                    None => Ok(array.clone()),
                }
            })?;
            lacking.filter(|_| !applied).map_or(Ok(narrowed), Err)
        })
    }

    pub(crate) fn apply(&self, array: &DataArray) -> Result<DataArray> {
        let mut array = edges::with_row_and_column_bounds(array.clone())?;
        for (name, labels) in &self.others {
            array = by_key(array, name, labels)?;
        }
        array = self.when.select(array)?;
        if let Some(pick) = &self.level {
            array = by_level(array, pick)?;
        }
        if let Some(region) = &self.region {
            array = region.select(array)?;
        }
        array = horizontal::select(array, self.lat.as_ref(), self.lon.as_ref())?;
        self.surface
            .map_or(Ok(array.clone()), |surface| surface.select(&array))
    }
}

/// The array with missing values wherever `keep` is not positive.
fn masked(array: &DataArray, keep: &Variable) -> Result<DataArray> {
    let mask = |value: f64, keep: f64| if keep > 0.0 { value } else { f64::NAN };
    Ok(array.with_variable(array.variable().zip_with(keep, mask)?))
}

fn by_level(array: DataArray, pick: &Pick) -> Result<DataArray> {
    let axes = Axes::of(&array);
    let Some(name) = axes.vertical() else {
        bail!(
            MissingAxis,
            "`{}` has no levels; its dimensions are {}",
            array.name(),
            array.sizes()
        );
    };
    let coord = array.require_coord(name)?;
    let kept = Line::locate("level", coord, pick, &edges::vertical(coord)?, false)?;
    if sizes::is_nominal(coord) {
        log::warn!(
            "`{name}` holds model levels that follow the ground, and they are chosen by their labels; over high ground their pressure is far lower"
        );
    }
    let Some(dim) = coord.dims().first().cloned() else {
        return Ok(array);
    };
    let (array, choice) = match pick {
        Pick::Nearest(_) => return array.isel(&dim, kept[0]),
        Pick::Range(..) => (edges::attach(array, name, edges::vertical)?, hint::LAYER),
        Pick::Each(_) => (array, hint::EACH),
    };
    let mut coord = array.require_coord(name)?.clone();
    coord.hints_mut().set(hint::LEVELS, choice);
    array.with_coord(name, coord)?.isel(&dim, kept)
}

/// Selects along any dimension or coordinate. Along an axis it is that axis' own kind of selection,
/// so that years are never compared with days since an epoch.
fn by_key(array: DataArray, key: &str, labels: &str) -> Result<DataArray> {
    let name = if array.has_dim(key) {
        key.to_owned()
    } else {
        array
            .coord_of(key)
            .or_else(|error| array.dim_of(key).map_err(|_| error))?
    };
    let (axes, own) = (Axes::of(&array), Some(name.as_str()));
    let selection = match own {
        _ if own == axes.time() && TimeAxis::of(&array).is_ok() => {
            Selection::new().time(labels.parse::<TimeRange>()?)
        }
        _ if own == axes.vertical() => Selection::new().level(labels.parse::<Pick>()?),
        _ if own == axes.latitude() => Selection::new().lat(Pick::latitudes(labels)?),
        _ if own == axes.longitude() => Selection::new().lon(Pick::longitudes(labels)?),
        _ => {
            let mut chosen = by_label(array, &name, labels)?;
            chosen
                .hints_mut()
                .append(hint::CHOSEN, ", ", &format!("{name} {labels}"));
            return Ok(chosen);
        }
    };
    selection.apply(&array)
}

fn by_label(mut array: DataArray, name: &str, labels: &str) -> Result<DataArray> {
    if let (Some(len), None) = (array.size(name), array.coord(name)) {
        array = array.with_axis(name, (0..len as i64).collect::<Vec<_>>())?;
    }
    let coord = array.require_coord(name)?;
    let label = if coord.dtype() == DType::Text {
        if let ([dim], true) = (coord.dims(), labels.contains(',')) {
            let each = labels.split(',').map(|label| array.sel(name, label.trim()));
            let order = array.dims().to_vec();
            let joined = DataArray::concat(&each.collect::<Result<Vec<_>>>()?, dim)?;
            return joined.transpose(&order);
        }
        Label::from(labels)
    } else {
        let pick: Pick = labels.parse()?;
        match pick.in_units_of(coord)? {
            pick::Numbers::Range(first, last) => Label::Between(
                first.unwrap_or(f64::NEG_INFINITY),
                last.unwrap_or(f64::INFINITY),
            ),
            pick::Numbers::Points(points) if matches!(pick, Pick::Nearest(_)) => points[0].into(),
            pick::Numbers::Points(points) => points.into(),
        }
    };
    if coord.dims().is_empty() {
        return label
            .locate(coord)
            .map(|_| array.clone())
            .map_err(|error| error.context(name));
    }
    array.sel(name, label)
}
