//! The options that lead out of each kind of failure. The library's messages know no flags.

use clap::Command;
use climate_diagnostics::{Error, ErrorKind};

/// The ways out of a record that is too short, each with its option.
const TOO_SHORT: [(&str, &str); 8] = [
    ("time", "a longer"),
    ("period", "a shorter"),
    ("segment", "a shorter"),
    ("width", "a shorter"),
    ("lag", "a shorter"),
    ("sigma", "a lower"),
    ("min-valid", "a lower"),
    ("bridge", "a longer"),
];

/// The way out of `error`, by those options that `command` has.
pub(crate) fn for_error(error: &Error, command: &Command) -> Option<String> {
    let has = |flag: &str| {
        let mut options = command.get_arguments();
        options.any(|option| {
            option.get_long() == Some(flag)
                || option
                    .get_all_aliases()
                    .is_some_and(|all| all.contains(&flag))
        })
    };
    if error.kind() == ErrorKind::TooShort {
        let ways = TOO_SHORT.iter().filter(|(flag, _)| has(flag));
        let ways: Vec<String> = ways.map(|(flag, how)| format!("{how} --{flag}")).collect();
        return (!ways.is_empty()).then(|| format!("try {}", ways.join(", or ")));
    }
    let advice = for_kind(error.kind())?;
    let mut flags = advice
        .split([' ', ','])
        .filter_map(|word| word.strip_prefix("--"));
    flags.all(has).then(|| advice.to_owned())
}

fn for_kind(kind: ErrorKind) -> Option<&'static str> {
    Some(match kind {
        ErrorKind::Ambiguous => "choose one with --var NAME",
        ErrorKind::UnknownName | ErrorKind::MissingAxis => {
            "`climdiag info` shows the variables and the axes that were found"
        }
        ErrorKind::EmptySelection => {
            "change the selection; `climdiag info` shows the extent of the data"
        }
        ErrorKind::ExtraDimension => "select one value with --sel DIM=VALUE, --level or --time",
        ErrorKind::Overlap => "keep one of them with --overlap first or --overlap last",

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
