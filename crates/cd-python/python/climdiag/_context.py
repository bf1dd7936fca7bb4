"""What a result knows beyond its attributes, kept in the `encoding` of its variables.

A `DataArray` cannot hold the bounds of its coordinates, and no attribute says that a range of
levels was selected. With both kept here, a chain of calls gives what one call would.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from climdiag._table import Values

KEY = "climdiag"


@dataclass(frozen=True, eq=False, repr=False)
class Context:
    hints: dict[str, Values]
    #: A coordinate's labels, if it has at most one dimension, and their bounds.
    labels: NDArray[Any] | None = None
    bounds: NDArray[Any] | None = None
    #: The attribute that names those bounds.
    link: str = "bounds"

    def __repr__(self) -> str:
        return "<context>"


def context_of(variable: xr.Variable) -> Context:
    """The context of `variable`, cut to the labels that are left. Other labels void it."""
    context = variable.encoding.get(KEY)
    if not isinstance(context, Context):
        return Context({})
    if context.labels is None:
        return context
    known, labels = pd.Index(context.labels.ravel()), np.ravel(variable.values)
    if variable.ndim > 1 or not known.is_unique:
        return Context({})
    try:
        places = known.get_indexer(pd.Index(labels))
    except TypeError:  # Dates of two calendars cannot be compared.
        return Context({})
    if (places < 0).any():
        return Context({})
    if context.bounds is None:
        return context
    vertices = context.bounds.shape[-1]
    bounds = context.bounds.reshape(-1, vertices)[places].reshape(*variable.shape, vertices)
    return Context(context.hints, labels, bounds, context.link)
