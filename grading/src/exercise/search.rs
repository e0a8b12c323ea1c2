//! Finds a good goal by improving random ones, and varies it without changing its shape.

use bigstep_harness::{Generator, GoalOptions};
use bigstep_semantics::{RuleId, Term, Terms};

use super::ExerciseError;
use super::edit::{Dice, Parts, names_in, pruned, redrawn, renamed, shifted};
use super::shape::{Inspector, Run};

/// How many climbs there are at the most, each from the best of some random goals.
const CLIMBS: usize = 12;
const STARTS: usize = 30;
const EDITS: usize = 1500;
/// After this many climbs, a goal with some dead weight will do.
const FUSSY_CLIMBS: usize = 6;
/// What one unmet demand costs, against one piece of dead weight.
const DEMAND: usize = 12;
/// So many different rules are variety enough for a problem of any size.
const ENOUGH_RULES: usize = 7;

struct Search<'a> {
    inspector: &'a Inspector<'a>,
    generator: Generator<'a>,
    size: usize,
    rules: &'a [Vec<RuleId>],
}

#[derive(Clone, Copy)]
struct Candidate {
    goal: Term,
    meets_demands: bool,
    cost: usize,
}

impl Search<'_> {
    /// `None` if the goal has no derivation, or costs more than `bound`.
    fn weigh(&self, terms: &mut Terms, goal: Term, bound: usize) -> Option<Candidate> {
        let goal = pruned(terms, goal);
        let run = self.inspector.run(terms, goal).filter(|run| run.outcome == "derived")?;
        let parts = Parts::of(self.inspector.language.syntax(), terms, goal);
        let off = run.derivation.steps().len().abs_diff(self.size).saturating_sub(self.size / 5);
        let is_unused = |family: &&Vec<RuleId>| !run.rules().flatten().any(|rule| family.contains(&rule));
        let mut unmet = 2 * off + DEMAND * self.rules.iter().filter(is_unused).count();
        let within = |cost: usize| (cost <= bound).then_some(cost);
        within(unmet)?;
        unmet += 3 * self.inspector.large_numbers(terms, &run);
        let variety = run.rules().collect::<std::collections::BTreeSet<_>>().len();
        let monotony = (2 + self.size / 4)
            .min(ENOUGH_RULES)
            .min(self.inspector.language.rules().len() / 2)
            .saturating_sub(variety);
        let idle = monotony + self.inspector.idle_parts(terms, &parts, &run);
        within(unmet + idle)?;
        unmet += DEMAND / 2 * self.inspector.unexposed(terms, goal);
        within(unmet + idle)?;
        let cost = within(unmet + idle + self.inspector.dead_parts(terms, &parts, &run))?;
        Some(Candidate { goal, meets_demands: unmet == 0, cost })
    }

    fn random(&self, terms: &mut Terms, dice: &mut Dice) -> Option<Term> {
        let mut options = GoalOptions::default();
        // A loop has many judgments for its length.
        (options.size, options.small_numbers) = (2 + self.size.min(60) / 3 + dice.below(self.size.min(60)), true);
        self.generator.goal(terms, dice.bits(), &options)
    }

    /// `goal` with one part replaced: by a like one, a new one, or a part of itself or of `spare`.
    fn edited(&self, terms: &mut Terms, goal: Term, spare: Term, dice: &mut Dice) -> Option<Term> {
        let syntax = self.inspector.language.syntax();
        let parts = Parts::of(syntax, terms, goal);
        let at = dice.below(parts.all.len());
        let part = *parts.all.get(at)?;
        let part_of = |terms: &Terms, whole: Term, dice: &mut Dice| {
            let mut fitting = terms.subterms(&[whole]);
            fitting.retain(|&term| term != part.term && syntax.contains(part.sort, terms, term));
            dice.pick(&fitting)
        };
        let new = match dice.below(10) {
            _ if terms.is_map(part.term) => {
                let (name, value) = (dice.pick(&names_in(terms, &[goal]))?, terms.integer(dice.below(10) as i64));
                let holds_numbers =
                    terms.entries(part.term).iter().any(|&(_, old)| terms.small_integer_value(old).is_some());
                terms.update(
                    part.term,
                    name,
                    Some(value).filter(|_| holds_numbers && terms.lookup(part.term, name).is_none()),
                )
            }
            0..3 if part.size == 1 => {
                redrawn(syntax, terms, part, dice).or_else(|| dice.pick(&names_in(terms, &[goal])))?
            }
            0..3 => part_of(terms, part.term, dice)?,
            3 => dice.pick(&names_in(terms, &[goal]))?,
            4 | 5 => part_of(terms, spare, dice)?,
            6 => {
                // The part is put inside a construct of the spare goal, which makes the program grow.
                let host = part_of(terms, spare, dice)?;
                let hosts = Parts::of(syntax, terms, host);
                let place = dice.below(hosts.all.len());
                hosts.all.get(place)?;
                hosts.with(syntax, terms, place, part.term)?
            }
            _ => {
                let mut options = GoalOptions::default();
                (options.size, options.small_numbers) = (1 + dice.below(part.size.min(6) + 3), true);
                self.generator.term(terms, part.sort, dice.bits(), &options)?
            }
        };
        parts.with(syntax, terms, at, new).filter(|&edited| edited != goal)
    }

    fn climb(&self, terms: &mut Terms, dice: &mut Dice) -> Option<Candidate> {
        let starts: Vec<Term> = (0..STARTS).filter_map(|_| self.random(terms, dice)).collect();
        let mut best: Option<Candidate> = None;
        for &start in &starts {
            best = self.weigh(terms, start, best.map_or(usize::MAX, |best| best.cost)).or(best);
        }
        let mut best = best?;
        for _ in 0..EDITS {
            if best.cost == 0 {
                break;
            }
            let spare = dice.pick(&starts)?;
            best = self
                .edited(terms, best.goal, spare, dice)
                .and_then(|goal| self.weigh(terms, goal, best.cost))
                .unwrap_or(best);
        }
        Some(best)
    }
}

/// A goal of about `size` judgments that uses a rule of each of `rules`, exposes the inspector's mistakes and `suits`.
pub(super) fn find(
    inspector: &Inspector,
    terms: &mut Terms,
    size: usize,
    rules: &[Vec<RuleId>],
    dice: &mut Dice,
    suits: &dyn Fn(&mut Terms, Term) -> bool,
) -> Result<Term, ExerciseError> {
    let search = Search { inspector, generator: Generator::new(inspector.language), size, rules };
    if search.generator.main_judgment().is_none() {
        let message = format!("the rules of {} cannot be run, so no goals can be generated", inspector.language.name());
        return Err(ExerciseError::new(message, "write the assignment's goals yourself; `grade` then scores them"));
    }
    let mut best: Option<Candidate> = None;
    for climb in 1..=CLIMBS {
        let found = search.climb(terms, dice).filter(|found| found.meets_demands && suits(terms, found.goal));
        best = [best, found].into_iter().flatten().min_by_key(|candidate| candidate.cost);
        if let Some(best) = best.filter(|best| best.cost == 0 || climb >= FUSSY_CLIMBS) {
            return Ok(best.goal);
        }
    }
    let message = format!("no problem of about {size} judgments was found that has all that is asked");
    Err(ExerciseError::new(message, "ask for a larger size, or for fewer rules and mistakes"))
}

/// A goal with other numbers, operators and names, which runs by the same rules and is no worse an exercise.
pub(super) fn vary(inspector: &Inspector, terms: &mut Terms, goal: Term, dice: &mut Dice) -> Term {
    const ROUNDS: usize = 3;
    const SHIFTS: usize = 6;
    let syntax = inspector.language.syntax();
    let Some(original) = inspector.run(terms, goal) else { return goal };
    let plain_faults = |terms: &Terms, parts: &Parts, run: &Run| {
        (inspector.large_numbers(terms, run), inspector.idle_parts(terms, parts, run))
    };
    let mut parts = Parts::of(syntax, terms, goal);
    let (large, idle) = plain_faults(terms, &parts, &original);
    let dead = inspector.dead_parts(terms, &parts, &original);
    let mut kept = goal;
    for _ in 0..ROUNDS {
        let mut varied = None;
        for at in 0..parts.all.len() + SHIFTS {
            let new = match parts.all.get(at) {
                Some(&part) => redrawn(syntax, terms, part, dice).and_then(|new| parts.with(syntax, terms, at, new)),
                None => shifted(syntax, terms, &parts, dice),
            };
            let Some(new) = new else { continue };
            let Some(run) = inspector.run(terms, new).filter(|run| run.has_shape_of(&original)) else { continue };
            let new_parts = Parts::of(syntax, terms, new);
            let faults = plain_faults(terms, &new_parts, &run);
            if faults.0 <= large && faults.1 <= idle && inspector.unexposed(terms, new) == 0 {
                (parts, varied) = (new_parts, Some((new, run)));
            }
        }
        // This costs many runs, so it is looked at once a round.
        match varied {
            Some((new, run)) if inspector.dead_parts(terms, &parts, &run) <= dead => kept = new,
            _ => parts = Parts::of(syntax, terms, kept),
        }
    }
    let new = renamed(syntax, terms, kept, dice);
    // A rule may mention a name, and then names do matter.
    if inspector.run(terms, new).is_some_and(|run| run.has_shape_of(&original)) { new } else { kept }
}
