//! The trusted kernel: the only code that can call a derivation right.
//!
//! Each step is judged against its own premises and one rule. The rule's metavariables are bound
//! by matching, then its equations are computed and compared. The kernel derives nothing, ignores
//! which parts are given, knows no language, and shares no matching code with the evaluator.
//! It relies on [`Terms`] for equality, on [`Syntax::contains`] for sorts, on the built-ins, and
//! on [`Derivation`] putting premises before conclusions.

use std::ops::{Deref, Range};

use bigstep_semantics::{
    Builtin, Constructor, Equation, Judgment, JudgmentPattern, Language, Pattern, Rule, Sort, Syntax, Term, Terms,
    Undefined,
};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::derivation::copy_terms;
use crate::{Derivation, StepId};

/// A derivation in which every step follows from its premises by a rule of the language.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Checked(Derivation);

impl Checked {
    /// The derivation, free to be changed and so no longer checked.
    pub fn into_derivation(self) -> Derivation {
        self.0
    }
}

impl Deref for Checked {
    type Target = Derivation;

    fn deref(&self) -> &Derivation {
        &self.0
    }
}

/// The first reason why a step is not an instance of a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// The step or one of its premises has no judgment, or there is no step at all.
    Missing,
    /// The step names no rule of the language.
    NoRule,
    /// The rule has another number of premises.
    PremiseCount,
    /// The conclusion does not match the rule's.
    Conclusion,
    /// This premise does not match the rule's, given what was matched before it.
    Premise(usize),
    /// This one of the rule's equations is false.
    Equation(usize),
    /// This one of the rule's equations cannot be computed.
    Undefined(usize, Undefined),
}

/// A derivation that the kernel does not accept.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the checker refuses this derivation: {fault:?}")]
#[non_exhaustive]
pub struct Refused {
    /// The derivation, given back.
    pub derivation: Derivation,
    /// The first step at fault; `None` if there are no steps.
    pub step: Option<StepId>,
    /// What is wrong with it.
    pub fault: Fault,
}

/// Checks every step against the rule that it names.
pub fn check(language: &Language, terms: &mut Terms, derivation: Derivation) -> Result<Checked, Refused> {
    let mut programs: Vec<Option<Program>> = vec![None; language.rules().len()];
    let mut check_step = |id| {
        let step = derivation.step(id);
        let rule = step.rule.filter(|rule| rule.index() < programs.len()).ok_or(Fault::NoRule)?;
        let program = programs[rule.index()].get_or_insert_with(|| Program::new(language.rule(rule)));
        let premises = step.premises.iter().map(|&premise| derivation.judgment(premise));
        program.run(language.syntax(), terms, step.judgment.ok_or(Fault::Missing)?, premises)
    };
    let first_fault = derivation.steps().find_map(|id| Some((Some(id), check_step(id).err()?)));
    match first_fault.or(derivation.root().is_none().then_some((None, Fault::Missing))) {
        None => Ok(Checked(derivation)),
        Some((step, fault)) => Err(Refused { derivation, step, fault }),
    }
}

/// Judges single steps, for callers that try rules or explain errors. It certifies nothing.
#[derive(Clone, Debug)]
pub struct Checker<'a> {
    syntax: &'a Syntax,
    /// By the rule's address, which is its own for as long as it is borrowed.
    programs: FxHashMap<usize, Program>,
}

impl<'a> Checker<'a> {
    /// A checker for the rules of a language with this syntax.
    pub fn new(syntax: &'a Syntax) -> Checker<'a> {
        Checker { syntax, programs: FxHashMap::default() }
    }

    /// Whether `conclusion` follows from `premises` by `rule`.
    pub fn step(
        &mut self,
        terms: &mut Terms,
        rule: &'a Rule,
        conclusion: Judgment,
        premises: &[Judgment],
    ) -> Result<(), Fault> {
        let program = self.programs.entry(std::ptr::from_ref(rule).addr()).or_insert_with(|| Program::new(rule));
        program.run(self.syntax, terms, conclusion, premises.iter().copied().map(Some))
    }
}

/// The place of a term that is met or computed while one step is checked.
type Cell = usize;

#[derive(Clone, Debug)]
enum Demand {
    /// The cell holds a term of this sort, with no hole in it.
    OfSort(Cell, Sort),
    /// The cell holds a term with no hole in it.
    Closed(Cell),
    Same(Cell, Cell),
    /// The cell holds this construct, whose parts go into these cells.
    Split(Cell, Constructor, Range<Cell>),
    /// The cell gets this construct of those cells.
    Build(Cell, Constructor, Vec<Cell>),
    /// The cell gets the value of this built-in on those cells.
    Compute(Cell, Builtin, Vec<Cell>),
}

/// A judgment's form, the cells for its parts, and what is then demanded of them.
type Shape = (Constructor, Range<Cell>, Vec<Demand>);

/// A rule as lists of demands. A metavariable is the cell in which it is first met, so nothing is
/// looked up or bound while a step is checked.
#[derive(Clone, Debug)]
struct Program {
    conclusion: Shape,
    premises: Vec<Shape>,
    equations: Vec<Vec<Demand>>,
    /// The rule's constants stay; every other cell is written before it is read.
    cells: Vec<Term>,
}

impl Program {
    fn new(rule: &Rule) -> Program {
        let mut compiler =
            Compiler { rule, homes: vec![None; rule.variables.len()], cells: Vec::new(), demands: Vec::new() };
        let conclusion = compiler.judgment(&rule.conclusion);
        let premises = rule.premises.iter().map(|premise| compiler.judgment(premise)).collect();
        let equations = rule.equations.iter().map(|equation| compiler.equation(equation)).collect();
        Program { conclusion, premises, equations, cells: compiler.cells }
    }

    #[inline(always)]
    fn run<'j>(
        &mut self,
        syntax: &Syntax,
        terms: &mut Terms,
        conclusion: Judgment,
        premises: impl ExactSizeIterator<Item = Option<Judgment<'j>>>,
    ) -> Result<(), Fault> {
        let cells = &mut self.cells[..];
        if !has_shape(syntax, terms, cells, &self.conclusion, conclusion) {
            return Err(Fault::Conclusion);
        }
        if premises.len() != self.premises.len() {
            return Err(Fault::PremiseCount);
        }
        for (number, (shape, premise)) in self.premises.iter().zip(premises).enumerate() {
            if !has_shape(syntax, terms, cells, shape, premise.ok_or(Fault::Missing)?) {
                return Err(Fault::Premise(number));
            }
        }
        for (number, demands) in self.equations.iter().enumerate() {
            if !are_met(syntax, terms, cells, demands).map_err(|why| Fault::Undefined(number, why))? {
                return Err(Fault::Equation(number));
            }
        }
        Ok(())
    }
}

#[inline(always)]
fn has_shape(
    syntax: &Syntax,
    terms: &mut Terms,
    cells: &mut [Term],
    (form, places, demands): &Shape,
    judgment: Judgment,
) -> bool {
    *form == judgment.form
        && fill(&mut cells[places.clone()], judgment.parts)
        && matches!(are_met(syntax, terms, cells, demands), Ok(true))
}

/// Copies `parts` into `cells`, if they are as many.
#[inline(always)]
fn fill(cells: &mut [Term], parts: &[Term]) -> bool {
    let fits = cells.len() == parts.len();
    if fits {
        copy_terms(cells, parts);
    }
    fits
}

#[inline(always)]
fn are_met(syntax: &Syntax, terms: &mut Terms, cells: &mut [Term], demands: &[Demand]) -> Result<bool, Undefined> {
    for demand in demands {
        let is_met = match *demand {
            Demand::OfSort(cell, sort) => syntax.contains(sort, terms, cells[cell]),
            Demand::Closed(cell) => !terms.is_open(cells[cell]),
            Demand::Same(one, other) => cells[one] == cells[other],
            Demand::Split(cell, constructor, ref places) => {
                terms.parts_of(cells[cell], constructor).is_some_and(|parts| fill(&mut cells[places.clone()], parts))
            }
            Demand::Build(cell, constructor, ref parts) => {
                cells[cell] =
                    terms.node(constructor, &parts.iter().map(|&part| cells[part]).collect::<SmallVec<[Term; 4]>>());
                true
            }
            Demand::Compute(cell, builtin, ref arguments) => {
                let values =
                    [0, 1, 2].map(|number| arguments.get(number).map_or(Term::HOLE, |&argument| cells[argument]));
                cells[cell] = builtin.compute(syntax, terms, &values[..arguments.len()])?;
                true
            }
        };
        if !is_met {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Its recursion follows the rule's patterns, whose depth is limited, and never a user's term.
struct Compiler<'a> {
    rule: &'a Rule,
    /// By variable: the cell in which it was first met.
    homes: Vec<Option<Cell>>,
    cells: Vec<Term>,
    demands: Vec<Demand>,
}

impl Compiler<'_> {
    fn judgment(&mut self, pattern: &JudgmentPattern) -> Shape {
        let places = self.new_cells(pattern.parts.len());
        places.clone().zip(&pattern.parts).for_each(|(cell, part)| self.demand_match(cell, part));
        (pattern.form, places, std::mem::take(&mut self.demands))
    }

    fn equation(&mut self, equation: &Equation) -> Vec<Demand> {
        let value = self.value(&equation.value);
        self.demand_match(value, &equation.pattern);
        std::mem::take(&mut self.demands)
    }

    fn new_cell(&mut self, term: Term) -> Cell {
        self.cells.push(term);
        self.cells.len() - 1
    }

    fn new_cells(&mut self, count: usize) -> Range<Cell> {
        let start = self.cells.len();
        self.cells.extend(std::iter::repeat_n(Term::HOLE, count));
        start..self.cells.len()
    }

    fn demand_match(&mut self, cell: Cell, pattern: &Pattern) {
        match *pattern {
            Pattern::Variable(variable) if self.homes[variable].is_none() => {
                self.homes[variable] = Some(cell);
                self.demands.push(
                    self.rule.variables[variable].sort.map_or(Demand::Closed(cell), |sort| Demand::OfSort(cell, sort)),
                );
            }
            Pattern::Node(constructor, ref parts) => {
                let places = self.new_cells(parts.len());
                self.demands.push(Demand::Split(cell, constructor, places.clone()));
                places.zip(parts).for_each(|(cell, part)| self.demand_match(cell, part));
            }
            Pattern::Call(..) => _ = self.refuse(),
            Pattern::Variable(_) | Pattern::Constant(_) => {
                let value = self.value(pattern);
                self.demands.push(Demand::Same(cell, value));
            }
        }
    }

    /// A demand that always fails, for a rule that `Rule::new` would not have made.
    fn refuse(&mut self) -> Cell {
        let hole = self.new_cell(Term::HOLE);
        self.demands.push(Demand::Closed(hole));
        hole
    }

    fn value(&mut self, pattern: &Pattern) -> Cell {
        let mut values = |parts: &[Pattern]| parts.iter().map(|part| self.value(part)).collect();
        match *pattern {
            Pattern::Constant(constant) => self.new_cell(constant),
            Pattern::Variable(variable) => self.homes[variable].unwrap_or_else(|| self.refuse()),
            Pattern::Node(constructor, ref parts) => {
                let (parts, cell) = (values(parts), self.new_cell(Term::HOLE));
                self.demands.push(Demand::Build(cell, constructor, parts));
                cell
            }
            Pattern::Call(builtin, ref arguments) => {
                let (arguments, cell) = (values(arguments), self.new_cell(Term::HOLE));
                self.demands.push(Demand::Compute(cell, builtin, arguments));
                cell
            }
        }
    }
}
