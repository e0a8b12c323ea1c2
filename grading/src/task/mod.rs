//! The kinds of task.
//!
//! A kind of task is a variant of [`Task`], an arm of [`Task::prepare`], and a file with a [`Question`].
//! Points, feedback levels, pages, gradebooks and platforms then follow from its [`Assessment`].

mod accusation;
mod derive;
mod evaluate;
mod find_error;
mod grammar;
mod question;
mod sequence;
mod setting;

use std::sync::Arc;

use bigstep_grammar::judge::Task as GrammarTask;
use serde::{Deserialize, Serialize};

use crate::assignment::is_default;
use crate::load::ReadFile;
pub use question::Statement;
pub(crate) use question::{Assessment, Loss, Question};
use setting::Tree;
pub(crate) use setting::{Flaw, Setting};

/// What a problem asks. One is read with its [`Assignment`](crate::Assignment), or made by an [`Exercise`](crate::Exercise).
///
/// A `goal` is a judgment with `?` for its result, or a program to run from the empty memory.
/// A `tree` or `solution` is a written derivation, or the name of a `.drv` file beside the assignment.
/// A `grammar` is its text, or the name of a `.bnf`, `.ebnf`, `.cfg`, `.grammar`, `.mly` or `.txt` file there.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub enum Task {
    /// Write a derivation.
    #[non_exhaustive]
    Derive {
        /// What to derive.
        goal: String,
        /// A valid derivation: the key, and the guide to partial credit, where the evaluator cannot make one.
        #[serde(default, skip_serializing_if = "is_default")]
        solution: Option<String>,
    },
    /// Complete a derivation.
    #[non_exhaustive]
    FillIn {
        /// The derivation, with `?` for results, values and whole premises.
        tree: String,
        /// As for [`Task::Derive`].
        #[serde(default, skip_serializing_if = "is_default")]
        solution: Option<String>,
    },
    /// Give the line of each step that does not follow from its premises.
    #[non_exhaustive]
    FindError {
        /// The derivation.
        tree: String,
    },
    /// Give the result alone, or say `stuck` or `diverges`.
    #[non_exhaustive]
    Evaluate {
        /// What to evaluate.
        goal: String,
        /// The instructor's word that it never ends, for a loop that never repeats a state.
        #[serde(default, skip_serializing_if = "is_default")]
        diverges: bool,
    },
    /// Write out a run in a small-step language, one configuration after another.
    #[non_exhaustive]
    Trace {
        /// The configuration to start from, or a program to run from the empty memory.
        goal: String,
    },
    /// Write an unambiguous grammar for the same language, with the given grouping.
    #[non_exhaustive]
    Disambiguate {
        /// The ambiguous grammar.
        grammar: String,
        /// Levels, loosest first: `left + -; left * /`. By default, the grammar's own declarations.
        #[serde(default, skip_serializing_if = "is_default")]
        precedence: String,
    },
    /// Write an LL(1) grammar for the same language.
    #[non_exhaustive]
    FitForDescent {
        /// The grammar.
        grammar: String,
    },
    /// Give FIRST sets.
    #[non_exhaustive]
    FirstSets {
        /// The grammar.
        grammar: String,
        /// Whose sets. By default, all.
        #[serde(default, skip_serializing_if = "is_default")]
        nonterminals: Vec<String>,
    },
    /// Give a string with two parse trees.
    #[non_exhaustive]
    AmbiguousString {
        /// The grammar.
        grammar: String,
    },
    /// Give the shifts and reductions that parse an input.
    #[non_exhaustive]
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
        let about = |grammar: &str, task: GrammarTask| grammar::prepare(grammar, &task, files);
        Ok(match self {
            Task::Derive { goal, solution } => Box::new(derive::Derive::new(setting, goal, read(solution)?)?),
            Task::FillIn { tree, solution } => {
                Box::new(derive::Derive::with_blanks(setting, Tree::new(tree, files)?, read(solution)?)?)
            }
            Task::FindError { tree } => Box::new(find_error::FindError::new(setting, Tree::new(tree, files)?)?),
            Task::Trace { goal } => Box::new(sequence::Sequence::new(setting, goal)?),
            Task::Evaluate { goal, diverges } => Box::new(evaluate::Evaluate::new(setting, goal, *diverges)?),
            Task::Disambiguate { grammar, precedence } => {
                about(grammar, GrammarTask::Disambiguate { precedence: precedence.clone() })?
            }
            Task::FitForDescent { grammar } => about(grammar, GrammarTask::FitForDescent)?,
            Task::FirstSets { grammar, nonterminals } => {
                about(grammar, GrammarTask::FirstSets { nonterminals: nonterminals.clone() })?
            }
            Task::AmbiguousString { grammar } => about(grammar, GrammarTask::AmbiguousString)?,
            Task::ShiftReduceTrace { grammar, input } => {
                about(grammar, GrammarTask::ShiftReduceTrace { input: input.clone() })?
            }
        })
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
