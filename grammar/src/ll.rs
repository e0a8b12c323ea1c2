//! The LL(1) table and the pairwise-disjointness test.

use serde::Serialize;

use crate::bits::BitRows;
use crate::{Grammar, Nonterminal, ProductionId, Sets, Terminal};

/// For each production, the tokens on which a predictive parser chooses it.
pub(crate) struct Predictions<'g> {
    grammar: &'g Grammar,
    first: BitRows,
    nullable: Vec<bool>,
    predict: BitRows,
}

/// A nonterminal that fails the pairwise-disjointness test, with the first pair that shows it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Overlap {
    /// The nonterminal.
    pub nonterminal: String,
    /// Two of its productions.
    pub productions: [String; 2],
    /// What is in both of their FIRST sets, which may be `ε`.
    pub shared: Vec<String>,
}

impl<'g> Predictions<'g> {
    pub fn new(grammar: &'g Grammar, sets: &Sets) -> Self {
        let mut first = BitRows::new(grammar.productions().len(), grammar.terminals().len());
        for (id, production) in grammar.productions() {
            sets.add_first(&production.rhs, &mut first, id.index());
        }
        let productions = || grammar.productions();
        let nullable: Vec<bool> = productions().map(|(_, p)| sets.all_nullable(&p.rhs)).collect();
        let mut predict = first.clone();
        for (id, production) in productions().filter(|(id, _)| nullable[id.index()]) {
            (sets.follow(production.lhs)).for_each(|t| predict.insert(id.index(), t.index()));
        }
        Predictions { grammar, first, nullable, predict }
    }

    /// One cell of the table.
    pub fn choices(&self, nonterminal: Nonterminal, terminal: Terminal) -> Vec<ProductionId> {
        let alternatives = self.grammar.alternatives(nonterminal).iter().copied();
        let predicted = |id: &ProductionId| self.predict.contains(id.index(), terminal.index());
        alternatives.filter(predicted).collect()
    }

    pub fn tokens(&self, production: ProductionId) -> impl Iterator<Item = Terminal> + '_ {
        self.predict.iter(production.index()).map(Terminal::new)
    }

    /// The cells with more than one production.
    pub fn conflicts(&self) -> impl Iterator<Item = (Nonterminal, Terminal)> + '_ {
        self.grammar.nonterminals().flat_map(|nonterminal| {
            let mut rows = BitRows::new(2, self.grammar.terminals().len());
            for id in self.grammar.alternatives(nonterminal) {
                let own = self.predict.row(id.index());
                let again: Vec<u64> = own.iter().zip(rows.row(0)).map(|(a, b)| a & b).collect();
                rows.extend(1, &again);
                rows.extend(0, own);
            }
            let twice: Vec<usize> = rows.iter(1).collect();
            twice.into_iter().map(move |t| (nonterminal, Terminal::new(t)))
        })
    }

    /// Why one token of lookahead does not do, if it does not.
    pub fn obstacle(&self) -> Option<String> {
        let (nonterminal, terminal) = self.conflicts().next()?;
        let choices = self.choices(nonterminal, terminal);
        let [one, other] = [0, 1].map(|index| self.grammar.show_production(choices[index]));
        let next = self.grammar.describe(terminal);
        Some(format!("on {next}, both `{one}` and `{other}` fit"))
    }

    pub fn overlap(&self, nonterminal: Nonterminal) -> Option<Overlap> {
        let grammar = self.grammar;
        let alternatives = grammar.alternatives(nonterminal);
        let meet = |a: &[u64], b: &[u64]| a.iter().zip(b).any(|(a, b)| a & b != 0);
        let first = |id: ProductionId| self.first.row(id.index());
        let vanishes = |id: ProductionId| self.nullable[id.index()];
        let (mut seen, mut seen_empty) = (BitRows::new(1, grammar.terminals().len()), false);
        let &later = alternatives.iter().find(|&&id| {
            let overlaps = meet(first(id), seen.row(0)) || seen_empty && vanishes(id);
            seen.extend(0, first(id));
            seen_empty |= vanishes(id);
            overlaps
        })?;
        let both_empty = |id| vanishes(id) && vanishes(later);
        let &earlier = (alternatives.iter()).find(|&&id| meet(first(id), first(later)) || both_empty(id))?;
        let in_both = |t: &Terminal| [earlier, later].iter().all(|id| self.first.contains(id.index(), t.index()));
        let mut shared = grammar.names(grammar.terminals().filter(in_both));
        shared.extend(both_empty(earlier).then(|| "ε".to_owned()));
        Some(Overlap {
            nonterminal: grammar.nonterminal_name(nonterminal).to_owned(),
            productions: [earlier, later].map(|id| grammar.show_production(id)),
            shared,
        })
    }
}
