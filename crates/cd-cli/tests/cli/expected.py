"""Writes expected.json: what NumPy, SciPy and statsmodels give on the built-in sample."""

import json
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
from scipy import stats
from statsmodels.tsa.seasonal import STL

DATA = Path(__file__).parents[3] / "climate-diagnostics/data"


def area_mean(values: Any, lat: Any) -> Any:
    half = (lat[1] - lat[0]) / 2
    north, south = (np.sin(np.radians(np.clip(lat + side, -90, 90))) for side in (half, -half))
    return np.average(values.mean(2), 1, north - south)


def main() -> None:
    with netCDF4.Dataset(DATA / "navy_winds.nc") as file:
        wind, lat, lon = (np.asarray(file[name][:], float) for name in ("UWND", "FNOCY", "FNOCX"))
        years = file["TIME"][:] / 24 / 365.25
    with netCDF4.Dataset(DATA / "a1b_north_america.nc") as file:
        air = area_mean(np.asarray(file["air_temperature"][:], float), file["latitude"][:])
    rows = (lat >= 30) & (lat <= 60)
    europe = area_mean(wind[:, rows][:, :, (lon + 10) % 360 <= 50], lat[rows])
    row = wind[:, lat == 50][:, 0, :4]

    def slope(series: Any) -> float:
        return 10 * stats.linregress(years, STL(series, period=12, robust=True).fit().trend).slope

    box, part = "navy_winds.nc --lat 30..60 --lon -10..40", "navy_winds.nc --lat 50 --lon 20..28"
    cases = {
        "series navy_winds.nc --year 1982": ("UWND", area_mean(wind, lat)[:12]),
        f"decompose {box}": ("trend", STL(europe, 12, seasonal=13, robust=True).fit().trend),
        f"trend {box}": ("slope", slope(europe)),
        "trend a1b_north_america.nc --method sen --per year": ("slope", stats.theilslopes(air)[0]),
        f"trend-map {part}": ("slope", [slope(cell) for cell in row.T]),
        f"map {part} --stat p95": ("UWND", np.percentile(row, 95, 0)),
        f"map {part} --stat std --time-weights none": ("UWND", row.std(0)),
        f"climatology {part} --time-weights none": ("UWND", row.reshape(11, 12, 4).mean(0)),
        f"convert {part} --year 1992 --units km/h": ("UWND", 3.6 * row[-12:]),
    }
    lines = (
        json.dumps({"command": command, "variable": name, "values": np.ravel(values).tolist()})
        for command, (name, values) in cases.items()
    )
    Path(__file__).with_suffix(".json").write_text("[\n" + ",\n".join(lines) + "\n]\n")


if __name__ == "__main__":
    main()
