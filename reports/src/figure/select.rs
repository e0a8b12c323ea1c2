//! Chooses the steps to draw. What is left out is counted, and marked steps are always reached.

use std::collections::VecDeque;

use bigstep_derive::StepId;

use super::source::Source;
use crate::Options;

/// The rounds drawn of each loop in a derivation that is too large.
const FEW_ROUNDS: usize = 2;

/// What stands between a judgment and whatever is drawn above it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Omitted {
    Rounds(u64),
    Judgments(u64),
}

pub(super) struct Shown {
    pub step: StepId,
    /// If set, its own premises are not drawn, and `premises` is where drawing resumes.
    pub omitted: Option<Omitted>,
    /// Positions in the selection, all after its own.
    pub premises: Vec<usize>,
}

pub(super) struct Selection {
    /// The root is first.
    pub shown: Vec<Shown>,
    /// In the whole derivation.
    pub judgments: u64,
    /// Whether steps were left out that the options did not ask to leave out.
    pub forced: bool,
}

pub(super) fn select(source: Source, root: StepId, marked: &dyn Fn(StepId) -> bool, options: &Options) -> Selection {
    let steps = source.derivation.steps();
    let mut sizes: Vec<u64> = Vec::with_capacity(steps.len());
    let mut holds_mark: Vec<bool> = Vec::with_capacity(steps.len());
    for step in steps {
        let above = source.premises(step).map(|premise| sizes[premise.index()]);
        sizes.push(above.fold(1, u64::saturating_add));
        holds_mark.push(marked(step) || source.premises(step).any(|premise| holds_mark[premise.index()]));
    }
    let selector = Selector { source, root, marked, options, sizes, holds_mark };
    let asked = selector.run(options.rounds);
    if !asked.forced || options.rounds.is_some_and(|rounds| rounds <= FEW_ROUNDS) {
        return asked;
    }
    Selection { forced: true, ..selector.run(Some(FEW_ROUNDS)) }
}

struct Selector<'a> {
    source: Source<'a>,
    root: StepId,
    marked: &'a dyn Fn(StepId) -> bool,
    options: &'a Options,
    sizes: Vec<u64>,
    holds_mark: Vec<bool>,
}

impl Selector<'_> {
    /// Goes breadth first, so that what the limit cuts off is farthest from the root.
    fn run(&self, rounds: Option<usize>) -> Selection {
        let (source, limit) = (self.source, self.options.max_judgments);
        let root = self.root;
        let mut shown = vec![Shown { step: root, omitted: None, premises: Vec::new() }];
        let mut forced = false;
        // A position in `shown`, its level, and how many rounds of its loop came before it.
        let mut queue = VecDeque::from([(0, 1, 0)]);
        while let Some((position, level, round)) = queue.pop_front() {
            let step = shown[position].step;
            let mut premises: Vec<_> = source.premises(step).filter(|&p| self.is_drawn(p)).collect();
            let mut next_round = source.next_round(step);
            let full = shown.len() + premises.len() > limit;
            let deep = self.options.depth.is_some_and(|depth| level >= depth);
            let mut omitted = None;
            if (full || deep) && !premises.is_empty() {
                forced |= !deep;
                let above = premises.iter().any(|&premise| self.holds_mark[premise.index()]);
                // So many marks that they alone would pass the limit are not all reached.
                let resume = (above && shown.len() + premises.len() < 2 * limit + 64).then(|| self.towards_marks(step));
                if resume != Some(step) {
                    let resumed = resume.map_or(0, |resume| self.sizes[resume.index()]);
                    omitted = Some(Omitted::Judgments(self.sizes[step.index()].saturating_sub(resumed + 1)));
                    (premises, next_round) = (resume.into_iter().collect(), None);
                }
            } else if rounds.is_some_and(|rounds| round >= rounds) {
                let (count, resume) = self.skip_rounds(step);
                if count > 0 {
                    omitted = Some(Omitted::Rounds(count));
                    (premises, next_round) = (vec![resume], Some(resume));
                }
            }
            shown[position].omitted = omitted;
            for premise in premises {
                let round = if next_round == Some(premise) { round + 1 } else { 0 };
                queue.push_back((shown.len(), level + 1, round));
                let index = shown.len();
                shown[position].premises.push(index);
                shown.push(Shown { step: premise, omitted: None, premises: Vec::new() });
            }
        }
        Selection { shown, judgments: self.sizes[root.index()], forced }
    }

    fn is_drawn(&self, step: StepId) -> bool {
        self.options.axioms
            || self.sizes[step.index()] > 1
            || self.holds_mark[step.index()]
            || self.source.is_open(step)
    }

    /// The step to resume at: the last on the way to the marks that has them all above it.
    /// It is `step` itself unless that would leave something out between the two.
    fn towards_marks(&self, step: StepId) -> StepId {
        let (mut below, mut current) = (step, step);
        loop {
            let mut holders = self.source.premises(current).filter(|&p| self.holds_mark[p.index()]);
            match (holders.next(), holders.next()) {
                (Some(only), None) if current == step || !(self.marked)(current) => {
                    (below, current) = (current, only);
                }
                _ if self.source.premises(step).any(|premise| premise == below) => return step,
                _ => return below,
            }
        }
    }

    /// Passes the rounds from `step` on that have no mark: how many, and the step after them.
    fn skip_rounds(&self, mut step: StepId) -> (u64, StepId) {
        let mut count = 0;
        while let Some(next) = self.source.next_round(step) {
            let mut others = self.source.premises(step).filter(|&premise| premise != next);
            if (self.marked)(step) || others.any(|premise| self.holds_mark[premise.index()]) {
                break;
            }
            (count, step) = (count + 1, next);
        }
        (count, step)
    }
}
