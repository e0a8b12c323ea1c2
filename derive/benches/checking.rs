//! Times reading and checking the sum loop's outline, beside deriving it and writing it.

use std::time::Instant;

use bigstep_derive::{CheckOptions, Evaluator, Verdict, check_text, outline};
use bigstep_semantics::Language;

const RUNS: usize = 5;

fn best_seconds<T>(mut run: impl FnMut() -> T) -> f64 {
    let time = |_| {
        let start = Instant::now();
        std::hint::black_box(run());
        start.elapsed().as_secs_f64()
    };
    (0..RUNS).map(time).fold(f64::INFINITY, f64::min)
}

fn main() {
    let simp = Language::built_in("simp").expect("SIMP is built in");
    for bound in [1_000, 10_000, 40_000] {
        let write = || {
            let mut terms = simp.terms();
            let program = format!("while i < {bound} do s := s + i; i := i + 1 od");
            let goal = simp.goal(&mut terms, &program, Some("{i -> 0, s -> 0}")).expect("the loop parses");
            let outcome = Evaluator::new(&simp).derive(&mut terms, goal).expect("the loop runs");
            outline(&simp, &mut terms, &outcome.derived().expect("the loop ends"))
        };
        let (text, judgments) = (write(), 13 * bound + 4);
        let checking = best_seconds(|| {
            let report = check_text(&simp, &mut simp.terms(), &text, &CheckOptions::default());
            assert_eq!((report.verdict, report.judgments), (Verdict::Valid, judgments));
        });
        let (writing, megabytes) = (best_seconds(write), text.len() as f64 / 1e6);
        println!(
            "{judgments} judgments, {megabytes:.1} MB: read and check {checking:.3} s, derive and write {writing:.3} s"
        );
    }
}
