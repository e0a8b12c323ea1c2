//! `bigstep render`

use std::path::PathBuf;

use bigstep_derive::{CheckOptions, Verdict, check_text};
use bigstep_reports::Figure;

use crate::drawing::Drawing;
use crate::failure::{Answer, Failure};
use crate::format::{Destination, as_text};
use crate::input::LanguageChoice;
use crate::limits::Limits;
use crate::terminal::{tell, wants_colour};

/// Draw a written derivation, with its errors marked
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bigstep render homework.drv -o homework.html")]
pub struct Render {
    /// A derivation in any form that `check` reads; `-` is standard input
    file: PathBuf,
    #[command(flatten)]
    language: LanguageChoice,
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    drawing: Drawing,
    #[command(flatten)]
    limits: Limits,
}

impl Render {
    pub fn run(self) -> Result<Answer, Failure> {
        let format = self.destination.format()?;
        let canvas = self.drawing.canvas(&self.destination, self.limits)?;
        let language = &self.language.load(self.limits)?.language;
        let terms = &mut language.terms();
        let file = self.limits.files.read(&self.file)?;
        let report = check_text(language, terms, &file.text, &CheckOptions::default());
        let figure = Figure::report(&report, &file.text);

        if report.sequence().is_some() {
            let canvas = canvas.ok_or_else(|| {
                Failure::new("a written sequence can only be drawn")
                    .with_hint("`trace` writes a run in the other formats")
            })?;
            self.destination
                .write(&canvas.draw(canvas.document(language, "Sequence").sequence(&report, true), terms)?)?;
            if report.verdict == Verdict::Valid {
                return Ok(Answer::Yes);
            }
            tell(report.render(language, terms, &file.name, &file.text, wants_colour(&std::io::stderr())).trim_end());
            return Ok(if report.is_past_limit() { Answer::Unknown } else { Answer::No });
        }
        if let Some(checked) = report.checked() {
            let drawn = canvas.map(|canvas| canvas.figure(figure, language, terms)).transpose()?.flatten();
            self.destination.write(&drawn.map_or_else(|| as_text(language, terms, checked, format), Ok)?)?;
            return Ok(Answer::Yes);
        }
        tell(report.render(language, terms, &file.name, &file.text, wants_colour(&std::io::stderr())).trim_end());
        if report.verdict == Verdict::Unreadable || report.is_past_limit() {
            return Ok(Answer::Unknown);
        }
        // The other formats have no place for a mark, and would pass for a right answer.
        let Some(canvas) = canvas else {
            let failure = Failure::new("only a valid derivation can be written in this format");
            return Err(failure.with_hint("tree, html, svg, latex and typst draw any derivation"));
        };
        self.destination.write(&canvas.draw(canvas.document(language, "Derivation").figure(figure), terms)?)?;
        Ok(Answer::No)
    }
}
