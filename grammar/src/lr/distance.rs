//! How many more tokens it takes, at least, to make a sentence around a part of a parser's stack.
//!
//! This is the estimate that guides [`Search`](super::Search). It is exact for one stack and no
//! precedence, and never too high.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::automaton::column;
use super::{Action, StateId, Table};
use crate::bits::Graph;
use crate::shortest::{NEVER, Shortest};
use crate::{Grammar, Symbol, Terminal};

const NO_NODE: u32 = u32::MAX;

/// What an item of a state leads to. A *node* is a kernel item of a state or, after those, a
/// transition on a nonterminal, which stands for all the items that the closure adds for it.
struct Edge {
    item: u32,
    /// The node of the item with its dot moved.
    moved: u32,
    /// The node of the nonterminal after the dot.
    entered: u32,
}

pub(super) struct Distances<'g> {
    grammar: &'g Grammar,
    table: &'g Table,
    pub shortest: Shortest,
    /// For each state, the symbol that leads to it and the states that it leads from.
    pub entrances: Vec<Option<(Symbol, Vec<StateId>)>>,
    /// For each item, the shortest length of what is after its dot.
    rest: Vec<u32>,
    /// For each symbol, the nonterminals that it can begin, with the shortest rest.
    begins: Vec<Vec<(usize, u32)>>,
    edges: Vec<Edge>,
    edges_from: Graph,
    /// For each node, the fewest tokens before its dot and after its production.
    outside: Vec<u32>,
    /// By terminal: like `rest`, for strings that begin with it.
    rest_from: Vec<Vec<u32>>,
    /// By terminal: like `outside`, with that terminal right after the production.
    outside_from: Vec<Vec<u32>>,
    queue: BinaryHeap<Reverse<(u32, u32, StateId, bool)>>,
    done: FxHashSet<(u32, StateId, bool)>,
    /// Steps taken so far, as a measure of time that is the same on every machine.
    pub work: usize,
}

impl<'g> Distances<'g> {
    pub fn new(grammar: &'g Grammar, table: &'g Table) -> Self {
        let shortest = Shortest::new(grammar);
        let items = &table.automaton.items;
        let terminals = grammar.terminals().len();
        let mut rest = vec![0u32; items.rule.len()];
        for item in (0..rest.len()).rev() {
            if let Some(symbol) = items.after_dot[item] {
                rest[item] = rest[item + 1].saturating_add(shortest.of(symbol));
            }
        }
        let mut begins = vec![Vec::new(); terminals + grammar.nonterminals().len()];
        for (id, production) in grammar.productions() {
            let first = items.first_of_rule[id.index()] as usize;
            for (dot, &symbol) in production.rhs.iter().enumerate() {
                begins[column(symbol, terminals)].push((production.lhs.index(), rest[first + dot + 1]));
                if shortest.of(symbol) > 0 {
                    break;
                }
            }
        }
        let mut this = Distances {
            grammar,
            table,
            shortest,
            entrances: vec![None; table.states().len()],
            rest,
            begins,
            edges: Vec::new(),
            edges_from: Graph::new(0, &[]),
            outside: Vec::new(),
            rest_from: vec![Vec::new(); terminals],
            outside_from: vec![Vec::new(); terminals],
            queue: BinaryHeap::new(),
            done: FxHashSet::default(),
            work: 0,
        };
        let mut outside = vec![NEVER; this.link_items()];
        outside[..grammar.starts().len()].fill(0);
        this.outside = this.spread(outside, |rest| rest);
        this
    }

    /// Fills in the entrances and the edges, and returns the number of nodes.
    fn link_items(&mut self) -> usize {
        let (grammar, automaton) = (self.grammar, &self.table.automaton);
        let terminals = grammar.terminals().len();
        let kernel_nodes = automaton.kernels.total();
        let mut leaving = vec![(NO_NODE, None); self.begins.len()];
        let mut sources = Vec::new();
        for state in self.table.states() {
            let numbers = automaton.transitions.range(state.index());
            for (number, &(symbol, target)) in numbers.zip(automaton.transitions.get(state.index())) {
                let shifts = |t| self.table.actions(state, t).contains(&Action::Shift(target));
                let open = symbol.terminal().is_none_or(shifts);
                let node = symbol.nonterminal().map_or(NO_NODE, |_| (kernel_nodes + number) as u32);
                leaving[column(symbol, terminals)] = (node, open.then_some(target));
                let entrance = self.entrances[target.index()].get_or_insert((symbol, Vec::new()));
                entrance.1.extend(open.then_some(state));
            }
            let mut kernel = automaton.kernels.range(state.index());
            for item in automaton.closure(grammar, state) {
                let lhs = automaton.items.production(item).map(|id| grammar.production(id).lhs);
                let added = || lhs.map(|lhs| leaving[terminals + lhs.index()].0);
                let source = kernel.next().map(|node| node as u32).or_else(added);
                let Some((source, symbol)) = source.zip(automaton.items.after_dot[item as usize]) else {
                    continue;
                };
                let (entered, target) = leaving[column(symbol, terminals)];
                let moved = target.map_or(NO_NODE, |to| automaton.kernel_place(to, item + 1) as u32);
                sources.push((source, self.edges.len() as u32));
                self.edges.push(Edge { item, moved, entered });
            }
        }
        let nodes = kernel_nodes + automaton.transitions.total();
        self.edges_from = Graph::new(nodes, &sources);
        nodes
    }

    /// Dijkstra over the nodes. `entry` prices entering a nonterminal by the shortest rest after it.
    fn spread(&mut self, mut costs: Vec<u32>, entry: fn(u32) -> u32) -> Vec<u32> {
        let known = costs.iter().enumerate().filter(|(_, cost)| **cost != NEVER);
        let mut queue: BinaryHeap<_> = known.map(|(node, &cost)| Reverse((cost, node as u32))).collect();
        while let Some(Reverse((cost, node))) = queue.pop() {
            if cost > costs[node as usize] {
                continue;
            }
            for &edge in self.edges_from.successors(node as usize) {
                let Edge { item, moved, entered } = self.edges[edge as usize];
                let symbol = self.table.automaton.items.after_dot[item as usize];
                let passing = symbol.map_or(NEVER, |symbol| self.shortest.of(symbol));
                for (next, price) in [(moved, passing), (entered, entry(self.rest[item as usize + 1]))] {
                    let total = cost.saturating_add(price);
                    if next != NO_NODE && total < costs[next as usize] {
                        costs[next as usize] = total;
                        queue.push(Reverse((total, next)));
                    }
                }
            }
        }
        self.work += self.edges.len() / 2;
        costs
    }

    /// Sharpens the estimates for a lookahead that the search starts from.
    pub fn focus(&mut self, terminal: Terminal) {
        if !self.outside_from[terminal.index()].is_empty() {
            return;
        }
        self.prepare(terminal);
        let mut costs = vec![NEVER; self.outside.len()];
        if terminal == Terminal::END {
            costs[..self.grammar.starts().len()].fill(0);
        }
        for (node, &outside) in self.outside.iter().enumerate() {
            let edges = self.edges_from.successors(node).iter().map(|&e| &self.edges[e as usize]);
            for edge in edges.filter(|edge| edge.entered != NO_NODE) {
                let after = self.rest_from[terminal.index()][edge.item as usize + 1];
                let cost = &mut costs[edge.entered as usize];
                *cost = outside.saturating_add(after).min(*cost);
            }
        }
        self.outside_from[terminal.index()] = self.spread(costs, |rest| if rest == 0 { 0 } else { NEVER });
    }

    fn prepare(&mut self, terminal: Terminal) {
        if !self.rest_from[terminal.index()].is_empty() {
            return;
        }
        let terminals = self.grammar.terminals().len();
        let mut lengths = vec![NEVER; self.begins.len()];
        let mut queue = BinaryHeap::from([Reverse((1u32, terminal.index()))]);
        while let Some(Reverse((length, symbol))) = queue.pop() {
            if length < lengths[symbol] {
                lengths[symbol] = length;
                let longer = |&(lhs, rest): &(usize, u32)| Reverse((length.saturating_add(rest), terminals + lhs));
                queue.extend(self.begins[symbol].iter().map(longer));
            }
        }
        let mut from = vec![NEVER; self.rest.len()];
        for item in (0..from.len()).rev() {
            if let Some(symbol) = self.table.automaton.items.after_dot[item] {
                let here = lengths[column(symbol, terminals)].saturating_add(self.rest[item + 1]);
                let later = if self.shortest.of(symbol) == 0 { from[item + 1] } else { NEVER };
                from[item] = here.min(later);
            }
        }
        self.work += from.len();
        self.rest_from[terminal.index()] = from;
    }

    /// The fewest tokens to the left of `stack[0]` and to the right of the top, `next` first.
    pub fn estimate(&mut self, stack: &[StateId], next: Option<Terminal>) -> u32 {
        let terminal = next.unwrap_or(Terminal::END);
        self.prepare(terminal);
        let automaton = &self.table.automaton;
        let rest_from = &self.rest_from[terminal.index()];
        let outside_from = &self.outside_from[terminal.index()];
        let mut best = NEVER;
        self.done.clear();
        self.queue.clear();
        let top = stack.len() - 1;
        self.queue.push(Reverse((0, top as u32, stack[top], next.is_some())));
        // Each entry is a state on top of `stack[..depth]`, and whether `next` is still owed.
        while let Some(Reverse((cost, depth, state, owed))) = self.queue.pop() {
            if cost >= best {
                break;
            }
            if !self.done.insert((depth, state, owed)) {
                continue;
            }
            for &item in automaton.kernels.get(state.index()) {
                self.work += 1;
                let rest = self.rest[item as usize];
                let ways = match owed {
                    true => [(rest_from[item as usize], false), (if rest == 0 { 0 } else { NEVER }, true)],
                    false => [(rest, false), (NEVER, false)],
                };
                for (price, owed) in ways.into_iter().filter(|way| way.0 != NEVER) {
                    let cost = cost.saturating_add(price);
                    let Some(below) = (depth as usize).checked_sub(automaton.items.dot(item)) else {
                        let node = automaton.kernel_place(stack[0], item - depth);
                        let sharp = outside_from.get(node).filter(|_| owed);
                        best = best.min(cost.saturating_add(*sharp.unwrap_or(&self.outside[node])));
                        continue;
                    };
                    let lhs = automaton.items.production(item).map(|id| self.grammar.production(id).lhs);
                    match lhs.and_then(|lhs| self.table.goto(stack[below], lhs)) {
                        Some(goto) => self.queue.push(Reverse((cost, below as u32 + 1, goto, owed))),
                        None if !owed || terminal == Terminal::END => best = best.min(cost),
                        None => {}
                    }
                }
            }
        }
        best
    }
}
