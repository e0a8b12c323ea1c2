//! Tests of reading and checking written derivations.

mod feedback;
mod forms;
mod kernel;
mod refusals;
mod spellings;
mod support;
mod typist;
