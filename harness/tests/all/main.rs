//! The harness's tests.

mod generator;
mod reference;
mod support;
