//! Which plans to try for a goal.

use bigstep_semantics::{Constructor, Diagnostic, Judgment, Language, Pattern, Rule, RuleId, Syntax, Term, Terms};

use super::overlap::may_overlap;
use super::plan::{Instruction, Plan};

/// The rules to try for one form of judgment, by the head of one given part.
#[derive(Clone, Debug, Default)]
struct Index {
    slot: usize,
    by_head: Vec<Box<[u16]>>,
    /// By head: where the first of those plans starts in [`Plans::code`].
    starts: Vec<u32>,
}

#[derive(Clone, Debug)]
pub(super) struct Plans<'a> {
    pub syntax: &'a Syntax,
    pub rules: &'a [Rule],
    pub plans: Vec<Plan>,
    pub overlapping: Vec<(RuleId, RuleId)>,
    /// [`Instruction::GiveUp`], then the instructions of each plan: one number says where a goal stands.
    pub code: Vec<Instruction>,
    /// By plan: where it starts in `code`.
    starts: Vec<u32>,
    /// The most registers that one plan takes.
    pub registers: usize,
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
        let mut plans: Vec<Plan> = runnable
            .zip(0..)
            .map(|((id, rule), number)| Plan::new(syntax, terms, (RuleId::new(id), number), rule))
            .collect();
        let (mut code, mut starts) = (vec![Instruction::GiveUp], Vec::new());
        for plan in &plans {
            starts.push(code.len() as u32);
            code.extend_from_slice(&plan.instructions);
        }
        let rule_of = |plan: &Plan| &rules[plan.rule.index()];
        let mut indexes = vec![Index::default(); syntax.constructors().count()];
        for &form in syntax.judgments() {
            let own: Vec<(u16, &Rule)> =
                (0..).zip(plans.iter().map(rule_of)).filter(|(_, rule)| rule.conclusion.form == form).collect();
            indexes[form.index()] = index(syntax, terms, form, &own, &starts);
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
        let registers = plans.iter().map(|plan| plan.registers).max().unwrap_or(0);
        Plans { syntax, rules, plans, overlapping, code, starts, registers, indexes }
    }

    /// The plans that may fit a goal, in the file's order.
    pub fn candidates(&self, terms: &Terms, form: Constructor, parts: &[Term]) -> &[u16] {
        let index = &self.indexes[form.index()];
        &index.by_head[terms.head(parts[index.slot])]
    }

    /// Where in `code` work on a goal starts.
    #[inline(always)]
    pub fn start(&self, terms: &Terms, form: Constructor, parts: &[Term]) -> u32 {
        let index = &self.indexes[form.index()];
        index.starts[terms.head(parts[index.slot])]
    }

    /// Where in `code` the first of `plans` starts.
    pub fn start_of(&self, plans: &[u16]) -> u32 {
        start_of(&self.starts, plans)
    }

    /// The plan that the instruction at `place` of `code` belongs to.
    pub fn plan_at(&self, place: u32) -> Option<u16> {
        (self.starts.partition_point(|&start| start <= place) as u16).checked_sub(1)
    }

    /// The plans whose conclusion fits `goal`.
    pub fn fitting(&self, terms: &mut Terms, goal: Judgment) -> Vec<&Plan> {
        let candidates =
            self.candidates(terms, goal.form, goal.parts).iter().map(|&number| &self.plans[usize::from(number)]);
        candidates.filter(|plan| plan.fits(self.syntax, terms, goal.parts)).collect()
    }

    pub fn unrunnable(&self) -> Vec<Diagnostic> {
        self.plans.iter().filter_map(|plan| plan.obstacle.clone()).collect()
    }
}

/// Indexes by the given part at which the most rules ask for a particular construct.
fn index(syntax: &Syntax, terms: &Terms, form: Constructor, rules: &[(u16, &Rule)], starts: &[u32]) -> Index {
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
    let by_head: Vec<Box<[u16]>> = (0..syntax.head_count()).map(bucket).collect();
    Index { slot, starts: by_head.iter().map(|plans| start_of(starts, plans)).collect(), by_head }
}

fn start_of(starts: &[u32], plans: &[u16]) -> u32 {
    plans.first().map_or(0, |&plan| starts[usize::from(plan)])
}
