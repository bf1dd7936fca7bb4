//! Every failure names its cause and the way out, and changes nothing on disk.

use std::fs;

use climate_diagnostics::prelude::*;

use crate::{climdiag, files_in, run, samples};

#[test]
fn bad_input_is_explained_and_leaves_the_old_output() {
    let folder = samples();
    let path = |name: &str| folder.path().join(name);
    let winds = fs::read(path("navy_winds.nc")).unwrap();
    let mut damaged = winds.clone();
    damaged[winds.len() / 2..][..64].fill(0);
    for (name, bytes) in [
        ("page.nc", &b"<html>403</html>"[..]),
        ("cut.nc", &winds[..99_999]),
        ("damaged.nc", &damaged),
        ("again.nc", &winds),
        ("old.nc", b"old"),
    ] {
        fs::write(path(name), bytes).unwrap();
    }
    assert_eq!(run(folder.path(), "map navy_winds.nc -o flat.nc").0, 0);
    let before = files_in(folder.path());
    for (arguments, status, words) in [
        ("series absent.nc", 1, &["absent.nc", "no such file"][..]),
        ("series page.nc", 1, &["page.nc", "web page"]),
        ("series cut.nc", 1, &["cut.nc", "truncated"]),
        ("convert damaged.nc", 1, &["damaged.nc", "corrupt"]),
        (
            "series navy_winds.nc again.nc",
            1,
            &["navy_winds.nc", "again.nc", "--overlap"],
        ),
        (
            "series navy_winds.nc a1b_north_america.nc",
            1,
            &["UWND", "air_temperature", "--var"],
        ),
        ("series navy_winds.nc --var rain", 1, &["rain", "UWND"]),
        ("series a1b_north_america.nc --lat 70..80", 1, &["15 to 60"]),
        ("series navy_winds.nc --time 2020..", 1, &["1982", "1992"]),
        (
            "series navy_winds.nc --units K",
            1,
            &["m s-1", "--assume-units"],
        ),
        ("series navy_winds.nc --level 500", 1, &["no levels"]),
        ("decompose navy_winds.nc --year 1985", 1, &["24", "--time"]),
        ("trend-map flat.nc", 1, &["flat.nc", "one step"]),
        (
            "series navy_winds.nc -o navy_winds.nc",
            1,
            &["also an input"],
        ),
        (
            "series navy_winds.nc -o nowhere/a.csv",
            1,
            &["nowhere", "folder"],
        ),
        (
            "map navy_winds.nc -o a.png --size 5x5",
            2,
            &["5 by 5 pixels"],
        ),
        ("series navy_winds.nc --season xyz", 2, &["djf"]),
        ("series navy_winds.nc -o a.txt", 2, &[".nc"]),
        ("trend-map navy_winds.nc --fdr 2", 2, &["rate"]),
    ] {
        let (found, out, error) = run(folder.path(), &arguments.replacen(' ', " -o old.nc ", 1));
        assert_eq!((found, out.as_str()), (status, ""), "{arguments}: {error}");
        assert!(
            words.iter().all(|word| error.contains(word)),
            "{arguments}: {error}"
        );
        assert_eq!(
            (files_in(folder.path()), fs::read(path("old.nc")).unwrap()),
            (before.clone(), b"old".to_vec())
        );
    }
}

/// A limit on the size of files fails a write as a full disk does.
#[cfg(unix)]
#[test]
fn a_write_that_runs_out_of_room_leaves_nothing() {
    let folder = samples();
    let before = files_in(folder.path());
    for output in ["a.nc", "a.zarr", "a.csv", "a.json"] {
        let script = format!("ulimit -f 200; exec \"$0\" convert navy_winds.nc -o {output}");
        let mut shell = std::process::Command::new("sh");
        let done = shell
            .current_dir(folder.path())
            .args(["-c", &script, env!("CARGO_BIN_EXE_climdiag")])
            .output()
            .unwrap();
        let error = String::from_utf8(done.stderr).unwrap();
        assert!(
            done.status.code() == Some(1)
                && error.contains(&format!("{output}: "))
                && error.contains("cannot write"),
            "{error}"
        );
        assert_eq!(files_in(folder.path()), before);
    }
}

#[cfg(unix)]
#[test]
fn an_interrupt_during_a_write_leaves_nothing() {
    let folder = samples();
    let before = files_in(folder.path());
    // Far more outputs than can be written before the signal arrives.
    let outputs: String = (0..200).map(|number| format!(" -o {number}.csv")).collect();
    let mut command = climdiag(folder.path(), &format!("convert navy_winds.nc -q{outputs}"));
    let mut child = command
        .stderr(std::process::Stdio::piped())
        .spawn()
        .unwrap();
    while files_in(folder.path()) == before && child.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(2));
    }
    let signal = format!("kill -INT {}", child.id());
    assert!(
        std::process::Command::new("sh")
            .args(["-c", &signal])
            .status()
            .unwrap()
            .success()
    );
    let done = child.wait_with_output().unwrap();
    assert_eq!(done.status.code(), Some(130));
    assert!(
        String::from_utf8(done.stderr)
            .unwrap()
            .contains("interrupted")
    );
    assert_eq!(files_in(folder.path()), before);
}

#[test]
fn a_hint_names_only_options_that_help() {
    let folder = samples();
    let folder = folder.path();
    let wind = open(folder.join("navy_winds.nc"))
        .unwrap()
        .variable("UWND")
        .unwrap();
    let members = DataArray::concat(&[wind.clone(), wind], "member").unwrap();
    Dataset::from(members)
        .save(folder.join("members.nc"))
        .unwrap();
    for (arguments, has, lacks) in [
        (
            "composite navy_winds.nc --with navy_winds.nc --sigma 3",
            "--sigma",
            "--period",
        ),
        (
            "spectrum navy_winds.nc --segment 500",
            "--segment",
            "--width",
        ),
        (
            "correlate navy_winds.nc --with members.nc",
            "members.nc: ",
            "hint",
        ),
        (
            "spectrum navy_winds.nc --with members.nc",
            "convert --sel member=",
            "hint",
        ),
        (
            "correlate navy_winds.nc --with navy_winds.nc --lag -12..12 -o r.png",
            "25 lags",
            "annual cycle",
        ),
        (
            "index nino34 navy_winds.nc",
            "series --region nino34",
            "hint",
        ),
        (
            "anomaly navy_winds.nc --base 1983-1990",
            "1991..2020",
            "hint",
        ),
    ] {
        let (status, _, error) = run(folder, arguments);
        assert!(
            status != 0 && error.contains(has) && !error.contains(lacks),
            "{arguments}: {error}"
        );
    }
}
