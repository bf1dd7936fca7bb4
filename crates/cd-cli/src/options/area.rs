//! Regions and masks, by name or from files.

use std::path::{Path, PathBuf};
use std::str::FromStr;

use climate_diagnostics::cf::{GeoRegion, find_variable};
use climate_diagnostics::prelude::*;
use climate_diagnostics::stats::Mask;
use climate_diagnostics::{Error, ErrorKind, Result};

/// The value of `--region`.
#[derive(Clone)]
pub(crate) enum Region {
    Named(GeoRegion),
    File(PathBuf),
}

impl FromStr for Region {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        text.parse().map(Self::Named).or_else(|error| {
            if is_path(text) {
                Ok(Self::File(text.into()))
            } else {
                Err(error)
            }
        })
    }
}

fn is_path(text: &str) -> bool {
    Path::new(text).exists()
        || Path::new(text)
            .extension()
            .is_some_and(|extension| extension.len() > 1)
}

impl Region {
    pub(crate) fn path(&self) -> Option<&Path> {
        if let Self::File(path) = self {
            Some(path)
        } else {
            None
        }
    }

    pub(crate) fn domain(&self, feature: Option<&str>) -> Result<GeoRegion> {
        match self {
            Self::Named(_) if feature.is_some() => Err(Error::new(
                ErrorKind::InvalidArgument,
                "--feature goes with a GeoJSON file as --region",
            )),
            Self::Named(domain) => Ok(domain.clone()),
            Self::File(path) => std::fs::read(path)
                .map_err(|cause| Error::new(ErrorKind::Io, format!("cannot read it: {cause}")))
                .and_then(|bytes| {
                    GeoRegion::from_geojson(&String::from_utf8_lossy(&bytes), feature)
                })
                .map_err(|error| error.context(path.display())),
        }
    }
}

/// The value of `--mask`.
#[derive(Clone)]
pub(crate) enum Masking {
    BuiltIn(Mask),
    File(PathBuf, Option<Surface>),
}

impl Masking {
    /// `land`, `sea`, a file, or `land:` or `sea:` and a file.
    pub(super) fn of_surface(text: &str) -> Result<Self> {
        let prefixed = text
            .split_once(':')
            .and_then(|(surface, path)| Some(Self::File(path.into(), Some(surface.parse().ok()?))));
        match (text.parse(), prefixed) {
            (Ok(surface), _) => Ok(Self::BuiltIn(Mask::Surface(surface))),
            (_, Some(file)) => Ok(file),
            _ if is_path(text) => Ok(Self::File(text.into(), None)),
            _ => Err(Error::new(
                ErrorKind::InvalidArgument,
                "give land, sea, or a mask or land-fraction file",
            )),
        }
    }

    /// As [`of_surface`](Self::of_surface), and the masks of the air.
    pub(crate) fn of_any(text: &str) -> Result<Self> {
        text.parse()
            .map(Self::BuiltIn)
            .or_else(|error| Self::of_surface(text).map_err(|_| error))
    }

    pub(super) fn path(&self) -> Option<&Path> {
        if let Self::File(path, _) = self {
            Some(path)
        } else {
            None
        }
    }

    /// `data` under the mask, if that comes from a file.
    pub(super) fn apply<T: Cf + Clone>(&self, data: &T, name: Option<&str>) -> Result<T> {
        let Self::File(path, surface) = self else {
            return Ok(data.clone());
        };
        let file = open(path)?;
        let usual = [
            "land_area_fraction",
            "land_binary_mask",
            "sftlf",
            "lsm",
            "landfrac",
            "lsmask",
            "sftof",
            "mask",
        ];
        let found = usual
            .into_iter()
            .filter(|_| name.is_none())
            .find_map(|name| find_variable(&file, Some(name)).ok());
        let mask = found.map_or_else(|| find_variable(&file, name), Ok);
        let mask = mask.map_err(|error| {
            Error::new(
                ErrorKind::Metadata,
                format!("{error}; name the mask with --mask-var"),
            )
        });
        mask.and_then(|mask| data.mask_with(&mask, *surface))
            .map_err(|error| error.context(path.display()))
    }
}
