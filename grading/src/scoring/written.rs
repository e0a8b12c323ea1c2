//! A student's tree as the checker understood it, and how each step stands by itself.

use bigstep_derive::{CheckError, ErrorKind, Inference, Judge, Report, StepId, StepStatus};
use bigstep_semantics::{Language, RuleId, Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Kind, Lost};

const MAX_PREMISES: usize = 128;
const MAX_BROKEN_NAMES: usize = 20;

pub(crate) struct Written<'a> {
    pub language: &'a Language,
    pub report: &'a Report,
    pub root: StepId,
    /// By step; a hole for a `?` or a line that was not read.
    judgments: Vec<Term>,
    errors: FxHashMap<StepId, &'a CheckError>,
    /// The steps that use a name whose definition does not parse. They count as if the text stood in its place.
    spoilt: FxHashSet<StepId>,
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
    pub fn new(language: &'a Language, terms: &mut Terms, report: &'a Report, text: &str) -> Option<Written<'a>> {
        let derivation = report.derivation();
        let term = |step| derivation.judgment(step).map_or(Term::HOLE, |one| terms.node(one.form, one.parts));
        let errors = report.errors.iter().rev().filter_map(|error| Some((error.step?, error))).collect();
        let mut written = Written {
            language,
            report,
            root: derivation.root()?,
            judgments: derivation.steps().map(term).collect(),
            errors,
            spoilt: FxHashSet::default(),
        };
        written.find_spoilt(terms, text);
        Some(written)
    }

    /// The checker reads such a name as a hole, so it shows as a hole that the student did not write.
    fn find_spoilt(&mut self, terms: &Terms, text: &str) {
        let is_in_definition = |error: &&CheckError| {
            error.step.is_none() && matches!(error.kind, ErrorKind::Syntax | ErrorKind::Ambiguous)
        };
        let with_name = |error: &'a CheckError| {
            let line = text.get(..error.span.start)?.rsplit('\n').next()?;
            let name = line
                .split_once(['=', '≡', '≜', '≔'])
                .and_then(|(left, _)| left.trim_end_matches(':').split_whitespace().last());
            Some((error, name))
        };
        let broken: Vec<_> =
            self.report.errors.iter().filter(is_in_definition).take(MAX_BROKEN_NAMES).filter_map(with_name).collect();
        let Some(&first) = broken.iter().find(|(_, name)| name.is_some()).or(broken.first()) else { return };
        for step in self.report.derivation().steps() {
            let (judgment, span) = (self.judgment(step), self.report.step(step).span);
            let said = text.get(span.start..span.end).unwrap_or("?");
            if judgment != Term::HOLE && terms.is_open(judgment) && !said.contains('?') {
                let used = broken.iter().find(|(_, name)| name.is_some_and(|name| said.contains(name)));
                self.errors.insert(step, used.unwrap_or(&first).0);
                self.judgments[step.index()] = Term::HOLE;
                self.spoilt.insert(step);
            }
        }
    }

    /// How many steps use a name whose definition does not parse.
    pub fn spoilt(&self) -> usize {
        self.spoilt.len()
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
        if self.spoilt.contains(&step) { StepStatus::Unread } else { self.report.step(step).status }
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
        self.standing_on(judge, terms, step, self.premises(step))
    }

    /// As if it had only these of its premises.
    pub(super) fn standing_on(
        &self,
        judge: &mut Judge,
        terms: &mut Terms,
        step: StepId,
        premises: &[StepId],
    ) -> Standing {
        match (self.status(step), self.rule(step)) {
            (StepStatus::Right, Some(rule)) => return Standing::Follows(rule),
            _ if self.judgment(step) == Term::HOLE || self.is_crowded(step) => return Standing::Wrong,
            _ => {}
        }
        let premises = premises.iter().map(|&premise| self.judgment(premise));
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
        let mut reason = sentence(error);
        if self.spoilt.contains(&step) {
            reason = format!("This uses a name whose definition, on line {}, does not parse. {reason}", error.line);
        }
        Lost::new(amount, step, Kind::Wrong, &topic, reason)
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
