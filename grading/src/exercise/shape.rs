//! What makes a goal a good exercise, for any language: small numbers, and no part that does not matter.

use bigstep_derive::{Derivation, Evaluator, Outcome};
use bigstep_harness::{Mutant, Trial};
use bigstep_semantics::{Language, Mistake, RuleId, Term, Terms, View};
use rustc_hash::{FxHashMap, FxHashSet};

use super::edit::{Part, Parts, names_in};

const FUEL: u64 = 1000;
/// No number in a generated derivation is further from zero.
const MAX_NUMBER: u64 = 99;
/// A branch that is not taken may have this many constructs, names and numbers.
const MAX_UNEVALUATED: usize = 5;
/// What is tried in place of a part, to see whether it matters.
const PROBES: [i64; 3] = [7, -41, 53];

/// How a goal runs.
pub(super) struct Run {
    pub derivation: Derivation,
    /// `derived`, `stuck` and so on.
    pub outcome: &'static str,
}

impl Run {
    pub fn rules(&self) -> impl Iterator<Item = Option<RuleId>> {
        self.derivation.steps().map(|step| self.derivation.step(step).rule)
    }

    pub fn has_shape_of(&self, other: &Run) -> bool {
        self.outcome == other.outcome && self.rules().eq(other.rules())
    }
}

pub(super) struct Inspector<'a> {
    pub language: &'a Language,
    evaluator: Evaluator<'a>,
    trials: Vec<Trial<'a>>,
}

impl<'a> Inspector<'a> {
    pub fn new(language: &'a Language, mistakes: &'a [(&Mistake, Mutant)]) -> Inspector<'a> {
        Inspector {
            language,
            evaluator: Evaluator::new(language).with_fuel(FUEL),
            trials: mistakes.iter().map(|(_, mutant)| mutant.trial()).collect(),
        }
    }

    pub fn run(&self, terms: &mut Terms, goal: Term) -> Option<Run> {
        let outcome = self.evaluator.search(terms, goal).ok()?;
        let name = outcome.name();
        let derivation = match outcome {
            Outcome::Derived(derivation) => derivation,
            other => other.partial()?.derivation.clone(),
        };
        Some(Run { derivation, outcome: name })
    }

    /// How many of the mistakes a student could make and still get the right result.
    pub fn unexposed(&self, terms: &mut Terms, goal: Term) -> usize {
        self.trials.iter().filter(|trial| !trial.is_exposed_by(terms, goal)).count()
    }

    /// The numbers in the derivation that are too large to work out by hand.
    pub fn large_numbers(&self, terms: &Terms, run: &Run) -> usize {
        let judgments = run.derivation.steps().filter_map(|step| run.derivation.judgment(step));
        let parts: Vec<Term> = judgments.flat_map(|judgment| judgment.parts).copied().collect();
        let is_large = |term: &Term| {
            terms.view(*term) == View::Integer
                && terms.small_integer_value(*term).is_none_or(|value| value.unsigned_abs() > MAX_NUMBER)
        };
        terms.subterms(&parts).into_iter().filter(is_large).count()
    }

    /// For each program that is evaluated: its results, and whether any step of it ever changes a memory.
    fn evaluations(&self, terms: &Terms, run: &Run) -> FxHashMap<Term, Evaluated> {
        let syntax = self.language.syntax();
        let mut programs: FxHashMap<Term, Evaluated> = FxHashMap::default();
        let mut acts: Vec<bool> = Vec::new();
        for step in run.derivation.steps().map(|step| run.derivation.step(step)) {
            let is_idle = step.judgment.is_some_and(|judgment| {
                judgment
                    .outputs(syntax)
                    .all(|result| terms.is_map(result) && judgment.inputs(syntax).any(|given| given == result))
            });
            let has_map =
                step.judgment.is_some_and(|judgment| judgment.outputs(syntax).any(|result| terms.is_map(result)));
            acts.push((has_map && !is_idle) || step.premises.iter().any(|premise| acts[premise.index()]));
            let Some((judgment, slot)) =
                step.judgment.and_then(|one| Some((one, self.language.program_slot(one.form)?)))
            else {
                continue;
            };
            let evaluated = programs.entry(judgment.parts[slot]).or_default();
            evaluated.acts |= !has_map || acts[acts.len() - 1];
            let operands: Vec<Term> = step
                .premises
                .iter()
                .filter_map(|&premise| run.derivation.judgment(premise)?.outputs(syntax).next())
                .collect();
            let is_sum = |result: &Term| {
                terms.view(*result) == View::Integer
                    && terms.parts(judgment.parts[slot]).iter().any(|&part| is_operator(self.language, terms, part))
            };
            // `x * 1`, `y + 0` and `2 / 7` take no arithmetic.
            evaluated.computes |= !judgment
                .outputs(syntax)
                .filter(is_sum)
                .any(|result| operands.contains(&result) || terms.small_integer_value(result) == Some(0));
        }
        programs
    }

    /// The faults that show without running anything else: code that is not reached, or that does nothing.
    pub fn idle_parts(&self, terms: &Terms, parts: &Parts, run: &Run) -> usize {
        let evaluated = self.evaluations(terms, run);
        let is_evaluated = |at: usize| evaluated.contains_key(&parts.all[at].term);
        let faults = parts.all.iter().map(|part| {
            let inside = terms.parts(part.term);
            let is_repetitive = inside.len() > 1 && inside.iter().collect::<FxHashSet<_>>().len() < inside.len();
            let is_constant = || {
                matches!(terms.view(part.term), View::Boolean(_))
                    || ((part.size == 2 || part.size > 4) && names_in(terms, &[part.term]).is_empty())
            };
            let is_doubled = matches!(inside, [only] if terms.head(*only) == terms.head(part.term));
            match evaluated.get(&part.term) {
                Some(one) => {
                    [!one.acts, !one.computes, is_repetitive, is_doubled, part.parent.is_some() && is_constant()]
                        .iter()
                        .filter(|&&fault| fault)
                        .count()
                }
                // A function's body is reached through its closure, and so is found above.
                None if part.parent.is_some_and(is_evaluated) => {
                    part.size.saturating_sub(MAX_UNEVALUATED).div_ceil(2) + usize::from(is_repetitive)
                }
                None => 0,
            }
        });
        let results: Vec<Term> =
            run.derivation.conclusion().into_iter().flat_map(|root| root.outputs(self.language.syntax())).collect();
        let kept = names_in(terms, &results);
        let is_unused = |part: &&Part| {
            matches!(terms.view(part.term), View::Name(_))
                && !evaluated.contains_key(&part.term)
                && !kept.contains(&part.term)
        };
        // Signs and negations are the cheapest way to reach a size, and teach the least.
        let signs = parts.all.iter().filter(|part| terms.parts(part.term).len() == 1).count();
        faults.sum::<usize>()
            + parts.all.iter().filter(is_unused).count()
            + signs.saturating_sub(1 + parts.all.len() / 30)
    }

    /// How many evaluated numbers and variables could be anything at all, with the same result by the same rules.
    pub fn dead_parts(&self, terms: &mut Terms, parts: &Parts, run: &Run) -> usize {
        let syntax = self.language.syntax();
        let evaluated = self.evaluations(terms, run);
        let results =
            |derivation: &Derivation| derivation.conclusion().map(|root| root.outputs(syntax).collect::<Vec<_>>());
        let right = results(&run.derivation);
        let inner = |run: &Run| -> Vec<_> {
            run.derivation
                .steps()
                .map(|step| run.derivation.step(step))
                .filter(|step| !step.premises.is_empty())
                .map(|step| step.rule)
                .collect()
        };
        let skeleton = inner(run);
        let is_given = |at: usize| {
            let outermost = std::iter::successors(Some(at), |&at| parts.all[at].parent).last().unwrap_or(at);
            !evaluated.contains_key(&parts.all[outermost].term) && terms.view(parts.all[at].term) == View::Integer
        };
        let is_reached = |at: usize| {
            let part = parts.all[at];
            part.parent.is_some_and(|parent| {
                evaluated.contains_key(&part.term) && evaluated.contains_key(&parts.all[parent].term)
            })
        };
        let leaves: Vec<usize> =
            (0..parts.all.len()).filter(|&at| parts.all[at].size == 1 && (is_reached(at) || is_given(at))).collect();
        let mut is_dead = |at: usize| {
            PROBES.iter().all(|&probe| {
                let probe = terms.integer(probe);
                let Some(other) = parts.with(syntax, terms, at, probe) else { return false };
                self.run(terms, other).is_some_and(|changed| {
                    changed.outcome == run.outcome
                        && results(&changed.derivation) == right
                        && inner(&changed) == skeleton
                })
            })
        };
        leaves.into_iter().filter(|&at| is_dead(at)).count()
    }
}

#[derive(Default)]
struct Evaluated {
    /// It has a value, or changes a memory.
    acts: bool,
    /// If it is arithmetic, there is something to work out.
    computes: bool,
}

fn is_operator(language: &Language, terms: &Terms, term: Term) -> bool {
    matches!(terms.view(term), View::Node(operator, []) if language.syntax().constructor(operator).meaning.is_some())
}
