//! From what a user names to the files and stores that are meant.

use std::fs;
use std::path::Path;

use cd_array::ErrorKind;
use cd_io::{check_output, expand_inputs, open};
use tempfile::{TempDir, tempdir};

const CLASSIC: &str = "CDF\x01";

fn folder_of(files: &[(&str, &str)]) -> TempDir {
    let folder = tempdir().unwrap();
    for (name, content) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }
    folder
}

fn expanded(folder: &Path, inputs: &[&str]) -> Vec<String> {
    let files = expand_inputs(inputs.iter().map(|input| folder.join(input))).unwrap();
    files
        .iter()
        .map(|file| file.file_name().unwrap().display().to_string())
        .collect()
}

#[test]
fn a_folder_gives_its_data_by_content_or_name() {
    let folder = folder_of(&[
        ("a.nc", "<html>"),
        ("b", CLASSIC),
        ("c/zarr.json", "{}"),
        ("d.zarr/lost", ""),
        (".hidden.nc", CLASSIC),
        ("README", "notes"),
        ("manifest.csv", "file,size"),
        ("tables/x.csv", ""),
        ("tables/notes.txt", ""),
    ]);
    assert_eq!(expanded(folder.path(), &[""]), ["a.nc", "b", "c", "d.zarr"]);
    assert_eq!(expanded(folder.path(), &["tables"]), ["x.csv"]);
    assert_eq!(expanded(folder.path(), &["c", "[a-c]", "./b"]), ["c", "b"]);
    assert!(
        open(folder.path().join("d.zarr"))
            .unwrap_err()
            .to_string()
            .contains("incomplete")
    );
}

#[test]
fn an_input_that_gives_nothing_is_an_error() {
    let folder = folder_of(&[("README", ""), ("odd[1].dat", "")]);
    for input in ["", "absent.nc", "*.nc", "[.nc"] {
        assert_eq!(
            expand_inputs([folder.path().join(input)])
                .unwrap_err()
                .kind(),
            ErrorKind::NotFound
        );
    }
    assert_eq!(expanded(folder.path(), &["odd[1].dat"]), ["odd[1].dat"]);
}

#[test]
fn text_that_is_named_as_netcdf_is_no_table() {
    let table = "year,x\n2000,1\n";
    let folder = folder_of(&[("a.nc", table), ("a.anom.data", table)]);
    assert!(
        open(folder.path().join("a.nc"))
            .unwrap_err()
            .to_string()
            .contains("not a NetCDF file")
    );
    assert!(open(folder.path().join("a.anom.data")).is_ok());
}

#[test]
fn tables_are_joined_by_time() {
    let folder = folder_of(&[
        ("a.csv", "year,x\n2002,3\n2003,4"),
        ("b.csv", "year;x\n2000;1\n2001;2"),
    ]);
    let joined = open(folder.path()).unwrap().variable("x").unwrap();
    assert_eq!(joined.to_vec::<f64>().unwrap(), [1.0, 2.0, 3.0, 4.0]);
}

#[test]
fn an_output_may_not_change_an_input() {
    let folder = folder_of(&[
        ("a.nc", CLASSIC),
        ("s.zarr/.zgroup", ""),
        ("s.zarr/g/.zgroup", ""),
    ]);
    let check =
        |output, input| check_output(folder.path().join(output), [folder.path().join(input)]);
    for (output, input, says) in [
        ("s.zarr/../a.nc", "*.nc", "also an input"),
        ("s.zarr", "", "also an input"),
        ("s.zarr/g/new.png", "s.zarr", "lies inside"),
        ("s.zarr", "s.zarr/g", "holds the input"),
    ] {
        assert!(check(output, input).unwrap_err().to_string().contains(says));
    }
    assert!(check("new.nc", "").is_ok());
}
