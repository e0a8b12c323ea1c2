//! Finds the mistake that explains a wrong reply.

use bigstep_derive::{Derivation, Evaluator, Instance, Outcome};
use bigstep_semantics::{Language, Mistake, RuleId, Term, Terms};

use super::{Oracle, Reply};
use crate::mutant::Results;
use crate::{Explanation, Mutant};

/// How many more cases are sent to choose between mistakes that explain the failure alike.
const MAX_PROBES: usize = 8;

/// The mistake that gives this very reply, and would not have spoiled a goal that the interpreter got `right`.
///
/// If several do, the interpreter is asked some of `others` on which they disagree.
pub(super) fn mistake(
    oracle: &Oracle,
    fuel: u64,
    (terms, goal, reply): (&mut Terms, Term, &Reply),
    right: &mut [(Terms, Term)],
    others: impl Iterator<Item = (Terms, Term)>,
    ask: impl Fn(&Terms, Term) -> Reply,
) -> Option<Explanation> {
    let language = oracle.language;
    let mutants: Vec<Mutant> =
        language.mistakes().iter().map(|mistake| Mutant::of_mistake(language, mistake)).collect();
    let mut suspects = Vec::new();
    for (mistake, mutant) in language.mistakes().iter().zip(&mutants) {
        let wrong = mutant.evaluator().with_fuel(fuel.saturating_mul(2));
        let spoils = |(terms, goal): &mut (Terms, Term)| {
            Results::of(&oracle.evaluator, terms, *goal).expose(&Results::of(&wrong, terms, *goal))
        };
        if let Some(tree) = giving(oracle, &wrong, terms, goal, reply).filter(|_| !right.iter_mut().any(spoils)) {
            let explanation =
                Explanation { name: mistake.rule.name.clone(), message: message(language, terms, mistake, &tree) };
            suspects.push((wrong, explanation));
        }
    }
    let mut misses = vec![0; suspects.len()];
    let probes = others.take(if suspects.len() > 1 { usize::MAX } else { 0 }).filter_map(|(mut terms, goal)| {
        let results: Vec<Results> = suspects.iter().map(|(wrong, _)| Results::of(wrong, &mut terms, goal)).collect();
        let all_end = suspects
            .iter()
            .all(|(wrong, _)| matches!(wrong.search(&mut terms, goal), Ok(Outcome::Derived(_) | Outcome::Stuck(_))));
        (all_end && results.iter().any(|one| *one != results[0])).then_some((terms, goal))
    });
    for (mut terms, goal) in probes.take(MAX_PROBES) {
        let reply = ask(&terms, goal);
        for ((wrong, _), misses) in suspects.iter().zip(&mut misses) {
            *misses += usize::from(giving(oracle, wrong, &mut terms, goal, &reply).is_none());
        }
    }
    suspects.into_iter().zip(misses).min_by_key(|(_, misses)| *misses).map(|((_, explanation), _)| explanation)
}

/// The mutant's tree for `goal`, if it ends as `reply` does.
fn giving(oracle: &Oracle, wrong: &Evaluator, terms: &mut Terms, goal: Term, reply: &Reply) -> Option<Derivation> {
    match (wrong.search(terms, goal).ok()?, reply) {
        (Outcome::Derived(tree), Reply::Answer(text)) => {
            oracle.is_among(terms, text, &[tree.conclusion()?.parts.to_vec()])?.then_some(tree)
        }
        (Outcome::Stuck(partial), Reply::Answer(text)) => {
            oracle.is_among(terms, text, &[])?.then_some(partial.derivation)
        }
        (Outcome::Diverges(partial) | Outcome::OutOfFuel(partial), Reply::Hang) => Some(partial.derivation),
        _ => None,
    }
}

/// The mistake's message, with the values of its first use in the mutant's `tree`.
fn message(language: &Language, terms: &mut Terms, mistake: &Mistake, tree: &Derivation) -> String {
    let mut instance = Instance::new(language.syntax(), &mistake.rule);
    if let Some(step) = tree.steps().map(|id| tree.step(id)).find(|step| step.rule == Some(RuleId::new(0))) {
        let premises = step.premises.iter().enumerate().map(|(number, &id)| (Some(number), tree.judgment(id)));
        for (place, judgment) in premises.chain([(None, step.judgment)]) {
            judgment.into_iter().for_each(|judgment| instance.bind_judgment(terms, place, judgment));
        }
        instance.solve(terms);
    }
    let printer = language.printer(terms);
    mistake.rule.variables.iter().zip(instance.values()).fold(mistake.message.clone(), |message, (variable, value)| {
        let name = printer.text(variable.term);
        let value = value.filter(|&value| !terms.is_open(value)).unwrap_or(variable.term);
        message.replace(&format!("{{{name}}}"), &format!("`{}`", printer.brief(value)))
    })
}
