"""Running a diagnostic: at once, or as Dask's tasks if Dask holds the data."""

from typing import Any

import xarray as xr

from climdiag import _core
from climdiag._client import worker_threads
from climdiag._keywords import Common, Selecting, entries
from climdiag._notes import reported
from climdiag._request import request_of
from climdiag._to_xarray import dataset_of

#: The diagnostics that start from the area mean.
_OF_THE_MEAN = ("decompose", "trend", "spectrum")


def run(diagnostic: str, data: xr.DataArray | xr.Dataset, given: dict[str, Any]) -> xr.Dataset:
    quiet = bool(given.get("quiet"))
    with reported(quiet) as notes:
        if diagnostic in _OF_THE_MEAN and is_chunked(data) and not given.get("wavenumber"):
            first = {k: v for k, v in given.items() if k in (*Common.__annotations__, "weights")}
            data, given = _run("series", data, first, quiet, notes), _after_selection(given)
        return _run(diagnostic, data, given, quiet, notes)


def is_chunked(data: xr.DataArray | xr.Dataset) -> bool:
    arrays = [data] if isinstance(data, xr.DataArray) else data.data_vars.values()
    return any(array.chunks is not None for array in arrays)


def _after_selection(given: dict[str, Any]) -> dict[str, Any]:
    """The keywords that still apply to a result. Cell areas travel with it."""
    done = [*Selecting.__annotations__, "blocks"]
    if not isinstance(given.get("weights"), str):
        done.append("weights")
    return {name: value for name, value in given.items() if name not in done}


def _run(
    diagnostic: str,
    data: xr.DataArray | xr.Dataset,
    given: dict[str, Any],
    quiet: bool,
    notes: list[str],
) -> xr.Dataset:
    request = request_of(diagnostic, data, given, notes)
    plan = _core.plan(request, worker_threads(), notes) if is_chunked(data) else None
    if plan is None:
        return dataset_of(_core.compute(request, notes), request.table.date_type)
    if isinstance(plan, int):
        steps = entries("by", given["by"])
        early = _run(diagnostic, data, {**given, "by": steps[:plan]}, quiet, notes)
        return _run(
            diagnostic, early, {**_after_selection(given), "by": steps[plan:]}, quiet, notes
        )

    from climdiag._tasks import outputs_of  # Dask is optional.

    lazy = outputs_of(request, plan, quiet, notes)
    return dataset_of(plan["outline"], request.table.date_type, lazy)
