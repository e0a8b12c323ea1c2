//! Names, titles and closing words, which are passed over.
//!
//! A mistyped root must not pass for a title, or its premise alone would be called valid.

use bigstep_semantics::{is_blank, name_length};

use super::item::Body;
use super::prefix::{Prefix, prefixes};
use super::reader::Reader;
use super::sheet::{Line, is_bar_char, is_rule_off};
use super::vocabulary::{find_word, has_open_bracket, trim};

/// A line that does not start as a sentence is prose if it has fewer signs than this.
const FEW_SIGNS: usize = 3;

/// The lines from the first that is work.
pub(super) fn after_titles<'l, 't>(reader: &mut Reader, lines: &'l [Line<'t>]) -> &'l [Line<'t>] {
    let mut at = 0;
    while let Some(line) = lines.get(at) {
        let is_underline = is_rule_off(line.text)
            && (lines
                .get(at + 1)
                .is_none_or(|next| next.is_after_blank || !reader.vocabulary.holds_judgment(next.text))
                || (at > 0 && !line.is_after_blank));
        if !is_underline && (is_rule_off(line.text) || !is_title(reader, &lines[at..])) {
            break;
        }
        at += 1;
    }
    &lines[at..]
}

/// Whether the first of `lines` is prose, and neither an item nor the start of a wrapped one.
pub(super) fn is_title(reader: &mut Reader, lines: &[Line]) -> bool {
    let text = lines[0].text;
    if !is_prose(reader, text)
        || text.chars().take_while(|&c| is_bar_char(c)).count() >= 3 && !text.ends_with(is_bar_char)
    {
        return false;
    }
    let is_item = reader.try_item(text).is_some_and(|item| match item.body {
        Body::Citation => item.note.cites.is_some_and(|name| reader.is_part(&name)),
        // A heading that stands right above the work may name it.
        Body::Heading if text.trim_end_matches(':').ends_with(char::is_numeric) && !text.contains(' ') => true,
        Body::Heading => {
            lines.get(1).is_some_and(|next| next.text.starts_with(is_bar_char) || !is_prose(reader, next.text))
        }
        _ => true,
    });
    let runs_on = |next: &Line| {
        let (start, next_start) = (reader.span(text).start, reader.span(next.text).start);
        let has_begun = super::reader::stages(text).all(|rest| !rest.is_empty());
        has_begun
            && start + reader.reach(&reader.text[start..]) > next_start + name_length(next.text)
            && !(next.is_after_blank && reader.try_item(next.text).is_some())
    };
    !is_item && !lines.get(1).is_some_and(runs_on)
}

/// Whether `text` reads as words, and as no judgment, right or mistyped.
pub(super) fn is_prose(reader: &mut Reader, text: &str) -> bool {
    if reader.vocabulary.holds_judgment(text) {
        return only_mentions_the_arrow(reader, text) && !has_label(reader, text);
    } else if has_label(reader, text) || has_mistyped_judgment(reader, text) {
        return false;
    }
    // It starts as a judgment does, and gets past an operator.
    let (_, start, reach) = reader.furthest(text);
    let begun = &start[..reach.saturating_sub(text.len() - start.len())];
    if begun.contains(|c: char| !(c.is_alphanumeric() || is_blank(c) || "(),'-".contains(c))) {
        return false;
    }
    let syntax = reader.language.syntax();
    let words = prefixes(text)
        .take_while(|(prefix, _)| !matches!(prefix, Prefix::Name(_)))
        .last()
        .map_or(text, |(_, rest)| rest);
    let (first, rest) = words.split_at(name_length(words));
    let is_sentence = first.chars().count() > 1
        && !syntax.is_keyword(first)
        && !reader.abbreviations.contains(first)
        && !trim(rest).starts_with(":=")
        && trim(rest).starts_with(|c: char| c.is_alphanumeric() || matches!(c, ':' | '(' | '.' | '\''))
        && !first.ends_with(char::is_numeric);
    let signs = words
        .chars()
        .filter(|&c| !(c.is_alphanumeric() || is_blank(c) || is_bar_char(c) && c != '=' || ".,:'’\"!/@*".contains(c)));
    is_sentence || (signs.count() < FEW_SIGNS && !has_open_bracket(words) && !words.contains(":=")) || is_banner(words)
}

/// `Homework 3 (the ⇓ relation)`: in a language with memories, plain words and no trace of a memory or a program.
fn only_mentions_the_arrow(reader: &Reader, text: &str) -> bool {
    let words = || text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    let is_own = |word: &str| reader.abbreviations.contains(word) || reader.language.syntax().is_keyword(word);
    reader.vocabulary.has_maps
        && !text.contains([',', ';', '{', '}', '[', ']', '∅', '+', '*', '<', '?'])
        && !text.contains(":=")
        && !words().any(is_own)
        && words().filter(|word| word.chars().filter(|c| c.is_alphabetic()).count() > 2).count() > 3
}

/// `=== Homework 9 ===`
fn is_banner(text: &str) -> bool {
    text.starts_with("==") && text.ends_with("==")
}

/// Whether `text` ends in `by` and a rule's name.
fn has_label(reader: &Reader, text: &str) -> bool {
    find_word(text, "by").any(|at| {
        let label = trim(text[at + 2..].split(['{', ';']).next().unwrap_or_default());
        text[..at].contains(|c: char| !(c.is_alphabetic() || is_blank(c))) && reader.vocabulary.is_label(label)
    })
}

/// Whether `text` has what would be a judgment but for its arrow, as `(x, {x -> 1}) -> 1` is.
fn has_mistyped_judgment(reader: &mut Reader, text: &str) -> bool {
    let syntax = reader.language.syntax();
    text.match_indices(['(', '⟨', '<']).take(8).any(|(at, _)| {
        let Err(stop) = reader.parser.try_judgment(reader.terms, &text[at..]) else { return true };
        let (start, after) = text[at..].split_at(stop);
        after.starts_with(|c: char| !(c.is_alphanumeric() || ".,:;)".contains(c)))
            && syntax
                .tokens()
                .any(|token| reader.is_judgment(&format!("{start} {} ?", syntax.token(token).text())).is_some())
    })
}
