//! The recursive-descent trace.

use serde::Serialize;

use super::parse::MAX_TRACED;
use crate::error::{join, list};
use crate::ll::Predictions;
use crate::tree::{Parsed, Step};
use crate::{Grammar, Nonterminal, ProductionId, Sets, Symbol, Terminal};

/// One thing that a recursive-descent parser does.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct DescentStep {
    /// How many calls are open.
    pub depth: usize,
    /// The next token's text, or `$`.
    pub lookahead: String,
    /// The tokens not yet matched.
    pub input: Vec<String>,
    /// What it does.
    pub action: DescentAction,
    /// The production chosen, the token matched, or why it cannot go on.
    pub detail: String,
    /// Set where the lookahead does not decide, and the trace follows the tree.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub guess: Option<String>,
}

/// The kinds of [`DescentStep`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum DescentAction {
    /// Calls a nonterminal's function, which chooses a production.
    Call,
    /// Takes a token.
    Match,
    /// Is done.
    Accept,
    /// Cannot go on.
    Error,
}

impl DescentAction {
    /// Its name, in lower case.
    pub fn name(self) -> &'static str {
        ["call", "match", "accept", "error"][self as usize]
    }
}

/// Follows `tree` if the input has one, and otherwise the LL(1) table as far as it decides.
pub(super) fn trace(
    grammar: &Grammar,
    start: Nonterminal,
    input: &[Terminal],
    texts: &[&str],
    tree: Option<&Parsed>,
) -> Vec<DescentStep> {
    let predictions = Predictions::new(grammar, &Sets::new(grammar));
    let mut trace = Vec::new();
    let mut position = 0;
    let mut pending = vec![(Symbol::from(start), 0, tree.map(Parsed::root))];
    loop {
        let next = input.get(position).copied().unwrap_or(Terminal::END);
        let (symbol, depth, node) = pending.pop().unwrap_or((Terminal::END.into(), 0, None));
        let mut step = DescentStep {
            depth,
            lookahead: texts.get(position).unwrap_or(&"$").to_string(),
            input: texts[position..].iter().map(|&text| text.to_owned()).collect(),
            action: DescentAction::Error,
            detail: String::new(),
            guess: None,
        };
        match symbol {
            _ if trace.len() > 2 * MAX_TRACED => step.detail = "the trace is too long to go on".to_owned(),
            Symbol::Terminal(Terminal::END) if next == Terminal::END => step.action = DescentAction::Accept,
            Symbol::Terminal(Terminal::END) => step.detail = "input is left over".to_owned(),
            Symbol::Terminal(terminal) if terminal == next => {
                (step.action, step.detail) = (DescentAction::Match, step.lookahead.clone());
                position += 1;
            }
            Symbol::Terminal(terminal) => step.detail = format!("expected {}", grammar.describe(terminal)),
            Symbol::Nonterminal(called) => {
                let choices = predictions.choices(called, next);
                let guide = tree.zip(node);
                let chosen = match (guide.map(|(tree, node)| tree.steps[node]), &choices[..]) {
                    (Some(Step::Reduce(id)), _) | (None, &[id]) => Some(id),
                    _ => None,
                };
                step.detail = chosen
                    .map_or_else(|| stuck(grammar, &predictions, called, &choices), |id| grammar.show_production(id));
                if let Some(id) = chosen {
                    step.action = DescentAction::Call;
                    step.guess = guess(grammar, id, &choices);
                    let below = grammar.production(id).rhs.iter().enumerate().rev();
                    pending.extend(below.map(|(place, &symbol)| {
                        (symbol, depth + 1, guide.map(|(tree, node)| tree.children[node][place]))
                    }));
                }
            }
        }
        let ends = matches!(step.action, DescentAction::Accept | DescentAction::Error);
        trace.push(step);
        if ends {
            return trace;
        }
    }
}

fn guess(grammar: &Grammar, chosen: ProductionId, choices: &[ProductionId]) -> Option<String> {
    let production = grammar.production(chosen);
    if production.rhs.first() == Some(&production.lhs.into()) {
        return Some("left recursion: a real parser would call itself for ever".to_owned());
    }
    let other = choices.iter().find(|&&id| id != chosen)?;
    Some(format!("the lookahead also fits `{}`", grammar.show_production(*other)))
}

fn stuck(grammar: &Grammar, predictions: &Predictions, called: Nonterminal, choices: &[ProductionId]) -> String {
    let name = grammar.nonterminal_name(called);
    if !choices.is_empty() {
        let productions = list(choices.iter().map(|&id| grammar.show_production(id)), "and");
        return format!("`{name}` cannot choose between {productions}");
    }
    let possible = grammar.columns().filter(|&t| !predictions.choices(called, t).is_empty());
    match join(possible.map(|t| grammar.describe(t)).collect(), "or") {
        none if none.is_empty() => format!("`{name}` derives no string"),
        expected => format!("`{name}` expected {expected}"),
    }
}
