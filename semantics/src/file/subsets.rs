//! Recognises the productions that pick out some terms of a wider sort.
//!
//! With `t ::= v | succ t` and `v ::= 0 | succ v`, both productions build the same construct,
//! and `succ t` is a `v` exactly when its part is one.

use crate::syntax::Declared;
use crate::syntax::tables::reachable;
use crate::{Alternative, Constructor, Item, Sort};

pub(super) fn recognise(declared: &mut Declared) {
    let included = reachable(declared, false);
    let includes = |outer: Sort, inner: Sort| included[outer.index()] >> inner.index() & 1 == 1;
    let sorts = || (0..included.len()).map(Sort::new);
    let original = declared.sorts.clone();
    for narrow in sorts() {
        // The widest sorts first, so that all the narrower productions agree on one construct.
        let mut wider: Vec<Sort> = sorts().filter(|&wide| includes(wide, narrow) && !includes(narrow, wide)).collect();
        wider.sort_by_key(|wide| std::cmp::Reverse(included[wide.index()].count_ones()));
        let theirs = || wider.iter().flat_map(|wide| original[wide.index()].alternatives());
        let mut alternatives = original[narrow.index()].alternatives().to_vec();
        for alternative in &mut alternatives {
            let Some(own) = alternative.construct() else { continue };
            let restricts = |&wide: &Constructor| wide != own && is_narrower(declared, own, wide, &includes);
            if let Some(wide) = theirs().filter_map(Alternative::construct).find(restricts) {
                let parts = declared.constructors[own.index()].slots.iter().map(|slot| slot.sort).collect();
                *alternative = Alternative::Restriction(wide, parts);
            }
        }
        if alternatives != original[narrow.index()].alternatives() {
            let is_group = |one: &&Alternative| matches!(one, Alternative::Group(..));
            if let (None, Some(Alternative::Group(_, brackets))) =
                (alternatives.iter().find(is_group), theirs().find(is_group))
            {
                alternatives.push(Alternative::Group(narrow, brackets.clone()));
            }
            declared.sorts[narrow.index()].kind = crate::SortKind::Constructed(alternatives);
        }
    }
}

fn is_narrower(
    declared: &Declared,
    own: Constructor,
    wide: Constructor,
    includes: &impl Fn(Sort, Sort) -> bool,
) -> bool {
    let (own, wide) = (&declared.constructors[own.index()], &declared.constructors[wide.index()]);
    let items =
        |info: &crate::ConstructorInfo| info.notations[0].items.iter().map(|&(item, _)| item).collect::<Vec<Item>>();
    items(own) == items(wide) && own.slots.iter().zip(&wide.slots).all(|(own, wide)| includes(wide.sort, own.sort))
}
