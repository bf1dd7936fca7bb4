//! The CF standard-name table.

use std::collections::BTreeMap;
use std::io::BufRead;
use std::sync::OnceLock;

use cd_array::{Result, bail, error};
use quick_xml::events::Event;

/// One entry of a [`StandardNames`] table.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct StandardName {
    name: String,
    units: String,
    grib: String,
    amip: String,
    description: String,
}

fn given(text: &str) -> Option<&str> {
    Some(text.trim()).filter(|text| !text.is_empty())
}

impl StandardName {
    /// The name, which is never an alias.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The canonical units. Names for text have none.
    pub fn canonical_units(&self) -> Option<&str> {
        given(&self.units)
    }

    /// The GRIB parameter code, which only older tables give.
    pub fn grib(&self) -> Option<&str> {
        given(&self.grib)
    }

    /// The AMIP variable name, which only older tables give.
    pub fn amip(&self) -> Option<&str> {
        given(&self.amip)
    }

    /// The description, which the embedded table leaves out.
    pub fn description(&self) -> Option<&str> {
        given(&self.description)
    }
}

/// A table of standard names with their aliases.
///
/// ```
/// let table = cd_cf::StandardNames::embedded();
/// let entry = table.get("air_pressure_at_sea_level").ok_or("unknown")?;
/// assert_eq!(entry.name(), "air_pressure_at_mean_sea_level");
/// assert_eq!(entry.canonical_units(), Some("Pa"));
/// # Ok::<(), &str>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct StandardNames {
    version: String,
    entries: BTreeMap<String, StandardName>,
    aliases: BTreeMap<String, String>,
}

impl StandardNames {
    /// The table that this crate carries, without its descriptions.
    pub fn embedded() -> &'static Self {
        static TABLE: OnceLock<StandardNames> = OnceLock::new();
        TABLE.get_or_init(|| Self::from_tsv(include_str!("../data/standard-names.tsv")))
    }

    fn from_tsv(text: &str) -> Self {
        let mut table = Self::default();
        for line in text.lines() {
            let mut cells = line.split('\t').map(str::to_owned);
            let [name, units, grib, amip] =
                std::array::from_fn(|_| cells.next().unwrap_or_default());
            match (name.as_str(), units.strip_prefix('=')) {
                ("#version", _) => table.version = units,
                (_, Some(entry)) => _ = table.aliases.insert(name, entry.to_owned()),
                _ => {
                    _ = table.entries.insert(
                        name.clone(),
                        StandardName {
                            name,
                            units,
                            grib,
                            amip,
                            description: String::new(),
                        },
                    )
                }
            }
        }
        table
    }

    /// The table in the form in which it is embedded.
    #[doc(hidden)]
    pub fn to_tsv(&self) -> String {
        let entries = self.entries.values().map(|entry| {
            [&entry.name, &entry.units, &entry.grib, &entry.amip]
                .map(|cell| cell.trim())
                .join("\t")
        });
        let aliases = self
            .aliases
            .iter()
            .map(|(alias, name)| format!("{alias}\t={name}"));
        let lines = [format!("#version\t{}", self.version)]
            .into_iter()
            .chain(entries)
            .chain(aliases);
        lines
            .map(|line| line.trim_end().to_owned() + "\n")
            .collect()
    }

    /// Reads a table in the XML form in which CF publishes it, of any version.
    ///
    /// Fails if the XML is broken or cut off, or holds no entries.
    pub fn from_xml(xml: impl BufRead) -> Result<Self> {
        let broken = |cause: &dyn std::fmt::Display| {
            error!(Format, "the standard-name table is not sound XML: {cause}")
        };
        let (mut reader, mut buffer) = (quick_xml::Reader::from_reader(xml), Vec::new());
        let (mut table, mut entry, mut text, mut depth) = (
            Self::default(),
            StandardName::default(),
            String::new(),
            0_usize,
        );
        loop {
            buffer.clear();
            match reader
                .read_event_into(&mut buffer)
                .map_err(|cause| broken(&cause))?
            {
                Event::Start(tag) => {
                    depth += 1;
                    if depth == 2 {
                        let id = tag
                            .try_get_attribute("id")
                            .map_err(|cause| broken(&cause))?;
                        let name = id.map(|id| id.value.trim().to_owned());
                        entry = StandardName {
                            name: name.unwrap_or_default(),
                            ..StandardName::default()
                        };
                    }
                    if depth <= 3 {
                        text.clear();
                    }
                }
                Event::Text(piece) => text += &piece,
                Event::CData(piece) => text += &piece,
                Event::GeneralRef(name) => {
                    let escaped = format!("&{};", &*name);
                    text +=
                        &quick_xml::escape::unescape(&escaped).map_err(|cause| broken(&cause))?;
                }
                Event::End(tag) => {
                    depth = depth.saturating_sub(1);
                    let value = text.trim().to_owned();
                    match tag.local_name().as_ref() {
                        "version_number" => table.version = value,
                        "canonical_units" => entry.units = value,
                        "grib" => entry.grib = value,
                        "amip" => entry.amip = value,
                        "description" => entry.description = value,
                        // An alias of two entries stands for the first.
                        "entry_id" => _ = table.aliases.entry(entry.name.clone()).or_insert(value),
                        "entry" if !entry.name.is_empty() => {
                            _ = table.entries.insert(entry.name.clone(), entry.clone())
                        }
                        _ => {}
                    }
                }
                Event::Eof if depth > 0 => bail!(Corrupt, "the standard-name table is cut off"),
                Event::Eof if table.entries.is_empty() => bail!(
                    Format,
                    "this is no standard-name table: it has no `entry` elements"
                ),
                Event::Eof => return Ok(table),
                _ => {}
            }
        }
    }

    /// The table's version number.
    pub fn version(&self) -> &str {
        &self.version
    }

    /// The entry that has this name or alias.
    pub fn get(&self, name: &str) -> Option<&StandardName> {
        self.entries
            .get(name)
            .or_else(|| self.entries.get(self.aliases.get(name)?))
    }

    /// The entries in alphabetical order.
    pub fn entries(&self) -> impl ExactSizeIterator<Item = &StandardName> {
        self.entries.values()
    }

    /// Whether two names are equal, or aliases of one entry.
    pub(crate) fn are_same(&self, a: &str, b: &str) -> bool {
        a == b || self.get(a).is_some_and(|entry| self.get(b) == Some(entry))
    }
}
