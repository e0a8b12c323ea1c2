//! Generated problems and their variants.

use std::collections::BTreeSet;

use bigstep_grading::{Exercise, Recipe, Task, TaskKind, similar_goal};
use bigstep_harness::Mutant;
use bigstep_semantics::Language;

use crate::support::{MINIML, earns, grader_of, posing};

fn recipe(kind: TaskKind, size: usize, rules: &[&str], mistakes: &[&str]) -> Recipe {
    let mut recipe = Recipe::default();
    let strings = |names: &[&str]| names.iter().map(|name| name.to_string()).collect();
    (recipe.kind, recipe.size, recipe.rules, recipe.mistakes) = (kind, size, strings(rules), strings(mistakes));
    recipe
}

fn rules(key: &str) -> Vec<&str> {
    key.lines().filter_map(|line| Some(line.split_once("  by ")?.1)).collect()
}

fn goal(task: &Task) -> &str {
    let (Task::Derive { goal, .. } | Task::Evaluate { goal, .. }) = task else { panic!("{task:?}") };
    goal
}

#[test]
fn problems_have_their_size_and_rules_with_small_numbers_and_nothing_idle() {
    let simp = Language::built_in("simp").unwrap();
    for (seed, (size, rule)) in
        (0..).zip([(4, "Assign"), (10, "If-False"), (15, "Let"), (15, "And-True"), (25, "While-True"), (60, "Seq")])
    {
        let task = Exercise::new(&simp, &recipe(TaskKind::Derive, size, &[rule], &[]), seed).unwrap().task();
        let key = grader_of("simp", task).key(0, None).unwrap();
        assert!(rules(&key).contains(&rule) && rules(&key).len().abs_diff(size) <= size / 5, "{key}");
        assert!(key.split(|c: char| !c.is_ascii_digit()).all(|number| number.len() <= 2), "{key}");
        let changes_nothing = |line: &&str| {
            let (before, after) = line.split_once(") ⇓ ").unwrap();
            before.ends_with(after.split("  by").next().unwrap())
        };
        let assignments: Vec<&str> = key.lines().filter(|line| line.ends_with("Assign")).collect();
        assert!(
            !rules(&key).contains(&"Skip")
                && assignments.iter().filter(|line| changes_nothing(line)).count() <= size / 20,
            "{key}"
        );
    }
}

#[test]
fn variants_differ_weigh_the_same_and_depend_on_the_seed_and_id_alone() {
    let simp = Language::built_in("simp").unwrap();
    let asked = recipe(TaskKind::Derive, 24, &["While-True"], &[]);
    let [exercise, again, other] = [1, 1, 2].map(|seed| Exercise::new(&simp, &asked, seed).unwrap());
    let common = grader_of("simp", exercise.task()).key(0, None).unwrap();
    let mut goals = BTreeSet::new();
    for student in (0..40).map(|number| format!("s{number}")) {
        let task = exercise.variant(&student);
        goals.insert(goal(&task).to_owned());
        assert_eq!(rules(&grader_of("simp", task).key(0, None).unwrap()), rules(&common));
    }
    assert!(goals.len() >= 38, "{goals:#?}");
    let numbers = |goal: &String| goal.replace(char::is_alphabetic, "");
    assert!(goals.iter().map(numbers).collect::<BTreeSet<_>>().len() >= 10, "{goals:#?}");
    assert_eq!(exercise.variant("s7"), again.variant(" S7"));
    assert_ne!(exercise.variant("s7"), other.variant("s7"));
}

#[test]
fn every_variant_exposes_the_mistake() {
    for (language, name) in
        [(Language::built_in("simp").unwrap(), "Let-Leak"), (Language::parse(MINIML).unwrap(), "Dynamic-Scope")]
    {
        let exercise = Exercise::new(&language, &recipe(TaskKind::Evaluate, 12, &[], &[name]), 3).unwrap();
        let mistake = language.mistakes().iter().find(|mistake| mistake.rule.name == name).unwrap();
        let (mutant, mut terms) = (Mutant::of_mistake(&language, mistake), language.terms());
        for student in ["a", "b", "c", "d", "e"] {
            let goal = language.goal(&mut terms, goal(&exercise.variant(student)), None).unwrap();
            assert!(mutant.trial().is_exposed_by(&mut terms, goal));
        }
    }
}

#[test]
fn every_kind_has_a_key_that_earns_full_marks_and_a_starter_that_earns_none() {
    let (simp, miniml) = (Language::built_in("simp").unwrap(), Language::parse(MINIML).unwrap());
    for kind in [TaskKind::Derive, TaskKind::FillIn, TaskKind::FindError, TaskKind::Evaluate] {
        for (name, language, mistakes) in
            [("simp", &simp, &[][..]), ("simp", &simp, &["Let-Leak"]), ("miniml.lang", &miniml, &[])]
        {
            let grader =
                grader_of(name, Exercise::new(language, &recipe(kind, 10, &[], mistakes), 5).unwrap().variant("ada"));
            earns(&grader, &grader.key(0, None).unwrap(), 100.0, "");
            let handout = grader.handout(None);
            earns(&grader, std::str::from_utf8(&handout[0].bytes).unwrap(), 0.0, "starter");
            assert_eq!(
                handout.iter().map(|file| &file.path).collect::<Vec<_>>(),
                ["p1.drv", "handout.html", "handout.tex"]
            );
            if kind != TaskKind::FillIn {
                let written_below =
                    String::from_utf8_lossy(&handout[0].bytes).into_owned() + &grader.key(0, None).unwrap();
                earns(&grader, &written_below, 100.0, "");
            }
            if kind == TaskKind::FindError && !mistakes.is_empty() {
                assert!(grader.key(0, None).unwrap().contains("local to the let"));
            }
        }
    }
}

#[test]
fn what_cannot_be_generated_is_refused_with_the_reason() {
    let refused = |language: &str, recipe: Recipe| {
        Exercise::new(&Language::built_in(language).unwrap(), &recipe, 0).err().unwrap().message
    };
    assert_eq!(refused("simp", recipe(TaskKind::Derive, 9, &["Loop"], &[])), "there is no rule `Loop`");
    assert_eq!(refused("simp", recipe(TaskKind::Derive, 9, &[], &["Leak"])), "there is no mistake `Leak`");
    assert!(refused("simp", recipe(TaskKind::Derive, 0, &[], &[])).contains("cannot have 0"));
    assert!(refused("simp", recipe(TaskKind::Derive, 2, &["While-True"], &[])).contains("no problem of about 2"));
    assert!(refused("simp-hoare", Recipe::default()).contains("cannot be run"));
}

#[test]
fn a_written_goal_has_others_like_it() {
    let simp = Language::built_in("simp").unwrap();
    let like = |goal: &str| {
        let mut terms = simp.terms();
        let goal = simp.goal(&mut terms, goal, None).unwrap();
        let similar = similar_goal(&simp, &mut terms, goal, 1).unwrap();
        assert_ne!(similar, goal);
        simp.printer(&terms).text(similar)
    };
    let key = |goal: &str| posing(&format!("Derive(goal: {goal:?})")).key(0, None).unwrap();
    let original = "(let x = 5 in y := x + 3, {x -> 17}) ⇓ ?";
    assert_eq!(rules(&key(&like(original))), rules(&key(original)));
    earns(&posing(&format!("Evaluate(goal: {:?})", like("(let x = 1 in skip); y := x"))), "stuck", 100.0, "");
}
