//! What only callers of the library see.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use climate_diagnostics::ErrorKind;
use climate_diagnostics::download::{Cmip, Downloader, Earthdata, Era, Source, Stage, Target, Url};

use super::KEY;
use super::archives::{DATA, archives};
use super::server::Server;

fn shown(value: impl std::fmt::Debug + Send + Sync) -> String {
    format!("{value:?}")
}

#[test]
fn debug_hides_secrets() {
    let server = Server::start(archives);
    let sources: [Source; 3] = [
        Era::new(["t"], 2020..=2020)
            .server(server.at("/api"))
            .key(KEY)
            .into(),
        Earthdata::new("M2TMNXSLV")
            .server(server.at("/search"))
            .token(KEY)
            .into(),
        Url::new(server.at(&format!("/a.nc?key={KEY}"))).into(),
    ];
    for source in sources {
        let downloader = Downloader::new();
        let plan = downloader
            .plan(source.clone(), &Target::folder("data"))
            .unwrap();
        assert!(!shown((source, plan, downloader)).contains(KEY));
    }
}

#[test]
fn a_cancelled_transfer_is_resumed() {
    let (server, folder) = (Server::start(archives), tempfile::tempdir().unwrap());
    let done = Arc::new(AtomicU64::new(0));
    let (reported, seen) = (done.clone(), done.clone());
    let downloader = Downloader::new()
        .on_progress(move |progress| reported.store(progress.done, Ordering::SeqCst));
    let source = Url::new(server.at("/Datasets/a.nc"));
    let plan = downloader
        .plan(source, &Target::folder(folder.path()))
        .unwrap();

    let impatient = downloader
        .clone()
        .cancel_when(move || seen.load(Ordering::SeqCst) > 0);
    assert_eq!(
        impatient.fetch(&plan).unwrap_err().kind(),
        ErrorKind::Cancelled
    );
    assert!(!plan[0].path().exists());
    let range = format!("bytes={}-", done.load(Ordering::SeqCst));

    let files = downloader.fetch(&plan).unwrap();
    assert_eq!(server.asked("")[1].header("range"), Some(&*range));
    assert_eq!(done.load(Ordering::SeqCst), files[0].size());
    assert!(std::fs::read(files[0].path()).unwrap() == *DATA);
}

#[test]
fn a_file_that_only_lacks_its_check_is_not_fetched_again() {
    let (server, folder) = (Server::start(archives), tempfile::tempdir().unwrap());
    let search = Cmip::new("CMIP6").variables(["tas"]).time(1900..=1900);
    let target = Target::folder(folder.path());
    let plan = Downloader::new()
        .plan(search.server(server.at("")), &target)
        .unwrap();
    let checking = Arc::new(AtomicBool::new(false));
    let seen = checking.clone();
    let impatient = Downloader::new()
        .on_progress(move |it| checking.store(it.stage == Stage::Checking, Ordering::SeqCst))
        .cancel_when(move || seen.load(Ordering::SeqCst));
    assert_eq!(
        impatient.fetch(&plan).unwrap_err().kind(),
        ErrorKind::Cancelled
    );
    Downloader::new().fetch(&plan).unwrap();
    assert_eq!(server.asked(".nc").len(), 1);
    assert!(std::fs::read(plan[0].path()).unwrap() == *DATA);
}
