//! The smallest difference between what a term should be and what it is.

use bigstep_semantics::{Judgment, Language, Term, Terms, View};
use rustc_hash::FxHashSet;

/// How many differing keys of a map a message lists.
const MAX_KEYS: usize = 3;
/// How far into two terms a message looks for their difference.
const MAX_DESCENT: usize = 10_000;

/// Whether the two terms are the same wherever neither has a hole.
pub(crate) fn are_compatible(terms: &Terms, one: Term, other: Term) -> bool {
    let mut seen = FxHashSet::default();
    let mut pairs = vec![(one, other)];
    while let Some((one, other)) = pairs.pop() {
        if one == other || one == Term::HOLE || other == Term::HOLE || !seen.insert((one, other)) {
            continue;
        }
        if !(terms.is_open(one) || terms.is_open(other)) || terms.head(one) != terms.head(other) {
            return false;
        }
        pairs.extend(terms.parts(one).iter().copied().zip(terms.parts(other).iter().copied()));
        // A map with `?` for a key may be any other.
        if terms.is_map(one) && [one, other].iter().all(|&map| terms.lookup(map, Term::HOLE).is_none()) {
            for key in terms.differing_keys(one, other) {
                let Some(values) = terms.lookup(one, key).zip(terms.lookup(other, key)) else { return false };
                pairs.push(values);
            }
        }
    }
    true
}

/// A term in a sentence: numbers and truth values bare, the rest in backquotes.
pub(super) fn quoted(language: &Language, terms: &Terms, term: Term) -> String {
    let text = language.printer(terms).brief(term);
    match terms.view(term) {
        View::Integer | View::Boolean(_) => text,
        _ if text.is_empty() => "nothing".into(),
        _ => format!("`{text}`"),
    }
}

/// "`y` should be 5 here, not 6", or "`subject` should be 5 here, not 6".
pub(crate) fn describe(language: &Language, terms: &Terms, subject: &str, expected: Term, written: Term) -> String {
    let show = |term| quoted(language, terms, term);
    let (mut inner_expected, mut inner_written) = (expected, written);
    for _ in 0..MAX_DESCENT {
        let pairs = terms.parts(inner_expected).iter().zip(terms.parts(inner_written));
        let mut differing = pairs.filter(|&(&one, &other)| !are_compatible(terms, one, other));
        match (differing.next(), differing.next()) {
            (Some((&one, &other)), None) if terms.head(inner_expected) == terms.head(inner_written) => {
                (inner_expected, inner_written) = (one, other);
            }
            _ => break,
        }
    }
    if terms.is_map(inner_expected) && terms.is_map(inner_written) {
        return describe_maps(language, terms, inner_expected, inner_written);
    }
    if inner_expected == expected {
        return format!("{subject} should be {} here, not {}", show(expected), show(written));
    }
    format!("{subject} should have {} where it has {}", show(inner_expected), show(inner_written))
}

fn describe_maps(language: &Language, terms: &Terms, expected: Term, written: Term) -> String {
    let show = |term| quoted(language, terms, term);
    let clause = |key| {
        let name = format!("`{}`", language.printer(terms).brief(key));
        match (terms.lookup(expected, key), terms.lookup(written, key)) {
            (Some(right), Some(wrong)) if are_compatible(terms, right, wrong) => None,
            (Some(right), Some(wrong)) => Some(format!("{name} should be {} here, not {}", show(right), show(wrong))),
            (Some(right), None) => Some(format!("{name} should be {} here, not unset", show(right))),
            (None, wrong) => Some(format!("{name} should be unset here, not {}", show(wrong?))),
        }
    };
    let clauses: Vec<String> =
        terms.differing_keys(expected, written).into_iter().filter_map(clause).take(MAX_KEYS + 1).collect();
    let more = if clauses.len() > MAX_KEYS { "; and more differs" } else { "" };
    clauses[..clauses.len().min(MAX_KEYS)].join("; ") + more
}

/// The first difference between two judgments, naming the part that has it.
pub(crate) fn describe_judgment(language: &Language, terms: &Terms, expected: Term, written: Term) -> Option<String> {
    let (expected, written) = (Judgment::of(terms, expected)?, Judgment::of(terms, written)?);
    let syntax = language.syntax();
    let form = syntax.constructor(expected.form);
    let slot = (0..expected.parts.len()).filter(|_| expected.form == written.form);
    let slot = slot.into_iter().find(|&slot| !are_compatible(terms, expected.parts[slot], written.parts[slot]))?;
    let is_result = form.has_modes() && !form.slots[slot].given;
    let subject = format!("the {}", if is_result { "result" } else { &syntax.sort(form.slots[slot].sort).noun });
    let difference = describe(language, terms, &subject, expected.parts[slot], written.parts[slot]);
    Some(if difference.starts_with(&subject) { difference } else { format!("in {subject}, {difference}") })
}
