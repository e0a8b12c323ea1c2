//! LALR(1) lookaheads, by DeRemer and Pennello, *Efficient Computation of LALR(1) Look-Ahead
//! Sets* (1982).

use super::automaton::{Automaton, column};
use crate::bits::{BitRows, Graph};
use crate::{Grammar, Symbol, Terminal, sets};

/// One row of terminals for each reduction, in the order of `automaton.reductions`.
pub(super) fn lookaheads(grammar: &Grammar, automaton: &Automaton) -> BitRows {
    let terminals = grammar.terminals().len();
    let width = terminals + grammar.nonterminals().len();
    let states = automaton.kernels.len();
    let nullable = sets::nullable(grammar);

    // Under a terminal, `cells` has the next state; under a nonterminal, a number in `gotos`.
    let mut cells = vec![0u32; states * width];
    let mut gotos = Vec::new();
    let mut shifted = BitRows::new(states, terminals);
    for state in 0..states {
        for &(symbol, target) in automaton.transitions.get(state) {
            cells[state * width + column(symbol, terminals)] = match symbol {
                Symbol::Terminal(terminal) => {
                    shifted.insert(state, terminal.index());
                    target.index() as u32
                }
                Symbol::Nonterminal(nonterminal) => {
                    gotos.push((state, nonterminal, target.index()));
                    gotos.len() as u32 - 1
                }
            };
        }
    }
    let cell = |state: usize, symbol| cells[state * width + column(symbol, terminals)];

    // What a transition reads depends on its target alone, so `reads` relates states.
    let through_nothing = gotos.iter().filter(|goto| nullable[goto.1.index()]);
    let reads: Vec<_> = through_nothing.map(|g| (g.0 as u32, g.2 as u32)).collect();
    shifted.close(&Graph::new(states, &reads));

    let mut follow = BitRows::new(gotos.len(), terminals);
    let mut result = BitRows::new(automaton.reductions.total(), terminals);
    let reduction = |state: usize, item: u32| {
        let before = automaton.reductions.get(state);
        automaton.reductions.range(state).start + before.partition_point(|&other| other < item)
    };
    for (state, &start) in automaton.starts.iter().enumerate() {
        let goto = cell(state, start.into()) as usize;
        follow.insert(goto, Terminal::END.index());
        let accept = reduction(gotos[goto].2, automaton.items.starts()[state] + 1);
        result.insert(accept, Terminal::END.index());
    }

    let solid = |symbol: &Symbol| !symbol.nonterminal().is_some_and(|n| nullable[n.index()]);
    let last_solid: Vec<usize> =
        (grammar.productions()).map(|(_, production)| production.rhs.iter().rposition(solid).unwrap_or(0)).collect();
    let (mut includes, mut lookback) = (Vec::new(), Vec::new());
    for (goto, &(source, nonterminal, target)) in gotos.iter().enumerate() {
        follow.extend(goto, shifted.row(target));
        for &id in grammar.alternatives(nonterminal) {
            let rhs = &grammar.production(id).rhs;
            let mut state = source;
            for (position, &symbol) in rhs.iter().enumerate() {
                let entry = cell(state, symbol);
                state = entry as usize;
                if let Symbol::Nonterminal(_) = symbol {
                    state = gotos[state].2;
                    if position >= last_solid[id.index()] {
                        includes.push((entry, goto as u32));
                    }
                }
            }
            let complete = automaton.items.first_of_rule[id.index()] + rhs.len() as u32;
            lookback.push((reduction(state, complete) as u32, goto as u32));
        }
    }
    follow.close(&Graph::new(gotos.len(), &includes));
    for (reduction, goto) in lookback {
        result.extend(reduction as usize, follow.row(goto as usize));
    }
    result
}
