//! Draws 5,000 homework-size figures, as grading a large class does, beside writing their outlines.

use std::hint::black_box;

use bigstep_derive::{Evaluator, outline};
use bigstep_reports::{Document, Figure, Format, Options};
use bigstep_semantics::Language;
use cpu_time::ThreadTime;

const FIGURES: usize = 5000;
const PROGRAM: &str = "while i < 3 do s := s + i; i := i + 1 od";

fn main() {
    let simp = Language::built_in("simp").expect("a built-in language");
    let mut terms = simp.terms();
    let goal = simp.goal(&mut terms, PROGRAM, Some("{i -> 0, s -> 0}")).expect("a program");
    let outcome = Evaluator::new(&simp).derive(&mut terms, goal).ok().and_then(|outcome| outcome.derived());
    let checked = outcome.expect("a derivation");
    println!("{FIGURES} figures of {} judgments, in processor time on one thread", checked.judgment_count());

    let baseline = seconds(|| outline(&simp, &mut terms, &checked));
    println!("{:<22}{baseline:>6.2} s", "outline");
    let cases = [
        ("html", Format::Html, true),
        ("html without details", Format::Html, false),
        ("tree", Format::Tree, false),
        ("latex", Format::Latex, false),
        ("svg", Format::Svg, false),
    ];
    for (name, format, details) in cases {
        let mut options = Options::default();
        (options.fragment, options.details) = (true, details);
        let taken = seconds(|| {
            let mut document = Document::new(&simp, "");
            document.figure(Figure::checked(&checked)).render(&mut terms, format, &options).expect("a document").text
        });
        println!("{name:<22}{taken:>6.2} s  {:>5.1} times the outline", taken / baseline);
    }
}

fn seconds(mut draw: impl FnMut() -> String) -> f64 {
    let start = ThreadTime::now();
    (0..FIGURES).for_each(|_| drop(black_box(draw())));
    start.elapsed().as_secs_f64()
}
