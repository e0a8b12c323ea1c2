//! Other ways to write a token, a metavariable, a construct or a judgment. The old ways are still read.

use super::Source;
use super::directives::arguments;
use super::notation::words;
use crate::syntax::Declared;
use crate::syntax::tables::Source as Implied;
use crate::{Constructor, Diagnostic, Item, Notation, Slot, Sort, SortKind, Token, name_length};

/// `write OLD as NEW` if `is_printed`, else `read NEW as OLD`.
pub(super) fn respell(
    source: Source,
    declared: &mut Declared,
    old: &str,
    new: &str,
    is_printed: bool,
) -> Result<(), Diagnostic> {
    let (&[old], &[new]) = (&arguments(old)[..], &arguments(new)[..]) else {
        return add_notation(source, declared, old, new, is_printed);
    };
    if let Some(sort) = declared.sorts.iter().position(|sort| sort.names.iter().any(|name| name == old)) {
        if name_length(new) != new.len()
            || declared.sort_of_metavariable(new).is_some()
            || declared.token_spelled(new).is_some()
        {
            return Err(source.error(new, "a metavariable's new name must be a word that is not in use"));
        }
        rename_metavariable(declared, sort, old, new, is_printed);
    } else if let Some(token) = declared.token_spelled(old) {
        let info = &mut declared.tokens[token.index()];
        info.spellings.retain(|known| known != new);
        info.spellings.insert(if is_printed { 0 } else { info.spellings.len() }, new.to_string());
        info.latex.take_if(|_| is_printed);
    } else {
        add_notation(source, declared, old, new, is_printed)?;
    }
    Ok(())
}

fn rename_metavariable(declared: &mut Declared, sort: usize, old: &str, new: &str, is_printed: bool) {
    let (hidden, shown) = if is_printed { (old, new) } else { (new, old) };
    let names = &mut declared.sorts[sort].names;
    names.iter_mut().filter(|name| *name == old).for_each(|name| *name = shown.into());
    names.push(hidden.into());
    declared.renamed.push((hidden.into(), shown.into()));
    for constructor in 0..declared.constructors.len() {
        for slot in 0..declared.constructors[constructor].slots.len() {
            let name = declared.shown_name(&declared.constructors[constructor].slots[slot].name);
            declared.constructors[constructor].slots[slot].name = name;
        }
    }
}

fn add_notation(
    source: Source,
    declared: &mut Declared,
    old: &str,
    new: &str,
    is_printed: bool,
) -> Result<(), Diagnostic> {
    let (old_notation, old_slots) = declared.notation(&words(source, declared, old)?);
    let mut readings = (0..declared.constructors.len()).rev().map(Constructor::new);
    let (constructor, parts) = readings
        .find_map(|one| Some((one, parts_written(declared, one, &old_notation, &old_slots)?)))
        .ok_or_else(|| {
            source
                .error(old, "no production or judgment is written like this")
                .with_hint("copy it from the language's file")
        })?;
    let (mut notation, new_slots) = declared.notation(&words(source, declared, new)?);
    let mut unused = Vec::new();
    for (slot, part) in parts {
        match part {
            Implied::Position(written) => unused.push((slot, &old_slots[written].name)),
            _ if is_printed => {
                return Err(source
                    .error(old, "`write` needs a metavariable for each part")
                    .with_hint("`read` accepts a form with a fixed part"));
            }
            constant => notation.implied.push((slot, constant)),
        }
    }
    for (item, _) in &mut notation.items {
        if let Item::Slot(slot) = item {
            let name = &new_slots[*slot].name;
            let at = unused.iter().position(|(_, old)| *old == name);
            *slot = unused
                .remove(
                    at.ok_or_else(|| source.error(new, format!("the other side has no part `{name}` for this one")))?,
                )
                .0;
        }
    }
    if let Some((_, lost)) = unused.first() {
        return Err(source.error(new, format!("this leaves out `{lost}`")));
    }
    let last_token = old_notation
        .items
        .iter()
        .rev()
        .find_map(|(item, _)| if let Item::Token(token) = item { Some(*token) } else { None });
    let info = &mut declared.constructors[constructor.index()];
    notation.level = info.notations[0].level.or(last_token.and_then(|token| declared.tokens[token.index()].precedence));
    info.notations.insert(if is_printed { 0 } else { info.notations.len() }, notation);
    Ok(())
}

/// If `written` is a form of `constructor`: for each slot, the written slot or the constant in its place.
fn parts_written(
    declared: &Declared,
    constructor: Constructor,
    written: &Notation,
    slots: &[Slot],
) -> Option<Vec<(usize, Implied)>> {
    let info = &declared.constructors[constructor.index()];
    info.notations.iter().filter(|known| known.items.len() == written.items.len() && known.implied.is_empty()).find_map(
        |known| {
            let mut parts = Vec::new();
            for (&(known, _), &(item, _)) in known.items.iter().zip(&written.items) {
                match (known, item) {
                    (Item::Slot(slot), Item::Slot(at)) if info.slots[slot].sort == slots[at].sort => {
                        parts.push((slot, Implied::Position(at)))
                    }
                    (Item::Slot(slot), Item::Token(token)) => {
                        parts.push((slot, constant(declared, info.slots[slot].sort, token)?))
                    }
                    (Item::Token(_), _) if known == item => {}
                    _ => return None,
                }
            }
            Some(parts)
        },
    )
}

/// The term of `sort` that `token` is by itself.
fn constant(declared: &Declared, sort: Sort, token: Token) -> Option<Implied> {
    let sort = &declared.sorts[sort.index()];
    if sort.kind == SortKind::Boolean {
        return declared.booleans?.iter().position(|&known| known == token).map(|at| Implied::Boolean(at == 0));
    }
    let is_it =
        |one: &Constructor| declared.constructors[one.index()].notations[0].items == [(Item::Token(token), false)];
    sort.alternatives().iter().filter_map(crate::Alternative::construct).find(is_it).map(Implied::Constant)
}

/// Lets `pair` stand for the parentheses round a configuration, which are those that hold a comma.
pub(super) fn allow_brackets(declared: &mut Declared, pair: [Token; 2]) {
    let [Some(open), Some(comma), Some(close)] =
        ["(", ",", ")"].map(|text| declared.token_spelled(text).map(Item::Token))
    else {
        return;
    };
    for info in &mut declared.constructors {
        for number in 0..info.notations.len() {
            let mut notation = info.notations[number].clone();
            let mut opened: Vec<(usize, bool)> = Vec::new();
            for at in 0..notation.items.len() {
                let item = notation.items[at].0;
                if item == open {
                    opened.push((at, false));
                } else if let Some((_, has_comma)) = opened.last_mut().filter(|_| item == comma) {
                    *has_comma = true;
                } else if let Some((start, true)) = opened.pop_if(|_| item == close) {
                    (notation.items[start].0, notation.items[at].0) = (Item::Token(pair[0]), Item::Token(pair[1]));
                }
            }
            if !info
                .notations
                .iter()
                .any(|known| known.items.iter().map(|item| item.0).eq(notation.items.iter().map(|item| item.0)))
            {
                info.notations.push(notation);
            }
        }
    }
}
