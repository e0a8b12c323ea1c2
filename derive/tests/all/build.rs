//! Building derivations by choices.

use bigstep_derive::{Builder, CheckOptions, Move, Verdict, check_text, outline};
use bigstep_semantics::{Language, Terms};

/// A student at work. A move is `by RULE` or `is VALUE`, made at the next goal unless it starts `@GOAL`.
struct Desk<'a> {
    language: &'a Language,
    terms: Terms,
    builder: Builder<'a>,
}

impl<'a> Desk<'a> {
    fn new(language: &'a Language, goal: &str) -> Desk<'a> {
        let mut terms = language.terms();
        let goal = language.goal(&mut terms, goal, None).unwrap();
        Desk { language, terms, builder: Builder::new(language, goal) }
    }

    fn attempt(&mut self, written: &str) -> Result<(), String> {
        let (goal, written) = match written.strip_prefix('@').and_then(|rest| rest.split_once(' ')) {
            Some((goal, rest)) => (goal.parse().unwrap(), rest),
            None => (self.builder.next_goal(&self.terms).unwrap(), written),
        };
        let chosen = match written.split_at(3) {
            ("by ", name) => Move::Rule { goal, name: name.into() },
            (_, values) => Move::Fill { goal, values: values.split(" and ").map(Into::into).collect() },
        };
        self.builder.play(&mut self.terms, &chosen).map_err(|wrong| wrong.message)
    }

    #[track_caller]
    fn plays(&mut self, moves: &[&str]) -> &mut Self {
        for written in moves {
            assert_eq!(self.attempt(written), Ok(()), "{written}");
        }
        self
    }

    #[track_caller]
    fn is_refused(&mut self, written: &str, reason: &str) -> &mut Self {
        let before = self.outline();
        let message = self.attempt(written).expect_err(written);
        assert!(message.contains(reason), "expected {reason:?} in {message:?}");
        assert_eq!(self.outline(), before, "a wrong move changes nothing");
        self
    }

    fn outline(&mut self) -> String {
        let (derivation, _) = self.builder.derivation(&self.terms);
        outline(self.language, &mut self.terms, &derivation)
    }

    fn verdict(&mut self) -> Verdict {
        let text = self.outline();
        check_text(self.language, &mut self.terms, &text, &CheckOptions::default()).verdict
    }

    fn hints(&mut self) -> Vec<String> {
        let goal = self.builder.next_goal(&self.terms).unwrap();
        self.builder.hints(&mut self.terms, goal)
    }
}

fn simp() -> Language {
    Language::built_in("simp").unwrap()
}

#[test]
fn memories_and_commands_are_copied_and_results_are_not() {
    let simp = simp();
    let mut desk = Desk::new(&simp, "(let x = 5 in (x := x + 3), {x -> 17}) => ?");
    desk.plays(&["by Let"]);
    assert!(desk.outline().ends_with("by Let\n  (5, {x -> 17}) ⇓ ?\n  (x := x + 3, ?) ⇓ ?\n"));
    desk.plays(&["by Num", "is 5", "by Assign", "by BinOp", "by Ident", "is 5", "by Num", "is 3"]);
    assert!(desk.outline().contains("(x + 3, {x -> 5}) ⇓ ?  by BinOp"));
    assert!(desk.outline().ends_with("5 + 3 = ?\n"), "the sum is not given away");
    assert_eq!(desk.verdict(), Verdict::Incomplete);
    desk.is_refused("is 9", "not 9").plays(&["is 8", "is {x -> 5}[x <- 8]"]);
    desk.is_refused("is {x -> 8}", "`x` is local to the let").plays(&["is {x ↦ 17}"]);
    assert_eq!((desk.builder.next_goal(&desk.terms), desk.verdict()), (None, Verdict::Valid));
}

#[test]
fn a_rule_of_the_wrong_form_is_refused_without_naming_the_right_one() {
    let simp = simp();
    Desk::new(&simp, "x := 1; skip").is_refused("by Assign", "`x := 1; skip` does not have the form `I := E`");
    Desk::new(&simp, "x + 1").is_refused("by Ident", "`x + 1` is not a variable");
    Desk::new(&simp, "skip").is_refused("by Num", "another kind of judgment").is_refused("by Jump", "no rule `Jump`");
}

#[test]
fn a_rule_that_fits_but_leads_nowhere_is_refused_at_once() {
    let simp = simp();
    Desk::new(&simp, "(if x > 5 then skip else x := 1 fi, {x -> 3}) => ?")
        .is_refused("by If-True", "If-True needs `(x > 5, {x -> 3}) ⇓ ?` to give `true`, and it gives `false`")
        .plays(&["by If-False", "by Rel", "by Ident", "is 3", "by Num", "is 5", "by Assign"]);
    Desk::new(&simp, "while true do skip od").is_refused("by While-False", "to give `false`").plays(&["by While-True"]);
    Desk::new(&simp, "false & y < 1").is_refused("by And-True", "to give `true`").plays(&["by And-False"]);
}

#[test]
fn a_stuck_goal_can_be_explored_up_to_its_cause() {
    let simp = simp();
    let mut desk = Desk::new(&simp, "y := x");
    assert_eq!(desk.builder.obstacle(&mut desk.terms).as_deref(), Some("`x` is unset here"));
    desk.plays(&["by Assign"]).is_refused("by Ident", "`x` is unset here");
    assert_eq!(desk.hints()[0], "no rule applies, so this goal has no derivation");
}

#[test]
fn moves_out_of_turn_and_unreadable_values_are_refused() {
    let simp = simp();
    Desk::new(&simp, "x := 1; skip")
        .is_refused("is {}", "has to wait")
        .is_refused("@7 by Skip", "no goal 7")
        .plays(&["by Seq"])
        .is_refused("@0 by Seq", "has its rule already")
        .is_refused("@2 by Skip", "has to wait")
        .plays(&["by Assign", "by Num"])
        .is_refused("is {}", "`{}` is not a number")
        .is_refused("is ?", "write a number")
        .is_refused("is  ", "write a number")
        .is_refused("is 1 and 1", "one value for each blank")
        .plays(&["is 1"])
        .is_refused("@3 is 1", "is finished");
}

#[test]
fn independent_premises_can_be_done_in_any_order() {
    let simp = simp();
    let mut desk = Desk::new(&simp, "1 + 2");
    desk.plays(&["by BinOp", "@2 by Num", "is 2", "by Num", "is 1", "is 3"]);
    assert_eq!(desk.verdict(), Verdict::Valid);
}

#[test]
fn of_two_rules_with_one_name_the_one_that_fits_is_used() {
    let simp = simp();
    assert_eq!(Desk::new(&simp, "(-(2), {}) => -2").plays(&["by Neg", "by Num", "is 2"]).verdict(), Verdict::Valid);
    let mut desk = Desk::new(&simp, "(-2, {}) => -2");
    desk.plays(&["by Neg"]).is_refused("by Num", "first fill in").plays(&["is 2", "by Num", "is 2"]);
    assert_eq!(desk.verdict(), Verdict::Valid);
}

#[test]
fn hints_point_the_way_before_they_tell_the_answer() {
    let simp = simp();
    let mut desk = Desk::new(&simp, "if true then x := 1 else skip fi");
    let hints = desk.hints();
    assert!(!hints[0].contains("If-") && hints[1].contains("If-True or If-False"), "{hints:?}");
    assert_eq!(hints[2], "use If-True");
    let hints = desk.plays(&["by If-True", "by BoolConst", "by Assign", "by Num", "is 1"]).hints();
    assert_eq!(
        hints[0],
        "Assign concludes `(I := E, m) ⇓ m[I <- V]`. Here `I` is `x`, `E` is `1`, `m` is `{}`, `V` is `1`"
    );
    assert_eq!(hints[1], "the step concludes `(x := 1, {}) ⇓ {x -> 1}`");
}

#[test]
fn without_modes_a_guess_is_passed_to_every_premise_that_shares_it() {
    let typing = Language::built_in("copl-typingml4").unwrap();
    let mut desk = Desk::new(&typing, "|- (fun x -> x) 1 : int");
    desk.plays(&["by T-App"]).is_refused("is bool", "has the form `? -> int`").plays(&["is int -> int"]);
    assert!(desk.outline().ends_with("|- 1 : int\n"), "{}", desk.outline());
    desk.plays(&["by T-Fun", "by T-Var"]).is_refused("by T-Bool", "does not fit").plays(&["by T-Int"]);
    assert_eq!(desk.verdict(), Verdict::Valid);
}

#[test]
fn a_hoare_proof_is_built_backward_from_its_postcondition() {
    let hoare = Language::built_in("simp-hoare").unwrap();
    let mut desk = Desk::new(&hoare, "{x + 1 > 0} y := x; z := y + 1 {z > 0}");
    desk.plays(&["by Seq", "@2 by Assign"]).is_refused("is y > 0", "`y + 1`").plays(&["is y + 1 > 0", "by Assign"]);
    assert_eq!(desk.verdict(), Verdict::Valid);

    let mut desk = Desk::new(&hoare, "{?} y := x; z := y {z > 0}");
    desk.plays(&["by Seq", "by Assign", "is y > 0", "by Assign", "is x > 0", "is x > 0"]);
    assert_eq!(desk.verdict(), Verdict::Valid);

    let mut desk = Desk::new(&hoare, "{x < 100} y := x {y < 500}");
    desk.is_refused("by Assign", "100").plays(&["by PreStr", "by Assign", "is x < 500"]);
    assert_eq!(
        (desk.builder.next_goal(&desk.terms), desk.verdict()),
        (None, Verdict::Incomplete),
        "there is no solver"
    );
}

#[test]
fn where_rules_overlap_either_may_be_chosen() {
    let coin = "language coin\nsyntax\n  n : integer\n  e ::= n | flip | double e\njudgment e ⇓ n  given e\n\
        rule Heads\n  flip ⇓ 0\nrule Tails\n  flip ⇓ 1\nrule Double\n  e ⇓ n\n  ---- where n + n = n'\n  double e ⇓ n'\n";
    let coin = Language::parse(coin).unwrap();
    for moves in [["by Double", "by Heads", "is 0", "is 0"], ["by Double", "by Tails", "is 1", "is 2"]] {
        assert_eq!(Desk::new(&coin, "double flip").plays(&moves).verdict(), Verdict::Valid);
    }
    Desk::new(&coin, "double flip ⇓ 2").plays(&["by Double", "by Heads"]).is_refused("is 0", "not 2");
}

#[test]
fn an_endless_loop_meets_the_limit() {
    let simp = simp();
    let mut desk = Desk::new(&simp, "while true do skip od");
    let round = ["by While-True", "by BoolConst", "by Skip", "is {}"];
    let refusal = round.iter().cycle().find_map(|written| desk.attempt(written).err()).unwrap();
    assert_eq!(refusal, "a tree that is built by hand has at most 1000 judgments");
}
