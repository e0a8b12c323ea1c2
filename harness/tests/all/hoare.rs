//! Hoare logic is sound: every triple of every proof holds when its program is run.

use bigstep_derive::{Derivation, Evaluator};
use bigstep_harness::Z3;
use bigstep_harness::reference::{Command, Condition, Memory};
use bigstep_semantics::{BigInt, Decision, Language, Term, Terms};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

fn expression() -> BoxedStrategy<String> {
    let atom = || select(&["x", "y", "x", "y", "0", "1", "2", "-1", "-3"][..]);
    let operation = (atom(), select(&["+", "-", "+", "*", "/", "%"][..]), atom());
    prop_oneof![atom().prop_map(String::from), operation.prop_map(|(a, op, b)| format!("{a} {op} {b}"))].boxed()
}

fn assertion() -> BoxedStrategy<String> {
    let relation = (select(&["x", "y"][..]), select(&["<", "<=", "=", "!=", ">", ">="][..]), expression());
    let relation = relation.prop_map(|(a, rel, b)| format!("{a} {rel} {b}")).boxed();
    let joined = (relation.clone(), select(&["&", "or", "or not"][..]), relation.clone());
    prop_oneof![2 => relation, 1 => joined.prop_map(|(a, op, b)| format!("{a} {op} {b}"))].boxed()
}

fn command(with_loops: bool) -> BoxedStrategy<String> {
    let assignment = (select(&["x", "y"][..]), expression()).prop_map(|(name, value)| format!("{name} := {value}"));
    let leaf = prop_oneof![5 => assignment, 1 => Just("skip".to_owned())];
    let grow = move |inner: BoxedStrategy<String>| {
        let sequence = (inner.clone(), inner.clone()).prop_map(|(a, b)| format!("{a}; {b}"));
        let branch = (assertion(), inner.clone(), inner.clone());
        let branch = branch.prop_map(|(guard, yes, no)| format!("if {guard} then {yes} else {no} fi"));
        let repeat = (assertion(), assertion(), inner);
        let repeat = repeat.prop_map(|(guard, kept, body)| format!("while {guard} invariant {kept} do {body} od"));
        if with_loops { prop_oneof![sequence, branch, repeat].boxed() } else { prop_oneof![sequence, branch].boxed() }
    };
    leaf.prop_recursive(2, 6, 2, grow).boxed()
}

fn samples<T: std::fmt::Debug>(strategy: impl Strategy<Value = T>, count: usize) -> Vec<T> {
    let mut runner = TestRunner::deterministic();
    (0..count).map(|_| strategy.new_tree(&mut runner).unwrap().current()).collect()
}

fn memories() -> impl Iterator<Item = Memory> {
    (-4..=4).flat_map(|x| (-4..=4).map(move |y| Memory::from([("x".into(), x.into()), ("y".into(), y.into())])))
}

fn parse_assertion(hoare: &Language, terms: &mut Terms, text: &str) -> Term {
    hoare.parser().term(terms, hoare.syntax().sort_named("P").unwrap(), text).unwrap()
}

/// An assertion for the reference interpreter, which has no implication.
fn condition(hoare: &Language, terms: &mut Terms, assertion: Term) -> Option<Condition> {
    let implication = parse_assertion(hoare, terms, "true --> true");
    let mut plain = std::collections::HashMap::new();
    for term in terms.subterms(&[assertion]) {
        if terms.head(term) == terms.head(implication) {
            let sides: Vec<Term> = terms.parts(term).to_vec();
            let [left, right] = [0, 1].map(|side| terms.replace(sides[side], |part| plain.get(&part).copied()));
            let text = format!("not ({}) or ({})", hoare.printer(terms).text(left), hoare.printer(terms).text(right));
            plain.insert(term, parse_assertion(hoare, terms, &text));
        }
    }
    let whole = terms.replace(assertion, |part| plain.get(&part).copied());
    Condition::parse(&hoare.printer(terms).text(whole))
}

/// How many runs of the triples in `proof` ended with a true postcondition, or one that did not.
fn runs(hoare: &Language, terms: &mut Terms, proof: &Derivation) -> Result<usize, String> {
    let mut count = 0;
    for triple in proof.steps().filter_map(|step| proof.judgment(step)) {
        let [before, after] = [0, 2].map(|slot| condition(hoare, terms, triple.parts[slot]));
        let Some((before, after)) = before.zip(after) else { continue };
        let program = Command::parse(&hoare.printer(terms).text(triple.parts[1])).unwrap();
        for start in memories().filter(|memory| before.value(memory) == Ok(true)) {
            let mut memory = start.clone();
            match program.run(&mut memory, &mut 8).and_then(|()| after.value(&memory)) {
                Ok(false) => return Err(format!("{} fails from {start:?}", hoare.printer(terms).text(triple))),
                ended => count += usize::from(ended.is_ok()),
            }
        }
    }
    Ok(count)
}

/// For each goal that is proved: its text, and what running its proof gives.
fn proved(hoare: &Language, goals: Vec<String>) -> Vec<(String, Result<usize, String>)> {
    let evaluator = Evaluator::new(hoare);
    let prove = |text: String| {
        let terms = &mut hoare.terms();
        let goal = hoare.goal(terms, &text, None).unwrap();
        let proof = evaluator.derive(terms, goal).unwrap().derived()?;
        Some((text, runs(hoare, terms, &proof)))
    };
    goals.into_iter().filter_map(prove).collect()
}

fn weakest_precondition_goals(count: usize) -> Vec<String> {
    samples((command(false), assertion()).prop_map(|(program, after)| format!("{{?}} {program} {{{after}}}")), count)
}

#[test]
fn weakest_preconditions_are_proved_without_a_solver_and_hold() {
    let proved = proved(&Language::built_in("simp-hoare").unwrap(), weakest_precondition_goals(300));
    assert_eq!(proved.len(), 300);
    assert!(proved.into_iter().map(|(_, runs)| runs.unwrap()).sum::<usize>() > 10_000);
}

#[test]
fn running_finds_an_unsound_axiom() {
    let file = "language wrong\nextends simp-hoare\nrule Assign\n {P} I := E {P}\nguess Assign\n {Q} I := E {Q}";
    let proved = proved(&Language::parse(file).unwrap(), weakest_precondition_goals(30));
    assert!(proved.iter().any(|(_, runs)| runs.is_err()));
}

#[test]
#[ignore = "needs z3"]
fn proved_triples_hold_when_they_are_run() {
    let hoare = Language::built_in("simp-hoare").unwrap();
    let hoare = hoare.with_solver(Z3::new().with_time_limit(std::time::Duration::from_secs(1)));
    let triple = (assertion(), command(true), assertion()).prop_map(|(p, c, q)| format!("{{{p}}} {c} {{{q}}}"));
    let whole_loop = (assertion(), assertion(), command(false));
    let whole_loop =
        whole_loop.prop_map(|(guard, p, c)| format!("{{{p}}} while {guard} invariant {p} do {c} od {{{p}}}"));
    let proved = proved(&hoare, samples(prop_oneof![triple, whole_loop], 300));
    let loops = proved.iter().filter(|(goal, _)| goal.contains("while")).count();
    println!("{} of 300 proved, {loops} with loops", proved.len());
    assert!(loops >= 20 && proved.len() - loops >= 10 && proved.len() <= 200);
    assert!(proved.into_iter().map(|(_, runs)| runs.unwrap()).sum::<usize>() > 1000);
}

#[test]
#[ignore = "needs z3"]
fn the_solver_divides_as_simp_does() {
    let hoare = Language::built_in("simp-hoare").unwrap().with_solver(Z3::new());
    let decide = |text: &str| {
        let terms = &mut hoare.terms();
        let claim = parse_assertion(&hoare, terms, text);
        hoare.syntax().decide(terms, claim)
    };
    for (x, y) in [(7, 2), (-7, 2), (7, -2), (-7, -2), (-6, 3), (0, -5)] {
        assert_eq!(decide(&format!("x = {x} & y = {y} --> x / y = {} & x % y = {}", x / y, x % y)), Decision::Valid);
    }
    let refuted = |text: &str| match decide(text) {
        Decision::Refuted(counterexample) => counterexample,
        other => panic!("{text}: {other:?}"),
    };
    assert_eq!(refuted("x > -2 --> x % 2 >= 0").to_string(), "is false when x = -1");
    assert_eq!(refuted("y = 0 & x = 1 --> x / y = 0").to_string(), "rests on a division by zero when x = 1, y = 0");
    assert_eq!(refuted("y >= -1 & y <= 1 & x = 1 --> x / y = 1").to_string(), "is false when x = 1, y = -1");
    assert_eq!(decide("x = y --> x / 0 = y / 0"), Decision::Valid);
    // These are words of SMT-LIB, and the names that scripts use.
    assert_eq!(decide("div > 0 & assert = div & v0 = assert & t1 = v0 --> t1 > 0"), Decision::Valid);
    let large = refuted("é > 100000000000000000000 --> é != 100000000000000000001");
    assert_eq!(large.values, [("é".to_owned(), "100000000000000000001".parse::<BigInt>().unwrap())]);
}
