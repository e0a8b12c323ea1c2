//! Terms as styled text, cut short if they are too long to draw.

use std::cell::Cell;
use std::ops::ControlFlow;

use bigstep_semantics::{self as semantics, Language, Names, Piece, Printable, Terms};

use crate::text::{Span, Style, Text};

/// The most tokens in a judgment, and in a line that can run over pages.
pub(crate) const MAX_JUDGMENT: usize = 1000;
pub(crate) const MAX_DEFINITION: usize = 20_000;
/// The most characters in one token.
pub(crate) const MAX_TOKEN: usize = 3000;
/// A long token counts once more for each so many bytes.
const LONG_TOKEN: usize = 50;

/// Prints for one document.
pub(crate) struct Printer<'a> {
    pub language: &'a Language,
    pub terms: &'a Terms,
    /// Set once anything has been cut short.
    pub shortened: Cell<bool>,
}

impl<'a> Printer<'a> {
    pub fn new(language: &'a Language, terms: &'a Terms) -> Self {
        Self { language, terms, shortened: Cell::new(false) }
    }

    /// At most `limit` tokens, then `…`.
    pub fn print<'j>(&self, what: impl Into<Printable<'j>>, names: &Names, limit: usize) -> Text {
        let mut text = Text::with_capacity(16);
        let mut used = 0;
        let printer = self.language.printer(self.terms).with_names(names).with_max_digits(MAX_TOKEN);
        printer.each_piece(what, |mut piece| {
            if used >= limit {
                text.push(Span::symbol("…").spaced());
                self.shortened.set(true);
                return ControlFlow::Break(());
            }
            if piece.text.len() > MAX_TOKEN
                && let Some((cut, _)) = piece.text.char_indices().nth(MAX_TOKEN)
            {
                piece.text = format!("{}…", &piece.text[..cut]).into();
                self.shortened.set(true);
            }
            used += 1 + piece.text.len() / LONG_TOKEN;
            text.push(span(&piece));
            ControlFlow::Continue(())
        });
        text
    }

    /// With no names.
    pub fn line<'j>(&self, what: impl Into<Printable<'j>>) -> Text {
        self.print(what, &Names::default(), MAX_DEFINITION)
    }
}

pub(crate) fn span(piece: &Piece) -> Span {
    let style = match piece.style {
        semantics::Style::Keyword => Style::Keyword,
        semantics::Style::Identifier => Style::Identifier,
        semantics::Style::Number => Style::Number,
        semantics::Style::Metavariable => Style::Metavariable,
        semantics::Style::Hole => Style::Hole,
        // What stands in for a huge number.
        semantics::Style::Abbreviation if piece.text.starts_with('⟨') => Style::Prose,
        semantics::Style::Abbreviation => Style::Name,
        _ => Style::Symbol,
    };
    let latex = piece.latex.or_else(|| usual_form(&piece.text)).map(String::from);
    Span { latex, space_before: piece.space_before, ..Span::new(&piece.text, style) }
}

/// How a symbol that imitates another in ASCII is set, unless the language file says otherwise.
fn usual_form(symbol: &str) -> Option<&'static str> {
    Some(match symbol {
        "!=" => r"\neq",
        "<=" => r"\leq",
        ">=" => r"\geq",
        "<-" => r"\leftarrow",
        "->" => r"\rightarrow",
        "=>" => r"\Rightarrow",
        "-->" => r"\longrightarrow",
        "==>" => r"\Longrightarrow",
        "|->" => r"\mapsto",
        "|-" => r"\vdash",
        _ => return None,
    })
}
