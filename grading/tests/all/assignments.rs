//! The assignment format, and its errors.

use bigstep_grading::{Assignment, Feedback};

use crate::support::{assignment, earns, load, load_with, mark};

const FROZEN: &str = include_str!("../samples/version-1.ron");

#[track_caller]
fn refused(text: &str, reason: &str) -> String {
    let errors = load_with(text, &[]).err().expect("it is refused").join("\n");
    assert!(errors.contains(reason), "expected {reason:?} in:\n{errors}");
    errors
}

#[test]
fn version_1_is_read_and_written() {
    let grader = load(FROZEN);
    assert_eq!(grader.assignment().points(), 5.5);
    assert_eq!(grader.assignment().feedback, Feedback::Places);
    assert_eq!(&Assignment::parse(&grader.assignment().to_ron()).unwrap(), grader.assignment());
    assert_eq!(grader.statement(0, Some("ADA")).given, "(x := 2, {}) ⇓ ?");
    assert_eq!(grader.statement(0, Some("bob")).given, "(x := 1, {}) ⇓ ?");
    for problem in 0..4 {
        assert!(grader.mark(problem, None, &grader.key(problem, None).unwrap()).deductions.is_empty());
    }
}

#[test]
fn a_later_version_is_refused_for_its_version() {
    refused("Assignment(version: 2, title: \"T\", rubric: [])", "format version 2");
}

#[test]
fn errors_have_their_place() {
    let errors = refused(&FROZEN.replace("(x := 2, {})", "(x := 2 +, {})"), "in problem p1, in the variant of ada");
    assert!(errors.contains("assignment.ron:21:54"), "{errors}");
    let errors = refused(&FROZEN.replace("points: 2.5", "pionts: 2.5"), "pionts");
    assert!(errors.contains("assignment.ron:13:13"), "{errors}");
}

#[test]
fn every_error_is_reported_at_once() {
    let errors =
        refused(&FROZEN.replace("\"p2\"", "\"P-1\"").replace("\"While\"", "\"Wile\""), "already a problem `p1`");
    assert!(errors.contains("there is no rule `Wile`"), "{errors}");
}

#[test]
fn unsound_tasks_are_refused() {
    for (task, reason) in [
        (r#"Derive(goal: "x := y")"#, "no derivation (stuck"),
        (r#"Derive(goal: "while true do skip od")"#, "no derivation (diverges"),
        (r#"Derive(goal: "x := 0; while true do x := x + 1 od")"#, "within 20000 judgments"),
        (r#"Derive(goal: "(x := 1, {}) ⇓ {x -> 2}")"#, "no derivation"),
        (r#"Derive(goal: "x := 1", solution: "(skip, {}) ⇓ {}")"#, "something else than the goal"),
        (r#"Derive(goal: "x := 1", solution: "key.drv")"#, "cannot read key.drv"),
        (r#"FillIn(tree: "(1, {}) ⇓ 1")"#, "no blanks"),
        (r#"FillIn(tree: "(1 + 2, {}) ⇓ ?\n  (1, {}) ⇓ 5\n  ?")"#, "in problem p1"),
        (r#"FindError(tree: "(1, {}) ⇓ 1")"#, "no wrong step"),
        (r#"FindError(tree: "(1, {) ⇓ 1")"#, "in problem p1"),
        (r#"Evaluate(goal: "x := 0; while true do x := x + 1 od")"#, "diverges: true"),
        (r#"Evaluate(goal: "skip", diverges: true)"#, "does not diverge"),
        (r#"Evaluate(goal: "(skip, {}) ⇓ {}")"#, "gives its own result away"),
        (r#"Prove(goal: "skip")"#, "Prove"),
    ] {
        refused(&assignment("", task), reason);
    }
}

#[test]
fn unsound_headings_are_refused() {
    let sound = assignment("", r#"Derive(goal: "skip")"#);
    refused(&sound.replace("p1", "../p1"), "cannot be a problem's id");
    refused(&sound.replace("p1", "Total"), "already a column");
    refused(&sound.replace("100", "-1"), "cannot be worth -1 points");
    refused(&sound.replace("100", "NaN"), "cannot be worth NaN points");
    refused(&sound.replace("problems", "language: \"imp\", problems"), "cannot read the language `imp`");
    refused("Assignment(title: \"T\", problems: [])", "no problems");
    refused("", "Assignment");
}

#[test]
fn a_language_and_a_tree_may_be_files_beside_the_assignment() {
    let text = assignment("language: \"ours/tiny.lang\",", r#"FillIn(tree: "start.drv")"#);
    let base = "language base\nsyntax\n  n : integer\njudgment n ⇓ n'  given n\nrule Same\n  n ⇓ n\n";
    let mut files =
        [("ours/tiny.lang", "language tiny\nextends base\n"), ("ours/base.lang", base), ("start.drv", "3 ⇓ ?")];
    earns(&load_with(&text, &files).unwrap(), "3 ⇓ 3", 100.0, "");
    files[0].1 = "language tiny\nsyntax\n  E ::= (";
    assert!(load_with(&text, &files).err().unwrap()[0].contains("ours/tiny.lang:"));
}

#[test]
fn feedback_levels_hide_what_they_should() {
    let wrong = "(x := 2 + 3, {}) ⇓ {x -> 6}\n  (2 + 3, {}) ⇓ 6\n    (2, {}) ⇓ 2\n    (3, {}) ⇓ 3";
    let told = |level: &str| {
        let marks = mark(&load(&assignment(&format!("feedback: {level},"), r#"Derive(goal: "x := 2 + 3")"#)), wrong);
        (marks.text(), marks.figure.unwrap_or_default())
    };
    assert_eq!(told("Score"), ("71.43 of 100 points.\n".into(), String::new()));
    let (text, figure) = told("Places");
    assert!(text.contains("line 2") && figure.contains("bs-wrong"));
    assert_eq!(text, "71.43 of 100 points.\n-28.57  line 2: Look at this line again.\n");
    assert!(!figure.contains(">5<") && !figure.contains(" 5"), "{figure}");
    assert!(told("Full").0.contains("2 + 3"));
}
