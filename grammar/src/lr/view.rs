//! An automaton and its table, written out for showing.

use std::collections::BTreeMap;

use serde::Serialize;

use super::canonical::{Closer, kernel_lookaheads};
use super::{Action, LrMethod, Table};
use crate::bits::BitRows;
use crate::file::suffixed;
use crate::{Grammar, Symbol, Terminal};

/// One state of an LR automaton, with its row of the table.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct LrState {
    /// Its number.
    pub number: usize,
    /// Its kernel, then the rest of its closure.
    pub items: Vec<LrItem>,
    /// Each symbol with the state that it leads to, whatever precedence says.
    pub transitions: Vec<(String, usize)>,
    /// By terminal, after precedence: `s4`, `r2` (productions count from 1) or `acc`.
    pub actions: BTreeMap<String, Vec<String>>,
    /// By nonterminal.
    pub gotos: BTreeMap<String, usize>,
}

/// A production with a dot.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct LrItem {
    /// Such as `E → E ● + T`.
    pub item: String,
    /// Whether it belongs to the kernel.
    pub kernel: bool,
    /// The state that moving its dot leads to.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub next: Option<usize>,
    /// What may follow, for LALR(1) and LR(1).
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lookaheads: Option<Vec<String>>,
}

impl Table {
    pub(crate) fn show_item(&self, grammar: &Grammar, item: u32) -> String {
        let items = &self.automaton.items;
        let rule = items.rule[item as usize] as usize;
        let (lhs, rhs) = match items.production(item).map(|id| grammar.production(id)) {
            Some(production) => (grammar.nonterminal_name(production.lhs).to_owned(), production.rhs.clone()),
            None => {
                let start = grammar.starts()[rule - grammar.productions().len()];
                let mut name = suffixed(grammar.nonterminal_name(start), "'");
                while grammar.nonterminals().any(|n| grammar.nonterminal_name(n) == name) {
                    name = suffixed(&name, "'");
                }
                (name, vec![start.into()])
            }
        };
        let mut words: Vec<&str> = rhs.iter().map(|&symbol| grammar.name(symbol)).collect();
        words.insert(items.dot(item), "●");
        format!("{lhs} → {}", words.join(" "))
    }

    /// How many items all closures have together.
    pub(crate) fn item_count(&self, grammar: &Grammar) -> usize {
        self.states().map(|state| self.automaton.closure(grammar, state).len()).sum()
    }

    pub(crate) fn view(&self, grammar: &Grammar, method: LrMethod) -> Vec<LrState> {
        let automaton = &self.automaton;
        let mut closer = Closer::new(grammar);
        let has_lookaheads = matches!(method, LrMethod::Lalr1 | LrMethod::Lr1);
        let of_kernels = match has_lookaheads {
            true => kernel_lookaheads(automaton, &mut closer),
            false => BitRows::new(automaton.kernels.total(), grammar.terminals().len()),
        };
        let states = self.states().map(|state| {
            let number = state.index();
            let kernel = automaton.kernels.get(number);
            let rows = closer.close(kernel, &of_kernels, automaton.kernels.range(number).start);
            let items = closer.closure.iter().enumerate().map(|(row, &item)| LrItem {
                item: self.show_item(grammar, item),
                kernel: row < kernel.len(),
                next: (automaton.transitions.get(number).iter())
                    .find(|transition| Some(transition.0) == automaton.items.after_dot[item as usize])
                    .map(|transition| transition.1.index()),
                lookaheads: has_lookaheads
                    .then(|| grammar.names(grammar.columns().filter(|t| rows.contains(row, t.index())))),
            });
            let transitions = automaton.transitions.get(number).iter();
            let named = |&(symbol, to): &(Symbol, super::StateId)| (grammar.name(symbol).to_owned(), to.index());
            let cell = |terminal: Terminal| {
                let actions = self.actions(state, terminal).iter().map(|action| match action {
                    Action::Shift(to) => format!("s{}", to.index()),
                    Action::Reduce(id) => format!("r{}", id.index() + 1),
                    Action::Accept => "acc".to_owned(),
                });
                (actions.len() > 0).then(|| (grammar.terminal_name(terminal).to_owned(), actions.collect()))
            };
            LrState {
                number,
                items: items.collect(),
                transitions: transitions.clone().map(named).collect(),
                actions: grammar.terminals().filter_map(cell).collect(),
                gotos: transitions.filter(|t| t.0.nonterminal().is_some()).map(named).collect(),
            }
        });
        states.collect()
    }
}
