//! Sequences of small steps: running one, writing it, and checking one that a person wrote.

mod judge;
mod stored;
mod trace;

pub(crate) use judge::{Finding, StepJudge, Variants, inference};
pub use stored::{StoredTrace, StoredTransition};
pub use trace::{Ending, Trace, Tracer};
