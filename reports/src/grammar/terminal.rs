//! Blocks as text of a given width.

use bigstep_grammar::{Transformed, Tree};
use unicode_width::UnicodeWidthStr;

use super::blocks::{Block, GAP, Table, pad, states_table, wrap};
use super::tree::Layout;
use crate::text::clean;

const BETWEEN_TREES: usize = 6;

pub(super) fn write(blocks: &[Block], room: usize) -> String {
    let write_block = |block: &Block| match block {
        Block::Section { title, body, .. } => {
            format!("{}\n{}\n{}", clean(title), "═".repeat(title.width()), write(body, room))
        }
        // A verdict or a witness stays on one line, to be copied or searched for.
        Block::Paragraph(text) if text.contains('`') || std::ptr::eq(block, &blocks[0]) => clean(text) + "\n",
        Block::Paragraph(text) => joined(wrap(text, room, 0)),
        Block::Remark(word, text) => joined(wrap(&format!("{word}: {text}"), room, 2)),
        Block::Lines(lines) => joined(
            lines.iter().flat_map(|line| if line.width() <= room { vec![clean(line)] } else { wrap(line, room, 6) }),
        ),
        Block::Table(own) => table(own, room),
        Block::States(view) => table(&states_table(view), room),
        Block::Trees(all) => trees(all, room),
    };
    blocks.iter().map(write_block).collect::<Vec<_>>().join("\n")
}

/// The grammar alone, so that it reads back; its steps are comments.
pub(super) fn grammar(found: &Transformed, with_steps: bool) -> String {
    let mut lines = Vec::new();
    for (step, number) in found.steps.iter().zip(1..).filter(|_| with_steps) {
        lines.extend(wrap(&format!("{number}. {}", step.explanation), 98, 3).iter().map(|line| format!("# {line}")));
        lines.extend(step.rules.iter().map(|rule| format!("#      {}", clean(rule))));
    }
    joined(lines.into_iter().chain(found.grammar.lines().map(clean)))
}

fn joined(lines: impl IntoIterator<Item = String>) -> String {
    lines.into_iter().map(|line| format!("{}\n", line.trim_end())).collect()
}

fn table(table: &Table, room: usize) -> String {
    let pieces = table.fit(room).into_iter().map(|mut fitted| {
        fitted.lines.insert(fitted.header, fitted.widths.iter().map(|&width| "─".repeat(width)).collect());
        joined(
            fitted
                .lines
                .iter()
                .map(|line| line.iter().zip(&fitted.widths).map(|(cell, width)| pad(cell, width + GAP)).collect()),
        )
    });
    pieces.collect::<Vec<_>>().join("\n")
}

fn trees(trees: &[(String, &Tree)], room: usize) -> String {
    let picture = |(caption, tree): &(String, &Tree)| {
        let drawing = match Layout::new(tree) {
            Ok(layout) if layout.width <= room => layout.lines(tree),
            Ok(layout) => layout.outline(room),
            Err(why) => wrap(&why, room, 0),
        };
        [wrap(caption, room, 2), vec![String::new()], drawing].concat()
    };
    let pictures: Vec<Vec<String>> = trees.iter().map(picture).collect();
    let widths: Vec<usize> =
        pictures.iter().map(|lines| BETWEEN_TREES + lines.iter().map(|line| line.width()).max().unwrap_or(0)).collect();
    if widths.iter().sum::<usize>() > room + BETWEEN_TREES {
        return pictures.into_iter().map(joined).collect::<Vec<_>>().join("\n");
    }
    let line = |at: usize| {
        pictures
            .iter()
            .zip(&widths)
            .map(|(lines, &width)| pad(lines.get(at).map_or("", String::as_str), width))
            .collect()
    };
    joined((0..pictures.iter().map(Vec::len).max().unwrap_or(0)).map(line))
}
