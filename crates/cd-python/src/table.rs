//! The flat variables in which datasets cross between Python and Rust.

use cd_array::{Attributes, Chunks, DType, Values, bail, with_number};
use climate_diagnostics::Result;
use climate_diagnostics::cf::{encode, hint};
use climate_diagnostics::prelude::*;
use numpy::{IntoPyArray, PyArrayDescr, PyArrayDescrMethods};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList};

use crate::sources::{Borrowed, Form, Window, call_back};

const NUMBERS: [DType; 10] = {
    use DType::{F32, F64, I8, I16, I32, I64, U8, U16, U32, U64};
    [F32, F64, I8, I16, I32, I64, U8, U16, U32, U64]
};

fn numpy_type(py: Python<'_>, dtype: DType) -> Bound<'_, PyArrayDescr> {
    with_number!(dtype, T => numpy::dtype::<T>(py), PyArrayDescr::object(py))
}

fn dtype_of(holder: &Bound<'_, PyAny>) -> PyResult<DType> {
    let own = holder.getattr("dtype")?.cast_into::<PyArrayDescr>()?;
    let same = |&dtype: &DType| own.is_equiv_to(&numpy_type(holder.py(), dtype));
    Ok(NUMBERS.into_iter().find(same).unwrap_or(DType::Text))
}

fn misfit(error: climate_diagnostics::Error) -> PyErr {
    PyValueError::new_err(error.to_string())
}

/// A copy of a contiguous array of numbers, or of a list of texts.
pub(crate) fn values_of(array: &Bound<'_, PyAny>) -> PyResult<Values> {
    if array.is_instance_of::<PyList>() {
        return Ok(array.extract::<Vec<String>>()?.into());
    }
    let whole = cd_array::Region::whole(&array.getattr("shape")?.extract::<Vec<usize>>()?);
    Borrowed::of(array, dtype_of(array)?)?
        .read(&whole)
        .map_err(misfit)
}

fn attributes_of(entries: &Bound<'_, PyAny>) -> PyResult<Attributes> {
    let mut attrs = Attributes::new();
    for (name, value) in entries.cast::<PyDict>()? {
        let (name, values) = (name.extract::<String>()?, values_of(&value)?);
        with_number!(values.dtype(), T => attrs.set(name, values.into_vec::<T>().map_err(misfit)?),
            attrs.set(name, values.texts().collect::<Vec<_>>()));
    }
    Ok(attrs)
}

/// `_table.Table`: every variable as it would be stored, with its hints.
pub(crate) struct Table {
    pub(crate) raw: Dataset,
    /// The variables that Dask holds.
    pub(crate) lazy: Vec<String>,
}

impl FromPyObject<'_, '_> for Table {
    type Error = PyErr;

    fn extract(table: pyo3::Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let (mut arrays, mut lazy) = (Vec::new(), Vec::new());
        for (name, stored) in table.getattr("variables")?.cast_into::<PyDict>()? {
            let name: String = name.extract()?;
            if stored.getattr("lazy")?.is_truthy()? {
                lazy.push(name.clone());
            }
            let mut array = DataArray::from_variable(&name, variable_of(&name, &stored)?);
            *array.attrs_mut() = attributes_of(&stored.getattr("attrs")?)?;
            *array.hints_mut() = attributes_of(&stored.getattr("hints")?)?;
            arrays.push(array);
        }
        let mut raw: Dataset = arrays.into_iter().collect();
        *raw.attrs_mut() = attributes_of(&table.getattr("attrs")?)?;
        Ok(Self { raw, lazy })
    }
}

fn variable_of(name: &str, stored: &Bound<'_, PyAny>) -> PyResult<Variable> {
    let dims: Vec<String> = stored.getattr("dims")?.extract()?;
    let shape: Vec<usize> = stored.getattr("shape")?.extract()?;
    let (data, dtype) = (stored.getattr("data")?, dtype_of(stored)?);
    let mut form = Form::plain(&shape, dtype);
    if let Some(chunks) = stored
        .getattr("chunks")?
        .extract::<Option<Vec<Vec<usize>>>>()?
    {
        form.chunks = chunks.into_iter().map(Chunks::from_lengths).collect();
    }
    let positions: Option<Vec<Vec<usize>>> = stored.getattr("positions")?.extract()?;
    let variable = if data.is_none() {
        let name = name.to_owned();
        form.variable(&dims, move |_| {
            bail!(Mismatch, "a task needs `{name}`, but was not given it")
        })
    } else if data.is_callable() {
        let read = data.unbind();
        form.variable(&dims, move |region| call_back(&read, dtype, region))
    } else if dtype == DType::Text {
        values_of(&data)?
            .reshaped(&shape)
            .and_then(|texts| Variable::new(&dims, texts))
    } else if let Some(positions) = positions {
        let window = Window::new(Borrowed::of(&data, dtype)?, &positions, &shape);
        form.variable(&dims, move |region| window.read(region))
    } else {
        let array = Borrowed::of(&data, dtype)?;
        form.variable(&dims, move |region| array.read(region))
    };
    variable.map_err(misfit)
}

/// Values on their way to NumPy, which takes over their memory.
pub(crate) struct Outgoing(pub(crate) Values);

impl Outgoing {
    /// Reads `variable`.
    pub(crate) fn of(variable: &Variable, engine: &Engine) -> Result<Self> {
        engine.check_cancelled()?;
        variable.to_values().map(Self)
    }
}

impl<'py> IntoPyObject<'py> for Outgoing {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        let Self(values) = self;
        with_number!(values.dtype(), T => Ok(values.into_array::<T>().map_err(misfit)?.into_pyarray(py).into_any()),
            values.texts().collect::<Vec<_>>().into_bound_py_any(py))
    }
}

/// The name of a type in NumPy.
struct TypeName(DType);

impl<'py> IntoPyObject<'py> for TypeName {
    type Target = PyArrayDescr;
    type Output = Bound<'py, PyArrayDescr>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        Ok(numpy_type(py, self.0))
    }
}

type Entries = Vec<(String, Outgoing)>;

fn entries(attrs: &Attributes, skipped: &[&str]) -> Entries {
    let kept = attrs.iter().filter(|(name, _)| !skipped.contains(name));
    kept.map(|(name, value)| (name.to_owned(), Outgoing(value.values().clone())))
        .collect()
}

#[derive(IntoPyObject)]
struct ExportedVariable {
    name: String,
    dims: Vec<String>,
    shape: Vec<usize>,
    dtype: TypeName,
    data: Option<Outgoing>,
    attrs: Entries,
    hints: Entries,
}

/// `_core.Exported`: a result as it would be stored.
#[derive(IntoPyObject)]
pub(crate) struct Exported {
    variables: Vec<ExportedVariable>,
    attrs: Entries,
    /// The variables that are no coordinates, bounds or areas.
    results: Vec<String>,
}

impl Exported {
    /// Reads all but the variables `later`, which go without values.
    pub(crate) fn of(result: &Dataset, later: &[String], engine: &Engine) -> Result<Self> {
        let flat = encode(result)?;
        let export = |array: &DataArray| {
            let name = array.name().to_owned();
            let data = (!later.contains(&name)).then(|| Outgoing::of(array, engine));
            Ok(ExportedVariable {
                name,
                dims: array.dims().to_vec(),
                shape: array.shape().to_vec(),
                dtype: TypeName(array.dtype()),
                data: data.transpose()?,
                attrs: entries(array.attrs(), &[]),
                hints: entries(array.hints(), &hint::OF_THE_FILE),
            })
        };
        Ok(Self {
            variables: flat.variables().map(export).collect::<Result<_>>()?,
            attrs: entries(flat.attrs(), &[]),
            results: result.names().map(str::to_owned).collect(),
        })
    }
}
