//! Items, and the LR(0) automaton.

use rustc_hash::FxHashMap;

use crate::grammar::index_type;
use crate::{Grammar, Nonterminal, ProductionId, Symbol};

index_type! {
    /// A state of an LR automaton.
    StateId
}

/// An automaton has more states than were allowed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the grammar needs more than {max_states} parser states")]
#[non_exhaustive]
pub struct TooLarge {
    /// The bound that it passed.
    pub max_states: usize,
}

/// Tables are dense, so very many symbols lower the bound on states.
const MAX_CELLS: usize = 50_000_000;

pub(super) fn state_bound(grammar: &Grammar, max_states: usize) -> usize {
    max_states.min(MAX_CELLS / (grammar.terminals().len() + grammar.nonterminals().len()))
}

/// Every item of a grammar, numbered so that moving the dot adds 1.
///
/// A *rule* is a production's number or, after those, the extra rule of a start symbol.
#[derive(Clone, Debug)]
pub(crate) struct Items {
    pub after_dot: Vec<Option<Symbol>>,
    pub rule: Vec<u32>,
    pub first_of_rule: Vec<u32>,
    productions: usize,
}

impl Items {
    pub fn new(grammar: &Grammar) -> Self {
        let mut items = Items {
            after_dot: Vec::new(),
            rule: Vec::new(),
            first_of_rule: Vec::new(),
            productions: grammar.productions().len(),
        };
        for (_, production) in grammar.productions() {
            items.add_rule(&production.rhs);
        }
        for &start in grammar.starts() {
            items.add_rule(&[start.into()]);
        }
        items
    }

    fn add_rule(&mut self, rhs: &[Symbol]) {
        let rule = self.first_of_rule.len() as u32;
        self.first_of_rule.push(self.after_dot.len() as u32);
        self.after_dot.extend(rhs.iter().copied().map(Some));
        self.after_dot.push(None);
        self.rule.resize(self.after_dot.len(), rule);
    }

    /// The item `S' → • S` of each start symbol.
    pub fn starts(&self) -> &[u32] {
        &self.first_of_rule[self.productions..]
    }

    /// An item's production; none for a start symbol's extra rule.
    pub fn production(&self, item: u32) -> Option<ProductionId> {
        let rule = self.rule[item as usize] as usize;
        (rule < self.productions).then(|| ProductionId::new(rule))
    }

    /// How many symbols are before an item's dot.
    pub fn dot(&self, item: u32) -> usize {
        (item - self.first_of_rule[self.rule[item as usize] as usize]) as usize
    }

    /// Extends a kernel to its closure. `seen` is all false before and after.
    pub fn close(&self, grammar: &Grammar, items: &mut Vec<u32>, seen: &mut [bool]) {
        let expected = |item: u32| self.after_dot[item as usize]?.nonterminal();
        let mut next = 0;
        while let Some(&item) = items.get(next) {
            next += 1;
            if let Some(inner) = expected(item)
                && !std::mem::replace(&mut seen[inner.index()], true)
            {
                let alternatives = grammar.alternatives(inner).iter();
                items.extend(alternatives.map(|id| self.first_of_rule[id.index()]));
            }
        }
        for inner in items.iter().filter_map(|&item| expected(item)) {
            seen[inner.index()] = false;
        }
    }
}

/// States and transitions, without lookaheads.
#[derive(Clone, Debug)]
pub(crate) struct Automaton {
    pub items: Items,
    pub starts: Vec<Nonterminal>,
    /// Each state's kernel items, ascending.
    pub kernels: Lists<u32>,
    pub transitions: Lists<(Symbol, StateId)>,
    /// Each state's complete items, ascending.
    pub reductions: Lists<u32>,
}

impl Automaton {
    pub fn empty(grammar: &Grammar) -> Self {
        Automaton {
            items: Items::new(grammar),
            starts: grammar.starts().to_vec(),
            kernels: Lists::default(),
            transitions: Lists::default(),
            reductions: Lists::default(),
        }
    }

    /// A state's items, kernel first.
    pub fn closure(&self, grammar: &Grammar, state: StateId) -> Vec<u32> {
        let mut items = self.kernels.get(state.index()).to_vec();
        let mut seen = vec![false; grammar.nonterminals().len()];
        self.items.close(grammar, &mut items, &mut seen);
        items
    }

    /// Where a state's kernel item stands among those of all states.
    pub fn kernel_place(&self, state: StateId, item: u32) -> usize {
        let before = self.kernels.get(state.index());
        self.kernels.range(state.index()).start + before.partition_point(|&other| other < item)
    }

    pub fn lr0(grammar: &Grammar, max_states: usize) -> Result<Self, TooLarge> {
        let max_states = state_bound(grammar, max_states);
        let mut this = Automaton::empty(grammar);
        for &item in this.items.starts() {
            this.kernels.push([item]);
        }
        let terminals = grammar.terminals().len();
        let mut known: FxHashMap<Box<[u32]>, StateId> = FxHashMap::default();
        // Most kernels have one item, and need no hashing.
        let mut known_alone = vec![None; this.items.rule.len()];
        let mut moved = vec![Vec::new(); terminals + grammar.nonterminals().len()];
        let mut seen = vec![false; grammar.nonterminals().len()];
        let (mut closure, mut symbols, mut complete) = (Vec::new(), Vec::new(), Vec::new());
        let mut state = 0;
        while state < this.kernels.len() {
            if this.kernels.len() > max_states {
                return Err(TooLarge { max_states });
            }
            closure.clear();
            closure.extend_from_slice(this.kernels.get(state));
            this.items.close(grammar, &mut closure, &mut seen);
            for &item in &closure {
                let Some(symbol) = this.items.after_dot[item as usize] else {
                    complete.push(item);
                    continue;
                };
                let kernel = &mut moved[column(symbol, terminals)];
                if kernel.is_empty() {
                    symbols.push(symbol);
                }
                kernel.push(item + 1);
            }
            complete.sort_unstable();
            this.reductions.push(complete.drain(..));
            this.transitions.push(symbols.drain(..).map(|symbol| {
                let kernel = &mut moved[column(symbol, terminals)];
                kernel.sort_unstable();
                let fresh = StateId::new(this.kernels.len());
                let target = if let [item] = kernel[..] {
                    *known_alone[item as usize].get_or_insert(fresh)
                } else if let Some(&target) = known.get(&kernel[..]) {
                    target
                } else {
                    known.insert(kernel[..].into(), fresh);
                    fresh
                };
                if target == fresh {
                    this.kernels.push(kernel.iter().copied());
                }
                kernel.clear();
                (symbol, target)
            }));
            state += 1;
        }
        Ok(this)
    }
}

/// Numbers all symbols, terminals first.
#[inline]
pub(super) fn column(symbol: Symbol, terminals: usize) -> usize {
    match symbol {
        Symbol::Terminal(terminal) => terminal.index(),
        Symbol::Nonterminal(nonterminal) => terminals + nonterminal.index(),
    }
}

/// A list of lists in two allocations.
#[derive(Clone, Debug)]
pub(crate) struct Lists<T> {
    offsets: Vec<u32>,
    values: Vec<T>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Lists { offsets: vec![0], values: Vec::new() }
    }
}

impl<T> Lists<T> {
    #[inline]
    pub fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.values.extend(list);
        self.offsets.push(self.values.len() as u32);
    }

    pub fn len(&self) -> usize {
        self.offsets.len() - 1
    }

    /// How many values all lists hold together.
    pub fn total(&self) -> usize {
        self.values.len()
    }

    /// Where a list stands among all values.
    #[inline]
    pub fn range(&self, list: usize) -> std::ops::Range<usize> {
        self.offsets[list] as usize..self.offsets[list + 1] as usize
    }

    #[inline]
    pub fn get(&self, list: usize) -> &[T] {
        &self.values[self.range(list)]
    }
}
