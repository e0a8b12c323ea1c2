//! `bigstep trace`

use bigstep_derive::{Checked, DEFAULT_FUEL, DeriveError, Ending, StoredTrace, Trace, Tracer, fills};
use bigstep_semantics::{Term, Terms, printable};

use super::derive::cannot_derive;
use crate::drawing::{Canvas, Drawing};
use crate::failure::{Answer, Failure};
use crate::format::{Destination, Format, result_limit, result_too_long};
use crate::input::{LanguageChoice, Loaded, Program};
use crate::limits::Limits;
use crate::terminal::tell;

const DEFAULT_LANGUAGE: &str = "simp-steps";
/// So much of a configuration counts as one judgment of a drawing.
const BYTES_A_JUDGMENT: usize = 500;

/// Run a program step by step in a small-step language
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  bigstep trace -e 'x := x + 1; y := x' -m '{x -> 1}'",
    mut_arg("language", |flag| flag.help("A built-in language, or a language file [default: simp-steps]"))
)]
pub struct TraceCommand {
    #[command(flatten)]
    program: Program,
    #[command(flatten)]
    language: LanguageChoice,
    #[command(flatten)]
    destination: Destination,
    /// Show the derivation of each step
    #[arg(long)]
    derivations: bool,
    /// Give up after this many judgments, counting the derivations of all steps
    #[arg(long, value_name = "N", default_value_t = DEFAULT_FUEL)]
    fuel: u64,
    #[command(flatten)]
    drawing: Drawing,
    #[command(flatten)]
    limits: Limits,
}

impl TraceCommand {
    pub fn run(self) -> Result<Answer, Failure> {
        let format = self.destination.format()?;
        let canvas = self.drawing.canvas(&self.destination, self.limits)?;
        let loaded = self.language.load_or(DEFAULT_LANGUAGE, self.limits)?;
        let language = &loaded.language;
        let (Some(tracer), Some(transitions)) = (Tracer::new(language), language.transitions()) else {
            return Err(Failure::new(format!("{} is not a small-step language", language.name())).with_hint(
                "use `derive`, or -l simp-steps; a language of your own needs a line such as `steps → until v`",
            ));
        };
        let tracer = tracer.with_fuel(self.fuel);
        let mut terms = language.terms();
        let goal = self.program.goal(language, &mut terms, self.limits)?;
        let (start, end) = transitions.ends(&mut terms, goal).ok_or_else(|| Failure::new("this goal is not a step"))?;
        let trace = tracer.run(&mut terms, start).map_err(|error| cannot_derive(&loaded, error))?;

        let is_finished = *trace.ending() == Ending::Finished;
        let most = if is_finished { usize::MAX } else { self.destination.unfinished_limit() };
        let shown = trace.first_steps(most);
        let text = match (canvas, format) {
            (_, Format::Coq) => {
                let source = bigstep_reports::coq_trace(language, &mut terms, &shown);
                Some(source.map_err(|error| Failure::new(error.to_string()))?)
            }
            (_, Format::Result) if !is_finished => None,
            (_, Format::Result) => Some(result(&loaded, &terms, trace.last())?),
            (Some(canvas), _) if format != Format::Tree || self.derivations || canvas.is_worksheet() => {
                Some(self.draw(&canvas, &loaded, &tracer, &mut terms, &shown)?)
            }
            _ => {
                let stored = StoredTrace::new(&tracer, &mut terms, &shown, self.derivations);
                let stored = stored.map_err(|error| cannot_derive(&loaded, error))?;
                Some(match format {
                    Format::Ron => stored.to_ron(),
                    Format::Json => stored.to_json(),
                    _ => stored.to_outline(language),
                })
            }
        };
        text.map_or(Ok(()), |text| self.destination.write(&text))?;

        let printer = language.printer(&terms);
        let last = printer.brief(trace.last());
        if let Some(failure) = trace.failure() {
            tell(&printable(&format!("{failure}\n  at {last}")));
            if *trace.ending() == Ending::OutOfFuel {
                tell("  = hint: the program may never end; if it does, raise --fuel");
            }
            if shown.rules().len() < trace.rules().len() && format != Format::Result {
                tell(&format!("note: only the first {most} steps are shown"));
                if self.destination.output.is_none() {
                    tell("  = hint: -o FILE writes more");
                }
            }
            return Ok(Answer::No);
        }
        if !trace.configurations().iter().any(|&configuration| fills(&terms, configuration, end)) {
            tell(&printable(&format!("the run ends in `{last}`, and never comes to `{}`", printer.brief(end))));
            return Ok(Answer::No);
        }
        Ok(Answer::Yes)
    }

    fn draw(
        &self,
        canvas: &Canvas,
        loaded: &Loaded,
        tracer: &Tracer,
        terms: &mut Terms,
        trace: &Trace,
    ) -> Result<String, Failure> {
        let mut derivations: Vec<Checked> = Vec::new();
        let mut judgments = 0;
        for &from in trace.configurations().iter().take(if self.derivations { trace.rules().len() } else { 0 }) {
            let step = tracer.step(terms, from).map_err(|error: DeriveError| cannot_derive(loaded, error))?;
            derivations.extend(step.derived().inspect(|derivation| judgments += derivation.steps().len()));
            // A long configuration is spelled out again under each tree.
            let mut text = String::new();
            loaded.language.printer(terms).write(
                from,
                &mut text,
                canvas.max_judgments().saturating_mul(BYTES_A_JUDGMENT),
            );
            judgments += text.len() / BYTES_A_JUDGMENT;
            if judgments > canvas.max_judgments() {
                break;
            }
        }
        canvas.draw(canvas.document(&loaded.language, "Trace").trace(trace, &derivations), terms)
    }
}

fn result(loaded: &Loaded, terms: &Terms, last: Term) -> Result<String, Failure> {
    let mut text = String::new();
    let is_whole = loaded.language.printer(terms).write(last, &mut text, result_limit(terms));
    is_whole.then(|| text + "\n").ok_or_else(result_too_long)
}
