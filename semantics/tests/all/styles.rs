//! The declarations for small steps and program logics, and deciding claims.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use bigstep_semantics::{Decision, Language, Solver};

/// Always prints the same, and counts how often it is asked.
struct Scripted(&'static str, Arc<AtomicUsize>);

impl Solver for Scripted {
    fn run(&self, script: &str) -> Result<String, String> {
        assert!(!script.contains("secret"), "{script}");
        self.1.fetch_add(1, Ordering::Relaxed);
        Ok(self.0.into())
    }
}

fn hoare() -> Language {
    Language::built_in("simp-hoare").unwrap()
}

fn decide(language: &Language, claim: &str) -> String {
    let (syntax, terms) = (language.syntax(), &mut language.terms());
    let claim = language.parser().term(terms, syntax.sort_named("P").unwrap(), claim).unwrap();
    match syntax.decide(terms, claim) {
        Decision::Refuted(counterexample) => counterexample.to_string(),
        Decision::Undecided(reason) => reason,
        valid => format!("{valid:?}"),
    }
}

#[test]
fn trivial_claims_need_no_solver() {
    let hoare = hoare();
    for claim in [
        "x < 1 --> x < 1",
        "x < 1 & (y = 2 & z = 3) --> z = 3 & x < 1",
        "x < 1 --> y = 2 or x < 1",
        "x < 1 & not x < 1 --> y = 9",
        "x < 1 --> true",
        "false --> x = 1",
        "true --> y + 1 = y + 1",
        "x = 0 --> -7 / 2 = -3 & -7 % 2 = -1",
    ] {
        assert_eq!(decide(&hoare, claim), "Valid", "{claim}");
    }
    assert_eq!(decide(&hoare, "true --> 1 = 2"), "is false");
    for claim in
        ["x < 1 --> x < 2", "x < 2 --> x < 1", "x < 1 or y < 1 --> x < 1", "true --> 1 / 0 = 0", "x = 1 --> false"]
    {
        assert_eq!(decide(&hoare, claim), "that takes an SMT solver, such as z3", "{claim}");
    }
}

#[test]
fn a_solver_is_not_believed_further_than_it_must_be() {
    for (output, expected) in [
        ("unsat\n(error \"no model\")", "Valid"),
        ("sat\n((v0 (- 3)))", "is false when secret = -3"),
        ("sat\n((v0 5))", "the solver's counterexample could not be confirmed"),
        ("sat\n", "the solver's counterexample could not be confirmed"),
        ("sat\n((v0 1/2))", "the solver's values cannot be read"),
        ("(error \"bad\")\nunsat\n", "the solver said `(error \"bad\")`"),
        ("unsatisfied", "the solver said `unsatisfied`"),
        ("unknown\n", "the solver gave up on it"),
        ("", "the solver printed nothing"),
    ] {
        let hoare = hoare().with_solver(Scripted(output, Arc::default()));
        assert_eq!(decide(&hoare, "secret < 9 --> secret > 0"), expected);
    }
}

#[test]
fn a_claim_is_asked_once_whatever_its_variables_are_called() {
    let count = Arc::new(AtomicUsize::new(0));
    let hoare = hoare().with_solver(Scripted("unsat", count.clone()));
    for claim in ["x < 1 --> x < 2", "x < 1 --> x < 2", "y < 1 --> y < 2", "x < 1 --> y < 2"] {
        decide(&hoare, claim);
    }
    assert_eq!(count.load(Ordering::Relaxed), 2);
}

#[test]
fn a_construct_is_decided_only_once_it_has_a_meaning() {
    let file = "language more\nextends simp-hoare\nE += larger(E, E)\n";
    let claim = "true --> larger(1, 2) = 2";
    assert_eq!(decide(&Language::parse(file).unwrap(), claim), "the language gives `larger(1, 2)` no logical meaning");
    assert_eq!(decide(&Language::parse(&format!("{file}logic larger(E, E') as max(E, E')")).unwrap(), claim), "Valid");
}

#[test]
fn claims_print_as_they_are_read() {
    let hoare = hoare();
    for text in ["x < 1 & y = 2 --> x < 2", "(x < 1 --> y < 1) --> true", "valid(x < 1 or x >= 1)"] {
        let terms = &mut hoare.terms();
        let condition = hoare.parser().condition(terms, text).unwrap();
        assert_eq!(hoare.printer(terms).text(condition), text);
    }
}

#[test]
fn wrong_declarations_are_refused_with_their_reason() {
    for (base, lines, reason) in [
        ("simp", "steps → until m", "no judgment has the token `→`"),
        ("simp", "steps ⇓", "this line is not complete"),
        ("simp", "remove judgments", "this language has no judgment"),
        ("simp", "remove judgments\njudgment (C, m) ~> (C', m') given C, m\nsteps ~> until m", "must have one result"),
        ("simp-steps", "steps → until C", "expected"),
        ("simp-hoare", "logic B & B as B and B", "a different metavariable for each part"),
        ("simp-hoare", "logic not B as not B'", "the left side has no part `B'`"),
        ("simp-hoare", "annotation while B do C od of not B", "two constructs of one sort"),
        ("simp-hoare", "guess Skip", "this rule has no conclusion"),
    ] {
        let error = Language::parse(&format!("language mine\nextends {base}\n{lines}")).unwrap_err();
        assert!(error.message.contains(reason), "{lines}: {}", error.message);
    }
}
