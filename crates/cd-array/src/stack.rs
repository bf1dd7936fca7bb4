//! Several dimensions as one, and back.

use crate::unread::blended::Blend;
use crate::{Chunks, DType, DataArray, Indices, Region, Result, Source, Values, Variable, bail};

/// A variable whose dimensions of `shape` are laid end to end along its last axis.
struct Stacked {
    /// Those of the stacked dimensions that it has come last.
    inner: Variable,
    /// The stacked dimensions: the length of each, and whether `inner` has it.
    stacked: Vec<(usize, bool)>,
}

impl Stacked {
    fn others(&self) -> usize {
        self.inner.dims().len() - self.stacked.iter().filter(|(_, has)| *has).count()
    }

    fn lens(&self) -> Vec<usize> {
        self.stacked.iter().map(|(len, _)| *len).collect()
    }
}

impl Source for Stacked {
    fn shape(&self) -> Vec<usize> {
        [
            &self.inner.shape()[..self.others()],
            &[self.lens().iter().product()],
        ]
        .concat()
    }

    fn dtype(&self) -> DType {
        self.inner.dtype()
    }

    fn read(&self, region: &Region) -> Result<Values> {
        let (outer, wanted) = (
            &region.axes()[..self.others()],
            &region.axes()[self.others()],
        );
        let (mut cover, mut places) = (outer.to_vec(), vec![0; wanted.len()]);
        let strides = Region::strides(&self.lens());
        for (&(len, _), stride) in self
            .stacked
            .iter()
            .zip(strides)
            .filter(|((_, has), _)| *has)
        {
            let along = || wanted.iter().map(|position| position / stride % len);
            let mut needed: Vec<usize> = along().collect();
            needed.sort_unstable();
            needed.dedup();
            for (place, position) in places.iter_mut().zip(along()) {
                *place = *place * needed.len() + needed.partition_point(|&n| n < position);
            }
            cover.push(needed.into());
        }
        let mut flat: Vec<usize> = outer.iter().map(Indices::len).collect();
        flat.push(cover[outer.len()..].iter().map(Indices::len).product());
        let values = self
            .inner
            .read(&cover.into_iter().collect())?
            .reshaped(&flat)?;
        values.take(&Region::whole(&flat).with_axis(outer.len(), places))
    }

    fn chunks(&self) -> Vec<Chunks> {
        let mut chunks = self.inner.chunks();
        let (first, lens) = (chunks.split_off(self.others()).swap_remove(0), self.lens());
        let row: usize = lens[1..].iter().product();
        chunks.push(match self.stacked[0].1 {
            true => Chunks::from_lengths(first.ranges().map(|range| range.len() * row)),
            false => Chunks::even(lens[0] * row, row),
        });
        chunks
    }
}

impl DataArray {
    /// Lays `dims` end to end as the last dimension `name`, with the last of them varying fastest.
    ///
    /// The coordinates along them then give each position's label, and lose their bounds. An
    /// unread array stays unread. Fails if a dimension is absent, or `name` is taken.
    ///
    /// ```
    /// use cd_array::{DataArray, ndarray::array};
    ///
    /// let map = DataArray::new("t", ["y", "x"], array![[1, 2], [3, 4]])?
    ///     .with_axis("y", vec![10, 20])?
    ///     .with_axis("x", vec![5, 6])?;
    /// let cells = map.stack(&["y", "x"], "cell")?;
    /// assert_eq!(cells.require_coord("y")?.to_vec::<i32>()?, [10, 10, 20, 20]);
    /// assert_eq!(cells.unstack("cell", &["x", "y"])?.to_vec::<i32>()?, [1, 3, 2, 4]);
    /// # Ok::<(), cd_array::Error>(())
    /// ```
    pub fn stack(&self, dims: &[impl AsRef<str>], name: &str) -> Result<Self> {
        let dims: Vec<&str> = dims.iter().map(AsRef::as_ref).collect();
        if dims.is_empty() || self.has_dim(name) || self.coord(name).is_some() {
            bail!(
                InvalidArgument,
                "stacking needs dimensions to stack, and a name that is not taken"
            );
        }
        let lens = dims
            .iter()
            .map(|dim| Ok(self.shape()[self.require_axis(dim)?]))
            .collect::<Result<Vec<_>>>()?;
        let stack = |variable: &Variable| {
            let mut order: Vec<&str> = variable
                .dims()
                .iter()
                .map(String::as_str)
                .filter(|dim| !dims.contains(dim))
                .collect();
            let result = order
                .iter()
                .chain([&name])
                .map(|&dim| dim.to_owned())
                .collect();
            order.extend(dims.iter().filter(|dim| variable.has_dim(dim)));
            let stacked = lens
                .iter()
                .zip(&dims)
                .map(|(&len, dim)| (len, variable.has_dim(dim)))
                .collect();
            let source = Stacked {
                inner: variable.unread().transpose(&order)?,
                stacked,
            };
            variable.derive(result, source, variable.is_loaded())
        };
        let mut along = self
            .coords()
            .filter(|(_, coord)| dims.iter().any(|dim| coord.has_dim(dim)));
        along.try_fold(self.with_variable(stack(self)?), |array, (own, coord)| {
            array.with_coord(own, stack(coord)?)
        })
    }

    /// Spreads `dim` out into one last dimension for each of the coordinates `names`, with their
    /// labels in the order in which they first occur.
    ///
    /// The values are read. Combinations that do not occur are missing, and other coordinates along
    /// `dim` go. Fails if a combination occurs twice, or a coordinate does not lie along `dim` alone.
    pub fn unstack(&self, dim: &str, names: &[impl AsRef<str>]) -> Result<Self> {
        let len = self.shape()[self.require_axis(dim)?];
        let (mut places, mut axes, mut cells) = (vec![0_usize; len], Vec::new(), 1_usize);
        for name in names.iter().map(AsRef::as_ref) {
            let coord = self.require_coord(name)?;
            if coord.dims() != [dim] {
                bail!(
                    Mismatch,
                    "`{name}` is {}, not along `{dim}` alone",
                    coord.sizes()
                );
            }
            let mut firsts = indexmap::IndexMap::new();
            let labels = coord.to_values()?;
            let ranks: Vec<usize> = labels
                .texts()
                .enumerate()
                .map(|(position, label)| {
                    let entry = firsts.entry(label);
                    let rank = entry.index();
                    entry.or_insert(position);
                    rank
                })
                .collect();
            cells = cells.saturating_mul(firsts.len());
            if cells > len.saturating_mul(1000) {
                bail!(
                    Limit,
                    "the labels along `{dim}` form no grid: under a thousandth of their combinations occur"
                );
            }
            places
                .iter_mut()
                .zip(ranks)
                .for_each(|(place, rank)| *place = *place * firsts.len() + rank);
            let firsts: Vec<usize> = firsts.into_values().collect();
            axes.push((
                name,
                coord
                    .isel(dim, firsts)?
                    .try_map(|labels| labels.rename_dim(dim, name))?,
            ));
        }
        let mut sources = vec![None; cells];
        if places
            .iter()
            .enumerate()
            .any(|(position, &place)| sources[place].replace(position).is_some())
        {
            bail!(
                Ambiguous,
                "two positions along `{dim}` have the same labels"
            );
        }
        let mut order: Vec<&str> = self
            .dims()
            .iter()
            .map(String::as_str)
            .filter(|&own| own != dim)
            .collect();
        let last = self.variable().transpose(&[&order[..], &[dim]].concat())?;
        let spread = match sources.iter().copied().collect::<Option<Vec<usize>>>() {
            Some(every) => last.isel(dim, every)?,
            None => last.blended(
                dim,
                sources
                    .into_iter()
                    .map(|from| from.map(Blend::copy_of))
                    .collect(),
            )?,
        };
        let mut shape = last.shape()[..order.len()].to_vec();
        shape.extend(axes.iter().map(|(_, coord)| coord.len()));
        order.extend(axes.iter().map(|(name, _)| name));
        let values =
            Variable::new(order, spread.to_values()?.reshaped(&shape)?)?.with_metadata_of(self);
        axes.into_iter()
            .try_fold(self.with_variable(values), |array, (name, coord)| {
                array.with_coord(name, coord)
            })
    }
}
