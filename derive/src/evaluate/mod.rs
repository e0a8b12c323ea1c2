//! The evaluator: builds a derivation from the given parts of a goal.

mod index;
mod machine;
mod overlap;
mod plan;
mod stuck;

use bigstep_semantics::{Diagnostic, Judgment, Language, Rule, RuleId, Term, Terms};

use crate::prove::{can_prove, prove};
use crate::{Checked, Derivation, Fault, StepId, check};
use index::Plans;
use machine::{Halt, Machine};

/// How many judgments the evaluator may work on, unless told otherwise.
pub const DEFAULT_FUEL: u64 = 2_000_000;
/// More than this would overflow the 32-bit places of a [`Derivation`].
const MAX_FUEL: u64 = 500_000_000;

/// How an evaluation ended.
#[derive(Clone, Debug)]
pub enum Outcome<D = Checked> {
    /// The goal has this derivation.
    Derived(D),
    /// No rule fits some goal.
    Stuck(Partial),
    /// A goal recurs inside its own derivation.
    Diverges(Partial),
    /// The fuel was used up first.
    OutOfFuel(Partial),
    /// The tree is whole, but one of its side conditions could not be decided.
    Incomplete(Partial),
}

impl<D> Outcome<D> {
    /// `derived`, `stuck`, `diverges`, `out of fuel` or `incomplete`.
    pub fn name(&self) -> &'static str {
        match self {
            Outcome::Derived(_) => "derived",
            Outcome::Stuck(_) => "stuck",
            Outcome::Diverges(_) => "diverges",
            Outcome::OutOfFuel(_) => "out of fuel",
            Outcome::Incomplete(_) => "incomplete",
        }
    }

    /// The derivation, if there is one.
    pub fn derived(self) -> Option<D> {
        if let Outcome::Derived(derivation) = self { Some(derivation) } else { None }
    }

    /// The unfinished tree, if there is no derivation.
    pub fn partial(&self) -> Option<&Partial> {
        match self {
            Outcome::Derived(_) => None,
            Outcome::Stuck(partial)
            | Outcome::Diverges(partial)
            | Outcome::OutOfFuel(partial)
            | Outcome::Incomplete(partial) => Some(partial),
        }
    }
}

/// The tree as far as it got. Results on the way from the root to `step` are holes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Partial {
    /// The steps.
    pub derivation: Derivation,
    /// The goal at which evaluation stopped.
    pub step: StepId,
    /// Why, in words.
    pub reason: String,
}

/// Why the evaluator could not answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DeriveError {
    /// The goal is no judgment, or a given part of it is not known.
    #[error("{0}")]
    Goal(String),
    /// The rules can be checked but not run. The error points into the language file.
    #[error(transparent)]
    CannotRun(Diagnostic),
    /// A limit other than fuel was passed.
    #[error("{0}")]
    Limit(String),
    /// The checker refused what the evaluator built.
    #[error("the checker refused the evaluator's tree ({0:?}); this is a fault in bigstep")]
    Refused(Fault),
}

/// Derives goals by the rules of a language. Make one and use it for many goals.
#[derive(Clone, Debug)]
pub struct Evaluator<'a> {
    language: &'a Language,
    plans: Plans<'a>,
    fuel: u64,
}

impl<'a> Evaluator<'a> {
    /// An evaluator for the language's own rules.
    pub fn new(language: &'a Language) -> Evaluator<'a> {
        Evaluator::with_rules(language, language.rules())
    }

    /// An evaluator for other rules over the same syntax, such as mutants. Use it through
    /// [`search`](Evaluator::search); the rule ids of its steps are places in `rules`.
    pub fn with_rules(language: &'a Language, rules: &'a [Rule]) -> Evaluator<'a> {
        Evaluator { language, plans: Plans::new(language, rules), fuel: DEFAULT_FUEL }
    }

    /// Sets how many judgments one evaluation may work on.
    pub fn with_fuel(self, fuel: u64) -> Evaluator<'a> {
        Evaluator { fuel: fuel.min(MAX_FUEL), ..self }
    }

    /// Lets `rule` displace the later rules wherever it fits, as a mistake displaces the right rule.
    ///
    /// They are tried only if its side conditions or the results of its premises rule it out: not
    /// after it has worked, and not when one of its premises gets stuck.
    pub fn with_priority(mut self, rule: RuleId) -> Evaluator<'a> {
        for plan in self.plans.plans.iter_mut().filter(|plan| plan.rule == rule) {
            plan.has_priority = true;
            plan.rivals.clear();
        }
        self.plans.overlapping.retain(|&(first, _)| first != rule);
        self
    }

    /// Builds a derivation of `goal`, a judgment whose results may be holes, and has it checked.
    pub fn derive(&self, terms: &mut Terms, goal: Term) -> Result<Outcome, DeriveError> {
        Ok(match self.search(terms, goal)? {
            Outcome::Derived(derivation) => {
                terms.renew_arithmetic_allowance();
                Outcome::Derived(
                    check(self.language, terms, derivation).map_err(|refused| DeriveError::Refused(refused.fault))?,
                )
            }
            Outcome::Stuck(partial) => Outcome::Stuck(partial),
            Outcome::Diverges(partial) => Outcome::Diverges(partial),
            Outcome::OutOfFuel(partial) => Outcome::OutOfFuel(partial),
            Outcome::Incomplete(partial) => Outcome::Incomplete(partial),
        })
    }

    /// Like [`derive`](Evaluator::derive), without the check.
    pub fn search(&self, terms: &mut Terms, goal: Term) -> Result<Outcome<Derivation>, DeriveError> {
        if let Some(form) =
            Judgment::of(terms, goal).map(|goal| goal.form).filter(|&form| can_prove(self.language, form))
        {
            return prove(self.language, self.plans.rules, terms, (form, goal), self.fuel);
        }
        let (mut found, failure) = self.explore(terms, goal, 1)?;
        Ok(found.pop().map(Outcome::Derived).or(failure).expect("a run ends in a derivation or a failure"))
    }

    /// Up to `most` different derivations of `goal`, unchecked. Deterministic rules give at most one.
    pub fn search_all(&self, terms: &mut Terms, goal: Term, most: usize) -> Result<Vec<Derivation>, DeriveError> {
        Ok(self.explore(terms, goal, most)?.0)
    }

    /// For each rule that cannot be run from its given parts: why.
    pub fn unrunnable_rules(&self) -> Vec<Diagnostic> {
        self.plans.unrunnable()
    }

    /// The pairs of rules that may both fit one goal, as far as the rules alone show.
    pub fn overlapping_rules(&self) -> &[(RuleId, RuleId)] {
        &self.plans.overlapping
    }

    /// Runs the machine, and again with each other choice among overlapping rules, last choice first.
    fn explore(
        &self,
        terms: &mut Terms,
        goal: Term,
        most: usize,
    ) -> Result<(Vec<Derivation>, Option<Outcome<Derivation>>), DeriveError> {
        let (form, parts) = self.goal_parts(terms, goal)?;
        let goal = Judgment { form, parts: &parts };
        terms.renew_arithmetic_allowance();
        let (mut found, mut failure) = (Vec::new(), None);
        let (mut choices, mut fuel) = (Vec::new(), self.fuel);
        loop {
            let mut machine = Machine::new(&self.plans, terms, fuel, choices);
            let halt = machine.run(goal)?;
            (fuel, choices) = (machine.fuel, std::mem::take(&mut machine.choices));
            let is_first_failure = failure.is_none() && found.is_empty();
            match halt {
                Halt::Derived => {
                    let derivation = machine.finish();
                    match stuck::wrong_result(self.language, terms, goal, derivation) {
                        Ok(derivation) => found.extend((!found.contains(&derivation)).then_some(derivation)),
                        Err(partial) => failure = failure.or(Some(Outcome::Stuck(partial))),
                    }
                }
                Halt::Stuck if is_first_failure => {
                    failure = Some(Outcome::Stuck(stuck::explain(&self.plans, machine.derivation, terms)))
                }
                Halt::Unfinished if is_first_failure => failure = Some(machine.abandon(self.fuel)),
                Halt::Unfinished if fuel == 0 => {
                    if let Some(Outcome::Stuck(partial)) = &mut failure {
                        partial.reason += " (the fuel ran out while other choices of rule were being tried)";
                    }
                }
                Halt::Stuck | Halt::Unfinished | Halt::NoOtherRule => {}
            }
            let last_kept = choices.iter().rposition(|&kept| kept).filter(|_| found.len() < most && fuel > 0);
            let Some(last_kept) = last_kept else { return Ok((found, failure)) };
            choices.truncate(last_kept);
            choices.push(false);
        }
    }

    fn goal_parts(
        &self,
        terms: &Terms,
        goal: Term,
    ) -> Result<(bigstep_semantics::Constructor, Vec<Term>), DeriveError> {
        let syntax = self.language.syntax();
        let goal = Judgment::of(terms, goal).filter(|goal| syntax.judgments().contains(&goal.form));
        let goal = goal.ok_or_else(|| DeriveError::Goal("the goal is not a judgment".into()))?;
        plan::require_modes(syntax, goal.form).map_err(DeriveError::CannotRun)?;
        if goal.inputs(syntax).any(|input| terms.is_open(input)) {
            return Err(DeriveError::Goal(format!(
                "only the result of `{}` may be `?`",
                syntax.printer(terms).brief(goal)
            )));
        }
        Ok((goal.form, goal.parts.to_vec()))
    }
}
