"""`.climdiag`, on arrays and datasets."""

from collections.abc import Mapping, Sequence
from typing import Any, Generic, Literal, TypeVar, Unpack

import xarray as xr

from climdiag import _core
from climdiag._figure import Figure
from climdiag._keywords import Common, Look, Stl, Tracks, checked
from climdiag._notes import reported
from climdiag._request import request_of
from climdiag._run import is_chunked, run
from climdiag._to_xarray import array_of

Data = TypeVar("Data", xr.DataArray, xr.Dataset)
Weights = Literal["area", "none"] | xr.DataArray
TimeWeights = Literal["duration", "none"]
Method = Literal["stl", "ols", "sen"]

#: Lazy data up to this size are computed once for a figure, and not once for each layer of it.
_SMALL_BYTES = 64 << 20


class _Accessor(Generic[Data]):
    """Climate diagnostics. Each method first selects, by these keywords.

    var
        The name or standard name of a Dataset's variable, if it has several.
    lat, lon, level
        A tuple or slice is a range with both ends, a list gives each value, and one value the
        nearest. Longitudes run eastward, on any convention. Text may have units: ``"500hPa"``.
        A range of levels is averaged, and without any the first level is used.
    time, year, season
        ``(1980, 2010)`` or ``("1980-06", None)``; one year; ``"djf"`` or ``[11, 12, 1]``.
    sel
        Labels of other dimensions, such as ``{"member": 3}``.
    region, feature
        A name such as ``"nino34"``; or GeoJSON as a path, a dict or a shape, and a feature in it.
    mask
        ``"land"``, ``"sea"``, an array that marks what to keep, or ``("sea", land_fraction)``.
    units, assume_units
        Convert the data; replace a wrong or absent label.
    threads, memory
        The defaults are all cores (one in each of Dask's tasks) and a quarter of the free memory.
    blocks
        The lengths of the blocks that Dask's tasks take, such as ``{"lat": 10}``.
    quiet
        Give no `Note`.

    A DataArray cannot hold the bounds of its cells and steps. If its file has some, call the
    methods on the Dataset. Errors in the data or the keywords are `ValueError`.
    """

    def __init__(self, data: Data) -> None:
        self._data: Data = data

    def _like_input(self, result: xr.Dataset) -> Data:
        if isinstance(self._data, xr.DataArray):
            return array_of(result, self._data.name)
        return result

    def select(self, **common: Unpack[Common]) -> Data:
        """The region, levels and times that are asked for, in the units that are asked for.

        Without `var`, each part applies to those variables of a Dataset that have its axis.
        """
        return self._like_input(run("select", self._data, checked("select", common, Common)))

    def series(
        self,
        *,
        stat: Literal["mean", "std"] = "mean",
        weights: Weights = "area",
        **common: Unpack[Common],
    ) -> Data:
        """The mean or the standard deviation over the valid cells of each step.

        `weights` are the cells' areas, ``"none"``, or an array of your own areas.
        """
        given = checked("series", common, Common) | {"stat": stat, "weights": weights}
        return self._like_input(run("series", self._data, given))

    def decompose(self, *, weights: Weights = "area", **stl: Unpack[Stl]) -> xr.Dataset:
        """STL of the area mean: `observed`, `trend`, `seasonal` and `residual`.

        `period` is the steps in a cycle, by default those of a year. `seasonal`, `trend_window` and
        `low_pass` are odd lengths of windows. ``robust=False``, which the command spells
        ``no_robust=True``, gives outliers their full weight and is much faster.
        """
        return run("decompose", self._data, checked("decompose", stl, Stl) | {"weights": weights})

    def trend(
        self,
        *,
        method: Method = "stl",
        per: str = "decade",
        min_valid: float | None = None,
        weights: Weights = "area",
        time_weights: TimeWeights = "duration",
        **stl: Unpack[Stl],
    ) -> xr.Dataset:
        """The trend of the area mean, with a test that allows for autocorrelation.

        `method` is a line through STL's trend, least squares, or Theil-Sen on annual means. Slopes
        are `per` day, month, year, decade or a span such as ``"30years"``. `min_valid` is the share
        of its steps at which a series needs values, by default a half. For STL see `decompose`.

        Gives the numbers `slope`, `ols_slope`, `stderr`, `p_value` and `n_effective`, and the
        series `observed`, `trend` and `line`. The test is of `ols_slope`, or of Theil-Sen's slope.
        """
        own = {"method": method, "per": per, "min_valid": min_valid, "time_weights": time_weights}
        return run("trend", self._data, checked("trend", stl, Stl) | own | {"weights": weights})

    def trend_map(
        self,
        *,
        method: Method = "stl",
        per: str = "decade",
        fdr: float | None = None,
        min_valid: float | None = None,
        time_weights: TimeWeights = "duration",
        **stl: Unpack[Stl],
    ) -> xr.Dataset:
        """The `trend` of every cell: `slope`, `ols_slope`, `stderr`, `p_value` and `n_valid`.

        `significant` is 1 where a cell passes the test of the whole map at the false discovery rate
        `fdr`, by default 0.1. A cell with too few values is missing.
        """
        own = {"method": method, "per": per, "min_valid": min_valid, "time_weights": time_weights}
        return run("trend_map", self._data, checked("trend_map", stl, Stl) | own | {"fdr": fdr})

    def eof(
        self,
        *,
        modes: int | None = None,
        rotate: bool = False,
        teleconnections: bool = False,
        keep_cycle: bool = False,
        standardize: bool = False,
        independent_steps: int | None = None,
        weights: Weights = "area",
        **common: Unpack[Common],
    ) -> xr.Dataset:
        """The leading EOFs of the anomalies (four by default): `pattern`, `pc` and so on.

        `rotate` applies varimax, and `teleconnections` finds empirical orthogonal teleconnections
        instead. `keep_cycle` leaves the annual cycle in, and `standardize` gives each cell unit
        variance. `independent_steps` is the sample size in North's errors. Cells with gaps are left
        out. With Dask, one worker holds the selection.
        """
        given = checked("eof", common, Common) | {
            "modes": modes,
            "rotate": rotate,
            "teleconnections": teleconnections,
            "keep_cycle": keep_cycle,
            "standardize": standardize,
            "independent_steps": independent_steps,
            "weights": weights,
        }
        return run("eof", self._data, given)

    def spectrum(
        self,
        *,
        segment: int | str | None = None,
        window: str = "hann",
        scaling: Literal["density", "variance"] = "density",
        detrend: bool = False,
        bridge: int = 0,
        with_: xr.DataArray | xr.Dataset | None = None,
        wavenumber: bool = False,
        weights: Weights = "area",
        time_weights: TimeWeights = "duration",
        **common: Unpack[Common],
    ) -> xr.Dataset:
        """Welch's spectrum of the area mean: `power`, its AR(1) `background` and 95% `confidence`.

        `segment` is in steps or such as ``"20years"``, by default a quarter of the series.
        `detrend` takes each segment's line away, and `bridge` fills gaps of up to so many steps.

        `with_` gives the cross spectrum with the area mean of another array, from which nothing
        is selected. `wavenumber` gives the spectrum by zonal wavenumber. Neither is lazy.
        """
        given = checked("spectrum", common, Common) | {
            "segment": segment,
            "window": window,
            "scaling": scaling,
            "detrend": detrend,
            "bridge": bridge,
            "with_": with_,
            "wavenumber": wavenumber,
            "weights": weights,
            "time_weights": time_weights,
        }
        return run("spectrum", self._data, given)

    def reduce(
        self,
        by: Mapping[str, Any] | Sequence[str | tuple[str, Any]] | str,
        *,
        limit: Mapping[str, Any] | Sequence[str] | str | None = None,
        weight_by: str | None = None,
        weights: Weights = "area",
        time_weights: TimeWeights = "duration",
        max_lag: int | None = None,
        bins: int | Sequence[float] | None = None,
        **tracks: Unpack[Tracks],
    ) -> Data:
        """Reduce dimensions in order, as in ``{"lon": "avg", "level": "500hPa", "lat": "argmax"}``.

        A key is a dimension, ``lon``, ``lat``, ``level``, ``time`` or ``area``. A mode is a place
        to interpolate at, or int, avg, anom (also with lcum or rcum in front), mean, sum, absmin,
        absmax, absargmin, absargmax, min, max, argmin, argmax, argzero, centroid, timescale,
        autocorr or hist. `limit` confines steps, as in ``{"level": ("tropopause", "850hPa")}``,
        and a list of ranges gives one result each. `mask` may also be ``"trop"`` or ``"pv"``.

        The result is not lazy where its shape depends on the values (local extremes, a histogram
        without edges), or where other variables are drawn on.
        """
        given = checked("reduce", tracks, Tracks) | {
            "by": by,
            "limit": limit,
            "weight_by": weight_by,
            "weights": weights,
            "time_weights": time_weights,
            "max_lag": max_lag,
            "bins": bins,
        }
        return self._like_input(run("reduce", self._data, given))

    def plot(
        self,
        *,
        x: str | None = None,
        y: str | None = None,
        panels: str | None = None,
        contours: xr.DataArray | str | None = None,
        stipple: xr.DataArray | str | None = None,
        arrows: tuple[xr.DataArray | str, xr.DataArray | str] | None = None,
        **look: Unpack[Look],
    ) -> Figure:
        """The figure that fits: lines, a map, a section or panels.

        The result of `decompose`, `trend`, `trend_map`, `eof` or `spectrum` gets the command's
        figure. `x`, `y` and `panels` assign dimensions. `contours`, `stipple` and `arrows`
        (eastward and northward) are arrays or names of variables, and are selected like the data.
        The other keywords are the command's options for pictures, such as `title` and `cmap`.
        """
        data = self._data
        if is_chunked(data) and data.nbytes <= _SMALL_BYTES:
            data = data.compute()
        eastward, northward = (None, None) if arrows is None else arrows
        layers = {
            "contours": contours,
            "stipple": stipple,
            "eastward": eastward,
            "northward": northward,
        }
        given = checked("plot", look, Look) | {"x": x, "y": y, "panels": panels}
        given |= {name: _layer(data, layer) for name, layer in layers.items()}
        quiet = bool(given.get("quiet"))
        with reported(quiet) as notes:
            return Figure(_core.plot(request_of("plot", data, given, notes), notes), quiet)


def _layer(data: xr.DataArray | xr.Dataset, layer: Any) -> Any:
    return data[layer] if isinstance(layer, str) else layer


@xr.register_dataarray_accessor("climdiag")
class DataArrayAccessor(_Accessor[xr.DataArray]):
    __doc__ = _Accessor.__doc__
    __module__ = "climdiag"


@xr.register_dataset_accessor("climdiag")
class DatasetAccessor(_Accessor[xr.Dataset]):
    __doc__ = _Accessor.__doc__
    __module__ = "climdiag"
