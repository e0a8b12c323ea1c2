//! Property tests for languages, the checker and outside interpreters.
//!
//! [`test_language`] tests a language file and the engine against each other. [`test_interpreter`]
//! compares an interpreter with the rules, and fits in a `#[test]`:
//!
//! ```
//! # use bigstep_harness::reference::{Command, parse_memory, print_memory};
//! # fn my_interpreter(program: &str, memory: &str) -> Option<String> {
//! #     let mut memory = parse_memory(memory)?;
//! #     Command::parse(program)?.run(&mut memory, &mut 10_000).ok().map(|()| print_memory(&memory))
//! # }
//! use bigstep_harness::{Function, Settings, test_interpreter};
//!
//! let simp = bigstep_semantics::Language::built_in("simp").unwrap();
//! let mine = Function::new(|case| my_interpreter(&case.program, &case.memory));
//! test_interpreter(&simp, &mine, &Settings::default()).unwrap().assert_passed();
//! ```
//!
//! For properties of your own, [`Generator::cases`] is a proptest strategy.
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

mod case;
pub mod denotation;
mod dice;
mod generate;
mod interpreter;
mod language;
mod mutant;
mod parallel;
mod places;
pub mod reference;
mod report;
mod saved;
mod settings;
mod shrink;
mod z3;

pub use case::Case;
pub use generate::{Generator, GoalOptions};
pub use interpreter::{Function, Interpreter, InterpreterError, Reply, Shell, test_interpreter};
pub use language::{Property, test_language};
pub use mutant::{Mutant, Trial};
pub use report::{
    Counterexample, Explanation, MutantStatus, MutantSummary, Mutants, Outcomes, PropertySummary, Report, RuleUse,
    Spread, Verdict,
};
pub use saved::SavedFailures;
pub use settings::Settings;
pub use z3::Z3;
