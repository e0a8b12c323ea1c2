//! Reads BNF, arrow notation or EBNF, one stage after another.

use rustc_hash::FxHashSet;

use super::builder::Builder;
use super::declarations::Declarations;
use super::ebnf::{self, Alternatives, Dialect, Expander};
use super::pieces::{self, Kind, Names, Piece};
use super::rules::{self, Outline, Sign};
use super::words::Splitter;
use super::{MAX_SYMBOLS, ReadOptions, markup, too_many};
use crate::error::list;
use crate::{GrammarError, GrammarFile};

pub(super) fn read(text: &str, options: &ReadOptions) -> Result<GrammarFile, GrammarError> {
    let (plain, latex) = markup::strip(text);
    let outline = rules::outline(plain, latex)?;
    if outline.rules.len() > MAX_SYMBOLS {
        return Err(too_many("productions"));
    }
    let mut declared = Declarations::default();
    for directive in &outline.directives {
        let added = declared.add(directive);
        added.map_err(|error| error.at(directive.span.clone()))?;
    }
    let heads: Vec<String> = outline.rules.iter().map(|r| r.name.clone()).collect();
    let names = Names::new(heads.iter().cloned());
    let mut bodies = bodies(&outline, &names);
    let mut notes = Vec::new();

    let mut vocabulary: FxHashSet<&str> = options.vocabulary.iter().map(String::as_str).collect();
    vocabulary.extend(declared.tokens.iter().map(|token| token.0.as_str()));
    vocabulary.extend(declared.levels.operators().iter().filter(|name| name.starts_with(char::is_alphabetic)));
    let splitter = Splitter { names: &names, vocabulary, style: options.symbols.or(declared.options.symbols), latex };
    let split = splitter.split(&mut bodies);
    if let (Some(word), None) = (&split, splitter.style) {
        notes.push(format!(
            "Symbols run together, so `{word}` is several; `%symbols words` or `--symbols words` reads it as one."
        ));
    }

    let ebnf = options.ebnf.or(declared.options.ebnf);
    let dialect =
        ebnf.map_or_else(|| ebnf::dialect(&heads, &bodies, &names), |on| Dialect { groups: on, brackets: on });
    let mut expander = Expander::new(dialect, ebnf == Some(true), &bodies, &names);
    let mut rules = Vec::new();
    for (head, body) in heads.into_iter().zip(&bodies) {
        let alternatives = expander.alternatives(&head, body)?;
        rules.push((head, fill_ranges(alternatives)?));
    }
    if !expander.helpers.is_empty() {
        let helpers = list(expander.helpers.iter().take(8).map(|rule| &rule.0), "and");
        notes.push(format!(
            "Read as EBNF, with helper rules such as {helpers}; `%bnf` or `--bnf` reads the marks as terminals."
        ));
    }
    for (name, alternatives) in expander.helpers {
        rules.push((name, fill_ranges(alternatives)?));
    }

    let mut file = Builder::new(&rules, &declared, notes)?.build(rules, &declared)?;
    file.run_together = split.is_some();
    file.skipped = declared.skipped;
    Ok(file)
}

fn bodies(outline: &Outline, names: &Names) -> Vec<Vec<Piece>> {
    let body = |rule: &rules::Rule| {
        let mut pieces = pieces::pieces(&outline.text, rule.body.clone(), names);
        // With one alternative to a line, a bar before the first is for looks.
        let starts_line = |piece: &Piece| {
            let before = outline.text[..piece.span.start].trim_end_matches([' ', '\t']);
            piece.kind == Kind::Bar && before.ends_with('\n')
        };
        if pieces.first().is_some_and(|p| p.kind == Kind::Bar) && pieces.iter().any(starts_line) {
            pieces.remove(0);
        }
        pieces
    };
    let mut bodies: Vec<Vec<Piece>> = outline.rules.iter().map(body).collect();
    // ISO EBNF writes a comma between symbols.
    if outline.sign == Sign::Equals && ebnf::quotes_terminals(&bodies) {
        bodies.iter_mut().for_each(|b| b.retain(|p| !p.is_mark(",")));
    }
    bodies
}

/// Fills in `0 | 1 | ... | 9`.
fn fill_ranges(alternatives: Alternatives) -> Result<Alternatives, GrammarError> {
    let single = |alternative: Option<&Vec<Piece>>| match alternative?.as_slice() {
        [piece] if piece.text.len() == 1 => piece.text.chars().find(char::is_ascii_alphanumeric),
        _ => None,
    };
    let mut filled = Vec::new();
    for (index, alternative) in alternatives.iter().enumerate() {
        let dots = match &alternative[..] {
            [dots] if dots.kind == Kind::Mark && matches!(&*dots.text, "..." | "…") => dots,
            _ => {
                filled.push(alternative.clone());
                continue;
            }
        };
        let ends = single(filled.last()).zip(single(alternatives.get(index + 1)));
        let between = ends
            .map(|(low, high)| low..high)
            .filter(|range| !range.is_empty() && range.clone().all(|c| c.is_ascii_alphanumeric()));
        let between = between.ok_or_else(|| {
            GrammarError::new("cannot tell what the dots stand for")
                .at(dots.span.clone())
                .with_hint("they may stand between two digits or letters, as in `0 | ... | 9`; the terminal is '...'")
        })?;
        filled.extend(between.skip(1).map(|c| vec![Piece { kind: Kind::Quoted, text: c.to_string(), ..dots.clone() }]));
    }
    Ok(filled)
}
