"""Threads, signals and failing reads."""

import _thread
import signal
import threading

import dask.array
import numpy as np
import pandas as pd
import pytest
import xarray as xr

import climdiag


def noise(cells):
    values = np.random.default_rng(3).normal(size=(240, cells))
    time = pd.date_range("2000", periods=240, freq="MS")
    return xr.DataArray(values, {"time": time}, ("time", "cell"), "x")


def test_ctrl_c_stops_the_work_while_other_threads_run():
    """The interrupt comes from a thread that needs the GIL, once the work has begun to read."""
    field, begun, read = noise(4000), threading.Event(), []

    class Watched(xr.backends.BackendArray):
        shape, dtype = field.shape, field.dtype

        def __getitem__(self, key):
            values = xr.core.indexing.NumpyIndexingAdapter(field.values)[key]
            read.append(values.size)
            begun.set()
            return values

    watched = field.copy(data=xr.core.indexing.LazilyIndexedArray(Watched()))

    # A shell's background job starts with the signal ignored.
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=lambda: begun.wait() and _thread.interrupt_main(), daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        watched.climdiag.trend_map(threads=1, memory="200kB")
    signal.signal(signal.SIGINT, earlier)
    assert 0 < sum(read) < field.size / 2


def test_each_call_gets_its_own_notes(data):
    """A quiet call in another thread neither loses this one's notes nor adds to them."""
    done = threading.Event()

    def busy():
        while not done.is_set():
            data.climdiag.series(var="ta", year=1985, quiet=True)

    other = threading.Thread(target=busy)
    other.start()
    try:
        for _ in range(3):
            with pytest.warns(climdiag.Note, match="period is 12") as caught:
                noise(2).climdiag.trend_map(method="ols")
            assert len(caught) == 1
    finally:
        done.set()
        other.join()


def test_a_failing_read_raises_its_own_exception():
    def fail(_):
        raise ConnectionResetError("the store went away")

    field = noise(4)
    broken = field.copy(data=dask.array.zeros(field.shape).map_blocks(fail, meta=field.values))
    with pytest.raises(ConnectionResetError, match="went away"):
        broken.climdiag.reduce({"time": "argmax"})
