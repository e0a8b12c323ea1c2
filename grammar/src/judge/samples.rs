//! The sentences on which an answer's trees are looked at.

use crate::language::{Sentences, Store};
use crate::{Bounds, GrammarFile, Terminal};

/// A length with more sentences than this gives an even spread of them.
const PER_LENGTH: u64 = 1_500;
const TOTAL: usize = 5_000;
const MAX_LENGTH: usize = 15;

/// Sentences of a grammar, shortest first.
pub(super) fn sentences(file: &GrammarFile) -> Vec<Vec<Terminal>> {
    let mut store = Store::new(Bounds::default().steps());
    let mut found = Vec::new();
    let Some(mut sentences) = Sentences::new(file, &mut store) else {
        return found;
    };
    for _ in 0..=MAX_LENGTH {
        let Some(strings) = sentences.next(&mut store) else {
            break;
        };
        let size = store.size(strings);
        let share = if found.len() < TOTAL { PER_LENGTH } else { PER_LENGTH / 10 };
        // Steps of the golden ratio spread out, and fall in step with no period of the language.
        let spread =
            |index: u64| ((u128::from(index.wrapping_mul(0x9E37_79B9_7F4A_7C15)) * u128::from(size)) >> 64) as u64;
        let places = (0..size.min(share)).map(|index| if size <= share { index } else { spread(index) });
        found.extend(places.filter_map(|place| sentences.terminals(&store.string(strings, place))));
    }
    found
}

/// The grammar without all but the first of each run of alternatives like `0 | 1 | 2`, so that
/// its sentences go through the ways to combine operators, and not the ways to choose digits.
pub(super) fn with_fewer_atoms(file: &GrammarFile) -> GrammarFile {
    let old = &file.grammar;
    let mut grammar = crate::Grammar::new();
    for terminal in old.terminals().skip(1) {
        grammar.add_terminal(old.terminal_name(terminal));
    }
    for nonterminal in old.nonterminals() {
        let lhs = grammar.add_nonterminal(old.nonterminal_name(nonterminal));
        let mut has_atom = false;
        for production in old.alternatives(nonterminal).iter().map(|&id| old.production(id)) {
            let is_atom = matches!(production.rhs[..], [crate::Symbol::Terminal(t)] if old.precedence(t).is_none());
            if !(is_atom && std::mem::replace(&mut has_atom, true)) {
                grammar.add_production(lhs, production.rhs.clone(), None);
            }
        }
    }
    grammar.add_start(file.start());
    GrammarFile { grammar, ..file.clone() }
}
