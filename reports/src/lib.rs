//! Draws derivations and rule sheets: one layout, fitted to the page, in every format.
//!
//! ```
//! use bigstep_derive::Evaluator;
//! use bigstep_reports::{Document, Figure, Format, Options};
//! use bigstep_semantics::Language;
//!
//! let simp = Language::built_in("simp").unwrap();
//! let mut terms = simp.terms();
//! let goal = simp.goal(&mut terms, "x := 1", None).unwrap();
//! let outcome = Evaluator::new(&simp).derive(&mut terms, goal).unwrap();
//! let mut document = Document::new(&simp, "An assignment");
//! document.figure(Figure::outcome(&outcome));
//! let drawn = document.render(&mut terms, Format::Tree, &Options::default()).unwrap();
//! assert!(drawn.text.ends_with("─ Assign\n(x := 1, {}) ⇓ {x -> 1}\n"));
//! ```
//!
//! [`coq`] and [`coq_trace`] write proofs for Coq, and [`grammar`] shows what the grammar workbench finds.

// `figure` chooses steps and names and prints them as `text`; `layout` measures, cuts and stacks; `output` escapes
// and marks up. Neither `layout` nor `output` knows what a term is.
mod coq;
mod document;
mod error;
mod figure;
pub mod grammar;
mod layout;
mod options;
mod output;
mod print;
mod sequence;
mod sheet;
mod text;

pub use coq::{CoqError, coq, coq_trace};
pub use document::{Document, Line, Rendered};
pub use error::{Error, Notice};
pub use figure::{Figure, Mark};
pub use options::{Blank, Format, Labels, Names, Options, Package, Paper};
pub use output::html::{SCRIPT, STYLE};
