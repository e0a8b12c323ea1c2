//! Conflicts, counted as ocamlyacc counts them.

use serde::Serialize;

use super::{Action, StateId, Table, Winner};
use crate::{Grammar, Terminal};

/// How many actions lose without precedence having said so, over all states and tokens.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct ConflictCounts {
    /// Reductions that lose to a shift.
    pub shift_reduce: usize,
    /// Reductions that lose to an earlier one. To accept is to reduce by the last rule.
    pub reduce_reduce: usize,
}

/// One cell of a table with a conflict.
pub(crate) struct Clash {
    pub state: StateId,
    pub terminal: Terminal,
    /// The actions that precedence did not separate, in yacc's order of preference.
    pub actions: Vec<Action>,
    pub counts: ConflictCounts,
}

impl Table {
    /// The conflicts that precedence leaves, for the grammar that the table was built from.
    pub fn conflict_counts(&self, grammar: &Grammar) -> ConflictCounts {
        Clash::total(&self.clashes(grammar))
    }

    /// The reductions on a token before precedence, in order.
    fn reductions(&self, state: StateId, terminal: Terminal) -> impl Iterator<Item = Action> {
        let reductions = &self.automaton.reductions;
        let rows = reductions.range(state.index()).zip(reductions.get(state.index()));
        let possible = rows.filter(move |&(row, _)| self.lookaheads.contains(row, terminal.index()));
        possible.map(|(_, &item)| self.automaton.items.production(item).map_or(Action::Accept, Action::Reduce))
    }

    /// Whether every cell has at most one action, without the help of precedence.
    pub(crate) fn is_deterministic(&self, grammar: &Grammar) -> bool {
        let several = |&state: &StateId| self.automaton.reductions.get(state.index()).len() > 1;
        let clash = |state| grammar.terminals().any(|t| self.reductions(state, t).nth(1).is_some());
        self.contests().is_empty() && !self.states().filter(several).any(clash)
    }

    /// yacc keeps a favourite, at first the shift, and tries each reduction against it in turn.
    pub(crate) fn clashes(&self, grammar: &Grammar) -> Vec<Clash> {
        let mut clashes = Vec::new();
        let mut shifts = vec![None; grammar.terminals().len()];
        for state in self.states() {
            if self.automaton.reductions.get(state.index()).is_empty() {
                continue;
            }
            shifts.fill(None);
            for &(symbol, target) in self.automaton.transitions.get(state.index()) {
                if let Some(terminal) = symbol.terminal() {
                    shifts[terminal.index()] = Some(Action::Shift(target));
                }
            }
            for terminal in grammar.columns() {
                let mut favourite = shifts[terminal.index()];
                let mut counts = ConflictCounts::default();
                let mut actions = Vec::new();
                for reduction in self.reductions(state, terminal) {
                    let count = match (favourite, reduction) {
                        (Some(Action::Shift(_)), Action::Reduce(id)) => match Winner::between(grammar, terminal, id) {
                            Winner::Unsettled => Some(&mut counts.shift_reduce),
                            Winner::Reduce => {
                                favourite = Some(reduction);
                                None
                            }
                            Winner::Shift | Winner::Neither => None,
                        },
                        (Some(_), _) => Some(&mut counts.reduce_reduce),
                        (None, _) => {
                            favourite = Some(reduction);
                            None
                        }
                    };
                    if let Some(count) = count {
                        *count += 1;
                        actions.extend(favourite.into_iter().chain([reduction]));
                    }
                }
                if !actions.is_empty() {
                    actions.sort_unstable();
                    actions.dedup();
                    clashes.push(Clash { state, terminal, actions, counts });
                }
            }
        }
        clashes
    }
}

impl Clash {
    pub fn total(clashes: &[Clash]) -> ConflictCounts {
        ConflictCounts {
            shift_reduce: clashes.iter().map(|c| c.counts.shift_reduce).sum(),
            reduce_reduce: clashes.iter().map(|c| c.counts.reduce_reduce).sum(),
        }
    }
}
