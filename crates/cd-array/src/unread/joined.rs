//! Variables laid end to end.

use crate::{Chunks, DType, Region, Result, Source, Values, Variable, bail};

struct Joined {
    parts: Vec<Variable>,
    axis: usize,
    /// Where each part starts, and last the total length.
    starts: Vec<usize>,
}

impl Source for Joined {
    fn shape(&self) -> Vec<usize> {
        let mut shape = self.parts[0].shape().to_vec();
        shape[self.axis] = self.starts[self.parts.len()];
        shape
    }

    fn dtype(&self) -> DType {
        self.parts[0].dtype()
    }

    fn read(&self, region: &Region) -> Result<Values> {
        let locate = |position| {
            let part = self.starts.partition_point(|&start| start <= position) - 1;
            (part, position - self.starts[part])
        };
        let located: Vec<(usize, usize)> = region.axes()[self.axis].iter().map(locate).collect();
        let pieces = located.chunk_by(|a, b| a.0 == b.0).map(|run| {
            let positions: Vec<usize> = run.iter().map(|&(_, position)| position).collect();
            self.parts[run[0].0].read(&region.with_axis(self.axis, positions))
        });
        Values::joined(pieces.collect::<Result<_>>()?, self.axis)
    }

    fn chunks(&self) -> Vec<Chunks> {
        let mut chunks = self.parts[0].chunks();
        let mut lengths = Vec::new();
        for part in &self.parts {
            for (axis, own) in part.chunks().into_iter().enumerate() {
                if axis == self.axis {
                    lengths.extend(own.ranges().map(|range| range.len()));
                } else if own.count() < chunks[axis].count() {
                    chunks[axis] = own;
                }
            }
        }
        chunks[self.axis] = Chunks::from_lengths(lengths);
        chunks
    }
}

/// A variable with one more dimension, of length 1, in front.
struct Lifted(Variable);

impl Source for Lifted {
    fn shape(&self) -> Vec<usize> {
        [&[1], self.0.shape()].concat()
    }

    fn dtype(&self) -> DType {
        self.0.dtype()
    }

    fn read(&self, region: &Region) -> Result<Values> {
        let values = self.0.read(&region.axes()[1..].iter().cloned().collect())?;
        let once = values.reshaped(&region.with_axis(0, 0..1).shape())?;
        Values::joined(vec![once; region.axes()[0].len()], 0)
    }

    fn chunks(&self) -> Vec<Chunks> {
        [vec![Chunks::even(1, 1)], self.0.chunks()].concat()
    }
}

impl Variable {
    /// Joins `parts` along `dim`. A part without that dimension counts as one step of it.
    ///
    /// The result has the first part's attributes and order of dimensions, and is `f64` if the
    /// parts differ in type. Fails if there are no parts or their other dimensions differ.
    pub fn concat(parts: &[Self], dim: &str) -> Result<Self> {
        let parts = parts
            .iter()
            .map(|part| part.with_dim(dim))
            .collect::<Result<Vec<_>>>()?;
        let Some(first) = parts.first() else {
            bail!(InvalidArgument, "there is nothing to join along `{dim}`");
        };
        let axis = first.require_axis(dim)?;
        let alike = parts.iter().all(|part| part.dtype() == first.dtype());
        let dtype = if alike { first.dtype() } else { DType::F64 };
        let mut source = Joined {
            parts: Vec::new(),
            axis,
            starts: vec![0],
        };
        for part in &parts {
            let fits = |other: &String| other == dim || part.size(other) == first.size(other);
            if part.dims().len() != first.dims().len() || !first.dims().iter().all(fits) {
                bail!(
                    Mismatch,
                    "cannot join {} and {} along `{dim}`",
                    first.sizes(),
                    part.sizes()
                );
            }
            let part = part.transpose(first.dims())?.cast(dtype)?;
            source
                .starts
                .push(source.starts[source.parts.len()] + part.shape()[axis]);
            source.parts.push(part);
        }
        first.derive(
            first.dims().to_vec(),
            source,
            parts.iter().all(Self::is_loaded),
        )
    }

    /// The variable with `dim` in front, of length 1, unless it has that dimension already.
    fn with_dim(&self, dim: &str) -> Result<Self> {
        if self.has_dim(dim) {
            return Ok(self.clone());
        }
        let dims = [&[dim.to_owned()], self.dims()].concat();
        self.derive(dims, Lifted(self.clone()), self.is_loaded())
    }
}
