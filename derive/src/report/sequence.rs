//! Judges a written sequence of small steps, each against the configuration before it.

use bigstep_semantics::{Judgment, Language, RuleId, Span, Term, Terms, excerpt, one_of};
use rustc_hash::FxHashSet;

use super::judging::Judging;
use super::{CheckError, OpenGoal, WrittenStep};
use crate::explain::{are_compatible, describe};
use crate::read::{Chain, Link, Stop};
use crate::sequence::{Finding, StepJudge, Variants, inference};
use crate::{ErrorKind, Inference, NextStep, Problem, StepId, StepStatus, Tracer, fills};

/// A sequence of small steps, as it was understood.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct WrittenSequence {
    /// The first configuration.
    pub start: Term,
    /// The steps, in order.
    pub steps: Vec<WrittenTransition>,
}

/// One step of a [`WrittenSequence`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct WrittenTransition {
    /// The configuration that it leads to; a hole if that is `?` or could not be read.
    pub to: Term,
    /// Where that is written.
    pub span: Span,
    /// Its label as written.
    pub label: Option<std::sync::Arc<str>>,
    /// How it stands, given the configuration before it.
    pub status: StepStatus,
    /// The rule that does the work, if the step has a derivation.
    pub rule: Option<RuleId>,
    /// The places in [`Report::derivation`](super::Report::derivation) of its derivation, the root last.
    pub derivation: std::ops::Range<usize>,
}

impl WrittenSequence {
    /// The last configuration.
    pub fn last(&self) -> Term {
        self.steps.last().map_or(self.start, |step| step.to)
    }
}

/// The rule that does the work in the step that `open` asks for.
pub(super) fn next_step(language: &Language, terms: &mut Terms, open: &OpenGoal) -> Option<(StepId, NextStep)> {
    let tracer = Tracer::new(language)?;
    let (from, _) = tracer.transitions.ends(terms, open.goal)?;
    let derivation = tracer.step(terms, from).ok()?.derived()?;
    let working = derivation.step(tracer.working_step(&derivation)?);
    let (rule, judgment) = (working.rule?, language.printer(terms).brief(working.judgment?));
    let message = format!("use {} for `{judgment}`", language.rule(rule).name);
    Some((open.step, NextStep { rules: vec![rule], premise: None, conclusion: None, message }))
}

impl Judging<'_> {
    pub(super) fn sequence(&mut self, chain: &Chain) -> Option<WrittenSequence> {
        let (tracer, transitions) = (Tracer::new(self.language)?, self.language.transitions()?);
        let variants = Variants::new(self.language);
        let mut judge = StepJudge::new(tracer, &variants);
        let goal = self.options.goal.and_then(|goal| transitions.ends(self.terms, goal));
        let first_span = chain.start.or(chain.links.first().map(|link| link.to))?.span;
        let start = chain.start.map(|stop| stop.term).or(goal.map(|(from, _)| from));
        if start.is_none() {
            let problem = Problem::new(ErrorKind::Structure, "this sequence does not say where it starts");
            self.fault(first_span, None, problem.with_hint("write the first configuration before the first arrow"));
        }
        let mut sequence = WrittenSequence { start: start.unwrap_or(Term::HOLE), steps: Vec::new() };
        if let Some((wanted, _)) = goal.filter(|&(wanted, _)| !are_compatible(self.terms, wanted, sequence.start)) {
            let message =
                format!("this sequence should start at `{}`", self.language.printer(self.terms).brief(wanted));
            let hint = describe(self.language, self.terms, "it", wanted, sequence.start);
            self.fault(first_span, None, Problem::new(ErrorKind::WrongGoal, message).with_hint(hint));
        }
        for link in &chain.links {
            if judge.is_exhausted() {
                let problem = Problem::new(ErrorKind::Limit, "checking this sequence takes too many judgments");
                self.fault(link.to.span, None, problem.with_hint("check a part of it at a time"));
                return Some(sequence);
            }
            let step = self.link(&mut judge, sequence.last(), link);
            sequence.steps.push(step);
        }
        let end = chain.links.last().map_or(first_span, |link| link.to.span);
        if let Some(start) = chain.start.filter(|start| !start.is_unread && self.terms.is_open(start.term)) {
            self.left_open(start.span, start.term, None);
        }
        self.ending(&mut judge, &sequence, goal.map_or(Term::HOLE, |(_, to)| to), end);
        Some(sequence)
    }

    fn fault(&mut self, span: Span, step: Option<StepId>, problem: Problem) {
        self.errors.push(CheckError { step, ..CheckError::new(span, problem) });
    }

    /// Adds a step without premises.
    fn bare_step(&mut self, span: Span, judgment: Option<Term>, status: StepStatus) -> StepId {
        self.steps.push(WrittenStep { line: self.line(span), span, label: None, conditions: Vec::new(), status });
        self.derivation.push(judgment.and_then(|judgment| Judgment::of(self.terms, judgment)), None, &[])
    }

    fn left_open(&mut self, span: Span, goal: Term, reason: Option<String>) {
        let step = self.derivation.root().unwrap_or_else(|| self.bare_step(span, None, StepStatus::Open));
        self.open.push(OpenGoal { line: self.line(span), span, step, goal, reason });
    }

    fn link(&mut self, judge: &mut StepJudge, before: Term, link: &Link) -> WrittenTransition {
        let (first, known_errors) = (self.steps.len(), self.errors.len());
        let Stop { span, term: to, is_unread } = link.to;
        let from = link.restated.map_or(before, |stop| stop.term);
        if let Some(stop) = link.restated.filter(|stop| {
            !are_compatible(self.terms, before, stop.term)
                && !judge.tracer.transitions.are_alike(self.terms, before, stop.term)
        }) {
            let problem = Problem::new(ErrorKind::Structure, "this step does not start where the one before it ends");
            let hint = describe(self.language, self.terms, "it", before, stop.term);
            self.fault(stop.span, None, problem.with_hint(hint));
        }
        let judgment = judge.tracer.transitions.step(self.terms, from, to);
        let finding = match () {
            _ if !link.nodes.is_empty() => None,
            _ if is_unread || self.terms.is_open(from) => Some(Finding::Open(None)),
            _ => Some(judge.step(self.terms, from, to, link.is_many)),
        };
        match finding {
            None => {
                let nodes = self.nodes;
                nodes[link.nodes.clone()].iter().for_each(|node| self.node(node, true));
                // Beside a `?`, or after a final configuration, the derivation is of some other step.
                if judgment != Some(nodes[link.nodes.end - 1].body.term()) && !self.terms.is_open(from) {
                    match judge.step(self.terms, from, to, link.is_many) {
                        Finding::Wrong(problem) => self.fault(span, self.derivation.root(), *problem),
                        _ => self.left_open(span, to, None),
                    }
                }
            }
            Some(Finding::Right(derivation)) => {
                let mut moved = Vec::new();
                for step in derivation.steps().map(|id| derivation.step(id)) {
                    let premises: Vec<StepId> = step.premises.iter().map(|premise| moved[premise.index()]).collect();
                    moved.push(self.derivation.push(step.judgment, step.rule, &premises));
                    let (line, status) = (self.line(span), StepStatus::Right);
                    self.steps.push(WrittenStep { line, span, label: None, conditions: Vec::new(), status });
                }
            }
            Some(Finding::Open(count)) => {
                self.bare_step(span, judgment, if is_unread { StepStatus::Unread } else { StepStatus::Open });
                let reason = count.map(|count| format!("this stands for {count} steps, which are not written"));
                if reason.is_some() || (self.terms.is_open(to) && !is_unread) {
                    self.left_open(span, judgment.unwrap_or(to), reason);
                }
            }
            Some(Finding::Wrong(problem)) => {
                let step = self.bare_step(span, judgment, StepStatus::Wrong);
                self.fault(span, Some(step), *problem);
            }
        }
        let statuses = || self.steps[first..].iter().map(|step| step.status);
        let worst = [StepStatus::Unread, StepStatus::Wrong, StepStatus::Open];
        let mut status = worst.into_iter().find(|&one| statuses().any(|own| own == one)).unwrap_or(StepStatus::Right);
        let working = judge.tracer.working_step(&self.derivation).filter(|_| status == StepStatus::Right);
        working.into_iter().for_each(|working| self.note(link, first, working));
        if self.errors.len() > known_errors && status != StepStatus::Unread {
            status = StepStatus::Wrong;
        }
        let rule = working.and_then(|working| self.derivation.step(working).rule);
        WrittenTransition { to, span, label: link.label.clone(), status, rule, derivation: first..self.steps.len() }
    }

    /// Checks the label and the side conditions of a right step, whose derivation starts at `first`.
    fn note(&mut self, link: &Link, first: usize, working: StepId) {
        let (language, root, span) = (self.language, self.derivation.root(), link.to.span);
        let own = self.derivation.steps().rev().take(self.steps.len() - first);
        let used: Vec<RuleId> = own.filter_map(|id| self.derivation.step(id).rule).collect();
        if let Some(label) = &link.label {
            let is_one = !language.rules_labelled(label).is_empty();
            let names: Vec<&str> = if is_one { vec![label] } else { label.split([' ', ',', '+', '&']).collect() };
            let mut names = names.into_iter().filter(|name| !["", "and"].contains(name));
            let is_used = |name: &str| language.rules_labelled(name).iter().any(|rule| used.contains(rule));
            if let Some(name) = names.find(|name| !is_used(name)) {
                let mut seen = FxHashSet::default();
                let right = used.iter().rev().map(|&rule| language.rule(rule).name.clone());
                let right = one_of(&right.filter(|name| seen.insert(name.clone())).collect::<Vec<_>>());
                let problem = match language.rules_labelled(name).is_empty() {
                    true => Problem::new(ErrorKind::UnknownRule, format!("there is no rule `{}`", excerpt(name))),
                    false => Problem::new(ErrorKind::WrongRule, format!("this step does not use {}", excerpt(name))),
                };
                self.fault(span, root, problem.with_hint(format!("name {right}")));
            }
        } else if self.options.labels_required && link.nodes.is_empty() {
            let problem = Problem::new(ErrorKind::MissingLabel, "this step does not name its rule");
            self.fault(span, root, problem.with_hint("write `by` and the rule's name after the configuration"));
        }
        let conditions: Vec<Term> = link.conditions.iter().map(|&(_, condition)| condition).collect();
        let is_required = self.options.conditions_required && link.nodes.is_empty();
        if conditions.is_empty() && !is_required {
            return;
        }
        let (conclusion, premises) = inference(self.terms, &self.derivation, working);
        let step = Inference::new(conclusion, &premises).with_conditions(&conditions);
        let ruling = self.judge.step(self.terms, &step);
        if ruling.status == StepStatus::Open {
            self.left_open(span, conditions.first().copied().unwrap_or(Term::HOLE), None);
        } else if is_required
            && ruling.problems.is_empty()
            && !self.judge.has_conditions(self.terms, ruling.rule, &step)
        {
            let problem = Problem::new(ErrorKind::MissingCondition, "this step does not show its side condition");
            self.fault(span, root, problem.with_hint("write it after the rule's name, as in `by BinOp, 2 + 3 = 5`"));
        }
        for problem in ruling.problems {
            self.fault(problem.condition.map_or(span, |at| link.conditions[at].0), root, problem);
        }
    }

    /// A sequence is finished where the goal says; or else where it is final, is stuck or repeats.
    fn ending(&mut self, judge: &mut StepJudge, sequence: &WrittenSequence, wanted: Term, span: Span) {
        let last = sequence.last();
        if self.terms.is_open(last) || (wanted != Term::HOLE && fills(self.terms, last, wanted)) {
            return;
        }
        let mut earlier = [sequence.start].into_iter().chain(sequence.steps.iter().map(|step| step.to));
        let repeats = earlier
            .by_ref()
            .take(sequence.steps.len())
            .any(|one| judge.tracer.transitions.are_alike(self.terms, one, last));
        match judge.next(self.terms, last) {
            Err(problem) if problem.kind == ErrorKind::Limit => self.fault(span, None, *problem),
            Ok(_) if !repeats || wanted != Term::HOLE => {
                let goal = judge.tracer.transitions.step(self.terms, last, Term::HOLE).unwrap_or(last);
                self.left_open(span, goal, Some("the sequence stops here, but the run goes on".into()));
            }
            _ if wanted != Term::HOLE && self.errors.is_empty() => {
                let message =
                    format!("this sequence should end at `{}`", self.language.printer(self.terms).brief(wanted));
                self.fault(span, None, Problem::new(ErrorKind::WrongGoal, message));
            }
            _ => {}
        }
    }
}
