//! Trees drawn in two dimensions: premises side by side over a bar, the conclusion under it.

use std::ops::Range;

use bigstep_semantics::is_blank;

use super::error;
use super::item::{Body, Draft, Item, Note, joined};
use super::prefix::{Prefix, prefixes};
use super::prose::is_title;
use super::reader::Reader;
use super::sheet::{Line, advance, is_bar_char, is_rule_off, width};
use super::vocabulary::{has_open_bracket, trim};
use crate::ErrorKind;

const TAB: usize = 8;
/// The most rows that one judgment may be wrapped over, or pieces that it may be spaced into.
const MAX_PIECES: usize = 1000;

/// A bar, or text with no wide gap in it.
struct Cell<'t> {
    text: &'t str,
    columns: Range<usize>,
    is_bar: bool,
    /// A bar's label.
    note: Note,
    /// The item that the text is a part of, or that the bar stands over.
    item: Option<usize>,
}

struct Row<'t> {
    cells: Vec<Cell<'t>>,
    /// It lies right under the row before.
    is_joined: bool,
}

/// The length of the bar that starts `text`, or 0. `--->` is an arrow.
fn bar_length(text: &str) -> usize {
    let rest = text.trim_start_matches(is_bar_char);
    let bar = &text[..text.len() - rest.len()];
    let least = if bar.starts_with(['─', '━', '—']) { 2 } else { 3 };
    let is_even = bar.chars().take(least).filter(|&c| bar.starts_with(c)).count() == least;
    if is_even && !rest.starts_with('>') { bar.len() } else { 0 }
}

fn cells<'t>(line: &Line<'t>) -> Vec<Cell<'t>> {
    let mut cells: Vec<Cell> = Vec::new();
    let (mut rest, mut column) = (line.text, width(line.margin, TAB));
    while !rest.is_empty() {
        let bar = bar_length(rest);
        let ends_text = |&(at, c): &(usize, char)| {
            let is_gap = c == '\t' || (is_blank(c) && rest[at + c.len_utf8()..].starts_with(is_blank));
            is_gap
                || (!rest[..at].ends_with(is_bar_char) && bar_length(&rest[at..]) > 0 && !has_open_bracket(&rest[..at]))
        };
        let length = if bar > 0 { bar } else { rest.char_indices().find(ends_text).map_or(rest.len(), |(at, _)| at) };
        let text = trim(&rest[..length]);
        let end = text.chars().fold(column, |column, c| advance(column, c, TAB));
        cells.push(Cell { text, columns: column..end, is_bar: bar > 0, note: Note::default(), item: None });
        let after = rest[text.len()..].trim_start_matches(is_blank);
        column = rest[text.len()..rest.len() - after.len()].chars().fold(end, |column, c| advance(column, c, TAB));
        rest = after;
    }
    cells
}

/// Whether some bar is an inference's: with a judgment under it, and a label or a premise.
fn is_drawn(reader: &mut Reader, lines: &[Line]) -> bool {
    let holds = |line: &Line| reader.vocabulary.holds_judgment(line.text);
    let may_have_bar = |line: &Line| {
        ["---", "──", "___", "===", "——", "━━", "–––", "‾‾‾", "−−−", "―――", "═══", "¯¯¯"]
            .iter()
            .any(|bar| line.text.contains(bar))
    };
    let is_bars = |line: &Line| {
        let cells = if may_have_bar(line) { cells(line) } else { Vec::new() };
        // A tree of bullets, `├── judgment`, has its judgments right after its lines.
        let is_bullet = |pair: &[Cell]| {
            pair[0].is_bar
                && pair[1].columns.start <= pair[0].columns.end + 1
                && reader.vocabulary.holds_judgment(pair[1].text)
        };
        cells.iter().any(|cell| cell.is_bar) && !cells.windows(2).any(is_bullet)
    };
    // A drawing starts with its leaves, so a bar is among its first rows.
    lines.windows(2).enumerate().take(200).any(|(at, pair)| {
        let starts_part = matches!(prefixes(pair[1].text).next(), Some((Prefix::Name(_), _)));
        let is_under_premise = at > 0 && !pair[0].is_after_blank && !pair[1].is_after_blank && !starts_part;
        let is_marked = !is_rule_off(pair[0].text) || trim(pair[0].text).contains(' ') || at == 0;
        is_bars(&pair[0]) && (is_under_premise || is_marked) && lines[at + 1..].iter().take(20).any(holds)
    })
}

/// The cell of `row` that shares most columns with `columns`.
fn most_under(row: &Row, columns: &Range<usize>, is_wanted: impl Fn(&Cell) -> bool) -> Option<usize> {
    let first = row.cells.partition_point(|cell| cell.columns.end <= columns.start);
    let overlapping = (first..row.cells.len()).take_while(|&at| row.cells[at].columns.start < columns.end);
    let shared =
        |at: usize| row.cells[at].columns.end.min(columns.end) - row.cells[at].columns.start.max(columns.start);
    overlapping.filter(|&at| is_wanted(&row.cells[at])).max_by_key(|&at| (shared(at), std::cmp::Reverse(at)))
}

/// The cell of `row` that `columns` stand over, or else the wanted one that is nearest.
fn nearest(row: &Row, columns: &Range<usize>, is_wanted: impl Fn(&Cell) -> bool) -> Option<usize> {
    most_under(row, columns, &is_wanted).or_else(|| {
        let middle = row.cells.partition_point(|cell| cell.columns.end <= columns.start);
        let gap = |at: usize| {
            row.cells[at]
                .columns
                .start
                .saturating_sub(columns.end)
                .max(columns.start.saturating_sub(row.cells[at].columns.end))
        };
        (middle.saturating_sub(2)..row.cells.len().min(middle + 2))
            .filter(|&at| is_wanted(&row.cells[at]))
            .min_by_key(|&at| gap(at))
    })
}

pub(super) fn read<'t>(reader: &mut Reader<'t>, lines: &[Line<'t>]) -> Option<Draft> {
    if !is_drawn(reader, lines) {
        return None;
    }
    let is_double_spaced = lines.iter().all(|line| line.is_after_blank);
    let mut rows: Vec<Row> = Vec::new();
    for (at, line) in lines.iter().enumerate() {
        let is_joined = !line.is_after_blank || is_double_spaced;
        let is_apart = !is_joined || rows.last().is_none_or(|row| row.cells.is_empty());
        let cells = cells(line);
        let is_prose = is_apart && cells.iter().all(|cell| !cell.is_bar) && is_title(reader, &lines[at..]);
        rows.push(Row { cells: if is_prose { Vec::new() } else { with_labels(reader, cells) }, is_joined });
    }
    rows.push(Row { cells: Vec::new(), is_joined: false });
    let mut draft = Draft::default();
    let mut feet = Vec::new();
    for at in 0..rows.len() - 1 {
        close_gaps(reader, &mut rows[at..]);
    }
    for at in 0..rows.len() {
        for number in 0..rows[at].cells.len() {
            let cell = &rows[at].cells[number];
            if let Some(error) = reader.gives_up(cell.text) {
                draft.errors.push(error);
                return Some(draft);
            } else if !cell.is_bar && cell.item.is_none() {
                let (item, foot) = read_cell(reader, &mut rows, (at, number), draft.items.len());
                draft.items.push(item);
                feet.push(foot);
            }
        }
    }
    find_conclusions(reader, &mut rows, &mut draft);
    find_premises(&rows, &feet, &mut draft);
    Some(draft)
}

/// Moves each label into its bar.
fn with_labels<'t>(reader: &mut Reader, cells: Vec<Cell<'t>>) -> Vec<Cell<'t>> {
    let mut kept: Vec<Cell> = Vec::new();
    let mut bar_end = 0;
    let mut cells = cells.into_iter().peekable();
    while let Some(cell) = cells.next() {
        let is_named =
            |reader: &Reader, note: &Note| note.label.as_ref().is_some_and(|label| reader.vocabulary.is_label(label));
        let after_bar = kept.last_mut().filter(|last| last.is_bar);
        let is_close = cell.columns.start <= bar_end + 2;
        let before_bar = cells.peek_mut().filter(|next| next.is_bar && next.columns.start <= cell.columns.end + 2);
        if cell.is_bar {
            bar_end = cell.columns.end;
            kept.push(cell);
        } else if let Some(bar) = after_bar
            && let Some(note) = bar_note(reader, bar, cell.text, is_close)
                .filter(|note| is_close || (is_named(reader, note) && bar.note.label.is_none()))
        {
            (bar.note, bar_end) = (note, cell.columns.end);
        } else if let Some(bar) = before_bar
            && let Some(note) = reader.note(cell.text).filter(|note| is_named(reader, note))
        {
            bar.note = note;
        } else {
            kept.push(cell);
        }
    }
    kept
}

/// The bar's note with `text` added to it. Right beside a bar, any word is meant as a label.
fn bar_note(reader: &mut Reader, bar: &Cell, text: &str, is_close: bool) -> Option<Note> {
    let as_conditions = |reader: &mut Reader| Some(Note { conditions: reader.conditions(text)?, ..Note::default() });
    let as_label =
        |reader: &mut Reader| reader.note(&format!("by {text}")).filter(|note| is_close && note.conditions.is_empty());
    let mut note = reader.note(text).or_else(|| as_conditions(reader)).or_else(|| as_label(reader))?;
    if has_open_bracket(text) || (note.label.is_some() && bar.note.label.is_some()) {
        return None;
    }
    note.label = note.label.or(bar.note.label.clone());
    note.conditions.extend_from_slice(&bar.note.conditions);
    if std::mem::take(&mut note.may_be_one_label) {
        note.label = joined(note.label, "", Some(note.references.remove(0).into()));
    }
    Some(note)
}

/// Joins the pieces of a judgment that has wide spaces inside it, in the first of `rows`.
fn close_gaps<'t>(reader: &mut Reader<'t>, rows: &mut [Row<'t>]) {
    let mut kept: Vec<Cell> = Vec::new();
    let mut pieces = 0;
    for cell in std::mem::take(&mut rows[0].cells) {
        let is_wrapped = |last: &Cell| {
            rows[1].is_joined
                && most_under(&rows[1], &last.columns, |_| true).is_some_and(|at| !rows[1].cells[at].is_bar)
        };
        if let Some(last) = kept.last_mut().filter(|last| !last.is_bar && !cell.is_bar && pieces < MAX_PIECES)
            && belong_together(reader, last.text, cell.text, is_wrapped(last))
        {
            let start = reader.span(last.text).start;
            (last.text, last.columns.end) = (&reader.text[start..reader.span(cell.text).end], cell.columns.end);
            pieces += 1;
        } else {
            kept.push(cell);
            pieces = 0;
        }
    }
    rows[0].cells = kept;
}

fn belong_together(reader: &mut Reader, left: &str, right: &str, is_wrapped: bool) -> bool {
    let both = reader.stretch(left, right);
    match reader.try_item(left).map(|item| item.body) {
        Some(Body::Heading) => true,
        // `(2, {})` starts the next judgment, though it could be read as a reference.
        Some(_) if has_open_bracket(right) || (right.contains(',') && reader.reach(right) == right.len()) => false,
        Some(_) => {
            reader.try_item(right).is_none() && (reader.try_item(both).is_some() || right == "=" || right == "by")
        }
        None if reader.try_item(both).is_some() => true,
        None => {
            let is_unfinished =
                !reader.vocabulary.holds_judgment(left) || reader.vocabulary.ends_open(left) || left.ends_with("by");
            let goes_on = reader.reach(both) == both.len() || reader.try_item(right).is_none();
            !is_wrapped && (is_unfinished || has_open_bracket(left)) && goes_on
        }
    }
}

/// The item that starts in a cell, and the row and place of its last cell.
fn read_cell(reader: &mut Reader, rows: &mut [Row], top: (usize, usize), id: usize) -> (Item, (usize, usize)) {
    let mut run = vec![top];
    while let Some(&(row, number)) = run.last().filter(|&&(row, _)| rows[row + 1].is_joined && run.len() < MAX_PIECES)
        && let Some(below) = most_under(&rows[row + 1], &rows[row].cells[number].columns, |_| true)
        && !rows[row + 1].cells[below].is_bar
        && rows[row + 1].cells[below].item.is_none()
    {
        run.push((row + 1, below));
    }
    let texts: Vec<&str> = run.iter().map(|&(row, number)| rows[row].cells[number].text).collect();
    let span = reader.span(texts[0]);
    let alone = reader.try_item(texts[0]);
    let is_continued = texts.len() > 1
        && (alone.is_none()
            || (reader.try_item(texts[1]).is_none() && alone.as_ref().is_some_and(|item| item.body != Body::Heading)));
    // A number too long for one row is cut anywhere.
    let joined = |length: usize, glue: &str| texts[..length].join(glue);
    let lengths = (2..=texts.len()).rev().take(if is_continued { 8 } else { 0 });
    let mut ways = lengths.flat_map(|length| [(length, " "), (length, "")]);
    let (item, length) = match ways.find_map(|(length, glue)| Some((reader.try_item(&joined(length, glue))?, length))) {
        Some((item, length)) => (item.moved_to(span), length),
        None => match alone {
            Some(item) => (item, 1),
            None if texts.len() == 1 || reader.try_item(texts[1]).is_some() => (reader.unread_item(texts[0]), 1),
            None => (reader.unread_item(&joined(texts.len(), " ")).moved_to(span), texts.len()),
        },
    };
    run[..length].iter().for_each(|&(row, number)| rows[row].cells[number].item = Some(id));
    (item, run[length - 1])
}

/// Gives each bar, and its label, to the item under it.
fn find_conclusions(reader: &Reader, rows: &mut [Row], draft: &mut Draft) {
    let mut has_bar = vec![false; draft.items.len()];
    for at in 0..rows.len() - 1 {
        let (upper, lower) = rows.split_at_mut(at + 1);
        for bar in upper[at].cells.iter_mut().filter(|cell| cell.is_bar) {
            let below = Some(&lower[0]).filter(|row| row.is_joined);
            let is_free = |cell: &Cell| {
                !cell.is_bar && cell.item.is_some_and(|item| !has_bar[item] && draft.items[item].body != Body::Heading)
            };
            bar.item = below.and_then(|row| row.cells[nearest(row, &bar.columns, is_free)?].item);
            let note = std::mem::take(&mut bar.note);
            let Some(id) = bar.item else {
                if note.label.is_some() || !note.conditions.is_empty() || note.is_unfinished {
                    let hint = "write the conclusion on the next line, under the bar";
                    draft.errors.push(error(
                        ErrorKind::Structure,
                        reader.span(bar.text),
                        "this bar has no conclusion",
                        hint,
                    ));
                }
                continue;
            };
            has_bar[id] = true;
            let own = &mut draft.items[id].note;
            own.label = match (own.label.take(), note.label) {
                (Some(one), Some(other)) if one != other => joined(Some(other), ", ", Some(one)),
                (one, other) => one.or(other),
            };
            own.conditions.extend(note.conditions);
            own.references.extend(note.references);
            own.cites = own.cites.take().or(note.cites);
            own.is_unfinished |= note.is_unfinished;
        }
    }
}

/// Makes each item a premise of the bar under it, and gives each heading's name to the next root.
fn find_premises(rows: &[Row], feet: &[(usize, usize)], draft: &mut Draft) {
    let items = &mut draft.items;
    // By item: its conclusion, and the column that orders it among the premises.
    let mut parents: Vec<Option<(usize, usize)>> = vec![None; items.len()];
    for id in (0..items.len()).rev().filter(|&id| rows[feet[id].0 + 1].is_joined) {
        let (columns, below) = (&rows[feet[id].0].cells[feet[id].1].columns, &rows[feet[id].0 + 1]);
        let under = most_under(below, columns, |cell| cell.is_bar).or_else(|| most_under(below, columns, |_| true));
        let Some(cell) = under.or_else(|| nearest(below, columns, |cell| cell.is_bar)).map(|at| &below.cells[at])
        else {
            continue;
        };
        match (items[id].body, cell.item.filter(|&other| items[other].body.is_step() || !cell.is_bar)) {
            (Body::Heading, _) | (_, None) => {}
            (_, Some(conclusion)) if cell.is_bar => parents[id] = Some((conclusion, columns.start)),
            // A part's name right over a judgment says what proves it.
            (Body::Citation, Some(other))
                if matches!(items[other].body, Body::Judgment(_)) && items[other].note.cites.is_none() =>
            {
                items[other].note.cites = items[id].note.cites.take();
                items[id].body = Body::Heading;
            }
            (_, Some(other)) => parents[id] = parents[other],
        }
    }
    let mut order: Vec<usize> = (0..items.len()).collect();
    order.sort_by_key(|&id| parents[id]);
    order
        .into_iter()
        .filter_map(|id| Some((id, parents[id]?.0)))
        .for_each(|(id, parent)| items[parent].children.push(id));
    let mut name = None;
    for (item, parent) in items.iter_mut().zip(parents) {
        if item.body == Body::Heading {
            name = item.name.take().or(name);
        } else if parent.is_none() && item.body.is_step() {
            item.name = item.name.take().or(name.take());
        }
    }
}
