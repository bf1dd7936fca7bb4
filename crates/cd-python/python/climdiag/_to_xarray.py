"""From a result's flat variables to xarray."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import xarray as xr

from climdiag import _core
from climdiag._context import KEY, Context
from climdiag._dates import Clock
from climdiag._from_xarray import BOUNDS, LINKS
from climdiag._table import Values

if TYPE_CHECKING:
    from climdiag._core import Exported, ExportedVariable


def dataset_of(
    result: Exported, date_type: np.dtype[Any] | None, lazy: Mapping[str, Any] | None = None
) -> xr.Dataset:
    """`lazy` holds the values that `result` lacks. Bounds and areas become coordinates."""
    exported = {own["name"]: own for own in result["variables"]}
    variables = {name: _variable(own, lazy or {}) for name, own in exported.items()}
    links = {
        name: (link, own.encoding[link])
        for name, own in variables.items()
        for link in BOUNDS
        if link in own.encoding
    }
    for name, own in list(variables.items()):
        clock = Clock(str(own.attrs.get("units", "")), own.attrs.get("calendar", "standard"))
        if _core.time_scale(clock.units, clock.calendar) is None:
            continue
        for each in (name, *links.get(name, ())[1:]):
            if date_type is None:  # So that xarray can decode the bounds later.
                variables[each].attrs |= {"units": clock.units, "calendar": clock.calendar}
            else:
                variables[each] = _dated(variables[each], clock, date_type)

    for name, own in variables.items():
        hints = dict(exported[name]["hints"])
        if name not in result["results"] and name not in (lazy or {}) and own.ndim <= 1:
            link, bounds = links.get(name, ("bounds", None))
            kept = None if bounds is None else variables[bounds].values
            own.encoding[KEY] = Context(hints, own.values, kept, link)
        elif hints:
            own.encoding[KEY] = Context(hints)
    data = {name: own for name, own in variables.items() if name in result["results"]}
    coords = {name: own for name, own in variables.items() if name not in data}
    return xr.Dataset(data, coords, _attributes(result["attrs"]))


def array_of(result: xr.Dataset, name: Any) -> xr.DataArray:
    """The one variable of `result`, without links to the bounds that it cannot hold."""
    (array,) = result.data_vars.values()
    array = array.copy(deep=False)
    array.name = name
    for coord in array.coords.values():
        for link in BOUNDS:
            coord.encoding.pop(link, None)
    if "history" in result.attrs:
        array.attrs["history"] = result.attrs["history"]
    return array


def _attributes(entries: list[tuple[str, Values]]) -> dict[str, Any]:
    return {name: values[0] if len(values) == 1 else values for name, values in entries}


def _variable(exported: ExportedVariable, lazy: Mapping[str, Any]) -> xr.Variable:
    data: Any = lazy.get(exported["name"], exported["data"])
    if isinstance(data, list):
        data = np.array(data, dtype=str).reshape(exported["shape"])
    attrs = _attributes(exported["attrs"])
    encoding = {name: attrs.pop(name) for name in (*LINKS, "coordinates") if name in attrs}
    # CF allows no fill value on coordinates, and xarray would add one.
    encoding["_FillValue"] = attrs.pop("_FillValue", None)
    return xr.Variable(exported["dims"], data, attrs, encoding)


def _dated(numbers: xr.Variable, clock: Clock, dtype: np.dtype[Any]) -> xr.Variable:
    if numbers.chunks is None:
        dates = clock.dates(numbers.values, dtype)
    else:
        dates = numbers.data.map_blocks(clock.dates, dtype, dtype=dtype, meta=np.empty((), dtype))
    attrs = {k: v for k, v in numbers.attrs.items() if k not in ("units", "calendar")}
    encoding = {"units": clock.units, "calendar": clock.calendar, "dtype": np.dtype(float)}
    return xr.Variable(numbers.dims, dates, attrs, {**numbers.encoding, **encoding})
