//! Substitution of a term for a name, minding the binders that the grammar declares.

use rustc_hash::FxHashMap;

use crate::{ConstructorInfo, SortKind, Syntax, Term, Terms, Undefined, View};

/// What looking at one subterm counts for against the limit on work.
pub(crate) const BYTES_A_VISIT: u64 = 32;

/// `term[replacement/name]`. A binder that would capture a name of `replacement` is renamed first.
pub(crate) fn substitute(
    syntax: &Syntax,
    terms: &mut Terms,
    term: Term,
    replacement: Term,
    name: Term,
) -> Result<Term, Undefined> {
    let mut free_in_replacement: FxHashMap<Term, bool> = FxHashMap::default();
    let mut done = FxHashMap::from_iter([(name, replacement)]);
    let mut renamed: FxHashMap<Term, Vec<Term>> = FxHashMap::default();
    let mut stack = vec![term];
    while let Some(&top) = stack.last() {
        let View::Node(constructor, parts) = terms.view(top) else {
            done.entry(top).or_insert(top);
            stack.pop();
            continue;
        };
        let info = syntax.constructor(constructor);
        let mut parts = renamed.get(&top).map_or(parts, Vec::as_slice).to_vec();
        terms.charge(BYTES_A_VISIT)?;
        for &(binder, scope) in &info.binders {
            let bound = parts[binder];
            let known = free_in_replacement.get(&bound).copied();
            let captures = known.map_or_else(|| is_free(syntax, terms, bound, replacement), Ok)?;
            free_in_replacement.insert(bound, captures);
            if captures && is_open_to(syntax, info, &parts, scope, name) && is_free(syntax, terms, name, parts[scope])?
            {
                let fresh = fresh_name(terms, bound, &[top, replacement, name]);
                for &(_, scope) in info.binders.iter().filter(|(other, _)| *other == binder) {
                    // Nothing can capture a fresh name, so this goes one call deep.
                    parts[scope] = substitute(syntax, terms, parts[scope], fresh, bound)?;
                }
                parts[binder] = fresh;
                renamed.insert(top, parts.clone());
            }
        }
        let open: Vec<usize> = (0..parts.len()).filter(|&slot| is_open_to(syntax, info, &parts, slot, name)).collect();
        let waiting = stack.len();
        stack.extend(open.iter().map(|&slot| parts[slot]).filter(|part| !done.contains_key(part)));
        if stack.len() == waiting {
            open.into_iter().for_each(|slot| parts[slot] = done[&parts[slot]]);
            done.insert(top, terms.node(constructor, &parts));
            stack.pop();
        }
    }
    Ok(done[&term])
}

/// Whether `name` in this slot is a use: neither a place that only a name can fill, nor shadowed.
fn is_open_to(syntax: &Syntax, info: &ConstructorInfo, parts: &[Term], slot: usize, name: Term) -> bool {
    !matches!(syntax.sort(info.slots[slot].sort).kind, SortKind::Identifier { .. })
        && !info.binders.iter().any(|&(binder, scope)| scope == slot && parts[binder] == name)
}

fn is_free(syntax: &Syntax, terms: &mut Terms, name: Term, term: Term) -> Result<bool, Undefined> {
    let mut seen = rustc_hash::FxHashSet::default();
    let mut stack = vec![term];
    while let Some(top) = stack.pop() {
        if top == name {
            return Ok(true);
        }
        terms.charge(BYTES_A_VISIT / 4)?;
        if let (true, View::Node(constructor, parts)) = (seen.insert(top), terms.view(top)) {
            let info = syntax.constructor(constructor);
            stack.extend(
                (0..parts.len()).filter(|&slot| is_open_to(syntax, info, parts, slot, name)).map(|slot| parts[slot]),
            );
        }
    }
    Ok(false)
}

/// The first of `x1`, `x2`, ... that `within` does not use.
fn fresh_name(terms: &mut Terms, like: Term, within: &[Term]) -> Term {
    let used = terms.subterms(within);
    let stem = match terms.view(like) {
        View::Name(text) => text.trim_end_matches(|c: char| c.is_ascii_digit() || c == '\'').to_owned(),
        _ => "x".to_owned(),
    };
    (1..).map(|number| terms.name(&format!("{stem}{number}"))).find(|name| !used.contains(name)).unwrap_or(like)
}
