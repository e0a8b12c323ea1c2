//! A student's tree as the checker understood it, and how each step stands by itself.

use bigstep_derive::{CheckError, ErrorKind, Inference, Judge, Report, StepId, StepStatus};
use bigstep_semantics::{Language, RuleId, Term, Terms};
use rustc_hash::FxHashMap;

use super::{Kind, Lost};

const MAX_PREMISES: usize = 128;

pub(crate) struct Written<'a> {
    pub language: &'a Language,
    pub report: &'a Report,
    pub root: StepId,
    /// By step; a hole for a `?` or a line that was not read.
    judgments: Vec<Term>,
    errors: FxHashMap<StepId, &'a CheckError>,
}

/// How a step stands against its own readable premises, whatever its label and side conditions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Standing {
    Follows(RuleId),
    /// Nothing is wrong but what is missing.
    Unfinished,
    Wrong,
}

/// The checker's message and hint, as sentences.
pub(crate) fn sentence(error: &CheckError) -> String {
    let finished = |text: &str| {
        let mut letters = text.trim_end_matches('.').chars();
        let first: String = letters.next().into_iter().flat_map(char::to_uppercase).collect();
        format!("{first}{}{}", letters.as_str(), if text.ends_with('?') { "" } else { "." })
    };
    [&error.message].into_iter().chain(&error.hint).map(|text| finished(text)).collect::<Vec<_>>().join(" ")
}

impl<'a> Written<'a> {
    /// `None` if the report has no tree.
    pub fn new(language: &'a Language, terms: &mut Terms, report: &'a Report) -> Option<Written<'a>> {
        let derivation = report.derivation();
        let term = |step| derivation.judgment(step).map_or(Term::HOLE, |one| terms.node(one.form, one.parts));
        let errors = report.errors.iter().rev().filter_map(|error| Some((error.step?, error))).collect();
        Some(Written {
            language,
            report,
            root: derivation.root()?,
            judgments: derivation.steps().map(term).collect(),
            errors,
        })
    }

    pub fn judgment(&self, step: StepId) -> Term {
        self.judgments[step.index()]
    }

    /// A step with far more premises than any rule has is wrong, and they are not looked at.
    pub fn premises(&self, step: StepId) -> &'a [StepId] {
        if self.is_crowded(step) { &[] } else { self.report.derivation().step(step).premises }
    }

    fn is_crowded(&self, step: StepId) -> bool {
        self.report.derivation().step(step).premises.len() > MAX_PREMISES
    }

    pub fn rule(&self, step: StepId) -> Option<RuleId> {
        self.report.derivation().step(step).rule
    }

    pub fn status(&self, step: StepId) -> StepStatus {
        self.report.step(step).status
    }

    pub fn error(&self, step: StepId) -> Option<&'a CheckError> {
        self.errors.get(&step).copied()
    }

    /// Whether its label and side conditions leave nothing to be filled in or put right.
    pub(super) fn is_trimmed(&self, terms: &Terms, step: StepId, labels_required: bool) -> bool {
        let source = self.report.step(step);
        self.error(step).is_none()
            && (source.label.is_some() || !labels_required)
            && source.conditions.iter().all(|condition| !terms.is_open(condition.term))
    }

    pub(super) fn standing(&self, judge: &mut Judge, terms: &mut Terms, step: StepId) -> Standing {
        match (self.status(step), self.rule(step)) {
            (StepStatus::Right, Some(rule)) => return Standing::Follows(rule),
            _ if self.judgment(step) == Term::HOLE || self.is_crowded(step) => return Standing::Wrong,
            _ => {}
        }
        let premises = self.premises(step).iter().map(|&premise| self.judgment(premise));
        let premises: Vec<Term> = premises.filter(|&premise| premise != Term::HOLE).collect();
        let mut inference = Inference::new(self.judgment(step), &premises);
        let ruling = judge.step(terms, &inference);
        inference.is_unfinished = true;
        match (ruling.status, ruling.rule) {
            (StepStatus::Right, Some(rule)) => Standing::Follows(rule),
            _ if judge.step(terms, &inference).status == StepStatus::Open => Standing::Unfinished,
            _ => Standing::Wrong,
        }
    }

    /// What a step that follows still loses of `worth`: for its label, a side condition or a stray line.
    pub(super) fn blemish(&self, step: StepId, worth: f64) -> Option<Lost> {
        if self.status(step) == StepStatus::Right && self.error(step).is_none() {
            return None;
        }
        let stray = || self.premises(step).iter().copied().find(|&premise| self.status(premise) == StepStatus::Unread);
        let at = if self.error(step).is_some() { step } else { stray().unwrap_or(step) };
        Some(match self.error(at).map(|error| error.kind) {
            Some(ErrorKind::MissingLabel | ErrorKind::MissingCondition) => {
                Lost { kind: Kind::Remark, ..self.fault(at, worth / 4.0) }
            }
            Some(ErrorKind::Syntax) | None => self.fault(at, worth / 4.0),
            Some(_) => self.fault(at, worth / 2.0),
        })
    }

    /// The loss of `amount` for what the checker says of `step`.
    pub(super) fn fault(&self, step: StepId, amount: f64) -> Lost {
        let Some(error) = self.error(step) else {
            let open = self.report.open.iter().find(|open| open.step == step).and_then(|open| open.reason.as_ref());
            let is_unread = |premise: &&StepId| self.status(**premise) == StepStatus::Unread;
            let unread = self.premises(step).iter().find(is_unread).map(|&premise| self.report.step(premise).line);
            let reason = match (open, unread) {
                (Some(why), _) => format!("This step is not settled: {why}."),
                (None, Some(line)) => format!("This step cannot be checked in full, since line {line} does not parse."),
                (None, None) => "This step is not finished: it, or a premise, still has a `?`.".into(),
            };
            return Lost::new(amount, step, Kind::Unfinished, "unfinished", reason);
        };
        let rule = self.rule(step).map(|rule| &self.language.rule(rule).name);
        let topic = match (&error.mistake, error.kind, rule) {
            (Some(mistake), ..) => mistake.clone(),
            (_, ErrorKind::Syntax, _) => "a line that does not parse".into(),
            (_, kind @ (ErrorKind::MissingLabel | ErrorKind::MissingCondition), _) | (_, kind, None) => {
                kind.name().into()
            }
            (_, kind, Some(rule)) => format!("{} in {rule}", kind.name()),
        };
        Lost::new(amount, step, Kind::Wrong, &topic, sentence(error))
    }

    /// For a tree in which all the needed work is right: what still keeps it from being valid.
    pub(super) fn first_fault(&self, amount: f64) -> Lost {
        match self.report.errors.first() {
            Some(error) if error.step.is_none() => {
                let reason = format!("Line {}: {}", error.line, sentence(error));
                Lost::new(amount, self.root, Kind::Remark, error.kind.name(), reason)
            }
            first => {
                let step = first.and_then(|error| error.step).or(self.report.open.first().map(|open| open.step));
                self.fault(step.unwrap_or(self.root), amount)
            }
        }
    }
}
