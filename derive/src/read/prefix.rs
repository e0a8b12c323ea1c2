//! What may stand before a judgment: bullets, a number, a part's name.

use bigstep_semantics::{is_blank, name_length, plain_name};

use super::vocabulary::is_word_char;

/// The most words in the name of a part, as in `Proof of part 1:`.
const MAX_NAME_WORDS: usize = 4;
const MAX_NUMBER_BYTES: usize = 100_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Prefix<'t> {
    Bullet,
    /// Without brackets or a closing dot. A bare one has neither, and no dot inside.
    Number {
        text: &'t str,
        is_bare: bool,
    },
    Name(&'t str),
}

/// A name in the form in which names are compared.
pub(super) fn name_key(name: &str) -> Box<str> {
    plain_name(name).chars().filter(|&c| !is_blank(c) && c != '_').flat_map(char::to_uppercase).collect()
}

/// Each prefix of `text` in turn, with what follows it.
pub(super) fn prefixes(text: &str) -> impl Iterator<Item = (Prefix<'_>, &str)> {
    let (mut bullets, mut numbers, mut names) = (0, 0, 0);
    let mut rest = text;
    let next = move || (!is_long_bracket(rest)).then(|| first_prefix(rest))?.inspect(|&(_, after)| rest = after);
    std::iter::from_fn(next).take_while(move |(prefix, _)| {
        *match prefix {
            Prefix::Bullet => &mut bullets,
            Prefix::Number { .. } => &mut numbers,
            Prefix::Name(_) => &mut names,
        } += 1;
        // More than this would be arithmetic, or a sentence.
        bullets <= 100 && numbers <= 1 && names <= 2 && (numbers == 0 || *prefix != Prefix::Bullet)
    })
}

/// Only a name with a colon may have a line to itself.
fn first_prefix(text: &str) -> Option<(Prefix<'_>, &str)> {
    let (prefix, rest) = number(text).or_else(|| bullet(text)).or_else(|| name(text))?;
    let after = rest.trim_start_matches(is_blank);
    let is_heading = matches!(prefix, Prefix::Name(_)) && text[..text.len() - rest.len()].ends_with(':');
    (is_heading || !rest[..rest.len() - after.len()].contains('\n')).then_some((prefix, after))
}

/// The quick test: `text` starts as `(x, ` does, with a bracket that holds more than a name or number.
fn is_long_bracket(text: &str) -> bool {
    let [b'(' | b'[', inner @ ..] = text.as_bytes() else { return false };
    let is_inside =
        |byte: &&u8| byte.is_ascii_alphanumeric() || matches!(byte, b' ' | b'-' | b'.' | b'\'' | b'_' | b'$');
    inner.iter().find(|byte| !is_inside(byte)).is_some_and(|&stop| stop.is_ascii() && !matches!(stop, b')' | b']'))
}

fn bullet(text: &str) -> Option<(Prefix<'_>, &str)> {
    let is_drawn = |c| {
        matches!(
            c,
            '•' | '◦' | '▪' | '▫' | '‣' | '⁃' | '·' | '∙' | '●' | '○' | '■' | '§' | '↳' | '\u{2500}'
                ..='\u{257f}' | '\u{f0a7}' | '\u{f0b7}'
        )
    };
    let is_typed = |c| matches!(c, '-' | '*' | '+' | '>' | '|' | '\\' | '–' | '—');
    let rest = text.trim_start_matches(is_drawn);
    if rest.len() < text.len() {
        return Some((Prefix::Bullet, rest));
    }
    // `o` is a word processor's bullet of the second level.
    let rest = text.strip_prefix('o').filter(|rest| rest.starts_with(is_blank));
    let rest = rest.unwrap_or_else(|| text.trim_start_matches(is_typed));
    let is_set_off = rest.starts_with(|c| is_blank(c) || matches!(c, '(' | '⟨' | '<' | '{' | '?'));
    (rest.len() < text.len() && is_set_off).then_some((Prefix::Bullet, rest))
}

/// `1.2`, `3.`, `(3)`, `[3]`, `3:`, `Step 3:`, `(a)`, `ii.`
fn number(text: &str) -> Option<(Prefix<'_>, &str)> {
    let word = &text[..text.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(text.len())];
    let is_called = ["step", "line"].iter().any(|known| word.eq_ignore_ascii_case(known));
    let text = if is_called { text[word.len()..].trim_start_matches(is_blank) } else { text };
    let inner = text.strip_prefix(['(', '[']).unwrap_or(text);
    let is_small = |word: &str| word.len() == 1 || (word.len() < 5 && word.chars().all(|c| "ivx".contains(c)));
    let mut length = 0;
    let is_in_number = |byte: &u8| byte.is_ascii_alphanumeric() || matches!(byte, b'.' | b')' | b']');
    let window = inner.bytes().take(MAX_NUMBER_BYTES).take_while(is_in_number).count();
    for part in inner[..window].split('.') {
        let digits = part.bytes().take_while(u8::is_ascii_digit).count();
        let letters = &part[digits..][..part[digits..].bytes().take_while(u8::is_ascii_lowercase).count()];
        let is_closed = part[digits + letters.len()..].chars().next().is_none_or(|next| matches!(next, ')' | ']'));
        let own = if is_small(letters) && is_closed { digits + letters.len() } else { digits };
        if own == 0 {
            break;
        }
        length += own + usize::from(length > 0);
        if own < part.len() {
            break;
        }
    }
    let (number, after) = inner.split_at(length);
    let closer = after.strip_prefix('.').unwrap_or(after).strip_prefix([')', ']']);
    if length == 0 || (inner.len() < text.len() && closer.is_none()) {
        return None;
    }
    let rest = closer.unwrap_or(after);
    let rest = rest.strip_prefix(['.', ':']).unwrap_or(rest);
    let is_bare = rest.len() == after.len() && !number.contains('.') && !is_called;
    let is_bare = is_bare || (rest.len() == after.len() && !number.starts_with(|c: char| c.is_ascii_digit()));
    if is_bare && !number.starts_with(|c: char| c.is_ascii_digit()) {
        return None;
    }
    let is_set_off = !is_bare || rest.starts_with(|c| is_blank(c) || matches!(c, '(' | '⟨'));
    is_set_off.then_some((Prefix::Number { text: number, is_bare }, rest))
}

/// `D1:`, `Part 2:`, `D1 =`, `(D1)`, `[Assign]`
fn name(text: &str) -> Option<(Prefix<'_>, &str)> {
    let inner = text.strip_prefix(['(', '[']).unwrap_or(text);
    let first = Some(name_length(inner)).filter(|&length| length > 0)?;
    let is_name_char = |c| is_word_char(c) || matches!(c, ' ' | '\u{a0}' | '-' | '.' | '\'' | '′' | '’');
    let length = inner.char_indices().take(60).find(|&(_, c)| !is_name_char(c)).map_or(first, |(at, _)| at).max(first);
    let (name, after) = (inner[..length].trim_end_matches(is_blank), &inner[length..]);
    if !after.starts_with([')', ']', ':', '='])
        || after.starts_with(":=")
        || name.split_whitespace().count() > MAX_NAME_WORDS
    {
        return None;
    }
    let rest = if inner.len() < text.len() {
        after.strip_prefix([')', ']']).map(|rest| rest.strip_prefix(':').unwrap_or(rest))
    } else if name.len() == first && name.starts_with(char::is_uppercase) && after.starts_with('=') {
        after.strip_prefix('=').filter(|rest| !rest.starts_with(['=', '>']))
    } else {
        after.strip_prefix("::").or(after.strip_prefix(':')).filter(|rest| !rest.starts_with('='))
    };
    Some((Prefix::Name(name), rest?))
}
