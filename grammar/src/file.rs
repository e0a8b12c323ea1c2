//! A grammar as someone wrote it down: with its tokens' spellings and its attribute equations.

use std::collections::BTreeMap;

use crate::pattern::Pattern;
use crate::{Grammar, GrammarError, Nonterminal, ProductionId, Terminal};

/// A grammar with all that is needed to scan and parse text by it.
///
/// Its [`Display`](std::fmt::Display) form is text that [`GrammarFile::read`] reads back.
#[derive(Clone, Debug)]
pub struct GrammarFile {
    pub(crate) grammar: Grammar,
    /// One for each terminal.
    pub(crate) lexemes: Vec<Lexeme>,
    /// What the scanner passes over, besides white space.
    pub(crate) skipped: Vec<Pattern>,
    pub(crate) equations: BTreeMap<ProductionId, Equations>,
    pub(crate) notes: Vec<String>,
    pub(crate) run_together: bool,
}

/// The texts that count as one terminal.
#[derive(Clone, Debug, Default)]
pub(crate) struct Lexeme {
    pub spellings: Vec<String>,
    pub pattern: Option<Pattern>,
}

/// The attribute equations of one production, as written between its braces.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Equations {
    /// The text between the braces.
    pub text: String,
    /// The byte of the file at which that text starts.
    pub offset: usize,
    /// Each symbol of the right-hand side as it was typed, such as `E1`.
    pub labels: Vec<String>,
}

impl GrammarFile {
    /// Wraps a grammar made by hand. Each terminal is spelt as its name.
    pub fn new(grammar: Grammar) -> Result<Self, GrammarError> {
        if grammar.starts().is_empty() {
            return Err(GrammarError::new("the grammar has no start symbol"));
        }
        let named = grammar
            .terminals()
            .skip(1)
            .map(|terminal| Lexeme { spellings: vec![grammar.terminal_name(terminal).to_owned()], pattern: None });
        Ok(GrammarFile {
            lexemes: std::iter::once(Lexeme::default()).chain(named).collect(),
            grammar,
            skipped: Vec::new(),
            equations: BTreeMap::new(),
            notes: Vec::new(),
            run_together: false,
        })
    }

    /// Lets one more text stand for a terminal.
    pub fn add_spelling(&mut self, terminal: Terminal, spelling: &str) {
        let spellings = &mut self.lexemes[terminal.index()].spellings;
        if !spelling.is_empty() && !spellings.iter().any(|known| known == spelling) {
            spellings.push(spelling.to_owned());
        }
    }

    /// Lets every match of a regular expression stand for a terminal.
    pub fn set_pattern(&mut self, terminal: Terminal, regex: &str) -> Result<(), GrammarError> {
        self.lexemes[terminal.index()].pattern = Some(Pattern::new(regex)?);
        Ok(())
    }

    /// Lets the scanner pass over every match of a regular expression.
    pub fn add_skipped(&mut self, regex: &str) -> Result<(), GrammarError> {
        self.skipped.push(Pattern::new(regex)?);
        Ok(())
    }

    /// The grammar itself.
    pub fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    /// The attribute equations of a production, if it has any.
    pub fn equations(&self, production: ProductionId) -> Option<&Equations> {
        self.equations.get(&production)
    }

    /// What the reader decided where the text could be read in two ways.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Makes the nonterminal of that name the only start symbol.
    pub fn set_start(&mut self, name: &str) -> Result<(), GrammarError> {
        let start = self.nonterminal(name).ok_or_else(|| {
            let names = self.grammar.nonterminals().take(12);
            let names = names.map(|n| self.grammar.nonterminal_name(n));
            GrammarError::new(format!("the grammar has no nonterminal `{name}`"))
                .with_hint(format!("it has {}", crate::error::list(names, "and")))
        })?;
        self.grammar.set_only_start(start);
        Ok(())
    }

    /// Forgets every precedence declaration.
    pub fn clear_precedence(&mut self) {
        self.grammar.clear_precedence();
    }

    pub(crate) fn start(&self) -> Nonterminal {
        self.grammar.starts()[0]
    }

    /// Finds a nonterminal, with or without its angle brackets.
    pub(crate) fn nonterminal(&self, name: &str) -> Option<Nonterminal> {
        let all = || self.grammar.nonterminals();
        let name_of = |n| self.grammar.nonterminal_name(n);
        let exact = all().find(|&n| name_of(n) == name);
        exact.or_else(|| all().find(|&n| bare(name_of(n)) == bare(name)))
    }

    /// Finds a terminal by its name or a spelling.
    pub(crate) fn terminal(&self, name: &str) -> Option<Terminal> {
        let all = || self.grammar.terminals().skip(1);
        let exact = all().find(|&t| self.grammar.terminal_name(t) == name);
        let spelt = |t: &Terminal| self.lexemes[t.index()].spellings.iter().any(|s| s == name);
        exact.or_else(|| all().find(spelt))
    }

    /// A terminal's name without the quotes that keep it apart from the end marker and from ε.
    pub(crate) fn literal(&self, terminal: Terminal) -> &str {
        let spellings = &self.lexemes[terminal.index()].spellings;
        spellings.first().map_or("$", String::as_str)
    }
}

/// A name without its angle brackets.
pub(crate) fn bare(name: &str) -> &str {
    let inside = name.strip_prefix('<').and_then(|n| n.strip_suffix('>'));
    let is_name = |inside: &&str| inside.starts_with(char::is_alphanumeric);
    inside.filter(is_name).unwrap_or(name)
}

/// `name` with a suffix, inside its angle brackets if it has them.
pub(crate) fn suffixed(name: &str, suffix: &str) -> String {
    if bare(name) == name { format!("{name}{suffix}") } else { format!("<{}{suffix}>", bare(name)) }
}
