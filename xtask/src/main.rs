//! The project's own commands.

mod geography;

use anyhow::{Result, bail};

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    if let [task, package] = arguments.as_slice()
        && task == "geography"
    {
        return geography::generate(package.as_ref());
    }
    bail!("unknown task {arguments:?}")
}
