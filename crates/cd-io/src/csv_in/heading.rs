//! What the heading of a column says.

use cd_array::Attributes;
use cd_units::Unit;

/// A part that a column can play in dating a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Date,
    Year,
    Month,
    Day,
    DayOfYear,
    Hour,
    Minute,
    Second,
}

const ROLES: [(Role, &str); 8] = [
    (
        Role::Date,
        "date dates time datetime timestamp validtime period datum zeit messdatum fecha yearmonth \
         messdatumbeginn messdatumende yyyymm yyyymmdd yyyymmddhh decimaldate decimalyear decyear decimal",
    ),
    (
        Role::Year,
        "year years yr yyyy yy jahr année annee año ano anno år jaar",
    ),
    (
        Role::Month,
        "month mon mo mth mnth monat mois mes mês mese maand måned månad",
    ),
    (Role::Day, "day dy da tag jour día dia giorno dag"),
    (Role::DayOfYear, "doy dayofyear yday jday"),
    (Role::Hour, "hour hr hh stunde heure hora uur"),
    (Role::Minute, "minute"),
    (Role::Second, "second"),
];

/// A heading up to any brackets.
fn label(heading: &str) -> &str {
    heading.split(['(', '[']).next().unwrap_or(heading)
}

/// The letters and digits of a heading's [`label`], in lower case.
pub(super) fn key(heading: &str) -> String {
    label(heading)
        .to_lowercase()
        .replace(|c: char| !c.is_alphanumeric(), "")
}

/// The role that `heading` names whatever stands beside it.
pub(super) fn role(heading: &str) -> Option<Role> {
    let key = key(heading);
    // `MO_N` is a monthly cloud cover, not `mon`.
    if key.len() <= 4 && label(heading).trim_matches(['_', ' ']).contains('_') {
        return None;
    }
    let named = |(_, names): &&(Role, &str)| names.split(' ').any(|name| name == key);
    ROLES.iter().find(named).map(|&(role, _)| role)
}

/// The role of each column. `mm`, `dd` and `min` may also be rain, wind and a minimum, so they
/// only count in a run such as `YY MM DD hh mm`.
pub(super) fn roles(headings: &[String]) -> Vec<Option<Role>> {
    let mut roles: Vec<Option<Role>> = Vec::new();
    for (column, heading) in headings.iter().enumerate() {
        let before = column
            .checked_sub(1)
            .map(|left| (roles[left], key(&headings[left])));
        let next = headings.get(column + 1).map(|next| key(next));
        let before = before.as_ref().map(|(role, key)| (*role, key.as_str()));
        roles.push(match (before, key(heading).as_str()) {
            (Some((_, "yy" | "yyyy")), "mm") => Some(Role::Month),
            (Some((Some(Role::Year), _)), "mm") if next.as_deref() == Some("dd") => {
                Some(Role::Month)
            }
            (Some((_, "mm")), "dd") if roles[column - 1].is_some() => Some(Role::Day),
            (Some((_, "hh")), "mm" | "mn" | "mi") => Some(Role::Minute),
            _ => role(heading),
        });
    }
    roles
}

/// Whether the heading is one under which a table names its station or its place.
pub(super) fn is_identifier(heading: &str) -> bool {
    let names = "id stn staid souid wmo lat latitude lon long \
                 longitude elevation elev altitude alt";
    let key = key(heading);
    key.contains("station") || names.split(' ').any(|name| name == key)
}

/// `text` as units, if it is some and not a remark such as `(1961-1990)` or `(min)`.
pub(super) fn units(text: &str) -> Option<&str> {
    let text = text.trim_matches(['(', ')', '[', ']', ' ']);
    let worded = text.contains(|c: char| c.is_alphabetic() || c == '%');
    let remark = text.eq_ignore_ascii_case("min");
    (worded && !remark && Unit::parse(text).is_ok()).then_some(text)
}

/// `label` as a name that every format can store.
pub(super) fn name(label: &str) -> String {
    let words = label.split(|c: char| !c.is_alphanumeric() && !"_-.".contains(c));
    let words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
    words.join("_").trim_matches(['-', '.']).to_owned()
}

/// The name and attributes in a heading such as `Mean temp (degC)`, with `below` it in a row of units.
pub(super) fn describe(heading: &str, below: &str) -> (String, Attributes) {
    // NOAA PSL follows a name with its marker and an address.
    let heading = heading
        .split(" missing value")
        .next()
        .unwrap_or(heading)
        .trim();
    let last = heading
        .rfind(['(', '['])
        .filter(|_| heading.ends_with([')', ']']));
    let bracketed = last.and_then(|at| Some((heading[..at].trim(), units(&heading[at..])?)));
    let (label, units) = match bracketed {
        Some((label, units)) => (label, Some(units)),
        None => (heading, units(below)),
    };
    let (name, mut attrs) = (name(label), Attributes::new());
    if name != label {
        attrs.set(
            "long_name",
            label.split_whitespace().collect::<Vec<_>>().join(" "),
        );
    }
    if let Some(units) = units {
        set_units(&mut attrs, label, units);
    }
    (name, attrs)
}

/// Gives `units` to the quantity that is called `label`.
pub(super) fn set_units(attrs: &mut Attributes, label: &str, units: &str) {
    attrs.set("units", units);
    let is_temperature =
        ["C", "F"].contains(&units) || Unit::parse(units).is_ok_and(|unit| unit.is_temperature());
    // Converting an anomaly from degC to K must not add 273.15.
    if is_temperature && label.to_lowercase().contains("anom") {
        attrs.set("units_metadata", "temperature: difference");
    }
}
