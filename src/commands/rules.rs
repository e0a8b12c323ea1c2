//! `bigstep rules`

use super::drawing::Page;
use crate::failure::{Answer, Failure};
use crate::input::{LanguageChoice, Limits};
use crate::output::Destination;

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
    limits: Limits,
}

impl Rules {
    pub fn run(self) -> Result<Answer, Failure> {
        let Some(canvas) = self.page.canvas(&self.destination, self.limits)? else {
            let failure = Failure::new("a rule sheet is drawn as tree, html, svg, latex or typst");
            return Err(failure.with_hint("`bigstep languages NAME` prints a language's file"));
        };
        let language = &self.language.load(self.limits)?.language;
        let mut document = canvas.document(language, &format!("The rules of {}", language.name()));
        document.rule_sheet();
        self.destination.write(&canvas.draw(&document, &mut self.limits.terms(language))?)?;
        Ok(Answer::Yes)
    }
}
