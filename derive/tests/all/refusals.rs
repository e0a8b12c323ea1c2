//! What is never valid.

use bigstep_derive::ErrorKind::{self, *};
use bigstep_derive::{CheckOptions, StepStatus, Verdict, check_text};

use crate::support::{MINIML, SIMP, assert_refused, assert_valid, checked};

const CONDITIONAL: &str = "\
(if x > 5 then y := 2 + 3 else y := 3 + 4 fi, {x -> 7}) ⇓ {x -> 7, y -> 5}  by If-True
  (x > 5, {x -> 7}) ⇓ true  by Rel
    (x, {x -> 7}) ⇓ 7  by Ident
    (5, {x -> 7}) ⇓ 5  by Num
    7 > 5 = true
  (y := 2 + 3, {x -> 7}) ⇓ {x -> 7, y -> 5}  by Assign
    (2 + 3, {x -> 7}) ⇓ 5  by BinOp
      (2, {x -> 7}) ⇓ 2  by Num
      (3, {x -> 7}) ⇓ 3  by Num
      2 + 3 = 5
";

#[track_caller]
fn refused(text: &str, line: usize, kind: ErrorKind, reason: &str) {
    assert_refused(&SIMP, text, line, kind, reason);
}

fn verdict(text: &str) -> Verdict {
    checked(&SIMP, text, None).0.verdict
}

#[test]
fn each_changed_result_is_refused_on_its_line() {
    assert_valid(&SIMP, CONDITIONAL, 8);
    let lines: Vec<&str> = CONDITIONAL.lines().collect();
    for (at, line) in lines.iter().enumerate() {
        let end = line.find("  by").unwrap_or(line.len());
        let last = line[..end].rfind(|c: char| c.is_ascii_digit()).unwrap();
        let changed = if line.contains("true") {
            line.replace("true", "false")
        } else {
            format!("{}9{}", &line[..last], &line[last + 1..])
        };
        let text = [&lines[..at], &[&changed], &lines[at + 1..]].concat().join("\n");
        let (report, shown) = checked(&SIMP, &text, None);
        assert_eq!((report.verdict, report.judgments), (Verdict::Invalid, 8), "{shown}");
        assert!(report.errors.iter().any(|error| error.line == at + 1), "{shown}");
    }
}

#[test]
fn a_slip_carried_forward_is_one_error() {
    let text = CONDITIONAL
        .replace("y -> 5", "y -> 6")
        .replace("3, {x -> 7}) ⇓ 5", "3, {x -> 7}) ⇓ 6")
        .replace("3 = 5", "3 = 6");
    refused(&text, 7, WrongArithmetic, "should be 5 here, not 6");
    let (report, _) = checked(&SIMP, &text, None);
    let wrong = report.derivation().steps().filter(|&step| report.step(step).status != StepStatus::Right);
    assert_eq!(wrong.map(|step| report.step(step).line).collect::<Vec<_>>(), [7]);
}

#[test]
fn wrong_lets_are_refused_at_the_let() {
    let work = |before: &str, inner: &str, after: &str, result: &str| {
        format!(
            "(let x = 5 in y := x, {before}) ⇓ {result} by Let\n  (5, {before}) ⇓ 5\n  (y := x, {inner}) ⇓ {after}\n    (x, {inner}) ⇓ 5"
        )
    };
    let (inner, after) = ("{x -> 5}", "{x -> 5, y -> 5}");
    assert_valid(&SIMP, &work("{x -> 1}", inner, after, "{x -> 1, y -> 5}"), 4);
    refused(&work("{x -> 1}", inner, after, after), 1, WrongResult, "`x` should be 1 here, not 5");
    refused(&work("{}", inner, after, after), 1, WrongResult, "`x` should be unset here, not 5");
    refused(&work("{x -> 1}", inner, after, "{x -> 1}"), 1, WrongResult, "`y` should be 5 here, not unset");
}

#[test]
fn a_line_that_does_not_parse_is_one_error_and_the_rest_is_checked() {
    for (at, line) in CONDITIONAL.lines().enumerate() {
        for (right, wrong) in [("7})", "7)"), ("⇓", "->"), ("⇓", ""), ("(", "(("), (" = ", " = = ")] {
            if line.contains(right) {
                refused(&CONDITIONAL.replacen(line, &line.replacen(right, wrong, 1), 1), at + 1, Syntax, "expected");
            }
        }
    }
    let (report, shown) = checked(&SIMP, &CONDITIONAL.replace("(x, {", "(x {").replace("3 = 5", "3 = 6"), None);
    let errors: Vec<_> = report.errors.iter().map(|error| (error.line, error.kind)).collect();
    assert_eq!(errors, [(3, Syntax), (10, WrongArithmetic)], "{shown}");
}

#[test]
fn a_file_without_a_derivation_is_unreadable() {
    for text in [
        "",
        "\n \n",
        "# (1, {}) ⇓ 1",
        "Ada Lovelace\nI ran out of time.",
        "m = {}",
        "2 + 3 = 5",
        "?",
        "{\"a\": 1}",
        "```\n```",
    ] {
        let (report, shown) = checked(&SIMP, text, None);
        assert_eq!((report.verdict, report.errors.len()), (Verdict::Unreadable, 1), "{text:?}\n{shown}");
    }
}

#[test]
fn a_hole_is_never_valid() {
    for (whole, open) in [
        ("⇓ 7", "⇓ ?"),
        ("7 > 5 = true", "? > ? = ?"),
        ("(2, {x -> 7}) ⇓ 2  by Num", "?"),
        ("by Ident", "?"),
        ("by Ident", "by ?"),
        ("y -> 5}  by If", "y -> ?}  by If"),
        ("2 + 3 = 5", "?"),
        ("2 + 3 = 5", "..."),
    ] {
        let (report, shown) = checked(&SIMP, &CONDITIONAL.replacen(whole, open, 1), None);
        assert_eq!((report.verdict, report.open.len()), (Verdict::Incomplete, 1), "{shown}");
    }
    assert_eq!(verdict("m = ?\n(1, {}) ⇓ 1"), Verdict::Incomplete);
    assert_eq!(verdict("(-(1), {}) ⇓ -1\n  (1, {}) ⇓ ? see D1\nD1: (1, {}) ⇓ 1"), Verdict::Incomplete);
    assert_eq!(verdict("(-(1), {}) ⇓ -1 by Neg { (1, {}) ⇓ 1 ? }"), Verdict::Incomplete);
    refused("(1 + 2, {}) ⇓ ?\n  (1, {}) ⇓ 2\n  ?", 2, WrongResult, "should be 1 here, not 2");
    refused("(1 + 2, {}) ⇓ ? by Seq", 1, WrongRule, "BinOp, not Seq");
    refused("(1 + 2, {}) ⇓ ?\n  (7, {}) ⇓ ?\n  ?", 1, WrongPremise, "should be `(1, {}) ⇓ ?`");
}

#[test]
fn side_conditions_are_checked_if_written() {
    refused(&CONDITIONAL.replace("2 + 3 = 5", "1 + 4 = 5"), 10, WrongCondition, "BinOp has `2 + 3 = 5` here");
    refused(&CONDITIONAL.replace("7 > 5 = true", "7 < 5"), 5, WrongArithmetic, "does not hold");
    refused(&CONDITIONAL.replace("by BinOp", "by BinOp since 2 + 3 is 6"), 7, WrongArithmetic, "is 5, not 6");
    refused(&CONDITIONAL.replace("by Ident", "by Ident, m(x) = 8"), 3, WrongArithmetic, "does not hold");
    refused("(skip, {}) ⇓ {} = {x -> 1}", 1, WrongArithmetic, "does not hold");
    refused("(1, {}) ⇓ 1\n  1 + 1 = 2", 2, WrongCondition, "Num has no side condition");
}

#[test]
fn labels_are_checked_wherever_they_stand() {
    for text in [
        "(1, {}) ⇓ 1 by Skip",
        "(1, {}) ⇓ 1 (Skip)",
        "[Skip] (1, {}) ⇓ 1",
        "Skip: (1, {}) ⇓ 1",
        "(1, {}) ⇓ 1\nby Skip",
        "(1, {}) ⇓ 1 by Skip {}",
    ] {
        refused(text, 1, WrongRule, "Num, not Skip");
    }
    refused("---- Skip\n(1, {}) ⇓ 1", 2, WrongRule, "Num, not Skip");
    refused("---- Magic\n(1, {}) ⇓ 1", 2, UnknownRule, "no rule `Magic`");
    refused("(1, {}) ⇓ 1 by Magic", 1, UnknownRule, "no rule `Magic`");
    refused("(-(1), {}) ⇓ -1\n  (1, {}) ⇓ 1 by Skip, see D1\nD1: (1, {}) ⇓ 1 by Num", 3, WrongRule, "Num, not Skip");
}

#[test]
fn parts_must_exist_prove_what_cites_them_and_not_be_circular() {
    let looping = "(while true do skip od, {}) ⇓ {}";
    let round =
        |next: &str| format!("{looping}\n  (true, {{}}) ⇓ true\n  (skip, {{}}) ⇓ {{}}\n  {looping} see {next}\n");
    refused(&format!("D1: {}", round("D1")), 4, Citation, "rests on itself");
    refused(&format!("D1: {}D2: {}", round("D2"), round("D1")), 8, Citation, "rests on itself");
    refused(&round("D7"), 4, Citation, "no part named `D7`");
    refused("D1: (1, {}) ⇓ 2 see D1", 1, Citation, "rests on itself");
    refused(
        &format!("1. (true, {{}}) ⇓ true\n2. (skip, {{}}) ⇓ {{}}\n3. {looping} by While 1, 2, 3"),
        3,
        Citation,
        "rests on itself",
    );
    refused("1. (1, {}) ⇓ 1\n2. (1 + 1, {}) ⇓ 2 by BinOp 1, 5", 2, Citation, "no line numbered `5`");
    refused("(-(1), {}) ⇓ -2\n  (1, {}) ⇓ 2 see D1\nD1: (2, {}) ⇓ 2", 2, Citation, "proves something else");
    refused("(1, {}) ⇓ 1\n\nD1: (2, {}) ⇓ 2", 3, Structure, "nothing cites the part `D1`");
    assert_eq!(verdict("(-(1), {}) ⇓ -1\n  D1\nD1: (1, {}) ⇓ 1\nD1: (1, {}) ⇓ 1"), Verdict::Invalid);
}

#[test]
fn text_with_a_judgment_is_never_passed_over() {
    let right = "(1, {}) ⇓ 1";
    for wrong in [
        "(x := 1, {}) ⇓ {x -> 2}",
        "(x := 1, {}) -> {x -> 2}",
        "Problem 1: (x := 1, {}) = {x -> 2}",
        "x := 1, {}) -> {x -> 2}",
        "We get (2, {}) ⇓ 3 here",
        "(x := 1, {}) {x -> 2}",
        "oops 1 by Assign",
    ] {
        for text in [
            format!("{wrong}\n  {right}"),
            format!("{wrong}\n\n{right}"),
            format!("{right}\n\n{wrong}"),
            format!("{right} by Num {wrong}"),
            format!("{right} by Num since {wrong}"),
            format!("```\n{right}\n```\n{wrong}"),
            format!("```{wrong}\n{right}\n```"),
            format!("{right} by Num {{}}\n{wrong}"),
            format!("--- Num\n{right}\n\n{wrong}"),
            format!("--- Num {wrong}\n{right}"),
            format!("m = {{}} {wrong}\n{right}"),
        ] {
            let is_only_words = wrong.starts_with("oops") && text.contains("since");
            assert!(is_only_words || verdict(&text) != Verdict::Valid, "{text}");
        }
    }
    assert_eq!(checked(&MINIML, "|- 1 -> 2\n  |- 1 ⇓ 1", None).0.verdict, Verdict::Invalid);
    refused(&format!("{right}\n{right}"), 2, Structure, "not a premise");
    refused(&format!("{right} by Num {{"), 1, Structure, "never closed");
    refused(&format!("{right} by Num {{}} }}"), 1, Structure, "closes nothing");
}

#[test]
fn abbreviations_capture_nothing() {
    let captured = "`x` cannot be an abbreviation, because it is a variable";
    refused("x = 5\n(x := 1, {}) ⇓ {x -> 1}\n  (1, {}) ⇓ 1", 1, Abbreviation, captured);
    refused("(x, m) ⇓ 7\nx = 5\nm = {x -> 7}", 2, Abbreviation, captured);
    refused(
        "x = 5\n(let x = 1 in skip, {}) ⇓ {}\n  (1, {}) ⇓ 1\n  (skip, {x -> 1}) ⇓ {x -> 1}",
        1,
        Abbreviation,
        captured,
    );
    assert_refused(&MINIML, "x = 5\n\ny = 1 |- fun x -> x ⇓ <y = 1, fun x -> x>", 1, Abbreviation, captured);
    assert_valid(&SIMP, "x = 5\n(x, {}) ⇓ 5", 1);
    let (report, shown) = checked(&SIMP, "x = 5\n(x, {}) ⇓ 5", Some("(x, {}) ⇓ ?"));
    assert!(report.verdict == Verdict::Invalid && shown.contains("a variable in the goal"), "{shown}");
}

#[test]
fn bad_abbreviations_get_one_short_refusal() {
    refused("m = m[x <- 1]\n(skip, m) ⇓ m", 1, Abbreviation, "in terms of itself");
    refused("a = b + 1\nb = a + 1\n(a, {}) ⇓ 1", 2, Abbreviation, "in terms of itself, through `a`");
    refused("m = {}\nm = {x -> 1}\n(skip, m) ⇓ m", 2, Abbreviation, "defined twice");
    refused("m = {x -> }\n(skip, m) ⇓ m", 1, Syntax, "expected a number");
    refused("m = {}[x <- 1] = {x -> 2}\n(skip, m) ⇓ m", 1, Syntax, "the two sides differ");
    let doubling: String = (1..200).map(|number| format!("C{number} = C{0}; C{0}\n", number - 1)).collect();
    let text = format!("C0 = skip\n{doubling}(while false do C199 od, {{}}) ⇓ {{}}\n  (false, {{}}) ⇓ false");
    let (report, shown) = checked(&SIMP, &text, None);
    assert!(report.is_past_limit() && report.errors.len() == 1 && shown.len() < 600, "{shown}");
}

#[test]
fn a_goal_refuses_anything_else() {
    let with_goal = |goal| checked(&SIMP, "(x, {x -> 1}) ⇓ 1", Some(goal)).0;
    assert_eq!(with_goal("(x, {x -> 1}) ⇓ ?").verdict, Verdict::Valid);
    for goal in ["(x, {x -> 1}) ⇓ 2", "(x, {x -> 1, y -> 2}) ⇓ ?", "(1, {x -> 1}) ⇓ ?", "(skip, {}) ⇓ ?"] {
        assert_eq!(with_goal(goal).errors.iter().map(|error| error.kind).collect::<Vec<_>>(), [WrongGoal]);
    }
}

#[test]
fn options_require_labels_and_side_conditions() {
    let mut options = CheckOptions::default();
    (options.labels_required, options.conditions_required) = (true, true);
    let errors = |text: &str| -> Vec<_> {
        check_text(&SIMP, &mut SIMP.terms(), text, &options)
            .errors
            .iter()
            .map(|error| (error.line, error.kind))
            .collect()
    };
    assert_eq!(errors(CONDITIONAL), []);
    assert_eq!(
        errors(&CONDITIONAL.replace("  by Ident", "").replace("2 + 3 = 5", "")),
        [(3, MissingLabel), (7, MissingCondition)]
    );
}

#[test]
fn a_limit_is_no_answer() {
    let big = "9".repeat(60_000);
    let (report, shown) =
        checked(&SIMP, &format!("n = {big}\n(n * n, {{}}) ⇓ 1\n  (n, {{}}) ⇓ n\n  (n, {{}}) ⇓ n"), None);
    assert!(report.is_past_limit() && report.verdict == Verdict::Incomplete, "{shown}");
}

#[test]
fn stored_derivations_are_checked_again() {
    let json = |steps: &str| format!("{{\"version\": 1, \"language\": \"simp\", \"steps\": [\n{steps}]}}");
    let leaf = r#"{"judgment": "(1, {}) ⇓ 1", "rule": "Num"}"#;
    let root = |rest: &str| json(&format!("{leaf},\n{{\"judgment\": \"(-(1), {{}}) ⇓ -1\", {rest}}}"));
    assert_valid(&SIMP, &root(r#""premises": [0]"#), 2);
    refused(&root(r#""premises": [0], "rule": "Num""#), 3, WrongRule, "Neg, not Num");
    refused(&root(r#""premises": [0], "conditions": ["1 = 2"]"#), 3, WrongArithmetic, "does not hold");
    refused(&root(r#""premises": [0, 1]"#), 3, Citation, "does not come before it");
    refused(&json(&format!("{leaf},\n{leaf}")), 2, Structure, "not a premise");
    assert_eq!(verdict(&json("")), Verdict::Unreadable);
    let (_, shown) = checked(&MINIML, &root(r#""premises": [0]"#), None);
    assert!(shown.contains("in the language `simp`, not in `miniml`"), "{shown}");
}
