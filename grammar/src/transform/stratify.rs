//! Building precedence into the rules.
//!
//! An operand may show, along the edge that touches its operator, only operators that win against
//! that one. So a layer is a pair of sets: the operators allowed on its left edge, and on its
//! right. A prefix operator is on no left edge and a postfix one on no right edge, which is why
//! loose ones stay in the language. Layers that come out the same are merged, and one that
//! contains another refers to it, which gives the usual `E → E + T | T` where that is right.

use rustc_hash::FxHashMap;

use super::draft::{Draft, MAX_PRODUCTIONS, Rhs, too_large};
use super::operators::{Operator, contest, operators};
use crate::error::list;
use crate::{GrammarError, Nonterminal, Symbol, Winner};

const MAX_ALTERNATIVES: usize = 300;

/// For each operator, whether it may be on the left edge, and on the right edge.
type Layer = (Vec<bool>, Vec<bool>);
/// An operator, with the layer of each of its operands.
type Use = (usize, Vec<usize>);

pub(super) fn apply(draft: &mut Draft) -> Result<(), GrammarError> {
    draft.trim()?;
    // All are read before any is rewritten, as one may spell out another's alternatives.
    let small = draft.nonterminals().filter(|&n| draft.rules(n).iter().flatten().any(|s| s.nonterminal().is_some()));
    let mut all = Vec::new();
    for own in small.collect::<Vec<_>>() {
        if draft.rules(own).len() > MAX_ALTERNATIVES {
            return Err(GrammarError::new(format!(
                "`{}` has more than {MAX_ALTERNATIVES} alternatives to stratify",
                draft.name(own)
            )));
        }
        all.push((own, operators(draft, own)));
    }
    for (own, operators) in all {
        let compete = operators.iter().any(|o| o.open_left) && operators.iter().any(|o| o.open_right);
        let dangles = |short: &Operator| operators.iter().any(|long| continues(long, short));
        if compete || operators.iter().any(dangles) {
            let layers = merge_equal(&layers(draft, own, &operators)?);
            write(draft, own, &operators, layers)?;
        }
    }
    if draft.steps.is_empty() {
        draft.warnings.push("No operators compete for an operand, so there is nothing to stratify.".to_owned());
    }
    Ok(())
}

/// Like `if E then S else S` after `if E then S`.
fn continues(long: &Operator, short: &Operator) -> bool {
    short.open_right && long.rhs.len() > short.rhs.len() && long.rhs.starts_with(&short.rhs)
}

/// The uses of every layer that the first, which allows everything, leads to.
fn layers(draft: &mut Draft, own: Nonterminal, operators: &[Operator]) -> Result<Vec<Vec<Use>>, GrammarError> {
    let all = vec![true; operators.len()];
    // Who may end the left operand of each operator, and who may begin its right one.
    let (mut ends_left, mut begins_right) = (vec![all.clone(); all.len()], vec![all.clone(); all.len()]);
    let mut apart = None;
    for (e, earlier) in operators.iter().enumerate().filter(|(_, o)| o.open_right) {
        for (l, later) in operators.iter().enumerate().filter(|(_, o)| o.open_left) {
            let winner = contest(draft, earlier, later)?;
            ends_left[l][e] = winner == Winner::Reduce;
            begins_right[e][l] = winner == Winner::Shift;
            if winner == Winner::Neither {
                apart.get_or_insert_with(|| [&earlier.rhs[..], &later.rhs[1..]].concat());
            }
        }
    }
    if let Some(chain) = apart {
        let warning = format!("Chains such as `{}` leave the language, as `nonassoc` asks.", draft.show(&chain));
        draft.warnings.push(warning);
    }

    let mut layers: Vec<Layer> = vec![(all.clone(), all.clone())];
    let mut numbers = FxHashMap::from_iter([(layers[0].clone(), 0)]);
    let mut uses: Vec<Vec<Use>> = Vec::new();
    while let Some((left, right)) = layers.get(uses.len()).cloned() {
        if layers.len() * operators.len() > 20 * MAX_PRODUCTIONS {
            return Err(too_large());
        }
        let allowed =
            |&(index, o): &(usize, &Operator)| (!o.open_left || left[index]) && (!o.open_right || right[index]);
        let with_operands = |(index, operator): (usize, &Operator)| {
            let places = (0..operator.rhs.len()).filter(|&place| operator.rhs[place] == own.into());
            let operands = places.map(|place| {
                let layer = if place == 0 {
                    (left.clone(), ends_left[index].clone())
                } else if place + 1 == operator.rhs.len() {
                    (begins_right[index].clone(), right.clone())
                } else {
                    // An `else` belongs to the nearest `if`, so no short `if` may end before it.
                    let is_cut_here = |short: &Operator| continues(operator, short) && short.rhs.len() == place + 1;
                    (all.clone(), operators.iter().map(|short| !is_cut_here(short)).collect())
                };
                *numbers.entry(layer).or_insert_with_key(|layer| {
                    layers.push(layer.clone());
                    layers.len() - 1
                })
            });
            (index, operands.collect())
        };
        uses.push(operators.iter().enumerate().filter(allowed).map(with_operands).collect());
    }
    Ok(uses)
}

/// Merges layers that no tree tells apart, as a finite automaton is minimised. The first stays first.
fn merge_equal(layers: &[Vec<Use>]) -> Vec<Vec<Use>> {
    let (mut classes, mut count) = (vec![0; layers.len()], 1);
    loop {
        let mut merged: Vec<Vec<Use>> = Vec::new();
        let mut numbers = FxHashMap::default();
        let finer = layers.iter().map(|uses| {
            let by_class =
                |(operator, operands): &Use| (*operator, operands.iter().map(|&layer| classes[layer]).collect());
            *numbers.entry(uses.iter().map(by_class).collect()).or_insert_with_key(|uses: &Vec<Use>| {
                merged.push(uses.clone());
                merged.len() - 1
            })
        });
        classes = finer.collect();
        if merged.len() == count {
            return merged;
        }
        count = merged.len();
    }
}

fn write(
    draft: &mut Draft,
    own: Nonterminal,
    operators: &[Operator],
    mut layers: Vec<Vec<Use>>,
) -> Result<(), GrammarError> {
    let largest_part = |layers: &[Vec<Use>], whole: usize| {
        let inside = |&part: &usize| {
            layers[part].len() < layers[whole].len()
                && layers[part].iter().all(|u| layers[whole].binary_search(u).is_ok())
        };
        (0..layers.len()).rev().filter(inside).max_by_key(|&part| layers[part].len())
    };
    // Where several layers would each list the atoms, the atoms get a layer of their own.
    if (0..layers.len()).filter(|&layer| largest_part(&layers, layer).is_none()).count() > 1 {
        let is_atom = |(operator, _): &&Use| !operators[*operator].open_left && !operators[*operator].open_right;
        layers.push(layers[0].iter().filter(is_atom).cloned().collect());
    }
    let mut order: Vec<usize> = (0..layers.len()).collect();
    order[1..].sort_by_key(|&layer| std::cmp::Reverse(layers[layer].len()));
    let mut names = vec![own; layers.len()];
    order[1..].iter().for_each(|&layer| names[layer] = draft.fresh(own, false));

    for layer in order {
        let part = largest_part(&layers, layer);
        let is_own = |u: &&Use| part.is_none_or(|part| !layers[part].contains(u));
        let own_uses: Vec<&Use> = layers[layer].iter().filter(is_own).collect();
        let spell = |(operator, operands): &&Use| -> Rhs {
            let mut operands = operands.iter().map(|&layer| Symbol::from(names[layer]));
            let symbols = operators[*operator].rhs.iter();
            symbols
                .map(|&symbol| if symbol == own.into() { operands.next().unwrap_or(symbol) } else { symbol })
                .collect()
        };
        let rules = own_uses.iter().map(spell).chain(part.map(|part| vec![names[part].into()]));
        draft.set(names[layer], rules.collect())?;
        let open = own_uses.iter().map(|u| &operators[u.0]).filter(|o| o.open_left || o.open_right);
        let shown: Vec<String> = open.map(|operator| draft.show(&operator.rhs)).collect();
        let name = draft.name(names[layer]);
        let explanation = match shown.is_empty() {
            true => format!("`{name}` has what no operator can split."),
            false => format!(
                "`{name}` has {}, with operands that leave out the operators that must not group there.",
                list(shown, "and")
            ),
        };
        draft.step(explanation, &[names[layer]]);
    }
    Ok(())
}
