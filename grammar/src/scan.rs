//! The scanner: the longest match wins, then a literal over a pattern, then the earlier terminal.

use std::ops::Range;

use crate::pattern::Pattern;
use crate::{GrammarError, GrammarFile, Terminal};

const MAX_TOKENS: usize = 100_000;
const MAX_BYTES_EXAMINED: usize = 200_000_000;

#[derive(Clone, Debug)]
pub(crate) struct Token {
    pub terminal: Terminal,
    pub span: Range<usize>,
}

/// The tokens of a text, up to the first character that starts none.
pub(crate) struct Scan {
    pub tokens: Vec<Token>,
    pub stuck_at: Option<usize>,
}

/// Every spelling with its terminal, in the order in which they are tried.
pub(crate) fn literals(file: &GrammarFile) -> Vec<(&str, Terminal)> {
    let mut literals = Vec::new();
    for (terminal, lexeme) in file.grammar.terminals().zip(&file.lexemes) {
        let ranked = lexeme.spellings.iter().enumerate();
        literals.extend(ranked.map(|(rank, spelling)| (rank, spelling.as_str(), terminal)));
    }
    literals.sort_by_key(|&(rank, spelling, _)| (std::cmp::Reverse(spelling.len()), rank));
    literals.into_iter().map(|(_, s, t)| (s, t)).collect()
}

/// Every pattern with its terminal, in the order in which they are tried.
pub(crate) fn patterns(file: &GrammarFile) -> Vec<(&Pattern, Terminal)> {
    let lexemes = file.lexemes.iter().zip(file.grammar.terminals());
    let mut patterns: Vec<_> =
        lexemes.filter_map(|(lexeme, terminal)| Some((lexeme.pattern.as_ref()?, terminal))).collect();
    // In `int x = 3`, the word `int` is more likely a keyword than `num` is.
    let is_type_name = |terminal| matches!(file.literal(terminal), "int" | "integer" | "var");
    patterns.sort_by_key(|&(pattern, t)| (pattern.class().is_some(), is_type_name(t)));
    patterns
}

pub(crate) fn scan(file: &GrammarFile, text: &str) -> Result<Scan, GrammarError> {
    let (literals, patterns) = (literals(file), patterns(file));
    let mut tokens = Vec::new();
    let (mut at, mut examined) = (0, 0);
    while let Some(first) = text[at..].chars().next() {
        if tokens.len() > MAX_TOKENS || examined > MAX_BYTES_EXAMINED {
            let message = format!("the input is too long to scan: the limit is {MAX_TOKENS} tokens");
            return Err(GrammarError::new(message));
        }
        let rest = &text[at..];
        let literal = literals.iter().find(|literal| rest.starts_with(literal.0));
        let mut best = literal.map_or((0, None), |&(text, t)| (text.len(), Some(t)));
        let named = patterns.iter().map(|&(pattern, t)| (pattern, Some(t)));
        for (pattern, terminal) in named.chain(file.skipped.iter().map(|p| (p, None))) {
            let (length, looked_at) = pattern.longest_match(rest);
            examined += looked_at;
            if length > best.0 {
                best = (length, terminal);
            }
        }
        match best {
            (0, _) if first.is_whitespace() => at += first.len_utf8(),
            (0, _) => return Ok(Scan { tokens, stuck_at: Some(at) }),
            (length, terminal) => {
                let span = at..at + length;
                at = span.end;
                tokens.extend(terminal.map(|terminal| Token { terminal, span }));
            }
        }
    }
    Ok(Scan { tokens, stuck_at: None })
}
