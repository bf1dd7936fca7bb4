//! Weighted means of groups of positions along one dimension, computed as they are read.

use std::ops::Range;

use cd_array::{Chunks, DType, Indices, Region, Result, Source, Values, Variable};

/// How many values are read at a time, unless one chunk holds more.
const READ_VALUES: usize = 1 << 19;

/// What a missing value does to its group's mean.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Gaps {
    /// The weights are renormalised over the others.
    Skip,
    /// The mean is missing.
    Spoil,
}

struct GroupMean {
    inner: Variable,
    axis: usize,
    groups: Vec<Range<usize>>,
    weights: Vec<f64>,
    gaps: Gaps,
    inner_chunks: Vec<Chunks>,
}

/// `variable` with one position along `dim` for each of the ascending `groups`, where `weights`
/// has one weight for each old position. An empty group is missing. Nothing is read yet.
pub(super) fn group_mean(
    variable: &Variable,
    dim: &str,
    groups: Vec<Range<usize>>,
    weights: Vec<f64>,
    gaps: Gaps,
) -> Result<Variable> {
    let (axis, inner_chunks) = (variable.require_axis(dim)?, variable.chunks());
    let source = GroupMean {
        inner: variable.clone(),
        axis,
        groups,
        weights,
        gaps,
        inner_chunks,
    };
    Ok(Variable::from_source(variable.dims(), source)?.with_metadata_of(variable))
}

impl Source for GroupMean {
    fn shape(&self) -> Vec<usize> {
        let mut shape = self.inner.shape().to_vec();
        shape[self.axis] = self.groups.len();
        shape
    }

    fn dtype(&self) -> DType {
        DType::F64
    }

    fn read(&self, region: &Region) -> Result<Values> {
        let shape = region.shape();
        let (count, row) = (
            shape[self.axis],
            shape[self.axis + 1..].iter().product::<usize>(),
        );
        let wanted = region.axes()[self.axis].iter().enumerate();
        let members: Vec<(usize, usize)> = wanted
            .flat_map(|(slot, group)| self.groups[group].clone().map(move |at| (slot, at)))
            .collect();
        let positions: Indices = members.iter().map(|&(_, position)| position).collect();
        let runs = self.inner_chunks[self.axis]
            .select(&positions)
            .merged(READ_VALUES / (region.len() / count));
        let (mut sums, mut totals) = (vec![0.0; region.len()], vec![0.0; region.len()]);
        for run in runs.ranges().map(|run| &members[run]) {
            let positions: Indices = run.iter().map(|&(_, position)| position).collect();
            let values = self
                .inner
                .read(&region.with_axis(self.axis, positions))?
                .into_vec::<f64>()?;
            for (number, values) in values.chunks(row).enumerate() {
                let (outer, (slot, position)) = (number / run.len(), run[number % run.len()]);
                let (start, weight) = ((outer * count + slot) * row, self.weights[position]);
                for ((sum, total), &value) in sums[start..]
                    .iter_mut()
                    .zip(&mut totals[start..])
                    .zip(values)
                {
                    let counts = self.gaps == Gaps::Spoil || value.is_finite();
                    *sum += if counts { weight * value } else { 0.0 };
                    *total += if counts { weight } else { 0.0 };
                }
            }
        }
        sums.iter_mut()
            .zip(totals)
            .for_each(|(sum, total)| *sum /= total);
        Values::from_shape_vec(&shape, sums)
    }

    fn chunks(&self) -> Vec<Chunks> {
        let mut chunks = self.inner_chunks.clone();
        let last = self.weights.len().saturating_sub(1);
        let starts: Indices = self
            .groups
            .iter()
            .map(|group| group.start.min(last))
            .collect();
        chunks[self.axis] = chunks[self.axis].select(&starts);
        chunks
    }
}
