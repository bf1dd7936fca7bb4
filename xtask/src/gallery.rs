//! Redraws the pictures of `docs/gallery.md` by running the commands on that page.

use std::collections::{BTreeSet, HashMap};
use std::fs::{self, File};
use std::io::{BufReader, BufWriter};
use std::path::Path;

use anyhow::{Context, Result, ensure};

use crate::process::{cargo, root, run, target};

type Rgb = [u8; 3];

/// What the page runs and shows.
struct Page {
    /// The arguments of each indented line that starts with `climdiag`. A `\` continues a line.
    commands: Vec<Vec<String>>,
    /// The files in `gallery/` that it links to.
    pictures: BTreeSet<String>,
}

impl Page {
    fn read() -> Result<Self> {
        let text = fs::read_to_string(root().join("docs/gallery.md"))?.replace("\\\n", "");
        let lines = text
            .lines()
            .filter_map(|line| line.strip_prefix("    climdiag "));
        let split =
            |line| shlex::split(line).with_context(|| format!("a quote is open in `{line}`"));
        let commands: Vec<Vec<String>> = lines.map(split).collect::<Result<_>>()?;
        let links = text.split("](gallery/").skip(1);
        let pictures: BTreeSet<String> = links
            .filter_map(|rest| Some(rest.split_once(')')?.0.to_owned()))
            .collect();
        let drawn: BTreeSet<String> = commands
            .iter()
            .flatten()
            .filter(|word| word.ends_with(".png"))
            .cloned()
            .collect();
        let odd: Vec<&String> = pictures.symmetric_difference(&drawn).collect();
        ensure!(
            odd.is_empty(),
            "docs/gallery.md must both draw and show {odd:?}"
        );
        Ok(Self { commands, pictures })
    }
}

pub(crate) fn redraw() -> Result<()> {
    let page = Page::read()?;
    let (scratch, gallery) = (target().join("gallery"), root().join("docs/gallery"));
    empty(&scratch)?;
    for entry in fs::read_dir(root().join("crates/climate-diagnostics/data"))? {
        let entry = entry?;
        fs::copy(entry.path(), scratch.join(entry.file_name()))?;
    }
    for arguments in &page.commands {
        let mut climdiag = cargo(["run", "--quiet", "--package", "cd-cli", "--target-dir"]);
        climdiag
            .arg(target())
            .arg("--manifest-path")
            .arg(root().join("Cargo.toml"));
        run(climdiag.arg("--").args(arguments).current_dir(&scratch))?;
    }
    empty(&gallery)?;
    for name in &page.pictures {
        shrink(&scratch.join(name), &gallery.join(name)).with_context(|| name.clone())?;
    }
    Ok(())
}

fn empty(folder: &Path) -> Result<()> {
    if folder.exists() {
        fs::remove_dir_all(folder)?;
    }
    Ok(fs::create_dir_all(folder)?)
}

/// Halves a picture and gives it 256 colours, so that the repository stays small.
fn shrink(from: &Path, to: &Path) -> Result<()> {
    let mut reader = png::Decoder::new(BufReader::new(File::open(from)?)).read_info()?;
    let mut bytes = vec![0; reader.output_buffer_size().context("it is too large")?];
    let info = reader.next_frame(&mut bytes)?;
    ensure!(info.color_type == png::ColorType::Rgba, "it is not RGBA");
    let [columns, rows] = [info.width / 2, info.height / 2].map(|side| side as usize);
    let pixel = |index: usize| {
        let first = 2 * (index / columns) * info.line_size + 8 * (index % columns);
        let four = [0, 4, info.line_size, info.line_size + 4];
        [0, 1, 2].map(|channel| {
            (four
                .iter()
                .map(|step| u32::from(bytes[first + step + channel]))
                .sum::<u32>()
                / 4) as u8
        })
    };
    let pixels: Vec<Rgb> = (0..columns * rows).map(pixel).collect();
    let (palette, entries) = palette(&pixels);
    let mut encoder = png::Encoder::new(
        BufWriter::new(File::create(to)?),
        columns as u32,
        rows as u32,
    );
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_palette(palette.as_flattened());
    encoder.set_compression(png::Compression::High);
    encoder.set_filter(png::Filter::NoFilter);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(
        &pixels
            .iter()
            .map(|pixel| entries[pixel])
            .collect::<Vec<_>>(),
    )?;
    Ok(writer.finish()?)
}

/// A palette, and the entry for each colour. It grows by the colour whose pixels it serves worst,
/// so the flat colours of a map stay exact.
fn palette(pixels: &[Rgb]) -> (Vec<Rgb>, HashMap<Rgb, u8>) {
    let mut sorted = pixels.to_vec();
    sorted.sort_unstable();
    // Each colour with its count, its nearest entry, and the squared distance from that.
    let runs = sorted.chunk_by(|a, b| a == b);
    let mut colours: Vec<(Rgb, u64, u8, u64)> = runs
        .map(|run| (run[0], run.len() as u64, 0, 1 << 20))
        .collect();
    let mut palette = Vec::new();
    for entry in 0..=u8::MAX {
        let worst = colours
            .iter()
            .max_by_key(|(_, count, _, distance)| count * distance);
        let Some(&(chosen, ..)) = worst else { break };
        palette.push(chosen);
        for (colour, _, nearest, least) in &mut colours {
            let distance = (0..3)
                .map(|i| u64::from(colour[i].abs_diff(chosen[i])).pow(2))
                .sum();
            if distance < *least {
                (*nearest, *least) = (entry, distance);
            }
        }
    }
    (
        palette,
        colours
            .into_iter()
            .map(|(colour, _, entry, _)| (colour, entry))
            .collect(),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_folder_holds_the_pictures_of_the_page() {
        let files = fs::read_dir(root().join("docs/gallery")).unwrap();
        let names: BTreeSet<String> = files
            .map(|file| file.unwrap().file_name().into_string().unwrap())
            .collect();
        assert_eq!(names, Page::read().unwrap().pictures);
    }
}
