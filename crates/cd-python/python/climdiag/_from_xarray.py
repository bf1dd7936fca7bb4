"""From xarray to a table. Values are not copied, and those that are not in memory are not read."""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from climdiag._context import KEY, Context, context_of
from climdiag._dates import Clock, are_dates, clock_of
from climdiag._table import Reader, Stored, Table, Values, contiguous

#: Attributes that name other variables. xarray moves them to `encoding` if it follows them.
BOUNDS = ("bounds", "climatology")
LINKS = (*BOUNDS, "cell_measures", "grid_mapping")
#: The name of an array that has none.
UNNAMED = "data"
_VALID = {"valid_range": (-1, 1), "valid_min": (-1,), "valid_max": (1,)}


def name_of(array: xr.DataArray) -> str:
    name = UNNAMED if array.name is None else str(array.name)
    return f"{name}_values" if name in array.coords or name in array.dims else name


def table_of(data: xr.DataArray | xr.Dataset, notes: list[str]) -> Table:
    dataset = data.to_dataset(name=name_of(data)) if isinstance(data, xr.DataArray) else data
    variables = {str(name): variable for name, variable in dataset.variables.items()}
    coords = {str(name) for name in dataset.coords}
    for name in sorted(coords):
        variables.update(_with_kept_bounds(name, variables))
    parents = {_link(own, link): name for name, own in variables.items() for link in BOUNDS}
    named = (word for own in variables.values() for word in _link(own, "cell_measures").split())
    metadata = {*parents, *named, *(name for name in coords if variables[name].ndim < 3)}

    stored: dict[str, Stored] = {}
    clocks: dict[str, Clock] = {}
    date_type = None
    for name in sorted(variables, key=lambda name: name in parents):
        variable = _plain(variables[name])
        if name in metadata or variable.dtype.kind not in "biuf":
            variable = variable.compute()
        if variable.dtype.kind in "MO" and are_dates(variable.values):
            clocks[name] = clocks.get(parents.get(name, "")) or clock_of(
                variable.values, variable.encoding
            )
            date_type = variable.dtype if date_type is None or name in dataset.dims else date_type
            variable = _counted(variable, clocks[name])
        if (one := _stored(variable)) is not None:
            stored[name] = one
        elif name not in dataset.xindexes or not dataset.xindexes.is_multi(name):
            notes.append(f"`{name}` holds neither real numbers, dates nor text, and is left out")

    for name in map(str, dataset.data_vars):
        if name in stored and name not in parents:
            own = _coordinates_of(variables[name], {c: variables[c] for c in coords - {*parents}})
            stored[name].attrs["coordinates"] = [" ".join(own)]
    if isinstance(data, xr.DataArray):
        _report_lost(stored, name_of(data), notes)
    ordered = {name: stored[name] for name in variables if name in stored}
    attrs = _attributes(dataset.attrs) if isinstance(data, xr.Dataset) else {}
    return Table(ordered, attrs, date_type)


def _link(variable: xr.Variable, name: str) -> str:
    return str(variable.attrs.get(name) or variable.encoding.get(name) or "")


def _with_kept_bounds(name: str, variables: dict[str, xr.Variable]) -> dict[str, xr.Variable]:
    """The coordinate and the bounds that an earlier result left on it, unless it has its own."""
    coord = variables[name]
    context = context_of(coord)
    if context.bounds is None or any(_link(coord, link) in variables for link in BOUNDS):
        return {}
    linked = coord.copy(deep=False)
    linked.attrs = {**coord.attrs, context.link: f"{name}_bnds"}
    vertices = "bnds" if context.bounds.shape[-1] == 2 else f"{name}_vertices"
    return {name: linked, f"{name}_bnds": xr.Variable((*coord.dims, vertices), context.bounds)}


def _coordinates_of(variable: xr.Variable, coords: dict[str, xr.Variable]) -> list[str]:
    """The auxiliary coordinates of `variable`.

    xarray gives it every one that fits. Those of a staggered grid beside its own are left out.
    """
    listed = _link(variable, "coordinates").split()
    linked = listed + _link(variable, "cell_measures").split()
    fitting = [
        name
        for name, coord in sorted(coords.items())
        if set(coord.dims) <= set(variable.dims) and coord.dims != (name,)
    ]
    has_grid = any(name in fitting and coords[name].ndim > 1 for name in listed)
    foreign = [
        name for name in fitting if coords[name].ndim > 1 and "dtype" in coords[name].encoding
    ]
    own = [name for name in fitting if name in linked or not (has_grid and name in foreign)]
    return sorted(own, key=lambda name: listed.index(name) if name in listed else len(listed))


def _report_lost(stored: dict[str, Stored], name: str, notes: list[str]) -> None:
    lost = []
    for own in stored.values():
        for link in (*BOUNDS, "grid_mapping"):
            if (
                link in own.attrs
                and (wanted := str(own.attrs[link][0]).split(":")[0]) not in stored
            ):
                lost.append(wanted)
                del own.attrs[link]
    if lost:
        notes.append(
            f"a DataArray does not hold {', '.join(lost)}, which can move dates and change "
            f"weights; to use them, call this on the Dataset with var={name!r}"
        )


def _plain(variable: xr.Variable) -> xr.Variable:
    """`variable` with pandas' dates as NumPy's, and a Pint quantity's units as an attribute."""
    if isinstance(variable.dtype, pd.DatetimeTZDtype | pd.PeriodDtype):
        index = pd.Index(np.ravel(variable.to_numpy()))
        dates = (
            index.to_timestamp() if isinstance(index, pd.PeriodIndex) else index.tz_convert(None)
        )
        return xr.Variable(variable.dims, dates.values.reshape(variable.shape), variable.attrs)
    # Asking for `data` would read a variable that is still in its file.
    data: Any = getattr(variable, "_data", None)
    if not hasattr(data, "magnitude"):
        return variable
    return xr.Variable(
        variable.dims, data.magnitude, {**variable.attrs, "units": f"{data.units:D}"}
    )


def _counted(variable: xr.Variable, clock: Clock) -> xr.Variable:
    numbers: NDArray[Any] = clock.numbers(variable.values)
    # Stamps are rounded to what their stored type can carry, so that type must be known.
    if variable.encoding.get("dtype") == np.float32:
        narrow = numbers.astype(np.float32)
        if np.allclose(narrow, numbers, rtol=1e-9, atol=0, equal_nan=True):
            numbers = narrow
    attrs = {**variable.attrs, **_links(variable), "units": clock.units, "calendar": clock.calendar}
    return xr.Variable(variable.dims, numbers, attrs, {KEY: Context(context_of(variable).hints)})


def _links(variable: xr.Variable) -> dict[str, str]:
    return {name: link for name in LINKS if (link := _link(variable, name))}


def _number_type(dtype: np.dtype[Any]) -> np.dtype[Any]:
    if dtype.kind == "f":
        return np.dtype(np.float32 if dtype.itemsize <= 4 else np.float64)
    return np.dtype(np.int8) if dtype.kind == "b" else dtype.newbyteorder("=")


def _attributes(attrs: Mapping[Any, Any]) -> dict[str, Values]:
    """The attributes that a file could hold."""
    converted: dict[str, Values] = {}
    for name, value in attrs.items():
        if isinstance(value, str | bytes | int | float | np.generic | np.ndarray | list | tuple):
            values = np.ravel(np.array(value, dtype=object if _is_nested(value) else None))
            if values.dtype.kind in "biuf":
                converted[str(name)] = contiguous(values, _number_type(values.dtype))
            elif (texts := _texts(values)) is not None:
                converted[str(name)] = texts
    return converted


def _is_nested(value: Any) -> bool:
    return isinstance(value, list | tuple) and not all(map(np.isscalar, value))


def _texts(values: NDArray[Any]) -> list[str] | None:
    items = values.ravel().tolist()
    if not all(isinstance(item, str | bytes) for item in items):
        return None
    return [item.decode(errors="replace") if isinstance(item, bytes) else item for item in items]


def _valid_ranges(variable: xr.Variable) -> dict[Hashable, Any]:
    """The limits of valid values, which xarray neither applies nor unpacks.

    They hold only for values as they were read: arithmetic keeps them, but drops the encoding.
    """
    encoding = variable.encoding
    limits: dict[Hashable, Any] = {n: variable.attrs[n] for n in _VALID if n in variable.attrs}
    if "dtype" not in encoding:
        return {}
    if "scale_factor" not in encoding and "add_offset" not in encoding:
        return {} if "_Unsigned" in encoding else limits
    scale, offset = float(encoding.get("scale_factor", 1)), float(encoding.get("add_offset", 0))
    whole = np.dtype(encoding["dtype"]).kind in "iu"
    ends = {-1: -np.inf, 1: np.inf}
    for name, values in limits.items():
        values = np.ravel(values)
        for side, value in zip(_VALID[str(name)], values, strict=False):
            if values.dtype.kind not in "iuf" or ("_Unsigned" in encoding and value < 0):
                continue
            physical = whole and values.dtype.kind == "f"
            side *= 1 if physical or scale > 0 else -1
            # Half a step of slack keeps the limit itself valid, however it was rounded.
            slack = abs(scale) / 2 if whole else 0
            ends[side] = (float(value) if physical else value * scale + offset) + side * slack
    return {"valid_range": [ends[-1], ends[1]]} if limits else {}


def _stored(variable: xr.Variable) -> Stored | None:
    """None for values that no file could hold, such as the tuples of a stacked dimension."""
    dims, shape = [str(dim) for dim in variable.dims], variable.shape
    plain = {name: value for name, value in variable.attrs.items() if name not in _VALID}
    attrs = _attributes(plain | _valid_ranges(variable)) | _attributes(_links(variable))
    hints = context_of(variable).hints
    if variable.dtype.kind == "m":
        days = np.asarray(variable.values / np.timedelta64(1, "D"))
        return Stored(dims, shape, days.dtype, days, {**attrs, "units": ["days"]})
    if variable.dtype.kind not in "biuf":
        texts = _texts(variable.values)
        return None if texts is None else Stored(dims, shape, np.dtype(object), texts, attrs, hints)

    dtype = _number_type(variable.dtype)
    stored = Stored(dims, shape, dtype, Reader(variable, dtype), attrs, hints)
    if variable.chunks is not None:
        return replace(stored, chunks=[list(own) for own in variable.chunks], lazy=True)
    if not getattr(variable, "_in_memory", True):
        sizes = variable.encoding.get("preferred_chunks", {})
        steps = [(length, sizes.get(dim, 1)) for dim, length in variable.sizes.items()]
        chunks = [[min(step, n - at) for at in range(0, n, step)] for n, step in steps]
        return replace(stored, chunks=chunks if sizes else None)
    values = variable.values
    direct = values.dtype == dtype and values.flags.c_contiguous and values.flags.aligned
    return stored.loaded() if direct or values.ndim < 2 else stored
