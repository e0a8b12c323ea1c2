//! Context-free grammars: analyses, tables, parsing and transformations.
//!
//! The crate knows no semantics and does no I/O. Its results are deterministic, and nothing in it
//! recurses on the size of a grammar or the depth of a tree.

mod bits;
mod grammar;
mod lr;
mod sets;

pub use grammar::{Associativity, Grammar, Nonterminal, Precedence, Production, ProductionId, Symbol, Terminal};
pub use lr::{Action, Contest, StateId, Table, TooLarge, Winner};
pub use sets::Sets;
