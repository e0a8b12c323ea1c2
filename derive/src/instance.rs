//! A rule with one step's values filled in, for showing to people. Nothing here decides validity.

use bigstep_semantics::{Builtin, Judgment, Language, Pattern, Rule, Syntax, Term, Terms, View};

use smallvec::SmallVec;

use crate::{Derivation, StepId};

type Parts = SmallVec<[Term; 4]>;

/// The values that a step gives to a rule's metavariables, as far as it gives any.
///
/// The step need not be right: the first value met wins, and holes bind nothing.
#[derive(Clone, Debug)]
pub struct Instance<'a> {
    syntax: &'a Syntax,
    rule: &'a Rule,
    values: Vec<Option<Term>>,
}

impl<'a> Instance<'a> {
    /// An instance of `rule` with no values yet.
    pub fn new(syntax: &'a Syntax, rule: &'a Rule) -> Instance<'a> {
        Instance { syntax, rule, values: vec![None; rule.variables.len()] }
    }

    /// The instance that `step` makes of its rule, if it has one.
    pub fn of_step(
        language: &'a Language,
        terms: &mut Terms,
        derivation: &Derivation,
        step: StepId,
    ) -> Option<Instance<'a>> {
        let step = derivation.step(step);
        let mut instance = Instance::new(language.syntax(), language.rule(step.rule?));
        instance.bind_judgment(terms, None, step.judgment?);
        for (number, premise) in step.premises.iter().enumerate() {
            derivation
                .judgment(*premise)
                .into_iter()
                .for_each(|premise| instance.bind_judgment(terms, Some(number), premise));
        }
        // What a step leaves as `?` is not worked out for it: a drawing would give the answer away.
        if !step.judgment?.parts.iter().any(|&part| terms.is_open(part)) {
            instance.solve(terms);
        }
        Some(instance)
    }

    pub(crate) fn with_values(syntax: &'a Syntax, rule: &'a Rule, values: Vec<Option<Term>>) -> Instance<'a> {
        Instance { syntax, rule, values }
    }

    /// The rule.
    pub fn rule(&self) -> &'a Rule {
        self.rule
    }

    /// By [`Rule::variables`]: its value, if known.
    pub fn values(&self) -> &[Option<Term>] {
        &self.values
    }

    /// Takes values from the premise with this number, or for `None` from the conclusion.
    pub fn bind_judgment(&mut self, terms: &Terms, premise: Option<usize>, judgment: Judgment) {
        let pattern = premise.map_or(Some(&self.rule.conclusion), |number| self.rule.premises.get(number));
        if let Some(pattern) = pattern.filter(|pattern| pattern.form == judgment.form) {
            pattern.parts.iter().zip(judgment.parts).for_each(|(pattern, &part)| self.bind(terms, pattern, part));
        }
    }

    /// Takes values from a term that stands where the rule has `pattern`.
    pub fn bind(&mut self, terms: &Terms, pattern: &Pattern, term: Term) {
        match pattern {
            Pattern::Variable(variable) if !terms.is_open(term) => _ = self.values[*variable].get_or_insert(term),
            Pattern::Node(constructor, patterns) => {
                let parts = terms.parts_of(term, *constructor).unwrap_or_default();
                patterns.iter().zip(parts).for_each(|(pattern, &part)| self.bind(terms, pattern, part));
            }
            _ => {}
        }
    }

    /// Gives values to the metavariables that only side conditions determine.
    pub fn solve(&mut self, terms: &mut Terms) {
        for equation in &self.rule.equations {
            if self.values.contains(&None)
                && let Some(value) = self.value(terms, &equation.value)
            {
                self.bind(terms, &equation.pattern, value);
            }
        }
    }

    /// The value of `pattern`, if all that it needs is known and it is defined.
    pub fn value(&self, terms: &mut Terms, pattern: &Pattern) -> Option<Term> {
        let mut values_of =
            |parts: &[Pattern]| parts.iter().map(|part| self.value(terms, part)).collect::<Option<Parts>>();
        match pattern {
            Pattern::Variable(variable) => self.values[*variable],
            Pattern::Constant(constant) => Some(*constant),
            Pattern::Node(constructor, parts) => values_of(parts).map(|values| terms.node(*constructor, &values)),
            Pattern::Call(builtin, parts) => {
                values_of(parts).and_then(|values| builtin.compute(self.syntax, terms, &values).ok())
            }
        }
    }

    /// A term of the rule's schema with the known values put in, and `?` for the others.
    /// Built-ins stay uncomputed, so `U op V = N` becomes `2 + 3 = 5`.
    pub fn fill(&self, terms: &mut Terms, term: Term) -> Term {
        let mut parts = match terms.view(term) {
            View::Metavariable(..) => {
                let variable = self.rule.variables.iter().position(|variable| variable.term == term);
                return variable.and_then(|variable| self.values[variable]).unwrap_or(Term::HOLE);
            }
            View::Node(_, parts) | View::Call(_, parts) => Parts::from_slice(parts),
            _ => return term,
        };
        parts.iter_mut().for_each(|part| *part = self.fill(terms, *part));
        let meaning = |operator| match terms.view(operator) {
            View::Node(operator, _) => self.syntax.constructor(operator).meaning,
            _ => None,
        };
        match terms.view(term) {
            View::Node(constructor, _) => terms.node(constructor, &parts),
            View::Call(Builtin::Apply, _) => match meaning(parts[1]) {
                Some(builtin) => terms.call(builtin, &[parts[0], parts[2]]),
                None => terms.call(Builtin::Apply, &parts),
            },
            View::Call(builtin, _) => terms.call(builtin, &parts),
            _ => term,
        }
    }

    /// The side conditions that a derivation shows beside the premises, filled in.
    pub fn side_conditions(&self, terms: &mut Terms) -> Vec<Term> {
        self.rule
            .schema
            .conditions
            .iter()
            .filter(|condition| condition.is_shown)
            .map(|condition| self.fill(terms, condition.term))
            .collect()
    }
}

/// The side conditions of `step`, such as `2 + 3 = 5`.
pub fn side_conditions(language: &Language, terms: &mut Terms, derivation: &Derivation, step: StepId) -> Vec<Term> {
    let has_any = derivation
        .step(step)
        .rule
        .is_some_and(|rule| language.rule(rule).schema.conditions.iter().any(|condition| condition.is_shown));
    let instance = has_any.then(|| Instance::of_step(language, terms, derivation, step)).flatten();
    instance.map(|instance| instance.side_conditions(terms)).unwrap_or_default()
}

/// Whether `term` is `wanted` with its holes filled in.
pub fn fills(terms: &Terms, term: Term, wanted: Term) -> bool {
    let mut seen = rustc_hash::FxHashSet::default();
    let mut pairs = vec![(term, wanted)];
    while let Some((term, wanted)) = pairs.pop() {
        if term == wanted || wanted == Term::HOLE || !seen.insert((term, wanted)) {
            continue;
        }
        if !terms.is_open(wanted)
            || terms.head(term) != terms.head(wanted)
            || terms.entry_count(term) != terms.entry_count(wanted)
        {
            return false;
        }
        pairs.extend(terms.parts(term).iter().copied().zip(terms.parts(wanted).iter().copied()));
        for (key, value) in terms.entries(wanted) {
            let Some(known) = terms.lookup(term, key) else { return false };
            pairs.push((known, value));
        }
    }
    true
}
