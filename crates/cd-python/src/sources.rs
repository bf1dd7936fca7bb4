//! Python's arrays as unread values.

use std::sync::{Arc, Mutex, PoisonError};

use cd_array::{
    Chunks, DType, Indices, Region, Source, Values, Variable, bail, error, with_number,
};
use climate_diagnostics::Result;
use numpy::{PyArrayDyn, PyArrayMethods, PyUntypedArrayMethods};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;

/// What every source says of itself.
#[derive(Clone)]
pub(crate) struct Form {
    pub(crate) shape: Vec<usize>,
    pub(crate) dtype: DType,
    pub(crate) chunks: Vec<Chunks>,
}

impl Form {
    /// A form that can be cut anywhere.
    pub(crate) fn plain(shape: &[usize], dtype: DType) -> Self {
        Self {
            shape: shape.to_vec(),
            dtype,
            chunks: shape.iter().map(|&len| Chunks::even(len, 1)).collect(),
        }
    }

    pub(crate) fn of(variable: &Variable) -> Self {
        Self {
            chunks: variable.chunks(),
            ..Self::plain(variable.shape(), variable.dtype())
        }
    }

    /// The variable of this form whose values come from `read`.
    pub(crate) fn variable(
        self,
        dims: &[String],
        read: impl Fn(&Region) -> Result<Values> + Send + Sync + 'static,
    ) -> Result<Variable> {
        Variable::from_source(dims, Described(self, read))
    }
}

struct Described<F>(Form, F);

impl<F: Fn(&Region) -> Result<Values> + Send + Sync + 'static> Source for Described<F> {
    fn shape(&self) -> Vec<usize> {
        self.0.shape.clone()
    }

    fn dtype(&self) -> DType {
        self.0.dtype
    }

    fn read(&self, region: &Region) -> Result<Values> {
        (self.1)(region)
    }

    fn chunks(&self) -> Vec<Chunks> {
        self.0.chunks.clone()
    }
}

/// The memory of a NumPy array, which any thread can read without the GIL.
pub(crate) struct Borrowed {
    _owner: Py<PyAny>,
    address: usize,
    shape: Vec<usize>,
    dtype: DType,
}

impl Borrowed {
    pub(crate) fn of(array: &Bound<'_, PyAny>, dtype: DType) -> PyResult<Self> {
        with_number!(dtype, T => {
            let typed = array.cast::<PyArrayDyn<T>>()?;
            if !typed.is_c_contiguous() || !typed.data().is_aligned() {
                return Err(PyTypeError::new_err("the array is not contiguous and aligned"));
            }
            Ok(Self {
                _owner: array.clone().unbind(),
                address: typed.data().expose_provenance(),
                shape: typed.shape().to_vec(),
                dtype,
            })
        }, Err(PyTypeError::new_err("the array holds no numbers")))
    }

    #[expect(unsafe_code)]
    pub(crate) fn read(&self, region: &Region) -> Result<Values> {
        with_number!(self.dtype, T => {
            let start = std::ptr::with_exposed_provenance::<T>(self.address);
            // SAFETY: `of` checked that this many `T` lie there in a row, aligned, and `_owner` keeps
            // them alive. As with NumPy's own loops, the caller must not write to them meanwhile.
            let elements = unsafe { std::slice::from_raw_parts(start, self.shape.iter().product()) };
            region.take(elements, &self.shape)
        }, bail!(Unsupported, "the array holds no numbers"))
    }
}

/// Reads through a Python function, which takes the positions along each axis and gives an array.
pub(crate) fn call_back(read: &Py<PyAny>, dtype: DType, region: &Region) -> Result<Values> {
    let positions: Vec<Vec<usize>> = region
        .axes()
        .iter()
        .map(|axis| axis.iter().collect())
        .collect();
    let block = Python::attach(|py| Borrowed::of(&read.bind(py).call1((positions,))?, dtype));
    let block = block.map_err(|raised| error!(Io, "reading failed").caused_by(raised))?;
    block.read(&Region::whole(&block.shape))
}

/// Some positions of a larger array, from a block that holds just those.
pub(crate) struct Window {
    block: Borrowed,
    /// For each axis and each position in the larger array, its place in the block.
    places: Vec<Vec<Option<usize>>>,
}

impl Window {
    pub(crate) fn new(block: Borrowed, positions: &[Vec<usize>], shape: &[usize]) -> Self {
        let along = |(held, &len): (&Vec<usize>, &usize)| {
            let mut places = vec![None; len];
            for (place, &position) in held
                .iter()
                .enumerate()
                .filter(|(_, position)| **position < len)
            {
                places[position] = Some(place);
            }
            places
        };
        Self {
            block,
            places: positions.iter().zip(shape).map(along).collect(),
        }
    }

    pub(crate) fn read(&self, region: &Region) -> Result<Values> {
        let along = |(wanted, places): (&Indices, &Vec<Option<usize>>)| {
            wanted
                .iter()
                .map(|position| places[position])
                .collect::<Option<Indices>>()
        };
        match region.axes().iter().zip(&self.places).map(along).collect() {
            Some(within) => self.block.read(&within),
            None => bail!(Mismatch, "a task needs values that its block does not hold"),
        }
    }
}

/// Finds out which values of a variable an operation reads, without reading them.
#[derive(Clone, Default)]
pub(crate) struct Probe(Arc<Mutex<Option<Vec<Region>>>>);

impl Probe {
    fn swap(&self, regions: Option<Vec<Region>>) -> Option<Vec<Region>> {
        let mut held = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        std::mem::replace(&mut held, regions)
    }

    /// `variable`, whose reads give zeros during [`record`](Self::record).
    pub(crate) fn watch(&self, variable: &Variable) -> Result<Variable> {
        let (probe, inner) = (self.clone(), variable.clone());
        let read = move |region: &Region| {
            let Some(mut regions) = probe.swap(None) else {
                return inner.read(region);
            };
            regions.push(region.clone());
            probe.swap(Some(regions));
            Values::from_shape_vec(&region.shape(), vec![0_u8; region.len()])?.cast(inner.dtype())
        };
        Ok(Form::of(variable)
            .variable(variable.dims(), read)?
            .with_metadata_of(variable))
    }

    /// The regions of the watched variable that go into `region` of `derived`.
    pub(crate) fn record(&self, derived: &Variable, region: &Region) -> Result<Vec<Region>> {
        self.swap(Some(Vec::new()));
        let read = derived.read(region);
        let regions = self.swap(None).unwrap_or_default();
        read.map(|_| regions)
    }
}
