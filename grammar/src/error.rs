//! The one error type of the workbench.

use std::ops::Range;

use crate::TooLarge;

/// Why a grammar could not be read, or a question about it not be answered.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct GrammarError {
    /// What is wrong.
    pub message: String,
    /// The bytes of the text that it is about, if it has a place.
    pub span: Option<Range<usize>>,
    /// What to do about it.
    pub hint: Option<String>,
}

impl GrammarError {
    /// An error with no place and no hint yet.
    pub fn new(message: impl Into<String>) -> Self {
        GrammarError { message: message.into(), span: None, hint: None }
    }

    /// Gives it a place.
    pub fn at(mut self, span: Range<usize>) -> Self {
        self.span = Some(span);
        self
    }

    /// Gives it a hint.
    pub fn with_hint(mut self, hint: impl Into<String>) -> Self {
        self.hint = Some(hint.into());
        self
    }

    /// Message, line of `text` and hint in one sentence, for feedback.
    pub fn describe(&self, text: &str) -> String {
        let place =
            self.span.as_ref().map_or(String::new(), |span| format!("line {}: ", line_and_column(text, span.start).0));
        let hint = (self.hint.as_ref()).map_or(String::new(), |hint| format!(" ({hint})"));
        format!("{place}{}{hint}", self.message)
    }
}

impl From<TooLarge> for GrammarError {
    fn from(error: TooLarge) -> Self {
        GrammarError::new(error.to_string()).with_hint("try a part of the grammar at a time")
    }
}

/// Where a byte is, in lines and characters counted from 1.
pub(crate) fn line_and_column(text: &str, offset: usize) -> (usize, usize) {
    let before = text.char_indices().take_while(|&(at, _)| at < offset);
    before.fold((1, 1), |(line, column), (_, c)| match c {
        '\n' => (line + 1, 1),
        _ => (line, column + 1),
    })
}

/// "`a`", "`a` or `b`", "`a`, `b` or `c`".
pub(crate) fn list<S: AsRef<str>>(names: impl IntoIterator<Item = S>, last: &str) -> String {
    let quoted = names.into_iter().map(|name| format!("`{}`", name.as_ref()));
    join(quoted.collect(), last)
}

/// "a", "a or b", "a, b or c".
pub(crate) fn join(mut parts: Vec<String>, last: &str) -> String {
    match parts.pop() {
        Some(end) if !parts.is_empty() => format!("{} {last} {end}", parts.join(", ")),
        end => end.unwrap_or_default(),
    }
}
