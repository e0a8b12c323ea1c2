//! The harness's tests.

mod generator;
mod hoare;
mod reference;
mod styles;
mod support;
