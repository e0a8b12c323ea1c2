//! `bigstep rules`

use crate::drawing::Page;
use crate::failure::{Answer, Failure};
use crate::format::Destination;
use crate::input::{LanguageChoice, Loaded};
use crate::limits::Files;

/// Print a language's grammar and rule sheet
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bigstep rules -o rules.tex")]
pub struct Rules {
    #[command(flatten)]
    language: LanguageChoice,
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    page: Page,
    #[command(flatten)]
    files: Files,
}

impl Rules {
    pub fn run(self) -> Result<Answer, Failure> {
        let Some(canvas) = self.page.canvas(&self.destination, self.files)? else {
            let failure = Failure::new("a rule sheet is drawn as tree, html, svg, latex or typst");
            return Err(failure.with_hint("`bigstep languages NAME` prints a language's file"));
        };
        let language = &Loaded::read_and_lint(self.language.path(), self.files)?.language;
        let mut document = canvas.document(language, &format!("The rules of {}", language.name()));
        document.rule_sheet();
        self.destination.write(&canvas.draw(&document, &mut language.terms())?)?;
        Ok(Answer::Yes)
    }
}
