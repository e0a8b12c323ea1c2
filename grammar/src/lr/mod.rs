//! LR automata and their tables.
//!
//! States are numbered as textbooks number them: breadth first from the start states, following
//! symbols in the order in which they stand after a dot. A start symbol `S` has the extra item
//! `S' → S`, which has no [`ProductionId`](crate::ProductionId); to reduce by it is to accept.

mod automaton;
mod lalr;
mod table;

pub use automaton::{StateId, TooLarge};
pub use table::{Action, Contest, Table, Winner};
