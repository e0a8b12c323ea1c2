use std::num::NonZeroUsize;
use std::time::Duration;

use bigstep_harness::reference::{Command, parse_memory, print_memory};
use bigstep_harness::{
    Case, Function, Generator, GoalOptions, Report, SavedFailures, Settings, Shell, test_interpreter,
};
use proptest::test_runner::{Config, TestError, TestRunner};

use crate::support::simp;

fn right(program: &str, memory: &str) -> Option<String> {
    let mut memory = parse_memory(memory).unwrap();
    Command::parse(program).unwrap().run(&mut memory, &mut 10_000).ok().map(|()| print_memory(&memory))
}

fn few(cases: usize) -> Settings<'static> {
    let mut settings = Settings::default();
    settings.cases = NonZeroUsize::new(cases);
    settings
}

fn test(run: impl Fn(&Case) -> Option<String> + Send + Sync + 'static) -> Report {
    test_interpreter(&simp(), &Function::new(run), &few(100)).unwrap()
}

#[test]
fn a_right_interpreter_passes_and_is_sent_only_programs_that_end() {
    let report = test(|case| right(&case.program, &case.memory));
    report.assert_passed();
    assert!(report.outcomes.stuck > 0 && report.outcomes.derived + report.outcomes.stuck == 100, "{report}");
}

#[test]
fn a_wrong_answer_is_shrunk_and_explained() {
    let report = test(|case| right(&case.program.replace("<=", "<"), &case.memory));
    assert!(report.counterexamples[0].case.program.split(' ').count() <= 13, "{report}");

    // This leaks only the variable of a let that is the whole program, so no mistake of the file explains it all.
    let report = test(|case| match case.program.strip_prefix("let ") {
        Some(rest) => right(&rest.replacen(" = ", " := ", 1).replacen(" in ", "; ", 1), &case.memory),
        None => right(&case.program, &case.memory),
    });
    let found = &report.counterexamples[0];
    assert_eq!((found.case.program.as_str(), found.case.memory.as_str()), ("let x = 0 in skip", "{}"));
    assert_eq!((found.expected.as_deref(), found.actual.as_deref()), (Some("{}"), Some("{x -> 0}")));
    assert!(found.derivations[0].contains("by Let"));
}

#[test]
fn a_panic_is_a_crash() {
    let report = test(|case| {
        if case.program.contains("while") {
            std::panic::resume_unwind(Box::new("no loops"));
        }
        right(&case.program, &case.memory)
    });
    assert_eq!(report.counterexamples[0].message, "the interpreter crashes: a panic: no loops");
    assert_eq!(report.counterexamples[0].case.program, "while false do skip od");
}

#[test]
fn a_command_that_misbehaves_never_passes() {
    for (command, reason) in [
        ("head -n 1; echo oops >&2; exit 3", "crashes: exit status: 3\noops"),
        ("kill -s SEGV $$", "crashes: signal: 11"),
        ("sleep 30", "hangs"),
        ("yes", "floods"),
        ("true", "prints nothing"),
        (r"printf '<b>\033[31m\377'", "neither a result nor `stuck`"),
        ("echo stuck", "wrong answer"),
        ("sleep 30 & echo '{q -> 1}'", "wrong answer"),
    ] {
        let mut settings = few(3);
        settings.timeout = Duration::from_millis(if reason == "hangs" { 100 } else { 20_000 });
        let report = test_interpreter(&simp(), &Shell::new(command), &settings).unwrap();
        assert!(report.counterexamples[0].message.contains(reason), "{command}: {report}");
        assert!(!report.to_string().contains('\x1b') && !report.to_html().contains("<code><b>"));
    }
}

#[test]
fn cases_are_a_proptest_strategy_that_shrinks() {
    let simp = simp();
    let generator = Generator::new(&simp);
    let config = Config { failure_persistence: None, ..Config::default() };
    let mut runner = TestRunner::new_with_rng(config, TestRunner::deterministic().new_rng());
    let outcome = runner.run(&generator.cases(GoalOptions::default()), |case| {
        proptest::prop_assert!(!case.program.contains("let "));
        Ok(())
    });
    let Err(TestError::Fail(_, case)) = outcome else { panic!("{outcome:?}") };
    assert_eq!(case.goal, "(let x = 0 in skip, {}) ⇓ ?");
}

#[test]
fn version_1_of_saved_failures_is_read() {
    let frozen = "# bigstep failures, version 1\nsimp: (skip, {}) ⇓ ?\nsimp-steps: (skip, {}) → ?\n";
    let mut saved = SavedFailures::parse(frozen).unwrap();
    assert_eq!(saved.goals("simp"), ["(skip, {}) ⇓ ?"]);
    assert!(!saved.add("simp", "(skip, {}) ⇓ ?"));
    assert_eq!(saved.to_string(), frozen);
    assert_eq!(SavedFailures::parse("# bigstep failures, version 2\n"), None);
}
