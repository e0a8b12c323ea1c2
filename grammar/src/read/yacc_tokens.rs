//! The tokens of an ocamlyacc file. Host code is passed over with its strings and comments.

use std::ops::Range;

use crate::GrammarError;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Name,
    /// `'+'`, as yacc has them.
    Literal,
    /// `%token` and its like.
    Keyword,
    /// `%%`.
    Divider,
    Colon,
    Bar,
    /// `{ code }`.
    Action,
    /// `<type>`.
    Type,
}

#[derive(Clone, Debug)]
pub(super) struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub span: Range<usize>,
}

/// The tokens up to the second `%%`, after which there is only code.
pub(super) fn tokens(text: &str) -> Result<Vec<Token<'_>>, GrammarError> {
    let mut tokens = Vec::new();
    let (mut at, mut dividers) = (0, 0);
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        let unclosed = |what: &str| GrammarError::new(format!("this {what} is never closed")).at(at..at + 1);
        let in_name = |c: char| c.is_alphanumeric() || "_.$'".contains(c);
        let name_end = |from: usize| rest[from..].find(|c| !in_name(c)).map_or(rest.len(), |n| from + n);
        let (kind, length) = match (first, rest.as_bytes().get(1)) {
            // ocamlyacc reads commas and semicolons as white space.
            (',' | ';' | '\u{feff}' | '\u{1a}', _) => (None, first.len_utf8()),
            _ if first.is_whitespace() => (None, first.len_utf8()),
            ('/', Some(b'/')) => (None, rest.find('\n').unwrap_or(rest.len())),
            ('/', Some(b'*')) => (None, 4 + rest[2..].find("*/").ok_or_else(|| unclosed("comment"))?),
            ('(', Some(b'*')) => (None, comment_length(rest.as_bytes()).ok_or_else(|| unclosed("comment"))?),
            ('%', Some(b'{')) => (None, header_length(rest.as_bytes()).ok_or_else(|| unclosed("`%{`"))?),
            ('%', Some(b'%')) => (Some(Kind::Divider), 2),
            ('%', _) => (Some(Kind::Keyword), name_end(1)),
            ('{', _) => (Some(Kind::Action), action_length(rest.as_bytes()).ok_or_else(|| unclosed("action"))?),
            ('<', _) => (Some(Kind::Type), type_length(rest.as_bytes()).ok_or_else(|| unclosed("type"))?),
            (':', _) => (Some(Kind::Colon), 1),
            ('|', _) => (Some(Kind::Bar), 1),
            ('\'', _) => (Some(Kind::Literal), char_length(rest.as_bytes()).ok_or_else(|| unclosed("quote"))?),
            _ if in_name(first) => (Some(Kind::Name), name_end(0)),
            _ => {
                let error = GrammarError::new(format!("`{first}` has no meaning in an ocamlyacc file"));
                let error = error.at(at..at + first.len_utf8());
                return Err(match first {
                    '(' | '=' | '*' | '+' | '?' | '"' => error.with_hint(
                        "Menhir's extensions, such as `x = expr`, `list(X)` and token aliases, are not read",
                    ),
                    _ => error,
                });
            }
        };
        dividers += usize::from(kind == Some(Kind::Divider));
        if dividers == 2 {
            break;
        }
        tokens.extend(kind.map(|kind| Token { kind, text: &rest[..length], span: at..at + length }));
        at += length;
    }
    Ok(tokens)
}

fn type_length(code: &[u8]) -> Option<usize> {
    let mut depth = 0;
    let end = (1..code.len()).find(|&at| {
        depth += i32::from(b"([".contains(&code[at])) - i32::from(b")]".contains(&code[at]));
        code[at] == b'>' && code[at - 1] != b'-' && depth <= 0
    });
    Some(end? + 1)
}

fn header_length(code: &[u8]) -> Option<usize> {
    let mut at = 2;
    while !code.get(at..)?.starts_with(b"%}") {
        at += code_step(&code[at..])?;
    }
    Some(at + 2)
}

fn action_length(code: &[u8]) -> Option<usize> {
    let (mut at, mut depth) = (1, 1);
    while depth > 0 {
        let step = code_step(code.get(at..)?)?;
        if step == 1 {
            depth += i32::from(code[at] == b'{') - i32::from(code[at] == b'}');
        }
        at += step;
    }
    Some(at)
}

/// The length of the comment, literal, name or single byte that starts `code`.
fn code_step(code: &[u8]) -> Option<usize> {
    if code.starts_with(b"(*") { comment_length(code) } else { literal_step(code) }
}

fn literal_step(code: &[u8]) -> Option<usize> {
    let in_name = |byte: &&u8| byte.is_ascii_alphanumeric() || b"_'".contains(byte);
    match code.first()? {
        b'"' => {
            let mut at = 1;
            while *code.get(at)? != b'"' {
                at += 1 + usize::from(code[at] == b'\\');
            }
            Some(at + 1)
        }
        b'\'' => Some(char_length(code).unwrap_or(1)),
        b'{' => {
            let tag = code[1..].iter().take_while(|b| b.is_ascii_lowercase() || **b == b'_');
            let tag = &code[1..1 + tag.count()];
            if code.get(1 + tag.len()) != Some(&b'|') {
                return Some(1);
            }
            let close = [b"|", tag, b"}"].concat();
            let from = tag.len() + 2;
            let end = code[from..].windows(close.len()).position(|w| w == close)?;
            Some(from + end + close.len())
        }
        _ => Some(code.iter().take_while(in_name).count().max(1)),
    }
}

/// A character literal; a type variable such as `'a` is none.
fn char_length(code: &[u8]) -> Option<usize> {
    match code {
        [_, b'\\', _, rest @ ..] => Some(4 + rest.iter().take(4).position(|&b| b == b'\'')?),
        [_, _, b'\'', ..] => Some(3),
        _ => None,
    }
}

fn comment_length(code: &[u8]) -> Option<usize> {
    let (mut at, mut depth) = (2, 1);
    while depth > 0 {
        let rest = code.get(at..)?;
        let change = i32::from(rest.starts_with(b"(*")) - i32::from(rest.starts_with(b"*)"));
        depth += change;
        at += if change == 0 { literal_step(rest)? } else { 2 };
    }
    Some(at)
}
