//! The trusted kernel: the only code that can call a derivation right.
//!
//! Each step is judged against its own premises and one rule. The rule's metavariables are bound
//! by matching, then its equations are computed and compared. The kernel derives nothing, ignores
//! which parts are given, knows no language, and shares no matching code with the evaluator.
//! It relies on [`Terms`] for equality, on [`Syntax::contains`] for sorts, on the built-ins, and
//! on [`Derivation`] putting premises before conclusions.

use std::ops::Deref;

use bigstep_semantics::{Judgment, JudgmentPattern, Language, Pattern, Rule, Syntax, Term, Terms, Undefined};
use smallvec::SmallVec;

use crate::{Derivation, StepId};

/// A derivation in which every step follows from its premises by a rule of the language.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Checked(Derivation);

impl Checked {
    /// The derivation, free to be changed and so no longer checked.
    pub fn into_derivation(self) -> Derivation {
        self.0
    }
}

impl Deref for Checked {
    type Target = Derivation;

    fn deref(&self) -> &Derivation {
        &self.0
    }
}

/// The first reason why a step is not an instance of a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// The step or one of its premises has no judgment, or there is no step at all.
    Missing,
    /// The step names no rule of the language.
    NoRule,
    /// The rule has another number of premises.
    PremiseCount,
    /// The conclusion does not match the rule's.
    Conclusion,
    /// This premise does not match the rule's, given what was matched before it.
    Premise(usize),
    /// This one of the rule's equations is false.
    Equation(usize),
    /// This one of the rule's equations cannot be computed.
    Undefined(usize, Undefined),
}

/// A derivation that the kernel does not accept.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the checker refuses this derivation: {fault:?}")]
#[non_exhaustive]
pub struct Refused {
    /// The derivation, given back.
    pub derivation: Derivation,
    /// The first step at fault; `None` if there are no steps.
    pub step: Option<StepId>,
    /// What is wrong with it.
    pub fault: Fault,
}

/// Checks every step against the rule that it names.
pub fn check(language: &Language, terms: &mut Terms, derivation: Derivation) -> Result<Checked, Refused> {
    let mut checker = Checker::new(language.syntax());
    let mut check_step = |id| {
        let step = derivation.step(id);
        let rule = step.rule.and_then(|rule| language.rules().get(rule.index())).ok_or(Fault::NoRule)?;
        let premises = step.premises.iter().map(|&premise| derivation.judgment(premise));
        checker.instance(terms, rule, step.judgment.ok_or(Fault::Missing)?, premises)
    };
    let first_fault = derivation.steps().find_map(|id| Some((Some(id), check_step(id).err()?)));
    match first_fault.or(derivation.root().is_none().then_some((None, Fault::Missing))) {
        None => Ok(Checked(derivation)),
        Some((step, fault)) => Err(Refused { derivation, step, fault }),
    }
}

/// Judges single steps, for callers that try rules or explain errors. It certifies nothing.
#[derive(Clone, Debug)]
pub struct Checker<'a> {
    syntax: &'a Syntax,
    /// By variable of the rule. A hole means unbound: no variable is ever bound to one.
    values: Vec<Term>,
}

impl<'a> Checker<'a> {
    /// A checker for the rules of a language with this syntax.
    pub fn new(syntax: &'a Syntax) -> Checker<'a> {
        Checker { syntax, values: Vec::new() }
    }

    /// Whether `conclusion` follows from `premises` by `rule`.
    pub fn step(
        &mut self,
        terms: &mut Terms,
        rule: &Rule,
        conclusion: Judgment,
        premises: &[Judgment],
    ) -> Result<(), Fault> {
        self.instance(terms, rule, conclusion, premises.iter().copied().map(Some))
    }

    #[inline]
    fn instance<'j>(
        &mut self,
        terms: &mut Terms,
        rule: &Rule,
        conclusion: Judgment,
        premises: impl ExactSizeIterator<Item = Option<Judgment<'j>>>,
    ) -> Result<(), Fault> {
        self.values.clear();
        self.values.resize(rule.variables.len(), Term::HOLE);
        if !self.matches_judgment(terms, rule, &rule.conclusion, conclusion) {
            return Err(Fault::Conclusion);
        }
        if premises.len() != rule.premises.len() {
            return Err(Fault::PremiseCount);
        }
        for (number, (pattern, premise)) in rule.premises.iter().zip(premises).enumerate() {
            if !self.matches_judgment(terms, rule, pattern, premise.ok_or(Fault::Missing)?) {
                return Err(Fault::Premise(number));
            }
        }
        for (number, equation) in rule.equations.iter().enumerate() {
            let value = self.compute(terms, &equation.value).map_err(|why| Fault::Undefined(number, why))?;
            if !self.matches(terms, rule, &equation.pattern, value) {
                return Err(Fault::Equation(number));
            }
        }
        Ok(())
    }

    #[inline]
    fn matches_judgment(&mut self, terms: &Terms, rule: &Rule, pattern: &JudgmentPattern, judgment: Judgment) -> bool {
        pattern.form == judgment.form && self.matches_all(terms, rule, &pattern.parts, judgment.parts)
    }

    fn matches_all(&mut self, terms: &Terms, rule: &Rule, patterns: &[Pattern], parts: &[Term]) -> bool {
        patterns.len() == parts.len()
            && patterns.iter().zip(parts).all(|(pattern, &part)| self.matches(terms, rule, pattern, part))
    }

    /// Recursion follows the rule's pattern, whose depth is limited, and never the user's term.
    #[inline(always)]
    fn matches(&mut self, terms: &Terms, rule: &Rule, pattern: &Pattern, term: Term) -> bool {
        match *pattern {
            Pattern::Variable(variable) if self.values[variable] == Term::HOLE => {
                self.values[variable] = term;
                match rule.variables[variable].sort {
                    Some(sort) => self.syntax.contains(sort, terms, term),
                    None => !terms.is_open(term),
                }
            }
            Pattern::Variable(variable) => self.values[variable] == term,
            Pattern::Constant(constant) => constant == term,
            Pattern::Node(constructor, ref patterns) => {
                terms.parts_of(term, constructor).is_some_and(|parts| self.matches_all(terms, rule, patterns, parts))
            }
            Pattern::Call(..) => false,
        }
    }

    #[inline(always)]
    fn compute(&self, terms: &mut Terms, pattern: &Pattern) -> Result<Term, Undefined> {
        match pattern {
            Pattern::Variable(variable) => Ok(self.values[*variable]),
            Pattern::Constant(constant) => Ok(*constant),
            Pattern::Node(constructor, parts) => {
                self.with_values(terms, parts, |terms, values| Ok(terms.node(*constructor, values)))
            }
            Pattern::Call(builtin, parts) => {
                self.with_values(terms, parts, |terms, values| builtin.compute(self.syntax, terms, values))
            }
        }
    }

    fn with_values(
        &self,
        terms: &mut Terms,
        parts: &[Pattern],
        combine: impl FnOnce(&mut Terms, &[Term]) -> Result<Term, Undefined>,
    ) -> Result<Term, Undefined> {
        let mut values = SmallVec::<[Term; 4]>::new();
        for part in parts {
            values.push(self.compute(terms, part)?);
        }
        combine(terms, &values)
    }
}
