//! The options that lead out of each kind of failure. The library's messages know no flags.

use climate_diagnostics::{Error, ErrorKind};

pub(crate) fn for_error(error: &Error) -> Option<&'static str> {
    Some(match error.kind() {
        ErrorKind::Ambiguous => "choose one with --var NAME",
        ErrorKind::UnknownName | ErrorKind::MissingAxis => {
            "`climdiag info` shows the variables and the axes that were found"
        }
        ErrorKind::EmptySelection => {
            "change the selection; `climdiag info` shows the extent of the data"
        }
        ErrorKind::ExtraDimension => "select one value with --sel DIM=VALUE, --level or --time",
        ErrorKind::Overlap => "keep one of them with --overlap first or --overlap last",
        ErrorKind::TooShort => {
            "select a longer --time, or give a shorter --period, --segment or --width"
        }
        ErrorKind::NoWeights => "give the cell areas with --weights FILE, or use --weights none",
        ErrorKind::Units => "if the file's label is wrong or absent, set it with --assume-units",
        ErrorKind::DateOrder => "say which with --date-order dmy or --date-order mdy",
        ErrorKind::DecimalMark => "say which with --decimal point or --decimal comma",
        ErrorKind::MissingMarker => {
            "if it marks gaps, give --missing VALUE; --missing none reads every number as data"
        }
        ErrorKind::NoSuchDate => "correct the date, or name the table's calendar with --calendar",
        ErrorKind::Network => {
            "the same command goes on from here; --retries and --timeout make it more patient"
        }
        _ => return None,
    })
}
