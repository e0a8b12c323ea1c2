//! What a figure asks of a derivation: its shape, and its steps as text.

use std::ops::ControlFlow;

use bigstep_derive::{Derivation, Instance, StepId};
use bigstep_semantics::{Judgment, Language, Names, Term, Terms, View};
use rustc_hash::FxHashMap;

use super::select::Selection;
use crate::print::{MAX_TOKEN, Printer};
use crate::text::{Span, Style, Text, counted};

/// A derivation's shape, and the terms in it.
#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    pub language: &'a Language,
    pub terms: &'a Terms,
    pub derivation: &'a Derivation,
}

impl<'a> Source<'a> {
    pub fn premises(self, step: StepId) -> impl DoubleEndedIterator<Item = StepId> + 'a {
        self.derivation.step(step).premises.iter().copied()
    }

    /// The parts of a step's judgment, each with whether it is a result.
    pub fn arguments(self, step: StepId) -> impl Iterator<Item = (Term, bool)> + 'a {
        self.derivation.judgment(step).into_iter().flat_map(move |judgment| {
            let form = self.language.syntax().constructor(judgment.form);
            let has_modes = form.has_modes();
            judgment.parts.iter().zip(&form.slots).map(move |(&part, slot)| (part, has_modes && !slot.given))
        })
    }

    /// Whether a step is a goal that nobody has worked on, and so has no bar.
    pub fn is_open(self, id: StepId) -> bool {
        let step = self.derivation.step(id);
        let unknown = step.judgment.is_none() || self.arguments(id).any(|(term, _)| self.terms.is_open(term));
        unknown && step.rule.is_none() && step.premises.is_empty()
    }

    /// The last premise, if it is about the same construct again and about no smaller one.
    pub fn next_round(self, step: StepId) -> Option<StepId> {
        let last = self.premises(step).next_back()?;
        if self.derivation.judgment(step)?.form != self.derivation.judgment(last)?.form {
            return None;
        }
        let mut repeats = false;
        for ((below, result), (above, _)) in self.arguments(step).zip(self.arguments(last)) {
            let parts = self.terms.parts(below);
            if !result && parts.contains(&above) {
                return None;
            }
            repeats |= !result && below == above && !parts.is_empty();
        }
        repeats.then_some(last)
    }

    /// A step's judgment, in at most `limit` tokens. With `find_results`, the spans of its results are flagged.
    pub fn judgment(self, step: StepId, printer: &Printer, names: &Names, limit: usize, find_results: bool) -> Text {
        let Some(judgment) = self.derivation.judgment(step) else {
            return vec![Span::new("?", Style::Hole)];
        };
        let mut text = printer.print(judgment, names, limit);
        for (slot, (term, result)) in self.arguments(step).enumerate() {
            if !(find_results && result) || term == Term::HOLE {
                continue;
            }
            // A result is what a hole in its place takes away.
            let mut parts = judgment.parts.to_vec();
            parts[slot] = Term::HOLE;
            let (mut before, mut length) = (0, 0);
            let goal = Judgment { parts: &parts, ..judgment };
            self.language.printer(self.terms).with_names(names).each_piece(goal, |piece| {
                before += usize::from(before == length && text.get(length).is_some_and(|span| span.text == piece.text));
                length += 1;
                if length > limit { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            });
            let after = length - (before + 1).min(length);
            let end = text.len().saturating_sub(after).max(before);
            text[before..end].iter_mut().for_each(|span| span.result = true);
        }
        text
    }

    /// Stand-ins for the numbers among `subterms` that would take too long to write out.
    pub fn huge_numbers(self, subterms: &[Term]) -> Names {
        let stand_in = |&term: &Term| {
            let digits = self.digits(term).filter(|&digits| digits > MAX_TOKEN)?;
            Some((term, format!("⟨about {}⟩", counted(digits as u64, "digit"))))
        };
        subterms.iter().filter_map(stand_in).collect()
    }

    /// About how many digits an integer has.
    pub fn digits(self, term: Term) -> Option<usize> {
        match self.terms.small_integer_value(term) {
            Some(small) => Some(small.unsigned_abs().max(1).ilog10() as usize + 1),
            None => Some((self.terms.integer_value(term)?.bits() as f64 * 2f64.log10()) as usize + 1),
        }
    }
}

/// A step's rule with the step's values in it.
pub(super) struct Filled {
    pub conditions: Vec<Term>,
    /// Each metavariable with its value.
    pub values: Vec<(Term, Term)>,
}

/// Fills in the rule of every step that is drawn. This alone adds terms to the store.
pub(super) fn fill(
    language: &Language,
    terms: &mut Terms,
    derivation: &Derivation,
    selection: &Selection,
) -> FxHashMap<StepId, Filled> {
    terms.renew_arithmetic_allowance();
    let mut filled = FxHashMap::default();
    for shown in selection.shown.iter().filter(|shown| shown.omitted.is_none()) {
        let Some(instance) = Instance::of_step(language, terms, derivation, shown.step) else { continue };
        let variables = instance.rule().variables.iter().zip(instance.values());
        let written = variables.filter(|(variable, _)| matches!(terms.view(variable.term), View::Metavariable(..)));
        let values = written.filter_map(|(variable, &value)| Some((variable.term, value?))).collect();
        filled.insert(shown.step, Filled { conditions: instance.side_conditions(terms), values });
    }
    filled
}
