//! Figures, checked by their text and by the colours of their pixels.

mod charts;
mod kinds;
mod maps;
mod overlays;

use cd_plot::Figure;

/// Each piece of text in a figure with its height on its panel, in the order of drawing.
fn placed_texts(figure: &Figure) -> Vec<(String, f64)> {
    let svg = figure.to_svg().unwrap();
    let text = |line: &str| {
        let (tag, rest) = line.strip_prefix("<text ")?.split_once('>')?;
        let y = tag.split('"').nth(3)?.parse().ok()?;
        Some((rest.strip_suffix("</text>")?.to_owned(), y))
    };
    svg.lines().filter_map(text).collect()
}

/// How often `text` stands in a figure.
fn count(figure: &Figure, text: &str) -> usize {
    placed_texts(figure)
        .iter()
        .filter(|(own, _)| own == text)
        .count()
}
