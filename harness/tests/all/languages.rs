use std::num::NonZeroUsize;

use bigstep_harness::{Counterexample, MutantStatus, Property, Report, Settings, Verdict, test_language};
use bigstep_semantics::{BUILT_IN, Language, built_in_source};

use crate::support::{miniml, simp};

fn test(language: &Language, cases: usize) -> Report {
    let mut settings = Settings::default();
    settings.cases = NonZeroUsize::new(cases);
    test_language(language, &settings)
}

fn edited(old: &str, new: &str) -> Language {
    let source = built_in_source("simp").unwrap();
    assert!(source.contains(old), "{old}");
    Language::parse(&source.replacen(old, new, 1)).unwrap()
}

fn failure(report: &Report, property: Property) -> &Counterexample {
    assert_eq!(report.verdict, Verdict::Counterexample);
    report.counterexamples.iter().find(|one| one.property == property.name()).unwrap_or_else(|| panic!("{report}"))
}

fn assert_complete(report: &Report) {
    report.assert_passed();
    assert!(report.unreached.is_empty(), "{report}");
    assert!(report.properties.iter().all(|property| property.held > 0), "{report}");
    let mutants = report.mutants.as_ref().unwrap();
    // A mistake of form has the right results.
    let is_excused = |name: &str| name == "Seq-Grouped-Left";
    let is_dealt_with =
        |name, status| if is_excused(name) { status != MutantStatus::Survived } else { status == MutantStatus::Caught };
    assert!(mutants.mistakes.iter().all(|one| is_dealt_with(&one.name, one.status)), "{report}");
    assert!(
        mutants.changes.len() > 50 && mutants.changes.iter().all(|one| one.status != MutantStatus::Survived),
        "{report}"
    );
}

#[test]
fn simp_and_the_example_language_are_covered_whole() {
    let report = test(&simp(), 300);
    assert_complete(&report);
    assert_eq!((report.rules.len(), report.properties.len()), (20, Property::ALL.len()));
    assert_complete(&test(&miniml(), 300));
}

#[test]
#[ignore = "takes a minute"]
fn simp_is_covered_whole_with_any_of_ten_seeds() {
    for seed in 0..10 {
        let mut settings = Settings::default();
        settings.seed = seed;
        assert_complete(&test_language(&simp(), &settings));
    }
}

#[test]
fn every_built_in_language_passes() {
    for (name, _) in BUILT_IN {
        let report = test(&Language::built_in(name).unwrap(), 40);
        report.assert_passed();
        assert!(report.outcomes.derived > 20 || report.notes[0].contains("no given parts"), "{report}");
    }
}

#[test]
fn a_run_depends_on_its_seed_alone() {
    let run = |seed, jobs| {
        let mut settings = Settings::default();
        (settings.cases, settings.seed, settings.jobs) = (NonZeroUsize::new(40), seed, NonZeroUsize::new(jobs));
        test_language(&miniml(), &settings)
    };
    assert_eq!(run(7, 1).to_json(), run(7, 4).to_json());
    assert_ne!(run(7, 1).rules, run(8, 1).rules);
}

#[test]
fn an_edited_simp_is_held_to_simp() {
    let leaky = test(&edited("m'' = restore(m', I, m)", "m'' = m'"), 60);
    assert_eq!(failure(&leaky, Property::Reference).case.goal, "(let x = 0 in skip, {}) ⇓ ?");
    assert_eq!(failure(&leaky, Property::LetRestores).actual.as_deref(), Some("0"));

    let once = test(&edited("    (while B do C od, m') ⇓ m''\n", "    m'' = m'\n"), 60);
    assert!(failure(&once, Property::LoopUnrolls).message.contains("unrolling"));

    let regrouped = test(&edited("left     + -", "right    + -"), 200);
    assert!(failure(&regrouped, Property::Reference).case.program.split(' ').count() <= 9, "{regrouped}");
}

#[test]
fn added_constructs_and_other_names_are_not_held_to_simp() {
    let source = built_in_source("simp").unwrap();
    let more = "\nsyntax\n  E += answer\nrule Answer\n  (answer, m) ⇓ 42\n";
    let report = test(&Language::parse(&format!("{source}{more}")).unwrap(), 60);
    report.assert_passed();
    assert!((1..60).contains(&report.properties.iter().find(|one| one.name == "reference").unwrap().held));

    let renamed = source.replace("language simp", "language leaky").replace("m'' = restore(m', I, m)", "m'' = m'");
    let report = test(&Language::parse(&renamed).unwrap(), 20);
    report.assert_passed();
    assert!(report.properties.iter().all(|one| one.name != "reference"));
}

const SUMS: &str = "language sums
syntax
  N, U, V : integer
  E ::= N | E + E | never E | (E)
  left +
  right never
judgment E ⇓ N  given E
rule Num
  N ⇓ N
rule Add
  E ⇓ U    E' ⇓ V
  ---------------  where U + V = N
  E + E' ⇓ N
rule Never
  E ⇓ N
  -----------  provided N != N
  never E ⇓ N
mistake Rare of Num \"only here\"
  987654321 ⇓ 0
";

#[test]
fn gaps_are_named_and_equivalent_mutants_are_set_apart() {
    let report = test(&Language::parse(SUMS).unwrap(), 50);
    assert_eq!(report.unreached, ["Never"]);
    let mutants = report.mutants.as_ref().unwrap();
    assert_eq!(mutants.mistakes[0].status, MutantStatus::Survived);
    let status = |name: &str| mutants.changes.iter().find(|one| one.rule == "Add" && one.name == name).unwrap().status;
    assert_eq!(status("with `U` and `V` swapped"), MutantStatus::Equivalent);
    assert_eq!(status("with `E` and `E'` swapped"), MutantStatus::Equivalent);
    assert_eq!(status("with `U` as its result"), MutantStatus::Caught);
    let text = report.to_string();
    assert!(text.contains("never reached: Never") && text.contains("survived: Num: Rare"), "{text}");
    assert!(report.to_html().contains("Survived: Num: Rare"));
}

#[test]
fn a_mistake_is_equivalent_only_if_unfolding_shows_it() {
    let status = |premises: &str| {
        let source = format!(
            "language more\nextends simp\nmistake M of Seq \"no\"\n  {premises}\n  ---\n  (C; C'; C'', m) ⇓ m''"
        );
        let mistakes = test(&Language::parse(&source).unwrap(), 1).mutants.unwrap().mistakes;
        mistakes.into_iter().find(|one| one.name == "M").unwrap().status
    };
    assert_eq!(status("(C; C', m) ⇓ m'    (C'', m') ⇓ m''"), MutantStatus::Equivalent);
    assert_ne!(status("(C'; C, m) ⇓ m'    (C'', m') ⇓ m''"), MutantStatus::Equivalent);
    assert_ne!(status("(C; C', m) ⇓ m''    (C'', m'') ⇓ m'"), MutantStatus::Equivalent);
}

#[test]
fn overlapping_rules_give_two_derivations() {
    let report = test(&Language::parse(&format!("{SUMS}rule Left\n  E ⇓ N\n  ---\n  E + E' ⇓ N\n")).unwrap(), 50);
    let found = failure(&report, Property::Determinism);
    assert_eq!((found.case.program.as_str(), found.derivations.len()), ("0 + 0", 2));
    assert!(found.message.contains("Add and Left both fit"));
}

#[test]
fn an_ambiguous_grammar_fails_to_read_back() {
    let source = "language bare\nsyntax\n  E ::= a | E + E\njudgment E ok\nrule A\n  a ok\n";
    let report = test(&Language::parse(source).unwrap(), 50);
    assert_eq!(failure(&report, Property::Printing).case.goal, "a + a + a ok");
}

#[test]
fn only_programs_that_the_grammar_can_write_are_tested() {
    let file = "language l\nn : integer\ne ::= n | e - e\nleft -\njudgment e ⇓ n  given e\nrule Num\n  n ⇓ n\n\
        rule Minus\n  e1 ⇓ n1  e2 ⇓ n2\n  --- where n1 - n2 = n\n  e1 - e2 ⇓ n\n";
    test(&Language::parse(file).unwrap(), 100).assert_passed();
}
