"""What xarray can hold, and what comes back."""

import datetime
import tracemalloc
import warnings

import cftime
import numpy as np
import pandas as pd
import pytest
import xarray as xr

import climdiag


def rising(time):
    """Half a kelvin more at each step, on four cells."""
    values = 280 + 0.5 * np.arange(len(time))[:, None, None] + np.zeros((2, 2))
    coords = {"time": time, "lat": [0.0, 60], "lon": [0.0, 180]}
    return xr.DataArray(values, coords, ("time", "lat", "lon"), "tas", {"units": "K"})


@pytest.mark.parametrize("calendar", ["noleap", "360_day", "all_leap", "julian"])
def test_cftime_dates_go_in_and_come_back(calendar):
    time = xr.date_range("0850-07-01", periods=41, freq="YS-JUL", calendar=calendar)
    trend = rising(time).climdiag.trend(per="year")
    assert trend.slope.item() == pytest.approx(0.5, rel=1e-4)
    assert list(trend.time.values) == list(time)
    first = cftime.datetime(860, 1, 1, calendar=calendar)
    assert rising(time).climdiag.series(time=(first, "0861")).values.tolist() == [285, 285.5]


@pytest.mark.parametrize(("unit", "start"), [("ns", "1999-12-31T21"), ("s", "1500-02-28T21")])
def test_numpy_dates_come_back_exactly(unit, start):
    time = (np.datetime64(start) + np.arange(50) * np.timedelta64(70, "m")).astype(f"M8[{unit}]")
    series = rising(time).climdiag.series()
    assert series.time.dtype == time.dtype
    np.testing.assert_array_equal(series.time, time)
    for ends in (time[3:6:2], map(pd.Timestamp, time[3:6:2]), time[3:6:2].astype("M8[s]").tolist()):
        np.testing.assert_array_equal(
            rising(time).climdiag.select(time=tuple(ends)).time, time[3:6]
        )


def test_pandas_dates_are_dates_and_other_objects_are_left_out_with_a_note():
    months = pd.date_range("2000", periods=3, freq="MS")
    for time in (months.tz_localize("UTC").tz_convert("Asia/Tokyo"), months.to_period("M")):
        np.testing.assert_array_equal(rising(time).climdiag.series().time, months)
    binned = rising(months).groupby_bins("lat", [-90, 30, 90]).mean()
    with pytest.warns(climdiag.Note, match="`lat_bins` holds neither"):
        assert binned.climdiag.reduce("time=mean").values.tolist() == [[280.5] * 2] * 2


def test_undated_steps_are_left_out_of_blocks_too():
    time = pd.date_range("2000", periods=9, freq="MS")
    field = rising(time.where(time != time[3]))
    series = field.chunk(time=4).climdiag.series(blocks={"time": 3})
    np.testing.assert_allclose(series, np.delete(field[:, 0, 0].values, 3))
    np.testing.assert_array_equal(series.time, time.delete(3))


def test_a_date_covers_its_day():
    hours = rising(pd.date_range("2000-01-01", periods=72, freq="h"))
    assert hours.climdiag.select(time=datetime.date(2000, 1, 2)).sizes["time"] == 24


def test_any_layout_and_type_gives_one_answer():
    values = np.random.default_rng(1).integers(0, 200, (36, 4, 6))
    coords = {"time": pd.date_range("2000", periods=36, freq="MS"), "lat": [-60, -20, 20, 60]}
    plain = xr.DataArray(values.astype(float), coords, ("time", "lat", "lon"))
    plain["lon"] = np.arange(0, 360, 60)
    expected = plain.climdiag.series()
    assert expected.name is None
    weights = np.diff(np.sin(np.radians([-80, -40, 0, 40, 80])))
    np.testing.assert_allclose(expected, np.average(values.mean(2), 1, weights))
    frozen = values.astype(float)
    frozen.flags.writeable = False
    forms = [plain.copy(data=values.astype(kind)) for kind in ("u1", "i8", ">f4", "f2")]
    forms += [plain.copy(data=own) for own in (frozen, np.asfortranarray(values))]
    forms += [plain.transpose("lon", "time", "lat"), plain.isel(lat=slice(None, None, -1))]
    for form in forms:
        np.testing.assert_allclose(form.climdiag.series(), expected, 1e-13)
    share = (plain > 100).climdiag.series(weights="none")
    np.testing.assert_allclose(share, (values > 100).mean((1, 2)))


def test_contiguous_values_are_not_copied():
    field = xr.DataArray(
        np.ones((100, 180, 360), "f4"),
        {"lat": np.arange(-89.5, 90), "lon": np.arange(360.0)},
        ("step", "lat", "lon"),
    )
    field[:2].climdiag.series()
    tracemalloc.start()
    series = field.climdiag.series()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (series == 1).all()
    assert peak < field[0].nbytes


def test_a_valid_range_holds_for_what_was_read_and_not_after_arithmetic(tmp_path, command):
    stored = rising(pd.date_range("2000", periods=3, freq="MS")).copy(
        data=np.array([[10, 20, 30, 1000], [0, 0, 100, 101], [-1, 50, 50, 50]], "i2").reshape(
            3, 2, 2
        )
    )
    stored.attrs |= {"scale_factor": 0.1, "add_offset": 270.0, "valid_range": np.int16([0, 100])}
    stored.to_netcdf(tmp_path / "packed.nc")
    read = xr.load_dataarray(tmp_path / "packed.nc")
    series = read.climdiag.series(weights="none")
    np.testing.assert_allclose(series, [272, 270 + 10 / 3, 275])
    np.testing.assert_allclose(series, command("series --weights none", tmp_path / "packed.nc").tas)
    with xr.set_options(keep_attrs=True):
        np.testing.assert_allclose((read - 300).climdiag.select(), read - 300)


def test_lost_bounds_are_reported_at_the_callers_line(data):
    with pytest.warns(climdiag.Note, match="time_bnds.*var='ps'") as caught:
        data.ps.climdiag.series()
    assert {note.filename for note in caught} == {__file__}
    with warnings.catch_warnings(action="error"):
        data.ps.climdiag.series(quiet=True)
        data.climdiag.series(var="ps", quiet=True).ps.climdiag.select()


def test_context_ends_with_the_labels_that_it_was_for(data):
    rows = data.climdiag.select(var="ps", lat=[-25, 40]).ps
    moved = rows.assign_coords(lat=rows.lat.copy(data=[-10.0, 10]))
    np.testing.assert_allclose(moved.climdiag.series(), moved.climdiag.series(weights="none"))
    assert not np.allclose(rows.climdiag.series(), moved.climdiag.series(), rtol=1e-9)


def test_arrays_and_shapes_as_keywords(data):
    field = data.ps.isel(lon=slice(-1))
    north = (field.lat >= 0) & (field.lon > -1)
    expected = field.climdiag.series(lat=(0, 90))
    np.testing.assert_allclose(field.climdiag.series(mask=north), expected)
    np.testing.assert_allclose(field.climdiag.series(mask=("sea", ~north)), expected)
    alike = xr.ones_like(north, float)
    np.testing.assert_allclose(field.climdiag.series(weights=alike), field.mean(["lat", "lon"]))
    box = {"type": "Polygon", "coordinates": [[[20, 0], [100, 0], [100, 60], [20, 60], [20, 0]]]}
    inside = field.climdiag.series(lat=(0, 60), lon=(20, 100))
    np.testing.assert_allclose(field.climdiag.series(region=box), inside)
    cross = field.climdiag.spectrum(with_=2 * field)
    np.testing.assert_allclose(cross.coherence, 1)


def test_a_staggered_grids_other_positions_are_not_taken(tmp_path):
    lat, lon = np.meshgrid([0.0, 10, 20], [0.0, 10], indexing="ij")
    north, east = {"units": "degrees_north"}, {"units": "degrees_east"}
    grid = {
        "ALAT": (lat + 5, north),
        "ALON": (lon, east),
        "TLAT": (lat, north),
        "TLON": (lon, east),
    }
    variables = {name: (("j", "i"), *own) for name, own in grid.items()}
    for name, prefix in (("u", "A"), ("t", "T")):
        variables[name] = (("j", "i"), lat, {"coordinates": f"{prefix}LON {prefix}LAT"})
    xr.Dataset(variables).to_netcdf(tmp_path / "ocean.nc")
    ocean = xr.load_dataset(tmp_path / "ocean.nc")
    assert ocean.t.climdiag.series(lat=(3, 12), weights="none") == 10
    assert ocean.u.climdiag.series(lat=(3, 12), weights="none") == 0


@pytest.mark.parametrize("suffix", ["nc", "zarr"])
def test_results_can_be_saved(data, tmp_path, suffix):
    trends = data.climdiag.trend_map(var="ps", method="ols")
    series = data.ps.climdiag.series()
    for number, result in enumerate((trends, series.to_dataset())):
        path = tmp_path / f"{number}.{suffix}"
        result.to_netcdf(path) if suffix == "nc" else result.to_zarr(path, consolidated=False)
        options = {} if suffix == "nc" else {"consolidated": False}
        xr.testing.assert_equal(xr.load_dataset(path, decode_coords="all", **options), result)


@pytest.mark.parametrize(
    ("keywords", "error", "message"),
    [
        ({}, ValueError, "several variables to choose from: ta, ps"),
        ({"var": "tas"}, ValueError, "no variable `tas`; choose from: ta, ps"),
        ({"var": "ps", "time": (1900, 1910)}, ValueError, "1981.*1992"),
        ({"var": "ps", "year": 1985}, ValueError, "24"),
        ({"var": "ps", "season": "winter"}, ValueError, "djf"),
        ({"var": "ps", "period": 2.5}, ValueError, "period: `2.5` is no whole number"),
        ({"var": "ps", "units": "K"}, ValueError, "Pa"),
        ({"var": "ps", "lat": (1, 2, 3)}, ValueError, "two ends"),
        ({"var": "ps", "threads": 0}, ValueError, "threads"),
        ({"var": "ps", "lat": object()}, TypeError, "lat cannot be"),
        ({"var": "ps", "latitude": 5}, TypeError, "unexpected keyword argument 'latitude'"),
    ],
)
def test_bad_requests_fail_at_once_with_their_cause(data, keywords, error, message):
    for form in (data, data.chunk(time=12)):
        with pytest.raises(error, match=message):
            form.climdiag.trend_map(**keywords)


def test_figures(data, tmp_path):
    trends = data.chunk(time=12).climdiag.trend_map(var="ps", method="ols", fdr=0.2)
    svg = trends.climdiag.plot(title="<Ps> & trend", projection="robinson").to_svg()
    assert "false discovery rate of 0.2" in svg and "&lt;Ps&gt; &amp; trend" in svg
    assert "Residual" in data.climdiag.decompose(var="ps").climdiag.plot().to_svg()
    figure = data.ps.climdiag.series().climdiag.plot(size=(600, 400))
    png, shown = figure._repr_png_()
    assert png.startswith(b"\x89PNG") and shown == {"width": 300}
    figure.save(tmp_path / "series.png")
    assert (tmp_path / "series.png").read_bytes() == png
    with pytest.raises(OSError, match="absent"):
        figure.save(tmp_path / "absent" / "series.png")
