//! Terms to text, with only the parentheses that the parser needs.

mod brackets;
mod walk;

use std::borrow::Cow;
use std::ops::ControlFlow;

use rustc_hash::FxHashMap;

use crate::{Alternative, Constructor, Item, Judgment, Notation, Syntax, Term, Terms, Token};

/// The role of a [`Piece`], which decides how it is set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Style {
    /// A reserved word, or the name of a built-in function.
    Keyword,
    /// A name in a program.
    Identifier,
    /// An integer.
    Number,
    /// An operator or punctuation.
    Symbol,
    /// A rule's metavariable.
    Metavariable,
    /// `?`
    Hole,
    /// A name that stands for a term.
    Abbreviation,
}

/// One token of printed text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Piece<'a> {
    /// The text.
    pub text: Cow<'a, str>,
    /// Its form in LaTeX's math mode, if the language file gives one.
    pub latex: Option<&'a str>,
    /// Its role.
    pub style: Style,
    /// Whether a space comes before it.
    pub space_before: bool,
}

/// What a [`Printer`] prints: make one from a [`Term`] or a [`Judgment`] with `into`.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Printable<'a> {
    /// A term, a side condition or a part of a rule.
    Term(Term),
    /// A judgment.
    Judgment(Judgment<'a>),
    /// A term that is written out even if it has a name: the right side of its definition.
    Definition(Term),
}

impl From<Term> for Printable<'_> {
    fn from(term: Term) -> Self {
        Printable::Term(term)
    }
}

impl<'a> From<Judgment<'a>> for Printable<'a> {
    fn from(judgment: Judgment<'a>) -> Self {
        Printable::Judgment(judgment)
    }
}

/// Names for terms, which a [`Printer`] writes in their place.
pub type Names = FxHashMap<Term, String>;

/// Prints the terms of one store.
#[derive(Clone, Copy, Debug)]
pub struct Printer<'a> {
    syntax: &'a Syntax,
    terms: &'a Terms,
    names: Option<&'a Names>,
    parentheses: Parentheses,
    /// A number with more digits is written as its length.
    max_digits: usize,
    /// A term is written as `…` if more pieces than this wait to follow it.
    max_waiting: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Parentheses {
    None,
    Needed,
    All,
}

/// How many characters of a term a message may quote.
const BRIEF_LENGTH: usize = 120;
/// The first digits of a number take as long to find as all of them.
const BRIEF_DIGITS: usize = 3000;
/// The first operand of a long chain is at the bottom of it.
const BRIEF_WAITING: usize = 1000;

impl<'a> Printer<'a> {
    /// Writes these names in place of their terms.
    pub fn with_names(self, names: &'a Names) -> Printer<'a> {
        Printer { names: Some(names), ..self }
    }

    /// Brackets every nested operator, to show how a term is grouped.
    pub fn with_all_parentheses(self) -> Printer<'a> {
        Printer { parentheses: Parentheses::All, ..self }
    }

    /// Writes a number of more digits than this as `⟨about N digits⟩`, which takes no time and does not read back.
    pub fn with_max_digits(self, max_digits: usize) -> Printer<'a> {
        Printer { max_digits, ..self }
    }

    /// Writes text that may read back as another term.
    pub(crate) fn without_parentheses(self) -> Printer<'a> {
        Printer { parentheses: Parentheses::None, ..self }
    }

    /// Gives `take` each piece in turn, until it breaks. Terms share parts, so one may print far
    /// longer than the text that it was read from.
    pub fn each_piece<'j>(&self, what: impl Into<Printable<'j>>, mut take: impl FnMut(Piece<'a>) -> ControlFlow<()>) {
        let _ = walk::walk(self, what.into(), &mut take);
    }

    /// The pieces of `what`.
    pub fn pieces<'j>(&self, what: impl Into<Printable<'j>>) -> Vec<Piece<'a>> {
        let mut pieces = Vec::new();
        self.each_piece(what, |piece| {
            pieces.push(piece);
            ControlFlow::Continue(())
        });
        pieces
    }

    /// Appends `what` to `out`, and gives up with `false` once `out` is longer than `limit` bytes.
    pub fn write<'j>(&self, what: impl Into<Printable<'j>>, out: &mut String, limit: usize) -> bool {
        self.each_piece(what, |piece| {
            out.extend(piece.space_before.then_some(' '));
            out.push_str(&piece.text);
            if out.len() > limit { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        out.len() <= limit
    }

    /// `what` as text that the parser reads back.
    pub fn text<'j>(&self, what: impl Into<Printable<'j>>) -> String {
        let mut text = String::new();
        self.write(what, &mut text, usize::MAX);
        text
    }

    /// `what` as text for a message, cut short if it is long.
    pub fn brief<'j>(&self, what: impl Into<Printable<'j>>) -> String {
        let mut text = String::new();
        let mut length = 0;
        Printer { max_digits: BRIEF_DIGITS, max_waiting: BRIEF_WAITING, ..*self }.each_piece(what, |piece| {
            let characters = piece.space_before.then_some(' ').into_iter().chain(piece.text.chars());
            text.extend(characters.take(BRIEF_LENGTH + 1).inspect(|_| length += 1));
            if length > BRIEF_LENGTH { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        if let Some((cut, _)) = text.char_indices().nth(BRIEF_LENGTH) {
            text.replace_range(cut.., "…");
        }
        text
    }
}

impl Syntax {
    /// A printer for the terms of `terms`.
    pub fn printer<'a>(&'a self, terms: &'a Terms) -> Printer<'a> {
        Printer {
            syntax: self,
            terms,
            names: None,
            parentheses: Parentheses::Needed,
            max_digits: usize::MAX,
            max_waiting: usize::MAX,
        }
    }

    /// A construct or judgment as it is declared: `while B do C od`.
    pub fn form(&self, constructor: Constructor) -> String {
        let pieces = self.alternative_pieces(&Alternative::Construct(constructor));
        pieces.iter().flat_map(|piece| [if piece.space_before { " " } else { "" }, &piece.text]).collect()
    }

    /// The pieces of one alternative of the grammar, for a rule sheet. An empty one is `ε`.
    pub fn alternative_pieces<'a>(&'a self, alternative: &Alternative) -> Vec<Piece<'a>> {
        let metavariable =
            |name: &'a str| Piece { text: name.into(), latex: None, style: Style::Metavariable, space_before: false };
        let written = |notation: &Notation, name_of: &dyn Fn(usize) -> &'a str| -> Vec<Piece<'a>> {
            let piece = |item| match item {
                Item::Token(token) => self.token_piece(token),
                Item::Slot(slot) => metavariable(name_of(slot)),
            };
            notation.items.iter().map(|&(item, space_before)| Piece { space_before, ..piece(item) }).collect()
        };
        let pieces = match alternative {
            Alternative::Includes(sort) => vec![metavariable(&self.sort(*sort).names[0])],
            Alternative::Group(sort, notation) => written(notation, &|_| &self.sort(*sort).names[0]),
            Alternative::Restriction(constructor, sorts) => {
                written(&self.constructor(*constructor).notations[0], &|slot| &self.sort(sorts[slot]).names[0])
            }
            Alternative::Construct(constructor) => {
                let info = self.constructor(*constructor);
                written(&info.notations[0], &|slot| &info.slots[slot].name)
            }
        };
        if pieces.is_empty() {
            vec![Piece { style: Style::Symbol, latex: Some("\\varepsilon"), ..metavariable("ε") }]
        } else {
            pieces
        }
    }

    /// The piece for `token`.
    pub fn token_piece(&self, token: Token) -> Piece<'_> {
        let info = self.token(token);
        let style = if info.text().starts_with(|c: char| c.is_ascii_alphabetic()) || is_word(info.text()) {
            Style::Keyword
        } else {
            Style::Symbol
        };
        Piece { text: info.text().into(), latex: info.latex.as_deref(), style, space_before: false }
    }
}

fn is_word(text: &str) -> bool {
    text.chars().count() > 1 && text.chars().all(char::is_alphabetic)
}
