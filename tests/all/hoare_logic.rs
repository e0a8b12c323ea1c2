//! Hoare logic: proofs built and checked, with a solver and without one.

use crate::support::{Run, command, run};

const STRENGTHENED: &str =
    "{x < 100} y := x {y < 500}  by PreStr\n  x < 100 --> x < 500\n  {x < 500} y := x {y < 500}  by Assign\n";
const SUM: &str = "{n >= 0} i := 0; s := 0; \
    while i < n invariant 2 * s = i * (i - 1) & i <= n do s := s + i; i := i + 1 od {2 * s = n * (n - 1)}";

/// Runs a command on standard input, with this `PATH` if one is given.
fn hoare(path: Option<&std::path::Path>, arguments: &[&str], input: &str) -> Run {
    let mut command = command(&[arguments, &["-l", "simp-hoare", "-"]].concat());
    command.envs(path.map(|path| ("PATH", path)));
    run(&mut command, input.as_bytes())
}

fn with_z3(arguments: &[&str], input: &str) -> Run {
    hoare(None, arguments, input)
}

fn without_solver(arguments: &[&str], input: &str) -> Run {
    hoare(Some(tempfile::tempdir().unwrap().path()), arguments, input)
}

#[track_caller]
fn says(run: Run, status: i32, parts: &[&str]) {
    let text = run.exits(status);
    assert!(parts.iter().all(|part| text.contains(part)), "expected {parts:?} in:\n{text}");
}

#[test]
fn without_a_solver_only_the_trivial_is_decided() {
    says(
        without_solver(&["check"], STRENGTHENED),
        1,
        &["incomplete", "`x < 100 --> x < 500` could not be decided", "install"],
    );
    says(without_solver(&["check"], &STRENGTHENED.replace("x < 100", "x < 9000")), 1, &["incomplete"]);
    says(without_solver(&["check"], &STRENGTHENED.replace("x < 100", "z = 1 & x < 500")), 0, &["valid"]);
    without_solver(&["derive"], "{x < 100} y := x {y < 500}").fails(1, "incomplete: `x < 100 --> x < 500`");
    says(
        without_solver(&["derive", "-f", "outline"], "{?} y := x + 1 {y < 5}"),
        0,
        &["{x + 1 < 5} y := x + 1 {y < 5}"],
    );
}

#[test]
#[cfg(unix)]
fn a_solver_that_never_answers_is_stopped() {
    use std::os::unix::fs::PermissionsExt;
    let folder = tempfile::tempdir().unwrap();
    let program = folder.path().join("z3");
    std::fs::write(&program, "#!/bin/sh\nexec /bin/sleep 600\n").unwrap();
    std::fs::set_permissions(&program, std::fs::Permissions::from_mode(0o755)).unwrap();
    let run = hoare(Some(folder.path()), &["check", "--solver-timeout", "1"], STRENGTHENED);
    says(run, 1, &["incomplete", "z3 gave no answer in 1 s"]);
}

#[test]
fn the_forward_assignment_axiom_is_named_as_a_mistake() {
    for proof in [
        "{x = 0} x := 1 {1 = 0}  by Assign",
        "{x = 0} x := x + 1 {x + 1 = 0}",
        "{x = 0} x := 1 {x = 0 & x = 1}",
        "{true} x := x + 1 {x = x + 1}",
    ] {
        says(
            without_solver(&["check", "--json"], proof),
            1,
            &["\"invalid\"", "forward assignment axiom", "\"mistake\":\"Forward-Assign"],
        );
    }
}

#[test]
fn wrong_proofs_are_refused_with_their_reason() {
    for (proof, reason) in [
        ("{x < 100} y := x {y < 500}  by Assign", "should have 500 where it has 100"),
        ("{x = 1} skip {x = 2}  by Skip", "Skip"),
        (
            "{true} while x < 1 do skip od {true & x < 1}\n  {true & x < 1} skip {true}\n    {true} skip {true}",
            "guard `x < 1` is false",
        ),
        ("{true} y := 1 {y = 2}\n  {1 = 2} y := 1 {y = 2}", "`true --> 1 = 2` is false"),
        ("{x = 1} skip {x = 1}  by PreStr\n  true --> true\n  {x = 1} skip {x = 1}", "does not belong to this step"),
    ] {
        says(without_solver(&["check"], proof), 1, &["invalid", reason]);
    }
}

#[test]
fn brackets_in_a_conjunction_and_invariants_make_no_difference() {
    let proof = "{a = 1 & b = 2} while x < 1 invariant true do skip od {(a = 1 & b = 2) & not (x < 1)}  by While\n  \
        {a = 1 ∧ (b = 2 ∧ x < 1)} skip {a = 1 & b = 2}  (Precondition Strengthening)\n    {a = 1 & b = 2} skip {a = 1 & b = 2}";
    let goal = "{a = 1 & b = 2} while x < 1 do skip od {a = 1 & b = 2 & not x < 1}";
    says(without_solver(&["check", "--goal", goal], proof), 0, &["valid, 3 judgments"]);
}

#[test]
fn a_negated_variable_may_become_a_negative_numeral() {
    for (before, status) in [("-2 < 0", 0), ("-(2) < 0", 0), ("2 < 0", 1), ("-3 < 0", 1), ("true", 1)] {
        without_solver(&["check"], &format!("{{{before}}} x := 2 {{-x < 0}}  by Assign")).exits(status);
    }
}

#[test]
fn derive_says_what_it_lacks() {
    let derive = |goal| without_solver(&["derive"], goal);
    derive("{true} x := 0; while x < 1 do skip od {true}").fails(1, "write it as `while B invariant P do C od`");
    derive("{true} let x = 1 in skip {true}").fails(1, "no rule proves this of `let x = 1 in skip`");
    derive("{true} x := 1 {?}").fails(2, "nothing determines the `?`");
    without_solver(&["derive", "--fuel", "2"], "{true} skip; skip; skip {true}").fails(1, "out of fuel");
    let branches: String = (0..40).map(|n| format!("if x < {n} then x := x + 1 else x := x * 2 fi; ")).collect();
    without_solver(&["derive"], &format!("{{true}} {branches} skip {{x = 0}}")).fails(2, "take more than 32 MiB");
}

#[test]
#[ignore = "needs z3"]
fn strengthening_is_proved_or_refused_with_a_value() {
    let unwritten = STRENGTHENED.replace("  x < 100 --> x < 500\n", "");
    for proof in [STRENGTHENED, &unwritten, &unwritten.replace("by PreStr", ""), &STRENGTHENED.replace("-->", "⇒")] {
        says(with_z3(&["check"], proof), 0, &["valid"]);
        let refusal = with_z3(&["check"], &proof.replace("x < 100", "x < 9000")).exits(1);
        let value =
            refusal.split_once("`x < 9000 --> x < 500` is false when x = ").unwrap_or_else(|| panic!("{refusal}")).1;
        assert!((500..9000).contains(&value.lines().next().unwrap().parse::<i32>().unwrap()), "{refusal}");
    }
    says(
        with_z3(&["check"], "{x < 2} skip {x < 1}\n  {x < 2} skip {x < 2}"),
        1,
        &["PostWeak needs", "is false when x = 1"],
    );
    says(
        with_z3(&["check"], &STRENGTHENED.replace("x < 100 --> x < 500", "x < 500 --> x < 100")),
        1,
        &["is false when"],
    );
}

#[test]
#[ignore = "needs z3"]
fn derived_proofs_check_in_every_written_format() {
    let division = "{x >= 0 & y > 0} q := 0; r := x; \
        while r >= y invariant x = q * y + r & r >= 0 do r := r - y; q := q + 1 od {x = q * y + r & 0 <= r & r < y}";
    let absolute = "{true} y := x; if y < 0 then y := -y else skip fi; z := y {z >= 0 & (z = x or z = -x)}";
    for goal in [SUM, division, absolute, "{x <= 10} while x < 10 do x := x + 1 od {x = 10}"] {
        for format in ["tree", "outline", "json", "ron"] {
            let proof = with_z3(&["derive", "-f", format], goal).exits(0);
            says(
                with_z3(&["check", "--goal", goal, "--require-labels", "--require-conditions"], &proof),
                0,
                &["valid"],
            );
        }
    }
    with_z3(&["derive"], &SUM.replace(" & i <= n", "")).fails(1, "--> 2 * s = n * (n - 1)` is false when i = ");
}
