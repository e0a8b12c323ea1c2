//! The LR table as the plain parser reads it: one word for each state and symbol.

use bigstep_grammar::{Action, Grammar, Nonterminal, StateId, Table, Terminal};

use super::tables::Build;

/// A state, as the place where its row starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Row(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Move {
    Error,
    Shift(Row),
    /// A reduction that only renames the value on top, as the nonterminal with this index.
    Rename(usize),
    /// A reduction by the production with this index.
    Reduce(usize),
    Accept,
    /// Several actions.
    Choice,
}

const KIND_BITS: u32 = 3;

impl Move {
    fn word(self) -> u32 {
        let (kind, rest) = match self {
            Move::Error => (0, 0),
            Move::Shift(row) => (1, row.0),
            Move::Rename(left) => (2, left as u32),
            Move::Reduce(production) => (3, production as u32),
            Move::Accept => (4, 0),
            Move::Choice => (5, 0),
        };
        rest << KIND_BITS | kind
    }

    #[inline(always)]
    fn of(word: u32) -> Move {
        let rest = word >> KIND_BITS;
        match word % (1 << KIND_BITS) {
            0 => Move::Error,
            1 => Move::Shift(Row(rest)),
            2 => Move::Rename(rest as usize),
            3 => Move::Reduce(rest as usize),
            4 => Move::Accept,
            _ => Move::Choice,
        }
    }
}

/// Each row has the moves on terminals, then the rows after nonterminals.
#[derive(Clone, Debug)]
pub(crate) struct Moves {
    words: Vec<u32>,
    terminals: usize,
    width: usize,
}

impl Moves {
    pub fn new(grammar: &Grammar, table: &Table, reductions: &[(Nonterminal, usize, Build)]) -> Moves {
        let terminals = grammar.terminals().len();
        let mut moves = Moves { words: Vec::new(), terminals, width: terminals + grammar.nonterminals().len() };
        moves.words.reserve_exact(moves.width * table.states().len());
        let row = |state: StateId| Row((state.index() * moves.width) as u32);
        for state in table.states() {
            let on_terminal = |terminal| match *table.actions(state, terminal) {
                [] => Move::Error,
                [Action::Shift(next)] => Move::Shift(row(next)),
                [Action::Reduce(production)] => match reductions[production.index()] {
                    (left, 1, Build::Pass(_)) => Move::Rename(left.index()),
                    _ => Move::Reduce(production.index()),
                },
                [Action::Accept] => Move::Accept,
                _ => Move::Choice,
            };
            moves.words.extend(grammar.terminals().map(|terminal| on_terminal(terminal).word()));
            moves
                .words
                .extend(grammar.nonterminals().map(|left| table.goto(state, left).map_or(0, |next| row(next).0)));
        }
        moves
    }

    #[inline(always)]
    pub fn row(&self, state: StateId) -> Row {
        Row((state.index() * self.width) as u32)
    }

    #[inline(always)]
    pub fn on(&self, row: Row, terminal: Terminal) -> Move {
        Move::of(self.words[row.0 as usize + terminal.index()])
    }

    /// The state after a reduction to the nonterminal with index `left` has uncovered `row`.
    #[inline(always)]
    pub fn after(&self, row: Row, left: usize) -> Row {
        Row(self.words[row.0 as usize + self.terminals + left])
    }
}
