"""Climate diagnostics for xarray, computed in Rust.

Importing the package adds the accessor ``.climdiag`` to every ``DataArray`` and ``Dataset``::

    import xarray as xr
    import climdiag

    data = xr.open_dataset("air.nc")
    trends = data.climdiag.trend_map(var="air", lat=(30, 60), season="djf", per="decade")
    trends.climdiag.plot()

Keywords and the names of results are those of the command ``climdiag``. Data that Dask holds give
lazy results. Whatever is assumed on your behalf is reported as a `Note`.
"""

from climdiag._accessor import DataArrayAccessor, DatasetAccessor
from climdiag._client import get_or_create_dask_client
from climdiag._core import VERSION as __version__
from climdiag._figure import Figure
from climdiag._notes import Note

__all__ = [
    "DataArrayAccessor",
    "DatasetAccessor",
    "Figure",
    "Note",
    "__version__",
    "get_or_create_dask_client",
]
