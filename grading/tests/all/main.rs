//! Tests of assignments, scores, classes and exercises, through the library.

mod assignments;
mod support;
mod tasks;
