//! Reading grammars: the notations of courses, and ocamlyacc files.
//!
//! Course notation goes through `markup` (LaTeX and Markdown off), `rules` (where each rule
//! starts), `pieces` (its lexical parts), `words` (run-together symbols), `ebnf` (alternatives)
//! and `builder` (the grammar). Every stage keeps byte offsets, so errors point into the file.

mod builder;
mod course;
mod declarations;
mod ebnf;
mod levels;
mod markup;
mod pieces;
mod rules;
mod words;
mod yacc;
mod yacc_tokens;

use crate::{GrammarError, GrammarFile};

const MAX_BYTES: usize = 2 << 20;
/// Terminals, nonterminals and productions are each limited to this many.
const MAX_SYMBOLS: usize = 10_000;
pub(crate) const MAX_RHS: usize = 500;

/// How to read letters that stand together, as in `abc` and `id`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SymbolStyle {
    /// A word is one symbol.
    Words,
    /// Each character is a symbol, unless it is part of a nonterminal's name.
    Letters,
}

/// Choices that the reader otherwise makes from the text.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// How to read letters that stand together.
    pub symbols: Option<SymbolStyle>,
    /// Whether brackets and `* + ?` are EBNF, and not terminals.
    pub ebnf: Option<bool>,
    /// Terminals known from another grammar, into which run-together text is split.
    vocabulary: Vec<String>,
}

impl ReadOptions {
    /// Reads with the terminals of `other` in mind, so that `ab` means what it means there.
    pub fn beside(mut self, other: &GrammarFile) -> Self {
        let terminals = other.grammar.terminals().skip(1);
        self.vocabulary = terminals.map(|t| other.literal(t).to_owned()).collect();
        self
    }
}

impl GrammarFile {
    /// Reads BNF, arrow notation, EBNF or, if a line starts with `%%`, an ocamlyacc file.
    pub fn read(text: &str, options: &ReadOptions) -> Result<Self, GrammarError> {
        if text.len() > MAX_BYTES {
            return Err(GrammarError::new("a grammar may have at most 2 MiB"));
        }
        let is_yacc = |line: &str| {
            let line = line.trim_start();
            line.starts_with("%%") && !line.starts_with("%%%")
        };
        let one_line_yacc = text.trim_start().starts_with('%') && text.contains(" %% ");
        let file =
            if one_line_yacc || text.lines().any(is_yacc) { yacc::read(text)? } else { course::read(text, options)? };
        let grammar = &file.grammar;
        let sizes = [(grammar.terminals().len(), "terminals"), (grammar.productions().len(), "productions")];
        if let Some((_, what)) = sizes.iter().find(|size| size.0 > MAX_SYMBOLS) {
            return Err(too_many(what));
        }
        if grammar.productions().any(|(_, p)| p.rhs.len() > MAX_RHS) {
            let message = format!("a production may have at most {MAX_RHS} symbols");
            return Err(GrammarError::new(message));
        }
        Ok(file)
    }

    /// Whether symbols were read as running together, as in `aSb`.
    pub fn runs_together(&self) -> bool {
        self.run_together
    }
}

fn too_many(what: &str) -> GrammarError {
    GrammarError::new(format!("a grammar may have at most {MAX_SYMBOLS} {what}"))
}
