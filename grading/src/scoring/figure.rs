//! A student's tree, drawn with the reason for each loss on its step.

use bigstep_derive::StepStatus;
use bigstep_reports::{Document, Figure, Format, Mark, Options};
use bigstep_semantics::{Terms, excerpt};

use super::written::sentence;
use super::{Kind, Lost, Written};
use crate::Feedback;

const MAX_DRAWN: usize = 400;
/// Errors that cost nothing by themselves are marked too, up to this many.
const MAX_OTHER_ERRORS: usize = 10;
/// A tree with more steps is nobody's homework, and is only listed.
const MAX_STEPS: usize = 20_000;

pub(crate) fn draw(
    terms: &mut Terms,
    written: &Written,
    text: &str,
    losses: &[Lost],
    feedback: Feedback,
    prefix: &str,
) -> Option<String> {
    let (report, derivation) = (written.report, written.report.derivation());
    if feedback == Feedback::Score || derivation.steps().len() > MAX_STEPS {
        return None;
    }
    let unchecked =
        || Figure::unchecked(derivation, &format!("Your derivation, as it was read. It is {}.", report.verdict.name()));
    let mut figure = report.checked().map_or_else(unchecked, Figure::checked);
    for step in derivation.steps() {
        let source = report.step(step);
        if source.status == StepStatus::Unread {
            figure.unreadable(step, &excerpt(text.get(source.span.start..source.span.end).unwrap_or_default()));
        }
        // The rule that was meant is the checker's guess, and may be what was asked for.
        match &source.label {
            Some(label) if source.status != StepStatus::Right => _ = figure.label(step, &excerpt(label)),
            None if source.status != StepStatus::Right => _ = figure.label(step, ""),
            _ => {}
        }
    }
    let note = |step, reason: &str| {
        let line = report.step(step).line;
        if feedback >= Feedback::Full { format!("Line {line}: {reason}") } else { format!("Line {line}") }
    };
    for (number, lost) in losses.iter().enumerate() {
        let mark = match lost.kind {
            Kind::Wrong => Mark::Wrong,
            Kind::Unfinished | Kind::Dodged(_) => Mark::Open,
            Kind::Remark => Mark::Remark,
        };
        if feedback >= Feedback::Full || losses[..number].iter().all(|earlier| earlier.step != lost.step) {
            figure.mark(lost.step, mark, &note(lost.step, &lost.reason));
        }
    }
    let is_told = |error: &&bigstep_derive::CheckError| {
        losses
            .iter()
            .any(|lost| Some(lost.step) == error.step || (lost.kind == Kind::Remark && lost.topic == error.kind.name()))
    };
    for error in report.errors.iter().filter(|error| !is_told(error)).take(MAX_OTHER_ERRORS) {
        error.step.into_iter().for_each(|step| _ = figure.mark(step, Mark::Wrong, &note(step, &sentence(error))));
    }
    let mut options = Options::default();
    (options.fragment, options.details, options.max_judgments, options.id_prefix) =
        (true, false, MAX_DRAWN, prefix.into());
    // Side conditions are drawn as the rule computes them, which need not be what the student wrote.
    options.conditions = report.checked().is_some();
    let mut document = Document::new(written.language, "");
    document.figure(figure);
    document.render(terms, Format::Html, &options).ok().map(|rendered| rendered.text)
}
