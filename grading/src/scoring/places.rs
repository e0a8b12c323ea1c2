//! Which of a student's premises stands for which premise of a rule, and what the rule asks of each.

use bigstep_derive::{Instance, StepId};
use bigstep_semantics::{Judgment, RuleId, Term, Terms};

use super::Written;
use super::needs::{Need, Needs, as_goal, subject};

/// One premise of the rule.
#[derive(Clone, Debug, Default)]
pub(super) struct Place {
    /// The goal that the student's own conclusion and earlier premises lead to. What they leave open is a hole.
    pub asked: Option<Term>,
    /// The needed premise that it corresponds to.
    pub need: Option<usize>,
    /// The written premises about its subject. More than one are rivals.
    pub written: Vec<StepId>,
    /// Earlier rivals disagree, so that nothing can be said to follow from them.
    pub is_contested: bool,
    /// Where no line is about its subject: a line, or none, with the premises that are meant for it.
    pub stand_ins: Vec<(Option<StepId>, Vec<StepId>)>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Placed {
    pub places: Vec<Place>,
    /// The written premises that have no place.
    pub left_over: Vec<StepId>,
}

impl Placed {
    pub fn filled(&self) -> usize {
        self.places.iter().filter(|place| !place.written.is_empty()).count()
    }
}

pub(super) struct Placer<'a> {
    pub written: &'a Written<'a>,
    pub needs: &'a Needs,
}

impl Placer<'_> {
    fn subject(&self, terms: &Terms, judgment: Term) -> Option<super::Subject> {
        subject(self.written.language, terms, judgment)
    }

    /// How many of `premises` are about one of the premises of `need`.
    pub fn relevant(&self, terms: &Terms, premises: &[StepId], need: &Need) -> usize {
        let subjects: Vec<_> = need.premises.iter().map(|&at| self.subject(terms, self.needs.0[at].judgment)).collect();
        premises
            .iter()
            .filter(|&&premise| subjects.contains(&self.subject(terms, self.written.judgment(premise))))
            .count()
    }

    /// Lays `premises` against `rule`, in order. `conclusion` is a hole if it is not known.
    pub fn place(&self, terms: &mut Terms, rule: RuleId, conclusion: Term, premises: &[StepId], need: &Need) -> Placed {
        let language = self.written.language;
        let patterns = &language.rule(rule).premises;
        let mut instance = Instance::new(language.syntax(), language.rule(rule));
        let goal = as_goal(language, terms, conclusion);
        Judgment::of(terms, goal).into_iter().for_each(|goal| instance.bind_judgment(terms, None, goal));
        let mut placed = Placed { places: Vec::new(), left_over: premises.to_vec() };
        let (mut unshared, mut is_contested) = (need.premises.clone(), false);
        for (number, pattern) in patterns.iter().enumerate() {
            instance.solve(terms);
            let parts: Vec<Term> =
                pattern.parts.iter().map(|part| instance.value(terms, part).unwrap_or(Term::HOLE)).collect();
            let asked = terms.node(pattern.form, &parts);
            let asked = as_goal(language, terms, asked);
            let about = |need: usize| self.subject(terms, self.needs.0[need].judgment);
            let asked_about = self.subject(terms, asked);
            let shared = unshared
                .iter()
                .position(|&at| rule == need.rule || about(at) == asked_about)
                .map(|at| unshared.remove(at));
            let subjects = [asked_about, shared.map_or(asked_about, about)];
            let is_about = |premise: &StepId| subjects.contains(&self.subject(terms, self.written.judgment(*premise)));

            // In `x + x`, the first of two premises about `x` is the first place's and the second the second's.
            let later = unshared.iter().filter(|&&at| subjects.contains(&about(at))).count();
            let candidates: Vec<StepId> = placed.left_over.iter().copied().filter(is_about).collect();
            let mut written =
                candidates[..candidates.len().saturating_sub(later).max(1).min(candidates.len())].to_vec();
            // With one of two left out, the memory tells which remains.
            if let [alone] = candidates[..] {
                let goal = as_goal(language, terms, self.written.judgment(alone));
                let is_ours = goal == asked || shared.is_some_and(|at| self.needs.0[at].goal == goal);
                written.retain(|_| is_ours || unshared.iter().all(|&at| self.needs.0[at].goal != goal));
            }
            let is_shared_out = candidates.len() > later + 1 && later > 0;
            if is_shared_out {
                written = candidates;
            } else {
                let mut taken = 0;
                placed.left_over.retain(|premise| {
                    let is_taken = taken < written.len() && *premise == written[taken];
                    taken += usize::from(is_taken);
                    !is_taken
                });
            }
            let first = written.first().map(|&premise| self.written.judgment(premise));
            let rivals_disagree = written.iter().any(|&rival| Some(self.written.judgment(rival)) != first);
            if let Some(judgment) = first.and_then(|first| Judgment::of(terms, first)) {
                instance.bind_judgment(terms, Some(number), judgment);
            }
            placed.places.push(Place {
                asked: Some(asked),
                need: shared,
                written,
                is_contested,
                stand_ins: Vec::new(),
            });
            is_contested |= rivals_disagree;
        }
        self.find_stand_ins(terms, &mut placed);
        placed
    }

    /// A line that is miscopied, unreadable or left out does not take with it the work that it rests on.
    fn find_stand_ins(&self, terms: &Terms, placed: &mut Placed) {
        let empty: Vec<usize> = (0..placed.places.len()).filter(|&at| placed.places[at].written.is_empty()).collect();
        for at in empty {
            let Some(need) = placed.places[at].need.map(|need| &self.needs.0[need]) else { continue };
            let count = need.premises.len();
            let stands_in = |line: &mut StepId| {
                let premises = self.written.premises(*line);
                let least = if self.written.judgment(*line) == Term::HOLE { 1 } else { count.max(1) };
                self.relevant(terms, premises, need) >= least
            };
            let lines: Vec<StepId> = placed.left_over.extract_if(.., stands_in).collect();
            placed.places[at].stand_ins =
                lines.iter().map(|&line| (Some(line), self.written.premises(line).to_vec())).collect();

            // Loose axioms could be padding that happens to fit, so only whole subtrees are taken for a skipped line's.
            let is_subtree = |line: &&StepId| !self.written.premises(**line).is_empty();
            let subtrees: Vec<StepId> = placed.left_over.iter().filter(is_subtree).copied().collect();
            if lines.is_empty() && count > 1 && self.relevant(terms, &subtrees, need) >= count {
                placed.places[at].stand_ins.push((None, subtrees));
            }
        }
    }
}
