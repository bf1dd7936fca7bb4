//! The dimensions that a kernel takes whole, and those that it gives.

use cd_array::{DType, Result, Variable, bail};

/// What a kernel of [`Engine::apply`](crate::Engine::apply) takes and gives.
///
/// By default it gives the dimensions that it takes, in `f32` if the first input is of that type
/// and else in `f64`.
#[derive(Clone, Debug)]
pub struct CoreDims {
    pub(crate) takes: Vec<String>,
    gives: Option<Vec<(String, usize)>>,
    wide: bool,
}

/// Dimensions with their lengths.
pub(crate) type Sizes = Vec<(String, usize)>;

/// The dimensions of one application of a kernel.
pub(crate) struct Frame {
    /// Those that are looped over.
    pub(crate) cells: Sizes,
    /// Those of the kernel's output, in its order.
    pub(crate) gives: Sizes,
    /// Those of the result, in its order.
    pub(crate) result: Sizes,
    pub(crate) dtype: DType,
}

impl CoreDims {
    /// The kernel takes these dimensions whole, in this order, with the last varying fastest.
    pub fn new(dims: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self {
            takes: dims.into_iter().map(Into::into).collect(),
            gives: None,
            wide: false,
        }
    }

    /// The kernel gives these dimensions, of these lengths, with the last varying fastest.
    ///
    /// In the result, one that the input has keeps its place. New ones stand where the first
    /// dimension that goes stood, or else in front.
    #[must_use]
    pub fn gives(self, sizes: impl IntoIterator<Item = (impl Into<String>, usize)>) -> Self {
        let sizes = sizes.into_iter().map(|(dim, len)| (dim.into(), len));
        Self {
            gives: Some(sizes.collect()),
            ..self
        }
    }

    /// The kernel gives one number.
    #[must_use]
    pub fn gives_one(self) -> Self {
        Self {
            gives: Some(Vec::new()),
            ..self
        }
    }

    /// The result is `f64`, whatever the input.
    #[must_use]
    pub fn in_f64(self) -> Self {
        Self { wide: true, ..self }
    }

    pub(crate) fn frame(&self, inputs: &[&Variable]) -> Result<Frame> {
        let Some(first) = inputs.first() else {
            bail!(InvalidArgument, "a kernel needs at least one input");
        };
        let mut all = Sizes::new();
        for (dim, &len) in inputs
            .iter()
            .flat_map(|input| input.dims().iter().zip(input.shape()))
        {
            match all.iter().find(|(known, _)| known == dim) {
                None if len == 0 => bail!(EmptySelection, "`{dim}` has no values"),
                None => all.push((dim.clone(), len)),
                Some((_, own)) if *own != len => bail!(
                    Mismatch,
                    "`{dim}` has {own} values in one input and {len} in another"
                ),
                Some(_) => {}
            }
        }
        let mut taken = Sizes::new();
        for dim in &self.takes {
            let len = first.shape()[first.require_axis(dim)?];
            if taken.iter().any(|(known, _)| known == dim) {
                bail!(InvalidArgument, "the dimension `{dim}` is named twice");
            }
            taken.push((dim.clone(), len));
        }
        let gives = self.gives.clone().unwrap_or(taken);
        let cells: Sizes = all
            .iter()
            .filter(|(dim, _)| !self.takes.contains(dim))
            .cloned()
            .collect();
        for (place, (dim, len)) in gives.iter().enumerate() {
            if *len == 0 {
                bail!(
                    EmptySelection,
                    "the result would have no values along `{dim}`"
                );
            }
            if cells
                .iter()
                .chain(&gives[..place])
                .any(|(other, _)| other == dim)
            {
                bail!(
                    InvalidArgument,
                    "the result needs a dimension `{dim}`, but that name is taken"
                );
            }
        }

        let given = |dim: &String| gives.iter().find(|(own, _)| own == dim).cloned();
        let goes = |dim: &String| self.takes.contains(dim) && given(dim).is_none();
        let place = all.iter().position(|(dim, _)| goes(dim)).unwrap_or(0);
        let kept = all.iter().filter(|(dim, _)| !goes(dim));
        let mut result: Sizes = kept
            .map(|own| given(&own.0).unwrap_or_else(|| own.clone()))
            .collect();
        result.splice(
            place..place,
            gives
                .iter()
                .filter(|(dim, _)| !self.takes.contains(dim))
                .cloned(),
        );
        let dtype = if self.wide {
            DType::F64
        } else {
            first.dtype().to_float()
        };
        Ok(Frame {
            cells,
            gives,
            result,
            dtype,
        })
    }
}
