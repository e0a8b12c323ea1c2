//! Inference rules: as written, and compiled to patterns and equations.

use std::num::NonZeroU16;

use crate::{Builtin, Constructor, Diagnostic, DiagnosticKind, Sort, Span, Syntax, Term, Terms, View};

/// A rule's place in [`Language::rules`](crate::Language::rules).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RuleId(NonZeroU16);

pub(crate) const MAX_RULES: usize = 2000;
const MAX_PATTERN_DEPTH: usize = 100;
const MAX_VARIABLES: usize = 250;

impl RuleId {
    /// The rule at `index`.
    #[inline]
    pub fn new(index: usize) -> RuleId {
        RuleId(NonZeroU16::MIN.saturating_add(index as u16))
    }

    /// Its number, from 0 in the file's order.
    #[inline]
    pub fn index(self) -> usize {
        usize::from(self.0.get()) - 1
    }
}

/// A term with numbered variables.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Pattern {
    /// This one of [`Rule::variables`].
    Variable(usize),
    /// Exactly this term.
    Constant(Term),
    /// A construct with these parts.
    Node(Constructor, Box<[Pattern]>),
    /// The value of a built-in. Only [`Equation::value`] has these.
    Call(Builtin, Box<[Pattern]>),
}

impl Pattern {
    /// The variables in it, left to right, with repeats.
    pub fn variables(&self) -> Vec<usize> {
        match self {
            Pattern::Variable(variable) => vec![*variable],
            Pattern::Constant(_) => Vec::new(),
            Pattern::Node(_, parts) | Pattern::Call(_, parts) => parts.iter().flat_map(Pattern::variables).collect(),
        }
    }
}

/// A premise or conclusion. Nothing in it is computed: that is left to the rule's equations.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct JudgmentPattern {
    /// The form of judgment.
    pub form: Constructor,
    /// One pattern for each slot.
    pub parts: Box<[Pattern]>,
}

/// A demand that `value`, once computed, fits `pattern`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Equation {
    /// What the value must match.
    pub pattern: Pattern,
    /// What is computed.
    pub value: Pattern,
    /// Whether `value` is only a pattern too, so that the sides may be exchanged.
    pub is_reversible: bool,
    /// The side condition that it comes from; `None` for a computed term in a judgment.
    pub condition: Option<usize>,
}

/// A metavariable, or the value of a computed term such as `m[I <- V]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Variable {
    /// The metavariable or computed term, as the rule writes it.
    pub term: Term,
    /// The sort that its value must have, if any.
    pub sort: Option<Sort>,
}

/// A side condition as the rule writes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Condition {
    /// The condition.
    pub term: Term,
    /// Whether derivations show it beside the premises.
    pub is_shown: bool,
}

/// A rule as the file writes it: terms with metavariables, which print like any others.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Schema {
    /// The judgments above the bar.
    pub premises: Vec<Term>,
    /// The side conditions.
    pub conditions: Vec<Condition>,
    /// The judgment under the bar.
    pub conclusion: Term,
}

/// An inference rule.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rule {
    /// Its label.
    pub name: String,
    /// Other labels that are accepted for it.
    pub other_names: Vec<String>,
    /// What a step by this rule is worth in grading.
    pub weight: u32,
    /// The checker accepts it, and the evaluator never uses it.
    pub is_check_only: bool,
    /// Its author knows that another rule may fit the same goal.
    pub may_overlap: bool,
    /// Where its name stands in the language file.
    pub span: Span,
    /// The rule as written.
    pub schema: Schema,
    /// What its patterns' numbers stand for.
    pub variables: Vec<Variable>,
    /// The judgments above the bar.
    pub premises: Vec<JudgmentPattern>,
    /// The judgment under the bar.
    pub conclusion: JudgmentPattern,
    /// In an order in which, once the judgments are matched, each value can be computed.
    pub equations: Vec<Equation>,
}

/// A wrong rule that students really use. It never makes a step valid.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Mistake {
    /// The wrong rule.
    pub rule: Rule,
    /// The right rule that it is a corruption of.
    pub of: RuleId,
    /// What to tell the student; `{I}` stands for the value of the metavariable `I`.
    pub message: String,
    /// Other ways in which students write the same mistake. They are recognised, and never run.
    pub other_forms: Vec<Rule>,
}

impl Rule {
    /// Compiles `schema`, whose terms must be in the store that the rule will be used with.
    pub fn new(syntax: &Syntax, terms: &Terms, name: &str, span: Span, schema: Schema) -> Result<Rule, Diagnostic> {
        let mut compiler = Compiler { syntax, terms, variables: Vec::new(), equations: Vec::new(), condition: None };
        let fail =
            |message: String| Diagnostic::new(DiagnosticKind::Invalid, span, format!("in rule {name}, {message}"));
        let conclusion = compiler.judgment(schema.conclusion).map_err(fail)?;
        let premises = schema
            .premises
            .iter()
            .map(|&premise| compiler.judgment(premise))
            .collect::<Result<Vec<_>, _>>()
            .map_err(fail)?;
        for (number, condition) in schema.conditions.iter().enumerate() {
            compiler.condition(number, condition.term).map_err(fail)?;
        }
        let Compiler { variables, equations: mut waiting, .. } = compiler;

        let mut known = vec![false; variables.len()];
        premises
            .iter()
            .chain([&conclusion])
            .flat_map(|judgment| &judgment.parts)
            .flat_map(Pattern::variables)
            .for_each(|variable| known[variable] = true);
        let equations = Equation::take_ready(&mut waiting, &mut known);
        if let Some(unknown) =
            waiting.iter().flat_map(|equation| equation.value.variables()).find(|&variable| !known[variable])
        {
            let unknown = syntax.printer(terms).brief(variables[unknown].term);
            return Err(fail(format!("nothing determines `{unknown}`")).with_hint(format!(
                "use `{unknown}` in a premise or the conclusion, or define it with `where {unknown} = ...`"
            )));
        }
        Ok(Rule {
            name: name.into(),
            other_names: Vec::new(),
            weight: 1,
            is_check_only: false,
            may_overlap: false,
            span,
            schema,
            variables,
            premises,
            conclusion,
            equations,
        })
    }
}

impl Equation {
    /// Takes from `waiting` each equation that the `known` variables let be computed, turned the
    /// right way round, and marks the variables that it determines.
    pub fn take_ready(waiting: &mut Vec<Equation>, known: &mut [bool]) -> Vec<Equation> {
        let mut ready = Vec::new();
        loop {
            let is_known = |side: &Pattern| side.variables().iter().all(|&variable| known[variable]);
            let can_run = |equation: &Equation| {
                is_known(&equation.value) || (equation.is_reversible && is_known(&equation.pattern))
            };
            let Some(next) = waiting.iter().position(can_run) else { return ready };
            let mut equation = waiting.remove(next);
            if !is_known(&equation.value) {
                std::mem::swap(&mut equation.pattern, &mut equation.value);
            }
            equation.pattern.variables().into_iter().for_each(|variable| known[variable] = true);
            ready.push(equation);
        }
    }
}

struct Compiler<'a> {
    syntax: &'a Syntax,
    terms: &'a Terms,
    variables: Vec<Variable>,
    equations: Vec<Equation>,
    condition: Option<usize>,
}

impl Compiler<'_> {
    fn judgment(&mut self, term: Term) -> Result<JudgmentPattern, String> {
        let View::Node(form, _) = self.terms.view(term) else { return Err("a premise is not a judgment".into()) };
        Ok(JudgmentPattern { form, parts: self.parts(term, false, 0)? })
    }

    fn condition(&mut self, number: usize, term: Term) -> Result<(), String> {
        self.condition = Some(number);
        let (pattern, value) = match self.terms.view(term) {
            View::Call(Builtin::Equal, &[left, right]) if self.is_computed(left) => (right, left),
            View::Call(Builtin::Equal, &[left, right]) => (left, right),
            _ => (Term::TRUE, term),
        };
        let pattern = self.pattern(pattern, None, false, 0)?;
        self.equate(pattern, value)
    }

    fn equate(&mut self, pattern: Pattern, value: Term) -> Result<(), String> {
        let is_reversible = !self.terms.subterms(&[value]).into_iter().any(|part| self.is_computed(part));
        let value = self.pattern(value, None, true, 0)?;
        self.equations.push(Equation { pattern, value, is_reversible, condition: self.condition });
        Ok(())
    }

    /// A chain of an associative operator cannot be taken apart in one way only, so it is built and compared.
    fn is_computed(&self, term: Term) -> bool {
        match self.terms.view(term) {
            View::Call(..) => true,
            View::Node(constructor, _) => self.terms.is_associative(constructor) && self.terms.is_open(term),
            _ => false,
        }
    }

    fn add_variable(&mut self, term: Term, sort: Option<Sort>) -> Pattern {
        self.variables.push(Variable { term, sort });
        Pattern::Variable(self.variables.len() - 1)
    }

    fn parts(&mut self, term: Term, may_compute: bool, depth: usize) -> Result<Box<[Pattern]>, String> {
        let sort_at = |slot: usize| match self.terms.view(term) {
            View::Node(constructor, _) => Some(self.syntax.constructor(constructor).slots[slot].sort),
            _ => None,
        };
        let parts: Vec<_> =
            self.terms.parts(term).iter().enumerate().map(|(slot, &part)| (part, sort_at(slot))).collect();
        parts.into_iter().map(|(part, sort)| self.pattern(part, sort, may_compute, depth + 1)).collect()
    }

    fn pattern(&mut self, term: Term, sort: Option<Sort>, may_compute: bool, depth: usize) -> Result<Pattern, String> {
        let too_large =
            || format!("terms nest more than {MAX_PATTERN_DEPTH} deep or have more than {MAX_VARIABLES} metavariables");
        if depth > MAX_PATTERN_DEPTH || self.variables.len() > MAX_VARIABLES {
            return Err(too_large());
        }
        let known = self.variables.iter().position(|variable| variable.term == term);
        Ok(match (self.terms.view(term), known) {
            (View::Metavariable(..), Some(variable)) => Pattern::Variable(variable),
            (View::Metavariable(_, sort), None) => self.add_variable(term, Some(sort)),
            (_, Some(variable)) if !may_compute => Pattern::Variable(variable),
            _ if !may_compute && self.is_computed(term) => {
                let variable = self.add_variable(term, sort);
                self.equate(variable.clone(), term)?;
                variable
            }
            (View::Call(builtin, _), _) => Pattern::Call(builtin, self.parts(term, true, depth)?),
            (View::Node(constructor, _), _) if self.terms.is_open(term) => {
                Pattern::Node(constructor, self.parts(term, may_compute, depth)?)
            }
            _ if self.is_deeper(term, MAX_PATTERN_DEPTH - depth) => return Err(too_large()),
            _ => Pattern::Constant(term),
        })
    }

    fn is_deeper(&self, term: Term, levels: usize) -> bool {
        let entries = self.terms.entries(term).into_iter().flat_map(<[Term; 2]>::from);
        let mut parts = self.terms.parts(term).iter().copied().chain(entries);
        parts.any(|part| levels == 0 || self.is_deeper(part, levels - 1))
    }
}
