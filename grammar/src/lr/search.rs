//! Finds a shortest sentence that one parser, or two that disagree, can finish from a conflict.
//!
//! Two trees of one string part ways at some conflict of the LALR(1) table. So the search starts
//! there, with only that state on each stack, and grows outwards: to the right by a token that
//! both parsers shift, and to the left by a symbol whenever a reduction needs more stack. It is
//! A* on the length of the sentence. The idea of growing from the conflict is from Isradisaikul
//! and Myers, *Finding counterexamples from parsing conflicts* (2015).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::distance::Distances;
use super::{Action, StateId, Table};
use crate::shortest::NEVER;
use crate::tree::Step;
use crate::{Grammar, Symbol, Terminal};

/// A cell of the table, and the action that each of one or two parsers takes there.
pub(crate) struct Seed {
    pub state: StateId,
    pub terminal: Terminal,
    pub actions: Vec<Action>,
}

pub(crate) struct Found {
    /// The stack at the conflict.
    pub stack: Vec<Symbol>,
    /// How many tokens come before the conflict.
    pub position: usize,
    /// The steps of each parser.
    pub runs: Vec<Vec<Step>>,
}

pub(crate) enum Outcome {
    Found(Found),
    /// There is none of any length.
    Impossible,
    /// There is none that is shorter than this.
    NoneBelow(usize),
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Parser {
    stack: Vec<StateId>,
    /// The action that it has settled on and not yet taken.
    chosen: Option<Action>,
}

/// Parsers that have read the same text. Their stacks start with the same state.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Situation {
    parsers: Vec<Parser>,
    next: Option<Terminal>,
    /// Those before this one have shifted `next`.
    turn: usize,
}

#[derive(Clone, Copy)]
enum Move {
    Nothing,
    Prepend(Symbol),
    Take(usize, Step),
}

struct Node {
    parent: usize,
    by: Move,
    length: u32,
    situation: Option<Situation>,
}

/// What making and queueing one situation costs, in the units of `Distances::work`.
const SITUATION_WORK: usize = 12;

pub(crate) struct Search<'g> {
    grammar: &'g Grammar,
    table: &'g Table,
    distances: Distances<'g>,
    nodes: Vec<Node>,
    /// Least total first; among equals, the nearest to its end, then the smallest.
    queue: BinaryHeap<Reverse<(u32, u32, usize, usize)>>,
}

impl<'g> Search<'g> {
    pub fn new(grammar: &'g Grammar, table: &'g Table) -> Self {
        Search {
            grammar,
            table,
            distances: Distances::new(grammar, table),
            nodes: Vec::new(),
            queue: BinaryHeap::new(),
        }
    }

    /// The steps taken by all searches so far.
    pub fn work(&self) -> usize {
        self.distances.work
    }

    /// Searches sentences of at most `max_length` tokens, for about `budget` steps.
    pub fn run(&mut self, seeds: impl IntoIterator<Item = Seed>, max_length: usize, budget: usize) -> Outcome {
        self.nodes.clear();
        self.queue.clear();
        let begun = self.work();
        for seed in seeds {
            match self.work() - begun {
                spent if spent > budget => return Outcome::NoneBelow(0),
                spent if spent > budget / 2 => {}
                _ => self.distances.focus(seed.terminal),
            }
            let parser = |action| Parser { stack: vec![seed.state], chosen: Some(action) };
            let situation = Situation {
                parsers: seed.actions.into_iter().map(parser).collect(),
                next: Some(seed.terminal),
                turn: 0,
            };
            self.add(usize::MAX, Move::Nothing, 0, situation);
        }
        let limit = self.work().saturating_add(budget);
        let mut expanded: FxHashMap<Situation, u32> = FxHashMap::default();
        // Precedence may forbid the shortest filling of the left part and allow a longer one.
        let mut doubt = NEVER;
        while let Some(Reverse((total, _, _, id))) = self.queue.pop() {
            if total as usize > max_length {
                return Outcome::NoneBelow((max_length + 1).min(doubt as usize));
            }
            if self.work() > limit {
                return Outcome::NoneBelow(total.min(doubt) as usize);
            }
            let length = self.nodes[id].length;
            let Some(situation) = self.nodes[id].situation.take() else {
                continue;
            };
            if situation.turn == situation.parsers.len() {
                match self.found(id, situation.parsers.len()) {
                    Some(found) => return Outcome::Found(found),
                    None => doubt = doubt.min(total),
                }
            } else if expanded.get(&situation).is_none_or(|&known| length < known) {
                self.expand(id, &situation);
                expanded.insert(situation, length);
            }
        }
        match doubt {
            NEVER => Outcome::Impossible,
            length => Outcome::NoneBelow(length as usize),
        }
    }

    fn add(&mut self, parent: usize, by: Move, length: u32, situation: Situation) {
        let size: usize = situation.parsers.iter().map(|p| p.stack.len()).sum();
        self.distances.work += SITUATION_WORK + size / 4;
        let mut remaining = 0;
        for (index, parser) in situation.parsers.iter().enumerate() {
            remaining = remaining.max(match (index < situation.turn, situation.next) {
                (true, Some(Terminal::END)) => 0,
                (true, _) => self.distances.estimate(&parser.stack, None).saturating_add(1),
                (false, next) => self.distances.estimate(&parser.stack, next),
            });
            if remaining == NEVER {
                return;
            }
        }
        let total = length.saturating_add(remaining);
        self.queue.push(Reverse((total, remaining, size, self.nodes.len())));
        self.nodes.push(Node { parent, by, length, situation: Some(situation) });
    }

    fn expand(&mut self, id: usize, situation: &Situation) {
        let (table, length) = (self.table, self.nodes[id].length);
        let actions = |parser: &Parser, next| table.actions(parser.stack[parser.stack.len() - 1], next);
        let Some(next) = situation.next else {
            self.distances.work += self.grammar.terminals().len() / 8;
            for next in self.grammar.terminals() {
                if situation.parsers.iter().all(|parser| !actions(parser, next).is_empty()) {
                    let next = Some(next);
                    self.add(id, Move::Nothing, length, Situation { next, ..situation.clone() });
                }
            }
            return;
        };
        let parser = &situation.parsers[situation.turn];
        match parser.chosen {
            Some(action) => self.take(id, situation, next, action),
            None => (actions(parser, next).iter()).for_each(|&action| self.take(id, situation, next, action)),
        }
    }

    fn take(&mut self, id: usize, situation: &Situation, next: Terminal, action: Action) {
        let (turn, mut length) = (situation.turn, self.nodes[id].length);
        let mut after = situation.clone();
        let parser = &mut after.parsers[turn];
        let pops = match action {
            Action::Shift(_) => 0,
            Action::Reduce(production) => self.grammar.production(production).rhs.len(),
            Action::Accept => 1,
        };
        if pops >= parser.stack.len() {
            parser.chosen = Some(action);
            return self.prepend(id, &after);
        }
        parser.chosen = None;
        let by = match action {
            Action::Shift(target) => {
                parser.stack.push(target);
                after.turn += 1;
                if after.turn == after.parsers.len() {
                    (after.turn, after.next) = (0, None);
                    length += 1;
                }
                Move::Take(turn, Step::Shift(next))
            }
            Action::Reduce(production) => {
                parser.stack.truncate(parser.stack.len() - pops);
                let below = parser.stack[parser.stack.len() - 1];
                parser.stack.extend(self.table.goto(below, self.grammar.production(production).lhs));
                Move::Take(turn, Step::Reduce(production))
            }
            Action::Accept => {
                after.turn += 1;
                Move::Nothing
            }
        };
        self.add(id, by, length, after);
    }

    /// Tries each state that can be under the stacks.
    fn prepend(&mut self, id: usize, situation: &Situation) {
        let bottom = situation.parsers[0].stack[0];
        let Some((symbol, sources)) = self.distances.entrances[bottom.index()].clone() else {
            return;
        };
        let length = self.nodes[id].length.saturating_add(self.distances.shortest.of(symbol));
        for source in sources.into_iter().filter(|_| length != NEVER) {
            let mut longer = situation.clone();
            longer.parsers.iter_mut().for_each(|parser| parser.stack.insert(0, source));
            self.add(id, Move::Prepend(symbol), length, longer);
        }
    }

    /// Reads the runs off the path to a node, if the table allows them.
    fn found(&mut self, id: usize, parsers: usize) -> Option<Found> {
        let path = std::iter::successors(self.nodes.get(id), |node| self.nodes.get(node.parent));
        let mut stack = Vec::new();
        let mut endings = vec![Vec::new(); parsers];
        for node in path {
            match node.by {
                Move::Nothing => {}
                Move::Prepend(symbol) => stack.push(symbol),
                Move::Take(parser, step) => endings[parser].push(step),
            }
        }
        let mut shared = Vec::new();
        let shortest = &self.distances.shortest;
        let filled = (stack.iter()).try_for_each(|&s| shortest.push_tree(self.grammar, s, &mut shared));
        let position = shortest.of_all(&stack) as usize;
        self.distances.work += shared.len();
        filled?;
        let run = |ending: Vec<Step>| shared.iter().copied().chain(ending.into_iter().rev()).collect();
        let runs: Vec<Vec<Step>> = endings.into_iter().map(run).collect();
        let allowed = runs.iter().all(|run| self.table.allows(self.grammar, run));
        allowed.then_some(Found { stack, position, runs })
    }
}

impl Table {
    /// Whether precedence lets a parser take the steps of a whole tree.
    fn allows(&self, grammar: &Grammar, steps: &[Step]) -> bool {
        let Some(&Step::Reduce(root)) = steps.last() else {
            return false;
        };
        let mut stack = vec![self.start_state(grammar.production(root).lhs)];
        let mut tokens = steps.iter().filter_map(|step| step.terminal()).peekable();
        steps.iter().all(|&step| {
            let next = tokens.peek().copied().unwrap_or(Terminal::END);
            tokens.next_if(|_| step.terminal().is_some());
            self.take(grammar, &mut stack, next, step)
        })
    }

    /// Takes one step on a stack of states, if the table has it for the lookahead.
    pub(crate) fn take(&self, grammar: &Grammar, stack: &mut Vec<StateId>, next: Terminal, step: Step) -> bool {
        let actions = self.actions(stack[stack.len() - 1], next);
        match (step, actions.first()) {
            (Step::Shift(_), Some(&Action::Shift(target))) => stack.push(target),
            (Step::Reduce(id), _) if actions.contains(&Action::Reduce(id)) => {
                let production = grammar.production(id);
                stack.truncate(stack.len() - production.rhs.len());
                stack.extend(self.goto(stack[stack.len() - 1], production.lhs));
            }
            _ => return false,
        }
        true
    }
}
