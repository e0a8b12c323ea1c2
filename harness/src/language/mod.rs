//! Tests a language file and the engine against each other.

mod hunt;
mod properties;
mod simp;
mod tamper;

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use bigstep_derive::{DeriveError, Evaluator, Outcome};
use bigstep_semantics::{Constructor, Judgment, Language, Term, Terms};

use crate::case::{options, store};
use crate::dice::{Dice, split};
use crate::parallel::{Earliest, each};
use crate::report::Tally;
use crate::shrink::Shrinker;
use crate::{Case, Counterexample, Generator, PropertySummary, Report, Settings, Verdict};
use hunt::Hunt;
pub use properties::Property;
use properties::{Check, Examiner};

const DEFAULT_CASES: usize = 2000;
/// While mutants survive, up to this many times the cases are generated for them alone.
const HUNT_FACTOR: usize = 10;
/// If none of this many goals is derived, more would only take long.
const TRIAL_CASES: usize = 20;
const MAX_SHRINKS: usize = 5000;

/// The numbered cases of a run: the saved ones, then the generated ones.
struct Supply<'a> {
    generator: &'a Generator<'a>,
    first: Vec<(Terms, Term)>,
    seed: u64,
    forms: Vec<Constructor>,
    /// By form: how many rules it leads to.
    weights: Vec<f64>,
}

impl Supply<'_> {
    fn seed(&self, number: usize) -> u64 {
        split(self.seed, number.wrapping_sub(self.first.len()) as u64)
    }

    fn goal(&self, number: usize) -> Option<(Terms, Term)> {
        let Some(generated) = number.checked_sub(self.first.len()) else { return Some(self.first[number].clone()) };
        let (mut terms, mut options) = (store(self.generator.language), options(generated));
        options.judgment = Some(self.forms[Dice::new(!self.seed(number)).weighted(&self.weights)?]);
        let goal = self.generator.goal(&mut terms, self.seed(number), &options)?;
        Some((terms, goal))
    }

    /// A judgment from the grammar alone, for the printer and the parser. It need not hold, nor have modes.
    fn nonsense(&self, number: usize) -> Option<(Terms, Term)> {
        let Some(generated) = number.checked_sub(self.first.len()) else { return Some(self.first[number].clone()) };
        let language = self.generator.language;
        let (mut terms, mut dice) = (store(language), Dice::new(self.seed(number)));
        let form = dice.pick(language.syntax().judgments())?;
        let slots = language.syntax().constructor(form).slots.iter();
        let parts = slots.map(|slot| self.generator.term(&mut terms, slot.sort, dice.bits(), &options(generated)));
        let parts: Vec<Term> = parts.collect::<Option<_>>()?;
        let judgment = terms.node(form, &parts);
        let judgment = self.generator.writable(&mut terms, judgment);
        Some((terms, judgment))
    }
}

/// How one property has fared.
struct Score {
    property: Property,
    held: AtomicUsize,
    /// Twice the case's number, and one more if it was the case's nonsense that failed.
    failed: Earliest,
}

/// Tests every [`Property`] on generated goals, and hunts the language's mutants with them.
pub fn test_language(language: &Language, settings: &Settings) -> Report {
    let generator = Generator::new(language);
    let forms: Vec<Constructor> = generator.judgments().collect();
    let weights = forms.iter().map(|&form| generator.reach(form) as f64).collect();
    let supply =
        Supply { generator: &generator, first: settings.first_goals(language), seed: settings.seed, forms, weights };

    let reversed: Vec<_> = language.rules().iter().rev().cloned().collect();
    let examiner = Examiner::new(&generator, &reversed, settings.fuel);
    let is_cut_short = settings.cases.is_none() && never_ends(&supply, &examiner.evaluator);
    let generated = if is_cut_short { TRIAL_CASES } else { settings.cases.map_or(DEFAULT_CASES, usize::from) };
    let count = generated.saturating_add(supply.first.len());
    let wanted = |property: &Property| !settings.skip.contains(property);
    let score = |property| Score { property, held: AtomicUsize::new(0), failed: Earliest::new() };
    let scores: Vec<Score> = examiner.properties().filter(wanted).map(score).collect();
    let quarry = hunt::quarry(language);
    let hunt = Hunt::new(&examiner.evaluator, &quarry, settings.fuel);
    let tally = Mutex::new(Tally::new(language));

    each(settings, "testing", 0..count, |number| {
        let mut held = vec![false; scores.len()];
        let mut record = |at: usize, check: Check, key: usize| match check {
            Check::Holds => held[at] = true,
            Check::Fails(_) => scores[at].failed.record(key),
            Check::DoesNotApply => {}
        };
        if let Some((mut terms, goal)) = supply.goal(number) {
            let outcome = examiner.evaluator.derive(&mut terms, goal);
            tally.lock().expect("no panic while it is held").add(&outcome);
            for (at, score) in scores.iter().enumerate() {
                record(at, examiner.check(score.property, &mut terms, goal, &outcome, supply.seed(number)), 2 * number);
            }
            hunt.try_goal(number, &mut terms, goal);
        }
        if let Some(at) = scores.iter().position(|score| score.property == Property::Printing)
            && let Some((mut terms, judgment)) = supply.nonsense(number)
        {
            record(at, examiner.reads_back(&mut terms, judgment), 2 * number + 1);
        }
        scores.iter().zip(held).for_each(|(score, held)| _ = score.held.fetch_add(held.into(), Relaxed));
        true
    });
    each(
        settings,
        "hunting mutants",
        count..count.saturating_add(generated.saturating_mul(HUNT_FACTOR - 1)),
        |number| {
            !is_cut_short && hunt.has_survivors_at(number) && {
                supply.goal(number).into_iter().for_each(|(mut terms, goal)| hunt.try_goal(number, &mut terms, goal));
                true
            }
        },
    );

    let mut report = tally.into_inner().expect("no panic while it is held").report(
        language,
        settings.seed,
        count,
        supply.first.len(),
    );
    report.notes = notes(language, &examiner.evaluator, &supply);
    report.notes.extend(is_cut_short.then(|| {
        format!("none of the first {TRIAL_CASES} goals was derived, and some ran into a limit, so no more were tried; --cases asks for more")
    }));
    report.mutants = Some(hunt.summary(&generator, |number| supply.goal(number)));
    for score in &scores {
        let counterexample = score.failed.get().and_then(|key| shrunk(&supply, &examiner, score.property, key));
        let verdict = if score.failed.get().is_some() { Verdict::Counterexample } else { Verdict::Passed };
        report.properties.push(PropertySummary::new(score.property, verdict, score.held.load(Relaxed)));
        report.fail_with(counterexample);
    }
    report
}

/// Whether no goal of a short trial is derived, and some run into a limit.
fn never_ends(supply: &Supply, evaluator: &Evaluator) -> bool {
    let mut meets_limit = false;
    for (mut terms, goal) in (0..TRIAL_CASES).filter_map(|number| supply.goal(supply.first.len() + number)) {
        match evaluator.search(&mut terms, goal) {
            Ok(Outcome::Derived(_)) => return false,
            Ok(Outcome::OutOfFuel(_)) | Err(DeriveError::Limit(_)) => meets_limit = true,
            _ => {}
        }
    }
    meets_limit
}

fn shrunk(supply: &Supply, examiner: &Examiner, property: Property, key: usize) -> Option<Counterexample> {
    let (number, is_nonsense) = (key / 2, key % 2 == 1);
    let (terms, goal) = if is_nonsense { supply.nonsense(number) } else { supply.goal(number) }?;
    let check = |terms: &mut Terms, goal| match is_nonsense {
        true => examiner.reads_back(terms, goal),
        false => {
            let outcome = examiner.evaluator.derive(terms, goal);
            examiner.check(property, terms, goal, &outcome, supply.seed(number))
        }
    };
    let mut budget = 0..MAX_SHRINKS;
    let (mut terms, goal) = Shrinker::new(supply.generator, terms, goal)
        .run(|terms, goal| budget.next().map(|_| matches!(check(terms, goal), Check::Fails(_))));
    let Check::Fails(failure) = check(&mut terms, goal) else { return None };
    let case = Case::new(supply.generator.language, &terms, goal);
    Some(Counterexample::new(supply.generator.language, terms, property.name(), case, *failure))
}

/// What the run could not do, and why.
fn notes(language: &Language, evaluator: &Evaluator, supply: &Supply) -> Vec<String> {
    let syntax = language.syntax();
    let mut terms = language.terms();
    let of_form = |&form: &Constructor| {
        let options = crate::GoalOptions { judgment: Some(form), ..options(0) };
        if !syntax.constructor(form).has_modes() {
            Some(format!(
                "`{}` has no given parts, so its rules were not run: only its notation was tested",
                syntax.form(form)
            ))
        } else if supply.generator.goal(&mut terms, 0, &options).and_then(|goal| Judgment::of(&terms, goal)).is_none() {
            Some(format!("`{}` has no goals: the grammar of a given part never ends", syntax.form(form)))
        } else {
            None
        }
    };
    let unrunnable = evaluator.unrunnable_rules().into_iter().map(|error| error.message);
    syntax.judgments().iter().filter_map(of_form).chain(unrunnable).collect()
}
