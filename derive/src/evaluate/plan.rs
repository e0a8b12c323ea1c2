//! Rules compiled for running: what to match, in which order to work, and which rules to try for a goal.

use bigstep_semantics::{
    Constructor, Diagnostic, DiagnosticKind, Equation, JudgmentPattern, Language, Pattern, Rule, RuleId, Sort, Syntax,
    Term, Terms, Undefined,
};
use smallvec::SmallVec;

use super::overlap::may_overlap;

/// A pattern that knows, for each variable, whether it is met for the first time.
#[derive(Clone, Debug)]
pub(super) enum Test {
    Bind(usize, Option<Sort>),
    SameAs(usize),
    Is(Term),
    Split(Constructor, Box<[Test]>),
}

impl Test {
    #[inline(always)]
    pub fn passes(&self, syntax: &Syntax, terms: &Terms, term: Term, values: &mut [Term]) -> bool {
        match *self {
            Test::Bind(variable, sort) => {
                values[variable] = term;
                sort.is_none_or(|sort| syntax.contains(sort, terms, term))
            }
            Test::SameAs(variable) => values[variable] == term,
            Test::Is(constant) => constant == term,
            Test::Split(constructor, ref tests) => Test::split(syntax, terms, term, constructor, tests, values),
        }
    }

    fn split(
        syntax: &Syntax,
        terms: &Terms,
        term: Term,
        constructor: Constructor,
        tests: &[Test],
        values: &mut [Term],
    ) -> bool {
        terms
            .parts_of(term, constructor)
            .is_some_and(|parts| tests.iter().zip(parts).all(|(test, &part)| test.passes(syntax, terms, part, values)))
    }
}

/// Tests on some slots of a judgment.
#[derive(Clone, Debug)]
pub(super) struct SlotTests(Box<[(usize, Test)]>);

impl SlotTests {
    #[inline(always)]
    pub fn pass(&self, syntax: &Syntax, terms: &Terms, parts: &[Term], values: &mut [Term]) -> bool {
        self.0.iter().all(|(slot, test)| test.passes(syntax, terms, parts[*slot], values))
    }
}

#[inline(always)]
pub(super) fn build(syntax: &Syntax, terms: &mut Terms, pattern: &Pattern, values: &[Term]) -> Result<Term, Undefined> {
    match *pattern {
        Pattern::Variable(variable) => Ok(values[variable]),
        Pattern::Constant(constant) => Ok(constant),
        _ => build_compound(syntax, terms, pattern, values),
    }
}

fn build_compound(syntax: &Syntax, terms: &mut Terms, pattern: &Pattern, values: &[Term]) -> Result<Term, Undefined> {
    let mut built = SmallVec::<[Term; 4]>::new();
    if let Pattern::Node(_, parts) | Pattern::Call(_, parts) = pattern {
        for part in parts {
            built.push(build(syntax, terms, part, values)?);
        }
    }
    match *pattern {
        Pattern::Node(constructor, _) => Ok(terms.node(constructor, &built)),
        Pattern::Call(builtin, _) => builtin.compute(syntax, terms, &built),
        _ => build(syntax, terms, pattern, values),
    }
}

#[derive(Clone, Debug)]
pub(super) enum Work {
    /// Derive a premise. The goal has holes for its results, which then take the tests.
    Premise { goal: JudgmentPattern, results: SlotTests },
    /// Compute a value and test it.
    Equation { value: Pattern, test: Test, condition: Option<usize> },
}

#[derive(Clone, Debug)]
pub(super) struct Plan {
    pub rule: RuleId,
    pub variables: usize,
    pub given: SlotTests,
    pub work: Box<[Work]>,
    pub results: Box<[(usize, Pattern)]>,
    /// The later rules that may fit a goal that this one fits.
    pub rivals: Vec<usize>,
    /// Whether a premise that gets stuck leaves the goal stuck, with no later rule tried.
    pub has_priority: bool,
    /// Why the work stops short, if it does.
    pub obstacle: Option<Diagnostic>,
}

/// The rules to try for one form of judgment, by the head of one given part.
#[derive(Clone, Debug, Default)]
struct Index {
    slot: usize,
    by_head: Vec<Box<[u16]>>,
}

#[derive(Clone, Debug)]
pub(super) struct Plans<'a> {
    pub syntax: &'a Syntax,
    pub rules: &'a [Rule],
    pub plans: Vec<Plan>,
    pub overlapping: Vec<(RuleId, RuleId)>,
    /// By constructor.
    indexes: Vec<Index>,
}

/// Past this many comparisons of two rules, the rest are taken to overlap, which is only slower.
const MAX_COMPARISONS: usize = 20_000;

impl<'a> Plans<'a> {
    pub fn new(language: &'a Language, rules: &'a [Rule]) -> Plans<'a> {
        let (syntax, terms) = (language.syntax(), language.terms_of_rules());
        let runnable = rules
            .iter()
            .enumerate()
            .filter(|(_, rule)| !rule.is_check_only && syntax.constructor(rule.conclusion.form).has_modes());
        let mut plans: Vec<Plan> =
            runnable.map(|(number, rule)| Planner::plan(syntax, terms, RuleId::new(number), rule)).collect();
        let rule_of = |plan: &Plan| &rules[plan.rule.index()];
        let mut indexes = vec![Index::default(); syntax.constructors().count()];
        for &form in syntax.judgments() {
            let own: Vec<(u16, &Rule)> =
                (0..).zip(plans.iter().map(rule_of)).filter(|(_, rule)| rule.conclusion.form == form).collect();
            indexes[form.index()] = index(syntax, terms, form, &own);
        }
        let mut pairs: Vec<(usize, usize)> = Vec::new();
        let mut buckets: Vec<&[u16]> = indexes
            .iter()
            .flat_map(|index| &index.by_head)
            .map(|bucket| &bucket[..])
            .filter(|bucket| bucket.len() > 1)
            .collect();
        buckets.sort();
        buckets.dedup();
        for bucket in buckets {
            pairs.extend(
                (0..bucket.len()).flat_map(|first| {
                    bucket[first + 1..].iter().map(move |&later| (bucket[first].into(), later.into()))
                }),
            );
        }
        pairs.sort();
        pairs.dedup();
        let mut overlapping = Vec::new();
        for (number, (first, later)) in pairs.into_iter().enumerate() {
            if number >= MAX_COMPARISONS
                || may_overlap(syntax, terms, rules, rule_of(&plans[first]), rule_of(&plans[later]))
            {
                overlapping.push((plans[first].rule, plans[later].rule));
                plans[first].rivals.push(later);
            }
        }
        Plans { syntax, rules, plans, overlapping, indexes }
    }

    /// The plans that may fit a goal, in the file's order.
    #[inline]
    pub fn candidates(&self, terms: &Terms, form: Constructor, parts: &[Term]) -> &[u16] {
        let index = &self.indexes[form.index()];
        &index.by_head[terms.head(parts[index.slot])]
    }

    pub fn unrunnable(&self) -> Vec<Diagnostic> {
        self.plans.iter().filter_map(|plan| plan.obstacle.clone()).collect()
    }
}

/// Indexes by the given part at which the most rules ask for a particular construct.
fn index(syntax: &Syntax, terms: &Terms, form: Constructor, rules: &[(u16, &Rule)]) -> Index {
    let slots = &syntax.constructor(form).slots;
    let particular = |slot: usize| {
        rules.iter().filter(|(_, rule)| !matches!(rule.conclusion.parts[slot], Pattern::Variable(_))).count()
    };
    let slot =
        (0..slots.len()).rev().filter(|&slot| slots[slot].given).max_by_key(|&slot| particular(slot)).unwrap_or(0);
    let admits = |rule: &Rule, head: usize| match rule.conclusion.parts[slot] {
        Pattern::Variable(variable) => rule.variables[variable].sort.is_none_or(|sort| syntax.admits(sort, head)),
        Pattern::Node(constructor, _) => constructor.head() == head,
        Pattern::Constant(constant) => terms.head(constant) == head,
        Pattern::Call(..) => true,
    };
    let bucket = |head| rules.iter().filter(|(_, rule)| admits(rule, head)).map(|&(plan, _)| plan).collect();
    Index { slot, by_head: (0..syntax.head_count()).map(bucket).collect() }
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
    known: Vec<bool>,
    waiting: Vec<Equation>,
    work: Vec<Work>,
}

impl Planner<'_> {
    fn plan(syntax: &Syntax, terms: &Terms, id: RuleId, rule: &Rule) -> Plan {
        let mut planner = Planner {
            syntax,
            terms,
            rule,
            known: vec![false; rule.variables.len()],
            waiting: rule.equations.clone(),
            work: Vec::new(),
        };
        let given = planner.slot_tests(&rule.conclusion, true);
        let obstacle = planner.plan_work().err();
        let results = planner.slots(&rule.conclusion, false).map(|(slot, part)| (slot, part.clone())).collect();
        Plan {
            rule: id,
            variables: rule.variables.len(),
            given,
            work: planner.work.into(),
            results,
            rivals: Vec::new(),
            has_priority: false,
            obstacle,
        }
    }

    fn plan_work(&mut self) -> Result<(), Diagnostic> {
        let rule = self.rule;
        self.add_ready_equations();
        for (number, premise) in rule.premises.iter().enumerate() {
            require_modes(self.syntax, premise.form)?;
            self.require_known(
                self.slots(premise, true).map(|(_, part)| part),
                &format!("premise {} needs", number + 1),
                "before anything determines it",
            )?;
            let mut goal = premise.clone();
            self.slots(premise, false).for_each(|(slot, _)| goal.parts[slot] = Pattern::Constant(Term::HOLE));
            let results = self.slot_tests(premise, false);
            self.work.push(Work::Premise { goal, results });
            self.add_ready_equations();
        }
        self.require_known(
            self.waiting.iter().map(|equation| &equation.value),
            "a side condition needs",
            "but nothing determines it",
        )?;
        self.require_known(
            self.slots(&rule.conclusion, false).map(|(_, part)| part),
            "the result needs",
            "but nothing determines it",
        )
    }

    fn require_known<'p>(
        &self,
        patterns: impl Iterator<Item = &'p Pattern>,
        who: &str,
        why: &str,
    ) -> Result<(), Diagnostic> {
        let Some(unknown) = patterns.flat_map(Pattern::variables).find(|&variable| !self.known[variable]) else {
            return Ok(());
        };
        let name = self.syntax.printer(self.terms).brief(self.rule.variables[unknown].term);
        let message = format!("rule {} can be checked but not run: {who} `{name}` {why}", self.rule.name);
        Err(Diagnostic::new(DiagnosticKind::Invalid, self.rule.span, message)
            .with_hint("a value comes from the conclusion's given parts, an earlier premise's result or a side condition; check the primes and the order of the premises"))
    }

    fn add_ready_equations(&mut self) {
        for equation in Equation::take_ready(&mut self.waiting, &mut self.known.clone()) {
            let test = self.test(&equation.pattern);
            self.work.push(Work::Equation { value: equation.value, test, condition: equation.condition });
        }
    }

    fn slots<'p>(
        &self,
        judgment: &'p JudgmentPattern,
        given: bool,
    ) -> impl Iterator<Item = (usize, &'p Pattern)> + use<'p> {
        let is_wanted: Vec<bool> =
            self.syntax.constructor(judgment.form).slots.iter().map(|slot| slot.given == given).collect();
        judgment.parts.iter().enumerate().filter(move |(slot, _)| is_wanted[*slot])
    }

    fn slot_tests(&mut self, judgment: &JudgmentPattern, given: bool) -> SlotTests {
        let slots = &self.syntax.constructor(judgment.form).slots;
        SlotTests(
            self.slots(judgment, given)
                .map(|(slot, part)| (slot, self.test_at(part, Some(slots[slot].sort))))
                .collect(),
        )
    }

    fn test(&mut self, pattern: &Pattern) -> Test {
        self.test_at(pattern, None)
    }

    /// A term that stands at a place of sort `place` need not be tested for that sort again.
    fn test_at(&mut self, pattern: &Pattern, place: Option<Sort>) -> Test {
        match pattern {
            Pattern::Variable(variable) if std::mem::replace(&mut self.known[*variable], true) => {
                Test::SameAs(*variable)
            }
            Pattern::Variable(variable) => {
                Test::Bind(*variable, self.rule.variables[*variable].sort.filter(|&sort| Some(sort) != place))
            }
            Pattern::Constant(constant) => Test::Is(*constant),
            Pattern::Node(constructor, parts) => {
                let slots = &self.syntax.constructor(*constructor).slots;
                Test::Split(
                    *constructor,
                    parts.iter().zip(slots).map(|(part, slot)| self.test_at(part, Some(slot.sort))).collect(),
                )
            }
            Pattern::Call(..) => Test::Is(Term::HOLE),
        }
    }
}
