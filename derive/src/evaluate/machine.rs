//! One run of the evaluator, on explicit stacks.

use bigstep_semantics::{Constructor, Judgment, Term, Terms, Undefined};
use rustc_hash::FxHashSet;

use super::plan::{Plan, Plans, Work, build};
use super::{DeriveError, Outcome, Partial};
use crate::{Derivation, StepId};

/// The term store may not outgrow this, whatever the fuel.
const MAX_TERM_BYTES: usize = 3 << 30;

/// How a run ended.
pub(super) enum Halt {
    Derived,
    /// The root is a step without a rule, whose premises are every goal that was tried for it.
    Stuck,
    /// The fuel is gone, or a goal has recurred. The open goals are still on the stack.
    Unfinished,
    /// A rule was passed over on purpose, and no other fits.
    NoOtherRule,
}

/// An open goal.
#[derive(Clone, Copy)]
struct Frame<'p> {
    form: Constructor,
    /// The plan being run, then those not tried yet.
    candidates: &'p [u16],
    /// The goal's parts start here in `values`, and the plan's variables follow them.
    goal_at: u32,
    values_at: u32,
    /// Where this goal's steps start in `premises` and in `spare`.
    premises_at: u32,
    spare_at: u32,
    /// The place in the plan's work.
    next: u16,
    has_passed_over: bool,
}

/// How far a plan got.
enum Progress {
    Finished,
    Failed,
    /// It needs the goal that is now on top of `values`.
    Needs(Constructor, usize),
}

pub(super) struct Machine<'p, 't> {
    plans: &'p Plans<'p>,
    terms: &'t mut Terms,
    pub derivation: Derivation,
    pub fuel: u64,
    /// For each time that a rule succeeded while a rival also fitted: whether it is kept.
    pub choices: Vec<bool>,
    choices_made: usize,
    frames: Vec<Frame<'p>>,
    values: Vec<Term>,
    /// The premises of the plans being run.
    premises: Vec<StepId>,
    /// Steps left by plans that failed. Sibling rules take their premises from here.
    spare: Vec<StepId>,
    has_unused_steps: bool,
}

impl<'p, 't> Machine<'p, 't> {
    pub fn new(plans: &'p Plans<'p>, terms: &'t mut Terms, fuel: u64, choices: Vec<bool>) -> Machine<'p, 't> {
        let (frames, values, premises, spare) = Default::default();
        Machine {
            plans,
            terms,
            derivation: Derivation::new(),
            fuel,
            choices,
            choices_made: 0,
            frames,
            values,
            premises,
            spare,
            has_unused_steps: false,
        }
    }

    pub fn run(&mut self, root: Judgment) -> Result<Halt, DeriveError> {
        let slots = &self.plans.syntax.constructor(root.form).slots;
        self.values
            .extend(root.parts.iter().zip(slots).map(|(&part, slot)| if slot.given { part } else { Term::HOLE }));
        let mut frame = self.open(root.form, 0);
        // The step that the frame's current premise has just been given.
        let mut answer = None;
        loop {
            if answer.is_none() && !self.start_plan(&mut frame) {
                if frame.has_passed_over {
                    return Ok(Halt::NoOtherRule);
                }
                answer = Some(self.give_up(frame));
            } else {
                let plan = &self.plans.plans[usize::from(frame.candidates[0])];
                match self.advance(&mut frame, plan, answer.take())? {
                    Progress::Needs(form, goal_at) => {
                        self.frames.push(frame);
                        frame = self.open(form, goal_at);
                        if self.must_stop(frame)? {
                            self.frames.push(frame);
                            return Ok(Halt::Unfinished);
                        }
                        continue;
                    }
                    Progress::Finished if plan.rivals.is_empty() || self.is_kept(&mut frame, plan) => {
                        answer = Some(self.conclude(frame, plan)?)
                    }
                    Progress::Failed if plan.has_priority && self.has_stuck_premise(frame) => {
                        self.drop_plan(&mut frame);
                        frame.candidates = &[];
                        continue;
                    }
                    Progress::Finished | Progress::Failed => {
                        self.drop_plan(&mut frame);
                        continue;
                    }
                }
            }
            match self.frames.pop() {
                Some(parent) => frame = parent,
                None if answer.is_some_and(|root| self.derivation.step(root).rule.is_some()) => {
                    return Ok(Halt::Derived);
                }
                None => return Ok(Halt::Stuck),
            }
        }
    }

    #[inline(always)]
    fn open(&mut self, form: Constructor, goal_at: usize) -> Frame<'p> {
        Frame {
            form,
            candidates: self.plans.candidates(self.terms, form, &self.values[goal_at..]),
            goal_at: goal_at as u32,
            values_at: self.values.len() as u32,
            premises_at: self.premises.len() as u32,
            spare_at: self.spare.len() as u32,
            next: 0,
            has_passed_over: false,
        }
    }

    #[inline(always)]
    fn goal(&self, frame: Frame) -> Judgment<'_> {
        Judgment { form: frame.form, parts: &self.values[frame.goal_at as usize..frame.values_at as usize] }
    }

    /// Spends fuel on a new goal, and looks for it below.
    ///
    /// Evaluation is deterministic, so once a goal recurs the stack repeats for ever. Comparing
    /// with the goal at the last power of two finds that within twice the depth (Brent's method).
    #[inline(always)]
    fn must_stop(&mut self, frame: Frame) -> Result<bool, DeriveError> {
        self.fuel = self.fuel.saturating_sub(1);
        if self.fuel.is_multiple_of(256) && self.terms.bytes() > MAX_TERM_BYTES {
            return Err(DeriveError::Limit(format!(
                "the terms of this derivation take more than {} GiB",
                MAX_TERM_BYTES >> 30
            )));
        }
        let landmark = self.frames[(1 << self.frames.len().ilog2()) - 1];
        let (old, new) = (self.goal(landmark), self.goal(frame));
        Ok(self.fuel == 0 || (old.form == new.form && old.parts.iter().zip(new.parts).all(|(old, new)| old == new)))
    }

    /// Moves to the first remaining plan whose conclusion fits the goal.
    #[inline(always)]
    fn start_plan(&mut self, frame: &mut Frame<'p>) -> bool {
        while let [number, rest @ ..] = frame.candidates {
            if self.fits(*frame, &self.plans.plans[usize::from(*number)]) {
                return true;
            }
            frame.candidates = rest;
        }
        false
    }

    #[inline(always)]
    fn fits(&mut self, frame: Frame, plan: &Plan) -> bool {
        let start = self.values.len();
        self.values.resize(start + plan.variables, Term::HOLE);
        let (below, values) = self.values.split_at_mut(start);
        plan.given.pass(self.plans.syntax, self.terms, &below[frame.goal_at as usize..], values) || {
            self.values.truncate(start);
            false
        }
    }

    #[inline(always)]
    fn advance(&mut self, frame: &mut Frame, plan: &Plan, mut answer: Option<StepId>) -> Result<Progress, DeriveError> {
        let syntax = self.plans.syntax;
        let values_at = frame.values_at as usize;
        while let Some(work) = plan.work.get(usize::from(frame.next)) {
            match work {
                Work::Equation { value, test, .. } => match build(syntax, self.terms, value, &self.values[values_at..])
                {
                    Ok(value) if test.passes(syntax, self.terms, value, &mut self.values[values_at..]) => {}
                    Err(why) if why.is_limit() => return Err(self.limit(why)),
                    _ => return Ok(Progress::Failed),
                },
                Work::Premise { goal, results } => {
                    if answer.is_none() {
                        let goal_at = self.values.len();
                        for part in &goal.parts {
                            let part = build(syntax, self.terms, part, &self.values[values_at..])
                                .map_err(|why| self.limit(why))?;
                            self.values.push(part);
                        }
                        answer = self.take_spare(*frame, goal.form, goal_at);
                        if answer.is_none() {
                            return Ok(Progress::Needs(goal.form, goal_at));
                        }
                    }
                    let Some(id) = answer.take() else { continue };
                    self.premises.push(id);
                    let step = self.derivation.step(id);
                    let fits = |premise: Judgment| {
                        results.pass(syntax, self.terms, premise.parts, &mut self.values[values_at..])
                    };
                    if !(step.rule.is_some() && step.judgment.is_some_and(fits)) {
                        return Ok(Progress::Failed);
                    }
                }
            }
            frame.next += 1;
        }
        plan.obstacle.as_ref().map_or(Ok(Progress::Finished), |obstacle| Err(DeriveError::CannotRun(obstacle.clone())))
    }

    fn limit(&self, why: Undefined) -> DeriveError {
        DeriveError::Limit(why.describe(self.plans.syntax, self.terms))
    }

    /// The step that an earlier plan left for the goal at `goal_at`, which is then taken off the stack.
    #[inline(always)]
    fn take_spare(&mut self, frame: Frame, form: Constructor, goal_at: usize) -> Option<StepId> {
        let goal = Judgment { form, parts: &self.values[goal_at..] };
        let own = frame.spare_at as usize;
        let place = self.spare[own..]
            .iter()
            .position(|&step| self.derivation.judgment(step).is_some_and(|done| answers(done, goal)))?;
        self.values.truncate(goal_at);
        Some(self.spare.remove(own + place))
    }

    #[inline(always)]
    fn drop_plan(&mut self, frame: &mut Frame) {
        self.spare.extend(self.premises.drain(frame.premises_at as usize..));
        self.values.truncate(frame.values_at as usize);
        frame.candidates = &frame.candidates[1..];
        frame.next = 0;
    }

    /// Whether the last premise has no derivation though some rule is meant for it. One that no
    /// rule is meant for, such as a step from a value, only says that the plan does not fit.
    #[cold]
    fn has_stuck_premise(&self, frame: Frame) -> bool {
        let last = self.premises[frame.premises_at as usize..].last().map(|&id| self.derivation.step(id));
        last.filter(|step| step.rule.is_none()).and_then(|step| step.judgment).is_some_and(|goal| {
            self.plans.candidates(self.terms, goal.form, goal.parts).iter().any(|&number| {
                let plan = &self.plans.plans[usize::from(number)];
                plan.given.pass(self.plans.syntax, self.terms, goal.parts, &mut vec![Term::HOLE; plan.variables])
            })
        })
    }

    /// Whether to keep a plan that has succeeded. If a rival fits too, that is a choice to come back to.
    #[cold]
    fn is_kept(&mut self, frame: &mut Frame, plan: &Plan) -> bool {
        let height = self.values.len();
        let has_rival = plan
            .rivals
            .iter()
            .any(|&rival| frame.candidates.contains(&(rival as u16)) && self.fits(*frame, &self.plans.plans[rival]));
        self.values.truncate(height);
        if !has_rival {
            return true;
        }
        if self.choices_made == self.choices.len() {
            self.choices.push(true);
        }
        self.choices_made += 1;
        frame.has_passed_over |= !self.choices[self.choices_made - 1];
        self.choices[self.choices_made - 1]
    }

    #[inline(always)]
    fn conclude(&mut self, frame: Frame, plan: &Plan) -> Result<StepId, DeriveError> {
        for (slot, result) in &plan.results {
            let result = build(self.plans.syntax, self.terms, result, &self.values[frame.values_at as usize..])
                .map_err(|why| self.limit(why))?;
            self.values[frame.goal_at as usize + slot] = result;
        }
        self.has_unused_steps |= self.spare.len() > frame.spare_at as usize;
        Ok(self.close(frame, Some(plan)))
    }

    fn give_up(&mut self, frame: Frame) -> StepId {
        self.premises.extend_from_slice(&self.spare[frame.spare_at as usize..]);
        self.close(frame, None)
    }

    #[inline(always)]
    fn close(&mut self, frame: Frame, plan: Option<&Plan>) -> StepId {
        let judgment =
            Judgment { form: frame.form, parts: &self.values[frame.goal_at as usize..frame.values_at as usize] };
        let step = self.derivation.push(
            Some(judgment),
            plan.map(|plan| plan.rule),
            &self.premises[frame.premises_at as usize..],
        );
        self.values.truncate(frame.goal_at as usize);
        self.premises.truncate(frame.premises_at as usize);
        self.spare.truncate(frame.spare_at as usize);
        step
    }

    /// The derivation of a run that ended in [`Halt::Derived`].
    pub fn finish(self) -> Derivation {
        match self.derivation.root() {
            Some(root) if self.has_unused_steps => self.derivation.subtree(root).0,
            _ => self.derivation,
        }
    }

    /// The outcome of a run that ended in [`Halt::Unfinished`], with the open goals as steps.
    pub fn abandon(mut self, fuel: u64) -> Outcome<Derivation> {
        let mut seen = FxHashSet::default();
        let recurs = self.frames.iter().position(|&frame| !seen.insert(self.goal(frame)));
        drop(seen);
        self.frames.truncate(recurs.map_or(usize::MAX, |last| last + 1));
        let mut last_goal = None;
        while let Some(frame) = self.frames.pop() {
            if last_goal.is_none() {
                self.premises.truncate(frame.premises_at as usize);
            }
            // Until its first premise is derived, a rule with siblings is only a guess.
            let is_settled = last_goal.is_some()
                && (frame.candidates.len() == 1 || self.premises.len() > frame.premises_at as usize + 1);
            let step = self.close(frame, is_settled.then(|| &self.plans.plans[usize::from(frame.candidates[0])]));
            self.premises.push(step);
            last_goal.get_or_insert(step);
        }
        let (Some(root), Some(last_goal)) = (self.derivation.root(), last_goal) else {
            unreachable!("an unfinished run has open goals")
        };
        let (derivation, moved) = self.derivation.subtree(root);
        let step = moved[last_goal.index()].expect("the last goal is in the tree");
        match recurs {
            Some(_) => Outcome::Diverges(Partial {
                derivation,
                step,
                reason: "this goal recurs inside its own derivation, which therefore never ends".into(),
            }),
            None => Outcome::OutOfFuel(Partial {
                derivation,
                step,
                reason: format!("there is no result after {fuel} judgments"),
            }),
        }
    }
}

/// Whether `done` is `goal` with its holes filled in.
#[inline(always)]
pub(super) fn answers(done: Judgment, goal: Judgment) -> bool {
    done.form == goal.form
        && done.parts.iter().zip(goal.parts).all(|(&part, &wanted)| part == wanted || wanted == Term::HOLE)
}
