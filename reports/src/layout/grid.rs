//! Tables: columns that line up, with cells that wrap where the page is too narrow.

use super::metrics::Metrics;
use super::wrap::wrap;
use crate::text::Text;

/// Rows of cells.
#[derive(Clone, Debug)]
pub(crate) struct Grid {
    /// Whether the first row and the first column name the others.
    pub has_headings: bool,
    pub rows: Vec<Vec<Text>>,
}

impl Grid {
    /// Its lines, each cell at its distance from the left margin.
    pub fn lines(&self, metrics: &Metrics) -> Vec<Vec<(f32, Text)>> {
        let count = self.rows.iter().map(Vec::len).max().unwrap_or(0);
        let widest = |column: usize| {
            self.rows.iter().filter_map(|row| row.get(column)).map(|cell| metrics.text_width(cell)).fold(0.0, f32::max)
        };
        let natural: Vec<f32> = (0..count).map(widest).collect();
        let wide_gap = if metrics.is_terminal() { 3.0 } else { 1.5 };
        // Without headings the first column is a sign, which stands close to what follows it.
        let gap = |column: usize| if column == 0 && !self.has_headings { wide_gap / 3.0 } else { wide_gap };
        let room = metrics.width - (1..count).map(|column| gap(column - 1)).sum::<f32>();
        // The terminal wraps by itself, and a line that we broke would not read back.
        let cap = if metrics.is_terminal() { f32::INFINITY } else { cap(&natural, room) };

        let mut lines = Vec::new();
        for row in &self.rows {
            let (first, mut x) = (lines.len(), 0.0);
            lines.push(Vec::new());
            for (column, cell) in row.iter().enumerate() {
                let pieces =
                    if natural[column] > cap { wrap(cell, cap, metrics.indent, metrics) } else { vec![cell.clone()] };
                for (number, piece) in pieces.into_iter().enumerate().filter(|(_, piece)| !piece.is_empty()) {
                    lines.resize(lines.len().max(first + number + 1), Vec::new());
                    lines[first + number].push((if number > 0 { x + metrics.indent } else { x }, piece));
                }
                x += natural[column].min(cap) + gap(column);
            }
        }
        lines
    }
}

/// The greatest width such that the columns, none wider than it, fit in `room`.
fn cap(natural: &[f32], mut room: f32) -> f32 {
    let mut widths = natural.to_vec();
    widths.sort_by(f32::total_cmp);
    for (number, &width) in widths.iter().enumerate() {
        let share = room / (widths.len() - number) as f32;
        if width > share {
            return share;
        }
        room -= width;
    }
    f32::INFINITY
}
