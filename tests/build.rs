//! Lists the pages, and makes a function of each of their Rust examples.

use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=../README.md\ncargo::rerun-if-changed=../docs");
    let mut paths = vec![PathBuf::from("../README.md")];
    // A packaged copy has no pages beside it. It builds, and its test fails.
    for entry in fs::read_dir("../docs").into_iter().flatten() {
        paths.push(entry?.path());
    }
    paths.retain(|path| path.exists() && path.extension().is_some_and(|own| own == "md"));
    paths.sort();

    let (mut pages, mut examples) = (String::new(), String::new());
    for path in paths {
        let (name, text) = (path.strip_prefix("..")?, fs::read_to_string(&path)?);
        writeln!(pages, "({name:?}, {text:?}),")?;
        for block in text.split("\n```rust").skip(1) {
            let block = block.split("```").next().unwrap_or_default();
            let (tag, code) = block.split_once('\n').ok_or("an example is empty")?;
            let runs = match tag {
                "" => true,
                ",no_run" => false,
                _ => return Err(format!("{name:?} has an example that is tagged `{tag}`").into()),
            };
            let end = if code.contains("fn main()") {
                "main()"
            } else {
                "Ok(())"
            };
            writeln!(examples, "({name:?}, {runs}, || {{\n{code}{end}\n}}),")?;
        }
    }
    let out = env::var("OUT_DIR")?;
    fs::write(Path::new(&out).join("pages.rs"), format!("&[{pages}]"))?;
    fs::write(
        Path::new(&out).join("examples.rs"),
        format!("&[{examples}]"),
    )?;
    Ok(())
}
