//! Inputs at and past the limits.

use crate::hard_inputs;
use crate::support::{bigstep, bigstep_with_input};

#[test]
fn hard_inputs_get_an_answer_or_a_short_refusal() {
    let folder = tempfile::tempdir().unwrap();
    for case in hard_inputs::all() {
        case.assert_outcome(case.command(folder.path()).output().unwrap());
    }
}

#[test]
fn a_flag_raises_or_lowers_each_limit() {
    let power = ["derive", "-e", "x := 10; i := 0; while i < 17 do x := x * x; i := i + 1 od; x := 0", "-f", "result"];
    bigstep(&power).fails(2, "--max-digits");
    assert_eq!(bigstep(&[&power[..], &["--max-digits", "140000"]].concat()).exits(0), "{i -> 17, x -> 0}\n");
    bigstep(&[&power[..], &["--max-number-memory", "0"]].concat()).fails(2, "--max-number-memory");
    bigstep(&["derive", "README.md", "--max-file-size", "0"]).fails(2, "--max-file-size");

    let doubling: String = (0..22).map(|n| format!("C{} = C{n}; C{n}\n", n + 1)).collect();
    let untaken = doubling + "C0 = skip\n(while false do C22 od, {}) => {}\n  (false, {}) => false\n";
    assert!(bigstep_with_input(&["check", "-"], &untaken).exits(2).contains("--max-expansion raises the limit"));
    assert!(bigstep_with_input(&["check", "-", "--max-expansion", "64"], &untaken).exits(0).contains("valid, 2"));
}

#[test]
fn the_flags_hold_for_an_assignment_too() {
    let assignment = r#"Assignment(title: "t", problems: [
        Problem(id: "p1", points: 1, task: Evaluate(goal: "999999999999999999 * 999999999999999999")),
    ])"#;
    bigstep_with_input(&["grade", "-"], assignment).exits(0);
    bigstep_with_input(&["grade", "-", "--max-digits", "30"], assignment).fails(2, "more than 30 digits");
}
