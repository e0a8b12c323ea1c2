//! Finds the lines that look like definitions, and how far each may reach.

use bigstep_semantics::{Diagnostic, Span, Terms, is_blank, name_length};

use crate::read::Variables;
use crate::read::prefix::{Prefix, prefixes};
use crate::read::reader::stages;
use crate::read::sheet::{Line, is_bar_char, width};
use crate::read::vocabulary::{Vocabulary, find_word, has_open_bracket, is_word_char, trim};

/// The most lines of one definition.
const MAX_LINES: usize = 1000;
/// How far above a line the start of a judgment that it continues is looked for.
const MAX_LOOK_BACK: usize = 200;
/// How many of a definition's possible ends are tried.
const MAX_ENDS: usize = 12;

/// What may be a definition.
pub(super) struct Candidate<'t> {
    pub name: &'t str,
    /// All that may belong to its meaning.
    pub meaning: &'t str,
    /// Its first line, whole.
    pub line: &'t str,
    /// It is nothing else, so if it does not parse that is an error.
    pub is_sure: bool,
    /// Its place, to the end of `meaning`.
    span: Span,
    /// Whether `meaning` stands in the text as it is, and not in a quoted string.
    is_in_text: bool,
}

impl<'t> Candidate<'t> {
    pub fn listed(name: &'t str, meaning: &'t str, span: Span) -> Candidate<'t> {
        Candidate { name, meaning, line: "", is_sure: true, span, is_in_text: false }
    }

    /// The part of the meaning that is on its first line.
    pub fn first_meaning(&self) -> &'t str {
        let start = self.meaning.len() - self.meaning.trim_start_matches(is_blank).len();
        &self.meaning[..self.meaning[start..].find('\n').map_or(self.meaning.len(), |at| start + at)]
    }

    /// The texts that it may mean, longest first.
    pub fn meanings(&self) -> impl Iterator<Item = &'t str> {
        let (meaning, most) = (self.meaning, if self.is_in_text { MAX_ENDS } else { 0 });
        let is_def = self.line.starts_with("def");
        let ends = meaning.rmatch_indices(move |c| c == '\n' || (c == ';' && is_def)).take(most).map(|(at, _)| at);
        let texts = [meaning.len()].into_iter().chain(ends).map(move |end| &meaning[..end]);
        texts.map(|text| text.trim_end_matches(|c| is_blank(c) || matches!(c, ';' | ',' | '.')))
    }

    /// Its place, through `meaning` and the punctuation after that.
    pub fn span_through(&self, meaning: &str) -> Span {
        let unused = self.meaning[meaning.len()..].trim_start_matches([' ', ';', ',', '.']);
        if self.is_in_text { Span::new(self.span.start, self.span.end - unused.len()) } else { self.span }
    }

    /// Where a part of its meaning stands in the text.
    pub fn place_of(&self, part: &str) -> Option<Span> {
        let start = self.is_in_text.then(|| self.span.end - self.meaning.len() + Span::of(part, self.meaning).start)?;
        Some(Span::new(start, start + part.len()))
    }

    /// An error in its meaning, as one in the text.
    pub fn placed(&self, mut diagnostic: Diagnostic) -> Diagnostic {
        if self.is_in_text {
            return diagnostic.shifted(self.span.end - self.meaning.len());
        }
        diagnostic.span = self.span;
        diagnostic
    }
}

/// The start of a definition.
struct Head<'t> {
    /// `let`, `where` or `def`, or nothing.
    lead: &'t str,
    name: &'t str,
    sign: &'t str,
    meaning: &'t str,
}

fn head<'t>(vocabulary: &Vocabulary, text: &'t str) -> Option<Head<'t>> {
    let word = |text: &'t str| {
        let (word, rest) = text.split_at(name_length(text));
        (word, rest.trim_start_matches(is_blank))
    };
    let (first, rest) = Some(word(text)).filter(|(first, _)| !first.is_empty())?;
    let leads = ["let", "where", "def", "define", "with", "and"].iter().any(|lead| first.eq_ignore_ascii_case(lead));
    let (lead, (name, rest)) = if leads && name_length(rest) > 0 { (first, word(rest)) } else { ("", (first, rest)) };
    let sign = ["=", ":=", "≔", "≡", "≜", "be "].into_iter().find(|sign| rest.starts_with(sign))?;
    let meaning = &rest[sign.len()..];
    let is_other_sign = sign == "=" && meaning.starts_with(['=', '>']);
    (!is_other_sign && !vocabulary.language.syntax().is_keyword(name)).then_some(Head { lead, name, sign, meaning })
}

/// Whether `meaning` starts as a map does: `{` or `m1[`.
fn is_like_a_map(meaning: &str) -> bool {
    let meaning = trim(meaning);
    meaning.starts_with(['{', '∅']) || (name_length(meaning) > 0 && meaning[name_length(meaning)..].starts_with('['))
}

fn has_bar(text: &str) -> bool {
    text.split(|c| !is_bar_char(c)).any(|run| run.chars().nth(2).is_some()) && !text.contains("->")
        || text.contains("───")
        || text.contains("----")
}

struct Finder<'a, 't> {
    vocabulary: &'a Vocabulary<'a>,
    terms: &'a mut Terms,
    text: &'t str,
    lines: &'a [Line<'t>],
    variables: &'a Variables,
    /// The indentation of the least indented line.
    margin: usize,
    /// The line after the last definition.
    settled: usize,
}

pub(super) fn candidates<'t>(
    vocabulary: &Vocabulary,
    terms: &mut Terms,
    text: &'t str,
    lines: &[Line<'t>],
    variables: &Variables,
) -> Vec<Candidate<'t>> {
    let margin = lines.iter().map(|line| width(line.margin, 8)).min().unwrap_or(0);
    let mut finder = Finder { vocabulary, terms, text, lines, variables, margin, settled: 0 };
    let mut found = Vec::new();
    let mut at = 0;
    while at < lines.len() {
        at = finder.look_at(at, &mut found).unwrap_or(at + 1);
    }
    found
}

impl<'t> Finder<'_, 't> {
    fn span(&self, part: &str) -> Span {
        Span::of(part, self.text)
    }

    /// Adds the candidates that start on line `at`, and gives the next line to look at.
    fn look_at(&mut self, at: usize, found: &mut Vec<Candidate<'t>>) -> Option<usize> {
        let (vocabulary, line) = (self.vocabulary, self.lines[at]);
        let after_prefix = || prefixes(line.text).next().filter(|(prefix, _)| !matches!(prefix, Prefix::Number { .. }));
        let own = head(vocabulary, line.text);
        let is_at_margin = own.is_some() && width(line.margin, 8) == self.margin;
        let first = own.or_else(|| head(vocabulary, after_prefix()?.1))?;
        let is_def = first.lead == "def";
        let is_announced = !first.lead.is_empty() && !vocabulary.language.syntax().is_keyword(first.lead);
        // Away from the margin, or with `:=`, only what can be no side condition and no piece of a program counts.
        let is_evident = (vocabulary.has_maps && is_like_a_map(first.meaning))
            || (line.is_after_blank || self.settled == at)
                && (is_announced || first.name.starts_with(char::is_uppercase));
        if !(is_def || is_evident || (is_at_margin && first.sign != ":=")) {
            return None;
        }
        if let Some(end) = (!is_def).then(|| self.wrapped_judgment_end(at, &first)).flatten() {
            return Some(self.lines.partition_point(|line| self.span(line.text).start < end).max(at + 1));
        }
        let is_plain = is_at_margin && first.sign == "=" && (first.lead.is_empty() || is_announced);
        let is_sure = is_def || (is_plain && !trim(first.meaning).is_empty() && !vocabulary.holds_judgment(line.text));
        let next_line = at + 1 + continuation(vocabulary, &line, &self.lines[at + 1..], is_def);
        let end = self.span(self.lines[next_line - 1].text).end;
        let mut start = self.span(line.text).start;
        let mut current = Head { meaning: &self.text[self.span(first.meaning).start..end], ..first };
        loop {
            let next = next_on_line(vocabulary, current.meaning, is_def);
            let meaning = next.as_ref().map_or(current.meaning, |(end, _)| &current.meaning[..*end]);
            let span = Span::new(start, self.span(meaning).end);
            found.push(Candidate { name: current.name, meaning, line: line.text, is_sure, span, is_in_text: true });
            let Some((_, head)) = next else { break };
            (start, current) = (span.end, head);
        }
        self.settled = next_line;
        Some(next_line)
    }

    /// Where a judgment ends that line `at` is only a piece of, as `x = 3` is above `|- x ⇓ 3`.
    fn wrapped_judgment_end(&mut self, at: usize, head: &Head) -> Option<usize> {
        let parser = self.vocabulary.language.parser().with_holes();
        let (line, text) = (self.lines[at], self.text);
        let mut reach = |start: &str| {
            let start = Span::of(start, text).start;
            parser.try_judgment(self.terms, &text[start..]).err().map_or(text.len(), |stop| start + stop)
        };
        let is_in_block = at > self.settled && self.lines[at - 1].text.ends_with(['{', ';']);
        let goes_on = is_in_block || self.vocabulary.ends_open(line.text) || self.variables.contains_key(head.name);
        // A blank line ends a definition, if what follows can do without it and its name is no variable.
        let own = self.lines.get(at + 1).and_then(|next| {
            let end = Some(reach(line.text)).filter(|&end| end > Span::of(next.text, text).start)?;
            (!next.is_after_blank || goes_on || end > reach(next.text)).then_some(end)
        });
        let past_sign = Span::of(head.meaning, text).start;
        let earlier = self.lines[self.settled.max(at.saturating_sub(MAX_LOOK_BACK))..at].iter().rev();
        // In the brace form a judgment may start in the middle of a line.
        let starts = earlier.flat_map(|line| {
            let inner = line.text.rmatch_indices(['{', ';']).take(4).map(|(at, _)| &line.text[at + 1..]);
            inner.chain(stages(line.text))
        });
        let is_awaited = |previous: &Line| {
            let ends_plainly = previous.text.ends_with([':', ';', ',']) || self.vocabulary.holds_judgment(line.text);
            self.vocabulary.ends_open(previous.text) && !ends_plainly
        };
        // Abbreviations are not known yet, so the parser may stop short: `(C1; let` still awaits more.
        let is_awaited = at > self.settled && !line.is_after_blank && is_awaited(&self.lines[at - 1]);
        let earlier = || starts.map(reach).find(|&end| end >= past_sign);
        own.or_else(earlier).or((is_awaited && !is_like_a_map(head.meaning)).then_some(past_sign))
    }
}

/// How many of the lines `after` may belong to the definition that starts on `line`.
fn continuation<'t>(vocabulary: &Vocabulary, line: &Line<'t>, after: &[Line<'t>], is_def: bool) -> usize {
    let mut previous = line.text;
    let mut is_open = is_def;
    let belongs = |next: &&Line<'t>| {
        let (is_ended, ends_open) = (is_def && previous.ends_with(';'), vocabulary.ends_open(previous));
        let is_awaited = ends_open && !previous.ends_with([',', ';']);
        let is_indented = width(next.margin, 8) > width(line.margin, 8);
        is_open |= ends_open || has_open_bracket(previous);
        previous = next.text;
        let starts_another = head(vocabulary, next.text).is_some_and(|head| {
            is_like_a_map(head.meaning)
                || (head.sign == "="
                    && (head.name.starts_with(char::is_uppercase) || head.lead.is_empty() && !is_indented))
        });
        !is_ended
            && (is_open || is_indented)
            && (is_awaited || !(next.is_after_blank || starts_another))
            && !vocabulary.holds_judgment(next.text)
            && !has_bar(next.text)
    };
    after.iter().take(MAX_LINES).take_while(belongs).count()
}

/// Where `meaning` ends, if another definition follows it on the same line.
fn next_on_line<'t>(vocabulary: &Vocabulary, meaning: &'t str, is_def: bool) -> Option<(usize, Head<'t>)> {
    if is_def {
        return find_word(meaning, "def").find_map(|at| Some((at, head(vocabulary, &meaning[at..])?)));
    }
    let line = meaning.split('\n').next().unwrap_or_default();
    let starts = line.char_indices().filter(|&(at, c)| c.is_alphabetic() && !line[..at].ends_with(is_word_char));
    starts.map(|(at, _)| at).find_map(|at| {
        let before = &line[..at];
        let term = trim(before.trim_end_matches(|c| is_blank(c) || matches!(c, ',' | ';')));
        let is_after_map = vocabulary.has_maps && term.ends_with(['}', ']']);
        let is_in_next_column = (before.ends_with("  ") || before.ends_with('\t')) && !term.is_empty();
        let next = (is_after_map || is_in_next_column).then(|| head(vocabulary, &meaning[at..])).flatten()?;
        let is_apart = is_after_map || (next.lead.is_empty() && next.sign == "=" && !vocabulary.ends_open(before));
        (is_apart && !has_open_bracket(term)).then_some((at, next))
    })
}
