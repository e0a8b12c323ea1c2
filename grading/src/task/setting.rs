//! What a task is prepared from, and what can be wrong with it.

use std::sync::Arc;

use bigstep_derive::{CheckError, CheckOptions, DeriveError, Shape};
use bigstep_semantics::{Builtin, Diagnostic, DiagnosticKind, GoalError, Language, Pattern, Term, Terms};

use crate::Feedback;
use crate::load::ReadFile;

const MAX_SUBJECT_BYTES: usize = 64 << 10;

/// A problem's language and options, with the assignment's filled in.
#[derive(Clone)]
pub(crate) struct Setting {
    pub language: Arc<Language>,
    pub labels_required: bool,
    pub side_conditions_required: bool,
    /// By rule.
    pub weights: Vec<u32>,
    pub feedback: Feedback,
}

impl Setting {
    /// Whether some side condition of the language is a claim that takes a solver to decide.
    pub fn needs_solver(&self) -> bool {
        let mut equations = self.language.rules().iter().flat_map(|rule| &rule.equations);
        equations.any(|equation| matches!(equation.value, Pattern::Call(Builtin::Valid, _)))
    }

    /// What the checker is to demand of an answer.
    pub fn check_options(&self, goal: Option<Term>) -> CheckOptions {
        let mut options = CheckOptions::default();
        (options.goal, options.shape) = (goal, Shape::Tree);
        (options.labels_required, options.conditions_required) = (self.labels_required, self.side_conditions_required);
        options
    }

    /// `task`, followed by what the checker will demand.
    pub fn prompt(&self, task: &str) -> String {
        let labels = if self.labels_required { " Name the rule of every step." } else { "" };
        let conditions = if self.side_conditions_required { " Write out every side condition." } else { "" };
        format!("{task}{labels}{conditions}")
    }

    /// `term` as a [`Question::subject`](super::Question::subject). A student's may be far too long to print whole.
    pub fn subject(&self, terms: &Terms, term: Term) -> String {
        let mut text = String::new();
        self.language.printer(terms).write(term, &mut text, MAX_SUBJECT_BYTES);
        text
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

/// The text of a task's tree or grammar: `text` itself, or with `is_name` that of the file which it names.
pub(super) fn given_text(text: &str, is_name: bool, files: ReadFile) -> Result<String, Flaw> {
    let unreadable =
        |why| Flaw::new(format!("cannot read {text}: {why}"), "its path starts at the assignment's folder");
    let text = if is_name { files(text).map_err(unreadable)? } else { text.to_owned() };
    let lines = || text.trim_end().lines().skip_while(|line| line.trim().is_empty());
    let indents = lines().filter(|line| !line.trim().is_empty()).map(|line| line.len() - line.trim_ascii_start().len());
    let margin = indents.min().unwrap_or(0);
    Ok(lines().flat_map(|line| [line.get(margin..).unwrap_or_default(), "\n"]).collect())
}

impl Tree {
    pub fn new(text: &str, files: ReadFile) -> Result<Tree, Flaw> {
        Ok(Tree { text: given_text(text, text.ends_with(".drv") && !text.contains('\n'), files)? })
    }

    pub fn flaw(&self, error: &CheckError) -> Flaw {
        let mut diagnostic = Diagnostic::new(DiagnosticKind::Invalid, error.span, &error.message);
        diagnostic.hint = error.hint.clone();
        Flaw::in_text(&self.text, diagnostic)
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
