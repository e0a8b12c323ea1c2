//! What a finding is made of, before any format has marked it up, and how text is fitted to a width.

use bigstep_grammar::{LrView, Tree};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::text::clean;

pub(super) enum Block<'t> {
    Section {
        title: String,
        open: bool,
        body: Vec<Block<'t>>,
    },
    /// Prose, with symbols between backticks.
    Paragraph(String),
    /// Prose with a word before it, such as `note`.
    Remark(&'static str, String),
    /// Lines in a fixed width.
    Lines(Vec<String>),
    Table(Table),
    /// Trees with their captions, side by side where there is room.
    Trees(Vec<(String, &'t Tree)>),
    States(&'t LrView),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    /// Cells wrap when the table is too wide.
    Plain,
    /// The same, and each row is one step.
    Trace,
    /// A table that is too wide is cut up. A cell with a `/` has a conflict.
    Grid,
}

pub(super) struct Table {
    pub shape: Shape,
    /// The header first.
    pub rows: Vec<Vec<String>>,
}

impl Block<'_> {
    pub fn table<'h>(
        shape: Shape,
        header: impl IntoIterator<Item = &'h str>,
        rows: impl IntoIterator<Item = Vec<String>>,
    ) -> Self {
        let header = header.into_iter().map(str::to_owned).collect();
        Block::Table(Table { shape, rows: std::iter::once(header).chain(rows).collect() })
    }
}

/// The stretches of prose, each with whether it stood between backticks.
pub(super) fn stretches(prose: &str) -> impl Iterator<Item = (&str, bool)> {
    let paired = prose.matches('`').count().is_multiple_of(2);
    prose.split(move |c| paired && c == '`').zip([false, true].into_iter().cycle())
}

pub(super) fn pad(text: &str, width: usize) -> String {
    format!("{text}{}", " ".repeat(width.saturating_sub(text.width())))
}

/// Breaks at spaces, and inside a word that is longer than a line. Later lines hang by `hang`.
pub(super) fn wrap(text: &str, width: usize, hang: usize) -> Vec<String> {
    let text = clean(text);
    let mut rest = text.trim_start();
    let mut indent = (text.len() - rest.len()).min(width / 2);
    let later = (indent + hang).min(width / 2);
    let mut lines = Vec::new();
    loop {
        let mut used = indent;
        let overflow = rest.char_indices().find(|&(at, c)| {
            used += c.width().unwrap_or(0);
            used > width && at > 0
        });
        let cut =
            overflow.map_or(rest.len(), |(at, c)| if c == ' ' { at } else { rest[..at].rfind(' ').unwrap_or(at) });
        lines.push(format!("{}{}", " ".repeat(indent), rest[..cut].trim_end()));
        (rest, indent) = (rest[cut..].trim_start(), later);
        if rest.is_empty() {
            return lines;
        }
    }
}

pub(super) const GAP: usize = 2;

/// A table, or some of its columns, in lines that fit.
pub(super) struct Fitted {
    pub widths: Vec<usize>,
    /// How many of the lines are the header.
    pub header: usize,
    pub lines: Vec<Vec<String>>,
}

impl Table {
    pub fn fit(&self, room: usize) -> Vec<Fitted> {
        let count = self.rows[0].len();
        let natural = |column: usize| self.rows.iter().map(|row| row[column].width()).max().unwrap_or(0);
        let mut widths: Vec<usize> = (0..count).map(|column| natural(column).clamp(1, room)).collect();
        let total = |widths: &[usize], columns: &[usize]| columns.iter().map(|&c| widths[c] + GAP).sum::<usize>() - GAP;
        let mut pieces = vec![vec![0]];
        for column in 1..count {
            let last = pieces.len() - 1;
            let full = total(&widths, &pieces[last]) + GAP + widths[column] > room && pieces[last].len() > 1;
            if self.shape == Shape::Grid && full {
                pieces.push(vec![0, column]);
            } else {
                pieces[last].push(column);
            }
        }
        let fit = |columns: Vec<usize>| {
            while let Some(&widest) = columns
                .iter()
                .max_by_key(|&&c| widths[c])
                .filter(|&&c| widths[c] > 6 && total(&widths, &columns) > room)
            {
                widths[widest] -= 1;
            }
            let mut fitted =
                Fitted { widths: columns.iter().map(|&c| widths[c]).collect(), header: 0, lines: Vec::new() };
            for row in &self.rows {
                let cells: Vec<Vec<String>> = columns.iter().map(|&c| wrap(&row[c], widths[c], 2)).collect();
                let height = cells.iter().map(Vec::len).max().unwrap_or(0);
                let line = |at: usize| cells.iter().map(|cell| cell.get(at).cloned().unwrap_or_default()).collect();
                fitted.header = if fitted.lines.is_empty() { height } else { fitted.header };
                fitted.lines.extend((0..height).map(line));
            }
            fitted
        };
        pieces.into_iter().map(fit).collect()
    }
}

/// The states as rows: number, item, lookaheads if the method has them, and where the dot leads.
pub(super) fn states_table(view: &LrView) -> Table {
    let has_lookaheads = view.states[0].items[0].lookaheads.is_some();
    let row = |cells: [String; 4]| {
        cells.into_iter().enumerate().filter(|cell| has_lookaheads || cell.0 != 2).map(|cell| cell.1).collect()
    };
    let mut rows = vec![row(["State", "Item", "Lookaheads", "Goes to"].map(str::to_owned))];
    for state in &view.states {
        for (place, item) in state.items.iter().enumerate() {
            rows.push(row([
                if place == 0 { state.number.to_string() } else { String::new() },
                format!("{}{}", if item.kernel { "" } else { "  " }, item.item),
                item.lookaheads.as_deref().unwrap_or_default().join(" "),
                item.next.map_or(String::new(), |next| next.to_string()),
            ]));
        }
    }
    Table { shape: Shape::Plain, rows }
}
