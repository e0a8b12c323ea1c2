//! Judging one written step, and saying what is wrong with it.
//!
//! A step is right only if the kernel's [`Checker`] says so. All else here finds words.

mod conditions;
mod difference;
mod fit;
mod hint;
mod problem;
mod wording;

use bigstep_semantics::{Constructor, Judgment, Language, Rule, RuleId, Term, Terms};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::Checker;
pub(crate) use difference::{are_compatible, describe, describe_judgment};
use fit::Fit;
pub use hint::{NextStep, next_step};
pub use problem::{ErrorKind, FilledRule, Problem, Ruling, StepStatus};

/// One step as a person gives it. Judgments are terms, and may hold holes.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Inference<'a> {
    /// The judgment under the bar.
    pub conclusion: Term,
    /// The judgments above it; [`Term::HOLE`] for one that is not known.
    pub premises: &'a [Term],
    /// The rule's label, as written.
    pub label: Option<&'a str>,
    /// The side conditions that are written.
    pub conditions: &'a [Term],
    /// The step is marked as unfinished, so premises may be lacking.
    pub is_unfinished: bool,
}

impl<'a> Inference<'a> {
    /// A step with no label and no side conditions.
    pub fn new(conclusion: Term, premises: &'a [Term]) -> Inference<'a> {
        Inference { conclusion, premises, label: None, conditions: &[], is_unfinished: false }
    }

    /// The same step with this label.
    pub fn with_label(self, label: Option<&'a str>) -> Inference<'a> {
        Inference { label, ..self }
    }

    /// The same step with these side conditions.
    pub fn with_conditions(self, conditions: &'a [Term]) -> Inference<'a> {
        Inference { conditions, ..self }
    }

    fn has_holes(&self, terms: &Terms) -> bool {
        self.is_unfinished || self.premises.iter().chain([&self.conclusion]).any(|&term| terms.is_open(term))
    }
}

type RuleIds = SmallVec<[RuleId; 8]>;

/// Judges single steps, each against its own premises. Make one and use it for many.
#[derive(Clone, Debug)]
pub struct Judge<'a> {
    language: &'a Language,
    checker: Checker<'a>,
    labels: FxHashMap<Box<str>, RuleIds>,
}

/// A step's judgments, copied out of the store so that the kernel may add to it.
struct Copied(SmallVec<[(Constructor, usize); 4]>, SmallVec<[Term; 16]>);

impl Copied {
    fn new(terms: &Terms, step: &Inference) -> Option<Copied> {
        let mut copied = Copied(SmallVec::new(), SmallVec::new());
        for &term in [&step.conclusion].into_iter().chain(step.premises) {
            let judgment = Judgment::of(terms, term)?;
            copied.0.push((judgment.form, judgment.parts.len()));
            copied.1.extend_from_slice(judgment.parts);
        }
        Some(copied)
    }

    /// The conclusion, then the premises.
    fn judgments(&self) -> SmallVec<[Judgment<'_>; 4]> {
        let mut rest = &self.1[..];
        let take = |&(form, length): &(Constructor, usize)| {
            let (parts, after) = rest.split_at(length);
            rest = after;
            Judgment { form, parts }
        };
        self.0.iter().map(take).collect()
    }
}

impl<'a> Judge<'a> {
    /// A judge for the rules of `language`.
    pub fn new(language: &'a Language) -> Judge<'a> {
        Judge { language, checker: Checker::new(language.syntax()), labels: FxHashMap::default() }
    }

    /// Whether `step` is right, wrong or open, by which rule, and what is wrong with it.
    pub fn step(&mut self, terms: &mut Terms, step: &Inference) -> Ruling {
        let labelled = step.label.map(|label| self.labelled(label));
        let mut refused = None;
        for rule in self.rules_followed(terms, step, labelled.as_deref(), step.conditions.is_empty()) {
            let ruling = conditions::judge(self.language, terms, rule, step, StepStatus::Right);
            if ruling.status != StepStatus::Wrong {
                return ruling;
            }
            refused.get_or_insert(ruling);
        }
        refused.unwrap_or_else(|| self.explain(terms, step, labelled.as_deref()))
    }

    /// Whether some rule makes `step` right, whatever its label and side conditions.
    pub(crate) fn follows(&mut self, terms: &mut Terms, step: &Inference) -> bool {
        if step.has_holes(terms) {
            return Fit::all(self.language, terms, step).iter().any(|fit| fit.cost == 0);
        }
        !self.rules_followed(terms, step, None, true).is_empty()
    }

    /// Whether `step` writes every side condition that derivations show for `rule`.
    pub(crate) fn has_conditions(&self, terms: &mut Terms, rule: Option<RuleId>, step: &Inference) -> bool {
        rule.is_none_or(|rule| conditions::are_written(self.language, terms, rule, step))
    }

    fn labelled(&mut self, label: &str) -> RuleIds {
        if let Some(rules) = self.labels.get(label) {
            return rules.clone();
        }
        let rules: RuleIds = self.language.rules_labelled(label).into();
        self.labels.insert(label.into(), rules.clone());
        rules
    }

    /// The rules, of `among` or of all, by which the kernel accepts `step`.
    fn rules_followed(&mut self, terms: &mut Terms, step: &Inference, among: Option<&[RuleId]>, one: bool) -> RuleIds {
        let mut followed = RuleIds::new();
        let Some(copied) = Copied::new(terms, step).filter(|_| !step.has_holes(terms)) else { return followed };
        let judgments = copied.judgments();
        let every = self.language.rule_ids().take(if among.is_some() { 0 } else { usize::MAX });
        for id in among.unwrap_or_default().iter().copied().chain(every) {
            if self.is_instance(terms, self.language.rule(id), &judgments) {
                followed.push(id);
                if one {
                    break;
                }
            }
        }
        followed
    }

    fn is_instance(&mut self, terms: &mut Terms, rule: &'a Rule, judgments: &[Judgment]) -> bool {
        rule.conclusion.form == judgments[0].form
            && rule.premises.len() + 1 == judgments.len()
            && self.checker.step(terms, rule, judgments[0], &judgments[1..]).is_ok()
    }

    /// The ruling on a step that the kernel does not accept under its label.
    fn explain(&mut self, terms: &mut Terms, step: &Inference, labelled: Option<&[RuleId]>) -> Ruling {
        let language = self.language;
        let is_labelled = |fit: &Fit| labelled.is_none_or(|rules| rules.contains(&fit.id));
        let mut fits = Fit::all(language, terms, step);
        // A rule that the step follows comes first; of the others, the one that is named.
        fits.sort_by_key(|fit| {
            let doubt = if is_labelled(fit) { 0 } else { 2 };
            (fit.cost > 0, fit.cost + doubt, fit.rule.is_check_only)
        });
        let Some(best) = fits.first() else {
            return Ruling::wrong(None, wording::no_rule(language, terms, step));
        };
        if best.cost == 0 && is_labelled(best) {
            let is_rival = |fit: &Fit| fit.cost == 0 && is_labelled(fit) && fit.rule.name != best.rule.name;
            if let Some(problem) = wording::undecided(language, terms, best) {
                return Ruling { status: StepStatus::Open, rule: Some(best.id), problems: vec![problem] };
            } else if step.has_holes(terms) {
                let mut ruling = conditions::judge(language, terms, best.id, step, StepStatus::Open);
                let is_unsettled = fits.iter().any(|fit| is_rival(fit) && !fit.rule.is_check_only);
                ruling.rule = ruling.rule.filter(|_| !is_unsettled);
                return ruling;
            }
        }
        let mistake = self.mistake(terms, step).filter(|_| best.cost > 0);
        let named = |id: RuleId| fits.iter().find(|fit| fit.id == id);
        let best = mistake.as_ref().and_then(|(mistake, _)| named(mistake.of)).unwrap_or(best);
        let mut problem = match step.label.filter(|_| !is_labelled(best)) {
            Some(label) => wording::wrong_label(language, terms, best, step, label),
            None => wording::first_flaw(language, terms, best, step),
        };
        if let Some((mistake, message)) = mistake {
            problem.message = format!("{}; {message}", problem.message);
            problem.mistake = Some(mistake.rule.name.clone());
        }
        problem.rule = Some(best.filled(terms));
        Ruling::wrong(Some(best.id), problem)
    }

    /// The first `mistake` that `step` is an instance of, with its message filled in.
    pub(crate) fn mistake(
        &mut self,
        terms: &mut Terms,
        step: &Inference,
    ) -> Option<(&'a bigstep_semantics::Mistake, String)> {
        let language = self.language;
        let copied = Copied::new(terms, step)?;
        let judgments = copied.judgments();
        let mut forms = language.mistakes().iter().flat_map(|mistake| {
            [&mistake.rule].into_iter().chain(&mistake.other_forms).map(move |form| (mistake, form))
        });
        let (mistake, form) = forms.find(|(_, form)| self.is_instance(terms, form, &judgments))?;
        Some((mistake, wording::mistake_message(language, terms, mistake, form, &judgments)))
    }
}
