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

EXAMPLE = "cargo run --quiet --release --package cd-benches --example trend_map --".split()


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


def on_workers(source: Path, runs: int) -> None:
    """From the file to the result in the client, on clusters that are up and take turns."""
    from distributed import Client

    def trends() -> xr.Dataset:
        with xr.open_dataset(source, chunks={"time": 60}) as data:
            result: xr.Dataset = data.climdiag.trend_map(quiet=True).compute()
            return result

    options: dict[str, Any] = {"threads_per_worker": 1, "set_as_default": False}
    options |= {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with Client(n_workers=1, **options) as one, Client(n_workers=2, **options) as two:
        times: list[list[float]] = [[], []]
        for _ in range(runs + 1):
            results = []
            for client, own in zip((one, two), times, strict=True):
                with client.as_current():
                    seconds, result = _timed(trends)
                own.append(seconds)
                results.append(result)
            xr.testing.assert_allclose(*results)
    single, double = (median(own[1:]) for own in times)
    row = ["robust STL", f"{single:.2f}", f"{double:.2f}", f"{single / double:.2f}"]
    table(["480 × 180 × 360, deflated", "1 worker, s", "2 workers, s", "times"], [row])


def compare(folder: Path, runs: int, program: Command = EXAMPLE) -> None:
    import climdiag  # noqa: F401

    source = fields.write(folder / "480x180x360.nc", 180, 360, deflated=True)
    in_memory(source, runs, program)
    on_workers(source, runs)
