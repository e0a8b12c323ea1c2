//! `bigstep derive` and `bigstep languages`.

use std::fs;

use crate::support::{bigstep, bigstep_with_input};

fn derive(program: &str, memory: &str, format: &str) -> crate::support::Run {
    bigstep(&["derive", "-e", program, "-m", memory, "-f", format])
}

#[test]
fn known_programs_give_their_results_and_counts() {
    for (program, memory, result, judgments) in [
        ("if x > 5 then y := 2 + 3 else y := 3 + 4 fi", "{x -> 7}", "{x -> 7, y -> 5}", 8),
        ("let x = 5 in (x := x + 3)", "{x -> 17}", "{x -> 17}", 6),
        ("let x = 5 in y := x", "{}", "{y -> 5}", 4),
        ("let x = x + 1 in let x = x * 2 in y := x", "{x -> 3}", "{x -> 3, y -> 8}", 10),
        ("if false & y < 1 then skip else x := 1 fi", "{}", "{x -> 1}", 5),
        ("while i < 10 do s := s + i; i := i + 1 od", "{i -> 0, s -> 0}", "{i -> 10, s -> 45}", 134),
        ("7 - 5 - 2", "{}", "0", 5),
        ("3 + 4 * 5 + 6", "{}", "29", 7),
        ("-7 / 2 * 10 + -7 % 2", "{}", "-31", 9),
        ("not x = 1", "{x -> 2}", "true", 4),
        ("let x = 1 in a := x; b := x", "{}", "{a -> 1, b -> 1}", 7),
        ("9223372036854775807 + 1", "{}", "9223372036854775808", 3),
        ("-9223372036854775808 / -1", "{}", "9223372036854775808", 3),
    ] {
        assert_eq!(derive(program, memory, "result").exits(0), format!("{result}\n"), "{program}");
        assert_eq!(derive(program, memory, "outline").exits(0).matches('⇓').count(), judgments, "{program}");
    }
}

#[test]
fn programs_without_a_derivation_say_why() {
    for (program, memory, reason) in [
        (
            "(let x = 1 in skip); y := x",
            "{}",
            "stuck: `x` is unset here: the let that bound it has ended\n  at (x, {}) ⇓ ?",
        ),
        ("(let z = 1 in skip); y := x", "{}", "stuck: `x` is unset here\n"),
        ("if y < 1 then skip else skip fi", "{}", "stuck: `y` is unset here"),
        ("x := 1 % (2 - 2)", "{}", "stuck: division by zero has no result\n  at (1 % (2 - 2), {}) ⇓ ?"),
        ("while true do skip od", "{}", "diverges"),
        ("while true do x := (x + 1) % 7 od", "{x -> -20}", "diverges"),
        ("while true do x := x + 1 od", "{x -> 0}", "out of fuel: there is no result after 2000000 judgments"),
    ] {
        assert_eq!(derive(program, memory, "result").fails(1, reason).stdout, "");
    }
}

#[test]
fn fuel_is_counted_in_judgments() {
    let with_fuel = |fuel| bigstep(&["derive", "-e", "x := 1 + 2", "-f", "result", "--fuel", fuel]);
    assert_eq!(with_fuel("4").exits(0), "{x -> 3}\n");
    with_fuel("3").fails(1, "out of fuel");
}

#[test]
fn a_goal_may_be_given_whole() {
    let goal = |text| bigstep(&["derive", "-e", text, "-f", "result"]);
    assert_eq!(goal("(x + 1, {x -> 2}) ⇓ ?").exits(0), "3\n");
    assert_eq!(goal("⟨x + 1, {x ↦ 2}⟩ => 3").exits(0), "3\n");
    goal("(x + 1, {x -> 2}) ⇓ 4").fails(1, "the result is `3`, not `4`");
    goal("(x + 1, ?) ⇓ 4").fails(2, "only the result");
    derive("(x, {x -> 1}) ⇓ ?", "{}", "result").fails(2, "has its memory already");
}

#[test]
fn a_syntax_error_shows_the_line_a_caret_and_what_was_expected() {
    let run = bigstep_with_input(&["derive", "-"], "x := 1;\r\nif x < 2 then skip fi\r\n")
        .fails(2, "expected `;` or `else`, but found `fi`");
    assert!(run.stderr.contains("2 | if x < 2 then skip fi\n  |                    ^^\n"), "{}", run.stderr);
    assert!(run.stderr.contains("the form is `if B then C else C fi`"));
    derive("skip", "{x -> 1, x -> 2}", "result").fails(2, "`x` is given twice");
    derive("x := \u{1b}[2J", "{}", "result")
        .fails(2, "expected an expression")
        .stderr
        .chars()
        .for_each(|c| assert_ne!(c, '\u{1b}'));
}

#[test]
fn the_output_file_picks_the_format() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name).to_str().unwrap().to_owned();
    assert_eq!(bigstep(&["derive", "-e", "skip", "-o", &path("a.drv")]).exits(0), "");
    assert_eq!(fs::read_to_string(path("a.drv")).unwrap(), "(skip, {}) ⇓ {}  by Skip\n");
    bigstep(&["derive", "-e", "skip", "-o", &path("a.docx")]).fails(2, "no format has the extension .docx");
    bigstep(&["derive", "-e", "skip", "-o", &path("missing/a.drv")]).fails(2, "cannot write");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn a_built_in_language_can_be_fed_back() {
    assert!(bigstep(&["languages"]).exits(0).starts_with("simp "));
    let file = bigstep(&["languages", "simp"]).exits(0);
    assert_eq!(bigstep_with_input(&["derive", "-l", "-", "-e", "1 + 1", "-f", "result"], file).exits(0), "2\n");
    bigstep(&["derive", "-l", "smip", "-e", "skip"]).fails(2, "there is no language or file `smip`");
}
