use bigstep_derive::Evaluator;
use bigstep_harness::{Generator, GoalOptions, Mutant};
use bigstep_semantics::{Language, View, built_in_source};

use crate::support::{miniml, simp};

fn goals(language: &Language, options: &GoalOptions, count: u64) -> Vec<(String, &'static str)> {
    let (generator, evaluator) = (Generator::new(language), Evaluator::new(language).with_fuel(2000));
    let mut terms = language.terms();
    let one = |seed| {
        let goal = generator.goal(&mut terms, seed, options).unwrap();
        let outcome = evaluator.derive(&mut terms, goal).map_or("limit", |outcome| outcome.name());
        (language.printer(&terms).text(goal), outcome)
    };
    (0..count).map(one).collect()
}

fn count(goals: &[(String, &str)], outcome: &str) -> usize {
    goals.iter().filter(|goal| goal.1 == outcome).count()
}

#[test]
fn nearly_every_goal_has_a_derivation() {
    for language in [simp(), miniml()] {
        let goals = goals(&language, &GoalOptions::default(), 300);
        assert!(count(&goals, "derived") >= 290, "{}: {}", language.name(), count(&goals, "derived"));
    }
}

#[test]
fn slips_make_some_goals_stuck() {
    let mut options = GoalOptions::default();
    options.slips = true;
    let stuck = count(&goals(&simp(), &options, 500), "stuck");
    assert!((20..150).contains(&stuck), "{stuck}");
}

#[test]
fn no_program_runs_away_from_its_size() {
    let mut options = GoalOptions::default();
    options.slips = true;
    let longest = goals(&simp(), &options, 1000).iter().map(|goal| goal.0.split(' ').count()).max().unwrap();
    assert!(longest < 150, "{longest}");
}

#[test]
fn a_goal_depends_on_its_seed_and_not_on_the_store() {
    let (simp, options) = (simp(), GoalOptions::default());
    let generator = Generator::new(&simp);
    for (seed, (in_shared_store, _)) in (0..).zip(goals(&simp, &options, 100)) {
        let mut terms = simp.terms();
        let goal = generator.goal(&mut terms, seed, &options).unwrap();
        assert_eq!(simp.printer(&terms).text(goal), in_shared_store);
    }
}

#[test]
fn small_numbers_have_one_digit() {
    let (simp, mut options) = (simp(), GoalOptions::default());
    options.small_numbers = true;
    let (generator, mut terms) = (Generator::new(&simp), simp.terms());
    for seed in 0..200 {
        let goal = generator.goal(&mut terms, seed, &options).unwrap();
        for number in terms.subterms(&[goal]).into_iter().filter(|&part| terms.view(part) == View::Integer) {
            assert!(terms.small_integer_value(number).unwrap().abs() < 10);
        }
    }
}

#[test]
fn a_mistake_displaces_the_right_rule_only_where_it_fits() {
    let source = r#"language test
extends simp
mistake Grouped of BinOp "left first"
  (E, m) ⇓ U    (E' - E'', m) ⇓ V
  ---------------------------------  where U - V = N
  (E - E' - E'', m) ⇓ N
mistake Zero of Ident "unset"
  -----------  provided not has(m, I)
  (I, m) ⇓ 0
mistake Eager of And-False "stop early"
  (B, m) ⇓ false    (B', m) ⇓ b
  -----------------------------
  (B & B', m) ⇓ false
"#;
    let language = Language::parse(source).unwrap();
    for (name, program, is_exposed) in [
        ("Grouped", "x := 7 - 5 - 2", true),
        ("Grouped", "x := 7 - 5 + 2", false),
        ("Grouped", "x := 1 / (7 - 5 - 2)", true),
        ("Grouped", "x := 1 / (3 - 5 - 2)", true),
        ("Zero", "x := y", true),
        ("Zero", "y := 1; x := y", false),
        ("Eager", "if false & y < 1 then skip else skip fi", true),
        ("Eager", "if true & 0 < 1 then x := 1 else skip fi", false),
    ] {
        let mistake = language.mistakes().iter().find(|mistake| mistake.rule.name == name).unwrap();
        let mut terms = language.terms();
        let goal = language.goal(&mut terms, program, None).unwrap();
        assert_eq!(
            Mutant::of_mistake(&language, mistake).trial().is_exposed_by(&mut terms, goal),
            is_exposed,
            "{name}: {program}"
        );
    }
}

#[test]
fn hints_change_what_is_generated() {
    let with = |hint: &str| Language::parse(&format!("{}\n{hint}", built_in_source("simp").unwrap()));
    let having = |hint: &str, text: &str| {
        goals(&with(hint).unwrap(), &GoalOptions::default(), 100).iter().filter(|goal| goal.0.contains(text)).count()
    };
    assert!(having("", "let ") > 10);
    assert_eq!(having("generate let I = E in C  weight 0", "let "), 0);
    assert!(having("generate I := 4242 + E  weight 50", "4242") > 50);
    for (hint, reason) in [
        ("generate I := E  weight lots", "a weight is a whole number"),
        ("generate m[I <- V]", "nothing computed"),
        ("generate while B do", "expected"),
    ] {
        let error = with(hint).unwrap_err();
        assert!(error.message.contains(reason), "{error:?}");
    }
}
