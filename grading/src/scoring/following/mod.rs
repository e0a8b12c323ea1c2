//! Credit with follow-through: the student's tree is walked beside a derivation of the goal.
//!
//! A step earns the worth of the needed step in its place if it follows from its own premises, and starts from
//! where the goal, or the student's own earlier work, leads.

mod step;
mod strays;

use bigstep_derive::{Evaluator, Judge, Outcome, StepId, StepStatus};
use bigstep_semantics::{Judgment, RuleId, Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

use super::needs::{Blank, Need, Needs, as_goal, subject};
use super::places::{Place, Placed, Placer};
use super::written::Standing;
use super::{Kind, Ledger, Lost, Written};
use crate::task::{Setting, counted};
use strays::Strays;

/// What the right result is worth without its derivation, at the most.
const BARE_ANSWER: f64 = 0.1;
/// How often, and how far, the evaluator follows one student off the path.
const MAX_DETOURS: usize = 100;
const DETOUR_FUEL: u64 = 2000;

/// Why a step's given parts are what they are.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Footing {
    /// They are the needed step's.
    Needed,
    /// The student's own earlier work leads to them, give or take one miscopied part.
    Carried,
    /// Nothing leads to them since this step.
    Invented(StepId),
}

struct Job {
    visit: usize,
    /// The line in this place, or for one that was left out the line that it would stand on.
    step: StepId,
    /// Whether `step` is about what is needed here.
    is_own: bool,
    premises: Vec<StepId>,
    need: usize,
    /// What a unit of the need's worth is worth in the problem.
    scale: f64,
    footing: Footing,
}

struct Walk<'a> {
    setting: &'a Setting,
    terms: &'a mut Terms,
    written: &'a Written<'a>,
    needs: Needs,
    judge: Judge<'a>,
    evaluator: Option<Evaluator<'a>>,
    detours: usize,
    ledger: Ledger,
    /// By visit: the one that opened it, and the goal that it works on.
    trail: FxHashMap<usize, (usize, Term)>,
    /// For each goal that has been worked on: the needed goal that it first stood for.
    spent: FxHashMap<Term, Term>,
    /// What the root earns if its result is right, whatever else.
    for_the_answer: f64,
    /// The lines that have been given a place.
    seen: FxHashSet<StepId>,
    strays: Strays,
}

pub(crate) struct Score {
    pub losses: Vec<Lost>,
    /// How many needed judgments are right, but stand where they earn nothing.
    pub unplaced: usize,
}

/// The losses of a tree whose root is about `goal`, or is not readable.
pub(crate) fn score(setting: &Setting, terms: &mut Terms, needs: &Needs, goal: Term, written: &Written) -> Score {
    let (as_written, seen, _) = walk(setting, terms, needs, goal, written, Strays::default());
    let Some(strays) = Strays::find(terms, written, needs, &seen) else { return as_written };
    let (rehung, _, strays) = walk(setting, terms, needs, goal, written, strays);
    let lost = |score: &Score| score.losses.iter().map(|lost| lost.amount).sum::<f64>();
    if strays.were_used() && lost(&rehung) < lost(&as_written) { rehung } else { as_written }
}

/// Also gives the lines that had a place, and what became of `strays`.
fn walk(
    setting: &Setting,
    terms: &mut Terms,
    needs: &Needs,
    goal: Term,
    written: &Written,
    strays: Strays,
) -> (Score, FxHashSet<StepId>, Strays) {
    let (root, claim) = (needs.root(), written.judgment(written.root));
    let is_answered = terms.is_open(goal) && claim == root.judgment && root.blank == Blank::Whole;
    let mut ledger = Ledger::new(needs.0.len());
    let first = Job {
        visit: ledger.open(),
        step: written.root,
        is_own: as_goal(&setting.language, terms, claim) == root.goal,
        premises: written.premises(written.root).to_vec(),
        need: needs.0.len() - 1,
        scale: 1.0,
        footing: Footing::Needed,
    };
    let mut walk = Walk {
        setting,
        terms,
        written,
        needs: needs.clone(),
        judge: Judge::new(&setting.language),
        evaluator: None,
        detours: 0,
        ledger,
        trail: FxHashMap::from_iter([(0, (0, root.goal))]),
        spent: FxHashMap::from_iter([(root.goal, root.goal)]),
        for_the_answer: if is_answered { (root.worth / 2.0).min(root.total * BARE_ANSWER) } else { 0.0 },
        seen: FxHashSet::default(),
        strays,
    };
    let mut waiting = vec![first];
    while let Some(job) = waiting.pop() {
        waiting.extend(walk.visit(job).into_iter().rev());
    }
    let unplaced = walk.unplaced();
    (Score { losses: walk.ledger.settle(written, root.total, root.steps), unplaced }, walk.seen, walk.strays)
}

impl<'a> Walk<'a> {
    fn placer(&self) -> Placer<'_> {
        Placer { written: self.written, needs: &self.needs }
    }

    fn place(&mut self, job: &Job, rule: RuleId, need: &Need) -> Placed {
        let conclusion = if job.is_own { self.written.judgment(job.step) } else { Term::HOLE };
        Placer { written: self.written, needs: &self.needs }.place(self.terms, rule, conclusion, &job.premises, need)
    }

    /// Scores one step, and gives the jobs for its premises.
    fn visit(&mut self, mut job: Job) -> Vec<Job> {
        let need = self.needs.0[job.need].clone();
        self.seen.insert(job.step);
        // Parentheses leave no trace, so a line that only takes them off repeats its conclusion.
        while let [only] = job.premises[..]
            && job.is_own
            && self.written.judgment(only) == self.written.judgment(job.step)
        {
            (job.step, job.premises) = (only, self.written.premises(only).to_vec());
            self.seen.insert(only);
        }
        job.premises.retain(|&line| !job.is_own || !self.strays.is_detached(line));
        let standing = if job.is_own {
            self.written.standing_on(&mut self.judge, self.terms, job.step, &job.premises)
        } else {
            Standing::Wrong
        };
        let (rule, mut placed) = self.rule_and_places(&job, standing, &need);
        let (scales, gained) = self.follow_other_rule(&job, rule, &need, &mut placed);
        let is_rooted = job.visit != 0 || self.has_needed_premise(&placed);
        if !matches!(job.footing, Footing::Invented(_)) {
            self.take_in_strays(&mut placed);
        }

        let is_empty = |place: &Place| place.written.is_empty() && place.stand_ins.is_empty();
        let is_bare = !placed.places.is_empty() && placed.places.iter().all(is_empty);
        let own = self.own_loss(&job, standing, &need, &placed, (need.worth + gained) * job.scale);
        let floor = if job.visit == 0 { self.for_the_answer } else { 0.0 };
        let bare = |steps: usize, amount: f64| {
            let reason = format!("This is not derived: it takes {}.", counted(steps, "step"));
            Lost::new(amount, job.step, Kind::Unfinished, "not derived", reason)
        };
        let is_unexplained = is_bare && job.is_own && job.premises.iter().all(|&one| self.written.error(one).is_none());
        if let Some(mut lost) = own {
            lost.amount = lost
                .amount
                .min((need.worth + gained) * job.scale - floor)
                .max(if need.blank == Blank::Nothing { lost.amount } else { 0.0 });
            let is_merged = is_unexplained && !matches!(job.footing, Footing::Invented(_));
            self.ledger.lose(job.visit, if is_merged { bare(need.steps, lost.amount) } else { lost });
        }

        let mut jobs = Vec::new();
        for (place, scale) in placed.places.iter().zip(scales) {
            let Some(at) = place.need else { continue };
            let (scale, count) = (job.scale * scale, place.written.len() + place.stand_ins.len());
            if count == 0 || !self.ledger.has_room_for(count) {
                let amount = self.needs.0[at].total * scale;
                let lost = match job.footing {
                    Footing::Invented(since) => invented(amount, since),
                    _ if is_unexplained => bare(need.steps, amount),
                    _ => self.missing(&job, &placed, at, amount),
                };
                self.ledger.lose(job.visit, lost);
                continue;
            }
            let own_lines = place.written.iter().map(|&line| (Some(line), self.written.premises(line).to_vec()));
            let candidates: Vec<_> = own_lines.chain(place.stand_ins.iter().cloned()).collect();
            for (visit, (line, premises)) in self.ledger.open_place(job.visit, count).into_iter().zip(candidates) {
                let is_own = place.stand_ins.is_empty();
                let step = line.unwrap_or(job.step);
                let footing = if is_own { self.footing(&job, place, step, at, is_rooted) } else { job.footing };
                let goal = if is_own {
                    as_goal(&self.setting.language, self.terms, self.written.judgment(step))
                } else {
                    Term::HOLE
                };
                self.trail.insert(visit, (job.visit, goal));
                jobs.push(Job { visit, step, is_own, premises, need: at, scale, footing });
            }
        }
        jobs
    }

    /// The needed rule, unless the student's own premises call for another.
    fn rule_and_places(&mut self, job: &Job, standing: Standing, need: &Need) -> (RuleId, Placed) {
        if let Standing::Follows(rule) = standing {
            return (rule, self.place(job, rule, need));
        }
        let needed = self.place(job, need.rule, need);
        let other = self.written.rule(job.step).filter(|&rule| job.is_own && rule != need.rule);
        let other = other.filter(|_| job.footing != Footing::Needed || !self.agrees(&needed));
        let other = other.map(|rule| (rule, self.place(job, rule, need)));
        other.filter(|(_, other)| other.filled() > needed.filled()).unwrap_or((need.rule, needed))
    }

    /// Whether every written premise that has a needed one is that one.
    fn agrees(&self, placed: &Placed) -> bool {
        let agrees = |place: &Place, at: usize| {
            place.written.iter().all(|&line| self.written.judgment(line) == self.needs.0[at].judgment)
        };
        placed.places.iter().all(|place| place.need.is_none_or(|at| agrees(place, at)))
    }

    fn has_needed_premise(&mut self, placed: &Placed) -> bool {
        placed.places.iter().any(|place| {
            let is_needed = |&line: &StepId| {
                Some(as_goal(&self.setting.language, self.terms, self.written.judgment(line)))
                    == place.need.map(|at| self.needs.0[at].goal)
            };
            !place.stand_ins.is_empty() || (!place.written.is_empty() && { place.written.iter().all(is_needed) })
        })
    }

    fn evaluator(&mut self) -> &Evaluator<'a> {
        self.evaluator.get_or_insert_with(|| Evaluator::new(&self.setting.language).with_fuel(DETOUR_FUEL))
    }

    /// Derives a goal that only the student's work leads to, and gives its place among the needs.
    fn detour(&mut self, goal: Term) -> Option<usize> {
        self.detours += 1;
        self.evaluator();
        match self.evaluator.as_ref().filter(|_| self.detours <= MAX_DETOURS)?.derive(self.terms, goal) {
            Ok(Outcome::Derived(checked)) => Some(self.needs.add(self.setting, self.terms, &checked)),
            _ => None,
        }
    }

    /// Where another rule is used, its own premises stand in for the needed ones that it lacks, and never earn more
    /// than those. Gives the scale of each place, and the worth that passes to the step itself.
    fn follow_other_rule(&mut self, job: &Job, rule: RuleId, need: &Need, placed: &mut Placed) -> (Vec<f64>, f64) {
        let mut scales = vec![1.0; placed.places.len()];
        let unused = || need.premises.iter().filter(|&&at| placed.places.iter().all(|place| place.need != Some(at)));
        let budget: f64 = unused().map(|&at| self.needs.0[at].total).sum();
        let steps: usize = unused().map(|&at| self.needs.0[at].steps).sum();
        if budget == 0.0 {
            return (scales, 0.0);
        }
        let is_a_choice = job.footing == Footing::Needed && self.agrees(placed) && {
            let pairs = self.evaluator().overlapping_rules();
            pairs.contains(&(rule, need.rule)) || pairs.contains(&(need.rule, rule))
        };
        let new: Vec<usize> = (0..scales.len()).filter(|&at| placed.places[at].need.is_none()).collect();
        let (mut found, mut found_steps) = (0.0, 0);
        for &at in &new {
            placed.places[at].need = placed.places[at].asked.and_then(|goal| self.detour(goal));
            if let Some(need) = placed.places[at].need.map(|need| &self.needs.0[need]) {
                (found, found_steps) = (found + need.total, found_steps + need.steps);
            }
        }
        if is_a_choice && new.is_empty() {
            return (scales, budget);
        }
        if found > 0.0 && (is_a_choice || found >= budget) {
            new.iter().for_each(|&at| scales[at] = budget / found);
        } else {
            let (names, steps) = (
                [rule, need.rule].map(|rule| &self.setting.language.rule(rule).name),
                steps.saturating_sub(found_steps),
            );
            let reason = format!(
                "An earlier error leads to {} here, which leaves out work that the problem needs ({}).",
                names[0],
                counted(steps.max(1), "step")
            );
            let topic = format!("{} in place of {}", names[0], names[1]);
            self.ledger.lose(
                job.visit,
                Lost::new((budget - found) * job.scale, job.step, Kind::Dodged(steps), &topic, reason),
            );
        }
        (scales, 0.0)
    }

    /// `is_rooted` is false for the premises of a root of which none is the goal's own: another problem's, relabelled.
    fn footing(&mut self, parent: &Job, place: &Place, step: StepId, need: usize, is_rooted: bool) -> Footing {
        let goal = as_goal(&self.setting.language, self.terms, self.written.judgment(step));
        let (needed, asked) = (self.needs.0[need].goal, place.asked.unwrap_or(Term::HOLE));
        let is_repeat = *self.spent.entry(goal).or_insert(needed) != needed;
        let has_modes = Judgment::of(self.terms, goal)
            .is_some_and(|goal| self.setting.language.syntax().constructor(goal.form).has_modes());
        let ancestors = std::iter::successors(Some(parent.visit), |&visit| (visit > 0).then(|| self.trail[&visit].0));
        let is_circular = is_repeat && { ancestors }.any(|visit| self.trail[&visit].1 == goal);
        match parent.footing {
            _ if goal == needed => Footing::Needed,
            since @ Footing::Invented(_) => since,
            _ if !is_rooted || !has_modes || place.is_contested || is_circular => Footing::Invented(step),
            _ if goal == asked => Footing::Carried,
            _ if !is_repeat && self.is_miscopied(parent, goal, asked) => Footing::Carried,
            _ => Footing::Invented(step),
        }
    }

    /// Whether each given part is the one asked for but for one entry, or is the conclusion's own, not passed along.
    fn is_miscopied(&self, parent: &Job, goal: Term, asked: Term) -> bool {
        let terms = &*self.terms;
        let is_near = |(&part, &asked): (&Term, &Term)| {
            let is_one_entry =
                terms.is_map(part) && terms.is_map(asked) && terms.differing_keys(part, asked).len() == 1;
            let is_stale = parent.is_own && terms.parts(self.written.judgment(parent.step)).contains(&part);
            part == asked || asked == Term::HOLE || is_one_entry || is_stale
        };
        terms.parts(goal).iter().zip(terms.parts(asked)).all(is_near)
    }

    fn about(&self, judgment: Term) -> String {
        let language = &self.setting.language;
        match subject(language, self.terms, judgment) {
            Some((_, program)) if program != judgment && program != Term::HOLE => {
                language.printer(self.terms).brief(program)
            }
            // The whole judgment would give the key away.
            other => other.map(|(form, _)| language.syntax().form(form)).unwrap_or_default(),
        }
    }

    fn missing(&self, job: &Job, placed: &Placed, need: usize, amount: f64) -> Lost {
        let is_unread = |line: &&StepId| self.written.status(**line) == StepStatus::Unread;
        if let Some(&line) = placed.left_over.iter().find(is_unread) {
            return self.written.fault(line, amount);
        }
        let need = &self.needs.0[need];
        let reason = format!(
            "The premise about `{}` is not derived: it takes {}.",
            self.about(need.judgment),
            counted(need.steps, "step")
        );
        Lost::new(amount, job.step, Kind::Unfinished, "not derived", reason)
    }
}

fn invented(amount: f64, since: StepId) -> Lost {
    let reason = "Neither the goal nor your earlier steps lead to this judgment, or it repeats one. It earns nothing, \
                  and nor does the work under it.";
    Lost::new(amount, since, Kind::Wrong, "a premise that nothing leads to", reason)
}
