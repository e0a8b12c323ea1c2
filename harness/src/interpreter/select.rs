//! Chooses the cases to send.
//!
//! Starting an interpreter takes a hundred times as long as deriving a case, so many are generated
//! and the most varied are sent. A case's traits are what its steps do where that shows in the
//! result: which rule, with which operator, on what kind of operands, and inside which construct.

use std::hash::{BuildHasher, Hash};
use std::sync::Mutex;

use bigstep_derive::{Derivation, Outcome, StepId};
use bigstep_semantics::{BigInt, Judgment, Term, Terms, View};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::Oracle;
use crate::case::{goal_of, options, store};
use crate::dice::split;
use crate::parallel::each;
use crate::places::{Place, places, put};
use crate::{Generator, Settings};

/// How many cases are generated for each one that is sent, until there are enough to see every trait.
const POOL_FACTOR: usize = 8;
const MAX_EXTRA: usize = 10_000;
/// The steps of a long loop repeat its first rounds.
const MAX_STEPS: usize = 60;

struct Candidate {
    number: usize,
    size: usize,
    traits: Vec<u64>,
}

/// The generated goal with this number.
pub(super) fn goal(generator: &Generator, seed: u64, number: usize) -> Option<(Terms, Term)> {
    let mut terms = store(generator.language);
    let goal = generator.goal(&mut terms, split(seed, number as u64), &options(number))?;
    Some((terms, goal))
}

/// The numbers of up to `count` different goals that can be sent, smallest first.
pub(super) fn telling_cases(generator: &Generator, oracle: &Oracle, settings: &Settings, count: usize) -> Vec<usize> {
    let pool = Mutex::new(Vec::new());
    let pool_size = count.saturating_mul(POOL_FACTOR).min(count.saturating_mul(2).saturating_add(MAX_EXTRA));
    each(settings, "generating", 0..pool_size, |number| {
        if let Some((mut terms, goal)) = goal(generator, settings.seed, number)
            && oracle.answers(&mut terms, goal).is_some()
            && let Ok(outcome) = oracle.evaluator.search(&mut terms, goal)
        {
            let all = places(oracle.language.syntax(), &terms, goal);
            let identity = hash(oracle.language.printer(&terms).text(goal));
            let traits = Survey { oracle, terms: &mut terms, all: &all, outcome: &outcome }.traits();
            pool.lock()
                .expect("no panic while it is held")
                .push((identity, Candidate { number, size: all.len(), traits }));
        }
        true
    });
    let mut pool = pool.into_inner().expect("no panic while it is held");
    pool.sort_by_key(|(_, candidate)| candidate.number);
    let mut distinct = FxHashSet::default();
    let mut left: Vec<Candidate> =
        pool.into_iter().filter(|(identity, _)| distinct.insert(*identity)).map(|(_, one)| one).collect();

    // Each pass takes the cases with a trait that has been seen fewer times than the pass's number.
    let (mut chosen, mut seen) = (Vec::new(), FxHashMap::<u64, usize>::default());
    for quota in (1..=8).chain([usize::MAX]) {
        left.retain(|candidate| {
            let is_rare = |key| seen.get(key).is_none_or(|&times| times < quota);
            let is_taken = chosen.len() < count && (quota == usize::MAX || candidate.traits.iter().any(is_rare));
            if is_taken {
                candidate.traits.iter().for_each(|&key| *seen.entry(key).or_default() += 1);
                chosen.push((candidate.size, candidate.number));
            }
            !is_taken
        });
    }
    chosen.sort_unstable();
    chosen.into_iter().map(|(_, number)| number).collect()
}

fn hash(value: impl Hash) -> u64 {
    FxBuildHasher.hash_one(value)
}

struct Survey<'a> {
    oracle: &'a Oracle<'a>,
    terms: &'a mut Terms,
    all: &'a [Place],
    outcome: &'a Outcome<Derivation>,
}

impl Survey<'_> {
    fn traits(&mut self) -> Vec<u64> {
        let mut traits = Vec::new();
        match self.outcome {
            Outcome::Derived(tree) => {
                traits.push(hash(("depth", tree.depth().ilog2())));
                tree.steps()
                    .take(MAX_STEPS)
                    .for_each(|step| traits.extend(self.of_step(tree, step).unwrap_or_default()));
            }
            other => {
                // What is stuck, and inside what.
                let tree = other.partial().map(|partial| &partial.derivation);
                let open = tree.iter().flat_map(|tree| tree.steps().filter_map(|step| tree.judgment(step)));
                let open = open.filter(|judgment| judgment.parts.contains(&Term::HOLE));
                let path: Vec<u64> =
                    open.filter_map(|judgment| Some(self.label(self.program(judgment)?))).take(2).collect();
                traits.push(hash(("stuck", path)));
            }
        }
        traits.sort_unstable();
        traits.dedup();
        traits
    }

    fn program(&self, judgment: Judgment) -> Option<Term> {
        Some(judgment.parts[self.oracle.language.program_slot(judgment.form)?])
    }

    /// A construct with its operator, if it has one.
    fn label(&self, program: Term) -> u64 {
        let is_operator = |part: &&Term| matches!(self.terms.view(**part), View::Node(built, []) if self.oracle.language.syntax().constructor(built).meaning.is_some());
        hash((
            self.terms.head(program),
            self.terms.parts(program).iter().find(is_operator).map(|&part| self.terms.head(part)),
        ))
    }

    fn of_step(&mut self, tree: &Derivation, id: StepId) -> Option<Vec<u64>> {
        let (syntax, step) = (self.oracle.language.syntax(), tree.step(id));
        let (judgment, program) = (step.judgment?, self.program(step.judgment?)?);
        let premises: Vec<Judgment> = step.premises.iter().filter_map(|&premise| tree.judgment(premise)).collect();
        let (label, result) = (self.label(program), judgment.outputs(syntax).next());
        let mut traits = self.unevaluated(judgment, &premises, label);
        if premises.is_empty() || result.is_some_and(|result| self.is_masked(tree, program, result)) {
            return Some(traits);
        }
        let operands: Vec<Term> = premises.iter().filter_map(|premise| premise.outputs(syntax).next()).collect();
        let numbers: Vec<BigInt> = operands.iter().filter_map(|&operand| self.terms.integer_value(operand)).collect();
        let signs: Vec<_> = numbers.iter().map(BigInt::sign).collect();
        let result_number = result.and_then(|result| self.terms.integer_value(result));
        let width = |number: &BigInt| [31, 53, 63].iter().filter(|&&bits| number.bits() > bits).count();
        let (order, divides) = match &numbers[..] {
            [left, right] => (Some(left.cmp(right)), *right != BigInt::ZERO && left % right == BigInt::ZERO),
            _ => (None, false),
        };
        traits.push(hash(("signs", step.rule, label, signs, divides && result_number.is_some())));
        traits.push(hash(("order", step.rule, label, order, result == Some(Term::TRUE))));
        traits.push(hash(("width", label, numbers.iter().map(width).max(), result_number.as_ref().map(width))));
        for (number, premise) in step.premises.iter().map(|&premise| tree.step(premise)).enumerate() {
            let inner = self.program(premise.judgment?)?;
            traits.push(hash(("nesting", step.rule, label, number, premise.rule, self.label(inner))));
        }
        // For each name that the construct mentions: whether it was set, and which memories differ at it or elsewhere.
        let memories = |judgment: &Judgment| {
            judgment.parts.iter().copied().filter(|&part| self.terms.is_map(part)).collect::<Vec<_>>()
        };
        for &name in self.terms.parts(program).iter().filter(|&&part| matches!(self.terms.view(part), View::Name(_))) {
            let changes = |judgment: &Judgment| match memories(judgment)[..] {
                [before, after] => {
                    let keys = self.terms.differing_keys(before, after);
                    Some((
                        self.terms.lookup(before, name).is_some(),
                        keys.contains(&name),
                        keys.iter().any(|&key| key != name),
                    ))
                }
                _ => None,
            };
            let is_read: Vec<bool> =
                self.terms.parts(program).iter().map(|&part| self.terms.subterms(&[part]).contains(&name)).collect();
            traits.push(hash((
                "binding",
                label,
                is_read,
                premises.iter().chain([&judgment]).map(changes).collect::<Vec<_>>(),
            )));
        }
        Some(traits)
    }

    /// For each part that the step leaves unevaluated beside a like part: whether it would have had a result.
    fn unevaluated(&mut self, judgment: Judgment, premises: &[Judgment], label: u64) -> Vec<u64> {
        let language = self.oracle.language;
        let mut parts = self.program(judgment).map(|program| self.terms.parts(program).to_vec()).unwrap_or_default();
        parts.retain(|&part| premises.iter().all(|&premise| self.program(premise) != Some(part)));
        let would_run = |part: Term| {
            let (like, slot) = premises.iter().find_map(|premise| {
                let slot = language.program_slot(premise.form)?;
                let sort = language.syntax().constructor(premise.form).slots[slot].sort;
                language.syntax().contains(sort, self.terms, part).then_some((premise, slot))
            })?;
            let mut parts = like.parts.to_vec();
            parts[slot] = part;
            let goal = goal_of(language, self.terms, Judgment { form: like.form, parts: &parts });
            Some(hash(("unevaluated", label, slot, self.oracle.evaluator.search(self.terms, goal).ok()?.name())))
        };
        parts.into_iter().filter_map(would_run).collect()
    }

    /// Whether the whole program would end the same if `program` had another value than `result`.
    fn is_masked(&mut self, tree: &Derivation, program: Term, result: Term) -> bool {
        let other = match self.terms.view(result) {
            View::Boolean(truth) => Some(Term::boolean(!truth)),
            _ => self.terms.integer_value(result).and_then(|number| self.terms.big_integer(&(number + 1)).ok()),
        };
        let syntax = self.oracle.language.syntax();
        let at = self.all.iter().position(|place| place.term == program);
        let Some(changed) = at.zip(other).and_then(|(at, other)| put(syntax, self.terms, self.all, at, other)) else {
            return false;
        };
        let Ok(Outcome::Derived(changed)) = self.oracle.evaluator.search(self.terms, changed) else { return false };
        tree.conclusion()
            .zip(changed.conclusion())
            .is_some_and(|(old, new)| old.outputs(syntax).eq(new.outputs(syntax)))
    }
}
