//! The derivation tree, as a flat arena.

use bigstep_semantics::{Constructor, Judgment, RuleId, Term};

/// A step's place in its [`Derivation`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StepId(u32);

impl StepId {
    /// Its number, from 0. Premises have lower numbers than their conclusion.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// One judgment with its rule and premises.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step<'a> {
    /// What the step concludes; `None` for a premise that is only `?`, or could not be read.
    pub judgment: Option<Judgment<'a>>,
    /// The rule that it uses, if that is known.
    pub rule: Option<RuleId>,
    /// The steps above the bar, in order.
    pub premises: &'a [StepId],
}

/// A step's parts and premises end here, and start where the previous step's end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Record {
    form: Option<Constructor>,
    rule: Option<RuleId>,
    parts_end: u32,
    premises_end: u32,
}

/// A tree of steps, right or wrong. Only [`check`](crate::check) says that one is right.
///
/// A step is added after its premises, so no step can rest on itself, and the root is the last.
/// One step may be a premise several times, as a named part that is cited twice is.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Derivation {
    records: Vec<Record>,
    parts: Vec<Term>,
    premises: Vec<StepId>,
}

impl Derivation {
    /// A derivation with no steps yet.
    pub fn new() -> Derivation {
        Derivation::default()
    }

    /// Adds a step, which becomes the root.
    ///
    /// # Panics
    /// If a premise is not a step of this derivation.
    #[inline(always)]
    pub fn push(&mut self, judgment: Option<Judgment>, rule: Option<RuleId>, premises: &[StepId]) -> StepId {
        let id = StepId(self.records.len() as u32);
        for &premise in premises {
            assert!(premise < id, "a premise is added before its conclusion");
            self.premises.push(premise);
        }
        match judgment.map_or(&[][..], |judgment| judgment.parts) {
            &[a, b, c] => self.parts.extend_from_slice(&[a, b, c]),
            parts => self.parts.extend_from_slice(parts),
        }
        let form = judgment.map(|judgment| judgment.form);
        self.records.push(Record {
            form,
            rule,
            parts_end: self.parts.len() as u32,
            premises_end: self.premises.len() as u32,
        });
        id
    }

    /// Says which rule a step uses.
    pub fn set_rule(&mut self, step: StepId, rule: Option<RuleId>) {
        self.records[step.index()].rule = rule;
    }

    /// The last step added.
    pub fn root(&self) -> Option<StepId> {
        self.steps().next_back()
    }

    /// What the root concludes.
    pub fn conclusion(&self) -> Option<Judgment<'_>> {
        self.judgment(self.root()?)
    }

    /// Every step, premises before conclusions.
    pub fn steps(&self) -> impl DoubleEndedIterator<Item = StepId> + ExactSizeIterator + use<> {
        (0..self.records.len() as u32).map(StepId)
    }

    /// One step.
    #[inline(always)]
    pub fn step(&self, step: StepId) -> Step<'_> {
        let record = self.records[step.index()];
        let start = self.previous(step).map_or(0, |previous| previous.premises_end);
        Step {
            judgment: self.judgment(step),
            rule: record.rule,
            premises: &self.premises[start as usize..record.premises_end as usize],
        }
    }

    /// What one step concludes.
    #[inline(always)]
    pub fn judgment(&self, step: StepId) -> Option<Judgment<'_>> {
        let record = self.records[step.index()];
        let start = self.previous(step).map_or(0, |previous| previous.parts_end);
        Some(Judgment { form: record.form?, parts: &self.parts[start as usize..record.parts_end as usize] })
    }

    #[inline]
    fn previous(&self, step: StepId) -> Option<&Record> {
        self.records.get(step.index().wrapping_sub(1))
    }

    /// How many judgments the tree has when it is written out: a step counts each time it is a premise.
    pub fn judgment_count(&self) -> u64 {
        self.fold(|step, above| above.fold(u64::from(step.judgment.is_some()), u64::saturating_add))
    }

    /// How many steps the longest branch has.
    pub fn depth(&self) -> u64 {
        self.fold(|_, above| 1 + above.max().unwrap_or(0))
    }

    fn fold(&self, combine: impl Fn(Step, &mut dyn Iterator<Item = u64>) -> u64) -> u64 {
        let mut values: Vec<u64> = Vec::with_capacity(self.records.len());
        for step in self.steps().map(|id| self.step(id)) {
            values.push(combine(step, &mut step.premises.iter().map(|premise| values[premise.index()])));
        }
        values.last().copied().unwrap_or(0)
    }

    /// The steps that `root` rests on, as a derivation of their own, and where each step went.
    pub fn subtree(&self, root: StepId) -> (Derivation, Vec<Option<StepId>>) {
        let mut is_needed = vec![false; self.records.len()];
        is_needed[root.index()] = true;
        for id in self.steps().rev() {
            if is_needed[id.index()] {
                self.step(id).premises.iter().for_each(|premise| is_needed[premise.index()] = true);
            }
        }
        let mut subtree = Derivation::new();
        let mut moved: Vec<Option<StepId>> = vec![None; self.records.len()];
        let mut premises = Vec::new();
        for id in self.steps().filter(|id| is_needed[id.index()]) {
            let step = self.step(id);
            premises.clear();
            premises.extend(step.premises.iter().filter_map(|premise| moved[premise.index()]));
            moved[id.index()] = Some(subtree.push(step.judgment, step.rule, &premises));
        }
        (subtree, moved)
    }
}

/// `to.copy_from_slice(from)`, without the call to `memcpy` that costs more than two or three terms do.
#[inline(always)]
pub(crate) fn copy_terms(to: &mut [Term], from: &[Term]) {
    match (to, from) {
        ([a, b, c], &[x, y, z]) => (*a, *b, *c) = (x, y, z),
        ([a, b], &[x, y]) => (*a, *b) = (x, y),
        (to, from) => to.copy_from_slice(from),
    }
}
