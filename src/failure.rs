//! How a command ends: an answer, or a reason for having none.

use std::process::ExitCode;

use bigstep_semantics::{Diagnostic, printable};

use crate::terminal::{tell, wants_colour};

/// What a command found. Of several answers, the greatest is the exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Answer {
    Yes,
    No,
    /// The reason has been reported already.
    Unknown,
}

impl From<Answer> for ExitCode {
    fn from(answer: Answer) -> ExitCode {
        ExitCode::from(answer as u8)
    }
}

/// A message for standard error, after which the exit status is 2.
#[derive(Debug)]
pub struct Failure(String);

impl Failure {
    pub fn new(message: impl AsRef<str>) -> Failure {
        Failure(format!("error: {}", printable(message.as_ref())))
    }

    pub fn with_hint(self, hint: impl AsRef<str>) -> Failure {
        Failure(format!("{}\n  = hint: {}", self.0, printable(hint.as_ref())))
    }

    /// An error at a place in `text`.
    pub fn at(diagnostic: &Diagnostic, name: &str, text: &str) -> Failure {
        Failure(diagnostic.render(name, text, wants_colour(&std::io::stderr())))
    }

    pub fn report(self) -> ExitCode {
        tell(&self.0);
        Answer::Unknown.into()
    }
}
