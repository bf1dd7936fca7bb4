//! Which files to open, and how to read them.

use std::path::PathBuf;

use clap::Args;
use climate_diagnostics::cf::{Calendar, find_variable};
use climate_diagnostics::io::{CsvOptions, DateOrder, DecimalMark};
use climate_diagnostics::prelude::*;
use climate_diagnostics::units::Unit;
use climate_diagnostics::{Error, ErrorKind, Result};

#[derive(Args)]
#[command(next_help_heading = "Input")]
pub(crate) struct Files {
    /// NetCDF files, Zarr stores, CSV tables, folders or globs; several are joined by time
    #[arg(required = true, value_name = "INPUT")]
    pub(crate) inputs: Vec<PathBuf>,
    /// The variable's name or standard name [default: the only one]; convert takes several
    #[arg(long, value_name = "NAME")]
    pub(super) var: Vec<String>,
    /// Override a wrong or absent units label
    #[arg(long, value_name = "UNITS")]
    pub(super) assume_units: Option<String>,
    /// What to keep where files hold the same dates
    #[arg(long, value_name = "first|last")]
    overlap: Option<Overlap>,
    #[command(flatten)]
    csv: Csv,
}

#[derive(Args)]
struct Csv {
    /// CSV: whether 01/02/2000 has the day or the month first
    #[arg(long, value_name = "dmy|mdy")]
    date_order: Option<DateOrder>,
    /// CSV: the decimal mark, where 1,234 could be either
    #[arg(long, value_name = "point|comma")]
    decimal: Option<DecimalMark>,
    /// CSV: a number or word that marks gaps; repeatable. `none` keeps -99.9 and the like as data
    #[arg(long, value_name = "VALUE", allow_hyphen_values = true)]
    missing: Vec<String>,
    /// CSV: the calendar of the dates, such as noleap or 360_day [default: standard]
    #[arg(long, value_name = "NAME")]
    calendar: Option<Calendar>,
}

impl Csv {
    fn options(&self) -> CsvOptions {
        let mut options = CsvOptions::new();
        options = self
            .date_order
            .into_iter()
            .fold(options, CsvOptions::date_order);
        options = self
            .decimal
            .into_iter()
            .fold(options, CsvOptions::decimal_mark);
        options = self
            .calendar
            .into_iter()
            .fold(options, CsvOptions::calendar);
        self.missing
            .iter()
            .fold(options, |options, marker| match marker.as_str() {
                "none" => options.infer_missing(false),
                _ => options.missing(marker),
            })
    }
}

impl Files {
    pub(crate) fn open(&self) -> Result<Dataset> {
        self.open_variables(&self.var, self.assume_units.as_ref())
    }

    pub(crate) fn names_variable(&self) -> bool {
        !self.var.is_empty()
    }

    /// Opens variables of several kinds, so that units without a name replace only the labels that
    /// are absent, unknown or of their own kind.
    pub(crate) fn open_several(&self) -> Result<Dataset> {
        let Some(units) = self
            .assume_units
            .as_ref()
            .filter(|text| !text.contains('='))
        else {
            return self.open();
        };
        let (dataset, assumed) = (self.open_variables(&self.var, None)?, Unit::parse(units)?);
        let fits = |array: &&DataArray| {
            let own = array
                .attrs()
                .text("units")
                .and_then(|own| Unit::parse(own).ok());
            own.is_none_or(|own| own.is_convertible_to(&assumed))
        };
        let names: Vec<&str> = dataset
            .variables()
            .filter(fits)
            .map(DataArray::name)
            .collect();
        if names.is_empty() {
            let message = format!(
                "no variable has units like `{units}`; name the one that is meant, as in VAR={units}"
            );
            return Err(self.blame(Error::new(ErrorKind::Units, message)));
        }
        log::warn!(
            "the units of {} are taken to be `{units}`",
            names.join(", ")
        );
        names.iter().try_fold(dataset.clone(), |dataset, name| {
            self.relabel(&dataset, name, units)
        })
    }

    /// `dataset` with one variable opened anew in `units`, since files are converted as they are joined.
    pub(super) fn relabel(&self, dataset: &Dataset, name: &str, units: &str) -> Result<Dataset> {
        let opened = self.open_variables(&[name.to_owned()], Some(&units.to_owned()))?;
        let anew = find_variable(&opened, Some(name)).map_err(|error| self.blame(error))?;
        dataset.try_map(|array| {
            Ok(if array.name() == anew.name() {
                &anew
            } else {
                array
            }
            .clone())
        })
    }

    pub(super) fn open_variables(
        &self,
        names: &[String],
        units: Option<&String>,
    ) -> Result<Dataset> {
        if let Some(pairs) = units.filter(|text| text.contains('=')) {
            return pairs.split(',').try_fold(
                self.open_variables(names, None)?,
                |dataset, pair| {
                    let (name, units) = pair
                        .split_once('=')
                        .filter(|(_, units)| !units.contains('='))
                        .ok_or_else(|| {
                            Error::new(
                                ErrorKind::InvalidArgument,
                                "write the assumed units as VAR=UNITS,VAR=UNITS",
                            )
                        })?;
                    self.relabel(&dataset, name.trim(), units.trim())
                },
            );
        }
        let options = names.iter().fold(self.options(), OpenOptions::variable);
        units
            .into_iter()
            .fold(options, OpenOptions::assume_units)
            .open(&self.inputs)
    }

    /// What holds for a second input too.
    pub(super) fn options(&self) -> OpenOptions {
        OpenOptions::new()
            .csv(self.csv.options())
            .overlap(self.overlap.unwrap_or_default())
    }

    /// The inputs as a message names them.
    pub(crate) fn name(&self) -> String {
        match &self.inputs[..] {
            [first, more @ ..] if !more.is_empty() => {
                format!("{} and {} more", first.display(), more.len())
            }
            all => all.iter().map(|only| only.display().to_string()).collect(),
        }
    }

    /// Names the inputs in an error about their data. Errors about one file name it already.
    pub(crate) fn blame(&self, error: Error) -> Error {
        use ErrorKind::{Cancelled, Corrupt, Format, InvalidArgument, Io, NotFound};
        match error.kind() {
            Cancelled | Corrupt | Format | InvalidArgument | Io | NotFound => error,
            _ => error.context(self.name()),
        }
    }
}
