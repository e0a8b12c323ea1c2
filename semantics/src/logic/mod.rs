//! Deciding whether a claim holds for every value of its variables.
//!
//! A claim is lowered to a formula over the built-ins. What is trivial is settled here; the rest
//! goes to a [`Solver`], whose counterexamples are computed again before they are believed.

mod formula;
mod smt;

use std::fmt;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use crate::{Builtin, Constructor, Language, Pattern, Syntax, Term, Terms, View};
use formula::Formula;
use smt::Answer;

/// When the remembered scripts take more than this, they are forgotten.
const MAX_CACHE_BYTES: usize = 64 << 20;

/// An SMT solver. Its `unsat` is trusted.
pub trait Solver: Send + Sync {
    /// What the solver prints for an SMT-LIB script, or else why it gave no answer, as a clause
    /// that can follow "could not be decided:".
    fn run(&self, script: &str) -> Result<String, String>;
}

/// Whether a claim holds for every value of its variables.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Decision {
    /// It does.
    Valid,
    /// It does not.
    Refuted(Counterexample),
    /// Nobody could tell, for this reason.
    Undecided(String),
}

/// Values for which a claim fails. It prints as the end of a sentence: `is false when x = 500`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counterexample {
    /// Each variable with its value, by name.
    pub values: Vec<(String, BigInt)>,
    /// The claim is not false there, but rests on the result of a division by zero.
    pub divides_by_zero: bool,
}

impl fmt::Display for Counterexample {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(if self.divides_by_zero { "rests on a division by zero" } else { "is false" })?;
        for (number, (name, value)) in self.values.iter().enumerate() {
            let value = value.to_string();
            let (name, value) = (crate::excerpt(name), crate::excerpt(&value));
            write!(out, "{}{name} = {value}", if number == 0 { " when " } else { ", " })?;
        }
        Ok(())
    }
}

/// What a language's `logic` lines say, and who is asked.
#[derive(Clone, Debug, Default)]
pub(crate) struct Logic {
    /// A construct's meaning, in which a variable is the number of a slot.
    pub meanings: FxHashMap<Constructor, Pattern>,
    oracle: Option<Arc<Oracle>>,
}

/// A solver with its earlier answers. Scripts hold no names of variables, so a class's proofs share them.
struct Oracle {
    solver: Box<dyn Solver>,
    cache: Mutex<Cache>,
}

#[derive(Default)]
struct Cache {
    answers: FxHashMap<String, Arc<OnceLock<Answer>>>,
    bytes: usize,
}

impl fmt::Debug for Oracle {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("Oracle")
    }
}

impl Oracle {
    fn ask(&self, script: String) -> Answer {
        let mut cache = self.cache.lock().unwrap_or_else(PoisonError::into_inner);
        if !cache.answers.contains_key(&script) {
            if cache.bytes > MAX_CACHE_BYTES {
                *cache = Cache::default();
            }
            cache.bytes += script.len();
        }
        let answer = cache.answers.entry(script.clone()).or_default().clone();
        drop(cache);
        answer.get_or_init(|| self.solver.run(&script).map_or_else(Answer::Unknown, |text| smt::read(&text))).clone()
    }

    fn decide(&self, formula: &Formula) -> Decision {
        let refute = |values: Vec<BigInt>, divides_by_zero| {
            let mut values: Vec<_> = formula.variables.iter().cloned().zip(values).collect();
            values.sort();
            Decision::Refuted(Counterexample { values, divides_by_zero })
        };
        let is_false_at = |values: &[BigInt]| formula.at(values).truth == Some(false);
        match self.ask(smt::script(formula, false)) {
            Answer::Unsatisfiable => Decision::Valid,
            Answer::Unknown(reason) => Decision::Undecided(reason),
            Answer::Model(values) if is_false_at(&values) => refute(values, false),
            Answer::Model(values) if formula.at(&values).rests_on_division_by_zero() => {
                match self.ask(smt::script(formula, true)) {
                    Answer::Model(plainer) if is_false_at(&plainer) => refute(plainer, false),
                    _ => refute(values, true),
                }
            }
            Answer::Model(_) => Decision::Undecided("the solver's counterexample could not be confirmed".into()),
        }
    }
}

impl Language {
    /// This language, with a solver for the claims in its side conditions.
    pub fn with_solver(mut self, solver: impl Solver + 'static) -> Language {
        self.syntax.logic.oracle = Some(Arc::new(Oracle { solver: Box::new(solver), cache: Mutex::default() }));
        self
    }
}

impl Syntax {
    /// Whether `claim` holds for all integer values of its variables, whatever a division by zero gives.
    pub fn decide(&self, terms: &Terms, claim: Term) -> Decision {
        let formula = match Formula::new(self, terms, claim) {
            Ok(formula) => formula,
            Err(reason) => return Decision::Undecided(reason),
        };
        match (formula.trivial_truth(), &self.logic.oracle) {
            (Some(true), _) => Decision::Valid,
            (Some(false), _) => Decision::Refuted(Counterexample { values: Vec::new(), divides_by_zero: false }),
            (None, Some(oracle)) => oracle.decide(&formula),
            (None, None) => Decision::Undecided("that takes an SMT solver, such as z3".into()),
        }
    }

    /// If `condition` is a claim that is refuted: a sentence that says so, with a counterexample.
    pub fn refutation(&self, terms: &Terms, condition: Term) -> Option<String> {
        let View::Call(Builtin::Valid, &[claim]) = terms.view(condition) else { return None };
        let Decision::Refuted(counterexample) = self.decide(terms, claim) else { return None };
        Some(format!("`{}` {counterexample}", self.printer(terms).brief(claim)))
    }

    /// `term` with a numeral for each construct that means the negation of a numeral without a sign.
    pub(crate) fn signed(&self, terms: &mut Terms, term: Term) -> Term {
        let mut numerals = FxHashMap::default();
        for part in terms.subterms(&[term]) {
            if let View::Node(constructor, &[operand]) = terms.view(part)
                && let Some(Pattern::Call(Builtin::Negate, negated)) = self.logic.meanings.get(&constructor)
                && negated[..] == [Pattern::Variable(0)]
                && let Some(value) = terms.integer_value(operand).filter(|value| *value >= BigInt::ZERO)
                && let Ok(numeral) = terms.big_integer(&-value)
                && self.admits(self.constructor(constructor).slots[0].sort, terms.head(numeral))
            {
                numerals.insert(part, numeral);
            }
        }
        terms.replace(term, |part| numerals.get(&part).copied())
    }

    /// Whether `term` is built by a construct that means `not A or B`. Such a claim is written without `valid`.
    pub(crate) fn is_implication(&self, terms: &Terms, term: Term) -> bool {
        let View::Node(constructor, _) = terms.view(term) else { return false };
        let Some(Pattern::Call(Builtin::Or, sides)) = self.logic.meanings.get(&constructor) else { return false };
        matches!(&sides[..], [Pattern::Call(Builtin::Not, _), Pattern::Variable(_)])
    }
}
