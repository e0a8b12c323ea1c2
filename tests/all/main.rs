//! End-to-end tests, through the binary.

mod derive;
mod docs;
mod drawing;
mod support;
mod typesetting;
