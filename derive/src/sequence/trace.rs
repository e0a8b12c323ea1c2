//! Runs a small-step language to the end.

use bigstep_semantics::{Judgment, Language, Names, RuleId, Term, Terms, Transitions};
use rustc_hash::FxHashSet;

use crate::write::Naming;
use crate::{DEFAULT_FUEL, Derivation, DeriveError, Evaluator, Outcome, StepId, StoredAbbreviation};

/// The configurations of one run may not outgrow this, whatever the fuel.
const MAX_TERM_BYTES: usize = 1 << 30;

/// How a run ended.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// The last configuration is final.
    Finished,
    /// The last configuration takes no step, for this reason.
    Stuck(String),
    /// The last configuration is also the one at this earlier place.
    Diverges(usize),
    /// The fuel was used up first.
    OutOfFuel,
}

impl Ending {
    /// `finished`, `stuck`, `diverges` or `out of fuel`.
    pub fn name(&self) -> &'static str {
        match self {
            Ending::Finished => "finished",
            Ending::Stuck(_) => "stuck",
            Ending::Diverges(_) => "diverges",
            Ending::OutOfFuel => "out of fuel",
        }
    }
}

/// A run. The kernel has checked the derivation of each of its steps.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trace {
    configurations: Vec<Term>,
    rules: Vec<RuleId>,
    ending: Ending,
    /// How many steps it took, which is more than it holds once it is cut.
    length: usize,
}

impl Trace {
    /// The start, and then the configuration after each step.
    pub fn configurations(&self) -> &[Term] {
        &self.configurations
    }

    /// Where it ended.
    pub fn last(&self) -> Term {
        self.configurations[self.rules.len()]
    }

    /// For each step: the rule at the top of its derivation, which does the work.
    pub fn rules(&self) -> &[RuleId] {
        &self.rules
    }

    /// The same run, with only its first `most` steps to show.
    pub fn first_steps(&self, most: usize) -> Trace {
        let steps = most.min(self.rules.len());
        let (configurations, rules) = (self.configurations[..=steps].to_vec(), self.rules[..steps].to_vec());
        Trace { configurations, rules, ending: self.ending.clone(), length: self.length }
    }

    /// How it ended.
    pub fn ending(&self) -> &Ending {
        &self.ending
    }

    /// Why it did not finish, starting with the ending's name.
    pub fn failure(&self) -> Option<String> {
        let after = |steps: usize| format!("{steps} step{}", if steps == 1 { "" } else { "s" });
        let steps = after(self.length);
        let reason = match &self.ending {
            Ending::Finished => return None,
            Ending::Stuck(reason) => reason.clone(),
            Ending::Diverges(0) => format!("after {steps} the run is back at its start"),
            Ending::Diverges(first) => format!("after {steps} the run is where it was after {}", after(*first)),
            Ending::OutOfFuel => format!("there is no final configuration after {steps}"),
        };
        Some(format!("{}: {reason}", self.ending.name()))
    }
}

/// Runs configurations of a small-step language. Make one and use it for many runs.
#[derive(Clone, Debug)]
pub struct Tracer<'a> {
    pub(super) language: &'a Language,
    pub(crate) transitions: Transitions<'a>,
    pub(super) evaluator: Evaluator<'a>,
    fuel: u64,
}

impl<'a> Tracer<'a> {
    /// `None` unless the language has a `steps` line.
    pub fn new(language: &'a Language) -> Option<Tracer<'a>> {
        let transitions = language.transitions()?;
        Some(Tracer { language, transitions, evaluator: Evaluator::new(language), fuel: DEFAULT_FUEL })
    }

    /// Sets how many judgments the derivations of one run may have in all.
    pub fn with_fuel(self, fuel: u64) -> Tracer<'a> {
        Tracer { fuel, ..self }
    }

    /// The derivation of the step that `from` takes. Where rules overlap, the first is used.
    pub fn step(&self, terms: &mut Terms, from: Term) -> Result<Outcome, DeriveError> {
        let goal = self.transitions.step(terms, from, Term::HOLE).ok_or_else(|| {
            DeriveError::Goal(format!("no judgment lets `{}` take a step", self.language.printer(terms).brief(from)))
        })?;
        self.evaluator.derive(terms, goal)
    }

    /// Where the step that `derivation` concludes leads.
    pub(super) fn target(&self, terms: &mut Terms, derivation: &Derivation) -> Term {
        let result = derivation.conclusion().and_then(|root| root.outputs(self.language.syntax()).next());
        result.filter(|&result| !terms.is_open(result)).unwrap_or(Term::HOLE)
    }

    /// Takes steps from `start` until there is a reason to stop.
    pub fn run(&self, terms: &mut Terms, start: Term) -> Result<Trace, DeriveError> {
        let (mut configurations, mut rules) = (vec![start], Vec::new());
        let mut seen = FxHashSet::default();
        let (mut now, mut spent) = (start, 0);
        let ending = loop {
            if self.transitions.is_final(terms, now) {
                break Ending::Finished;
            } else if !seen.insert(now) {
                break Ending::Diverges(configurations.iter().position(|&earlier| earlier == now).unwrap_or(0));
            } else if terms.bytes() > MAX_TERM_BYTES {
                let limit = MAX_TERM_BYTES >> 30;
                return Err(DeriveError::Limit(format!("the configurations of this run take more than {limit} GiB")));
            }
            let derivation = match self.step(terms, now) {
                Ok(Outcome::Derived(derivation)) => derivation,
                Ok(Outcome::OutOfFuel(_)) => break Ending::OutOfFuel,
                Ok(outcome) => {
                    break Ending::Stuck(outcome.partial().map(|one| one.reason.clone()).unwrap_or_default());
                }
                Err(DeriveError::Goal(reason)) if !terms.is_open(now) => break Ending::Stuck(reason),
                Err(error) => return Err(error),
            };
            spent += derivation.steps().len() as u64;
            if spent > self.fuel {
                break Ending::OutOfFuel;
            }
            now = self.target(terms, &derivation);
            configurations.push(now);
            rules.extend(self.working_step(&derivation).and_then(|step| derivation.step(step).rule));
        };
        Ok(Trace { length: rules.len(), configurations, rules, ending })
    }

    /// The innermost small step of a derivation: the root, unless a premise is a step too.
    pub(crate) fn working_step(&self, derivation: &Derivation) -> Option<StepId> {
        let is_step = |&&one: &&StepId| derivation.judgment(one).is_some_and(|one| self.transitions.is_step(one.form));
        std::iter::successors(derivation.root(), |&at| derivation.step(at).premises.iter().rfind(is_step).copied())
            .last()
    }

    /// Names for the long terms of `trace`, and their definitions.
    pub(super) fn naming(
        &self,
        terms: &mut Terms,
        trace: &Trace,
    ) -> Result<(Names, Vec<StoredAbbreviation>), DeriveError> {
        let mut all = Derivation::new();
        for pair in trace.configurations.windows(2) {
            let step = self.transitions.step(terms, pair[0], Term::HOLE);
            all.push(step.and_then(|step| Judgment::of(terms, step)), None, &[]);
        }
        let naming = Naming::new(self.language, terms, &all);
        naming.require_fit(terms, &all)?;
        let definitions = naming.definitions(self.language, terms);
        let definitions =
            definitions.into_iter().map(|(name, term)| StoredAbbreviation { name: name.into(), term }).collect();
        Ok((naming.names, definitions))
    }
}
