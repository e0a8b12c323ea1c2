//! The shapes of words: identifiers, metavariables and abbreviations.

use std::borrow::Cow;

use unicode_normalization::char::is_combining_mark;

/// What keyboards and word processors give for `'`.
const PRIMES: [char; 7] = ['\'', '′', '’', '‘', '´', '″', '”'];

fn is_subscript(c: char) -> bool {
    ('₀'..='₉').contains(&c)
}

#[inline]
pub(crate) fn is_word_char(c: char) -> bool {
    c.is_ascii_alphanumeric()
        || c == '_'
        || (!c.is_ascii() && (c.is_alphabetic() || is_subscript(c) || is_combining_mark(c)))
}

/// Whether `c` is white space, visible or not.
#[inline]
pub fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' | '\u{ad}')
}

/// The length of the run of wanted characters that starts `text`. ASCII is not decoded.
#[inline(always)]
fn run_length(text: &str, is_wanted: impl Fn(char) -> bool) -> usize {
    let ascii = text.bytes().take_while(|&byte| byte.is_ascii() && is_wanted(byte.into())).count();
    match text.as_bytes().get(ascii) {
        Some(0x80..) => text[ascii..].find(|c| !is_wanted(c)).map_or(text.len(), |end| ascii + end),
        _ => ascii,
    }
}

/// The length of the identifier that starts `text`, or 0.
#[inline]
pub(crate) fn identifier_length(text: &str, primes: bool) -> usize {
    if !text.starts_with(|c: char| c.is_alphabetic() || (primes && c == '_')) {
        return 0;
    }
    run_length(text, |c| is_word_char(c) || (primes && c == '\''))
}

/// The length of the name that starts `text`, or 0: a word with any primes, like `m1`, `σ₀'` or `$env`.
pub fn name_length(text: &str) -> usize {
    let sigil = usize::from(text.starts_with('$'));
    if !text[sigil..].starts_with(char::is_alphabetic) {
        return 0;
    }
    sigil + run_length(&text[sigil..], |c| is_word_char(c) || c == '\'' || (!c.is_ascii() && PRIMES.contains(&c)))
}

/// `name` with plain primes and digits, so that `σ₁′` and `σ1'` are one name.
pub fn plain_name(name: &str) -> Cow<'_, str> {
    if name.is_ascii() {
        return name.into();
    }
    let mut plain = String::new();
    for c in name.chars() {
        match c {
            '″' | '”' => plain.push_str("''"),
            _ if PRIMES.contains(&c) => plain.push('\''),
            _ if is_subscript(c) => plain.push(char::from(b'0' + (c as u32 - '₀' as u32) as u8)),
            _ => plain.push(c),
        }
    }
    plain.into()
}

/// A metavariable without its primes, digits and `_suffix`.
pub(crate) fn stem(word: &str) -> &str {
    let word = word.split_once('_').map_or(word, |(stem, _)| stem);
    word.trim_end_matches(|c: char| c.is_ascii_digit() || is_subscript(c) || PRIMES.contains(&c))
}
