//! Values with dimension names and attributes.

use std::fmt;
use std::sync::Arc;

use ndarray::ArrayD;

use crate::{
    Attribute, Attributes, Chunks, DType, Element, Region, Result, Source, Values, bail, error,
};

#[derive(Clone)]
enum Data {
    Loaded(Arc<Values>),
    Unread(Arc<dyn Source>),
}

/// Values, in memory or unread, with a name for each dimension. Clones share the values.
#[derive(Clone)]
pub struct Variable {
    dims: Vec<String>,
    shape: Vec<usize>,
    dtype: DType,
    data: Data,
    attrs: Attributes,
    hints: Attributes,
}

impl Variable {
    /// Values in memory. Fails unless `dims` gives each axis a name of its own.
    pub fn new(
        dims: impl IntoIterator<Item = impl Into<String>>,
        values: impl Into<Values>,
    ) -> Result<Self> {
        let values = values.into();
        Self::build(
            dims,
            values.shape().to_vec(),
            values.dtype(),
            Data::Loaded(Arc::new(values)),
        )
    }

    /// Unread values. Fails unless `dims` gives each axis a name of its own.
    pub fn from_source(
        dims: impl IntoIterator<Item = impl Into<String>>,
        source: impl Source,
    ) -> Result<Self> {
        Self::build(
            dims,
            source.shape(),
            source.dtype(),
            Data::Unread(Arc::new(source)),
        )
    }

    /// One value with no dimensions.
    pub fn scalar<T: Element>(value: T) -> Self {
        Self {
            dims: Vec::new(),
            shape: Vec::new(),
            dtype: T::DTYPE,
            data: Data::Loaded(Arc::new(Values::scalar(value))),
            attrs: Attributes::new(),
            hints: Attributes::new(),
        }
    }

    fn build(
        dims: impl IntoIterator<Item = impl Into<String>>,
        shape: Vec<usize>,
        dtype: DType,
        data: Data,
    ) -> Result<Self> {
        let dims: Vec<String> = dims.into_iter().map(Into::into).collect();
        if dims.len() != shape.len() {
            bail!(
                Mismatch,
                "the dimensions ({}) do not fit shape {shape:?}",
                dims.join(", ")
            );
        }
        if let Some(axis) = (0..dims.len()).find(|&axis| dims[..axis].contains(&dims[axis])) {
            bail!(
                InvalidArgument,
                "the dimension `{}` appears twice",
                dims[axis]
            );
        }
        let bytes = shape
            .iter()
            .try_fold(8_usize, |bytes, &len| bytes.checked_mul(len.max(1)));
        if bytes.is_none_or(|bytes| bytes > isize::MAX as usize) {
            bail!(
                Limit,
                "shape {shape:?} holds more values than can be addressed"
            );
        }
        Ok(Self {
            dims,
            shape,
            dtype,
            data,
            attrs: Attributes::new(),
            hints: Attributes::new(),
        })
    }

    /// A variable with this one's metadata and the values of `source`.
    pub(crate) fn derive(
        &self,
        dims: Vec<String>,
        source: impl Source,
        load: bool,
    ) -> Result<Self> {
        let derived = Self::from_source(dims, source)?.with_metadata_of(self);
        if load { derived.load() } else { Ok(derived) }
    }

    /// The names of the dimensions.
    pub fn dims(&self) -> &[String] {
        &self.dims
    }

    /// The length of each dimension.
    pub fn shape(&self) -> &[usize] {
        &self.shape
    }

    /// The number of values.
    pub fn len(&self) -> usize {
        self.shape.iter().product()
    }

    /// Whether there are no values.
    pub fn is_empty(&self) -> bool {
        self.shape.contains(&0)
    }

    /// The element type.
    pub fn dtype(&self) -> DType {
        self.dtype
    }

    /// The position of `dim` among the dimensions.
    pub fn axis(&self, dim: &str) -> Option<usize> {
        self.dims.iter().position(|own| own == dim)
    }

    /// As [`axis`](Self::axis), with an error that lists the dimensions.
    pub fn require_axis(&self, dim: &str) -> Result<usize> {
        self.axis(dim).ok_or_else(|| {
            error!(
                UnknownName,
                "there is no dimension `{dim}` in {}",
                self.sizes()
            )
        })
    }

    /// Whether `dim` is one of the dimensions.
    pub fn has_dim(&self, dim: &str) -> bool {
        self.axis(dim).is_some()
    }

    /// The length of `dim`.
    pub fn size(&self, dim: &str) -> Option<usize> {
        self.axis(dim).map(|axis| self.shape[axis])
    }

    /// The dimensions as text, such as `(time: 12, lat: 73)`.
    #[doc(hidden)]
    pub fn sizes(&self) -> String {
        let each = self
            .dims
            .iter()
            .zip(&self.shape)
            .map(|(dim, len)| format!("{dim}: {len}"));
        format!("({})", each.collect::<Vec<_>>().join(", "))
    }

    /// The attributes.
    pub fn attrs(&self) -> &Attributes {
        &self.attrs
    }

    /// The attributes, to change.
    pub fn attrs_mut(&mut self) -> &mut Attributes {
        &mut self.attrs
    }

    /// Adds or replaces an attribute.
    #[must_use]
    pub fn with_attr(mut self, name: impl Into<String>, value: impl Into<Attribute>) -> Self {
        self.attrs.set(name, value);
        self
    }

    /// What one operation tells the next, such as the file of origin. Hints are never saved.
    #[doc(hidden)]
    pub fn hints(&self) -> &Attributes {
        &self.hints
    }

    /// The hints, to change.
    #[doc(hidden)]
    pub fn hints_mut(&mut self) -> &mut Attributes {
        &mut self.hints
    }

    /// Replaces the attributes and hints with those of `other`.
    #[must_use]
    pub fn with_metadata_of(self, other: &Self) -> Self {
        Self {
            attrs: other.attrs.clone(),
            hints: other.hints.clone(),
            ..self
        }
    }

    /// Renames a dimension, if it is there. Fails if `to` is taken.
    pub fn rename_dim(&self, from: &str, to: &str) -> Result<Self> {
        let dims = self
            .dims
            .iter()
            .map(|dim| if dim == from { to } else { dim });
        Ok(
            Self::build(dims, self.shape.clone(), self.dtype, self.data.clone())?
                .with_metadata_of(self),
        )
    }

    /// Whether the values are in memory.
    pub fn is_loaded(&self) -> bool {
        matches!(self.data, Data::Loaded(_))
    }

    /// For each dimension, the pieces that are read whole.
    pub fn chunks(&self) -> Vec<Chunks> {
        match &self.data {
            Data::Loaded(_) => self.shape.iter().map(|&len| Chunks::even(len, 1)).collect(),
            Data::Unread(source) => source.chunks(),
        }
    }

    /// Reads the values in `region`. Fails if it leaves the variable, or the source fails.
    pub fn read(&self, region: &Region) -> Result<Values> {
        region.check(&self.shape)?;
        if region.is_empty() {
            return Values::empty(self.dtype, &region.shape());
        }
        // A failed allocation would abort the process, where a failed reservation does not.
        let bytes = region.len().saturating_mul(self.dtype.size());
        if bytes > 1 << 30 && Vec::<u8>::new().try_reserve_exact(bytes).is_err() {
            bail!(
                Limit,
                "{:?} values do not fit in memory; select fewer",
                region.shape()
            );
        }
        let values = match &self.data {
            Data::Loaded(values) => values.take(region)?,
            Data::Unread(source) => source.read(region)?,
        };
        if values.shape() != region.shape() || values.dtype() != self.dtype {
            let (found, asked) = (
                (values.dtype(), values.shape()),
                (self.dtype, region.shape()),
            );
            bail!(
                Mismatch,
                "a source returned {found:?} where {asked:?} was asked for"
            );
        }
        Ok(values)
    }

    /// Reads all values.
    pub fn to_values(&self) -> Result<Values> {
        self.read(&Region::whole(&self.shape))
    }

    /// The variable with its values in memory.
    pub fn load(&self) -> Result<Self> {
        if self.is_loaded() {
            return Ok(self.clone());
        }
        Ok(Self {
            data: Data::Loaded(Arc::new(self.to_values()?)),
            ..self.clone()
        })
    }

    /// The same values as an unread variable, so that operations on it wait until they are read
    /// and then work block by block, without a second copy of the whole.
    #[must_use]
    #[doc(hidden)]
    pub fn unread(&self) -> Self {
        match self.data {
            Data::Loaded(_) => Self {
                data: Data::Unread(Arc::new(Deferred(self.clone()))),
                ..self.clone()
            },
            Data::Unread(_) => self.clone(),
        }
    }

    /// The values without a copy, if they are in memory.
    pub fn as_values(&self) -> Option<&Values> {
        match &self.data {
            Data::Loaded(values) => Some(values),
            Data::Unread(_) => None,
        }
    }

    /// Reads all values as `T`, by the rules of [`Values::into_array`].
    pub fn to_array<T: Element>(&self) -> Result<ArrayD<T>> {
        self.to_values()?.into_array()
    }

    /// Reads all values as `T`, in row-major order.
    pub fn to_vec<T: Element>(&self) -> Result<Vec<T>> {
        self.to_values()?.into_vec()
    }

    /// Whether both are views of the same values, which makes them equal without a read.
    pub(crate) fn shares_values(&self, other: &Self) -> bool {
        match (&self.data, &other.data) {
            (Data::Loaded(a), Data::Loaded(b)) => Arc::ptr_eq(a, b),
            (Data::Unread(a), Data::Unread(b)) => Arc::ptr_eq(a, b),
            _ => false,
        }
    }
}

struct Deferred(Variable);

impl Source for Deferred {
    fn shape(&self) -> Vec<usize> {
        self.0.shape.clone()
    }

    fn dtype(&self) -> DType {
        self.0.dtype
    }

    fn read(&self, region: &Region) -> Result<Values> {
        self.0.read(region)
    }
}

impl fmt::Debug for Variable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Variable {self}")
    }
}
