//! Partial credit for a derivation that is not valid.
//!
//! The marks belong to the work that the problem needs, never to the lines that a student wrote: each piece of
//! that work is looked for in one place of the student's tree, and what is not found there is lost. So no line
//! can add marks that the problem does not have. Where two lines claim one place, the worse counts.
//!
//! `following` scores against a derivation of the goal. `covering` scores where there is none to follow.

pub(crate) mod covering;
pub(crate) mod figure;
pub(crate) mod following;
pub(crate) mod needs;
mod places;
mod written;

use bigstep_derive::StepId;
use bigstep_semantics::Term;

pub(crate) use written::{Written, sentence};

/// What a derivation that is not valid loses at the least.
const LEAST_LOSS: f64 = 0.02;
/// What is left at the most when a slip has dodged most of the work.
const MOST_AFTER_DODGING: f64 = 0.3;
/// More deductions on one topic than this are told as one.
const MAX_ALIKE: usize = 4;

/// Marks that are lost at a step. Their unit is a rule's weight, until [`Ledger::settle`] makes them shares.
#[derive(Clone, Debug)]
pub(crate) struct Lost {
    pub amount: f64,
    pub step: StepId,
    pub topic: String,
    pub reason: String,
    pub kind: Kind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Wrong,
    Unfinished,
    /// So many steps were made needless by a slip.
    Dodged(usize),
    /// The step is right, but earns less than its weight.
    Remark,
}

impl Lost {
    fn new(amount: f64, step: StepId, kind: Kind, topic: &str, reason: impl Into<String>) -> Lost {
        Lost { amount, step, kind, topic: topic.into(), reason: reason.into() }
    }
}

/// One piece of the needed work, laid against one candidate for it.
#[derive(Default)]
struct Visit {
    lost: Vec<Lost>,
    /// For each piece of work that this one rests on: the visits of its candidates.
    places: Vec<Vec<usize>>,
}

/// Visits, each after the one that opened it. The first is the root's.
struct Ledger {
    visits: Vec<Visit>,
    most_visits: usize,
}

impl Ledger {
    /// For a problem of so many steps. The limit stops a tree that cites its parts many times over from taking long.
    fn new(steps: usize) -> Ledger {
        Ledger { visits: Vec::new(), most_visits: 2000 + 10 * steps }
    }

    fn has_room_for(&self, visits: usize) -> bool {
        self.visits.len() + visits <= self.most_visits
    }

    fn open(&mut self) -> usize {
        self.visits.push(Visit::default());
        self.visits.len() - 1
    }

    /// Opens a visit for each of `count` candidates for one place under `visit`.
    fn open_place(&mut self, visit: usize, count: usize) -> Vec<usize> {
        let candidates: Vec<usize> = (0..count).map(|_| self.open()).collect();
        self.visits[visit].places.push(candidates.clone());
        candidates
    }

    fn lose(&mut self, visit: usize, lost: Lost) {
        self.visits[visit].lost.extend(Some(lost).filter(|lost| lost.amount > 0.0));
    }

    /// The losses of the worst candidate for each place, as shares of `total`. There is at least one.
    fn settle(mut self, written: &Written, total: f64, steps: usize) -> Vec<Lost> {
        let mut sums = vec![0.0_f64; self.visits.len()];
        let worst =
            |sums: &[f64], rivals: &[usize]| rivals.iter().copied().max_by(|&a, &b| sums[a].total_cmp(&sums[b]));
        for (number, visit) in self.visits.iter().enumerate().rev() {
            let above = visit.places.iter().filter_map(|rivals| worst(&sums, rivals)).map(|rival| sums[rival]);
            sums[number] = above.chain(visit.lost.iter().map(|lost| lost.amount)).sum();
        }
        let (mut losses, mut waiting) = (Vec::new(), vec![0]);
        while let Some(visit) = waiting.pop().map(|number| std::mem::take(&mut self.visits[number])) {
            losses.extend(visit.lost.into_iter().map(|lost| Lost { amount: lost.amount / total, ..lost }));
            waiting.extend(visit.places.iter().rev().filter_map(|rivals| worst(&sums, rivals)));
        }
        charge_dodging(&mut losses, steps);
        let mut losses = merged(losses);
        let lacking = LEAST_LOSS - losses.iter().map(|lost| lost.amount).sum::<f64>();
        match losses.first_mut() {
            Some(first) => first.amount += lacking.max(0.0),
            None => losses.push(written.first_fault(lacking)),
        }
        losses
    }
}

fn charge_dodging(losses: &mut [Lost], steps: usize) {
    let dodged_steps = |lost: &Lost| if let Kind::Dodged(steps) = lost.kind { Some(steps) } else { None };
    let dodges = || losses.iter().filter_map(|lost| Some((lost.amount, dodged_steps(lost)?)));
    let is_most =
        dodges().map(|dodge| dodge.0).sum::<f64>() > 0.5 || 2 * dodges().map(|dodge| dodge.1).sum::<usize>() > steps;
    let excess = 1.0 - MOST_AFTER_DODGING - losses.iter().map(|lost| lost.amount).sum::<f64>();
    if let Some(lost) = losses.iter_mut().find(|lost| is_most && excess > 0.0 && dodged_steps(lost).is_some()) {
        lost.amount += excess;
        lost.reason += " Since that is most of the problem, the answer earns at most 30%.";
    }
}

/// Tells each reason once for a step, and a mistake that is made all over the tree once for the tree.
fn merged(losses: Vec<Lost>) -> Vec<Lost> {
    let mut distinct: Vec<Lost> = Vec::new();
    let mut places = rustc_hash::FxHashMap::default();
    for lost in losses {
        match places.get(&(lost.step, lost.reason.clone())).map(|&place: &usize| &mut distinct[place]) {
            Some(known) => known.amount += lost.amount,
            None => {
                places.insert((lost.step, lost.reason.clone()), distinct.len());
                distinct.push(lost);
            }
        }
    }
    let mut kept: Vec<(Lost, usize)> = Vec::new();
    for lost in distinct {
        let limit = if lost.kind == Kind::Remark { 1 } else { MAX_ALIKE };
        match kept.iter_mut().filter(|(known, _)| known.topic == lost.topic).nth(limit - 1) {
            Some((known, more)) => (known.amount, *more) = (known.amount + lost.amount, *more + 1),
            None => kept.push((lost, 0)),
        }
    }
    let tell = |(mut lost, more): (Lost, usize)| {
        if more > 0 {
            lost.reason += &format!(" This also covers {} of the same kind.", crate::task::counted(more, "later step"));
        }
        lost
    };
    kept.into_iter().map(tell).collect()
}

/// What a judgment is about, whatever its memory and result.
type Subject = (bigstep_semantics::Constructor, Term);
