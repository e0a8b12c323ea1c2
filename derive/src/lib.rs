//! Derivations: the tree, the evaluator that builds one, the kernel that checks one, and their text forms.
//!
//! ```
//! use bigstep_derive::Evaluator;
//! use bigstep_semantics::Language;
//!
//! let simp = Language::built_in("simp").unwrap();
//! let mut terms = simp.terms();
//! let goal = simp.goal(&mut terms, "let x = 5 in y := x", None).unwrap();
//! let checked = Evaluator::new(&simp).derive(&mut terms, goal).unwrap().derived().unwrap();
//! assert_eq!(checked.judgment_count(), 4);
//! assert_eq!(simp.printer(&terms).text(checked.conclusion().unwrap()), "(let x = 5 in y := x, {}) ⇓ {y -> 5}");
//! ```

mod build;
mod derivation;
mod evaluate;
mod explain;
mod instance;
mod kernel;
mod lint;
mod prove;
mod read;
mod report;
mod sequence;
mod stored;
mod write;

pub use build::{Builder, Goal, GoalBlank, Move, WrongMove};
pub use derivation::{Derivation, Step, StepId};
pub use evaluate::{DEFAULT_FUEL, DeriveError, Evaluator, Outcome, Partial};
pub use explain::{ErrorKind, FilledRule, Inference, Judge, NextStep, Problem, Ruling, StepStatus, next_step};
pub use instance::{Instance, fills, side_conditions};
pub use kernel::{Checked, Checker, Fault, Refused, check};
pub use lint::lint;
pub use report::{
    CheckError, CheckOptions, OpenGoal, Report, Shape, Verdict, WrittenCondition, WrittenSequence, WrittenStep,
    WrittenTransition, check_text,
};
pub use sequence::{Ending, StoredTrace, StoredTransition, Trace, Tracer};
pub use stored::{FORMAT_VERSION, Stored, StoredAbbreviation, StoredStep};
pub use write::{outline, require_writable, result};
