//! The task of writing out a run in small steps.
//!
//! Each step of the true run is worth the same. A written step earns its share if it follows from the
//! configuration before it, right or wrong, so one slip costs once. It can only earn a share that the true
//! run has for its rule, so no detour adds marks.

use std::sync::Arc;

use bigstep_derive::{
    Ending, ErrorKind, Report, Shape, StepStatus, StoredTrace, Trace, Tracer, Verdict, WrittenSequence, check_text,
};
use bigstep_reports::{Document, Format, Options};
use bigstep_semantics::{Term, Terms};

use super::{Assessment, Flaw, Loss, Question, Setting, Statement, counted};
use crate::Feedback;
use crate::scoring::sentence;

/// No longer run can be set as a problem.
const FUEL: u64 = 20_000;
const MAX_DRAWN: usize = 400;
/// Later wrong steps are told as one.
const MAX_TOLD: usize = 12;

pub(super) struct Sequence {
    setting: Arc<Setting>,
    terms: Terms,
    goal: Term,
    model: Trace,
    subject: String,
}

impl Sequence {
    pub fn new(setting: &Arc<Setting>, goal: &str) -> Result<Sequence, Flaw> {
        let language = &*setting.language;
        let (Some(tracer), Some(transitions)) = (Tracer::new(language), language.transitions()) else {
            let message = format!("{} is not a small-step language", language.name());
            return Err(Flaw::new(message, "set `language: \"simp-steps\"`, or ask for Derive(goal: …)"));
        };
        let mut terms = language.terms();
        let goal = setting.goal(&mut terms, goal)?;
        let (start, end) =
            transitions.ends(&mut terms, goal).filter(|&(_, end)| end == Term::HOLE).ok_or_else(|| {
                Flaw::new("this goal is not a configuration to start from", "write it like `(x := x + 1, {x -> 1})`")
            })?;
        let model = tracer.with_fuel(FUEL).run(&mut terms, start)?;
        if *model.ending() == Ending::OutOfFuel {
            return Err(Flaw::new(format!("the run does not end within {FUEL} judgments"), "choose a shorter one"));
        } else if model.rules().is_empty() {
            return Err(Flaw::new("this configuration takes no step", "`bigstep trace` shows the run"));
        }
        let goal = transitions.step(&mut terms, start, end).unwrap_or(goal);
        let subject = setting.subject(&terms, start);
        Ok(Sequence { setting: setting.clone(), terms, goal, model, subject })
    }

    fn losses(&self, report: &Report, sequence: &WrittenSequence, answer: &str) -> Vec<Loss> {
        let needed = self.model.rules().len();
        let share = 1.0 / needed as f64;
        let mut unclaimed = vec![0_usize; self.setting.language.rules().len()];
        self.model.rules().iter().for_each(|rule| unclaimed[rule.index()] += 1);
        let mut earned = 0;
        for rule in sequence.steps.iter().filter(|step| step.status == StepStatus::Right).filter_map(|step| step.rule) {
            earned += usize::from(unclaimed[rule.index()] > 0);
            unclaimed[rule.index()] = unclaimed[rule.index()].saturating_sub(1);
        }

        // A step costs once, however many errors it and its derivation have.
        let step_of = |at: usize| sequence.steps.partition_point(|step| step.span.start <= at);
        let mut errors: Vec<_> = report.errors.iter().collect();
        errors.dedup_by_key(|error| step_of(error.span.start));
        let mut losses: Vec<Loss> = Vec::new();
        for error in errors.iter().take(MAX_TOLD) {
            let topic = error.mistake.as_deref().unwrap_or(error.kind.name());
            losses.push(Loss { line: Some(error.line), ..Loss::new(share, topic, sentence(error)) });
        }
        if let Some(next) = errors.get(MAX_TOLD) {
            let more = errors.len() - MAX_TOLD;
            let reason = format!("From here on, {} more are wrong.", counted(more, "step"));
            losses.push(Loss { line: Some(next.line), ..Loss::new(share * more as f64, "many wrong steps", reason) });
        }
        let lacking = needed.saturating_sub(earned + errors.len()).max(usize::from(losses.is_empty()));
        if lacking > 0 {
            let end = sequence.steps.last().map(|step| step.span.line(answer));
            let reason = format!("Of the {} of this run, {lacking} are not shown.", counted(needed, "step"));
            let reason = if lacking == 1 { "One step of this run is not shown.".into() } else { reason };
            let line = report.open.first().map(|open| open.line).or(end);
            losses.push(Loss { line, ..Loss::new(share * lacking as f64, "steps not shown", reason) });
        }
        losses
    }

    fn draw(&self, terms: &mut Terms, report: &Report, prefix: &str) -> Option<String> {
        let mut options = Options::default();
        (options.fragment, options.max_judgments, options.id_prefix) = (true, MAX_DRAWN, prefix.into());
        let mut document = Document::new(&self.setting.language, "");
        document.sequence(report, self.setting.feedback >= Feedback::Full);
        document.render(terms, Format::Html, &options).ok().map(|rendered| rendered.text)
    }
}

impl Question for Sequence {
    fn statement(&self) -> Statement {
        let prompt =
            self.setting.prompt("Write each small step from this configuration, until the run ends or repeats.");
        Statement { prompt, given: self.subject.clone(), starter: format!("  {}\n-> ?\n", self.subject) }
    }

    fn key(&self) -> Option<String> {
        let (language, with_derivations) = (&*self.setting.language, self.setting.side_conditions_required);
        let stored = StoredTrace::new(&Tracer::new(language)?, &mut self.terms.clone(), &self.model, with_derivations);
        Some(stored.ok()?.to_outline(language))
    }

    fn subject(&self) -> Option<&str> {
        Some(&self.subject)
    }

    fn judge(&self, setting: &Setting, answer: &str, prefix: Option<&str>) -> Assessment {
        let terms = &mut self.terms.clone();
        let mut options = setting.check_options(Some(self.goal));
        options.shape = Shape::Sequence;
        let report = check_text(&setting.language, terms, answer, &options);
        let Some(sequence) = report.sequence().filter(|sequence| !sequence.steps.is_empty()) else {
            let reason =
                "No sequence was found. Write one configuration a line, with an arrow before each but the first.";
            return Assessment::zero("no sequence found", reason).flagged("no sequence was found");
        };
        // A start that is copied wrongly is one slip if the run is the true one from the next line on.
        let rejoins = sequence.steps.first().is_some_and(|step| step.to == self.model.configurations()[1]);
        if let Some(error) = report.errors.iter().find(|error| error.kind == ErrorKind::WrongGoal && !rejoins) {
            let about = setting.language.printer(terms).brief(sequence.start);
            let reason = format!("This starts at `{about}`, which is not the configuration that was set.");
            let losses = vec![Loss { line: Some(error.line), ..Loss::new(1.0, "another goal", reason) }];
            let other_subject = Some(setting.subject(terms, sequence.start));
            return Assessment { losses, other_subject, ..Assessment::default() }
                .flagged(format!("starts at `{about}`"));
        }
        let losses = if report.verdict == Verdict::Valid { Vec::new() } else { self.losses(&report, sequence, answer) };
        let limit = report.errors.iter().find(|error| error.kind == ErrorKind::Limit);
        let unread = sequence.steps.iter().filter(|step| step.status == StepStatus::Unread).count();
        let attention = match limit {
            Some(error) => Some(format!("the checker could not settle it: {}", error.message)),
            None => (unread >= 3).then(|| format!("{} do not parse", counted(unread, "line"))),
        };
        let figure = prefix.and_then(|prefix| self.draw(terms, &report, prefix));
        Assessment { losses, figure, attention, other_subject: None }
    }
}
