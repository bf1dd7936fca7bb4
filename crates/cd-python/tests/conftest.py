import itertools
import os
import shlex
import subprocess
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import climdiag  # noqa: F401

ROOT = Path(__file__).parents[3]
SAMPLES = ROOT / "crates/climate-diagnostics/data"


def untidy():
    """Months stamped at their ends, uneven cells, a repeated meridian, levels, members and gaps."""
    random = np.random.default_rng(7)
    edges = xr.date_range("1981-01-01", periods=12 * 12 + 1, freq="MS").values
    rows = np.array([-90, -50, -30, -5, 10, 35, 45, 70, 90.0])
    lat, lon = (rows[1:] + 2 * rows[:-1]) / 3, np.arange(0, 361, 30.0)
    months = np.arange(144)[:, None, None, None, None]
    values = 280 + 5 * np.sin(months * np.pi / 6) + random.normal(size=(144, 2, 3, 8, 13))
    values += months * np.linspace(-0.01, 0.02, 8)[:, None]
    values[..., -1] = values[..., 0]
    values[..., 0, :] = np.nan
    values[30:33, ..., 3, 4] = np.nan
    data = xr.Dataset(
        {
            "ta": (("time", "member", "plev", "lat", "lon"), values.astype("f4"), {"units": "K"}),
            "ps": (("time", "lat", "lon"), 1e5 + values[:, 0, 0], {"units": "Pa"}),
            "time_bnds": (("time", "nb"), np.c_[edges[:-1], edges[1:]]),
            "lat_bnds": (("lat", "nb"), np.c_[rows[:-1], rows[1:]]),
        },
        {
            "time": ("time", edges[1:], {"bounds": "time_bnds"}),
            "member": ["r1", "r2"],
            "plev": ("plev", [1e5, 8.5e4, 5e4], {"units": "Pa"}),
            "lat": ("lat", lat, {"units": "degrees_north", "bounds": "lat_bnds"}),
            "lon": ("lon", lon, {"units": "degrees_east"}),
        },
    )
    data.time.encoding = {"units": "days since 1850-01-01", "dtype": "f8"}
    return data


@pytest.fixture(scope="session")
def files(tmp_path_factory):
    path = tmp_path_factory.mktemp("inputs") / "untidy.nc"
    untidy().to_netcdf(path)
    return {
        "untidy": path,
        "winds": SAMPLES / "navy_winds.nc",
        "model": SAMPLES / "a1b_north_america.nc",
        "upper": SAMPLES / "upper_air.nc",
    }


@pytest.fixture
def data(files):
    return xr.load_dataset(files["untidy"])


@pytest.fixture
def command(tmp_path):
    """Runs `climdiag`, and opens what it wrote."""
    binary, numbers = os.environ.get("CLIMDIAG", ROOT / "target/debug/climdiag"), itertools.count()

    def run(words, path):
        output = tmp_path / f"result{next(numbers)}.nc"
        subprocess.run(
            [binary, *shlex.split(words), path, "-o", output], check=True, capture_output=True
        )
        return xr.load_dataset(output, decode_coords="all")

    return run
