//! Side conditions, in rules (`U op V = N`) and as people write them (`2 + 3 = 5`).
//!
//! The operators and functions are the built-ins, the same in every language. The operands are
//! the language's own terms, which its parser reads.

use std::sync::LazyLock;

use super::Parser;
use super::lexer::{digits_length, group_length, numeral};
use crate::syntax::words::name_length;
use crate::{Builtin, Diagnostic, DiagnosticKind, SortKind, Span, Term, Terms, View, excerpt};

const COMPARISON: u8 = 4;
const MAX_OPERATORS: usize = 200;

static OPERATORS_BY_FIRST_BYTE: LazyLock<[Vec<(&str, Builtin)>; 256]> = LazyLock::new(|| {
    let starting =
        |byte| Builtin::OPERATORS.iter().filter(move |(symbol, _)| usize::from(symbol.as_bytes()[0]) == byte);
    std::array::from_fn(|byte| starting(byte).copied().collect())
});

struct Reader<'a> {
    parser: Parser<'a>,
    terms: &'a mut Terms,
    text: &'a str,
    at: usize,
    operators: usize,
    /// The last answer of `operator`, with its place: each level of precedence asks again.
    looked_at: Option<(usize, Option<(Builtin, usize)>)>,
}

impl Parser<'_> {
    /// Reads all of `text` as a side condition or a part of one. Nothing is computed.
    pub fn condition(&self, terms: &mut Terms, text: &str) -> Result<Term, Diagnostic> {
        if let Some(implication) = self.implication(terms, text) {
            return Ok(terms.call(Builtin::Valid, &[implication]));
        }
        self.built_in_expression(terms, text).or_else(|error| self.comparison_of_terms(terms, text).ok_or(error))
    }

    fn implication(&self, terms: &mut Terms, text: &str) -> Option<Term> {
        if self.syntax.logic.meanings.is_empty() {
            return None;
        }
        self.any_term(terms, text).ok()?.into_iter().find(|&term| self.syntax.is_implication(terms, term))
    }

    fn built_in_expression(&self, terms: &mut Terms, text: &str) -> Result<Term, Diagnostic> {
        let mut reader = Reader { parser: *self, terms, text, at: 0, operators: 0, looked_at: None };
        let term = reader.expression(0)?;
        if reader.rest().is_empty() { Ok(term) } else { Err(reader.expected("an operator or the end")) }
    }

    /// `t = t1 -> t2`: a side is a whole term of the language.
    fn comparison_of_terms(&self, terms: &mut Terms, text: &str) -> Option<Term> {
        let signs = text.match_indices("!=").chain(text.match_indices('≠')).chain(text.match_indices('='));
        signs.take(8).find_map(|(at, sign)| {
            let mut side = |text| {
                self.built_in_expression(terms, text).or_else(|_| self.any_term(terms, text).map(|all| all[0])).ok()
            };
            let sides = [side(&text[..at])?, side(&text[at + sign.len()..])?];
            Some(terms.call(Builtin::operator(sign)?, &sides))
        })
    }
}

impl<'a> Reader<'a> {
    fn rest(&mut self) -> &'a str {
        self.at = self.parser.syntax.skip_blanks(self.text, self.at);
        &self.text[self.at..]
    }

    fn expected(&mut self, what: &str) -> Diagnostic {
        let rest = self.rest();
        let found = &rest[..name_length(rest).max(rest.chars().next().map_or(0, char::len_utf8))];
        let span = Span::new(self.at, self.at + found.len());
        match found {
            "" => Diagnostic::new(
                DiagnosticKind::UnexpectedEnd,
                span,
                format!("expected {what}, but the side condition ends here"),
            ),
            _ => Diagnostic::new(
                DiagnosticKind::Syntax,
                span,
                format!("expected {what} in this side condition, but found `{}`", excerpt(found)),
            ),
        }
    }

    fn eat(&mut self, symbol: char) -> Result<(), Diagnostic> {
        if !self.rest().starts_with(symbol) {
            return Err(self.expected(&format!("`{symbol}`")));
        }
        self.at += symbol.len_utf8();
        Ok(())
    }

    fn call(&mut self, builtin: Builtin, arguments: &[Term]) -> Result<Term, Diagnostic> {
        self.operators += 1;
        if self.operators > MAX_OPERATORS {
            let message = format!("this side condition has more than {MAX_OPERATORS} operators");
            return Err(Diagnostic::new(DiagnosticKind::Limit, Span::new(self.at, self.at), message));
        }
        // `Nat * Bool` is a term of the language, and no product.
        let is_construct = |&argument: &Term| matches!(self.terms.view(argument), View::Node(..));
        if builtin.level() > Some(COMPARISON) && builtin != Builtin::Apply && arguments.iter().any(is_construct) {
            return Err(self.expected("a number before this"));
        }
        Ok(self.terms.call(builtin, arguments))
    }

    /// Operators that bind at `level` or tighter.
    fn expression(&mut self, level: u8) -> Result<Term, Diagnostic> {
        let outer = self.parser;
        self.parser = outer.nested(Span::new(self.at, self.at))?;
        let mut left = self.operand()?;
        while let Some((builtin, length)) = self.operator().filter(|(builtin, _)| builtin.level() >= Some(level)) {
            let written = &self.text[self.at..self.at + length];
            self.at += length;
            let mut right = self.expression(builtin.level().unwrap_or(0) + 1)?;
            // `b = U < V` is `b = (U < V)`, just as `U < V = b` is `(U < V) = b`.
            if builtin == Builtin::Equal
                && let Some((next, length)) = self.operator().filter(|(next, _)| next.level() == Some(COMPARISON))
                && (next != Builtin::Equal || self.is_boolean(left))
            {
                self.at += length;
                let last = self.expression(COMPARISON + 1)?;
                right = self.call(next, &[right, last])?;
            }
            left = if builtin == Builtin::Apply {
                let operator = self.parser.any_term(self.terms, written)?[0];
                self.call(builtin, &[left, operator, right])?
            } else {
                self.call(builtin, &[left, right])?
            };
        }
        self.parser = outer;
        Ok(left)
    }

    fn is_boolean(&self, term: Term) -> bool {
        let syntax = self.parser.syntax;
        syntax.sort_of(self.terms, term).is_some_and(|sort| syntax.sort(sort).kind == SortKind::Boolean)
    }

    fn operator(&mut self) -> Option<(Builtin, usize)> {
        let rest = self.rest();
        let known = self.looked_at.filter(|&(at, _)| at == self.at);
        self.looked_at.insert(known.unwrap_or_else(|| (self.at, self.operator_at(rest)))).1
    }

    /// The longest operator that starts `rest`: a built-in's symbol, a token that means one, or `op`.
    fn operator_at(&self, rest: &str) -> Option<(Builtin, usize)> {
        let (syntax, first) = (self.parser.syntax, rest.as_bytes().first()?);
        let word = &rest[..name_length(rest)];
        if let Some(sort) = self.parser.metavariables.then(|| syntax.sort_named(word)).flatten() {
            let has_meaning =
                |one| syntax.admits(sort, crate::Constructor::head(one)) && syntax.constructor(one).meaning.is_some();
            return syntax.constructors().any(has_meaning).then_some((Builtin::Apply, word.len()));
        }
        let standard = OPERATORS_BY_FIRST_BYTE[usize::from(*first)]
            .iter()
            .filter(|(symbol, _)| if word.is_empty() { rest.starts_with(symbol) } else { word == *symbol })
            .map(|&(symbol, builtin)| (builtin, symbol.len()));
        let own = syntax.tables.spellings.at(rest).filter_map(|one| Some((one.meaning?, one.length())));
        standard.chain(own).max_by_key(|&(_, length)| length)
    }

    fn operand(&mut self) -> Result<Term, Diagnostic> {
        let syntax = self.parser.syntax;
        let rest = self.rest();
        let start = self.at;
        let sign = syntax.minus_length(rest);
        let digits = digits_length(&rest[sign..]);
        if digits > 0 {
            self.at += sign + digits;
            return numeral(self.terms, self.text, Span::new(start, self.at));
        }
        let word = &rest[..name_length(rest)];
        let not = if word == "not" {
            word.len()
        } else {
            ["!", "¬"].iter().find(|not| rest.starts_with(**not)).map_or(0, |not| not.len())
        };
        if sign + not > 0 {
            self.at += sign + not;
            let builtin = if sign > 0 { Builtin::Negate } else { Builtin::Not };
            let operand = self.expression(builtin.level().unwrap_or(0))?;
            return self.call(builtin, &[operand]);
        }
        // `(x : int)(x)` looks a name up in a list that is written out.
        if rest.starts_with('(')
            && rest.contains(")(")
            && let Some(length) = group_length(rest).filter(|&length| rest[length..].starts_with('('))
            && let Ok(readings) = self.parser.any_term(self.terms, &rest[1..length - 1])
        {
            self.at += length;
            return self.look_up_in(readings[0]);
        }
        if rest.starts_with('(') {
            self.at += 1;
            let inner = self.expression(0)?;
            return self.eat(')').map(|()| inner);
        }
        if let Some(builtin) = Builtin::function(word).filter(|_| rest[word.len()..].starts_with('(')) {
            self.at += word.len();
            if let Some(length) = group_length(&rest[word.len()..]).filter(|_| builtin == Builtin::Valid) {
                let claim = self.parser.any_term(self.terms, &self.text[self.at..self.at + length]);
                let claim = claim.map_err(|error| error.shifted(self.at))?[0];
                self.at += length;
                return self.call(builtin, &[claim]);
            }
            let mut arguments = Vec::new();
            for number in 0..builtin.arity() {
                self.eat(if number == 0 { '(' } else { ',' })?;
                arguments.push(self.expression(0)?);
            }
            self.eat(')')?;
            return self.call(builtin, &arguments);
        }
        self.term_of_the_language(rest, word.len())
    }

    /// A word, `?` or a map, with any updates or substitutions after it, and then any look-up.
    fn term_of_the_language(&mut self, rest: &str, word_length: usize) -> Result<Term, Diagnostic> {
        let mut length = match rest.chars().next() {
            Some('{') => group_length(rest).unwrap_or(rest.len()),
            Some(single @ ('?' | '∅')) => single.len_utf8(),
            _ if word_length > 0 => word_length,
            _ => return Err(self.expected("a value")),
        };
        while rest[length..].starts_with('[') {
            length += group_length(&rest[length..]).unwrap_or(rest.len() - length);
        }
        let term = self.parser.any_term(self.terms, &rest[..length]).map_err(|error| error.shifted(self.at))?[0];
        self.at += length;
        self.look_up_in(term)
    }

    /// `term`, or a look-up in it if it has bindings and a key follows.
    fn look_up_in(&mut self, term: Term) -> Result<Term, Diagnostic> {
        let syntax = self.parser.syntax;
        let is_map = matches!(self.terms.view(term), View::Call(Builtin::Update, _))
            || syntax.sort_of(self.terms, term).is_some_and(|sort| syntax.binding_sorts(sort).is_some());
        if !(is_map && self.rest().starts_with('(')) {
            return Ok(term);
        }
        self.at += 1;
        let key = self.expression(0)?;
        self.eat(')')?;
        self.call(syntax.lookup_for(self.terms, term), &[term, key])
    }
}
