//! What the grammar commands share: how a grammar is read, how far to search, where results go.

use std::path::{Path, PathBuf};

use bigstep_grammar::{Bounds, GrammarError, GrammarFile, ReadOptions, SymbolStyle};
use bigstep_reports::grammar::{Finding, Format, Options, Part, render};
use bigstep_semantics::{Diagnostic, DiagnosticKind, Span, built_in_source, read_grammar};

use crate::failure::Failure;
use crate::format::extension;
use crate::input::Text;
use crate::limits::Files;
use crate::output::write_to;
use crate::terminal;

pub fn failure(error: GrammarError, text: &Text) -> Failure {
    let Some(span) = error.span else {
        let failure = Failure::new(format!("{}: {}", text.name, error.message));
        return error.hint.into_iter().fold(failure, Failure::with_hint);
    };
    let diagnostic = Diagnostic::new(DiagnosticKind::Syntax, Span::new(span.start, span.end), error.message);
    text.error(&error.hint.into_iter().fold(diagnostic, Diagnostic::with_hint))
}

pub fn at_most_one_standard_input(one: &Path, other: Option<&Path>) -> Result<(), Failure> {
    match one == Path::new("-") && other == Some(one) {
        true => Err(Failure::new("only one of the two files can be standard input")),
        false => Ok(()),
    }
}

#[derive(clap::ValueEnum, Clone, Copy)]
enum Symbols {
    /// `id` is one symbol
    Words,
    /// `abc` is three
    Letters,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Reading the grammar")]
pub struct Reading {
    /// Precedence, loosest first, in place of the file's: 'left + -; left * /; prefix -'
    #[arg(short, long, value_name = "LEVELS")]
    precedence: Vec<String>,
    /// Leave out the file's precedence declarations
    #[arg(long, conflicts_with = "precedence")]
    no_precedence: bool,
    /// The start symbol [default: the file's, or its first nonterminal]
    #[arg(long, value_name = "NAME")]
    start: Option<String>,
    /// How to read letters that stand together [default: as the text suggests]
    #[arg(long, value_name = "STYLE")]
    symbols: Option<Symbols>,
    /// Read brackets and * + ? as EBNF
    #[arg(long)]
    ebnf: bool,
    /// Read them as terminals
    #[arg(long, conflicts_with = "ebnf")]
    bnf: bool,
    #[command(flatten)]
    pub files: Files,
}

impl Reading {
    pub fn load(&self, path: &Path) -> Result<(GrammarFile, Text), Failure> {
        let text = match path.to_str().and_then(built_in_source).filter(|_| !path.is_file()) {
            Some(source) => Text { name: path.display().to_string(), text: source.into() },
            None => self.files.read(path)?,
        };
        Ok((self.read(path, &text, None)?, text))
    }

    /// If symbols run together in one, they may in the other, which alone would not show it.
    pub fn load_both(&self, paths: [&Path; 2]) -> Result<[(GrammarFile, Text); 2], Failure> {
        let mut both = [self.load(paths[0])?, self.load(paths[1])?];
        for (own, other) in [(0, 1), (1, 0)] {
            if both[other].0.runs_together() {
                both[own].0 = self.read(paths[own], &both[own].1, Some(&both[other].0))?;
            }
        }
        Ok(both)
    }

    fn read(&self, path: &Path, text: &Text, beside: Option<&GrammarFile>) -> Result<GrammarFile, Failure> {
        let mut options = beside.into_iter().fold(ReadOptions::default(), ReadOptions::beside);
        options.ebnf = (self.ebnf || self.bnf).then_some(self.ebnf);
        options.symbols = self.symbols.map(|style| match style {
            Symbols::Words => SymbolStyle::Words,
            Symbols::Letters => SymbolStyle::Letters,
        });
        let read = || {
            let mut file = read_grammar(&text.text, &options, &|name| self.files.read_extended(path, name))?;
            if self.no_precedence || !self.precedence.is_empty() {
                file.set_precedence(&self.precedence.join("\n"))?;
            }
            self.start.as_ref().map_or(Ok(()), |start| file.set_start(start))?;
            Ok(file)
        };
        read().map_err(|error| failure(error, text))
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Searching")]
pub struct Search {
    /// The most tokens in a string that is searched for
    #[arg(long, value_name = "N", default_value_t = Bounds::default().max_length as u8, value_parser = clap::value_parser!(u8).range(..=200))]
    max_length: u8,
    /// Multiply the bounds on search steps and on LR(1) states
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u8).range(1..=100))]
    effort: u8,
}

impl Search {
    pub fn bounds(&self) -> Bounds {
        let mut bounds = Bounds::default();
        (bounds.max_length, bounds.effort) = (self.max_length.into(), self.effort.into());
        bounds
    }
}

#[derive(clap::ValueEnum, Clone, Copy)]
enum FormatName {
    /// For the terminal
    #[value(alias = "tree")]
    Text,
    /// Everything that was found, on one line
    Json,
    /// A web page
    Html,
    /// A document for pdflatex
    Latex,
    /// Graphviz, for automata and trees
    Dot,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub struct Output {
    /// The format [default: by the extension of --output, else text]
    #[arg(short, long)]
    format: Option<FormatName>,
    /// The same as -f json
    #[arg(long, conflicts_with = "format")]
    json: bool,
    /// Write to this file
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Only the part to paste into a document
    #[arg(long)]
    fragment: bool,
    /// The width of text, in columns [default: the terminal's, else 100]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(40..))]
    width: Option<u16>,
}

impl Output {
    pub fn format(&self) -> Result<Format, Failure> {
        Ok(match (self.format, extension(self.output.as_deref()).as_deref()) {
            _ if self.json => Format::Json,
            (Some(FormatName::Json), _) | (None, Some("json")) => Format::Json,
            (Some(FormatName::Html), _) | (None, Some("html" | "htm")) => Format::Html,
            (Some(FormatName::Latex), _) | (None, Some("tex")) => Format::Latex,
            (Some(FormatName::Dot), _) | (None, Some("dot" | "gv")) => Format::Dot,
            // Grammars go by many extensions, but these promise something that text is not.
            (None, Some(other @ ("svg" | "pdf" | "png" | "typ" | "ron" | "mly" | "lang" | "ml" | "rs"))) => {
                return Err(Failure::new(format!("no format of the grammar commands has the extension .{other}"))
                    .with_hint("use .txt, .bnf, .json, .html, .tex or .dot, or name the format with -f"));
            }
            _ => Format::Text,
        })
    }

    pub fn options(&self, title: &str, parts: Option<Vec<Part>>) -> Options {
        let mut options = Options::default();
        options.columns =
            self.width.map(usize::from).or(terminal::columns(self.output.as_deref())).unwrap_or(options.columns);
        let title = Path::new(title).file_name().map_or(title.into(), |name| name.to_string_lossy());
        (options.title, options.fragment, options.parts) = (title.into_owned(), self.fragment, parts);
        options
    }

    pub fn write(&self, finding: Finding, options: &Options) -> Result<(), Failure> {
        let text = render(finding, self.format()?, options).map_err(|error| Failure::new(error.to_string()))?;
        write_to(self.output.as_deref(), text.as_bytes())
    }
}
