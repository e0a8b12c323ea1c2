//! Places a tree on a grid of characters, root on top. Every format draws this one layout.

use bigstep_grammar::{Tree, TreeNode};
use unicode_width::UnicodeWidthStr;

use crate::text::{clean, clipped};

const MAX_NODES: usize = 2_000;
const MAX_LABEL: usize = 40;
const GAP: usize = 2;

pub(super) struct Placed {
    pub label: String,
    /// The column of the label's first character.
    pub left: usize,
    pub depth: usize,
}

impl Placed {
    /// The column that edges meet.
    pub fn middle(&self) -> usize {
        self.left + self.label.width().saturating_sub(1) / 2
    }
}

pub(super) struct Layout {
    /// In the order of the tree's nodes.
    pub nodes: Vec<Placed>,
    pub width: usize,
    pub height: usize,
}

/// `E[29]`, `id[x]`.
pub(super) fn annotated(name: &str, value: Option<&str>) -> String {
    // The reason why a value is undefined is given once, for the root.
    let value = value.map(|value| if value.starts_with("undefined: ") { "undefined" } else { value });
    value.map_or(name.to_owned(), |value| format!("{name}[{value}]"))
}

pub(super) fn label(node: &TreeNode) -> String {
    clipped(&clean(&annotated(&node.label, node.value.as_deref().or(node.text.as_deref()))), MAX_LABEL)
}

impl Layout {
    /// Subtrees get columns of their own, so the tokens read from left to right. The error is a
    /// sentence to show in the tree's place.
    pub fn new(tree: &Tree) -> Result<Layout, String> {
        if tree.nodes.len() > MAX_NODES {
            return Err(format!(
                "A tree of {} nodes is not drawn (the limit is {MAX_NODES}); JSON has it.",
                tree.nodes.len()
            ));
        }
        let mut nodes: Vec<Placed> =
            tree.nodes.iter().map(|node| Placed { label: label(node), left: 0, depth: 0 }).collect();
        // First each subtree by itself: its width, and where it starts within its parent's.
        let (mut widths, mut starts) = (vec![0; nodes.len()], vec![0; nodes.len()]);
        for (index, node) in tree.nodes.iter().enumerate().rev() {
            let mut end = 0;
            for &child in &node.children {
                starts[child] = end;
                end += widths[child] + GAP;
            }
            let middles: Vec<usize> =
                node.children.iter().map(|&child| starts[child] + nodes[child].middle()).collect();
            let middle = match middles.len() {
                0 => 0,
                count if count % 2 == 1 => middles[count / 2],
                count => (middles[0] + middles[count - 1]) / 2,
            };
            let half = nodes[index].middle();
            let shift = half.saturating_sub(middle);
            node.children.iter().for_each(|&child| starts[child] += shift);
            nodes[index].left = middle + shift - half;
            widths[index] =
                (nodes[index].left + nodes[index].label.width().max(1)).max(end.saturating_sub(GAP) + shift);
        }
        for (index, node) in tree.nodes.iter().enumerate() {
            nodes[index].left += starts[index];
            for &child in &node.children {
                starts[child] += starts[index];
                nodes[child].depth = nodes[index].depth + 1;
            }
        }
        Ok(Layout { width: widths[0], height: 1 + nodes.iter().map(|node| node.depth).max().unwrap_or(0), nodes })
    }

    /// With box-drawing characters for edges.
    pub fn lines(&self, tree: &Tree) -> Vec<String> {
        let mut lines = vec![(String::new(), 0); 2 * self.height - 1];
        let mut write = |line: usize, column: usize, text: &str| {
            let (so_far, used): &mut (String, usize) = &mut lines[line];
            so_far.extend(std::iter::repeat_n(' ', column.saturating_sub(*used)).chain(text.chars()));
            *used = column + text.width();
        };
        for (placed, node) in self.nodes.iter().zip(&tree.nodes) {
            write(2 * placed.depth, placed.left, &placed.label);
            let below: Vec<usize> = node.children.iter().map(|&child| self.nodes[child].middle()).collect();
            let (Some(&first), Some(&last)) = (below.first(), below.last()) else { continue };
            let edge = |column: usize| match (column == placed.middle(), below.contains(&column)) {
                _ if first == last => '│',
                _ if column == first => '┌',
                _ if column == last => '┐',
                (true, true) => '┼',
                (true, false) => '┴',
                (false, true) => '┬',
                (false, false) => '─',
            };
            write(2 * placed.depth + 1, first, &(first..=last).map(edge).collect::<String>());
        }
        lines.into_iter().map(|line| line.0).collect()
    }

    /// One node a line, for a tree that is too wide. Past half the room, depth is a number.
    pub fn outline(&self, room: usize) -> Vec<String> {
        let line = |node: &Placed| match 2 * node.depth {
            indent if indent <= room / 2 => format!("{}{}", ". ".repeat(node.depth), node.label),
            _ => format!("{}({}) {}", ". ".repeat(room / 4), node.depth, node.label),
        };
        self.nodes.iter().map(line).collect()
    }
}
