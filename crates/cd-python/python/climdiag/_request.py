"""Everything that Rust needs for one call."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import xarray as xr

from climdiag._client import in_worker
from climdiag._from_xarray import name_of, table_of
from climdiag._keywords import words_of
from climdiag._table import Table

_ARRAYS = ("weights", "mask", "with_", "contours", "stipple", "eastward", "northward")
_MOST_THREADS = 4096


@dataclass(frozen=True)
class Request:
    diagnostic: str
    table: Table
    #: The keywords that are arrays, and the others as the command's options.
    arrays: dict[str, Table]
    keywords: list[tuple[str, str]]
    #: 0 for all cores.
    threads: int


def request_of(
    diagnostic: str, data: xr.DataArray | xr.Dataset, given: Mapping[str, Any], notes: list[str]
) -> Request:
    given = {name: value for name, value in given.items() if value is not None and name != "quiet"}
    threads = given.pop("threads", None)
    if threads is not None and threads not in range(1, _MOST_THREADS + 1):
        raise ValueError(f"the number of threads must be 1 to {_MOST_THREADS}, not {threads!r}")
    if isinstance(data, xr.DataArray):
        given.setdefault("var", name_of(data))
    arrays, keywords = {}, []
    if isinstance(given.get("mask"), tuple):
        surface, given["mask"] = given["mask"]
        keywords.append(("mask", str(surface)))
    for name, value in given.items():
        if name in _ARRAYS and isinstance(value, xr.DataArray | xr.Dataset):
            # Only a second field's dates and weights matter.
            arrays[name] = table_of(value, notes if name == "with_" else [])
        elif name in _ARRAYS[2:]:
            raise TypeError(f"{name} must be a DataArray, not {value!r}")
        else:
            keywords.extend(words_of(name, value))
    table = table_of(data, notes)
    return Request(diagnostic, table, arrays, keywords, int(threads or in_worker()))
