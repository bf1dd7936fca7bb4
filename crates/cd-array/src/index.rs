//! Positions along one axis.

use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

/// Positions along one axis, in any order and with repeats if need be.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Indices(Positions);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Positions {
    Run(Range<usize>),
    List(Arc<[usize]>),
}

impl Indices {
    /// How many positions there are.
    pub fn len(&self) -> usize {
        match &self.0 {
            Positions::Run(run) => run.len(),
            Positions::List(list) => list.len(),
        }
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The positions as a range, if they are consecutive and ascending.
    pub fn as_range(&self) -> Option<Range<usize>> {
        match &self.0 {
            Positions::Run(run) => Some(run.clone()),
            Positions::List(_) => None,
        }
    }

    /// The positions in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = usize> + Clone + '_ {
        (0..self.len()).map(|i| self.at(i))
    }

    /// The greatest position.
    pub(crate) fn max(&self) -> Option<usize> {
        match &self.0 {
            Positions::Run(run) => run.clone().next_back(),
            Positions::List(list) => list.iter().copied().max(),
        }
    }

    pub(crate) fn at(&self, i: usize) -> usize {
        match &self.0 {
            Positions::Run(run) => run.start + i,
            Positions::List(list) => list[i],
        }
    }

    /// The positions that `inner`, which counts within these, refers to.
    pub(crate) fn narrowed(&self, inner: &Self) -> Self {
        match (&self.0, &inner.0) {
            (Positions::Run(a), Positions::Run(b)) => (a.start + b.start..a.start + b.end).into(),
            _ => inner.iter().map(|i| self.at(i)).collect(),
        }
    }
}

impl From<Range<usize>> for Indices {
    fn from(run: Range<usize>) -> Self {
        Self(Positions::Run(if run.is_empty() { 0..0 } else { run }))
    }
}

impl From<RangeInclusive<usize>> for Indices {
    fn from(run: RangeInclusive<usize>) -> Self {
        (*run.start()..run.end().saturating_add(1)).into()
    }
}

impl From<Vec<usize>> for Indices {
    fn from(list: Vec<usize>) -> Self {
        let first = list.first().copied().unwrap_or(0);
        match first.checked_add(list.len()) {
            Some(end) if list.iter().copied().eq(first..end) => (first..end).into(),
            _ => Self(Positions::List(list.into())),
        }
    }
}

impl<const N: usize> From<[usize; N]> for Indices {
    fn from(list: [usize; N]) -> Self {
        list.to_vec().into()
    }
}

impl FromIterator<usize> for Indices {
    fn from_iter<I: IntoIterator<Item = usize>>(positions: I) -> Self {
        positions.into_iter().collect::<Vec<_>>().into()
    }
}

/// What to keep of one dimension. Made from a `usize`, a range or a list.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Index {
    /// One position. The dimension goes, and its coordinates become scalars.
    At(usize),
    /// Any number of positions. The dimension stays.
    Each(Indices),
}

impl From<usize> for Index {
    fn from(position: usize) -> Self {
        Self::At(position)
    }
}

impl<T: Into<Indices>> From<T> for Index {
    fn from(positions: T) -> Self {
        Self::Each(positions.into())
    }
}
