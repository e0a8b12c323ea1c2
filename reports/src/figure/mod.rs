//! From a derivation to a fitted figure.

mod compose;
mod draft;
mod names;
mod select;
mod source;
#[cfg(test)]
mod tests;

use bigstep_derive::{Checked, Derivation, Outcome, StepId};
use rustc_hash::FxHashMap;

pub(crate) use compose::compose;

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
        }
    }

    /// What the evaluator built, with the reason at the place where it stopped, if it did.
    pub fn outcome(outcome: &'a Outcome) -> Self {
        let (partial, mark, verdict) = match outcome {
            Outcome::Derived(checked) => return Self::checked(checked),
            Outcome::Stuck(partial) => (partial, Mark::Wrong, "No derivation: evaluation is stuck."),
            Outcome::Diverges(partial) => (partial, Mark::Wrong, "No derivation: evaluation diverges."),
            Outcome::OutOfFuel(partial) => (partial, Mark::Open, "Unfinished: evaluation ran out of fuel."),
        };
        let mut figure = Self::unchecked(&partial.derivation, verdict);
        figure.mark(partial.step, mark, &partial.reason);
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
