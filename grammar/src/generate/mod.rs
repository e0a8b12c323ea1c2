//! Writes a recursive-descent parser for an LL(1) grammar: a whole program with its scanner.

mod ocaml;
mod rust;

use rustc_hash::FxHashSet;

use crate::error::join;
use crate::file::bare;
use crate::ll::Predictions;
use crate::pattern::Pattern;
use crate::recursion::Corners;
use crate::{GrammarError, GrammarFile, Nonterminal, Sets, Symbol, Terminal, scan};

/// The languages that a parser can be written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ParserLanguage {
    /// For `ocaml parser.ml`.
    OCaml,
    /// For `rustc parser.rs`.
    Rust,
}

/// The source of a program that parses each line of its input and prints the tree.
pub fn generate_parser(file: &GrammarFile, language: ParserLanguage) -> Result<String, GrammarError> {
    let grammar = &file.grammar;
    let sets = Sets::new(grammar);
    let predictions = Predictions::new(grammar, &sets);
    let recursive = Corners::new(grammar, &sets).left_recursive();
    let recursion =
        recursive.first().map(|group| format!("`{}` is left-recursive", grammar.nonterminal_name(group[0])));
    if let Some(why) = recursion.or_else(|| predictions.obstacle()) {
        return Err(GrammarError::new(format!("the grammar is not LL(1): {why}"))
            .with_hint("--remove-left-recursion and --left-factor may make it so"));
    }
    let plan = Plan::new(file, &predictions);
    Ok(match language {
        ParserLanguage::OCaml => ocaml::write(&plan),
        ParserLanguage::Rust => rust::write(&plan),
    })
}

/// The parser, in no particular language.
struct Plan<'f> {
    /// A constructor for each terminal, `End` first.
    kinds: Vec<String>,
    /// Each terminal as an error message names it.
    descriptions: Vec<String>,
    literals: Vec<(&'f str, Terminal)>,
    /// With no terminal, a match is skipped.
    patterns: Vec<(&'f Pattern, Option<Terminal>)>,
    /// The start symbol's first.
    functions: Vec<Function<'f>>,
}

struct Function<'f> {
    name: String,
    label: &'f str,
    branches: Vec<Branch>,
    /// What an error says was expected; none if every token has a branch.
    expected: Option<String>,
}

struct Branch {
    /// The production, in printable characters.
    comment: String,
    kinds: Vec<String>,
    calls: Vec<Call>,
}

enum Call {
    Expect(String),
    Parse(String),
}

impl<'f> Plan<'f> {
    fn new(file: &'f GrammarFile, predictions: &Predictions) -> Self {
        let grammar = &file.grammar;
        let kinds = identifiers(grammar.terminals().map(|t| match t {
            Terminal::END => "End".to_owned(),
            _ => format!(
                "T{}",
                words(file.literal(t)).iter().map(|w| w[..1].to_uppercase() + &w[1..]).collect::<String>()
            ),
        }));
        let names = identifiers(
            grammar.nonterminals().map(|n| format!("parse_{}", words(grammar.nonterminal_name(n)).join("_"))),
        );
        let mut order: Vec<Nonterminal> = vec![file.start()];
        let mut seen = FxHashSet::from_iter([file.start()]);
        let mut functions = Vec::new();
        while let Some(&own) = order.get(functions.len()) {
            let mut branches = Vec::new();
            for &id in grammar.alternatives(own).iter().filter(|&&id| predictions.tokens(id).next().is_some()) {
                let rhs = &grammar.production(id).rhs;
                order.extend(rhs.iter().filter_map(|s| s.nonterminal()).filter(|&n| seen.insert(n)));
                let call = |symbol: &Symbol| match symbol {
                    Symbol::Terminal(terminal) => Call::Expect(kinds[terminal.index()].clone()),
                    Symbol::Nonterminal(inner) => Call::Parse(names[inner.index()].clone()),
                };
                branches.push(Branch {
                    comment: printable(&grammar.show_production(id)),
                    kinds: predictions.tokens(id).map(|t| kinds[t.index()].clone()).collect(),
                    calls: rhs.iter().map(call).collect(),
                });
            }
            let possible = grammar.columns().filter(|&t| !predictions.choices(own, t).is_empty());
            let possible: Vec<String> = possible.map(|t| grammar.describe(t)).collect();
            functions.push(Function {
                name: names[own.index()].clone(),
                label: grammar.nonterminal_name(own),
                branches,
                expected: (possible.len() < kinds.len()).then(|| join(possible, "or")),
            });
        }
        let named = scan::patterns(file).into_iter().map(|(pattern, t)| (pattern, Some(t)));
        Plan {
            descriptions: grammar.terminals().map(|t| grammar.describe(t)).collect(),
            kinds,
            literals: scan::literals(file),
            patterns: named.chain(file.skipped.iter().map(|pattern| (pattern, None))).collect(),
            functions,
        }
    }
}

const MARKS: &str = "+ plus - minus * star / slash ( lparen ) rparen { lbrace } rbrace [ lbracket \
    ] rbracket , comma ; semi : colon . dot = equal < less > greater ! bang ? question & amp | bar \
    ^ caret % percent ' prime ~ tilde @ at # hash $ dollar";

/// A name as lower-case ASCII words.
fn words(name: &str) -> Vec<String> {
    let marks: Vec<&str> = MARKS.split(' ').collect();
    let spell = |c: char| match marks.chunks(2).find(|pair| pair[0].starts_with(c)) {
        _ if c.is_ascii_alphanumeric() => c.to_ascii_lowercase().to_string(),
        _ if " _".contains(c) || c == '-' && name.contains(char::is_alphabetic) => " ".to_owned(),
        Some(pair) => format!(" {} ", pair[1]),
        None => format!(" u{:x} ", u32::from(c)),
    };
    let spelt: String = bare(name).chars().map(spell).collect();
    let words: Vec<String> = spelt.split_whitespace().map(str::to_owned).collect();
    if words.is_empty() { vec!["blank".to_owned()] } else { words }
}

/// Numbers the names that would be the same.
fn identifiers(names: impl Iterator<Item = String>) -> Vec<String> {
    let mut taken = FxHashSet::default();
    let unique = |name: String| {
        let numbered = (2..).map(|number| format!("{name}{number}"));
        std::iter::once(name.clone()).chain(numbered).find(|name| taken.insert(name.clone()))
    };
    names.filter_map(unique).collect()
}

/// Text that can stand in a one-line comment.
fn printable(text: &str) -> String {
    let safe = |c: char| c.is_ascii_graphic() || c.is_alphanumeric() || " →".contains(c);
    text.chars().map(|c| if safe(c) { c } else { '?' }).collect()
}

/// Fills each `@@` of a template in turn, so that nothing filled in is looked at again.
fn fill(template: &str, parts: &[String]) -> String {
    let parts = parts.iter().map(String::as_str).chain([""]);
    template.split("@@").zip(parts).flat_map(|(fixed, part)| [fixed, part]).collect()
}
