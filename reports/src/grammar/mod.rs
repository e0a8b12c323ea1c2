//! Shows what the grammar workbench finds: in a terminal, as JSON, HTML, LaTeX or Graphviz.
//!
//! ```
//! use bigstep_grammar::{GrammarFile, Parse, ParseOptions, ReadOptions};
//! use bigstep_reports::grammar::{Finding, Format, Options, render};
//!
//! let file = GrammarFile::read("S -> ( S ) | x", &ReadOptions::default())?;
//! let parse = Parse::new(&file, "(x)", &ParseOptions::default())?;
//! let mut options = Options::default();
//! options.fragment = true;
//! assert!(render(Finding::Parse(&parse), Format::Html, &options)?.contains("<svg"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! `report` and `findings` turn a finding into blocks, and each format writes blocks.

mod blocks;
mod findings;
mod graphviz;
mod html;
mod latex;
mod report;
mod terminal;
mod tree;

use bigstep_grammar::{Ambiguity, Comparison, LrMethod, Parse, Report, ReportOptions, Transformed};
use serde::Serialize;

use crate::Error;
use crate::output::templates;

pub use html::STYLE;

/// An answer of the workbench.
#[derive(Clone, Copy, Debug, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Finding<'a> {
    /// Sets, classes, tables and conflicts.
    Report(&'a Report),
    /// Trees, derivations and traces.
    Parse(&'a Parse),
    /// A string with two trees, or how far there is none.
    Ambiguity(&'a Ambiguity),
    /// A string in only one language, or how far there is none.
    Comparison(&'a Comparison),
    /// A rewritten grammar.
    Transformed(&'a Transformed),
}

/// What a finding is written as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// For a terminal. A rewritten grammar in this format reads back, with its steps as comments.
    Text,
    /// All of the finding, whatever parts are asked for.
    Json,
    /// A page without scripts.
    Html,
    /// A document for pdflatex.
    Latex,
    /// Graphviz, for automata and trees.
    Dot,
}

/// A part of a finding that can be asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Part {
    /// Nullable, FIRST and FOLLOW.
    Sets,
    /// The LL(1) table and its conflicts.
    Ll1,
    /// The conflicts of the LALR(1) table.
    Conflicts,
    /// An LR automaton with its table.
    Automaton(LrMethod),
    /// The scanner's tokens.
    Tokens,
    /// Parse trees.
    Trees,
    /// Abstract trees.
    AbstractTrees,
    /// Leftmost derivations.
    Leftmost,
    /// Rightmost derivations.
    Rightmost,
    /// The shift/reduce trace with its stack.
    ShiftReduce,
    /// The shift/reduce trace as dotted sentential forms.
    Dotted,
    /// The recursive-descent trace.
    Descent,
    /// The steps of a transformation.
    Steps,
}

/// How to show a finding.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The title of a whole document.
    pub title: String,
    /// The width of the terminal.
    pub columns: usize,
    /// Only the part to paste. An HTML fragment needs [`STYLE`].
    pub fragment: bool,
    /// The parts to show. By default HTML has all, and other formats the main ones.
    pub parts: Option<Vec<Part>>,
}

impl Default for Options {
    fn default() -> Self {
        Options { title: "Grammar".to_owned(), columns: 100, fragment: false, parts: None }
    }
}

impl Options {
    /// What a [`Report`] must hold to be shown this way.
    pub fn for_report(&self, format: Format) -> ReportOptions {
        let method = |part: &Part| if let Part::Automaton(method) = part { Some(*method) } else { None };
        let mut wanted = ReportOptions::default();
        wanted.ll1_table = self.parts.as_ref().is_some_and(|parts| parts.contains(&Part::Ll1));
        wanted.automata = self.parts.as_ref().map(|parts| parts.iter().filter_map(method).collect());
        if format == Format::Dot && wanted.automata.as_ref().is_none_or(Vec::is_empty) {
            wanted.automata = Some(vec![LrMethod::Lalr1]);
        }
        wanted
    }
}

/// Decides which parts are shown.
struct Choice<'a> {
    parts: Option<&'a [Part]>,
    /// The format can fold away what was not asked for.
    folds: bool,
}

impl Choice<'_> {
    fn is_main(part: Part) -> bool {
        use Part::*;
        matches!(part, Sets | Ll1 | Conflicts | Automaton(LrMethod::Lalr1) | Trees | AbstractTrees)
    }

    fn shows(&self, part: Part) -> bool {
        self.parts.map_or(self.folds || Choice::is_main(part), |parts| parts.contains(&part))
    }

    /// Adds a part under its title, if it is to be shown.
    fn section<'t>(
        &self,
        out: &mut Vec<blocks::Block<'t>>,
        part: Part,
        title: &str,
        body: impl FnOnce() -> Vec<blocks::Block<'t>>,
    ) {
        if self.shows(part) {
            let open = self.parts.is_some() || Choice::is_main(part);
            out.push(blocks::Block::Section { title: title.to_owned(), open, body: body() });
        }
    }
}

/// Writes a finding.
pub fn render(finding: Finding, format: Format, options: &Options) -> Result<String, Error> {
    let choice = Choice { parts: options.parts.as_deref(), folds: format == Format::Html };
    let blocks = || match finding {
        Finding::Report(found) => report::blocks(found, &choice),
        Finding::Parse(found) => findings::parse(found, &choice),
        Finding::Ambiguity(found) => findings::ambiguity(found),
        Finding::Comparison(found) => findings::comparison(found),
        Finding::Transformed(found) => findings::transformed(found, &choice),
    };
    match (format, finding) {
        (Format::Json, _) => Ok(serde_json::to_string(&finding).expect("plain data always serializes") + "\n"),
        (Format::Text, Finding::Transformed(found)) => Ok(terminal::grammar(found, choice.shows(Part::Steps))),
        (Format::Text, _) => Ok(terminal::write(&blocks(), options.columns.max(40))),
        (Format::Html, _) => html::write(&blocks(), options),
        (Format::Latex, _) => latex::write(&blocks(), options),
        (Format::Dot, Finding::Report(found)) if found.automata.is_empty() => {
            Err(Error::Unsupported { what: "an automaton past its bound", formats: "text, json, html or latex" })
        }
        (Format::Dot, Finding::Report(found)) => Ok(graphviz::automata(found)),
        (Format::Dot, Finding::Transformed(_)) => {
            Err(Error::Unsupported { what: "a grammar", formats: "text, json, html or latex" })
        }
        (Format::Dot, _) => Ok(graphviz::trees(&blocks())),
    }
}

fn fill(format: crate::Format, template: &str, variables: &impl Serialize) -> Result<String, Error> {
    let filled =
        || templates::parse(format, template)?.render(templates::NAME, &tera::Context::from_serialize(variables)?);
    filled().map_err(|error| Error::Template(error.to_string()))
}
