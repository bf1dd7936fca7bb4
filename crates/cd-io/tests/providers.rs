//! Tables in the layouts that weather services publish.

use std::cell::RefCell;

use cd_array::{DataArray, Dataset, Result};
use cd_cf::{Cf, TimeAxis, find_variable};

thread_local!(static NOTES: RefCell<String> = RefCell::default());

struct Notes;

impl log::Log for Notes {
    fn enabled(&self, _: &log::Metadata<'_>) -> bool {
        true
    }

    fn log(&self, record: &log::Record<'_>) {
        NOTES.with_borrow_mut(|notes| *notes += &format!("{}\n", record.args()));
    }

    fn flush(&self) {}
}

fn read(text: &str) -> Result<Dataset> {
    log::set_logger(&Notes).ok();
    log::set_max_level(log::LevelFilter::Warn);
    NOTES.take();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("table.txt");
    std::fs::write(&path, text).unwrap();
    cd_io::open(path)
}

fn noted(words: &str) -> bool {
    NOTES.with_borrow(|notes| notes.contains(words))
}

#[track_caller]
fn column(text: &str, name: Option<&str>) -> DataArray {
    find_variable(&read(text).unwrap(), name).unwrap()
}

/// Each step as `year-month=value`.
fn months(array: &DataArray) -> Vec<String> {
    let dates = TimeAxis::of(array).unwrap().dates();
    let steps = dates.iter().zip(array.to_vec::<f64>().unwrap());
    steps
        .map(|(date, value)| format!("{}-{}={value}", date.year(), date.month()))
        .collect()
}

#[test]
fn a_legend_gives_units_and_tenths_become_whole_once() {
    let text = "FILE FORMAT (MISSING VALUE CODE IS -9999):\n\n\
                08-15 DATE : Date YYYYMMDD\n\
                17-21 TG   : mean temperature in 0.1 &#176;C\n\
                23-27 Q_TG : Quality code for TG (0='valid'; 1='suspect'; 9='missing')\n\n \
                SOUID,    DATE,   TG, Q_TG\n\
                100522,19900101,   23,    0\n\
                100522,19900102,-9999,    9\n\
                100522,19900103,  -11,    1\n";
    let mean = column(text, None);
    assert_eq!(months(&mean), ["1990-1=2.3", "1990-1=NaN", "1990-1=-1.1"]);
    let first =
        |array: &DataArray, units| array.convert_units(units).unwrap().to_vec::<f64>().unwrap()[0];
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    let assumed = cd_io::OpenOptions::new()
        .assume_units("0.1 degC")
        .open([&file])
        .unwrap();
    for tenths in [&mean, &assumed.variable("TG").unwrap()] {
        assert!((first(tenths, "degC") - 2.3).abs() < 1e-9);
    }
    assert!(noted("suspect are kept: 1, from line 10"));

    let legend = |entry: &str| format!("# RH = {entry}\ndate,RH\n19900101,23\n19900102,5\n");
    for (entry, first, units) in [
        ("Neerslag (in 0.1 mm) / Rain (in 0.1 mm)", 2.3, Some("mm")),
        ("temperature in 2 m", 23.0, None),
        ("soil temperature in 0.1 m", 23.0, None),
        ("rain in mm", 23.0, Some("mm")),
        ("rain in Utrecht", 23.0, None),
        ("rain in 0.1 buckets", 23.0, None),
    ] {
        let rain = column(&legend(entry), None);
        assert_eq!(rain.to_vec::<f64>().unwrap()[0], first, "{entry}");
        assert_eq!(rain.attrs().text("units"), units, "{entry}");
    }
    assert!(noted("read as it stands"));

    let anomaly = column(
        &legend("temperature (in degC), anomaly from 1961-1990"),
        None,
    );
    assert_eq!(first(&anomaly, "K"), 23.0);
    let trace = legend("rain (in 0.1 mm) (-1 for <0.05 mm)").replace(",5", ",-1");
    assert_eq!(column(&trace, None).to_vec::<f64>().unwrap(), [2.3, 0.0]);
}

#[test]
fn an_underscore_in_brackets_leaves_a_heading_its_role() {
    let series = column(
        "Year,Month,Day (of_month),t\n2000,1,3,1\n2000,2,4,2\n",
        Some("t"),
    );
    assert_eq!(TimeAxis::of(&series).unwrap().dates()[1].day(), 4);
}

#[test]
fn ghcn_is_not_guessed_to_be_in_tenths_but_noted() {
    let text = "STATION,DATE,TMAX,TMAX_ATTRIBUTES\n\
                USW1,1990-01-01,56,\",,W\"\nUSW1,1990-01-02,561,\",X,W\"\n";
    assert_eq!(column(text, None).to_vec::<f64>().unwrap(), [56.0, 561.0]);
    assert!(noted("`0.1 degC`") && noted("suspect are kept: 1, from line 3"));
    column(&text.replace("561", "5.6"), None);
    assert!(!noted("0.1 degC"));
}

#[test]
fn explained_marks_and_remarks_are_passed_over() {
    let table = "yyyy  mm   tmax    sun\n           degC  hours\n\
                 2020   1    8.5*   ---\n2020   2    9.5   61.5#  Provisional\n";
    let text = format!("Estimates have a * after them, and a sensor's a #, as below.\n{table}");
    assert_eq!(
        months(&column(&text, Some("tmax"))),
        ["2020-1=8.5", "2020-2=9.5"]
    );
    assert_eq!(
        months(&column(&text, Some("sun"))),
        ["2020-1=NaN", "2020-2=61.5"]
    );
    assert!(noted("`Provisional` on line 5"));
    assert_eq!(
        column(&text, Some("tmax")).attrs().text("units"),
        Some("degC")
    );
    for refused in [
        table.to_owned(),
        text.replace("Provisional", "7.5"),
        "year name x flag\n2000 Oslo 1.5 A\n2001 New York 2.5 A\n".to_owned(),
    ] {
        assert!(read(&refused).is_err(), "{refused}");
    }
}

#[test]
fn a_running_year_is_read_by_its_alignment() {
    let head = format!(
        "year  jan  feb  mar  apr  may  jun  jul  aug  sep  oct  nov  dec  win  ann\n2020{}\n",
        "  1.5".repeat(14)
    );
    let text = format!("{head}2021  2.5  3.5{}  9.5\n", " ".repeat(50));
    assert_eq!(
        months(&column(&text, None))[12..],
        ["2021-1=2.5", "2021-2=3.5"]
    );
    assert!(read(&format!("{head}2021 2.5 3.5 9.5\n")).is_err());
}

#[test]
fn a_monthly_cloud_cover_is_no_month() {
    let text = "STATIONS_ID;MESS_DATUM_BEGINN;MESS_DATUM_ENDE;MO_N;eor\n\
                433;19900101;19900131;5;eor\n433;19900201;19900228;6;eor\n";
    assert_eq!(months(&column(text, None)), ["1990-1=5", "1990-2=6"]);
}

#[test]
fn running_seasons_are_dated_at_their_middle() {
    let long = "SEAS YR TOTAL ANOM\nOND 1950 25.1 -0.6\nNDJ 1950 25.2 -0.8\nDJF 1951 25.3 -0.9\n";
    let wanted = ["1950-11=-0.6", "1950-12=-0.8", "1951-1=-0.9"];
    assert_eq!(months(&column(long, Some("ANOM"))), wanted);
    let wide = "Year,DJF,JFM,FMA,MAM,AMJ,MJJ,JJA,JAS,ASO,SON,OND,NDJ\n\
                1950,,,,,,,,,,,-0.6,-0.8\n1951,-0.9\n";
    assert_eq!(months(&column(wide, None)), wanted);
    // Four seasons a year are not months, and providers differ on the year of a winter.
    assert!(read("SEAS YR x\nDJF 1950 1.5\nMAM 1950 2.5\n").is_err());
}

#[test]
fn a_repeated_heading_is_named_after_its_neighbour() {
    let table = read("YR MON NINO3 ANOM NINO3.4 ANOM\n1950 1 23.5 -1.5 24.5 -2.5\n").unwrap();
    let names: Vec<&str> = table.names().collect();
    assert_eq!(names, ["NINO3", "NINO3_ANOM", "NINO3.4", "NINO3.4_ANOM"]);
}
