//! What climate archives write where UDUNITS has another word, or none.

/// Whole strings, in lower case with single spaces, and their UDUNITS text.
const WHOLE: &[(&[&str], &str)] = &[
    (&["m/s", "m/sec", "mps"], "m s-1"),
    (&["cm/s", "cm/sec"], "cm s-1"),
    (&["pa/s"], "Pa s-1"),
    (&["g/kg"], "g kg-1"),
    (&["kg/kg"], "kg kg-1"),
    (
        &[
            "m of water equivalent",
            "m of water",
            "geopotential meters",
            "geopotential metres",
        ],
        "m",
    ),
    (&["m of water equivalent s**-1"], "m s-1"),
    (
        &[
            "pss-78",
            "pss78",
            "pss",
            "permil",
            "per mil",
            "per mille",
            "‰",
        ],
        "1e-3",
    ),
    (
        &[
            "",
            "(0 - 1)",
            "(0-1)",
            "0-1",
            "0 - 1",
            "fraction",
            "dimensionless",
            "unitless",
            "nondimensional",
        ],
        "1",
    ),
];

/// Words in any letter case, which win over the meaning in UDUNITS: there `mb` is a millibarn,
/// `mph` a milliphot and `Sv` a sievert.
const WORDS: &[(&[&str], &str)] = &[
    (&["mb", "mbs"], "mbar"),
    (&["hpa"], "hPa"),
    (&["kpa"], "kPa"),
    (&["pa"], "Pa"),
    (&["gpm", "geopotential_meter", "geopotential_metre"], "m"),
    (&["gpdam"], "dam"),
    (&["psu"], "1e-3"),
    (&["sv"], "sverdrup"),
    (&["okta", "oktas", "octa", "octas"], "0.125"),
    (&["mph"], "mile/h"),
    (&["kph"], "km/h"),
    (&["deg", "degs"], "degree"),
    (
        &["centigrade", "deg_celsius", "degrees_centigrade", "ºc"],
        "degC",
    ),
    (&["mins"], "min"),
    (&["hrs"], "h"),
    (&["mon"], "month"),
    (&["yrs"], "year"),
    (&["decade", "decades"], "10 year"),
    (&["century", "centuries"], "100 year"),
    (&["dyn"], "dyne"),
    (&["wh"], "W h"),
    (&["kwh"], "kW h"),
];

/// Symbols that Fortran-era files write in capitals, as in `KG/M2/S`.
const CAPITALISED: &[&str] = &[
    "m", "mm", "cm", "km", "s", "h", "hr", "min", "yr", "g", "kg", "mol", "ppm", "ppmv", "ppb",
    "ppbv",
];

/// The UDUNITS text of a whole string.
pub(crate) fn whole(text: &str) -> Option<&'static str> {
    let key = text
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ")
        .to_lowercase();
    // `m/s` and its like are sound as they stand, and are listed for their capitals.
    if key == text && key.contains('/') {
        return None;
    }
    find(WHOLE, &key)
}

/// The UDUNITS text of one word.
pub(crate) fn word(word: &str) -> Option<&'static str> {
    // A picoampere is the one listed spelling whose own meaning is in use.
    find(WORDS, &word.to_lowercase()).filter(|&text| text != word && word != "pA")
}

/// The symbol that `word` is in capitals.
pub(crate) fn capitalised(word: &str) -> Option<&'static str> {
    CAPITALISED
        .iter()
        .copied()
        .find(|symbol| symbol.eq_ignore_ascii_case(word))
}

/// The one unit that two words such as `degrees Celsius` name.
///
/// UDUNITS multiplies them, which makes `degrees K` 0.017 K.
pub(crate) fn two_words(first: &str, second: &str) -> Option<&'static str> {
    const SCALES: &[(&[&str], &str)] = &[
        (&["c", "celsius", "centigrade"], "degC"),
        (&["f", "fahrenheit"], "degF"),
        (&["k", "kelvin", "kelvins"], "K"),
        (&["n", "north"], "degrees_north"),
        (&["e", "east"], "degrees_east"),
        (&["west"], "degrees_west"),
        (&["true"], "degree"),
    ];
    ["deg", "degs", "degree", "degrees", "°"]
        .contains(&first.to_lowercase().as_str())
        .then(|| find(SCALES, &second.to_lowercase()))?
}

/// The temperature scale that a bare letter stands for.
pub(crate) fn temperature(word: &str) -> Option<&'static str> {
    match word {
        "C" => Some("degC"),
        "F" => Some("degF"),
        _ => None,
    }
}

fn find(table: &[(&[&str], &'static str)], key: &str) -> Option<&'static str> {
    table
        .iter()
        .find(|(keys, _)| keys.contains(&key))
        .map(|(_, text)| *text)
}
