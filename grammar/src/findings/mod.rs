//! What the workbench finds out, as data to be shown.

mod ambiguity;
mod compare;
mod conflicts;
mod descent;
mod ll_conflicts;
mod parse;
mod report;
mod shift_reduce;

pub use ambiguity::{Ambiguity, AmbiguityVerdict, TwoTrees};
pub use compare::{Comparison, Difference};
pub use conflicts::{Conflict, ConflictExample};
pub use descent::{DescentAction, DescentStep};
pub use ll_conflicts::LlConflict;
pub use parse::{Attributes, Parse, ParseOptions, Reading, Rejection, ScannedToken};
pub use report::{Classes, LrView, Report, ReportOptions, StateCounts};
pub use shift_reduce::{ShiftReduceAction, ShiftReduceStep, StackEntry};

pub(crate) use shift_reduce::trace as shift_reduce_trace;

/// How far searches go. Work is counted in steps, so every machine gives the same answer.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Bounds {
    /// The most tokens in a string that is searched for. At most 200 count.
    pub max_length: usize,
    /// Multiplies every bound on steps and on canonical LR(1) states. At most 100 counts.
    pub effort: usize,
}

impl Default for Bounds {
    fn default() -> Self {
        Bounds { max_length: 20, effort: 1 }
    }
}

/// The most states of an LR(0) or LALR(1) automaton.
pub(crate) const MAX_STATES: usize = 20_000;

impl Bounds {
    pub(crate) fn length(&self) -> usize {
        self.max_length.min(crate::language::MAX_LENGTH)
    }

    pub(crate) fn steps(&self) -> usize {
        5_000_000 * self.effort.clamp(1, 100)
    }

    pub(crate) fn lr1_states(&self) -> usize {
        5_000 * self.effort.clamp(1, 100)
    }
}

/// Tokens with spaces between, or `ε` for none.
pub(crate) fn sentence<S: AsRef<str>>(tokens: &[S]) -> String {
    let words: Vec<&str> = tokens.iter().map(AsRef::as_ref).collect();
    if words.is_empty() { "ε".to_owned() } else { words.join(" ") }
}

pub(crate) fn tokens(count: usize) -> String {
    format!("{count} token{}", if count == 1 { "" } else { "s" })
}
