//! A small-step language as a transition system: its configurations, its steps, and where they end.

use rustc_hash::FxHashSet;

use crate::{Constructor, Judgment, Language, Sort, Syntax, Term, Terms, Token, View};

/// Longer chains are the same only if they are bracketed alike.
const MAX_OPERANDS: usize = 1 << 20;

/// What a language's `steps` line says. A configuration is a term.
#[derive(Clone, Copy, Debug)]
pub struct Transitions<'a> {
    syntax: &'a Syntax,
    steps: &'a Steps,
}

#[derive(Clone, Debug)]
pub(crate) struct Steps {
    pub arrow: Token,
    pub forms: Vec<StepForm>,
    pub sorts: Vec<Sort>,
    /// Terms with metavariables.
    pub finals: Vec<Term>,
    /// The infix constructs whose bracketing makes no difference to a run.
    pub regrouped: Vec<Constructor>,
}

/// A form of judgment that is a step.
#[derive(Clone, Copy, Debug)]
pub(crate) struct StepForm {
    pub form: Constructor,
    /// The one slot that is not given.
    pub result: usize,
    /// The construct that makes a configuration of the given parts, unless the one given part is one.
    pub tuple: Option<Constructor>,
}

impl Language {
    /// Its transition system, if it is a small-step language.
    pub fn transitions(&self) -> Option<Transitions<'_>> {
        self.styles.steps.as_ref().map(|steps| Transitions { syntax: &self.syntax, steps })
    }
}

impl<'a> Transitions<'a> {
    /// What stands between one configuration and the next.
    pub fn arrow(self) -> Token {
        self.steps.arrow
    }

    /// The sorts of configurations.
    pub fn sorts(self) -> &'a [Sort] {
        &self.steps.sorts
    }

    /// Whether a run that has come to `configuration` is finished.
    pub fn is_final(self, terms: &Terms, configuration: Term) -> bool {
        self.steps.finals.iter().any(|&shape| self.has_shape(terms, configuration, shape))
    }

    fn has_shape(self, terms: &Terms, term: Term, shape: Term) -> bool {
        let mut pairs = vec![(term, shape)];
        while let Some((term, shape)) = pairs.pop() {
            match terms.view(shape) {
                View::Metavariable(_, sort) if self.syntax.contains(sort, terms, term) => {}
                View::Node(constructor, shapes) if constructor.head() == terms.head(term) => {
                    pairs.extend(terms.parts(term).iter().copied().zip(shapes.iter().copied()));
                }
                _ if term == shape => {}
                _ => return false,
            }
        }
        true
    }

    /// Whether two configurations are the same, but for the brackets that the language lets people regroup.
    pub fn are_alike(self, terms: &Terms, one: Term, other: Term) -> bool {
        let operands = |chain: Constructor, term: Term| {
            let (mut found, mut waiting) = (Vec::new(), vec![term]);
            while let Some(top) = waiting.pop() {
                match terms.parts_of(top, chain) {
                    Some(parts) if found.len() < MAX_OPERANDS => waiting.extend(parts.iter().rev()),
                    _ => found.push(top),
                }
            }
            found
        };
        let (mut seen, mut pairs) = (FxHashSet::default(), vec![(one, other)]);
        while let Some((one, other)) = pairs.pop() {
            if one == other || !seen.insert((one, other)) {
                continue;
            }
            let (ones, others) = match (terms.view(one), terms.view(other)) {
                (View::Node(built, _), View::Node(same, _))
                    if built == same && self.steps.regrouped.contains(&built) =>
                {
                    (operands(built, one), operands(built, other))
                }
                (View::Node(built, ones), View::Node(same, others)) if built == same => {
                    (ones.to_vec(), others.to_vec())
                }
                _ => return false,
            };
            if ones.len() != others.len() || ones.len() > MAX_OPERANDS {
                return false;
            }
            pairs.extend(ones.into_iter().zip(others));
        }
        true
    }

    /// Whether judgments of this form are steps.
    pub fn is_step(self, form: Constructor) -> bool {
        self.steps.forms.iter().any(|step| step.form == form)
    }

    /// The judgment that `from` steps to `to`; `None` if no judgment has `from` on its left.
    pub fn step(self, terms: &mut Terms, from: Term, to: Term) -> Option<Term> {
        let (step, mut parts) = self.steps.forms.iter().find_map(|step| match step.tuple {
            Some(tuple) => Some((step, terms.parts_of(from, tuple)?.to_vec())),
            None => {
                let given = self.syntax.constructor(step.form).slots.iter().find(|slot| slot.given)?;
                self.syntax.contains(given.sort, terms, from).then(|| (step, vec![from]))
            }
        })?;
        parts.insert(step.result, to);
        Some(terms.node(step.form, &parts))
    }

    /// The two configurations of `judgment`, if it is a step.
    pub fn ends(self, terms: &mut Terms, judgment: Term) -> Option<(Term, Term)> {
        let Judgment { form, parts } = Judgment::of(terms, judgment)?;
        let step = self.steps.forms.iter().find(|step| step.form == form)?;
        let mut given = parts.to_vec();
        let to = given.remove(step.result);
        Some((step.tuple.map_or(given[0], |tuple| terms.node(tuple, &given)), to))
    }
}
