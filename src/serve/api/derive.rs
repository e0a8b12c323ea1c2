//! `/api/derive`

use bigstep_derive::{DeriveError, Evaluator, Outcome, StoredTrace, Tracer, result};
use bigstep_reports::{Document, Figure};
use bigstep_semantics::{Language, Term, Terms};
use serde::Deserialize;

use super::drawing::{Wanted, refusal};
use super::{Answer, Reply, Tone, counted, read_goal};
use crate::format::Format;
use crate::serve::languages::{Choice, Offered};
use crate::serve::{MAX_REQUEST_BYTES, Site};

/// A longer result is left to the tree.
const MAX_RESULT_BYTES: usize = 300;
/// Of a run of small steps, so many are shown with their derivations.
const DERIVED_STEPS: usize = 12;

#[derive(Deserialize)]
pub struct Request {
    language: Choice,
    program: String,
    #[serde(default)]
    memory: String,
    #[serde(flatten)]
    wanted: Wanted,
}

pub fn derive(site: &Site, request: Request) -> Answer {
    let (offered, mut terms) = site.language(&request.language)?;
    let language = &offered.language;
    let goal = read_goal(language, &mut terms, ("program", &request.program), &request.memory)?;
    // This is the goal to build by hand, where a loop's invariant is chosen along the way.
    let mut plain = [goal];
    language.strip_annotations(&mut terms, &mut plain);
    let written_goal = language.printer(&terms).text(plain[0]);
    if let Some((tracer, (start, _))) =
        Tracer::new(language).zip(language.transitions().and_then(|steps| steps.ends(&mut terms, goal)))
    {
        let reply = trace(&offered, &tracer.with_fuel(site.fuel), &mut terms, start, &request.wanted)?;
        return Ok(reply.with("goal", written_goal));
    }
    let evaluator = Evaluator::new(language).with_fuel(site.fuel);
    let outcome = evaluator
        .derive(&mut terms, goal)
        .map_err(|error| cannot_derive(&offered, error).with("goal", &written_goal))?;
    let reply = verdict(language, &terms, &outcome).with("goal", written_goal);
    let mut document = Document::new(language, "Derivation");
    document.figure(Figure::outcome(&outcome));
    let derivation = match &outcome {
        Outcome::Derived(checked) => &**checked,
        Outcome::Stuck(partial)
        | Outcome::Diverges(partial)
        | Outcome::OutOfFuel(partial)
        | Outcome::Incomplete(partial) => &partial.derivation,
    };
    if outcome.partial().is_some() && request.wanted.format()? == Some(Format::Result) {
        return Err(refusal("There is no result."));
    }
    let options = request.wanted.options("derive");
    request.wanted.answer(reply, (&document, &options), Some((language, derivation)), &mut terms)
}

fn cannot_derive(offered: &Offered, error: DeriveError) -> Box<Reply> {
    let DeriveError::CannotRun(error) = error else { return refusal(error.to_string()) };
    let detail = "These rules cannot be run, but Check and Build work with them.";
    Reply::new(Tone::Warning, "Cannot run", detail).at("source", &offered.source, &error).into()
}

/// In a small-step language: the whole run, and the derivations of its first steps.
fn trace(offered: &Offered, tracer: &Tracer, terms: &mut Terms, start: Term, wanted: &Wanted) -> Answer {
    let language = &offered.language;
    let cannot = |error| cannot_derive(offered, error);
    let trace = tracer.run(terms, start).map_err(cannot)?;
    let (steps, last) = (counted(trace.rules().len() as u64, "step"), language.printer(terms).brief(trace.last()));
    let reply = match trace.failure() {
        None => Reply::new(Tone::Right, "Finished", format!("`{last}` after {steps}")),
        Some(failure) => Reply::new(Tone::Wrong, "Unfinished", failure),
    };
    let stored = |terms: &mut Terms| StoredTrace::new(tracer, terms, &trace, false).map_err(cannot);
    match wanted.format()? {
        Some(Format::Outline) => return Ok(reply.with("file", stored(terms)?.to_outline(language))),
        Some(Format::Json) => return Ok(reply.with("file", stored(terms)?.to_json())),
        Some(Format::Ron) => return Ok(reply.with("file", stored(terms)?.to_ron())),
        Some(Format::Result) if trace.failure().is_none() => {
            let mut text = String::new();
            let is_whole = language.printer(terms).write(trace.last(), &mut text, MAX_REQUEST_BYTES);
            return if is_whole {
                Ok(reply.with("file", text + "\n"))
            } else {
                Err(refusal("It is too long to write out."))
            };
        }
        _ => {}
    }
    let mut derivations = Vec::new();
    for &from in trace.configurations().iter().take(trace.rules().len().min(DERIVED_STEPS)) {
        derivations.extend(tracer.step(terms, from).map_err(cannot)?.derived());
    }
    let mut document = Document::new(language, "Trace");
    document.trace(&trace, &derivations);
    wanted.answer(reply, (&document, &wanted.options("derive")), None, terms)
}

fn verdict(language: &Language, terms: &Terms, outcome: &Outcome) -> Reply {
    match outcome {
        Outcome::Derived(checked) => {
            let result = checked.conclusion().and_then(|root| result(language, terms, root, MAX_RESULT_BYTES));
            let result = result.filter(|result| !result.is_empty()).map(|result| format!("`{result}` in "));
            let size = counted(checked.judgment_count(), "judgment");
            Reply::new(Tone::Right, "Derived", format!("{}{size}, each one checked", result.unwrap_or_default()))
        }
        Outcome::Stuck(partial) => Reply::new(Tone::Wrong, "Stuck", &partial.reason),
        Outcome::Diverges(partial) => Reply::new(Tone::Wrong, "Diverges", &partial.reason),
        Outcome::Incomplete(partial) => Reply::new(Tone::Open, "Incomplete", &partial.reason),
        Outcome::OutOfFuel(partial) => {
            let detail = format!("{}. The program may never end; if it does, raise `--fuel`.", partial.reason);
            Reply::new(Tone::Warning, "Out of fuel", detail)
        }
    }
}
