//! Proof trees in character cells, in the two-dimensional form that `check` reads.

use unicode_width::UnicodeWidthStr;

use super::{Job, put};
use crate::layout::Tree;
use crate::layout::flow::{Item, column_gap};
use crate::layout::frame::Placed;
use crate::layout::metrics::Metrics;
use crate::text::plain;

pub(super) fn write(job: &Job) -> String {
    let mut out = String::new();
    for (item, metrics) in job.items() {
        if !out.is_empty() {
            out.push('\n');
        }
        match item {
            Item::Heading(lines) | Item::Prose(lines) => {
                lines.iter().for_each(|line| put!(out, "# {}\n", plain(line)));
            }
            Item::Table(lines) => {
                for line in lines {
                    let cells = line.iter().map(|(x, text)| (*x as usize, plain(text)));
                    write_line(cells.collect(), &mut out);
                }
            }
            Item::Part(number, tree) => {
                if number > 0 {
                    put!(out, "D{number}:\n");
                }
                write_trees(std::slice::from_ref(tree), &metrics, &mut out);
            }
            Item::Row(trees) => write_trees(trees, &metrics, &mut out),
        }
    }
    out
}

/// Side by side, with their conclusions on one line.
fn write_trees(trees: &[Tree], metrics: &Metrics, out: &mut String) {
    let height = trees.iter().map(|tree| tree.frame.height).fold(0.0, f32::max);
    let mut lines = vec![Vec::new(); height as usize];
    let mut left = 0.0;
    for tree in trees {
        tree.place((left, height - tree.frame.height), metrics, &mut |_, placed| {
            let (x, y, text) = match placed {
                Placed::Line { x, y, text } | Placed::Label { x, y, text } => (x, y, plain(text)),
                Placed::Bar { x, y, width } => (x, y, "─".repeat(width as usize)),
            };
            lines[y as usize].push((x as usize, text));
        });
        left += tree.frame.width + column_gap(metrics);
    }
    lines.into_iter().for_each(|cells| write_line(cells, out));
}

fn write_line(mut cells: Vec<(usize, String)>, out: &mut String) {
    cells.sort_by_key(|cell| cell.0);
    let mut column = 0;
    for (x, text) in cells {
        out.extend(std::iter::repeat_n(' ', x.saturating_sub(column)));
        out.push_str(&text);
        column = column.max(x) + text.width();
    }
    out.push('\n');
}
