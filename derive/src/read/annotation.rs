//! What may follow a judgment: its label, the lines or the part that it rests on, side conditions.

use bigstep_semantics::is_blank;

use super::item::{Note, joined};
use super::prefix::name_key;
use super::reader::Reader;
use super::vocabulary::{is_word_char, trim};

/// A longer text is no note.
const MAX_NOTE_BYTES: usize = 2000;
const MAX_LABEL_WORDS: usize = 5;
/// `1-3` stands for at most this many lines.
const MAX_RANGE: usize = 64;

/// Words after which a label or a reference is expected.
const INTRODUCING: &[&str] = &["by", "via", "using", "from", "rule", "per"];
/// Words that say nothing.
const FILLING: &[&str] = &[
    "the", "and", "on", "of", "to", "with", "line", "lines", "step", "steps", "premise", "premises", "part", "axiom",
    "above", "below", "applied", "qed",
];
/// Words after which a side condition or a remark follows.
pub(super) const EXPLAINING: &[&str] = &["where", "since", "because", "as", "provided"];

fn is_one_of(word: &str, words: &[&str]) -> bool {
    words.iter().any(|known| word.eq_ignore_ascii_case(known))
}

fn is_dash(c: char) -> bool {
    matches!(c, '-' | '−' | '\u{2010}'..='\u{2015}')
}

fn is_number(word: &str) -> bool {
    word.starts_with(|c: char| c.is_ascii_digit())
}

/// The words of `text`, unless it has a sign that no note has.
fn words(text: &str) -> Option<Vec<&str>> {
    let is_separator = |c| is_blank(c) || "()[],;:&*✓✔∎□".contains(c);
    let is_inside = |c| is_word_char(c) || is_dash(c) || matches!(c, '.' | '\'' | '′' | '’' | '?' | '+');
    let words = text.split(is_separator).map(|word| word.trim_matches(|c| is_dash(c) || c == '.'));
    words.filter(|word| !matches!(*word, "" | "{}")).map(|word| word.chars().all(is_inside).then_some(word)).collect()
}

impl Reader<'_> {
    /// `text` as a note, if all of it can be understood.
    pub fn note(&mut self, text: &str) -> Option<Note> {
        let plain = text.strip_prefix("by ").unwrap_or(text);
        if !plain.contains(|c: char| !(c.is_ascii_alphabetic() || c == '-')) && self.vocabulary.is_label(plain) {
            return Some(Note { label: Some(plain.into()), ..Note::default() });
        }
        if text.len() > MAX_NOTE_BYTES {
            return self.note_with_conditions(text);
        }
        self.plain_note(text).or_else(|| self.note_with_conditions(text)).or_else(|| self.note_with_remark(text))
    }

    /// A label and references, and nothing else.
    fn plain_note(&self, text: &str) -> Option<Note> {
        let words = words(text)?;
        let stretch = |first: &str, last: &str| {
            let start = |word| bigstep_semantics::Span::of(word, text).start;
            &text[start(first)..start(last) + last.len()]
        };
        let mut note = Note::default();
        let mut is_introduced = text.starts_with(['(', '[']);
        let mut rest = &words[..];
        while let [word, after @ ..] = rest {
            let longest = |is_it: &dyn Fn(&str) -> bool| {
                let lengths = (1..=rest.len().min(MAX_LABEL_WORDS)).rev();
                lengths.map(|length| (stretch(word, rest[length - 1]), length)).find(|(name, _)| is_it(name))
            };
            let label = longest(&|name| note.label.is_none() && self.vocabulary.is_label(name));
            let used = if let Some((mut label, mut length)) = label {
                // `While 2` is a label, or a label and a reference: the other lines will tell.
                let shorter = (length > 1 && is_number(rest[length - 1])).then(|| stretch(word, rest[length - 2]));
                if let Some(shorter) = shorter.filter(|shorter| self.vocabulary.is_label(shorter)) {
                    (label, length, note.may_be_one_label) = (shorter, length - 1, true);
                }
                (note.label, is_introduced) = (Some(label.into()), true);
                length
            } else if word.eq_ignore_ascii_case("see") {
                let name: Vec<&str> = after.iter().copied().filter(|word| !is_one_of(word, FILLING)).collect();
                let whole = (1..=after.len()).rev().map(|length| (stretch(after[0], after[length - 1]), length));
                let whole = whole.take(MAX_LABEL_WORDS).find(|(name, _)| self.is_part(name));
                let first = *name.first()?;
                let (name, length) =
                    whole.or(after.iter().position(|word| *word == first).map(|at| (first, at + 1)))?;
                note.cites.replace(name_key(name)).is_none().then_some(1 + length)?
            } else if let Some((name, length)) = longest(&|name| self.is_part(name)) {
                note.references.push(name_key(name).into());
                length
            } else if is_one_of(word, INTRODUCING) || is_one_of(word, FILLING) {
                is_introduced |= is_one_of(word, INTRODUCING);
                1
            } else if word.chars().all(|c| c == '?') {
                note.is_unfinished = true;
                1
            } else if is_introduced && (is_number(word) || (note.label.is_some() && is_like_a_name(word))) {
                note.references.extend(range(word).unwrap_or_else(|| vec![name_key(word).into()]));
                1
            } else if is_introduced && !rest.iter().any(|word| is_one_of(word, EXPLAINING)) {
                // Not a rule of the language; the judge will say so.
                let length = rest.iter().take_while(|word| !is_number(word) && !is_one_of(word, INTRODUCING)).count();
                note.label = joined(note.label, " ", Some(stretch(word, rest[length - 1]).into()));
                length
            } else {
                return None;
            };
            rest = &rest[used..];
        }
        note.may_be_one_label &= note.references.len() == 1;
        // `by D1` cites a part, as `see D1` does.
        if let ([name], None, None) = (&note.references[..], &note.label, &note.cites)
            && self.is_part(name)
            && !words.iter().any(|word| word.eq_ignore_ascii_case("from"))
        {
            note.cites = note.references.pop().map(String::into_boxed_str);
        }
        let is_cut_short = words.last().is_some_and(|word| word.eq_ignore_ascii_case("by"));
        (!is_cut_short && !self.vocabulary.holds_judgment(text)).then_some(note)
    }

    /// `by BinOp, 2 + 3 = 5`, or with the label last: `where 2 + 3 = 5 by BinOp`.
    fn note_with_conditions(&mut self, text: &str) -> Option<Note> {
        let is_boundary = |c| is_blank(c) || matches!(c, ',' | ';' | ':' | '(' | '[');
        let starts = text.char_indices().filter(|&(_, c)| is_boundary(c)).map(|(at, c)| at + c.len_utf8());
        // Each try may go through the whole text.
        for start in [0].into_iter().chain(starts).take(if text.len() > MAX_NOTE_BYTES { 8 } else { 60 }) {
            let (head, tail) = text.split_at(start);
            let head = trim(head);
            let last_word = head.rsplit(|c| !is_word_char(c)).next().unwrap_or_default();
            let head = head.strip_suffix(last_word).filter(|_| is_one_of(last_word, EXPLAINING)).unwrap_or(head);
            if tail.starts_with(is_blank) || (start == 0 && !tail.starts_with(['(', '['])) {
                continue;
            }
            let Some(mut note) = self.plain_note(head) else { continue };
            let label_at = tail.rfind(" by ").or(tail.rfind(['(', '['])).filter(|_| note.label.is_none());
            let last = label_at.and_then(|at| Some((at, self.plain_note(trim(&tail[at..]))?)));
            let last =
                last.filter(|(_, last)| last.label.as_ref().is_some_and(|label| self.vocabulary.is_label(label)));
            let tail = last.as_ref().map_or(tail, |&(at, _)| &tail[..at]);
            if let Some(conditions) = self.conditions(tail) {
                if let Some((_, mut last)) = last {
                    (note.label, note.cites) = (last.label, last.cites);
                    note.references.append(&mut last.references);
                }
                return Some(Note { conditions, ..note });
            }
        }
        None
    }

    /// `by If-True since the guard holds`: words that claim nothing which could be checked.
    fn note_with_remark(&self, text: &str) -> Option<Note> {
        let at = EXPLAINING.iter().filter_map(|word| super::vocabulary::find_word(text, word).next()).min()?;
        let is_only_words = !text[at..].contains(['=', '<', '>', '≤', '≥', '≠', '?', '{']);
        self.plain_note(&text[..at]).filter(|_| is_only_words && !self.vocabulary.holds_judgment(text))
    }
}

/// `D9` or `b`: the name of a line, perhaps of one that is not there.
fn is_like_a_name(word: &str) -> bool {
    word.chars().count() == 1 || word.ends_with(char::is_numeric)
}

fn range(word: &str) -> Option<Vec<String>> {
    let (first, last) = word.split_once(is_dash)?;
    let (first, last): (usize, usize) = (first.parse().ok()?, last.parse().ok()?);
    (first < last && last - first < MAX_RANGE).then(|| (first..=last).map(|number| number.to_string()).collect())
}
