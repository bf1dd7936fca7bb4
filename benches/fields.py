"""Seeded monthly fields for the whole-process benchmarks."""

import shutil
from pathlib import Path

import netCDF4
import numpy as np

MONTHS = 480


def write(path: Path, rows: int, columns: int, *, deflated: bool, months: int = MONTHS) -> Path:
    """A global temperature with a cycle, a trend and red noise, one step per chunk."""
    if path.exists():
        return path
    path.parent.mkdir(parents=True, exist_ok=True)
    random = np.random.default_rng(0)
    lat = (np.arange(rows) + 0.5) * 180 / rows - 90
    lon = (np.arange(columns) + 0.5) * 360 / columns
    sine = np.sin(np.radians(lat))[:, None]
    warming = random.normal(0.02, 0.02, (rows, columns))
    partial = path.with_suffix(".part")
    with netCDF4.Dataset(partial, "w") as file:
        axes = {
            "time": ((np.arange(months) + 0.5) * 365.25 / 12, "days since 1980-01-01"),
            "lat": (lat, "degrees_north"),
            "lon": (lon, "degrees_east"),
        }
        for name, (values, units) in axes.items():
            file.createDimension(name, None if name == "time" else len(values))
            file.createVariable(name, "f8", (name,))[:] = values
            file[name].units = units
        tas = file.createVariable(
            "tas", "f4", tuple(axes), zlib=deflated, shuffle=deflated, chunksizes=(1, rows, columns)
        )
        tas.units = "K"
        noise = np.zeros((rows, columns))
        for month in range(months):
            noise = 0.5 * noise + random.normal(size=(rows, columns))
            cycle = 12 * sine * np.sin(month * np.pi / 6)
            tas[month] = 300 - 40 * sine**2 + cycle + warming * month / 12 + noise
    return partial.rename(path)


def as_days(source: Path) -> Path:
    """A copy of `source` whose steps are a day apart."""
    path = source.with_stem(f"{source.stem}-daily")
    if path.exists():
        return path
    partial = shutil.copyfile(source, path.with_suffix(".part"))
    with netCDF4.Dataset(partial, "a") as file:
        file["time"][:] = np.arange(len(file["time"])) + 0.5
    return partial.rename(path)
