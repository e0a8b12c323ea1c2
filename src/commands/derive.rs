//! `bigstep derive`

use bigstep_derive::{DEFAULT_FUEL, DeriveError, Evaluator, Outcome, Partial};
use bigstep_reports::Figure;
use bigstep_semantics::{Language, Terms, printable};

use crate::drawing::{Canvas, Drawing};
use crate::failure::{Answer, Failure};
use crate::format::{Destination, Format, as_text};
use crate::input::{LanguageChoice, Loaded, Program};
use crate::limits::Limits;
use crate::terminal::tell;

/// Build, check and print the derivation of a program
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bigstep derive -e 'let x = 5 in (x := x + 3)' -m '{x -> 17}'")]
pub struct Derive {
    #[command(flatten)]
    program: Program,
    #[command(flatten)]
    language: LanguageChoice,
    #[command(flatten)]
    destination: Destination,
    /// Give up after this many judgments
    #[arg(long, value_name = "N", default_value_t = DEFAULT_FUEL)]
    fuel: u64,
    #[command(flatten)]
    drawing: Drawing,
    #[command(flatten)]
    limits: Limits,
}

impl Derive {
    pub fn run(self) -> Result<Answer, Failure> {
        let format = self.destination.format()?;
        let canvas = self.drawing.canvas(&self.destination, self.limits)?;
        let loaded = self.language.load(self.limits)?;
        let language = &loaded.language;
        let mut terms = language.terms();
        let goal = self.program.goal(language, &mut terms, self.limits)?;
        let outcome = Evaluator::new(language)
            .with_fuel(self.fuel)
            .derive(&mut terms, goal)
            .map_err(|error| cannot_derive(&loaded, error))?;
        let draw = |canvas: Canvas| canvas.figure(Figure::outcome(&outcome), language, &mut terms);
        let drawn = canvas.map(draw).transpose()?.flatten();
        match &outcome {
            Outcome::Derived(checked) => {
                self.destination.write(&drawn.map_or_else(|| as_text(language, &mut terms, checked, format), Ok)?)?;
                Ok(Answer::Yes)
            }
            Outcome::Stuck(partial)
            | Outcome::Diverges(partial)
            | Outcome::OutOfFuel(partial)
            | Outcome::Incomplete(partial) => {
                let most = self.destination.unfinished_limit();
                match drawn {
                    Some(drawn) => self.destination.write(&drawn)?,
                    None if matches!(format, Format::Result | Format::Coq) => {}
                    None if partial.derivation.steps().len() > most => {
                        tell(&format!("note: the unfinished tree is not written, since it has more than {most} steps"));
                        tell("  = hint: -f tree and the other drawn formats show the part that matters");
                    }
                    None => self.destination.write(&as_text(language, &mut terms, &partial.derivation, format)?)?,
                }
                tell(&no_derivation(language, &terms, &outcome, partial));
                Ok(Answer::No)
            }
        }
    }
}

pub fn cannot_derive(loaded: &Loaded, error: DeriveError) -> Failure {
    match error {
        DeriveError::CannotRun(diagnostic) => loaded.file.error(&diagnostic),
        other => Failure::new(other.to_string()),
    }
}

/// The message that says `stuck`, `diverges` or `out of fuel`, with the goal and the reason.
fn no_derivation(language: &Language, terms: &Terms, outcome: &Outcome, partial: &Partial) -> String {
    let goal =
        partial.derivation.judgment(partial.step).map(|goal| language.printer(terms).brief(goal)).unwrap_or_default();
    let hint = if matches!(outcome, Outcome::OutOfFuel(_)) {
        "\n  = hint: the program may never end; if it does, raise --fuel"
    } else {
        ""
    };
    printable(&format!("{}: {}\n  at {goal}{hint}", outcome.name(), partial.reason))
}
