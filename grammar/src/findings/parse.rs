//! Parsing one input: its tokens, trees, derivations and traces, or why it has none.

use std::ops::Range;

use serde::Serialize;

use super::{DescentStep, MAX_STATES, ShiftReduceStep, descent, shift_reduce};
use crate::error::{join, line_and_column};
use crate::forest::{Failure, Forest, Trees};
use crate::scan::{Scan, scan};
use crate::tree::{Parsed, Step};
use crate::{Grammar, GrammarError, GrammarFile, Nonterminal, Table, Terminal, Tree, TreeCount};

/// Derivations and traces grow with the square of a tree, so they stop at this many nodes.
pub(super) const MAX_TRACED: usize = 1_000;
const MAX_TREES: usize = 1_000;

/// Computes synthesized attributes. This crate only shows them.
pub trait Attributes {
    /// For each step, the attributes of the node that it makes, as text. The steps may stop short
    /// of a whole tree. `texts` has the text of each token.
    fn values(&self, steps: &[Step], texts: &[&str]) -> Vec<Option<String>>;
}

/// What to put in a [`Parse`].
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct ParseOptions<'a> {
    /// How many trees to write out, up to 1,000.
    pub trees: usize,
    /// Which of them the traces follow, from 0.
    pub traced: usize,
    /// What computes the attributes.
    pub attributes: Option<&'a dyn Attributes>,
}

impl Default for ParseOptions<'_> {
    fn default() -> Self {
        ParseOptions { trees: 5, traced: 0, attributes: None }
    }
}

/// An input, parsed under the grammar's precedence.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Parse {
    /// Whether it has a tree.
    pub accepted: bool,
    /// The first start symbol that derives it, or else the one that gets furthest.
    pub start: String,
    /// How many it has.
    pub count: TreeCount,
    /// Its tokens, as far as it could be scanned.
    pub tokens: Vec<ScannedToken>,
    /// The first few trees. The very first is the one that yacc builds, if yacc builds one.
    pub trees: Vec<Reading>,
    /// Why it has none.
    pub rejection: Option<Rejection>,
    /// The steps of the LALR(1) parser, up to acceptance or the error.
    pub shift_reduce: Option<Vec<ShiftReduceStep>>,
    /// The steps of a recursive-descent parser.
    pub descent: Option<Vec<DescentStep>>,
    /// How the grammar was read.
    pub notes: Vec<String>,
    /// What is missing here because of a bound.
    pub left_out: Vec<String>,
}

/// A token of the input.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ScannedToken {
    /// Its kind.
    pub terminal: String,
    /// Its text.
    pub text: String,
    /// Its bytes in the input.
    pub span: Range<usize>,
}

/// One tree of an input.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Reading {
    /// The attributes of the root.
    pub value: Option<String>,
    /// The parse tree.
    pub tree: Tree,
    /// The tree without chains, empty parts and parentheses.
    pub abstract_tree: Tree,
    /// The sentential forms of the leftmost derivation.
    pub leftmost: Option<Vec<String>>,
    /// The sentential forms of the rightmost derivation.
    pub rightmost: Option<Vec<String>>,
}

/// The first place at which an input cannot go on to be a sentence.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Rejection {
    /// What was expected and what was found, in a sentence.
    pub message: String,
    /// The line, from 1.
    pub line: usize,
    /// The character in that line, from 1.
    pub column: usize,
    /// The bytes of what was found.
    pub span: Range<usize>,
    /// What was found; none at the end of the input.
    pub found: Option<String>,
    /// The terminals that could have come, with `$` for the end.
    pub expected: Vec<String>,
    /// That line of the input.
    #[serde(skip)]
    pub source_line: String,
}

impl Parse {
    /// Scans and parses `input`. A rejection is an answer, not an error.
    pub fn new(file: &GrammarFile, input: &str, options: &ParseOptions) -> Result<Self, GrammarError> {
        // A terminal that no rule has stands for text that cannot be scanned.
        let mut grammar = file.grammar.clone();
        let unreadable = grammar.add_terminal("?");
        let table = Table::lalr1(&grammar, MAX_STATES)?;
        let input = if input.trim() == "ε" && file.terminal("ε").is_none() { "" } else { input };
        let scanned = scan(file, input)?;
        let mut terminals: Vec<Terminal> = scanned.tokens.iter().map(|t| t.terminal).collect();
        let mut texts: Vec<&str> = scanned.tokens.iter().map(|t| &input[t.span.clone()]).collect();
        if let Some(at) = scanned.stuck_at {
            terminals.push(unreadable);
            texts.extend(input[at..].split(char::is_whitespace).next());
        }
        let parsed = |steps: Vec<Step>| {
            let values = options.attributes.map(|a| a.values(&steps, &texts)).unwrap_or_default();
            Parsed { texts: texts.clone(), values, ..Parsed::new(file, steps) }
        };

        let (start, outcome) = from_best_start(&grammar, &table, &terminals)?;
        let (as_yacc, yacc_accepts) = shift_reduce::run_as_yacc(&grammar, &table, start, &terminals);
        let (count, runs, rejection) = match outcome {
            Ok(trees) => (trees.count(), first_runs(&trees, yacc_accepts.then_some(&as_yacc), options)?, None),
            Err(failure) => (TreeCount::zero(), Vec::new(), Some(reject(file, input, &scanned, failure))),
        };

        let accepted = rejection.is_none();
        let traced = parsed(runs.get(options.traced).cloned().unwrap_or(as_yacc));
        let is_small = |parsed: &Parsed| parsed.steps.len().max(texts.len()) <= MAX_TRACED;
        let mut left_out = Vec::new();
        if !is_small(&traced) || runs.iter().any(|run| run.len() > MAX_TRACED) {
            left_out.push(format!("Derivations and traces are written out for trees of up to {MAX_TRACED} nodes."));
        }
        let reading = |steps| {
            let parsed = parsed(steps);
            Reading {
                value: parsed.value(parsed.root()),
                tree: parsed.parse_tree(),
                abstract_tree: parsed.abstract_tree(),
                leftmost: is_small(&parsed).then(|| parsed.derivation(true)),
                rightmost: is_small(&parsed).then(|| parsed.derivation(false)),
            }
        };
        let token = |token: &crate::scan::Token| ScannedToken {
            terminal: grammar.terminal_name(token.terminal).to_owned(),
            text: input[token.span.clone()].to_owned(),
            span: token.span.clone(),
        };
        Ok(Parse {
            accepted,
            start: grammar.nonterminal_name(start).to_owned(),
            count,
            tokens: scanned.tokens.iter().map(token).collect(),
            trees: runs.into_iter().take(options.trees).map(reading).collect(),
            rejection,
            shift_reduce: is_small(&traced).then(|| shift_reduce::trace(&table, start, &traced, &terminals, accepted)),
            descent: is_small(&traced)
                .then(|| descent::trace(&grammar, start, &terminals, &texts, accepted.then_some(&traced))),
            notes: file.notes.clone(),
            left_out,
        })
    }
}

/// The first start symbol that derives `input`, or else the one that gets furthest.
fn from_best_start<'g>(
    grammar: &'g Grammar,
    table: &'g Table,
    input: &[Terminal],
) -> Result<(Nonterminal, Result<Trees<'g>, Failure>), GrammarError> {
    let mut start = grammar.starts()[0];
    let mut outcome = Forest::parse(grammar, table, start, input)?;
    for &other in &grammar.starts()[1..] {
        let Err(Failure { position, .. }) = outcome else { break };
        let again = Forest::parse(grammar, table, other, input)?;
        if again.as_ref().err().is_none_or(|failure| failure.position > position) {
            (start, outcome) = (other, again);
        }
    }
    Ok((start, outcome))
}

/// As many trees as the options need, that of yacc first.
fn first_runs(
    trees: &Trees,
    as_yacc: Option<&Vec<Step>>,
    options: &ParseOptions,
) -> Result<Vec<Vec<Step>>, GrammarError> {
    let wanted = options.trees.max(options.traced.saturating_add(1)).min(MAX_TREES);
    let mut runs = trees.first(wanted)?;
    runs.sort_unstable();
    if let Some(as_yacc) = as_yacc {
        runs.retain(|run| run != as_yacc);
        runs.insert(0, as_yacc.clone());
        runs.truncate(wanted);
    }
    if options.traced >= runs.len() {
        let message = format!("there is no tree {} to trace", options.traced.saturating_add(1));
        return Err(GrammarError::new(message).with_hint(format!("choose from 1 to {}", runs.len())));
    }
    Ok(runs)
}

fn reject(file: &GrammarFile, input: &str, scanned: &Scan, failure: Failure) -> Rejection {
    let grammar = &file.grammar;
    let token = scanned.tokens.get(failure.position);
    let span = match (token, scanned.stuck_at) {
        (Some(token), _) => token.span.clone(),
        (None, Some(at)) => at..at + input[at..].chars().next().map_or(0, char::len_utf8),
        (None, None) => input.trim_end().len()..input.trim_end().len(),
    };
    let found = (!span.is_empty()).then(|| input[span.clone()].to_owned());
    let expected = join(failure.expected.iter().map(|&t| grammar.describe(t)).collect(), "or");
    let message = match (&found, token) {
        _ if expected.is_empty() => "no sentence of the grammar begins this way".to_owned(),
        (None, _) => format!("expected {expected}, but the input ends"),
        (Some(text), None) => format!("expected {expected}, found `{text}`, which begins no token"),
        (Some(text), _) if failure.expected.contains(&Terminal::END) => {
            format!("expected {expected}, found `{text}`: input is left over after a whole sentence")
        }
        (Some(text), _) => format!("expected {expected}, found `{text}`"),
    };
    let (line, column) = line_and_column(input, span.start);
    Rejection {
        message,
        line,
        column,
        span,
        found,
        expected: grammar.names(failure.expected),
        source_line: input.lines().nth(line - 1).unwrap_or("").to_owned(),
    }
}
