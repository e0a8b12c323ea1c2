//! Sequences of small steps: running one, writing it, and checking one that a person wrote.

mod stored;
mod trace;

pub use stored::{StoredTrace, StoredTransition};
pub use trace::{Ending, Trace, Tracer};
