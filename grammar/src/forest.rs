//! Every parse tree of an input, shared in a forest.
//!
//! This is Earley's algorithm run in step with the LALR(1) table: an item knows the state that an
//! LR parser would be in, and shifts or reduces only where the table does. So precedence means
//! just what it means to yacc, and input without conflicts takes linear time.

use std::fmt;

use num_bigint::BigUint;
use rustc_hash::FxHashMap;
use serde::{Serialize, Serializer};

use crate::bits::Graph;
use crate::tree::Step;
use crate::{Action, Grammar, GrammarError, Nonterminal, StateId, Symbol, Table, Terminal};

const MAX_SIZE: usize = 4_000_000;
const NONE: u32 = u32::MAX;

/// How many trees an input has. In JSON it is a number up to 2⁵³, then digits in a string, or
/// `"infinite"`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TreeCount(Option<BigUint>);

impl TreeCount {
    pub(crate) fn zero() -> Self {
        TreeCount(Some(BigUint::from(0u8)))
    }

    /// The count, if it is finite and fits.
    pub fn to_u64(&self) -> Option<u64> {
        u64::try_from(self.0.as_ref()?).ok()
    }

    /// Whether a cycle in the grammar gives the input trees without end.
    pub fn is_infinite(&self) -> bool {
        self.0.is_none()
    }
}

impl fmt::Display for TreeCount {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Some(count) => count.fmt(f),
            None => f.write_str("infinitely many"),
        }
    }
}

impl Serialize for TreeCount {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.to_u64().filter(|&count| count <= 1 << 53) {
            Some(count) => serializer.serialize_u64(count),
            None if self.is_infinite() => serializer.serialize_str("infinite"),
            None => serializer.collect_str(self),
        }
    }
}

/// A production begun for a call, or with `item` as `NONE`, all the ways to have finished it.
#[derive(Clone, Copy)]
struct Node {
    item: u32,
    state: StateId,
    call: u32,
}

/// One way to make `node`: from the item before it and a finished call (`NONE` for a token), or
/// for a finished call, from a complete item. A node's first way uses only older nodes.
#[derive(Clone, Copy)]
struct Way {
    node: u32,
    before: u32,
    last: u32,
}

/// Where an input stops being the start of a sentence.
pub(crate) struct Failure {
    pub position: usize,
    /// How much work it was to get there.
    pub size: usize,
    pub expected: Vec<Terminal>,
}

pub(crate) struct Forest<'g> {
    grammar: &'g Grammar,
    table: &'g Table,
    nodes: Vec<Node>,
    ways: Vec<Way>,
    /// For each call (a nonterminal expected at one position in one state), the items that wait.
    waiting: Vec<Vec<u32>>,
    /// The calls and nodes of the current position.
    calls: FxHashMap<(StateId, Nonterminal), u32>,
    current: FxHashMap<(u32, u32), u32>,
}

/// A forest with its root.
pub(crate) struct Trees<'g> {
    forest: Forest<'g>,
    ways_of: Graph,
    root: u32,
}

fn too_ambiguous() -> GrammarError {
    GrammarError::new(format!("the input's parse forest has more than {MAX_SIZE} parts"))
        .with_hint("try a shorter input, or a less ambiguous grammar")
}

impl<'g> Forest<'g> {
    pub fn parse(
        grammar: &'g Grammar,
        table: &'g Table,
        start: Nonterminal,
        tokens: &[Terminal],
    ) -> Result<Result<Trees<'g>, Failure>, GrammarError> {
        let mut this = Forest {
            grammar,
            table,
            nodes: Vec::new(),
            ways: Vec::new(),
            waiting: vec![Vec::new()],
            calls: FxHashMap::default(),
            current: FxHashMap::default(),
        };
        let state = table.start_state(start);
        this.nodes.push(Node { item: table.automaton.items.starts()[state.index()], state, call: 0 });
        let (mut from, mut position) = (0, 0);
        loop {
            let next = tokens.get(position).copied().unwrap_or(Terminal::END);
            let marks = (this.nodes.len(), this.ways.len(), this.waiting.len());
            let ready = this.close(from, next)?;
            if ready.is_empty() {
                let mut expected = Vec::new();
                for terminal in grammar.columns() {
                    this.nodes.truncate(marks.0);
                    this.ways.truncate(marks.1);
                    this.waiting.truncate(marks.2);
                    expected.extend((!this.close(from, terminal)?.is_empty()).then_some(terminal));
                }
                return Ok(Err(Failure { position, size: marks.0 + marks.1, expected }));
            }
            if next == Terminal::END {
                let edges: Vec<_> = (this.ways.iter().zip(0..)).map(|(way, id)| (way.node, id)).collect();
                return Ok(Ok(Trees { ways_of: Graph::new(this.nodes.len(), &edges), root: ready[0].0, forest: this }));
            }
            from = this.nodes.len();
            this.current.clear();
            ready.into_iter().for_each(|(node, state)| this.advance(node, state, NONE));
            position += 1;
        }
    }

    /// Predicts and completes. Returns the items that can take `next`, each with its next state.
    fn close(&mut self, from: usize, next: Terminal) -> Result<Vec<(u32, StateId)>, GrammarError> {
        let (grammar, table) = (self.grammar, self.table);
        let items = &table.automaton.items;
        self.calls.clear();
        self.current.clear();
        let mut ready = Vec::new();
        let mut id = from as u32;
        while let Some(&Node { item, state, call }) = self.nodes.get(id as usize) {
            if self.nodes.len() + self.ways.len() > MAX_SIZE {
                return Err(too_ambiguous());
            }
            let actions = table.actions(state, next);
            match items.after_dot.get(item as usize) {
                None => {}
                Some(Some(Symbol::Terminal(terminal))) => match actions.first() {
                    Some(&Action::Shift(target)) if *terminal == next => ready.push((id, target)),
                    _ => {}
                },
                Some(Some(Symbol::Nonterminal(inner))) => self.expect(id, *inner, next),
                Some(None) => match items.production(item) {
                    Some(rule) if actions.contains(&Action::Reduce(rule)) => {
                        self.finish(id, call, grammar.production(rule).lhs)
                    }
                    None if next == Terminal::END => ready.push((id, state)),
                    _ => {}
                },
            }
            id += 1;
        }
        Ok(ready)
    }

    fn expect(&mut self, waiter: u32, inner: Nonterminal, next: Terminal) {
        let state = self.nodes[waiter as usize].state;
        let fresh = self.waiting.len() as u32;
        let call = *self.calls.entry((state, inner)).or_insert(fresh);
        if call == fresh {
            self.waiting.push(Vec::new());
            let items = &self.table.automaton.items;
            let firsts = self.grammar.alternatives(inner).iter().map(|id| items.first_of_rule[id.index()]);
            let fits = |&item: &u32| !matches!(items.after_dot[item as usize], Some(Symbol::Terminal(t)) if t != next);
            self.nodes.extend(firsts.filter(fits).map(|item| Node { item, state, call }));
        }
        self.waiting[call as usize].push(waiter);
        if let Some(&empty) = self.current.get(&(NONE, call)) {
            self.resume(waiter, inner, empty);
        }
    }

    fn finish(&mut self, complete: u32, call: u32, lhs: Nonterminal) {
        let count = self.nodes.len();
        let state = self.nodes[complete as usize].state;
        let finished = self.add(Node { item: NONE, state, call }, complete, NONE);
        if self.nodes.len() > count {
            for index in 0..self.waiting[call as usize].len() {
                self.resume(self.waiting[call as usize][index], lhs, finished);
            }
        }
    }

    fn resume(&mut self, waiter: u32, inner: Nonterminal, finished: u32) {
        if let Some(state) = self.table.goto(self.nodes[waiter as usize].state, inner) {
            self.advance(waiter, state, finished);
        }
    }

    fn advance(&mut self, before: u32, state: StateId, last: u32) {
        let Node { item, call, .. } = self.nodes[before as usize];
        self.add(Node { item: item + 1, state, call }, before, last);
    }

    fn add(&mut self, new: Node, before: u32, last: u32) -> u32 {
        let node = *self.current.entry((new.item, new.call)).or_insert_with(|| {
            self.nodes.push(new);
            self.nodes.len() as u32 - 1
        });
        self.ways.push(Way { node, before, last });
        node
    }
}

impl Trees<'_> {
    /// How much work it was to build.
    pub fn size(&self) -> usize {
        self.forest.nodes.len() + self.forest.ways.len()
    }

    pub fn count(&self) -> TreeCount {
        let Forest { nodes, ways, .. } = &self.forest;
        let parts = |way: &Way| [(way.node, way.before), (way.node, way.last)];
        let edges: Vec<_> = ways.iter().flat_map(parts).filter(|edge| edge.1 != NONE).collect();
        // A node on a cycle keeps its `None`, and passes it on.
        let mut counts: Vec<Option<BigUint>> = vec![None; nodes.len()];
        Graph::new(nodes.len(), &edges).components(|members| {
            let &[node] = members else { return };
            let own = self.ways_of.successors(node as usize);
            let start = BigUint::from(u8::from(own.is_empty()));
            counts[node as usize] = own.iter().try_fold(start, |sum, &way| {
                let Way { before, last, .. } = ways[way as usize];
                let before = counts[before as usize].as_ref()?;
                Some(if last == NONE { sum + before } else { sum + before * counts[last as usize].as_ref()? })
            });
        });
        TreeCount(counts.swap_remove(self.root as usize))
    }

    /// The first `count` trees. Choices between ways are counted through like an odometer.
    pub fn first(&self, count: usize) -> Result<Vec<Vec<Step>>, GrammarError> {
        let Forest { nodes, ways, table, .. } = &self.forest;
        let items = &table.automaton.items;
        let mut trees = Vec::new();
        // At each node with several ways, in order of meeting: the one taken, and how many it has.
        let mut choices: Vec<(usize, usize)> = Vec::new();
        let mut size = 0;
        while trees.len() < count {
            let (mut steps, mut met, mut pending) = (Vec::new(), 0, vec![self.root]);
            while let Some(node) = pending.pop() {
                size += 1;
                if size > MAX_SIZE {
                    return Err(too_ambiguous());
                }
                let way = match self.ways_of.successors(node as usize) {
                    [] => continue,
                    [only] => ways[*only as usize],
                    several => {
                        choices.extend((met == choices.len()).then_some((0, several.len())));
                        met += 1;
                        ways[several[choices[met - 1].0] as usize]
                    }
                };
                let before = nodes[way.before as usize].item;
                pending.push(way.before);
                if nodes[node as usize].item == NONE {
                    steps.extend(items.production(before).map(Step::Reduce));
                } else if let Some(Symbol::Terminal(terminal)) = items.after_dot[before as usize] {
                    steps.push(Step::Shift(terminal));
                } else {
                    pending.push(way.last);
                }
            }
            steps.reverse();
            trees.push(steps);
            while choices.pop_if(|(taken, of)| *taken + 1 == *of).is_some() {}
            match choices.last_mut() {
                Some((taken, _)) => *taken += 1,
                None => break,
            }
        }
        Ok(trees)
    }
}
