//! `-f coq`

use std::fs;
use std::process::Command;

use crate::support::{Run, bigstep, bigstep_with_input, run};

const EVERY_RULE: &str = "let x = -7 / 2 in while not x >= 0 & true do x := x + 1; \
    if false & y < 1 or x != -(1) or false then B := x % 2 * 18446744073709551616 else skip fi od; \
    if not true then skip else a := x - 1 fi";

/// Its names are Coq's own, or would end a comment; its rules nest calls and substitute.
const AWKWARD: &str = r#"language awkward
syntax
  fix, x : identifier
  n, end : natural
  σ      : map n -> e
  v ::= n | fun x -> e
  e ::= n | x | fun x -> e @binds(x, e) | e e @application | "(*" e "*)" | (e)
  right ->
  left @application
judgment σ |- e ⇓ v  given σ, e
rule Axiom
  σ |- v ⇓ v
rule App*)"
  σ |- e1 ⇓ fun fix -> e    σ |- e2 ⇓ v2    σ |- e[v2/fix] ⇓ v
  ------------------------------------------------------------
  σ |- e1 e2 ⇓ v
rule Qed.
  σ |- e ⇓ n
  ------------------  where end = max(abs(n - 9), min(n, 2)) + size(remove(σ[n <- e], 10))  provided has(σ, 2) and not n = 0
  σ |- (* e *) ⇓ end
"#;

fn coqc(source: &str) -> Run {
    let folder = tempfile::tempdir().unwrap();
    let theorem = if source.contains("Theorem trace") { "trace" } else { "derivation" };
    fs::write(folder.path().join("proof.v"), format!("{source}\nPrint Assumptions {theorem}.\n")).unwrap();
    run(Command::new("coqc").arg("proof.v").current_dir(folder.path()), b"")
}

fn assert_proved(source: &str) {
    assert!(coqc(source).exits(0).contains("Closed under the global context"));
}

fn awkward(goal: &str) -> Run {
    bigstep_with_input(&["derive", "-l", "-", "-f", "coq", "-e", goal], AWKWARD)
}

#[test]
#[ignore = "needs coqc"]
fn coq_accepts_a_derivation_and_refuses_a_tampered_one() {
    assert_proved(&bigstep(&["derive", "-f", "coq", "-e", EVERY_RULE, "-m", "{x -> 17}"]).exits(0));
    let sum = bigstep(&["derive", "-f", "coq", "-e", "let x = 5 in y := x + 3", "-m", "{x -> 17}"]).exits(0);
    // The sum is wrong throughout, so only the side condition can object.
    coqc(&sum.replace("(Integer 8)", "(Integer 9)")).fails(1, "Error");
    let (proof, theorem) = sum.split_once("Theorem").unwrap();
    coqc(&format!("{proof}Theorem{}", theorem.replace("(Integer 17)", "(Integer 5)"))).fails(1, "Error");
}

#[test]
#[ignore = "needs coqc"]
fn coq_accepts_a_trace_and_refuses_another_ending() {
    let program = "let y = 2 in while x < y do x := x + 1 od";
    let source = bigstep(&["trace", "-f", "coq", "-e", program, "-m", "{x -> 1}"]).exits(0);
    assert_proved(&source);
    let (proof, theorem) = source.split_once("Theorem").unwrap();
    assert!(theorem.contains("(Entry (Identifier \"x\") (Integer 2) (Empty sort_m)).\n"), "{theorem}");
    coqc(&format!("{proof}Theorem{}", theorem.replace("\"x\") (Integer 2)", "\"x\") (Integer 3)"))).fails(1, "Error");
}

#[test]
#[ignore = "needs coqc"]
fn coq_accepts_other_languages() {
    for (language, goal) in [
        ("examples/miniml.lang", "let rec f n = if n < 1 then 1 else n * f (n - 1) in f 3"),
        ("copl-while", "while (0 < x && true) do x := x - 1 changes x = 2, y = 0 to ?"),
        ("simp-steps", "let x = 1 in x := x + 1"),
    ] {
        assert_proved(&bigstep(&["derive", "-l", language, "-f", "coq", "-e", goal]).exits(0));
    }
    assert_proved(&awkward("{10 -> 0, 2 -> x} |- (* (fun x -> (fun x -> x) x) 3 *) ⇓ ?").exits(0));
}

#[test]
fn a_proof_assumes_nothing() {
    let source = bigstep(&["derive", "-f", "coq", "-e", EVERY_RULE]).exits(0);
    assert!(["Admitted", "admit", "Axiom", "Parameter", "Hypothesis"].iter().all(|word| !source.contains(word)));
    assert!(source.contains("Theorem derivation : holds_C "));
}

#[test]
fn what_has_no_faithful_proof_is_refused() {
    assert_eq!(bigstep(&["derive", "-f", "coq", "-e", "x := y"]).fails(1, "stuck").stdout, "");
    bigstep_with_input(&["render", "-", "-f", "coq"], "(1, {}) => 2").fails(2, "only a valid derivation");
    bigstep_with_input(&["render", "-", "-l", "simp-hoare", "-f", "coq"], "{true} skip {true}")
        .fails(2, "Coq could not compute");
    awkward("{} |- (fun x -> fun y -> x) (fun z -> y) ⇓ ?").fails(2, "renames a bound variable");
}
