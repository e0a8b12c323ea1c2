//! The occurrences of a term's parts, so that one of them can be replaced.

use bigstep_semantics::{Sort, SortKind, Syntax, Term, Terms, View};

/// Terms share their parts, so one may have far more occurrences than are worth listing.
const MAX_PLACES: usize = 10_000;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Place {
    pub term: Term,
    /// The sort that its place asks for; `None` for the whole.
    pub sort: Option<Sort>,
    /// How many places it has, itself included.
    pub size: usize,
    parent: usize,
    /// Which part of its parent it is, or which entry's value.
    position: usize,
}

/// Every place in `root`, outermost first. A map's parts are its values.
pub(crate) fn places(syntax: &Syntax, terms: &Terms, root: Term) -> Vec<Place> {
    let mut all = vec![Place { term: root, sort: None, size: 1, parent: 0, position: 0 }];
    let mut parent = 0;
    while parent < all.len() && all.len() < MAX_PLACES {
        let place = |position, term, sort| Place { term, sort: Some(sort), size: 1, parent, position };
        let whole = all[parent].term;
        match terms.view(whole) {
            View::Node(built, parts) => {
                let slots = &syntax.constructor(built).slots;
                all.extend(parts.iter().enumerate().map(|(at, &part)| place(at, part, slots[at].sort)));
            }
            View::Map(sort) => {
                if let SortKind::Map { value: sort, .. } = syntax.sort(sort).kind {
                    all.extend(
                        terms.entries(whole).into_iter().enumerate().map(|(at, (_, value))| place(at, value, sort)),
                    );
                }
            }
            _ => {}
        }
        parent += 1;
    }
    for at in (1..all.len()).rev() {
        let Place { parent, size, .. } = all[at];
        all[parent].size += size;
    }
    all
}

/// Whether the place numbered `inner` lies strictly inside the one numbered `outer`.
pub(crate) fn is_inside(all: &[Place], mut inner: usize, outer: usize) -> bool {
    while inner > outer {
        inner = all[inner].parent;
        if inner == outer {
            return true;
        }
    }
    false
}

/// The whole term, with `new` at the place numbered `at`; `None` if a sort does not allow that.
pub(crate) fn put(syntax: &Syntax, terms: &mut Terms, all: &[Place], mut at: usize, mut new: Term) -> Option<Term> {
    while at != 0 {
        all[at].sort.filter(|&sort| syntax.contains(sort, terms, new))?;
        let Place { parent, position, .. } = all[at];
        let whole = all[parent].term;
        new = match terms.view(whole) {
            View::Node(built, parts) => {
                let mut parts = parts.to_vec();
                parts[position] = new;
                terms.node(built, &parts)
            }
            _ => terms.update(whole, terms.entries(whole)[position].0, Some(new)),
        };
        at = parent;
    }
    Some(new)
}
