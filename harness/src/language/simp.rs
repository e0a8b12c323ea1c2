//! What holds of SIMP, whatever its file says.
//!
//! A language is taken for SIMP if it has that name, so an edited copy is held to SIMP's meaning.
//! A goal that uses a construct which SIMP lacks is passed over.

use bigstep_derive::{Derivation, Outcome};
use bigstep_semantics::{Constructor, Language, Term, Terms, View};

use super::properties::{Check, Examiner};
use crate::Case;
use crate::case::answer;
use crate::reference::{Command, Condition, Expression, Halt, parse_memory, print_memory};
use crate::report::Failure;

const NAME: &str = "simp";
const ROUNDS: u64 = 5000;

pub(super) struct Simp {
    /// By constructor: how it is written, if SIMP has it too.
    forms: Vec<Option<String>>,
    constructors: Vec<Constructor>,
}

impl Simp {
    pub fn recognise(language: &Language) -> Option<Simp> {
        let (syntax, original) = (language.syntax(), (language.name() == NAME).then(|| Language::built_in(NAME))??);
        let known: Vec<String> = original.syntax().constructors().map(|one| original.syntax().form(one)).collect();
        let forms = syntax.constructors().map(|one| Some(syntax.form(one)).filter(|form| known.contains(form)));
        Some(Simp { forms: forms.collect(), constructors: syntax.constructors().collect() })
    }

    fn constructor(&self, form: &str) -> Option<Constructor> {
        self.forms.iter().position(|known| known.as_deref() == Some(form)).map(|at| self.constructors[at])
    }

    fn is_plain(&self, terms: &Terms, goal: Term) -> bool {
        let is_known = |part| !matches!(terms.view(part), View::Node(built, _) if self.forms[built.index()].is_none());
        terms.subterms(terms.parts(goal)).into_iter().all(is_known)
    }

    pub fn reference(&self, language: &Language, terms: &Terms, goal: Term, outcome: &Outcome) -> Check {
        let Some(expected) =
            self.is_plain(terms, goal).then(|| run_reference(&Case::new(language, terms, goal))).flatten()
        else {
            return Check::DoesNotApply;
        };
        let actual = match outcome {
            Outcome::OutOfFuel(_) => return Check::DoesNotApply,
            Outcome::Derived(tree) if expected.as_ref().is_ok_and(|text| text.starts_with('{')) => {
                // The file may print memories in a way of its own.
                let entry = |(name, value)| Some((language.printer(terms).text(name), terms.integer_value(value)?));
                let result = tree
                    .conclusion()
                    .and_then(|root| root.outputs(language.syntax()).next())
                    .filter(|&result| terms.is_map(result));
                let memory = result.and_then(|memory| terms.entries(memory).into_iter().map(entry).collect());
                memory.as_ref().map_or_else(|| ending(language, terms, outcome), print_memory)
            }
            _ => ending(language, terms, outcome),
        };
        let expected = match expected {
            Ok(result) => result,
            Err(Halt::Stuck) => "stuck".into(),
            // A run that ends has at least as many judgments as rounds.
            Err(Halt::Limit) if matches!(outcome, Outcome::Derived(tree) if tree.judgment_count() > ROUNDS) => {
                return Check::DoesNotApply;
            }
            Err(Halt::Limit) => "diverges".into(),
        };
        if expected == actual {
            return Check::Holds;
        }
        let failure =
            Failure::new("the rules disagree with SIMP's reference interpreter").with_answers(expected, actual);
        failure.with_outcome("By the rules", outcome.clone()).into()
    }

    pub fn let_restores(&self, language: &Language, terms: &Terms, tree: &Derivation) -> Check {
        let Some(binder) = self.constructor("let I = E in C") else { return Check::DoesNotApply };
        let mut verdict = Check::DoesNotApply;
        for judgment in tree.steps().filter_map(|id| tree.judgment(id)) {
            let &[command, before, after] = judgment.parts else { continue };
            let Some(&[name, ..]) = terms.parts_of(command, binder).filter(|_| terms.is_map(after)) else { continue };
            let (old, new) = (terms.lookup(before, name), terms.lookup(after, name));
            if old != new {
                let printer = language.printer(terms);
                let state = |value: Option<Term>| value.map_or("unset".into(), |value| printer.text(value));
                let failure = Failure::new(format!("after the let, `{}` is not as it was before", printer.text(name)));
                return failure.with_answers(state(old), state(new)).with_tree("By the rules", tree.clone()).into();
            }
            verdict = Check::Holds;
        }
        verdict
    }

    pub fn loop_unrolls(&self, examiner: &Examiner, terms: &mut Terms, goal: Term, outcome: &Outcome) -> Check {
        let language = examiner.language;
        let Some((unrolled, other)) = self
            .unrolled(terms, goal)
            .and_then(|unrolled| Some((unrolled, examiner.evaluator.derive(terms, unrolled).ok()?)))
        else {
            return Check::DoesNotApply;
        };
        if [outcome, &other].iter().any(|one| matches!(one, Outcome::OutOfFuel(_))) {
            return Check::DoesNotApply;
        }
        let (expected, actual) = (ending(language, terms, &other), ending(language, terms, outcome));
        if expected == actual {
            return Check::Holds;
        }
        let unrolled = Case::new(language, terms, unrolled).program;
        let failure = Failure::new(format!("the program differs from its unrolling, `{unrolled}`"))
            .with_answers(expected, actual);
        failure.with_outcome("The loop", outcome.clone()).with_outcome("Its unrolling", other).into()
    }

    /// `goal` with `if B then C; W else skip fi` for its outermost last loop `W`.
    fn unrolled(&self, terms: &mut Terms, goal: Term) -> Option<Term> {
        let [repeat, branch, sequence, skip] =
            ["while B do C od", "if B then C else C fi", "C; C", "skip"].map(|form| self.constructor(form));
        let (repeat, branch, sequence, skip) = (repeat?, branch?, sequence?, skip?);
        // An added construct such as `break` may rightly tell a loop from its unrolling.
        self.is_plain(terms, goal).then_some(())?;
        let found = terms.subterms(&[goal]).into_iter().rfind(|&part| terms.parts_of(part, repeat).is_some())?;
        let &[guard, body] = terms.parts(found) else { return None };
        let (again, nothing) = (terms.node(sequence, &[body, found]), terms.node(skip, &[]));
        let unrolling = terms.node(branch, &[guard, again, nothing]);
        Some(terms.replace(goal, |part| (part == found).then_some(unrolling)))
    }
}

/// `None` if the text is not SIMP's.
fn run_reference(case: &Case) -> Option<Result<String, Halt>> {
    let mut memory = parse_memory(&case.memory)?;
    Some(if let Some(command) = Command::parse(&case.program) {
        command.run(&mut memory, &mut { ROUNDS }).map(|()| print_memory(&memory))
    } else if let Some(condition) = Condition::parse(&case.program) {
        condition.value(&memory).map(|truth| truth.to_string())
    } else {
        Expression::parse(&case.program)?.value(&memory).map(|number| number.to_string())
    })
}

fn ending(language: &Language, terms: &Terms, outcome: &Outcome) -> String {
    match outcome {
        Outcome::Derived(tree) => tree.conclusion().map(|root| answer(language, terms, root)).unwrap_or_default(),
        other => other.name().into(),
    }
}
