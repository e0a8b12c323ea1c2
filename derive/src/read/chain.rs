//! A sequence of small steps: configurations with the language's arrow between them.
//!
//! An arrow may start a line, end one or stand inside one, and a line may repeat the configuration
//! before it. What is indented under a step is that step's derivation, in any other form.

use std::sync::Arc;

use bigstep_semantics::{DiagnosticKind, Span, Term, Transitions, is_blank};

use super::item::{Body, Conditions, Draft, Item, Note, joined};
use super::prefix::{Prefix, prefixes};
use super::reader::Reader;
use super::sheet::{Line, is_rule_off, width};
use super::vocabulary::{find_word, has_open_bracket, trim};
use super::{FORMS, Work, error, lines, link, prose};
use crate::explain::are_compatible;
use crate::{CheckError, ErrorKind};

/// The most lines that one configuration may be wrapped over.
const MAX_WRAPPED: usize = 200;
/// After this many configurations that do not parse, the rest of the text is not read.
const MAX_UNREAD: usize = 200;

/// A sequence as it is written.
#[derive(Default)]
pub(crate) struct Chain {
    /// `None` if the text starts with an arrow.
    pub start: Option<Stop>,
    pub links: Vec<Link>,
}

/// A configuration where it is written; a hole if it is `?` or could not be read.
#[derive(Clone, Copy)]
pub(crate) struct Stop {
    pub span: Span,
    pub term: Term,
    pub is_unread: bool,
}

/// An arrow and the configuration after it.
pub(crate) struct Link {
    /// The configuration before the arrow, where that is written a second time.
    pub restated: Option<Stop>,
    pub to: Stop,
    /// The arrow is `→*`, or `...` stands before it.
    pub is_many: bool,
    pub label: Option<Arc<str>>,
    pub conditions: Conditions,
    /// The places in [`Work::nodes`] of its written derivation, the root last.
    pub nodes: std::ops::Range<usize>,
}

impl Link {
    pub fn new(to: Stop) -> Link {
        Link { restated: None, to, is_many: false, label: None, conditions: Conditions::new(), nodes: 0..0 }
    }
}

/// What a line is made of.
enum Piece {
    Arrow {
        is_many: bool,
    },
    Stop(Stop, Note),
    /// `...`
    Gap,
    Note(Note),
}

/// A line of the sequence, with the lines of any derivation under it.
struct Row<'l, 't> {
    pieces: Vec<Piece>,
    margin: usize,
    beneath: &'l [Line<'t>],
}

impl Row<'_, '_> {
    fn stops(&self) -> impl DoubleEndedIterator<Item = Stop> {
        self.pieces.iter().filter_map(|piece| if let Piece::Stop(stop, _) = piece { Some(*stop) } else { None })
    }

    /// Whether it is `a → b`, as a line of a derivation is too.
    fn is_judgment(&self) -> bool {
        matches!(self.pieces[..], [Piece::Stop(..), Piece::Arrow { is_many: false }, Piece::Stop(..)])
    }

    /// Whether it starts with the configuration that `before` ends in.
    fn follows(&self, before: &Row) -> bool {
        let ends = before.stops().next_back().zip(self.stops().next());
        ends.is_some_and(|(end, start)| end.term == start.term && end.term != Term::HOLE)
    }

    fn ends_in_arrow(&self) -> bool {
        matches!(self.pieces[..], [.., Piece::Arrow { .. }] | [.., Piece::Arrow { .. }, Piece::Note(_)])
    }
}

struct Chainer<'r, 't> {
    reader: &'r mut Reader<'t>,
    transitions: Transitions<'t>,
    /// The arrow's spellings, longest first.
    arrows: Vec<&'t str>,
    errors: Vec<CheckError>,
}

/// The work, if `lines` are a sequence. With `is_expected`, any configuration makes them one.
pub(super) fn read<'t>(reader: &mut Reader<'t>, lines: &[Line<'t>], is_expected: bool) -> Option<Work> {
    let transitions = reader.language.transitions()?;
    let spellings = &reader.language.syntax().token(transitions.arrow()).spellings;
    let mut arrows: Vec<&str> = spellings.iter().map(String::as_str).collect();
    arrows.sort_by_key(|arrow| std::cmp::Reverse(arrow.len()));
    let captured = reader.captured.len();
    let mut chainer = Chainer { reader, transitions, arrows, errors: Vec::new() };
    let rows = chainer.rows(lines);
    let has_any = rows.iter().flat_map(Row::stops).any(|stop| !stop.is_unread);
    if !(has_any && (is_expected || is_sequence(&rows))) {
        chainer.reader.captured.truncate(captured);
        return None;
    }
    Some(chainer.work(rows))
}

/// Whether the rows cannot be one derivation.
fn is_sequence(rows: &[Row]) -> bool {
    let stops = || rows.iter().flat_map(Row::stops);
    if rows.windows(2).any(|pair| pair.iter().all(Row::is_judgment) && pair[1].follows(&pair[0])) {
        return true;
    }
    let starts_afresh = |pair: &[Row]| {
        let is_indented = pair[1].margin > rows[0].margin && matches!(pair[1].pieces[..], [Piece::Stop(..), ..]);
        is_indented && !pair[0].ends_in_arrow()
    };
    let is_one_derived_step = stops().count() == 2 && rows.iter().any(|row| !row.beneath.is_empty());
    let mostly_parses = 2 * stops().filter(|stop| stop.is_unread).count() < stops().count();
    let has_own_shape = rows.iter().any(|row| {
        !row.is_judgment() && row.stops().all(|stop| !stop.is_unread) && row.stops().any(|stop| stop.term != Term::HOLE)
    });
    stops().count() > 1 && has_own_shape && mostly_parses && !is_one_derived_step && !rows.windows(2).any(starts_afresh)
}

impl<'t> Chainer<'_, 't> {
    fn rows<'l>(&mut self, lines: &'l [Line<'t>]) -> Vec<Row<'l, 't>> {
        let mut rows: Vec<Row> = Vec::new();
        let mut at = 0;
        while let Some(line) = lines.get(at) {
            if self.errors.len() >= MAX_UNREAD {
                let message = format!("{MAX_UNREAD} configurations could not be read, so the rest was not tried");
                let hint = "is this the right file, in the right language?";
                self.errors.push(error(ErrorKind::Syntax, self.reader.span(line.text), message, hint));
                break;
            }
            let length = self.wrapped_length(&lines[at..]);
            let known_errors = self.errors.len();
            let pieces = self.pieces(self.reader.stretch(line.text, lines[at + length - 1].text));
            let row = Row { pieces, margin: width(line.margin, 8), beneath: &[] };
            let is_unread = matches!(row.pieces[..], [Piece::Stop(Stop { is_unread: true, .. }, _)]);
            let is_condition = is_unread && self.reader.conditions(line.text).is_some();
            let is_derivation = row.is_judgment()
                || is_condition
                || line.text == "?" && at > 1
                || line.text.starts_with(['─', '━', '_', '—'])
                || line.text.starts_with("---");
            let last =
                rows.last_mut().filter(|last| last.margin < row.margin && !last.ends_in_arrow() && !row.follows(last));
            if let Some(last) = last.filter(|last| is_derivation && last.beneath.is_empty() && !is_rule_off(line.text))
            {
                let is_beneath = |next: &&Line| width(next.margin, 8) > last.margin;
                last.beneath = &lines[at..at + lines[at..].iter().take_while(is_beneath).count()];
                self.errors.truncate(known_errors);
                at += last.beneath.len();
                continue;
            }
            if is_unread && (is_rule_off(line.text) || (!is_condition && prose::is_prose(self.reader, line.text))) {
                self.errors.truncate(known_errors);
            } else if !row.pieces.is_empty() {
                rows.push(row);
            }
            at += length;
        }
        rows
    }

    /// How many of `lines` the first one's brackets stay open over.
    fn wrapped_length(&self, lines: &[Line<'t>]) -> usize {
        let goes_on = |length: &usize| {
            let (so_far, next) = (self.reader.stretch(lines[0].text, lines[length - 1].text), &lines[*length]);
            let is_open = has_open_bracket(so_far) || (so_far.ends_with([',', ';']) && so_far.contains('<'));
            is_open && !next.is_after_blank && self.arrow_length(self.after_number(next.text)) == 0
        };
        1 + (1..lines.len().min(MAX_WRAPPED)).take_while(goes_on).count()
    }

    fn after_number(&self, text: &'t str) -> &'t str {
        match prefixes(text).next() {
            Some((Prefix::Number { .. }, rest)) => rest,
            _ => text,
        }
    }

    fn arrow_length(&self, text: &str) -> usize {
        let is_whole =
            |arrow: &str, rest: &str| !(arrow.ends_with(char::is_alphabetic) && rest.starts_with(char::is_alphabetic));
        let found =
            self.arrows.iter().find(|arrow| text.strip_prefix(**arrow).is_some_and(|rest| is_whole(arrow, rest)));
        found.map_or(0, |arrow| arrow.len())
    }

    /// Cuts `text` at the arrows that stand outside all brackets.
    fn pieces(&mut self, text: &'t str) -> Vec<Piece> {
        let mut pieces = Vec::new();
        let (mut depth, mut start, mut at) = (0_usize, 0, 0);
        while let Some(next) = text[at..].chars().next() {
            let is_in_word = next.is_alphabetic() && text[..at].ends_with(char::is_alphanumeric);
            let length = if depth == 0 && !is_in_word { self.arrow_length(&text[at..]) } else { 0 };
            if length == 0 {
                depth = (depth + usize::from("([{⟨".contains(next))).saturating_sub(usize::from(")]}⟩".contains(next)));
                at += next.len_utf8();
                continue;
            }
            pieces.extend(self.piece(&text[start..at], start == 0));
            let after = &text[at + length..];
            let star = ["*", "^*", "∗", "⁺", "^+"].into_iter().find(|star| after.starts_with(star));
            pieces.push(Piece::Arrow { is_many: star.is_some() });
            at += length + star.map_or(0, str::len);
            start = at;
        }
        pieces.extend(self.piece(&text[start..], start == 0));
        pieces
    }

    /// What stands between two arrows. At the start of a line it may have a number or a bullet.
    fn piece(&mut self, text: &'t str, starts_line: bool) -> Option<Piece> {
        let text = trim(text);
        if text.is_empty() {
            return None;
        } else if text.chars().all(|c| matches!(c, '.' | '…' | '⋮' | '⋯')) {
            return Some(Piece::Gap);
        }
        let stages: Vec<&str> = super::reader::stages(text).take(if starts_line { 4 } else { 1 }).collect();
        for &stage in &stages {
            if stage.is_empty() {
                return None;
            } else if let Some((stop, note)) = self.stop(stage) {
                return Some(Piece::Stop(stop, note));
            }
        }
        let is_sure = |reader: &Reader, note: &Note| {
            note.label.as_ref().is_some_and(|label| text.starts_with("by ") || reader.vocabulary.is_label(label))
        };
        if let Some(note) = self.reader.note(text).filter(|note| is_sure(self.reader, note)) {
            return Some(Piece::Note(note));
        }
        let text = if starts_line { self.after_number(text) } else { text };
        let body = trim(&text[..find_word(text, "by").next().unwrap_or(text.len())]);
        let span = self.reader.span(body);
        let diagnostic = self.reader.parser.term_of(self.reader.terms, self.transitions.sorts(), body).err();
        let diagnostic = diagnostic.map(|diagnostic| diagnostic.shifted(span.start));
        self.reader
            .captured
            .extend(diagnostic.iter().filter(|one| one.kind == DiagnosticKind::Capture).map(|one| one.span));
        self.errors.push(diagnostic.map(CheckError::unread).unwrap_or_else(|| {
            let hint = "a rule is named with `by Rule`; start a comment with `#`";
            error(
                ErrorKind::Syntax,
                self.reader.span(trim(&text[body.len()..])),
                "this cannot follow a configuration",
                hint,
            )
        }));
        Some(Piece::Stop(Stop { span, term: Term::HOLE, is_unread: true }, Note::default()))
    }

    /// A configuration and the note after it.
    fn stop(&mut self, text: &'t str) -> Option<(Stop, Note)> {
        let text = text.trim_end_matches(|c| is_blank(c) || matches!(c, '.' | ',' | '↛' | '✓' | '✔' | '∎'));
        let mut cuts: Vec<usize> = find_word(text, "by").take(3).chain([text.len()]).collect();
        let mut tried = 0;
        while let Some(&cut) = cuts.get(tried) {
            tried += 1;
            let body = trim(&text[..cut]);
            match self.reader.parser.term_of(self.reader.terms, self.transitions.sorts(), body) {
                Ok(term) => {
                    let rest = trim(&text[cut..]);
                    let word = rest.trim_matches(|c: char| !c.is_alphabetic()).to_lowercase();
                    let says_nothing = rest.is_empty() || ["stuck", "done", "final"].contains(&word.as_str());
                    if let Some(note) = if says_nothing { Some(Note::default()) } else { self.reader.note(rest) } {
                        return Some((Stop { span: self.reader.span(body), term, is_unread: false }, note));
                    }
                }
                // The parser may have gone into the note: `m1 [Assign]` starts as an update does.
                Err(stopped) if cut == text.len() && stopped.span.start < cut => {
                    cuts.push(stopped.span.start);
                    cuts.extend(text[..stopped.span.start].rfind(['(', '[']));
                }
                Err(_) => {}
            }
        }
        None
    }

    fn work(mut self, rows: Vec<Row<'_, 't>>) -> Work {
        let (mut work, mut chain) = (Work::default(), Chain::default());
        // What is said of the link that comes next.
        let (mut has_arrow, mut is_many, mut restated, mut label) = (false, false, None, None);
        for row in rows {
            let count = row.pieces.len();
            for (number, piece) in row.pieces.into_iter().enumerate() {
                let last = chain.links.last().map(|link| link.to).or(chain.start);
                match piece {
                    Piece::Arrow { is_many: is_starred } => (has_arrow, is_many) = (true, is_many || is_starred),
                    Piece::Gap => is_many = true,
                    Piece::Note(note) => match chain.links.last_mut().filter(|_| !has_arrow) {
                        Some(link) => {
                            link.label = joined(link.label.take(), " ", note.label);
                            link.conditions.extend(note.conditions);
                        }
                        None => label = note.label,
                    },
                    Piece::Stop(stop, note) if last.is_none() && !has_arrow => {
                        (chain.start, label) = (Some(stop), note.label)
                    }
                    Piece::Stop(stop, note) if !has_arrow && !is_many && number + 1 < count => {
                        (restated, label) = (Some(stop), note.label)
                    }
                    Piece::Stop(stop, _) if !has_arrow && last.is_some_and(|last| last.term == stop.term) => {}
                    Piece::Stop(stop, note) => {
                        let label = joined(label.take(), " ", note.label);
                        let conditions = note.conditions;
                        chain.links.push(Link {
                            restated: restated.take(),
                            is_many,
                            label,
                            conditions,
                            ..Link::new(stop)
                        });
                        (has_arrow, is_many) = (false, false);
                    }
                }
            }
            if !row.beneath.is_empty() {
                let draft = FORMS.iter().find_map(|form| form(self.reader, row.beneath));
                let draft = draft.unwrap_or_else(|| lines::read(self.reader, row.beneath));
                attach(self.reader, &mut work, &mut chain, draft);
            }
        }
        // A configuration whose arrow leads nowhere is still a claim that the run comes to it.
        let last = chain.links.last().map(|link| link.to).or(chain.start);
        let dangling = restated.filter(|stop: &Stop| last.is_none_or(|last| last.term != stop.term));
        chain.links.extend(dangling.map(Link::new));
        work.errors.append(&mut self.errors);
        work.chain = Some(chain);
        work
    }
}

/// Makes `draft` the derivation of the chain's last step. It may start with that step, or with its premises.
pub(super) fn attach(reader: &mut Reader, work: &mut Work, chain: &mut Chain, mut draft: Draft) {
    let before = chain.links.len().checked_sub(2).map_or(chain.start, |before| Some(chain.links[before].to));
    let Some(link) = chain.links.last_mut().filter(|link| link.nodes.is_empty()) else {
        let span = draft.items.first().map(|item| item.span).unwrap_or_default();
        let hint = "indent a derivation under the configuration that its step leads to";
        return work.errors.push(error(ErrorKind::Structure, span, "this belongs to no step of the sequence", hint));
    };
    link::resolve_references(&mut draft);
    let mut is_top: Vec<bool> = draft.items.iter().map(|item| item.body != Body::Heading).collect();
    draft.items.iter().flat_map(|item| &item.children).for_each(|&child| is_top[child] = false);
    let tops: Vec<usize> = (0..is_top.len()).filter(|&at| is_top[at]).collect();
    if draft.items.iter().all(|item| matches!(item.body, Body::Condition(_))) {
        for item in draft.items {
            link.conditions.extend(if let Body::Condition(term) = item.body { Some((item.span, term)) } else { None });
            link.conditions.extend(item.note.conditions);
        }
        return work.errors.append(&mut draft.errors);
    }
    let from = link.restated.or(before).map_or(Term::HOLE, |stop| stop.term);
    let step = reader.language.transitions().and_then(|steps| steps.step(reader.terms, from, link.to.term));
    let is_the_step = |at: &usize| match (draft.items[*at].body, step) {
        (Body::Judgment(written), Some(step)) => {
            written == step || (reader.terms.is_open(step) && are_compatible(reader.terms, written, step))
        }
        (body, None) => body.is_step(),
        _ => false,
    };
    draft.root = Some(tops.iter().copied().find(is_the_step).unwrap_or(draft.items.len()));
    if draft.root == Some(draft.items.len()) {
        let body = step.map_or(Body::Hole, Body::Judgment);
        draft.push(Item { children: tops.into(), ..Item::new(link.to.span, body) }, None);
    }
    let Work { mut nodes, tree_length, mut errors, .. } = link::link(reader, draft);
    let offset = work.nodes.len();
    errors.extend(nodes.drain(tree_length..).flat_map(|node| node.errors));
    nodes.iter_mut().flat_map(|node| &mut node.premises).for_each(|premise| *premise += offset);
    work.nodes.append(&mut nodes);
    work.errors.append(&mut errors);
    work.tree_length = work.nodes.len();
    link.nodes = offset..work.nodes.len();
}
