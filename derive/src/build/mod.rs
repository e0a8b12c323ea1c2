//! Building a derivation from its goal upwards, one choice at a time, in any language.
//!
//! A person chooses rules and supplies results; everything that a rule only copies is copied for
//! them. Each move is judged at once, and a wrong one changes nothing.

mod hints;
mod lookahead;
mod moves;

use std::ops::Range;

use bigstep_semantics::{Judgment, Language, RuleId, Sort, Term, Terms, View};

use crate::{Derivation, Evaluator, Instance, Judge, StepId};

/// The most judgments in a tree that is built by hand.
const MAX_GOALS: usize = 1000;
/// How many judgments the evaluator may work on to see where a choice leads.
const LOOKAHEAD_FUEL: u64 = 20_000;

/// One choice. Goals are numbered in the order in which they appear, the root being 0.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Move {
    /// Use a rule, whose premises become new goals.
    Rule {
        /// The goal that it concludes.
        goal: usize,
        /// The rule's name.
        name: String,
    },
    /// Say what a goal's blanks are.
    Fill {
        /// The goal.
        goal: usize,
        /// One text for each of [`Goal::blanks`].
        values: Vec<String>,
    },
}

/// Why a move was not made.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct WrongMove {
    /// What is wrong. Notation stands between backticks.
    pub message: String,
    /// What to do about it.
    pub hint: Option<String>,
}

impl WrongMove {
    fn new(message: impl Into<String>) -> WrongMove {
        WrongMove { message: message.into(), hint: None }
    }

    fn with_hint(self, hint: impl Into<String>) -> WrongMove {
        WrongMove { hint: Some(hint.into()), ..self }
    }
}

/// A judgment of the tree, and what can be done with it now.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Goal {
    /// The judgment, with holes for what is not known yet.
    pub judgment: Term,
    /// The rule that was chosen for it.
    pub rule: Option<RuleId>,
    /// Whether it and everything above it is finished.
    pub is_done: bool,
    /// The rules to choose from, one of each name, if a rule is to be chosen. Not all of them fit.
    pub choices: Vec<RuleId>,
    /// The parts that can be supplied.
    pub blanks: Vec<GoalBlank>,
}

/// A part of a judgment that is not known yet.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct GoalBlank {
    /// Its place among the judgment's parts.
    pub slot: usize,
    /// Its sort.
    pub sort: Sort,
    /// As much of it as is known.
    pub known: Term,
    /// The compound terms of this sort that the step has already, which an answer is likely to resemble.
    pub similar: Vec<Term>,
}

#[derive(Clone, Debug)]
struct Node {
    judgment: Term,
    rule: Option<RuleId>,
    parent: Option<usize>,
    /// Always after the node itself.
    premises: Range<usize>,
}

/// A derivation under construction. It certifies nothing: check the finished tree.
///
/// ```
/// use bigstep_derive::{Builder, Move};
///
/// let simp = bigstep_semantics::Language::built_in("simp").unwrap();
/// let mut terms = simp.terms();
/// let goal = simp.goal(&mut terms, "x := 1", None).unwrap();
/// let mut builder = Builder::new(&simp, goal);
/// let wrong = builder.play(&mut terms, &Move::Rule { goal: 0, name: "Skip".into() }).unwrap_err();
/// assert_eq!(wrong.message, "Skip does not fit: `x := 1` does not have the form `skip`");
/// builder.play(&mut terms, &Move::Rule { goal: 0, name: "Assign".into() }).unwrap();
/// assert_eq!(simp.printer(&terms).text(builder.goals(&terms)[1].judgment), "(1, {}) ⇓ ?");
/// ```
#[derive(Clone, Debug)]
pub struct Builder<'a> {
    language: &'a Language,
    evaluator: Evaluator<'a>,
    judge: Judge<'a>,
    nodes: Vec<Node>,
    /// The goal of the last move.
    latest: usize,
}

impl<'a> Builder<'a> {
    /// Starts from `goal`, a judgment that may have holes, as [`Language::goal`] gives.
    pub fn new(language: &'a Language, goal: Term) -> Builder<'a> {
        Builder {
            language,
            evaluator: Evaluator::new(language).with_fuel(LOOKAHEAD_FUEL),
            judge: Judge::new(language),
            nodes: vec![Node { judgment: goal, rule: None, parent: None, premises: 0..0 }],
            latest: 0,
        }
    }

    /// Every goal, by its number.
    pub fn goals(&self, terms: &Terms) -> Vec<Goal> {
        let done = self.done(terms);
        (0..self.nodes.len()).map(|at| self.goal(terms, at, &done)).collect()
    }

    /// The goal to work on next, in the order of evaluation from where the last move was made;
    /// `None` when the tree is finished.
    pub fn next_goal(&self, terms: &Terms) -> Option<usize> {
        let done = self.done(terms);
        let mut at = std::iter::successors(Some(self.latest), |&at| self.nodes[at].parent).find(|&at| !done[at])?;
        // Without modes there is no such order, and the premise of which most is known comes first.
        let unknowns = |&premise: &usize| match Judgment::of(terms, self.nodes[premise].judgment) {
            Some(Judgment { form, parts }) if !self.language.syntax().constructor(form).has_modes() => {
                parts.iter().filter(|&&part| terms.is_open(part)).count()
            }
            _ => 0,
        };
        while let Some(premise) = self.nodes[at].premises.clone().filter(|&one| !done[one]).min_by_key(unknowns) {
            at = premise;
        }
        Some(at)
    }

    /// The tree so far, and the step of each goal.
    pub fn derivation(&self, terms: &Terms) -> (Derivation, Vec<StepId>) {
        let mut derivation = Derivation::new();
        // The last goal first, so that premises come before their conclusions.
        let mut steps: Vec<StepId> = Vec::with_capacity(self.nodes.len());
        for node in self.nodes.iter().rev() {
            let premises: Vec<_> = node.premises.clone().map(|at| steps[self.nodes.len() - 1 - at]).collect();
            steps.push(derivation.push(Judgment::of(terms, node.judgment), node.rule, &premises));
        }
        steps.reverse();
        (derivation, steps)
    }

    fn done(&self, terms: &Terms) -> Vec<bool> {
        let mut done = vec![false; self.nodes.len()];
        for (at, node) in self.nodes.iter().enumerate().rev() {
            done[at] =
                node.rule.is_some() && !terms.is_open(node.judgment) && !done[node.premises.clone()].contains(&false);
        }
        done
    }

    fn goal(&self, terms: &Terms, at: usize, done: &[bool]) -> Goal {
        let (node, syntax) = (&self.nodes[at], self.language.syntax());
        let mut goal = Goal {
            judgment: node.judgment,
            rule: node.rule,
            is_done: done[at],
            choices: Vec::new(),
            blanks: Vec::new(),
        };
        let Some(judgment) = Judgment::of(terms, node.judgment) else { return goal };
        let form = syntax.constructor(judgment.form);
        let lacks_input = judgment.inputs(syntax).any(|input| terms.is_open(input));
        if node.rule.is_none() && !lacks_input {
            for id in self.language.rule_ids() {
                let rule = self.language.rule(id);
                let is_new = goal.choices.iter().all(|&known| self.language.rule(known).name != rule.name);
                goal.choices.extend((rule.conclusion.form == judgment.form && is_new).then_some(id));
            }
        }
        // An input comes from an earlier premise, and a result from the goal's own premises. Without
        // modes nothing says what comes first.
        let earlier = node.parent.map_or(0..0, |parent| self.nodes[parent].premises.start..at);
        let is_asked = |is_given: bool| match is_given {
            _ if !form.has_modes() => true,
            true => !done[earlier.clone()].contains(&false),
            false => node.rule.is_some() && !done[node.premises.clone()].contains(&false),
        };
        for (slot, (&known, place)) in judgment.parts.iter().zip(&form.slots).enumerate() {
            if terms.is_open(known) && is_asked(place.given) {
                let similar = self.similar(terms, at, place.sort);
                goal.blanks.push(GoalBlank { slot, sort: place.sort, known, similar });
            }
        }
        goal
    }

    fn similar(&self, terms: &Terms, at: usize, sort: Sort) -> Vec<Term> {
        let mut similar = Vec::new();
        let judgments = [at].into_iter().chain(self.nodes[at].premises.clone());
        for &part in judgments.flat_map(|one| terms.parts(self.nodes[one].judgment)) {
            let is_compound = terms.is_map(part) || matches!(terms.view(part), View::Node(..));
            if is_compound && self.language.syntax().contains(sort, terms, part) && !similar.contains(&part) {
                similar.push(part);
            }
        }
        similar
    }

    fn premises(&self, at: usize) -> Vec<Term> {
        self.nodes[self.nodes[at].premises.clone()].iter().map(|premise| premise.judgment).collect()
    }

    /// The values that a conclusion and its first premises give to a rule, with nothing computed yet.
    fn instance(&self, terms: &Terms, rule: RuleId, conclusion: Term, premises: &[Term]) -> Instance<'a> {
        let mut instance = Instance::new(self.language.syntax(), self.language.rule(rule));
        for (number, &term) in [conclusion].iter().chain(premises).enumerate() {
            if let Some(judgment) = Judgment::of(terms, term) {
                instance.bind_judgment(terms, number.checked_sub(1), judgment);
            }
        }
        instance
    }
}
