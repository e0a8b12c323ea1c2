//! Derivations as text that reads back.

mod naming;
mod outline;

pub(crate) use naming::Naming;
pub use naming::require_writable;
pub use outline::{outline, result};
