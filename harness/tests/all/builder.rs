//! Building by choices agrees with the evaluator, on random goals in every language that runs.

use bigstep_derive::{Builder, CheckOptions, Evaluator, Move, Verdict, check_text, outline};
use bigstep_harness::{Generator, GoalOptions};
use bigstep_semantics::{BUILT_IN, Language, Term, Terms};

/// Takes the first rule that is not refused, so a wrong one that is let through ends in a dead end.
fn build(language: &Language, terms: &mut Terms, root: Term) -> String {
    let (evaluator, mut builder) = (Evaluator::new(language), Builder::new(language, root));
    while let Some(at) = builder.next_goal(terms) {
        let goal = builder.goals(terms).swap_remove(at);
        let mut moves: Vec<Move> =
            goal.choices.iter().map(|&rule| Move::Rule { goal: at, name: language.rule(rule).name.clone() }).collect();
        if moves.is_empty() {
            let checked = evaluator.derive(terms, goal.judgment).unwrap().derived().unwrap();
            let parts = checked.conclusion().unwrap().parts;
            let values = goal.blanks.iter().map(|blank| language.printer(terms).text(parts[blank.slot])).collect();
            moves.push(Move::Fill { goal: at, values });
        }
        let is_made = moves.iter().any(|chosen| builder.play(terms, chosen).is_ok());
        assert!(is_made, "{}: no move at {}", language.name(), language.printer(terms).text(goal.judgment));
    }
    let (derivation, _) = builder.derivation(terms);
    outline(language, terms, &derivation)
}

#[test]
fn no_move_that_is_accepted_leads_to_a_dead_end() {
    for language in BUILT_IN.iter().filter_map(|(name, _)| Language::built_in(name)) {
        let (generator, evaluator) = (Generator::new(&language), Evaluator::new(&language).with_fuel(100));
        let mut built = 0;
        for seed in 0..40 {
            let mut terms = language.terms();
            let Some(goal) = generator.goal(&mut terms, seed, &GoalOptions::default()) else { continue };
            if evaluator.derive(&mut terms, goal).ok().and_then(|outcome| outcome.derived()).is_none() {
                continue;
            }
            let text = build(&language, &mut terms, goal);
            let mut options = CheckOptions::default();
            (options.goal, options.labels_required, options.conditions_required) = (Some(goal), true, true);
            let report = check_text(&language, &mut terms, &text, &options);
            assert_eq!(report.verdict, Verdict::Valid, "{text}{:?}", report.errors);
            built += 1;
        }
        assert!(built >= 20 || generator.main_judgment().is_none(), "{}: {built} trees", language.name());
    }
}
