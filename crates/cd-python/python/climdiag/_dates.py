"""NumPy and cftime dates, to and from numbers since an epoch."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import cftime
import numpy as np
from numpy.typing import NDArray

from climdiag import _core

_MILLISECONDS = "milliseconds since 1970-01-01"
_GREGORIAN = ("standard", "gregorian", "proleptic_gregorian")
_REFORM = np.datetime64("1583-01-01")


@dataclass(frozen=True)
class Clock:
    """The units and the calendar in which dates are counted."""

    units: str
    calendar: str

    def _scale(self) -> tuple[int, int]:
        scale = _core.time_scale(self.units, self.calendar)
        if scale is None:
            raise ValueError(
                f"`{self.units}` are no units of dates in the {self.calendar} calendar"
            )
        return scale

    def numbers(self, dates: NDArray[Any]) -> NDArray[np.float64]:
        """`dates` to the nearest millisecond, with NaN for those that are missing."""
        known = _known(dates)
        counts = np.full(dates.shape, np.nan)
        if dates.dtype.kind == "M":
            counts[known] = (dates[known] + np.timedelta64(500, "us")).astype("M8[ms]").astype("i8")
        elif known.any():
            counts[known] = np.rint(cftime.date2num(dates[known], _MILLISECONDS, self.calendar))
        epoch, step = self._scale()
        return np.asarray((counts - epoch) / step)

    def dates(self, numbers: NDArray[Any], dtype: np.dtype[Any]) -> NDArray[Any]:
        """`numbers` as NumPy dates of `dtype`, or as cftime's if that is `object`."""
        known, (epoch, step) = np.isfinite(numbers), self._scale()
        counts = np.rint(numbers[known].astype(float) * step).astype("i8") + epoch
        if dtype.kind == "M":
            dates = np.full(numbers.shape, np.datetime64("NaT"), dtype)
            dates[known] = counts.astype("M8[ms]")
        else:
            dates = np.full(numbers.shape, np.nan, object)
            dates[known] = cftime.num2date(counts, _MILLISECONDS, self.calendar)
        return dates


def _known(dates: NDArray[Any]) -> NDArray[np.bool_]:
    if dates.dtype.kind == "M":
        return np.asarray(~np.isnat(dates))
    each = (isinstance(date, cftime.datetime) for date in dates.flat)
    return np.fromiter(each, bool, dates.size).reshape(dates.shape)


def are_dates(values: NDArray[Any]) -> bool:
    return values.dtype.kind == "M" or (values.dtype.kind == "O" and bool(_known(values).any()))


def clock_of(dates: NDArray[Any], encoding: Mapping[Any, Any]) -> Clock:
    """The clock of the file that `dates` came from, or else one that starts in their first year."""
    known = dates[_known(dates)]
    calendar = str(encoding.get("calendar", "standard")).lower()
    if dates.dtype.kind == "O":
        calendar, year = known[0].calendar, known[0].year
    else:
        # NumPy knows no Julian dates.
        if calendar not in _GREGORIAN or (known.astype("M8[D]") < _REFORM).any():
            calendar = "proleptic_gregorian"
        year = int(known[0].astype("M8[Y]").astype("i8")) + 1970 if known.size else 1970
    units = str(encoding.get("units", ""))
    if _core.time_scale(units, calendar) is None:
        units = f"days since {max(year, 1):04}-01-01"
    return Clock(units, calendar)
