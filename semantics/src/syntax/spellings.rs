//! The spellings of a language's tokens, indexed for the lexer.

use bigstep_grammar::Terminal;

use super::words::{is_blank, is_word_char};
use super::{Declared, Token};
use crate::Builtin;

/// One spelling of a token.
#[derive(Clone, Debug)]
pub(crate) struct Spelling {
    text: Box<str>,
    /// Its first eight bytes, and the bits of those that it has: one comparison settles most spellings.
    start: u64,
    mask: u64,
    /// A word must not run on into a longer one.
    is_word: bool,
    pub token: Token,
    pub terminal: Terminal,
    /// It may be left dangling, like the `;` before `od`.
    pub is_optional: bool,
    pub is_minus: bool,
    /// What it computes in a side condition.
    pub meaning: Option<Builtin>,
    /// No name starts as it does.
    pub is_symbol: bool,
    /// Wherever it is the longest spelling, it is longer than any other token, and no blank or comment starts there.
    pub is_evident: bool,
    /// Another spelling is the start of it.
    pub has_shorter: bool,
}

impl Spelling {
    #[inline]
    pub fn length(&self) -> usize {
        self.text.len()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Spellings {
    /// Longest first.
    by_first_byte: Box<[Vec<Spelling>; 256]>,
    /// By first byte: whether a blank or a comment may start so.
    may_be_skipped: [bool; 256],
    /// Whether a prime after a word makes a longer word.
    has_primes: bool,
    /// By byte: the terminal that it is, if it is evident and starts no other spelling.
    lone: Box<[Option<Terminal>; 256]>,
    /// Whether `}` is in no spelling but its own.
    pub is_brace_lone: bool,
}

#[inline(always)]
fn first_eight(bytes: &[u8]) -> u64 {
    match bytes.first_chunk() {
        Some(&eight) => u64::from_le_bytes(eight),
        None => bytes.iter().rfold(0, |bits, &byte| bits << 8 | u64::from(byte)),
    }
}

impl Spellings {
    /// `terminals` are by token.
    pub fn new(declared: &Declared, terminals: &[Terminal]) -> Spellings {
        let opens_comment = |byte: u8| declared.comments.iter().any(|(open, _)| open.as_bytes().starts_with(&[byte]));
        let mut by_first_byte = Box::new([const { Vec::new() }; 256]);
        for (number, token) in declared.tokens.iter().enumerate() {
            let own = declared.operators().find(|&(known, _)| known.index() == number);
            let meaning = own.map(|(_, builtin)| builtin).or_else(|| Builtin::operator(token.text()));
            for text in &token.spellings {
                by_first_byte[usize::from(text.as_bytes()[0])].push(Spelling {
                    text: text.as_str().into(),
                    start: first_eight(text.as_bytes()),
                    mask: u64::MAX >> (64 - 8 * text.len().min(8)),
                    // A lone Greek letter, as in `λx`, works as a symbol.
                    is_word: text.ends_with(is_word_char) && (text.is_ascii() || text.chars().count() > 1),
                    token: Token::new(number),
                    terminal: terminals[number],
                    is_optional: token.optional_before.is_some(),
                    is_minus: token.text() == "-",
                    meaning,
                    is_symbol: !text.starts_with(|c: char| c.is_alphabetic() || c == '_' || c == '$'),
                    is_evident: token.optional_before.is_none()
                        && token.text() != "-"
                        && !text.contains(|c: char| {
                            c.is_ascii_digit() || is_blank(c) || matches!(c, '?' | '-') && text.len() == 1
                        })
                        && !opens_comment(text.as_bytes()[0]),
                    has_shorter: false,
                });
            }
        }
        for same_start in by_first_byte.iter_mut() {
            same_start.sort_by_key(|spelling| std::cmp::Reverse(spelling.length()));
            for at in 0..same_start.len() {
                let ([.., own], later) = same_start.split_at_mut(at + 1) else { continue };
                let mut starts = later.iter().filter(|other| own.text.starts_with(&*other.text)).peekable();
                own.has_shorter = starts.peek().is_some();
                own.is_evident &= starts.all(|other| other.length() < own.length());
            }
        }
        let may_be_skipped = std::array::from_fn(|byte| !(byte as u8).is_ascii_graphic() || opens_comment(byte as u8));
        let lone = Box::new(by_first_byte.each_ref().map(|same_start| match &same_start[..] {
            [only] if only.is_evident && only.is_symbol && !only.is_word && only.length() == 1 => Some(only.terminal),
            _ => None,
        }));
        let is_brace_lone = by_first_byte.iter().flatten().filter(|spelling| spelling.text.contains('}')).count() == 1;
        Spellings { by_first_byte, may_be_skipped, has_primes: declared.has_primes(), lone, is_brace_lone }
    }

    /// The spellings that start `text`, longest first.
    #[inline(always)]
    pub fn at<'a>(&'a self, text: &'a str) -> impl Iterator<Item = &'a Spelling> + 'a {
        let start = first_eight(text.as_bytes());
        let runs_on = |rest: &str| rest.starts_with(|c| is_word_char(c) || (c == '\'' && self.has_primes));
        self.by_first_byte[usize::from(start as u8)]
            .iter()
            .filter(move |spelling| start & spelling.mask == spelling.start)
            .filter(move |spelling| {
                spelling.length() <= text.len()
                    && (spelling.length() <= 8 || text.starts_with(&*spelling.text))
                    && !(spelling.is_word && runs_on(&text[spelling.length()..]))
            })
    }

    #[inline(always)]
    pub fn lone(&self, byte: u8) -> Option<Terminal> {
        self.lone[usize::from(byte)]
    }

    #[inline(always)]
    pub fn may_be_skipped(&self, first_byte: u8) -> bool {
        self.may_be_skipped[usize::from(first_byte)]
    }
}
