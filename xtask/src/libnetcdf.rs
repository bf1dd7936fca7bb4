//! Seeing to the one system library that the workspace needs.

use std::io::{IsTerminal, stdin};
use std::process::Command;

use anyhow::{Result, bail};

use crate::process::{run, succeeds};

/// Each package manager's commands. All but Homebrew's need root.
const MANAGERS: [&[&str]; 6] = [
    &[
        "apt-get update",
        "apt-get install -y libnetcdf-dev pkg-config",
    ],
    &["dnf install -y netcdf-devel hdf5-devel pkgconf-pkg-config"],
    &["zypper --non-interactive install netcdf-devel hdf5-devel pkg-config"],
    &["pacman -S --needed --noconfirm netcdf pkgconf"],
    &["apk add netcdf-dev hdf5-dev pkgconf"],
    &["brew install netcdf pkgconf"],
];

fn is_installed() -> bool {
    std::env::var_os("NETCDF_DIR").is_some() || succeeds("pkg-config", &["--exists", "netcdf"])
}

/// Installs libnetcdf if it is missing, asking first on a terminal, or says what to run.
pub(crate) fn ensure() -> Result<()> {
    if is_installed() {
        return Ok(());
    }
    let program = |line: &'static str| line.split(' ').next().unwrap_or(line);
    let Some(lines) = MANAGERS
        .into_iter()
        .find(|lines| succeeds(program(lines[0]), &["--version"]))
    else {
        bail!(
            "libnetcdf is missing, and no known package manager is here. Install it, for example with\n\n    \
             conda install -c conda-forge libnetcdf\n\nand set NETCDF_DIR and HDF5_DIR to where it went."
        );
    };
    let is_root = Command::new("id")
        .arg("-u")
        .output()
        .is_ok_and(|id| id.stdout.trim_ascii() == b"0");
    let sudo = if is_root || program(lines[0]) == "brew" {
        ""
    } else {
        "sudo "
    };
    let lines: Vec<String> = lines.iter().map(|line| format!("{sudo}{line}")).collect();
    let shown = format!("\n\n    {}\n", lines.join(" && "));
    let allowed = if stdin().is_terminal() {
        eprint!("libnetcdf is missing. This installs it:{shown}\nRun it now? [Y/n] ");
        let mut answer = String::new();
        stdin().read_line(&mut answer)? > 0
            && ["", "y", "yes"].contains(&&*answer.trim().to_lowercase())
    } else {
        sudo.is_empty() || succeeds("sudo", &["-n", "true"])
    };
    let install = |line: &String| {
        eprintln!("Installing libnetcdf: {line}");
        let words: Vec<&str> = line.split(' ').collect();
        run(Command::new(words[0])
            .args(&words[1..])
            .env("DEBIAN_FRONTEND", "noninteractive"))
    };
    if !allowed || lines.iter().try_for_each(install).is_err() || !is_installed() {
        bail!("libnetcdf is missing. Install it with this command, and try again:{shown}");
    }
    Ok(())
}
