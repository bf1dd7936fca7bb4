"""A plan as a graph of Dask's tasks. Each is a pure function, so a lost one is simply run again."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any
from uuid import uuid4

import dask
import dask.array as da
import numpy as np
from numpy.typing import NDArray

from climdiag import _core
from climdiag._notes import reported
from climdiag._request import Request
from climdiag._table import Reader, contiguous, indexer

if TYPE_CHECKING:
    from climdiag._core import ExportedVariable, Plan, Work

#: Up to this many pieces, plain tasks rechunk faster than Dask's shuffle through the disk.
_FEW_PIECES = 1000
#: What the field test of a trend map, and its notes, are made from.
_TESTED = ("slope", "p_value", "n_valid", "n_effective", "extrapolated")


@dataclass(frozen=True)
class _Job:
    """What all tasks of one call share."""

    request: Request
    work: dict[str, Work]
    quiet: bool
    #: The notes that the caller has had already.
    told: frozenset[str]


@dataclass(frozen=True)
class _Done:
    """The outputs of one task, and the lengths of its block."""

    outputs: dict[str, NDArray[Any]]
    sizes: dict[str, int]


def outputs_of(request: Request, plan: Plan, quiet: bool, notes: list[str]) -> dict[str, da.Array]:
    """The values that the plan's outline lacks."""
    shared = replace(
        request,
        table=request.table.for_tasks(plan["unneeded"]),
        arrays={name: table.for_tasks([]) for name, table in request.arrays.items()},
        # Dask runs a task on each core already.
        threads=request.threads or 1,
    )
    work = {own["name"]: own for own in plan["work"]}
    # As an array of its own, the job stands in the graph once, and goes to each worker once.
    boxed = np.full((), _Job(shared, work, quiet, frozenset(notes)), object)
    job = da.from_array(boxed, name=f"job-{uuid4().hex}", meta=np.empty((), object))
    outline = {own["name"]: own for own in plan["outline"]["variables"]}
    outputs = {}
    for name, own in work.items():
        dims, done = request.table.variables[name].dims, _blocks_done(request, own, job)
        outputs.update({key: _output(done, dims, own, outline[key]) for key in own["outputs"]})
    if request.diagnostic == "trend_map":
        maps, like = [outputs[key].rechunk(-1) for key in _TESTED], outputs["significant"]
        names, meta = tuple(outline["significant"]["dims"]), np.empty((0,) * like.ndim, like.dtype)
        tested = da.map_blocks(_field_test, job, *maps, dims=names, meta=meta)
        outputs["significant"] = tested.rechunk(like.chunks)
    return outputs


def _blocks_done(request: Request, work: Work, job: da.Array) -> da.Array:
    """An array with one `_Done` for each block."""
    stored = request.table.variables[work["name"]]
    assert isinstance(stored.data, Reader)
    needed = stored.data.variable[tuple(map(indexer, work["positions"]))].data
    cuts = tuple(tuple(work["blocks"].get(dim, ())) or -1 for dim in stored.dims)
    pieces = needed.npartitions * math.prod(map(len, work["blocks"].values()))
    method = dask.config.get("array.rechunk.method", None)
    data = needed.rechunk(cuts, method=method or ("tasks" if pieces <= _FEW_PIECES else None))
    return da.map_blocks(
        _compute_block,
        data,
        job,
        work["name"],
        chunks=(1,) * data.ndim,
        meta=np.empty((0,) * data.ndim, object),
        token=request.diagnostic,
    )


def _compute_block(block: Any, boxed: Any, name: str, block_info: Any = None) -> NDArray[Any]:
    job: _Job = np.asarray(boxed).item()
    work, stored = job.work[name], job.request.table.variables[name]
    places = block_info[0]["array-location"]
    positions = [
        own[start:end] for own, (start, end) in zip(work["positions"], places, strict=True)
    ]
    window = replace(stored, data=contiguous(block, stored.dtype), positions=positions)
    request = replace(job.request, table=job.request.table.with_variable(name, window))
    ranges = {
        dim: own for dim, own in zip(stored.dims, places, strict=True) if dim in work["blocks"]
    }
    with reported(job.quiet, job.told) as notes:
        outputs = _core.compute_block(request, name, ranges, notes)
    done = _Done(outputs, {dim: end - start for dim, (start, end) in ranges.items()})
    return np.full((1,) * len(places), done, object)


def _output(done: da.Array, dims: list[str], work: Work, output: ExportedVariable) -> da.Array:
    sizes = dict(zip(output["dims"], output["shape"], strict=True))
    # A dimension that is not cut may change its length, so it is a new one to Dask.
    index = {dim: dim if dim in work["blocks"] else f"new {dim}" for dim in sizes}
    return da.blockwise(
        _pick,
        tuple(index.values()),
        done,
        tuple(dims),
        new_axes={index[dim]: sizes[dim] for dim in sizes if dim not in work["blocks"]},
        adjust_chunks={dim: tuple(lengths) for dim, lengths in work["blocks"].items()},
        concatenate=False,
        meta=np.empty((0,) * len(sizes), output["dtype"]),
        token=output["name"],
        variable=output["name"],
        sizes=tuple(sizes.items()),
    )


def _pick(done: Any, variable: str, sizes: tuple[tuple[str, int], ...]) -> NDArray[Any]:
    while not isinstance(done, _Done):  # Dask nests the blocks of dimensions that go in lists.
        (done,) = done if isinstance(done, list) else np.ravel(done)
    shape = [done.sizes.get(dim, size) for dim, size in sizes]
    if not done.outputs:
        return np.full(shape, np.nan)
    # Diagnostics drop a dimension along which the block has one position.
    values = done.outputs[variable]
    if [n for n in values.shape if n != 1] != [n for n in shape if n != 1]:
        raise ValueError(f"`{variable}` was to have the shape {shape}, but has {values.shape}")
    return values.reshape(shape)


def _field_test(boxed: Any, *maps: Any, dims: tuple[str, ...]) -> NDArray[Any]:
    job: _Job = np.asarray(boxed).item()
    named = {name: contiguous(own, own.dtype) for name, own in zip(_TESTED, maps, strict=True)}
    with reported(job.quiet, job.told) as notes:
        return _core.field_test(job.request, list(dims), named, notes)
