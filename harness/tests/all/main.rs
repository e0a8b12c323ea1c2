//! The harness's tests.

mod builder;
mod generator;
mod hoare;
mod interpreters;
mod languages;
mod reference;
mod styles;
mod support;
