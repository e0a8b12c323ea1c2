//! What a language is: its file, its terms, the parser and printer that its grammar gives, and its rules.
//!
//! ```
//! use bigstep_semantics::Language;
//!
//! let simp = Language::built_in("simp").unwrap();
//! let mut terms = simp.terms();
//! let command = simp.syntax().sort_named("C").unwrap();
//! let program = simp.parser().term(&mut terms, command, "x:=(1+(2×3));").unwrap();
//! assert_eq!(simp.printer(&terms).text(program), "x := 1 + 2 * 3");
//! ```

mod ambiguity;
mod annotations;
mod attributes;
mod bindings;
mod builtins;
mod decode;
mod diagnostic;
mod file;
mod judgment;
mod language;
mod logic;
mod parse;
mod print;
mod rule;
mod substitution;
mod syntax;
mod terms;
mod transitions;

pub use annotations::Annotation;
pub use attributes::{Synthesizer, read_grammar};
pub use builtins::{Builtin, Undefined};
pub use decode::{NotText, decode};
pub use diagnostic::{Diagnostic, DiagnosticKind, Span, excerpt, one_of, printable};
pub use file::GeneratorHint;
pub use judgment::Judgment;
pub use language::{BUILT_IN, GoalError, Language, built_in_source};
pub use logic::{Counterexample, Decision, Solver};
pub use num_bigint::BigInt;
pub use parse::{Abbreviations, Parser};
pub use print::{Names, Piece, Printable, Printer, Style};
pub use rule::{Condition, Equation, JudgmentPattern, Mistake, Pattern, Rule, RuleId, Schema, Variable};
pub use syntax::words::{is_blank, name_length, plain_name};
pub use syntax::{
    Alternative, Constructor, ConstructorInfo, Item, Notation, Slot, Sort, SortInfo, SortKind, Syntax, Token, TokenInfo,
};
pub use terms::{Term, TermLimits, Terms, View};
pub use transitions::Transitions;
