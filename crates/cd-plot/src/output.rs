//! From SVG to pixels, and to a file.

use std::io::Write;
use std::path::Path;

use cd_array::{Result, error};
use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg;

use crate::text;

pub(crate) fn render_png(svg: &str, [width, height]: [u32; 2]) -> Result<Vec<u8>> {
    let fonts = usvg::FontdbResolver::new(|| {
        let mut fonts = usvg::fontdb::Database::new();
        fonts.load_font_data(text::font_data().to_vec());
        fonts
    });
    let resolvers = usvg::Resolvers {
        font: &fonts,
        ..usvg::Resolvers::default()
    };
    let tree = usvg::Tree::from_str(svg, &usvg::Options::default(), &resolvers)
        .map_err(|cause| error!(Limit, "cannot render the figure: {cause}"))?;
    let mut pixmap = blank_image(width, height)?;
    let zoom = Transform::from_scale(
        width as f32 / tree.size().width(),
        height as f32 / tree.size().height(),
    );
    resvg::render(&tree, zoom, &mut pixmap.as_mut());
    encode_png(&pixmap)
}

fn blank_image(width: u32, height: u32) -> Result<Pixmap> {
    Pixmap::new(width, height)
        .ok_or_else(|| error!(Limit, "cannot make an image of {width} by {height} pixels"))
}

fn encode_png(pixmap: &Pixmap) -> Result<Vec<u8>> {
    pixmap
        .encode_png()
        .map_err(|cause| error!(Io, "cannot encode the figure as PNG: {cause}"))
}

/// Leaves at `path` either all of `bytes` or what was there before.
pub(crate) fn write_atomically(path: &Path, bytes: &[u8]) -> Result<()> {
    let write = || {
        let folder = path
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty());
        // Opened here because a temporary file is otherwise readable by its owner alone.
        let mut file = tempfile::Builder::new()
            .make_in(folder.unwrap_or(Path::new(".")), |name| {
                std::fs::File::create_new(name)
            })?;
        file.write_all(bytes)?;
        file.as_file().sync_all()?;
        file.persist(path)?;
        Ok(())
    };
    write().map_err(|cause: std::io::Error| {
        error!(Io, "cannot write {}: {cause}", path.display()).caused_by(cause)
    })
}
