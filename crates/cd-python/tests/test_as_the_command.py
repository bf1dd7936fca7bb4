"""Each method gives what the command gives, from a file, from memory and from Dask."""

import dask
import numpy as np
import pytest
import xarray as xr

ONE = "--var ta --sel member=r2"
one = {"var": "ta", "sel": {"member": "r2"}}
CASES = [
    (
        "untidy",
        "convert --lat 0..60 --lon 300..60 --level 850hPa --season djf",
        "select",
        {"lat": (0, 60), "lon": (300, 60), "level": "850hPa", "season": "djf"},
    ),
    (
        "untidy",
        "convert --var ta --lat 50,-20 --sel member=r2,r1 --time 1983-06..1984 --units degC",
        "select",
        {
            "var": "ta",
            "lat": [50, -20],
            "sel": {"member": ["r2", "r1"]},
            "time": ("1983-06", 1984),
            "units": "degC",
        },
    ),
    (
        "untidy",
        "series --var ta --level 500..850hPa",
        "series",
        {"var": "ta", "level": "500..850hPa"},
    ),
    (
        "untidy",
        "series --var ta --stat std --level 50000,100000 --mask sea",
        "series",
        {"var": "ta", "stat": "std", "level": [50000, 100000], "mask": "sea"},
    ),
    (
        "untidy",
        f"decompose {ONE} --no-robust --seasonal 7",
        "decompose",
        one | {"robust": False, "seasonal": 7},
    ),
    (
        "untidy",
        f"trend {ONE} --season djf --per year --region tropics",
        "trend",
        one | {"season": "djf", "per": "year", "region": "tropics"},
    ),
    (
        "untidy",
        "trend-map --var ta --method ols --level 50000..85000 --fdr 0.05",
        "trend_map",
        {"var": "ta", "method": "ols", "level": slice(50000, 85000), "fdr": 0.05},
    ),
    (
        "untidy",
        f"trend-map {ONE} --lat 0..50 --lon 330..60",
        "trend_map",
        one | {"lat": (0, 50), "lon": (330, 60)},
    ),
    (
        "untidy",
        f"trend-map {ONE} --method sen --season 11,12,1 --mask land",
        "trend_map",
        one | {"method": "sen", "season": [11, 12, 1], "mask": "land"},
    ),
    (
        "untidy",
        f"eof {ONE} --modes 3 --rotate --standardize",
        "eof",
        one | {"modes": 3, "rotate": True, "standardize": True},
    ),
    ("untidy", f"eof {ONE} --teleconnections", "eof", one | {"teleconnections": True}),
    (
        "untidy",
        f"spectrum {ONE} --segment 4years --detrend",
        "spectrum",
        one | {"segment": "4years", "detrend": True},
    ),
    (
        "untidy",
        "reduce --var ta --by time=avg --by level=700hPa",
        "reduce",
        {"var": "ta", "by": {"time": "avg", "level": "700hPa"}},
    ),
    (
        "untidy",
        "reduce --var ta --by lon=avg --by lat=int --limit lat=0..40 --limit lat=-40..0",
        "reduce",
        {"var": "ta", "by": ["lon=avg", "lat=int"], "limit": {"lat": [(0, 40), (-40, 0)]}},
    ),
    (
        "untidy",
        "reduce --var ps --by area=avg --by time=avg",
        "reduce",
        {"var": "ps", "by": {"area": "avg", "time": "avg"}},
    ),
    (
        "untidy",
        "reduce --var ps --by time=absargmax",
        "reduce",
        {"var": "ps", "by": {"time": "absargmax"}},
    ),
    (
        "winds",
        "trend-map --lat 30..60 --lon -60..40 --season djf --per decade",
        "trend_map",
        {"lat": (30, 60), "lon": (-60, 40), "season": "djf", "per": "decade"},
    ),
    (
        "model",
        "trend --time 2000.. --mask land --units degC",
        "trend",
        {"time": (2000, None), "mask": "land", "units": "degC"},
    ),
]


def never(*_, **__):
    raise AssertionError("something was computed")


def assert_same(result, expected, tolerance):
    assert list(result.data_vars) == list(expected.data_vars)
    assert set(result.coords) == set(expected.coords)
    for name, wanted in expected.variables.items():
        found = result[name].variable
        assert found.attrs.get("units") == wanted.attrs.get("units")
        assert found.dims == wanted.dims or name.endswith("_bnds")
        if wanted.dtype.kind == "f":
            scale = np.abs(wanted.fillna(0).values).max()
            np.testing.assert_allclose(found, wanted, 0, tolerance * scale, err_msg=name)
        else:
            np.testing.assert_array_equal(found, wanted, err_msg=name)


@pytest.mark.parametrize(("file", "words", "method", "keywords"), CASES, ids=[c[1] for c in CASES])
def test_results_are_the_commands(files, command, file, words, method, keywords):
    expected, path = command(words, files[file]), files[file]
    # xarray unpacks in single precision, and the command rounds only once.
    tolerance = 1e-10 if file == "untidy" else 1e-4
    at_once = getattr(xr.load_dataset(path).climdiag, method)(**keywords)
    assert_same(at_once, expected, tolerance)
    with xr.open_dataset(path) as unread:
        assert_same(getattr(unread.climdiag, method)(**keywords), expected, tolerance)
    with xr.open_dataset(path, decode_times=False, mask_and_scale=False) as raw:
        result = getattr(raw.climdiag, method)(**keywords)
        assert_same(xr.decode_cf(result), expected, 1e-10)

    with xr.open_dataset(path) as opened:
        chunked = opened.assign({n: v.chunk(25) for n, v in opened.items() if v.ndim > 2})
        blocks = {dim: 50 if size > 100 else 1 + size // 4 for dim, size in chunked.sizes.items()}
        main = chunked[[keywords["var"]]] if "var" in keywords else chunked
        blocks = {dim: blocks[dim] for dim in max((own.dims for own in main.values()), key=len)}
        with dask.config.set(scheduler=never):
            lazy = getattr(chunked.climdiag, method)(**keywords, blocks=blocks)
        assert all(own.chunks is not None for own in lazy.data_vars.values())
        computed = lazy.compute()
    assert_same(computed, at_once, 1e-10)
    for name, own in at_once.variables.items():
        assert lazy[name].dtype == computed[name].dtype == own.dtype
        np.testing.assert_equal(computed[name].attrs, own.attrs)


@pytest.mark.parametrize(
    ("words", "keywords"),
    [
        (
            "--by lon=avg --by lat=argmax --level 200",
            {"by": {"lon": "avg", "lat": "argmax"}, "level": 200},
        ),
        (
            "--by level=tropopause --lat 20..60",
            {"by": {"level": "tropopause"}, "lat": (20, 60)},
        ),
    ],
)
def test_reductions_that_cannot_be_lazy_still_take_dask(files, command, words, keywords):
    expected = command(f"reduce --var U {words}", files["upper"])
    with xr.open_dataset(files["upper"], chunks={"lat": 16}, mask_and_scale=False) as data:
        assert_same(data.climdiag.reduce(var="U", **keywords), expected, 1e-10)


def test_a_chain_of_calls_gives_what_one_call_gives(data):
    where = {"level": (5e4, 8.5e4), "lat": [-25, 40], "season": "djf", "sel": {"member": "r1"}}
    at_once = data.climdiag.trend(var="ta", **where)
    selected = data.climdiag.select(**where)["ta"]
    assert_same(selected.climdiag.series().climdiag.trend(), at_once, 1e-12)
    later = selected.isel(time=slice(2, None)).climdiag.trend()
    assert_same(later, data.climdiag.trend(var="ta", time=("1981-12", None), **where), 1e-12)
