//! End-to-end tests, through the binary.

mod check;
mod coq;
mod denote;
mod derive;
mod docs;
mod drawing;
mod frozen;
mod grading;
mod grammar;
mod hard_inputs;
mod help;
mod hoare_logic;
mod languages;
mod limits;
mod serve;
mod small_steps;
mod support;
mod test;
mod typesetting;
mod writing;
