//! The project's own commands: `cargo xtask`.

#![forbid(unsafe_code)]

mod dist;
mod fuzz;
mod gallery;
mod generated;
mod geography;
mod libnetcdf;
mod lint;
mod notices;
mod process;
mod python;
mod semver;
mod wheel;
mod workspace;

use std::path::absolute;
use std::process::ExitCode;

use anyhow::{Result, bail};

use process::{cargo, root, run};

const USAGE: &str = "cargo xtask TASK

  demo [FOLDER]         run the main job on the built-in sample
  test [ARGUMENTS]      run the Rust tests
  test-python [...]     build and install the Python package, and run its tests
  wheel                 build the Python package into target/wheels
  lint                  check formatting, clippy, ruff, mypy, the layers, each feature and the embedded data
  semver REV            check that programs written against that commit still compile
  dist                  build an archive of the command that needs no libnetcdf, in target/dist
  fuzz [TARGET] [SECS]  fuzz one parser, or each in turn, for 180 seconds or as given
  bench [kernels]       run the benchmarks of kernels and figures, then the comparison with other tools
  bench compare [...]   run only the comparison; --help lists its parts
  gallery               redraw docs/gallery.md with the commands on that page
  generate              write the embedded coastlines and standard names again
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
        ["lint"] => lint::all(),
        ["semver", revision] => semver::against(revision),
        ["dist"] => dist::build(),
        ["fuzz", ref rest @ ..] => fuzz::fuzz(rest),
        ["bench"] => kernels().and_then(|()| compare(&[])),
        ["bench", "kernels"] => kernels(),
        ["bench", "compare", ref rest @ ..] => compare(rest),
        ["generate"] => generated::write(),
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
