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
    /// No shorter sentence can exist.
    pub is_shortest: bool,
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
    /// The ways on that are still to be tried, the likeliest last.
    untried: Vec<Choice>,
}

#[derive(Clone, Copy)]
enum Choice {
    Next(Terminal),
    /// A symbol, and the state under it.
    Under(Symbol, StateId),
}

/// What making and queueing one situation costs, in the units of `Distances::work`.
const SITUATION_WORK: usize = 12;
/// Where precedence refuses one sentence it tends to refuse many, so that is given up sooner.
const STEPS_PER_REFUSAL: usize = 10_000;

pub(crate) struct Search<'g> {
    grammar: &'g Grammar,
    table: &'g Table,
    distances: Distances<'g>,
    nodes: Vec<Node>,
    /// How often each terminal has been a step on a shortest way. A few close most sentences.
    merits: Vec<u32>,
    /// Least total first; among equals, the nearest to its end, then the smallest.
    queue: BinaryHeap<Reverse<(u32, u32, usize, usize)>>,
}

impl<'g> Search<'g> {
    pub fn new(grammar: &'g Grammar, table: &'g Table) -> Self {
        let (distances, merits) = (Distances::new(grammar, table), vec![0; grammar.terminals().len()]);
        Search { grammar, table, distances, nodes: Vec::new(), merits, queue: BinaryHeap::new() }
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
        // From this length on, a sentence may be missed: not every seed fits the budget, or precedence
        // forbids the shortest filling of the left part and allows a longer one.
        let (mut doubt, mut refusals) = (NEVER, 0);
        for seed in seeds {
            match self.work() - begun {
                spent if spent > budget => {
                    doubt = 0;
                    break;
                }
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
        while let Some(Reverse((total, _, _, id))) = self.queue.pop() {
            if total as usize > max_length {
                return Outcome::NoneBelow((max_length + 1).min(doubt as usize));
            }
            if self.work() > limit || refusals > budget / STEPS_PER_REFUSAL {
                return Outcome::NoneBelow(total.min(doubt) as usize);
            }
            let length = self.nodes[id].length;
            let Some(situation) = self.nodes[id].situation.take() else {
                continue;
            };
            if situation.turn == situation.parsers.len() {
                match self.found(id, situation.parsers.len()) {
                    Some(found) => return Outcome::Found(Found { is_shortest: total <= doubt, ..found }),
                    None => (doubt, refusals) = (doubt.min(total), refusals + 1),
                }
            } else if !self.nodes[id].untried.is_empty() {
                self.try_choices(id, situation, total);
            } else if expanded.get(&situation).is_none_or(|&known| length < known) {
                self.expand(id, &situation);
                if !self.nodes[id].untried.is_empty() {
                    self.try_choices(id, situation.clone(), total);
                }
                expanded.insert(situation, length);
            }
        }
        match doubt {
            NEVER => Outcome::Impossible,
            length => Outcome::NoneBelow(length as usize),
        }
    }

    /// Queues a situation that can lead to a sentence, and returns that sentence's least length.
    fn add(&mut self, parent: usize, by: Move, length: u32, situation: Situation) -> u32 {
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
                return NEVER;
            }
        }
        let total = length.saturating_add(remaining);
        self.queue.push(Reverse((total, remaining, size, self.nodes.len())));
        self.nodes.push(Node { parent, by, length, situation: Some(situation), untried: Vec::new() });
        total
    }

    /// Takes the possible actions, or lists the choices that must be made before any.
    fn expand(&mut self, id: usize, situation: &Situation) {
        let table = self.table;
        let actions = |parser: &Parser, next| table.actions(parser.stack[parser.stack.len() - 1], next);
        let Some(next) = situation.next else {
            self.distances.work += self.grammar.terminals().len() / 4;
            let fits = |&next: &Terminal| situation.parsers.iter().all(|parser| !actions(parser, next).is_empty());
            let mut possible: Vec<Terminal> = self.grammar.terminals().filter(fits).collect();
            possible.sort_by_key(|&next| (self.merits[next.index()], Reverse(next)));
            self.nodes[id].untried = possible.into_iter().map(Choice::Next).collect();
            return;
        };
        let parser = &situation.parsers[situation.turn];
        match parser.chosen {
            Some(action) if self.pops(action) >= parser.stack.len() => {
                if let Some((symbol, sources)) = &self.distances.entrances[parser.stack[0].index()] {
                    self.nodes[id].untried = sources.iter().rev().map(|&under| Choice::Under(*symbol, under)).collect();
                }
            }
            Some(action) => self.take(id, situation, next, action),
            None => (actions(parser, next).iter()).for_each(|&action| self.take(id, situation, next, action)),
        }
    }

    /// Stops at the first choice that costs nothing. The others wait in the queue behind it.
    fn try_choices(&mut self, id: usize, situation: Situation, total: u32) {
        let length = self.nodes[id].length;
        while let Some(choice) = self.nodes[id].untried.pop() {
            let mut after = situation.clone();
            let least = match choice {
                Choice::Next(next) => {
                    after.next = Some(next);
                    let least = self.add(id, Move::Nothing, length, after);
                    self.merits[next.index()] += u32::from(least <= total);
                    least
                }
                Choice::Under(symbol, state) => {
                    after.parsers.iter_mut().for_each(|parser| parser.stack.insert(0, state));
                    match length.saturating_add(self.distances.shortest.of(symbol)) {
                        NEVER => NEVER,
                        length => self.add(id, Move::Prepend(symbol), length, after),
                    }
                }
            };
            if least <= total && !self.nodes[id].untried.is_empty() {
                self.nodes[id].situation = Some(situation);
                return self.queue.push(Reverse((total, total - length, usize::MAX, id)));
            }
        }
    }

    fn pops(&self, action: Action) -> usize {
        match action {
            Action::Shift(_) => 0,
            Action::Reduce(production) => self.grammar.production(production).rhs.len(),
            Action::Accept => 1,
        }
    }

    fn take(&mut self, id: usize, situation: &Situation, next: Terminal, action: Action) {
        let (turn, mut length) = (situation.turn, self.nodes[id].length);
        let mut after = situation.clone();
        let parser = &mut after.parsers[turn];
        let pops = self.pops(action);
        if pops >= parser.stack.len() {
            parser.chosen = Some(action);
            self.add(id, Move::Nothing, length, after);
            return;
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
        allowed.then_some(Found { stack, position, is_shortest: true, runs })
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
