//! Drawings for the page, and files to download.

use bigstep_derive::Derivation;
use bigstep_reports::{self as reports, Document, Options};
use bigstep_semantics::{Language, Terms};
use clap::ValueEnum;
use serde::{Deserialize, Serialize};

use super::{Answer, Reply, Tone};
use crate::format::{Format, as_text};

/// A browser takes too long over more, and nobody reads them.
const MAX_JUDGMENTS: usize = 400;
const POINTS_IN_EM: f32 = 12.0;

#[derive(Clone, Copy, Serialize)]
pub struct Download {
    /// As `--format` has it.
    pub name: &'static str,
    pub title: &'static str,
    pub extension: &'static str,
}

pub const DRAWN: [Download; 5] = [
    Download { name: "html", title: "Web page", extension: "html" },
    Download { name: "svg", title: "Picture", extension: "svg" },
    Download { name: "latex", title: "LaTeX", extension: "tex" },
    Download { name: "typst", title: "Typst", extension: "typ" },
    Download { name: "tree", title: "Plain text", extension: "txt" },
];

pub const WRITTEN: [Download; 5] = [
    Download { name: "outline", title: "Outline", extension: "drv" },
    Download { name: "coq", title: "Coq proof", extension: "v" },
    Download { name: "json", title: "JSON", extension: "json" },
    Download { name: "ron", title: "RON", extension: "ron" },
    Download { name: "result", title: "The result alone", extension: "txt" },
];

/// How a request wants its answer: drawn for the page, or as a file.
#[derive(Deserialize)]
pub struct Wanted {
    /// The room on the page, in ems.
    width: Option<u16>,
    format: Option<String>,
}

impl Wanted {
    /// The options for a drawing in the page.
    pub fn options(&self, id_prefix: &str) -> Options {
        let mut options = Options::default();
        (options.fragment, options.max_judgments, options.id_prefix) = (true, MAX_JUDGMENTS, id_prefix.into());
        options.font_size = Some(POINTS_IN_EM);
        options.width = self.width.map(|ems| f32::from(ems.clamp(20, 200)) * POINTS_IN_EM);
        options
    }

    pub fn format(&self) -> Result<Option<Format>, Box<Reply>> {
        let format = self.format.as_deref().map(|name| Format::from_str(name, false));
        format.transpose().map_err(|_| refusal("There is no such format."))
    }

    /// Adds `document` to the reply, as its `drawing` or as a `file`. A format that is not drawn needs `derivation`.
    pub fn answer(
        &self,
        reply: Reply,
        (document, options): (&Document, &Options),
        derivation: Option<(&Language, &Derivation)>,
        terms: &mut Terms,
    ) -> Answer {
        let mut render = |format, options: &Options| {
            document.render(terms, format, options).map(|drawn| drawn.text).map_err(|error| refusal(error.to_string()))
        };
        let drawn = match self.format()? {
            None => return Ok(reply.with("drawing", render(reports::Format::Html, options)?)),
            Some(Format::Tree) => reports::Format::Tree,
            Some(Format::Html) => reports::Format::Html,
            Some(Format::Svg) => reports::Format::Svg,
            Some(Format::Latex) => reports::Format::Latex,
            Some(Format::Typst) => reports::Format::Typst,
            Some(format) => {
                let (language, derivation) =
                    derivation.ok_or_else(|| refusal("There is no result to write in this format."))?;
                let text = as_text(language, terms, derivation, format);
                return Ok(reply.with(
                    "file",
                    text.map_err(|_| refusal("It cannot be written in this format; `bigstep derive` says why."))?,
                ));
            }
        };
        Ok(reply.with("file", render(drawn, &Options::default())?))
    }
}

pub fn refusal(detail: impl Into<String>) -> Box<Reply> {
    Reply::new(Tone::Wrong, "No answer", detail).into()
}
