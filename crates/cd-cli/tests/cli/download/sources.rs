//! Each archive's protocol.

use serde_json::{Value, json};

use super::archives::{DATA, archives, cmip_record, cmr, data, esgf, granules, store, zip};
use super::server::{Response, Server};
use super::{KEY, User};

const ERA: &str = "era --var 2m_temperature --time 2020-01";

fn start() -> (Server, User) {
    let server = Server::start(archives);
    let user = User::of(&server);
    (server, user)
}

fn all_skipped(files: &[Value]) -> bool {
    !files.is_empty() && files.iter().all(|file| file["skipped"] == true)
}

#[test]
fn era_is_submitted_polled_and_fetched_by_month() {
    let (server, user) = start();
    let command = "era --var temperature,geopotential --level 500..600hPa --hours 0,12:00 \
                   --time 2020-02-28..2020-03-01 --lat 60..30 --lon 160..-160 --grid 1 -o era";
    let files = user.fetch(command);
    user.opens(&files);
    let posts = server.asked("processes/reanalysis-era5-pressure-levels/execution");
    let expected = json!({
        "product_type": ["reanalysis"], "variable": ["temperature", "geopotential"],
        "pressure_level": ["500", "550", "600"], "time": ["00:00", "12:00"],
        "year": ["2020"], "month": ["02"], "day": ["28", "29"],
        "area": [60.0, 160.0, 30.0, 200.0], "grid": [1.0, 1.0],
        "data_format": "netcdf", "download_format": "unarchived",
    });
    assert_eq!(posts[0].json["inputs"], expected);
    assert_eq!(posts[1].json["inputs"]["day"], json!(["01"]));
    assert_eq!(server.asked("/cache")[0].header("private-token"), None);

    assert!(all_skipped(&user.fetch(command)));
    assert_eq!(
        (server.asked("execution").len(), user.files("era").len()),
        (2, 2)
    );
    let other = user.fetch(&command.replace("--grid 1", "--grid 2"));
    assert_eq!(other[0]["skipped"], false);
}

#[test]
fn a_dry_run_of_era_shows_its_requests_and_needs_no_key() {
    let (server, user) = start();
    let user = user.with("CDSAPI_KEY", "");
    let files = user.fetch("era --var sst --monthly --time 1990-11..1993-02 --dry-run -o era");
    let dates =
        |file: &Value| ["year", "month"].map(|key| file["request"][key].as_array().unwrap().len());
    assert_eq!(
        Vec::from_iter(files.iter().map(dates)),
        [[1, 2], [2, 12], [1, 2]]
    );
    assert_eq!(
        files[0]["request"]["product_type"][0],
        "monthly_averaged_reanalysis"
    );
    assert!(server.asked("").is_empty() && user.files("").is_empty());
}

#[test]
fn era_finds_its_key_or_says_where_to_get_one() {
    let (server, user) = start();
    let user = user.with("CDSAPI_KEY", "");
    user.fails(ERA, 1, "/how-to-api");
    let write = |key: &str| {
        let text = format!("# mine\r\nurl: {}\r\nkey: {key}\r\n", server.at("/api"));
        std::fs::write(user.path(".cdsapirc"), text).unwrap();
    };
    write(&format!("12345:{KEY}"));
    user.fails(ERA, 1, "former Climate Data Store");
    write(&format!("{KEY}-expired"));
    user.fails(
        ERA,
        1,
        "401 Unauthorized (Authentication failed: <hidden> is not valid); get",
    );
    write(KEY);
    user.opens(&user.fetch(&format!("{ERA} -o t.nc")));
    assert_eq!(user.files(""), [".cdsapirc", "t.nc"]);
}

#[test]
fn era_explains_failed_jobs_licences_and_bad_requests() {
    let (_server, user) = start();
    user.fails(
        "era --var unknown --time 2020-01",
        1,
        "MARS returned no data",
    );
    let land = format!("{ERA} --dataset reanalysis-era5-land");
    user.fails(&land, 1, "/datasets/reanalysis-era5-land?tab=download");
    user.fails(&format!("{ERA} --max-wait 1e-9"), 1, "is not done after");
    for (options, words) in [
        ("2020.. ", "both ends"),
        ("2020 -o t.nc ", "12 files"),
        ("2020 --level 510 ", "no level at 510"),
        ("2020 --level 510..520 ", "no pressure level"),
        ("2020 --hours 24 ", "0 to 23"),
        ("2020 --lat 0..91 ", "-90 to 90"),
        ("2020 --grid nan ", "spacing"),
        ("2020 --dataset ../x ", "not the name of a dataset"),
    ] {
        user.fails(&format!("era --time {options}--var t"), 2, words);
    }
    assert!(user.files("").is_empty());
}

#[test]
fn a_zipped_result_is_unpacked_within_the_folder() {
    let user_of = |result: Vec<u8>| User::of(&Server::start(move |it| store(it, &result)));
    let mut bytes = zip(&["instant.nc", "xx/accum.nc"]);
    // The writer would tidy such a name away.
    for at in 0..bytes.len() {
        if bytes[at..].starts_with(b"xx/accum") {
            bytes[at..at + 2].copy_from_slice(b"..");
        }
    }
    let user = user_of(bytes);
    user.opens(&user.fetch(&format!("{ERA} -o out/t.nc")));
    assert_eq!(user.files(""), ["out"]);
    assert_eq!(user.files("out"), ["t_1of2_instant.nc", "t_2of2_accum.nc"]);

    let files = user.fetch(ERA);
    assert!(all_skipped(&user.fetch(ERA)));
    std::fs::remove_file(user.path(files[1]["path"].as_str().unwrap())).unwrap();
    assert_eq!(user.fetch(ERA), files);

    let mut bytes = zip(&["data_0.nc"]);
    let user = user_of(bytes.clone());
    user.fetch(&format!("{ERA} -o t.nc"));
    assert!(user.read("t.nc") == *DATA);
    bytes[5000] ^= 1;
    let user = user_of(bytes);
    user.fails(ERA, 1, "zip archive");
    assert!(user.files("").is_empty());
}

#[test]
fn cmip_pages_and_takes_the_latest_version() {
    let (server, user) = start();
    let command = "cmip --model MIROC6 --var tas,pr --facet grid_label=g&n=1 -o cmip";
    let files = user.fetch(command);
    user.opens(&files);
    let searches = server.asked("/esg-search/search");
    assert_eq!(
        Vec::from_iter(searches.iter().flat_map(|it| it.values("offset"))),
        ["0", "2", "4"]
    );
    for (name, values) in [
        ("source_id", &["MIROC6"][..]),
        ("variable_id", &["tas", "pr"]),
        ("grid_label", &["g&n=1"]),
        ("latest", &["true"]),
    ] {
        assert_eq!(searches[2].values(name), values);
    }
    assert_eq!(
        (files.len(), server.asked("/original/cmip6/v20181212").len()),
        (2, 2)
    );

    // Only the checksum can show this damage.
    let path = files[1]["path"].as_str().unwrap();
    std::fs::write(user.path(path), vec![0; DATA.len()]).unwrap();
    let again = user.fetch(command);
    assert_eq!([&again[0]["skipped"], &again[1]["skipped"]], [true, false]);
    assert!(user.read(path) == *DATA);

    let late = user.fetch(&format!("{command} --time 1950.. --dry-run"));
    assert_eq!((late.len(), &late[0]["path"]), (1, &files[1]["path"]));
    user.fails("cmip --var tas --time 2050", 1, "none of the 2 files");
    user.fails("cmip --project cmip5 --var tas", 1, "has no CMIP5 file");
    assert_eq!(
        server.asked("search").last().unwrap().values("variable"),
        ["tas"]
    );
}

#[test]
fn cmip_falls_back_on_replicas() {
    let server = Server::start(|request| match request.path.split('/').nth(1).unwrap() {
        "esg-search" => {
            let nodes = ["gone", "original", "busy", "broken", "replica"];
            esgf(
                request,
                &nodes.map(|node| cmip_record(request, node, 1, "1850-2014")),
            )
        }
        "original" => Response::new(200, vec![1; DATA.len()]),
        "gone" => Response::new(404, ""),
        "busy" => Response::new(503, ""),
        "broken" => data(request).cut(90_000),
        _ => data(request),
    });
    let user = User::of(&server);
    let [_, notes] = user.run("cmip --var tas --retries 0 -o tas.nc", 0);
    assert!(notes.contains("does not have the checksum"), "{notes}");
    assert_eq!(
        server.asked("/replica")[0].header("range"),
        Some("bytes=90000-")
    );
    assert!(user.read("tas.nc") == *DATA);
}

#[test]
fn cmip_refuses_what_an_index_should_not_say() {
    let fails = |reply: fn(Value) -> Value, words| {
        let server = Server::start(move |request| {
            let mut record = cmip_record(request, "original", 1, "1850-2014");
            record["title"] = "../outside.nc".into();
            Response::json(200, reply(record))
        });
        let user = User::of(&server);
        user.fails("cmip --var tas -o cmip", 1, words);
        assert!(user.files("").is_empty());
    };
    fails(
        |it| json!({"response": {"numFound": 1, "docs": [it]}}),
        "not a plain file name",
    );
    fails(
        |it| json!({"response": {"numFound": 20000, "docs": [it]}}),
        "name the model",
    );
    fails(
        |_| json!({"response": {"numFound": 5, "docs": []}}),
        "stopped after 0 of 5",
    );
    fails(|_| json!([]), "check the server's address");
}

#[test]
fn merra_and_satellite_page_through_the_cmr() {
    let (server, user) = start();
    let command = "merra --time 2020-01..2020-04 --lat 30..60 --lon 350..40 -o merra";
    let files = user.fetch(command);
    user.opens(&files);
    let searches = server.asked("granules");
    assert_eq!((files.len(), searches.len()), (3, 2));
    assert_eq!(
        searches[1].values("temporal"),
        ["2020-01-01T00:00:00Z,2020-04-30T23:59:59Z"]
    );
    assert_eq!(searches[1].values("bounding_box"), ["-10,30,40,60"]);
    assert!(all_skipped(&user.fetch(command)));
    // Only the file with neither checksum nor exact size is asked for again.
    assert_eq!(server.asked("/protected").len(), 4);

    user.opens(&user.fetch("satellite C123-PODAAC --time 2020.. --version 07"));
    let search = server.asked("granules").pop().unwrap();
    let sent = ["concept_id", "temporal", "version"].map(|name| search.values(name)[0]);
    assert_eq!(sent, ["C123-PODAAC", "2020-01-01T00:00:00Z,", "07"]);
    user.fails("satellite NOTHING --time 2020", 1, "no granule of NOTHING");
}

#[test]
fn earthdata_says_where_to_get_a_token_and_accept_a_licence() {
    let (_server, user) = start();
    let user = user.with("EARTHDATA_TOKEN", "");
    assert_eq!(user.fetch("merra --time 2020 --dry-run").len(), 3);
    user.fails(
        "merra --time 2020",
        1,
        "token is needed: generate one at https://urs.",
    );
    let user = user.with("EARTHDATA_TOKEN", &format!("{KEY}-old"));
    user.fails("merra --time 2020", 1, "may have expired");

    let server = Server::start(|request| match request.path.starts_with("/protected") {
        true => Response::json(403, json!({"error_description": "EULA Acceptance Failure"})),
        false => archives(request),
    });
    User::of(&server).fails("merra --time 2020", 1, "accept the data centre's licence");
}

#[test]
fn versions_of_a_collection_are_not_mixed() {
    let server = Server::start(|request| {
        let mut granules = granules(request);
        granules[2]["umm"]["CollectionReference"]["Version"] = "6".into();
        cmr(request, &granules)
    });
    User::of(&server).fails("merra --time 2020", 1, "versions 5.12.4, 6");
}

#[test]
fn a_token_does_not_follow_a_redirect_or_a_link_to_another_host() {
    let other = Server::start(|request| match request.path.starts_with("/api") {
        true => store(request, &DATA),
        false => data(request),
    });
    let elsewhere = other.at("");
    let server = Server::start(
        move |request| match request.path.split('/').nth(1).unwrap() {
            "protected" => Response::redirect(&format!("/signed{}", request.path)),
            "signed" => Response::redirect(&format!("{elsewhere}/file?Signature={KEY}")),
            "api" => {
                let link = json!({"rel": "monitor", "href": format!("{elsewhere}/api/job")});
                Response::json(201, json!({"links": [link]}))
            }
            _ => archives(request),
        },
    );
    let user = User::of(&server);
    user.opens(&user.fetch("merra --time 2020"));
    assert!(server.asked("/signed")[0].header("authorization").is_some());
    let login = server.at("/signed").replace("//", &format!("//me:{KEY}@"));
    user.fetch(&format!("url {login} -o a.nc"));
    let basic = server.asked("/signed").pop().unwrap();
    assert_eq!(
        basic.header("authorization"),
        Some("Basic bWU6MGExYjJjM2QtbWFkZS11cA==")
    );
    user.fails(ERA, 1, "401");
    assert_eq!(other.asked("").len(), 5);
    for request in other.asked("") {
        assert_eq!(
            request
                .header("authorization")
                .or(request.header("private-token")),
            None
        );
    }
}

#[test]
fn ncar_walks_only_the_folders_of_the_period() {
    let (server, user) = start();
    user.opens(&user.fetch("ncar cfsr --time 1990-02..1990-06 --match tmp2m.*"));
    assert_eq!(
        user.files(""),
        ["tmp2m.gdas.199002.nc", "tmp2m.gdas.199003.nc"]
    );
    assert_eq!(server.asked("catalog.xml").len(), 2);
    assert_eq!(user.fetch("ncar ds093.1 --time .. --dry-run").len(), 8);
    assert_eq!(
        user.fetch("ncar d093001 --time .. --folder 1989 --dry-run")
            .len(),
        4
    );
    user.fails(
        "ncar cfsr --time 1990 --match wind*",
        1,
        "names are like tmp2m.gdas.199001.nc",
    );
    user.fails("ncar cfsr --time 2050", 1, "check the period");
    user.fails("ncar d000001 --time 1990", 1, "no catalogue of d000001");
    user.fails("ncar ../x --time 1990", 2, "identifier");
}

#[test]
fn addresses_and_short_names_are_fetched() {
    let (server, user) = start();
    user.opens(&user.fetch(&format!("url {} -o mine", server.at("/Datasets/a.nc"))));
    user.opens(&user.fetch("url ncep-air ersst gistemp -o open"));
    assert_eq!(
        user.files("open"),
        ["ersst.nc", "gistemp.nc", "ncep-air.nc"]
    );
    assert_eq!(
        server.asked("/Datasets/noaa.ersst.v5/sst.mnmean.nc").len(),
        1
    );
    user.fails("url hadcrut", 2, "ncep-air, ersst, gistemp");
    user.fails("url ersst gpcp -o one.nc", 2, "two addresses");
}
