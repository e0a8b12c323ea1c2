//! From a goal to each kind of task about it.

use bigstep_derive::{CheckOptions, Derivation, Evaluator, Instance, Outcome, StepId, check_text, outline};
use bigstep_harness::Mutant;
use bigstep_semantics::{Judgment, Language, Mistake, RuleId, Term, Terms};

use super::TaskKind;
use super::edit::Dice;
use crate::Task;

const FUEL: u64 = 1000;

/// `None` if the goal does not lend itself to this kind of task.
pub(super) fn task(
    language: &Language,
    kind: TaskKind,
    mistakes: &[(&Mistake, Mutant)],
    terms: &mut Terms,
    goal: Term,
    dice: &mut Dice,
) -> Option<Task> {
    let text = language.printer(terms).text(goal);
    let outcome = Evaluator::new(language).with_fuel(FUEL).search(terms, goal).ok()?;
    if kind == TaskKind::Evaluate {
        return Some(Task::Evaluate { goal: text, diverges: matches!(outcome, Outcome::OutOfFuel(_)) });
    }
    let right = outcome.derived()?;
    Some(match kind {
        TaskKind::FillIn => Task::FillIn { tree: outline(language, terms, &blanked(language, &right)), solution: None },
        TaskKind::FindError => {
            let mut steps: Vec<StepId> = right.steps().collect();
            dice.shuffle(&mut steps);
            // A slip in a computation is harder to see than one in an axiom.
            steps.sort_by_key(|&step| right.step(step).premises.is_empty());
            let tree = match mistakes.get(dice.below(mistakes.len())) {
                Some((mistake, mutant)) => mistaken(language, terms, goal, mistake, mutant),
                None => steps.into_iter().find_map(|step| slipped(language, terms, &right, step, dice)),
            };
            Task::FindError { tree: tree? }
        }
        _ => Task::Derive { goal: text, solution: None },
    })
}

/// Every result is blank, and so is every memory that would give an earlier result away.
fn blanked(language: &Language, right: &Derivation) -> Derivation {
    let syntax = language.syntax();
    let known: Vec<Term> = right.conclusion().into_iter().flat_map(|root| root.inputs(syntax)).collect();
    let mut blanked = Derivation::new();
    for step in right.steps().map(|step| right.step(step)) {
        let Some(Judgment { form, parts }) = step.judgment else { continue };
        let is_shown = |slot: usize| {
            syntax.constructor(form).slots[slot].given
                && (language.program_slot(form) == Some(slot) || known.contains(&parts[slot]))
        };
        let parts: Vec<Term> =
            (0..parts.len()).map(|slot| if is_shown(slot) { parts[slot] } else { Term::HOLE }).collect();
        blanked.push(Some(Judgment { form, parts: &parts }), step.rule, step.premises);
    }
    blanked
}

/// The text of `tree`, if the checker finds exactly one wrong step in it.
fn with_one_error(language: &Language, terms: &mut Terms, tree: &Derivation) -> Option<String> {
    let text = outline(language, terms, tree);
    let errors = check_text(language, terms, &text, &CheckOptions::default()).errors;
    let step = errors.first()?.step?;
    errors.iter().all(|error| error.step == Some(step)).then_some(text)
}

/// The tree of a student who makes `mistake`.
fn mistaken(language: &Language, terms: &mut Terms, goal: Term, mistake: &Mistake, mutant: &Mutant) -> Option<String> {
    let mut tree = mutant.evaluator().with_fuel(FUEL).search(terms, goal).ok()?.derived()?;
    for step in tree.steps() {
        // The mutant's rules are the mistake, then the language's.
        let rule = tree.step(step).rule?.index().checked_sub(1).map_or(mistake.of, RuleId::new);
        tree.set_rule(step, Some(rule));
    }
    with_one_error(language, terms, &tree)
}

/// The tree of a student who gets the number at `slip` a little wrong, and is right from there on.
fn slipped(
    language: &Language,
    terms: &mut Terms,
    right: &Derivation,
    slip: StepId,
    dice: &mut Dice,
) -> Option<String> {
    let result = right.judgment(slip)?.outputs(language.syntax()).next()?;
    terms.small_integer_value(result)?;
    let mut replay = Replay { language, right, slip, by: dice.pick(&[-2, -1, 1, 2])?, tree: Derivation::new() };
    replay.step(terms, right.root()?, right.conclusion()?.parts.to_vec())?;
    with_one_error(language, terms, &replay.tree)
}

struct Replay<'a> {
    language: &'a Language,
    right: &'a Derivation,
    slip: StepId,
    by: i64,
    tree: Derivation,
}

impl Replay<'_> {
    /// Applies the rule of `step` again, to the given ones among `parts`. The depth is less than [`FUEL`].
    fn step(&mut self, terms: &mut Terms, step: StepId, mut parts: Vec<Term>) -> Option<StepId> {
        let (syntax, original) = (self.language.syntax(), self.right.step(step));
        let rule = self.language.rule(original.rule?);
        let (form, slots) = (rule.conclusion.form, &syntax.constructor(rule.conclusion.form).slots);
        let results: Vec<usize> = (0..slots.len()).filter(|&slot| !slots[slot].given).collect();
        results.iter().for_each(|&slot| parts[slot] = Term::HOLE);
        let mut instance = Instance::new(syntax, rule);
        instance.bind_judgment(terms, None, Judgment { form, parts: &parts });
        let mut premises = Vec::new();
        for (number, (pattern, &premise)) in rule.premises.iter().zip(original.premises).enumerate() {
            instance.solve(terms);
            let asked = pattern.parts.iter().map(|part| instance.value(terms, part).unwrap_or(Term::HOLE)).collect();
            let premise = self.step(terms, premise, asked)?;
            instance.bind_judgment(terms, Some(number), self.tree.judgment(premise)?);
            premises.push(premise);
        }
        instance.solve(terms);
        for &slot in &results {
            parts[slot] = instance.value(terms, &rule.conclusion.parts[slot])?;
        }
        if step == self.slip {
            let value = terms.small_integer_value(parts[results[0]])?.checked_add(self.by)?;
            parts[results[0]] =
                Some(terms.integer(value)).filter(|&wrong| syntax.contains(slots[results[0]].sort, terms, wrong))?;
        }
        Some(self.tree.push(Some(Judgment { form, parts: &parts }), original.rule, &premises))
    }
}
