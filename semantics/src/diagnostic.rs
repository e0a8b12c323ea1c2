//! Errors that point into a text.

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

/// A range of bytes in a text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    /// The first byte.
    pub start: usize,
    /// One past the last byte.
    pub end: usize,
}

impl Span {
    /// The bytes `start..end`.
    pub fn new(start: usize, end: usize) -> Span {
        Span { start, end }
    }

    /// Where `part`, which must be a slice of `text`, lies in it.
    pub fn of(part: &str, text: &str) -> Span {
        let start = (part.as_ptr() as usize).wrapping_sub(text.as_ptr() as usize).min(text.len());
        Span::new(start, (start + part.len()).min(text.len()))
    }

    /// The line on which the span starts, counted from 1.
    pub fn line(self, text: &str) -> usize {
        1 + text.bytes().take(self.start).filter(|&byte| byte == b'\n').count()
    }
}

/// What sort of thing went wrong, for callers that treat some sorts differently.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DiagnosticKind {
    /// The text holds something that cannot stand there.
    Syntax,
    /// The text is fine so far, but stops too soon.
    UnexpectedEnd,
    /// The text has two readings.
    Ambiguous,
    /// An abbreviation stands where only a variable can.
    Capture,
    /// The text is well formed but means nothing, like a map with a key twice.
    Invalid,
    /// A stated limit was passed.
    Limit,
    /// The text works, but is probably not what was meant.
    Warning,
}

/// A message about a place in a text, with a hint on what to do.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct Diagnostic {
    /// The sort of problem.
    pub kind: DiagnosticKind,
    /// The place.
    pub span: Span,
    /// What is wrong.
    pub message: String,
    /// What to do about it.
    pub hint: Option<String>,
}

impl Diagnostic {
    /// A message without a hint.
    pub fn new(kind: DiagnosticKind, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic { kind, span, message: message.into(), hint: None }
    }

    /// Adds a hint.
    pub fn with_hint(mut self, hint: impl Into<String>) -> Diagnostic {
        self.hint = Some(hint.into());
        self
    }

    /// The same message, for a text that starts `offset` bytes into a longer one.
    pub fn shifted(mut self, offset: usize) -> Diagnostic {
        self.span = Span::new(self.span.start + offset, self.span.end + offset);
        self
    }

    /// The message with its line of `text` and a caret, for a terminal.
    pub fn render(&self, file_name: &str, text: &str, colour: bool) -> String {
        let boundary = |at: usize| (0..=at.min(text.len())).rfind(|&i| text.is_char_boundary(i)).unwrap_or(0);
        let start = boundary(self.span.start);
        // Only a window of the line is shown: it may be megabytes long.
        let line_start = text[..start].rfind('\n').map_or(0, |at| at + 1);
        let line_end = text[start..].find('\n').map_or(text.len(), |at| start + at);
        let from = boundary(start.saturating_sub(2000)).max(line_start);
        let to = boundary(start + 400).min(line_end);
        let end = boundary(self.span.end).clamp(start, to);
        let level = if self.kind == DiagnosticKind::Warning { Level::WARNING } else { Level::ERROR };
        let source: String = text[from..to].chars().flat_map(same_length_stand_in).collect();
        let snippet = Snippet::source(source)
            .line_start(self.span.line(text))
            .path(printable(file_name))
            .annotation(AnnotationKind::Primary.span(start - from..end - from));
        let mut group = Group::with_title(level.primary_title(cut(&self.message, MAX_MESSAGE))).element(snippet);
        if let Some(hint) = &self.hint {
            group = group.element(Level::HELP.with_name("hint").message(cut(hint, MAX_MESSAGE)));
        }
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        renderer.render(&[group])
    }
}

/// A message may quote names from a language file, which have no limit of their own.
const MAX_MESSAGE: usize = 2000;

fn is_unprintable(c: char) -> bool {
    (c.is_control() && c != '\n' && c != '\t') || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Keeps byte offsets while hiding what a terminal would obey.
fn same_length_stand_in(c: char) -> impl Iterator<Item = char> {
    if is_unprintable(c) { std::iter::repeat_n('?', c.len_utf8()) } else { std::iter::repeat_n(c, 1) }
}

/// `text` with every character that a terminal would obey replaced by `�`.
pub fn printable(text: &str) -> String {
    text.chars().map(|c| if is_unprintable(c) { '\u{fffd}' } else { c }).collect()
}

/// The start of a user's text, short and safe enough to quote in a message.
pub fn excerpt(text: &str) -> String {
    cut(text, 60)
}

fn cut(text: &str, characters: usize) -> String {
    match text.char_indices().nth(characters) {
        Some((end, _)) => printable(&text[..end]) + "…",
        None => printable(text),
    }
}

/// `a`, `a or b`, `a, b or c`.
pub fn one_of(choices: &[String]) -> String {
    match choices {
        [] => "nothing".into(),
        [only] => only.clone(),
        [most @ .., last] => format!("{} or {last}", most.join(", ")),
    }
}
