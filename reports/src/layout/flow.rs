//! Turns blocks into a column of lines and trees, for the formats that do not flow text themselves.

use super::metrics::Metrics;
use super::wrap::wrap;
use super::{Block, Definition, Tree};
use crate::text::{Span, Style, Text, append, words};

/// Between rules on a sheet and between the columns of a legend, in ems.
pub(crate) const COLUMN_GAP: f32 = 2.5;
/// Room for a part's name and some space after it, in ems.
pub(crate) const NAME_WIDTH: f32 = 3.0;

pub(crate) enum Item<'a> {
    Heading(Vec<Text>),
    Prose(Vec<Text>),
    /// Lines of cells, each cell at its distance from the left margin.
    Table(Vec<Vec<(f32, Text)>>),
    /// A derivation's part, under its name unless that is zero.
    Part(usize, &'a Tree),
    /// Rules side by side.
    Row(&'a [Tree]),
}

impl Item<'_> {
    /// Without the space before it.
    pub fn height(&self, metrics: &Metrics) -> f32 {
        match self {
            Item::Heading(lines) | Item::Prose(lines) => lines.len() as f32 * metrics.line,
            Item::Table(lines) => lines.len() as f32 * table_line(metrics),
            Item::Part(0, tree) => tree.frame.height,
            Item::Part(_, tree) if name_fits_beside(tree, metrics) => tree.frame.height,
            Item::Part(_, tree) => tree.frame.height + metrics.line,
            Item::Row(trees) => trees.iter().map(|tree| tree.frame.height).fold(0.0, f32::max),
        }
    }
}

/// Whether a part's name goes in the margin of its centred tree, rather than above it.
pub(crate) fn name_fits_beside(tree: &Tree, metrics: &Metrics) -> bool {
    tree.frame.width + 2.0 * NAME_WIDTH <= metrics.width
}

/// The height of a line of a table.
pub(crate) fn table_line(metrics: &Metrics) -> f32 {
    if metrics.is_terminal() { 1.0 } else { 1.4 }
}

pub(crate) fn column_gap(metrics: &Metrics) -> f32 {
    if metrics.is_terminal() { 5.0 } else { COLUMN_GAP }
}

pub(crate) fn flow<'a>(block: &'a Block, metrics: &Metrics) -> Vec<Item<'a>> {
    // A terminal's comments begin with `# `.
    let width = metrics.width - if metrics.is_terminal() { 2.0 } else { 0.0 };
    let lines = |text: &Text| wrap(text, width, 0.0, metrics);
    match block {
        Block::Heading(text) => vec![Item::Heading(lines(text))],
        Block::Paragraph(text) => vec![Item::Prose(lines(text))],
        Block::Notation(text) => vec![Item::Table(hanging(text, 0.0, metrics))],
        Block::Grammar(productions) => vec![Item::Table(table(productions, 1, metrics))],
        Block::Grid(grid) => vec![Item::Table(grid.lines(metrics))],
        Block::Rules(rules) => rows(rules, metrics),
        Block::Figure(figure) => {
            let mut items: Vec<_> = figure.captions.iter().map(|c| Item::Prose(lines(c))).collect();
            for part in &figure.parts {
                items.push(Item::Part(part.number, &part.tree));
                if !part.legend.is_empty() {
                    items.push(Item::Table(legend(&part.legend, metrics)));
                }
            }
            items
        }
    }
}

fn rows<'a>(mut rules: &'a [Tree], metrics: &Metrics) -> Vec<Item<'a>> {
    let mut items = Vec::new();
    while !rules.is_empty() {
        let mut used = -column_gap(metrics);
        let fitting = rules.iter().take_while(|rule| {
            used += column_gap(metrics) + rule.frame.width;
            used <= metrics.width
        });
        let (row, rest) = rules.split_at(fitting.count().max(1));
        items.push(Item::Row(row));
        rules = rest;
    }
    items
}

fn hanging(text: &Text, x: f32, metrics: &Metrics) -> Vec<Vec<(f32, Text)>> {
    // The terminal wraps by itself, and a line that we broke would not read back.
    if metrics.is_terminal() && !text.iter().any(|span| span.style == Style::Metavariable) {
        return vec![vec![(x, text.clone())]];
    }
    let lines = wrap(text, metrics.width - x, metrics.indent, metrics).into_iter().enumerate();
    let indent = |index| if index > 0 { metrics.indent } else { 0.0 };
    lines.map(|(index, line)| vec![(x + indent(index), line)]).collect()
}

fn legend(definitions: &[Definition], metrics: &Metrics) -> Vec<Vec<(f32, Text)>> {
    if metrics.is_terminal() {
        let line = |definition: &Definition| {
            let mut text = definition.name.clone();
            text.push(Span::symbol(definition.sign).spaced());
            append(&mut text, definition.body.clone());
            vec![(0.0, text)]
        };
        return definitions.iter().map(line).collect();
    }
    let lead = words("where", Style::Prose);
    let margin = metrics.text_width(&lead) + 1.0;
    let mut inner = metrics.clone();
    inner.width -= margin;
    let mut lines = table(definitions, 4, &inner);
    lines.iter_mut().flatten().for_each(|cell| cell.0 += margin);
    lines[0].insert(0, (0.0, lead));
    lines
}

/// Definitions with their signs aligned, short ones in up to `most_columns` columns.
fn table(definitions: &[Definition], most_columns: usize, metrics: &Metrics) -> Vec<Vec<(f32, Text)>> {
    let space = metrics.space_before(&Span::symbol("=").spaced());
    let sign = |definition: &Definition| vec![Span::symbol(definition.sign)];
    let widest = |width: &dyn Fn(&Definition) -> f32| definitions.iter().map(width).fold(0.0, f32::max);
    let longest_name = widest(&|definition| metrics.text_width(&definition.name));
    let sign_x = longest_name.min(metrics.width / 3.0) + space;
    let body_x = sign_x + widest(&|definition| metrics.text_width(&sign(definition))) + space;
    let width = |definition: &Definition| body_x + metrics.text_width(&definition.body) + COLUMN_GAP;
    let room = metrics.width + COLUMN_GAP;
    let column = widest(&|d| if width(d) <= room / 2.0 { width(d) } else { 0.0 });
    let columns = ((room / column) as usize).clamp(1, most_columns);

    let mut lines: Vec<Vec<(f32, Text)>> = Vec::new();
    let mut filled = columns;
    for definition in definitions {
        let short = width(definition) <= column;
        if !short || filled == columns {
            lines.push(Vec::new());
            filled = 0;
        }
        let x = filled as f32 * column;
        filled = if short { filled + 1 } else { columns };
        if metrics.text_width(&definition.name) + space > sign_x + 0.01 {
            lines.pop_if(|line| line.is_empty());
            lines.extend(hanging(&definition.name, 0.0, metrics));
            lines.push(Vec::new());
        } else if let Some(line) = lines.last_mut() {
            line.push((x, definition.name.clone()));
        }
        let mut body = hanging(&definition.body, body_x, metrics).into_iter();
        if let Some(line) = lines.last_mut() {
            line.push((x + sign_x, sign(definition)));
            line.extend(body.next().into_iter().flatten().map(|(at, text)| (x + at, text)));
        }
        lines.extend(body.map(|line| alternative(line, sign_x, body_x, metrics)));
    }
    lines
}

/// A grammar's line that begins with `|` has it under the sign.
fn alternative(mut line: Vec<(f32, Text)>, sign_x: f32, body_x: f32, metrics: &Metrics) -> Vec<(f32, Text)> {
    match line.first_mut() {
        Some((x, text)) if text.len() > 1 && text[0].text == "|" => {
            let bar = vec![text.remove(0)];
            *x = body_x;
            let bar_x = sign_x + metrics.half(body_x - sign_x - metrics.text_width(&bar) * 2.0);
            line.insert(0, (bar_x, bar));
            line
        }
        _ => line,
    }
}
