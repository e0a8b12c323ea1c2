//! LR automata and their tables.
//!
//! States are numbered as textbooks number them: breadth first from the start states, following
//! symbols in the order in which they stand after a dot. A start symbol `S` has the extra item
//! `S' → S`, which has no [`ProductionId`](crate::ProductionId); to reduce by it is to accept.

mod automaton;
mod canonical;
mod conflicts;
mod distance;
mod lalr;
mod search;
mod table;
mod view;

pub use automaton::{StateId, TooLarge};
pub(crate) use conflicts::Clash;
pub use conflicts::ConflictCounts;
pub(crate) use search::{Found, Outcome, Search, Seed};
pub use table::{Action, Contest, LrMethod, Table, Winner};
pub use view::{LrItem, LrState};
