//! `/api/check`

use bigstep_derive::{CheckOptions, Report, Verdict, check_text};
use bigstep_reports::{Document, Figure};
use bigstep_semantics::{Language, Terms};
use serde::Deserialize;

use super::drawing::Wanted;
use super::reply::Note;
use super::{Answer, Reply, Tone, counted, read_goal};
use crate::serve::Site;
use crate::serve::languages::Choice;

#[derive(Deserialize)]
pub struct Request {
    language: Choice,
    text: String,
    #[serde(default)]
    goal: String,
    #[serde(default)]
    labels_required: bool,
    #[serde(default)]
    conditions_required: bool,
    /// Asks for the next step.
    #[serde(default)]
    hint: bool,
    #[serde(flatten)]
    wanted: Wanted,
}

pub fn check(site: &Site, request: Request) -> Answer {
    let (offered, mut terms) = site.language(&request.language)?;
    let (language, text) = (&offered.language, request.text.as_str());
    if text.trim().is_empty() {
        return Ok(Reply::new(Tone::Remark, "Empty", "Write a derivation, or pick an example.").with("drawing", ""));
    }
    let mut options = CheckOptions::default();
    (options.labels_required, options.conditions_required) = (request.labels_required, request.conditions_required);
    if !request.goal.trim().is_empty() {
        options.goal = Some(read_goal(language, &mut terms, ("goal", &request.goal), "")?);
    }
    let report = check_text(language, &mut terms, text, &options);
    let reply = reply(language, &terms, &report, text);
    if request.hint {
        let next = report.next_step(language, &mut terms);
        let next = next.map(|(step, next)| format!("at line {}, {}", report.step(step).line, next.message));
        let first_error =
            report.errors.first().map(|error| format!("first mend line {}: {}", error.line, error.message));
        return Ok(reply.with("next", first_error.or(next)));
    }
    if report.sequence().is_some() {
        let mut document = Document::new(language, "Sequence");
        document.sequence(&report, true);
        return request.wanted.answer(reply, (&document, &request.wanted.options("check")), None, &mut terms);
    }
    let derivation = report.derivation();
    if derivation.root().is_none() {
        return Ok(reply);
    }
    let mut document = Document::new(language, "Derivation");
    document.figure(Figure::report(&report, text));
    let reply = reply.with("lines", derivation.steps().map(|step| report.step(step).line).collect::<Vec<_>>());
    request.wanted.answer(reply, (&document, &request.wanted.options("check")), None, &mut terms)
}

fn reply(language: &Language, terms: &Terms, report: &Report, text: &str) -> Reply {
    let size = counted(report.judgments, "judgment");
    let mut reply = match report.verdict {
        Verdict::Valid => Reply::new(Tone::Right, "Valid", format!("{size}, each one checked")),
        Verdict::Invalid => {
            Reply::new(Tone::Wrong, "Invalid", format!("{} in {size}", counted(report.errors.len() as u64, "error")))
        }
        Verdict::Incomplete => {
            let open = counted(report.open.len() as u64, "open goal");
            Reply::new(Tone::Open, "Incomplete", format!("Nothing is wrong so far; {open}"))
        }
        Verdict::Unreadable => Reply::new(Tone::Wrong, "Unreadable", "No derivation was found."),
    };
    for error in &report.errors {
        let note = Note { tone: Tone::Wrong, message: error.message.clone(), hint: error.hint.clone() };
        reply.add(note, ("text", text), error.span, error.step);
    }
    for open in &report.open {
        let message = format!("`{}` is still open", language.printer(terms).brief(open.goal));
        let note = Note { tone: Tone::Open, message, hint: open.reason.clone() };
        reply.add(note, ("text", text), open.span, Some(open.step));
    }
    reply
}
