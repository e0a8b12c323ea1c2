//! A rule compiled for running: a straight line of instructions over registers.
//!
//! The goal's parts are the first registers. Later ones are taken in order, so a premise's goal
//! is always at the top of those in use, and the plan for it can run right there.

use std::ops::Range;

use bigstep_semantics::{
    Builtin, Constructor, Diagnostic, DiagnosticKind, Equation, JudgmentPattern, Pattern, Rule, RuleId, Sort, Syntax,
    Term, Terms, Undefined,
};
use smallvec::SmallVec;

use crate::derivation::copy_terms;

pub(super) type Register = usize;

/// No register: what is read from it is a hole.
const NOWHERE: Register = usize::MAX;

#[derive(Clone, Debug)]
#[repr(u8)]
pub(super) enum Instruction {
    SameAs(Register, Register),
    Is(Register, Term),
    HasSort(Register, Sort),
    /// Tests for the construct, and puts its parts in the registers from the last one on.
    Split(Register, Constructor, Register),
    Set(Register, Term),
    Build(Register, Constructor, Box<[Register]>),
    Compute(Register, Builtin, [Register; 3]),
    /// Derives the goal that is made of these registers, and leaves its parts from the first one on.
    Premise(Register, Constructor, Box<[Register]>),
    /// The end of the plan with this number.
    Finish(u16),
    /// No plan is left for the goal.
    GiveUp,
}

/// What comes after an instruction.
pub(super) enum Next {
    GoOn,
    Fail,
    Undefined(Undefined),
    /// The goal with this form is in these registers.
    Derive(Constructor, Range<Register>),
    Finish(u16),
    GiveUp,
}

#[inline(always)]
fn read(registers: &[Term], register: Register) -> Term {
    registers.get(register).copied().unwrap_or(Term::HOLE)
}

impl Instruction {
    #[inline(always)]
    pub fn run(&self, syntax: &Syntax, terms: &mut Terms, registers: &mut [Term]) -> Next {
        let only_if = |holds: bool| if holds { Next::GoOn } else { Next::Fail };
        match *self {
            Instruction::SameAs(one, other) => return only_if(registers[one] == registers[other]),
            Instruction::Is(register, constant) => return only_if(registers[register] == constant),
            Instruction::HasSort(register, sort) => return only_if(syntax.contains(sort, terms, registers[register])),
            Instruction::Split(register, constructor, to) => match terms.parts_of(registers[register], constructor) {
                Some(parts) => copy_terms(&mut registers[to..][..parts.len()], parts),
                None => return Next::Fail,
            },
            Instruction::Set(register, constant) => registers[register] = constant,
            Instruction::Build(register, constructor, ref parts) => {
                let parts: SmallVec<[Term; 4]> = parts.iter().map(|&part| registers[part]).collect();
                registers[register] = terms.node(constructor, &parts);
            }
            Instruction::Compute(register, builtin, [a, b, c]) => {
                let arguments = [read(registers, a), read(registers, b), read(registers, c)];
                match builtin.compute(syntax, terms, &arguments[..builtin.arity()]) {
                    Ok(value) => registers[register] = value,
                    Err(why) => return Next::Undefined(why),
                }
            }
            Instruction::Premise(at, form, ref parts) => {
                if let [a, b, c] = **parts {
                    let goal = [read(registers, a), read(registers, b), read(registers, c)];
                    copy_terms(&mut registers[at..][..3], &goal);
                } else {
                    (at..).zip(parts).for_each(|(to, &part)| registers[to] = read(registers, part));
                }
                return Next::Derive(form, at..at + parts.len());
            }
            Instruction::Finish(plan) => return Next::Finish(plan),
            Instruction::GiveUp => return Next::GiveUp,
        }
        Next::GoOn
    }
}

/// The part of the rule that an instruction comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Origin {
    Goal,
    Premise,
    /// An equation, with the side condition that it comes from, if any.
    Equation(Option<usize>),
}

#[derive(Clone, Debug)]
pub(super) struct Plan {
    pub rule: RuleId,
    pub registers: usize,
    pub instructions: Vec<Instruction>,
    /// By instruction.
    pub origins: Vec<Origin>,
    /// By variable of the rule: its register, and the number of instructions after which it is there.
    pub homes: Vec<Option<(Register, usize)>>,
    /// Each result's slot and register.
    pub results: Vec<(usize, Register)>,
    /// The later rules that may fit a goal that this one fits.
    pub rivals: Vec<usize>,
    /// Whether a premise that gets stuck leaves the goal stuck, with no later rule tried.
    pub has_priority: bool,
    /// Why the instructions stop short, if they do.
    pub obstacle: Option<Diagnostic>,
}

impl Plan {
    pub fn new(syntax: &Syntax, terms: &Terms, (id, number): (RuleId, u16), rule: &Rule) -> Plan {
        let plan = Plan {
            rule: id,
            registers: rule.conclusion.parts.len(),
            instructions: Vec::new(),
            origins: Vec::new(),
            homes: vec![None; rule.variables.len()],
            results: Vec::new(),
            rivals: Vec::new(),
            has_priority: false,
            obstacle: None,
        };
        let mut planner = Planner { syntax, terms, rule, plan, origin: Origin::Goal, waiting: rule.equations.clone() };
        planner.plan.obstacle = planner.compile().err();
        planner.emit(Instruction::Finish(number));
        planner.plan
    }

    /// Registers of its own for running on `goal`.
    pub fn registers_for(&self, goal: &[Term]) -> Vec<Term> {
        goal.iter().copied().chain(std::iter::repeat(Term::HOLE)).take(self.registers).collect()
    }

    /// Whether the rule's conclusion fits the given parts of `goal`.
    pub fn fits(&self, syntax: &Syntax, terms: &mut Terms, goal: &[Term]) -> bool {
        let mut registers = self.registers_for(goal);
        let mut tests = self.instructions.iter().zip(&self.origins).take_while(|(_, origin)| **origin == Origin::Goal);
        tests.all(|(test, _)| matches!(test.run(syntax, terms, &mut registers), Next::GoOn))
    }
}

pub(super) fn require_modes(syntax: &Syntax, form: Constructor) -> Result<(), Diagnostic> {
    let info = syntax.constructor(form);
    if info.has_modes() {
        return Ok(());
    }
    let message = format!(
        "`{}` can be checked but not derived: the language does not say which of its parts are given",
        syntax.form(form)
    );
    Err(Diagnostic::new(DiagnosticKind::Invalid, info.span, message)
        .with_hint(format!("add the inputs to this line, as in `given {}`", info.slots[0].name)))
}

struct Planner<'a> {
    syntax: &'a Syntax,
    terms: &'a Terms,
    rule: &'a Rule,
    plan: Plan,
    origin: Origin,
    waiting: Vec<Equation>,
}

impl<'a> Planner<'a> {
    fn compile(&mut self) -> Result<(), Diagnostic> {
        let rule = self.rule;
        self.test_slots(&rule.conclusion, true, 0);
        self.add_ready_equations();
        for (number, premise) in rule.premises.iter().enumerate() {
            require_modes(self.syntax, premise.form)?;
            let inputs = self.slots(premise, true).map(|(_, part)| part);
            self.require_known(inputs, &format!("premise {} needs", number + 1), "before anything determines it")?;
            let mut parts = vec![NOWHERE; premise.parts.len()];
            self.slots(premise, true).for_each(|(slot, part)| parts[slot] = self.build(part));
            let at = self.take_registers(parts.len());
            self.emit(Instruction::Premise(at, premise.form, parts.into()));
            self.test_slots(premise, false, at);
            self.add_ready_equations();
        }
        let undetermined = "but nothing determines it";
        self.require_known(
            self.waiting.iter().map(|equation| &equation.value),
            "a side condition needs",
            undetermined,
        )?;
        self.require_known(
            self.slots(&rule.conclusion, false).map(|(_, part)| part),
            "the result needs",
            undetermined,
        )?;
        self.plan.results = self.slots(&rule.conclusion, false).map(|(slot, part)| (slot, self.build(part))).collect();
        Ok(())
    }

    fn require_known<'p>(
        &self,
        patterns: impl Iterator<Item = &'p Pattern>,
        who: &str,
        why: &str,
    ) -> Result<(), Diagnostic> {
        let Some(unknown) = patterns.flat_map(Pattern::variables).find(|&variable| self.plan.homes[variable].is_none())
        else {
            return Ok(());
        };
        let name = self.syntax.printer(self.terms).brief(self.rule.variables[unknown].term);
        let message = format!("rule {} can be checked but not run: {who} `{name}` {why}", self.rule.name);
        Err(Diagnostic::new(DiagnosticKind::Invalid, self.rule.span, message).with_hint(
            "a value comes from the conclusion's given parts, an earlier premise's result or a side condition; \
             check the primes and the order of the premises",
        ))
    }

    fn add_ready_equations(&mut self) {
        let mut known: Vec<bool> = self.plan.homes.iter().map(Option::is_some).collect();
        for equation in Equation::take_ready(&mut self.waiting, &mut known) {
            self.origin = Origin::Equation(equation.condition);
            let value = self.build(&equation.value);
            self.test(value, &equation.pattern, None);
        }
        self.origin = Origin::Premise;
    }

    fn emit(&mut self, instruction: Instruction) {
        self.plan.instructions.push(instruction);
        self.plan.origins.push(self.origin);
    }

    fn take_registers(&mut self, count: usize) -> Register {
        self.plan.registers += count;
        self.plan.registers - count
    }

    fn slots(
        &self,
        judgment: &'a JudgmentPattern,
        given: bool,
    ) -> impl Iterator<Item = (usize, &'a Pattern)> + use<'a> {
        let slots = &self.syntax.constructor(judgment.form).slots;
        judgment.parts.iter().enumerate().filter(move |(slot, _)| slots[*slot].given == given)
    }

    fn test_slots(&mut self, judgment: &'a JudgmentPattern, given: bool, at: Register) {
        let slots = &self.syntax.constructor(judgment.form).slots;
        self.slots(judgment, given).for_each(|(slot, part)| self.test(at + slot, part, Some(slots[slot].sort)));
    }

    /// A term that stands at a place of sort `place` need not be tested for that sort again.
    fn test(&mut self, register: Register, pattern: &Pattern, place: Option<Sort>) {
        match *pattern {
            Pattern::Variable(variable) if self.plan.homes[variable].is_none() => {
                if let Some(sort) = self.rule.variables[variable].sort.filter(|&sort| Some(sort) != place) {
                    self.emit(Instruction::HasSort(register, sort));
                }
                self.plan.homes[variable] = Some((register, self.plan.instructions.len()));
            }
            Pattern::Constant(constant) => self.emit(Instruction::Is(register, constant)),
            Pattern::Node(constructor, ref parts) => {
                let at = self.take_registers(parts.len());
                self.emit(Instruction::Split(register, constructor, at));
                let slots = &self.syntax.constructor(constructor).slots;
                (at..)
                    .zip(parts)
                    .zip(slots)
                    .for_each(|((register, part), slot)| self.test(register, part, Some(slot.sort)));
            }
            Pattern::Variable(_) | Pattern::Call(..) => {
                let value = self.build(pattern);
                self.emit(Instruction::SameAs(register, value));
            }
        }
    }

    fn build(&mut self, pattern: &Pattern) -> Register {
        if let Pattern::Variable(variable) = *pattern
            && let Some((home, _)) = self.plan.homes[variable]
        {
            return home;
        }
        let parts: Vec<Register> = match pattern {
            Pattern::Node(_, parts) | Pattern::Call(_, parts) => parts.iter().map(|part| self.build(part)).collect(),
            _ => Vec::new(),
        };
        let register = self.take_registers(1);
        self.emit(match *pattern {
            Pattern::Node(constructor, _) => Instruction::Build(register, constructor, parts.into()),
            Pattern::Call(builtin, _) => {
                Instruction::Compute(register, builtin, [0, 1, 2].map(|at| parts.get(at).copied().unwrap_or(NOWHERE)))
            }
            Pattern::Constant(constant) => Instruction::Set(register, constant),
            Pattern::Variable(_) => Instruction::Set(register, Term::HOLE),
        });
        register
    }
}
