//! One run of the evaluator, on explicit stacks.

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
struct Frame<'p> {
    /// The plan being run, then those not tried yet.
    candidates: &'p [u16],
    /// Where its registers start, and its steps in `premises` and in `spare`.
    base: u32,
    premises_at: u32,
    spare_at: u32,
    /// The place in the plan's instructions.
    next: u32,
    form: Constructor,
    arity: u16,
    has_passed_over: bool,
}

impl Frame<'_> {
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
    frames: Vec<Frame<'p>>,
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
        let mut frame = self.open(root.form, 0, root.parts.len());
        loop {
            let plan = frame.candidates.first().map(|&number| &self.plans.plans[usize::from(number)]);
            if let Some(plan) = plan {
                let goes_on = match self.advance(&mut frame, plan) {
                    Next::Derive(form, goal) => {
                        let premise = self.open(form, frame.base as usize + goal.start, goal.len());
                        if self.spare.len() > frame.spare_at as usize
                            && let Some(is_derived) = self.take_spare(frame, premise)
                        {
                            is_derived
                        } else {
                            self.frames.push(std::mem::replace(&mut frame, premise));
                            self.fuel = self.fuel.saturating_sub(1);
                            if (self.fuel.is_multiple_of(256) || self.frames.len() == self.next_search)
                                && self.must_stop()?
                            {
                                self.frames.push(frame);
                                return Ok(Halt::Unfinished);
                            }
                            true
                        }
                    }
                    Next::Finish
                        if (plan.rivals.is_empty() && plan.obstacle.is_none()) || self.is_kept(&mut frame, plan)? =>
                    {
                        let registers = &mut self.registers[frame.base as usize..];
                        plan.results.iter().for_each(|&(slot, result)| registers[slot] = registers[result]);
                        self.has_unused_steps |= self.spare.len() > frame.spare_at as usize;
                        self.close(frame, Some(plan));
                        let Some(parent) = self.frames.pop() else { return Ok(Halt::Derived) };
                        frame = parent;
                        true
                    }
                    Next::Undefined(why) if why.is_limit() => {
                        return Err(DeriveError::Limit(why.describe(self.plans.syntax, self.terms)));
                    }
                    _ => false,
                };
                if goes_on {
                    continue;
                }
            } else if frame.has_passed_over {
                return Ok(Halt::NoOtherRule);
            } else {
                self.premises.extend_from_slice(&self.spare[frame.spare_at as usize..]);
                self.close(frame, None);
                let Some(parent) = self.frames.pop() else { return Ok(Halt::Stuck) };
                frame = parent;
            }
            self.drop_plan(&mut frame);
        }
    }

    #[inline(always)]
    fn open(&self, form: Constructor, base: usize, arity: usize) -> Frame<'p> {
        Frame {
            candidates: self.plans.candidates(self.terms, form, &self.registers[base..]),
            base: base as u32,
            premises_at: self.premises.len() as u32,
            spare_at: self.spare.len() as u32,
            next: 0,
            form,
            arity: arity as u16,
            has_passed_over: false,
        }
    }

    #[inline(always)]
    fn goal(&self, frame: Frame) -> Judgment<'_> {
        frame.goal(&self.registers)
    }

    /// Runs the plan until it fails, finishes or needs a premise.
    #[inline(always)]
    fn advance(&mut self, frame: &mut Frame, plan: &Plan) -> Next {
        let base = frame.base as usize;
        if self.registers.len() < base + plan.registers {
            self.registers.resize(base + plan.registers + 64, Term::HOLE);
        }
        let registers = &mut self.registers[base..];
        loop {
            let next = plan.instructions[frame.next as usize].run(self.plans.syntax, self.terms, registers);
            frame.next += 1;
            if !matches!(next, Next::GoOn) {
                return next;
            }
        }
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
        if self.fuel == 0 || self.frames.len() < self.next_search {
            return Ok(self.fuel == 0);
        }
        self.next_search *= 2;
        let (below, above) = self.frames.split_at(self.frames.len() / 2);
        let middle = self.goal(above[0]);
        Ok(below.iter().any(|&frame| answers(self.goal(frame), middle)))
    }

    /// Uses the step that an earlier plan left for this premise, if any, and says whether it has a result.
    fn take_spare(&mut self, frame: Frame, premise: Frame) -> Option<bool> {
        let own = frame.spare_at as usize;
        let is_it =
            |&step: &StepId| self.derivation.judgment(step).is_some_and(|done| answers(done, self.goal(premise)));
        let id = self.spare.remove(own + self.spare[own..].iter().position(is_it)?);
        let step = self.derivation.step(id);
        self.premises.push(id);
        self.registers[premise.base as usize..][..usize::from(premise.arity)].copy_from_slice(step.judgment?.parts);
        Some(step.rule.is_some())
    }

    fn drop_plan(&mut self, frame: &mut Frame) {
        let is_final =
            self.plans.plans[usize::from(frame.candidates[0])].has_priority && self.has_stuck_premise(*frame);
        self.spare.extend(self.premises.drain(frame.premises_at as usize..));
        frame.candidates = if is_final { &[] } else { &frame.candidates[1..] };
        frame.next = 0;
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
    fn is_kept(&mut self, frame: &mut Frame, plan: &Plan) -> Result<bool, DeriveError> {
        if let Some(obstacle) = &plan.obstacle {
            return Err(DeriveError::CannotRun(obstacle.clone()));
        }
        let goal = frame.goal(&self.registers).parts;
        let mut rivals = plan.rivals.iter().filter(|&&rival| frame.candidates.contains(&(rival as u16)));
        if !rivals.any(|&rival| self.plans.plans[rival].fits(self.plans.syntax, self.terms, goal)) {
            return Ok(true);
        }
        if self.choices_made == self.choices.len() {
            self.choices.push(true);
        }
        let is_kept = self.choices[self.choices_made];
        self.choices_made += 1;
        frame.has_passed_over |= !is_kept;
        Ok(is_kept)
    }

    /// Makes the goal a step, which becomes a premise of the goal below.
    #[inline(always)]
    fn close(&mut self, frame: Frame, plan: Option<&Plan>) -> StepId {
        let premises = &self.premises[frame.premises_at as usize..];
        let step = self.derivation.push(Some(frame.goal(&self.registers)), plan.map(|plan| plan.rule), premises);
        self.premises.truncate(frame.premises_at as usize);
        self.premises.push(step);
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
