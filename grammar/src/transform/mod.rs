//! Rewriting a grammar into another for the same language.

mod draft;
mod factor;
mod left_recursion;
mod operators;
mod stratify;

use serde::Serialize;

use crate::ll::Predictions;
use crate::{Ambiguity, Bounds, GrammarError, GrammarFile, Sets};
use draft::Draft;

/// A way to rewrite a grammar. Several are applied in the order of this list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Transformation {
    /// Builds the declared precedence and associativity into the rules.
    Stratify,
    /// Removes direct, indirect and hidden left recursion.
    RemoveLeftRecursion,
    /// Leaves no two alternatives that start with the same symbol.
    LeftFactor,
}

/// A rewritten grammar.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Transformed {
    /// The grammar.
    #[serde(skip)]
    pub file: GrammarFile,
    /// The grammar as text that [`GrammarFile::read`] reads.
    pub grammar: String,
    /// How it came about.
    pub steps: Vec<TransformStep>,
    /// What changed besides the rules, and what is still wrong.
    pub warnings: Vec<String>,
    /// How the original was read.
    pub notes: Vec<String>,
}

/// One step of a transformation.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct TransformStep {
    /// What is done.
    pub explanation: String,
    /// The rules that it changed or made, as they then are.
    pub rules: Vec<String>,
}

impl Transformed {
    /// Applies the transformations.
    pub fn new(file: &GrammarFile, wanted: &[Transformation]) -> Result<Self, GrammarError> {
        let mut draft = Draft::new(file);
        let wants = |transformation| wanted.contains(&transformation);
        if wants(Transformation::Stratify) {
            stratify::apply(&mut draft)?;
            // The search only advises here, so a grammar too large for it is no error.
            let ambiguity = Ambiguity::search(&draft.finish()?, &Bounds::default());
            if let Some(witness) = ambiguity.ok().and_then(|found| found.witness) {
                let message = format!("Precedence does not settle everything: `{}` still has two trees.", witness.text);
                draft.warnings.push(message);
            }
        } else if file.grammar.has_precedence() {
            let message =
                "The precedence declarations do not carry over; `--stratify` builds them into the rules first.";
            draft.warnings.push(message.to_owned());
        }
        if wants(Transformation::RemoveLeftRecursion) {
            left_recursion::remove(&mut draft)?;
        }
        if wants(Transformation::LeftFactor) {
            factor::apply(&mut draft)?;
        }
        if !file.equations.is_empty() {
            draft.warnings.push("The attribute equations do not carry over.".to_owned());
        }
        let result = draft.finish()?;
        if wants(Transformation::LeftFactor) || wants(Transformation::RemoveLeftRecursion) {
            let obstacle = Predictions::new(&result.grammar, &Sets::new(&result.grammar)).obstacle();
            draft.warnings.extend(obstacle.map(|why| format!("The result is not LL(1): {why}.")));
        }
        Ok(Transformed {
            grammar: result.to_string(),
            file: result,
            steps: draft.steps,
            warnings: draft.warnings,
            notes: file.notes.clone(),
        })
    }
}
