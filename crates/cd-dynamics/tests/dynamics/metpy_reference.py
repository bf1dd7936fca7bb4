"""Writes metpy.json: a made-up atmosphere, and what MetPy derives from it."""

import json
from pathlib import Path

import metpy
import metpy.calc as calc
import numpy as np
import xarray as xr

level = np.array([850.0, 700.0, 500.0, 400.0, 250.0])
lat = np.arange(45.0, 42.0, -0.5)
lon = np.arange(10.0, 13.0, 0.5)
p, y, x = np.meshgrid(level / 1000, np.radians(lat), np.radians(lon), indexing="ij")
fields = {
    "ta": (290 * p**0.19 + 20 * np.cos(3 * y) + 4 * np.sin(9 * x + 2 * p), "K"),
    "ua": (40 * (1 - p) * np.cos(4 * y) + 8 * np.sin(11 * x + 7 * y), "m/s"),
    "va": (25 * p * p * np.cos(8 * x - 5 * y), "m/s"),
}
data = xr.Dataset(
    {
        name: (("level", "lat", "lon"), values.round(6), {"units": units})
        for name, (values, units) in fields.items()
    },
    {
        "level": ("level", level, {"units": "hPa"}),
        "lat": ("lat", lat, {"units": "degrees_north"}),
        "lon": ("lon", lon, {"units": "degrees_east"}),
    },
).metpy.assign_crs(grid_mapping_name="latitude_longitude", earth_radius=6371000.0)

theta = calc.potential_temperature(data.level, data.ta).transpose(*data.ta.dims)
derived = {
    "theta": (theta, "K"),
    "wind_speed": (calc.wind_speed(data.ua, data.va), "m/s"),
    "vorticity": (calc.vorticity(data.ua, data.va), "1/s"),
    "absolute_vorticity": (calc.absolute_vorticity(data.ua, data.va), "1/s"),
    "divergence": (calc.divergence(data.ua, data.va), "1/s"),
    "pv": (
        calc.potential_vorticity_baroclinic(theta, data.level, data.ua, data.va),
        "microkelvin m^2 / kg / s",
    ),
}
stored = {"metpy": metpy.__version__}
stored |= {name: data[name].values.ravel().tolist() for name in ["level", "lat", "lon", *fields]}
for name, (array, units) in derived.items():
    stored[name] = [float(f"{value:.10g}") for value in array.data.m_as(units).ravel()]
Path(__file__).with_name("metpy.json").write_text(json.dumps(stored) + "\n")
