//! Which terms a sort has.

use rustc_hash::FxHashMap;

use crate::{Alternative, Sort, Syntax, Term, Terms, View};

impl Syntax {
    /// Whether `term` is a term of `sort`. One with a hole or a metavariable in it is of no sort.
    #[inline(always)]
    pub fn contains(&self, sort: Sort, terms: &Terms, term: Term) -> bool {
        let is_sure = |sorts: &u64| sorts >> sort.index() & 1 == 1;
        self.tables.sure_sorts_by_head.get(terms.closed_head(term)).is_some_and(is_sure)
            || self.contains_by_parts(sort, terms, term)
    }

    #[inline(never)]
    fn contains_by_parts(&self, sort: Sort, terms: &Terms, term: Term) -> bool {
        !terms.is_open(term)
            && self.admits(sort, terms.head(term))
            && self.sorts_of(terms, term) >> sort.index() & 1 == 1
    }

    /// Whether some term of `sort` has this [`Terms::head`].
    #[inline]
    pub fn admits(&self, sort: Sort, head: usize) -> bool {
        self.tables.sorts_by_head[head] >> sort.index() & 1 == 1
    }

    /// One more than the greatest [`Terms::head`].
    pub fn head_count(&self) -> usize {
        self.tables.sorts_by_head.len()
    }

    /// Whether some term may be of both sorts.
    pub fn sorts_overlap(&self, one: Sort, other: Sort) -> bool {
        (0..self.head_count()).any(|head| self.admits(one, head) && self.admits(other, head))
    }

    /// The sort that declares the top of `term`. Holes, calls and judgments have none.
    pub fn sort_of(&self, terms: &Terms, term: Term) -> Option<Sort> {
        match terms.view(term) {
            View::Metavariable(_, sort) => Some(sort),
            _ => self.tables.home_by_head[terms.head(term)],
        }
    }

    /// A bit for each sort that has `term`. Only restrictions make it look below the top.
    #[cold]
    pub(crate) fn sorts_of(&self, terms: &Terms, term: Term) -> u64 {
        let tables = &self.tables;
        let mut found = terms.known_sorts.0.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
        let settled = |found: &FxHashMap<Term, u64>, term: Term| {
            let (sure, possible) =
                (tables.sure_sorts_by_head[terms.head(term)], tables.sorts_by_head[terms.head(term)]);
            if sure == possible { Some(sure) } else { found.get(&term).copied() }
        };
        let mut stack = vec![term];
        loop {
            if let Some(sorts) = settled(&found, term) {
                return sorts;
            }
            let top = stack[stack.len() - 1];
            if let Some(&part) = terms.parts(top).iter().find(|&&part| settled(&found, part).is_none()) {
                stack.push(part);
                continue;
            }
            let has =
                |sort: &Sort, part: &Term| settled(&found, *part).is_some_and(|sorts| sorts >> sort.index() & 1 == 1);
            let picks_it = |alternative: &Alternative| match alternative {
                Alternative::Restriction(wide, sorts) => terms
                    .parts_of(top, *wide)
                    .is_some_and(|parts| sorts.iter().zip(parts).all(|(sort, part)| has(sort, part))),
                _ => false,
            };
            let owners = self.sorts().filter(|&sort| self.sort(sort).alternatives().iter().any(picks_it));
            let sorts = owners
                .fold(tables.sure_sorts_by_head[terms.head(top)], |sorts, owner| sorts | tables.holders[owner.index()]);
            found.insert(top, sorts);
            stack.pop();
        }
    }
}
