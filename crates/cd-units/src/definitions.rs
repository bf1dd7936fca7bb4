//! The built-in prefixes and units, with the values of UDUNITS 2.2.

use std::f64::consts::PI;

use crate::measure::{Dimension, Measure};

pub(crate) struct Prefix {
    pub(crate) name: &'static str,
    /// The first is the one printed in figures.
    pub(crate) symbols: &'static [&'static str],
    pub(crate) factor: f64,
}

const fn prefix(name: &'static str, symbols: &'static [&'static str], factor: f64) -> Prefix {
    Prefix {
        name,
        symbols,
        factor,
    }
}

pub(crate) const PREFIXES: &[Prefix] = &[
    prefix("yotta", &["Y"], 1e24),
    prefix("zetta", &["Z"], 1e21),
    prefix("exa", &["E"], 1e18),
    prefix("peta", &["P"], 1e15),
    prefix("tera", &["T"], 1e12),
    prefix("giga", &["G"], 1e9),
    prefix("mega", &["M"], 1e6),
    prefix("kilo", &["k"], 1e3),
    prefix("hecto", &["h"], 1e2),
    prefix("deka", &["da"], 1e1),
    prefix("deci", &["d"], 1e-1),
    prefix("centi", &["c"], 1e-2),
    prefix("milli", &["m"], 1e-3),
    prefix("micro", &["µ", "μ", "u"], 1e-6),
    prefix("nano", &["n"], 1e-9),
    prefix("pico", &["p"], 1e-12),
    prefix("femto", &["f"], 1e-15),
    prefix("atto", &["a"], 1e-18),
    prefix("zepto", &["z"], 1e-21),
    prefix("yocto", &["y"], 1e-24),
];

/// One unit. Lists are separated by spaces.
pub(crate) struct Definition {
    /// How figures print it.
    pub(crate) label: &'static str,
    /// Matched exactly.
    pub(crate) symbols: &'static str,
    /// Matched in any letter case. A `*` stands for the `s` of the plural.
    pub(crate) names: &'static str,
    pub(crate) measure: Measure,
}

const fn unit(
    label: &'static str,
    symbols: &'static str,
    names: &'static str,
    scale: f64,
    dimension: Dimension,
) -> Definition {
    Definition {
        label,
        symbols,
        names,
        measure: Measure::new(scale, dimension),
    }
}

impl Definition {
    const fn starting_at(mut self, origin: f64) -> Self {
        self.measure.origin = origin;
        self
    }
}

const NUMBER: Dimension = Dimension::NONE;
const MASS: Dimension = Dimension::MASS;
const LENGTH: Dimension = Dimension::LENGTH;
const TIME: Dimension = Dimension::TIME;
const PRESSURE: Dimension = Dimension::PRESSURE;
const TEMPERATURE: Dimension = Dimension::TEMPERATURE;
const AMOUNT: Dimension = Dimension::new([0, 0, 0, 0, 1, 0, 0]);
const LUMINOSITY: Dimension = Dimension::new([0, 0, 0, 0, 0, 0, 1]);
const AREA: Dimension = Dimension::mechanical(0, 2, 0);
const VOLUME: Dimension = Dimension::mechanical(0, 3, 0);
const FREQUENCY: Dimension = Dimension::mechanical(0, 0, -1);
const ACCELERATION: Dimension = Dimension::mechanical(0, 1, -2);
const FORCE: Dimension = Dimension::mechanical(1, 1, -2);
const ENERGY: Dimension = Dimension::mechanical(1, 2, -2);

const fn electrical(mass: i32, length: i32, time: i32, current: i32) -> Dimension {
    Dimension::new([mass, length, time, 0, 0, current, 0])
}

const DAY: f64 = 86_400.0;
const YEAR: f64 = 31_556_925.974_7;
const DEGREE: f64 = PI / 180.0;
const INCH: f64 = 0.0254;
const POUND: f64 = 0.453_592_37;
const GRAVITY: f64 = 9.806_65;
const MERCURY_MM: f64 = 13.5951 * GRAVITY;

#[rustfmt::skip]
pub(crate) const UNITS: &[Definition] = &[
    unit("m", "m", "meter* metre*", 1.0, LENGTH),
    unit("µm", "", "micron*", 1e-6, LENGTH),
    unit("Å", "Å", "angstrom*", 1e-10, LENGTH),
    unit("in", "in", "inch inches", INCH, LENGTH),
    unit("ft", "ft", "foot feet", 0.3048, LENGTH),
    unit("yd", "yd", "yard*", 0.9144, LENGTH),
    unit("mi", "mi", "mile*", 1609.344, LENGTH),
    unit("nmi", "", "nautical_mile* nmile*", 1852.0, LENGTH),
    unit("fathom", "", "fathom*", 6.0 * 1200.0 / 3937.0, LENGTH),
    unit("au", "au", "", 149_597_870_700.0, LENGTH),
    unit("ha", "", "hectare*", 1e4, AREA),
    unit("a", "a", "are*", 1e2, AREA),
    unit("acre", "", "acre*", 4_046.872_609_874_25, AREA),
    unit("L", "L l", "liter* litre*", 1e-3, VOLUME),
    unit("cm³", "cc", "", 1e-6, VOLUME),

    unit("kg", "kg", "kilogram*", 1.0, MASS),
    unit("g", "g", "gram*", 1e-3, MASS),
    unit("t", "t", "tonne* metric_ton*", 1e3, MASS),
    unit("lb", "lb", "pound*", POUND, MASS),
    unit("short ton", "", "ton* short_ton*", 2000.0 * POUND, MASS),

    unit("s", "s", "second* sec*", 1.0, TIME),
    unit("min", "min", "minute*", 60.0, TIME),
    unit("h", "h hr", "hour*", 3600.0, TIME),
    unit("day", "d", "day*", DAY, TIME),
    unit("week", "", "week*", 7.0 * DAY, TIME),
    unit("fortnight", "", "fortnight*", 14.0 * DAY, TIME),
    unit("month", "", "month*", YEAR / 12.0, TIME),
    unit("year", "", "year* tropical_year*", YEAR, TIME),
    unit("yr", "yr", "", YEAR, TIME),
    unit("common year", "", "common_year*", 365.0 * DAY, TIME),
    unit("leap year", "", "leap_year*", 366.0 * DAY, TIME),
    unit("Julian year", "", "julian_year*", 365.25 * DAY, TIME),
    unit("Gregorian year", "", "gregorian_year*", 365.2425 * DAY, TIME),
    unit("sidereal day", "", "sidereal_day*", 86_164.09, TIME),
    unit("Hz", "Hz", "hertz", 1.0, FREQUENCY),
    unit("Bq", "Bq", "becquerel*", 1.0, FREQUENCY),

    unit("K", "K °K", "kelvin* degree*_kelvin degree*_k degree*k deg*_k deg*k", 1.0, TEMPERATURE),
    unit("°C", "°C ℃", "celsius degree*_celsius degree*_c degree*c deg*_c deg*c", 1.0, TEMPERATURE)
        .starting_at(273.15),
    unit("°F", "°F ℉", "fahrenheit degree*_fahrenheit degree*_f degree*f deg*_f deg*f", 1.0 / 1.8, TEMPERATURE)
        .starting_at(459.67 / 1.8),
    unit("°R", "°R", "degree*_rankine degree*_r degree*r deg*_r deg*r", 1.0 / 1.8, TEMPERATURE),

    unit("mol", "mol", "mole* einstein*", 1.0, AMOUNT),
    unit("molecules", "", "molecule* molec*", 1.0 / 6.022_141_79e23, AMOUNT),
    unit("DU", "DU", "dobson*", 446.2e-6, Dimension::new([0, -2, 0, 0, 1, 0, 0])),
    unit("kat", "kat", "katal*", 1.0, Dimension::new([0, 0, -1, 0, 1, 0, 0])),

    unit("%", "%", "percent", 1e-2, NUMBER),
    unit("ppm", "ppm", "", 1e-6, NUMBER),
    unit("ppmv", "ppmv", "", 1e-6, NUMBER),
    unit("ppb", "ppb", "", 1e-9, NUMBER),
    unit("ppbv", "ppbv", "", 1e-9, NUMBER),
    unit("ppt", "ppt", "", 1e-12, NUMBER),
    unit("pptv", "pptv", "", 1e-12, NUMBER),
    unit("ppq", "ppq", "", 1e-15, NUMBER),
    unit("count", "", "count*", 1.0, NUMBER),
    // CF allows these for dimensionless vertical coordinates, though UDUNITS lacks them.
    unit("level", "", "level* sigma_level*", 1.0, NUMBER),
    unit("layer", "", "layer*", 1.0, NUMBER),
    unit("π", "π", "pi", PI, NUMBER),
    unit("rad", "rad", "radian*", 1.0, NUMBER),
    unit("sr", "sr", "steradian*", 1.0, NUMBER),
    unit("cycle", "", "cycle* turn* revolution*", 2.0 * PI, NUMBER),
    unit("°", "°", "degree* arc_degree* angular_degree* arcdeg* degree*_true degree*_t degree*t", DEGREE, NUMBER),
    unit("°N", "", "degree*_north degree*_n degree*n", DEGREE, NUMBER),
    unit("°E", "", "degree*_east degree*_e degree*e", DEGREE, NUMBER),
    unit("°W", "", "degree*_west degree*_w degree*w", -DEGREE, NUMBER),
    unit("arcmin", "", "arc_minute* arcminute* arcmin*", DEGREE / 60.0, NUMBER),
    unit("arcsec", "", "arc_second* arcsecond* arcsec*", DEGREE / 3600.0, NUMBER),

    unit("kt", "kt kts", "knot*", 1852.0 / 3600.0, Dimension::mechanical(0, 1, -1)),
    unit("Gal", "", "gal*", 1e-2, ACCELERATION),
    unit("g₀", "", "gravity standard_free_fall", GRAVITY, ACCELERATION),
    unit("Sv", "", "sverdrup*", 1e6, Dimension::mechanical(0, 3, -1)),
    unit("PVU", "PVU", "potential_vorticity_unit*", 1e-6, Dimension::new([-1, 2, -1, 1, 0, 0, 0])),
    unit("P", "", "poise*", 0.1, Dimension::mechanical(1, -1, -1)),
    unit("St", "St", "stokes", 1e-4, Dimension::mechanical(0, 2, -1)),
    unit("N", "N", "newton*", 1.0, FORCE),
    unit("dyn", "", "dyne*", 1e-5, FORCE),
    unit("lbf", "lbf", "pound_force", POUND * GRAVITY, FORCE),

    unit("Pa", "Pa", "pascal*", 1.0, PRESSURE),
    unit("bar", "", "bar*", 1e5, PRESSURE),
    unit("atm", "atm", "atmosphere* standard_atmosphere*", 101_325.0, PRESSURE),
    unit("at", "at", "technical_atmosphere*", 1e4 * GRAVITY, PRESSURE),
    unit("mmHg", "mmHg mm_Hg mm_hg mmhg", "millimeter*_hg torr*", MERCURY_MM, PRESSURE),
    unit("cmHg", "cmHg cm_Hg", "", 10.0 * MERCURY_MM, PRESSURE),
    unit("inHg", "inHg in_Hg", "inch_hg inches_hg", 25.4 * MERCURY_MM, PRESSURE),
    unit("psi", "psi", "", POUND * GRAVITY / (INCH * INCH), PRESSURE),

    unit("J", "J", "joule*", 1.0, ENERGY),
    unit("erg", "", "erg*", 1e-7, ENERGY),
    unit("cal", "cal", "calorie*", 4.1868, ENERGY),
    unit("Btu", "", "btu*", 1_055.055_852_62, ENERGY),
    unit("eV", "eV", "electronvolt*", 1.602_177_33e-19, ENERGY),
    unit("W", "W", "watt*", 1.0, Dimension::mechanical(1, 2, -3)),
    unit("langley", "", "langley*", 41_840.0, Dimension::mechanical(1, 0, -2)),
    unit("Gy", "Gy", "gray*", 1.0, Dimension::mechanical(0, 2, -2)),
    unit("sievert", "", "sievert*", 1.0, Dimension::mechanical(0, 2, -2)),

    unit("A", "A", "ampere* amp*", 1.0, electrical(0, 0, 0, 1)),
    unit("C", "C", "coulomb*", 1.0, electrical(0, 0, 1, 1)),
    unit("V", "V", "volt*", 1.0, electrical(1, 2, -3, -1)),
    unit("F", "F", "farad*", 1.0, electrical(-1, -2, 4, 2)),
    unit("Ω", "Ω", "ohm*", 1.0, electrical(1, 2, -3, -2)),
    unit("S", "S", "siemens", 1.0, electrical(-1, -2, 3, 2)),
    unit("Wb", "Wb", "weber*", 1.0, electrical(1, 2, -2, -1)),
    unit("T", "T", "tesla*", 1.0, electrical(1, 0, -2, -1)),
    unit("H", "H", "henry henries", 1.0, electrical(1, 2, -2, -2)),
    unit("cd", "cd", "candela*", 1.0, LUMINOSITY),
    unit("lm", "lm", "lumen*", 1.0, LUMINOSITY),
    unit("lx", "lx", "lux", 1.0, Dimension::new([0, -2, 0, 0, 0, 0, 1])),
];

/// Symbols that UDUNITS gives to units left out here. Each would otherwise pass for a prefixed
/// unit: `pt` is a pint, not a picotonne.
pub(crate) const RESERVED: &[&str] = &["pt", "nt", "ph", "ua"];
