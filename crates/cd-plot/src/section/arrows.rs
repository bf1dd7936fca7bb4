//! Arrows for the flow in a vertical section.

use cd_array::{DataArray, Result, bail};
use cd_cf::CfVariable;

use super::Section;
use super::strips::Strips;
use crate::axis::{Frame, Meaning};
use crate::canvas::Canvas;
use crate::geometry::Point;
use crate::label::Label;
use crate::options::{Options, drawable};
use crate::shade::Note;
use crate::shade::arrows::{self, Reference, SPACING};

/// The room for the barbs of an arrow at the edge of the frame.
const MARGIN: f64 = 3.0;

pub(super) struct Arrows {
    /// For each cell, the step on the page from the middle of its arrow to the tip.
    steps: Vec<Point>,
    scales: String,
}

impl Arrows {
    pub(super) fn new(
        section: &Section,
        [across, vertical]: &[DataArray; 2],
        options: &Options,
    ) -> Result<Self> {
        let [columns, rows] = &section.dimensions;
        let foreign = match (&columns.meaning, rows.is_vertical()) {
            (Meaning::Latitude, true) => ["eastward", "upward", "downward"].as_slice(),
            (Meaning::Longitude, true) => &["northward", "upward", "downward"],
            (Meaning::Plain, true) => &["upward", "downward"],
            _ => bail!(
                Unsupported,
                "arrows need a map, or a section with a distance across the page and levels up it"
            ),
        };
        for (array, foreign, dim) in [
            (across, foreign, &section.dims[0]),
            (vertical, &["eastward", "northward"], &section.dims[1]),
        ] {
            if let Some(way) = way_of(array).filter(|way| foreign.contains(way)) {
                bail!(
                    Mismatch,
                    "`{}` is {way}, so it does not run along `{dim}`; arrows in a section need the component across the page, then the vertical one",
                    array.name()
                );
            }
        }
        let (right, right_scale) = component(section, across, options)?;
        let (rise, rise_scale) = component(section, vertical, options)?;
        // The page's own y runs downward.
        let sign = if is_downward(vertical) { 1.0 } else { -1.0 };
        let steps = right.into_iter().zip(rise).map(|(x, y)| [x, sign * y]);
        Ok(Self {
            steps: steps.collect(),
            scales: format!("{right_scale} across, {rise_scale} up or down"),
        })
    }

    pub(super) fn note(&self) -> Note {
        arrows::note(&self.steps, self.scales.clone())
    }

    pub(super) fn draw(
        &self,
        canvas: &mut Canvas,
        section: &Section,
        strips: &[Strips; 2],
        frame: &Frame,
    ) {
        let [columns, rows] = &section.dimensions;
        let xs = thinned(&strips[0], |index| frame.x(columns.positions[index]));
        let ys = thinned(&strips[1], |index| frame.y(rows.positions[index]));
        let arrow = |(column, x): (usize, f64), (row, y): (usize, f64)| {
            let step = self.steps[row * strips[0].length + column];
            // One at the edge moves inward, since clipping would shorten it.
            let within = |axis: usize, at: f64| {
                let (low, high) = (frame.place.min[axis], frame.place.max[axis]);
                let room = step[axis].abs().min(SPACING) + MARGIN;
                at.max(low + room).min(high - room)
            };
            [[within(0, x), within(1, y)], step]
        };
        let all = ys
            .iter()
            .flat_map(|&row| xs.iter().map(move |&column| (column, row)));
        arrows::draw(canvas, all.map(|(column, row)| arrow(column, row)));
    }
}

/// Half the length of each cell's component on the page, and the text of its scale.
fn component(
    section: &Section,
    array: &DataArray,
    options: &Options,
) -> Result<(Vec<f64>, String)> {
    // From all of the array, so that every panel has the same scale.
    let reference = Reference::of(array.to_vec()?.into_iter().map(f64::abs).collect());
    let values = section.values_of(&options.own_part(array)?)?;
    let halves = values
        .into_iter()
        .map(|value| reference.half_length(drawable(value)));
    let scale = reference.text(&Label::of(array.name(), array).units);
    Ok((halves.collect(), scale.trim_end().to_owned()))
}

/// The direction that the standard name gives first, or else the long name.
fn way_of(array: &DataArray) -> Option<&'static str> {
    let known = CfVariable::of(array.name(), array);
    let names = format!(
        "{} {}",
        known.standard_name().unwrap_or(""),
        known.long_name()
    );
    let ways = ["eastward", "northward", "upward", "downward"];
    names
        .split(|c: char| !c.is_alphabetic())
        .find_map(|word| ways.into_iter().find(|way| word.eq_ignore_ascii_case(way)))
}

fn is_downward(vertical: &DataArray) -> bool {
    let (name, units) = (vertical.name(), Label::of(vertical.name(), vertical).units);
    match way_of(vertical) {
        Some(way) => way == "downward",
        None if units.contains("Pa") || units.contains("bar") => true,
        None => {
            log::warn!("`{name}` is taken to be positive upward");
            false
        }
    }
}

/// The index and the place on the page of those strips that leave room for arrows.
fn thinned(strips: &Strips, place: impl Fn(usize) -> f64) -> Vec<(usize, f64)> {
    let mut kept: Vec<(usize, f64)> = Vec::new();
    for strip in &strips.all {
        let at = place(strip.index);
        if kept
            .last()
            .is_none_or(|(_, last)| (at - last).abs() >= SPACING)
        {
            kept.push((strip.index, at));
        }
    }
    kept
}
