//! Imitations of the archives. `official_clients.py` checks that their own clients accept them.

use std::io::Write;
use std::process::Command;
use std::sync::LazyLock;

use climate_diagnostics::prelude::*;
use serde_json::{Value, json};

use super::server::{Request, Response, Server};
use super::{KEY, User};

/// The NetCDF file that every archive holds, which is several reads long.
pub(super) static DATA: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let folder = tempfile::tempdir().unwrap();
    let (path, values) = (folder.path().join("a.nc"), (0..50_000).map(|i| i as f32));
    let array = DataArray::new("air_temperature", ["cell"], Vec::from_iter(values));
    array.unwrap().save(&path).unwrap();
    std::fs::read(path).unwrap()
});

pub(super) fn sha256(bytes: &[u8]) -> String {
    let digest = ring::digest::digest(&ring::digest::SHA256, bytes);
    digest
        .as_ref()
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect()
}

pub(super) fn data(request: &Request) -> Response {
    Response::file(request, &DATA, "first")
}

/// A zip archive in which each of `names` holds [`DATA`].
pub(super) fn zip(names: &[&str]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut archive = rawzip::ZipArchiveWriter::new(&mut bytes);
    for name in names {
        let file = archive
            .new_file(*name)
            .compression_method(rawzip::CompressionMethod::DEFLATE);
        let (mut entry, config) = file.start().unwrap();
        let encoder = flate2::write::DeflateEncoder::new(&mut entry, flate2::Compression::fast());
        let mut writer = config.wrap(encoder);
        writer.write_all(&DATA).unwrap();
        let (encoder, descriptor) = writer.finish().unwrap();
        encoder.finish().unwrap();
        entry.finish(descriptor).unwrap();
    }
    archive.finish().unwrap();
    bytes
}

/// All the archives on one server.
pub(super) fn archives(request: &Request) -> Response {
    match request.path.split('/').collect::<Vec<_>>()[1..] {
        ["api" | "cache", ..] => store(request, &DATA),
        ["esg-search", "search"] => esgf(request, &cmip_records(request)),
        ["search", "granules.umm_json"] => cmr(request, &granules(request)),
        ["protected", ..] if !has_token(request) => {
            Response::new(401, "HTTP Basic: Access denied.")
        }
        ["thredds", "catalog", "files", "g", "d093001", "catalog.xml"] => catalogue(None),
        [
            "thredds",
            "catalog",
            "files",
            "g",
            "d093001",
            year,
            "catalog.xml",
        ] => catalogue(Some(year)),
        ["thredds", "fileServer", ..] | ["protected" | "original" | "replica" | "Datasets", ..] => {
            data(request)
        }
        _ => Response::new(404, ""),
    }
}

/// The Climate Data Store. A job is queued, runs, and gives `result`, unless its variable is
/// `unknown`. The licence of ERA5-Land is not accepted.
pub(super) fn store(request: &Request, result: &[u8]) -> Response {
    let problem = |status, title: &str, key: &str, text: &str| {
        let problem = json!({"type": "about:blank", "title": title, "status": status, key: text});
        Response::json(status, problem)
    };
    let job = |id: &str, status: &str, relation: &str| {
        let address = request.at(&format!("/api/retrieve/v1/jobs/{id}"));
        json!({"jobID": id, "type": "process", "status": status, "links": [{"rel": relation, "href": address}]})
    };
    let path = request.path.trim_start_matches("/api/retrieve/v1/");
    match path.split('/').collect::<Vec<_>>()[..] {
        ["", "cache", _] => Response::file(request, result, "result"),
        ["", "api", "catalogue", ..] => Response::json(200, json!({"messages": []})),
        _ if request.header("private-token") != Some(KEY) => {
            let key = request.header("private-token").unwrap_or_default();
            problem(
                401,
                "Authentication failed",
                "detail",
                &format!("{key} is not valid"),
            )
        }
        ["processes", id] => Response::json(200, json!({"id": id})),
        ["processes", "reanalysis-era5-land", "execution"] => problem(
            403,
            "required licences not accepted",
            "detail",
            "please accept them",
        ),
        ["processes", _, "execution"] if request.method == "POST" => {
            let variable = request.json["inputs"]["variable"][0].as_str().unwrap();
            let id = format!("{variable}-{}", request.earlier);
            Response::json(201, job(&id, "accepted", "monitor"))
        }
        ["jobs", id] => {
            let end = if id.starts_with("unknown") {
                "failed"
            } else {
                "successful"
            };
            let status = ["accepted", "running", end][request.earlier.min(2)];
            Response::json(200, job(id, status, "self"))
        }
        ["jobs", id, "results"] if id.starts_with("unknown") => problem(
            400,
            "The job has failed",
            "traceback",
            "MARS returned no data",
        ),
        ["jobs", _, "results"] => {
            let file = json!({"type": "application/netcdf", "href": "/cache/5f3a.nc", "file:size": result.len()});
            Response::json(200, json!({"asset": {"value": file}}))
        }
        _ => Response::new(404, ""),
    }
}

/// The record of one file on the data node `node`.
pub(super) fn cmip_record(request: &Request, node: &str, version: u32, years: &str) -> Value {
    let dataset = format!("CMIP6.CMIP.MIROC.MIROC6.historical.r1i1p1f1.Amon.tas.gn.v{version}");
    let title = format!("tas_Amon_MIROC6_historical_r1i1p1f1_gn_{years}.nc");
    let address = request.at(&format!("/{node}/cmip6/v{version}/{title}"));
    json!({
        "id": format!("{dataset}.{title}|{node}"),
        "dataset_id": format!("{dataset}|{node}"),
        "title": title, "type": "File", "version": "1", "project": ["CMIP6"], "variable_id": ["tas"],
        "latest": true, "retracted": false, "replica": node != "original",
        "size": DATA.len(), "checksum": [sha256(&DATA)], "checksum_type": ["SHA256"],
        "url": [
            format!("{address}.html|application/opendap-html|OPENDAP"),
            format!("{address}|application/netcdf|HTTPServer"),
        ],
    })
}

/// Two files with a replica each, an older version, and a newer one that is retracted.
fn cmip_records(request: &Request) -> Vec<Value> {
    let mut records = vec![cmip_record(request, "replica", 20170101, "185001-201412")];
    for years in ["185001-194912", "195001-201412"] {
        records.extend(
            ["replica", "original"].map(|node| cmip_record(request, node, 20181212, years)),
        );
    }
    records.push(cmip_record(request, "original", 20200101, "185001-201412"));
    records[5]["retracted"] = true.into();
    records.retain(|_| request.values("variable_id").contains(&"tas"));
    records
}

/// An ESGF index that gives two records at a time.
pub(super) fn esgf(request: &Request, records: &[Value]) -> Response {
    if request.values("format") != ["application/solr+json"] || request.values("type") != ["File"] {
        return Response::new(400, "");
    }
    let start = request
        .values("offset")
        .first()
        .map_or(0, |it| it.parse().unwrap());
    let docs = Vec::from_iter(records.iter().skip(start).take(2));
    let response = json!({"numFound": records.len(), "start": start, "docs": docs});
    Response::json(
        200,
        json!({"responseHeader": {"status": 0}, "response": response}),
    )
}

fn has_token(request: &Request) -> bool {
    request.header("authorization") == Some(&format!("Bearer {KEY}"))
}

/// Three months of two collections. The last has only a rounded size.
pub(super) fn granules(request: &Request) -> Vec<Value> {
    let granule = |month| {
        let name = format!("MERRA2_400.tavgM_2d_slv_Nx.20200{month}.nc4");
        let file = match month {
            1 => {
                json!({"Name": name, "Checksum": {"Algorithm": "SHA-256", "Value": sha256(&DATA)}})
            }
            2 => json!({"Name": "Not provided", "SizeInBytes": DATA.len()}),
            _ => json!({"Name": "Not provided", "Size": 0.2, "SizeUnit": "MB"}),
        };
        json!({"meta": {"concept-id": format!("G{month}-GES_DISC")}, "umm": {
            "GranuleUR": name,
            "CollectionReference": {"ShortName": "M2TMNXSLV", "Version": "5.12.4"},
            "DataGranule": {"ArchiveAndDistributionInformation": [file]},
            "RelatedUrls": [
                {"Type": "GET DATA VIA DIRECT ACCESS", "URL": format!("s3://bucket/{name}")},
                {"Type": "GET DATA", "URL": request.at(&format!("/protected/{name}"))},
                {"Type": "USE SERVICE API", "URL": request.at("/opendap/granule")},
            ],
        }})
    };
    match request.values("short_name")[..] {
        [] | ["M2TMNXSLV"] => (1..=3).map(granule).collect(),
        _ => Vec::new(),
    }
}

/// The CMR, which gives two granules at a time.
pub(super) fn cmr(request: &Request, granules: &[Value]) -> Response {
    if request.header("authorization").is_some() && !has_token(request) {
        return Response::json(401, json!({"errors": ["Token does not exist"]}));
    }
    let after = request.header("cmr-search-after");
    let start = after.map_or(0, |after| {
        after.parse::<Value>().unwrap()[1].as_u64().unwrap()
    });
    let items = Vec::from_iter(granules.iter().skip(start as usize).take(2));
    let response = Response::json(
        200,
        json!({"hits": granules.len(), "took": 5, "items": items}),
    )
    .with("CMR-Hits", &granules.len().to_string());
    match items.len() as u64 {
        0 => response,
        len => response.with(
            "CMR-Search-After",
            &json!(["ges_disc", start + len]).to_string(),
        ),
    }
}

/// The THREDDS catalogue of a dataset, or of one of its years.
fn catalogue(year: Option<&str>) -> Response {
    let entries = match year {
        None => ["1989/", "1990/", "../d094001/", ""]
            .map(|it| format!(r#"<catalogRef xlink:href="{it}catalog.xml" xlink:title="{it}"/>"#)),
        Some(year) => {
            [("tmp2m", 1), ("tmp2m", 2), ("tmp2m", 3), ("prate", 2)].map(|(kind, month)| {
                let name = format!("{kind}.gdas.{year}0{month}.nc");
                format!(
                    r#"<dataset name="{name}" urlPath="files/g/d093001/{year}/{name}">
                <dataSize units="Kbytes">206.1</dataSize></dataset>"#
                )
            })
        }
    };
    let text = format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
        <catalog xmlns="http://www.unidata.ucar.edu/namespaces/thredds/InvCatalog/v1.0"
                 xmlns:xlink="http://www.w3.org/1999/xlink" version="1.2">
          <service name="all" serviceType="Compound" base="">
            <service name="http" serviceType="HTTPServer" base="/thredds/fileServer/"/>
            <service name="odap" serviceType="OpenDAP" base="/thredds/dodsC/"/>
          </service>
          <dataset name="d093001">
            <metadata inherited="true"><serviceName>all</serviceName></metadata>{}
          </dataset>
        </catalog>"#,
        entries.concat()
    );
    Response::new(200, text).with("Content-Type", "application/xml")
}

#[test]
#[ignore = "needs CLIMDIAG_PYTHON, a Python with the clients that official_clients.py imports"]
fn the_official_clients_accept_the_imitations() {
    let server = Server::start(archives);
    let user = User::of(&server);
    let python = std::env::var("CLIMDIAG_PYTHON").unwrap();
    let script = concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/tests/cli/download/official_clients.py"
    );
    let mut command = user.isolated(Command::new(python));
    command.current_dir(user.home.path());
    let status = command
        .args([script, &server.at(""), KEY, &sha256(&DATA)])
        .status();
    assert!(status.unwrap().success());
}
