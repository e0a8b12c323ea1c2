//! Derivations as text that reads back.

mod naming;
mod outline;

pub(crate) use naming::Naming;
pub use outline::{outline, result};
