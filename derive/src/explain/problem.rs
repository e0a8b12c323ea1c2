//! What judging a step gives.

use bigstep_semantics::{Language, RuleId, Term, Terms};
use unicode_width::UnicodeWidthStr;

/// How a step stands, given its own premises.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum StepStatus {
    /// It follows from its premises, whether or not they are right.
    Right,
    /// It does not, or its label or a side condition is wrong.
    Wrong,
    /// Nothing is wrong so far, but it or a premise has a hole, is unread or is undecided.
    Open,
    /// Its text could not be read.
    Unread,
}

macro_rules! error_kinds {
    ($($(#[$doc:meta])* $kind:ident $name:literal,)*) => {
        /// The sort of an error.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum ErrorKind { $($(#[$doc])* $kind,)* }

        impl ErrorKind {
            /// Its name in messages and in JSON.
            pub fn name(self) -> &'static str {
                match self { $(ErrorKind::$kind => $name,)* }
            }
        }
    };
}

error_kinds! {
    /// The label names another rule than the one that applies, or no rule applies.
    WrongRule "wrong rule",
    /// The label names no rule.
    UnknownRule "unknown rule",
    /// The rule has a premise that is not written.
    MissingPremise "missing premise",
    /// A premise is written that the rule does not have.
    ExtraPremise "extra premise",
    /// The right premises stand in the wrong order.
    SwappedPremises "swapped premises",
    /// A premise is about something else than the rule needs.
    WrongPremise "wrong premise",
    /// A premise starts from the wrong memory or environment.
    WrongMemory "memory not passed along",
    /// A side condition is computed wrongly.
    WrongArithmetic "wrong arithmetic",
    /// The conclusion has another result than the rule gives.
    WrongResult "wrong result",
    /// A sequence goes on by several small steps at once.
    SkippedSteps "skipped steps",
    /// A side condition is not the rule's, or does not hold.
    WrongCondition "wrong side condition",
    /// The rule's result does not exist, as after a division by zero.
    Stuck "stuck",
    /// A label is required and not written.
    MissingLabel "missing label",
    /// A side condition is required and not written.
    MissingCondition "missing side condition",
    /// The derivation concludes something else than was asked for.
    WrongGoal "wrong goal",
    /// The text does not parse.
    Syntax "syntax",
    /// The text can be read in two ways.
    Ambiguous "ambiguous",
    /// The lines do not make one tree.
    Structure "structure",
    /// An abbreviation is circular, is defined twice or captures a variable.
    Abbreviation "abbreviation",
    /// A cited part is lacking, circular or proves something else.
    Citation "citation",
    /// A side condition could not be decided. The step is open, not wrong.
    Undecided "undecided",
    /// A stated limit was passed, so there is no answer.
    Limit "limit",
}

/// A rule with one step's values in it, as the step should be; `?` where it gives none.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FilledRule {
    /// The rule.
    pub rule: RuleId,
    /// The judgments above the bar.
    pub premises: Vec<Term>,
    /// The side conditions that derivations show.
    pub conditions: Vec<Term>,
    /// The judgment under the bar.
    pub conclusion: Term,
}

impl FilledRule {
    /// The inference figure as lines of text. Premises are stacked if they do not fit side by side.
    pub fn text(&self, language: &Language, terms: &Terms) -> String {
        const WIDTH: usize = 72;
        let printer = language.printer(terms);
        let mut lines: Vec<String> =
            self.premises.iter().chain(&self.conditions).map(|&term| printer.brief(term)).collect();
        if !lines.is_empty() && lines.iter().map(|line| line.width() + 4).sum::<usize>() <= WIDTH + 4 {
            lines = vec![lines.join("    ")];
        }
        let conclusion = printer.brief(self.conclusion);
        let width = lines.iter().chain([&conclusion]).map(|line| line.width()).max().unwrap_or(0);
        lines.extend([format!("{} {}", "─".repeat(width), language.rule(self.rule).name), conclusion]);
        lines.join("\n")
    }
}

/// One thing that is wrong with a step, or that could not be settled.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Problem {
    /// The sort of problem.
    pub kind: ErrorKind,
    /// What is wrong, down to the smallest difference.
    pub message: String,
    /// What to do about it.
    pub hint: Option<String>,
    /// The rule as it applies to this step.
    pub rule: Option<FilledRule>,
    /// The name of the language's `mistake` that explains it.
    pub mistake: Option<String>,
    /// The written premise that it is about, from 0.
    pub premise: Option<usize>,
    /// The written side condition that it is about, from 0.
    pub condition: Option<usize>,
}

impl Problem {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Problem {
        let message = message.into();
        Problem { kind, message, hint: None, rule: None, mistake: None, premise: None, condition: None }
    }

    pub(crate) fn with_hint(self, hint: impl Into<String>) -> Problem {
        Problem { hint: Some(hint.into()), ..self }
    }
}

/// What a [`Judge`](crate::Judge) says of one step.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Ruling {
    /// Right, wrong or open.
    pub status: StepStatus,
    /// The rule that fits, or that was plainly meant.
    pub rule: Option<RuleId>,
    /// At least one for a wrong step. An open step has one if it is undecided or passed a limit.
    pub problems: Vec<Problem>,
}

impl Ruling {
    pub(super) fn wrong(rule: Option<RuleId>, problem: Problem) -> Ruling {
        Ruling { status: StepStatus::Wrong, rule, problems: vec![problem] }
    }
}
