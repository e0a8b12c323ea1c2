//! Left factoring.

use rustc_hash::FxHashMap;

use super::draft::{Draft, Rhs};
use crate::{GrammarError, Nonterminal};

/// Factors each nonterminal in turn, the new ones too.
pub(super) fn apply(draft: &mut Draft) -> Result<(), GrammarError> {
    let mut index = 0;
    while index < draft.nonterminals().len() {
        let lhs = Nonterminal::new(index);
        draft.set(lhs, draft.rules(lhs).to_vec())?;
        while factor_once(draft, lhs)? {}
        index += 1;
    }
    Ok(())
}

/// Takes the longest common prefix out of the first alternatives that start alike.
fn factor_once(draft: &mut Draft, lhs: Nonterminal) -> Result<bool, GrammarError> {
    let rules = draft.rules(lhs);
    let mut counts = FxHashMap::default();
    rules.iter().for_each(|rhs| *counts.entry(rhs.first()).or_insert(0) += 1);
    let Some(place) = rules.iter().position(|rhs| counts[&rhs.first()] > 1) else {
        return Ok(false);
    };
    let model = rules[place].clone();
    let (alike, mut kept): (Vec<Rhs>, Vec<Rhs>) = rules.iter().cloned().partition(|rhs| rhs.first() == model.first());
    let shared = |rhs: &Rhs| rhs.iter().zip(&model).take_while(|(a, b)| a == b).count();
    let prefix = &model[..alike.iter().map(shared).min().unwrap_or(0)];
    let mut rests: Vec<Rhs> = alike.iter().map(|rhs| rhs[prefix.len()..].to_vec()).collect();
    rests.sort_by_key(Vec::is_empty);

    let rest = draft.fresh(lhs, true);
    kept.insert(place, [prefix, &[rest.into()]].concat());
    draft.set(lhs, kept)?;
    draft.set(rest, rests)?;
    let (count, name, prefix) = (alike.len(), draft.name(lhs), draft.show(prefix));
    let explanation = format!(
        "{count} alternatives of `{name}` start with `{prefix}`. `{}` is what can follow it.",
        draft.name(rest)
    );
    draft.step(explanation, &[lhs, rest]);
    Ok(true)
}
