//! Removing left recursion, by Paull's algorithm within each group of nonterminals that has any.
//!
//! That algorithm needs a grammar without cycles and, in general, without ε. Most grammars with ε
//! get by all the same, so ε goes only where it hides recursion or makes a cycle.

use rustc_hash::FxHashSet;

use super::draft::{Draft, MAX_PRODUCTIONS, Rhs, too_large};
use crate::error::list;
use crate::recursion::Corners;
use crate::{GrammarError, Nonterminal, Sets, Symbol};

pub(super) fn remove(draft: &mut Draft) -> Result<(), GrammarError> {
    if corners(draft).0.left_recursive().is_empty() {
        return Ok(());
    }
    draft.trim()?;
    let in_the_way = empty_in_the_way(draft);
    if !in_the_way.is_empty() {
        remove_empty(draft, &in_the_way)?;
    }
    for cycle in corners(draft).0.cycles() {
        merge_cycle(draft, &cycle)?;
    }
    for group in corners(draft).0.left_recursive() {
        for (place, &lhs) in group.iter().enumerate() {
            for &earlier in &group[..place] {
                substitute(draft, lhs, earlier)?;
            }
            remove_direct(draft, lhs)?;
        }
    }
    Ok(())
}

fn corners(draft: &Draft) -> (Corners, Sets) {
    let grammar = draft.grammar();
    let sets = Sets::new(&grammar);
    (Corners::new(&grammar, &sets), sets)
}

/// The nullable nonterminals to split: none, unless recursion passes over one or a cycle needs one.
fn empty_in_the_way(draft: &Draft) -> Vec<Nonterminal> {
    let (corners, sets) = corners(draft);
    let mut troubled: Vec<Nonterminal> = corners.cycles().concat();
    for group in corners.left_recursive() {
        let is_member = |symbol: &Symbol| symbol.nonterminal().is_some_and(|n| group.binary_search(&n).is_ok());
        let hides = |rhs: &Rhs| sets.leading(rhs).iter().skip(1).any(is_member);
        let is_troubled = |n: &Nonterminal| draft.rules(*n).iter().any(hides) || troubled.contains(n);
        // A nullable member, once substituted, would bare whatever comes after it.
        if group.iter().any(is_troubled) {
            troubled.extend(group);
        }
    }
    // Whatever those start with, and so on, must not vanish either.
    let mut seen: FxHashSet<Nonterminal> = FxHashSet::default();
    while let Some(next) = troubled.pop() {
        if seen.insert(next) {
            let symbols = draft.rules(next).iter().flatten();
            troubled.extend(symbols.filter_map(|s| s.nonterminal()).filter(|&n| sets.nullable(n)));
        }
    }
    draft.nonterminals().filter(|&n| seen.contains(&n) && sets.nullable(n)).collect()
}

/// Takes ε out of the given nonterminals, and gives each use of one an alternative without it.
fn remove_empty(draft: &mut Draft, emptied: &[Nonterminal]) -> Result<(), GrammarError> {
    let before: Vec<Nonterminal> = draft.nonterminals().collect();
    // A start symbol keeps its name and its language, so its other strings move to a new name.
    let mut solid = before.clone();
    for &start in draft.file.grammar.starts().iter().filter(|start| emptied.contains(start)) {
        solid[start.index()] = draft.fresh(start, false);
    }
    let mut changed = Vec::new();
    for lhs in before {
        let mut rules = Vec::new();
        for rhs in draft.rules(lhs) {
            let mut variants: Vec<Rhs> = vec![Vec::new()];
            for &symbol in rhs {
                let optional = symbol.nonterminal().filter(|n| emptied.binary_search(n).is_ok());
                let with = optional.map_or(symbol, |n| solid[n.index()].into());
                let longer =
                    |variant: Rhs| std::iter::once([&variant[..], &[with]].concat()).chain(optional.map(|_| variant));
                variants = variants.into_iter().flat_map(longer).collect();
                let mut seen = FxHashSet::default();
                variants.retain(|variant| seen.insert(variant.clone()));
                if variants.len() + rules.len() > MAX_PRODUCTIONS {
                    return Err(too_large());
                }
            }
            rules.extend(variants);
        }
        let target = solid[lhs.index()];
        if emptied.contains(&lhs) {
            rules.retain(|rhs| !rhs.is_empty());
        }
        if target != lhs {
            draft.set(lhs, vec![vec![target.into()], Vec::new()])?;
            changed.push(lhs);
        }
        if rules != draft.rules(target) {
            draft.set(target, rules)?;
            changed.push(target);
        }
    }
    draft.drop_unproductive()?;
    let names = list(emptied.iter().take(12).map(|&n| draft.name(n)), "and");
    let explanation =
        format!("ε hides left recursion. Take it out of {names}, and write each use both with and without.");
    draft.step(explanation, &changed);
    Ok(())
}

/// Nonterminals that derive each other have one language, so the first takes all the rules.
fn merge_cycle(draft: &mut Draft, cycle: &[Nonterminal]) -> Result<(), GrammarError> {
    let first = Symbol::from(cycle[0]);
    let rename = |&symbol: &Symbol| {
        if symbol.nonterminal().is_some_and(|n| cycle.binary_search(&n).is_ok()) { first } else { symbol }
    };
    let all = cycle.iter().flat_map(|&member| draft.rules(member));
    let renamed = all.map(|rhs| rhs.iter().map(rename).collect::<Rhs>());
    let rules = renamed.filter(|rhs| rhs[..] != [first]).collect();
    for &other in &cycle[1..] {
        draft.set(other, vec![vec![first]])?;
    }
    draft.set(cycle[0], rules)?;
    let explanation =
        format!("`{}` derives just itself, which adds no string. Break that cycle.", draft.name(cycle[0]));
    draft.step(explanation, cycle);
    Ok(())
}

fn substitute(draft: &mut Draft, lhs: Nonterminal, earlier: Nonterminal) -> Result<(), GrammarError> {
    let starts = |rhs: &Rhs| rhs.first() == Some(&earlier.into());
    let uses = draft.rules(lhs).iter().filter(|rhs| starts(rhs)).count();
    if uses == 0 {
        return Ok(());
    }
    if uses * draft.rules(earlier).len() > MAX_PRODUCTIONS {
        return Err(too_large());
    }
    let expand = |rhs: &Rhs| match starts(rhs) {
        true => draft.rules(earlier).iter().map(|start| [start, &rhs[1..]].concat()).collect(),
        false => vec![rhs.clone()],
    };
    draft.set(lhs, draft.rules(lhs).iter().flat_map(expand).collect())?;
    let (name, earlier) = (draft.name(lhs), draft.name(earlier));
    let explanation = format!(
        "`{name}` can start with `{earlier}`, which leads back to it. Put the alternatives of `{earlier}` in that place."
    );
    draft.step(explanation, &[lhs]);
    Ok(())
}

fn remove_direct(draft: &mut Draft, lhs: Nonterminal) -> Result<(), GrammarError> {
    let starts_with_itself = |rhs: &Rhs| rhs.first() == Some(&lhs.into());
    let (recursive, bases): (Vec<Rhs>, Vec<Rhs>) = draft.rules(lhs).iter().cloned().partition(starts_with_itself);
    let Some(example) = recursive.first() else {
        return Ok(());
    };
    let tail = draft.fresh(lhs, true);
    let then_tail = |symbols: &[Symbol]| [symbols, &[tail.into()]].concat();
    let repeats = recursive.iter().map(|rhs| then_tail(&rhs[1..]));
    draft.set(lhs, bases.iter().map(|rhs| then_tail(rhs)).collect())?;
    draft.set(tail, repeats.chain([Vec::new()]).collect())?;
    let (name, tail_name) = (draft.name(lhs), draft.name(tail));
    let warning = format!(
        "The grouping changes: `{name} → {}` grouped to the left, and trees of `{tail_name}` lean to the right. Fold them from the left to keep the meaning.",
        draft.show(example)
    );
    let explanation = format!(
        "`{name}` starts with itself. Begin with one of its other alternatives, and let `{tail_name}` repeat the rest."
    );
    draft.warnings.push(warning);
    draft.step(explanation, &[lhs, tail]);
    Ok(())
}
