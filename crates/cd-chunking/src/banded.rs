//! An array in a temporary file.

use std::ops::Range;

use bytemuck::Pod;
use cd_array::{
    Chunks, DType, Number, Region, Result, Source, Values, Variable, bail, with_number,
};

use crate::cuts::Cuts;
use crate::scratch::Scratch;
use crate::{Engine, Operation};

/// An array in a temporary file, as bands that are each a list of boxes.
pub(crate) struct Banded {
    file: Scratch,
    shape: Vec<usize>,
    dtype: DType,
    bands: Vec<Chunks>,
    /// For each band in row-major order, its boxes and the number of the first value of each.
    boxes: Vec<Vec<(Vec<Range<usize>>, usize)>>,
    /// The number of values written.
    end: usize,
}

/// What two boxes share.
fn common(a: &[Range<usize>], b: &[Range<usize>]) -> Vec<Range<usize>> {
    a.iter()
        .zip(b)
        .map(|(a, b)| a.start.max(b.start)..a.end.min(b.end))
        .collect()
}

/// A box, counted from the corner of a box that holds it.
fn within(inner: &[Range<usize>], outer: &[Range<usize>]) -> Region {
    inner
        .iter()
        .zip(outer)
        .map(|(inner, outer)| inner.start - outer.start..inner.end - outer.start)
        .collect()
}

/// The numbers of the `bands` that a box touches.
fn touched(bands: &[Chunks], slab: &[Range<usize>]) -> Vec<usize> {
    let along = bands
        .iter()
        .zip(slab)
        .map(|(axis, run)| axis.chunk_of(run.start)..=axis.chunk_of(run.end - 1));
    along.collect::<Region>().offsets(&Region::strides(
        &bands.iter().map(Chunks::count).collect::<Vec<_>>(),
    ))
}

impl Banded {
    pub(crate) fn empty(
        engine: &Engine,
        shape: &[usize],
        dtype: DType,
        bands: Vec<Chunks>,
    ) -> Result<Self> {
        Ok(Self {
            file: Scratch::create(engine.scratch_folder())?,
            shape: shape.to_vec(),
            dtype,
            boxes: vec![Vec::new(); bands.iter().map(Chunks::count).product()],
            bands,
            end: 0,
        })
    }

    /// The number of the band in which a box starts.
    pub(crate) fn band_of(&self, place: &[Range<usize>]) -> usize {
        touched(&self.bands, place)[0]
    }

    /// Stores the `values` of the box `place`, which lies within the band of this number.
    pub(crate) fn put<T: Pod>(
        &mut self,
        band: usize,
        place: Vec<Range<usize>>,
        values: &[T],
    ) -> Result<()> {
        self.boxes[band].push((place, self.end));
        self.end += values.len();
        self.file.write(self.end - values.len(), values)
    }

    pub(crate) fn fill<T: Number + Pod>(
        engine: &Engine,
        variable: &Variable,
        bands: Vec<Chunks>,
    ) -> Result<Self> {
        let mut banded = Self::empty(engine, variable.shape(), variable.dtype(), bands.clone())?;
        let cuts = Cuts::new(&bands);
        let split = |block: crate::Block| {
            let slab = block.region.spans();
            let pieces = touched(&bands, &slab).into_iter().map(|band| {
                let shared = common(&slab, &cuts.block(band).spans());
                Ok((
                    band,
                    block
                        .values
                        .take(&within(&shared, &slab))?
                        .into_vec::<T>()?,
                    shared,
                ))
            });
            pieces.collect::<Result<Vec<_>>>()
        };
        engine.stream_by(
            &engine.plan(variable, Operation::Io, None)?,
            variable,
            split,
            |pieces| {
                pieces
                    .into_iter()
                    .try_for_each(|(band, values, place)| banded.put(band, place, &values))
            },
        )?;
        Ok(banded)
    }

    fn slab<T: Number + Pod>(&self, slab: &[Range<usize>]) -> Result<Values> {
        let shape: Vec<usize> = slab.iter().map(Range::len).collect();
        let (mut values, mut stored) = (vec![T::zeroed(); shape.iter().product()], Vec::<T>::new());
        for (place, first) in touched(&self.bands, slab)
            .into_iter()
            .flat_map(|band| &self.boxes[band])
        {
            let (shared, own) = (
                common(place, slab),
                place.iter().map(Range::len).collect::<Vec<_>>(),
            );
            let Some(row) = shared
                .last()
                .map(Range::len)
                .filter(|_| !shared.iter().any(Range::is_empty))
            else {
                continue;
            };
            stored.resize(own.iter().product(), T::zeroed());
            self.file.read(*first, &mut stored)?;
            let starts = |outer: &[Range<usize>], shape: &[usize]| {
                let last = shared.len() - 1;
                let first = [shared[last].start - outer[last].start];
                within(&shared, outer)
                    .with_axis(last, first)
                    .offsets(&Region::strides(shape))
            };
            for (from, to) in starts(place, &own).into_iter().zip(starts(slab, &shape)) {
                values[to..to + row].copy_from_slice(&stored[from..from + row]);
            }
        }
        Values::from_shape_vec(&shape, values)
    }
}

impl Source for Banded {
    fn shape(&self) -> Vec<usize> {
        self.shape.clone()
    }

    fn dtype(&self) -> DType {
        self.dtype
    }

    fn read(&self, region: &Region) -> Result<Values> {
        region.read_by_slabs(|slab| with_number!(self.dtype, T => self.slab::<T>(slab), bail!(Unsupported, "text cannot be rechunked")))
    }

    fn chunks(&self) -> Vec<Chunks> {
        self.bands.clone()
    }
}
