//! Random derivations, right and with one slip, get the same report in every form.

use bigstep_derive::{Derivation, ErrorKind, Report, StepId, Stored, Verdict, outline, side_conditions};
use bigstep_semantics::{Language, Terms};
use proptest::test_runner::{RngAlgorithm, TestRng};

use crate::support::{MINIML, SIMP, assert_valid, checked, derived};
use crate::typist::{FORMS, Tree, below, pick, typed};

/// Each nonterminal's choices, the leaves first, with how many are leaves.
type Grammar = &'static [(char, usize, &'static [&'static str])];

const SIMP_GOALS: Grammar = &[
    ('G', 0, &["(C, {x -> N, y -> N}) ⇓ ?", "(C, {x -> N, y -> N}) ⇓ ?", "(B, {x -> N}) ⇓ ?", "(E, {y -> N}) ⇓ ?"]),
    ('N', 6, &["0", "1", "2", "3", "-2", "17"]),
    ('I', 2, &["x", "y"]),
    ('E', 2, &["N", "I", "(E + E)", "(E - E)", "(E * E)", "(E / E)", "(E % E)", "-(E)"]),
    ('B', 2, &["true", "false", "(B & B)", "(B or B)", "not (B)", "E < E", "E = E", "E >= E", "E != E"]),
    (
        'C',
        2,
        &[
            "skip",
            "I := E",
            "C; C",
            "if B then C else C fi",
            "while I < 2 do x := x + 1; y := y + 1 od",
            "(let I = E in C)",
        ],
    ),
];

const ML_GOALS: Grammar = &[
    ('G', 0, &["|- E ⇓ ?", "x = N, y = N |- E ⇓ ?", "x = N |- E ⇓ ?"]),
    ('N', 4, &["0", "1", "3", "7"]),
    ('I', 2, &["x", "y"]),
    (
        'E',
        2,
        &[
            "N",
            "I",
            "(E + E)",
            "(E - E)",
            "(if E < E then E else E)",
            "(let I = E in E)",
            "((fun I -> E) E)",
            "(let f = fun I -> E in f E)",
        ],
    ),
];

const SIMP_RESPELLINGS: &[(&str, &str)] = &[
    ("⇓", "=>"),
    ("⇓", "evalto"),
    (" -> ", "↦"),
    (" := ", "::="),
    (" & ", " && "),
    (" or ", " ∨ "),
    (" - ", " – "),
    (" * ", "×"),
    (" + ", "+"),
    (", ", ","),
    (", ", ",\u{a0}"),
    (" od", "; od"),
    (" >= ", "  ≥  "),
];

fn sentence(grammar: Grammar, symbol: char, depth: usize, rng: &mut TestRng) -> String {
    let Some(&(_, leaves, choices)) = grammar.iter().find(|(known, ..)| *known == symbol) else { return symbol.into() };
    let choice = pick(rng, if depth == 0 { &choices[..leaves] } else { choices });
    choice.chars().map(|symbol| sentence(grammar, symbol, depth.saturating_sub(1), rng)).collect()
}

fn tree(language: &Language, terms: &mut Terms, derivation: &Derivation, id: StepId) -> Tree {
    let (step, conditions) = (derivation.step(id), side_conditions(language, terms, derivation, id));
    Tree {
        judgment: language.printer(terms).text(step.judgment.unwrap()),
        label: language.rule(step.rule.unwrap()).name.clone(),
        conditions: conditions.into_iter().map(|condition| language.printer(terms).text(condition)).collect(),
        premises: step.premises.iter().map(|&premise| tree(language, terms, derivation, premise)).collect(),
    }
}

/// Changes a number in one step, or drops, repeats or swaps its premises.
fn slip(tree: &mut Tree, rng: &mut TestRng) {
    let count = tree.premises.len();
    if count > 0 && below(rng, 3) > 0 {
        return slip(&mut tree.premises[below(rng, count)], rng);
    }
    let digits: Vec<usize> = tree.judgment.match_indices(|c: char| c.is_ascii_digit()).map(|(at, _)| at).collect();
    match below(rng, 6) {
        0 if count > 0 => drop(tree.premises.remove(below(rng, count))),
        1 if count > 0 => tree.premises.push(tree.premises[0].clone()),
        2 if count > 1 => tree.premises.swap(0, 1),
        _ if digits.is_empty() => tree.premises.push(tree.clone()),
        _ => tree.judgment.insert(pick(rng, &digits), '4'),
    }
}

/// The verdict, the count, and each blamed step by its place in the tree.
fn summary(report: &Report) -> (Verdict, u64, Vec<Option<StepId>>) {
    let mut blamed: Vec<_> = report.errors.iter().map(|error| error.step).collect();
    assert!(report.errors.is_sorted_by_key(|error| error.line));
    blamed.sort();
    (report.verdict, report.judgments, blamed)
}

fn plain(tree: &Tree, depth: usize) -> String {
    let premises: String = tree.premises.iter().map(|premise| plain(premise, depth + 1)).collect();
    format!("{}{}\n{premises}", "  ".repeat(depth), tree.judgment)
}

fn every_form_agrees(
    language: &Language,
    grammar: Grammar,
    arrow: &str,
    respellings: &[(&'static str, &'static str)],
    cases: usize,
) {
    let rng = &mut TestRng::from_seed(RngAlgorithm::ChaCha, &[7; 32]);
    let cases = std::env::var("PROPTEST_CASES").map_or(cases, |cases| cases.parse().unwrap());
    let (mut done, mut invalid) = (0, 0);
    let mut failures = Vec::new();
    while done < cases {
        let mut terms = language.terms();
        let goal = sentence(grammar, 'G', 5, rng).replace('⇓', arrow);
        let Some(derivation) = derived(language, &mut terms, &goal, 60) else { continue };
        let mut tree = tree(language, &mut terms, &derivation, derivation.root().unwrap());
        if done % 2 == 1 {
            slip(&mut tree, rng);
        }
        let (expected, _) = checked(language, &plain(&tree, 0), None);
        if done % 2 == 0 {
            assert_eq!((expected.verdict, expected.judgments), (Verdict::Valid, derivation.judgment_count()));
        }
        (done, invalid) = (done + 1, invalid + usize::from(expected.verdict == Verdict::Invalid));
        for form in FORMS {
            let text = typed(&tree, form, respellings, rng);
            let (report, shown) = checked(language, &text, None);
            // A slip may make another rule right, and then only a label or a side condition shows it.
            let is_by_note =
                |kind| matches!(kind, ErrorKind::WrongRule | ErrorKind::WrongCondition | ErrorKind::WrongArithmetic);
            let is_known = |step| expected.errors.iter().any(|error| error.step == step);
            let mut report = report;
            if done % 2 == 0
                && report
                    .errors
                    .iter()
                    .any(|error| !is_known(error.step) && is_by_note(error.kind) && error.step.is_some())
            {
                report.errors.retain(|error| is_known(error.step));
                report.verdict = expected.verdict;
            }
            if summary(&report) != summary(&expected) {
                failures.push(format!("{form:?}, expected {:?}\n{shown}\n{text}", summary(&expected)));
            }
        }
    }
    failures.sort_by_key(String::len);
    assert!(
        failures.is_empty(),
        "{} failed; the shortest:\n{}",
        failures.len(),
        failures[..failures.len().min(3)].join("\n")
    );
    assert!(invalid > cases / 3, "only {invalid} slips made a derivation invalid");
}

#[test]
fn every_form_of_simp_gets_the_same_report() {
    every_form_agrees(&SIMP, SIMP_GOALS, "⇓", SIMP_RESPELLINGS, 150);
}

#[test]
fn every_form_of_miniml_gets_the_same_report() {
    every_form_agrees(&MINIML, ML_GOALS, "⇓", &[("⇓", "=>"), ("|-", "⊢"), (", ", ",")], 40);
}

#[test]
fn every_form_of_a_game_with_judgments_in_words_gets_the_same_report() {
    every_form_agrees(&Language::built_in("copl-evalml3").unwrap(), ML_GOALS, "evalto", &[(", ", ",")], 40);
}

#[test]
fn what_is_written_reads_back_with_the_same_count() {
    let many: Vec<String> = (0..40).map(|number| format!("v{number} -> {number}")).collect();
    let closures: String = (0..40).map(|number| format!("let f{number} = fun x -> x + {number} in ")).collect();
    let goals = [
        (&*SIMP, "(while i < 768 do s := s + i; i := i + 1 od, {i -> 0, s -> 0}) ⇓ ?".to_owned()),
        (&*SIMP, format!("(while v0 < 600 do v7 := v7 * 3 - v0; v0 := v0 + 1 od, {{{}}}) ⇓ ?", many.join(", "))),
        (&*SIMP, format!("(x := 0{}, {{}}) ⇓ ?", "; x := x - 1".repeat(1900))),
        (&*SIMP, format!("({}1{}, {{}}) ⇓ ?", "-(".repeat(3000), ")".repeat(3000))),
        (&*MINIML, "|- let rec f n = if n < 1 then 0 else n + f (n - 1) in f 400 ⇓ ?".to_owned()),
        (&*MINIML, format!("|- {closures} f39 1 ⇓ ?")),
    ];
    for (language, goal) in goals {
        let mut terms = language.terms();
        let derivation = derived(language, &mut terms, &goal, 10_000).unwrap();
        let stored = Stored::new(language, &mut terms, &derivation);
        for text in [outline(language, &mut terms, &derivation), stored.to_ron(), stored.to_json()] {
            let (report, _) = checked(language, &text, None);
            assert_eq!(report.errors.first(), None, "{}", &goal[..40]);
            assert_eq!((report.verdict, report.judgments), (Verdict::Valid, derivation.judgment_count()));
        }
    }
}

#[test]
fn chains_of_names_and_parts_need_no_deep_stack() {
    let length = 30_000;
    let mut text = format!("(skip, m{length}) => m{length}  see D1\nm0 = {{}}\n");
    for number in (1..=length).rev() {
        text += &format!("m{number} = m{}[x <- {number}]\n", number - 1);
    }
    for number in 1..length {
        text += &format!("D{number}: (skip, m{length}) => {{x -> {length}}}  see D{}\n", number + 1);
    }
    assert_valid(&SIMP, &format!("{text}D{length}: (skip, m{length}) => m{length}"), 1);
}

/// Whatever is cut out of a right text or put into it, there is a report, and a valid one has a true root.
#[test]
fn damaged_texts_never_panic_and_never_prove_what_is_false() {
    let rng = &mut TestRng::from_seed(RngAlgorithm::ChaCha, &[9; 32]);
    let pieces = [
        "\n", " ", "{", "}", "(", ")", "?", ";", "by ", "see ", "D1", ":", "=", "─", "---", "é", "1", ".", "#", "[",
        "\t", "m1 = ",
    ];
    for _ in 0..std::env::var("PROPTEST_CASES").map_or(60, |cases| cases.parse().unwrap()) {
        let mut terms = SIMP.terms();
        let Some(derivation) = derived(&SIMP, &mut terms, &sentence(SIMP_GOALS, 'G', 4, rng), 30) else { continue };
        let tree = tree(&SIMP, &mut terms, &derivation, derivation.root().unwrap());
        for form in FORMS {
            let mut text: Vec<char> = typed(&tree, form, SIMP_RESPELLINGS, rng).chars().collect();
            for _ in 0..=below(rng, 3) {
                let at = below(rng, text.len() + 1);
                let end = text.len().min(at + below(rng, 4));
                text.splice(at..end, pick(rng, &pieces).chars().take(below(rng, 6)));
            }
            let text: String = text.into_iter().collect();
            let mut terms = SIMP.terms();
            let report = bigstep_derive::check_text(&SIMP, &mut terms, &text, &Default::default());
            let shown = report.render(&SIMP, &terms, "work.drv", &text, false);
            match report.checked().and_then(|checked| checked.conclusion()) {
                Some(root) => {
                    assert!(derived(&SIMP, &mut SIMP.terms(), &SIMP.printer(&terms).text(root), 99).is_some(), "{text}")
                }
                None => assert!(!report.errors.is_empty() || !report.open.is_empty(), "{text}\n{shown}"),
            }
        }
    }
}
