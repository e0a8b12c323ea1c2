//! Reads `generate SHAPE  weight N`, which tunes random programs and means nothing to the semantics.

use super::Source;
use super::declarations::{Declaration, Keyword, split_at_word};
use crate::{Diagnostic, Syntax, Term, Terms, View};

const MAX_WEIGHT: u32 = 1000;
const MAX_PARTS: usize = 200;

/// A shape that random programs should have more often, or less.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct GeneratorHint {
    /// A construct of the language, with metavariables for what is left to chance.
    pub shape: Term,
    /// How likely it is beside the other constructs, which have weight 1.
    pub weight: u32,
}

pub(super) fn read(
    source: Source,
    syntax: &Syntax,
    terms: &mut Terms,
    layers: &[Vec<Declaration>],
) -> Result<Vec<GeneratorHint>, Diagnostic> {
    let mut hints = Vec::new();
    for (depth, layer) in layers.iter().enumerate() {
        for line in layer.iter().filter(|one| one.keyword == Keyword::Generate) {
            match hint(source, syntax, terms, line.rest) {
                Ok(hint) => hints.push(hint),
                // An extension may make an inherited shape ambiguous, and its author cannot edit that line.
                Err(_) if depth + 1 < layers.len() => {}
                Err(error) => return Err(error),
            }
        }
    }
    Ok(hints)
}

fn hint(source: Source, syntax: &Syntax, terms: &mut Terms, line: &str) -> Result<GeneratorHint, Diagnostic> {
    const USAGE: &str = "write it like `generate I := E  weight 3`, or delete the line: it only tunes random programs";
    let (text, weight) = split_at_word(line, "weight").unwrap_or((line, "1"));
    let weight = weight.parse().ok().filter(|&weight| weight <= MAX_WEIGHT).ok_or_else(|| {
        source.error(weight, format!("a weight is a whole number from 0 to {MAX_WEIGHT}")).with_hint(USAGE)
    })?;
    let readings = syntax.parser().for_rules().any_term(terms, text);
    let readings = readings.map_err(|error| error.shifted(source.span(text).start).with_hint(USAGE))?;
    let is_shape = |&shape: &Term| {
        let parts = terms.subterms(&[shape]);
        matches!(terms.view(shape), View::Node(..))
            && parts.len() <= MAX_PARTS
            && !parts.iter().any(|&part| matches!(terms.view(part), View::Call(..)))
    };
    let shape = readings.into_iter().find(is_shape).ok_or_else(|| {
        let message = format!("a shape is a construct of at most {MAX_PARTS} parts, with nothing computed in it");
        source.error(text, message).with_hint(USAGE)
    })?;
    Ok(GeneratorHint { shape, weight })
}
