//! From a text to its report: read, judge each step, and ask the kernel about the whole.

use bigstep_semantics::{Judgment, Language, Span, Term, Terms};
use smallvec::SmallVec;

use super::{
    CheckError, CheckOptions, OpenGoal, Report, Shape, Tree, Verdict, WrittenCondition, WrittenSequence, WrittenStep,
};
use crate::explain::describe_judgment;
use crate::read::{Body, Node, Source, Work};
use crate::{Derivation, ErrorKind, Inference, Judge, Problem, Ruling, StepId, StepStatus, check, fills, next_step};

/// Reads a derivation in any form that people write, or in RON or JSON, and checks it.
///
/// ```
/// use bigstep_derive::{CheckOptions, Verdict, check_text};
///
/// let simp = bigstep_semantics::Language::built_in("simp").unwrap();
/// let text = "(x := 1, {}) => {x -> 2}  by Assign\n  (1, {}) => 1";
/// let report = check_text(&simp, &mut simp.terms(), text, &CheckOptions::default());
/// assert_eq!(report.verdict, Verdict::Invalid);
/// assert_eq!(report.errors[0].message, "`x` should be 1 here, not 2");
/// ```
pub fn check_text(language: &Language, terms: &mut Terms, text: &str, options: &CheckOptions) -> Report {
    terms.renew_arithmetic_allowance();
    let source = Source::new(language, terms, text, options.goal);
    if let Some(report) = printed_and_valid(language, terms, &source, options) {
        return report;
    }
    terms.renew_arithmetic_allowance();
    let Work { mut nodes, tree_length, errors, open_definitions, chain } = source.read(terms, options.shape);
    let options = &without_annotations(language, terms, &mut nodes, options);
    let has_refusal = errors.iter().any(|error| error.kind != ErrorKind::Structure);
    let mut judging = Judging {
        language,
        terms,
        options,
        judge: Judge::new(language),
        line_starts: [0].into_iter().chain(memchr::memchr_iter(b'\n', text.as_bytes()).map(|at| at + 1)).collect(),
        nodes: &nodes,
        derivation: Derivation::new(),
        ids: Vec::with_capacity(tree_length),
        steps: Vec::with_capacity(tree_length),
        errors,
        open: Vec::new(),
    };
    let sequence = chain.and_then(|chain| judging.sequence(&chain));
    if sequence.is_none() {
        nodes.iter().enumerate().for_each(|(number, node)| judging.node(node, number < tree_length));
        judging.goal();
    }
    if let Some(step) = judging.derivation.root() {
        for (span, goal) in open_definitions {
            judging.open.push(OpenGoal { line: judging.line(span), span, step, goal, reason: None });
        }
    }
    // A refused abbreviation reads as a hole, which is nothing for the writer to fill.
    if has_refusal {
        judging.open.retain(|open| text.get(open.span.start..open.span.end).is_some_and(|own| own.contains('?')));
    }
    judging.finish(sequence)
}

/// The report on a right derivation that is written just as `outline` writes it.
fn printed_and_valid(
    language: &Language,
    terms: &mut Terms,
    source: &Source,
    options: &CheckOptions,
) -> Option<Report> {
    let may_be_sequence = options.shape != Shape::Tree && language.transitions().is_some();
    if may_be_sequence || !language.annotations().is_empty() {
        return None;
    }
    let (derivation, steps) = source.read_printed(terms)?;
    let root = derivation.conclusion().map(|root| terms.node(root.form, root.parts))?;
    options.goal.is_none_or(|goal| fills(terms, root, goal)).then_some(())?;
    terms.renew_arithmetic_allowance();
    let checked = check(language, terms, derivation).ok()?;
    let (judgments, errors, open) = (checked.judgment_count(), Vec::new(), Vec::new());
    Some(Report { verdict: Verdict::Valid, judgments, errors, open, tree: Tree::Valid(checked), steps, sequence: None })
}

/// An annotation, such as a loop's invariant, is advice and no part of what is proved.
fn without_annotations(
    language: &Language,
    terms: &mut Terms,
    nodes: &mut [Node],
    options: &CheckOptions,
) -> CheckOptions {
    if language.annotations().is_empty() {
        return options.clone();
    }
    let mut judgments: Vec<Term> = nodes.iter().map(|node| node.body.term()).chain(options.goal).collect();
    language.strip_annotations(terms, &mut judgments);
    for (node, &judgment) in nodes.iter_mut().zip(&judgments).filter(|(_, judgment)| **judgment != Term::HOLE) {
        node.body = Body::Judgment(judgment);
    }
    CheckOptions { goal: judgments.get(nodes.len()).copied(), ..options.clone() }
}

pub(super) struct Judging<'a> {
    pub language: &'a Language,
    pub terms: &'a mut Terms,
    pub options: &'a CheckOptions,
    pub judge: Judge<'a>,
    line_starts: Vec<usize>,
    pub nodes: &'a [Node],
    pub derivation: Derivation,
    /// By node, for those of the tree.
    ids: Vec<StepId>,
    pub steps: Vec<WrittenStep>,
    pub errors: Vec<CheckError>,
    pub open: Vec<OpenGoal>,
}

impl Judging<'_> {
    pub fn line(&self, span: Span) -> usize {
        self.line_starts.partition_point(|&start| start <= span.start)
    }

    /// Judges a node. One outside the tree, in a part that nothing cites, only adds its errors.
    pub fn node(&mut self, node: &Node, is_in_tree: bool) {
        let premises: SmallVec<[Term; 4]> = node.premises.iter().map(|&at| self.nodes[at].body.term()).collect();
        let conditions: SmallVec<[Term; 2]> = node.conditions.iter().map(|&(_, term)| term).collect();
        let mut step = Inference::new(node.body.term(), &premises).with_conditions(&conditions);
        (step.label, step.is_unfinished) = (node.label.as_deref(), node.is_unfinished);
        let mut ruling = match node.body {
            Body::Judgment(_) if !node.is_unsupported => self.judge.step(self.terms, &step),
            Body::Judgment(_) => Ruling { status: StepStatus::Wrong, rule: None, problems: Vec::new() },
            Body::Hole => Ruling { status: StepStatus::Open, rule: None, problems: Vec::new() },
            _ => Ruling { status: StepStatus::Unread, rule: None, problems: Vec::new() },
        };
        self.require(node, &step, &mut ruling);

        let id = is_in_tree.then(|| {
            let above: SmallVec<[StepId; 4]> = node.premises.iter().map(|&at| self.ids[at]).collect();
            self.derivation.push(Judgment::of(self.terms, step.conclusion), ruling.rule, &above)
        });
        self.errors.extend(node.errors.iter().map(|error| CheckError { step: id, ..error.clone() }));
        if let Some(id) = id {
            let written = |&(span, term)| WrittenCondition { line: self.line(span), span, term };
            let conditions = node.conditions.iter().map(written).collect();
            let (line, label) = (self.line(node.span), node.label.clone());
            self.steps.push(WrittenStep { line, span: node.span, label, conditions, status: ruling.status });
            self.ids.push(id);
            if ruling.status != StepStatus::Right {
                self.list_open(node, id, &step, &ruling);
            }
        }
        for mut problem in ruling.problems.into_iter().filter(|problem| problem.kind != ErrorKind::Undecided) {
            if let Some(premise) = problem.premise {
                let at = node.premises[premise];
                let mut place = format!("the premise is on line {}", self.line(self.nodes[at].span));
                let is_wrong = self.ids.get(at).is_some_and(|id| self.steps[id.index()].status == StepStatus::Wrong);
                if is_wrong && problem.kind != ErrorKind::ExtraPremise {
                    place += ", which is wrong too: one slip there may explain both";
                }
                problem.hint = Some(problem.hint.map_or(place.clone(), |hint| format!("{hint} ({place})")));
            }
            let span = problem.condition.map_or(node.span, |condition| node.conditions[condition].0);
            self.errors.push(CheckError { step: id, ..CheckError::new(span, problem) });
        }
    }

    /// Holds a step that is not wrong so far to the labels on lines that cite it, and to the options.
    fn require(&mut self, node: &Node, step: &Inference, ruling: &mut Ruling) {
        if !matches!((node.body, ruling.status), (Body::Judgment(_), StepStatus::Right | StepStatus::Open)) {
            return;
        }
        let known = ruling.problems.len();
        for (span, label) in &node.other_labels {
            let problems = self.judge.step(self.terms, &step.with_label(Some(label))).problems;
            for problem in problems.into_iter().filter(|problem| problem.kind != ErrorKind::Undecided) {
                let message = format!("{}, as line {} has it", problem.message, self.line(*span));
                ruling.problems.push(Problem { message, ..problem });
            }
        }
        if let Some(rule) = ruling.rule.filter(|_| ruling.status == StepStatus::Right) {
            let rule = self.language.rule(rule);
            if self.options.labels_required && node.label.is_none() {
                let problem = Problem::new(ErrorKind::MissingLabel, "this step does not name its rule");
                ruling.problems.push(problem.with_hint("write `by` and the rule's name after the judgment"));
            }
            if self.options.conditions_required && !self.judge.has_conditions(self.terms, ruling.rule, step) {
                let message = format!("this step does not show the side condition of {}", rule.name);
                let problem = Problem::new(ErrorKind::MissingCondition, message);
                ruling.problems.push(problem.with_hint("write it on a line of its own, among the premises"));
            }
        }
        if ruling.problems.len() > known {
            ruling.status = StepStatus::Wrong;
        }
    }

    /// Notes the holes of a step. One that only waits for a premise is not a goal of its own.
    fn list_open(&mut self, node: &Node, id: StepId, step: &Inference, ruling: &Ruling) {
        let mut found: Vec<(Span, StepId, Term, Option<String>)> = Vec::new();
        for (number, &at) in node.premises.iter().enumerate().filter(|&(_, &at)| self.nodes[at].body == Body::Hole) {
            let before = Inference { premises: &step.premises[..number], ..*step };
            let next = next_step(self.language, self.terms, &before).and_then(|next| next.premise);
            let goal = next.filter(|&(place, _)| place == number).map_or(Term::HOLE, |(_, goal)| goal);
            found.push((self.nodes[at].span, self.ids[at], goal, None));
        }
        if ruling.status == StepStatus::Open && node.body != Body::Hole {
            let undecided = ruling.problems.iter().find(|problem| problem.kind == ErrorKind::Undecided);
            if undecided.is_some() || node.is_unfinished || self.terms.is_open(step.conclusion) {
                found.push((node.span, id, step.conclusion, undecided.map(|problem| problem.message.clone())));
            }
            let open_conditions = node.conditions.iter().filter(|&&(_, term)| self.terms.is_open(term));
            found.extend(open_conditions.map(|&(span, term)| (span, id, term, None)));
        }
        for (span, step, goal, reason) in found {
            self.open.push(OpenGoal { line: self.line(span), span, step, goal, reason });
        }
    }

    fn goal(&mut self) {
        let (Some(goal), Some(&id)) = (self.options.goal, self.ids.last()) else { return };
        let root = &self.nodes[id.index()];
        let (language, terms, written) = (self.language, &*self.terms, root.body.term());
        let is_unsettled = terms.is_open(written) && crate::explain::are_compatible(terms, written, goal);
        if is_unsettled || fills(terms, written, goal) {
            return;
        }
        let message = format!("this derives something else than the goal `{}`", language.printer(terms).brief(goal));
        let hint = describe_judgment(language, terms, goal, written);
        let problem = Problem { hint, ..Problem::new(ErrorKind::WrongGoal, message) };
        self.errors.push(CheckError { step: Some(id), ..CheckError::new(root.span, problem) });
    }

    fn finish(mut self, sequence: Option<WrittenSequence>) -> Report {
        let judgments =
            sequence.as_ref().map_or_else(|| self.derivation.judgment_count(), |one| one.steps.len() as u64);
        let has_judgment = sequence.is_some() && !self.steps.is_empty()
            || self.nodes.iter().any(|node| matches!(node.body, Body::Judgment(_)));
        let root_span = self.steps.last().map_or(Span::default(), |root| root.span);
        if !has_judgment && self.errors.is_empty() {
            let example = self.language.syntax().judgments().first().map(|&form| self.language.syntax().form(form));
            let hint = example.map(|form| format!("write one judgment a line, such as `{form}`"));
            let problem = Problem::new(ErrorKind::Syntax, "there is no derivation in this file");
            self.errors.push(CheckError::new(root_span, Problem { hint, ..problem }));
        }
        let derivation = std::mem::take(&mut self.derivation);
        let is_finished = self.open.is_empty() && self.steps.iter().all(|step| step.status != StepStatus::Open);
        let tree = if self.errors.is_empty() && is_finished {
            self.terms.renew_arithmetic_allowance();
            check(self.language, self.terms, derivation).map(Tree::Valid).unwrap_or_else(|refused| {
                let span = refused.step.map_or(root_span, |step| self.steps[step.index()].span);
                let problem = Problem::new(ErrorKind::WrongRule, refused.to_string());
                self.errors.push(CheckError { step: refused.step, ..CheckError::new(span, problem) });
                Tree::Other(refused.derivation)
            })
        } else {
            Tree::Other(derivation)
        };
        let verdict = match tree {
            Tree::Valid(_) => Verdict::Valid,
            _ if !has_judgment => Verdict::Unreadable,
            _ if self.errors.iter().all(|error| error.kind == ErrorKind::Limit) => Verdict::Incomplete,
            _ => Verdict::Invalid,
        };
        let mut errors = std::mem::take(&mut self.errors);
        errors.iter_mut().for_each(|error| error.line = self.line(error.span));
        errors.sort_by_key(|error| error.span.start);
        self.open.sort_by_key(|open| open.span.start);
        Report { verdict, judgments, errors, open: self.open, tree, steps: self.steps, sequence }
    }
}
