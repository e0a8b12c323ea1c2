//! How near a step comes to a rule.
//!
//! Values are taken in the order in which a person works: the given parts of the conclusion, each
//! premise in turn, and last the result. So the first difference is the one to point at.

use bigstep_semantics::{
    Builtin, Judgment, JudgmentPattern, Language, Pattern, Rule, RuleId, Syntax, Term, Terms, Undefined,
};

use super::{FilledRule, Inference, are_compatible};
use crate::Instance;

/// With more premises than this, they are compared in their written order only.
const MAX_REORDERED: usize = 4;

/// One way in which a step departs from a rule. `place` counts the rule's premises.
#[derive(Clone, Copy, Debug)]
pub(super) enum Flaw {
    /// The premise is about something else altogether.
    Subject {
        place: usize,
    },
    /// A given part of the premise other than its program differs: its memory.
    Context {
        place: usize,
        slot: usize,
        expected: Term,
        written: Term,
    },
    /// The premise has a result that the rule cannot use.
    Outcome {
        place: usize,
    },
    Missing {
        place: usize,
    },
    /// `premise` counts the written premises.
    Extra {
        premise: usize,
    },
    Swapped,
    /// The equation's value is `expected`, where the step has `written`.
    Equation {
        number: usize,
        expected: Term,
        written: Term,
    },
    Undefined(Undefined),
    Result {
        slot: usize,
        expected: Term,
        written: Term,
    },
}

impl Flaw {
    /// Ranks explanations: one wrong premise is likelier than one missing and another extra, and
    /// a guard's value says more about the rule that was meant than anything else does.
    fn cost(&self) -> u32 {
        match self {
            Flaw::Context { .. } | Flaw::Swapped | Flaw::Result { .. } => 1,
            Flaw::Missing { .. } | Flaw::Extra { .. } | Flaw::Undefined(_) => 2,
            Flaw::Subject { .. } | Flaw::Equation { .. } => 3,
            Flaw::Outcome { .. } => 7,
        }
    }
}

/// A step laid against one rule.
#[derive(Clone)]
pub(super) struct Fit<'a> {
    language: &'a Language,
    pub id: RuleId,
    pub rule: &'a Rule,
    values: Vec<Option<Term>>,
    is_solved: Vec<bool>,
    /// For each of the rule's premises, the written one that stands for it.
    pub places: Vec<Option<usize>>,
    pub flaws: Vec<Flaw>,
    /// An equation that is undecided or passed a limit.
    pub unsettled: Option<Undefined>,
    /// 0 if nothing is wrong.
    pub cost: u32,
}

impl<'a> Fit<'a> {
    /// The best fit of each rule whose conclusion has the step's shape.
    pub fn all(language: &'a Language, terms: &mut Terms, step: &Inference) -> Vec<Fit<'a>> {
        language.rule_ids().filter_map(|id| Fit::best(language, terms, id, step)).collect()
    }

    pub fn best(language: &'a Language, terms: &mut Terms, id: RuleId, step: &Inference) -> Option<Fit<'a>> {
        let start = Fit::start(language, terms, id, step)?;
        let mut best: Option<Fit> = None;
        for places in placements(start.rule.premises.len(), step.premises.len()) {
            let mut fit = Fit { places, ..start.clone() };
            fit.finish(terms, step);
            if fit.cost == 0 {
                return Some(fit);
            }
            // Premises were not swapped if, put back, they are about the wrong things.
            let has = |is_it: fn(&Flaw) -> bool| fit.flaws.iter().any(is_it);
            if !(has(|flaw| matches!(flaw, Flaw::Swapped)) && has(|flaw| matches!(flaw, Flaw::Subject { .. }))) {
                best = best.filter(|best| best.cost <= fit.cost).or(Some(fit));
            }
        }
        best
    }

    fn start(language: &'a Language, terms: &mut Terms, id: RuleId, step: &Inference) -> Option<Fit<'a>> {
        let rule = language.rule(id);
        let parts = terms.parts_of(step.conclusion, rule.conclusion.form)?.to_vec();
        let mut fit = Fit {
            language,
            id,
            rule,
            values: vec![None; rule.variables.len()],
            is_solved: vec![false; rule.equations.len()],
            places: Vec::new(),
            flaws: Vec::new(),
            unsettled: None,
            cost: 0,
        };
        for (slot, (pattern, part)) in rule.conclusion.parts.iter().zip(parts).enumerate() {
            if is_given(language.syntax(), &rule.conclusion, slot) && !fit.take(terms, pattern, part) {
                return None;
            }
        }
        fit.solve(terms);
        Some(fit)
    }

    fn finish(&mut self, terms: &mut Terms, step: &Inference) {
        let (rule, syntax) = (self.rule, self.language.syntax());
        let may_lack = step.is_unfinished || terms.is_open(step.conclusion) || step.premises.contains(&Term::HOLE);
        if !self.places.iter().flatten().is_sorted() {
            self.flaws.push(Flaw::Swapped);
        }
        for place in 0..rule.premises.len() {
            match self.places[place].map(|premise| step.premises[premise]) {
                None if !may_lack => self.flaws.push(Flaw::Missing { place }),
                None | Some(Term::HOLE) => {}
                Some(premise) => self.take_premise(terms, place, premise),
            }
            self.solve(terms);
        }
        // A `?` too many may stand for a side condition.
        let is_extra = |&premise: &usize| step.premises[premise] != Term::HOLE && !self.places.contains(&Some(premise));
        self.flaws.extend((0..step.premises.len()).filter(is_extra).map(|premise| Flaw::Extra { premise }));
        let parts = terms.parts(step.conclusion).to_vec();
        for (slot, (pattern, written)) in rule.conclusion.parts.iter().zip(parts).enumerate() {
            let is_stuck = self.flaws.iter().any(|flaw| matches!(flaw, Flaw::Undefined(_)));
            if !is_given(syntax, &rule.conclusion, slot) && !is_stuck && !self.take(terms, pattern, written) {
                self.flaws.push(Flaw::Result { slot, expected: self.expected(terms, pattern), written });
            }
        }
        self.solve(terms);
        // A step that has the rule's very shape, and only a false implication, was meant as that rule.
        let is_false_claim = |flaw: &Flaw| matches!(*flaw, Flaw::Equation { number, .. } if matches!(rule.equations[number].value, Pattern::Call(Builtin::Valid, _)));
        self.cost = self.flaws.iter().map(|flaw| if is_false_claim(flaw) { 1 } else { flaw.cost() }).sum();
    }

    fn take_premise(&mut self, terms: &mut Terms, place: usize, premise: Term) {
        let pattern = &self.rule.premises[place];
        let Some(parts) = terms.parts_of(premise, pattern.form).map(<[Term]>::to_vec) else {
            return self.flaws.push(Flaw::Subject { place });
        };
        let syntax = self.language.syntax();
        let program = self.language.program_slot(pattern.form);
        let mut flaws = Vec::new();
        let mut slots: Vec<usize> = (0..parts.len()).collect();
        slots.sort_by_key(|&slot| (Some(slot) != program, !is_given(syntax, pattern, slot)));
        for slot in slots {
            let written = parts[slot];
            if self.take(terms, &pattern.parts[slot], written) {
                continue;
            } else if !is_given(syntax, pattern, slot) {
                flaws.push(Flaw::Outcome { place });
            } else if program.is_some_and(|program| program != slot) {
                flaws.push(Flaw::Context {
                    place,
                    slot,
                    expected: self.expected(terms, &pattern.parts[slot]),
                    written,
                });
            } else {
                // The result of a premise about something else says nothing about this step.
                flaws = vec![Flaw::Subject { place }];
                break;
            }
        }
        self.flaws.append(&mut flaws);
    }

    /// Takes the values that `term` gives to `pattern`, and says whether the two agree.
    fn take(&mut self, terms: &mut Terms, pattern: &Pattern, term: Term) -> bool {
        let has_sorts = self.bind(terms, pattern, term);
        let expected = self.expected(terms, pattern);
        has_sorts && are_compatible(terms, expected, term)
    }

    fn bind(&mut self, terms: &Terms, pattern: &Pattern, term: Term) -> bool {
        match pattern {
            Pattern::Variable(variable) if term != Term::HOLE && self.values[*variable].is_none() => {
                let sort = self.rule.variables[*variable].sort;
                let has_sort = sort.is_none_or(|sort| self.language.syntax().admits(sort, terms.head(term)));
                self.values[*variable] = Some(term).filter(|_| has_sort && !terms.is_open(term));
                has_sort
            }
            Pattern::Node(constructor, patterns) => {
                let parts = terms.parts_of(term, *constructor).unwrap_or_default();
                patterns.iter().zip(parts).filter(|&(pattern, &part)| !self.bind(terms, pattern, part)).count() == 0
            }
            _ => true,
        }
    }

    /// Computes each equation for which enough is known by now.
    fn solve(&mut self, terms: &mut Terms) {
        let equations = &self.rule.equations;
        loop {
            let is_known = |side: &Pattern| side.variables().iter().all(|&variable| self.values[variable].is_some());
            let mut waiting = equations.iter().enumerate().filter(|&(number, _)| !self.is_solved[number]);
            let Some((number, known, other)) = waiting.find_map(|(number, equation)| {
                let forward = is_known(&equation.value).then_some((number, &equation.value, &equation.pattern));
                let is_backward = equation.is_reversible && is_known(&equation.pattern);
                forward.or(is_backward.then_some((number, &equation.pattern, &equation.value)))
            }) else {
                return;
            };
            self.is_solved[number] = true;
            match self.compute(terms, known) {
                Ok(value) if self.take(terms, other, value) => {}
                Ok(expected) => {
                    self.flaws.push(Flaw::Equation { number, expected, written: self.expected(terms, other) });
                }
                Err(why) if why.is_limit() || matches!(why, Undefined::Undecided(_)) => self.unsettled = Some(why),
                Err(why) => self.flaws.push(Flaw::Undefined(why)),
            }
        }
    }

    fn compute(&self, terms: &mut Terms, pattern: &Pattern) -> Result<Term, Undefined> {
        let mut values_of =
            |parts: &[Pattern]| parts.iter().map(|part| self.compute(terms, part)).collect::<Result<Vec<_>, _>>();
        match pattern {
            Pattern::Variable(variable) => Ok(self.values[*variable].unwrap_or(Term::HOLE)),
            Pattern::Constant(constant) => Ok(*constant),
            Pattern::Node(constructor, parts) => values_of(parts).map(|values| terms.node(*constructor, &values)),
            Pattern::Call(builtin, parts) => {
                values_of(parts).and_then(|values| builtin.compute(self.language.syntax(), terms, &values))
            }
        }
    }

    /// What the rule has at `pattern`, which computes nothing, with `?` for what is not known.
    fn expected(&self, terms: &mut Terms, pattern: &Pattern) -> Term {
        self.compute(terms, pattern).unwrap_or(Term::HOLE)
    }

    /// The rule's premise at `place`, or for `None` its conclusion, with the values known.
    pub fn judgment(&self, terms: &mut Terms, place: Option<usize>) -> Term {
        let pattern = place.map_or(&self.rule.conclusion, |place| &self.rule.premises[place]);
        let parts: Vec<Term> = pattern.parts.iter().map(|part| self.expected(terms, part)).collect();
        terms.node(pattern.form, &parts)
    }

    pub fn instance(&self) -> Instance<'a> {
        Instance::with_values(self.language.syntax(), self.rule, self.values.clone())
    }

    pub fn filled(&self, terms: &mut Terms) -> FilledRule {
        FilledRule {
            rule: self.id,
            premises: (0..self.rule.premises.len()).map(|place| self.judgment(terms, Some(place))).collect(),
            conditions: self.instance().side_conditions(terms),
            conclusion: self.judgment(terms, None),
        }
    }
}

/// In a judgment without modes every part is given.
fn is_given(syntax: &Syntax, pattern: &JudgmentPattern, slot: usize) -> bool {
    let form = syntax.constructor(pattern.form);
    form.slots[slot].given || !form.has_modes()
}

/// `judgment` with `?` for its results.
pub(super) fn as_goal(syntax: &Syntax, terms: &mut Terms, judgment: Term) -> Term {
    let Some(Judgment { form, parts }) = Judgment::of(terms, judgment) else { return judgment };
    let info = syntax.constructor(form);
    let keep = |(&part, slot): (&Term, &bigstep_semantics::Slot)| if slot.given { part } else { Term::HOLE };
    let parts: Vec<Term> = parts.iter().zip(&info.slots).map(keep).collect();
    if info.has_modes() { terms.node(form, &parts) } else { judgment }
}

/// The ways to give `written` premises to a rule's `places`, using as many as can be. The plain one is first.
fn placements(places: usize, written: usize) -> Vec<Vec<Option<usize>>> {
    if places.max(written) > MAX_REORDERED {
        return vec![(0..places).map(|place| (place < written).then_some(place)).collect()];
    }
    let mut ways: Vec<Vec<Option<usize>>> = vec![Vec::new()];
    for _ in 0..places {
        let longer = |way: &Vec<Option<usize>>| -> Vec<Vec<Option<usize>>> {
            let unused = (0..written).map(Some).filter(|premise| !way.contains(premise));
            unused.chain([None]).map(|next| [&way[..], &[next]].concat()).collect()
        };
        ways = ways.iter().flat_map(longer).collect();
    }
    ways.retain(|way| way.iter().flatten().count() == places.min(written));
    ways
}
