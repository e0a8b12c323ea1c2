//! Changes one thing in a right tree, and sees that the checker notices.
//!
//! Whether the changed tree happens to be right is for the evaluator to say, since it shares no
//! matching code with the checker.

use bigstep_derive::{CheckOptions, Derivation, Outcome, StepId, check, check_text, outline};
use bigstep_semantics::{Judgment, RuleId, Term, Terms};

use super::properties::{Check, Examiner, first_difference};
use crate::GoalOptions;
use crate::case::goal_of;
use crate::dice::Dice;
use crate::places::{places, put};
use crate::report::Failure;

const CHANGES: usize = 6;
const MOST_DERIVATIONS: usize = 8;

impl Examiner<'_> {
    pub fn tampering(&self, terms: &mut Terms, tree: &Derivation, seed: u64) -> Check {
        let mut dice = Dice::new(seed);
        let mut verdict = Check::DoesNotApply;
        for _ in 0..CHANGES {
            let Some((what, changed)) = self.change(terms, tree, &mut dice) else { continue };
            // The reader of text tries rules for itself, so it is asked too, though it is slow, for one change.
            let is_read = matches!(verdict, Check::DoesNotApply) && self.is_writable(terms, &changed);
            let is_accepted = check(self.language, terms, changed.clone()).is_ok()
                || (is_read && self.is_accepted_as_text(terms, &changed));
            if is_accepted && !self.happens_to_be_right(terms, &changed) {
                let failure = Failure::new(format!("the checker accepts this tree after a change to {what}"));
                return failure
                    .with_tree("The right tree", tree.clone())
                    .with_unchecked("The changed tree", changed)
                    .into();
            }
            verdict = Check::Holds;
        }
        verdict
    }

    /// A label may stand for several rules, and then the text does not say which was meant.
    fn is_accepted_as_text(&self, terms: &mut Terms, tree: &Derivation) -> bool {
        let text = outline(self.language, terms, tree);
        let report = check_text(self.language, terms, &text, &CheckOptions::default());
        report.checked().is_some_and(|read| match first_difference(tree, read) {
            Some((written, understood)) => {
                let (label, rule) = (tree.step(written).rule, read.step(understood).rule);
                let named = label.map(|label| self.language.rules_labelled(&self.language.rule(label).name));
                label == rule || !rule.is_some_and(|rule| named.is_some_and(|named| named.contains(&rule)))
            }
            None => true,
        })
    }

    fn change(&self, terms: &mut Terms, tree: &Derivation, dice: &mut Dice) -> Option<(&'static str, Derivation)> {
        let target = tree.steps().nth(dice.below(tree.steps().len()))?;
        let step = tree.step(target);
        let Judgment { form, parts } = step.judgment?;
        let (mut parts, mut rule, mut premises) = (parts.to_vec(), step.rule, step.premises.to_vec());
        let at = dice.below(premises.len());
        let what = match dice.below(if premises.is_empty() { 5 } else { 8 }) {
            0..3 => {
                let slot = dice.below(parts.len());
                parts = self.with_other_part(terms, Judgment { form, parts: &parts }, slot, dice)?;
                if self.language.syntax().constructor(form).slots[slot].given {
                    "a memory or a program"
                } else {
                    "a result"
                }
            }
            3 => {
                rule = Some(RuleId::new(dice.below(self.language.rules().len())));
                "a label"
            }
            kind => {
                let earlier = tree.steps().nth(dice.below(target.index())).filter(|&earlier| earlier < target);
                match kind {
                    4 => premises.insert(at, earlier?),
                    5 => premises[at] = earlier?,
                    6 => _ = premises.remove(at),
                    _ => premises[at] = *premises.iter().find(|&&other| other != premises[at])?,
                }
                "the premises"
            }
        };
        let mut changed = Derivation::new();
        for id in tree.steps() {
            let old = tree.step(id);
            match id == target {
                true => changed.push(Some(Judgment { form, parts: &parts }), rule, &premises),
                false => changed.push(old.judgment, old.rule, old.premises),
            };
        }
        let changed = changed.subtree(changed.root()?).0;
        first_difference(tree, &changed).map(|_| (what, changed))
    }

    /// The parts of `judgment`, with something in one of them replaced at random.
    fn with_other_part(
        &self,
        terms: &mut Terms,
        judgment: Judgment,
        slot: usize,
        dice: &mut Dice,
    ) -> Option<Vec<Term>> {
        let syntax = self.language.syntax();
        let mut all = places(syntax, terms, *judgment.parts.get(slot)?);
        all[0].sort = Some(syntax.constructor(judgment.form).slots[slot].sort);
        let at = dice.below(all.len());
        let new = self.generator.term(
            terms,
            all[at].sort?,
            dice.bits(),
            &GoalOptions { size: 1, ..GoalOptions::default() },
        )?;
        let mut parts = judgment.parts.to_vec();
        parts[slot] = put(syntax, terms, &all, at, new)
            .filter(|&part| all[0].sort.is_some_and(|sort| syntax.contains(sort, terms, part)))?;
        Some(parts)
    }

    fn happens_to_be_right(&self, terms: &mut Terms, tree: &Derivation) -> bool {
        let Some(root) = tree.conclusion() else { return false };
        let goal = goal_of(self.language, terms, root);
        let Ok(found) = self.evaluator.search_all(terms, goal, MOST_DERIVATIONS) else { return true };
        let is_beyond_evaluator = |id: StepId| {
            let rule = tree.step(id).rule.map(|rule| self.language.rule(rule));
            rule.is_some_and(|rule| rule.is_check_only || rule.may_overlap)
        };
        if found.len() < MOST_DERIVATIONS && !tree.steps().any(is_beyond_evaluator) {
            return found.iter().any(|right| first_difference(right, tree).is_none());
        }
        // The evaluator would not build this very tree, but it can still refute a judgment of it.
        tree.steps().filter_map(|id| tree.judgment(id)).all(|judgment| {
            let claim = terms.node(judgment.form, judgment.parts);
            !matches!(self.evaluator.search(terms, claim), Ok(Outcome::Stuck(_)))
        })
    }
}
