//! Needed work that hangs in the wrong place, as it does when a line is left out or indented too far.

use bigstep_derive::{StepId, StepStatus};
use bigstep_semantics::{Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Walk;
use crate::scoring::Written;
use crate::scoring::needs::{Needs, as_goal};
use crate::scoring::places::Placed;

/// Lines for which a first walk found no place, and which a second may put into the places that were empty.
#[derive(Default)]
pub(super) struct Strays {
    /// By needed goal, until it is taken. An axiom, or a goal that is written twice, could be padding and is not here.
    lines: FxHashMap<Term, StepId>,
    /// The line that each hangs from.
    hosts: FxHashMap<StepId, StepId>,
    /// They, and the lines without a place beside them, where they hang from a line that has one.
    detached: FxHashSet<StepId>,
    taken: FxHashSet<StepId>,
    /// By need: whether one of `lines` is for it, or for something that it rests on.
    is_wanted: Vec<bool>,
}

impl Strays {
    /// `None` if there are none.
    pub fn find(terms: &mut Terms, written: &Written, needs: &Needs, seen: &FxHashSet<StepId>) -> Option<Strays> {
        let steps = || written.report.derivation().steps();
        steps().find(|step| !seen.contains(step))?;
        let mut by_goal: FxHashMap<Term, Option<StepId>> = FxHashMap::default();
        for step in steps() {
            let goal = as_goal(written.language, terms, written.judgment(step));
            by_goal.entry(goal).and_modify(|only| *only = None).or_insert(Some(step));
        }
        let mut strays = Strays::default();
        for need in &needs.0 {
            let line = by_goal.get(&need.goal).copied().flatten();
            let line = line.filter(|line| !need.premises.is_empty() && !seen.contains(line));
            strays.lines.extend(line.map(|line| (need.goal, line)));
            strays.is_wanted.push(line.is_some() || need.premises.iter().any(|&at| strays.is_wanted[at]));
        }
        let lines: FxHashSet<StepId> = strays.lines.values().copied().collect();
        for host in steps().filter(|&host| written.premises(host).iter().any(|line| lines.contains(line))) {
            for &line in written.premises(host).iter().filter(|line| !seen.contains(line)) {
                strays.hosts.insert(line, host);
                strays.detached.extend(seen.contains(&host).then_some(line));
            }
        }
        (!lines.is_empty()).then_some(strays)
    }

    pub fn is_detached(&self, line: StepId) -> bool {
        self.detached.contains(&line)
    }

    pub fn were_used(&self) -> bool {
        !self.taken.is_empty()
    }

    fn free(&self, goal: Term) -> Option<StepId> {
        self.lines.get(&goal).copied().filter(|line| !self.taken.contains(line))
    }
}

impl Walk<'_> {
    /// Fills each empty place with the stray that is about it, or else with those that its missing line would rest on.
    pub(super) fn take_in_strays(&mut self, placed: &mut Placed) {
        for place in placed.places.iter_mut().filter(|place| place.written.is_empty() && place.stand_ins.is_empty()) {
            let Some(at) = place.need.filter(|&at| self.strays.is_wanted.get(at) == Some(&true)) else { continue };
            let need = &self.needs.0[at];
            if let Some(line) = self.strays.free(need.goal) {
                self.strays.taken.insert(line);
                place.written.push(line);
            } else if need.premises.iter().any(|&premise| self.strays.is_wanted[premise]) {
                let first = need.premises.iter().find_map(|&premise| self.strays.free(self.needs.0[premise].goal));
                let host = first.and_then(|line| self.strays.hosts.get(&line));
                let is_meant = |line: &StepId| {
                    self.strays.hosts.contains_key(line)
                        && !self.strays.taken.contains(line)
                        && self.placer().relevant(self.terms, &[*line], need) > 0
                };
                let beside = host.map_or(&[][..], |&host| self.written.premises(host));
                let premises: Vec<StepId> = beside.iter().copied().filter(is_meant).collect();
                self.strays.taken.extend(&premises);
                place.stand_ins.push((None, premises));
            }
        }
    }

    /// How many needed judgments are rightly derived on the page, but only where they earn nothing.
    pub(super) fn unplaced(&self) -> usize {
        let written = self.written;
        let is_overlooked = |step: &StepId| !self.seen.contains(step) && written.status(*step) == StepStatus::Right;
        let steps = written.report.derivation().steps();
        let mut judgments: FxHashSet<Term> = steps.filter(is_overlooked).map(|step| written.judgment(step)).collect();
        self.seen.iter().for_each(|&step| _ = judgments.remove(&written.judgment(step)));
        self.needs.0.iter().filter(|need| judgments.remove(&need.judgment)).count()
    }
}
