//! The work that a problem needs: a derivation of its goal, with what each step is worth.

use bigstep_derive::Derivation;
use bigstep_semantics::{Judgment, Language, RuleId, Term, Terms};

use super::{Subject, Written};
use crate::task::Setting;

/// What a student has to do about a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Blank {
    /// Write it.
    Whole,
    /// Fill in its judgment.
    Judgment,
    /// Fill in its label or side condition.
    Trimmings,
    /// Leave it as it is given.
    Nothing,
}

#[derive(Clone, Debug)]
pub(super) struct Need {
    pub judgment: Term,
    /// The judgment with holes for its results.
    pub goal: Term,
    pub rule: RuleId,
    pub premises: Vec<usize>,
    pub blank: Blank,
    pub worth: f64,
    /// With all that it rests on.
    pub total: f64,
    pub steps: usize,
}

/// Premises before conclusions.
#[derive(Clone, Debug, Default)]
pub(crate) struct Needs(pub(super) Vec<Need>);

/// `judgment` with holes for its results. One without modes has no results.
pub(crate) fn as_goal(language: &Language, terms: &mut Terms, judgment: Term) -> Term {
    let Some(Judgment { form, parts }) = Judgment::of(terms, judgment) else { return judgment };
    let info = language.syntax().constructor(form);
    if !info.has_modes() {
        return judgment;
    }
    let parts: Vec<Term> =
        parts.iter().zip(&info.slots).map(|(&part, slot)| if slot.given { part } else { Term::HOLE }).collect();
    terms.node(form, &parts)
}

/// The form of a judgment with its program; without modes, with all of it.
pub(super) fn subject(language: &Language, terms: &Terms, judgment: Term) -> Option<Subject> {
    let Judgment { form, parts } = Judgment::of(terms, judgment)?;
    Some(match language.program_slot(form) {
        Some(slot) => (form, parts[slot]),
        None if language.syntax().constructor(form).has_modes() => (form, Term::HOLE),
        None => (form, judgment),
    })
}

impl Needs {
    /// The steps of a valid derivation. If the weights make it worthless, every step counts alike.
    pub fn new(setting: &Setting, terms: &mut Terms, derivation: &Derivation) -> Needs {
        let mut needs = Needs::default();
        needs.add(setting, terms, derivation);
        if needs.root().total == 0.0 {
            needs.0.iter_mut().for_each(|need| need.worth = 1.0);
            needs.sum_up(0);
        }
        needs
    }

    pub(super) fn root(&self) -> &Need {
        &self.0[self.0.len() - 1]
    }

    /// Adds the steps of a valid derivation, and gives the place of its root.
    pub(super) fn add(&mut self, setting: &Setting, terms: &mut Terms, derivation: &Derivation) -> usize {
        let start = self.0.len();
        for step in derivation.steps().map(|step| derivation.step(step)) {
            let (judgment, rule) = step.judgment.zip(step.rule).expect("a valid step has a judgment and a rule");
            let judgment = terms.node(judgment.form, judgment.parts);
            self.0.push(Need {
                judgment,
                goal: as_goal(&setting.language, terms, judgment),
                rule,
                premises: step.premises.iter().map(|premise| start + premise.index()).collect(),
                blank: Blank::Whole,
                worth: f64::from(setting.weights[rule.index()]),
                total: 0.0,
                steps: 0,
            });
        }
        self.sum_up(start);
        self.0.len() - 1
    }

    fn sum_up(&mut self, start: usize) {
        for at in start..self.0.len() {
            let above = || self.0[at].premises.iter().map(|&premise| &self.0[premise]);
            let total = self.0[at].worth + above().map(|need| need.total).sum::<f64>();
            let own = usize::from(self.0[at].blank != Blank::Nothing);
            let steps = above().map(|need| need.steps).fold(own, usize::saturating_add);
            (self.0[at].total, self.0[at].steps) = (total, steps);
        }
    }

    /// Takes away the worth of what `given` has already. Gives the line of a step that the derivation does not have.
    pub fn leave_blanks(&mut self, setting: &Setting, terms: &Terms, given: &Written) -> Result<(), usize> {
        let mut waiting = vec![(given.root, self.0.len() - 1)];
        while let Some((step, at)) = waiting.pop() {
            let (judgment, line) = (given.judgment(step), given.report.step(step).line);
            if !bigstep_derive::fills(terms, self.0[at].judgment, judgment) {
                return Err(line);
            }
            let lacks_premises = given.premises(step).len() < self.0[at].premises.len();
            let is_labelled = given.report.step(step).label.is_some() || !setting.labels_required;
            let need = &mut self.0[at];
            need.blank = match () {
                () if judgment == Term::HOLE => Blank::Whole,
                () if terms.is_open(judgment) => Blank::Judgment,
                () if given.is_trimmed(terms, step, setting.labels_required) || (lacks_premises && is_labelled) => {
                    Blank::Nothing
                }
                () => Blank::Trimmings,
            };
            need.worth = if need.blank == Blank::Nothing { 0.0 } else { need.worth.max(f64::MIN_POSITIVE) };
            let mut places = self.0[at].premises.iter().copied();
            for &premise in given.premises(step) {
                let wanted = given.judgment(premise);
                match places.find(|&place| bigstep_derive::fills(terms, self.0[place].judgment, wanted)) {
                    Some(place) => waiting.push((premise, place)),
                    // A `?` may stand for a side condition.
                    None if wanted == Term::HOLE => {}
                    None => return Err(given.report.step(premise).line),
                }
            }
        }
        if self.0.iter().all(|need| need.blank == Blank::Nothing) {
            self.0.iter_mut().for_each(|need| (need.blank, need.worth) = (Blank::Trimmings, 1.0));
        }
        self.sum_up(0);
        Ok(())
    }
}
