"""Times `climdiag` as a whole process beside other tools. `cargo xtask bench` runs it."""

import argparse
import time
from dataclasses import dataclass
from pathlib import Path

import netCDF4
import numpy as np
from scipy.stats import linregress
from statsmodels.tsa.seasonal import STL

import fields
from timing import Command, seconds, table


@dataclass(frozen=True)
class Bench:
    binary: Path
    folder: Path
    runs: int
    peer_cells: int

    def climdiag(self, words: str, source: Path, output: str = "out.nc") -> Command:
        return [self.binary, *words.split(), source, "--quiet", "-o", self.folder / output]


def stl(bench: Bench) -> None:
    """The robust STL trend map against statsmodels, and against our other methods."""
    source = fields.write(bench.folder / "480x72x144.nc", 72, 144, deflated=False)
    variants = {
        "robust STL, 1 thread": "--threads 1",
        "robust STL, 2 threads": "--threads 2",
        "`--no-robust`, 1 thread": "--threads 1 --no-robust",
        "`--method ols`, 1 thread": "--threads 1 --method ols",
    }
    commands = {
        name: bench.climdiag(f"trend-map --per year {flags}", source, f"stl{number}.nc")
        for number, (name, flags) in enumerate(variants.items())
    }
    ours = seconds(commands, bench.runs)

    with netCDF4.Dataset(source) as file, netCDF4.Dataset(bench.folder / "stl0.nc") as result:
        series = np.asarray(file["tas"][:], float).reshape(fields.MONTHS, -1).T
        years, slopes = file["time"][:] / 365.25, result["slope"][:].ravel()
    cells = np.unique(np.linspace(0, len(series) - 1, bench.peer_cells).astype(int))
    start = time.perf_counter()
    trends = (STL(series[cell], period=12, robust=True).fit().trend for cell in cells)
    expected = np.array([linregress(years, trend).slope for trend in trends])
    peer = (time.perf_counter() - start) / len(cells) * len(series)

    times = {f"statsmodels, from {len(cells)} cells": peer, **ours}
    rows = [
        [name, f"{each:.3f}", f"{1e6 * each / len(series):.0f}", f"{peer / each:.0f}"]
        for name, each in times.items()
    ]
    table(["480 × 72 × 144", "seconds", "µs a cell", "times statsmodels"], rows)
    one, two, plain, ols = ours.values()
    difference = abs(slopes[cells] - expected).max() / abs(expected).max()
    print(f"\nTwo threads: {one / two:.2f} times one. Plain STL: {plain / ols:.2f} times OLS.")
    print(f"The slopes differ from statsmodels' by at most {difference:.1e} of the largest.")
    if difference > 1e-6:
        raise SystemExit("the slopes differ, so the times compare nothing")


PARTS = {"stl": stl}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"some of {', '.join(PARTS)} (default: all)")
    parser.add_argument("--target", type=Path, default=Path("target"), help="cargo's build folder")
    parser.add_argument("--runs", type=int, default=9, help="timed runs of each command")
    parser.add_argument("--peer-cells", type=int, default=300, help="cells given to statsmodels")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"no part {unknown.pop()}; choose from {', '.join(PARTS)}")
    binary, folder = options.target / "release/climdiag", options.target / "bench"
    for part in options.parts or PARTS:
        PARTS[part](Bench(binary, folder, options.runs, options.peer_cells))


if __name__ == "__main__":
    main()
