//! Judges one step of a written sequence, whose derivation the evaluator supplies.

use bigstep_semantics::{Judgment, Language, Rule, RuleId, Term, Terms};

use super::Tracer;
use crate::explain::{are_compatible, describe_judgment};
use crate::{
    Checked, DEFAULT_FUEL, Derivation, ErrorKind, Evaluator, Inference, Judge, Outcome, Problem, StepId, check,
};

/// How far ahead a configuration is looked for, to tell skipped steps from a wrong one.
const MAX_SKIPPED: usize = 40;
/// The same where the writer says that steps are left out.
const MAX_LEFT_OUT: usize = 10_000;

/// What is found of one step.
pub(crate) enum Finding {
    /// The step has this derivation.
    Right(Checked),
    /// Nothing is wrong, but it has a hole, or stands for this many steps.
    Open(Option<usize>),
    Wrong(Box<Problem>),
}

/// Judges the steps of one sequence, within one allowance of fuel.
pub(crate) struct StepJudge<'a> {
    pub tracer: Tracer<'a>,
    language: &'a Language,
    /// The evaluator for every rule, `check only` or not.
    lenient: Option<Evaluator<'a>>,
    /// The evaluator for the rules with every mistake in turn put first.
    mistaken: Vec<Evaluator<'a>>,
    variants: &'a Variants,
    spent: u64,
}

/// The other sets of rules that a written step may follow.
pub(crate) struct Variants {
    lenient: Vec<Rule>,
    mistaken: Vec<Vec<Rule>>,
}

impl Variants {
    pub fn new(language: &Language) -> Variants {
        let mut lenient = language.rules().to_vec();
        lenient.iter_mut().for_each(|rule| rule.is_check_only = false);
        let with = |mistake: &bigstep_semantics::Mistake| {
            [&mistake.rule].into_iter().chain(language.rules()).cloned().collect()
        };
        Variants { lenient, mistaken: language.mistakes().iter().map(with).collect() }
    }
}

/// The step `at` of `derivation`, as terms: its conclusion and its premises.
pub(crate) fn inference(terms: &mut Terms, derivation: &Derivation, at: StepId) -> (Term, Vec<Term>) {
    let mut term_of = |id| derivation.judgment(id).map_or(Term::HOLE, |one: Judgment| terms.node(one.form, one.parts));
    (term_of(at), derivation.step(at).premises.iter().map(|&premise| term_of(premise)).collect())
}

impl<'a> StepJudge<'a> {
    pub fn new(tracer: Tracer<'a>, variants: &'a Variants) -> StepJudge<'a> {
        StepJudge { language: tracer.language, tracer, lenient: None, mistaken: Vec::new(), variants, spent: 0 }
    }

    pub fn is_exhausted(&self) -> bool {
        self.spent > 2 * DEFAULT_FUEL
    }

    /// Where `from` leads in one step, or why it takes none.
    pub fn next(&mut self, terms: &mut Terms, from: Term) -> Result<(Term, Checked), Box<Problem>> {
        let stuck = |terms: &Terms, why: &str| {
            let message = format!("`{}` takes no step: {why}", self.language.printer(terms).brief(from));
            Err(Box::new(Problem::new(ErrorKind::Stuck, message).with_hint("the sequence ends there")))
        };
        if self.tracer.transitions.is_final(terms, from) {
            return stuck(terms, "it is final");
        }
        let limit = |message: String| Err(Box::new(Problem::new(ErrorKind::Limit, message)));
        match self.tracer.step(terms, from) {
            Ok(Outcome::Derived(derivation)) => {
                self.spent += derivation.steps().len() as u64;
                Ok((self.tracer.target(terms, &derivation), derivation))
            }
            Ok(Outcome::Stuck(partial) | Outcome::Diverges(partial)) => {
                self.spent += partial.derivation.steps().len() as u64;
                stuck(terms, &partial.reason)
            }
            Ok(Outcome::OutOfFuel(partial) | Outcome::Incomplete(partial)) => {
                self.spent += DEFAULT_FUEL;
                limit(partial.reason)
            }
            Err(crate::DeriveError::Goal(reason)) => stuck(terms, &reason),
            Err(error) => limit(error.to_string()),
        }
    }

    /// Whether `from`, which has no holes, leads to `to` in one step, or with `is_many` in any number.
    pub fn step(&mut self, terms: &mut Terms, from: Term, to: Term, is_many: bool) -> Finding {
        let next = self.next(terms, from);
        match next {
            Ok((next, derivation)) if self.tracer.transitions.are_alike(terms, next, to) => {
                return Finding::Right(derivation);
            }
            Ok((next, _)) if are_compatible(terms, next, to) => return Finding::Open(None),
            Err(problem) if problem.kind == ErrorKind::Limit => return Finding::Wrong(problem),
            _ => {}
        }
        let goal = self.tracer.transitions.step(terms, from, to);
        if let Some(derivation) = goal.and_then(|goal| self.otherwise(terms, goal)) {
            return if terms.is_open(to) { Finding::Open(None) } else { Finding::Right(derivation) };
        }
        let (next, goal) = match (next, goal) {
            (Ok((next, _)), Some(goal)) => (next, goal),
            (next, _) => return next.err().map_or(Finding::Open(None), Finding::Wrong),
        };
        let distance = self.distance(terms, next, to, if is_many { MAX_LEFT_OUT } else { MAX_SKIPPED });
        let right = self.tracer.transitions.step(terms, from, next).unwrap_or(Term::HOLE);
        let printer = self.language.printer(terms);
        let hint = format!("one step leads to `{}`", printer.brief(next));
        let problem = match distance {
            Some(count) if is_many => return Finding::Open(Some(count)),
            _ if is_many => Problem::new(ErrorKind::WrongResult, "the run does not come to this configuration"),
            _ if self.tracer.transitions.are_alike(terms, from, to) => {
                Problem::new(ErrorKind::WrongResult, "this step changes nothing")
            }
            Some(count) => Problem::new(ErrorKind::SkippedSteps, format!("this takes {count} steps at once")),
            None => {
                let difference = describe_judgment(self.language, terms, right, goal).unwrap_or_default();
                let difference = difference.strip_prefix("in the result, ").unwrap_or(&difference);
                let problem =
                    Problem::new(ErrorKind::WrongResult, difference.replacen("the result", "the configuration", 1));
                self.with_mistake(terms, goal, problem)
            }
        };
        Finding::Wrong(Box::new(problem.with_hint(hint)))
    }

    /// A derivation of `goal` by another choice of rule, or by one that is only for checking.
    fn otherwise(&mut self, terms: &mut Terms, goal: Term) -> Option<Checked> {
        let evaluator =
            self.lenient.get_or_insert_with(|| Evaluator::with_rules(self.language, &self.variants.lenient));
        let found = evaluator.search(terms, goal).or_else(|_| self.tracer.evaluator.search(terms, goal)).ok()?;
        self.spent += found.partial().map_or(0, |partial| partial.derivation.steps().len() as u64);
        check(self.language, terms, found.derived()?).ok()
    }

    /// How many steps lead to `to`, if the first leads to `now` and there are at most `most`.
    fn distance(&mut self, terms: &mut Terms, mut now: Term, to: Term, most: usize) -> Option<usize> {
        for count in 2..=most {
            now = self.next(terms, now).ok().filter(|_| !self.is_exhausted())?.0;
            if are_compatible(terms, now, to) || self.tracer.transitions.are_alike(terms, now, to) {
                return Some(count);
            }
        }
        None
    }

    /// `problem`, with the misconception that derives `goal` if the language knows one.
    fn with_mistake(&mut self, terms: &mut Terms, goal: Term, mut problem: Problem) -> Problem {
        let first = RuleId::new(0);
        if self.mistaken.is_empty() {
            let evaluator = |rules: &'a Vec<Rule>| Evaluator::with_rules(self.language, rules).with_priority(first);
            self.mistaken = self.variants.mistaken.iter().map(evaluator).collect();
        }
        for evaluator in &self.mistaken {
            let Ok(found) = evaluator.search(terms, goal) else { continue };
            self.spent += found.partial().map_or(0, |partial| partial.derivation.steps().len() as u64);
            let Some(derivation) = found.derived() else { continue };
            let Some(at) = derivation.steps().find(|&at| derivation.step(at).rule == Some(first)) else { continue };
            let (conclusion, premises) = inference(terms, &derivation, at);
            if let Some((mistake, message)) =
                Judge::new(self.language).mistake(terms, &Inference::new(conclusion, &premises))
            {
                problem.message = format!("{}: {message}", problem.message);
                problem.mistake = Some(mistake.rule.name.clone());
                break;
            }
        }
        problem
    }
}
