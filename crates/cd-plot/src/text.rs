//! Measuring text in the embedded font, and fitting it to a width.

use std::sync::LazyLock;

use skrifa::instance::{LocationRef, Size};
use skrifa::{FontRef, MetadataProvider};

/// Longer text cannot fit any figure, and would only make wrapping slow.
const MAX_CHARACTERS: usize = 600;

static FONT: LazyLock<Option<FontRef<'static>>> = LazyLock::new(|| FontRef::new(font_data()).ok());

pub(crate) fn font_data() -> &'static [u8] {
    dejavu::sans::regular()
}

/// The width of one line.
///
/// DejaVu Sans is as wide as any font that a browser would put in its place, so text that fits
/// here fits there.
pub(crate) fn width(text: &str, size: f64) -> f64 {
    let Some(font) = &*FONT else {
        return size * text.chars().count() as f64;
    };
    let (glyphs, metrics) = (
        font.charmap(),
        font.glyph_metrics(Size::new(1000.0), LocationRef::default()),
    );
    let advance = |c| {
        glyphs
            .map(c)
            .and_then(|glyph| metrics.advance_width(glyph))
            .unwrap_or(1000.0)
    };
    size * text.chars().map(|c| f64::from(advance(c))).sum::<f64>() / 1000.0
}

/// Whether the embedded font can draw `c`.
pub(crate) fn has_glyph(c: char) -> bool {
    c.is_whitespace()
        || FONT
            .as_ref()
            .is_some_and(|font| font.charmap().map(c).is_some())
}

/// Text broken into lines.
pub(crate) struct Paragraph {
    pub(crate) lines: Vec<String>,
    pub(crate) size: f64,
}

impl Paragraph {
    /// Wraps `text`, then shrinks it by up to a quarter, and only then cuts it short.
    pub(crate) fn fit(text: &str, size: f64, room: f64, max_lines: usize) -> Self {
        let text: String = text.chars().take(MAX_CHARACTERS).collect();
        let mut paragraph = Self {
            lines: Vec::new(),
            size,
        };
        for shrink in [1.0, 0.9, 0.82, 0.75] {
            paragraph = Self {
                lines: wrap(&text, size * shrink, room),
                size: size * shrink,
            };
            if paragraph.lines.len() <= max_lines {
                return paragraph;
            }
        }
        paragraph.lines.truncate(max_lines);
        if let Some(last) = paragraph.lines.last_mut() {
            while width(last, paragraph.size) + paragraph.size > room && last.pop().is_some() {}
            last.push('…');
        }
        paragraph
    }

    pub(crate) fn width(&self) -> f64 {
        self.lines
            .iter()
            .map(|line| width(line, self.size))
            .fold(0.0, f64::max)
    }

    pub(crate) fn line_height(&self) -> f64 {
        1.3 * self.size
    }

    pub(crate) fn height(&self) -> f64 {
        self.line_height() * self.lines.len() as f64
    }
}

fn wrap(text: &str, size: f64, room: f64) -> Vec<String> {
    let mut lines = Vec::new();
    for given in text.lines() {
        let mut line = String::new();
        for word in given.split_whitespace() {
            if !line.is_empty() {
                if width(&format!("{line} {word}"), size) > room {
                    lines.push(std::mem::take(&mut line));
                } else {
                    line.push(' ');
                }
            }
            let mut used = width(&line, size);
            for c in word.chars() {
                let advance = width(c.encode_utf8(&mut [0; 4]), size);
                if used + advance > room && !line.is_empty() {
                    lines.push(std::mem::take(&mut line));
                    used = 0.0;
                }
                line.push(c);
                used += advance;
            }
        }
        lines.extend((!line.is_empty()).then_some(line));
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_digit_is_1303_of_2048_units_wide() {
        assert!((width("0", 2048.0) - 1303.0).abs() < 0.1);
    }

    #[test]
    fn any_text_fits_its_room() {
        for text in ["word ".repeat(300), "W".repeat(300), "two\nlines".into()] {
            let paragraph = Paragraph::fit(&text, 16.0, 200.0, 2);
            assert_eq!(paragraph.lines.len(), 2);
            assert!(
                paragraph
                    .lines
                    .iter()
                    .all(|line| width(line, paragraph.size) <= 200.001)
            );
        }
    }
}
