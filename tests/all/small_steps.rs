//! `trace`, and sequences of small steps as people write them.

use serde_json::Value;

use crate::support::{bigstep, bigstep_with_input};

const PROGRAM: &str = "let x = 1 in while x < 2 & not false do x := -x + 3 od; y := x";

fn check(text: &str, flags: &[&str]) -> Value {
    let run = bigstep_with_input(&[&["check", "-l", "simp-steps", "--json", "-"], flags].concat(), text);
    serde_json::from_str(&run.stdout).unwrap_or_else(|_| panic!("{run:?}"))
}

#[track_caller]
fn is_valid(text: &str, steps: u64) {
    let report = check(text, &[]);
    assert!(report["verdict"] == "valid" && report["judgments"] == steps, "{text}\n{report}");
}

/// Asserts that there is exactly one error.
#[track_caller]
fn is_wrong(text: &str, flags: &[&str], line: u64, reason: &str) {
    let report = check(text, flags);
    let [error] = &report["errors"].as_array().unwrap()[..] else { panic!("{text}\n{report}") };
    let has_reason = error["message"].as_str().unwrap().contains(reason);
    assert!(report["verdict"] == "invalid" && error["line"] == line && has_reason, "{text}\n{report}");
}

#[test]
fn a_run_ends_in_one_of_four_ways() {
    let trace = |program| bigstep(&["trace", "-e", program, "-f", "result", "--fuel", "500"]);
    assert_eq!(trace(PROGRAM).exits(0), "{y -> 2}\n");
    assert_eq!(trace("(7 - x - 2, {x -> 5})").exits(0), "(0, {x -> 5})\n");
    trace("x := 1; y := x / 0").fails(1, "stuck: division by zero");
    trace("(let x = 1 in skip); y := x").fails(1, "stuck: `x` is unset");
    trace("x := 1; while true do skip od").fails(1, "diverges: after 4 steps the run is where it was after 1 step");
    trace("x := 0; while true do x := x + 1 od").fails(1, "out of fuel");
    trace("(x := 1, {}) -> {x -> 2}").fails(1, "never comes to `{x -> 2}`");
    trace("x := ").fails(2, "expected");
    bigstep(&["trace", "-l", "simp", "-e", "skip"]).fails(2, "simp is not a small-step language");
}

#[test]
fn what_trace_writes_checks_as_valid() {
    for format in ["tree", "outline", "ron", "json"] {
        is_valid(&bigstep(&["trace", "-e", PROGRAM, "-f", format]).exits(0), 18);
    }
    for format in ["outline", "ron", "json"] {
        let written = bigstep(&["trace", "-e", PROGRAM, "-f", format, "--derivations"]).exits(0);
        is_valid(&written, 18);
        assert_eq!(check(&written.replace("-1 + 3 = 2", "-1 + 3 = 4"), &[])["verdict"], "invalid", "{format}");
    }
    let long = "i := 0; while i < 400 do i := i + 1; a := i; b := a; c := b od";
    let written = bigstep(&["trace", "-e", long]).exits(0);
    assert!(written.starts_with("C1 = "), "a long run names its commands");
    is_valid(&written, 5206);
}

#[test]
fn the_stored_format_stays_readable() {
    let stored = r#"Trace(version: 1, language: "simp-steps", ending: "finished", start: "(x := 1 + 1, {})",
        transitions: [Transition(to: "(x := 2, {})", rule: "BinOp"), Transition(to: "{x -> 2}")])"#;
    is_valid(stored, 2);
    is_wrong(&stored.replace("x -> 2", "x -> 3"), &[], 2, "`x` should be 2 here, not 3");
    let newer = check(&stored.replace("version: 1", "version: 2"), &[]);
    assert!(newer["errors"][0]["message"].as_str().unwrap().contains("format version 2"), "{newer}");
}

#[test]
fn a_derivation_of_one_step_is_not_a_sequence() {
    for format in ["tree", "outline", "json"] {
        is_valid(&bigstep(&["derive", "-l", "simp-steps", "-e", "x := 1 + 2; skip", "-f", format]).exits(0), 3);
    }
    is_valid("(x := 1 + 2, {})\n    -> (x := 3, {})  by Assign-Step\n  (1 + 2, {}) -> (3, {})", 2);
    is_wrong("(x := 1 + 2, {}) -> (x := 3, {})  by Assign-Step", &[], 1, "is missing");
}

#[test]
fn sequences_are_read_as_people_write_them() {
    for text in [
        "(x := 1 + 2; skip, {}) -> (x := 3; skip, {}) -> (skip, {x -> 3}) -> {x -> 3}",
        "(x := 1 + 2; skip, {}) -->\n(x := 3; skip, {}) -->\n(skip, {x -> 3}) -->\n{x -> 3}.",
        "Problem 2\n\n⟨x ::= 1+2; skip, {}⟩\n  ⟶ ⟨x ::= 3; skip, {}⟩  (Arith)\n  ⟶ ⟨skip, {x ↦ 3}⟩ [Seq, Assign]\n  ⟶ {x ↦ 3}\nDone.",
        "<x := 1 + 2; skip, {}> => <x := 3; skip, {}>\n<x := 3; skip, {}> => <skip, {x -> 3}>\n<skip, {x -> 3}> => {x -> 3}",
        "m1 = {x -> 3}\n1. (x := 1 + 2; skip, {})\n2. -> (x := 3; skip, {})  by BinOp, 1 + 2 = 3\n3. -> (skip, m1)\n4. -> m1  # the end",
        "(x := 1 + 2;\n skip, {})\n-> (x := 3;\n    skip, {})\n   by BinOp\n-> (skip, {}[x <- 3])\n-> {x -> 3}",
        "(x := 1 + 2; skip, {})\n(x := 3; skip, {})\n(skip, {x -> 3})\n{x -> 3}",
        "(x := 1 + 2; skip, {})\n-> (x := 3; skip, {})\n-> (skip, {x -> 3})\n     (x := 3, {}) -> {x -> 3}  by Assign\n-> {x -> 3}",
    ] {
        is_valid(text, 3);
    }
    is_valid("(y := -x, {x -> 2})\n-> (y := -2, {x -> 2})\n-> {x -> 2, y -> -2}", 2);
    is_valid("(1 + 1 + 1, {}) -> (2 + 1, {})\n  (2 + 1, {}) -> (3, {})", 2);
    let unrolled = "W = while x < 1 do x := 1; skip od\n(W, {})\n-> (if x < 1 then x := 1; skip; W else skip fi, {})";
    is_valid(unrolled, 1);
    is_wrong(&unrolled.replace("x := 1; skip; W", "skip; x := 1; W"), &[], 3, "should have");
    is_valid("(y := 1 + 1 + z, {})\n-> (y := 2 + z, {})  (stuck)", 1);
    is_valid(
        "W = while true do skip od\n(W, {})\n-> (if true then skip; W else skip fi, {})\n-> (skip; W, {})\n-> (W, {})",
        3,
    );
}

#[test]
fn a_wrong_step_is_one_error_with_its_reason() {
    let cases = [
        ("(x := 1 + 2, {})\n-> (x := 4, {})\n-> {x -> 4}", 2, "should have 3 where it has 4"),
        ("(x := 1 + 2 + 3, {})\n-> (x := 6, {})\n-> {x -> 6}", 2, "takes 2 steps at once"),
        ("(x := 1, {})\n-> (x := 1, {})\n-> {x -> 1}", 2, "changes nothing"),
        ("(x := 1, {})\n-> (skip, {x -> 1})\n-> {x -> 1}", 2, "no `skip` remains"),
        ("(x + x, {x -> 1})\n-> (x + 1, {x -> 1})\n-> (1 + 1, {x -> 1})\n-> (2, {x -> 1})", 2, "the left operand `x`"),
        ("(let x = 1 in skip, {})\n-> {x -> 1}", 2, "`x` is local to the let"),
        ("(x := 1, {})\n-> {x -> 1}\n(x := 9, {}) ->", 3, "it is final"),
        ("(skip, {})\n-> {}\n-> {}", 3, "it is final"),
        ("(x := y, {})\n-> (x := 0, {})\n-> {x -> 0}", 2, "`y` is unset"),
        ("(x := 1 + 2, {})\n-> (x := 3, {})  by Rel\n-> {x -> 3}", 2, "does not use Rel"),
        ("(x := 1 + 2, {})\n-> (x := 3, {})  by Magic\n-> {x -> 3}", 2, "there is no rule `Magic`"),
        ("(x := 1 + 2, {})\n-> (x := 3, {})  by BinOp, 1 + 2 = 4\n-> {x -> 3}", 2, "is 3, not 4"),
        ("(x := 1 + 2, {})\n-> (x := 3 {})\n-> {x -> 3}", 2, "expected"),
        ("(1 + 1 + 1, {}) -> (2 + 1, {})\n(2 + 1, {}) -> (3, {})\n(2 + 2, {}) -> (4, {})", 3, "does not start where"),
        ("(x := 1 + 2, {}) ->* {x -> 4}", 1, "does not come to this"),
        ("-> (x := 3, {})\n-> {x -> 3}", 1, "does not say where it starts"),
    ];
    for (text, line, reason) in cases {
        is_wrong(text, &[], line, reason);
    }
    let under = check("(x := 1 + 2, {})\n-> (x := 3, {})\n    (1 + 2, {}) -> (4, {})\n-> {x -> 3}", &[]);
    assert_eq!(under["errors"].as_array().unwrap().len(), 2, "the wrong premise, and the step that misuses it");
    let right = "(x := 1 + 2, {})\n-> (x := 3, {})  by BinOp\n-> {x -> 3}";
    is_wrong(right, &["--goal", "(x := 2 + 1, {}) -> ?"], 1, "should start at `(x := 2 + 1, {})`");
    is_wrong(right, &["--goal", "(x := 1 + 2, {}) -> {x -> 4}"], 3, "should end at `{x -> 4}`");
    is_wrong(right, &["--require-labels"], 3, "does not name its rule");
    is_wrong(right, &["--require-conditions"], 2, "does not show its side condition");
}

#[test]
fn an_unfinished_sequence_is_incomplete() {
    for (text, reason) in [
        ("(x := 1 + 2, {})\n-> (x := 3, {})", "the run goes on"),
        ("(x := 1 + 2, {})\n->* {x -> 3}", "stands for 2 steps"),
        ("(x := 1 + 2, {})\n...\n-> {x -> 3}", "stands for 2 steps"),
        ("(x := 1 + 2, {})\n-> ?\n-> {x -> 9}", "(x := 1 + 2, {}) → ?"),
        ("(x := 1 + 2, {})\n-> (x := 3, {})\n-> {x -> ?}", "{x -> ?}"),
    ] {
        let report = check(text, &[]);
        assert!(report["verdict"] == "incomplete" && report["open"].to_string().contains(reason), "{text}\n{report}");
    }
    let hint = &check("(x := 1 + 2 + 3, {})\n-> (x := 3 + 3, {})", &["--hint"])["hint"];
    assert_eq!(hint["message"], "use BinOp for `(3 + 3, {}) → (6, {})`");
}

#[test]
fn no_change_to_a_digit_leaves_a_sequence_valid() {
    let simp = bigstep_semantics::Language::built_in("simp-steps").unwrap();
    let written = bigstep(&["trace", "-e", PROGRAM]).exits(0);
    let mut tried = 0;
    for (at, _) in written.match_indices(|c: char| c.is_ascii_digit()) {
        let damaged = format!("{}7{}", &written[..at], &written[at + 1..]);
        let report = bigstep_derive::check_text(&simp, &mut simp.terms(), &damaged, &Default::default());
        assert_eq!(report.verdict.name(), "invalid", "{damaged}");
        tried += 1;
    }
    assert!(tried > 60);
}

#[test]
fn runs_are_drawn_with_their_errors_and_blanks() {
    for format in ["html", "svg", "latex", "typst"] {
        let drawn = |flags: &[&str]| bigstep(&[&["trace", "-e", "x := 40 + 2", "-f", format], flags].concat()).exits(0);
        assert!(drawn(&["--derivations"]).len() > drawn(&[]).len(), "{format}");
        assert_ne!(drawn(&["--blank"]), drawn(&[]), "{format}");
    }
    assert!(!bigstep(&["trace", "-e", "x := 40 + 2", "--blank"]).exits(0).contains("42"));
    let long = bigstep(&["trace", "-e", PROGRAM, "-f", "latex", "--max-judgments", "4"]).exits(0);
    assert!(long.contains("14 steps left out"), "{long}");
    let marked = bigstep_with_input(&["render", "-l", "simp-steps", "-"], "(x := 1, {})\n-> {x -> 2}").exits(1);
    assert!(marked.contains("Invalid: 1 error.") && marked.contains("Line 2 is wrong: `x` should be 1"), "{marked}");
}
