//! The names of the [hints](cd_array::Variable::hints) that carry context between operations.

/// On a variable: the file that it came from, for messages.
pub const SOURCE: &str = "source";
/// On a variable: the type that it is stored as.
pub const STORED_TYPE: &str = "stored_type";
/// On a variable: the name of an area variable that its file names but does not hold.
pub const ABSENT_AREA: &str = "absent_area";
/// On a variable: the labels that were selected along other dimensions, as text.
pub(crate) const CHOSEN: &str = "chosen";
/// On a variable: `land`, `sea` or the name of a mask or polygon, where the rest was masked.
pub(crate) const SURFACE: &str = "surface";
/// On a coordinate: [`AREA`] or [`GRID_MAPPING`].
pub(crate) const ROLE: &str = "role";
/// The [`ROLE`] of cell areas.
pub(crate) const AREA: &str = "area";
/// The [`ROLE`] of a grid mapping.
pub(crate) const GRID_MAPPING: &str = "grid_mapping";
/// On a time coordinate: the season that was selected.
pub(crate) const SEASON: &str = "season";
/// On a vertical coordinate: [`LAYER`] or [`EACH`].
pub(crate) const LEVELS: &str = "levels";
/// The [`LEVELS`] that a range selected.
pub(crate) const LAYER: &str = "layer";
/// The [`LEVELS`] that a list selected.
pub(crate) const EACH: &str = "each";
/// On bounds: present if they were inferred from the centres.
pub(crate) const INFERRED: &str = "inferred";
/// On a scalar coordinate: the outermost centres that were reduced over.
/// On a masked variable: the south, north, west and east of the box that is left.
pub const EXTENT: &str = "extent";
/// On a variable: present if it supports another, as areas and quality flags do.
pub(crate) const SUPPORTING: &str = "supporting";
/// On a scalar time coordinate: the period that was reduced over, as text.
pub(crate) const PERIOD: &str = "period";
/// On a time coordinate: present if its bounds are those of a climatology (CF section 7.4).
pub(crate) const CLIMATOLOGY: &str = "climatology";
/// On a time coordinate: present if the steps were monthly before a season thinned them.
pub(crate) const MONTHLY: &str = "monthly";

/// The hints about a file's other variables, which decoding finds anew.
pub const OF_THE_FILE: [&str; 6] = [
    STORED_TYPE,
    ABSENT_AREA,
    "bounds",
    "cell_measures",
    "formula_terms",
    GRID_MAPPING,
];
