//! The task of writing a run in small steps.

use bigstep_grading::Grader;

use crate::support::{assignment, earns, load, load_with, mark};

const RIGHT: &str = "(x := 1 + 2; y := x * 2, {})
-> (x := 3; y := x * 2, {})
-> (y := x * 2, {x -> 3})
-> (y := 3 * 2, {x -> 3})
-> (y := 6, {x -> 3})
-> {x -> 3, y -> 6}";

fn posing(options: &str) -> Grader {
    load(&assignment(&format!("language: \"simp-steps\", {options}"), "Trace(goal: \"x := 1 + 2; y := x * 2\")"))
}

fn lines(numbers: &[usize]) -> String {
    numbers.iter().map(|&number| format!("{}\n", RIGHT.lines().nth(number).unwrap())).collect()
}

#[test]
fn each_step_is_worth_the_same_and_a_slip_costs_once() {
    let grader = posing("");
    earns(&grader, RIGHT, 100.0, "");
    earns(&grader, &lines(&[1, 2, 3, 4, 5]), 100.0, "");
    earns(
        &grader,
        &RIGHT.replace('3', "4").replace('6', "8"),
        80.0,
        "line 2: The configuration should have 3 where it has 4",
    );
    earns(&grader, &lines(&[0, 1, 2]), 40.0, "3 are not shown");
    earns(&grader, &lines(&[0, 1, 2, 4, 5]), 60.0, "This takes 2 steps at once");
    earns(&grader, &RIGHT.replace("(y := 6,", "(y := 6"), 60.0, "line 5: Expected");
    earns(&grader, &format!("{RIGHT}\n-> {{}}"), 80.0, "it is final");
}

#[test]
fn the_answer_alone_or_a_detour_earns_next_to_nothing() {
    let grader = posing("");
    earns(&grader, &lines(&[0, 5]), 0.0, "This takes 5 steps at once");
    earns(&grader, &lines(&[0, 5]).replace("\n->", "\n->*"), 0.0, "5 are not shown");
    let detour =
        "-> (skip; skip; skip; skip, {})\n-> (skip; skip; skip, {})\n-> (skip; skip, {})\n-> (skip, {})\n-> {}";
    earns(&grader, &(lines(&[0]) + detour), 0.0, "4 are not shown");
    earns(&grader, "(skip, {})\n-> {}", 0.0, "not the configuration that was set");
    earns(&grader, "x is 3 and y is 6", 0.0, "No sequence was found");
}

#[test]
fn a_sequence_is_no_answer_where_a_derivation_is_asked_for() {
    let grader = load(&assignment("language: \"simp-steps\",", "Derive(goal: \"let x = 1 in skip\")"));
    earns(&grader, "(let x = 1 in skip, {}) -> {}\n  (skip, {x -> 1}) -> {x -> 1}", 100.0, "");
    assert!(mark(&grader, "(let x = 1 in skip, {})\n-> {}").points < 100.0);
}

#[test]
fn a_run_that_cannot_be_set_is_refused() {
    for (language, goal, reason) in [
        ("simp", "skip", "not a small-step language"),
        ("simp-steps", "x := 0; while true do x := x + 1 od", "does not end within"),
        ("simp-steps", "x := y", "takes no step"),
    ] {
        let text = assignment(&format!("language: \"{language}\","), &format!("Trace(goal: \"{goal}\")"));
        assert!(load_with(&text, &[]).err().unwrap().concat().contains(reason), "{goal}");
    }
}
