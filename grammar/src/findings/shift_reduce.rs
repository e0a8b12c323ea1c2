//! The shift/reduce trace.

use serde::Serialize;

use super::conflicts::show_action;
use crate::error::join;
use crate::tree::{Parsed, Step};
use crate::{Action, Grammar, Nonterminal, Table, Terminal};

/// A parser's situation, and what it does there.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ShiftReduceStep {
    /// The state under the stack: that of the start symbol.
    pub bottom: usize,
    /// The stack, bottom first.
    pub stack: Vec<StackEntry>,
    /// The tokens not yet shifted.
    pub input: Vec<String>,
    /// Both as one sentential form: `( <Sum> + ● 1 ) + 0`.
    pub form: String,
    /// What it does.
    pub action: ShiftReduceAction,
    /// The token shifted, the production reduced, or what an error expected.
    pub detail: String,
    /// The other actions of this cell, where it has a conflict.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub instead_of: Vec<String>,
}

/// A symbol on the stack.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct StackEntry {
    /// A nonterminal, or a token's text.
    pub symbol: String,
    /// The LALR(1) state after it.
    pub state: usize,
    /// A nonterminal's attributes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub value: Option<String>,
}

/// The kinds of [`ShiftReduceStep`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum ShiftReduceAction {
    /// Takes a token.
    Shift,
    /// Uses a production.
    Reduce,
    /// Is done.
    Accept,
    /// Cannot go on.
    Error,
}

impl ShiftReduceAction {
    /// Its name, in lower case.
    pub fn name(self) -> &'static str {
        ["shift", "reduce", "accept", "error"][self as usize]
    }
}

/// The steps of a parser that always takes a cell's first action, and whether it accepts.
pub(super) fn run_as_yacc(
    grammar: &Grammar,
    table: &Table,
    start: Nonterminal,
    input: &[Terminal],
) -> (Vec<Step>, bool) {
    let mut stack = vec![table.start_state(start)];
    let (mut steps, mut position) = (Vec::new(), 0);
    // Where the last token was shifted. A cycle in the grammar can make yacc reduce for ever.
    let (mut settled, mut height) = (0, 1);
    loop {
        let next = input.get(position).copied().unwrap_or(Terminal::END);
        let step = match table.actions(stack[stack.len() - 1], next).first() {
            Some(Action::Shift(_)) => Step::Shift(next),
            Some(&Action::Reduce(id)) => Step::Reduce(id),
            last => return (steps, last.is_some()),
        };
        if steps.len() - settled > (height + 1) * (grammar.productions().len() + 1) || steps.len() > 4_000_000 {
            steps.truncate(settled);
            return (steps, false);
        }
        table.take(grammar, &mut stack, next, step);
        steps.push(step);
        if step.terminal().is_some() {
            position += 1;
            (settled, height) = (steps.len(), stack.len());
        }
    }
}

pub(crate) fn trace(
    table: &Table,
    start: Nonterminal,
    parsed: &Parsed,
    input: &[Terminal],
    accepted: bool,
) -> Vec<ShiftReduceStep> {
    let grammar = &parsed.file.grammar;
    let mut states = vec![table.start_state(start)];
    let mut stack: Vec<StackEntry> = Vec::new();
    let mut trace = Vec::new();
    let mut position = 0;
    for node in 0..=parsed.steps.len() {
        let step = parsed.steps.get(node).copied();
        let next = input.get(position).copied().unwrap_or(Terminal::END);
        let top = states[states.len() - 1];
        let (action, detail) = match step {
            Some(Step::Shift(_)) => (ShiftReduceAction::Shift, parsed.texts[position].to_owned()),
            Some(Step::Reduce(id)) => (ShiftReduceAction::Reduce, grammar.show_production(id)),
            None if accepted => (ShiftReduceAction::Accept, String::new()),
            None if !table.actions(top, next).is_empty() => {
                (ShiftReduceAction::Error, "would reduce for ever".to_owned())
            }
            None => {
                let possible = grammar.columns().filter(|&t| !table.actions(top, t).is_empty());
                let names = join(possible.map(|t| grammar.describe(t)).collect(), "or");
                let detail =
                    if names.is_empty() { "no actions".to_owned() } else { format!("actions only on {names}") };
                (ShiftReduceAction::Error, format!("state {} has {detail}", top.index()))
            }
        };
        let is_other = |other: &&Action| match (**other, step) {
            (Action::Shift(_), Some(Step::Shift(_))) => false,
            (Action::Reduce(id), Some(Step::Reduce(taken))) => id != taken,
            (other, None) => accepted && other != Action::Accept,
            _ => true,
        };
        let others = table.actions(top, next).iter().filter(is_other);
        let rest = &parsed.texts[position..];
        let symbols = stack.iter().map(|entry| entry.symbol.as_str());
        trace.push(ShiftReduceStep {
            form: Vec::from_iter(symbols.chain(["●"]).chain(rest.iter().copied())).join(" "),
            bottom: states[0].index(),
            stack: stack.clone(),
            input: rest.iter().map(|&text| text.to_owned()).collect(),
            action,
            detail,
            instead_of: others.map(|&other| show_action(parsed.file, other)).collect(),
        });
        let Some(step) = step else { break };
        table.take(grammar, &mut states, next, step);
        stack.truncate(states.len() - 2);
        let is_token = parsed.is_token(node);
        stack.push(StackEntry {
            symbol: if is_token { parsed.texts[position] } else { parsed.name(node) }.to_owned(),
            state: states[states.len() - 1].index(),
            value: parsed.value(node).filter(|_| !is_token),
        });
        position += usize::from(is_token);
    }
    trace
}
