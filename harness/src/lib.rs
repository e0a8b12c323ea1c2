//! Property tests for languages, the checker and outside interpreters.
//!
//! # Generating goals, and finding one that exposes a mistake
//!
//! A [`Generator`] works for any language whose judgments say which parts are given. A goal is a
//! function of its seed and options. A [`Mutant`] is the language as someone with one misconception
//! runs it, and its [`Trial`] says whether a goal comes out differently for them.
//!
//! ```
//! use bigstep_harness::{Generator, GoalOptions, Mutant};
//! use bigstep_semantics::Language;
//!
//! let simp = Language::built_in("simp").unwrap();
//! let mut terms = simp.terms();
//! let generator = Generator::new(&simp);
//! let mut options = GoalOptions::default();
//! (options.size, options.small_numbers) = (10, true);
//!
//! let leak = simp.mistakes().iter().find(|mistake| mistake.rule.name == "Let-Leak").unwrap();
//! let mutant = Mutant::of_mistake(&simp, leak);
//! let trial = mutant.trial();
//! let exposing = (0..1000).find_map(|seed| {
//!     generator.goal(&mut terms, seed, &options).filter(|&goal| trial.is_exposed_by(&mut terms, goal))
//! });
//! assert!(simp.printer(&terms).text(exposing.unwrap()).contains("let"));
//! ```

pub mod denotation;
mod dice;
mod generate;
mod mutant;
mod places;
pub mod reference;
mod z3;

pub use generate::{Generator, GoalOptions};
pub use mutant::{Mutant, Trial};
pub use z3::Z3;
