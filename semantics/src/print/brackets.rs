//! When a part needs brackets.
//!
//! The parser's own table decides: a part is bracketed where, left bare, the parser would shift
//! a token that follows it into it, or would finish the enclosing construct inside it.

use bigstep_grammar::{ProductionId, Symbol, Terminal};

use super::{Parentheses, Printer};
use crate::{Alternative, Constructor, Notation, Sort, Syntax, Term, View};

/// What is printed right after a part.
#[derive(Clone, Copy, Default)]
pub(super) enum Follower {
    #[default]
    Nothing,
    Terminal(Terminal),
    /// The start of a term of this sort.
    Part(Sort),
}

/// Where a part stands.
#[derive(Clone, Copy, Default)]
pub(super) struct Place {
    pub sort: Option<Sort>,
    /// The production that could end inside the part.
    pub ends: Option<ProductionId>,
    pub follower: Follower,
    /// It directly follows another part, like the argument in `f x`.
    pub is_juxtaposed: bool,
    /// It touches a minus sign, which would become part of a numeral.
    pub is_after_minus: bool,
    /// It is the first or last thing in its construct.
    pub is_operand: bool,
}

impl Syntax {
    fn terminals_of<'a>(&'a self, follower: &'a Follower) -> &'a [Terminal] {
        match follower {
            Follower::Nothing => &[],
            Follower::Terminal(terminal) => std::slice::from_ref(terminal),
            Follower::Part(sort) => &self.tables.first[sort.index()],
        }
    }

    /// What the production has at `position`.
    pub(super) fn follower_at(&self, production: ProductionId, position: usize) -> Option<Follower> {
        Some(match *self.tables.grammar.production(production).rhs.get(position)? {
            Symbol::Terminal(terminal) => Follower::Terminal(terminal),
            Symbol::Nonterminal(sort) => Follower::Part(Sort::new(sort.index())),
        })
    }
}

impl<'a> Printer<'a> {
    /// The production by which the construct is printed.
    pub(super) fn production(&self, constructor: Constructor, parts: &[Term]) -> ProductionId {
        let printed = &self.syntax.tables.printed[constructor.index()];
        let operator = printed.operator_slot.and_then(|slot| match self.terms.view(parts[slot]) {
            View::Node(operator, _) => Some(operator),
            _ => None,
        });
        printed.productions.iter().find(|(known, _)| *known == operator).unwrap_or(&printed.productions[0]).1
    }

    /// The brackets that `term` needs at `place`, with the sort inside them.
    pub(super) fn brackets(&self, term: Term, place: Place) -> Option<(&'a Notation, Sort)> {
        let syntax = self.syntax;
        let (sort, head) = (place.sort?, self.terms.head(term));
        let is_layered_out =
            syntax.admits(sort, head) && syntax.tables.bare_sorts_by_head[head] >> sort.index() & 1 == 0;
        let is_needed = is_layered_out
            || match self.terms.view(term) {
                View::Integer if head == crate::terms::head::NEGATIVE => place.is_juxtaposed,
                View::Integer => place.is_after_minus,
                View::Node(..) if self.parentheses == Parentheses::None => false,
                View::Node(constructor, parts) => self.would_regroup(self.production(constructor, parts), place),
                _ => false,
            };
        let included = syntax.sorts().filter(|inner| syntax.tables.included[sort.index()] >> inner.index() & 1 == 1);
        let alternatives = [sort].into_iter().chain(included).flat_map(|owner| syntax.sort(owner).alternatives());
        let groups = is_needed.then_some(alternatives)?.filter_map(|alternative| match alternative {
            Alternative::Group(inner, notation) if syntax.admits(*inner, head) => Some((notation, *inner)),
            _ => None,
        });
        groups.min_by_key(|(_, inner)| syntax.tables.bare_sorts_by_head[head] >> inner.index() & 1 == 0)
    }

    fn would_regroup(&self, production: ProductionId, place: Place) -> bool {
        let syntax = self.syntax;
        let right = &syntax.tables.grammar.production(production).rhs;
        let is_open = |symbol: Option<&Symbol>| matches!(symbol, Some(Symbol::Nonterminal(_)));
        let (open_left, open_right) = (is_open(right.first()), is_open(right.last()));
        let meets = |lost: &[Terminal], follower: Follower| {
            !lost.is_empty() && syntax.terminals_of(&follower).iter().any(|next| lost.contains(next))
        };
        let takes_follower = meets(&syntax.tables.not_reduced_before[production.index()], place.follower);
        let is_cut = open_left
            && place
                .ends
                .zip(syntax.follower_at(production, 1))
                .is_some_and(|(outer, operator)| meets(&syntax.tables.not_shifted_after[outer.index()], operator));
        takes_follower
            || is_cut
            || (place.is_juxtaposed && open_right && !open_left)
            || (self.parentheses == Parentheses::All && place.is_operand && (open_left || open_right))
    }
}
