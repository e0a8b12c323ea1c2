//! Offers every token that starts at a place; the parser takes the longest one that it can use.

use bigstep_grammar::Terminal;
use num_bigint::BigInt;

use super::Parser;
use crate::syntax::spellings::Spelling;
use crate::syntax::words::{identifier_length, is_blank, name_length, plain_name};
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

type StandIns = smallvec::SmallVec<[Candidate; 2]>;

pub(super) struct Lexer<'a> {
    parser: &'a Parser<'a>,
    text: &'a str,
    /// Where the candidates start.
    pub at: usize,
    /// Where the last token taken ends.
    pub last_end: usize,
    /// The last token was a name, a numeral or the like.
    is_after_value: bool,
}

impl Syntax {
    /// The tokens that start `text`, with their lengths, longest first.
    #[inline]
    pub(crate) fn tokens_at<'a>(&'a self, text: &'a str) -> impl Iterator<Item = (Token, usize)> + 'a {
        self.tables.spellings.at(text).map(|spelling| (spelling.token, spelling.length()))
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
    #[inline(always)]
    pub(crate) fn skip_blanks(&self, text: &str, mut at: usize) -> usize {
        loop {
            at += match text.as_bytes().get(at) {
                Some(b' ') => 1,
                Some(&byte) if self.tables.spellings.may_be_skipped(byte) => match self.gap_length(&text[at..]) {
                    0 => return at,
                    length => length,
                },
                _ => return at,
            }
        }
    }

    /// The length of the blank or comment that starts `text`, or 0.
    fn gap_length(&self, text: &str) -> usize {
        text.chars().next().filter(|&c| is_blank(c)).map_or_else(|| self.comment_length(text), char::len_utf8)
    }

    /// What `term(key)` means: a look-up in a map, or in a list of bindings.
    pub(super) fn lookup_for(&self, terms: &Terms, term: Term) -> Builtin {
        let is_list = self.sort_of(terms, term).is_some_and(|sort| self.empty_list(sort).is_some());
        if is_list { Builtin::Newest } else { Builtin::Lookup }
    }

    /// The length of the minus sign that starts `text`, in any spelling, or 0.
    pub(super) fn minus_length(&self, text: &str) -> usize {
        let spelled = self.tables.spellings.at(text).find(|spelling| spelling.is_minus);
        spelled.map_or(usize::from(text.starts_with('-')), Spelling::length)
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
#[inline(always)]
pub(super) fn numeral(terms: &mut Terms, text: &str, span: Span) -> Result<Term, Diagnostic> {
    match &text.as_bytes()[span.start..span.end] {
        digits @ [b'0'..=b'9', ..] if digits.len() <= i64::MAX.ilog10() as usize => {
            Ok(terms.integer(digits.iter().fold(0, |value, &digit| 10 * value + i64::from(digit - b'0'))))
        }
        _ => signed_or_long_numeral(terms, text, span),
    }
}

fn signed_or_long_numeral(terms: &mut Terms, text: &str, span: Span) -> Result<Term, Diagnostic> {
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
        Lexer { parser, text, at: 0, last_end: 0, is_after_value: false }
    }

    #[inline(always)]
    fn candidate(&self, terminal: Terminal, length: usize, value: Value) -> Candidate {
        Candidate { terminal, end: self.at + length, rank: length, is_dangling: false, value }
    }

    /// The best candidate for the next token, if its first bytes show which that is, and whether there may be others.
    #[inline(always)]
    pub fn evident(&mut self) -> Option<(Candidate, bool)> {
        let (tables, bytes) = (&self.parser.syntax.tables, self.text.as_bytes());
        self.at = self.last_end + usize::from(bytes.get(self.last_end) == Some(&b' '));
        let Some(&first) = bytes.get(self.at) else {
            return Some((self.candidate(Terminal::END, 0, Value::Nothing), false));
        };
        if let Some(terminal) = tables.spellings.lone(first) {
            return Some((self.candidate(terminal, 1, Value::Nothing), false));
        }
        let rest = self.text.get(self.at..).filter(|_| !self.parser.may_stand_in(first))?;
        let (terminal, length, value) = match (tables.spellings.at(rest).next(), first) {
            (Some(spelling), _) => {
                let token = self.candidate(spelling.terminal, spelling.length(), Value::Nothing);
                return spelling.is_evident.then_some((token, spelling.has_shorter));
            }
            _ if tables.spellings.may_be_skipped(first) => return None,
            (None, b'0'..=b'9') => (tables.symbols.numeral, digits_length(rest), Value::Numeral),
            (None, b'a'..=b'z' | b'A'..=b'Z') => {
                (tables.symbols.identifier, identifier_length(rest, tables.identifier_primes), Value::Identifier)
            }
            _ => return None,
        };
        Some((self.candidate(terminal, length, value), false))
    }

    /// The candidates for the next token, the best first.
    pub fn candidates(&mut self, terms: &mut Terms) -> Result<Vec<Candidate>, Diagnostic> {
        let mut candidates = Vec::new();
        self.scan(terms, |candidate| candidates.push(candidate))?;
        candidates.sort_by_key(|candidate| std::cmp::Reverse(candidate.rank));
        Ok(candidates)
    }

    /// Offers each candidate for the next token.
    pub fn scan(&mut self, terms: &mut Terms, mut offer: impl FnMut(Candidate)) -> Result<(), Diagnostic> {
        let syntax = self.parser.syntax;
        let symbols = &syntax.tables.symbols;
        self.at = syntax.skip_blanks(self.text, self.last_end);
        let rest = &self.text[self.at..];
        let Some(&first) = rest.as_bytes().first() else {
            offer(self.candidate(Terminal::END, 0, Value::Nothing));
            return Ok(());
        };
        let (mut longest, mut sign, mut is_symbol) = (0, 0, false);
        for spelling in syntax.tables.spellings.at(rest) {
            let is_dangling = spelling.is_optional && self.is_dangling(spelling);
            offer(Candidate { is_dangling, ..self.candidate(spelling.terminal, spelling.length(), Value::Nothing) });
            longest = longest.max(spelling.length());
            sign = sign.max(if spelling.is_minus { spelling.length() } else { 0 });
            is_symbol = spelling.is_symbol;
        }
        match first {
            b'0'..=b'9' => offer(self.candidate(symbols.numeral, digits_length(rest), Value::Numeral)),
            b'?' if self.parser.holes => offer(self.candidate(symbols.hole, 1, Value::Known(Term::HOLE))),
            // A keyword is reserved, but it may be the stem of a metavariable or an abbreviation.
            _ if !is_symbol && rest.starts_with(|c: char| c.is_alphabetic() || c == '_' || c == '$') => {
                if self.parser.may_stand_in(first)
                    && let Some(stand_ins) = self.stand_ins(terms, longest)?
                {
                    stand_ins.into_iter().for_each(offer);
                } else if longest == 0
                    && !self.parser.metavariables
                    && let length @ 1.. = identifier_length(rest, syntax.tables.identifier_primes)
                {
                    offer(self.candidate(symbols.identifier, length, Value::Identifier));
                }
            }
            b'-' => self.negative_numeral(sign.max(1)).into_iter().for_each(offer),
            0x80.. if sign > 0 => self.negative_numeral(sign).into_iter().for_each(offer),
            _ => {}
        }
        Ok(())
    }

    fn is_dangling(&self, spelling: &Spelling) -> bool {
        let syntax = self.parser.syntax;
        let closers = syntax.token(spelling.token).optional_before.as_deref().unwrap_or_default();
        let after = &self.text[syntax.skip_blanks(self.text, self.at + spelling.length())..];
        after.is_empty() || syntax.tokens_at(after).any(|(next, _)| closers.contains(&next))
    }

    /// The numeral that a minus sign of this length starts, if it does.
    #[inline]
    fn negative_numeral(&self, sign: usize) -> Option<Candidate> {
        let digits_at = sign + self.text.as_bytes()[self.at + sign..].iter().take_while(|&&byte| byte == b' ').count();
        let digits = Some(digits_length(&self.text[self.at + digits_at..])).filter(|&digits| digits > 0)?;
        let terminal = self.parser.syntax.tables.symbols.negative_numeral;
        let numeral = self.candidate(terminal, digits_at + digits, Value::Numeral);
        // In `n-1` and `- 1` the sign is an operator, wherever it can be one.
        let is_after_operand = self.is_after_value || self.text[..self.last_end].ends_with([')', ']']);
        Some(if is_after_operand || digits_at > sign { Candidate { rank: 0, ..numeral } } else { numeral })
    }

    /// The candidates for the abbreviation or metavariable here, if there is one longer than `token_length`.
    fn stand_ins(&self, terms: &mut Terms, token_length: usize) -> Result<Option<StandIns>, Diagnostic> {
        let (syntax, rest) = (self.parser.syntax, &self.text[self.at..]);
        let name = &rest[..name_length(rest)];
        let mut found = StandIns::new();
        if name.len() <= token_length {
            return Ok(None);
        } else if let Some(offers) = self.parser.abbreviations.and_then(|known| known.offers(name)) {
            for &(terminal, term) in offers {
                self.add_stand_in(terms, terminal, term, name.len(), &mut found)?;
            }
        } else if let Some(sort) = self.parser.metavariables.then(|| syntax.sort_named(name)).flatten() {
            let term = terms.metavariable(&syntax.declared.shown_name(&plain_name(name)), sort);
            for terminal in syntax.tables.stand_ins_for(syntax.tables.supersets(sort)) {
                self.add_stand_in(terms, terminal, term, name.len(), &mut found)?;
            }
        } else {
            return Ok(None);
        }
        Ok(Some(found))
    }

    /// Adds a metavariable or abbreviation, and `m(I)` or `P[E/I]` if one is written with it.
    fn add_stand_in(
        &self,
        terms: &mut Terms,
        terminal: Terminal,
        mut term: Term,
        mut length: usize,
        found: &mut StandIns,
    ) -> Result<(), Diagnostic> {
        let syntax = self.parser.syntax;
        found.push(self.candidate(terminal, length, Value::Known(term)));
        if !self.text[self.at + length..].starts_with(['(', '[']) {
            return Ok(());
        }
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
                    let terminal = syntax.tables.symbols.stand_ins[value_sort.index()];
                    found.push(self.candidate(terminal, length, Value::Known(value)));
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
            found.push(self.candidate(terminal, length, Value::Known(term)));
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

    /// Moves past text that ends in a symbol at `end`.
    pub fn skip_to(&mut self, end: usize) {
        (self.last_end, self.is_after_value) = (end, false);
    }

    /// Moves past `token` and gives its term.
    #[inline(always)]
    pub fn take(&mut self, terms: &mut Terms, token: Candidate) -> Result<Term, Diagnostic> {
        self.last_end = token.end;
        self.is_after_value = !matches!(token.value, Value::Nothing);
        self.value(terms, token)
    }

    #[inline(always)]
    pub fn value(&self, terms: &mut Terms, token: Candidate) -> Result<Term, Diagnostic> {
        match token.value {
            Value::Nothing => Ok(Term::HOLE),
            Value::Known(term) => Ok(term),
            Value::Identifier => Ok(terms.name(&self.text[self.at..token.end])),
            Value::Numeral => numeral(terms, self.text, Span::new(self.at, token.end)),
        }
    }
}
