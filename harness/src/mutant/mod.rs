//! Mutants: a language with one rule made wrong, and the goals that tell it from the right one.

pub(crate) mod systematic;
pub(crate) mod unfolding;

use bigstep_derive::{Derivation, Evaluator, Outcome};
use bigstep_semantics::{Language, Mistake, Rule, RuleId, Term, Terms};

/// How many derivations of one goal are compared, where rules overlap.
const MOST_DERIVATIONS: usize = 8;
/// A goal that takes the right rules more judgments than this shows nothing.
const FUEL: u64 = 20_000;

/// The rules of a language with one of them made wrong.
#[derive(Clone, Debug)]
pub struct Mutant<'a> {
    language: &'a Language,
    rules: Vec<Rule>,
    /// Whether the first of `rules` is a mistake, which displaces the others wherever it fits.
    is_mistake: bool,
}

impl<'a> Mutant<'a> {
    /// The language as someone with this misconception runs it: by the mistake wherever that fits,
    /// and by the right rules elsewhere.
    pub fn of_mistake(language: &'a Language, mistake: &Mistake) -> Mutant<'a> {
        let rules = [&mistake.rule].into_iter().chain(language.rules()).cloned().collect();
        Mutant { language, rules, is_mistake: true }
    }

    /// The language with `rule` in place of the rule numbered `of`.
    pub(crate) fn replacing(language: &'a Language, of: RuleId, rule: Rule) -> Mutant<'a> {
        let mut rules = language.rules().to_vec();
        rules[of.index()] = rule;
        Mutant { language, rules, is_mistake: false }
    }

    /// An evaluator for it, to be used through [`Evaluator::search`]. In its trees rule 0 is the mistake, and the
    /// language's own rules are numbered from 1.
    pub fn evaluator(&self) -> Evaluator<'_> {
        let evaluator = Evaluator::with_rules(self.language, &self.rules);
        if self.is_mistake { evaluator.with_priority(RuleId::new(0)) } else { evaluator }
    }

    /// Compiles it, to be tried on many goals.
    pub fn trial(&self) -> Trial<'_> {
        Trial { right: Evaluator::new(self.language).with_fuel(FUEL), wrong: self.evaluator().with_fuel(2 * FUEL) }
    }
}

/// A mutant beside the right rules.
#[derive(Clone, Debug)]
pub struct Trial<'a> {
    right: Evaluator<'a>,
    wrong: Evaluator<'a>,
}

impl Trial<'_> {
    /// Whether the outcome of `goal` under the mutant differs from the true one: the results
    /// differ, or only one side has any. A goal of more than 20,000 judgments exposes nothing.
    pub fn is_exposed_by(&self, terms: &mut Terms, goal: Term) -> bool {
        Results::of(&self.right, terms, goal).expose(&Results::of(&self.wrong, terms, goal))
    }
}

/// What some rules make of a goal, without the trees.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Results {
    /// The parts of every judgment that answers it, sorted; none if it is stuck or diverges.
    Exactly(Vec<Vec<Term>>),
    OutOfFuel,
    /// A limit was passed, a rule cannot be run, or there are too many derivations to compare.
    Unknown,
}

impl Results {
    pub fn of(evaluator: &Evaluator, terms: &mut Terms, goal: Term) -> Results {
        let found = match evaluator.search(terms, goal) {
            Ok(Outcome::Derived(only)) if evaluator.overlapping_rules().is_empty() => vec![only],
            Ok(Outcome::Derived(_)) => match evaluator.search_all(terms, goal, MOST_DERIVATIONS) {
                Ok(found) if found.len() < MOST_DERIVATIONS => found,
                _ => return Results::Unknown,
            },
            Ok(Outcome::Stuck(_) | Outcome::Diverges(_)) => Vec::new(),
            Ok(Outcome::OutOfFuel(_)) => return Results::OutOfFuel,
            Ok(Outcome::Incomplete(_)) | Err(_) => return Results::Unknown,
        };
        let mut results: Vec<_> =
            found.iter().filter_map(Derivation::conclusion).map(|root| root.parts.to_vec()).collect();
        results.sort();
        results.dedup();
        Results::Exactly(results)
    }

    /// Whether these true results show a mutant's to be wrong. The mutant has had more fuel.
    pub fn expose(&self, mutant: &Results) -> bool {
        match (self, mutant) {
            (Results::Exactly(right), Results::Exactly(wrong)) => right != wrong,
            (Results::Exactly(right), Results::OutOfFuel) => !right.is_empty(),
            _ => false,
        }
    }
}
