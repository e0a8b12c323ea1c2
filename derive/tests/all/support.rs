//! Checks texts and derives goals.

use std::sync::LazyLock;

use bigstep_derive::{CheckOptions, Checked, ErrorKind, Evaluator, Report, Verdict, check_text};
use bigstep_semantics::{Language, Terms};

pub static SIMP: LazyLock<Language> = LazyLock::new(|| Language::built_in("simp").unwrap());
pub static MINIML: LazyLock<Language> =
    LazyLock::new(|| Language::parse(include_str!("../../../examples/miniml.lang")).unwrap());

/// The report on `text`, and how a terminal shows it.
pub fn checked(language: &Language, text: &str, goal: Option<&str>) -> (Report, String) {
    let mut terms = language.terms();
    let mut options = CheckOptions::default();
    options.goal = goal.map(|goal| language.parser().with_holes().judgment(&mut terms, goal).unwrap());
    let report = check_text(language, &mut terms, text, &options);
    assert_eq!(report.verdict == Verdict::Valid, report.checked().is_some());
    let mut shown = report.render(language, &terms, "work.drv", text, false);
    if let Some((step, next)) = report.next_step(language, &mut terms) {
        shown += &format!("  next, at line {}: {}\n", report.step(step).line, next.message);
    }
    (report, shown)
}

#[track_caller]
pub fn assert_valid(language: &Language, text: &str, judgments: u64) {
    let (report, shown) = checked(language, text, None);
    assert_eq!((report.verdict, report.judgments), (Verdict::Valid, judgments), "\n{text}\n{shown}");
}

/// Asserts that `text` is invalid for exactly one reason.
#[track_caller]
pub fn assert_refused(language: &Language, text: &str, line: usize, kind: ErrorKind, reason: &str) {
    let (report, shown) = checked(language, text, None);
    let errors: Vec<_> = report.errors.iter().map(|error| (error.line, error.kind)).collect();
    assert_eq!((report.verdict, errors), (Verdict::Invalid, vec![(line, kind)]), "\n{text}\n{shown}");
    assert!(report.errors[0].message.contains(reason), "expected {reason:?} in\n{shown}");
}

pub fn derived(language: &Language, terms: &mut Terms, goal: &str, fuel: u64) -> Option<Checked> {
    let goal = language.goal(terms, goal, None).unwrap_or_else(|error| panic!("{goal}: {error}"));
    Evaluator::new(language).with_fuel(fuel).derive(terms, goal).ok()?.derived()
}
