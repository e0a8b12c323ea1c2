//! Offers every token that starts at a place; the parser takes the longest one that it can use.

use bigstep_grammar::Terminal;
use num_bigint::BigInt;
use smallvec::SmallVec;

use super::Parser;
use crate::syntax::words::{identifier_length, is_blank, is_word_char, name_length, plain_name};
use crate::{Builtin, Diagnostic, DiagnosticKind, SortKind, Span, Syntax, Term, Terms, Token, Undefined};

#[derive(Clone, Copy, Debug)]
enum Value {
    Nothing,
    Identifier,
    Numeral,
    Known(Term),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Candidate {
    pub terminal: Terminal,
    pub end: usize,
    /// The order of preference: the token's length, except for a sign after an operand.
    pub rank: usize,
    /// An optional token with nothing after it, like the `;` before `od`.
    pub is_dangling: bool,
    value: Value,
}

pub(super) struct Lexer<'a> {
    parser: &'a Parser<'a>,
    text: &'a str,
    /// Where the candidates start.
    pub at: usize,
    /// Where the last token taken ends.
    pub last_end: usize,
    after_operand: bool,
    /// The best first.
    pub candidates: SmallVec<[Candidate; 6]>,
}

impl Syntax {
    /// The tokens that start `text`, with their lengths, longest first.
    #[inline]
    pub(crate) fn tokens_at<'a>(&'a self, text: &'a str) -> impl Iterator<Item = (Token, usize)> + 'a {
        let same_start = text.as_bytes().first().map_or(&[][..], |&byte| &self.tables.spellings[usize::from(byte)]);
        let runs_on =
            |rest: &str| rest.starts_with(|c| is_word_char(c) || (c == '\'' && self.tables.identifier_primes));
        same_start
            .iter()
            .filter(move |spelling| {
                let length = spelling.text.len();
                // Spellings are a few bytes long, for which a call to compare them costs more than a loop.
                let is_there =
                    length <= text.len() && spelling.text.bytes().zip(text.bytes()).all(|(one, other)| one == other);
                is_there && !(spelling.is_word && runs_on(&text[length..]))
            })
            .map(|spelling| (spelling.token, spelling.text.len()))
    }

    /// What starts a comment.
    pub fn comment_openers(&self) -> impl Iterator<Item = &str> {
        self.declared.comments.iter().map(|(open, _)| open.as_str())
    }

    /// The length of the comment that starts `text`, or 0. One that is never closed is no comment.
    #[inline]
    pub fn comment_length(&self, text: &str) -> usize {
        let first = text.as_bytes().first();
        let opens = |open: &String| open.as_bytes().first() == first && text.starts_with(open.as_str());
        match self.declared.comments.iter().find(|(open, _)| opens(open)) {
            None => 0,
            Some((_, None)) => text.find('\n').unwrap_or(text.len()),
            Some((open, Some(close))) => nested_comment_length(text.as_bytes(), open.as_bytes(), close.as_bytes()),
        }
    }

    /// Where the next token starts, past blanks and comments.
    #[inline]
    pub(crate) fn skip_blanks(&self, text: &str, mut at: usize) -> usize {
        loop {
            match text.as_bytes().get(at) {
                None => return at,
                Some(b' ') => at += 1,
                Some(_) => match text[at..]
                    .chars()
                    .next()
                    .filter(|&c| is_blank(c))
                    .map_or_else(|| self.comment_length(&text[at..]), char::len_utf8)
                {
                    0 => return at,
                    length => at += length,
                },
            }
        }
    }

    /// What `term(key)` means: a look-up in a map, or in a list of bindings.
    pub(super) fn lookup_for(&self, terms: &Terms, term: Term) -> Builtin {
        let is_list = self.sort_of(terms, term).is_some_and(|sort| self.empty_list(sort).is_some());
        if is_list { Builtin::Newest } else { Builtin::Lookup }
    }

    /// The length of the minus sign that starts `text`, in any spelling, or 0.
    pub(super) fn minus_length(&self, text: &str) -> usize {
        let spelled = self.tokens_at(text).find(|&(token, _)| self.token(token).text() == "-");
        spelled.map_or(usize::from(text.starts_with('-')), |(_, length)| length)
    }
}

fn nested_comment_length(text: &[u8], open: &[u8], close: &[u8]) -> usize {
    let (mut at, mut depth) = (open.len(), 1);
    while depth > 0 {
        if at >= text.len() {
            return 0;
        } else if text[at..].starts_with(close) {
            (at, depth) = (at + close.len(), depth - 1);
        } else if text[at..].starts_with(open) {
            (at, depth) = (at + open.len(), depth + 1);
        } else {
            at += 1;
        }
    }
    at
}

pub(super) fn digits_length(text: &str) -> usize {
    text.bytes().take_while(u8::is_ascii_digit).count()
}

/// The length of the bracketed group that starts `text`, if it closes.
pub(super) fn group_length(text: &str) -> Option<usize> {
    let mut depth = 0;
    text.bytes()
        .position(|byte| {
            depth += i64::from(matches!(byte, b'(' | b'[' | b'{')) - i64::from(matches!(byte, b')' | b']' | b'}'));
            depth <= 0
        })
        .filter(|&last| last > 0)
        .map(|last| last + 1)
}

/// The integer that `text[span]` writes: digits, after a sign if there is one.
pub(super) fn numeral(terms: &mut Terms, text: &str, span: Span) -> Result<Term, Diagnostic> {
    let written = &text[span.start..span.end];
    let digits = written.trim_start_matches(|c: char| !c.is_ascii_digit());
    let sign = if digits.len() < written.len() { -1 } else { 1 };
    if let Ok(value) = digits.parse::<i64>() {
        return Ok(terms.integer(sign * value));
    }
    let limit = terms.limits().digits;
    let value = Some(digits).filter(|digits| digits.len() <= limit).and_then(|digits| digits.parse::<BigInt>().ok());
    value.and_then(|value| terms.big_integer(&(value * sign)).ok()).ok_or_else(|| {
        Diagnostic::new(
            DiagnosticKind::Limit,
            span,
            format!("this numeral has {} digits, and the limit is {limit}", digits.len()),
        )
        .with_hint("--max-digits raises the limit")
    })
}

impl<'a> Lexer<'a> {
    pub fn new(parser: &'a Parser<'a>, text: &'a str) -> Lexer<'a> {
        Lexer { parser, text, at: 0, last_end: 0, after_operand: false, candidates: SmallVec::new() }
    }

    fn offer(&mut self, terminal: Terminal, length: usize, value: Value) {
        self.push(Candidate { terminal, end: self.at + length, rank: length, is_dangling: false, value });
    }

    #[inline]
    fn push(&mut self, candidate: Candidate) {
        let place = self.candidates.iter().take_while(|better| better.rank >= candidate.rank).count();
        self.candidates.insert(place, candidate);
    }

    /// Finds the candidates for the next token.
    #[inline]
    pub fn scan(&mut self, terms: &mut Terms) -> Result<(), Diagnostic> {
        let syntax = self.parser.syntax;
        let symbols = &syntax.tables.symbols;
        self.at = syntax.skip_blanks(self.text, self.last_end);
        self.candidates.clear();
        let rest = &self.text[self.at..];
        let Some(first) = rest.chars().next() else {
            self.offer(Terminal::END, 0, Value::Nothing);
            return Ok(());
        };
        for (token, length) in syntax.tokens_at(rest) {
            let end = self.at + length;
            let is_dangling = syntax.token(token).optional_before.as_ref().is_some_and(|closers| {
                let after = &self.text[syntax.skip_blanks(self.text, end)..];
                after.is_empty() || syntax.tokens_at(after).any(|(next, _)| closers.contains(&next))
            });
            self.push(Candidate {
                terminal: symbols.tokens[token.index()],
                end,
                rank: length,
                is_dangling,
                value: Value::Nothing,
            });
        }
        match first {
            '0'..='9' => self.offer(symbols.numeral, digits_length(rest), Value::Numeral),
            '?' if self.parser.holes => self.offer(symbols.hole, 1, Value::Known(Term::HOLE)),
            // A keyword is reserved, but it may be the stem of a metavariable or an abbreviation.
            _ if first.is_alphabetic() || first == '_' || first == '$' => self.scan_word(terms, rest)?,
            _ if first == '-' || !first.is_ascii() => {
                let sign = syntax.minus_length(rest);
                let digits_at = rest.len() - rest[sign..].trim_start_matches(' ').len();
                let length = digits_at + digits_length(&rest[digits_at..]);
                if sign > 0 && length > digits_at {
                    // In `n-1` and `- 1` the sign is an operator, wherever it can be one.
                    let rank = if self.after_operand || digits_at > sign { 0 } else { length };
                    let end = self.at + length;
                    self.push(Candidate {
                        terminal: symbols.negative_numeral,
                        end,
                        rank,
                        is_dangling: false,
                        value: Value::Numeral,
                    });
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn scan_word(&mut self, terms: &mut Terms, rest: &str) -> Result<(), Diagnostic> {
        let syntax = self.parser.syntax;
        let token_length = self.candidates.first().map_or(0, |token| token.rank);
        if self.parser.metavariables || self.parser.abbreviations.is_some_and(|known| !known.meanings.is_empty()) {
            let name = &rest[..name_length(rest)];
            if name.len() > token_length {
                if let Some(offers) = self.parser.abbreviations.and_then(|known| known.offers(name)) {
                    return offers
                        .iter()
                        .try_for_each(|&(terminal, term)| self.offer_stand_in(terms, terminal, term, name.len()));
                }
                if let Some(sort) = syntax.sort_named(name).filter(|_| self.parser.metavariables) {
                    let term = terms.metavariable(&syntax.declared.shown_name(&plain_name(name)), sort);
                    let mut terminals = syntax.tables.stand_ins_for(syntax.tables.supersets(sort));
                    return terminals.try_for_each(|terminal| self.offer_stand_in(terms, terminal, term, name.len()));
                }
            }
        }
        let length = identifier_length(rest, syntax.tables.identifier_primes);
        if token_length == 0 && length > 0 && !self.parser.metavariables {
            self.offer(syntax.tables.symbols.identifier, length, Value::Identifier);
        }
        Ok(())
    }

    /// Offers a metavariable or abbreviation, and `m(I)` or `P[E/I]` if one is written with it.
    fn offer_stand_in(
        &mut self,
        terms: &mut Terms,
        terminal: Terminal,
        mut term: Term,
        mut length: usize,
    ) -> Result<(), Diagnostic> {
        let syntax = self.parser.syntax;
        self.offer(terminal, length, Value::Known(term));
        let map_sorts = syntax.sort_of(terms, term).and_then(|sort| syntax.binding_sorts(sort));
        let opener = if map_sorts.is_some() { '(' } else { '[' };
        while let Some(group) =
            Some(&self.text[self.at + length..]).filter(|rest| rest.starts_with(opener)).and_then(group_length)
        {
            let inside = &self.text[self.at + length + 1..][..group - 2];
            length += group;
            let span = Span::new(self.at, self.at + length);
            let inner = self.parser.nested(span)?;
            if let Some((key_sort, value_sort)) = map_sorts {
                if let Ok(key) = inner.term(terms, key_sort, inside) {
                    let value = self.called(terms, syntax.lookup_for(terms, term), &[term, key], span)?;
                    self.offer(syntax.tables.symbols.stand_ins[value_sort.index()], length, Value::Known(value));
                }
                break;
            }
            let Some((replacement, name)) = inside.rsplit_once('/') else { break };
            let (Ok(replacement), Ok(name)) = (inner.any_term(terms, replacement), inner.any_term(terms, name)) else {
                break;
            };
            if !syntax
                .sort_of(terms, name[0])
                .is_some_and(|sort| matches!(syntax.sort(sort).kind, SortKind::Identifier { .. }))
            {
                break;
            }
            term = self.called(terms, Builtin::Substitute, &[term, replacement[0], name[0]], span)?;
            self.offer(terminal, length, Value::Known(term));
        }
        Ok(())
    }

    fn called(&self, terms: &mut Terms, builtin: Builtin, arguments: &[Term], span: Span) -> Result<Term, Diagnostic> {
        let syntax = self.parser.syntax;
        let call = terms.call(builtin, arguments);
        syntax
            .compute(terms, call)
            .map_err(|why: Undefined| Diagnostic::new(DiagnosticKind::Invalid, span, why.describe(syntax, terms)))
    }

    /// Moves past `token` and gives its term.
    #[inline]
    pub fn take(&mut self, terms: &mut Terms, token: Candidate) -> Result<Term, Diagnostic> {
        self.last_end = token.end;
        self.after_operand =
            !matches!(token.value, Value::Nothing) || matches!(self.text.as_bytes()[token.end - 1], b')' | b']');
        self.value(terms, token)
    }

    #[inline]
    pub fn value(&self, terms: &mut Terms, token: Candidate) -> Result<Term, Diagnostic> {
        match token.value {
            Value::Nothing => Ok(Term::HOLE),
            Value::Known(term) => Ok(term),
            Value::Identifier => Ok(terms.name(&self.text[self.at..token.end])),
            Value::Numeral => numeral(terms, self.text, Span::new(self.at, token.end)),
        }
    }
}
