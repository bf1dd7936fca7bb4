"""Times `climdiag` as a whole process beside other tools. `cargo xtask bench` runs it."""

import argparse
import os
import shlex
import shutil
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from unittest import mock

import netCDF4
import numpy as np
from scipy.stats import linregress
from statsmodels.tsa.seasonal import STL

import accessor
import eof
import fields
import spectral
from timing import Command, cost, seconds, table


@dataclass(frozen=True)
class Bench:
    binary: Path
    folder: Path
    runs: int
    peer_cells: int

    def climdiag(self, words: str, source: Path, output: str = "out.nc") -> Command:
        """`INPUT` among the words stands for the source once more."""
        given: Command = [source if word == "INPUT" else word for word in words.split()]
        return [self.binary, *given, source, "--quiet", "-o", self.folder / output]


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
    single, names = "trend-map --threads 1", ("a.nc", "b.nc")
    # What two separate processes gain is the most that two threads could on this machine.
    twins = " ".join(
        f"{shlex.join(map(str, bench.climdiag(single, source, name)))} &" for name in names
    )
    ours = seconds({**commands, "twins": ["sh", "-c", f"{twins} wait"]}, bench.runs)
    both = ours.pop("twins")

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
    print(f"Two separate processes at once: {2 * one / both:.2f} times one.")
    print(f"The slopes differ from statsmodels' by at most {difference:.1e} of the largest.")
    if difference > 1e-6:
        raise SystemExit("the slopes differ, so the times compare nothing")


XARRAY = {
    "series": "tas.weighted(np.cos(np.radians(tas.lat))).mean(('lat', 'lon'))",
    "trend-map --method ols": "tas.polyfit('time', 1)",
    "map --stat std": "tas.std('time')",
    "climatology": "tas.groupby('time.month').mean()",
}
CDO = dict(zip(XARRAY, ("fldmean", "trend", "timstd", "ymonmean"), strict=True))


def reading(bench: Bench) -> None:
    """One pass over a deflated file, against CDO and against xarray with Dask."""
    source = fields.write(bench.folder / "480x180x360.nc", 180, 360, deflated=True)
    rows = []
    for words, expression in XARRAY.items():
        outputs = [bench.folder / f"cdo{n}.nc" for n in range(2 if CDO[words] == "trend" else 1)]
        script = (
            "import sys, numpy as np, xarray; "
            "tas = xarray.open_dataset(sys.argv[1], chunks={'time': 60}).tas; "
            f"({expression}).to_netcdf(sys.argv[2])"
        )
        commands: dict[str, Command] = {
            "ours": bench.climdiag(words, source),
            "cdo": ["cdo", "-s", "-O", "-P", str(os.cpu_count()), CDO[words], source, *outputs],
            "xarray": [sys.executable, "-c", script, source, bench.folder / "xarray.nc"],
        }
        ours, cdo, xarray = seconds(commands, bench.runs).values()
        times = [f"{ours:.3f}", f"{cdo:.3f} (`{CDO[words]}`)", f"{xarray:.2f}"]
        rows.append([f"`{words}`", *times, f"{cdo / ours:.1f}", f"{xarray / ours:.0f}"])
    header = ["480 × 180 × 360", "climdiag, s", "CDO, s", "xarray, s", "times CDO", "times xarray"]
    table(header, rows)


BOUNDED = (
    "series",
    "decompose",
    "trend",
    "trend-map",
    "trend-map --method ols",
    "map --stat std",
    "map --stat median",
    "climatology",
    "anomaly",
    "resample --to year",
    "detrend",
    "rolling --window 12",
    "filter --low 5years",
    "spectrum",
    "eof",
    "reduce --by lon=avg --by lat=argmax",
    "correlate --with INPUT",
    "composite --with INPUT",
    "compare --with INPUT",
    "regrid --to 2",
    "derive tas-laplacian",
    "convert",
    "convert --chunks time=4800,lat=10,lon=10",
)
BOUNDED_DAILY = ("index days-above --threshold 300K", "index WSDI")


def memory(bench: Bench) -> None:
    """Ten times the data, in time and in space, under a budget of a fifth of them."""
    sources = (
        fields.write(bench.folder / "480x180x360.nc", 180, 360, deflated=True),
        fields.write(bench.folder / "4800x180x360.nc", 180, 360, deflated=True, months=4800),
        fields.write(bench.folder / "480x570x1140.nc", 570, 1140, deflated=True),
    )
    rows = []
    days = tuple(fields.as_days(source) for source in sources)
    for words in BOUNDED + BOUNDED_DAILY:
        inputs = days if words in BOUNDED_DAILY else sources
        commands = (bench.climdiag(f"{words} --memory 256MB", source) for source in inputs)
        tenth, *large = (cost(command) for command in commands)
        shown = [
            f"{each.megabytes:.0f} MB, {each.seconds:.1f} s ({each.seconds / tenth.seconds:.0f}×)"
            for each in large
        ]
        rows.append([f"`{words}`", f"{tenth.megabytes:.0f} MB, {tenth.seconds:.2f} s", *shown])
    table(["`--memory 256MB`", *(source.stem.replace("x", " × ") for source in sources)], rows)


def spectra(bench: Bench) -> None:
    spectral.compare(bench.folder, bench.runs)


def eofs(bench: Bench) -> None:
    eof.compare(bench.folder, bench.runs)


def python(bench: Bench) -> None:
    # Dask sets variables for its workers that slow down every later child of this process.
    with mock.patch.dict(os.environ):
        accessor.compare(bench.folder, bench.runs)


PARTS = {part.__name__: part for part in (stl, reading, memory, spectra, eofs, python)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"some of {', '.join(PARTS)} (default: all)")
    parser.add_argument("--target", type=Path, default=Path("target"), help="cargo's build folder")
    parser.add_argument("--runs", type=int, default=9, help="timed runs of each command")
    parser.add_argument("--peer-cells", type=int, default=300, help="cells given to statsmodels")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"no part {unknown.pop()}; choose from {', '.join(PARTS)}")
    for part, program in (("reading", "cdo"), ("memory", "time")):
        if part in (options.parts or PARTS) and not shutil.which(program):
            parser.error(f"`{part}` needs the program {program}: install the package of that name")
    binary, folder = options.target / "release/climdiag", options.target / "bench"
    for part in options.parts or PARTS:
        PARTS[part](Bench(binary, folder, options.runs, options.peer_cells))


if __name__ == "__main__":
    main()
