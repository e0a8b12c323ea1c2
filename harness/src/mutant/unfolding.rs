//! Shows that a mistake gives the right results by a wrong tree, as regrouping `;` does.
//!
//! The mistake and the right rules are both run on the mistake's own conclusion, with its
//! metavariables as unknowns. A goal that exactly one rule can fit is unfolded by that rule; any
//! other is asked, and its results are new unknowns. If both sides ask the same goals and give the
//! same results, then under deterministic rules no outcome can tell them apart.

use bigstep_semantics::{Constructor, JudgmentPattern, Language, Pattern, Rule, Slot, Sort};

/// Unknowns for results are numbered from here, beyond any rule's variables.
const FIRST_RESULT: usize = 1 << 16;
const MAX_UNFOLDINGS: usize = 16;

struct Unfolder<'a> {
    language: &'a Language,
    /// Every goal that either side has asked, with its given parts.
    goals: Vec<(Constructor, Vec<Pattern>)>,
    /// The places in `goals` of those that the current side has asked.
    asked: Vec<usize>,
    unfoldings_left: usize,
}

pub(crate) fn has_right_results(language: &Language, mistake: &Rule) -> bool {
    let mut unfolder = Unfolder { language, goals: Vec::new(), asked: Vec::new(), unfoldings_left: MAX_UNFOLDINGS };
    let given: Vec<Pattern> = unfolder.side(&mistake.conclusion, true).map(|(part, _)| part.clone()).collect();
    let mut values = vec![None; mistake.variables.len()];
    given.iter().flat_map(Pattern::variables).for_each(|variable| values[variable] = Some(Pattern::Variable(variable)));
    let wrong = unfolder.run(mistake, values);
    let mut asked = std::mem::take(&mut unfolder.asked);
    let right = unfolder.results(mistake.conclusion.form, given);
    for side in [&mut asked, &mut unfolder.asked] {
        side.sort_unstable();
        side.dedup();
    }
    wrong.is_some() && wrong == right && asked == unfolder.asked
}

impl<'a> Unfolder<'a> {
    fn side<'p>(
        &self,
        judgment: &'p JudgmentPattern,
        given: bool,
    ) -> impl Iterator<Item = (&'p Pattern, &'a Slot)> + use<'a, 'p> {
        judgment
            .parts
            .iter()
            .zip(&self.language.syntax().constructor(judgment.form).slots)
            .filter(move |(_, slot)| slot.given == given)
    }

    fn results(&mut self, form: Constructor, given: Vec<Pattern>) -> Option<Vec<Pattern>> {
        let (syntax, terms) = (self.language.syntax(), self.language.terms());
        let may_fit = |rule: &&Rule| {
            let fits = |((pattern, _), part): ((&Pattern, &Slot), &Pattern)| match (pattern, part) {
                (Pattern::Node(own, _), Pattern::Node(built, _)) => own == built,
                (Pattern::Constant(own), Pattern::Node(built, _)) => terms.head(*own) == built.head(),
                (Pattern::Variable(own), Pattern::Node(built, _)) => {
                    rule.variables[*own].sort.is_none_or(|sort| syntax.admits(sort, built.head()))
                }
                _ => true,
            };
            !rule.is_check_only
                && rule.conclusion.form == form
                && self.side(&rule.conclusion, true).zip(&given).all(fits)
        };
        if let [only] = self.language.rules().iter().filter(may_fit).collect::<Vec<_>>()[..] {
            self.unfoldings_left = self.unfoldings_left.checked_sub(1)?;
            let mut values = vec![None; only.variables.len()];
            if self
                .side(&only.conclusion, true)
                .zip(&given)
                .all(|((pattern, slot), part)| self.bind(only, pattern, slot.sort, part, &mut values))
            {
                return self.run(only, values);
            }
        }
        let goal = (form, given);
        let number = self.goals.iter().position(|known| *known == goal).unwrap_or(self.goals.len());
        self.goals.extend((number == self.goals.len()).then_some(goal));
        self.asked.push(number);
        let slots = &syntax.constructor(form).slots;
        Some(
            (0..slots.len())
                .filter(|&at| !slots[at].given)
                .map(|at| Pattern::Variable(FIRST_RESULT * (number + 1) + at))
                .collect(),
        )
    }

    /// The results of `rule`; `None` if it tests anything, since then it may fail.
    fn run(&mut self, rule: &Rule, mut values: Vec<Option<Pattern>>) -> Option<Vec<Pattern>> {
        rule.equations.is_empty().then_some(())?;
        for premise in &rule.premises {
            let given = self.side(premise, true).map(|(part, _)| fill(part, &values)).collect::<Option<_>>()?;
            let results = self.results(premise.form, given)?;
            let mut outputs = self.side(premise, false).zip(&results);
            outputs
                .all(|((pattern, slot), result)| self.bind(rule, pattern, slot.sort, result, &mut values))
                .then_some(())?;
        }
        self.side(&rule.conclusion, false).map(|(part, _)| fill(part, &values)).collect()
    }

    /// Whether `pattern` fits `part`, at a place of sort `place`, whatever the unknowns are.
    fn bind(
        &self,
        rule: &Rule,
        pattern: &Pattern,
        place: Sort,
        part: &Pattern,
        values: &mut [Option<Pattern>],
    ) -> bool {
        match (pattern, part) {
            (Pattern::Variable(own), _) => {
                rule.variables[*own].sort == Some(place) && values[*own].get_or_insert_with(|| part.clone()) == part
            }
            (Pattern::Node(own, patterns), Pattern::Node(built, parts)) if own == built => {
                let slots = &self.language.syntax().constructor(*built).slots;
                (0..slots.len()).all(|at| self.bind(rule, &patterns[at], slots[at].sort, &parts[at], values))
            }
            _ => false,
        }
    }
}

fn fill(pattern: &Pattern, values: &[Option<Pattern>]) -> Option<Pattern> {
    match pattern {
        Pattern::Variable(variable) => values[*variable].clone(),
        Pattern::Node(built, parts) => {
            Some(Pattern::Node(*built, parts.iter().map(|part| fill(part, values)).collect::<Option<_>>()?))
        }
        other => Some(other.clone()),
    }
}
