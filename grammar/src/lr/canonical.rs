//! The canonical LR(1) automaton: Knuth, *On the translation of languages from left to right*
//! (1965). An item carries all of its lookaheads as one set.

use rustc_hash::FxHashMap;

use super::automaton::{Automaton, Items, StateId, TooLarge, column, state_bound};
use crate::bits::BitRows;
use crate::{Grammar, Sets, Terminal};

/// Closes kernels of items with lookaheads.
pub(super) struct Closer<'g> {
    grammar: &'g Grammar,
    items: Items,
    /// For each item, FIRST of what follows the symbol after its dot, and whether that can vanish.
    beyond: BitRows,
    open_ended: Vec<bool>,
    seen: Vec<bool>,
    /// The lookaheads of each nonterminal's items in the last closure.
    expected: BitRows,
    /// The last closure, kernel first.
    pub closure: Vec<u32>,
}

impl<'g> Closer<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        let (items, sets) = (Items::new(grammar), Sets::new(grammar));
        let terminals = grammar.terminals().len();
        let mut beyond = BitRows::new(items.rule.len(), terminals);
        let mut open_ended = vec![true; items.rule.len()];
        for (id, production) in grammar.productions() {
            let first = items.first_of_rule[id.index()] as usize;
            for dot in 0..production.rhs.len() {
                sets.add_first(&production.rhs[dot + 1..], &mut beyond, first + dot);
                open_ended[first + dot] = sets.all_nullable(&production.rhs[dot + 1..]);
            }
        }
        Closer {
            grammar,
            items,
            beyond,
            open_ended,
            seen: vec![false; grammar.nonterminals().len()],
            expected: BitRows::new(grammar.nonterminals().len(), terminals),
            closure: Vec::new(),
        }
    }

    /// The lookaheads of each item of the closure. Those of the kernel start at row `from`.
    pub fn close(&mut self, kernel: &[u32], lookaheads: &BitRows, from: usize) -> BitRows {
        self.closure.clear();
        self.closure.extend_from_slice(kernel);
        self.items.close(self.grammar, &mut self.closure, &mut self.seen);
        let lhs = |item: u32| self.items.production(item).map(|id| self.grammar.production(id).lhs);
        let mut passes_on = Vec::new();
        for (position, &item) in self.closure.iter().enumerate() {
            let after_dot = self.items.after_dot[item as usize];
            let Some(inner) = after_dot.and_then(|symbol| symbol.nonterminal()) else {
                continue;
            };
            self.expected.extend(inner.index(), self.beyond.row(item as usize));
            if self.open_ended[item as usize] && position < kernel.len() {
                self.expected.extend(inner.index(), lookaheads.row(from + position));
            } else if self.open_ended[item as usize] {
                passes_on.extend(lhs(item).map(|lhs| (inner.index(), lhs.index())));
            }
        }
        let mut grew = true;
        while std::mem::take(&mut grew) {
            for &(into, from) in &passes_on {
                grew |= self.expected.merge(into, from);
            }
        }
        let mut rows = BitRows::new(0, self.grammar.terminals().len());
        (0..kernel.len()).for_each(|position| rows.push(lookaheads.row(from + position)));
        let added = || self.closure[kernel.len()..].iter().filter_map(|&item| lhs(item));
        added().for_each(|lhs| rows.push(self.expected.row(lhs.index())));
        added().for_each(|lhs| self.expected.clear(lhs.index()));
        rows
    }
}

/// The work of a state grows with its closure, so their total is bounded too.
const ITEMS_PER_STATE: usize = 400;

/// The automaton, and one row of terminals for each of its reductions.
pub(super) fn lr1(grammar: &Grammar, max_states: usize) -> Result<(Automaton, BitRows), TooLarge> {
    let max_states = state_bound(grammar, max_states);
    let terminals = grammar.terminals().len();
    let mut this = Automaton::empty(grammar);
    let mut closer = Closer::new(grammar);
    let mut of_kernels = BitRows::new(this.starts.len(), terminals);
    let mut of_reductions = BitRows::new(0, terminals);
    for (state, &item) in this.items.starts().iter().enumerate() {
        this.kernels.push([item]);
        of_kernels.insert(state, Terminal::END.index());
    }
    let mut known: FxHashMap<Box<[u64]>, StateId> = FxHashMap::default();
    let mut moved = vec![Vec::new(); terminals + grammar.nonterminals().len()];
    let (mut symbols, mut complete, mut key) = (Vec::new(), Vec::new(), Vec::new());
    let (mut state, mut work) = (0, 0);
    while state < this.kernels.len() {
        if this.kernels.len() > max_states || work > max_states.saturating_mul(ITEMS_PER_STATE) {
            return Err(TooLarge { max_states });
        }
        let from = this.kernels.range(state).start;
        let rows = closer.close(this.kernels.get(state), &of_kernels, from);
        work += closer.closure.len();
        for (row, &item) in closer.closure.iter().enumerate() {
            let Some(symbol) = this.items.after_dot[item as usize] else {
                complete.push((item, row));
                continue;
            };
            let kernel = &mut moved[column(symbol, terminals)];
            if kernel.is_empty() {
                symbols.push(symbol);
            }
            kernel.push((item + 1, row));
        }
        complete.sort_unstable();
        complete.iter().for_each(|&(_, row)| of_reductions.push(rows.row(row)));
        this.reductions.push(complete.drain(..).map(|(item, _)| item));
        this.transitions.push(symbols.drain(..).map(|symbol| {
            let kernel = &mut moved[column(symbol, terminals)];
            kernel.sort_unstable();
            key.clear();
            for &(item, row) in kernel.iter() {
                key.push(u64::from(item));
                key.extend_from_slice(rows.row(row));
            }
            let target = known.get(&key[..]).copied().unwrap_or_else(|| {
                let fresh = StateId::new(this.kernels.len());
                known.insert(key[..].into(), fresh);
                this.kernels.push(kernel.iter().map(|&(item, _)| item));
                kernel.iter().for_each(|&(_, row)| of_kernels.push(rows.row(row)));
                fresh
            });
            kernel.clear();
            (symbol, target)
        }));
        state += 1;
    }
    Ok((this, of_reductions))
}

/// The lookaheads of every kernel item of an LALR(1) or LR(1) automaton, by propagation.
pub(super) fn kernel_lookaheads(automaton: &Automaton, closer: &mut Closer) -> BitRows {
    let kernels = &automaton.kernels;
    let mut lookaheads = BitRows::new(kernels.total(), closer.grammar.terminals().len());
    (0..automaton.starts.len()).for_each(|state| lookaheads.insert(state, Terminal::END.index()));
    let mut dirty = vec![true; kernels.len()];
    while dirty.contains(&true) {
        for state in 0..kernels.len() {
            if !std::mem::take(&mut dirty[state]) {
                continue;
            }
            let rows = closer.close(kernels.get(state), &lookaheads, kernels.range(state).start);
            let targets: FxHashMap<_, _> = automaton.transitions.get(state).iter().copied().collect();
            for (row, &item) in closer.closure.iter().enumerate() {
                if let Some(symbol) = automaton.items.after_dot[item as usize] {
                    let place = automaton.kernel_place(targets[&symbol], item + 1);
                    dirty[targets[&symbol].index()] |= lookaheads.extend(place, rows.row(row));
                }
            }
        }
    }
    lookaheads
}
