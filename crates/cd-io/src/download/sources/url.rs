//! Plain addresses, and short names for open datasets.

use cd_array::{Result, bail};

use crate::download::Checksum;
use crate::download::address::Address;
use crate::download::plan::Found;
use crate::download::secret::Secret;
use crate::download::transfer::Remote;

const SERVER: &str = "https://downloads.psl.noaa.gov/Datasets";
const NAMED: [(&str, &str); 4] = [
    (
        "ncep-air",
        "ncep.reanalysis/Monthlies/surface/air.mon.mean.nc",
    ),
    ("ersst", "noaa.ersst.v5/sst.mnmean.nc"),
    (
        "gistemp",
        "gistemp/combined/1200km/air.2x2.1200.mon.anom.comb.nc",
    ),
    ("gpcp", "gpcp/precip.mon.mean.nc"),
];

/// One file, by its address or by the short name of a monthly dataset at NOAA PSL.
///
/// | Name | Dataset |
/// |---|---|
/// | `ncep-air` | Near-surface air temperature of the NCEP/NCAR reanalysis |
/// | `ersst` | Sea surface temperature, ERSST v5 |
/// | `gistemp` | Surface temperature anomaly, GISTEMP with 1200 km smoothing |
/// | `gpcp` | Precipitation, GPCP |
///
/// In a folder the file takes the last part of its address as its name, or else the short name
/// and `.nc`. A `user:password@` in the address is sent to that host alone.
#[derive(Clone, Debug)]
pub struct Url {
    address: Secret,
    checksum: Option<Checksum>,
    server: Option<Secret>,
}

impl Url {
    /// An `http` or `https` address, or a short name.
    pub fn new(address: impl Into<String>) -> Self {
        Self {
            address: Secret::new(address),
            checksum: None,
            server: None,
        }
    }

    /// The short names.
    pub fn names() -> impl Iterator<Item = &'static str> {
        NAMED.iter().map(|(name, _)| *name)
    }

    /// The checksum that the file must have.
    #[must_use]
    pub fn checksum(mut self, checksum: Checksum) -> Self {
        self.checksum = Some(checksum);
        self
    }

    /// The folder of datasets in which short names are found, instead of `CLIMDIAG_PSL_URL` or
    /// NOAA PSL's.
    #[must_use]
    pub fn server(mut self, address: impl Into<String>) -> Self {
        self.server = Some(Secret::new(address));
        self
    }

    pub(super) fn find(&self) -> Result<Found> {
        let text = self.address.reveal();
        let named = NAMED
            .iter()
            .find(|(name, _)| name.eq_ignore_ascii_case(text));
        let (name, address) = match named {
            Some((name, path)) => {
                let server = Address::of_service(self.server.as_ref(), "CLIMDIAG_PSL_URL", SERVER)?;
                (format!("{name}.nc"), server.below(path)?)
            }
            None if text.contains("://") => {
                let address = Address::parse(text)?;
                (address.last_segment(), address)
            }
            None => bail!(
                InvalidArgument,
                "give an address that starts with https:// or http://, or one of the names {}",
                Self::names().collect::<Vec<_>>().join(", ")
            ),
        };
        let mut remote = Remote::at(address);
        remote.checksum.clone_from(&self.checksum);
        Ok(Found::stored(name, remote))
    }
}
