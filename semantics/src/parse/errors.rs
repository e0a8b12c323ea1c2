//! The message for a text that stops making sense: what was found, and what could have stood there.

use bigstep_grammar::Terminal;

use super::Parser;
use super::lexer::{Candidate, Lexer};
use crate::syntax::words::{identifier_length, name_length};
use crate::{Diagnostic, DiagnosticKind, Item, Span, Syntax, Token, excerpt, one_of};

pub(super) fn unexpected(
    parser: &Parser,
    text: &str,
    lexer: &Lexer,
    candidates: &[Candidate],
    mut fits: impl FnMut(Terminal) -> bool,
) -> Diagnostic {
    let syntax = parser.syntax;
    let symbols = &syntax.tables.symbols;
    let first = &syntax.tables.first;

    // Name the widest sorts that could start here, then the tokens that start none of them.
    let sorts: Vec<usize> = (0..symbols.sorts.len()).filter(|&sort| fits(symbols.stand_ins[sort])).collect();
    let starts = |outer: usize, inner: usize| first[outer].contains(&symbols.stand_ins[inner]);
    let is_widest =
        |&&sort: &&usize| !sorts.iter().any(|&other| starts(other, sort) && (!starts(sort, other) || other < sort));
    let is_covered = |terminal: Terminal| sorts.iter().any(|&sort| first[sort].contains(&terminal));
    let tokens: Vec<Token> = syntax
        .tokens()
        .filter(|token| !is_covered(symbols.tokens[token.index()]) && fits(symbols.tokens[token.index()]))
        .collect();
    let mut expected: Vec<String> = tokens.iter().map(|&token| format!("`{}`", syntax.token(token).text())).collect();
    expected.extend(sorts.iter().filter(is_widest).map(|&sort| syntax.declared.sorts[sort].a_noun()));
    expected.extend(fits(Terminal::END).then(|| "the end".to_owned()));
    expected.dedup();
    let expected = one_of(&expected);

    let rest = &text[lexer.at..];
    let Some(first_char) = rest.chars().next() else {
        let span = Span::new(lexer.last_end, lexer.last_end);
        return Diagnostic::new(
            DiagnosticKind::UnexpectedEnd,
            span,
            format!("expected {expected}, but the text ends here"),
        )
        .with_hint(form_hint(syntax, &tokens, text));
    };
    let word = &rest[..name_length(rest).max(identifier_length(rest, true))];
    let length =
        candidates.iter().map(|token| token.end - lexer.at).max().unwrap_or(first_char.len_utf8()).max(word.len());
    let found = excerpt(&rest[..length]);
    let span = Span::new(lexer.at, lexer.at + length);
    let is_abbreviation = parser.abbreviations.is_some_and(|known| known.contains(word));
    let name_fits = !parser.metavariables && fits(symbols.identifier);
    if is_abbreviation && name_fits {
        return Diagnostic::new(
            DiagnosticKind::Capture,
            span,
            format!("`{found}` is an abbreviation, and is used as a variable here"),
        )
        .with_hint("give the abbreviation a name that no variable has");
    }
    let is_keyword = !word.is_empty() && syntax.is_keyword(word);
    let hint = if parser.metavariables && !word.is_empty() && !is_keyword && syntax.sort_named(word).is_none() {
        format!("`{found}` is neither a keyword nor a metavariable: declare it under `syntax`")
    } else if parser.metavariables {
        "a premise has the form of a judgment; anything else is a side condition, such as `n1 < n2` or `Γ(x) = t`"
            .to_owned()
    } else if is_keyword && name_fits && are_all_names(syntax, &sorts) {
        format!("`{found}` is a keyword, and cannot name a variable")
    } else if parser.abbreviations.is_some() && !word.is_empty() && !is_keyword && !is_abbreviation && !sorts.is_empty()
    {
        format!("if `{found}` is an abbreviation, define it on a line of its own: `{found} = ...`")
    } else {
        form_hint(syntax, &tokens, &text[..lexer.at])
    };
    Diagnostic::new(DiagnosticKind::Syntax, span, format!("expected {expected}, but found `{found}`")).with_hint(hint)
}

fn are_all_names(syntax: &Syntax, sorts: &[usize]) -> bool {
    sorts.iter().all(|&sort| matches!(syntax.declared.sorts[sort].kind, crate::SortKind::Identifier { .. }))
}

/// Shows the construct that was begun and that one of the `expected` tokens would continue.
fn form_hint(syntax: &Syntax, expected: &[Token], before: &str) -> String {
    let begun_at = |items: &[(Item, bool)]| match items {
        [(Item::Token(opener), _), rest @ ..]
            if rest.iter().any(|(item, _)| matches!(item, Item::Token(token) if expected.contains(token))) =>
        {
            let opener = syntax.token(*opener).text();
            before.rfind(opener).filter(|_| opener.starts_with(char::is_alphabetic))
        }
        _ => None,
    };
    let latest = syntax
        .constructors()
        .filter_map(|one| Some((begun_at(&syntax.constructor(one).notations[0].items)?, one)))
        .max();
    match latest {
        Some((_, constructor)) => format!("the form is `{}`", syntax.form(constructor)),
        None => "`bigstep rules` shows the grammar".to_owned(),
    }
}
