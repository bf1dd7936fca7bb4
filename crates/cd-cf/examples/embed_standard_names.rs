//! Prints CF's standard-name table, from the XML file given, in the form that this crate embeds.

use std::fs::File;
use std::io::BufReader;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args_os()
        .nth(1)
        .ok_or("give the path of cf-standard-name-table.xml")?;
    print!(
        "{}",
        cd_cf::StandardNames::from_xml(BufReader::new(File::open(path)?))?.to_tsv()
    );
    Ok(())
}
