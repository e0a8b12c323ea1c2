//! Shortest strings: what each nonterminal derives, and what surrounds it in a sentence.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::tree::Step;
use crate::{Grammar, Nonterminal, ProductionId, Symbol};

/// The length of what does not exist. Sums saturate at it.
pub(crate) const NEVER: u32 = u32::MAX;

/// Shortest trees can be exponential in the grammar.
const MAX_STEPS: usize = 10_000;

pub(crate) struct Shortest {
    lengths: Vec<u32>,
    /// The production at the root of a shortest tree; none if the nonterminal derives no string.
    roots: Vec<Option<ProductionId>>,
}

impl Shortest {
    /// Knuth, *A generalization of Dijkstra's algorithm* (1977).
    pub fn new(grammar: &Grammar) -> Self {
        let count = grammar.nonterminals().len();
        let mut this = Shortest { lengths: vec![NEVER; count], roots: vec![None; count] };
        let mut users = vec![Vec::new(); count];
        let mut missing = vec![0; grammar.productions().len()];
        let mut ready = BinaryHeap::new();
        for (id, production) in grammar.productions() {
            for inner in production.rhs.iter().filter_map(|s| s.nonterminal()) {
                users[inner.index()].push(id);
                missing[id.index()] += 1;
            }
            if missing[id.index()] == 0 {
                ready.push(Reverse((this.of_all(&production.rhs), id)));
            }
        }
        while let Some(Reverse((length, id))) = ready.pop() {
            let lhs = grammar.production(id).lhs.index();
            if this.roots[lhs].is_some() {
                continue;
            }
            this.roots[lhs] = Some(id);
            this.lengths[lhs] = length.min(NEVER - 1);
            for &user in &users[lhs] {
                missing[user.index()] -= 1;
                if missing[user.index()] == 0 {
                    ready.push(Reverse((this.of_all(&grammar.production(user).rhs), user)));
                }
            }
        }
        this
    }

    pub fn of(&self, symbol: Symbol) -> u32 {
        symbol.nonterminal().map_or(1, |n| self.lengths[n.index()])
    }

    pub fn of_all(&self, symbols: &[Symbol]) -> u32 {
        (symbols.iter()).fold(0, |sum, &symbol| sum.saturating_add(self.of(symbol)))
    }

    pub fn is_productive(&self, symbol: Symbol) -> bool {
        self.of(symbol) != NEVER
    }

    /// Appends the steps of a shortest tree, unless there is none or it is enormous.
    pub fn push_tree(&self, grammar: &Grammar, root: Symbol, steps: &mut Vec<Step>) -> Option<()> {
        let from = steps.len();
        let mut pending = vec![root];
        while let Some(symbol) = pending.pop() {
            steps.push(match symbol {
                Symbol::Terminal(terminal) => Step::Shift(terminal),
                Symbol::Nonterminal(inner) => {
                    let id = self.roots[inner.index()].filter(|_| steps.len() < MAX_STEPS)?;
                    pending.extend(&grammar.production(id).rhs);
                    Step::Reduce(id)
                }
            });
        }
        steps[from..].reverse();
        Some(())
    }

    /// For each nonterminal, the fewest tokens around it in a sentence of one of `starts`.
    /// None for a nonterminal that takes part in no sentence.
    pub fn contexts(&self, grammar: &Grammar, starts: &[Nonterminal]) -> Vec<Option<u32>> {
        let mut contexts = vec![None; self.lengths.len()];
        let productive = starts.iter().filter(|&&s| self.is_productive(s.into()));
        let mut queue: BinaryHeap<_> = productive.map(|&start| Reverse((0u32, start))).collect();
        while let Some(Reverse((around, nonterminal))) = queue.pop() {
            if contexts[nonterminal.index()].is_some() {
                continue;
            }
            contexts[nonterminal.index()] = Some(around);
            for &id in grammar.alternatives(nonterminal) {
                let rhs = &grammar.production(id).rhs;
                if !rhs.iter().all(|&symbol| self.is_productive(symbol)) {
                    continue;
                }
                let whole = self.of_all(rhs);
                for inner in rhs.iter().filter_map(|symbol| symbol.nonterminal()) {
                    let others = whole - self.of(inner.into());
                    queue.push(Reverse((around.saturating_add(others), inner)));
                }
            }
        }
        contexts
    }
}
