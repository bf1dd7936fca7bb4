"""The keywords of each method, and their spelling as the command's options."""

import datetime
import json
import os
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, TypedDict

import cftime
import numpy as np
import xarray as xr
from numpy.typing import NDArray

#: A number, or text such as ``"500hPa"``, ``"30S"`` or ``"30..60"``.
Label = float | str
#: A tuple or a slice is a range, and a list gives each of its values.
Pick = Label | tuple[Label | None, Label | None] | slice | list[Any] | NDArray[Any]
Date = int | str | datetime.date | np.datetime64 | cftime.datetime


class Selecting(TypedDict, total=False):
    """What every method takes. `climdiag.DataArrayAccessor` describes them."""

    var: str | None
    lat: Pick | None
    lon: Pick | None
    level: Pick | None
    time: Date | tuple[Date | None, Date | None] | slice | None
    year: int | None
    season: str | Sequence[int] | None
    sel: Mapping[str, Pick] | None
    region: Any
    feature: str | None
    mask: str | xr.DataArray | tuple[str, xr.DataArray] | None
    units: str | None
    assume_units: str | None


class Common(Selecting, total=False):
    threads: int | None
    memory: int | str | None
    blocks: Mapping[str, int] | None
    quiet: bool


class Stl(Common, total=False):
    """The options of STL."""

    period: int | None
    robust: bool
    no_robust: bool
    seasonal: int | None
    trend_window: int | None
    low_pass: int | None


class Tracks(Common, total=False):
    """How local extremes and zeros are followed."""

    zeros: Literal["rising", "falling"] | None
    tracks: int | None
    track_seeds: Sequence[float] | None
    track_jump: float | None
    track_along: str | None


class Look(Common, total=False):
    """The look of a figure."""

    title: str | None
    subtitle: str | None
    size: tuple[int, int] | str | None
    range: tuple[float, float] | str | None
    cmap: str | None
    levels: int | Sequence[float] | NDArray[Any] | None
    contour_levels: int | Sequence[float] | NDArray[Any] | None
    projection: str | None
    central_lon: float | None
    style: Literal["cells", "filled", "lines", "bars", "dots"] | None
    log: str | Sequence[str] | None
    centred: bool | None
    contour_lines: bool | None
    land_only: bool | None
    borders: bool | None
    columns: int | None
    separate_scales: bool | None


_RANGES = ("lat", "lon", "level", "time")
_SWITCHES = (
    "no_robust",
    "rotate",
    "teleconnections",
    "keep_cycle",
    "standardize",
    "detrend",
    "wavenumber",
)


def checked(method: str, given: Mapping[str, Any], allowed: Any) -> dict[str, Any]:
    """`given`, if the `TypedDict` `allowed` has all its keys."""
    for name in given:
        if name not in allowed.__annotations__:
            raise TypeError(f"{method}() got an unexpected keyword argument {name!r}")
    return dict(given)


def words_of(name: str, value: Any) -> Iterator[tuple[str, str]]:
    """The options that one keyword stands for."""
    if name == "robust":
        yield from words_of("no_robust", not value)
    elif name in _SWITCHES:
        yield from [(name, "true")] if value else []
    elif name == "region":
        yield _region(value)
    elif name in ("by", "limit", "sel", "blocks"):
        for key, own in entries(name, value):
            several = name == "limit" and isinstance(own, list)
            yield from ((name, f"{key}={_pick(name, one)}") for one in (own if several else [own]))
    elif name in _RANGES:
        yield name, _pick(name, value)
    elif name in ("size", "range") and isinstance(value, str):
        yield name, value.replace("..", ",").replace("x", ",")
    else:
        yield name, _text(name, value)


def entries(name: str, value: Any) -> list[tuple[str, Any]]:
    """The pairs in a mapping, in one text such as ``"lon=avg"``, or in a list of either."""
    if isinstance(value, Mapping):
        return list(value.items())
    if isinstance(value, str) and "=" in value:
        key, own = value.split("=", 1)
        return [(key, own)]
    if isinstance(value, list | tuple):
        return [
            pair
            for item in value
            for pair in (
                [item] if isinstance(item, tuple) and len(item) == 2 else entries(name, item)
            )
        ]
    raise TypeError(f"{name} must map dimensions to values, but holds {value!r}")


def _region(region: Any) -> tuple[str, str]:
    region = getattr(region, "__geo_interface__", region)
    if isinstance(region, Mapping):
        return "geojson", json.dumps(region, default=str)
    if isinstance(region, os.PathLike) or str(region).lower().endswith("json"):
        return "geojson", Path(region).read_text(encoding="utf-8-sig")
    return "region", _text("region", region)


def _pick(name: str, value: Any) -> str:
    if isinstance(value, slice):
        if value.step is not None:
            raise ValueError(f"{name}: a range has no step")
        value = (value.start, value.stop)
    if not isinstance(value, tuple):
        return _text(name, value)
    if len(value) != 2:
        raise ValueError(f"{name}: a tuple is a range and has two ends; give values as a list")
    return "..".join("" if end is None else _text(name, end) for end in value)


def _text(name: str, value: Any) -> str:
    if isinstance(value, xr.DataArray):
        value = value.values
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    if isinstance(value, np.datetime64):
        return str(value.astype("M8[ms]") if value.dtype > np.dtype("M8[ms]") else value)
    if isinstance(value, datetime.date | cftime.datetime):
        return str(value.isoformat())
    if isinstance(value, str | int | float | np.number):
        return str(value)
    if isinstance(value, list | tuple | range | np.ndarray):
        if len(value) == 0:
            raise ValueError(f"{name} holds no values")
        return ",".join(_text(name, own) for own in value)
    raise TypeError(f"{name} cannot be a {type(value).__name__}")
