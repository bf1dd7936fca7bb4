//! The labels that several coordinates have in common.

use crate::{DataArray, Result, bail};

/// Labels are the same if they differ by at most this share of the smallest step between labels.
const SAME_LABEL: f64 = 1e-3;

/// For each of `vectors`, the positions of the labels that all of them have, in the order of the first.
///
/// Labels match to a thousandth of the smallest step, so that `f32` meets `f64`. A missing label
/// matches nothing.
///
/// ```
/// let shared = cd_array::shared_positions(&[&[0.0, 0.1, 0.2, 0.3], &[0.4, 0.3_f32.into(), 0.2]]);
/// assert_eq!(shared, [[2, 3], [2, 1]]);
/// ```
#[doc(alias = "match", alias = "overlap")]
pub fn shared_positions(vectors: &[&[f64]]) -> Vec<Vec<usize>> {
    let sorted = |labels: &&[f64]| {
        let mut pairs: Vec<(f64, usize)> = labels
            .iter()
            .copied()
            .zip(0..)
            .filter(|(label, _)| label.is_finite())
            .collect();
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
        pairs
    };
    let sorted: Vec<Vec<(f64, usize)>> = vectors.iter().map(sorted).collect();
    let steps = sorted
        .iter()
        .flat_map(|pairs| pairs.windows(2).map(|pair| pair[1].0 - pair[0].0));
    let step = steps.filter(|&step| step > 0.0).reduce(f64::min);
    let mut shared = vec![Vec::new(); vectors.len()];
    for (position, &label) in vectors
        .first()
        .copied()
        .unwrap_or_default()
        .iter()
        .enumerate()
    {
        let rounding = f64::from(f32::EPSILON) * label.abs();
        let slack = step.map_or(rounding, |step| {
            (SAME_LABEL * step).max(rounding.min(step / 4.0))
        });
        let find = |pairs: &Vec<(f64, usize)>| {
            let &(near, position) =
                pairs.get(pairs.partition_point(|pair| pair.0 < label - slack))?;
            (near <= label + slack).then_some(position)
        };
        if let Some(mut found) = sorted.iter().map(find).collect::<Option<Vec<usize>>>() {
            found[0] = position;
            shared
                .iter_mut()
                .zip(found)
                .for_each(|(positions, own)| positions.push(own));
        }
    }
    shared
}

impl DataArray {
    /// `arrays`, each cut down to the [shared labels](shared_positions) of its coordinate `name`, which
    /// is then the first's in all. Unread arrays stay unread.
    ///
    /// Fails if they share no label, or their coordinates differ in units or calendar.
    pub fn aligned(arrays: &[Self], name: &str) -> Result<Vec<Self>> {
        let coords = arrays
            .iter()
            .map(|array| array.require_coord(name))
            .collect::<Result<Vec<_>>>()?;
        for coord in &coords {
            if coord.dims().len() != 1 || coord.dims() != coords[0].dims() {
                bail!(
                    Mismatch,
                    "aligning needs `{name}` along one and the same dimension, not {}",
                    coord.sizes()
                );
            }
            if let Some(difference) = coord.difference_in_meaning(coords[0]) {
                bail!(Mismatch, "the arrays differ in `{name}`: {difference}");
            }
        }
        let labels = coords
            .iter()
            .map(|coord| coord.to_vec::<f64>())
            .collect::<Result<Vec<_>>>()?;
        let shared = shared_positions(&labels.iter().map(Vec::as_slice).collect::<Vec<_>>());
        if shared.iter().any(Vec::is_empty) {
            bail!(
                EmptySelection,
                "the arrays have no label of `{name}` in common"
            );
        }
        let cut = |(array, positions): (&Self, &Vec<usize>)| {
            let dim = &coords[0].dims()[0];
            array
                .isel(dim, positions.clone())?
                .with_coord(name, coords[0].isel(dim, shared[0].clone())?)
        };
        arrays.iter().zip(&shared).map(cut).collect()
    }
}
