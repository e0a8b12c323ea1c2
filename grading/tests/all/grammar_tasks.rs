//! Grammar tasks in an assignment. The judging itself is tested in the grammar crate.

use crate::support::{assignment, earns, load_with, mark, posing};

const SUMS: &str = r#"grammar: "<Sum> ::= 0 | 1 | (<Sum>) | <Sum> + <Sum>""#;

#[test]
fn disambiguating() {
    let grader = posing(&format!(r#"Disambiguate({SUMS}, precedence: "right +")"#));
    assert!(grader.statement(0, None).prompt.ends_with("From loosest to tightest: `+` (to the right)."));
    earns(&grader, "S -> N | N + S\nN -> 0 | 1 | (S)", 100.0, "");
    earns(&grader, "S -> N | S + N\nN -> 0 | 1 | (S)", 70.0, "`0 + 0 + 0` should group as `0 + (0 + 0)`");
    earns(&grader, "S -> N | N + S\nN -> 0 | 1 | (T)", 0.0, "`T` has no rule");
    earns(&grader, "S -> 0 | 1 | (S) | S + S", 0.0, "no nearer");
    earns(&grader, "S -> N\nN - > 0", 0.0, "line 2: this line is not a rule");
    assert_eq!(mark(&grader, "see my paper").attention.len(), 1);
}

#[test]
fn the_other_tasks() {
    let grader = posing(r#"FitForDescent(grammar: "S -> Sa | Sb | c")"#);
    earns(&grader, "S -> cL, L -> aL | bL | ε", 100.0, "");
    earns(&grader, "S -> c | cL, L -> a | b | aL | bL", 60.0, "both have `c` in their FIRST sets");

    let grader = posing(r#"FirstSets(grammar: "S → aAB | B, A → CBC, B → b, C → cC | ε", nonterminals: ["S", "C"])"#);
    assert_eq!(grader.statement(0, None).starter, "FIRST(S) = {  }\nFIRST(C) = {  }\n");
    earns(&grader, "FIRST(S) = {a, b}\nFIRST(C) = {c}", 50.0, "FIRST(C): ε is missing");

    let grader = posing(&format!("AmbiguousString({SUMS})"));
    earns(&grader, "```\n1 + 0 + 1\n```", 100.0, "");
    earns(&grader, "1 + 0", 25.0, "only one tree");

    let grader = posing(&format!(r#"ShiftReduceTrace({SUMS}, input: "(1)")"#));
    earns(&grader, "shift, shift, reduce, shift, reduce", 100.0, "");
    earns(&grader, "shift, shift, shift, reduce, reduce", 40.0, "at `( 1 ● )` the parser must reduce");
}

#[test]
fn a_grammar_may_be_a_file_and_is_checked_on_loading() {
    let load = |task: &str| {
        load_with(&assignment("", task), &[("e.bnf", "%left +\nE -> E + E | n\n"), ("bad.bnf", "E - > n")])
    };
    let grader = load(r#"Disambiguate(grammar: "e.bnf")"#).unwrap();
    earns(&grader, "E -> E + n | n", 100.0, "");
    let refused = |task| load(task).err().unwrap().concat();
    assert!(refused(r#"FirstSets(grammar: "none.bnf")"#).contains("cannot read none.bnf"));
    assert!(refused(r#"FirstSets(grammar: "bad.bnf")"#).contains("this line is not a rule"));
    assert!(refused(r#"AmbiguousString(grammar: "S -> a S | b")"#).contains("the grammar is unambiguous"));
}
