//! Tries each mutant on the goals of a run, until one catches it.

use bigstep_derive::Evaluator;
use bigstep_semantics::{Language, Rule, Term, Terms};

use crate::mutant::{Results, systematic, unfolding};
use crate::parallel::Earliest;
use crate::shrink::Shrinker;
use crate::{Generator, Mutant, MutantStatus, MutantSummary, Mutants};

const MAX_SHRINKS: usize = 2000;
/// Each mutant holds a copy of the rules and of which pairs of them may overlap, so the two multiply.
const MAX_RULE_PAIRS: usize = 20_000_000;

pub(super) struct Quarry<'a> {
    mutant: Mutant<'a>,
    rule: String,
    /// A mistake's name, or a change in words.
    name: String,
    is_mistake: bool,
    /// Why no goal need be tried on it.
    excuse: Option<MutantStatus>,
}

/// The mistakes, then the changes to each rule that can be run.
pub(super) fn quarry(language: &Language) -> Vec<Quarry<'_>> {
    let can_run = |rule: &Rule| {
        !rule.is_check_only
            && language.syntax().constructor(rule.conclusion.form).has_modes()
            && Evaluator::with_rules(language, std::slice::from_ref(rule)).unrunnable_rules().is_empty()
    };
    let mistakes = language.mistakes().iter().map(|mistake| Quarry {
        mutant: Mutant::of_mistake(language, mistake),
        rule: language.rule(mistake.of).name.clone(),
        name: mistake.rule.name.clone(),
        is_mistake: true,
        excuse: match can_run(&mistake.rule) {
            true => unfolding::has_right_results(language, &mistake.rule).then_some(MutantStatus::Equivalent),
            false => Some(MutantStatus::CannotRun),
        },
    });
    let changes = language.rule_ids().filter(|&id| can_run(language.rule(id))).flat_map(|id| {
        let changes =
            systematic::changes(language, language.rule(id)).into_iter().filter(|change| can_run(&change.rule));
        changes.map(move |change| Quarry {
            mutant: Mutant::replacing(language, id, change.rule),
            rule: language.rule(id).name.clone(),
            name: change.description,
            is_mistake: false,
            excuse: change.is_equivalent.then_some(MutantStatus::Equivalent),
        })
    });
    let mut all: Vec<Quarry> = mistakes.collect();
    all.extend(changes.take(MAX_RULE_PAIRS / language.rules().len().max(1).pow(2)));
    all
}

pub(super) struct Hunt<'a> {
    right: &'a Evaluator<'a>,
    quarry: &'a [Quarry<'a>],
    /// By quarry, for those that can be caught: its evaluator, and the first case that caught it.
    chases: Vec<Option<(Evaluator<'a>, Earliest)>>,
}

impl<'a> Hunt<'a> {
    pub fn new(right: &'a Evaluator<'a>, quarry: &'a [Quarry<'a>], fuel: u64) -> Hunt<'a> {
        let chase = |one: &'a Quarry| {
            one.excuse.is_none().then(|| (one.mutant.evaluator().with_fuel(fuel.saturating_mul(2)), Earliest::new()))
        };
        Hunt { right, quarry, chases: quarry.iter().map(chase).collect() }
    }

    pub fn has_survivors_at(&self, number: usize) -> bool {
        self.chases.iter().flatten().any(|(_, caught)| !caught.is_before(number))
    }

    pub fn try_goal(&self, number: usize, terms: &mut Terms, goal: Term) {
        let mut right = None;
        for (wrong, caught) in self.chases.iter().flatten().filter(|(_, caught)| !caught.is_before(number)) {
            let right = right.get_or_insert_with(|| Results::of(self.right, terms, goal));
            if matches!(right, Results::Exactly(_)) && right.expose(&Results::of(wrong, terms, goal)) {
                caught.record(number);
            }
        }
    }

    /// `goal` gives the run's goal with a number. The one that caught a mistake is shrunk.
    pub fn summary(&self, generator: &Generator, goal: impl Fn(usize) -> Option<(Terms, Term)>) -> Mutants {
        let mut mutants = Mutants::default();
        for (one, chase) in self.quarry.iter().zip(&self.chases) {
            let caught = chase.as_ref().and_then(|(wrong, caught)| Some((wrong, goal(caught.get()?)?)));
            let caught_by = caught.map(|(wrong, (mut terms, mut goal))| {
                if one.is_mistake {
                    let mut budget = 0..MAX_SHRINKS;
                    (terms, goal) = Shrinker::new(generator, terms, goal).run(|terms, goal| {
                        budget
                            .next()
                            .map(|_| Results::of(self.right, terms, goal).expose(&Results::of(wrong, terms, goal)))
                    });
                }
                generator.language.printer(&terms).text(goal)
            });
            let status =
                one.excuse.unwrap_or(if caught_by.is_some() { MutantStatus::Caught } else { MutantStatus::Survived });
            let summary = MutantSummary { rule: one.rule.clone(), name: one.name.clone(), status, caught_by };
            if one.is_mistake { &mut mutants.mistakes } else { &mut mutants.changes }.push(summary);
        }
        mutants
    }
}
