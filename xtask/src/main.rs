//! The project's own commands: `cargo xtask`.

#![forbid(unsafe_code)]

mod gallery;
mod geography;
mod libnetcdf;
mod process;
mod python;
mod wheel;

use std::path::{Path, absolute};
use std::process::ExitCode;

use anyhow::{Result, bail};

use process::{cargo, root, run};

const USAGE: &str = "cargo xtask TASK

  demo [FOLDER]         run the main job on the built-in sample
  test [ARGUMENTS]      run the Rust tests
  test-python [...]     build and install the Python package, and run its tests
  wheel                 build the Python package into target/wheels
  lint                  check formatting, clippy, ruff and mypy
  bench [kernels]       run the benchmarks of kernels and figures, then the comparison with other tools
  bench compare [...]   run only the comparison; --help lists its parts
  gallery               redraw docs/gallery.md with the commands on that page
  geography PACKAGE     write the embedded coastlines from the unpacked npm package world-atlas
  standard-names XML    write the embedded table from CF's cf-standard-name-table.xml
  sample FOLDER         cut the sample from monthly_navy_winds.cdf, A1B_north_america.nc and nc4uvt.nc";

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match task(&arguments.iter().map(String::as_str).collect::<Vec<_>>()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn task(arguments: &[&str]) -> Result<()> {
    match *arguments {
        ["demo", ref rest @ ..] => {
            libnetcdf::ensure()?;
            let mut demo = cargo(["run", "--release", "--package", "cd-cli", "--", "demo"]);
            run(demo.args(rest).current_dir(std::env::current_dir()?))
        }
        ["test", ref rest @ ..] => {
            libnetcdf::ensure()?;
            run(cargo(["test"]).args(rest))
        }
        ["test-python", ref rest @ ..] => libnetcdf::ensure().and_then(|()| wheel::test(rest)),
        ["wheel"] => wheel::release().map(|wheel| println!("{}", wheel.display())),
        ["lint"] => lint(),
        ["bench"] => kernels().and_then(|()| compare(&[])),
        ["bench", "kernels"] => kernels(),
        ["bench", "compare", ref rest @ ..] => compare(rest),
        ["geography", package] => geography::generate(Path::new(package)),
        ["standard-names", xml] => {
            let mut convert = cargo([
                "run",
                "--package",
                "cd-cf",
                "--example",
                "embed_standard_names",
                "--",
            ]);
            let table = convert
                .arg(absolute(xml)?)
                .stderr(std::process::Stdio::inherit())
                .output()?;
            anyhow::ensure!(table.status.success(), "{xml} cannot be converted");
            Ok(std::fs::write(
                root().join("crates/cd-cf/data/standard-names.tsv"),
                table.stdout,
            )?)
        }
        ["gallery"] => libnetcdf::ensure().and_then(|()| gallery::redraw()),
        ["sample", folder] => {
            libnetcdf::ensure()?;
            let paths = [
                absolute(folder)?,
                root().join("crates/climate-diagnostics/data"),
            ];
            run(cargo(["run", "--package", "xtask-sample", "--"]).args(paths))
        }
        [] | ["help" | "--help" | "-h"] => {
            println!("{USAGE}");
            Ok(())
        }
        _ => bail!("there is no task `{}`\n\n{USAGE}", arguments.join(" ")),
    }
}

fn lint() -> Result<()> {
    libnetcdf::ensure()?;
    run(&mut cargo(["fmt", "--all", "--check"]))?;
    run(&mut cargo([
        "clippy",
        "--workspace",
        "--all-targets",
        "--",
        "--deny",
        "warnings",
    ]))?;
    run(python::command()?.args(["-m", "ruff", "check", "."]))?;
    run(python::command()?.args(["-m", "ruff", "format", "--check", "."]))?;
    run(python::command()?.args(["-m", "mypy"]))
}

fn kernels() -> Result<()> {
    run(&mut cargo(["bench", "--package", "cd-benches"]))
}

fn compare(arguments: &[&str]) -> Result<()> {
    libnetcdf::ensure()?;
    run(&mut cargo(["build", "--release", "--package", "cd-cli"]))?;
    if arguments.is_empty() || arguments.contains(&"python") {
        wheel::install(&wheel::release()?)?;
    }
    let mut script = python::command()?;
    run(script
        .arg("benches/compare.py")
        .arg("--target")
        .arg(process::target())
        .args(arguments))
}
