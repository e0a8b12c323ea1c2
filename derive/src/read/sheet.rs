//! The text as lines, with what is not work turned into spaces so that every place stays as it was.

use bigstep_semantics::{Span, Syntax, is_blank};
use unicode_width::UnicodeWidthChar;

use super::vocabulary::trim;

/// A line that is not blank.
#[derive(Clone, Copy, Debug)]
pub(super) struct Line<'t> {
    /// The white space that it starts with.
    pub margin: &'t str,
    pub text: &'t str,
    pub is_after_blank: bool,
}

pub(super) fn lines(text: &str) -> Vec<Line<'_>> {
    let mut lines = Vec::new();
    let mut is_after_blank = true;
    for whole in text.split('\n') {
        let rest = whole.trim_start_matches(' ').trim_start_matches(is_blank);
        if !rest.is_empty() {
            lines.push(Line { margin: &whole[..whole.len() - rest.len()], text: trim(rest), is_after_blank });
        }
        is_after_blank = rest.is_empty();
    }
    lines
}

/// The column after `c`, which stands at `column`.
pub(super) fn advance(column: usize, c: char, tab: usize) -> usize {
    if c == '\t' { (column / tab + 1) * tab } else { column + c.width().unwrap_or(0) }
}

/// The column at which `text`, which starts a line, ends.
pub(super) fn width(text: &str, tab: usize) -> usize {
    if text.bytes().all(|byte| byte == b' ') { text.len() } else { text.chars().fold(0, |at, c| advance(at, c, tab)) }
}

/// What the line of an inference is drawn with.
pub(super) fn is_bar_char(c: char) -> bool {
    matches!(c, '-' | '─' | '━' | '═' | '—' | '–' | '―' | '−' | '‾' | '¯' | '_' | '=')
}

/// Whether `text` is only a line drawn across the page.
pub(super) fn is_rule_off(text: &str) -> bool {
    text.chars().all(|c| is_bar_char(c) || matches!(c, '*' | '~' | ' ')) && text.chars().nth(2).is_some()
}

/// `text` with spaces for `spans`, whose line ends are kept.
pub(super) fn blanked(text: String, spans: &[Span]) -> String {
    let mut bytes = text.into_bytes();
    for span in spans {
        bytes[span.start..span.end].iter_mut().filter(|byte| **byte != b'\n').for_each(|byte| *byte = b' ');
    }
    String::from_utf8(bytes).expect("whole characters were replaced")
}

/// `text` without the language's comments, the usual ones that it leaves free, and Markdown's marks.
pub(super) fn without_comments(syntax: &Syntax, text: &str) -> String {
    let spellings: Vec<&str> =
        syntax.tokens().flat_map(|token| &syntax.token(token).spellings).map(String::as_str).collect();
    let mut free = vec!["#", "//", "/*", "(*", "<!--", "```", "~~~", "`", "**"];
    free.retain(|sign| !spellings.iter().any(|spelling| spelling.contains(sign)));
    let mut may_open = [false; 256];
    let own = syntax.comment_openers();
    free.iter()
        .copied()
        .chain(own)
        .filter_map(|sign| sign.bytes().next())
        .for_each(|byte| may_open[usize::from(byte)] = true);

    let mut spans = Vec::new();
    let mut at = 0;
    // Once a comment is never closed, looking again for each later one would take quadratic time.
    let mut unclosed = 0;
    while let Some(next) = text.as_bytes()[at..].iter().position(|&byte| may_open[usize::from(byte)]) {
        at += next;
        let rest = &text[at..];
        let sign = free.iter().copied().find(|sign| rest.as_bytes()[0] == sign.as_bytes()[0] && rest.starts_with(sign));
        let is_own = syntax.comment_openers().any(|opener| rest.starts_with(opener));
        let length = match sign {
            _ if unclosed > MAX_UNCLOSED => 0,
            _ if is_own => syntax.comment_length(rest),
            Some(sign) => usual_comment_length(sign, rest),
            None => 0,
        };
        unclosed += usize::from(length == 0 && (is_own || sign.is_some()));
        spans.extend((length > 0).then_some(Span::new(at, at + length)));
        at += length.max(1);
    }
    blanked(text.to_owned(), &spans)
}

const MAX_UNCLOSED: usize = 100;

fn usual_comment_length(sign: &str, text: &str) -> usize {
    let line = || text.split('\n').next().unwrap_or_default();
    let through = |close: &str| text[sign.len()..].find(close).map_or(0, |at| sign.len() + at + close.len());
    match sign {
        "#" | "//" => line().len(),
        "/*" => through("*/"),
        "<!--" => through("-->"),
        "(*" if text[2..].starts_with(')') => 0,
        "(*" => nested_length(text),
        "```" | "~~~" => {
            let info = text.trim_start_matches(['`', '~']);
            let after =
                info.trim_start_matches(' ').trim_start_matches(|c: char| c.is_ascii_alphanumeric() || c == '-');
            let is_fence = after.trim_start_matches([' ', '\r']).chars().next().is_none_or(|next| next == '\n');
            text.len() - if is_fence { after.len() } else { info.len() }
        }
        _ => sign.len(),
    }
}

fn nested_length(text: &str) -> usize {
    let (bytes, mut at, mut depth) = (text.as_bytes(), 2, 1);
    while depth > 0 {
        (at, depth) = match bytes.get(at..at + 2) {
            None => return 0,
            Some(b"(*") => (at + 2, depth + 1),
            Some(b"*)") => (at + 2, depth - 1),
            Some(_) => (at + 1, depth),
        };
    }
    at
}
