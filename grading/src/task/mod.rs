//! The kinds of task, and the seam through which each judges an answer.
//!
//! A kind of task is a variant of [`Task`], an arm of [`Task::prepare`], and a file with a [`Question`].
//! Points, feedback levels, pages, gradebooks and platforms then follow from its [`Assessment`].

mod derive;
mod evaluate;
mod find_error;
mod sequence;

use std::sync::Arc;

use bigstep_derive::{CheckError, CheckOptions, DeriveError, Shape};
use bigstep_grammar::judge::Task as GrammarTask;
use bigstep_semantics::{Diagnostic, DiagnosticKind, GoalError, Language, Term, Terms};
use serde::{Deserialize, Serialize};

use crate::assignment::is_default;
use crate::grammar_tasks;
use crate::load::ReadFile;
use crate::{Feedback, TaskKind};

/// What a problem asks.
///
/// A `goal` is a judgment with `?` for its result, or a program to run from the empty memory.
/// A `tree` or `solution` is a written derivation, or the name of a `.drv` file beside the assignment.
/// A `grammar` is its text, or the name of a `.bnf`, `.ebnf`, `.cfg`, `.grammar`, `.mly` or `.txt` file there.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub enum Task {
    /// Write a derivation.
    Derive {
        /// What to derive.
        goal: String,
        /// A valid derivation: the key, and the guide to partial credit, where the evaluator cannot make one.
        #[serde(default, skip_serializing_if = "is_default")]
        solution: Option<String>,
    },
    /// Complete a derivation.
    FillIn {
        /// The derivation, with `?` for results, values and whole premises.
        tree: String,
        /// As for [`Task::Derive`].
        #[serde(default, skip_serializing_if = "is_default")]
        solution: Option<String>,
    },
    /// Give the line of each step that does not follow from its premises.
    FindError {
        /// The derivation.
        tree: String,
    },
    /// Give the result alone, or say `stuck` or `diverges`.
    Evaluate {
        /// What to evaluate.
        goal: String,
        /// The instructor's word that it never ends, for a loop that never repeats a state.
        #[serde(default, skip_serializing_if = "is_default")]
        diverges: bool,
    },
    /// Write out a run in a small-step language, one configuration after another.
    Trace {
        /// The configuration to start from, or a program to run from the empty memory.
        goal: String,
    },
    /// Write an unambiguous grammar for the same language, with the given grouping.
    Disambiguate {
        /// The ambiguous grammar.
        grammar: String,
        /// Levels, loosest first: `left + -; left * /`. By default, the grammar's own declarations.
        #[serde(default, skip_serializing_if = "is_default")]
        precedence: String,
    },
    /// Write an LL(1) grammar for the same language.
    FitForDescent {
        /// The grammar.
        grammar: String,
    },
    /// Give FIRST sets.
    FirstSets {
        /// The grammar.
        grammar: String,
        /// Whose sets. By default, all.
        #[serde(default, skip_serializing_if = "is_default")]
        nonterminals: Vec<String>,
    },
    /// Give a string with two parse trees.
    AmbiguousString {
        /// The grammar.
        grammar: String,
    },
    /// Give the shifts and reductions that parse an input.
    ShiftReduceTrace {
        /// The grammar.
        grammar: String,
        /// The input.
        input: String,
    },
}

impl Task {
    /// Checks the task, and does all the work that does not depend on an answer.
    pub(crate) fn prepare(&self, setting: &Arc<Setting>, files: ReadFile) -> Result<Box<dyn Question>, Flaw> {
        let read = |solution: &Option<String>| solution.as_ref().map(|text| Tree::new(text, files)).transpose();
        Ok(match self {
            Task::Derive { goal, solution } => Box::new(derive::Derive::new(setting, goal, read(solution)?)?),
            Task::FillIn { tree, solution } => {
                Box::new(derive::Derive::with_blanks(setting, Tree::new(tree, files)?, read(solution)?)?)
            }
            Task::FindError { tree } => Box::new(find_error::FindError::new(setting, Tree::new(tree, files)?)?),
            Task::Trace { goal } => Box::new(sequence::Sequence::new(setting, goal)?),
            Task::Evaluate { goal, diverges } => Box::new(evaluate::Evaluate::new(setting, goal, *diverges)?),
            Task::Disambiguate { grammar, precedence } => {
                grammar_tasks::prepare(grammar, &GrammarTask::Disambiguate { precedence: precedence.clone() }, files)?
            }
            Task::FitForDescent { grammar } => grammar_tasks::prepare(grammar, &GrammarTask::FitForDescent, files)?,
            Task::FirstSets { grammar, nonterminals } => {
                grammar_tasks::prepare(grammar, &GrammarTask::FirstSets { nonterminals: nonterminals.clone() }, files)?
            }
            Task::AmbiguousString { grammar } => grammar_tasks::prepare(grammar, &GrammarTask::AmbiguousString, files)?,
            Task::ShiftReduceTrace { grammar, input } => {
                grammar_tasks::prepare(grammar, &GrammarTask::ShiftReduceTrace { input: input.clone() }, files)?
            }
        })
    }
}

/// A problem's language and options, with the assignment's filled in.
pub(crate) struct Setting {
    pub language: Arc<Language>,
    pub labels_required: bool,
    pub side_conditions_required: bool,
    /// By rule.
    pub weights: Vec<u32>,
    pub feedback: Feedback,
}

impl Setting {
    /// What the checker is to demand of an answer.
    pub fn check_options(&self, goal: Option<Term>) -> CheckOptions {
        let mut options = CheckOptions::default();
        (options.goal, options.shape) = (goal, Shape::Tree);
        (options.labels_required, options.conditions_required) = (self.labels_required, self.side_conditions_required);
        options
    }

    /// Reads a task's goal.
    pub fn goal(&self, terms: &mut Terms, text: &str) -> Result<Term, Flaw> {
        self.language
            .goal(terms, text, None)
            .map_err(|(GoalError::InText(error) | GoalError::InMemory(error))| Flaw::in_text(text, error))
    }
}

/// A derivation in a task.
pub(crate) struct Tree {
    /// Without the blank lines and the margin that it has inside the assignment's string.
    pub text: String,
}

impl Tree {
    pub fn new(text: &str, files: ReadFile) -> Result<Tree, Flaw> {
        let text = match text.ends_with(".drv") && !text.contains('\n') {
            true => files(text).map_err(|why| {
                Flaw::new(format!("cannot read {text}: {why}"), "its path starts at the assignment's folder")
            })?,
            false => text.to_owned(),
        };
        let lines: Vec<&str> = text.trim_end().lines().skip_while(|line| line.trim().is_empty()).collect();
        let indents =
            lines.iter().filter(|line| !line.trim().is_empty()).map(|line| line.len() - line.trim_ascii_start().len());
        let margin = indents.min().unwrap_or(0);
        Ok(Tree { text: lines.iter().flat_map(|line| [line.get(margin..).unwrap_or_default(), "\n"]).collect() })
    }

    pub fn flaw(&self, error: &CheckError) -> Flaw {
        let mut diagnostic = Diagnostic::new(DiagnosticKind::Invalid, error.span, &error.message);
        diagnostic.hint = error.hint.clone();
        Flaw::in_text(&self.text, diagnostic)
    }
}

/// A task that is ready to judge answers, from several threads at once.
pub(crate) trait Question: Send + Sync {
    /// What the student is shown.
    fn statement(&self) -> Statement;

    /// An answer that earns full marks, if one is known.
    fn key(&self) -> Option<String>;

    /// Judges an answer that is not blank. It is untrusted text of at most 1 MiB: the time and memory
    /// that it takes must be bounded, and the same text must always get the same assessment.
    ///
    /// With `figure`, a page will be made, and every HTML `id` in the assessment starts with it.
    fn judge(&self, answer: &str, figure: Option<&str>) -> Assessment;

    /// What tells this task from another student's variant of it: see [`Assessment::other_subject`].
    fn subject(&self) -> Option<&str> {
        None
    }

    /// The written derivation that the statement shows, which a printed handout draws as a tree.
    fn tree(&self) -> Option<&str> {
        None
    }

    /// The kind of task and the goal from which the generator can make another like it.
    fn origin(&self) -> Option<(TaskKind, String)> {
        None
    }

    /// The name of the language's mistake that [`Question::tree`] makes.
    fn mistake(&self) -> Option<&str> {
        None
    }
}

/// A task as a student sees it. All of it is plain text, and none gives the answer away.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Statement {
    /// What to do, in a sentence or two.
    pub prompt: String,
    /// The goal, tree or grammar, to be set in fixed-width type.
    pub given: String,
    /// What the answer starts as. Handed in unchanged, it counts as no answer.
    pub starter: String,
}

/// What a [`Question`] makes of an answer. Its score is 1 less the shares of its deductions.
#[derive(Clone, Debug, Default)]
pub(crate) struct Assessment {
    /// Empty exactly when the answer earns full marks.
    pub losses: Vec<Loss>,
    /// The answer drawn, as trusted HTML. Below `Feedback::Full` it must say where, never why.
    pub figure: Option<String>,
    /// Why the instructor should look at this answer. The student does not see it.
    pub attention: Option<String>,
    /// The [`Question::subject`] that the answer is about, if that is not this question's.
    pub other_subject: Option<String>,
}

impl Assessment {
    /// No marks, for one reason.
    pub fn zero(topic: &str, reason: impl Into<String>) -> Assessment {
        Assessment { losses: vec![Loss::new(1.0, topic, reason)], ..Assessment::default() }
    }

    /// Asks for the instructor's eye.
    pub fn flagged(self, why: impl Into<String>) -> Assessment {
        Assessment { attention: Some(why.into()), ..self }
    }
}

/// A part of the marks that an answer does not earn.
#[derive(Clone, Debug)]
pub(crate) struct Loss {
    /// From 0 to 1.
    pub share: f64,
    /// The line of the answer, from 1.
    pub line: Option<usize>,
    /// A few words, the same for every student who makes this mistake: the class report counts by them.
    pub topic: String,
    /// A sentence for the student, with notation between backticks. It must not give away the key.
    pub reason: String,
}

impl Loss {
    pub fn new(share: f64, topic: &str, reason: impl Into<String>) -> Loss {
        Loss { share, line: None, topic: topic.into(), reason: reason.into() }
    }
}

/// What is wrong with a task, for the instructor.
#[derive(Clone, Debug)]
pub(crate) struct Flaw {
    pub error: Diagnostic,
    /// The string of the task that `error` points into, if any.
    pub text: Option<String>,
}

impl Flaw {
    pub fn new(message: impl Into<String>, hint: impl Into<String>) -> Flaw {
        let error = Diagnostic::new(DiagnosticKind::Invalid, Default::default(), message);
        Flaw { error: error.with_hint(hint), text: None }
    }

    pub fn in_text(text: &str, error: Diagnostic) -> Flaw {
        Flaw { error, text: Some(text.into()) }
    }
}

impl From<DeriveError> for Flaw {
    fn from(error: DeriveError) -> Flaw {
        Flaw::new(error.to_string(), "`bigstep derive` shows how far this goal gets")
    }
}

/// The lines of an answer that say something, numbered from 1, without `#` and `//` comments.
pub(crate) fn spoken_lines(answer: &str) -> impl Iterator<Item = (usize, &str)> {
    let is_spoken = |line: &str| !(line.is_empty() || ["#", "//", "```"].iter().any(|mark| line.starts_with(mark)));
    (1..).zip(answer.lines().map(str::trim)).filter(move |(_, line)| is_spoken(line))
}

/// `count` things, such as `1 step` or `3 steps`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
