//! What cargo knows of the workspace.

use anyhow::{Context, Result};
use serde_json::Value;

use crate::process::{cargo, output};

pub(crate) const UMBRELLA: &str = "climate-diagnostics";

pub(crate) struct Package {
    pub(crate) name: String,
    pub(crate) features: Vec<String>,
    /// Those that users of the package get, so not those of its tests.
    pub(crate) dependencies: Vec<String>,
    /// Whether it is under `crates`, and not a tool of the project.
    pub(crate) is_product: bool,
}

/// The packages that `cargo metadata` describes with these options.
pub(crate) fn metadata(options: &[&str]) -> Result<Vec<Value>> {
    let printed = output(cargo(["metadata", "--format-version", "1"]).args(options))?;
    let all: Value = serde_json::from_slice(&printed)?;
    all["packages"]
        .as_array()
        .cloned()
        .context("cargo lists no packages")
}

pub(crate) fn packages() -> Result<Vec<Package>> {
    let text = |value: &Value| value.as_str().unwrap_or_default().to_owned();
    let package = |own: &Value| {
        let dependencies = own["dependencies"].as_array().into_iter().flatten();
        let folder = std::path::PathBuf::from(text(&own["manifest_path"]));
        Package {
            name: text(&own["name"]),
            features: own["features"]
                .as_object()
                .into_iter()
                .flat_map(|all| all.keys().cloned())
                .collect(),
            dependencies: dependencies
                .filter(|other| other["kind"] != "dev")
                .map(|other| text(&other["name"]))
                .collect(),
            is_product: folder
                .ancestors()
                .nth(2)
                .is_some_and(|parent| parent.ends_with("crates")),
        }
    };
    Ok(metadata(&["--no-deps"])?.iter().map(package).collect())
}
