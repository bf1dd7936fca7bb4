//! Functions of each value.

use crate::{Chunks, DType, Region, Result, Source, Values, Variable};

struct Mapped<F> {
    inner: Variable,
    dtype: DType,
    function: F,
}

impl<F: Fn(Values) -> Result<Values> + Send + Sync + 'static> Source for Mapped<F> {
    fn shape(&self) -> Vec<usize> {
        self.inner.shape().to_vec()
    }

    fn dtype(&self) -> DType {
        self.dtype
    }

    fn read(&self, region: &Region) -> Result<Values> {
        (self.function)(self.inner.read(region)?)
    }

    fn chunks(&self) -> Vec<Chunks> {
        self.inner.chunks()
    }
}

impl Variable {
    /// Passes each block of values through `function`, which must treat every element by itself
    /// and return the same shape in type `dtype`.
    pub fn map_blocks(
        &self,
        dtype: DType,
        function: impl Fn(Values) -> Result<Values> + Send + Sync + 'static,
    ) -> Result<Self> {
        let source = Mapped {
            inner: self.clone(),
            dtype,
            function,
        };
        self.derive(self.dims().to_vec(), source, self.is_loaded())
    }

    /// Applies `function` to each value. `f32` stays `f32`; other numbers become `f64`.
    pub fn map(&self, function: impl Fn(f64) -> f64 + Send + Sync + 'static) -> Result<Self> {
        self.map_blocks(self.dtype().to_float(), move |values| match values {
            Values::F32(array) => Ok(array.mapv_into(|x| function(x.into()) as f32).into()),
            other => Ok(other.into_array::<f64>()?.mapv_into(&function).into()),
        })
    }

    /// The values in another type, by the rules of [`Values::into_array`].
    pub fn cast(&self, dtype: DType) -> Result<Self> {
        if dtype == self.dtype() {
            return Ok(self.clone());
        }
        self.map_blocks(dtype, move |values| values.cast(dtype))
    }
}
