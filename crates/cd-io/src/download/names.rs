//! File names that come from a server.

use cd_array::{Result, bail};

/// Leaves room for a suffix within the 255 bytes that file systems allow.
const LONGEST: usize = 240;

/// `name`, if on every system it means a visible file directly in the folder it is joined to.
pub(super) fn checked(name: &str) -> Result<&str> {
    let stem = name.split('.').next().unwrap_or_default().to_uppercase();
    let is_device = cfg!(windows)
        && (matches!(&*stem, "CON" | "PRN" | "AUX" | "NUL")
            || stem.len() == 4 && (stem.starts_with("COM") || stem.starts_with("LPT")));
    let is_special =
        |c: char| c.is_control() || matches!(c, '/' | '\\') || cfg!(windows) && c == ':';
    if stem.is_empty() || is_device || name.len() > LONGEST || name.contains(is_special) {
        bail!(
            Format,
            "{name:?} is not a plain file name, and nothing is saved under it; fetch the file by \
             its address, and name it yourself"
        );
    }
    Ok(name)
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_plain_names_pass() {
        for bad in ["", ".", "..", "../a.nc", "/a.nc", "a\\b", ".profile", "a\n"] {
            assert!(super::checked(bad).is_err(), "{bad:?}");
        }
        assert!(super::checked("MERRA2_400.tavgM..2020 01.nc4").is_ok());
    }
}
