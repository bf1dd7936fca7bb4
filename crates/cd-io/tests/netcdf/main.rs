//! NetCDF files in and out, sound and damaged. `fixtures.py` wrote the stored ones.

use std::path::{Path, PathBuf};

use cd_array::ndarray::Array;
use cd_array::{DataArray, Dataset, ErrorKind, Result, Variable};
use cd_chunking::Engine;
use cd_io::{Save, SaveOptions, open};
use netcdf::Options;
use tempfile::tempdir;

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/netcdf")
        .join(name)
}

fn read_all(path: &Path) -> Result<Dataset> {
    open(path)?.load()
}

fn field(first_day: usize, steps: usize) -> Result<DataArray> {
    let values = Array::from_shape_fn((steps, 6, 8), |(t, y, x)| {
        (100 * (first_day + t) + 10 * y + x) as f32
    });
    let days: Vec<f64> = (first_day..first_day + steps)
        .map(|day| day as f64)
        .collect();
    DataArray::new("v", ["time", "y", "x"], values)?.with_coord(
        "time",
        Variable::new(["time"], days)?.with_attr("units", "days since 2000-01-01"),
    )
}

#[test]
fn checksummed_chunks_read_and_a_changed_byte_is_caught() -> Result<()> {
    let dataset = open(fixture("checksums.nc"))?;
    assert_eq!(dataset.variables().len(), 8);
    for array in dataset.variables() {
        assert_eq!(
            array.to_vec::<i32>()?,
            (0..35).collect::<Vec<_>>(),
            "{}",
            array.name()
        );
    }
    let mut bytes = std::fs::read(fixture("checksums.nc")).unwrap();
    let values = [7.0_f32, 8.0].map(f32::to_le_bytes).concat();
    let place = bytes
        .windows(8)
        .position(|window| window == values)
        .unwrap();
    bytes[place] ^= 1;
    let folder = tempdir().unwrap();
    std::fs::write(folder.path().join("flipped.nc"), bytes).unwrap();
    let error = read_all(&folder.path().join("flipped.nc")).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Corrupt);
    assert!(
        error.to_string().contains("flipped.nc") && error.to_string().contains("checksum"),
        "{error}"
    );
    Ok(())
}

#[test]
fn groups_text_and_short_records_read_and_survive_a_copy() -> Result<()> {
    let dataset = open(fixture("oddities.nc"))?;
    assert_eq!(dataset.variable("letters")?.to_vec::<f32>()?, [3.0, 4.0]);
    assert_eq!(
        format!("{:?}", dataset.variable("short")?.to_vec::<f32>()?),
        "[1.0, 2.0, NaN]"
    );
    let folder = tempdir().unwrap();
    let copy = folder.path().join("copy.nc");
    dataset.variable("model/run1/rain")?.save(&copy)?;
    for dataset in [dataset, open(copy)?] {
        let rain = cd_cf::find_variable(&dataset, Some("rain"))?;
        assert_eq!(
            rain.sel("station", "Århus")?.to_vec::<f32>()?,
            [1.0, 3.0, 5.0]
        );
        assert_eq!(
            rain.sel("code", "ENGM")?
                .require_coord("height")?
                .to_vec::<f32>()?,
            [200.0]
        );
        assert_eq!(cd_cf::TimeAxis::of(&rain)?.len(), 3);
    }
    Ok(())
}

#[test]
fn a_file_of_any_kind_cut_off_anywhere_is_truncated() -> netcdf::Result<()> {
    let folder = tempdir().unwrap();
    for kind in [
        Options::empty(),
        Options::_64BIT_OFFSET,
        Options::_64BIT_DATA,
        Options::NETCDF4,
    ] {
        let (whole, cut) = (folder.path().join("whole.nc"), folder.path().join("cut.nc"));
        let mut file = netcdf::create_with(&whole, kind)?;
        file.add_unlimited_dimension("t")?;
        file.add_variable::<f32>("v", &["t"])?
            .put_attribute("units", "K")?;
        file.enddef()?;
        file.variable_mut("v")
            .unwrap()
            .put_values(&[1.5_f32; 100], 0..100)?;
        file.close()?;
        assert_eq!(
            read_all(&whole)
                .unwrap()
                .variable("v")
                .unwrap()
                .to_vec::<f32>()
                .unwrap(),
            [1.5; 100]
        );
        let bytes = std::fs::read(&whole).unwrap();
        for len in (2..bytes.len()).step_by(7).chain([bytes.len() - 1]) {
            std::fs::write(&cut, &bytes[..len]).unwrap();
            let message = read_all(&cut).unwrap_err().to_string();
            assert!(
                message.contains("cut.nc") && message.contains("truncated"),
                "at {len}: {message}"
            );
        }
    }
    Ok(())
}

#[test]
fn a_header_beyond_the_limits_is_refused() -> netcdf::Result<()> {
    let folder = tempdir().unwrap();
    let path = folder.path().join("vast.nc");
    let cases: [(&[usize], &[usize]); 3] = [
        (&[1 << 40], &[1]),
        (&[1 << 20; 3], &[1; 3]),
        (&[30_000; 2], &[30_000; 2]),
    ];
    for (shape, chunk) in cases {
        let mut file = netcdf::create(&path)?;
        let dims: Vec<String> = (0..shape.len()).map(|axis| format!("d{axis}")).collect();
        dims.iter()
            .zip(shape)
            .try_for_each(|(dim, &len)| file.add_dimension(dim, len).map(drop))?;
        file.add_variable::<f32>("v", &dims.iter().map(String::as_str).collect::<Vec<_>>())?
            .set_chunking(chunk)?;
        file.close()?;
        assert_eq!(
            open(&path).unwrap_err().kind(),
            ErrorKind::Limit,
            "{shape:?}"
        );
    }
    Ok(())
}

#[test]
fn many_files_join_with_few_open_and_other_variables_sit_beside_them() -> Result<()> {
    let folder = tempdir().unwrap();
    for day in 0..60 {
        field(day, 1)?.save(folder.path().join(format!("{}.nc", 99 - day)))?;
    }
    field(5, 3)?
        .with_name("other")
        .save(folder.path().join("other.nc"))?;
    let dataset = open(folder.path())?;
    assert_eq!(
        dataset.variable("v")?.to_values()?,
        field(0, 60)?.to_values()?
    );
    assert_eq!(dataset.variable("other")?.shape(), [3, 6, 8]);
    if let Ok(descriptors) = std::fs::read_dir("/proc/self/fd") {
        let targets = descriptors.filter_map(|entry| entry.ok()?.path().read_link().ok());
        assert!(
            targets
                .filter(|target| target.starts_with(folder.path()))
                .count()
                <= 16
        );
    }
    Ok(())
}

#[test]
fn a_file_that_is_replaced_is_not_read_by_its_old_header() -> Result<()> {
    let folder = tempdir().unwrap();
    let path = folder.path().join("v.nc");
    field(0, 3)?.save(&path)?;
    let stale = open(&path)?.variable("v")?;
    field(0, 30)?.save(&path)?;
    assert!(
        stale
            .to_values()
            .unwrap_err()
            .to_string()
            .contains("has changed")
    );
    Ok(())
}

#[test]
fn outputs_take_the_chunks_asked_for_under_any_budget() -> Result<()> {
    let folder = tempdir().unwrap();
    let [by_step, by_cell] = ["step.nc", "cell.nc"].map(|name| folder.path().join(name));
    SaveOptions::new()
        .compression(1)
        .chunks("time", 1)
        .save(&field(0, 200)?.into(), &by_step)?;
    for budget in [4_000, 100_000, 1 << 30] {
        let options = SaveOptions::new()
            .engine(Engine::new().memory(budget))
            .compression(4);
        options
            .chunks("time", 200)
            .chunks("y", 1)
            .chunks("x", 3)
            .save(&open(&by_step)?, &by_cell)?;
        let copy = open(&by_cell)?.variable("v")?;
        assert_eq!(
            copy.chunks()
                .iter()
                .map(|chunks| chunks.longest())
                .collect::<Vec<_>>(),
            [200, 1, 3]
        );
        assert_eq!(copy.to_values()?, field(0, 200)?.to_values()?);
    }
    Ok(())
}

#[test]
fn a_damaged_heap_is_refused_before_libhdf5_meets_it() {
    let sound = std::fs::read(fixture("checksums.nc")).unwrap();
    let first_size = sound
        .windows(4)
        .position(|window| window == b"GCOL")
        .unwrap()
        + 24;
    let folder = tempdir().unwrap();
    for (byte, value) in [(1, 7), (3, 200)] {
        let mut bytes = sound.clone();
        bytes[first_size + byte] = value;
        std::fs::write(folder.path().join("heap.nc"), bytes).unwrap();
        assert!(
            open(folder.path().join("heap.nc"))
                .unwrap_err()
                .to_string()
                .contains("heap is damaged")
        );
    }
}
