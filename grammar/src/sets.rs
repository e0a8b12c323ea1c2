//! Nullable, FIRST and FOLLOW, taken over sentential forms.

use crate::bits::{BitRows, Graph};
use crate::{Grammar, Nonterminal, Symbol, Terminal};

/// The nullable nonterminals of a grammar, and its FIRST and FOLLOW sets.
#[derive(Clone, Debug)]
pub struct Sets {
    nullable: Vec<bool>,
    first: BitRows,
    follow: BitRows,
}

impl Sets {
    /// Computes all three.
    pub fn new(grammar: &Grammar) -> Self {
        let rows = BitRows::new(grammar.nonterminals().len(), grammar.terminals().len());
        let mut sets = Sets { nullable: nullable(grammar), first: rows.clone(), follow: rows };
        sets.fill_first(grammar);
        sets.fill_follow(grammar);
        sets
    }

    /// Whether it derives the empty string.
    pub fn nullable(&self, nonterminal: Nonterminal) -> bool {
        self.nullable[nonterminal.index()]
    }

    /// The terminals that can begin what it derives, in order.
    pub fn first(&self, nonterminal: Nonterminal) -> impl Iterator<Item = Terminal> + '_ {
        self.first.iter(nonterminal.index()).map(Terminal::new)
    }

    /// The terminals that can come right after it, in order.
    pub fn follow(&self, nonterminal: Nonterminal) -> impl Iterator<Item = Terminal> + '_ {
        self.follow.iter(nonterminal.index()).map(Terminal::new)
    }

    /// Whether a string of symbols derives the empty string.
    pub(crate) fn all_nullable(&self, symbols: &[Symbol]) -> bool {
        symbols.iter().all(|&symbol| self.vanishes(symbol))
    }

    pub(crate) fn begins(&self, nonterminal: Nonterminal, terminal: Terminal) -> bool {
        self.first.contains(nonterminal.index(), terminal.index())
    }

    pub(crate) fn vanishes(&self, symbol: Symbol) -> bool {
        symbol.nonterminal().is_some_and(|n| self.nullable(n))
    }

    /// The symbols that can stand first once those before them have derived ε.
    pub(crate) fn leading<'a>(&self, symbols: &'a [Symbol]) -> &'a [Symbol] {
        let solid = symbols.iter().position(|&symbol| !self.vanishes(symbol));
        &symbols[..solid.map_or(symbols.len(), |index| index + 1)]
    }

    /// Adds FIRST of `symbols` to a row.
    pub(crate) fn add_first(&self, symbols: &[Symbol], rows: &mut BitRows, row: usize) {
        for symbol in self.leading(symbols) {
            match symbol {
                Symbol::Terminal(terminal) => rows.insert(row, terminal.index()),
                Symbol::Nonterminal(inner) => {
                    rows.extend(row, self.first.row(inner.index()));
                }
            }
        }
    }

    fn fill_first(&mut self, grammar: &Grammar) {
        let mut edges = Vec::new();
        for (_, production) in grammar.productions() {
            let lhs = production.lhs.index();
            for symbol in self.leading(&production.rhs) {
                match symbol {
                    Symbol::Terminal(terminal) => self.first.insert(lhs, terminal.index()),
                    Symbol::Nonterminal(inner) => edges.push((lhs as u32, inner.index() as u32)),
                }
            }
        }
        self.first.close(&Graph::new(self.nullable.len(), &edges));
    }

    fn fill_follow(&mut self, grammar: &Grammar) {
        let mut follow = self.follow.clone();
        for start in grammar.starts() {
            follow.insert(start.index(), Terminal::END.index());
        }
        let mut edges = Vec::new();
        for (_, production) in grammar.productions() {
            for (index, symbol) in production.rhs.iter().enumerate() {
                let Some(inner) = symbol.nonterminal() else {
                    continue;
                };
                let rest = &production.rhs[index + 1..];
                self.add_first(rest, &mut follow, inner.index());
                if self.all_nullable(rest) {
                    edges.push((inner.index() as u32, production.lhs.index() as u32));
                }
            }
        }
        follow.close(&Graph::new(self.nullable.len(), &edges));
        self.follow = follow;
    }
}

/// For each nonterminal, whether it derives ε. Linear in the size of the grammar.
pub(crate) fn nullable(grammar: &Grammar) -> Vec<bool> {
    let mut nullable = vec![false; grammar.nonterminals().len()];
    let mut missing = Vec::with_capacity(grammar.productions().len());
    let mut uses = Vec::new();
    let mut found = Vec::new();
    for (id, production) in grammar.productions() {
        missing.push((production.lhs, production.rhs.len()));
        let inner = production.rhs.iter().filter_map(|s| s.nonterminal());
        uses.extend(inner.map(|inner| (inner.index() as u32, id.index() as u32)));
        if production.rhs.is_empty() {
            found.push(production.lhs);
        }
    }
    let uses = Graph::new(nullable.len(), &uses);
    while let Some(nonterminal) = found.pop() {
        if std::mem::replace(&mut nullable[nonterminal.index()], true) {
            continue;
        }
        for &user in uses.successors(nonterminal.index()) {
            let (lhs, count) = &mut missing[user as usize];
            *count -= 1;
            if *count == 0 {
                found.push(*lhs);
            }
        }
    }
    nullable
}
