//! The values of one Zarr array, read when they are asked for.

use std::sync::Once;

use cd_array::{
    Chunks, DType, Element, Error, Indices, Region, Result, Source, Values, bail, error,
    with_number,
};

use super::chunk::ChunkReader;

pub(super) struct Stored {
    /// The store and the array, for messages.
    pub(super) place: String,
    pub(super) shape: Vec<usize>,
    pub(super) chunk: Vec<usize>,
    pub(super) dtype: DType,
    /// An encoding that cannot be read only stops the work that needs this array.
    pub(super) reader: Result<ChunkReader>,
    /// Present if the values of an absent chunk would pass for data, which is reported once.
    pub(super) absence: Option<Once>,
}

/// Positions along one axis that are neighbours both in their chunk and in the result.
#[derive(Clone, Copy)]
struct Run {
    chunk: usize,
    from: usize,
    to: usize,
    len: usize,
}

/// The runs that make up `positions`, those of each chunk together.
fn runs(positions: &Indices, size: usize) -> Vec<Run> {
    let mut runs: Vec<Run> = Vec::new();
    for (to, position) in positions.iter().enumerate() {
        let (chunk, from) = (position / size, position % size);
        match runs.last_mut() {
            Some(run) if run.chunk == chunk && run.from + run.len == from => run.len += 1,
            _ => runs.push(Run {
                chunk,
                from,
                to,
                len: 1,
            }),
        }
    }
    runs.sort_by_key(|run| run.chunk);
    runs
}

/// Copies every combination of `runs` from a chunk to the result. Each axis has its two strides.
fn scatter<T: Clone>(chunk: &[T], result: &mut [T], runs: &[&[Run]], strides: &[(usize, usize)]) {
    match runs {
        [] => result[0] = chunk[0].clone(),
        [last] => {
            for run in *last {
                result[run.to..][..run.len].clone_from_slice(&chunk[run.from..][..run.len]);
            }
        }
        [first, inner @ ..] => {
            for run in *first {
                for step in 0..run.len {
                    let chunk = &chunk[(run.from + step) * strides[0].0..];
                    let result = &mut result[(run.to + step) * strides[0].1..];
                    scatter(chunk, result, inner, &strides[1..]);
                }
            }
        }
    }
}

impl Stored {
    fn gather<T: Element>(&self, region: &Region) -> Result<Values> {
        let reader = self.reader.as_ref();
        let reader = reader.map_err(|error| Error::new(error.kind(), error.to_string()))?;
        let (shape, fill) = (region.shape(), reader.fill()?);
        let mut result: Vec<T> = Vec::new();
        result
            .try_reserve_exact(region.len())
            .map_err(|_| error!(Limit, "{} values do not fit in memory", region.len()))?;
        let filler = fill.clone().into_vec::<T>()?.pop().unwrap_or_default();
        result.resize(region.len(), filler);

        let axes = region.axes().iter().zip(&self.chunk);
        let runs: Vec<Vec<Run>> = axes.map(|(at, &size)| runs(at, size)).collect();
        let touched: Vec<Vec<&[Run]>> = runs
            .iter()
            .map(|runs| runs.chunk_by(|a, b| a.chunk == b.chunk).collect())
            .collect();
        let counts: Vec<usize> = touched.iter().map(Vec::len).collect();
        let (steps, shards) = (Region::strides(&counts), reader.shards());
        let strides = Region::strides(&self.chunk).into_iter();
        let strides: Vec<_> = strides.zip(Region::strides(&shape)).collect();
        for number in 0..counts.iter().product() {
            let axes = touched.iter().zip(&steps);
            let runs: Vec<&[Run]> = axes.map(|(a, step)| a[number / step % a.len()]).collect();
            let index: Vec<u64> = runs.iter().map(|runs| runs[0].chunk as u64).collect();
            let Some(chunk) = reader.read(&index, &shards)? else {
                self.report_absence(&fill);
                continue;
            };
            if chunk.len() != self.chunk.iter().product::<usize>() {
                bail!(Corrupt, "chunk {index:?} has the wrong length");
            }
            scatter(&chunk.into_vec::<T>()?, &mut result, &runs, &strides);
        }
        Values::from_shape_vec(&shape, result)
    }

    fn report_absence(&self, fill: &Values) {
        if let Some(once) = &self.absence {
            once.call_once(|| {
                log::warn!(
                    "{}: absent chunks are read as data of the stored value {}; if that is not \
                     meant, the store is incomplete",
                    self.place,
                    fill.texts().collect::<String>()
                );
            });
        }
    }
}

impl Source for Stored {
    fn shape(&self) -> Vec<usize> {
        self.shape.clone()
    }

    fn dtype(&self) -> DType {
        self.dtype
    }

    fn read(&self, region: &Region) -> Result<Values> {
        with_number!(self.dtype, T => self.gather::<T>(region), self.gather::<String>(region))
            .map_err(|error| error.context(&self.place))
    }

    fn chunks(&self) -> Vec<Chunks> {
        let axes = self.shape.iter().zip(&self.chunk);
        axes.map(|(&len, &size)| Chunks::even(len, size)).collect()
    }
}
