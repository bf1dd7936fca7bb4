//! The engine that all sources share.

use super::archives::{DATA, archives, data, sha256};
use super::server::{Request, Response, Server};
use super::{KEY, User};

/// A command that fetches `ersst.nc`.
const GET: &str = "url ersst";

fn start(answer: impl Fn(&Request) -> Response + Send + Sync + 'static) -> (Server, User) {
    let server = Server::start(answer);
    let user = User::of(&server);
    (server, user)
}

fn ranges(server: &Server) -> Vec<String> {
    let range = |request: &Request| {
        request
            .header("range")
            .unwrap_or("all")
            .replace("bytes=", "")
    };
    server.asked("").iter().map(range).collect()
}

#[track_caller]
fn assert_whole(user: &User) {
    assert_eq!(user.files(""), ["ersst.nc"]);
    assert!(user.read("ersst.nc") == *DATA);
}

#[test]
fn busy_and_failing_servers_are_tried_again() {
    let (_server, user) = start(|request| match request.earlier {
        0 => Response::new(429, "").with("Retry-After", "0"),
        1 => Response::new(502, "<html>Bad gateway</html>"),
        2 if request.path.ends_with("search") => Response::new(200, "{\"respon")
            .without("Content-Length")
            .with("Content-Length", "99"),
        _ => archives(request),
    });
    assert_eq!(user.fetch("cmip --var tas").len(), 2);
}

#[test]
fn retries_are_bounded_and_only_for_failures_that_may_pass() {
    for (status, wait, requests, words) in [
        (500, "0", 3, "500 Internal Server Error (tried 3 times)"),
        (429, "1", 3, "trying again in 1 s"),
        (503, "7200", 1, "120 minutes"),
        (404, "0", 1, "404 Not Found"),
        (401, "0", 1, "needs a login"),
    ] {
        let (server, user) = start(move |request| {
            Response::new(status, "")
                .with("Retry-After", if request.earlier == 0 { wait } else { "0" })
        });
        user.fails(&format!("{GET} --retries 2"), 1, words);
        assert_eq!(server.asked("").len(), requests, "{status}");
        assert!(user.files("").is_empty());
    }
}

#[test]
fn a_dropped_connection_is_resumed_for_as_long_as_it_advances() {
    let (server, user) = start(|request| data(request).cut(60_000));
    user.fetch(&format!("{GET} --retries 1"));
    assert_eq!(ranges(&server), ["all", "60000-", "120000-", "180000-"]);
    assert_whole(&user);
}

#[test]
fn a_later_run_resumes_after_a_time_out() {
    let (server, user) = start(|request| match request.earlier {
        0 => data(request).cut(100_000).stalled(),
        _ => data(request),
    });
    user.fails(
        &format!("{GET} --retries 0 --timeout 2"),
        1,
        "did not answer in time",
    );
    assert!(
        user.files("")
            .iter()
            .all(|name| name.starts_with(".climdiag-"))
    );
    user.fetch(GET);
    assert_eq!(ranges(&server), ["all", "100000-"]);
    assert_whole(&user);
}

#[test]
fn pieces_of_different_files_are_never_joined() {
    fn old(request: &Request) -> Response {
        Response::file(request, &vec![1; DATA.len()], "old").cut(100_000)
    }
    fn rest(first: usize, tag: &str) -> Response {
        let range = format!("bytes {first}-{}/{}", DATA.len() - 1, DATA.len());
        Response::new(206, &DATA[first..])
            .with("Content-Range", &range)
            .with("ETag", tag)
    }
    let servers: [fn(&Request) -> Response; 4] = [
        |it| if it.earlier == 0 { old(it) } else { data(it) },
        // Nothing tells the versions apart.
        |it| if it.earlier == 0 { old(it) } else { data(it) }.without("ETag"),
        // The condition is ignored, or the place.
        |it| {
            [old(it), rest(100_000, "\"new\""), data(it)]
                .into_iter()
                .nth(it.earlier)
                .unwrap()
        },
        |it| {
            [old(it), rest(90_000, "\"old\""), data(it)]
                .into_iter()
                .nth(it.earlier)
                .unwrap()
        },
    ];
    for answer in servers {
        let (_server, user) = start(answer);
        user.fetch(GET);
        assert_whole(&user);
    }
}

#[test]
fn netcdf_that_ends_early_is_noticed_without_a_length() {
    let (_server, user) = start(|request| match request.earlier {
        0 => data(request).without("Content-Length").cut(100_000),
        _ => data(request),
    });
    user.fetch(GET);
    assert_whole(&user);
}

#[test]
fn a_wrong_checksum_or_size_leaves_the_older_file() {
    let (_server, user) = start(|request| match request.path.starts_with("/cache") {
        true => Response::new(200, &DATA[..1000]),
        false => archives(request),
    });
    std::fs::write(user.path("ersst.nc"), "older").unwrap();
    user.fails(
        &format!("{GET} --checksum sha256:{}", sha256(b"")),
        1,
        "not have the checksum",
    );
    user.fails(
        "era --var t --time 2020-01 -o ersst.nc",
        1,
        "1000 bytes instead of",
    );
    assert_eq!(
        (user.files("").len(), user.read("ersst.nc")),
        (1, b"older".to_vec())
    );
    user.fetch(&format!("{GET} --checksum sha256:{}", sha256(&DATA)));
    assert_whole(&user);
}

#[test]
fn a_login_page_is_never_saved() {
    for (body, label, name) in [
        (
            "\u{feff}\n<!DOCTYPE HTML><title>Log in</title>",
            "application/x-netcdf",
            "a.nc",
        ),
        (
            "<!-- portal --><html><form></form></html>",
            "text/csv",
            "a.csv",
        ),
        ("<p>Please log in</p>", "text/html; charset=utf-8", "a.csv"),
        ("{\"error\": \"log in\"}", "application/json", "a.nc"),
    ] {
        let (_server, user) = start(move |request| match &*request.path {
            "/login" => Response::new(200, body).with("Content-Type", label),
            _ => Response::redirect("/login"),
        });
        user.fails(&format!("{GET} -o {name}"), 1, "not data");
        assert!(user.files("").is_empty());
    }
    let (_server, user) =
        start(|_| Response::new(200, "year,t\n1,2\n").with("Content-Type", "text/html"));
    user.fetch(&format!("{GET} -o a.csv"));
    let (_server, user) = start(|_| Response::redirect("again"));
    user.fails(GET, 1, "redirects do not end");
}

#[test]
fn only_the_same_file_is_skipped() {
    let (server, user) = start(|request| match &*request.path {
        "/other" => Response::new(200, vec![1; DATA.len()]),
        "/newer" => data(request).with("Last-Modified", "Fri, 01 Jan 2100 00:00:00 GMT"),
        _ => data(request),
    });
    let is_skipped = |path: &str, options: &str| {
        user.fetch(&format!("url {}{options} -o a.nc", server.at(path)))[0]["skipped"] == true
    };
    assert!(!is_skipped("/a", "") && is_skipped("/a", ""));
    assert!(!is_skipped("/a", " --overwrite") && !is_skipped("/newer", ""));
    std::fs::write(user.path("a.nc"), &DATA[..100_000]).unwrap();
    assert!(!is_skipped("/a", "") && !is_skipped("/other", ""));
    assert_eq!(user.files(""), ["a.nc"]);
}

#[test]
fn one_failure_does_not_stop_the_other_files() {
    let (_server, user) = start(|request| match request.path.contains("gpcp") {
        true => Response::new(404, ""),
        false => data(request),
    });
    user.fails("url gpcp ersst", 1, "1 of 2 files were not fetched");
    assert_whole(&user);
}

#[test]
fn a_server_that_asks_for_peace_gets_it_for_all_files() {
    let (server, user) = start(|_| Response::new(429, "").with("Retry-After", "3600"));
    user.fails("url gpcp ersst", 1, "2 of 2 files were not fetched");
    assert_eq!(server.asked("").len(), 1);
}

#[test]
fn names_stay_in_the_folder() {
    let (server, user) = start(|request| {
        data(request).with("Content-Disposition", "attachment; filename=\"../b.nc\"")
    });
    for path in ["/..%2Fa.nc", "/%2E%2E", "/.profile", "/"] {
        user.fails(
            &format!("url {} -o in/", server.at(path)),
            1,
            "not a plain file name",
        );
    }
    user.fetch(&format!("url {} -o in/", server.at("/a%20b.nc")));
    assert_eq!([user.files(""), user.files("in")], [["in"], ["a b.nc"]]);
}

/// `User::run` looks for the secret in all that is printed.
#[test]
fn secrets_in_addresses_are_not_shown() {
    let (server, user) = start(|_| Response::new(503, format!("{{\"detail\": \"{KEY}\"}}")));
    let address = server
        .at(&format!("/a.nc?token={KEY}"))
        .replace("//", &format!("//me:{KEY}@"));
    let files = user.fetch(&format!("url {address} --dry-run"));
    assert_eq!(files[0]["addresses"][0], server.at("/a.nc"));
    assert!(server.asked("").is_empty());
    user.fails(&format!("url {address}"), 1, "503");
    assert_eq!(server.asked("")[0].values("token"), [KEY]);
    user.fails(
        &format!("url {}", address.replace("http", "ftp")),
        2,
        "not of the form",
    );
}
