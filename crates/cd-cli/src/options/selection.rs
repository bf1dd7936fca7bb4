//! Region, level and time.

use clap::Args;
use climate_diagnostics::cf::{Axes, Levels, horizontal_dims};
use climate_diagnostics::prelude::*;
use climate_diagnostics::stats::Mask;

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
    /// Keep only land or only sea
    #[arg(long, value_name = "land|sea", value_parser = |text: &str| text.parse().map(Mask::Surface))]
    mask: Option<Mask>,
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
    spatial.extend(Levels::of(array).map(|levels| levels.dim().to_owned()));
    array
        .dims_of(key)
        .is_ok_and(|dims| dims.iter().any(|dim| spatial.contains(dim)))
}

impl Subset {
    /// Without the parts for which `array` has no dimension.
    pub(super) fn fitted_to(&self, array: &DataArray) -> climate_diagnostics::Result<Self> {
        let mut fitted = self.clone();
        if horizontal_dims(array)?.is_empty() {
            (fitted.lat, fitted.lon, fitted.mask) = (None, None, None);
        }
        fitted.level = fitted.level.filter(|_| Levels::of(array).is_some());
        fitted.sel.retain(|(dim, _)| array.has_dim(dim));
        Ok(fitted)
    }

    /// A mask that takes other variables, and so is no part of the selection.
    pub(super) fn air_mask(&self) -> Option<Mask> {
        self.mask
            .clone()
            .filter(|mask| !matches!(mask, Mask::Surface(_)))
    }

    pub(super) fn selection(&self) -> Selection {
        self.level
            .iter()
            .cloned()
            .fold(self.on_all_levels(), Selection::level)
    }

    /// The parts that leave each map and column whole, and so can come before a derivation.
    pub(crate) fn on_whole_fields(&self, dataset: &Dataset) -> Selection {
        let mut early = self.clone();
        (early.lat, early.lon, early.mask) = (None, None, None);
        early
            .sel
            .retain(|(key, _)| !dataset.variables().any(|array| is_spatial(array, key)));
        early.on_all_levels()
    }

    /// Fails if levels are asked for that `dataset` lacks. Gives it on the level, if that is a single one.
    pub(crate) fn on_one_level(
        &self,
        dataset: &Dataset,
    ) -> climate_diagnostics::Result<Option<Dataset>> {
        let Some(level) = &self.level else {
            return Ok(None);
        };
        let selected = dataset.select(&Selection::new().level(level.clone()))?;
        Ok(matches!(level, Pick::Nearest(_)).then_some(selected))
    }

    /// The region and the levels, less those that `result` lacks, or the level if it is `chosen` already.
    pub(crate) fn within(&self, result: &DataArray, chosen: bool) -> Selection {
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
        late.selection()
    }

    pub(super) fn on_all_levels(&self) -> Selection {
        let mut all = self
            .sel
            .iter()
            .fold(Selection::new(), |all, (dim, value)| all.sel(dim, value));
        all = self.lat.iter().cloned().fold(all, Selection::lat);
        all = self.lon.iter().cloned().fold(all, Selection::lon);

        all = self.time.into_iter().fold(all, Selection::time);
        all = self.year.into_iter().fold(all, Selection::year);
        all = self.season.into_iter().fold(all, Selection::season);
        match self.mask {
            Some(Mask::Surface(surface)) => all.mask(surface),
            _ => all,
        }
    }
}
