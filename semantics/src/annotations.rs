//! What helps `derive` find a proof, and is no part of one: annotations in programs, and guesses.

use rustc_hash::FxHashMap;

use crate::{Constructor, Language, Rule, Term, Terms, View};

/// A construct that is another one with advice added, such as a loop with its invariant.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Annotation {
    /// The construct with the advice.
    pub annotated: Constructor,
    /// The construct that it stands for.
    pub plain: Constructor,
    /// For each part of the plain construct: its slot in the annotated one.
    pub kept: Vec<usize>,
    /// The other slots, each with the metavariable whose value it suggests.
    pub advice: Vec<(usize, Term)>,
}

impl Annotation {
    /// The plain construct for an annotated one with these parts.
    pub fn strip(&self, terms: &mut Terms, parts: &[Term]) -> Term {
        terms.node(self.plain, &self.kept.iter().map(|&slot| parts[slot]).collect::<Vec<_>>())
    }
}

impl Language {
    /// Its annotations.
    pub fn annotations(&self) -> &[Annotation] {
        &self.styles.annotations
    }

    /// The rules that suggest the unknown parts of a goal. None ever makes a step valid.
    pub fn guesses(&self) -> &[Rule] {
        &self.styles.guesses
    }

    /// Takes every annotation out of `roots`.
    pub fn strip_annotations(&self, terms: &mut Terms, roots: &mut [Term]) {
        if self.annotations().is_empty() {
            return;
        }
        let mut stripped: FxHashMap<Term, Term> = FxHashMap::default();
        for old in terms.subterms(roots) {
            let View::Node(constructor, parts) = terms.view(old) else { continue };
            let annotation = self.annotations().iter().find(|annotation| annotation.annotated == constructor);
            if annotation.is_some() || parts.iter().any(|part| stripped.contains_key(part)) {
                let parts: Vec<Term> = parts.iter().map(|part| *stripped.get(part).unwrap_or(part)).collect();
                let new = match annotation {
                    Some(annotation) => annotation.strip(terms, &parts),
                    None => terms.node(constructor, &parts),
                };
                stripped.insert(old, new);
            }
        }
        roots.iter_mut().for_each(|root| *root = *stripped.get(root).unwrap_or(root));
    }
}
