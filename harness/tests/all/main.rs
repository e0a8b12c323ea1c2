//! The harness's tests.

mod builder;
mod edits;
mod generator;
mod hoare;
mod interpreters;
mod languages;
mod reference;
mod styles;
mod support;
