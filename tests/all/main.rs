//! End-to-end tests, through the binary.

mod check;
mod derive;
mod docs;
mod drawing;
mod grading;
mod languages;
mod support;
mod typesetting;
