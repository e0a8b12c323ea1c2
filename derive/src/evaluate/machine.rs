//! One run of the evaluator, on explicit stacks.

use std::ops::Range;

use bigstep_semantics::{Constructor, Judgment, Term, Terms};
use rustc_hash::FxHashSet;

use super::index::Plans;
use super::plan::{Next, Plan};
use super::{DeriveError, Outcome, Partial};
use crate::{Derivation, StepId};

/// The term store may take this much for each unit of fuel, within these bounds.
const TERM_BYTES_A_JUDGMENT: u64 = 256;
const TERM_BYTES: std::ops::RangeInclusive<u64> = 512 << 20..=3 << 30;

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
struct Frame {
    /// Its place in [`Plans::code`], which also tells the plan. It is stale while the goal is being worked on.
    next: u32,
    /// Where its registers start, and its steps in `premises` and in `spare`.
    base: u32,
    premises_at: u32,
    spare_at: u32,
    form: Constructor,
    arity: u16,
    has_passed_over: bool,
}

impl Frame {
    #[inline(always)]
    fn goal(self, registers: &[Term]) -> Judgment<'_> {
        Judgment { form: self.form, parts: &registers[self.base as usize..][..usize::from(self.arity)] }
    }
}

pub(super) struct Machine<'p, 't> {
    plans: &'p Plans<'p>,
    terms: &'t mut Terms,
    pub derivation: Derivation,
    pub fuel: u64,
    /// For each time that a rule succeeded while a rival also fitted: whether it is kept.
    pub choices: Vec<bool>,
    choices_made: usize,
    /// The last is the one being worked on.
    frames: Vec<Frame>,
    /// The depth at which the stack is next searched for a goal that recurs.
    next_search: usize,
    registers: Vec<Term>,
    /// The premises of the plans being run.
    premises: Vec<StepId>,
    /// Steps left by plans that failed. Sibling rules take their premises from here.
    spare: Vec<StepId>,
    has_unused_steps: bool,
}

impl<'p, 't> Machine<'p, 't> {
    pub fn new(plans: &'p Plans<'p>, terms: &'t mut Terms, fuel: u64, choices: Vec<bool>) -> Machine<'p, 't> {
        let (derivation, frames, registers, premises, spare) = Default::default();
        let (choices_made, next_search, has_unused_steps) = (0, 16, false);
        Machine {
            plans,
            terms,
            derivation,
            fuel,
            choices,
            choices_made,
            frames,
            next_search,
            registers,
            premises,
            spare,
            has_unused_steps,
        }
    }

    pub fn run(&mut self, root: Judgment) -> Result<Halt, DeriveError> {
        let slots = &self.plans.syntax.constructor(root.form).slots;
        self.registers
            .extend(root.parts.iter().zip(slots).map(|(&part, slot)| if slot.given { part } else { Term::HOLE }));
        let (plans, code) = (self.plans, &self.plans.code[..]);
        let (mut next, mut base) = (self.open(root.form, 0..root.parts.len()), 0);
        loop {
            let registers = &mut self.registers[base..];
            let halt = loop {
                let halt = code[next as usize].run(plans.syntax, self.terms, registers);
                next += 1;
                if !matches!(halt, Next::GoOn) {
                    break halt;
                }
            };
            match halt {
                Next::Derive(form, goal) => {
                    let (goal, spare) = (base + goal.start..base + goal.end, self.spare.len());
                    let frame = self.top();
                    frame.next = next;
                    if spare > frame.spare_at as usize
                        && let Some(is_derived) = self.take_spare(form, goal.clone())
                    {
                        next = if is_derived { next } else { self.drop_plan(next) };
                        continue;
                    }
                    (base, next) = (goal.start, self.open(form, goal));
                    self.fuel = self.fuel.saturating_sub(1);
                    if (self.fuel.is_multiple_of(256) || self.frames.len() > self.next_search) && self.must_stop()? {
                        return Ok(Halt::Unfinished);
                    }
                }
                Next::Finish(number) => {
                    let plan = &plans.plans[usize::from(number)];
                    if !((plan.rivals.is_empty() && plan.obstacle.is_none()) || self.is_kept(plan)?) {
                        next = self.drop_plan(next);
                        continue;
                    }
                    let registers = &mut self.registers[base..];
                    plan.results.iter().for_each(|&(slot, result)| registers[slot] = registers[result]);
                    self.close(Some(plan));
                    let Some(parent) = self.frames.last() else { return Ok(Halt::Derived) };
                    (next, base) = (parent.next, parent.base as usize);
                }
                Next::GiveUp if self.top().has_passed_over => return Ok(Halt::NoOtherRule),
                Next::GiveUp => {
                    let tried = self.top().spare_at as usize;
                    self.premises.extend(self.spare.drain(tried..));
                    self.close(None);
                    let Some(&parent) = self.frames.last() else { return Ok(Halt::Stuck) };
                    (next, base) = (self.drop_plan(parent.next), parent.base as usize);
                }
                Next::Undefined(why) if why.is_limit() => {
                    return Err(DeriveError::Limit(why.describe(plans.syntax, self.terms)));
                }
                _ => next = self.drop_plan(next),
            }
        }
    }

    /// Starts on the goal in these registers, and gives its place in the code.
    #[inline(always)]
    fn open(&mut self, form: Constructor, goal: Range<usize>) -> u32 {
        if self.registers.len() < goal.start + self.plans.registers {
            self.registers.resize(goal.start + self.plans.registers + 64, Term::HOLE);
        }
        self.frames.push(Frame {
            next: 0,
            base: goal.start as u32,
            premises_at: self.premises.len() as u32,
            spare_at: self.spare.len() as u32,
            form,
            arity: goal.len() as u16,
            has_passed_over: false,
        });
        self.plans.start(self.terms, form, &self.registers[goal.start..])
    }

    #[inline(always)]
    fn top(&mut self) -> &mut Frame {
        self.frames.last_mut().expect("a goal is open")
    }

    #[inline(always)]
    fn goal(&self, frame: Frame) -> Judgment<'_> {
        frame.goal(&self.registers)
    }

    /// The plan that `frame` has run up to `next`, then those not tried yet.
    fn plans_left(&self, frame: Frame, next: u32) -> &'p [u16] {
        let all = self.plans.candidates(self.terms, frame.form, self.goal(frame).parts);
        let running = next.checked_sub(1).and_then(|last| self.plans.plan_at(last));
        &all[running.map_or(0, |running| all.partition_point(|&plan| plan < running))..]
    }

    /// Whether the fuel is gone, or a goal has recurred.
    ///
    /// Evaluation is deterministic, so once a goal recurs the stack repeats for ever. Looking for
    /// the middle goal each time that the depth has doubled finds that, at a constant cost a goal.
    #[cold]
    fn must_stop(&mut self) -> Result<bool, DeriveError> {
        let allowed =
            (self.fuel + self.derivation.steps().len() as u64 + self.frames.len() as u64) * TERM_BYTES_A_JUDGMENT;
        let limit = allowed.clamp(*TERM_BYTES.start(), *TERM_BYTES.end());
        if self.terms.bytes() as u64 > limit {
            return Err(DeriveError::Limit(format!(
                "the terms take more than {} MiB, which is the limit (--fuel raises it)",
                limit >> 20
            )));
        }
        if self.fuel == 0 || self.frames.len() <= self.next_search {
            return Ok(self.fuel == 0);
        }
        self.next_search *= 2;
        let (below, above) = self.frames.split_at(self.frames.len() / 2);
        let middle = self.goal(above[0]);
        Ok(below.iter().any(|&frame| answers(self.goal(frame), middle)))
    }

    /// Uses the step that an earlier plan left for this premise, if any, and says whether it has a result.
    fn take_spare(&mut self, form: Constructor, goal: Range<usize>) -> Option<bool> {
        let own = self.top().spare_at as usize;
        let wanted = Judgment { form, parts: &self.registers[goal.clone()] };
        let is_it = |&step: &StepId| self.derivation.judgment(step).is_some_and(|done| answers(done, wanted));
        let id = self.spare.remove(own + self.spare[own..].iter().position(is_it)?);
        let step = self.derivation.step(id);
        self.premises.push(id);
        self.registers[goal].copy_from_slice(step.judgment?.parts);
        Some(step.rule.is_some())
    }

    /// Leaves the plan that has failed just before `next`, and gives the start of the one to try now.
    fn drop_plan(&mut self, next: u32) -> u32 {
        let frame = *self.top();
        let left = self.plans_left(frame, next);
        let is_final = self.plans.plans[usize::from(left[0])].has_priority && self.has_stuck_premise(frame);
        self.spare.extend(self.premises.drain(frame.premises_at as usize..));
        self.plans.start_of(if is_final { &[] } else { &left[1..] })
    }

    /// Whether the last premise has no derivation though some rule is meant for it. One that no
    /// rule is meant for, such as a step from a value, only says that the plan does not fit.
    #[cold]
    fn has_stuck_premise(&mut self, frame: Frame) -> bool {
        let last = self.premises[frame.premises_at as usize..].last().map(|&id| self.derivation.step(id));
        let stuck = last.filter(|step| step.rule.is_none()).and_then(|step| step.judgment);
        stuck.is_some_and(|goal| !self.plans.fitting(self.terms, goal).is_empty())
    }

    /// Whether to keep a plan that has succeeded. If a rival fits too, that is a choice to come back to.
    #[cold]
    fn is_kept(&mut self, plan: &Plan) -> Result<bool, DeriveError> {
        if let Some(obstacle) = &plan.obstacle {
            return Err(DeriveError::CannotRun(obstacle.clone()));
        }
        let frame = *self.top();
        let goal = frame.goal(&self.registers).parts;
        let candidates = self.plans.candidates(self.terms, frame.form, goal);
        let mut rivals = plan.rivals.iter().filter(|&&rival| candidates.contains(&(rival as u16)));
        if !rivals.any(|&rival| self.plans.plans[rival].fits(self.plans.syntax, self.terms, goal)) {
            return Ok(true);
        }
        if self.choices_made == self.choices.len() {
            self.choices.push(true);
        }
        let is_kept = self.choices[self.choices_made];
        self.choices_made += 1;
        self.top().has_passed_over |= !is_kept;
        Ok(is_kept)
    }

    /// Makes the last goal a step, which becomes a premise of the goal below.
    #[inline(always)]
    fn close(&mut self, plan: Option<&Plan>) -> StepId {
        let frame = self.frames.pop().expect("a goal is open");
        let premises = &self.premises[frame.premises_at as usize..];
        let step = self.derivation.push(Some(frame.goal(&self.registers)), plan.map(|plan| plan.rule), premises);
        self.premises.truncate(frame.premises_at as usize);
        self.premises.push(step);
        if self.spare.len() > frame.spare_at as usize {
            self.spare.truncate(frame.spare_at as usize);
            self.has_unused_steps = true;
        }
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
        while let Some(&frame) = self.frames.last() {
            if last_goal.is_none() {
                self.premises.truncate(frame.premises_at as usize);
            }
            // Until its first premise is derived, a rule with siblings is only a guess.
            let left = self.plans_left(frame, frame.next);
            let is_settled =
                last_goal.is_some() && (left.len() == 1 || self.premises.len() > frame.premises_at as usize + 1);
            let step = self.close(is_settled.then(|| &self.plans.plans[usize::from(left[0])]));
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
