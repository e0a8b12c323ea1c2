//! The text as lines, with what is not work turned into spaces so that every place stays as it was.

use std::borrow::Cow;

use bigstep_semantics::{Span, Syntax};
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
    let (mut start, mut is_after_blank) = (0, true);
    for end in memchr::memchr_iter(b'\n', text.as_bytes()).chain([text.len()]) {
        let whole = &text[std::mem::replace(&mut start, end + 1)..end];
        let own = trim(&whole[whole.bytes().take_while(|&byte| byte == b' ').count()..]);
        if !own.is_empty() {
            lines.push(Line { margin: &whole[..Span::of(own, whole).start], text: own, is_after_blank });
        }
        is_after_blank = own.is_empty();
    }
    lines
}

/// Removes the first lines if they are exactly `spans`, which spares a copy of the text, and says whether it did.
pub(super) fn drop_leading(lines: &mut Vec<Line>, text: &str, spans: &[Span]) -> bool {
    let mut spans = spans.to_vec();
    spans.sort_by_key(|span| span.start);
    let are_leading = lines.iter().take(spans.len()).map(|line| Span::of(line.text, text)).eq(spans.iter().copied());
    if are_leading {
        lines.drain(..spans.len());
        lines.iter_mut().take(1).for_each(|first| first.is_after_blank = true);
    }
    are_leading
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
pub(super) fn blanked<'t>(text: Cow<'t, str>, spans: &[Span]) -> Cow<'t, str> {
    if spans.is_empty() {
        return text;
    }
    let mut bytes = text.into_owned().into_bytes();
    for span in spans {
        bytes[span.start..span.end].iter_mut().filter(|byte| **byte != b'\n').for_each(|byte| *byte = b' ');
    }
    String::from_utf8(bytes).expect("whole characters were replaced").into()
}

/// `text` without the language's comments, the usual ones that it leaves free, and Markdown's marks.
pub(super) fn without_comments<'t>(syntax: &Syntax, text: &'t str) -> Cow<'t, str> {
    let spellings: Vec<&str> =
        syntax.tokens().flat_map(|token| &syntax.token(token).spellings).map(String::as_str).collect();
    let mut free = vec!["#", "//", "/*", "(*", "<!--", "```", "~~~", "`", "**"];
    free.retain(|sign| !spellings.iter().any(|spelling| spelling.contains(sign)));
    let mut may_open = [false; 256];
    for sign in free.iter().copied().chain(syntax.comment_openers()) {
        if let Some(&first) = sign.as_bytes().first() {
            may_open[usize::from(first)] |= memchr::memmem::find(text.as_bytes(), sign.as_bytes()).is_some();
        }
    }
    if !may_open.contains(&true) {
        return text.into();
    }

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
    blanked(text.into(), &spans)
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
