//! What must hold of every goal.

use bigstep_derive::{CheckOptions, Derivation, DeriveError, Evaluator, Outcome, StepId, Stored, check_text, outline};
use bigstep_semantics::{Language, Rule, RuleId, Term, Terms};

use super::simp::Simp;
use crate::Generator;
use crate::case::is_printable;
use crate::report::Failure;

/// A larger tree is not written out and read back, which would take most of a run's time.
pub(super) const MAX_WRITTEN_STEPS: usize = 150;

/// Something that [`test_language`](crate::test_language) tests.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Property {
    /// The checker accepts every tree that the evaluator builds.
    TreesCheck,
    /// A judgment that is printed reads back as itself.
    Printing,
    /// A tree written as an outline, RON or JSON reads back as itself, and valid.
    StoredFormats,
    /// No goal has two derivations, unless by rules that say that they may overlap.
    Determinism,
    /// A tree with one change is refused, unless it happens to be right.
    Tampering,
    /// SIMP only: the rules agree with the reference interpreter.
    Reference,
    /// SIMP only: after a let, its variable is as before.
    LetRestores,
    /// SIMP only: a loop equals its unrolling.
    LoopUnrolls,
}

impl Property {
    /// Every property.
    pub const ALL: &[Property] = {
        use Property::*;
        &[TreesCheck, Printing, StoredFormats, Determinism, Tampering, Reference, LetRestores, LoopUnrolls]
    };

    /// Its name in reports and on the command line.
    pub fn name(self) -> &'static str {
        self.words().0
    }

    /// What it claims.
    pub fn claim(self) -> &'static str {
        self.words().1
    }

    fn words(self) -> (&'static str, &'static str) {
        match self {
            Property::TreesCheck => ("trees-check", "every tree that is built checks"),
            Property::Printing => ("printing", "what is printed reads back"),
            Property::StoredFormats => ("stored-formats", "outlines, RON and JSON read back"),
            Property::Determinism => ("determinism", "no goal has two derivations"),
            Property::Tampering => ("tampering", "a changed tree is refused unless it is right"),
            Property::Reference => ("reference", "the reference interpreter agrees"),
            Property::LetRestores => ("let-restores", "after a let its variable is as before"),
            Property::LoopUnrolls => ("loop-unrolls", "a loop equals its unrolling"),
        }
    }
}

pub(super) enum Check {
    Holds,
    DoesNotApply,
    Fails(Box<Failure>),
}

impl From<Failure> for Check {
    fn from(failure: Failure) -> Check {
        Check::Fails(Box::new(failure))
    }
}

pub(super) struct Examiner<'a> {
    pub language: &'a Language,
    pub generator: &'a Generator<'a>,
    pub evaluator: Evaluator<'a>,
    /// Tries the rules in the opposite order, in case the evaluator wrongly thinks that two cannot both fit.
    contrary: Evaluator<'a>,
    simp: Option<Simp>,
}

impl<'a> Examiner<'a> {
    pub fn new(generator: &'a Generator<'a>, reversed_rules: &'a [Rule], fuel: u64) -> Examiner<'a> {
        let language = generator.language;
        let evaluator = Evaluator::new(language).with_fuel(fuel);
        let contrary = Evaluator::with_rules(language, reversed_rules).with_fuel(fuel);
        Examiner { language, generator, evaluator, contrary, simp: Simp::recognise(language) }
    }

    /// The properties that mean something for this language.
    pub fn properties(&self) -> impl Iterator<Item = Property> {
        Property::ALL.iter().copied().filter(|property| match property {
            Property::Printing => true,
            Property::Reference | Property::LetRestores | Property::LoopUnrolls => self.simp.is_some(),
            _ => self.generator.main_judgment().is_some(),
        })
    }

    pub fn check(
        &self,
        property: Property,
        terms: &mut Terms,
        goal: Term,
        outcome: &Result<Outcome, DeriveError>,
        seed: u64,
    ) -> Check {
        match (property, outcome, &self.simp) {
            (Property::Printing, ..) => self.reads_back(terms, goal),
            (Property::TreesCheck, Err(error @ DeriveError::Refused(_)), _) => {
                let mut failure = Failure::new(error.to_string());
                if let Ok(Outcome::Derived(tree)) = self.evaluator.search(terms, goal) {
                    failure = failure.with_unchecked("The evaluator's tree", tree);
                }
                failure.into()
            }
            (Property::TreesCheck, Ok(Outcome::Derived(_)), _) => Check::Holds,
            (Property::StoredFormats, Ok(Outcome::Derived(tree)), _) => self.stored_formats(terms, tree),
            (Property::Determinism, Ok(Outcome::Derived(tree)), _) => self.determinism(terms, goal, tree),
            (Property::Tampering, Ok(Outcome::Derived(tree)), _) => self.tampering(terms, tree, seed),
            (Property::Reference, Ok(outcome), Some(simp)) => simp.reference(self.language, terms, goal, outcome),
            (Property::LetRestores, Ok(Outcome::Derived(tree)), Some(simp)) => {
                simp.let_restores(self.language, terms, tree)
            }
            (Property::LoopUnrolls, Ok(outcome), Some(simp)) => simp.loop_unrolls(self, terms, goal, outcome),
            _ => Check::DoesNotApply,
        }
    }

    pub fn reads_back(&self, terms: &mut Terms, judgment: Term) -> Check {
        let text = self.language.printer(terms).text(judgment);
        let grouped = |terms: &Terms, term| self.language.printer(terms).with_all_parentheses().text(term);
        match self.language.parser().with_holes().judgment(terms, &text) {
            Ok(read) if read == judgment => Check::Holds,
            Ok(read) => Failure::new("what is printed reads back as something else")
                .with_answers(grouped(terms, judgment), grouped(terms, read))
                .into(),
            Err(error) => Failure::new(format!("what is printed does not read back: {}", error.message)).into(),
        }
    }

    pub fn is_writable(&self, terms: &Terms, tree: &Derivation) -> bool {
        tree.steps().len() <= MAX_WRITTEN_STEPS
            && tree.conclusion().is_some_and(|root| is_printable(self.language, terms, root))
    }

    fn stored_formats(&self, terms: &mut Terms, tree: &Derivation) -> Check {
        if !self.is_writable(terms, tree) {
            return Check::DoesNotApply;
        }
        let stored = Stored::new(self.language, terms, tree);
        for (format, text) in
            [("an outline", outline(self.language, terms, tree)), ("RON", stored.to_ron()), ("JSON", stored.to_json())]
        {
            let report = check_text(self.language, terms, &text, &CheckOptions::default());
            let problem = match (report.checked(), report.errors.first()) {
                (Some(read), _) if first_difference(tree, read).is_none() => continue,
                (Some(_), _) => "it reads back as another tree".to_owned(),
                (None, Some(error)) => {
                    format!("it is {}: line {}: {}", report.verdict.name(), error.line, error.message)
                }
                (None, None) => format!("it is {}", report.verdict.name()),
            };
            return Failure::new(format!("when this tree is written as {format}, {problem}"))
                .with_tree("The tree", tree.clone())
                .into();
        }
        Check::Holds
    }

    fn determinism(&self, terms: &mut Terms, goal: Term, tree: &Derivation) -> Check {
        let mut others = match self.evaluator.overlapping_rules() {
            [] => Vec::new(),
            _ => self.evaluator.search_all(terms, goal, 4).unwrap_or_default(),
        };
        if let Ok(Outcome::Derived(mut other)) = self.contrary.search(terms, goal) {
            let last = self.language.rules().len() - 1;
            other
                .steps()
                .for_each(|id| other.set_rule(id, other.step(id).rule.map(|rule| RuleId::new(last - rule.index()))));
            others.push(other);
        }
        for other in others {
            let Some((mine, theirs)) = first_difference(tree, &other) else { continue };
            let (Some(one), Some(another)) = (tree.step(mine).rule, other.step(theirs).rule) else { continue };
            let (one, another) = (self.language.rule(one), self.language.rule(another));
            if !one.may_overlap && !another.may_overlap {
                let failure =
                    Failure::new(format!("this goal has two derivations: {} and {} both fit", one.name, another.name));
                return failure.with_tree("One derivation", tree.clone()).with_tree("Another", other).into();
            }
        }
        Check::Holds
    }
}

/// Where two trees part, in the order of evaluation: at steps with different rules if there are any.
pub(super) fn first_difference(one: &Derivation, other: &Derivation) -> Option<(StepId, StepId)> {
    let mut stack = vec![(one.root()?, other.root()?)];
    let mut other_judgment = None;
    while let Some((mine, theirs)) = stack.pop() {
        let (left, right) = (one.step(mine), other.step(theirs));
        if left.rule != right.rule || left.premises.len() != right.premises.len() {
            return Some((mine, theirs));
        }
        other_judgment = other_judgment.or((left.judgment != right.judgment).then_some((mine, theirs)));
        stack.extend(left.premises.iter().copied().zip(right.premises.iter().copied()).rev());
    }
    other_judgment
}
