//! Joining the pieces of a variable that several files hold.

use std::str::FromStr;

use cd_array::{DataArray, Error, Result, bail};

use crate::{Axes, Cadence, Cf, DAY, TimeAxis, hint};

/// What to keep where two inputs hold the same dates.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Overlap {
    /// Nothing: it is an error that names both.
    #[default]
    Refuse,
    /// The steps of the input that starts first.
    First,
    /// The steps of the input that starts last.
    Last,
}

impl FromStr for Overlap {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.to_lowercase().as_str() {
            "first" => Ok(Self::First),
            "last" => Ok(Self::Last),
            _ => bail!(
                InvalidArgument,
                "`{text}` is no rule for overlaps; choose first or last"
            ),
        }
    }
}

struct Piece {
    array: DataArray,
    time: TimeAxis,
}

fn source(array: &DataArray) -> &str {
    array.hints().text(hint::SOURCE).unwrap_or(array.name())
}

/// Joins decoded `pieces` of one variable in the order of their dates, without reading them.
///
/// The earliest piece's units, epoch and names win. Fails if the pieces differ in grid, levels or
/// calendar, or lack dates, or (by `overlap`) hold the same dates.
pub fn join_by_time(pieces: Vec<DataArray>, overlap: Overlap) -> Result<DataArray> {
    if let [only] = &pieces[..] {
        return Ok(only.clone());
    }
    let dated = pieces.into_iter().map(|array| {
        let time = TimeAxis::of(&array).map_err(|error| error.context(source(&array)))?;
        Ok(Piece { array, time })
    });
    let mut pieces = dated.collect::<Result<Vec<_>>>()?;
    pieces.sort_by_cached_key(|piece| {
        (
            piece.time.is_empty(),
            piece.time.extent().map(|d| *d.start()),
        )
    });
    let Some(first) = pieces.first() else {
        bail!(InvalidArgument, "there is nothing to join");
    };
    let dim = first.time.dim().unwrap_or(first.time.name());
    let mut alike = Vec::new();
    for piece in &pieces {
        let names = format!("{} and {}", source(&first.array), source(&piece.array));
        alike.push(conformed(piece, first, dim).map_err(|error| error.context(names))?);
    }
    let order = steps_in_order(&pieces, overlap)?;
    DataArray::concat(&alike, dim)?.isel(dim, order)
}

/// `piece` with the names, epoch and units of `first`, and without the coordinates that clash.
fn conformed(piece: &Piece, first: &Piece, dim: &str) -> Result<DataArray> {
    let time = piece.time.in_units_of(&first.time)?;
    let mut array = piece
        .array
        .clone()
        .with_coord(time.name(), time.to_coordinate()?)?;
    let named = |axes: Axes| {
        [
            axes.latitude(),
            axes.longitude(),
            axes.vertical(),
            axes.time(),
        ]
        .map(|n| n.map(str::to_owned))
    };
    let axes = named(Axes::of(&first.array));
    for (own, theirs) in named(Axes::of(&array)).iter().zip(&axes) {
        if let (Some(own), Some(theirs)) = (own, theirs) {
            array = array.rename(own, theirs)?;
        }
    }
    if array
        .coord(first.time.name())
        .is_some_and(|time| time.dims().is_empty())
    {
        array = DataArray::concat(&[array], first.time.name())?;
    }
    let own_dim = array.require_coord(first.time.name())?.dims()[0].clone();
    array = array.rename(&own_dim, dim)?;
    let fixed = |array: &DataArray| array.dims().iter().filter(|d| *d != dim).count();
    let same_size = |other: &String| other == dim || array.size(other) == first.array.size(other);
    if fixed(&array) != fixed(&first.array) || !array.dims().iter().all(same_size) {
        bail!(
            Mismatch,
            "the grids differ: {} against {}",
            first.array.sizes(),
            array.sizes()
        );
    }
    for (name, theirs) in first
        .array
        .coords()
        .filter(|(name, _)| *name != first.time.name())
    {
        let Some(own) = array.coord(name) else {
            continue;
        };
        if own.has_dim(dim) {
            if own.attrs().text("units") != theirs.attrs().text("units") {
                array = array.without_coord(name);
            }
            continue;
        }
        let places = !own.dims().is_empty() || axes.iter().flatten().any(|axis| axis == name);
        array = match theirs.difference(own)? {
            Some(difference) if places => {
                bail!(Mismatch, "the grids differ in `{name}`: {difference}")
            }
            Some(_) => array.without_coord(name),
            // Sharing the values spares a second comparison, and keeps one copy in memory.
            None => array.with_coord(name, theirs.clone())?,
        };
    }
    match (
        first.array.attrs().text("units"),
        array.attrs().text("units"),
    ) {
        (Some(units), Some(own)) if units != own => {
            log::warn!("files in `{own}` are converted to the earliest file's `{units}`");
            array.convert_units(units)
        }
        (Some(units), None) | (None, Some(units)) => {
            log::warn!("only some files give units (`{units}`); all are taken to be alike");
            Ok(array)
        }
        _ => Ok(array),
    }
}

/// One step of one piece.
#[derive(Clone, Copy)]
struct Step {
    piece: usize,
    /// Its position once the pieces are laid end to end.
    position: usize,
    instant: i64,
    span: Option<[i64; 2]>,
    /// Its month, which identifies it where the data are monthly or coarser.
    month: i64,
    coarse: bool,
}

impl Step {
    fn repeats(&self, other: &Self) -> bool {
        let shared = match self.span.zip(other.span) {
            Some(([a, b], [c, d])) => 2 * (b.min(d) - a.max(c)) > (b - a).min(d - c),
            None => false,
        };
        let same_month = (self.coarse || other.coarse) && self.month == other.month;
        // Two stamps a month apart can share a month, such as 1 and 31 January.
        let near = (self.instant - other.instant).abs() < 25 * DAY;
        self.piece != other.piece
            && (self.instant == other.instant || shared || (same_month && near))
    }
}

fn steps_in_order(pieces: &[Piece], overlap: Overlap) -> Result<Vec<usize>> {
    let mut steps = Vec::new();
    for (piece, Piece { time, .. }) in pieces.iter().enumerate() {
        let (start, coarse) = (steps.len(), matches!(time.cadence(), Cadence::Months(_)));
        steps.extend(
            time.month_numbers()
                .into_iter()
                .enumerate()
                .map(|(i, month)| {
                    let span = time.spans().map(|spans| spans[i]);
                    Step {
                        piece,
                        position: start + i,
                        instant: time.instants()[i],
                        span,
                        month,
                        coarse,
                    }
                }),
        );
    }
    steps.sort_by_key(|step| (step.instant, step.piece));
    let mut kept: Vec<Step> = Vec::new();
    for step in steps {
        match kept.last_mut().filter(|last| last.repeats(&step)) {
            None => kept.push(step),
            Some(last) if overlap == Overlap::Refuse => {
                let [a, b] = [last.piece, step.piece].map(|piece| source(&pieces[piece].array));
                let date = pieces[0].time.calendar().date(step.instant);
                bail!(Overlap, "{a} and {b} overlap: both hold {date}");
            }
            Some(last) if (step.piece > last.piece) == (overlap == Overlap::Last) => *last = step,
            Some(_) => {}
        }
    }
    Ok(kept.into_iter().map(|step| step.position).collect())
}
