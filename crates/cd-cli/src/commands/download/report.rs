//! The summaries of a download and of a dry run.

use climate_diagnostics::chunking::Bytes;
use climate_diagnostics::download::{Fetched, Planned};
use serde_json::{Value, json};

use crate::summary::Summary;

fn bytes(size: u64) -> Bytes {
    usize::try_from(size).unwrap_or(usize::MAX).into()
}

fn files(count: usize) -> String {
    format!("{count} file{}", if count == 1 { "" } else { "s" })
}

pub(super) fn planned(plan: &[Planned]) -> Summary {
    let total = (plan.iter()).try_fold(0_u64, |sum, file| sum.checked_add(file.size()?));
    let size = total.map_or(String::new(), |total| format!(", {}", bytes(total)));
    let mut summary = Summary::new(format!("Would fetch {}{size}:", files(plan.len())));
    let mut facts = Vec::new();
    for file in plan {
        let (path, addresses) = (file.path().display().to_string(), file.addresses());
        let (request, exists) = (file.request(), file.path().exists());
        let words = [
            file.size().map(|size| bytes(size).to_string()),
            exists.then(|| "(exists; kept if it is the same)".to_owned()),
            addresses.first().cloned(),
            (addresses.len() > 1).then(|| format!("({} copies)", addresses.len())),
            request.clone(),
        ];
        summary.row(
            &path,
            Vec::from_iter(words.into_iter().flatten()).join("  "),
        );
        facts.push(json!({
            "path": path,
            "size": file.size(),
            "exists": exists,
            "addresses": addresses,
            "request": request.and_then(|text| text.parse::<Value>().ok()),
        }));
    }
    summary.fact("dry_run", true).fact("files", facts);
    summary
}

pub(super) fn fetched(all: &[Fetched]) -> Summary {
    let new = all.iter().filter(|file| !file.was_skipped()).count();
    let mut summary = Summary::new(match all.len() - new {
        0 => format!("Fetched {}:", files(new)),
        kept => format!("Fetched {}, and kept {kept}:", files(new)),
    });
    let (mut facts, mut outputs) = (Vec::new(), Vec::new());
    for file in all {
        let path = file.path().display().to_string();
        let state = if file.was_skipped() {
            ", already there"
        } else {
            ""
        };
        summary.row(&path, format!("{}{state}", bytes(file.size())));
        facts.push(json!({ "path": path, "size": file.size(), "skipped": file.was_skipped() }));
        outputs.push(path);
    }
    summary.fact("files", facts).fact("outputs", outputs);
    summary
}
