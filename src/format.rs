//! The formats of a result, and how the command line picks one.

use std::path::{Path, PathBuf};

use bigstep_derive::{Derivation, Stored, outline, require_writable, result};
use bigstep_semantics::{Language, Terms};

use crate::failure::Failure;
use crate::output::write_to;

#[derive(clap::ValueEnum, Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// A proof tree in the terminal
    Tree,
    /// The results alone
    Result,
    /// One judgment a line, premises indented
    Outline,
    /// A flat list of steps in RON
    Ron,
    /// A flat list of steps in JSON
    Json,
    /// A web page
    Html,
    /// A picture
    Svg,
    /// A document for pdflatex
    Latex,
    /// A Typst document
    Typst,
    /// The language and the derivation as a Coq proof
    Coq,
}

const EXTENSIONS: &[(&str, Format)] = &[
    ("txt", Format::Tree),
    ("drv", Format::Outline),
    ("ron", Format::Ron),
    ("json", Format::Json),
    ("html", Format::Html),
    ("htm", Format::Html),
    ("svg", Format::Svg),
    ("tex", Format::Latex),
    ("typ", Format::Typst),
    ("v", Format::Coq),
];

/// Where a result goes, and in which format.
#[derive(clap::Args)]
pub struct Destination {
    /// The format [default: by the extension of --output, else tree]
    #[arg(short, long)]
    format: Option<Format>,
    /// Write to this file
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

impl Destination {
    pub fn format(&self) -> Result<Format, Failure> {
        match (self.format, extension(self.output.as_deref())) {
            (Some(format), _) => Ok(format),
            (None, None) => Ok(Format::Tree),
            (None, Some(extension)) => {
                EXTENSIONS.iter().find(|(known, _)| *known == extension).map(|&(_, format)| format).ok_or_else(|| {
                    let known: Vec<String> = EXTENSIONS.iter().map(|(known, _)| format!(".{known}")).collect();
                    Failure::new(format!("no format has the extension .{extension}"))
                        .with_hint(format!("use {}, or name the format with -f", bigstep_semantics::one_of(&known)))
                })
            }
        }
    }

    /// How many steps of an unfinished tree or run are written. One that is out of fuel has millions.
    pub fn unfinished_limit(&self) -> usize {
        if self.output.is_some() { 200_000 } else { 200 }
    }

    pub fn write(&self, text: &str) -> Result<(), Failure> {
        write_to(self.output.as_deref(), text.as_bytes())
    }
}

/// The extension of `--output`, in lower case.
pub fn extension(output: Option<&Path>) -> Option<String> {
    Some(output?.extension()?.to_string_lossy().to_lowercase())
}

/// How many bytes a result may have. One that shares its parts can print far longer than anything that could be read.
pub fn result_limit(terms: &Terms) -> usize {
    terms.limits().expansion.try_into().unwrap_or(usize::MAX)
}

pub fn result_too_long() -> Failure {
    Failure::new("the result is too long to print")
        .with_hint("-f outline names its repeated parts; --max-expansion raises the limit")
}

/// A derivation in a format that is not drawn.
pub fn as_text(
    language: &Language,
    terms: &mut Terms,
    derivation: &Derivation,
    format: Format,
) -> Result<String, Failure> {
    if !matches!(format, Format::Result | Format::Coq) {
        require_writable(language, terms, derivation).map_err(|error| Failure::new(error.to_string()))?;
    }
    Ok(match format {
        Format::Result => {
            let text = derivation.conclusion().and_then(|root| result(language, terms, root, result_limit(terms)));
            text.ok_or_else(result_too_long)? + "\n"
        }
        Format::Ron => Stored::new(language, terms, derivation).to_ron(),
        Format::Json => Stored::new(language, terms, derivation).to_json(),
        Format::Coq => {
            terms.renew_arithmetic_allowance();
            let checked = bigstep_derive::check(language, terms, derivation.clone())
                .map_err(|_| Failure::new("only a valid derivation can be written for Coq"))?;
            bigstep_reports::coq(language, terms, &checked).map_err(|error| Failure::new(error.to_string()))?
        }
        // Also what a tree becomes in a terminal that is too narrow.
        _ => outline(language, terms, derivation),
    })
}
