//! The seam through which every kind of task is posed and judges an answer.

use serde::Serialize;

use super::Setting;

/// A task that is ready to judge answers, from several threads at once.
pub(crate) trait Question: Send + Sync {
    /// What the student is shown.
    fn statement(&self) -> Statement;

    /// An answer that earns full marks, if one is known.
    fn key(&self) -> Option<String>;

    /// Judges an answer that is not blank. It is untrusted text of at most 1 MiB: the time and memory
    /// that it takes must be bounded, and the same text must always get the same assessment.
    ///
    /// `setting` is the one that it was prepared with, but its solver is this answer's own.
    /// With `figure`, a page will be made, and every HTML `id` in the assessment starts with it.
    fn judge(&self, setting: &Setting, answer: &str, figure: Option<&str>) -> Assessment;

    /// What tells this task from another student's variant of it: see [`Assessment::other_subject`].
    fn subject(&self) -> Option<&str> {
        None
    }

    /// The written derivation that the statement shows, which a printed handout draws as a tree.
    fn tree(&self) -> Option<&str> {
        None
    }

    /// Whether the answer names lines of [`Question::tree`], so that a drawing must show their numbers.
    fn asks_for_lines(&self) -> bool {
        false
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
