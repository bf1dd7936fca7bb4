//! The text formats, and outputs that appear whole or not at all.

use std::fs;
use std::path::Path;

use cd_array::{
    DType, DataArray, Dataset, ErrorKind, Region, Result, Source, Values, Variable, bail,
};
use cd_chunking::Engine;
use cd_io::{Save, SaveOptions, Staged};
use cd_units::{Quantify, UnitMap, UnitRegistry, testing};
use serde_json::{Value, json};
use tempfile::tempdir;

fn stations() -> Dataset {
    let time = Variable::new(["time"], vec![0.0, 31.0])
        .unwrap()
        .with_attr("units", "days since 2000-01-01");
    let values = Values::from_shape_vec(&[2, 2], vec![0.1_f32, f32::NAN, -3.0, 4.5]).unwrap();
    let names = vec!["Oslo, N".to_owned(), "=SUM(A1)".to_owned()];
    let air = DataArray::new("air", ["time", "station"], values)
        .unwrap()
        .with_attr("units", "K");
    let air = air
        .with_coord("time", time)
        .unwrap()
        .with_axis("station", names)
        .unwrap();
    let slope = DataArray::from_variable("slope", Variable::scalar(0.25));
    Dataset::from(air)
        .with_variable(slope)
        .unwrap()
        .with_attr("title", "Two")
}

fn text(name: &str, options: &SaveOptions) -> String {
    let folder = tempdir().unwrap();
    options.save(&stations(), folder.path().join(name)).unwrap();
    fs::read_to_string(folder.path().join(name)).unwrap()
}

fn entries(folder: &Path) -> usize {
    folder.read_dir().unwrap().count()
}

#[test]
fn csv_has_a_row_for_each_cell() {
    let expected = "time,station,air,slope\n\
        2000-01-01,\"Oslo, N\",0.1,0.25\n2000-01-01,'=SUM(A1),,0.25\n\
        2000-02-01,\"Oslo, N\",-3.0,0.25\n2000-02-01,'=SUM(A1),4.5,0.25\n";
    assert_eq!(text("a.csv", &SaveOptions::new()), expected);
}

#[test]
fn json_is_laid_out_as_xarray_does() {
    let json: Value = serde_json::from_str(&text("a.json", &SaveOptions::new())).unwrap();
    assert_eq!(json["dims"], json!({"time": 2, "station": 2}));
    assert_eq!(json["attrs"], json!({"title": "Two"}));
    assert_eq!(
        json["coords"]["time"]["data"],
        json!(["2000-01-01", "2000-02-01"])
    );
    let air = json!({"dims": ["time", "station"], "attrs": {"units": "K"}, "data": [[0.1, null], [-3.0, 4.5]]});
    assert_eq!(json["data_vars"]["air"], air);
    assert_eq!(json["data_vars"]["slope"]["data"], 0.25);
}

#[test]
fn text_does_not_depend_on_the_budget() {
    let tight = SaveOptions::new().engine(Engine::new().memory(1_usize));
    for name in ["a.csv", "a.json"] {
        assert_eq!(text(name, &tight), text(name, &SaveOptions::new()));
    }
}

struct Failing;

impl Source for Failing {
    fn shape(&self) -> Vec<usize> {
        vec![3]
    }

    fn dtype(&self) -> DType {
        DType::F64
    }

    fn read(&self, _: &Region) -> Result<Values> {
        bail!(Corrupt, "unreadable")
    }
}

#[test]
fn a_failed_or_cancelled_write_changes_nothing() {
    let failing = DataArray::from_variable("x", Variable::from_source(["n"], Failing).unwrap());
    let cancelled = SaveOptions::new().engine(Engine::new().cancel_when(|| true));
    let unread = stations()
        .try_map(|array| Ok(array.with_variable(array.unread())))
        .unwrap();
    for name in ["a.nc", "a.csv", "a.json"] {
        let folder = tempdir().unwrap();
        let path = folder.path().join(name);
        fs::write(&path, "earlier").unwrap();
        assert_eq!(failing.save(&path).unwrap_err().kind(), ErrorKind::Corrupt);
        assert_eq!(
            cancelled.save(&unread, &path).unwrap_err().kind(),
            ErrorKind::Cancelled
        );
        assert_eq!(fs::read_to_string(&path).unwrap(), "earlier");
        assert_eq!(entries(folder.path()), 1);
    }
}

#[test]
fn a_staged_file_appears_only_when_it_is_committed() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("a.png");
    drop(Staged::from_bytes(&path, b"first").unwrap());
    assert_eq!(entries(folder.path()), 0);
    let staged = Staged::from_bytes(&path, b"second").unwrap();
    assert!(!path.exists());
    staged.commit().unwrap();
    assert_eq!(
        (fs::read(&path).unwrap(), entries(folder.path())),
        (b"second".to_vec(), 1)
    );
}

#[cfg(unix)]
#[test]
fn a_link_and_permissions_are_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = tempdir().unwrap();
    let [real, link] = ["real.csv", "link.csv"].map(|name| folder.path().join(name));
    fs::write(&real, "earlier").unwrap();
    fs::set_permissions(&real, fs::Permissions::from_mode(0o640)).unwrap();
    symlink(&real, &link).unwrap();
    stations().save(&link).unwrap();
    assert!(link.is_symlink() && fs::read_to_string(&real).unwrap().starts_with("time"));
    assert_eq!(real.metadata().unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn wrong_targets_and_options_are_refused() {
    let folder = tempdir().unwrap();
    fs::create_dir(folder.path().join("folder.nc")).unwrap();
    for (name, options, says) in [
        ("a.xlsx", SaveOptions::new(), "saved as"),
        ("absent/a.nc", SaveOptions::new(), "folder does not exist"),
        ("folder.nc", SaveOptions::new(), "not a file"),
        ("a.nc", SaveOptions::new().compression(10), "0 to 9"),
        ("a.nc", SaveOptions::new().chunks("time", 0), "from 1"),
        (
            "a.nc",
            SaveOptions::new().chunks("lat", 2),
            "(time, station)",
        ),
    ] {
        let error = options
            .save(&stations(), folder.path().join(name))
            .unwrap_err()
            .to_string();
        assert!(error.contains(name) && error.contains(says), "{error}");
    }
    assert_eq!(entries(folder.path()), 1);
}

#[test]
fn checked_units_survive_a_file() -> Result<()> {
    let registry = UnitRegistry::standard().with_unit("reaumur", "1.25 degC")?;
    let air = stations()
        .variable("air")?
        .quantify_in(&registry, "reaumur")?;
    let air = air.convert(UnitMap::new().with("time", "hours since 1999-12-31"))?;
    let change = (&air - "1 reaumur")?.with_name("change");
    let (folder, both) = (tempdir().unwrap(), [air, change]);
    let path = folder.path().join("air.nc");
    Dataset::from_iter(both.iter().map(|array| array.clone().dequantify())).save(&path)?;
    let read = cd_io::open(&path)?.quantify()?;
    for written in both {
        let read = read.variable(written.magnitude().name())?;
        testing::assert_units_equal(&read, &written);
        testing::assert_close(&read, &written, 0.0);
    }
    Ok(())
}

#[cfg(unix)]
#[test]
fn a_program_started_during_a_save_does_not_keep_the_file_locked() {
    use std::process::{Command, Stdio};
    use std::sync::{Arc, Mutex};

    let children = Arc::new(Mutex::new(Vec::new()));
    let started = Arc::clone(&children);
    let engine = Engine::new().on_progress(move |_| {
        let child = Command::new("cat").stdin(Stdio::piped()).spawn().unwrap();
        started.lock().unwrap().push(child);
    });
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("x.nc");
    let array = DataArray::new("x", ["n"], vec![1.0, 2.0]).unwrap();
    SaveOptions::new()
        .engine(engine)
        .save(&array.into(), &path)
        .unwrap();

    let read = cd_io::open(&path).and_then(|file| file.variable("x")?.to_vec::<f64>());
    let mut children = children.lock().unwrap();
    assert!(!children.is_empty());
    assert!(children.iter_mut().all(|child| child.wait().is_ok()));
    assert_eq!(read.unwrap(), [1.0, 2.0]);
}
