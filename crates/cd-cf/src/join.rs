//! Joining the pieces of a variable that several files hold.

use cd_array::{DataArray, Result, bail};

use crate::overlap::steps_in_order;
use crate::{Axes, Cadence, Cf, Overlap, TimeAxis, hint};

struct Piece {
    array: DataArray,
    time: TimeAxis,
}

fn source(array: &DataArray) -> &str {
    array.hints().text(hint::SOURCE).unwrap_or(array.name())
}

/// Joins decoded `pieces` of one variable in the order of their dates, without reading them.
///
/// The earliest piece's units, epoch and names win. Fails if the pieces differ in grid, levels,
/// calendar or (without bounds) cadence, or lack dates, or (by `overlap`) hold the same dates.
pub fn join_by_time(pieces: Vec<DataArray>, overlap: Overlap) -> Result<DataArray> {
    // One input with repeated dates still opens, so that it can be looked at and cut.
    if let [only] = &pieces[..]
        && (overlap == Overlap::Refuse
            || TimeAxis::of(only).map_or(true, |time| time.dim().is_none()))
    {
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
    let (axes, names): (Vec<_>, Vec<_>) =
        pieces.iter().map(|p| (&p.time, source(&p.array))).unzip();
    let order = steps_in_order(&axes, &names, overlap)?;
    check_cadences(&pieces)?;
    DataArray::concat(&alike, dim)?.isel(dim, order)
}

/// Without bounds, a month and a day would weigh the same.
fn check_cadences(pieces: &[Piece]) -> Result<()> {
    if pieces.iter().all(|piece| piece.time.spans().is_some()) {
        return Ok(());
    }
    // A few steps with gaps between them do not tell their cadence.
    let known = pieces
        .iter()
        .filter(|piece| piece.time.len() > 3)
        .map(|piece| (piece.time.cadence(), source(&piece.array)));
    let mut known = known.filter(|(cadence, _)| *cadence != Cadence::Irregular);
    if let Some((first, a)) = known.next()
        && let Some((other, b)) = known.find(|(other, _)| *other != first)
    {
        bail!(
            Mismatch,
            "the steps of {a} are {first} and those of {b} are {other}, without bounds to weigh them by"
        );
    }
    Ok(())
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
