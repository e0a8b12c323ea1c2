//! The error of the files that have no places to point to.

/// Why a roster, an archive, a package or a binary cannot be used. It prints as a clause: `it lists no students`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct FileError(pub(crate) String);
