//! Cuts a language file into declarations: a keyword, the rest of its line, and any lines under it.

use super::Source;
use crate::{Diagnostic, excerpt, is_blank};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Keyword {
    Language,
    About,
    Extends,
    Syntax,
    /// `E ::= ...` or `N : integer`, which have no keyword.
    Sort,
    Judgment,
    Rule,
    Mistake,
    Remove,
    Left,
    Right,
    NonAssoc,
    Associative,
    Spell,
    Latex,
    Means,
    Comment,
    Optional,
    Brackets,
    Abbreviate,
    Read,
    Write,
    Generate,
    Steps,
    Logic,
    Annotation,
    Guess,
    /// A judgment under `remove judgments`. Its tokens stay, since other lines may name them.
    RemovedJudgment,
}

const KEYWORDS: &[(&str, Keyword)] = &[
    ("language", Keyword::Language),
    ("about", Keyword::About),
    ("extends", Keyword::Extends),
    ("syntax", Keyword::Syntax),
    ("judgment", Keyword::Judgment),
    ("judgement", Keyword::Judgment),
    ("rule", Keyword::Rule),
    ("mistake", Keyword::Mistake),
    ("remove", Keyword::Remove),
    ("left", Keyword::Left),
    ("right", Keyword::Right),
    ("nonassoc", Keyword::NonAssoc),
    ("associative", Keyword::Associative),
    ("spell", Keyword::Spell),
    ("latex", Keyword::Latex),
    ("means", Keyword::Means),
    ("comment", Keyword::Comment),
    ("optional", Keyword::Optional),
    ("brackets", Keyword::Brackets),
    ("abbreviate", Keyword::Abbreviate),
    ("read", Keyword::Read),
    ("write", Keyword::Write),
    ("generate", Keyword::Generate),
    ("steps", Keyword::Steps),
    ("logic", Keyword::Logic),
    ("annotation", Keyword::Annotation),
    ("guess", Keyword::Guess),
];

#[derive(Debug)]
pub(super) struct Declaration<'a> {
    pub keyword: Keyword,
    /// The line after the keyword; for a sort, the whole line.
    pub rest: &'a str,
    /// A rule's premises, bar and conclusion, or a sort's further alternatives.
    pub body: Vec<&'a str>,
}

/// `text` up to its comment: a `#` that starts the line or has a blank on each side, outside quotes.
fn without_comment(line: &str) -> &str {
    let mut quoted = false;
    for (at, c) in line.char_indices() {
        quoted ^= c == '"';
        let (before, after) = (&line[..at], &line[at + c.len_utf8()..]);
        if c == '#'
            && !quoted
            && (at == 0 || (before.ends_with(is_blank) && (after.is_empty() || after.starts_with(is_blank))))
        {
            return before;
        }
    }
    line
}

/// The first word of `text`, and the rest.
pub(super) fn first_word(text: &str) -> (&str, &str) {
    let (word, rest) = text.split_at(text.find(is_blank).unwrap_or(text.len()));
    (word, rest.trim_matches(is_blank))
}

/// `text` before and after the last `word` that stands by itself.
pub(super) fn split_at_word<'a>(text: &'a str, word: &str) -> Option<(&'a str, &'a str)> {
    let stands_alone =
        |at: usize| !text[..at].ends_with(|c| !is_blank(c)) && !text[at + word.len()..].starts_with(|c| !is_blank(c));
    let (at, _) = text.rmatch_indices(word).find(|&(at, _)| stands_alone(at))?;
    Some((text[..at].trim_end_matches(is_blank), text[at + word.len()..].trim_start_matches(is_blank)))
}

pub(super) fn cut<'a>(source: Source, file: &'a str) -> Result<Vec<Declaration<'a>>, Diagnostic> {
    let mut declarations: Vec<Declaration> = Vec::new();
    for whole_line in file.lines() {
        let line = without_comment(whole_line.trim_start_matches(is_blank)).trim_end_matches(is_blank);
        let (word, rest) = first_word(line);
        let keyword = KEYWORDS.iter().find(|(known, _)| *known == word).map(|&(_, keyword)| keyword);
        let is_indented = whole_line.starts_with(is_blank);
        let last = declarations.last_mut();
        match (last, keyword) {
            _ if line.is_empty() => {}
            (Some(rule), _)
                if matches!(rule.keyword, Keyword::Rule | Keyword::Mistake | Keyword::Guess)
                    && !starts_declaration(keyword, is_indented) =>
            {
                rule.body.push(line)
            }
            (_, Some(Keyword::Syntax)) if !rest.is_empty() => {
                declarations.push(Declaration { keyword: Keyword::Sort, rest, body: Vec::new() });
            }
            (_, Some(keyword)) => declarations.push(Declaration { keyword, rest, body: Vec::new() }),
            (Some(sort), None)
                if sort.keyword == Keyword::Sort
                    && (line.starts_with('|') || sort.body.last().unwrap_or(&sort.rest).ends_with(" |")) =>
            {
                sort.body.push(line)
            }
            (_, None) if line.contains(':') || line.contains("+=") => {
                declarations.push(Declaration { keyword: Keyword::Sort, rest: line, body: Vec::new() });
            }
            (_, None) => {
                return Err(source.error(word, format!("`{}` starts no declaration", excerpt(word))).with_hint(
                    "expected a sort such as `E ::= ...`, or `judgment`, `rule`, `left`, `right` or `spell`",
                ));
            }
        }
    }
    Ok(declarations)
}

/// Inside a rule, an indented line is a judgment even if the language has a keyword like `read`.
fn starts_declaration(keyword: Option<Keyword>, is_indented: bool) -> bool {
    keyword
        .is_some_and(|keyword| !is_indented || matches!(keyword, Keyword::Rule | Keyword::Mistake | Keyword::Judgment))
}
