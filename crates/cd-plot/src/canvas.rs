//! Writing SVG: shapes and text on a page whose origin is at the top left.

use std::fmt::Write;

use crate::geometry::{Point, Rect};
use crate::text::{self, Paragraph};

pub(crate) const INK: &str = "#1a1a1a";
pub(crate) const MUTED_INK: &str = "#555555";
/// The size of tick labels, legends and captions.
pub(crate) const SMALL: f64 = 12.0;
/// The size of axis labels and subtitles.
pub(crate) const NORMAL: f64 = 13.0;
/// The blank border of the page.
pub(crate) const MARGIN: f64 = 14.0;

/// Paths are in whole steps of this fraction of a page unit, which keeps them short.
const PATH_STEPS: f64 = 10.0;

#[derive(Clone, Copy)]
pub(crate) enum Anchor {
    Start,
    Middle,
    End,
}

/// Path data, in steps relative to the point before.
#[derive(Clone, Default)]
pub(crate) struct Path {
    data: String,
    at: [i64; 2],
}

impl Path {
    pub(crate) fn line(&mut self, points: &[Point]) {
        for (index, point) in points.iter().enumerate() {
            let next = steps(*point);
            let _ = match [next[0] - self.at[0], next[1] - self.at[1]] {
                [x, y] if index == 0 => write!(self.data, "m{x} {y}"),
                [0, 0] => Ok(()),
                [x, 0] => write!(self.data, "h{x}"),
                [0, y] => write!(self.data, "v{y}"),
                [x, y] => write!(self.data, "l{x} {y}"),
            };
            self.at = next;
        }
    }

    pub(crate) fn polygon(&mut self, points: &[Point]) {
        if let Some(first) = points.first() {
            self.line(points);
            self.data.push('z');
            self.at = steps(*first);
        }
    }

    /// A dot as wide as the stroke. It has some length, as viewers differ on empty segments.
    pub(crate) fn dot(&mut self, [x, y]: Point) {
        self.line(&[[x, y]]);
        self.data.push_str("h1");
        self.at[0] += 1;
    }

    /// A shaft with an open head, which shrinks with a short one.
    pub(crate) fn arrow(&mut self, tail: Point, tip: Point) {
        let (dx, dy) = (tip[0] - tail[0], tip[1] - tail[1]);
        let head = (4.2 / dx.hypot(dy)).min(0.45);
        let barb = |side: f64| {
            [
                tip[0] - head * (dx + side * dy),
                tip[1] - head * (dy - side * dx),
            ]
        };
        self.line(&[tail, tip]);
        self.line(&[barb(0.45), tip, barb(-0.45)]);
    }

    pub(crate) fn bytes(&self) -> usize {
        self.data.len()
    }

    pub(crate) fn of_line(points: &[Point]) -> Self {
        let mut path = Self::default();
        path.line(points);
        path
    }

    pub(crate) fn of_polygon(points: &[Point]) -> Self {
        let mut path = Self::default();
        path.polygon(points);
        path
    }
}

fn steps(point: Point) -> [i64; 2] {
    point.map(|value| (value * PATH_STEPS).round().clamp(-1e9, 1e9) as i64)
}

/// A page being drawn.
#[derive(Default)]
pub(crate) struct Canvas {
    body: String,
    /// The first character that the embedded font cannot draw.
    pub(crate) missing_glyph: Option<char>,
}

impl Canvas {
    pub(crate) fn fill(&mut self, path: &Path, colour: &str) {
        self.path(path, &format!(r#"fill="{colour}" fill-rule="evenodd""#));
    }

    /// Fills shapes that must meet their neighbours without a hairline of background.
    pub(crate) fn fill_tiles(&mut self, path: &Path, colour: &str) {
        self.path(
            path,
            &format!(r#"fill="{colour}" shape-rendering="crispEdges""#),
        );
    }

    /// Fills so that what lies beneath shows through.
    pub(crate) fn tint(&mut self, path: &Path, colour: &str) {
        self.path(path, &format!(r#"fill="{colour}" fill-opacity="0.22""#));
    }

    pub(crate) fn stroke(&mut self, path: &Path, colour: &str, width: f64) {
        self.stroke_with(path, colour, width, "");
    }

    /// A pale edge, which keeps a dark line that is drawn over it visible on dark colours.
    pub(crate) fn glow(&mut self, path: &Path, width: f64) {
        self.stroke_with(path, "#ffffff", width, r#" stroke-opacity="0.3""#);
    }

    /// Whitens the ground for a label that stands on data.
    pub(crate) fn veil(&mut self, place: Rect) {
        self.path(
            &Path::of_polygon(&place.corners()),
            r##"fill="#ffffff" fill-opacity="0.8""##,
        );
    }

    /// Strokes with a dash and a space, each of the given length.
    pub(crate) fn dash(&mut self, path: &Path, colour: &str, width: f64, pattern: [f64; 2]) {
        let [dash, space] = pattern.map(|length| (length * PATH_STEPS).round());
        self.stroke_with(
            path,
            colour,
            width,
            &format!(r#" stroke-dasharray="{dash} {space}""#),
        );
    }

    fn stroke_with(&mut self, path: &Path, colour: &str, width: f64, extra: &str) {
        let width = width * PATH_STEPS;
        self.path(
            path,
            &format!(r#"fill="none" stroke="{colour}" stroke-width="{width:.1}"{extra}"#),
        );
    }

    fn path(&mut self, path: &Path, paint: &str) {
        if !path.data.is_empty() {
            let (data, scale) = (&path.data, 1.0 / PATH_STEPS);
            let _ = writeln!(
                self.body,
                r#"<path transform="scale({scale})" {paint} d="{data}"/>"#
            );
        }
    }

    /// Shows what `draw` draws only inside `outline`.
    pub(crate) fn clipped<T>(&mut self, outline: &Path, draw: impl FnOnce(&mut Self) -> T) -> T {
        // Named after the outline, so that figures inlined in one web page do not share an id.
        let id = (outline.data.bytes()).fold(self.body.len() as u64, |hash, byte| {
            hash.wrapping_mul(1_000_003).wrapping_add(byte.into())
        });
        let _ = write!(self.body, r#"<clipPath id="clip{id:x}">"#);
        self.path(outline, r#"clip-rule="evenodd""#);
        let _ = writeln!(self.body, r#"</clipPath><g clip-path="url(#clip{id:x})">"#);
        let result = draw(self);
        self.body.push_str("</g>\n");
        result
    }

    /// Draws with the origin at `origin`.
    pub(crate) fn shifted<T>(&mut self, [x, y]: Point, draw: impl FnOnce(&mut Self) -> T) -> T {
        // Whole units keep an image's pixels on those of the PNG.
        let _ = writeln!(self.body, r#"<g transform="translate({x:.0} {y:.0})">"#);
        let result = draw(self);
        self.body.push_str("</g>\n");
        result
    }

    pub(crate) fn image(&mut self, place: Rect, png: &[u8]) {
        use base64::Engine;
        let data = base64::engine::general_purpose::STANDARD.encode(png);
        let ([x, y], width, height) = (place.min, place.width(), place.height());
        let _ = writeln!(
            self.body,
            r#"<image x="{x:.3}" y="{y:.3}" width="{width:.3}" height="{height:.3}" preserveAspectRatio="none" image-rendering="optimizeSpeed" xlink:href="data:image/png;base64,{data}"/>"#
        );
    }

    /// One line, with the middle of its digits at the height of `at`.
    pub(crate) fn text(
        &mut self,
        text: &str,
        [x, y]: Point,
        size: f64,
        anchor: Anchor,
        colour: &str,
    ) {
        let anchor = match anchor {
            Anchor::Start => "start",
            Anchor::Middle => "middle",
            Anchor::End => "end",
        };
        let y = y + 0.36 * size;
        let text = escape(text);
        self.missing_glyph = self
            .missing_glyph
            .or_else(|| text.chars().find(|&c| !text::has_glyph(c)));
        let _ = writeln!(
            self.body,
            r#"<text x="{x:.1}" y="{y:.1}" font-size="{size:.1}" text-anchor="{anchor}" fill="{colour}">{text}</text>"#
        );
    }

    /// One line about `centre`, turned clockwise, with a pale edge that sets it off from dark colours.
    pub(crate) fn slanted_text(&mut self, text: &str, [x, y]: Point, degrees: f64, size: f64) {
        let _ = writeln!(
            self.body,
            r##"<g transform="translate({x:.1} {y:.1}) rotate({degrees:.0})" stroke="#ffffff" stroke-opacity="0.6" stroke-width="2" paint-order="stroke">"##
        );
        self.text(text, [0.0, 0.0], size, Anchor::Middle, "#000000");
        self.body.push_str("</g>\n");
    }

    /// Lines downwards from `top`.
    pub(crate) fn paragraph(
        &mut self,
        paragraph: &Paragraph,
        top: Point,
        anchor: Anchor,
        colour: &str,
    ) {
        for (row, line) in paragraph.lines.iter().enumerate() {
            let y = top[1] + (row as f64 + 0.5) * paragraph.line_height();
            self.text(line, [top[0], y], paragraph.size, anchor, colour);
        }
    }

    /// Lines that read upwards, centred on the height of `left` and to the right of it.
    pub(crate) fn upright_paragraph(&mut self, paragraph: &Paragraph, left: Point) {
        let _ = writeln!(
            self.body,
            r#"<g transform="translate({:.1} {:.1}) rotate(-90)">"#,
            left[0], left[1]
        );
        self.paragraph(paragraph, [0.0, 0.0], Anchor::Middle, INK);
        self.body.push_str("</g>\n");
    }

    /// The document: a page of `page` units, displayed at `pixels`.
    pub(crate) fn to_svg(&self, page: Point, pixels: [u32; 2], title: &str) -> String {
        let ([width, height], [columns, rows]) = (page, pixels);
        format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="{columns}" height="{rows}" viewBox="0 0 {width:.3} {height:.3}" font-family="'DejaVu Sans', Verdana, Helvetica, Arial, sans-serif" stroke-linejoin="round" stroke-linecap="round">
<title>{}</title>
<rect x="-1" y="-1" width="{:.0}" height="{:.0}" fill="#ffffff"/>
{}</svg>
"##,
            escape(title),
            width + 3.0,
            height + 3.0,
            self.body
        )
    }
}

fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            // XML has no way to write these.
            _ if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') => escaped.push(' '),
            _ => escaped.push(c),
        }
    }
    escaped
}
