//! Fetching data from the archives.
//!
//! A [`Downloader`] first [plans](Downloader::plan) which files a [`Source`] stands for, and then
//! [fetches](Downloader::fetch) them. A file appears under its name only when it is whole.
//!
//! ```no_run
//! use cd_io::download::{Cmip, Downloader, Target};
//!
//! let search = Cmip::new("CMIP6").models(["MIROC6"]).experiments(["historical"]);
//! let search = search.tables(["Amon"]).variables(["tas"]).members(["r1i1p1f1"]);
//! let downloader = Downloader::new();
//! let plan = downloader.plan(search, &Target::folder("miroc"))?;
//! for file in downloader.fetch(&plan)? {
//!     println!("{}", file.path().display());
//! }
//! # Ok::<(), cd_array::Error>(())
//! ```
//!
//! The tests use local imitations of the services. The live ones were not tried.

mod address;
mod agent;
mod area;
mod checksum;
mod content;
mod downloader;
mod http;
mod names;
mod partial;
mod period;
mod plan;
mod progress;
mod retry;
mod secret;
mod sources;
mod transfer;
mod unzip;

pub use checksum::Checksum;
pub use downloader::{Downloader, Fetched};
pub use plan::{Planned, Target};
pub use progress::{Progress, Stage};
pub use sources::{Cmip, Earthdata, Era, Ncar, Source, Url};
