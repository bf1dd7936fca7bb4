//! The error type that every crate of the workspace returns.

use std::fmt;

/// A result whose error is [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong, for programs that react to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An argument is wrong whatever the data are.
    InvalidArgument,
    /// An input does not exist.
    NotFound,
    /// An input is not in a format that can be read.
    Format,
    /// An input is cut off or damaged.
    Corrupt,
    /// The operating system refused to read or write.
    Io,
    /// No variable, dimension or coordinate has the name asked for.
    UnknownName,
    /// Several variables could be meant.
    Ambiguous,
    /// A selection holds no data, or a point lies off the grid.
    EmptySelection,
    /// The data lack an axis that the operation needs, such as time.
    MissingAxis,
    /// The data have a dimension that the operation cannot keep.
    ExtraDimension,
    /// The shapes, coordinates or calendars of two things disagree.
    Mismatch,
    /// Two inputs hold the same dates.
    Overlap,
    /// A series has too few values.
    TooShort,
    /// Cell areas cannot be found.
    NoWeights,
    /// A unit cannot be parsed or converted.
    Units,
    /// The metadata make no sense, such as a date that its calendar lacks.
    Metadata,
    /// The day or the month could come first in the dates of a table.
    DateOrder,
    /// A number in a table could have a decimal point or a decimal comma.
    DecimalMark,
    /// A cell of a table may or may not mark a gap.
    MissingMarker,
    /// A table holds a date that the calendar lacks.
    NoSuchDate,
    /// The request is sound, but the operation is not defined for these data.
    Unsupported,
    /// The work exceeds a stated limit.
    Limit,
    /// The caller stopped the work.
    Cancelled,
    /// A server cannot be reached, or fails to do what it is asked.
    Network,
    /// A server wants a key, a login or an accepted licence, or cannot be trusted.
    Denied,
}

/// A failure, with a message that names its cause.
///
/// ```
/// use cd_array::{Error, ErrorKind};
///
/// let error = Error::new(ErrorKind::TooShort, "24 steps are needed").context("air.nc");
/// assert_eq!(error.kind(), ErrorKind::TooShort);
/// assert_eq!(error.to_string(), "air.nc: 24 steps are needed");
/// ```
#[derive(Debug)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    cause: Option<Box<dyn std::error::Error + Send + Sync>>,
}

impl Error {
    /// An error of `kind` that displays as `message`.
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self {
            kind,
            message: message.into(),
            cause: None,
        }
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Puts the place of the failure, such as a file or a variable, before the message.
    #[must_use]
    pub fn context(mut self, place: impl fmt::Display) -> Self {
        let prefix = format!("{place}: ");
        // A place that a deeper layer has named already moves to the front.
        if let Some(at) = self.message.find(&format!(": {prefix}")) {
            self.message
                .replace_range(at + 2..at + 2 + prefix.len(), "");
        }
        if !self.message.starts_with(&prefix) {
            self.message.insert_str(0, &prefix);
        }
        self
    }

    /// Keeps the failure underneath as [`source`](std::error::Error::source).
    ///
    /// The message should already tell the cause: most callers print nothing else.
    #[must_use]
    pub fn caused_by(mut self, cause: impl std::error::Error + Send + Sync + 'static) -> Self {
        self.cause = Some(Box::new(cause));
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.cause.as_deref().map(|cause| cause as _)
    }
}

/// Builds an [`Error`] from the name of an [`ErrorKind`] and a format string.
#[doc(hidden)]
#[macro_export]
macro_rules! error {
    ($kind:ident, $($message:tt)+) => {
        $crate::Error::new($crate::ErrorKind::$kind, format!($($message)+))
    };
}

/// Returns early with an [`error!`].
#[doc(hidden)]
#[macro_export]
macro_rules! bail {
    ($($arguments:tt)+) => {
        return Err($crate::error!($($arguments)+))
    };
}
