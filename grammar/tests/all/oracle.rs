//! Languages by brute force, sharing nothing with the code under test but the grammar.

use std::collections::BTreeMap;

use bigstep_grammar::{GrammarFile, Symbol};

/// Counts stop here.
pub const MANY: u64 = 9;

/// Each sentence of up to `max` tokens, with its number of trees. Terminals are one character.
pub fn sentences(file: &GrammarFile, max: usize) -> BTreeMap<String, u64> {
    let grammar = file.grammar();
    let mut known = vec![BTreeMap::<String, u64>::new(); grammar.nonterminals().len()];
    loop {
        let mut next = vec![BTreeMap::new(); known.len()];
        for (_, production) in grammar.productions() {
            let mut starts = BTreeMap::from([(String::new(), 1)]);
            for &symbol in &production.rhs {
                let token = BTreeMap::from([(grammar.name(symbol).to_owned(), 1)]);
                let ends = match symbol {
                    Symbol::Terminal(_) => &token,
                    Symbol::Nonterminal(inner) => &known[inner.index()],
                };
                for (start, ways) in std::mem::take(&mut starts) {
                    for (end, more) in ends.iter().filter(|end| start.len() + end.0.len() <= max) {
                        add(&mut starts, format!("{start}{end}"), ways * more);
                    }
                }
            }
            for (string, ways) in starts {
                add(&mut next[production.lhs.index()], string, ways);
            }
        }
        if next == known {
            return known.swap_remove(grammar.starts()[0].index());
        }
        known = next;
    }
}

fn add(counts: &mut BTreeMap<String, u64>, string: String, ways: u64) {
    let count = counts.entry(string).or_default();
    *count = (*count + ways).min(MANY);
}

/// Every string of up to `max` of a grammar's one-character terminals.
pub fn all_strings(file: &GrammarFile, max: usize) -> Vec<String> {
    let grammar = file.grammar();
    let mut strings = vec![String::new()];
    let mut next = 0;
    while let Some(start) = strings.get(next).filter(|start| start.len() < max).cloned() {
        strings.extend(grammar.terminals().skip(1).map(|t| format!("{start}{}", grammar.terminal_name(t))));
        next += 1;
    }
    strings
}
