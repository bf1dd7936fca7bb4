//! Panels on a page, with their headings and keys.

use cd_array::{Result, bail};

use crate::canvas::{Canvas, MARGIN};
use crate::classes::ColourScale;
use crate::figure::{Content, Figure, Panel};
use crate::geometry::Point;
use crate::page::{Heading, Page};
use crate::shade::{Key, Note, Shaded, Swatch};
use crate::{chart, map, section};

/// The space between columns, and between rows.
const GUTTER: Point = [16.0, 10.0];

/// How far a frame may move to line up with the others of its column.
const MAX_INDENT: f64 = 50.0;

/// A chart, section or map with its axes, but without heading or colour bar.
pub(crate) trait Body {
    /// The width that suits it alone on a page.
    fn width(&self) -> f64;

    /// The height that suits it at a width.
    fn height(&self, width: f64) -> f64;

    fn least_height(&self) -> f64 {
        170.0
    }

    /// The height beyond which it would not grow.
    fn greatest_height(&self, _width: f64) -> f64 {
        f64::INFINITY
    }

    /// Where its frame would start.
    fn left(&self, size: Point) -> f64;

    fn shaded(&self) -> Option<&Shaded<'_>> {
        None
    }

    fn notes(&self) -> Vec<Note> {
        Vec::new()
    }

    /// Draws from the origin.
    fn draw(&self, canvas: &mut Canvas, slot: &Slot) -> Result<()>;
}

/// What a body is given to draw with.
pub(crate) struct Slot<'a> {
    pub(crate) size: Point,
    /// Where a frame that can stretch starts, so that those of a column line up.
    pub(crate) left: f64,
    pub(crate) scale: Option<&'a ColourScale>,
    /// Pixels per unit for what is drawn as an image.
    pub(crate) resolution: f64,
}

/// Panels that have their colours in common.
struct Group<'a> {
    members: Vec<usize>,
    fields: Vec<&'a Shaded<'a>>,
    scale: Option<ColourScale>,
}

pub(crate) fn draw(figure: &Figure, canvas: &mut Canvas) -> Result<Page> {
    Page::check(figure.size)?;
    if figure.columns == Some(0) {
        bail!(InvalidArgument, "a layout needs at least one column");
    }
    let (panels, count) = (&figure.panels, figure.panels.len());
    let above = |panel: &Panel| format!("{}\n{}", figure.title, panel.title);
    let bodies = panels
        .iter()
        .map(|panel| plan(panel, &above(panel)))
        .collect::<Result<Vec<_>>>()?;
    let groups = groups(&bodies, figure.separate_scales)?;
    let group_of = |index: usize| groups.iter().find(|group| group.members.contains(&index));
    let columns = figure
        .columns
        .unwrap_or_else(|| usual_columns(&bodies))
        .min(count);
    let rows: Vec<Vec<usize>> = (0..count)
        .collect::<Vec<_>>()
        .chunks(columns)
        .map(<[_]>::to_vec)
        .collect();
    let greatest = |row: &[usize], measure: &dyn Fn(usize) -> f64| {
        row.iter().map(|index| measure(*index)).fold(0.0, f64::max)
    };

    let least: f64 = rows
        .iter()
        .map(|row| greatest(row, &|index| bodies[index].least_height()))
        .sum();
    let keys = if groups.len() > 1 {
        rows.len()
    } else {
        groups.len()
    } as f64;
    let least = [
        130.0 + 330.0 * columns as f64,
        100.0 + least + 30.0 * rows.len() as f64 + 100.0 * keys,
    ];
    let fixed = figure.size.map(|pixels| Page::of_pixels(pixels, least));
    let widest = bodies.iter().map(|body| body.width()).fold(0.0, f64::max);
    let room = match (fixed, columns) {
        (Some(page), _) => page.size[0] - 2.0 * MARGIN,
        (_, 1) if count == 1 => widest.ceil(),
        (_, 1) => widest.min(680.0).ceil(),
        _ => (260.0 + 330.0 * columns as f64)
            .min(0.8 * widest * columns as f64)
            .ceil(),
    };
    let width = ((room + GUTTER[0]) / columns as f64 - GUTTER[0]).floor();

    // A lone group has one bar under all panels, beside the notes that hold for all of its members.
    let notes: Vec<Vec<Note>> = bodies.iter().map(|body| body.notes()).collect();
    let shared = groups.first().filter(|_| groups.len() == 1);
    let mut common: Vec<Note> = Vec::new();
    for note in notes.iter().flatten() {
        let everywhere = notes.iter().all(|own| own.is_empty() || own.contains(note));
        let gaps = note.swatch == Swatch::Missing && note.text == "No data";
        if (everywhere || gaps) && !common.contains(note) {
            common.push(note.clone());
        }
    }
    let foot = Key::new(
        shared.and_then(|group| group.bar(&figure.title, room)),
        &common,
        room,
    );
    let key = |index: usize| {
        let own: Vec<Note> = notes[index]
            .iter()
            .filter(|note| !common.contains(note))
            .cloned()
            .collect();
        let group = group_of(index).filter(|_| shared.is_none());
        Key::new(
            group.and_then(|group| group.bar(&above(&panels[index]), width)),
            &own,
            width,
        )
    };
    let keys: Vec<Key> = (0..count).map(key).collect();
    let left = |index: usize| {
        bodies[index]
            .left([width, bodies[index].height(width)])
            .min(width / 3.0)
    };
    let heading = |(index, panel): (usize, &Panel)| {
        let title = if count > 1 {
            format!("({}) {}", char::from(b'a' + index as u8), panel.title)
        } else {
            String::new()
        };
        Heading::of_panel(&title, &panel.subtitle, width - left(index))
    };
    let headings: Vec<Heading> = panels.iter().enumerate().map(heading).collect();
    let head = Heading::of_page(&figure.title, &figure.subtitle, room);

    let heading_row = |row: &[usize]| greatest(row, &|index| headings[index].height());
    let key_row = |row: &[usize]| greatest(row, &|index| keys[index].height());
    let around: f64 = rows
        .iter()
        .map(|row| heading_row(row) + key_row(row) + GUTTER[1])
        .sum();
    let around = around - GUTTER[1] + head.height() + foot.height() + 2.0 * MARGIN;
    let mut heights: Vec<f64> = rows
        .iter()
        .map(|row| greatest(row, &|index| bodies[index].height(width)))
        .collect();
    if let Some(page) = fixed {
        let stretch = (page.size[1] - around) / heights.iter().sum::<f64>();
        for (height, row) in heights.iter_mut().zip(&rows) {
            *height = (*height * stretch)
                .min(greatest(row, &|index| bodies[index].greatest_height(width)));
        }
    }
    let height = around + heights.iter().sum::<f64>();
    let page = fixed.unwrap_or(Page::natural([room + 2.0 * MARGIN, height]));

    let mut top = MARGIN + (page.size[1] - height) / 2.0;
    head.draw(canvas, [page.size[0] / 2.0, top]);
    top += head.height();
    let size = |index: usize| [width, heights[index / columns]];
    let stretches = |index: &usize| bodies[*index].greatest_height(width).is_infinite();
    for row in &rows {
        let body_top = top + heading_row(row);
        for (column, &index) in row.iter().enumerate() {
            let aligned: Vec<usize> = match stretches(&index) {
                true => (column..count).step_by(columns).filter(stretches).collect(),
                false => vec![index],
            };
            let lefts = aligned.iter().map(|&other| bodies[other].left(size(other)));
            let own = bodies[index].left(size(index));
            let slot = Slot {
                size: size(index),
                left: lefts
                    .filter(|left| *left < own + MAX_INDENT)
                    .fold(own, f64::max),
                scale: group_of(index).and_then(|group| group.scale.as_ref()),
                // Twice the pixels of a small figure, whose SVG may be enlarged.
                resolution: (2.0 * page.resolution)
                    .min(2.0)
                    .max(page.resolution)
                    .min(4.0),
            };
            let x = MARGIN + column as f64 * (width + GUTTER[0]);
            let indent = slot.left.min(width - headings[index].width());
            headings[index].draw(canvas, [x + indent, body_top - headings[index].height()]);
            canvas.shifted([x, body_top], |canvas| bodies[index].draw(canvas, &slot))?;
            canvas.shifted([x, body_top + slot.size[1]], |canvas| {
                keys[index].draw(canvas)
            });
        }
        top = body_top + size(row[0])[1] + key_row(row) + GUTTER[1];
    }
    canvas.shifted([MARGIN, top - GUTTER[1]], |canvas| foot.draw(canvas));
    Ok(page)
}

fn plan<'a>(panel: &'a Panel, heading: &str) -> Result<Box<dyn Body + 'a>> {
    let options = &panel.options;
    options.check()?;
    Ok(match &panel.content {
        Content::Chart(chart) => Box::new(chart::Plan::new(chart, options, heading)?),
        Content::Section(section) => Box::new(section::Plan::new(section, options)?),
        Content::Map(field) => Box::new(map::Plan::new(field, options)?),
    })
}

fn groups<'a>(bodies: &'a [Box<dyn Body + 'a>], separate: bool) -> Result<Vec<Group<'a>>> {
    let mut groups: Vec<Group> = Vec::new();
    for (index, body) in bodies.iter().enumerate() {
        let Some(field) = body.shaded() else { continue };
        match groups
            .iter_mut()
            .find(|group| !separate && group.fields[0].shares_scale_with(field))
        {
            Some(group) => {
                group.members.push(index);
                group.fields.push(field);
            }
            None => groups.push(Group {
                members: vec![index],
                fields: vec![field],
                scale: None,
            }),
        }
    }
    for group in &mut groups {
        group.scale = Shaded::scale(&group.fields)?;
    }
    Ok(groups)
}

impl Group<'_> {
    fn bar(&self, heading: &str, room: f64) -> Option<crate::shade::Bar<'_>> {
        Some(Shaded::bar(
            &self.fields,
            self.scale.as_ref()?,
            heading,
            room,
        ))
    }
}

/// Wide panels stand above each other, and others side by side.
fn usual_columns(bodies: &[Box<dyn Body + '_>]) -> usize {
    let wide = bodies
        .iter()
        .all(|body| body.height(body.width()) < 0.6 * body.width());
    match (bodies.len(), wide) {
        (..=3, true) => 1,
        (..=8, true) | (2 | 4, false) => 2,
        (..=9, _) | (..=15, true) => 3,
        _ => 4,
    }
}
