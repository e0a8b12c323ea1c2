//! Scores where proofs are not unique, and the evaluator has no one tree to follow.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use bigstep_grading::{ClassSolver, Grader, LoadOptions};
use bigstep_semantics::Solver;

use crate::support::{assignment, earns, load, mark};

const TYPING: &str = "\
|- (fun f -> f 1 + 2) (fun x -> x) : int
  |- fun f -> f 1 + 2 : (int -> int) -> int
    f : int -> int |- f 1 + 2 : int
      f : int -> int |- f 1 : int
        f : int -> int |- f : int -> int
        f : int -> int |- 1 : int
      f : int -> int |- 2 : int
  |- fun x -> x : int -> int
    x : int |- x : int
";

fn typing(task: &str) -> Grader {
    load(&assignment("language: \"copl-typingml4\",", task))
}

#[test]
fn a_typing_derivation_earns_by_the_constructs_that_it_covers() {
    let goal = TYPING.lines().next().unwrap();
    let (open, guided) =
        (typing(&format!("Derive(goal: {goal:?})")), typing(&format!("Derive(goal: {goal:?}, solution: {TYPING:?})")));
    let slip = TYPING.replace("|- x : int", "|- x : bool");
    let invented = format!("{goal}\n  |- fun f -> f 1 + 2 : bool -> int\n  |- fun x -> x : bool");
    for grader in [&open, &guided] {
        earns(grader, TYPING, 100.0, "");
        earns(grader, goal, 0.0, "not derived");
        earns(grader, &invented, 0.0, "only claimed");
        earns(grader, "|- 1 : int", 0.0, "another goal");
        let partial = mark(grader, &slip);
        assert!((40.0..90.0).contains(&partial.points) && !partial.attention.is_empty(), "{}", partial.text());
        assert!(mark(grader, &format!("{slip}    x : int |- x : int\n")).points <= partial.points);
    }
    earns(&guided, &slip, 77.78, "line 9");
    assert_eq!(open.key(0, None), None);
}

#[test]
fn blanks_in_such_a_proof_earn_only_what_is_added() {
    let given = TYPING.replace("x : int |- x : int", "?").replace("f : int -> int |- 2 : int", "?");
    let grader = typing(&format!("FillIn(tree: {given:?}, solution: {TYPING:?})"));
    earns(&grader, TYPING, 100.0, "");
    earns(&grader, &TYPING.replace("x : int |- x : int", "?"), 50.0, "`x`");
    earns(&grader, &given.replace("1 + 2", "1+2"), 0.0, "not derived");
}

const LOOP: &str = "while x < 5 do x := x + 1 od";

fn hoare_with(goal: &str, solver: ClassSolver) -> Result<Grader, String> {
    let text = assignment("language: \"simp-hoare\",", &format!("Derive(goal: {goal:?})"));
    let mut options = LoadOptions::default();
    options.solver = Some(solver);
    Grader::load_with(&text, &|_| Err(String::new()), &options).map_err(|errors| errors[0].to_string())
}

fn hoare(goal: &str) -> Result<Grader, String> {
    hoare_with(goal, ClassSolver::new(bigstep_harness::Z3::new(), Duration::MAX))
}

fn proof(invariant: &str, before_body: &str) -> String {
    format!(
        "{{x = 0}} {LOOP} {{x = 5}}\n  {{{invariant}}} {LOOP} {{{invariant} & not x < 5}}\n    \
         {{{invariant} & x < 5}} x := x + 1 {{{invariant}}}\n      {{{before_body}}} x := x + 1 {{{invariant}}}\n"
    )
}

#[test]
#[ignore = "needs z3"]
fn any_hoare_proof_earns_full_marks_and_a_trivial_invariant_none() {
    let guided = hoare("{x = 0} while x < 5 invariant x <= 5 do x := x + 1 od {x = 5}").unwrap();
    assert!(!guided.statement(0, None).given.contains("invariant"));
    earns(&guided, &guided.key(0, None).unwrap(), 100.0, "");
    earns(&guided, &proof("x <= 5", "x <= 5"), 62.5, "line 4");
    for grader in [guided, hoare(&format!("{{x = 0}} {LOOP} {{x = 5}}")).unwrap()] {
        earns(&grader, &proof("x <= 5", "x + 1 <= 5"), 100.0, "");
        earns(&grader, &proof("x < 6", "x + 1 < 6"), 100.0, "");
        for trivial in ["true", "false", "x = x", "x < x"] {
            earns(&grader, &proof(trivial, &trivial.replace('x', "x + 1")), 0.0, "shows nothing that the goal needs");
        }
        let weak = mark(&grader, &proof("x >= 0", "x + 1 >= 0"));
        assert!((10.0..=50.0).contains(&weak.points), "{}", weak.text());
    }
    assert!(hoare("{x = 0} x := 1 {x = 2}").err().unwrap().contains("no derivation"));
}

/// Takes some time to agree with everything, and counts how often it is asked.
struct Agreeable(Arc<AtomicUsize>);

impl Solver for Agreeable {
    fn run(&self, _: &str) -> Result<String, String> {
        self.0.fetch_add(1, Relaxed);
        std::thread::sleep(Duration::from_millis(1));
        Ok("unsat".into())
    }
}

#[test]
fn an_answer_has_only_so_much_of_the_solver_and_costs_no_other_answer_anything() {
    let asked = Arc::new(AtomicUsize::new(0));
    // With no time to spare, an answer has one claim decided.
    let grader =
        hoare_with("{x < 0} skip {x < 50}", ClassSolver::new(Agreeable(asked.clone()), Duration::ZERO)).unwrap();
    let weakening = |bounds: &[usize]| -> String {
        let line = |(depth, bound)| format!("{}{{x < {bound}}} skip {{x < 50}}\n", "  ".repeat(depth));
        bounds.iter().enumerate().map(line).collect()
    };
    let (long, short) = (weakening(&Vec::from_iter(0..=50)), weakening(&[0, 50]));
    let before = asked.load(Relaxed);
    let marks = mark(&grader, &long);
    assert_eq!(asked.load(Relaxed), before + 1);
    assert!(marks.points < 100.0 && marks.attention[0].contains("has used up its 0 s"), "{:?}", marks.attention);
    earns(&grader, &short, 100.0, "");
    assert_eq!((mark(&grader, &long), asked.load(Relaxed)), (marks, before + 1));
}
