//! The assignment file, as data.

use std::collections::BTreeMap;

use bigstep_semantics::{BUILT_IN, Diagnostic, DiagnosticKind, Span};
use ron::extensions::Extensions;
use serde::{Deserialize, Serialize};

use crate::Task;

/// The version of the assignment format that is written, and the latest that is read.
pub(crate) const FORMAT_VERSION: u32 = 1;

/// An assignment as its file states it. [`Grader::load`](crate::Grader::load) checks one and grades by it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Assignment {
    /// The format's version.
    #[serde(default = "first_version")]
    pub version: u32,
    /// The heading of its pages, and its column in a gradebook.
    pub title: String,
    /// A built-in language, or a language file beside the assignment.
    #[serde(default = "default_language")]
    pub language: String,
    /// Whether every step must name its rule.
    #[serde(default, skip_serializing_if = "is_default")]
    pub labels_required: bool,
    /// Whether side conditions must be written out.
    #[serde(default, skip_serializing_if = "is_default")]
    pub side_conditions_required: bool,
    /// By rule or family of rules: what a step is worth, in place of the language file's weight.
    #[serde(default, skip_serializing_if = "is_default")]
    pub weights: BTreeMap<String, u32>,
    /// How much students are told.
    #[serde(default, skip_serializing_if = "is_default")]
    pub feedback: Feedback,
    /// The problems, in order.
    pub problems: Vec<Problem>,
}

/// One problem. An option that it sets replaces the assignment's.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Problem {
    /// The name of the file that answers it, and of its column in `grades.csv`.
    pub id: String,
    /// What it is worth.
    pub points: f64,
    /// The instructor's words, shown before the task.
    #[serde(default, skip_serializing_if = "is_default")]
    pub text: String,
    /// What is asked of a student who has no variant.
    pub task: Task,
    /// See [`Assignment::language`].
    #[serde(default, skip_serializing_if = "is_default")]
    pub language: Option<String>,
    /// See [`Assignment::labels_required`].
    #[serde(default, skip_serializing_if = "is_default")]
    pub labels_required: Option<bool>,
    /// See [`Assignment::side_conditions_required`].
    #[serde(default, skip_serializing_if = "is_default")]
    pub side_conditions_required: Option<bool>,
    /// Applied after [`Assignment::weights`].
    #[serde(default, skip_serializing_if = "is_default")]
    pub weights: BTreeMap<String, u32>,
    /// See [`Assignment::feedback`].
    #[serde(default, skip_serializing_if = "is_default")]
    pub feedback: Option<Feedback>,
    /// By student id: what is asked of that student.
    #[serde(default, skip_serializing_if = "is_default")]
    pub variants: BTreeMap<String, Task>,
}

/// How much a student is told. Each level adds to the one before.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Feedback {
    /// The points alone.
    Score,
    /// Where points were lost, but not why.
    Places,
    /// Why each point was lost.
    #[default]
    Full,
    /// The answer key too.
    Solution,
}

fn first_version() -> u32 {
    1
}

fn default_language() -> String {
    BUILT_IN[0].0.into()
}

pub(crate) fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// Read first, so that a later format is refused for its version and not for its fields.
#[derive(Deserialize)]
#[serde(rename = "Assignment")]
struct Version {
    #[serde(default = "first_version")]
    version: u32,
}

fn ron_options() -> ron::Options {
    ron::Options::default().with_default_extension(Extensions::IMPLICIT_SOME | Extensions::UNWRAP_VARIANT_NEWTYPES)
}

impl Assignment {
    /// An assignment with no problems yet.
    pub fn new(title: impl Into<String>, language: impl Into<String>) -> Assignment {
        Assignment {
            version: FORMAT_VERSION,
            title: title.into(),
            language: language.into(),
            labels_required: false,
            side_conditions_required: false,
            weights: BTreeMap::new(),
            feedback: Feedback::default(),
            problems: Vec::new(),
        }
    }

    /// Reads an assignment file. Its goals and trees are still only text.
    pub fn parse(text: &str) -> Result<Assignment, Diagnostic> {
        let outcome = ron_options().from_str::<Assignment>(text);
        let version = match &outcome {
            Ok(assignment) => assignment.version,
            Err(_) => ron_options().from_str::<Version>(text).map_or(FORMAT_VERSION, |read| read.version),
        };
        if !(1..=FORMAT_VERSION).contains(&version) {
            let at = text.find("version").unwrap_or(0);
            let message = format!("this assignment has format version {version}, and this bigstep reads version 1");
            return Err(Diagnostic::new(DiagnosticKind::Invalid, Span::new(at, at + "version".len()), message)
                .with_hint("use the bigstep that wrote it"));
        }
        outcome.map_err(|error| {
            let [start, end] = [error.span.start, error.span.end].map(|at| offset(text, at.line, at.col));
            let start = end - text[start.min(end)..end].trim_start().len();
            Diagnostic::new(DiagnosticKind::Syntax, Span::new(start, end), error.code.to_string()).with_hint(
                "the shape is Assignment(title: \"…\", problems: [Problem(id: \"p1\", points: 10, task: Derive(goal: \"…\"))])",
            )
        })
    }

    /// The file's text.
    pub fn to_ron(&self) -> String {
        let style = ron::ser::PrettyConfig::new().struct_names(true).depth_limit(4).new_line("\n");
        ron_options().to_string_pretty(self, style.escape_strings(false)).expect("plain data always serializes") + "\n"
    }

    /// The points of all its problems.
    pub fn points(&self) -> f64 {
        crate::marks::rounded(self.problems.iter().map(|problem| problem.points).sum())
    }
}

impl Problem {
    /// A problem with the assignment's options.
    pub fn new(id: impl Into<String>, points: f64, task: Task) -> Problem {
        Problem {
            id: id.into(),
            points,
            text: String::new(),
            task,
            language: None,
            labels_required: None,
            side_conditions_required: None,
            weights: BTreeMap::new(),
            feedback: None,
            variants: BTreeMap::new(),
        }
    }
}

/// The byte at a line and column, both counted from 1.
fn offset(text: &str, line: usize, column: usize) -> usize {
    let start: usize = text.split_inclusive('\n').take(line.saturating_sub(1)).map(str::len).sum();
    text[start..].char_indices().nth(column.saturating_sub(1)).map_or(text.len(), |(at, _)| start + at)
}
