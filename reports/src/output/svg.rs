//! One picture with its letters as outlines, so that it needs no font wherever it is shown.

use std::collections::BTreeMap;

use serde::Serialize;
use ttf_parser::OutlineBuilder;

use super::{Job, TemplateBlock, escape_markup, put, short, templates};
use crate::layout::Tree;
use crate::layout::flow::{COLUMN_GAP, Item, NAME_WIDTH, name_fits_beside, table_line};
use crate::layout::frame::Placed;
use crate::layout::metrics::Metrics;
use crate::text::fonts::{self, Glyph, SCRIPT_SCALE, UNITS};
use crate::text::typeset::{Face, Level, Run, runs};
use crate::text::{Span, Style, clean, plain};
use crate::{Error, Mark};

/// Around the picture, in points.
const PADDING: f32 = 8.0;
const INK: &str = "#000000";

#[derive(Serialize)]
struct Variables {
    title: String,
    fragment: bool,
    width: f64,
    height: f64,
    glyphs: String,
    blocks: Vec<TemplateBlock>,
}

pub(super) fn write(job: &Job) -> Result<String, Error> {
    let items = job.items();
    let widths = items.iter().map(|(item, metrics)| item_width(item, metrics) * metrics.font_size);
    let width = widths.fold(0.0, f32::max);
    let mut glyphs = BTreeMap::new();
    let mut blocks = Vec::new();
    let mut top = PADDING;
    for (index, (item, metrics)) in items.iter().enumerate() {
        let space = if matches!(item, Item::Table(_)) { 0.8 } else { 1.6 };
        top += if index > 0 { space * metrics.font_size } else { 0.0 };
        let mut pen = Pen { out: String::new(), glyphs: &mut glyphs, metrics, top };
        pen.item(item, width / metrics.font_size);
        blocks.push(TemplateBlock::new(item, pen.out, job, |text| {
            let mut out = String::new();
            escape_markup(&plain(text), &mut out);
            out
        }));
        top += item.height(metrics) * metrics.font_size;
    }
    let mut definitions = String::new();
    for ((font, id), glyph) in glyphs {
        let mut path = Path(String::new());
        glyph.outline(&mut path);
        put!(definitions, "<path id=\"g{font}-{id}\" d=\"{}\"/>\n", path.0);
    }
    let variables = Variables {
        title: clean(job.title),
        fragment: job.options.fragment,
        width: short(width + 2.0 * PADDING),
        height: short(top + PADDING),
        glyphs: definitions,
        blocks,
    };
    templates::fill(job, &variables)
}

fn item_width(item: &Item, metrics: &Metrics) -> f32 {
    match item {
        Item::Heading(lines) | Item::Prose(lines) => {
            lines.iter().map(|line| metrics.text_width(line)).fold(0.0, f32::max)
        }
        Item::Table(lines) => {
            let ends = lines.iter().flatten().map(|(x, text)| x + metrics.text_width(text));
            ends.fold(0.0, f32::max)
        }
        Item::Part(1.., tree) if name_fits_beside(tree, metrics) => tree.frame.width + 2.0 * NAME_WIDTH,
        Item::Part(..) | Item::Row(_) => row_width(item.trees()),
    }
}

fn row_width(trees: &[Tree]) -> f32 {
    trees.iter().map(|tree| tree.frame.width + COLUMN_GAP).sum::<f32>() - COLUMN_GAP
}

/// Draws one item. Its methods take ems from the item's corner.
struct Pen<'a> {
    out: String,
    glyphs: &'a mut BTreeMap<(usize, u16), Glyph>,
    metrics: &'a Metrics,
    /// In points.
    top: f32,
}

impl Pen<'_> {
    fn item(&mut self, item: &Item, width: f32) {
        let metrics = self.metrics;
        let height = item.height(metrics);
        match item {
            Item::Heading(lines) | Item::Prose(lines) => {
                for (index, line) in lines.iter().enumerate() {
                    self.text(line, 0.0, (index as f32 + 0.5) * metrics.line, 1.0, None);
                }
            }
            Item::Table(lines) => {
                for (index, line) in lines.iter().enumerate() {
                    let y = (index as f32 + 0.5) * table_line(metrics);
                    line.iter().for_each(|(x, text)| self.text(text, *x, y, 1.0, None));
                }
            }
            Item::Part(..) | Item::Row(_) => {
                if let Item::Part(number @ 1.., tree) = item {
                    let name = [Span::part(*number), Span::symbol(":")];
                    let above = if name_fits_beside(tree, metrics) { height } else { metrics.line };
                    self.text(&name, 0.0, above / 2.0, 1.0, None);
                }
                let mut x = (width - row_width(item.trees())) / 2.0;
                for tree in item.trees() {
                    self.tree(tree, x, height - tree.frame.height);
                    x += tree.frame.width + COLUMN_GAP;
                }
            }
        }
    }

    fn tree(&mut self, tree: &Tree, x: f32, y: f32) {
        let metrics = self.metrics;
        tree.place((x, y), metrics, &mut |node, placed| match placed {
            Placed::Line { x, y, text } => self.text(text, x, y, 1.0, node.mark),
            Placed::Label { x, y, text } => self.text(text, x, y, metrics.label_scale(), node.mark),
            Placed::Bar { x, y, width } => {
                let (x, y) = self.point(x, y - 0.025);
                let (width, height) = (width * metrics.font_size, 0.05 * metrics.font_size);
                put!(self.out, "<rect x=\"{x}\" y=\"{y}\" width=\"{}\"", short(width));
                put!(self.out, " height=\"{}\" fill=\"{}\"/>\n", short(height), ink(node.mark));
            }
        });
    }

    fn point(&self, x: f32, y: f32) -> (f64, f64) {
        let size = self.metrics.font_size;
        (short(PADDING + x * size), short(self.top + y * size))
    }

    /// A line whose middle is at `y`. Inside its group, lengths are font units from the baseline.
    fn text(&mut self, text: &[Span], x: f32, y: f32, scale: f32, mark: Option<Mark>) {
        let (x, y) = self.point(x, y + 0.25 * scale);
        let unit = short(scale * self.metrics.font_size) / f64::from(UNITS);
        put!(self.out, "<g transform=\"translate({x} {y}) scale({unit:.5})\"");
        put!(self.out, " fill=\"{}\">", ink(mark));
        let mut at = 0.0;
        for (index, span) in text.iter().enumerate() {
            at += if index > 0 { self.metrics.space_before(span) } else { 0.0 };
            for run in runs(span) {
                match span.style {
                    Style::Blank => self.blank(at, fonts::run_width(&run)),
                    _ => self.run(&run, at),
                }
                at += fonts::run_width(&run);
            }
        }
        // Unseen, for searching, copying and screen readers.
        put!(self.out, "<text font-size=\"{UNITS}\" fill-opacity=\"0\"");
        put!(self.out, " textLength=\"{:.0}\" lengthAdjust=\"spacingAndGlyphs\">", at * UNITS);
        escape_markup(&plain(text), &mut self.out);
        self.out.push_str("</text></g>\n");
    }

    fn blank(&mut self, x: f32, width: f32) {
        put!(self.out, "<rect x=\"{:.0}\" y=\"-900\" width=\"{:.0}\" height=\"1300\"", x * UNITS, width * UNITS);
        self.out.push_str(" fill=\"none\" stroke=\"#808080\" stroke-width=\"35\"/>");
    }

    fn run(&mut self, run: &Run, mut x: f32) {
        let (scale, y) = match run.level {
            Level::Base => (1.0, 0.0),
            Level::Subscript => (SCRIPT_SCALE, 0.15),
            Level::Superscript => (SCRIPT_SCALE, -0.36),
        };
        let drawable = |c| fonts::glyph(negated(c).unwrap_or(c), run.face).is_some();
        if !run.text.chars().all(drawable) {
            return self.in_viewer_font(run, x, y, scale);
        }
        for character in run.text.chars() {
            let base = negated(character);
            let Some(glyph) = fonts::glyph(base.unwrap_or(character), run.face) else { continue };
            if !character.is_whitespace() {
                self.glyph(glyph, x, y, scale);
            }
            if let (Some(_), Some(slash)) = (base, fonts::glyph('/', Face::Roman)) {
                self.glyph(slash, x + scale * (glyph.advance - slash.advance) / 2.0, y, scale);
            }
            x += glyph.advance * scale;
        }
    }

    fn glyph(&mut self, glyph: Glyph, x: f32, y: f32, scale: f32) {
        self.glyphs.insert((glyph.font, glyph.id), glyph);
        let (x, y, scale) = (x * UNITS, y * UNITS, short(scale * glyph.scale));
        put!(self.out, "<use xlink:href=\"#g{}-{}\"", glyph.font, glyph.id);
        match scale == 1.0 {
            true => put!(self.out, " x=\"{x:.0}\"/>"),
            false => put!(self.out, " transform=\"translate({x:.0} {y:.0}) scale({scale})\"/>"),
        }
    }

    /// Letters that Computer Modern lacks are left to the viewer, in the room measured for them.
    fn in_viewer_font(&mut self, run: &Run, x: f32, y: f32, scale: f32) {
        let style = match run.face {
            Face::Italic | Face::Math => " font-style=\"italic\"",
            Face::Mono => " font-family=\"monospace\"",
            Face::Bold => " font-weight=\"bold\"",
            Face::SmallCaps => " font-variant=\"small-caps\"",
            _ => "",
        };
        let [x, y, size, width] = [x, y, scale * 0.95, fonts::run_width(run)].map(|l| l * UNITS);
        put!(self.out, "<text aria-hidden=\"true\" x=\"{x:.0}\" y=\"{y:.0}\"{style}");
        put!(self.out, " font-size=\"{size:.0}\" textLength=\"{width:.0}\"");
        self.out.push_str(" lengthAdjust=\"spacingAndGlyphs\">");
        escape_markup(&run.text, &mut self.out);
        self.out.push_str("</text>");
    }
}

/// The fonts make these by striking a slash through another symbol, as TeX does.
fn negated(character: char) -> Option<char> {
    match character {
        '≠' => Some('='),
        '∉' => Some('∈'),
        _ => None,
    }
}

fn ink(mark: Option<Mark>) -> String {
    mark.map_or_else(|| INK.to_owned(), Mark::hex)
}

/// Path data, turned over because a font's y axis points up.
struct Path(String);

impl OutlineBuilder for Path {
    fn move_to(&mut self, x: f32, y: f32) {
        put!(self.0, "M{x} {}", 0.0 - y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        put!(self.0, "L{x} {}", 0.0 - y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        put!(self.0, "Q{x1} {} {x} {}", 0.0 - y1, 0.0 - y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        put!(self.0, "C{x1} {} {x2} {} {x} {}", 0.0 - y1, 0.0 - y2, 0.0 - y);
    }

    fn close(&mut self) {
        self.0.push('Z');
    }
}
