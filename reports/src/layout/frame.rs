//! The geometry of one inference: premises over a bar over a conclusion.

use std::rc::Rc;

use super::metrics::Metrics;
use super::wrap::wrap;
use super::{Node, Role, Tree};
use crate::text::{Span, Text};

/// Where things are in a tree's box, from its top left corner.
#[derive(Clone, Debug, Default)]
pub(crate) struct Frame {
    pub width: f32,
    pub height: f32,
    /// In levels.
    pub depth: usize,
    pub text_x: f32,
    pub text_y: f32,
    pub text_width: f32,
    pub label_width: f32,
    pub bar_x: f32,
    pub bar_width: f32,
    /// The corner of each premise's box.
    pub premises: Vec<(f32, f32)>,
}

impl Tree {
    /// A node on its own, wrapped so that it takes no more than `width` with its label.
    pub fn leaf(node: Rc<Node>, width: f32, metrics: &Metrics) -> Self {
        let label_width = metrics.label_width(node.label.as_ref());
        let mut text_width = metrics.text_width(&node.text);
        let mut wrapped = Vec::new();
        let prose = node.role == Role::Note;
        // A wrapped judgment would not read back from a terminal.
        if text_width + label_width > width && (prose || !metrics.is_terminal()) {
            let indent = if prose { 0.0 } else { metrics.indent };
            wrapped = wrap(&node.text, width - label_width, indent, metrics);
            let widths = wrapped
                .iter()
                .enumerate()
                .map(|(index, line): (usize, &Text)| metrics.text_width(line) + if index > 0 { indent } else { 0.0 });
            text_width = widths.fold(0.0, f32::max);
        }
        let frame = Frame { text_width, label_width, ..Frame::default() };
        let mut tree = Self { node, wrapped, rows: Vec::new(), frame };
        tree.arrange(metrics);
        tree
    }

    /// Whether its later lines are indented.
    pub fn hangs(&self) -> bool {
        self.node.role != Role::Note
    }

    /// Computes the frame from those of the premises.
    pub fn arrange(&mut self, metrics: &Metrics) {
        let Frame { text_width, label_width, .. } = self.frame;
        let row_width = |row: &[Tree]| row.iter().map(|tree| tree.frame.width + metrics.gap).sum::<f32>() - metrics.gap;
        let above = self.rows.iter().map(|row| row_width(row)).fold(0.0, f32::max);
        let mut premises = Vec::new();
        let mut y = 0.0;
        for (index, row) in self.rows.iter().enumerate() {
            y += row.iter().map(|tree| tree.frame.height).fold(0.0, f32::max);
            y += if index > 0 { metrics.row_gap } else { 0.0 };
            let mut x = metrics.half(above - row_width(row));
            for tree in row {
                premises.push((x, y - tree.frame.height));
                x += tree.frame.width + metrics.gap;
            }
        }

        let (left, right) = match self.rows.as_slice() {
            [row] if !metrics.boxed => {
                let (first, last) = (&row[0].frame, &row[row.len() - 1].frame);
                (first.text_x, above - last.width + last.text_x + last.text_width)
            }
            _ => (0.0, above),
        };
        let text_x = left + metrics.half(right - left - text_width);
        let bar_x = left.min(text_x);
        let bar_end = right.max(text_x + text_width);
        let (before, after) = match metrics.labels_left {
            true => (label_width, 0.0),
            false => (0.0, label_width),
        };
        let shift = (before - bar_x).max(0.0);
        premises.iter_mut().for_each(|corner| corner.0 += shift);

        if self.node.bar || (!self.rows.is_empty() && !metrics.is_terminal()) {
            y += metrics.bar;
        }
        // TeX's vertical dots are taller than a line.
        if self.node.role == Role::Ellipsis && metrics.format == crate::Format::Latex {
            y += 0.7;
        }
        let deepest = self.premises().map(|tree| tree.frame.depth).max().unwrap_or(0);
        self.frame = Frame {
            width: shift + above.max(bar_end + after),
            height: y + self.lines().len() as f32 * metrics.line,
            depth: deepest + self.rows.len().clamp(1, 2),
            text_x: text_x + shift,
            text_y: y,
            text_width,
            label_width,
            bar_x: bar_x + shift,
            bar_width: bar_end - bar_x,
            premises,
        };
    }

    /// Hands every line, bar and label to `draw`, for a tree whose corner is at `x`, `y`.
    pub fn place<'a>(&'a self, (x, y): (f32, f32), metrics: &Metrics, draw: &mut impl FnMut(&'a Node, Placed<'a>)) {
        let frame = &self.frame;
        for (premise, corner) in self.premises().zip(&frame.premises) {
            premise.place((x + corner.0, y + corner.1), metrics, draw);
        }
        let (bar_x, bar_y) = (x + frame.bar_x, y + frame.text_y - metrics.bar / 2.0);
        if self.node.bar {
            draw(&self.node, Placed::Bar { x: bar_x, y: bar_y, width: frame.bar_width });
        }
        if let Some(text) = &self.node.label {
            let x = match metrics.labels_left {
                true => bar_x - frame.label_width,
                false => bar_x + frame.bar_width + metrics.label_gap,
            };
            draw(&self.node, Placed::Label { x, y: bar_y, text });
        }
        for (index, text) in self.lines().iter().enumerate() {
            let indent = if index > 0 && self.hangs() { metrics.indent } else { 0.0 };
            let y = y + frame.text_y + (index as f32 + 0.5) * metrics.line;
            draw(&self.node, Placed::Line { x: x + frame.text_x + indent, y, text });
        }
    }
}

/// Something to draw: `x` is its left end and `y` its middle.
pub(crate) enum Placed<'a> {
    Line { x: f32, y: f32, text: &'a [Span] },
    Label { x: f32, y: f32, text: &'a [Span] },
    Bar { x: f32, y: f32, width: f32 },
}
