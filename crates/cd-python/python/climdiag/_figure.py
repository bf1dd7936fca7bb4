"""Figures."""

from os import PathLike
from typing import Any

from climdiag import _core
from climdiag._notes import reported

#: A PNG has this many pixels for each of a page's, which keeps it sharp on fine screens.
_DENSITY = 2


class Figure:
    """A figure from ``.climdiag.plot()``. A notebook shows it inline."""

    __module__ = "climdiag"

    def __init__(self, picture: _core.Picture, quiet: bool) -> None:
        self._picture, self._quiet = picture, quiet

    def save(self, path: str | PathLike[str]) -> None:
        """Write a ``.png`` or ``.svg`` file. An old one is replaced only by a complete new one."""
        with reported(self._quiet) as notes:
            self._picture.save(path, notes)

    def to_png(self) -> bytes:
        """The bytes of a PNG file."""
        with reported(self._quiet) as notes:
            return self._picture.to_png(notes)

    def to_svg(self) -> str:
        """The text of an SVG file."""
        with reported(self._quiet) as notes:
            return self._picture.to_svg(notes)

    def _repr_png_(self) -> tuple[bytes, dict[str, Any]]:
        png = self.to_png()
        return png, {"width": int.from_bytes(png[16:20], "big") // _DENSITY}

    def __repr__(self) -> str:
        return "<climdiag.Figure>"
