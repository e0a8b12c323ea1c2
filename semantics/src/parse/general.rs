//! The general parser: GLR on a graph-structured stack, for any context-free grammar.
//!
//! Tomita's algorithm, with Farshi's second look at finished nodes for empty productions
//! (Nozohoor-Farshi, "GLR Parsing for ε-Grammars", 1991). It builds a forest of readings.

use bigstep_grammar::{Action, Nonterminal, ProductionId, StateId, Terminal};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::forest::{Forest, Phrase};
use super::lexer::Lexer;
use super::{Parser, errors};
use crate::{Diagnostic, DiagnosticKind, Span, Term, Terms};

/// Steps allowed for any text, and for each of its bytes. Only a very ambiguous text needs more.
const STEPS: usize = 1_000_000;
const STEPS_PER_BYTE: usize = 20;

#[derive(Clone, Copy, PartialEq, Eq)]
struct Edge {
    to: usize,
    phrase: Phrase,
}

struct Node {
    state: StateId,
    /// Where the next token starts. Nodes at the same place are joined by empty phrases only.
    at: usize,
    edges: SmallVec<[Edge; 1]>,
    empty_edges: SmallVec<[Edge; 1]>,
}

struct Stacks<'a> {
    parser: &'a Parser<'a>,
    nodes: Vec<Node>,
    /// The nodes that the last token was shifted into.
    tops: Vec<usize>,
    forest: Forest,
    steps_left: usize,
}

pub(super) fn parse(
    parser: &Parser,
    terms: &mut Terms,
    starts: &[Nonterminal],
    text: &str,
) -> Result<Term, Diagnostic> {
    let table = &parser.syntax.tables.table;
    let mut stacks = Stacks {
        parser,
        nodes: Vec::new(),
        tops: Vec::new(),
        forest: Forest::default(),
        steps_left: STEPS + STEPS_PER_BYTE * text.len(),
    };
    stacks.tops = starts.iter().map(|&start| stacks.add_node(table.start_state(start), 0)).collect();
    let mut lexer = Lexer::new(parser, text);
    loop {
        let candidates = lexer.candidates(terms)?;
        let mut shifts = Vec::new();
        for same_rank in candidates.chunk_by(|a, b| a.rank == b.rank) {
            for &token in same_rank {
                shifts.extend(
                    stacks
                        .reduce_before(token.terminal, lexer.last_end)
                        .into_iter()
                        .map(|(node, action)| (node, action, token)),
                );
            }
            if !shifts.is_empty() {
                break;
            }
        }
        if stacks.steps_left == 0 {
            let message = "the grammar gives this text too many readings to follow";
            return Err(Diagnostic::new(DiagnosticKind::Limit, Span::new(lexer.at, lexer.at), message)
                .with_hint("add parentheses, or give the operators a precedence in the language file"));
        }
        let Some(&(first, action, token)) = shifts.first() else {
            stacks.steps_left = usize::MAX;
            return Err(errors::unexpected(parser, text, &lexer, &candidates, |terminal| {
                let known = stacks.nodes.len();
                let fits = !stacks.reduce_before(terminal, lexer.last_end).is_empty();
                stacks.nodes.truncate(known);
                fits
            }));
        };
        if action == Action::Accept {
            let node = &stacks.nodes[first];
            let root = node.edges.iter().chain(&node.empty_edges).next().expect("a start symbol has been read");
            return stacks.forest.read(parser, terms, root.phrase, text);
        }
        if !token.is_dangling {
            stacks.tops.clear();
            for (below, action, token) in shifts {
                let Action::Shift(state) = action else { continue };
                let phrase = stacks.forest.leaf(lexer.value(terms, token)?);
                let top =
                    stacks.tops.iter().copied().find(|&top| stacks.nodes[top].state == state).unwrap_or_else(|| {
                        let top = stacks.add_node(state, token.end);
                        stacks.tops.push(top);
                        top
                    });
                stacks.nodes[top].edges.push(Edge { to: below, phrase });
            }
        }
        lexer.take(terms, token)?;
    }
}

impl Stacks<'_> {
    fn add_node(&mut self, state: StateId, at: usize) -> usize {
        self.nodes.push(Node { state, at, edges: SmallVec::new(), empty_edges: SmallVec::new() });
        self.nodes.len() - 1
    }

    /// Makes every reduction that `terminal` calls for, and gives the nodes that can then take it.
    ///
    /// The tops themselves never change (no goto leads to a state that a shift leads to), so
    /// another terminal can be tried afterwards.
    fn reduce_before(&mut self, terminal: Terminal, end: usize) -> Vec<(usize, Action)> {
        let tables = &self.parser.syntax.tables;
        let at = self.nodes[self.tops[0]].at;
        let mut level = self.tops.clone();
        let mut phrases: FxHashMap<(usize, usize), Phrase> = FxHashMap::default();
        let mut found = Vec::new();
        let mut takers = Vec::new();
        let mut visited = 0;
        while self.steps_left > 0 {
            let Some((production, below, parts)) = found.pop() else {
                let Some(&node) = level.get(visited) else { break };
                visited += 1;
                let actions = tables.table.actions(self.nodes[node].state, terminal);
                takers.extend(
                    actions.iter().filter(|action| !matches!(action, Action::Reduce(_))).map(|&action| (node, action)),
                );
                self.find_reductions(node, terminal, None, &mut found);
                continue;
            };
            let left = tables.reductions[production.index()].0;
            let Some(state) = tables.table.goto(self.nodes[below].state, left) else { continue };
            let place = level.iter().position(|&node| self.nodes[node].state == state).unwrap_or(level.len());
            if place == level.len() {
                level.push(self.add_node(state, at));
            }
            let node = level[place];
            if let Some(&phrase) = phrases.get(&(node, below)) {
                self.forest.add_reading(phrase, production, parts);
                continue;
            }
            let edge =
                Edge { to: below, phrase: self.forest.phrase(Span::new(self.nodes[below].at, end), production, parts) };
            phrases.insert((node, below), edge.phrase);
            if self.nodes[below].at == at {
                self.nodes[node].empty_edges.push(edge)
            } else {
                self.nodes[node].edges.push(edge)
            }
            if place < visited {
                level[..visited]
                    .iter()
                    .for_each(|&done| self.find_reductions(done, terminal, Some((node, edge)), &mut found));
            }
        }
        takers
    }

    /// Lists the reductions from `top`: all of them, or those whose path takes the `new` edge.
    fn find_reductions(
        &mut self,
        top: usize,
        terminal: Terminal,
        new: Option<(usize, Edge)>,
        found: &mut Vec<(ProductionId, usize, Parts)>,
    ) {
        let tables = &self.parser.syntax.tables;
        for action in tables.table.actions(self.nodes[top].state, terminal) {
            let &Action::Reduce(production) = action else { continue };
            let length = tables.reductions[production.index()].1;
            let mut paths = vec![(top, Parts::new(), new)];
            while let Some((at, mut parts, wanted)) = paths.pop().filter(|_| self.steps_left > 0) {
                self.steps_left -= 1;
                if parts.len() == length {
                    parts.reverse();
                    found.extend(wanted.is_none().then_some((production, at, parts)));
                    continue;
                }
                let node = &self.nodes[at];
                let mut follow = |edge: Edge, wanted| {
                    paths.push((edge.to, parts.iter().copied().chain([edge.phrase]).collect(), wanted))
                };
                match wanted {
                    None => node.edges.iter().chain(&node.empty_edges).for_each(|&edge| follow(edge, None)),
                    Some((from, new_edge)) => {
                        // The new edge starts at this place, so only empty phrases can come before it.
                        node.empty_edges
                            .iter()
                            .filter(|&&edge| edge != new_edge)
                            .for_each(|&edge| follow(edge, wanted));
                        if from == at {
                            follow(new_edge, None);
                        }
                    }
                }
            }
        }
    }
}

pub(super) type Parts = SmallVec<[Phrase; 4]>;
