//! Filling in blanks, finding the wrong step, and giving a result.

use crate::support::{assignment, earns, load, mark, posing};

const TREE: &str = "\
(x := 2 + 3 * 4, {}) ⇓ {x -> 14}  by Assign
  (2 + 3 * 4, {}) ⇓ 14  by BinOp
    (2, {}) ⇓ 2  by Num
    (3 * 4, {}) ⇓ 12  by BinOp
      (3, {}) ⇓ 3  by Num
      (4, {}) ⇓ 4  by Num
      3 * 4 = 12
";

#[test]
fn only_the_blanks_earn_marks() {
    let given = TREE.replace("{x -> 14}", "?").replace("14", "?").replace("12", "?");
    let grader = posing(&format!("FillIn(tree: r#\"\n    {}\"#)", given.replace('\n', "\n    ")));
    assert_eq!(grader.statement(0, None).starter, given);
    earns(&grader, TREE, 100.0, "");
    earns(&grader, &given, 0.0, "starter");
    earns(&grader, &given.replace("by Num", ""), 0.0, "not finished");
    // Blanks are worth 3, 2 and 2.
    earns(&grader, &given.replace("(3 * 4, {}) ⇓ ?", "(3 * 4, {}) ⇓ 12").replace("= ?", "= 12"), 28.57, "not finished");
    earns(&grader, &TREE.replace("12", "11").replace("14", "13"), 71.43, "3 * 4");
    earns(&grader, &TREE.replace("⇓ 12", "⇓ 11").replace("= 12", "= 11"), 71.43, "3 * 4");
    earns(&grader, &TREE.replace("⇓ 2 ", "⇓ 0 ").replace("14", "12"), 85.71, "was given");
}

#[test]
fn a_blank_may_be_a_premise_a_label_or_a_side_condition() {
    let given = TREE.split("    (3 * 4").next().unwrap().to_owned() + "    ?\n";
    let grader = posing(&format!("FillIn(tree: {given:?})"));
    earns(&grader, TREE, 100.0, "");
    earns(&grader, &TREE.replace("⇓ 4 ", "⇓ 5 "), 75.0, "line 6");

    let bare = TREE.replace("  by Num", "");
    let grader = load(&assignment("labels_required: true,", &format!("FillIn(tree: {bare:?})")));
    earns(&grader, TREE, 100.0, "");
    earns(&grader, &TREE.replacen("  by Num", "", 1), 66.67, "name its rule");
    earns(&grader, &TREE.replace("Num", "Ident"), 0.0, "Ident");

    let grader = posing(&format!("FillIn(tree: {:?})", TREE.replace("3 * 4 = 12", "? * ? = ?")));
    earns(&grader, TREE, 100.0, "");
    earns(&grader, &TREE.replace("= 12", "= 13"), 0.0, "line");
}

#[test]
fn the_wrong_step_is_named_by_its_line_or_its_text() {
    let grader = posing(&format!("FindError(tree: {:?})", TREE.replace("12", "11").replace("14", "13")));
    assert!(grader.statement(0, None).given.contains("4      (3 * 4"));
    for right in [
        "4",
        "Line 4: 3 * 4 is 12, not 11",
        "It is line 4.",
        "7",
        "(3*4, {}) ⇓ 11",
        "4\n\nThen line 2 only carries it on.",
    ] {
        earns(&grader, right, 100.0, "");
    }
    earns(&grader, "2", 0.0, "No step is wrong on line 2");
    earns(&grader, "1 2 3 4 5 6", 0.0, "No step is wrong on lines 1, 2, 3, 5, 6");
    earns(&grader, "2\n4", 0.0, "line 2");
    earns(&grader, "line 4 or 2", 0.0, "line 2");
    earns(&grader, &TREE.replace("12", "11").replace("14", "13"), 0.0, "No step is wrong");
    earns(&grader, "the product", 0.0, "gives no line number");

    let two = posing(&format!(
        "FindError(tree: {:?})",
        TREE.replace("⇓ 2 ", "⇓ 3 ").replace("14}", "9}").replace("14", "15")
    ));
    earns(&two, "1 and 3", 100.0, "");
    earns(&two, "3", 50.0, "missed 1 wrong step");
    earns(&two, "3, 4", 50.0, "line 4");
    earns(&two, "1, 3, 4", 50.0, "line 4");
}

#[test]
fn a_line_that_is_called_right_is_not_accused_and_unclear_prose_is_flagged() {
    let grader = posing(&format!("FindError(tree: {:?})", TREE.replace("12", "11").replace("14", "13")));
    for (answer, points, flag) in [
        ("line 4 is right; line 3 is wrong", 0.0, ""),
        ("4: ok\n3: wrong", 0.0, ""),
        ("4 is correct, 3 is wrong", 0.0, ""),
        ("The error is not in line 4 but in line 3", 0.0, ""),
        ("Nothing wrong with line 4. It is line 3.", 0.0, ""),
        ("Line 4 follows from line 5, which is wrong", 0.0, ""),
        ("Line 4 is wrong, and so is line 3", 0.0, ""),
        ("I don't think line 4 is wrong, it's line 3", 0.0, ""),
        ("Line 4 is correct though 3 is wrong", 0.0, "calls no line wrong"),
        ("Line 1 is fine. Line 4 is wrong.", 100.0, ""),
        ("Lines 1, 2 and 3 are OK but line 4 isn’t right", 100.0, ""),
        ("Line 2 has no error.\nLine 4 does not follow.", 100.0, ""),
        ("Line 4, not line 2", 100.0, ""),
        ("The step that does not follow is line 4", 100.0, ""),
        ("Line 4: the correct value is 12", 100.0, ""),
        ("Line 4 is wrong because line 5 gives 3 and line 6 gives 4", 100.0, ""),
        ("4\n3 * 4 = 12", 100.0, ""),
        ("Line 4 is fine.", 0.0, "calls no line wrong"),
        ("Line 4 takes its value from line 5", 0.0, "does not say plainly"),
        ("Line 4: it only copies line 5, which is wrong", 0.0, "does not say plainly"),
        ("line 4, line 2", 0.0, "does not say plainly"),
        ("Line 4 is wrong. Line 2 carries it on.", 100.0, "does not say plainly"),
    ] {
        let marks = mark(&grader, answer);
        assert_eq!((marks.points, marks.attention.is_empty()), (points, flag.is_empty()), "{answer}");
        assert!(marks.attention.concat().contains(flag), "{answer}: {:?}", marks.attention);
    }
}

#[test]
fn a_result_earns_by_what_the_program_changes() {
    let grader = posing(r#"Evaluate(goal: "(x := x + 1; y := x, {x -> 1, z -> 7}) ⇓ ?")"#);
    for right in [
        "{z ↦ 7, y ↦ 2, x ↦ 2}",
        "m' = {x -> 2, y -> 2, z -> 7}.",
        "# p1\nAnswer: {x -> 2, y -> 2, z -> 7}\nsince x goes up by one, it is not stuck",
        "(x := x + 1; y := x, {x -> 1, z -> 7}) => {x -> 2, y -> 2, z -> 7}",
    ] {
        earns(&grader, right, 100.0, "");
    }
    earns(&grader, "{x -> 2, y -> 1, z -> 7}", 50.0, "`y`");
    earns(&grader, "{x -> 1, z -> 7}", 0.0, "2 names");
    earns(&grader, "stuck", 0.0, "not stuck");
    earns(&grader, "{x -> 2, y -> 2, z -> 7}\nstuck\ndiverges", 0.0, "more than one answer");
    earns(&grader, "(skip, {x -> 2, y -> 2, z -> 7}) ⇓ {x -> 2, y -> 2, z -> 7}", 0.0, "another goal");
}

#[test]
fn stuck_and_diverges_are_told_apart() {
    let stuck = posing(r#"Evaluate(goal: "(let x = 1 in skip); y := x")"#);
    earns(&stuck, "It gets STUCK, since x is unset.", 100.0, "");
    earns(&stuck, "stuck or diverges", 0.0, "more than one answer");
    earns(&stuck, "It is not stuck", 0.0, "is not a result");
    earns(&stuck, "{y -> 1}", 0.0, "does not have this result");
    let endless = posing(r#"Evaluate(goal: "while true do skip od")"#);
    earns(&endless, "It does not terminate.", 100.0, "");
    earns(&endless, "stuck", 0.0, "not stuck");
}
