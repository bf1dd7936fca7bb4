//! Weighted means, sums and extremes of groups of positions along one dimension, computed as they are read.

use std::ops::Range;

use cd_array::{Chunks, DType, Indices, Region, Result, Source, Values, Variable};

use super::aggregate::Aggregate;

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
    /// The fewest valid values of each group.
    needed: Vec<usize>,
    weights: Vec<f64>,
    aggregate: Aggregate,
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
    let with_need = |group: Range<usize>| {
        let needed = if gaps == Gaps::Spoil { group.len() } else { 1 };
        (group, needed)
    };
    aggregated(
        variable,
        dim,
        groups.into_iter().map(with_need).collect(),
        weights,
        Aggregate::Mean,
    )
}

/// As [`group_mean`], for any `aggregate`. Each group comes with the fewest valid values that it needs.
pub(super) fn aggregated(
    variable: &Variable,
    dim: &str,
    groups: Vec<(Range<usize>, usize)>,
    weights: Vec<f64>,
    aggregate: Aggregate,
) -> Result<Variable> {
    let (groups, needed) = groups.into_iter().unzip();
    let (axis, inner_chunks) = (variable.require_axis(dim)?, variable.chunks());
    let source = GroupMean {
        inner: variable.clone(),
        axis,
        groups,
        needed,
        weights,
        aggregate,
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
        let (mut results, mut totals) = (vec![0.0; region.len()], vec![0.0; region.len()]);
        let mut counts = vec![0_u32; region.len()];
        for run in runs.ranges().map(|run| &members[run]) {
            let positions: Indices = run.iter().map(|&(_, position)| position).collect();
            let values = self
                .inner
                .read(&region.with_axis(self.axis, positions))?
                .into_vec::<f64>()?;
            for (number, values) in values.chunks(row).enumerate() {
                let (outer, (slot, position)) = (number / run.len(), run[number % run.len()]);
                let (start, weight) = ((outer * count + slot) * row, self.weights[position]);
                let cells = results[start..]
                    .iter_mut()
                    .zip(&mut totals[start..])
                    .zip(&mut counts[start..]);
                let each = cells.zip(values);
                if let Aggregate::Min | Aggregate::Max = self.aggregate {
                    let sign = if self.aggregate == Aggregate::Max {
                        1.0
                    } else {
                        -1.0
                    };
                    for (((extreme, _), count), &value) in
                        each.filter(|(_, value)| value.is_finite())
                    {
                        if *count == 0 || sign * value > sign * *extreme {
                            *extreme = value;
                        }
                        *count += 1;
                    }
                    continue;
                }
                for (((sum, total), count), &value) in each {
                    let valid = value.is_finite();
                    *sum += if valid { weight * value } else { 0.0 };
                    *total += if valid { weight } else { 0.0 };
                    *count += u32::from(valid);
                }
            }
        }
        let needed: Vec<usize> = region.axes()[self.axis]
            .iter()
            .map(|group| self.needed[group].max(1))
            .collect();
        for (number, results) in results.chunks_mut(row).enumerate() {
            for (result, at) in results.iter_mut().zip(number * row..) {
                if (counts[at] as usize) < needed[number % count] {
                    *result = f64::NAN;
                } else if self.aggregate == Aggregate::Mean {
                    *result /= totals[at];
                }
            }
        }
        Values::from_shape_vec(&shape, results)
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
