//! The score rules, as properties of generated problems, and the ways in which one might game them.

use std::sync::LazyLock;

use bigstep_derive::{Evaluator, Stored};
use bigstep_grading::{Exercise, Grader, Recipe, Task, TaskKind};
use bigstep_semantics::Language;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed};

use crate::support::{MINIML, assignment, earns, grader_of, load, load_with, mark, posing};

/// A problem of about 40 judgments, its key, and an answer with one slip that is carried forward.
struct Case {
    grader: Grader,
    key: Lines,
    slipped: Lines,
}

/// An outline: each line with its depth.
type Lines = Vec<(usize, String)>;

fn lines(text: &str) -> Lines {
    text.lines().map(|line| ((line.len() - line.trim_start().len()) / 2, line.trim().to_owned())).collect()
}

fn text(lines: &[(usize, String)]) -> String {
    lines.iter().map(|(depth, line)| format!("{}{line}\n", "  ".repeat(*depth))).collect()
}

fn judgments(lines: &Lines) -> Vec<usize> {
    (0..lines.len()).filter(|&at| lines[at].1.contains('⇓')).collect()
}

fn subtree(lines: &Lines, at: usize) -> std::ops::Range<usize> {
    at..(at + 1..lines.len()).find(|&next| lines[next].0 <= lines[at].0).unwrap_or(lines.len())
}

fn at_depth(lines: &[(usize, String)], depth: usize) -> Lines {
    lines.iter().map(|(own, line)| (own - lines[0].0 + depth, line.clone())).collect()
}

fn goal_of(line: &str) -> String {
    format!("{}⇓ ?", line.split('⇓').next().unwrap())
}

fn with_result(line: &str, result: &str) -> String {
    format!("{}⇓ {result}", line.split('⇓').next().unwrap())
}

fn deriving(language: &str, goal: String) -> Grader {
    grader_of(language, ron::from_str(&format!("Derive(goal: {goal:?})")).unwrap())
}

static CASES: LazyLock<Vec<Case>> = LazyLock::new(|| {
    let (simp, miniml) = (Language::built_in("simp").unwrap(), Language::parse(MINIML).unwrap());
    let wanted = ["While-True", "While-True", "While-True", "If", "Let", "Seq", "While-True", "If"]
        .map(|rule| ("simp", &simp, rule));
    let mut cases = Vec::new();
    for (seed, (name, language, rule)) in (0..).zip(wanted.into_iter().chain([("miniml.lang", &miniml, "App")])) {
        let mut recipe = Recipe::default();
        (recipe.kind, recipe.size, recipe.rules) = (TaskKind::FindError, 40, vec![rule.into()]);
        let exercise = Exercise::new(language, &recipe, seed).unwrap();
        for student in 0..5 {
            let Task::FindError { tree, .. } = exercise.variant(&student.to_string()) else { panic!("another task") };
            let grader = deriving(name, goal_of(tree.lines().next().unwrap()));
            cases.push(Case { key: lines(&grader.key(0, None).unwrap()), slipped: lines(&tree), grader });
        }
    }
    cases
});

impl Case {
    fn score(&self, answer: &[(usize, String)]) -> f64 {
        mark(&self.grader, &text(answer)).points
    }

    #[track_caller]
    fn assert_within(&self, answer: &[(usize, String)], range: std::ops::RangeInclusive<f64>) {
        let marks = mark(&self.grader, &text(answer));
        assert!(range.contains(&marks.points), "not in {range:?}:\n{}{}", text(answer), marks.text());
    }
}

#[test]
fn a_valid_derivation_earns_full_marks_in_any_form() {
    for case in CASES.iter() {
        assert!((32..=48).contains(&judgments(&case.key).len()));
        case.assert_within(&case.key, 100.0..=100.0);
        let bare = |&at: &usize| (case.key[at].0, case.key[at].1.split("  by ").next().unwrap().replace('⇓', "=>"));
        case.assert_within(&judgments(&case.key).iter().map(bare).collect::<Lines>(), 100.0..=100.0);

        let language = case.grader.language(0);
        let mut terms = language.terms();
        let goal = language.goal(&mut terms, &case.grader.statement(0, None).given, None).unwrap();
        let derived = Evaluator::new(language).derive(&mut terms, goal).unwrap().derived().unwrap();
        let stored = Stored::new(language, &mut terms, &derived);
        earns(&case.grader, &stored.to_json(), 100.0, "");
        earns(&case.grader, &stored.to_ron(), 100.0, "");
    }
}

#[test]
fn a_slip_that_is_carried_forward_keeps_most_and_is_charged_once() {
    for case in CASES.iter() {
        case.assert_within(&case.slipped, 80.0..=98.0);
        let marks = mark(&case.grader, &text(&case.slipped));
        assert_eq!(marks.deductions.len(), 1, "{}", marks.text());
        assert_eq!(marks.figure.as_ref().unwrap().matches("bs-note").count(), 1);
        assert_eq!(marks, mark(&case.grader, &text(&case.slipped)));
    }
}

#[test]
fn any_one_line_that_does_not_parse_keeps_most() {
    for case in CASES.iter().step_by(5) {
        for at in 1..case.key.len() {
            let mut answer = case.key.clone();
            answer[at].1 = answer[at].1.replacen(' ', " @@ ", 1);
            case.assert_within(&answer, 70.0..=98.0);
        }
    }
}

#[test]
fn any_one_line_that_is_left_out_keeps_most_or_is_flagged() {
    let (mut tried, mut low) = (0, 0);
    for case in CASES.iter().step_by(5) {
        for &at in &judgments(&case.key)[1..] {
            let mut answer = case.key.clone();
            answer.remove(at);
            let marks = mark(&case.grader, &text(&answer));
            let is_fair = marks.points >= 70.0 || !marks.attention.is_empty();
            assert!(is_fair && marks.points <= 98.0, "{}{}", text(&answer), marks.text());
            (tried, low) = (tried + 1, low + usize::from(marks.points < 70.0));
        }
    }
    assert!(low * 50 <= tried, "{low} of {tried} earn under 70%");
}

#[test]
fn half_the_tree_earns_about_half() {
    for case in CASES.iter() {
        let steps = judgments(&case.key);
        case.assert_within(&case.key[..steps[steps.len() / 2]], 30.0..=75.0);
        let mut by_depth = steps.clone();
        by_depth.sort_by_key(|&at| case.key[at].0);
        let upper = steps.iter().filter(|at| by_depth[..steps.len() / 2].contains(at));
        case.assert_within(&upper.map(|&at| case.key[at].clone()).collect::<Lines>(), 30.0..=75.0);
    }
}

#[test]
fn the_bare_answer_earns_little_and_the_goal_nothing() {
    for case in CASES.iter() {
        case.assert_within(&case.key[..1], 0.01..=15.0);
        case.assert_within(&[(0, goal_of(&case.key[0].1) + "  by Seq")], 0.0..=0.0);
        let unsolved = |&at: &usize| (case.key[at].0, goal_of(&case.key[at].1));
        case.assert_within(&judgments(&case.key).iter().map(unsolved).collect::<Lines>(), 0.0..=0.0);
    }
}

#[test]
fn a_true_loop_guard_called_false_earns_little() {
    let mut tried = 0;
    for case in CASES.iter() {
        let Some(at) = case.key.iter().position(|(_, line)| line.ends_with("While-True")) else { continue };
        let (root, guard) = (&case.key[at].1, at_depth(&case.key[subtree(&case.key, at + 1)], 1));
        if subtree(&case.key, at).len() <= 2 * (guard.len() + 2) {
            continue;
        }
        let memory = &root[root.find('{').unwrap()..=root.find('}').unwrap()];
        let mut answer = [vec![(0, with_result(root, memory))], guard].concat();
        answer[1].1 = with_result(&answer[1].1, "false");
        answer.retain(|(depth, line)| *depth != 2 || line.contains('⇓'));
        let marks = mark(&deriving("simp", goal_of(root)), &text(&answer));
        assert!(marks.points <= 30.0 && marks.text().contains("leaves out work"), "{}{}", text(&answer), marks.text());
        tried += 1;
    }
    assert!(tried >= 15);
}

#[test]
fn another_goal_and_what_is_no_derivation_earn_nothing() {
    for pair in CASES.windows(2).filter(|pair| pair[0].grader.language(0).name() == pair[1].grader.language(0).name()) {
        earns(&pair[0].grader, &text(&pair[1].key), 0.0, "another goal");
        // Nor does another student's tree under one's own root.
        pair[0].assert_within(&[&pair[0].key[..1], &pair[1].key[1..]].concat(), 0.0..=15.0);
    }
    earns(&CASES[0].grader, " \n# p1\n", 0.0, "empty");
    earns(&CASES[0].grader, "I ran out of time.", 0.0, "No derivation");
    earns(&CASES[0].grader, &"(".repeat(2 << 20), 0.0, "larger than 1 MiB");
}

proptest! {
    #![proptest_config(Config { cases: 400, rng_seed: RngSeed::Fixed(6), failure_persistence: None, max_shrink_iters: 200, ..Config::default() })]

    #[test]
    fn extra_steps_never_raise_a_score(case: Index, damage in 0..6, place: Index, is_also_beside: bool, paddings in prop::collection::vec(any::<(u8, Index, Index)>(), 1..4)) {
        let case = case.get(&CASES);
        let mut answer = if damage == 0 { case.slipped.clone() } else { case.key.clone() };
        let at = *place.get(&judgments(&answer)[1..]);
        match damage {
            1 => answer[at].1 = with_result(&answer[at].1, "?"),
            2 => answer[at].1 = answer[at].1.replacen(' ', " @@ ", 1),
            3 => answer.truncate(at),
            4 => answer.truncate(1),
            // A first premise's own premises would hang from the padding, which makes another tree.
            5 if answer[at - 1].0 >= answer[at].0 => _ = answer.remove(at),
            _ => {}
        }
        let foreign = match case.grader.language(0).name() {
            "simp" => ["(777 + 888, {}) ⇓ 1665\n  (777, {}) ⇓ 777\n  (888, {}) ⇓ 888", "(777, {}) ⇓ 0", "no judgment"],
            _ => ["|- 777 + 888 ⇓ 1665\n  |- 777 ⇓ 777\n  |- 888 ⇓ 888", "|- 777 ⇓ 0", "no judgment"],
        };
        let (original, before) = (answer.clone(), case.score(&answer));
        for (kind, host, source) in paddings {
            let host = *host.get(&judgments(&answer));
            let padding = match usize::from(kind) % 6 {
                foreign_kind @ 0..3 => lines(foreign[foreign_kind]),
                3 if host > 0 => answer[subtree(&answer, host)].to_vec(),
                // Where nothing is missing, even the key's own subtrees are extra.
                _ if damage < 2 => case.key[subtree(&case.key, *source.get(&judgments(&case.key)))].to_vec(),
                _ => continue,
            };
            let depth = answer[host].0 + usize::from(kind % 6 != 3 || host == 0);
            let at = if kind > 127 && depth > answer[host].0 { host + 1 } else { subtree(&answer, host).end };
            answer.splice(at..at, at_depth(&padding, depth));
        }
        if is_also_beside {
answer.extend(lines(foreign[0]));
}
let after = case.score(&answer);
        prop_assert!(after <= before, "{before} became {after}:\n{}\n{}", text(&original), text(&answer));
    }
}

const SUM: &str = "while i < 3 do s := s + i; i := i + 1 od";

fn sum_loop(memory: &str) -> (Grader, Lines) {
    let grader = deriving("simp", format!("({SUM}, {memory}) ⇓ ?"));
    let key = lines(&grader.key(0, None).unwrap());
    (grader, key)
}

#[test]
fn repeating_a_round_or_making_premises_up_earns_nothing() {
    let (grader, key) = sum_loop("{i -> 0, s -> 0}");
    let round = &key[..key.iter().rposition(|line| line.0 == 1).unwrap()];
    let once = mark(&grader, &text(round)).points;
    let thrice = [at_depth(round, 0), at_depth(round, 1), at_depth(round, 2)].concat();
    assert!(mark(&grader, &text(&thrice)).points <= once);

    let spine = |round: usize| {
        let (memory, next) = (format!("{{i -> 0, s -> {round}}}"), format!("{{i -> 0, s -> {}}}", round + 1));
        let body = format!("(s := s + i; i := i + 1, {memory}) ⇓ {next}");
        [
            (round, format!("({SUM}, {memory}) ⇓ {{}}")),
            (round + 1, format!("(i < 3, {memory}) ⇓ true")),
            (round + 1, body),
        ]
    };
    earns(&grader, &text(&(0..30).flat_map(spine).collect::<Lines>()), 0.0, "neither derived nor true");

    let (_, other) = sum_loop("{i -> 0, s -> 1}");
    assert!(mark(&grader, &text(&[&key[..1], &other[1..]].concat())).points <= 15.0);
}

#[test]
fn a_slip_that_ends_a_loop_one_round_early_loses_that_round() {
    let (grader, key) = sum_loop("{i -> 0, s -> 0}");
    let third = key.iter().position(|line| line.0 == 2 && line.1.starts_with("(while")).unwrap();
    let end = format!("({SUM}, M) ⇓ M\n  (i < 3, M) ⇓ false\n    (i, M) ⇓ 2\n    (3, M) ⇓ 3");
    let answer = text(&[key[..third].to_vec(), at_depth(&lines(&end), 2)].concat());
    // A round is 28 of 95, and the guard 2.
    earns(&grader, &answer.replace("{i -> 3, s -> 3}", "M").replace('M', "{i -> 2, s -> 1}"), 68.42, "leaves out work");
}

#[test]
fn the_other_branch_earns_after_a_slip_and_not_without_one() {
    let grader = posing(r#"Derive(goal: "(if x > 5 then y := 2 + 3 else y := 3 * 4 fi, {x -> 7}) ⇓ ?")"#);
    let answer = "\
(if x > 5 then y := 2 + 3 else y := 3 * 4 fi, M) ⇓ {x -> 7, y -> 12}
  (x > 5, M) ⇓ false
    (x, M) ⇓ 7
    (5, M) ⇓ 5
  (y := 3 * 4, M) ⇓ {x -> 7, y -> 12}
    (3 * 4, M) ⇓ 12
      (3, M) ⇓ 3
      (4, M) ⇓ 4"
        .replace('M', "{x -> 7}");
    earns(&grader, &answer, 87.5, "7 > 5");
    earns(&grader, &answer.replace("false", "true"), 25.0, "`y := 2 + 3` is not derived");
}

#[test]
fn one_fault_is_charged_once() {
    let grader = posing(r#"Derive(goal: "x := 1; y := 2; z := x")"#);
    let key = grader.key(0, None).unwrap();
    // Seq and Assign are 3 of 18, and an axiom is 1.
    earns(&grader, &key.replace("(1, {}) ⇓ 1", "(1, {}) ⇓ 7"), 94.44, "line 3");
    earns(&grader, &key.replace("(y := 2, ", "(y := 22, "), 83.33, "`y := 2` is miscopied");
    let flat: Lines = lines(&key).into_iter().filter(|line| !line.1.starts_with("(y := 2; ")).collect();
    let flat: Lines =
        flat.into_iter().enumerate().map(|(at, (depth, line))| (depth - usize::from(at > 2), line)).collect();
    assert!(mark(&grader, &text(&flat)).points >= 70.0);

    let leak = "(let x = 1 in y := x, {x -> 7}) ⇓ {x -> 1, y -> 1}\n  (1, {x -> 7}) ⇓ 1\n  (y := x, {x -> 1}) ⇓ {x -> 1, y -> 1}\n    (x, {x -> 1}) ⇓ 1";
    let marks = mark(&posing(r#"Derive(goal: "(let x = 1 in y := x, {x -> 7}) ⇓ ?")"#), leak);
    assert_eq!((marks.points, marks.deductions[0].topic.as_str()), (50.0, "Let-Leak"));
}

#[test]
fn needed_work_earns_its_marks_where_it_hangs_in_the_wrong_place() {
    let grader = posing(r#"Derive(goal: "x := 1; y := 2 + 3")"#);
    let key = lines(&grader.key(0, None).unwrap());
    let without = |key: &Lines, at: usize| text(&[&key[..at], &key[at + 1..]].concat());
    // Of 14: the 3 of the line, and half of the 3 of the line that its premise then hangs from.
    earns(&grader, &without(&key, 3), 67.86, "`y := 2 + 3` is miscopied or left out");
    // Half of the line that lacks it, and half of the one that has it.
    earns(&grader, &text(&[key[..3].to_vec(), at_depth(&key[3..], 2)].concat()), 78.57, "does not belong here");
    // What is written twice may be padding.
    let twice = mark(&grader, &(without(&key, 3) + &text(&key[4..])));
    assert_eq!(twice.points, 17.86);

    let grader = deriving("simp", format!("(s := 0; {SUM}, {{i -> 0}}) ⇓ ?"));
    let key = lines(&grader.key(0, None).unwrap());
    let marks = mark(&grader, &without(&key, 3));
    assert!(marks.points >= 90.0 && !marks.text().contains("not derived"), "{}", marks.text());
    let twice = mark(&grader, &(without(&key, 3) + &text(&key[4..])));
    assert!(twice.attention.concat().contains("out of place"), "{:?}", twice.attention);
    let mut dedented = key.clone();
    dedented[3].0 = 0;
    let apart = mark(&grader, &text(&dedented));
    assert!(apart.attention.concat().contains("do not make one tree"), "{:?}", apart.attention);
}

#[test]
fn a_typo_in_a_definition_costs_what_it_would_in_place() {
    let grader = deriving("simp", format!("(s := 0; {SUM}, {{i -> 0}}) ⇓ ?"));
    let key = grader.key(0, None).unwrap();
    for (right, typo) in [(SUM, SUM.trim_end_matches(" od")), ("{i -> 3, s -> 3}", "{i -> 3, s -> }")] {
        let in_place = mark(&grader, &key.replace(right, typo));
        let named = mark(&grader, &format!("W = {typo}\n{}", key.replace(right, "W")));
        assert!(named.points >= 50.0 && named.points >= in_place.points, "{}{}", named.text(), in_place.text());
        assert!(named.text().contains("whose definition, on line 1, does not parse"), "{}", named.text());
        assert!(named.attention.concat().contains("a definition that does not parse"));
    }
}

#[test]
fn labels_side_conditions_and_weights_count_as_the_options_say() {
    let bare = "(x := 2 + 3, {}) ⇓ {x -> 5}\n  (2 + 3, {}) ⇓ 5\n    (2, {}) ⇓ 2\n    (3, {}) ⇓ 3\n";
    let with = |options: &str| load(&assignment(options, r#"Derive(goal: "x := 2 + 3")"#));
    earns(&with(""), bare, 100.0, "");
    earns(&with("labels_required: true,"), bare, 75.0, "also covers 3 later steps");
    earns(&with("side_conditions_required: true,"), bare, 92.86, "side condition");
    earns(&with(""), &bare.replace("⇓ 5", "⇓ 5  by Rel"), 85.71, "line 2");
    earns(&with(r#"weights: {"arith": 15},"#), &bare.replace('5', "6"), 25.0, "line 2");
    earns(&with(r#"weights: {"BinOp": 0},"#), &bare.replace('5', "6"), 98.0, "line 2");
}

#[test]
fn where_the_rules_leave_a_choice_either_way_earns_the_same() {
    let file = "language choice\nextends simp\nsyntax\n  C += either C or else C end\n\
        rule Left\n  (C, m) ⇓ m'\n  ---\n  (either C or else C' end, m) ⇓ m'\n\
        rule Right\n  (C', m) ⇓ m'\n  ---\n  (either C or else C' end, m) ⇓ m'\n";
    let program = "either x := 1 + 2 + 3 + 4 + 5 or else x := 2 end";
    let with = |task: &str| {
        let text = assignment("language: \"c.lang\",", &format!("{task}(goal: {program:?})"));
        load_with(&text, &[("c.lang", file)]).unwrap_or_else(|errors| panic!("{}", errors[0]))
    };
    let right = format!("({program}, {{}}) ⇓ {{x -> 2}}\n  (x := 2, {{}}) ⇓ {{x -> 2}}\n    (2, {{}}) ⇓ 2");
    earns(&with("Derive"), &right, 100.0, "");
    earns(&with("Derive"), &right.replace("-> 2", "-> 3").replace("⇓ 2", "⇓ 3"), 76.47, "line 3");
    earns(&with("Evaluate"), "{x -> 2}", 100.0, "");
    earns(&with("Evaluate"), "{x -> 15}", 100.0, "");
}

#[test]
fn huge_and_deep_answers_are_scored_like_any_other() {
    let (grader, key) = sum_loop("{i -> 0, s -> 0}");
    let root = &key[0].1;
    let deep: String = (1..1000).map(|depth| format!("{}{root}\n", " ".repeat(depth))).collect();
    let wide = "  (i < 3, {i -> 0, s -> 0}) ⇓ true\n".repeat(20_000);
    let nested = format!("  ({}i{}, {{}}) ⇓ 1", "(".repeat(100_000), ")".repeat(100_000));
    let cited: String =
        (0..200).map(|n| format!("\nD{n}: {root}\n  {root}  see D{0}\n  {root}  see D{0}\n", n + 1)).collect();
    for rest in [deep, wide, nested, format!("  {root}  see D0\n{cited}")] {
        let marks = mark(&grader, &format!("{root}\n{rest}"));
        assert!(marks.points <= 15.0 && marks.deductions.len() < 30, "{}", marks.text());
        assert!(marks.figure.unwrap_or_default().len() < 2 << 20);
    }
}
