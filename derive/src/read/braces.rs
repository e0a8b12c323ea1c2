//! The form `judgment by Rule { premise; premise }`, over any line breaks.
//!
//! Braces and `;` also occur inside judgments, so an item ends only where the parser has stopped.

use bigstep_semantics::{Span, is_blank};

use super::error;
use super::item::{Body, Draft};
use super::prose::is_title;
use super::reader::Reader;
use super::sheet::{Line, is_rule_off};
use super::vocabulary::{is_word_char, trim};
use crate::ErrorKind;

/// How many places after a syntax error are tried as the end of its item.
const MAX_TRIES: usize = 500;

pub(super) fn read<'t>(reader: &mut Reader<'t>, lines: &[Line<'t>]) -> Option<Draft> {
    let text = reader.text;
    let mut draft = Draft::default();
    // Each step whose block is open, with the place of its `{`.
    let mut open: Vec<(usize, usize)> = Vec::new();
    let mut heading = None;
    let mut has_block = false;
    let mut at = reader.span(lines.first()?.text).start;
    loop {
        at = text.len() - text[at..].trim_start_matches(|c| is_blank(c) || matches!(c, ';' | ',')).len();
        let rest = &text[at..];
        if rest.is_empty() {
            break;
        } else if let Some(error) = reader.gives_up(&rest[..0]) {
            draft.errors.push(error);
            return Some(draft);
        } else if rest.starts_with('}') {
            if open.pop().is_none() {
                let hint = "a `}` too many, or a `{` too few, may be further up";
                draft.errors.push(error(ErrorKind::Structure, Span::new(at, at + 1), "this `}` closes nothing", hint));
            }
            at += 1;
            continue;
        }
        if open.is_empty() && has_block {
            let line = Line { margin: "", text: trim(rest.split('\n').next().unwrap_or(rest)), is_after_blank: true };
            if is_rule_off(line.text) || is_title(reader, &[line]) && !line.text.ends_with(':') {
                at = reader.span(line.text).end;
                continue;
            }
        }
        let (end, opens) = item_end(reader, at);
        // Only a heading or a statement of the goal may come before the first block.
        if !has_block && !opens && (draft.items.len() > 1 || !text[at..end].contains(':')) {
            return None;
        }
        let mut item = reader.item(trim(&text[at..end]));
        (at, has_block) = (end + usize::from(opens), has_block || opens);
        if item.body == Body::Heading && !opens {
            heading = item.name;
            continue;
        }
        if opens && !item.body.is_step() {
            let message = "only a judgment can have premises";
            item.error =
                Some(Box::new(error(ErrorKind::Syntax, item.span, message, "write `judgment by Rule { ... }`")));
            item.body = Body::Unread;
        }
        item.name = item.name.or(heading.take());
        let step = draft.push(item, open.last().map(|&(parent, _)| parent));
        open.extend(opens.then_some((step, end)));
    }
    if let Some(&(_, brace)) = open.last() {
        let hint = "the `}` that is missing may belong to one of its premises";
        draft.errors.push(error(ErrorKind::Structure, Span::new(brace, brace + 1), "this `{` is never closed", hint));
    }
    has_block.then_some(draft)
}

/// Where the item that starts at `start` ends, and whether a block opens there.
fn item_end(reader: &mut Reader, start: usize) -> (usize, bool) {
    let text = &reader.text[start..];
    let reach = reader.reach(text);
    let (mut depth, mut tries) = (0_usize, 0);
    for (at, sign) in text.match_indices(['{', '}', ';', '\n']) {
        let (before, after) = (&text[..at], text[at + 1..].trim_start_matches(is_blank));
        // The parser may have taken a `;` and stopped at what follows it.
        let is_past = reach <= if sign == "{" || sign == "}" { at } else { text.len() - after.len() };
        tries += usize::from(is_past);
        let is_labelled = is_past && ends_in_label(before);
        let is_end = match sign {
            _ if !is_past => false,
            _ if tries > MAX_TRIES => return (start + at, false),
            "{" if (is_labelled || (depth == 0 && is_whole(reader, before)))
                && opens_block(reader, &text[at..], is_labelled) =>
            {
                return (start + at, true);
            }
            "{" => false,
            "}" => depth == 0 || is_labelled,
            ";" => is_labelled || (depth == 0 && (is_whole(reader, before) || reader.try_item(trim(before)).is_some())),
            _ => (depth == 0 || is_labelled) && ends_at_line_end(reader, before, after),
        };
        if is_end && at > 0 {
            return (start + at, false);
        }
        depth = (depth + usize::from(sign == "{")).saturating_sub(usize::from(sign == "}"));
    }
    (reader.text.len(), false)
}

/// Whether `text` ends in `by` and a word or a few.
fn ends_in_label(text: &str) -> bool {
    let is_in_label = |c| is_word_char(c) || matches!(c, '-' | '–' | '\'');
    let mut words = text.rsplit(is_blank).filter(|word| !word.is_empty()).take(4).enumerate();
    words.find(|(_, word)| *word == "by" || !word.chars().all(is_in_label)).is_some_and(|(number, word)| {
        number > 0 && word.strip_suffix("by").is_some_and(|rest| !rest.ends_with(char::is_alphabetic))
    })
}

/// Whether `text` has the look of a whole judgment.
fn is_whole(reader: &Reader, text: &str) -> bool {
    reader.vocabulary.holds_judgment(text) && !reader.vocabulary.ends_open(text)
}

/// Whether the `{` that starts `text` holds premises, and is not the start of a judgment or a stray map.
fn opens_block(reader: &mut Reader, text: &str, is_labelled: bool) -> bool {
    let Some(next) = text[1..].find(['{', '}']).map(|at| at + 1).filter(|&at| text[at..].starts_with('}')) else {
        return true;
    };
    let inside = trim(&text[1..next]);
    let starts_judgment = reader.parser.try_judgment(reader.terms, text).err().is_none_or(|stop| stop > next);
    let is_premise = |reader: &mut Reader| {
        inside.is_empty()
            || inside.contains(';')
            || reader.vocabulary.holds_judgment(inside)
            || reader.try_item(inside).is_some()
    };
    !starts_judgment && (is_labelled || is_premise(reader))
}

/// Whether `before` is an item that needs no `;` and no block, given the lines `after` it.
fn ends_at_line_end(reader: &mut Reader, before: &str, after: &str) -> bool {
    let next_line = trim(after.split('\n').next().unwrap_or(after));
    if after.starts_with('{') && opens_block(reader, after, ends_in_label(before)) {
        return false;
    }
    let note = trim(next_line.split(['{', ';', '}']).next().unwrap_or_default());
    let ends_label =
        |at: usize| !note.is_empty() && reader.vocabulary.is_label(reader.stretch(&before[at + 2..], note));
    let is_note = before.rfind("by").is_some_and(ends_label)
        || note == "by"
        || reader.note(note).is_some_and(|note| note.label.is_some() || note.is_unfinished && !ends_in_label(before));
    let is_followed = is_whole(reader, before) && reader.vocabulary.holds_judgment(next_line);
    !is_note && (is_followed || reader.try_item(trim(before)).is_some())
}
