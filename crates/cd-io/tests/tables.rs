//! Time series in tables of text.

use cd_array::{DataArray, Dataset, ErrorKind, Result, Variable};
use cd_cf::internal::DAY;
use cd_cf::{Cadence, Calendar, TimeAxis};
use cd_io::{CsvOptions, DateOrder, DecimalMark, OpenOptions, Save};
use proptest::prelude::*;

fn read_with(bytes: impl AsRef<[u8]>, options: OpenOptions) -> Result<Dataset> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("table.csv");
    std::fs::write(&path, bytes).unwrap();
    options.open([path])
}

fn only(bytes: impl AsRef<[u8]>, csv: CsvOptions) -> Result<DataArray> {
    cd_cf::find_variable(&read_with(bytes, OpenOptions::new().csv(csv))?, None)
}

/// Each step as `date=value`.
fn steps(array: &DataArray) -> Vec<String> {
    let (dates, values) = (
        TimeAxis::of(array).unwrap().dates(),
        array.to_vec::<f64>().unwrap(),
    );
    dates
        .iter()
        .zip(values)
        .map(|(date, value)| format!("{date}={value}"))
        .collect()
}

#[track_caller]
fn series(bytes: impl AsRef<[u8]>) -> Vec<String> {
    let text = String::from_utf8_lossy(bytes.as_ref());
    steps(&only(&bytes, CsvOptions::new()).unwrap_or_else(|error| panic!("{text}\n{error}")))
}

#[track_caller]
fn refused(text: &str, kind: ErrorKind, says: &str) {
    let error = read_with(text, OpenOptions::new()).expect_err(text);
    assert!(
        error.kind() == kind && error.to_string().contains(says),
        "{text}\n{error:?}"
    );
}

/// A yearly table with these cells.
fn column(cells: &str) -> String {
    let rows = cells
        .split(' ')
        .zip(2000..)
        .map(|(cell, year)| format!("{year};{cell}\n"));
    format!("year;x\n{}", rows.collect::<String>())
}

fn values(cells: &str, csv: CsvOptions) -> String {
    let array = only(column(cells), csv).unwrap();
    let values = array.to_vec::<f64>().unwrap();
    values
        .iter()
        .map(f64::to_string)
        .collect::<Vec<_>>()
        .join(" ")
}

const DAYS: [&str; 2] = ["2000-01-31=1.5", "2000-02-01=-2"];
const MONTHS: [&str; 2] = ["2000-01-16 12:00:00=1.5", "2000-02-15 12:00:00=-2"];

#[test]
fn every_spelling_of_a_day() {
    for (a, b) in [
        ("2000-01-31", "2000-02-01"),
        ("2000/1/31", "2000/2/1"),
        ("20000131", "20000201"),
        ("2000013100", "2000013124"),
        ("31.01.2000", "01.02.2000"),
        ("1/31/2000", "2/1/2000"),
        ("31-JAN-2000", "1-Feb-2000"),
        ("\"January 31, 2000\"", "\"Tue, Feb 1st, 2000\""),
        ("31. Januar 2000", "1 févr. 2000"),
        ("2000-01-31T00:00:00Z", "2000-02-01 00:00"),
        ("2000-01-31T00:00+01:00", "2000-02-01T00:00+01:00"),
        ("1/31/2000 12:00 AM", "2/1/2000 12:00:00 AM"),
        ("2000年1月31日", "2000年2月1日"),
    ] {
        assert_eq!(series(format!("date,x\n{a},1.5\n{b},-2\n")), DAYS);
        assert_eq!(series(format!("{a},1.5\n{b},-2\n")), DAYS);
    }
}

#[test]
fn every_spelling_of_a_month() {
    for text in [
        "date,x\n2000-01,1.5\n2000-02,-2",
        "month,x\nJan 2000,1.5\nFeb 2000,-2",
        "when,x\n200001,1.5\n200002,-2",
        "date,x\n01/2000,1.5\n02/2000,-2",
        "time,x\n2000M01,1.5\n2000M02,-2",
        "time,x\n2000.042,1.5\n2000.125,-2",
        "year,x\n2000.000,1.5\n2000.083,-2",
        "year,x\n2000.01,1.5\n2000.02,-2",
        "Year,Month,x\n2000,1,1.5\n2000,2,-2",
        "Monat;Jahr;x\nJan;2000;1,5\nFebruar;2000;-2",
        "year,month,decimal date,x\n2000,1,2000.04,1.5\n2000,2,2000.12,-2",
        "station,year,month,x\n1384,2000.0,1.0,1.5\n1384,2000.0,2.0,-2",
        "# year month x\n 2000  1  1.5\n 2000  2 -2",
        "2000 1 1.5\n2000 2 -2",
        "2000 1 1,5\n2000 2 -2,0",
        "when,x\nUTC,K\n2000-01,1.5\n2000-02,-2",
    ] {
        assert_eq!(series(text), MONTHS, "{text}");
    }
}

#[test]
fn every_shape_of_a_table() {
    for text in [
        "Datum;x\r\n31.01.2000;1,5\r\n01.02.2000;-2\r\n",
        "date\tx\r2000-01-31\t1.5\r2000-02-01\t\u{2212}2\r",
        "date | x\n-----|--\n2000-01-31 | +1.5\n2000-02-01 | -2E0",
        "sep=;\ndate;x\n2000-01-31;1.5\n2000-02-01;-2",
        "Oslo, \"Blindern\nCreated,2024-01-05\n\n# note\ndate,x\n\n2000-01-31,1.5\n,\n2000-02-01,-2\n",
        "\"date\",\"x\"\n\"2000-01-31\",\"1,5\"\n\"2000-02-01\",\"-2\"",
        ",date,x\n0,2000-01-31,1.5\n1,2000-02-01,-2",
        "date,x,\n2000-01-31,1.5,\ndate,x,\n2000-02-01,-2,\nMean,-0.25,\nSource: MET",
        "name,date,x,remark\nOslo,2000-01-31,1.5,\"two\nlines\"\nOslo,2000-02-01,-2,ok",
        "date,x\n2000-01-31,１．５\n2000-02-01,-2",
        "name,date,x\nOslo,2000-01-31,1.5\nOslo,2000-02-01,-2\nTotal,,-0.5",
        "date,x\n2000-02-01,-2\n2000-01-31,1.5",
        "year,month,day,x\n2000,1,31,1.5\n2000,2,1,-2",
        "YEAR,DOY,x\n2000,31,1.5\n2000,32,-2",
        "year,x\n2000.0833,1.5\n2000.0861,-2",
    ] {
        assert_eq!(series(text), DAYS, "{text}");
    }
}

#[test]
fn every_encoding() {
    let text = "date,temp (°C)\n2000-01-31,1.5\n2000-02-01,-2\n";
    let marked = format!("\u{feff}{text}");
    let wide =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let encoded: [Vec<u8>; 5] = [
        marked.clone().into(),
        wide(&marked, u16::to_le_bytes),
        wide(&marked, u16::to_be_bytes),
        wide(text, u16::to_le_bytes),
        text.chars().map(|c| c as u8).collect(),
    ];
    for bytes in encoded {
        let temp = only(bytes, CsvOptions::new()).unwrap();
        assert_eq!(
            (temp.name(), steps(&temp)),
            ("temp", DAYS.map(String::from).to_vec())
        );
        assert_eq!(
            cd_cf::Cf::convert_units(&temp, "K")
                .unwrap()
                .to_vec::<f64>()
                .unwrap()[0],
            274.65
        );
    }
}

#[test]
fn hours_come_from_a_column_or_the_date() {
    for text in [
        "year,month,day,hour,x\n2000,1,31,6,1\n2000,1,31,18,2",
        "#YY MM DD hh mm x\n#yr mo dy hr mn m/s\n2000 01 31 06 00 1\n2000 01 31 18 00 2",
        "date,time,x\n2000-01-31,06:00,1\n2000-01-31,6:00 PM,2",
        "time,date,x\n06:00,2000-01-31,1\n18:00,2000-01-31,2",
        "date,x\n2000-01-31T07:00+01:00,1\n2000-01-31T12:30-0530,2",
    ] {
        assert_eq!(
            series(text),
            ["2000-01-31 06:00:00=1", "2000-01-31 18:00:00=2"],
            "{text}"
        );
    }
}

#[test]
fn years_and_months_have_bounds() {
    for (text, days) in [
        ("year,x\n1999,1\n2000,2", [365.0, 366.0]),
        ("year,x\n3,1\n4,2", [365.0, 366.0]),
        ("date,x\n2000-01,1\n2000-02,2", [31.0, 29.0]),
    ] {
        let axis = TimeAxis::of(&only(text, CsvOptions::new()).unwrap()).unwrap();
        assert!(axis.spans().is_some());
        assert_eq!(axis.durations(), days);
    }
}

#[test]
fn rounded_decimal_years_are_whole_days() {
    let rows =
        (0..365).map(|day| format!("{:.3},{day}\n", 2001.0 + (f64::from(day) + 0.5) / 365.0));
    let daily = only(
        rows.collect::<String>(),
        CsvOptions::new().infer_missing(false),
    )
    .unwrap();
    assert_eq!(TimeAxis::of(&daily).unwrap().cadence(), Cadence::Fixed(DAY));
    assert_eq!(steps(&daily)[364], "2001-12-31=364");
}

#[test]
fn a_year_in_each_row() {
    for text in [
        "Land-Ocean: Global Means\nYear,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec,J-D,DJF\n\
         1999,1,2,3,4,5,6,7,8,9,10,11,12,6.5,***\n2000,1.5,-2,***,***,***,***,***,***,***,***,***,***,***,4",
        " 1999 2000\n1999 1 2 3 4 5 6 7 8 9 10 11 12\n2000 1.5 -2 -9.9 -9.9 -9.9 -9.9 -9.9 -9.9 -9.9 -9.9 -9.9 -9.9\n  -9.9\n Nino 3.4\n 1981 2010 base",
        "   Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec\n1999 1 2 3 4 5 6 7 8 9 10 11 12\n2000 1.5 -2",
        "year;1;2;3;4;5;6;7;8;9;10;11;12\n1999;1;2;3;4;5;6;7;8;9;10;11;12\n2000;1,5;-2;;;;;;;;;;",
        "1999 1 2 3 4 5 6 7 8 9 10 11 12\n2000 1.5 -2",
    ] {
        let steps = series(text);
        assert_eq!(steps[11], "1999-12-16 12:00:00=12", "{text}");
        assert_eq!(steps[12..], MONTHS, "{text}");
    }
    let months = "1 2 3 4 5 6 7 8 9 10 11 12";
    refused(
        &format!("1999 2001\n1999 {months}\n"),
        ErrorKind::Corrupt,
        "truncated",
    );
    refused(
        &format!("1999 {months} 6.5\n2000 {months} 6.5"),
        ErrorKind::Format,
        "no header",
    );
    refused(
        &format!("year Oct Nov Dec Jan Feb Mar Apr May Jun Jul Aug Sep\n1999 {months}"),
        ErrorKind::Format,
        "January",
    );
    let summed = format!(
        "year jan feb mar apr may jun jul aug sep oct nov dec win\n1999 {months} 3\n2000 1 2    5"
    );
    refused(&summed, ErrorKind::Format, "line 3");
}

#[test]
fn columns_are_variables_with_units() {
    let text = "date,Mean temp (degC),rain [mm],Anomaly (K),wind (max),flag\n2000-01,1,2,3,4,a\n2000-02,1,2,3,4,b";
    let dataset = read_with(text, OpenOptions::new()).unwrap();
    let units = dataset
        .variables()
        .map(|array| (array.name(), array.attrs().text("units")));
    let expected = [
        ("Mean_temp", Some("degC")),
        ("rain", Some("mm")),
        ("Anomaly", Some("K")),
        ("wind_max", None),
    ];
    assert_eq!(units.collect::<Vec<_>>(), expected);
    let anomaly = cd_cf::Cf::convert_units(&dataset.variable("Anomaly").unwrap(), "degC").unwrap();
    assert_eq!(anomaly.to_vec::<f64>().unwrap(), [3.0, 3.0]);

    let below = only("time,sst\nUTC,degree_C\n2000-01-31,1\n", CsvOptions::new()).unwrap();
    assert_eq!(below.attrs().text("units"), Some("degree_C"));
    assert_eq!(
        only("year,mm\n2000,5\n2001,7", CsvOptions::new())
            .unwrap()
            .name(),
        "mm"
    );
}

#[test]
fn a_fault_in_another_column_is_no_obstacle() {
    let text = "year,a,b\n2000,1,2\n2001,3,4x";
    refused(text, ErrorKind::MissingMarker, "line 3: `4x`");
    assert!(read_with(text, OpenOptions::new().variable("a")).is_ok());
}

#[test]
fn markers_are_gaps_but_measurements_are_not() {
    for (cells, expected) in [
        ("1 NA *** - 2", "1 NaN NaN NaN 2"),
        ("0.5 -99.99 -0.5 -999", "0.5 NaN -0.5 NaN"),
        ("0,5 -99.99 -0,5", "0.5 NaN -0.5"),
        ("0 400 -99.9", "0 400 NaN"),
        ("1 2 9999 1e20", "1 2 NaN NaN"),
        ("-3 -9.9 4", "-3 -9.9 4"),
        ("-9.9 -12 -9.9 4", "-9.9 -12 -9.9 4"),
        ("60 99 95 99", "60 99 95 99"),
        ("1 2 99", "1 2 99"),
        ("-150 -99.9 120", "-150 -99.9 120"),
        ("1005.5 999.9 1007", "1005.5 999.9 1007"),
    ] {
        assert_eq!(values(cells, CsvOptions::new()), expected);
    }
    let open = "0.5 -9.99 -0.5 -9.99";
    refused(&column(open), ErrorKind::MissingMarker, "-9.99 on 2 rows");
    assert_eq!(
        values(open, CsvOptions::new().missing("-9.99")),
        "0.5 NaN -0.5 NaN"
    );
    assert_eq!(values(open, CsvOptions::new().infer_missing(false)), open);
    assert_eq!(values("1 T 2", CsvOptions::new().missing("T")), "1 NaN 2");
    assert!(series(format!("# Missing: -9.99\n{}", column(open)))[1].ends_with("NaN"));
}

#[test]
fn the_decimal_mark_is_shown_or_asked_for() {
    assert_eq!(values("1,234 0,5", CsvOptions::new()), "1.234 0.5");
    assert_eq!(values("1,234 0.5", CsvOptions::new()), "1234 0.5");
    assert_eq!(
        values("1.234,5 1.000 1'200", CsvOptions::new()),
        "1234.5 1000 1200"
    );
    for cells in ["1,234 987", "1.234 987"] {
        refused(&column(cells), ErrorKind::DecimalMark, "line 2");
    }
    refused(&column("1.5 2,5"), ErrorKind::Format, "line 3");
    assert_eq!(
        values("1,234", CsvOptions::new().decimal_mark(DecimalMark::Comma)),
        "1.234"
    );
    assert_eq!(
        values("1,234", CsvOptions::new().decimal_mark(DecimalMark::Point)),
        "1234"
    );
    assert!(series("year,x\n2000,1.234")[0].ends_with("=1.234"));
}

#[test]
fn the_order_of_day_and_month_is_shown_or_asked_for() {
    let text = "date,x\n01/01/2000,1\n01/02/2000,2";
    refused(text, ErrorKind::DateOrder, "line 3: `01/02/2000`");
    for (order, second) in [
        (DateOrder::DayFirst, "2000-02-01=2"),
        (DateOrder::MonthFirst, "2000-01-02=2"),
    ] {
        assert_eq!(
            steps(&only(text, CsvOptions::new().date_order(order)).unwrap())[1],
            second
        );
    }
    refused(
        "date,x\n13/01/2000,1\n01/14/2000,2",
        ErrorKind::Format,
        "line 3",
    );
    refused(
        "date,x\n13/01/99,1\n14/01/99,2",
        ErrorKind::Format,
        "century",
    );
    refused("date,x\nJan-50,1\nFeb-50,2", ErrorKind::Format, "century");
    refused("year,x\n99,1\n00,2", ErrorKind::Format, "century");
    refused("date,x\n36526,1\n36527,2", ErrorKind::Format, "spreadsheet");
}

#[test]
fn no_row_is_dropped_in_silence() {
    for bad in [
        "2000-13-01,9",
        "2OOO-01-01,9",
        ",9",
        "#N/A,9",
        "########,9",
        "n/a,9",
        "2000-01-20,9,9",
        "2000-01-20,9x",
        "2000-01-20,\"9",
    ] {
        for (header, at) in ["date,x\n", "when,x\n", ""]
            .into_iter()
            .flat_map(|h| (0..4).map(move |at| (h, at)))
        {
            let mut rows = vec!["2000-01-13,1", "2000-01-14,2", "2000-01-15,3"];
            rows.insert(at, bad);
            let text = format!("{header}{}\n", rows.join("\n"));
            // Without a header, a first row that is wider only gives the others a gap.
            if !(header.is_empty() && at == 0 && bad.ends_with("9,9")) {
                let error = read_with(&text, OpenOptions::new()).expect_err(&text);
                let line = format!("line {}:", at + 1 + usize::from(!header.is_empty()));
                assert!(error.to_string().contains(&line), "{text}{error}");
            }
        }
    }
    refused(
        "date,x\n2000-01-13,1\n2000-01-14,2\n2000-0",
        ErrorKind::Format,
        "line 4",
    );
    refused(
        "date,a,b\n2000-01-13,1,1\n2000-13-14,2",
        ErrorKind::Format,
        "line 3",
    );
    refused(
        "year,month,x\n2000,1,1\n2000,13,2",
        ErrorKind::Format,
        "line 3: `13`",
    );
    refused("year a b\n2000 1 2\n2001   2", ErrorKind::Format, "line 3");
    refused(
        "date,x\n2000-01,1\n2000-02,2\n2000-01,3",
        ErrorKind::Format,
        "lines 2 and 4",
    );
    refused(
        "date,x\n2000-01-31,1\n2000-02-30,2",
        ErrorKind::NoSuchDate,
        "line 3",
    );
}

#[test]
fn what_is_no_table_is_refused() {
    for (text, says) in [
        ("<html>403</html>", "web page"),
        ("\0\x01\x02junk", "not a CSV file"),
        ("", "empty"),
        ("just\nwords", "no row holds a date"),
        ("date,x\n", "no rows"),
        ("x,y\n1,2\n3,4", "no row holds a date"),
    ] {
        refused(text, ErrorKind::Format, says);
    }
}

#[test]
fn our_own_series_read_back() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("series.csv");
    for (epoch, calendar, given) in [
        ("2000-02-28", "standard", None),
        ("2001-02-28 12:00", "360_day", None),
        ("0001-02-28", "all_leap", Some(Calendar::AllLeap)),
        ("-0050-02-28", "noleap", Some(Calendar::NoLeap)),
    ] {
        let time = Variable::new(["t"], vec![0.0, 1.0, 2.0, 3.0]).unwrap();
        let time = time
            .with_attr("units", format!("days since {epoch}"))
            .with_attr("calendar", calendar);
        let written = DataArray::new("x", ["t"], vec![0.1, f64::NAN, 1.234, -3e-9]).unwrap();
        let written = written.with_coord("t", time).unwrap();
        written.save(&path).unwrap();
        let csv = given
            .into_iter()
            .fold(CsvOptions::new(), CsvOptions::calendar);
        let back = only(std::fs::read(&path).unwrap(), csv).unwrap();
        assert_eq!(steps(&back), steps(&written));
        assert_eq!(
            TimeAxis::of(&back).unwrap().calendar().to_string(),
            calendar
        );
    }
}

#[test]
fn short_rows_cannot_claim_more_cells_than_the_limit() {
    let rows: String = (2..4000).map(|year| format!("{year},1\n")).collect();
    let text = format!("year{}\n1{}\n{rows}", ",x".repeat(3000), ",1".repeat(3000));
    refused(&text, ErrorKind::Limit, "end early by 11990002 cells");
}

#[test]
fn a_bracket_that_never_closes_is_part_of_its_heading() {
    let table = format!("year x ({}\n2000 1\n2001 2\n", " a".repeat(10_000));
    assert_eq!(only(table, CsvOptions::new()).unwrap().len(), 2);
}

#[test]
fn many_headings_of_times_above_many_comments_have_no_rows() {
    let table = format!("year{}{}", ",year".repeat(5000), "\n#a".repeat(5000));
    let error = only(table, CsvOptions::new()).unwrap_err();
    assert!(error.to_string().contains("has no rows"), "{error}");
}

#[test]
fn many_different_markers_are_all_gaps() {
    let rows: String = (3..5000)
        .map(|year| format!("{year},{year}e20\n"))
        .collect();
    let array = only(format!("year,x\n1,1\n2,2\n{rows}"), CsvOptions::new()).unwrap();
    let mut values = array.to_vec::<f64>().unwrap();
    values.retain(|value| !value.is_nan());
    assert_eq!(values, [1.0, 2.0]);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: prop::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn nothing_panics(pieces in prop::collection::vec(prop::sample::select(&[
        "date", "year", "month", "day", "hour", "doy", "Jan", "2000", "1999", "2000-01-31", "1/2/2000",
        "2000.5", "1", "12", "-99.9", "1e400", "T", ":", ".", "-", "é", "(", ")", "\"", "'", "#", " ",
        ",", ",", ",", ";", "\t", "\n", "\n", "\n", "\n2001,", " 1 2 3 4 5 6 7 8 9 10 11 12", "year,x\n",
    ][..]), 0..24)) {
        drop(read_with(pieces.concat(), OpenOptions::new()));
    }
}
