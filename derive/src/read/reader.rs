//! Reads one item from a piece of text. Every form shares this.

use bigstep_semantics::{
    Abbreviations, Builtin, DiagnosticKind, Language, Parser, Span, Term, Terms, is_blank, name_length,
};
use rustc_hash::FxHashSet;

use super::definitions::capture;
use super::item::{Body, Conditions, Item, Note};
use super::prefix::{Prefix, name_key, prefixes};
use super::sheet::Line;
use super::vocabulary::{Vocabulary, find_word, trim};
use crate::{CheckError, ErrorKind};

/// After this many unread lines, the rest of the text is not read.
const MAX_UNREAD: usize = 1000;

pub(super) struct Reader<'a> {
    pub language: &'a Language,
    pub vocabulary: &'a Vocabulary<'a>,
    pub terms: &'a mut Terms,
    pub text: &'a str,
    pub parser: Parser<'a>,
    pub abbreviations: &'a Abbreviations,
    /// The names that lines of the text give to parts.
    part_names: FxHashSet<Box<str>>,
    /// Judgments have `-` for a bullet, so before a side condition it is no minus.
    pub has_dash_bullets: bool,
    /// Every premise has that bullet, so it is no minus before a judgment either.
    is_a_list: bool,
    /// Judgments have numbers without a dot, so a side condition may too.
    pub has_bare_numbers: bool,
    /// Where an abbreviation stands for a variable.
    pub captured: Vec<Span>,
    /// What the text should derive, if that is known.
    pub goal: Option<Term>,
    unread: usize,
}

impl<'a> Reader<'a> {
    pub fn new(
        vocabulary: &'a Vocabulary<'a>,
        terms: &'a mut Terms,
        text: &'a str,
        lines: &[Line],
        abbreviations: &'a Abbreviations,
    ) -> Reader<'a> {
        let language = vocabulary.language;
        let mut reader = Reader {
            language,
            vocabulary,
            terms,
            text,
            parser: language.parser().with_holes().with_abbreviations(abbreviations),
            abbreviations,
            part_names: FxHashSet::default(),
            has_dash_bullets: false,
            is_a_list: false,
            has_bare_numbers: false,
            captured: Vec::new(),
            goal: None,
            unread: 0,
        };
        for line in lines {
            for (prefix, rest) in prefixes(line.text) {
                match prefix {
                    Prefix::Name(name) if !vocabulary.is_label(name) => _ = reader.part_names.insert(name_key(name)),
                    Prefix::Bullet if !reader.has_dash_bullets && line.text.starts_with(['-', '–']) => {
                        reader.has_dash_bullets = vocabulary.holds_judgment(rest);
                    }
                    _ => {}
                }
            }
        }
        let mut premises = lines.iter().filter(|line| vocabulary.holds_judgment(line.text)).skip(1).peekable();
        reader.is_a_list = premises.peek().is_some() && premises.all(|line| line.text.starts_with("- "));
        reader
    }

    pub fn span(&self, part: &str) -> Span {
        Span::of(part, self.text)
    }

    /// From the start of `first` to the end of `last`, which are slices of the text.
    pub fn stretch(&self, first: &str, last: &str) -> &'a str {
        &self.text[self.span(first).start..self.span(last).end]
    }

    pub fn is_part(&self, name: &str) -> bool {
        !self.part_names.is_empty() && self.part_names.contains(&name_key(name))
    }

    /// The error that ends the reading at `place`, if too much was unread already.
    pub fn gives_up(&self, place: &str) -> Option<CheckError> {
        (self.unread >= MAX_UNREAD).then(|| {
            let message = format!("{MAX_UNREAD} lines could not be read, so the rest was not tried");
            super::error(ErrorKind::Syntax, self.span(place), message, "is this the right file, in the right language?")
        })
    }

    /// `piece` as an item, or else as an unread one with its error.
    pub fn item(&mut self, piece: &str) -> Item {
        self.try_item(piece).unwrap_or_else(|| self.unread_item(piece))
    }

    /// `piece` as an item, if it is one. The less of it is taken for a prefix, the better.
    pub fn try_item(&mut self, piece: &str) -> Option<Item> {
        self.plain_step(piece).or_else(|| self.any_item(piece))
    }

    /// The commonest item: a judgment with nothing before it, then `by` and a rule's own name.
    #[inline]
    fn plain_step(&mut self, piece: &str) -> Option<Item> {
        let (head, label) = piece.split_at(memchr::memrchr(b' ', piece.as_bytes())? + 1);
        let body = head.strip_suffix(" by ").filter(|_| !self.is_a_list)?;
        let (body, label) = (trim(body.strip_suffix(' ').unwrap_or(body)), self.vocabulary.rule_name(label)?);
        let judgment = self.is_judgment(body)?;
        self.has_bare_numbers = false;
        let note = Note { label: Some(label), ..Note::default() };
        Some(Item { note, ..Item::new(self.span(body), Body::Judgment(judgment)) })
    }

    fn any_item(&mut self, piece: &str) -> Option<Item> {
        if self.vocabulary.holds_judgment(piece) {
            let bullets = usize::from(self.is_a_list && piece.starts_with("- "));
            for (count, rest) in stages(piece).enumerate().skip(bullets) {
                if let Some(item) = self.judgment(rest) {
                    let item = self.with_prefixes(item, piece, count);
                    self.has_bare_numbers =
                        prefixes(piece).take(count).any(|(one, _)| matches!(one, Prefix::Number { is_bare: true, .. }));
                    return Some(item);
                }
            }
        }
        if let Some((item, count)) = self.prefixed_condition(piece) {
            return Some(self.with_prefixes(item, piece, count));
        }
        let (count, item) = stages(piece).enumerate().find_map(|(count, rest)| Some((count, self.stand_in(rest)?)))?;
        let item = self.with_prefixes(item, piece, count);
        (item.body != Body::Heading || item.name.is_some()).then_some(item)
    }

    fn with_prefixes(&self, mut item: Item, piece: &str, count: usize) -> Item {
        for (prefix, _) in prefixes(piece).take(count).filter(|_| count > 0) {
            match prefix {
                Prefix::Bullet => {}
                Prefix::Number { text, .. } => item.number = Some(text.into()),
                Prefix::Name(name) if self.vocabulary.is_label(name) && item.note.label.is_none() => {
                    item.note.label = Some(name.into());
                }
                Prefix::Name(name) => item.name = Some(name_key(name)),
            }
        }
        item
    }

    /// A judgment and the note after it.
    fn judgment(&mut self, text: &str) -> Option<Item> {
        // These come first since in some languages `f by Beta` would be read as an application.
        for cut in self.plain_cuts(text) {
            if let Some(item) = self.judgment_cut_at(text, cut) {
                return Some(item);
            }
        }
        let stop = match self.parser.try_judgment(self.terms, text) {
            Ok(judgment) => return Some(Item::new(self.span(text), Body::Judgment(judgment))),
            Err(stop) => stop,
        };
        // The parser may have gone into the note: `m1 [Assign]` starts as an update does.
        let openers = text[..stop].rmatch_indices(['(', '[', '-', '–', '—', ':', ',', ';']).take(2).map(|(at, _)| at);
        let vocabulary = self.vocabulary;
        let mut cuts = [stop].into_iter().chain(openers).filter(|&cut| vocabulary.holds_judgment(&text[..cut]));
        cuts.find_map(|cut| self.judgment_cut_at(text, cut))
    }

    /// Where a note plainly starts: at `by` or `see`, or at a bracketed label that is set well apart.
    fn plain_cuts<'t>(&self, text: &'t str) -> impl Iterator<Item = usize> + use<'t> {
        let bracketed = text.strip_suffix([')', ']']).and_then(|inner| {
            let at = inner.rfind(['(', '['])?;
            (inner[..at].ends_with("  ") && self.vocabulary.is_label(&inner[at + 1..])).then_some(at)
        });
        find_word(text, "by").take(3).chain(find_word(text, "see").take(3)).chain(bracketed)
    }

    fn judgment_cut_at(&mut self, text: &str, cut: usize) -> Option<Item> {
        let (body, mut note) = (trim(&text[..cut]), &text[cut..]);
        let mut restated = None;
        let (body, judgment) = match self.parser.try_judgment(self.terms, body) {
            Ok(judgment) if !note.starts_with('=') => (body, judgment),
            Ok(_) => {
                let end =
                    find_word(note, "by").chain(note.rfind("  ")).chain(note.rfind(" (")).next().unwrap_or(note.len());
                return (end > 0).then(|| self.judgment_cut_at(text, cut + end)).flatten();
            }
            Err(stop) => {
                // `⇓ m1[x <- 8] = {x -> 8}` says its result twice.
                let (first, other) = (trim(&body[..stop]), body[stop..].strip_prefix('=')?);
                let judgment = self.parser.try_judgment(self.terms, first).ok()?;
                let sides =
                    [*self.terms.parts(judgment).last()?, *self.parser.any_term(self.terms, other).ok()?.first()?];
                restated = Some((self.span(trim(other)), self.terms.call(Builtin::Equal, &sides)));
                (first, judgment)
            }
        };
        note = trim(note);
        let mut note = self.note(note)?;
        note.conditions.extend(restated);
        Some(Item { note, ..Item::new(self.span(body), Body::Judgment(judgment)) })
    }

    /// A hole, the name of a part, or nothing after a name.
    fn stand_in(&mut self, text: &str) -> Option<Item> {
        let span = self.span(text);
        if text.is_empty() {
            return Some(Item::new(span, Body::Heading));
        }
        if text.ends_with(':') {
            return None;
        }
        let after_hole = text.trim_start_matches(['?', '⋮', '…']);
        let after_hole = if text.starts_with("...") { text.trim_start_matches('.') } else { after_hole };
        if after_hole.len() < text.len() {
            let note = self.note(trim(after_hole))?;
            let body = if note.cites.is_some() { Body::Citation } else { Body::Hole };
            return Some(Item { note, ..Item::new(span, body) });
        }
        let is_like_a_part = name_length(text) == text.len() && text.ends_with(|c: char| c.is_numeric());
        let note = if is_like_a_part && !self.vocabulary.is_label(text) && !self.abbreviations.contains(text) {
            Note { cites: Some(name_key(text)), ..Note::default() }
        } else {
            self.note(text).filter(|note| note.cites.is_some() && note.label.is_none())?
        };
        Some(Item { note, ..Item::new(span, Body::Citation) })
    }

    /// How far into `piece` a judgment could reach, under the prefixes that let it reach furthest.
    pub fn reach(&mut self, piece: &str) -> usize {
        self.furthest(piece).2
    }

    /// The number of prefixes to pass over, the text after them, and where in `piece` its parse stops.
    pub fn furthest<'t>(&mut self, piece: &'t str) -> (usize, &'t str, usize) {
        let mut best = None;
        for (count, rest) in stages(piece).enumerate() {
            let stop = self.parser.try_judgment(self.terms, rest).err().unwrap_or(rest.len());
            let end = piece.len() - rest.len() + stop;
            if stop > 0 && best.is_none_or(|(_, _, known)| end >= known) {
                best = Some((count, rest, end));
            }
        }
        // If no judgment starts anywhere, only what is surely a prefix is passed over.
        let is_sure = |(prefix, _): &(Prefix, &str)| match prefix {
            Prefix::Number { is_bare, .. } => !is_bare || self.has_bare_numbers,
            _ => true,
        };
        let count = prefixes(piece).take_while(is_sure).count();
        let plain = (count, stages(piece).nth(count).unwrap_or(piece), 0);
        best.filter(|&(found, _, end)| found >= count || end > piece.len() - plain.1.len()).unwrap_or(plain)
    }

    /// An item that does not parse, with what can still be told of its place in the tree.
    pub fn unread_item(&mut self, piece: &str) -> Item {
        self.unread += piece.lines().count().max(1);
        let (count, text, _) = self.furthest(piece);
        let group = text.rfind(['(', '[']).filter(|_| text.ends_with([')', ']']));
        let cuts: Vec<usize> = self.plain_cuts(text).chain(find_word(text, "from").last()).chain(group).collect();
        let is_sure = |reader: &Reader, note: &Note| {
            note.cites.is_some()
                || !note.references.is_empty()
                || note.label.as_ref().is_some_and(|label| reader.vocabulary.is_label(label))
        };
        let noted = cuts.into_iter().find_map(|cut| {
            let note = self.note(&text[cut..]).filter(|note| cut > 0 && is_sure(self, note))?;
            Some((trim(&text[..cut]), Note { conditions: Conditions::new(), ..note }))
        });
        let (body, note) = noted.unwrap_or((text, Note::default()));
        let error = Some(Box::new(self.syntax_error(body, text)));
        self.with_prefixes(Item { note, error, ..Item::new(self.span(body), Body::Unread) }, piece, count)
    }

    /// Why `body`, which starts `whole`, is not an item.
    fn syntax_error(&mut self, body: &str, whole: &str) -> CheckError {
        let start = self.span(body).start;
        let Err(mut diagnostic) = self.parser.judgment(self.terms, body) else {
            return self.bad_note(trim(&whole[body.len()..]));
        };
        let (before, after) = body.split_at(diagnostic.span.start.min(body.len()));
        if diagnostic.kind == DiagnosticKind::Syntax && self.parser.try_judgment(self.terms, before).is_ok() {
            return self.bad_note(after);
        }
        let (parser, terms) = (self.parser, &mut *self.terms);
        if let Some(name) = capture(self.abbreviations, body, &diagnostic, |text| parser.judgment(terms, text).err()) {
            self.captured.extend(Some(self.span(name)).filter(|span| span.start < self.text.len()));
        } else if !self.vocabulary.holds_judgment(body) {
            let as_condition = self.parser.condition(self.terms, body).err();
            let is_further = |other: &bigstep_semantics::Diagnostic| other.span.start > diagnostic.span.start;
            if body.starts_with(char::is_alphabetic) && super::prose::is_prose(self, body) {
                let message = "this line is not a judgment, a side condition or a definition";
                return super::error(
                    ErrorKind::Syntax,
                    self.span(body),
                    message,
                    "to make it a comment, start it with `#`",
                );
            } else if let Some(other) = as_condition.filter(is_further) {
                diagnostic = other;
            }
        }
        let other_cases = |name: &str| [name.to_uppercase(), name.to_lowercase()];
        let mut unknown = super::definitions::names(before).filter(|name| !self.abbreviations.contains(name));
        let meant = unknown
            .find_map(|name| Some((name, other_cases(name).into_iter().find(|one| self.abbreviations.contains(one))?)));
        if let Some((name, defined)) = meant.filter(|_| self.abbreviations.contains(&after[..name_length(after)])) {
            let (name, defined) = (super::quote(name), super::quote(&defined));
            diagnostic.hint = Some(format!("{name} was read as a variable; the abbreviation is {defined}"));
        }
        CheckError::unread(diagnostic.shifted(start))
    }

    fn bad_note(&self, note: &str) -> CheckError {
        let (message, hint) = if self.vocabulary.holds_judgment(note) {
            ("a second judgment follows this one".into(), "give each judgment a line of its own")
        } else {
            let message = format!("{} cannot follow the judgment", super::quote(note.trim_end_matches(is_blank)));
            (message, "a rule is named with `by Rule`; start a comment with `#`")
        };
        super::error(ErrorKind::Syntax, self.span(note), message, hint)
    }

    pub fn is_judgment(&mut self, text: &str) -> Option<Term> {
        self.parser.try_judgment(self.terms, text).ok()
    }
}

/// `piece`, then what follows each of its prefixes. No prefix is looked for until it is needed.
pub(super) fn stages(piece: &str) -> impl Iterator<Item = &str> {
    [piece].into_iter().chain([piece].into_iter().flat_map(prefixes).map(|(_, rest)| rest))
}
