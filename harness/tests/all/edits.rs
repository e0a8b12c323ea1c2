//! Right derivations are edited at random. Whatever is still accepted must agree with the reference
//! interpreter, and both readers of outlines must make the same of it.

use bigstep_derive::{CheckOptions, Evaluator, Report, Verdict, check_text, outline};
use bigstep_harness::reference::{Command, Condition, Expression, parse_memory, print_memory};
use bigstep_harness::{Generator, GoalOptions};
use bigstep_semantics::{Language, Terms};
use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

use crate::support::simp;

const KINDRED: &[&[&str]] = &[
    &["0", "1", "2", "3", "5", "-1"],
    &["x", "y", "z", "i"],
    &["+", "-", "*", "/", "%"],
    &["<", "<=", ">", ">=", "=", "!="],
    &["true", "false"],
    &["&", "or"],
    &["Ident", "Num", "Neg", "BinOp", "Rel", "Assign", "Seq", "Let", "Skip"],
    &["If-True", "If-False", "While-True", "While-False", "And-True", "And-False", "Or-True", "Or-False"],
    &["D1", "D2", "D3"],
];

fn below(rng: &mut TestRng, bound: usize) -> usize {
    rng.next_u32() as usize % bound
}

fn is_separator(c: char) -> bool {
    " (){},;".contains(c)
}

fn replaced(line: &str, old: &str, new: &str) -> String {
    let piece = |piece: &str| match piece.strip_prefix(old) {
        Some(rest) if rest.chars().all(is_separator) => format!("{new}{rest}"),
        _ => piece.into(),
    };
    line.split_inclusive(is_separator).map(piece).collect()
}

fn edited(text: &str, rng: &mut TestRng) -> String {
    let mut lines: Vec<String> = text.lines().map(String::from).collect();
    let (at, other) = (below(rng, lines.len()), below(rng, lines.len()));
    let indent = |line: &str| line.len() - line.trim_start().len();
    let end = at + 1 + lines[at + 1..].iter().take_while(|line| indent(line) > indent(&lines[at])).count();
    match below(rng, 12) {
        0 => _ = lines.remove(at),
        1 => _ = lines.drain(at..end),
        2 => lines.swap(at, other),
        3 => lines.insert(at, lines[other].clone()),
        4 => lines[at..end].iter_mut().for_each(|line| *line = line.replacen("  ", "", 1)),
        // A word changes in one line, in a subtree, from a line on, or everywhere: slips that are carried forward.
        reach => {
            let words: Vec<String> = lines[at].split(is_separator).map(String::from).collect();
            let old = &words[below(rng, words.len())];
            let is_number = old.parse::<i64>().is_ok();
            if let Some(kin) = KINDRED.iter().find(|kin| is_number || kin.contains(&old.as_str())) {
                let new = kin[below(rng, kin.len())];
                let range = [at..at + 1, at..end, at..lines.len(), 0..lines.len()][reach % 4].clone();
                lines[range].iter_mut().for_each(|line| *line = replaced(line, old, new));
            }
        }
    }
    lines.join("\n") + "\n"
}

/// Whether the reference interpreter, with its own parser, gives the result that `judgment` claims.
fn holds(judgment: &str) -> Option<bool> {
    let (given, claimed) = judgment.strip_prefix('(')?.split_once(") ⇓ ")?;
    let (program, memory) = given.split_at(given.find(", {")?);
    let mut memory = parse_memory(&memory[2..])?;
    Some(if claimed.starts_with('{') {
        Command::parse(program)?.run(&mut memory, &mut 10_000).is_ok()
            && print_memory(&memory) == print_memory(&parse_memory(claimed)?)
    } else if let Ok(truth) = claimed.parse() {
        Condition::parse(program)?.value(&memory) == Ok(truth)
    } else {
        Expression::parse(program)?.value(&memory).is_ok_and(|value| value.to_string() == claimed)
    })
}

/// The report on `text`, which must be the same when a comment keeps it from the reader of printed outlines.
fn report(language: &Language, terms: &mut Terms, text: &str) -> Report {
    let [plain, commented] =
        [text, &format!("{text}# end")].map(|text| check_text(language, terms, text, &CheckOptions::default()));
    assert_eq!((plain.verdict, plain.derivation()), (commented.verdict, commented.derivation()), "\n{text}");
    assert!(plain.derivation().steps().all(|step| plain.step(step) == commented.step(step)), "\n{text}");
    plain
}

#[test]
fn what_is_accepted_after_random_edits_agrees_with_the_reference_interpreter() {
    let language = simp();
    let (generator, evaluator) = (Generator::new(&language), Evaluator::new(&language).with_fuel(60));
    let mut rng = TestRng::from_seed(RngAlgorithm::ChaCha, &[7; 32]);
    let cases = std::env::var("BIGSTEP_EDIT_CASES").map_or(80, |cases| cases.parse().unwrap());
    let (mut accepted, mut refused) = (0, 0);
    for seed in 0..cases {
        let mut terms = language.terms();
        let goal = generator.goal(&mut terms, seed, &GoalOptions::default()).unwrap();
        let Some(tree) = evaluator.derive(&mut terms, goal).ok().and_then(|outcome| outcome.derived()) else {
            continue;
        };
        let mut text = outline(&language, &mut terms, &tree);
        for _ in 0..20 {
            let changed = edited(&text, &mut rng);
            if changed == text {
                continue;
            }
            let report = report(&language, &mut terms, &changed);
            let Some(checked) = report.checked() else {
                refused += 1;
                continue;
            };
            for step in checked.steps() {
                let (span, judgment) = (report.step(step).span, checked.judgment(step).unwrap());
                let verdict = holds(&changed[span.start..span.end]).or(holds(&language.printer(&terms).text(judgment)));
                assert_eq!(verdict, Some(true), "line {} of\n{changed}", report.step(step).line);
            }
            (accepted, text) = (accepted + 1, changed);
        }
    }
    println!("{accepted} edits were accepted and {refused} refused");
    assert!(accepted > cases / 3 && refused > 2 * cases, "{accepted} were accepted and {refused} refused");
}

#[test]
fn both_readers_make_the_same_of_an_outline_with_parts() {
    let language = simp();
    let mut terms = language.terms();
    let goal = language.goal(&mut terms, "while i < 42 do i := i + 1 od", Some("{i -> 0}")).unwrap();
    let tree = Evaluator::new(&language).derive(&mut terms, goal).unwrap().derived().unwrap();
    let text = outline(&language, &mut terms, &tree);
    assert_eq!(report(&language, &mut terms, &text).checked(), Some(&tree));
    for (old, new, reason) in [
        ("see D2", "see D1", "rests on itself"),
        ("see D2", "see D3", "proves something else"),
        ("see D2", "see D9", "no part named"),
        ("D3: ", "D2: ", "more than one part"),
        ("42  by Num", "42  by Neg", "Num"),
        ("\n\nD1: ", "\n\nD7: (1, {}) ⇓ 1  by Num\n\nD1: ", "nothing cites"),
        ("\n\nD1: ", "\n(1, {}) ⇓ 1  by Num\n\nD1: ", "not a premise"),
        ("0 + 1 = 1", "1 + 1 = 2", "does not belong"),
    ] {
        let report = report(&language, &mut terms, &text.replacen(old, new, 1));
        assert_eq!(report.verdict, Verdict::Invalid, "{new}");
        assert!(report.errors.iter().any(|error| error.message.contains(reason)), "{new}: {:?}", report.errors);
    }
}
