//! Searching and changing ordered environments, such as `x = 1, y = 2`.

use crate::syntax::Binding;
use crate::{Constructor, Syntax, Term, Terms, Undefined, View};

/// The links of `list`, from the newest binding to the oldest.
fn links<'a>(
    syntax: &'a Syntax,
    terms: &'a Terms,
    list: Term,
) -> impl Iterator<Item = (Constructor, Binding, &'a [Term])> {
    let link = |term| match terms.view(term) {
        View::Node(constructor, parts) => Some((constructor, syntax.constructor(constructor).binding?, parts)),
        _ => None,
    };
    std::iter::successors(link(list), move |(_, binding, parts)| link(parts[binding.rest]))
}

/// How many bindings are newer than the newest of `key`, and its value.
fn find(syntax: &Syntax, terms: &mut Terms, list: Term, key: Term) -> Result<(usize, Term), Undefined> {
    let mut depth = 0;
    let found =
        links(syntax, terms, list).inspect(|_| depth += 1).find(|(_, binding, parts)| parts[binding.key] == key);
    let value = found.map(|(_, binding, parts)| parts[binding.value]);
    terms.charge(depth as u64)?;
    value.map(|value| (depth - 1, value)).ok_or(Undefined::Unset(key))
}

/// The value of the newest binding of `key`.
pub(crate) fn newest(syntax: &Syntax, terms: &mut Terms, list: Term, key: Term) -> Result<Term, Undefined> {
    find(syntax, terms, list, key).map(|(_, value)| value)
}

/// `list` with the newest binding of `key` given `value`, in its place.
pub(crate) fn rebind(
    syntax: &Syntax,
    terms: &mut Terms,
    list: Term,
    key: Term,
    value: Term,
) -> Result<Term, Undefined> {
    let (depth, _) = find(syntax, terms, list, key)?;
    terms.charge(16 * depth as u64)?;
    let newer: Vec<_> = links(syntax, terms, list)
        .take(depth + 1)
        .map(|(link, binding, parts)| (link, binding, [parts[0], parts[1], parts[2]]))
        .collect();
    let mut changed = value;
    for (number, (link, binding, mut parts)) in newer.into_iter().enumerate().rev() {
        parts[if number == depth { binding.value } else { binding.rest }] = changed;
        changed = terms.node(link, &parts);
    }
    Ok(changed)
}
