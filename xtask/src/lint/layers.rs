//! The crates depend on each other as docs/architecture.md says.

use anyhow::{Context, Result, ensure};

use crate::process::{cargo, output, root};
use crate::workspace::{self, Package, UMBRELLA};

/// The crates that may link libnetcdf: the one that reads files, and those that sit on it.
const WITH_FILES: [&str; 3] = ["cd-io", UMBRELLA, "cd-cli"];

pub(super) fn check() -> Result<()> {
    let mut packages = workspace::packages()?;
    packages.retain(|package| package.is_product);
    let page = std::fs::read_to_string(root().join("docs/architecture.md"))?;
    check_direction(&packages, &page)?;
    for Package { name, .. } in packages
        .iter()
        .filter(|own| !WITH_FILES.contains(&own.name.as_str()))
    {
        let tree = [
            "tree",
            "--all-features",
            "--edges",
            "normal,build",
            "--prefix",
            "none",
            "--package",
            name,
        ];
        let tree = String::from_utf8(output(&mut cargo(tree))?)?;
        let links =
            |line: &str| line.starts_with("netcdf-sys ") || line.starts_with("hdf5-metno-sys ");
        ensure!(
            !tree.lines().any(links),
            "{name} links libnetcdf, which only {} may",
            WITH_FILES.join(", ")
        );
    }
    Ok(())
}

/// A crate may depend only on those above it in the table of `page`.
fn check_direction(packages: &[Package], page: &str) -> Result<()> {
    let row = |name: &str| {
        page.lines()
            .position(|line| line.starts_with(&format!("| `{name}` |")))
    };
    for Package {
        name, dependencies, ..
    } in packages
    {
        let own =
            row(name).with_context(|| format!("docs/architecture.md does not list {name}"))?;
        for other in dependencies {
            ensure!(
                row(other) < Some(own),
                "{name} depends on {other}, which docs/architecture.md puts below it"
            );
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_crates_above_may_be_used() {
        let check = |name: &str, dependency: &str| {
            let package = Package {
                name: name.to_owned(),
                features: Vec::new(),
                dependencies: vec![dependency.to_owned()],
                is_product: true,
            };
            check_direction(&[package], "| `low` | arrays |\n| `high` | figures |").is_ok()
        };
        assert!(check("high", "low") && check("low", "ndarray"));
        assert!(!check("low", "high") && !check("unlisted", "low"));
    }
}
