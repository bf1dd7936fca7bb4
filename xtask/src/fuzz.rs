//! Running the targets of `fuzz/` under libFuzzer, on stable Rust.

use anyhow::{Context, Result, bail, ensure};

use crate::libnetcdf;
use crate::process::{cargo, root, run, target};

const USUAL_SECONDS: u32 = 180;
/// The coverage by which libFuzzer steers. A sanitizer would need a nightly compiler.
const RUSTFLAGS: &str = "--cfg fuzzing -Cpasses=sancov-module \
    -Cllvm-args=-sanitizer-coverage-level=4 \
    -Cllvm-args=-sanitizer-coverage-inline-8bit-counters \
    -Cllvm-args=-sanitizer-coverage-pc-table \
    -Cllvm-args=-sanitizer-coverage-trace-compares";
/// Inputs are a few kilobytes at most, so more time or memory than this is a fault.
const LIMITS: [&str; 2] = ["-timeout=5", "-rss_limit_mb=1024"];

/// Takes `[TARGET] [SECONDS]`, and stops at the first fault.
pub(crate) fn fuzz(arguments: &[&str]) -> Result<()> {
    let (wanted, seconds) = match *arguments {
        [] => (None, None),
        [seconds] if seconds.starts_with(|c: char| c.is_ascii_digit()) => (None, Some(seconds)),
        [name] => (Some(name), None),
        [name, seconds] => (Some(name), Some(seconds)),
        _ => bail!("write it as `cargo xtask fuzz [TARGET] [SECONDS]`"),
    };
    let seconds = seconds.map_or(Ok(USUAL_SECONDS), |text| {
        // To libFuzzer, 0 means for ever.
        let seconds = text.parse().ok().filter(|&seconds| seconds > 0);
        seconds.with_context(|| format!("`{text}` is not a whole number of seconds above zero"))
    })?;
    let names = names()?;
    if let Some(wanted) = wanted {
        ensure!(
            names.iter().any(|name| name == wanted),
            "there is no target `{wanted}`; choose from: {}",
            names.join(", ")
        );
    }
    libnetcdf::ensure()?;
    names
        .iter()
        .filter(|name| wanted.is_none_or(|wanted| wanted == *name))
        .try_for_each(|name| fuzz_one(name, seconds))
}

fn names() -> Result<Vec<String>> {
    let mut names = Vec::new();
    for entry in root().join("fuzz/src/bin").read_dir()? {
        let path = entry?.path();
        names.extend(path.file_stem().map(|stem| stem.display().to_string()));
    }
    names.sort();
    Ok(names)
}

fn fuzz_one(name: &str, seconds: u32) -> Result<()> {
    let output = target().join("fuzz");
    let corpus = output.join("corpus").join(name);
    std::fs::create_dir_all(&corpus)?;
    let ours = |path: String| Some(root().join(path)).filter(|path| path.exists());
    let dictionary = ours(format!("fuzz/dictionaries/{name}.dict"));
    // Naming the target keeps the flags from build scripts, which do not link libFuzzer.
    run(cargo(["run", "--target", "host-tuple", "--bin", name])
        .args(["--manifest-path", "fuzz/Cargo.toml", "--target-dir"])
        .arg(&output)
        .env("RUSTFLAGS", RUSTFLAGS)
        .arg("--")
        .args(LIMITS)
        // By default, inputs grow too slowly for a run of minutes.
        .arg("-len_control=10")
        .arg(format!("-max_total_time={seconds}"))
        .arg(format!("-artifact_prefix={}-", output.join(name).display()))
        .args(dictionary.map(|path| format!("-dict={}", path.display())))
        // New inputs go to the first folder only.
        .arg(corpus)
        .args(ours(format!("fuzz/seeds/{name}"))))
}
