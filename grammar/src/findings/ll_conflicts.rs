//! The conflicts of the LL(1) table, each with an input that reaches it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use serde::Serialize;

use crate::ll::Predictions;
use crate::shortest::{NEVER, Shortest};
use crate::{GrammarFile, Nonterminal, ProductionId, Sets, Symbol, Terminal};

/// One cell of the LL(1) table with several productions.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct LlConflict {
    /// The nonterminal to expand.
    pub nonterminal: String,
    /// The lookahead.
    pub terminal: String,
    /// The productions that fit.
    pub productions: Vec<String>,
    /// A shortest start of an input that reaches it, with `●` before the lookahead.
    pub example: Option<String>,
}

pub(super) fn describe(
    file: &GrammarFile,
    sets: &Sets,
    predictions: &Predictions,
    cells: &[(Nonterminal, Terminal)],
) -> Vec<LlConflict> {
    let grammar = &file.grammar;
    let shortest = Shortest::new(grammar);
    let describe = |&(nonterminal, terminal): &(Nonterminal, Terminal)| {
        let choices = predictions.choices(nonterminal, terminal).into_iter();
        let example = prefix(file, sets, &shortest, nonterminal, terminal).and_then(|symbols| {
            let mut steps = Vec::new();
            (symbols.iter()).try_for_each(|&symbol| shortest.push_tree(grammar, symbol, &mut steps))?;
            let read = steps.iter().filter_map(|step| step.terminal());
            let words = read.map(|t| file.literal(t)).chain(["●", file.literal(terminal)]);
            Some(words.collect::<Vec<_>>().join(" "))
        });
        LlConflict {
            nonterminal: grammar.nonterminal_name(nonterminal).to_owned(),
            terminal: grammar.terminal_name(terminal).to_owned(),
            productions: choices.map(|id| grammar.show_production(id)).collect(),
            example,
        }
    };
    cells.iter().map(describe).collect()
}

/// A nonterminal, and whether the lookahead can come right after it there.
type Place = (Nonterminal, bool);

/// The symbols, shortest in tokens, after which `goal` is expanded with `next` as lookahead.
fn prefix(
    file: &GrammarFile,
    sets: &Sets,
    shortest: &Shortest,
    goal: Nonterminal,
    next: Terminal,
) -> Option<Vec<Symbol>> {
    let grammar = &file.grammar;
    let begins = |symbol: &Symbol| match *symbol {
        Symbol::Terminal(terminal) => terminal == next,
        Symbol::Nonterminal(inner) => sets.begins(inner, next),
    };
    let mut came_by: FxHashMap<Place, Option<(Place, ProductionId, usize)>> = FxHashMap::default();
    let starts = grammar.starts().iter();
    let mut queue: BinaryHeap<_> = starts.map(|&s| Reverse((0u32, (s, next == Terminal::END), None))).collect();
    while let Some(Reverse((length, place, way))) = queue.pop() {
        if came_by.contains_key(&place) {
            continue;
        }
        came_by.insert(place, way);
        if place.0 == goal && (place.1 || sets.begins(goal, next)) {
            let back = std::iter::successors(way, |way| came_by[&way.0]);
            let parts: Vec<_> = back.map(|(_, id, dot)| &grammar.production(id).rhs[..dot]).collect();
            return Some(parts.into_iter().rev().flatten().copied().collect());
        }
        for &id in grammar.alternatives(place.0) {
            let rhs = &grammar.production(id).rhs;
            let mut before = length;
            for (dot, &symbol) in rhs.iter().enumerate() {
                if let (Symbol::Nonterminal(inner), true) = (symbol, before != NEVER) {
                    let rest = &rhs[dot + 1..];
                    let follows = sets.leading(rest).iter().any(begins) || place.1 && sets.all_nullable(rest);
                    queue.push(Reverse((before, (inner, follows), Some((place, id, dot)))));
                }
                before = before.saturating_add(shortest.of(symbol));
            }
        }
    }
    None
}
