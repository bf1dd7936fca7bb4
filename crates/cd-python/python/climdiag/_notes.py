"""Notes: what was assumed on the caller's behalf."""

import sys
import warnings
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from types import FrameType

from climdiag._client import in_worker


class Note(UserWarning):
    """Something that was assumed or left out, such as a level, a period or an incomplete season.

    Silence one call with ``quiet=True``, or all with
    ``warnings.simplefilter("ignore", climdiag.Note)``.
    """

    __module__ = "climdiag"


@contextmanager
def reported(quiet: bool, told: Collection[str] = ()) -> Iterator[list[str]]:
    """A list for notes. Those not yet `told` become warnings at the end, even on an error."""
    notes: list[str] = []
    try:
        yield notes
    finally:
        for note in dict.fromkeys(notes):
            if not quiet and note not in told:
                _warn(note)


def _warn(note: str) -> None:
    if in_worker():
        sys.modules["distributed"].warn(note, Note)
        return
    own = (str(Path(__file__).parent), sys.modules["contextlib"].__file__ or "contextlib")
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_code.co_filename.startswith(own):
        frame, level = frame.f_back, level + 1
    warnings.warn(note, Note, stacklevel=level)
