"""The compiled core. Each function appends what it assumed to `notes`, even if it fails."""

from os import PathLike
from typing import Any, TypedDict

import numpy as np
from numpy.typing import NDArray

from climdiag._request import Request
from climdiag._table import Values

VERSION: str

class ExportedVariable(TypedDict):
    name: str
    dims: list[str]
    shape: list[int]
    dtype: np.dtype[Any]
    data: Values | None
    attrs: list[tuple[str, Values]]
    hints: list[tuple[str, Values]]

class Exported(TypedDict):
    variables: list[ExportedVariable]
    attrs: list[tuple[str, Values]]
    results: list[str]

class Work(TypedDict):
    name: str
    positions: list[list[int]]
    blocks: dict[str, list[int]]
    outputs: list[str]

class Plan(TypedDict):
    outline: Exported
    work: list[Work]
    unneeded: list[str]

class Picture:
    def to_svg(self, notes: list[str]) -> str: ...
    def to_png(self, notes: list[str]) -> bytes: ...
    def save(self, path: str | PathLike[str], notes: list[str]) -> None: ...

def compute(request: Request, notes: list[str]) -> Exported: ...
def plot(request: Request, notes: list[str]) -> Picture: ...
def plan(request: Request, workers: int, notes: list[str]) -> Plan | int | None:
    """The tasks; or the number of a reduction's steps to take first; or None to compute now."""

def compute_block(
    request: Request, name: str, ranges: dict[str, tuple[int, int]], notes: list[str]
) -> dict[str, NDArray[Any]]:
    """The outputs for `ranges` of the selection. There are none if it holds no values."""

def field_test(
    request: Request, dims: list[str], maps: dict[str, NDArray[Any]], notes: list[str]
) -> NDArray[Any]:
    """`significant`, from the other variables of a whole trend map."""

def time_scale(units: str, calendar: str) -> tuple[int, int] | None:
    """The epoch, counted from 1970, and the step, in milliseconds; None unless steps are even."""
