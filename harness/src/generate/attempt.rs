//! Instantiates one rule, premise by premise, choosing each part of the program when it is first needed.

use bigstep_semantics::{Equation, JudgmentPattern, Pattern, Rule, SortKind, Term, View};

use super::Draft;
use super::guided::Want;

const LEAVES_TRIED: usize = 6;

/// A rule that is being instantiated.
#[derive(Clone)]
struct Attempt<'a> {
    rule: &'a Rule,
    /// By variable.
    values: Vec<Option<Term>>,
    wants: Vec<Option<Want>>,
    sizes: Vec<usize>,
    /// The variables of the program that are ours to choose.
    free: Vec<usize>,
    waiting: Vec<Equation>,
}

impl Attempt<'_> {
    fn unknown(&self, pattern: &Pattern) -> Vec<usize> {
        pattern.variables().into_iter().filter(|&variable| self.values[variable].is_none()).collect()
    }
}

impl<'a> Draft<'a> {
    pub(super) fn by_rule(&mut self, rule: &'a Rule, wants: &[Want], size: usize) -> Option<Vec<Term>> {
        let mut attempt = self.begin(rule, wants, size)?;
        for premise in &rule.premises {
            self.premise(&mut attempt, premise)?;
        }
        let (growing, leaves): (Vec<usize>, Vec<usize>) =
            attempt.free.iter().partition(|&&variable| self.grows(rule, variable));
        growing.into_iter().try_for_each(|variable| self.choose(&mut attempt, variable))?;
        // Choosing a name or an operator again is cheap, and mends an unset variable or a false side condition.
        let tries = if leaves.iter().any(|&leaf| attempt.values[leaf].is_none()) { LEAVES_TRIED } else { 1 };
        (0..tries).find_map(|_| {
            let mut attempt = attempt.clone();
            leaves.iter().try_for_each(|&variable| self.choose(&mut attempt, variable))?;
            self.solve(&mut attempt)?;
            rule.conclusion.parts.iter().map(|part| self.build(&attempt, part)).collect()
        })
    }

    fn begin(&mut self, rule: &'a Rule, wants: &[Want], size: usize) -> Option<Attempt<'a>> {
        let count = rule.variables.len();
        let (values, sizes, waiting) = (vec![None; count], vec![1; count], rule.equations.clone());
        let mut attempt = Attempt { rule, values, wants: vec![None; count], sizes, free: Vec::new(), waiting };
        let slots = &self.syntax.constructor(rule.conclusion.form).slots;
        let mut least = 0;
        for (at, (pattern, &want)) in rule.conclusion.parts.iter().zip(wants).enumerate() {
            match (pattern, want) {
                (_, Want::Is(term)) => self.bind(&mut attempt, pattern, term)?,
                _ if slots[at].given => {
                    attempt.free.extend(pattern.variables());
                    least += self.measure(self.terms.parts(rule.schema.conclusion)[at]).0;
                }
                (Pattern::Variable(variable), _) => attempt.wants[*variable] = Some(want),
                _ => {}
            }
        }
        attempt.free.sort_unstable();
        attempt.free.dedup();
        attempt
            .free
            .retain(|&variable| matches!(self.terms.view(rule.variables[variable].term), View::Metavariable(..)));
        let growing: Vec<usize> = attempt.free.iter().copied().filter(|&variable| self.grows(rule, variable)).collect();
        for (&variable, share) in growing.iter().zip(self.dice.shares(size.saturating_sub(least), growing.len())) {
            attempt.sizes[variable] = self.generator.shapes.least(rule.variables[variable].sort?) + share;
        }
        Some(attempt)
    }

    fn grows(&self, rule: &Rule, variable: usize) -> bool {
        rule.variables[variable].sort.is_some_and(|sort| self.generator.shapes.grows(sort))
    }

    fn premise(&mut self, attempt: &mut Attempt<'a>, premise: &JudgmentPattern) -> Option<()> {
        let slots = &self.syntax.constructor(premise.form).slots;
        let is_open = |attempt: &Attempt, part: &Pattern| matches!(part, Pattern::Variable(variable) if attempt.free.contains(variable));
        for (part, _) in premise.parts.iter().zip(slots).filter(|(_, slot)| slot.given) {
            if !is_open(attempt, part) {
                self.determine(attempt, part)?;
            }
        }
        let mut size = 0;
        let mut wants = Vec::new();
        for (part, slot) in premise.parts.iter().zip(slots) {
            wants.push(match *part {
                _ if attempt.unknown(part).is_empty() => Want::Is(self.build(attempt, part)?),
                Pattern::Variable(variable) => {
                    size += if slot.given { attempt.sizes[variable] } else { 0 };
                    let own = attempt.rule.variables[variable].sort.unwrap_or(slot.sort);
                    attempt.wants[variable].filter(|_| own == slot.sort).unwrap_or(Want::Of(own))
                }
                Pattern::Node(built, _) => Want::Built(built),
                _ => Want::Of(slot.sort),
            });
        }
        let parts = self.guided(premise.form, &wants, size)?;
        premise.parts.iter().zip(parts).try_for_each(|(pattern, part)| self.bind(attempt, pattern, part))?;
        self.solve(attempt)
    }

    /// Chooses whatever `pattern` depends on, and computes the rest of it.
    fn determine(&mut self, attempt: &mut Attempt<'a>, pattern: &Pattern) -> Option<()> {
        self.solve(attempt)?;
        let (mut needed, mut next) = (attempt.unknown(pattern), 0);
        while let Some(&variable) = needed.get(next) {
            next += 1;
            if attempt.free.contains(&variable) {
                self.choose(attempt, variable)?;
                continue;
            }
            for equation in attempt.waiting.iter().filter(|equation| equation.pattern.variables().contains(&variable)) {
                let more: Vec<usize> =
                    attempt.unknown(&equation.value).into_iter().filter(|more| !needed.contains(more)).collect();
                needed.extend(more);
            }
        }
        self.solve(attempt)
    }

    fn choose(&mut self, attempt: &mut Attempt<'a>, variable: usize) -> Option<()> {
        if attempt.values[variable].is_some() {
            return Some(());
        }
        let sort = attempt.rule.variables[variable].sort?;
        let value = if self.grows(attempt.rule, variable) {
            let is_name = |&other: &usize| {
                attempt.rule.variables[other]
                    .sort
                    .is_some_and(|sort| matches!(self.syntax.sort(sort).kind, SortKind::Identifier { .. }))
            };
            // The construct may bind its names in this part.
            for name in attempt.free.iter().copied().filter(is_name).collect::<Vec<_>>() {
                self.choose(attempt, name)?;
                self.scope.extend(attempt.values[name]);
            }
            let known = (0..attempt.values.len()).filter(|other| !attempt.free.contains(other));
            let context: Vec<Term> = known.filter_map(|other| attempt.values[other]).collect();
            self.unevaluated(sort, &context, attempt.sizes[variable])?
        } else {
            self.blind(sort, 1)?
        };
        attempt.values[variable] = Some(value);
        Some(())
    }

    /// Runs each equation that can be run; `None` if one fails.
    fn solve(&mut self, attempt: &mut Attempt<'a>) -> Option<()> {
        let mut known: Vec<bool> = attempt.values.iter().map(Option::is_some).collect();
        for equation in Equation::take_ready(&mut attempt.waiting, &mut known) {
            let value = self.build(attempt, &equation.value)?;
            self.bind(attempt, &equation.pattern, value)?;
        }
        Some(())
    }

    fn bind(&self, attempt: &mut Attempt<'a>, pattern: &Pattern, term: Term) -> Option<()> {
        let fits = match pattern {
            Pattern::Variable(variable) => {
                *attempt.values[*variable].get_or_insert(term) == term
                    && attempt.rule.variables[*variable]
                        .sort
                        .is_none_or(|sort| self.syntax.contains(sort, self.terms, term))
            }
            Pattern::Constant(constant) => *constant == term,
            Pattern::Node(built, patterns) => {
                let parts = self.terms.parts_of(term, *built)?;
                patterns.iter().zip(parts).all(|(pattern, &part)| self.bind(attempt, pattern, part).is_some())
            }
            Pattern::Call(..) => false,
        };
        fits.then_some(())
    }

    fn build(&mut self, attempt: &Attempt<'a>, pattern: &Pattern) -> Option<Term> {
        let mut all =
            |parts: &[Pattern]| parts.iter().map(|part| self.build(attempt, part)).collect::<Option<Vec<_>>>();
        match pattern {
            Pattern::Variable(variable) => attempt.values[*variable],
            Pattern::Constant(constant) => Some(*constant),
            Pattern::Node(built, parts) => all(parts).map(|parts| self.terms.node(*built, &parts)),
            Pattern::Call(builtin, parts) => {
                all(parts).and_then(|parts| builtin.compute(self.syntax, self.terms, &parts).ok())
            }
        }
    }
}
