//! Fills the holes of a goal by the language's `guess` rules, such as a weakest precondition.

use bigstep_semantics::{Judgment, JudgmentPattern, Language, Term, Terms};
use rustc_hash::FxHashMap;

use super::terms_of;
use crate::Instance;

/// Guessed assertions can double with each branch of a program.
const MAX_NEW_TERM_BYTES: usize = 32 << 20;

/// Why a goal was left open.
#[derive(Clone, Debug)]
pub(super) enum Halt {
    /// No guess fills the holes of this goal.
    NoGuess(Term),
    NoRule(Term),
    OutOfFuel,
    Limit(String),
}

pub(super) struct Guesser<'a> {
    language: &'a Language,
    subject: usize,
    fuel: u64,
    max_bytes: usize,
    /// Each goal with its holes filled, or the innermost goal that had no guess.
    answers: FxHashMap<Term, Result<Term, Term>>,
}

/// What one try at a goal gives.
enum Try {
    Answer(Result<Term, Term>),
    /// This goal must be answered first.
    Needs(Term),
}

/// `pattern` with the instance's values, and holes for the parts that it does not settle.
pub(super) fn filled(instance: &Instance, terms: &mut Terms, pattern: &JudgmentPattern) -> Term {
    let parts = terms_of(instance, terms, &pattern.parts);
    terms.node(pattern.form, &parts)
}

impl<'a> Guesser<'a> {
    pub fn new(language: &'a Language, terms: &Terms, subject: usize, fuel: u64) -> Guesser<'a> {
        let max_bytes = terms.bytes() + MAX_NEW_TERM_BYTES;
        Guesser { language, subject, fuel, max_bytes, answers: FxHashMap::default() }
    }

    /// Pays for one judgment.
    pub fn spend(&mut self, terms: &Terms) -> Result<(), Halt> {
        if terms.bytes() > self.max_bytes {
            let limit = MAX_NEW_TERM_BYTES >> 20;
            return Err(Halt::Limit(format!("the assertions of this proof take more than {limit} MiB")));
        }
        self.fuel = self.fuel.checked_sub(1).ok_or(Halt::OutOfFuel)?;
        Ok(())
    }

    /// `goal` without holes.
    pub fn complete(&mut self, terms: &mut Terms, goal: Term) -> Result<Term, Halt> {
        let mut waiting = vec![goal];
        while let Some(&top) = waiting.last().filter(|_| self.answer(terms, goal).is_none()) {
            self.spend(terms)?;
            match self.try_guesses(terms, top) {
                Try::Needs(first) => waiting.push(first),
                Try::Answer(answer) => {
                    self.answers.insert(top, answer);
                    waiting.pop();
                }
            }
        }
        self.answer(terms, goal).unwrap_or(Err(goal)).map_err(Halt::NoGuess)
    }

    fn answer(&self, terms: &Terms, goal: Term) -> Option<Result<Term, Term>> {
        if terms.is_open(goal) { self.answers.get(&goal).copied() } else { Some(Ok(goal)) }
    }

    fn try_guesses(&self, terms: &mut Terms, goal: Term) -> Try {
        let mut failed = goal;
        let parts = terms.parts(goal).to_vec();
        'guesses: for guess in self.language.guesses() {
            let form = guess.conclusion.form;
            let Some(&program) = terms.parts_of(goal, form).and_then(|parts| parts.get(self.subject)) else { continue };
            let mut instance = Instance::new(self.language.syntax(), guess);
            instance.bind_judgment(terms, None, Judgment { form, parts: &parts });
            if instance.value(terms, &guess.conclusion.parts[self.subject]) != Some(program) {
                continue;
            }
            instance.solve(terms);
            for (number, premise) in guess.premises.iter().enumerate() {
                let premise = filled(&instance, terms, premise);
                match self.answer(terms, premise) {
                    None => return Try::Needs(premise),
                    Some(Err(inner)) => {
                        failed = inner;
                        continue 'guesses;
                    }
                    Some(Ok(done)) => {
                        let done = Judgment::of(terms, done);
                        done.into_iter().for_each(|done| instance.bind_judgment(terms, Some(number), done));
                        instance.solve(terms);
                    }
                }
            }
            let guessed = filled(&instance, terms, &guess.conclusion);
            if !terms.is_open(guessed) {
                return Try::Answer(Ok(guessed));
            }
        }
        Try::Answer(Err(failed))
    }
}
