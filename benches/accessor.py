"""The Python package beside the Rust library, and on one and two of Dask's workers."""

import subprocess
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
import xarray as xr

import fields
from timing import Command, table

EXAMPLE = "cargo run --quiet --release --package cd-benches --example trends --".split()


def _timed(work: Callable[[], Any]) -> tuple[float, Any]:
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


def in_memory(source: Path, runs: int, program: Command) -> None:
    """The two take turns, each on all cores."""
    tas = xr.load_dataset(source).tas
    tas["time"] = xr.date_range("1980-01-16", periods=480, freq="30D", calendar="360_day")
    raw = source.with_suffix(".f32")
    tas.values.tofile(raw)
    rows = []
    for method in ("stl", "ols"):
        rust, python = [], []
        for _ in range(runs):
            seconds, total = np.array(
                subprocess.check_output([*program, method, raw]).split(), float
            )
            rust.append(seconds)
            seconds, result = _timed(partial(tas.climdiag.trend_map, method=method, quiet=True))
            python.append(seconds)
            if not np.isclose(result.slope.sum(), total, rtol=1e-9):
                raise SystemExit("the slopes differ, so the times compare nothing")
        own, other = median(python), median(rust)
        rows.append([f"`{method}`", f"{other:.3f}", f"{own:.3f}", f"{own / other:.2f}"])
    table(["`trend_map` of 480 × 180 × 360", "Rust, s", "Python, s", "Python over Rust"], rows)


def on_workers(source: Path, runs: int, *, held: bool) -> list[str]:
    """Up to the result in the client, on clusters that are up and take turns.

    The data come from the file, or are `held` by the workers in blocks of whole series.
    """
    from distributed import Client, wait

    def trends(data: xr.Dataset) -> Any:
        return data.climdiag.trend_map(quiet=True).compute()

    options: dict[str, Any] = {"threads_per_worker": 1, "set_as_default": False}
    options |= {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with Client(n_workers=1, **options) as one, Client(n_workers=2, **options) as two:
        inputs = []
        for client in (one, two):
            with client.as_current():
                data = xr.open_dataset(source, chunks={"time": 60})
                if held:
                    data = data.chunk(time=-1, lat=23).persist()
                    wait(data)
                inputs.append(data)
        times: list[list[float]] = [[], []]
        for _ in range(runs + 1):
            results = []
            for client, data, own in zip((one, two), inputs, times, strict=True):
                with client.as_current():
                    seconds, result = _timed(partial(trends, data))
                own.append(seconds)
                results.append(result)
            xr.testing.assert_allclose(*results)
    single, double = (median(own[1:]) for own in times)
    name = "Held by the workers" if held else "From a deflated file"
    return [name, f"{single:.2f}", f"{double:.2f}", f"{single / double:.2f}"]


def compare(folder: Path, runs: int, program: Command = EXAMPLE) -> None:
    import climdiag  # noqa: F401

    source = fields.write(folder / "480x180x360.nc", 180, 360, deflated=True)
    in_memory(source, runs, program)
    rows = [on_workers(source, runs, held=held) for held in (False, True)]
    table(["Robust STL of 480 × 180 × 360", "1 worker, s", "2 workers, s", "times"], rows)
