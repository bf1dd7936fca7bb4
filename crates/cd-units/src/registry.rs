//! The words that a unit may be made of.

use std::collections::HashMap;
use std::sync::{Arc, LazyLock};

use cd_array::{Result, error};

use crate::definitions::{Definition, PREFIXES, Prefix, RESERVED, UNITS};
use crate::expression::Word;
use crate::grammar::{self, Parsed, Reading};
use crate::spellings;
use crate::unit::Unit;

/// A set of unit definitions. It never changes once made, and is cheap to clone.
///
/// [`Unit::parse`] uses the [standard](Registry::standard) one.
///
/// ```
/// let knot = cd_units::Registry::standard().parse("knots")?;
/// assert_eq!(knot.to_unicode(), "kt");
/// # Ok::<(), cd_array::Error>(())
/// ```
#[derive(Clone)]
pub struct Registry {
    words: Arc<Words>,
}

#[derive(Default)]
struct Words {
    symbols: HashMap<&'static str, &'static Definition>,
    /// In lower case, singular and plural.
    names: HashMap<String, &'static Definition>,
}

impl Registry {
    /// The built-in units: SI, and the others of UDUNITS that climate archives use.
    pub fn standard() -> &'static Self {
        static STANDARD: LazyLock<Registry> = LazyLock::new(|| {
            let mut words = Words::default();
            for unit in UNITS {
                words
                    .symbols
                    .extend(unit.symbols.split_whitespace().map(|symbol| (symbol, unit)));
                for name in unit.names.split_whitespace() {
                    words
                        .names
                        .extend(["", "s"].map(|ending| (name.replace('*', ending), unit)));
                }
            }
            Registry {
                words: Arc::new(words),
            }
        });
        &STANDARD
    }

    /// Reads a unit, as [`Unit::parse`] describes.
    pub fn parse(&self, text: &str) -> Result<Unit> {
        let text = text.trim_matches(|c: char| c.is_whitespace() || c == '\0');
        let respelling = spellings::whole(text);
        let parsed = match grammar::parse(self, respelling.unwrap_or(text), Reading::Plain) {
            Err(error) if !text.contains(char::is_lowercase) => {
                grammar::parse(self, text, Reading::Capitals).map_err(|_| error)?
            }
            other => other?,
        };
        let Parsed {
            expression,
            respelled,
        } = parsed;
        let in_degrees = grammar::parse(self, &expression.to_string(), Reading::Temperatures)
            .ok()
            .filter(|other| other.respelled)
            .and_then(|other| Unit::new(other.expression, true, None));
        Unit::new(expression, respelled || respelling.is_some(), in_degrees).ok_or_else(|| {
            error!(
                Units,
                "cannot read the unit {text:?}: its size is out of range"
            )
        })
    }

    /// A name or symbol, with at most one prefix.
    pub(crate) fn word(&self, text: &str) -> Option<Word> {
        if RESERVED.contains(&text) || (text.len() > 1 && text.contains('%')) {
            return None;
        }
        let (label, factor, unit) = match self.unprefixed(text) {
            Some(unit) => ("", 1.0, unit),
            None => {
                let (prefix, rest) = split_prefix(text)?;
                (prefix.symbols[0], prefix.factor, self.unprefixed(rest)?)
            }
        };
        let mut measure = unit.measure;
        measure.scale *= factor;
        Some(Word {
            text: text.into(),
            label: format!("{label}{}", unit.label),
            measure,
        })
    }

    fn unprefixed(&self, text: &str) -> Option<&'static Definition> {
        let Words { symbols, names } = &*self.words;
        symbols
            .get(text)
            .or_else(|| names.get(&text.to_ascii_lowercase()))
            .copied()
    }
}

/// The longest prefix, as in UDUNITS: `dam` is a dekametre.
fn split_prefix(text: &str) -> Option<(&'static Prefix, &str)> {
    let by_name = PREFIXES.iter().find_map(|prefix| {
        let (head, rest) = text.split_at_checked(prefix.name.len())?;
        head.eq_ignore_ascii_case(prefix.name)
            .then_some((prefix, rest))
    });
    by_name.or_else(|| {
        PREFIXES.iter().find_map(|prefix| {
            let rest = prefix
                .symbols
                .iter()
                .find_map(|symbol| text.strip_prefix(symbol))?;
            Some((prefix, rest))
        })
    })
}

impl Default for Registry {
    fn default() -> Self {
        Self::standard().clone()
    }
}

impl std::fmt::Debug for Registry {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Registry").finish_non_exhaustive()
    }
}
