//! The project's own commands.

use anyhow::{Result, bail};

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    bail!("unknown task {arguments:?}")
}
