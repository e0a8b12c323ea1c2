//! End-to-end tests, through the binary.

mod derive;
mod docs;
mod support;
