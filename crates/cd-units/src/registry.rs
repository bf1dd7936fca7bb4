//! The words that a unit may be made of.

use std::collections::HashMap;
use std::sync::{Arc, LazyLock};

use cd_array::{Result, bail, error};

use crate::definitions::{Definition, PREFIXES, Prefix, RESERVED, UNITS};
use crate::expression::Word;
use crate::grammar::{self, Parsed, Reading};
use crate::logarithm::Logarithm;
use crate::spellings;
use crate::unit::{Kind, Unit};

/// A set of unit definitions. It never changes once made, and is cheap to clone.
///
/// [`Unit::parse`] uses the [standard](UnitRegistry::standard) one.
///
/// ```
/// let knot = cd_units::UnitRegistry::standard().parse("knots")?;
/// assert_eq!(knot.to_unicode(), "kt");
/// # Ok::<(), cd_array::Error>(())
/// ```
#[derive(Clone)]
#[doc(alias = "ureg")]
pub struct UnitRegistry {
    words: Arc<Words>,
    /// The user's definitions, which win over the built-in ones.
    own: Arc<HashMap<String, Unit>>,
}

#[derive(Default)]
struct Words {
    symbols: HashMap<&'static str, &'static Definition>,
    /// In lower case, singular and plural.
    names: HashMap<String, &'static Definition>,
}

impl UnitRegistry {
    /// The built-in units: SI, and the others of UDUNITS that climate archives use.
    pub fn standard() -> &'static Self {
        static STANDARD: LazyLock<UnitRegistry> = LazyLock::new(|| {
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
            UnitRegistry {
                words: Arc::new(words),
                own: Arc::default(),
            }
        });
        &STANDARD
    }

    /// A registry that also knows `name`, as the unit `definition`.
    ///
    /// The name takes prefixes, and a plural `s` from three letters on. It wins over a built-in unit
    /// of just that name. Figures show the name, while CF text spells out the definition, so that
    /// a file can be read without this registry.
    ///
    /// Fails unless the name is a word without digits, and the definition a unit of this registry
    /// that is neither a date nor logarithmic.
    ///
    /// ```
    /// use cd_units::UnitRegistry;
    ///
    /// let registry = UnitRegistry::standard().with_unit("GtC", "1e12 kg")?;
    /// let emissions = registry.parse("GtC/year")?;
    /// assert_eq!(emissions.to_unicode(), "GtC year⁻¹");
    /// assert_eq!(emissions.to_string(), "(1e12 kg)/year");
    /// # Ok::<(), cd_array::Error>(())
    /// ```
    #[doc(alias = "define")]
    pub fn with_unit(&self, name: &str, definition: &str) -> Result<Self> {
        let keyword = ["per", "since", "after", "from", "ref"].contains(&&*name.to_lowercase());
        if name.is_empty() || keyword || !name.chars().all(grammar::is_letter) {
            bail!(
                InvalidArgument,
                "{name:?} cannot name a unit; use letters and underscores, and no word of the grammar"
            );
        }
        let unit = self
            .parse(definition)
            .map_err(|error| error.context(name))?;
        if !unit.is_linear() {
            bail!(
                Units,
                "{name:?} cannot stand for \"{unit}\", which is a date or logarithmic"
            );
        }
        let mut registry = self.clone();
        Arc::make_mut(&mut registry.own).insert(name.into(), unit);
        Ok(registry)
    }

    /// Reads a unit, as [`Unit::parse`] describes.
    pub fn parse(&self, text: &str) -> Result<Unit> {
        let text = text.trim_matches(|c: char| c.is_whitespace() || c == '\0');
        let logarithm = Logarithm::parse(text).filter(|_| self.own_word(text).is_none());
        let Some((logarithm, reference)) = logarithm else {
            return self.parse_product(text);
        };
        let registry = if logarithm.is_named {
            Self::standard()
        } else {
            self
        };
        let mut unit = registry
            .parse_product(reference.trim())
            .map_err(|error| error.context(text))?;
        let positive = unit.measure.origin == 0.0 && unit.measure.scale > 0.0;
        if reference.trim().is_empty() || !unit.is_linear() || !positive {
            bail!(
                Units,
                "cannot read the unit {text:?}: its reference must be an amount, such as 1 mW"
            );
        }
        unit.respelled |= logarithm.is_named && logarithm.text != text;
        Ok(unit.of_kind(Kind::Logarithmic(logarithm)))
    }

    fn parse_product(&self, text: &str) -> Result<Unit> {
        let respelling = spellings::whole(text).filter(|_| self.own_word(text).is_none());
        let parsed = match grammar::parse(self, respelling.unwrap_or(text), Reading::Plain) {
            Err(error) if !text.contains(char::is_lowercase) => {
                grammar::parse(self, text, Reading::Capitals).map_err(|_| error)?
            }
            other => other?,
        };
        let Parsed {
            expression,
            respelled,
            epoch,
        } = parsed;
        let in_degrees = grammar::parse(
            Self::standard(),
            &expression.to_string(),
            Reading::Temperatures,
        )
        .ok()
        .filter(|other| other.respelled)
        .and_then(|other| Unit::new(other.expression, true, None));
        let unit = Unit::new(expression, respelled || respelling.is_some(), in_degrees);
        let unit = match epoch {
            Some(epoch) => unit.map(|step| step.of_kind(Kind::Date(epoch))),
            None => unit,
        };
        unit.ok_or_else(|| {
            error!(
                Units,
                "cannot read the unit {text:?}: its size is out of range"
            )
        })
    }

    /// One of the user's units, with at most one prefix.
    pub(crate) fn own_word(&self, text: &str) -> Option<Word> {
        let find = |text: &str| {
            let singular = text
                .strip_suffix('s')
                .filter(|name| name.chars().count() >= 3);
            self.own
                .get_key_value(text)
                .or_else(|| self.own.get_key_value(singular?))
        };
        if let Some((name, unit)) = find(text) {
            return Some(Word {
                text: format!("({unit})"),
                label: name.clone(),
                measure: unit.measure,
            });
        }
        // `Pa` stays a pascal, whatever `a` is.
        let (prefix, rest) = split_prefix(text).filter(|_| self.unprefixed(text).is_none())?;
        let (name, unit) = find(rest)?;
        let mut measure = unit.measure;
        measure.scale *= prefix.factor;
        Some(Word {
            text: format!("({})", measure.text()),
            label: format!("{}{name}", prefix.symbols[0]),
            measure,
        })
    }

    /// A built-in name or symbol, with at most one prefix.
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

impl Default for UnitRegistry {
    fn default() -> Self {
        Self::standard().clone()
    }
}

impl std::fmt::Debug for UnitRegistry {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Registry")
            .field("own", &self.own)
            .finish_non_exhaustive()
    }
}
