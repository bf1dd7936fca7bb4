//! The archives. Each turns a request into a list of files.

mod cds;
mod cmip;
mod earthdata;
mod era;
mod ncar;
mod thredds;
mod url;

use cd_array::Result;

pub(super) use cds::Job;
pub use cmip::Cmip;
pub use earthdata::Earthdata;
pub use era::Era;
pub use ncar::Ncar;
pub use url::Url;

use super::Downloader;
use super::plan::Found;

/// A request to any archive. It converts from [`Era`], [`Cmip`], [`Earthdata`], [`Ncar`] and
/// [`Url`].
#[derive(Clone, Debug)]
pub struct Source(Archive);

macro_rules! archives {
    ($($name:ident),+) => {
        #[derive(Clone, Debug)]
        enum Archive {
            $($name($name)),+
        }

        $(impl From<$name> for Source {
            fn from(request: $name) -> Self {
                Self(Archive::$name(request))
            }
        })+
    };
}

archives!(Era, Cmip, Earthdata, Ncar, Url);

impl Source {
    pub(super) fn find(&self, downloader: &Downloader) -> Result<Vec<Found>> {
        match &self.0 {
            Archive::Era(request) => request.find(),
            Archive::Cmip(request) => request.find(downloader),
            Archive::Earthdata(request) => request.find(downloader),
            Archive::Ncar(request) => request.find(downloader),
            Archive::Url(request) => Ok(vec![request.find()?]),
        }
    }
}

fn strings(values: impl IntoIterator<Item = impl Into<String>>) -> Vec<String> {
    values.into_iter().map(Into::into).collect()
}
