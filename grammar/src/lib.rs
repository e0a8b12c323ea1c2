//! Context-free grammars: analyses, tables, parsing and transformations.
//!
//! [`Grammar`], [`Sets`] and [`Table`] are the core that parsers build on. The workbench starts
//! from a [`GrammarFile`], and each of its answers is plain data that serializes to JSON:
//!
//! ```
//! use bigstep_grammar::{Ambiguity, Bounds, GrammarFile, ReadOptions};
//!
//! let file = GrammarFile::read("E -> n | E - E", &ReadOptions::default())?;
//! let witness = Ambiguity::search(&file, &Bounds::default())?.witness.unwrap();
//! assert_eq!(witness.trees[0].grouping, "n - (n - n)");
//! assert_eq!(witness.trees[1].grouping, "(n - n) - n");
//! # Ok::<(), bigstep_grammar::GrammarError>(())
//! ```
//!
//! [`judge`] judges answers to exercises about a grammar. The crate knows no semantics and does no I/O. Its results
//! are deterministic, and nothing in it recurses on the size of a grammar or the depth of a tree.

mod bits;
mod error;
mod file;
mod findings;
mod forest;
mod generate;
mod grammar;
pub mod judge;
mod language;
mod ll;
mod lr;
mod pattern;
mod print;
mod read;
mod recursion;
mod scan;
mod sets;
mod shortest;
mod transform;
mod tree;

pub use error::GrammarError;
pub use file::{Equations, GrammarFile};
pub use findings::{
    Ambiguity, AmbiguityVerdict, Attributes, Bounds, Classes, Comparison, Conflict, ConflictExample, DescentAction,
    DescentStep, Difference, LlConflict, LrView, Parse, ParseOptions, Reading, Rejection, Report, ReportOptions,
    ScannedToken, ShiftReduceAction, ShiftReduceStep, StackEntry, StateCounts, TwoTrees,
};
pub use forest::TreeCount;
pub use generate::{ParserLanguage, generate_parser};
pub use grammar::{Associativity, Grammar, Nonterminal, Precedence, Production, ProductionId, Symbol, Terminal};
pub use ll::Overlap;
pub use lr::{Action, ConflictCounts, Contest, LrItem, LrMethod, LrState, StateId, Table, TooLarge, Winner};
pub use read::{ReadOptions, SymbolStyle};
pub use recursion::{LeftRecursion, RecursionKind};
pub use sets::Sets;
pub use transform::{TransformStep, Transformation, Transformed};
pub use tree::{Step, Tree, TreeNode};
