"""Lazy results, on threads and on a cluster of two processes."""

import os
import signal
import time

import dask
import numpy as np
import pytest
import xarray as xr
from distributed import LocalCluster

import climdiag

LOCAL = {
    "host": "127.0.0.1",
    "dashboard_address": None,
    "scheduler_kwargs": {"dashboard": False, "dashboard_address": "127.0.0.1:0"},
}


def test_the_field_test_is_of_the_whole_map(data):
    keywords = {"var": "ps", "method": "ols", "fdr": 0.3}
    whole = data.climdiag.trend_map(**keywords).significant
    rows = [data.isel(lat=[row]).climdiag.trend_map(**keywords).significant for row in range(1, 8)]
    assert not np.array_equal(xr.concat(rows, "lat"), whole[1:])
    lazy = data.chunk(time=12).climdiag.trend_map(**keywords, blocks={"lat": 1})
    assert lazy.slope.chunksizes["lat"] == (1,) * 8
    xr.testing.assert_equal(lazy.significant.compute(), whole)


def test_only_selected_chunks_are_read(data):
    seen = []

    def watched(block, block_id):
        seen.append(block_id)
        return block

    chunked = data.ta.chunk(time=12, plev=1)
    chunked.data = chunked.data.map_blocks(watched, meta=chunked.data._meta)
    data.assign(ta=chunked).climdiag.series(var="ta", time=(1983, 1984)).compute()
    assert sorted(seen) == [(2, 0, 0, 0, 0), (3, 0, 0, 0, 0)]


def test_notes_on_values_come_with_the_values_and_count_the_whole_map(data):
    data.ps[20:, 1:3, :2] = np.nan
    with pytest.warns(climdiag.Note) as early:
        lazy = data.chunk(time=12).climdiag.trend_map(var="ps", method="ols", blocks={"lat": 1})
    with pytest.warns(climdiag.Note) as late:
        lazy.compute()
    with pytest.warns(climdiag.Note) as at_once:
        data.climdiag.trend_map(var="ps", method="ols")
    early, late, at_once = ([str(n.message) for n in own] for own in (early, late, at_once))
    assert "4 cells have too few valid values, and are missing" in late
    assert sorted(early + late) == sorted(at_once)


def test_blocks_without_values_are_gaps_and_a_map_without_any_is_an_error(data):
    data.ps[24:48] = np.nan
    chunked = data.chunk(time=12)
    series = chunked.climdiag.series(var="ps", blocks={"time": 12}).ps
    xr.testing.assert_allclose(series.compute(), data.climdiag.series(var="ps").ps)
    pc = chunked.climdiag.eof(var="ps", modes=2).pc.compute()
    assert pc[24:48].isnull().all()
    np.testing.assert_allclose(pc.dropna("time"), data.climdiag.eof(var="ps", modes=2).pc)
    with pytest.raises(ValueError, match="every value of `ps` is missing"):
        chunked.climdiag.trend_map(var="ps", time=(1983, 1984), method="ols").compute()


@pytest.fixture(scope="module")
def client():
    with climdiag.get_or_create_dask_client(n_workers=2, threads_per_worker=1, **LOCAL) as client:
        yield client


def test_clients_are_reused_or_connected(client):
    assert climdiag.get_or_create_dask_client() is client
    assert climdiag.get_or_create_dask_client(client.scheduler.address) is client
    with LocalCluster(n_workers=0, **LOCAL) as other:
        with climdiag.get_or_create_dask_client(other.scheduler_address) as second:
            assert second.scheduler.address == other.scheduler_address
    assert climdiag.get_or_create_dask_client() is client


def assert_is_the_commands(result, expected):
    assert expected.significant.sum() > 0
    for name in expected.data_vars:
        np.testing.assert_allclose(result[name], expected[name], 1e-9, err_msg=name)


WINDS = "trend-map --lat 20..50 --lon 120..135"


def winds(files):
    # xarray would unpack in single precision, where the command rounds only once.
    return xr.open_dataset(files["winds"], chunks={"TIME": 24}, mask_and_scale=False)


def trends(data):
    return data.climdiag.trend_map(lat=(20, 50), lon=(120, 135), blocks={"lat": 1})


def test_a_trend_map_on_two_workers_is_the_commands(client, files, command):
    result = trends(winds(files)).compute()
    assert_is_the_commands(result, command(WINDS, files["winds"]))


def test_a_killed_worker_loses_nothing(client, files, command, tmp_path):
    data = winds(files).chunk(TIME=-1, FNOCY=1)
    log = tmp_path / "rows"

    def deadly(row):
        """The worker that takes the seventh row dies, with the finished rows that it holds."""
        with log.open("a") as file:
            print(os.getpid(), file=file, flush=True)
        if len(log.read_text().split()) >= 7:
            try:
                (tmp_path / "killed").mkdir()
            except FileExistsError:
                return row
            os.kill(os.getpid(), signal.SIGKILL)
        time.sleep(0.05)
        return row

    data.UWND.data = data.UWND.data.map_blocks(deadly, meta=data.UWND.data._meta)
    result = trends(data).compute()
    assert (tmp_path / "killed").exists() and len(set(log.read_text().split())) >= 2
    assert_is_the_commands(result, command(WINDS, files["winds"]))


def test_tasks_take_one_thread_each(client, data):
    def threads(field):
        from climdiag._request import request_of

        return request_of("series", field, {}, []).threads

    assert (threads(data.ps), client.submit(threads, data.ps).result()) == (0, 1)
    graph = dict(data.chunk(time=12).climdiag.series(var="ps").ps.data.dask)
    (job,) = (key for key in graph if key[0].startswith("job-"))
    assert np.asarray(dask.get(graph, job)).item().request.threads == 1
