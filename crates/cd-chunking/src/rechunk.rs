//! Giving an array other chunks, without reading its own again and again.

use std::ops::Range;

use bytemuck::Pod;
use cd_array::{
    Chunks, DType, Number, Region, Result, Source, Values, Variable, bail, with_number,
};

use crate::cuts::Cuts;
use crate::layout::longest;
use crate::scratch::Scratch;
use crate::{Engine, Operation};

/// The values of another variable, in other chunks.
struct Regrouped {
    inner: Variable,
    chunks: Vec<Chunks>,
}

/// An array in a temporary file, as bands that are each a list of boxes.
struct Banded {
    file: Scratch,
    shape: Vec<usize>,
    dtype: DType,
    bands: Vec<Chunks>,
    /// For each band in row-major order, its boxes and the number of the first value of each.
    boxes: Vec<Vec<(Vec<Range<usize>>, usize)>>,
}

impl Engine {
    /// `variable` in chunks that are each a whole number of chunks of `shape`, so that its blocks
    /// can be written to a file with that shape of chunk.
    ///
    /// Where the old and the new chunks fit together, nothing is read. Where they cross, as maps and
    /// series do, the values are copied once into a temporary file. Fails unless `shape` has one
    /// positive length for each dimension.
    pub fn rechunk(&self, variable: &Variable, shape: &[usize]) -> Result<Variable> {
        if shape.len() != variable.dims().len() || shape.contains(&0) {
            bail!(
                InvalidArgument,
                "chunks of {shape:?} do not fit {}",
                variable.sizes()
            );
        }
        let (own, plan) = (
            longest(&variable.chunks()),
            self.plan(variable, Operation::Io, None)?,
        );
        let even = |sizes: &[usize]| -> Vec<Chunks> {
            variable
                .shape()
                .iter()
                .zip(sizes)
                .map(|(&len, &size)| Chunks::even(len, size))
                .collect()
        };
        let values = |axes: &[Chunks]| longest(axes).iter().product::<usize>();
        let room = plan.allowance / (8 * plan.threads * variable.dtype().size());
        let both = even(
            &own.iter()
                .zip(shape)
                .map(|(own, &new)| own.next_multiple_of(new))
                .collect::<Vec<_>>(),
        );
        let unavoidable = own.iter().product::<usize>().max(values(&even(shape)));
        let rechunked =
            if values(&both) <= room.max(2 * unavoidable) || variable.dtype() == DType::Text {
                Variable::from_source(
                    variable.dims(),
                    Regrouped {
                        inner: variable.clone(),
                        chunks: both,
                    },
                )?
            } else {
                let mut bands = even(shape);
                for axis in (0..bands.len()).rev() {
                    let beside = values(&bands) / bands[axis].longest().max(1);
                    bands[axis] = bands[axis].merged(room / beside.max(1));
                }
                let banded = with_number!(variable.dtype(),
                T => Banded::fill::<T>(self, variable, bands)?,
                bail!(Unsupported, "text cannot be rechunked"));
                Variable::from_source(variable.dims(), banded)?
            };
        Ok(rechunked.with_metadata_of(variable))
    }
}

impl Source for Regrouped {
    fn shape(&self) -> Vec<usize> {
        self.inner.shape().to_vec()
    }

    fn dtype(&self) -> DType {
        self.inner.dtype()
    }

    fn read(&self, region: &Region) -> Result<Values> {
        self.inner.read(region)
    }

    fn chunks(&self) -> Vec<Chunks> {
        self.chunks.clone()
    }
}

fn ranges(region: &Region) -> Vec<Range<usize>> {
    region
        .axes()
        .iter()
        .filter_map(|positions| positions.as_range())
        .collect()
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
    fn fill<T: Number + Pod>(
        engine: &Engine,
        variable: &Variable,
        bands: Vec<Chunks>,
    ) -> Result<Self> {
        let (file, cuts) = (Scratch::create(engine.scratch_folder())?, Cuts::new(&bands));
        let (mut boxes, mut end) = (vec![Vec::new(); cuts.count()], 0);
        let split = |block: crate::Block| {
            let slab = ranges(&block.region);
            let pieces = touched(&bands, &slab).into_iter().map(|band| {
                let shared = common(&slab, &ranges(&cuts.block(band)));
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
                pieces.into_iter().try_for_each(|(band, values, place)| {
                    boxes[band].push((place, end));
                    end += values.len();
                    file.write(end - values.len(), &values)
                })
            },
        )?;
        Ok(Self {
            file,
            shape: variable.shape().to_vec(),
            dtype: variable.dtype(),
            bands,
            boxes,
        })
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
