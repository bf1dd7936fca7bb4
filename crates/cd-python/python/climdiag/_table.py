"""A dataset as a CF file would hold it, which is how it crosses to Rust."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

Values = NDArray[Any] | list[str]


def indexer(positions: list[int]) -> slice | list[int]:
    """`positions` as a slice where they are one run, since that is much the faster."""
    first, count = positions[0] if positions else 0, len(positions)
    whole_run = positions == list(range(first, first + count))
    return slice(first, first + count) if whole_run else positions


def contiguous(values: Any, dtype: np.dtype[Any]) -> NDArray[Any]:
    """`values` as Rust reads them. They are copied only if they have to be."""
    return np.require(np.asarray(values), dtype, ["C_CONTIGUOUS", "ALIGNED"])


@dataclass(frozen=True)
class Reader:
    """Fetches parts of a variable that is in a file, in Dask, or not contiguous."""

    variable: xr.Variable
    dtype: np.dtype[Any]

    def __call__(self, positions: list[list[int]]) -> NDArray[Any]:
        return contiguous(self.variable[tuple(map(indexer, positions))].values, self.dtype)


@dataclass(frozen=True)
class Stored:
    """One variable. Without `data` it only describes itself."""

    dims: list[str]
    shape: tuple[int, ...]
    dtype: np.dtype[Any]
    data: Values | Reader | None
    attrs: dict[str, Values]
    #: What an earlier result knew and no attribute says, such as the season that was selected.
    hints: dict[str, Values] = field(default_factory=dict)
    #: The lengths of the pieces that are read whole.
    chunks: list[list[int]] | None = None
    #: Whether Dask holds the values.
    lazy: bool = False
    #: If `data` is only a block: the positions that it holds along each dimension.
    positions: list[list[int]] | None = None

    def loaded(self) -> "Stored":
        if not isinstance(self.data, Reader):
            return self
        values = contiguous(self.data.variable.values, self.dtype)
        return replace(self, data=values, chunks=None, lazy=False)


@dataclass(frozen=True)
class Table:
    variables: dict[str, Stored]
    attrs: dict[str, Values]
    #: The type of the dates that the dataset held, which results then have too.
    date_type: np.dtype[Any] | None = None

    def with_variable(self, name: str, stored: Stored) -> "Table":
        return replace(self, variables={**self.variables, name: stored})

    def for_tasks(self, unneeded: list[str]) -> "Table":
        """The table without the values of `unneeded`, and with all others in memory."""
        variables = {
            name: replace(stored, data=None, chunks=None) if name in unneeded else stored.loaded()
            for name, stored in self.variables.items()
        }
        return replace(self, variables=variables)
