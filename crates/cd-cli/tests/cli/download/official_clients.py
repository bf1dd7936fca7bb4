"""Points the archives' own clients at the imitations in archives.rs, whose ignored test runs this.

Needs ecmwf-datastores-client, intake-esgf, python-cmr and siphon.
"""

import hashlib
import json
import sys
from pathlib import Path

import cmr
import requests
from ecmwf.datastores import Client
from intake_esgf.core.solr import SolrESGFIndex
from siphon.catalog import TDSCatalog


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def climate_data_store(server: str, key: str, checksum: str) -> None:
    client = Client(url=f"{server}/api", key=key, progress=False, maximum_tries=1)
    client.retrieve("reanalysis-era5-single-levels", {"variable": ["2m_temperature"]}, "era.nc")
    assert digest(Path("era.nc").read_bytes()) == checksum
    for dataset, words in [
        ("reanalysis-era5-single-levels", "MARS returned no data"),
        ("reanalysis-era5-land", "licences not accepted"),
    ]:
        message = ""
        try:
            client.retrieve(dataset, {"variable": ["unknown"]}, "none.nc")
        except requests.HTTPError as error:
            message = str(error)
        assert words in message, message


def esgf(server: str, checksum: str) -> None:
    index = SolrESGFIndex("127.0.0.1")
    index.url = server
    files = index.get_file_info([], variable_id="tas")
    assert len(files) == 6
    for file in files:
        assert file["checksum"] == checksum
        assert digest(requests.get(file["HTTPServer"][0], timeout=10).content) == checksum


def common_metadata_repository(server: str, key: str) -> None:
    query = cmr.GranuleQuery(mode=f"{server}/search/").format("umm_json").bearer_token(key)
    query.short_name("M2TMNXSLV").temporal("2020-01-01", "2020-03-31").bounding_box(0, 30, 40, 60)
    assert query.hits() == 3
    # The client counts every page as 2000 granules.
    pages = [json.loads(page)["items"] for page in query.get(10_000)]
    assert [len(page) for page in pages] == [2, 1, 0]


def thredds(server: str, checksum: str) -> None:
    top = TDSCatalog(f"{server}/thredds/catalog/files/g/d093001/catalog.xml")
    file = top.catalog_refs["1990/"].follow().datasets["tmp2m.gdas.199002.nc"]
    assert digest(requests.get(file.access_urls["HTTPServer"], timeout=10).content) == checksum


def main(server: str, key: str, checksum: str) -> None:
    assert server.startswith("http://127.0.0.1:")
    climate_data_store(server, key, checksum)
    esgf(server, checksum)
    common_metadata_repository(server, key)
    thredds(server, checksum)


if __name__ == "__main__":
    main(*sys.argv[1:])
