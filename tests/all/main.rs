//! End-to-end tests, through the binary.

mod derive;
mod docs;
mod drawing;
mod grading;
mod languages;
mod support;
mod typesetting;
