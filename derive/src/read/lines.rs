//! The forms with one judgment a line: outlines, numbered lines, and leaves first.

use super::item::{Body, Draft, Item};
use super::nesting::{Place, arrange};
use super::prefix::{Prefix, prefixes};
use super::prose::is_title;
use super::reader::Reader;
use super::sheet::{Line, is_rule_off};
use super::vocabulary::has_open_bracket;

/// The most lines that one judgment may be wrapped over.
const MAX_WRAPPED: usize = 1000;

pub(super) fn read(reader: &mut Reader, lines: &[Line]) -> Draft {
    let mut draft = Draft { items: Vec::with_capacity(lines.len()), ..Draft::default() };
    let mut places: Vec<Place> = Vec::with_capacity(lines.len());
    let mut heading: Option<(Item, Line)> = None;
    // Where the last item starts, if the next line follows it directly.
    let mut previous: Option<usize> = None;
    let mut is_in_prose = false;
    let mut at = 0;
    while let Some(line) = lines.get(at) {
        if let Some(error) = reader.gives_up(line.text) {
            draft.errors.push(error);
            break;
        }
        let (mut item, length) = match reader.try_item(line.text) {
            // `x = 3` may be the start of `x = 3 |- x ⇓ 3`.
            Some(item)
                if matches!(item.body, Body::Condition(_) | Body::Citation) && begins_judgment(reader, &item) =>
            {
                let longer = wrapped(reader, &lines[at..], 1).ok();
                longer.filter(|(longer, _)| matches!(longer.body, Body::Judgment(_))).unwrap_or((item, 1))
            }
            Some(item) => (item, 1),
            None if is_rule_off(line.text) => {
                (at, previous, is_in_prose) = (at + 1, None, true);
                continue;
            }
            None => match wrapped(reader, &lines[at..], 1) {
                Ok(found) => found,
                Err(length) => {
                    let longer =
                        previous.and_then(|start| Some((start, wrapped(reader, &lines[start..], at - start).ok()?)));
                    // Words after a label are no part of it.
                    let longer = longer.filter(|(_, (item, _))| {
                        item.note.label.as_ref().is_none_or(|label| reader.vocabulary.is_label(label))
                            || line.text.starts_with("by ")
                    });
                    if let (Some((start, (item, length))), Some(last)) = (longer, draft.items.last_mut()) {
                        *last = Item { name: item.name.or(last.name.take()), ..item };
                        at = start + length;
                        continue;
                    }
                    let is_apart = line.is_after_blank || is_in_prose || is_closing_word(line.text);
                    if is_apart && line.margin.len() <= lines[0].margin.len() && is_title(reader, &lines[at..]) {
                        (at, previous, is_in_prose) = (at + 1, None, true);
                        continue;
                    }
                    (reader.unread_item(reader.stretch(line.text, lines[at + length - 1].text)), length)
                }
            },
        };
        // `Answer: x = 6` stands apart from the work, and is no step's side condition.
        let is_remark = item.name.is_some() && matches!(item.body, Body::Condition { .. });
        if is_remark && line.is_after_blank && line.margin.len() <= lines[0].margin.len() {
            (at, previous, is_in_prose) = (at + length, None, true);
            continue;
        }
        (previous, is_in_prose) = (matches!(item.body, Body::Judgment(_)).then_some(at), item.body == Body::Heading);
        at += length;
        if item.body == Body::Heading {
            heading = Some((item, *line));
            continue;
        }
        let is_at_margin = |line: &Line| line.margin.len() <= lines[0].margin.len();
        let is_named_first = item.name.is_some() && matches!(prefixes(line.text).next(), Some((Prefix::Name(_), _)));
        let mut starts_part = is_named_first && is_at_margin(line) && item.body.is_step();
        if let Some((heading, line)) = heading.take_if(|_| item.body.is_step()) {
            item.name = item.name.or(heading.name);
            starts_part |= is_at_margin(&line);
        }
        let start = reader.span(line.margin).start;
        places.push(Place {
            margin: line.margin,
            before_body: &reader.text[start..item.span.start.max(start)],
            starts_part,
        });
        draft.items.push(item);
    }
    arrange(reader, &mut draft, &places);
    draft
}

fn begins_judgment(reader: &mut Reader, item: &Item) -> bool {
    let text = &reader.text[item.span.start..item.span.end];
    reader.parser.try_judgment(reader.terms, text) == Err(text.len())
}

fn is_closing_word(text: &str) -> bool {
    ["qed", "q.e.d", "done", "∎", "□"].iter().any(|word| text.trim_end_matches(['.', '!']).eq_ignore_ascii_case(word))
}

/// The item that takes more than `least` of `lines`, and how many; or else how many make one unread item.
fn wrapped(reader: &mut Reader, lines: &[Line], least: usize) -> Result<(Item, usize), usize> {
    let lines = &lines[..lines.len().min(MAX_WRAPPED)];
    let through = |reader: &Reader, length: usize| Reader::span(reader, lines[length - 1].text).end;
    let text = &reader.text[reader.span(lines[0].text).start..];
    let first = |reader: &Reader, length: usize| &text[..through(reader, length) - reader.span(text).start];
    let whole = first(reader, lines.len());
    let reach = reader.reach(whole);
    let mut condition = None;
    // The judgment ends on the line where the parser stops or the one before, and its note may take another.
    let stop = lines.partition_point(|line| reader.span(line.text).start - reader.span(text).start <= reach);
    for length in
        (stop.saturating_sub(1).max(least + 1)..=stop.max(least) + 1).take_while(|&length| length <= lines.len())
    {
        match reader.try_item(first(reader, length)) {
            Some(item) if item.body.is_step() => return Ok((item, length)),
            item => condition = condition.or(item.map(|item| (item, length))),
        }
    }
    if let Some(found) = condition {
        return Ok(found);
    }
    let mut length = 1;
    while least == 1 && length < lines.len() {
        let (so_far, next) = (first(reader, length), lines[length].text);
        let is_unfinished = reach >= so_far.len()
            || reader.vocabulary.ends_open(so_far)
            || (!reader.vocabulary.holds_judgment(so_far)
                && (has_open_bracket(so_far)
                    || length > 1
                    || reader.reach(next) == 0 && reader.vocabulary.holds_judgment(next)));
        let is_numbered = matches!(prefixes(next).next(), Some((Prefix::Number { is_bare: false, .. }, _)));
        let is_its_note = next.starts_with("by ");
        if is_numbered || !(is_unfinished || is_its_note) || reader.try_item(next).is_some() {
            break;
        }
        length += 1;
    }
    Err(length)
}
