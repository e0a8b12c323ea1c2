//! Checking a written derivation, and what is then known about it.

mod judging;
mod render;
mod sequence;

use bigstep_semantics::{Diagnostic, DiagnosticKind, Language, Span, Term, Terms};

use crate::{Checked, Derivation, ErrorKind, FilledRule, Inference, NextStep, Problem, StepId, StepStatus, next_step};
pub use judging::check_text;
pub use sequence::{WrittenSequence, WrittenTransition};

/// What a derivation must have besides being right.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct CheckOptions {
    /// The judgment that it must conclude. A hole in it stands for anything.
    pub goal: Option<Term>,
    /// Every step must name its rule.
    pub labels_required: bool,
    /// Every side condition that `derive` would print must be written.
    pub conditions_required: bool,
    /// In a small-step language: whether a tree or a sequence is asked for.
    pub shape: Shape,
}

/// What a text in a small-step language is read as.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shape {
    /// Whichever it looks like.
    #[default]
    Any,
    /// The derivation of one judgment.
    Tree,
    /// A sequence of configurations, whose steps need no derivations.
    Sequence,
}

/// The answer for a whole file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Verdict {
    /// The kernel accepts the whole tree, and nothing else is wrong.
    Valid,
    /// Something is wrong.
    Invalid,
    /// Nothing is wrong, but there are holes or side conditions that were not decided.
    Incomplete,
    /// No derivation was found.
    Unreadable,
}

impl Verdict {
    /// `valid`, `invalid`, `incomplete` or `unreadable`.
    pub fn name(self) -> &'static str {
        match self {
            Verdict::Valid => "valid",
            Verdict::Invalid => "invalid",
            Verdict::Incomplete => "incomplete",
            Verdict::Unreadable => "unreadable",
        }
    }
}

/// One error, at its place in the text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CheckError {
    /// The line on which `span` starts, from 1.
    pub line: usize,
    /// The text at fault.
    pub span: Span,
    /// The step at fault, if it is one of [`Report::derivation`].
    pub step: Option<StepId>,
    /// The sort of error.
    pub kind: ErrorKind,
    /// What is wrong.
    pub message: String,
    /// What to do about it.
    pub hint: Option<String>,
    /// The rule with this step's values filled in.
    pub rule: Option<FilledRule>,
    /// The name of the language's `mistake` that explains it.
    pub mistake: Option<String>,
}

impl CheckError {
    /// The line is filled in when the report is made.
    pub(crate) fn new(span: Span, problem: Problem) -> CheckError {
        let Problem { kind, message, hint, rule, mistake, .. } = problem;
        CheckError { line: 0, span, step: None, kind, message, hint, rule, mistake }
    }

    pub(crate) fn unread(diagnostic: Diagnostic) -> CheckError {
        let kind = match diagnostic.kind {
            DiagnosticKind::Ambiguous => ErrorKind::Ambiguous,
            DiagnosticKind::Capture => ErrorKind::Abbreviation,
            DiagnosticKind::Limit => ErrorKind::Limit,
            _ => ErrorKind::Syntax,
        };
        CheckError::new(diagnostic.span, Problem { hint: diagnostic.hint, ..Problem::new(kind, diagnostic.message) })
    }
}

/// Something that is left to do.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct OpenGoal {
    /// Its line, from 1.
    pub line: usize,
    /// Its text.
    pub span: Span,
    /// The step that is open.
    pub step: StepId,
    /// The judgment or side condition, as far as the step's place tells; a hole if it tells nothing.
    pub goal: Term,
    /// Why it is open, if not for a hole.
    pub reason: Option<String>,
}

/// A side condition where it is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct WrittenCondition {
    /// Its line, from 1.
    pub line: usize,
    /// Its text.
    pub span: Span,
    /// The condition, with nothing computed.
    pub term: Term,
}

/// What the text says of one step, and how the step stands.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct WrittenStep {
    /// The line on which it starts, from 1.
    pub line: usize,
    /// The text of its judgment.
    pub span: Span,
    /// Its label as written.
    pub label: Option<std::sync::Arc<str>>,
    /// The side conditions written for it.
    pub conditions: Vec<WrittenCondition>,
    /// How it stands, given its own premises.
    pub status: StepStatus,
}

#[derive(Clone, Debug)]
enum Tree {
    Valid(Checked),
    Other(Derivation),
}

/// All that [`check_text`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// The answer.
    pub verdict: Verdict,
    /// How many judgments the tree has. A part counts each time that it is cited.
    pub judgments: u64,
    /// Every error, in line order.
    pub errors: Vec<CheckError>,
    /// What is left to do, in line order.
    pub open: Vec<OpenGoal>,
    tree: Tree,
    steps: Vec<WrittenStep>,
    sequence: Option<WrittenSequence>,
}

impl Report {
    /// The report on a file that gave no text.
    pub fn unreadable(reason: impl Into<String>) -> Report {
        let error = CheckError::new(Span::default(), Problem::new(ErrorKind::Syntax, reason));
        Report {
            verdict: Verdict::Unreadable,
            judgments: 0,
            errors: vec![CheckError { line: 1, ..error }],
            open: Vec::new(),
            tree: Tree::Other(Derivation::new()),
            steps: Vec::new(),
            sequence: None,
        }
    }

    /// The tree as it was understood, with rules filled in where one fits or was plainly meant.
    /// An unread line or a `?` is a step without a judgment.
    pub fn derivation(&self) -> &Derivation {
        match &self.tree {
            Tree::Valid(checked) => checked,
            Tree::Other(derivation) => derivation,
        }
    }

    /// The sequence, if the text is one. [`Report::derivation`] then holds the derivation of each step in turn.
    pub fn sequence(&self) -> Option<&WrittenSequence> {
        self.sequence.as_ref()
    }

    /// The kernel's word for it: there exactly when the verdict is valid.
    pub fn checked(&self) -> Option<&Checked> {
        if let Tree::Valid(checked) = &self.tree { Some(checked) } else { None }
    }

    /// The source and status of one step of [`Report::derivation`].
    pub fn step(&self, step: StepId) -> &WrittenStep {
        &self.steps[step.index()]
    }

    /// Whether a limit, and no error, kept the checker from an answer.
    pub fn is_past_limit(&self) -> bool {
        self.verdict != Verdict::Invalid && self.errors.iter().any(|error| error.kind == ErrorKind::Limit)
    }

    /// The step to work on next, in the order of evaluation, and what to do there.
    pub fn next_step(&self, language: &Language, terms: &mut Terms) -> Option<(StepId, NextStep)> {
        if self.sequence.is_some() {
            return sequence::next_step(language, terms, self.open.first()?);
        }
        let derivation = self.derivation();
        let mut is_done = Vec::with_capacity(self.steps.len());
        for id in derivation.steps() {
            let are_premises_done = derivation.step(id).premises.iter().all(|premise| is_done[premise.index()]);
            is_done.push(are_premises_done && self.step(id).status != StepStatus::Open);
        }
        let syntax = language.syntax();
        let can_be_started = |terms: &Terms, id| {
            derivation.judgment(id).is_some_and(|goal| !goal.inputs(syntax).any(|input| terms.is_open(input)))
        };
        let mut at = derivation.root().filter(|root| !is_done[root.index()] && !self.open.is_empty())?;
        while let Some(&next) = derivation.step(at).premises.iter().find(|premise| !is_done[premise.index()])
            && can_be_started(terms, next)
        {
            at = next;
        }
        let mut term_of = |id| derivation.judgment(id).map_or(Term::HOLE, |one| terms.node(one.form, one.parts));
        let premises: Vec<Term> = derivation.step(at).premises.iter().map(|&premise| term_of(premise)).collect();
        let step = Inference::new(term_of(at), &premises).with_label(self.step(at).label.as_deref());
        Some((at, next_step(language, terms, &step)?))
    }
}
