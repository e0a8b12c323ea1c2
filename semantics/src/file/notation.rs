//! Splits the text of a production or judgment into keywords, symbols and metavariables.

use super::Source;
use crate::syntax::Declared;
use crate::syntax::words::name_length;
use crate::{Diagnostic, Item, Notation, Slot, Token, TokenInfo, is_blank};

/// One word or symbol of a declaration.
#[derive(Clone, Copy, Debug)]
pub(super) struct Word<'a> {
    pub text: &'a str,
    pub is_quoted: bool,
    pub space_before: bool,
}

impl Word<'_> {
    pub fn is(&self, text: &str) -> bool {
        !self.is_quoted && self.text == text
    }
}

/// Brackets and separators are always tokens by themselves; other symbols run together.
fn stands_alone(c: char) -> bool {
    "()[]{},;⟨⟩⟦⟧".contains(c)
}

pub(super) fn words<'a>(source: Source, declared: &Declared, text: &'a str) -> Result<Vec<Word<'a>>, Diagnostic> {
    let mut words = Vec::new();
    let mut rest = text;
    loop {
        let space_before = rest.starts_with(is_blank) || words.is_empty();
        rest = rest.trim_start_matches(is_blank);
        let Some(first) = rest.chars().next() else { return Ok(words) };
        if let Some(quoted) = rest.strip_prefix('"') {
            let (text, after) = quoted
                .split_once('"')
                .ok_or_else(|| source.error(&rest[..1], "this quotation mark is never closed"))?;
            if text.contains(is_blank) {
                return Err(source.error(text, "a token cannot hold a space").with_hint("quote each word by itself"));
            }
            words.push(Word { text, is_quoted: true, space_before });
            rest = after;
            continue;
        }
        let after_first = &rest[first.len_utf8()..];
        let length = match name_length(rest) {
            _ if first == '@' && space_before && name_length(after_first) > 0 => 1 + name_length(after_first),
            0 if stands_alone(first) => first.len_utf8(),
            0 if first.is_ascii_digit() => rest.find(|c: char| !c.is_ascii_digit()).unwrap_or(rest.len()),
            0 => {
                first.len_utf8()
                    + after_first
                        .find(|c: char| is_blank(c) || stands_alone(c) || c.is_alphanumeric() || c == '"')
                        .unwrap_or(after_first.len())
            }
            // `λx` is the symbol and a metavariable.
            length
                if !first.is_ascii()
                    && declared.sort_of_metavariable(&rest[..length]).is_none()
                    && declared.sort_of_metavariable(&rest[first.len_utf8()..length]).is_some() =>
            {
                first.len_utf8()
            }
            length => length,
        };
        words.push(Word { text: &rest[..length], is_quoted: false, space_before });
        rest = &rest[length..];
    }
}

impl Declared {
    /// The token that is printed as `text`, which is declared if it is new.
    pub(super) fn token(&mut self, text: &str) -> Token {
        let known = self.tokens.iter().position(|token| token.text() == text);
        Token::new(known.unwrap_or_else(|| {
            self.tokens.push(TokenInfo {
                spellings: vec![text.into()],
                latex: None,
                precedence: None,
                optional_before: None,
            });
            self.tokens.len() - 1
        }))
    }

    /// The notation that `words` write, and its slots.
    pub(super) fn notation(&mut self, words: &[Word]) -> (Notation, Vec<Slot>) {
        let mut notation = Notation::default();
        let mut slots = Vec::new();
        for word in words.iter().filter(|word| !word.text.is_empty() && !word.is("ε")) {
            let item = match self.sort_of_metavariable(word.text).filter(|_| !word.is_quoted) {
                Some(sort) => {
                    slots.push(Slot { name: word.text.into(), sort, given: false });
                    Item::Slot(slots.len() - 1)
                }
                None => Item::Token(self.token(word.text)),
            };
            // `( E )` and `C ; C` are common in grammars, and nobody writes programs so.
            let hugs = |text: Option<&str>, marks: &[&str]| text.is_some_and(|text| marks.contains(&text));
            let previous = notation.items.last().and_then(|&(item, _)| {
                if let Item::Token(token) = item { Some(self.tokens[token.index()].text()) } else { None }
            });
            let is_tight = notation.items.is_empty()
                || hugs(previous, &["(", "["])
                || hugs(Some(word.text), &[")", "]", ",", ";"]);
            notation.items.push((item, word.space_before && !is_tight));
        }
        (notation, slots)
    }
}
