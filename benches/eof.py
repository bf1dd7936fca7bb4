"""Ten EOFs of a field in memory, beside the package eofs."""

import subprocess
import time
from pathlib import Path
from statistics import median

import netCDF4
import numpy as np
from eofs.standard import Eof

import fields
from timing import Command, table

EXAMPLE = "cargo run --quiet --release --package cd-benches --example eof --".split()


def compare(folder: Path, runs: int, program: Command = EXAMPLE) -> None:
    """The two take turns. eofs gets `f32`, in which it is fastest, and every core for its BLAS."""
    with netCDF4.Dataset(fields.write(folder / "480x180x360.nc", 180, 360, deflated=True)) as file:
        tas = np.asarray(file["tas"][:])
    raw = folder / "480x180x360.f32"
    tas.tofile(raw)
    roots = np.sqrt(np.cos(np.radians(np.arange(-89.5, 90)))).astype("f4")[:, None]
    ours, theirs = [], []
    for _ in range(runs):
        printed = np.array(subprocess.check_output([*program, raw]).split(), float)
        ours.append(printed[0])
        start = time.perf_counter()
        solver = Eof(tas, weights=roots)
        solver.eofs(neofs=10)
        solver.pcs(npcs=10)
        expected = solver.varianceFraction(10)
        theirs.append(time.perf_counter() - start)
    difference = abs(printed[1:] / expected - 1).max()
    if not difference < 1e-3:
        raise SystemExit(f"the fractions differ by {difference:.0e}, so the times compare nothing")
    own, other = median(ours), median(theirs)
    row = ["ten EOFs", f"{own:.2f}", f"{other:.2f}", f"{other / own:.1f}", f"{difference:.0e}"]
    table(["480 × 180 × 360", "ours, s", "eofs, s", "times eofs", "difference"], [row])
