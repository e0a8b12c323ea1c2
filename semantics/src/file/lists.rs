//! Recognises the sorts that are lists, such as `Env ::= ε | Env, x = v`.

use crate::syntax::tables::Source;
use crate::syntax::{Binding, Declared};
use crate::{Alternative, Constructor, Item, Notation, Sort};

/// A list of one is written without its comma, and a list of bindings can be searched.
pub(super) fn recognise(declared: &mut Declared) {
    for sort in (0..declared.sorts.len()).map(Sort::new) {
        let alternatives = declared.sorts[sort.index()].alternatives();
        let built: Vec<Constructor> = alternatives.iter().filter_map(Alternative::construct).collect();
        let Some(&empty) = built.iter().find(|one| declared.constructors[one.index()].slots.is_empty()) else {
            continue;
        };
        let is_unwritten = declared.constructors[empty.index()].notations[0].items.is_empty();
        let has_one_link = alternatives.len() == 2;
        for link in built {
            let binding = binding(declared, sort, link, empty).filter(|_| has_one_link);
            declared.constructors[link.index()].binding = binding;
            if binding.is_some() && !is_unwritten {
                declared.constructors[empty.index()].notations.push(Notation::default());
            }
            if is_unwritten || binding.is_some() {
                allow_without_comma(declared, sort, link, empty);
            }
        }
    }
}

fn binding(declared: &Declared, list: Sort, link: Constructor, empty: Constructor) -> Option<Binding> {
    let slots = &declared.constructors[link.index()].slots;
    let (rest, others): (Vec<usize>, Vec<usize>) = (0..slots.len()).partition(|&slot| slots[slot].sort == list);
    match (&rest[..], &others[..]) {
        (&[rest], &[key, value]) => Some(Binding { rest, key, value, empty }),
        _ => None,
    }
}

fn allow_without_comma(declared: &mut Declared, list: Sort, link: Constructor, empty: Constructor) {
    let comma = declared.token_spelled(",").map(Item::Token);
    let info = &mut declared.constructors[link.index()];
    let is_list = |item: Item| matches!(item, Item::Slot(slot) if info.slots[slot].sort == list);
    let (slot, items) = match &info.notations[0].items[..] {
        [(rest @ Item::Slot(slot), _), (mark, _), items @ ..] if Some(*mark) == comma && is_list(*rest) => {
            (*slot, items)
        }
        [items @ .., (mark, _), (rest @ Item::Slot(slot), _)] if Some(*mark) == comma && is_list(*rest) => {
            (*slot, items)
        }
        _ => return,
    };
    if !items.is_empty() && !items.iter().any(|&(item, _)| is_list(item)) {
        let implied = vec![(slot, Source::Constant(empty))];
        info.notations.push(Notation { items: items.to_vec(), level: info.notations[0].level, implied });
        info.empty_tail = Some((slot, empty));
    }
}
