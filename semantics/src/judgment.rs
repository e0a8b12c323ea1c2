//! A judgment, as a view of its parts.

use crate::{Constructor, Syntax, Term, Terms, View};

/// A form of judgment with its parts, such as `(x + 1, {x -> 2}) ⇓ 3`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Judgment<'a> {
    /// One of [`Syntax::judgments`].
    pub form: Constructor,
    /// One term for each slot of the form.
    pub parts: &'a [Term],
}

impl<'a> Judgment<'a> {
    /// The judgment that [`Parser::judgment`](crate::Parser::judgment) gave as `term`.
    pub fn of(terms: &'a Terms, term: Term) -> Option<Judgment<'a>> {
        match terms.view(term) {
            View::Node(form, parts) => Some(Judgment { form, parts }),
            _ => None,
        }
    }

    /// The parts that are given.
    pub fn inputs(self, syntax: &'a Syntax) -> impl Iterator<Item = Term> + 'a {
        self.parts
            .iter()
            .zip(&syntax.constructor(self.form).slots)
            .filter(|(_, slot)| slot.given)
            .map(|(&part, _)| part)
    }

    /// The parts that are results.
    pub fn outputs(self, syntax: &'a Syntax) -> impl Iterator<Item = Term> + 'a {
        self.parts
            .iter()
            .zip(&syntax.constructor(self.form).slots)
            .filter(|(_, slot)| !slot.given)
            .map(|(&part, _)| part)
    }
}
