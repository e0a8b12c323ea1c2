//! From a derivation to a fitted figure.

mod compose;
mod draft;
mod names;
mod select;
mod source;
#[cfg(test)]
mod tests;

use bigstep_derive::{Checked, Derivation, Outcome, Report, StepId, StepStatus, Verdict};
use bigstep_semantics::Term;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::text::counted;
pub(crate) use compose::compose;

/// Of the errors that belong to no step, this many are told above the figure.
const MAX_LOOSE_ERRORS: usize = 5;

/// Why a step is singled out. Of several marks on one step, the first in this order colours it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Mark {
    /// It does not follow, or evaluation failed at it.
    Wrong,
    /// It is not finished.
    Open,
    /// There is something to say about it.
    Remark,
    /// It earns praise.
    Right,
}

/// A derivation to draw, with its verdict and marks.
#[derive(Clone, Debug)]
pub struct Figure<'a> {
    derivation: &'a Derivation,
    /// What stands above a figure that is not checked.
    verdict: Option<String>,
    marks: FxHashMap<StepId, Vec<(Mark, String)>>,
    labels: FxHashMap<StepId, String>,
    texts: FxHashMap<StepId, String>,
    /// Side conditions as they were written, where those are drawn in place of the rule's.
    conditions: FxHashMap<StepId, Vec<Term>>,
    /// Steps that their author has not begun. Their rule would be a hint, so it is not drawn.
    goals: FxHashSet<StepId>,
}

impl<'a> Figure<'a> {
    /// A derivation that the checker has accepted. No other is drawn without a verdict above it.
    pub fn checked(checked: &'a Checked) -> Self {
        Self { verdict: None, ..Self::unchecked(checked, "") }
    }

    /// Any other derivation, under a sentence that says what is known of it, such as
    /// `Invalid: 2 errors.` An empty one becomes `Not checked.`
    pub fn unchecked(derivation: &'a Derivation, verdict: &str) -> Self {
        let verdict = if verdict.trim().is_empty() { "Not checked." } else { verdict };
        Self {
            derivation,
            verdict: Some(verdict.to_owned()),
            marks: FxHashMap::default(),
            labels: FxHashMap::default(),
            texts: FxHashMap::default(),
            conditions: FxHashMap::default(),
            goals: FxHashSet::default(),
        }
    }

    /// What the evaluator built, with the reason at the place where it stopped, if it did.
    pub fn outcome(outcome: &'a Outcome) -> Self {
        let (partial, mark, verdict) = match outcome {
            Outcome::Derived(checked) => return Self::checked(checked),
            Outcome::Stuck(partial) => (partial, Mark::Wrong, "No derivation: evaluation is stuck."),
            Outcome::Diverges(partial) => (partial, Mark::Wrong, "No derivation: evaluation diverges."),
            Outcome::Incomplete(partial) => (partial, Mark::Open, "Incomplete: a side condition is undecided."),
            Outcome::OutOfFuel(partial) => (partial, Mark::Open, "Unfinished: evaluation ran out of fuel."),
        };
        let mut figure = Self::unchecked(&partial.derivation, verdict);
        figure.mark(partial.step, mark, &partial.reason);
        figure
    }

    /// What was written in `text`, with its verdict, errors and open goals.
    pub fn report(report: &'a Report, text: &str) -> Self {
        if let Some(checked) = report.checked() {
            return Self::checked(checked);
        }
        let mut verdict = match report.verdict {
            Verdict::Invalid => format!("Invalid: {}.", counted(report.errors.len() as u64, "error")),
            Verdict::Incomplete => format!("Incomplete: {} left open.", counted(report.open.len() as u64, "goal")),
            _ => "Not checked.".to_owned(),
        };
        for error in report.errors.iter().filter(|error| error.step.is_none()).take(MAX_LOOSE_ERRORS) {
            verdict += &format!(" Line {}: {}.", error.line, error.message.trim_end_matches('.'));
        }
        let mut figure = Self::written(report, text, &verdict);
        for error in &report.errors {
            error.step.into_iter().for_each(|step| _ = figure.mark(step, Mark::Wrong, &error.message));
        }
        for open in &report.open {
            if !figure.marks.contains_key(&open.step) {
                figure.mark(open.step, Mark::Open, open.reason.as_deref().unwrap_or("to do"));
            }
        }
        figure
    }

    /// What was written in `text`, under the caller's verdict and with no marks yet. A step that is
    /// not right keeps its author's label and side conditions, and gets none from its rule.
    fn written(report: &'a Report, text: &str, verdict: &str) -> Self {
        let derivation = report.derivation();
        let mut figure = Self::unchecked(derivation, verdict);
        let at_fault: FxHashSet<_> = report.errors.iter().filter_map(|error| error.step).collect();
        for step in derivation.steps() {
            let written = report.step(step);
            let conditions: Vec<_> = written.conditions.iter().map(|condition| condition.term).collect();
            let is_bare = written.label.is_none() && conditions.is_empty() && derivation.step(step).premises.is_empty();
            if is_bare && written.status == StepStatus::Open {
                figure.goals.insert(step);
            }
            if at_fault.contains(&step) || !conditions.is_empty() {
                figure.conditions.insert(step, conditions);
            }
            if let Some(label) =
                written.label.as_ref().filter(|_| at_fault.contains(&step) || derivation.step(step).rule.is_none())
            {
                figure.label(step, label);
            }
            if let (None, Some(line)) = (derivation.judgment(step), text.get(written.span.start..written.span.end)) {
                figure.unreadable(step, line);
            }
        }
        figure
    }

    /// Colours a step and sets `note` beside its premises. Backticks in the note quote notation.
    pub fn mark(&mut self, step: StepId, mark: Mark, note: &str) -> &mut Self {
        self.marks.entry(step).or_default().push((mark, note.to_owned()));
        self
    }

    /// Labels a step as its author did, in place of its rule's name.
    pub fn label(&mut self, step: StepId, label: &str) -> &mut Self {
        self.labels.insert(step, label.to_owned());
        self
    }

    /// What to show, in place of `?`, for a step whose judgment could not be read.
    pub fn unreadable(&mut self, step: StepId, text: &str) -> &mut Self {
        self.texts.insert(step, text.to_owned());
        self
    }
}
