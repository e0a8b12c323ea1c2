//! Answers to exercises are judged by their properties.

use bigstep_grammar::judge::{Exercise, Task};

use crate::known_answers::{BAM, CURES, EXPR, SUM};

/// The credit in hundredths, and the feedback of each failed check.
fn judged(exercise: &Exercise, answer: &str) -> (u32, String) {
    let ruling = exercise.judge(answer);
    let failed = ruling.checks.iter().filter(|check| !check.passed).map(|check| check.feedback.as_str());
    ((ruling.credit * 100.0).round() as u32, failed.collect::<Vec<_>>().join(" / "))
}

#[track_caller]
fn check(exercise: &Exercise, cases: &[(&str, u32, &str)]) {
    for &(answer, credit, feedback) in cases {
        let got = judged(exercise, answer);
        assert!(got.0 == credit && got.1.contains(feedback), "{answer}: {got:?}");
    }
}

fn disambiguate(grammar: &str, precedence: &str) -> Exercise {
    let precedence = precedence.to_owned();
    Exercise::new(grammar, &Task::Disambiguate { precedence }).unwrap()
}

#[test]
fn every_known_cure_gets_full_credit() {
    for [grammar, precedence, cure] in CURES {
        check(&disambiguate(grammar, precedence), &[(cure, 100, "")]);
    }
}

#[test]
fn wrong_cures_get_a_witness() {
    check(
        &disambiguate(CURES[0][0], "left +; left *"),
        &[
            ("<e> ::= <e><plus><t> | <t>\n<t> ::= <t>*<a> | <a>\n<plus> ::= +\n<a> ::= 0|1", 100, ""),
            (
                "E -> M + E | M, M -> M * I | I, I -> 0 | 1",
                70,
                "`0 + 0 + 0` should group as `(0 + 0) + 0`, but your grammar has `0 + (0 + 0)`",
            ),
            ("E -> E * M | M, M -> M + I | I, I -> 0 | 1", 70, "should group as"),
            ("E -> E + E | M, M -> M * I | I, I -> 0 | 1", 40, "`0 + 0 + 0` has two trees"),
            ("E -> E + M | M, M -> M * I | I, I -> 0 | 1 | ( E )", 60, "derives `( 0 )`, which is not in the language"),
            (CURES[0][0], 0, "has two trees"),
            ("%left +\n%left *\nE -> E + E | E * E | 0 | 1", 0, "has two trees"),
            ("E -> 0", 0, "`1` is in the language"),
            ("I do not know", 0, "line 1: this line is not a rule"),
        ],
    );
    let layered = "E -> E a | M, M -> Z m M | Z, Z -> b Z | 0 | 1";
    check(
        &disambiguate(BAM, CURES[3][1]),
        &[(layered, 60, "`0 a m 0` is in the language"), (CURES[2][2], 70, "should group")],
    );
}

#[test]
fn fit_for_descent() {
    let exercise = Exercise::new("S -> Sa | Sb | cd | c", &Task::FitForDescent).unwrap();
    check(
        &exercise,
        &[
            ("S -> cDL, D -> d | ε, L -> aL | bL | ε", 100, ""),
            ("S -> c [d] { a | b }", 100, ""),
            ("S -> cdL | cL, L -> aL | bL | ε", 60, "both have `c` in their FIRST sets"),
            ("S -> cDL, D -> d | ε, L -> aL | bL", 0, "`c` is in the language"),
            ("S -> cL, L -> aL | bL | ε", 60, "`c d` is in the language"),
            ("S -> Sa | Sb | cd | c", 0, "`S` is left-recursive"),
        ],
    );
    assert!(exercise.model_answer().is_some());
    assert!(Exercise::new(EXPR, &Task::FitForDescent).unwrap().model_answer().is_some());
}

#[test]
fn first_sets() {
    let task = Task::FirstSets { nonterminals: Vec::new() };
    check(
        &Exercise::new("E → id = n | { L }\nL → E ; L | ε", &task).unwrap(),
        &[
            ("FIRST(E) = id {; FIRST(L) = id { ε", 100, ""),
            ("First(E) = {id, {}\nfirst (L) = { '{', epsilon, \"id\" }.", 100, ""),
            ("# mine\nE: { id\nL: { id ϵ", 100, ""),
            ("FIRST(E) = {id, {}\nFIRST(L) = {id, {}", 50, "ε is missing: `L → ε`"),
            (
                "FIRST(E) = {id}\nFIRST(L) = {id, {, ;, ε}",
                0,
                "`{` is missing: `E → { L }` can begin with it / `;` does not belong",
            ),
            ("E: id {\nE: id\nL: id { ε", 50, "`{` is missing"),
            ("E: id {", 50, "no set is given"),
            ("E: id { L", 0, "`L` is not a terminal"),
            ("id", 0, "expected lines such as"),
        ],
    );
    let commas = Exercise::new("S -> , S | a | b", &task).unwrap();
    check(&commas, &[("S: {a, b}", 0, "`,` is missing"), ("S: {a, ,, b}", 100, ""), ("S: a ',' b", 100, "")]);
    assert!(commas.model_answer().is_some());
}

#[test]
fn a_string_with_two_trees() {
    check(
        &Exercise::new(SUM, &Task::AmbiguousString).unwrap(),
        &[
            ("1+(0+1)+1", 100, ""),
            ("\"0 + 1 + 0\"\n", 100, ""),
            ("(0 + 1) + 0", 25, "only one tree"),
            ("0 + + 1", 0, "at character 5: expected `0`, `1` or `(`"),
            ("", 0, "empty"),
        ],
    );
}

#[test]
fn a_shift_reduce_trace() {
    let trace = |input: &str| Exercise::new(SUM, &Task::ShiftReduceTrace { input: input.to_owned() }).unwrap();
    let exercise = trace("( 0 + 1 ) + 0");
    check(
        &exercise,
        &[
            (
                "shift, shift, reduce, shift, shift, reduce, reduce, shift, reduce, shift, shift, reduce, reduce",
                100,
                "",
            ),
            ("s s r1 s s r2 r4 s r3 s s r1 r4 acc", 100, ""),
            ("s s r1 s s r1 r4 s r3 s s r1 r4", 38, "reduce by `<Sum> → 1`"),
            ("shift shift shift", 15, "at `( 0 ● + 1 ) + 0` the parser must reduce by `<Sum> → 0`"),
            ("shift shift reduce", 23, "stops short"),
            ("s s r s s r r s r s s r r r", 93, "must accept"),
            ("no idea", 0, "expected the steps"),
        ],
    );
    assert!(exercise.model_answer().is_some());
    check(&trace("0 + 1 + 0"), &[("s r s s r r s s r r", 100, ""), ("s r s s r s s r r r", 100, "")]);
    check(
        &trace("(1)"),
        &[
            ("Shift (\nShift 1\nReduce by Sum -> 1\nShift )\nReduce <Sum> ::= (<Sum>)\nAccept", 100, ""),
            ("Shift (\nShift 1\nReduce by Sum -> 0", 40, "`<Sum> → 1`"),
            ("Shift (\nShift )", 20, "shift `1`"),
            (
                "= ● (1)   shift\n= ( ● 1 )  shift\n=> (1 ● )  reduce\n= (<Sum> ●) shift\n=> (<Sum>) ● reduce\n<Sum> ●",
                100,
                "",
            ),
            ("● (1)\n( ● 1)\n(1 ● )\n(Sum ● )\n(Sum) ●\nSum ●", 100, ""),
            ("● (1)\n( ● 1)\n(Sum ● )", 20, "shift `1`"),
            ("● (1) shift\n(1) ● shift", 20, "shift `1`"),
        ],
    );
}

#[test]
fn a_task_without_an_answer_is_refused() {
    let why = |grammar, task| Exercise::new(grammar, &task).unwrap_err().message;
    assert!(why("S -> a S | b", Task::AmbiguousString).starts_with("the grammar is unambiguous"));
    assert!(why(SUM, Task::ShiftReduceTrace { input: "0 +".into() }).contains("not a sentence"));
    assert!(why(SUM, Task::FirstSets { nonterminals: vec!["X".into()] }).contains("no nonterminal `X`"));
    assert!(
        why(SUM, Task::Disambiguate { precedence: "left *".into() })
            .contains("`*` has a precedence but is not a terminal")
    );
    assert!(why(CURES[0][0], Task::Disambiguate { precedence: "left +".into() }).contains("has no precedence"));
}

#[test]
fn no_answer_makes_a_judge_panic() {
    let parts = [
        "shift", "reduce", "s", "r1", "●", "é", "FIRST(", "<Sum>", ")", "=", "{", "}", ",", " ", "\n", "\t", "0", "+",
        "->", "'", "İ", "<", "accept", ":",
    ];
    let tasks = [
        Task::AmbiguousString,
        Task::FirstSets { nonterminals: Vec::new() },
        Task::ShiftReduceTrace { input: "0".into() },
    ];
    for exercise in tasks.map(|task| Exercise::new(SUM, &task).unwrap()) {
        for seed in 0..1_500 {
            let mut random = crate::random::Random(seed);
            let answer: String = (0..random.below(10)).map(|_| random.pick(&parts)).collect();
            let ruling = exercise.judge(&answer);
            assert_eq!(ruling.credit == 1.0, ruling.is_right(), "{answer}");
        }
    }
}

#[test]
fn a_huge_answer_is_not_read() {
    let exercise = Exercise::new("S -> a S | b", &Task::ShiftReduceTrace { input: "a b".into() }).unwrap();
    let answer = |length: usize| format!("shift, shift, reduce {}", "<".repeat(length));
    check(&exercise, &[(&answer(60_000), 75, "stops short"), (&answer(70_000), 0, "at most 64 KiB")]);
}
