//! Another goal like a given one, for practice.

use bigstep_derive::Evaluator;
use bigstep_semantics::{Language, Term, Terms};

use super::edit::Dice;
use super::shape::Inspector;
use super::{ExerciseError, MAX_EXERCISE_SIZE, mutants, search};
use crate::scoring::needs::as_goal;

const ATTEMPTS: usize = 8;

/// A goal with other numbers and names, which runs by the same rules as `goal` and has the same mistakes to avoid.
pub fn similar_goal(language: &Language, terms: &mut Terms, goal: Term, seed: u64) -> Result<Term, ExerciseError> {
    let cannot = |why: String| ExerciseError::new("no other goal like this one can be generated", why);
    let goal = as_goal(language, terms, goal);
    match Evaluator::new(language).with_fuel(MAX_EXERCISE_SIZE as u64).search(terms, goal) {
        Ok(outcome) if outcome.name() != "out of fuel" => {}
        Ok(_) => return Err(cannot(format!("it has more than {MAX_EXERCISE_SIZE} judgments"))),
        Err(_) => return Err(cannot("it cannot be evaluated".into())),
    }
    let mut mistakes = mutants(language, language.mistakes());
    mistakes.retain(|(_, mutant)| mutant.trial().is_exposed_by(terms, goal));
    let (inspector, mut dice) = (Inspector::new(language, &mistakes), Dice::new(seed));
    let varied = (0..ATTEMPTS).map(|_| search::vary(&inspector, terms, goal, &mut dice)).find(|&varied| varied != goal);
    varied.ok_or_else(|| cannot("it has no number or name to change".into()))
}
