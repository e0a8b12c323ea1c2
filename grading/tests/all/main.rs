//! Tests of assignments, scores, classes and exercises, through the library.

mod assignments;
mod classes;
mod exercises;
mod grammar_tasks;
mod proofs;
mod scores;
mod sequences;
mod support;
mod tasks;
