//! Shrinking a goal, as a proptest value tree.
//!
//! Besides the usual moves on the syntax it uses the derivation: a goal may give way to one of its
//! own subgoals, memory and all, and a part to the value that it had.

use bigstep_derive::{Derivation, Outcome};
use bigstep_semantics::{BigInt, Judgment, Sort, SortKind, Term, Terms, View};
use proptest::prelude::Rng;
use proptest::strategy::{NewTree, Strategy, ValueTree};
use proptest::test_runner::TestRunner;
use rustc_hash::FxHashSet;

use crate::case::{goal_of, is_printable, store};
use crate::generate::shapes::Choice;
use crate::places::{Place, is_inside, places, put};
use crate::{Case, Generator, GoalOptions};

/// Only the outermost places are shrunk in one round, so that a round on a large goal stays short.
const MAX_PLACES: usize = 120;
const MAX_SUBGOALS: usize = 30;
const MAX_LEAST_SIZE: usize = 50;

#[derive(Clone, Debug)]
struct Cases<'a> {
    generator: &'a Generator<'a>,
    options: GoalOptions,
}

impl<'a> Generator<'a> {
    /// Its goals as a proptest strategy, which shrinks them to a few tokens.
    pub fn cases(&'a self, options: GoalOptions) -> impl Strategy<Value = Case> + Clone + 'a {
        Cases { generator: self, options }
    }
}

impl<'a> Strategy for Cases<'a> {
    type Tree = Shrinker<'a>;
    type Value = Case;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
        let mut terms = store(self.generator.language);
        let goal = self.generator.goal(&mut terms, runner.rng().next_u64(), &self.options);
        Ok(Shrinker::new(self.generator, terms, goal.ok_or("the language has no judgment that can be run")?))
    }
}

/// The value tree of [`Cases`].
#[derive(Clone, Debug)]
pub(crate) struct Shrinker<'a> {
    generator: &'a Generator<'a>,
    terms: Terms,
    /// The smallest goal that is known to fail, and the one that is being tried.
    best: Term,
    current: Term,
    candidates: Vec<Term>,
    /// Where to go on in `candidates`. It outlives them, so that moves which have just failed come last.
    position: usize,
    tried: FxHashSet<Term>,
}

impl ValueTree for Shrinker<'_> {
    type Value = Case;

    fn current(&self) -> Case {
        Case::new(self.generator.language, &self.terms, self.current)
    }

    fn simplify(&mut self) -> bool {
        self.best = self.current;
        self.candidates = self.simpler_goals();
        self.complicate()
    }

    fn complicate(&mut self) -> bool {
        let start = self.position.min(self.candidates.len());
        let bound = self.rank(self.best);
        let mut order = (start..self.candidates.len()).chain(0..start);
        let next = order.find(|&at| self.tried.insert(self.candidates[at]) && self.rank(self.candidates[at]) < bound);
        self.position = next.unwrap_or(0);
        self.current = next.map_or(self.best, |at| self.candidates[at]);
        next.is_some()
    }
}

impl<'a> Shrinker<'a> {
    pub fn new(generator: &'a Generator<'a>, terms: Terms, goal: Term) -> Shrinker<'a> {
        let (candidates, tried) = Default::default();
        Shrinker { generator, terms, best: goal, current: goal, candidates, position: 0, tried }
    }

    /// The smallest goal found on which `fails` holds. `fails` ends the search early with `None`.
    pub fn run(mut self, mut fails: impl FnMut(&mut Terms, Term) -> Option<bool>) -> (Terms, Term) {
        let mut has_more = self.simplify();
        while let Some(failed) = has_more.then(|| fails(&mut self.terms, self.current)).flatten() {
            has_more = if failed { self.simplify() } else { self.complicate() };
        }
        (self.terms, self.best)
    }

    /// A well-founded order, in which the program counts before its memory.
    fn rank(&self, goal: Term) -> (usize, usize, usize, String) {
        let language = self.generator.language;
        let all = places(language.syntax(), &self.terms, goal);
        let program = Judgment::of(&self.terms, goal).and_then(|goal| language.program_slot(goal.form));
        let text = language.printer(&self.terms).text(goal);
        // `false` is no less simple than `true`, and ends a loop.
        let length = text.len().saturating_sub(all.iter().filter(|place| place.term == Term::FALSE).count());
        (all[program.map_or(0, |slot| slot + 1)].size, all[0].size, length, text)
    }

    fn simpler_goals(&mut self) -> Vec<Term> {
        let (language, best) = (self.generator.language, self.best);
        let derivation = match self.generator.evaluator.search(&mut self.terms, best) {
            Ok(Outcome::Derived(derivation)) => derivation,
            Ok(other) => other.partial().map(|partial| partial.derivation.clone()).unwrap_or_default(),
            Err(_) => Derivation::new(),
        };
        let steps = derivation.steps().filter_map(|step| derivation.judgment(step));
        let steps: Vec<Judgment> = steps.filter(|&step| is_printable(language, &self.terms, step)).collect();
        let mut seen = FxHashSet::default();
        let subgoals = steps.iter().map(|&step| goal_of(language, &mut self.terms, step));
        let mut found: Vec<Term> = subgoals.filter(|&goal| seen.insert(goal)).collect();
        found.sort_by_key(|&goal| self.terms.head(goal) != self.terms.head(best));
        found.truncate(MAX_SUBGOALS);

        let all = places(language.syntax(), &self.terms, best);
        for at in 1..all.len().min(MAX_PLACES) {
            let replacements = self.replacements(&all, at, &steps);
            found.extend(
                replacements.into_iter().filter_map(|new| put(language.syntax(), &mut self.terms, &all, at, new)),
            );
        }
        // Equal names and numbers may have to stay equal.
        for leaf in self.terms.subterms(&[best]) {
            let simpler = match self.terms.view(leaf) {
                View::Name(_) => self.plain_names().into_iter().take(3).collect(),
                _ => self.smaller_numbers(leaf).into_iter().take(2).collect::<Vec<_>>(),
            };
            found.extend(simpler.into_iter().map(|new| self.terms.replace(best, |part| (part == leaf).then_some(new))));
        }
        found
    }

    fn replacements(&mut self, all: &[Place], at: usize, steps: &[Judgment]) -> Vec<Term> {
        let language = self.generator.language;
        let Place { term, sort: Some(sort), size, .. } = all[at] else { return Vec::new() };
        if term == Term::HOLE {
            return Vec::new();
        }
        let mut found = self.smallest(sort);
        let evaluates_it =
            |step: &&Judgment| language.program_slot(step.form).is_some_and(|slot| step.parts[slot] == term);
        found.extend(steps.iter().filter(evaluates_it).take(2).flat_map(|step| step.outputs(language.syntax())));
        let inner: Vec<Term> = (at..all.len().min(MAX_PLACES))
            .filter(|&inner| is_inside(all, inner, at))
            .map(|inner| all[inner].term)
            .collect();
        found.extend(&inner);
        found.extend(self.smaller_numbers(term));
        found.extend(self.terms.entries(term).into_iter().map(|(key, _)| self.terms.update(term, key, None)));
        if at <= self.terms.parts(all[0].term).len() {
            found.extend(self.wrappers(sort, size, &inner));
        }
        found
    }

    /// Least constructs of `sort` round one of `inner`, as `x := E` is round an expression from a guard.
    fn wrappers(&mut self, sort: Sort, size: usize, inner: &[Term]) -> Vec<Term> {
        let (syntax, shapes) = (self.generator.language.syntax(), &self.generator.shapes);
        let mut found = Vec::new();
        for choice in shapes.choices(sort).iter().filter(|choice| shapes.least_of(choice) + 2 < size) {
            let Choice::Construct(built, sorts) = choice else { continue };
            let Some(least) =
                sorts.iter().map(|&sort| self.smallest(sort).first().copied()).collect::<Option<Vec<_>>>()
            else {
                continue;
            };
            let foreign: Vec<usize> = (0..sorts.len()).filter(|&slot| sorts[slot] != sort).collect();
            for (&part, &slot) in inner.iter().flat_map(|part| foreign.iter().map(move |slot| (part, slot))) {
                if !self.terms.parts(part).is_empty() && syntax.contains(sorts[slot], &self.terms, part) {
                    let mut parts = least.clone();
                    parts[slot] = part;
                    found.push(self.terms.node(*built, &parts));
                }
            }
        }
        found
    }

    /// The smallest few terms of `sort`. Each part is of a sort with a lower least size, so the recursion is short.
    fn smallest(&mut self, sort: Sort) -> Vec<Term> {
        let (syntax, shapes) = (self.generator.language.syntax(), &self.generator.shapes);
        let is_least =
            |choice: &&Choice| shapes.least_of(choice) == shapes.least(sort) && shapes.least(sort) < MAX_LEAST_SIZE;
        let mut found = Vec::new();
        for choice in shapes.choices(sort).iter().filter(is_least) {
            match choice {
                Choice::Leaf(leaf) => match syntax.sort(*leaf).kind {
                    SortKind::Integer | SortKind::Natural => {
                        found.extend([0, 1].map(|small| self.terms.integer(small)))
                    }
                    SortKind::Boolean => found.extend([Term::TRUE, Term::FALSE]),
                    SortKind::Identifier { .. } => found.extend(self.plain_names().first()),
                    _ => found.extend(syntax.empty(*leaf, &mut self.terms)),
                },
                Choice::Construct(built, sorts) => {
                    let parts: Option<Vec<Term>> =
                        sorts.iter().map(|&sort| self.smallest(sort).first().copied()).collect();
                    found.extend(parts.map(|parts| self.terms.node(*built, &parts)));
                }
            }
        }
        // One operator is no simpler than another.
        found.truncate(if shapes.grows(sort) || matches!(shapes.choices(sort), [Choice::Leaf(_), ..]) { 5 } else { 1 });
        found
    }

    fn plain_names(&mut self) -> Vec<Term> {
        let syntax = self.generator.language.syntax();
        ["x", "y", "z", "w"]
            .into_iter()
            .filter(|name| !syntax.is_keyword(name))
            .map(|name| self.terms.name(name))
            .collect()
    }

    fn smaller_numbers(&mut self, term: Term) -> Vec<Term> {
        let Some(number) = self.terms.integer_value(term) else { return Vec::new() };
        let mut smaller: Vec<BigInt> = [0, 1, 2].map(BigInt::from).into();
        if number < BigInt::ZERO {
            smaller.extend([-&number, (-1).into()]);
        }
        smaller.extend([&number / 1_000_000, &number / 10, &number / 2]);
        smaller
            .iter()
            .filter(|small| **small != number)
            .filter_map(|small| self.terms.big_integer(small).ok())
            .collect()
    }
}
