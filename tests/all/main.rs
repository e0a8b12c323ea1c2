//! End-to-end tests, through the binary.

mod check;
mod derive;
mod docs;
mod drawing;
mod grading;
mod hard_inputs;
mod languages;
mod limits;
mod support;
mod typesetting;
