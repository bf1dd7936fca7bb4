"""Spectra and filters of a field in memory, beside SciPy."""

import subprocess
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median
from typing import Any

import netCDF4
import numpy as np
from scipy import fft, ndimage, signal

import fields
from timing import Command, table

EXAMPLE = "cargo run --quiet --release --package cd-benches --example spectral --".split()


def compare(folder: Path, runs: int, program: Command = EXAMPLE) -> None:
    """Each case in turns with SciPy, whose Fourier transforms may use every core."""
    with netCDF4.Dataset(fields.write(folder / "480x180x360.nc", 180, 360, deflated=True)) as file:
        tas = np.asarray(file["tas"][:])
    raw = folder / "480x180x360.f32"
    tas.tofile(raw)
    sections = signal.butter(4, 1 / 24, fs=1, output="sos")
    weights = signal.firwin(121, 1 / 60, window="lanczos", fs=1).astype("f4")[:, None, None]
    mean = np.full(13, 1 / 13, "f4")
    # Each has our case, SciPy's function, and the steps by which that function's result lags.
    cases: list[tuple[str, str, int, Callable[[], Any]]] = [
        ("welch", "welch", 0, lambda: signal.welch(tas, nperseg=120, axis=0)[1][1:]),
        ("butterworth", "sosfiltfilt", 0, lambda: signal.sosfiltfilt(sections, tas, axis=0)),
        ("lanczos", "lfilter", 60, lambda: signal.lfilter(weights.ravel(), 1, tas, axis=0)),
        ("lanczos", "fftconvolve", 0, lambda: signal.fftconvolve(tas, weights, "same", axes=0)),
        ("mean", "lfilter", 6, lambda: signal.lfilter(mean, 1, tas, axis=0)),
        ("mean", "uniform_filter1d", 0, lambda: ndimage.uniform_filter1d(tas, 13, axis=0)),
    ]
    rows = []
    for case, function, lag, peer in cases:
        ours, theirs = [], []
        with fft.set_workers(-1):
            expected = np.roll(peer()[:, -1, -1], -lag)
            for _ in range(runs):
                printed = subprocess.check_output([*program, case, raw]).split()
                ours.append(float(printed[0]))
                start = time.perf_counter()
                peer()
                theirs.append(time.perf_counter() - start)
        difference = np.nanmax(abs(np.array(printed[1:], float) - expected)) / abs(expected).max()
        if not difference < 1e-4:
            raise SystemExit(f"{case} differs by {difference:.0e}, so the times compare nothing")
        own, other = median(ours), median(theirs)
        times = [f"{own:.3f}", f"{other:.3f} (`{function}`)", f"{other / own:.1f}"]
        rows.append([case, *times, f"{difference:.0e}"])
    table(["480 × 180 × 360", "ours, s", "SciPy, s", "times SciPy", "difference"], rows)
