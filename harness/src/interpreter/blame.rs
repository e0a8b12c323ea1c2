//! Finds the mistake that explains a wrong reply.

use bigstep_derive::{Derivation, Instance, Outcome};
use bigstep_semantics::{Language, Mistake, RuleId, Term, Terms};

use super::{Oracle, Reply};
use crate::mutant::Results;
use crate::{Explanation, Mutant};

/// The first mistake that gives this very reply, and would not have spoiled a goal that the interpreter got `right`.
pub(super) fn mistake(
    oracle: &Oracle,
    fuel: u64,
    (terms, goal): (&mut Terms, Term),
    reply: &Reply,
    right: &mut [(Terms, Term)],
) -> Option<Explanation> {
    oracle.language.mistakes().iter().find_map(|mistake| {
        let mutant = Mutant::of_mistake(oracle.language, mistake);
        let wrong = mutant.evaluator().with_fuel(fuel.saturating_mul(2));
        let outcome = wrong.search(terms, goal).ok()?;
        let (gives_reply, tree) = match (&outcome, reply) {
            (Outcome::Derived(tree), Reply::Answer(text)) => {
                (oracle.is_among(terms, text, &[tree.conclusion()?.parts.to_vec()])?, tree)
            }
            (Outcome::Stuck(partial), Reply::Answer(text)) => (oracle.is_among(terms, text, &[])?, &partial.derivation),
            (Outcome::Diverges(partial) | Outcome::OutOfFuel(partial), Reply::Hang) => (true, &partial.derivation),
            _ => return None,
        };
        let spoils = |(terms, goal): &mut (Terms, Term)| {
            Results::of(&oracle.evaluator, terms, *goal).expose(&Results::of(&wrong, terms, *goal))
        };
        let explains = gives_reply && !right.iter_mut().any(spoils);
        explains.then(|| Explanation {
            name: mistake.rule.name.clone(),
            message: message(oracle.language, terms, mistake, tree),
        })
    })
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
