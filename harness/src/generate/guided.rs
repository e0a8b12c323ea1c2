//! Random programs that run: each is chosen while it is evaluated.
//!
//! To make a goal, pick a rule and work through its premises in order. A part of the program that
//! a premise evaluates is made at that moment, in the memory that the premise has, and to give the
//! result that the rule asks for. So variables are bound, operands have the right kind, and each
//! rule is as likely as its siblings. Parts that no premise evaluates come from the grammar.

use bigstep_derive::Outcome;
use bigstep_semantics::{Constructor, JudgmentPattern, Pattern, Rule, Sort, SortKind, Term, View};

use super::Draft;
use super::shapes::fit;

const MAX_DEPTH: usize = 30;
const RULES_TRIED: usize = 3;
const LOOPS_TRIED: usize = 5;
/// With small numbers, a result beyond this is thrown back.
const SMALL_RESULT: u64 = 999;

/// What is known of one part of a judgment.
#[derive(Clone, Copy, Debug)]
pub(super) enum Want {
    Is(Term),
    Built(Constructor),
    Of(Sort),
}

#[derive(Clone, Copy)]
enum Way<'a> {
    Rule(&'a Rule),
    /// A hint's shape, for the given part in this slot.
    Template(usize, Term),
}

impl<'a> Draft<'a> {
    /// All parts of a judgment that holds and has the wanted parts, if one is found in time.
    pub(super) fn guided(&mut self, form: Constructor, wants: &[Want], size: usize) -> Option<Vec<Term>> {
        let slots = &self.syntax.constructor(form).slots;
        let open: Vec<usize> =
            (0..slots.len()).filter(|&at| slots[at].given && !matches!(wants[at], Want::Is(_))).collect();
        if open.is_empty() {
            return self.evaluate(form, wants);
        }
        if self.depth > MAX_DEPTH {
            return None;
        }
        let (ways, mut weights) = self.ways(form, wants, &open, size);
        for _ in 0..RULES_TRIED {
            self.effort = self.effort.checked_sub(1)?;
            let chosen = self.dice.weighted(&weights)?;
            weights[chosen] /= 2.0;
            let outer_scope = self.scope.len();
            self.depth += 1;
            let parts = match ways[chosen] {
                Way::Rule(rule) => {
                    // Few random loops end, so a rule that runs its own program again gets more chances.
                    let repeats =
                        |premise: &JudgmentPattern| premise.parts.get(open[0]) == Some(&rule.conclusion.parts[open[0]]);
                    let is_loop = matches!(rule.conclusion.parts[open[0]], Pattern::Node(..))
                        && rule.premises.iter().any(repeats);
                    (0..if is_loop { LOOPS_TRIED } else { 1 }).find_map(|_| self.by_rule(rule, wants, size))
                }
                Way::Template(slot, shape) => self.by_template(form, wants, slot, shape, size),
            };
            self.depth -= 1;
            self.scope.truncate(outer_scope);
            if parts.as_ref().is_some_and(|parts| self.are_wanted(parts, wants)) {
                return parts;
            }
        }
        None
    }

    fn ways(&self, form: Constructor, wants: &[Want], open: &[usize], size: usize) -> (Vec<Way<'a>>, Vec<f64>) {
        let (syntax, shapes) = (self.syntax, &self.generator.shapes);
        let head = |rule: &Rule| match rule.conclusion.parts[open[0]] {
            Pattern::Node(built, _) => Some(built),
            Pattern::Constant(term) => match self.terms.view(term) {
                View::Node(built, _) => Some(built),
                _ => None,
            },
            _ => None,
        };
        let may_fit =
            |rule: &&Rule| rule.conclusion.parts.iter().zip(wants).all(|(part, &want)| self.may_be(rule, part, want));
        let rules: Vec<&Rule> = self.generator.rules_of(form).filter(may_fit).collect();
        let weigh = |shapes_of: &[Term]| {
            let (least, growing) =
                shapes_of.iter().map(|&shape| self.measure(shape)).fold((0, 0), |a, b| (a.0 + b.0, a.1 + b.1));
            fit(least, growing, size)
        };
        let by_rule = rules.iter().map(|&rule| {
            let written = self.terms.parts(rule.schema.conclusion);
            let share = head(rule).map_or(1.0, |built| {
                shapes.weight(built) / rules.iter().filter(|other| head(other) == Some(built)).count() as f64
            });
            (Way::Rule(rule), share * weigh(&open.iter().map(|&at| written[at]).collect::<Vec<_>>()))
        });
        let by_template = shapes.templates.iter().filter_map(|&(shape, weight)| match *open {
            [slot] if matches!(wants[slot], Want::Of(sort) if syntax.admits(sort, self.terms.head(shape))) => {
                let (least, growing) = self.measure(shape);
                // Most of a template is fixed, and would otherwise crowd it out of small programs.
                Some((Way::Template(slot, shape), weight * fit(least.div_ceil(2), growing + 1, size)))
            }
            _ => None,
        });
        by_rule.chain(by_template).unzip()
    }

    /// The least size of a term with metavariables, and how many of them can grow.
    pub(super) fn measure(&self, shape: Term) -> (usize, usize) {
        let shapes = &self.generator.shapes;
        match self.terms.view(shape) {
            View::Metavariable(_, sort) => (shapes.least(sort), shapes.grows(sort).into()),
            View::Node(_, parts) => {
                parts.iter().map(|&part| self.measure(part)).fold((1, 0), |a, b| (a.0 + b.0, a.1 + b.1))
            }
            _ => (1, 0),
        }
    }

    fn may_be(&self, rule: &Rule, pattern: &Pattern, want: Want) -> bool {
        let admits = |head| match want {
            Want::Is(term) => self.terms.head(term) == head,
            Want::Built(built) => built.head() == head,
            Want::Of(sort) => self.syntax.admits(sort, head),
        };
        match (pattern, want) {
            (Pattern::Variable(variable), _) => rule.variables[*variable].sort.is_none_or(|own| match want {
                Want::Is(term) => self.syntax.contains(own, self.terms, term),
                Want::Built(built) => self.syntax.admits(own, built.head()),
                Want::Of(sort) => sort == own || self.syntax.sorts_overlap(sort, own),
            }),
            (Pattern::Constant(constant), Want::Is(term)) => *constant == term,
            (Pattern::Constant(constant), _) => admits(self.terms.head(*constant)),
            (Pattern::Node(built, _), _) => admits(built.head()),
            (Pattern::Call(..), _) => true,
        }
    }

    fn are_wanted(&self, parts: &[Term], wants: &[Want]) -> bool {
        let is_small = |term| {
            self.terms.view(term) != View::Integer
                || self.terms.small_integer_value(term).is_some_and(|value| value.unsigned_abs() <= SMALL_RESULT)
        };
        let fits = parts.iter().zip(wants).all(|(&part, &want)| match want {
            Want::Is(term) => term == part,
            Want::Built(built) => self.terms.head(part) == built.head(),
            Want::Of(sort) => self.syntax.contains(sort, self.terms, part),
        });
        fits && (!self.options.small_numbers || self.terms.subterms(parts).into_iter().all(is_small))
    }

    fn evaluate(&mut self, form: Constructor, wants: &[Want]) -> Option<Vec<Term>> {
        let slots = &self.syntax.constructor(form).slots;
        let part = |at: usize| match wants[at] {
            Want::Is(term) if slots[at].given => term,
            _ => Term::HOLE,
        };
        let goal = self.terms.node(form, &(0..slots.len()).map(part).collect::<Vec<_>>());
        self.effort = self.effort.checked_sub(2)?;
        match self.generator.evaluator.search(self.terms, goal) {
            Ok(Outcome::Derived(found)) => {
                Some(found.conclusion()?.parts.to_vec()).filter(|parts| self.are_wanted(parts, wants))
            }
            Ok(Outcome::Stuck(_)) => None,
            _ => {
                self.effort = self.effort.saturating_sub(6);
                None
            }
        }
    }

    fn by_template(
        &mut self,
        form: Constructor,
        wants: &[Want],
        slot: usize,
        shape: Term,
        size: usize,
    ) -> Option<Vec<Term>> {
        let (least, growing) = self.measure(shape);
        let mut shares = self.dice.shares(size.saturating_sub(least.div_ceil(2)), growing);
        let context: Vec<Term> =
            wants.iter().filter_map(|want| if let Want::Is(term) = want { Some(*term) } else { None }).collect();
        let mut values: Vec<(Term, Term)> = Vec::new();
        for part in self.terms.subterms(&[shape]) {
            let View::Metavariable(_, sort) = self.terms.view(part) else { continue };
            let value = match self.syntax.sort(sort).kind {
                // In a template a number is most often a count of rounds.
                SortKind::Integer | SortKind::Natural => self.terms.integer(1 + self.dice.below(5) as i64),
                SortKind::Identifier { .. } => {
                    let unused: Vec<Term> =
                        self.names.iter().copied().filter(|name| values.iter().all(|(_, used)| used != name)).collect();
                    let name = self.dice.pick(&unused).or_else(|| self.blind(sort, 1))?;
                    self.scope.push(name);
                    name
                }
                _ if self.generator.shapes.grows(sort) => {
                    self.unevaluated(sort, &context, self.generator.shapes.least(sort) + shares.pop().unwrap_or(0))?
                }
                _ => self.blind(sort, 1)?,
            };
            values.push((part, value));
        }
        let program =
            self.terms.replace(shape, |part| values.iter().find(|(known, _)| *known == part).map(|&(_, value)| value));
        let mut wants = wants.to_vec();
        wants[slot] = Want::Is(program);
        self.evaluate(form, &wants)
    }

    /// A part that no premise evaluates here. Often it is one that would run in `context`, since a
    /// loop may come back to it.
    pub(super) fn unevaluated(&mut self, sort: Sort, context: &[Term], size: usize) -> Option<Term> {
        if self.options.slips && self.dice.percent(20) {
            // Only a part that would be stuck shows whether it is evaluated after all.
            let unset = self.unused_name()?;
            self.scope.extend([unset; 3]);
            let part = self.blind(sort, size.max(4));
            self.scope.truncate(self.scope.len().saturating_sub(3));
            return part;
        }
        let (syntax, language) = (self.syntax, self.generator.language);
        let runs_it = syntax.judgments().iter().find_map(|&form| {
            let slot = language.program_slot(form)?;
            (syntax.constructor(form).slots[slot].sort == sort).then_some((form, slot))
        });
        if let Some((form, program)) = runs_it.filter(|_| self.dice.percent(60)) {
            let want = |(at, slot): (usize, &bigstep_semantics::Slot)| {
                let known = context
                    .iter()
                    .find(|&&term| slot.given && at != program && syntax.contains(slot.sort, self.terms, term));
                known.map_or(Want::Of(slot.sort), |&term| Want::Is(term))
            };
            let wants: Vec<Want> = syntax.constructor(form).slots.iter().enumerate().map(want).collect();
            if let Some(parts) = self.guided(form, &wants, size) {
                return Some(parts[program]);
            }
        }
        self.blind(sort, size)
    }
}
