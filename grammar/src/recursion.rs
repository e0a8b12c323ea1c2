//! Left recursion and cycles.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;
use serde::Serialize;

use crate::bits::Graph;
use crate::{Grammar, Nonterminal, ProductionId, Sets};

/// How a nonterminal comes to stand first in what it derives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum RecursionKind {
    /// `A → A x`.
    Direct,
    /// `A → B x`, `B → A y`.
    Indirect,
    /// `A → N A x`, where `N` can be empty.
    Hidden,
}

/// One way in which a nonterminal is left-recursive.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct LeftRecursion {
    /// The nonterminal.
    pub nonterminal: String,
    /// The way.
    pub kind: RecursionKind,
    /// The productions that lead back to it. Left out after the first 200 recursions.
    pub productions: Vec<String>,
}

const MAX_PATHS: usize = 200;

/// A nonterminal that can stand first in a production.
#[derive(Clone, Copy)]
struct Corner {
    to: usize,
    production: ProductionId,
    /// Only once the symbols before it have vanished.
    hidden: bool,
    /// Those after it can vanish too.
    alone: bool,
}

/// Which nonterminals can stand first in which.
pub(crate) struct Corners(Vec<Vec<Corner>>);

impl Corners {
    pub fn new(grammar: &Grammar, sets: &Sets) -> Self {
        let mut corners = vec![Vec::new(); grammar.nonterminals().len()];
        for (id, production) in grammar.productions() {
            let last_solid = production.rhs.iter().rposition(|&s| !sets.vanishes(s));
            for (position, symbol) in sets.leading(&production.rhs).iter().enumerate() {
                corners[production.lhs.index()].extend(symbol.nonterminal().map(|to| Corner {
                    to: to.index(),
                    production: id,
                    hidden: position > 0,
                    alone: last_solid.is_none_or(|last| last <= position),
                }));
            }
        }
        Corners(corners)
    }

    /// The groups of nonterminals that lead to each other, and to themselves, by some corners.
    fn loops(&self, counts: impl Fn(&Corner) -> bool) -> Vec<Vec<Nonterminal>> {
        let mut edges = Vec::new();
        for (from, corners) in self.0.iter().enumerate() {
            let counted = corners.iter().filter(|corner| counts(corner));
            edges.extend(counted.map(|corner| (from as u32, corner.to as u32)));
        }
        let graph = Graph::new(self.0.len(), &edges);
        let mut loops = Vec::new();
        graph.components(|members| {
            if members.len() > 1 || graph.successors(members[0] as usize).contains(&members[0]) {
                let mut members = Vec::from_iter(members.iter().map(|&m| Nonterminal::new(m as usize)));
                members.sort_unstable();
                loops.push(members);
            }
        });
        loops.sort_unstable();
        loops
    }

    /// The groups of mutually left-recursive nonterminals.
    pub fn left_recursive(&self) -> Vec<Vec<Nonterminal>> {
        self.loops(|_| true)
    }

    /// The groups of nonterminals that derive exactly each other.
    pub fn cycles(&self) -> Vec<Vec<Nonterminal>> {
        self.loops(|corner| corner.alone)
    }

    fn group_numbers(&self, counts: impl Fn(&Corner) -> bool) -> Vec<Option<usize>> {
        let mut numbers = vec![None; self.0.len()];
        for (number, members) in self.loops(counts).iter().enumerate() {
            members.iter().for_each(|m| numbers[m.index()] = Some(number));
        }
        numbers
    }

    pub fn describe(&self, grammar: &Grammar) -> Vec<LeftRecursion> {
        let (any, open) = (self.group_numbers(|_| true), self.group_numbers(|c| !c.hidden));
        let mut found = Vec::new();
        for (from, corners) in self.0.iter().enumerate().filter(|(from, _)| any[*from].is_some()) {
            let kind = |corner: &Corner| match (corner.hidden, corner.to == from) {
                _ if any[corner.to] != any[from] => None,
                (false, true) => Some(RecursionKind::Direct),
                (false, false) if open[from].is_some() && open[corner.to] == open[from] => {
                    Some(RecursionKind::Indirect)
                }
                _ => Some(RecursionKind::Hidden),
            };
            for wanted in [RecursionKind::Direct, RecursionKind::Indirect, RecursionKind::Hidden] {
                let Some(&first) = corners.iter().find(|c| kind(c) == Some(wanted)) else {
                    continue;
                };
                let path = match found.len() < MAX_PATHS {
                    true => self.path_back(first, from, wanted == RecursionKind::Hidden),
                    false => Vec::new(),
                };
                found.push(LeftRecursion {
                    nonterminal: grammar.nonterminal_name(Nonterminal::new(from)).to_owned(),
                    kind: wanted,
                    productions: path.into_iter().map(|id| grammar.show_production(id)).collect(),
                });
            }
        }
        found
    }

    /// A shortest way to `goal` that starts with `first`.
    fn path_back(&self, first: Corner, goal: usize, through_hidden: bool) -> Vec<ProductionId> {
        let mut came_by = FxHashMap::from_iter([(first.to, (None, first.production))]);
        let mut queue = VecDeque::from([first.to]);
        while let Some(from) = queue.pop_front().filter(|_| !came_by.contains_key(&goal)) {
            for corner in self.0[from].iter().filter(|c| through_hidden || !c.hidden) {
                came_by.entry(corner.to).or_insert_with(|| {
                    queue.push_back(corner.to);
                    (Some(from), corner.production)
                });
            }
        }
        let back = std::iter::successors(came_by.get(&goal), |step| came_by.get(&step.0?));
        let mut path: Vec<_> = back.map(|step| step.1).collect();
        path.reverse();
        path
    }
}
