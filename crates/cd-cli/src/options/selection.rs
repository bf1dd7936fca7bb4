//! Region, level and time.

use std::path::Path;

use clap::Args;
use climate_diagnostics::Result;
use climate_diagnostics::cf::internal::{VerticalAxis, horizontal_dims};
use climate_diagnostics::cf::{Axes, Grid, GridKind, TimeAxis};
use climate_diagnostics::prelude::*;
use climate_diagnostics::stats::Mask;

use super::area::{Masking, Region};

#[derive(Args, Clone)]
#[command(next_help_heading = "Selection")]
pub(crate) struct Subset {
    /// Latitudes: A..B, A.., ..B, one value or a,b,c
    #[arg(long, allow_hyphen_values = true, value_name = "RANGE", value_parser = Pick::latitudes)]
    lat: Option<Pick>,
    /// Longitudes; a range runs eastward, so 160..-160 crosses the date line
    #[arg(long, allow_hyphen_values = true, value_name = "RANGE", value_parser = Pick::longitudes)]
    lon: Option<Pick>,
    /// Levels, with units if you like (500hPa); a range is averaged [default: the first]
    #[arg(long, allow_hyphen_values = true, value_name = "RANGE", value_parser = str::parse::<Pick>)]
    level: Option<Pick>,
    /// Dates, such as 1980..2010 or 1980-06..
    #[arg(long, allow_hyphen_values = true, value_name = "A..B", value_parser = str::parse::<TimeRange>)]
    time: Option<TimeRange>,
    /// One year; with --season djf, the winter that ends in it
    #[arg(long, allow_negative_numbers = true)]
    year: Option<i32>,
    /// annual, djf, mam, jja, son, jjas, other month initials (ndjfm) or numbers (11,12,1)
    #[arg(long)]
    season: Option<Season>,
    /// A label of any other dimension, such as member=3; repeatable
    #[arg(long, value_name = "DIM=VALUE", value_parser = assignment)]
    sel: Vec<(String, String)>,
    /// A named box (nino34, arctic, tropics, europe ...), or a GeoJSON file of polygons
    #[arg(long, value_name = "NAME|FILE")]
    region: Option<Region>,
    /// Only the polygons of the GeoJSON file that have this name or id
    #[arg(long, value_name = "NAME", requires = "region")]
    feature: Option<String>,
    /// Keep only land, sea, or where a mask file is set; land:FILE and sea:FILE take a land-fraction file
    #[arg(long, value_name = "land|sea|FILE", value_parser = Masking::of_surface)]
    mask: Option<Masking>,
    /// The variable of the mask file [default: the only or the usual one]
    #[arg(long, value_name = "NAME", requires = "mask")]
    mask_var: Option<String>,
}

/// The conditions on time that a wider selection keeps.
pub(super) struct Kept {
    pub(super) dates: bool,
    pub(super) season: bool,
}

fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let (dim, value) = text
        .split_once('=')
        .ok_or("write it as DIM=VALUE, such as member=3")?;
    Ok((dim.trim().to_owned(), value.trim().to_owned()))
}

/// Whether `key` means a horizontal or the vertical dimension of `array`.
fn is_spatial(array: &DataArray, key: &str) -> bool {
    let mut spatial = horizontal_dims(array).unwrap_or_default();
    spatial.extend(VerticalAxis::of(array).map(|levels| levels.dim().to_owned()));
    array
        .dims_of(key)
        .is_ok_and(|dims| dims.iter().any(|dim| spatial.contains(dim)))
}

impl Subset {
    /// Without the parts for which `array` has no dimension.
    pub(super) fn fitted_to(&self, array: &DataArray) -> Result<Self> {
        let mut fitted = self.clone();
        if horizontal_dims(array)?.is_empty() {
            (fitted.lat, fitted.lon, fitted.region, fitted.mask) = (None, None, None, None);
        }
        fitted.level = fitted.level.filter(|_| VerticalAxis::of(array).is_some());
        fitted.sel.retain(|(dim, _)| array.has_dim(dim));
        Ok(fitted)
    }

    /// Only the box or the named region.
    pub(crate) fn horizontal(&self) -> Self {
        Self {
            time: None,
            year: None,
            season: None,
            sel: Vec::new(),
            mask: None,
            ..self.on_all_levels()
        }
    }

    /// All but the box or the named region.
    pub(super) fn everywhere(&self) -> Self {
        Self {
            lat: None,
            lon: None,
            region: None,
            ..self.clone()
        }
    }

    /// The same with only the `dates` or the `season` that are kept. `None` if that changes nothing.
    pub(super) fn at_other_times(&self, Kept { dates, season }: Kept) -> Option<Self> {
        let wider = Self {
            time: self.time.filter(|_| dates),
            year: self.year.filter(|_| dates),
            season: self.season.filter(|_| season),
            ..self.clone()
        };
        ((wider.time, wider.year, wider.season) != (self.time, self.year, self.season))
            .then_some(wider)
    }

    /// For a field to compare with, which is cut by regridding if it can be.
    pub(crate) fn for_reference(&self, array: &DataArray) -> Result<Self> {
        let mut fitted = self.fitted_to(array)?;
        if Grid::of(array).is_ok_and(|grid| grid.kind() == GridKind::Rectilinear) {
            (fitted.lat, fitted.lon, fitted.region, fitted.mask) = (None, None, None, None);
        }
        match TimeAxis::of(array) {
            Ok(axis) if axis.is_climatology() => (fitted.time, fitted.year) = (None, None),
            Ok(axis) if axis.dim().is_some() => {}
            _ => (fitted.time, fitted.year, fitted.season) = (None, None, None),
        }
        Ok(fitted)
    }

    /// A mask that takes other variables, and so is no part of the selection.
    pub(super) fn air_mask(&self) -> Option<Mask> {
        match &self.mask {
            Some(Masking::BuiltIn(mask)) if !matches!(mask, Mask::Surface(_)) => Some(mask.clone()),
            _ => None,
        }
    }

    /// The files that the selection reads.
    pub(super) fn paths(&self) -> impl Iterator<Item = &Path> {
        self.region
            .iter()
            .filter_map(Region::path)
            .chain(self.mask.iter().filter_map(Masking::path))
    }

    /// The parts that leave each map and column whole, and so can come before a derivation.
    pub(crate) fn on_whole_fields(&self, dataset: &Dataset) -> Self {
        let mut early = self.clone();
        (early.lat, early.lon, early.region, early.mask) = (None, None, None, None);
        early
            .sel
            .retain(|(key, _)| !dataset.variables().any(|array| is_spatial(array, key)));
        early.on_all_levels()
    }

    /// Fails if levels are asked for that `dataset` lacks. Gives it on the level, if that is a single one.
    pub(crate) fn on_one_level(&self, dataset: &Dataset) -> Result<Option<Dataset>> {
        let Some(level) = &self.level else {
            return Ok(None);
        };
        let selected = dataset.select(&Selection::new().level(level.clone()))?;
        Ok(matches!(level, Pick::Nearest(_)).then_some(selected))
    }

    /// The region and the levels, less those that `result` lacks, or the level if it is `chosen` already.
    pub(crate) fn within(&self, result: &DataArray, chosen: bool) -> Self {
        let (mut late, axes) = (self.clone(), Axes::of(result));
        (late.time, late.year, late.season) = (None, None, None);
        late.sel.retain(|(key, _)| is_spatial(result, key));
        late.level.take_if(|_| chosen);
        let picks = [
            (&mut late.lat, axes.latitude(), "latitude"),
            (&mut late.lon, axes.longitude(), "longitude"),
            (&mut late.level, axes.vertical(), "level"),
        ];
        for (pick, axis, what) in picks {
            if pick.take_if(|_| axis.is_none()).is_some() {
                log::warn!("the result has no {what}, so none is selected");
            }
        }
        late
    }

    pub(crate) fn apply<T: Cf + Clone>(&self, data: &T) -> Result<T> {
        let mut selection = self.selection();
        if let Some(region) = &self.region {
            selection = selection.region(region.domain(self.feature.as_deref())?);
        }
        match &self.mask {
            Some(mask) => mask
                .apply(data, self.mask_var.as_deref())?
                .select(&selection),
            None => data.select(&selection),
        }
    }

    pub(super) fn on_all_levels(&self) -> Self {
        Self {
            level: None,
            ..self.clone()
        }
    }

    /// The parts that need no file.
    fn selection(&self) -> Selection {
        let mut all = self
            .sel
            .iter()
            .fold(Selection::new(), |all, (dim, value)| all.sel(dim, value));
        all = self.lat.iter().cloned().fold(all, Selection::lat);
        all = self.lon.iter().cloned().fold(all, Selection::lon);

        all = self.level.iter().cloned().fold(all, Selection::level);
        all = self.time.into_iter().fold(all, Selection::time);
        all = self.year.into_iter().fold(all, Selection::year);
        all = self.season.into_iter().fold(all, Selection::season);
        match self.mask {
            Some(Masking::BuiltIn(Mask::Surface(surface))) => all.mask(surface),
            _ => all,
        }
    }
}
