//! Tests of reading, checking and building derivations.

mod build;
mod feedback;
mod forms;
mod kernel;
mod refusals;
mod spellings;
mod support;
mod typist;
