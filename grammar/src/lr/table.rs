//! Action and goto tables, with yacc's precedence applied.

use std::cmp::Ordering;

use serde::Serialize;

use super::automaton::{Automaton, Lists, StateId, TooLarge};
use super::{canonical, lalr};
use crate::bits::BitRows;
use crate::{Associativity, Grammar, Nonterminal, Precedence, ProductionId, Sets, Symbol, Terminal};

/// The ways to build an LR table, weakest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum LrMethod {
    /// Reduces on every token.
    Lr0,
    /// Reduces on the FOLLOW set.
    Slr1,
    /// Reduces on what can follow in that state.
    Lalr1,
    /// Keeps states with different lookaheads apart.
    Lr1,
}

impl LrMethod {
    /// All of them, weakest first.
    pub const ALL: &[LrMethod] = &[Self::Lr0, Self::Slr1, Self::Lalr1, Self::Lr1];

    /// Such as `LALR(1)`.
    pub fn name(self) -> &'static str {
        ["LR(0)", "SLR(1)", "LALR(1)", "LR(1)"][self as usize]
    }
}

/// What an LR parser can do on seeing a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Action {
    /// Take the token and go to a state.
    Shift(StateId),
    /// Replace a right-hand side on the stack by its nonterminal.
    Reduce(ProductionId),
    /// The input is a sentence. Only on [`Terminal::END`].
    Accept,
}

/// A shift against a reduction, before precedence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Contest {
    /// Where both are possible.
    pub state: StateId,
    /// The token that could be shifted.
    pub terminal: Terminal,
    /// The production that could be reduced.
    pub production: ProductionId,
    /// What precedence says.
    pub winner: Winner,
}

/// How precedence settles a [`Contest`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Winner {
    /// The token binds tighter, or groups to the right.
    Shift,
    /// The production binds tighter, or groups to the left.
    Reduce,
    /// They do not associate: the input is an error.
    Neither,
    /// One of the two has no precedence: both actions stay.
    Unsettled,
}

impl Winner {
    pub(crate) fn between(grammar: &Grammar, terminal: Terminal, production: ProductionId) -> Self {
        let rule = grammar.production(production).precedence;
        let both = grammar.precedence(terminal).zip(rule);
        both.map_or(Winner::Unsettled, |(token, rule)| Winner::of(token, rule))
    }

    pub(crate) fn of(token: Precedence, rule: Precedence) -> Self {
        match (token.level.cmp(&rule.level), token.associativity) {
            (Ordering::Greater, _) | (Ordering::Equal, Associativity::Right) => Winner::Shift,
            (Ordering::Less, _) | (Ordering::Equal, Associativity::Left) => Winner::Reduce,
            (Ordering::Equal, Associativity::NonAssoc) => Winner::Neither,
        }
    }
}

/// An LR automaton with its dense action and goto tables. It has no default reductions.
#[derive(Clone, Debug)]
pub struct Table {
    pub(crate) automaton: Automaton,
    /// For each reduction of the automaton, its tokens before precedence.
    pub(super) lookaheads: BitRows,
    terminals: usize,
    nonterminals: usize,
    actions: Lists<Action>,
    gotos: Vec<u32>,
    contests: Vec<Contest>,
}

const NO_STATE: u32 = u32::MAX;

impl Table {
    /// The LALR(1) table, as yacc builds it.
    pub fn lalr1(grammar: &Grammar, max_states: usize) -> Result<Table, TooLarge> {
        let automaton = Automaton::lr0(grammar, max_states)?;
        let lookaheads = lalr::lookaheads(grammar, &automaton);
        Ok(Table::fill(grammar, automaton, lookaheads))
    }

    /// The table of any method.
    pub fn new(grammar: &Grammar, method: LrMethod, max_states: usize) -> Result<Table, TooLarge> {
        let (automaton, lookaheads) = match method {
            LrMethod::Lalr1 => return Table::lalr1(grammar, max_states),
            LrMethod::Lr1 => canonical::lr1(grammar, max_states)?,
            LrMethod::Lr0 | LrMethod::Slr1 => {
                let automaton = Automaton::lr0(grammar, max_states)?;
                let lookaheads = simple_lookaheads(grammar, &automaton, method);
                (automaton, lookaheads)
            }
        };
        Ok(Table::fill(grammar, automaton, lookaheads))
    }

    fn fill(grammar: &Grammar, automaton: Automaton, lookaheads: BitRows) -> Table {
        let terminals = grammar.terminals().len();
        let nonterminals = grammar.nonterminals().len();
        let states = automaton.kernels.len();
        let mut actions = Lists::default();
        let mut gotos = vec![NO_STATE; states * nonterminals];
        let mut contests = Vec::new();
        let mut shifts = vec![None; terminals];
        let mut reduces = Vec::new();
        for state in 0..states {
            for &(symbol, target) in automaton.transitions.get(state) {
                match symbol {
                    Symbol::Terminal(terminal) => shifts[terminal.index()] = Some(target),
                    Symbol::Nonterminal(nonterminal) => {
                        gotos[state * nonterminals + nonterminal.index()] = target.index() as u32;
                    }
                }
            }
            let complete = automaton.reductions.get(state);
            let rows = automaton.reductions.range(state);
            for terminal in grammar.terminals() {
                let shift = shifts[terminal.index()].take();
                let mut kept_shift = shift;
                for (row, &item) in rows.clone().zip(complete) {
                    if !lookaheads.contains(row, terminal.index()) {
                        continue;
                    }
                    let Some(production) = automaton.items.production(item) else {
                        reduces.push(Action::Accept);
                        continue;
                    };
                    let mut winner = Winner::Unsettled;
                    if shift.is_some() {
                        winner = Winner::between(grammar, terminal, production);
                        contests.push(Contest { state: StateId::new(state), terminal, production, winner });
                    }
                    if matches!(winner, Winner::Reduce | Winner::Neither) {
                        kept_shift = None;
                    }
                    if matches!(winner, Winner::Reduce | Winner::Unsettled) {
                        reduces.push(Action::Reduce(production));
                    }
                }
                let kept_shift = kept_shift.map(Action::Shift);
                if reduces.is_empty() {
                    actions.push(kept_shift);
                } else {
                    actions.push(kept_shift.into_iter().chain(reduces.drain(..)));
                }
            }
        }
        Table { automaton, lookaheads, terminals, nonterminals, actions, gotos, contests }
    }

    /// Every state, in order.
    pub fn states(&self) -> impl ExactSizeIterator<Item = StateId> + use<> {
        (0..self.automaton.kernels.len()).map(StateId::new)
    }

    /// Where parsing a start symbol begins.
    ///
    /// # Panics
    ///
    /// If `start` is not a start symbol of the grammar.
    pub fn start_state(&self, start: Nonterminal) -> StateId {
        let position = self.automaton.starts.iter().position(|&s| s == start);
        StateId::new(position.expect("not a start symbol"))
    }

    /// What precedence leaves of the actions on a token: the shift first, then reductions in order.
    #[inline]
    pub fn actions(&self, state: StateId, terminal: Terminal) -> &[Action] {
        self.actions.get(state.index() * self.terminals + terminal.index())
    }

    /// The state after a nonterminal.
    #[inline]
    pub fn goto(&self, state: StateId, nonterminal: Nonterminal) -> Option<StateId> {
        let target = self.gotos[state.index() * self.nonterminals + nonterminal.index()];
        (target != NO_STATE).then_some(StateId::new(target as usize))
    }

    /// Every shift against a reduction, settled or not, by state and token.
    pub fn contests(&self) -> &[Contest] {
        &self.contests
    }
}

fn simple_lookaheads(grammar: &Grammar, automaton: &Automaton, method: LrMethod) -> BitRows {
    let sets = Sets::new(grammar);
    let mut rows = BitRows::new(automaton.reductions.total(), grammar.terminals().len());
    let complete = (0..automaton.reductions.len()).flat_map(|s| automaton.reductions.get(s));
    for (row, &item) in complete.enumerate() {
        let add = |terminal: Terminal| rows.insert(row, terminal.index());
        match automaton.items.production(item) {
            Some(id) if method == LrMethod::Slr1 || grammar.ends_input(id) => {
                sets.follow(grammar.production(id).lhs).for_each(add);
            }
            Some(_) => grammar.terminals().for_each(add),
            None => [Terminal::END].into_iter().for_each(add),
        }
    }
    rows
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn precedence_settles_what_it_can() {
        let mut grammar = Grammar::new();
        let [n, plus, less, dot] = ["n", "+", "<", "."].map(|name| grammar.add_terminal(name));
        let e = grammar.add_nonterminal("E");
        grammar.add_start(e);
        grammar.add_production(e, vec![n.into()], None);
        for (level, terminal, associativity) in [(1, less, Associativity::NonAssoc), (2, plus, Associativity::Left)] {
            let precedence = Precedence { level, associativity };
            grammar.set_precedence(terminal, precedence);
        }
        let [sum, comparison, _] = [plus, less, dot].map(|operator| {
            let rhs = vec![e.into(), operator.into(), e.into()];
            grammar.add_production(e, rhs, grammar.precedence(operator))
        });
        let table = Table::lalr1(&grammar, 100).unwrap();
        let operand = table.goto(table.start_state(e), e).unwrap();
        assert_eq!(table.actions(operand, Terminal::END), [Action::Accept]);
        let after = |operator| match table.actions(operand, operator) {
            &[Action::Shift(state)] => table.goto(state, e).unwrap(),
            other => panic!("{other:?}"),
        };
        assert_eq!(table.actions(after(plus), less), [Action::Reduce(sum)]);
        assert_eq!(table.actions(after(less), less), []);
        assert!(matches!(table.actions(after(less), plus), [Action::Shift(_)]));
        assert_eq!(table.actions(after(less), dot)[1], Action::Reduce(comparison));
        assert_eq!(table.contests().len(), 9);
        assert_eq!(Table::lalr1(&grammar, 5).unwrap_err().max_states, 5);
    }
}
