"""Writes the NetCDF files that the Rust bindings cannot: checksums, HDF5's own layouts, text."""

from pathlib import Path

import netCDF4
import numpy as np

FOLDER = Path(__file__).parent


def checksums() -> None:
    """The numbers 0 to 34 in each type, checksummed with and without the other filters."""
    with netCDF4.Dataset(FOLDER / "checksums.nc", "w") as file:
        file.createDimension("y", 5)
        file.createDimension("x", 7)
        for kind in ("i1", "i2", "f4", "f8"):
            for name, deflated in ((kind, False), (f"{kind}_deflated", True)):
                variable = file.createVariable(
                    name, kind, ("y", "x"), zlib=deflated, fletcher32=True, chunksizes=(3, 5)
                )
                variable[:] = np.arange(35).reshape(5, 7)


def oddities() -> None:
    """Groups, text labels, and variables that HDF5 stores unlike their NetCDF description."""
    with netCDF4.Dataset(FOLDER / "oddities.nc", "w") as file:
        for name, size in (("time", None), ("station", 2), ("letters", 6)):
            file.createDimension(name, size)
        time = file.createVariable("time", "f8", ("time",))
        time.units, time[:] = "days since 2000-01-01", [0, 1, 2]
        file.createVariable("short", "f4", ("time",))[:2] = [1, 2]
        file.createVariable("letters", "f4", ("station",))[:] = [3, 4]
        file.createVariable("station", str, ("station",))[:] = np.array(["Århus", "Oslo"], object)
        code = file.createVariable("code", "S1", ("station", "letters"))
        code[:] = np.frombuffer(b"EKAH\0\0ENGM  ", "S1").reshape(2, 6)
        place = file.createGroup("place").createVariable("height", "f4", ("station",))
        place[:] = [20, 200]
        rain = file.createGroup("model/run1").createVariable("rain", "f4", ("time", "station"))
        rain.coordinates, rain[:] = "code /place/height", [[1, 2], [3, 4], [5, 6]]


if __name__ == "__main__":
    checksums()
    oddities()
