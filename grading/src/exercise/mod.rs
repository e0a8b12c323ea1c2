//! Generated problems: a goal that exercises what is asked, variants of it of equal weight, and a task about each.

mod edit;
mod handout;
mod posing;
mod search;
mod shape;
mod similar;

use bigstep_harness::Mutant;
use bigstep_semantics::{Language, Mistake, RuleId, Term, Terms, excerpt};

use crate::Task;
use crate::class::names::{plain, student_key};
use crate::hash::stable_hash;
use edit::Dice;
use shape::Inspector;
pub use similar::similar_goal;

/// The most judgments that a generated derivation may be asked to have.
const MAX_EXERCISE_SIZE: usize = 200;

/// Which [`Task`] a generated problem is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum TaskKind {
    /// [`Task::Derive`]
    #[default]
    Derive,
    /// [`Task::FillIn`], with every result left blank.
    FillIn,
    /// [`Task::FindError`], with one of the recipe's mistakes, or else one slip that is carried forward.
    FindError,
    /// [`Task::Evaluate`]
    Evaluate,
}

/// What a generated problem is to be like. Start from [`Recipe::default`] and set fields.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Recipe {
    /// What is asked.
    pub kind: TaskKind,
    /// How many judgments the derivation has, give or take a fifth. From 1 to 200.
    pub size: usize,
    /// Rules, or families of rules, that the derivation must use.
    pub rules: Vec<String>,
    /// Mistakes of the language file: a student who makes one must get another result.
    pub mistakes: Vec<String>,
}

impl Default for Recipe {
    fn default() -> Recipe {
        Recipe { kind: TaskKind::Derive, size: 15, rules: Vec::new(), mistakes: Vec::new() }
    }
}

/// Why no problem was generated.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct ExerciseError {
    /// What went wrong.
    pub message: String,
    /// What to do about it.
    pub hint: String,
}

impl ExerciseError {
    fn new(message: impl Into<String>, hint: impl Into<String>) -> ExerciseError {
        ExerciseError { message: message.into(), hint: hint.into() }
    }
}

/// A generated problem, from which any number of variants can be drawn, on any thread.
pub struct Exercise<'a> {
    language: &'a Language,
    kind: TaskKind,
    mistakes: Vec<(&'a Mistake, Mutant<'a>)>,
    seed: u64,
    terms: Terms,
    goal: Term,
    task: Task,
}

fn mutants<'a>(
    language: &'a Language,
    mistakes: impl IntoIterator<Item = &'a Mistake>,
) -> Vec<(&'a Mistake, Mutant<'a>)> {
    mistakes.into_iter().map(|mistake| (mistake, Mutant::of_mistake(language, mistake))).collect()
}

impl<'a> Exercise<'a> {
    /// Generates a problem. The same language, recipe and seed always give the same one.
    pub fn new(language: &'a Language, recipe: &Recipe, seed: u64) -> Result<Exercise<'a>, ExerciseError> {
        if !(1..=MAX_EXERCISE_SIZE).contains(&recipe.size) {
            let message = format!("a problem cannot have {} judgments", recipe.size);
            return Err(ExerciseError::new(message, format!("sizes are from 1 to {MAX_EXERCISE_SIZE}")));
        }
        let family = |label: &String| {
            let unknown =
                || ExerciseError::new(format!("there is no rule `{}`", excerpt(label)), "`bigstep rules` lists them");
            Some(language.rules_labelled(label)).filter(|rules| !rules.is_empty()).ok_or_else(unknown)
        };
        let mistake = |name: &String| {
            language.mistakes().iter().find(|mistake| plain(&mistake.rule.name) == plain(name)).ok_or_else(|| {
                let names: Vec<String> = language.mistakes().iter().map(|mistake| mistake.rule.name.clone()).collect();
                let hint = format!("{} knows {}", language.name(), bigstep_semantics::one_of(&names));
                ExerciseError::new(format!("there is no mistake `{}`", excerpt(name)), hint)
            })
        };
        let mut rules: Vec<Vec<RuleId>> = recipe.rules.iter().map(family).collect::<Result<_, _>>()?;
        let mistakes = mutants(language, recipe.mistakes.iter().map(mistake).collect::<Result<Vec<_>, _>>()?);
        // A mistake in one of If-True and If-False may show on a goal that needs the other.
        let kin = |of: RuleId| {
            language.rule_ids().filter(move |&rule| {
                let [one, other] = [rule, of].map(|rule| language.rule(rule).schema.conclusion);
                let terms = language.terms_of_rules();
                let program = |judgment| {
                    terms
                        .parts(judgment)
                        .get(language.program_slot(language.rule(of).conclusion.form)?)
                        .map(|&part| terms.head(part))
                };
                program(one) == program(other)
            })
        };
        rules.extend(mistakes.iter().map(|(mistake, _)| kin(mistake.of).collect()));

        let mut terms = language.terms();
        // The search tries thousands of goals, and each that substitutes for ever uses all that it may.
        let mut limits = terms.limits();
        limits.bytes = limits.bytes.min(recipe.size as u64 * (16 << 10));
        terms.set_limits(limits);
        let inspector = Inspector::new(language, &mistakes);
        let mut dice = Dice::new(seed);
        let poses =
            |terms: &mut Terms, goal| posing::task(language, recipe.kind, &mistakes, terms, goal, &mut Dice::new(seed));
        let goal = search::find(&inspector, &mut terms, recipe.size, &rules, &mut dice, &|terms, goal| {
            poses(terms, goal).is_some()
        })?;
        // The search leaves many terms behind, and every variant copies the store.
        let (text, mut terms) = (language.printer(&terms).text(goal), language.terms());
        let goal = language
            .goal(&mut terms, &text, None)
            .map_err(|error| ExerciseError::new(error.to_string(), "try another seed"))?;
        let task = poses(&mut terms, goal)
            .ok_or_else(|| ExerciseError::new("no such task could be made", "try another seed"))?;
        Ok(Exercise { language, kind: recipe.kind, mistakes, seed, terms, goal, task })
    }

    /// The problem as it was generated.
    pub fn task(&self) -> Task {
        self.task.clone()
    }

    /// A student's own variant, which depends on the seed and this id alone. Its derivation uses the same rules
    /// in the same places as every other variant's, so all have the same weight.
    pub fn variant(&self, student: &str) -> Task {
        let mut terms = self.terms.clone();
        let mut dice = Dice::new(stable_hash(self.seed, &student_key(student)));
        let inspector = Inspector::new(self.language, &self.mistakes);
        let attempt = |_| {
            let goal = search::vary(&inspector, &mut terms, self.goal, &mut dice);
            posing::task(self.language, self.kind, &self.mistakes, &mut terms, goal, &mut dice)
        };
        (0..8).find_map(attempt).unwrap_or_else(|| self.task())
    }
}
