//! Small changes to a goal, and the seeded choices that pick them.

use bigstep_semantics::{Sort, SortKind, Syntax, Term, Terms, View};

use crate::hash::stable_hash;

pub(super) struct Dice {
    seed: u64,
    throws: u64,
}

impl Dice {
    pub fn new(seed: u64) -> Dice {
        Dice { seed: stable_hash(seed, "dice"), throws: 0 }
    }

    pub fn bits(&mut self) -> u64 {
        self.throws += 1;
        stable_hash(self.seed.wrapping_add(self.throws), "")
    }

    /// From 0 up to but not including `end`.
    pub fn below(&mut self, end: usize) -> usize {
        ((u128::from(self.bits()) * end as u128) >> 64) as usize
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> Option<T> {
        items.get(self.below(items.len())).copied()
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        (1..items.len()).for_each(|at| items.swap(at, self.below(at + 1)));
    }
}

/// One occurrence of a part of a goal.
#[derive(Clone, Copy)]
pub(super) struct Part {
    pub term: Term,
    pub sort: Sort,
    /// `None` for a given part of the goal itself.
    pub parent: Option<usize>,
    /// Which part of its parent it is, or which entry's value.
    position: usize,
    /// How many occurrences it has, itself included.
    pub size: usize,
}

/// The occurrences in the given parts of a goal, wholes before parts.
pub(super) struct Parts {
    goal: Term,
    pub all: Vec<Part>,
}

impl Parts {
    pub fn of(syntax: &Syntax, terms: &Terms, goal: Term) -> Parts {
        let inside = |whole: Term, parent: Option<usize>| -> Vec<Part> {
            let parts: Vec<(Term, Sort)> = match terms.view(whole) {
                View::Node(built, parts) => {
                    parts.iter().copied().zip(syntax.constructor(built).slots.iter().map(|slot| slot.sort)).collect()
                }
                View::Map(sort) => match syntax.sort(sort).kind {
                    SortKind::Map { value, .. } => {
                        terms.entries(whole).into_iter().map(|(_, term)| (term, value)).collect()
                    }
                    _ => Vec::new(),
                },
                _ => Vec::new(),
            };
            let parts = parts.into_iter().enumerate().filter(|(_, (term, _))| *term != Term::HOLE);
            parts.map(|(position, (term, sort))| Part { term, sort, parent, position, size: 1 }).collect()
        };
        let mut all = inside(goal, None);
        let mut next = 0;
        while let Some(part) = all.get(next) {
            all.extend(inside(part.term, Some(next)));
            next += 1;
        }
        for at in (0..all.len()).rev() {
            let Part { parent, size, .. } = all[at];
            parent.into_iter().for_each(|parent| all[parent].size += size);
        }
        Parts { goal, all }
    }

    /// The goal with `new` in place of one occurrence, if it has the sort for that.
    pub fn with(&self, syntax: &Syntax, terms: &mut Terms, at: usize, mut new: Term) -> Option<Term> {
        for part in std::iter::successors(Some(self.all[at]), |part| part.parent.map(|parent| self.all[parent])) {
            syntax.contains(part.sort, terms, new).then_some(())?;
            let whole = part.parent.map_or(self.goal, |parent| self.all[parent].term);
            new = match terms.view(whole) {
                View::Node(built, parts) => {
                    let mut parts = parts.to_vec();
                    parts[part.position] = new;
                    terms.node(built, &parts)
                }
                _ => terms.update(whole, terms.entries(whole)[part.position].0, Some(new)),
            };
        }
        Some(new)
    }
}

pub(super) fn names_in(terms: &Terms, roots: &[Term]) -> Vec<Term> {
    terms.subterms(roots).into_iter().filter(|&term| matches!(terms.view(term), View::Name(_))).collect()
}

/// Another numeral for a numeral, or another operator for an operator.
pub(super) fn redrawn(syntax: &Syntax, terms: &mut Terms, part: Part, dice: &mut Dice) -> Option<Term> {
    match terms.view(part.term) {
        View::Integer => {
            let most = terms.small_integer_value(part.term)?.clamp(9, 99);
            Some(terms.integer(dice.below(most as usize + 1) as i64))
        }
        View::Node(operator, []) if syntax.constructor(operator).meaning.is_some() => {
            let is_operator = |&other: &_| {
                syntax.constructor(other).meaning.is_some()
                    && syntax.admits(part.sort, bigstep_semantics::Constructor::head(other))
            };
            let operators: Vec<_> = syntax
                .constructors()
                .filter(is_operator)
                .filter(|&other| syntax.constructor(other).slots.is_empty())
                .collect();
            Some(terms.node(dice.pick(&operators)?, &[]))
        }
        _ => None,
    }
}

/// The goal with two numbers moved by the same amount, as a loop's start and bound must be to keep its rounds.
pub(super) fn shifted(syntax: &Syntax, terms: &mut Terms, parts: &Parts, dice: &mut Dice) -> Option<Term> {
    let numbers: Vec<usize> =
        (0..parts.all.len()).filter(|&at| terms.view(parts.all[at].term) == View::Integer).collect();
    let by = dice.pick(&[-3, -2, -1, 1, 2, 3, 4])?;
    let mut shift = |terms: &mut Terms, parts: &Parts| {
        let at = dice.pick(&numbers)?;
        let value =
            terms.small_integer_value(parts.all[at].term)?.checked_add(by).filter(|value| (0..20).contains(value))?;
        let value = terms.integer(value);
        parts.with(syntax, terms, at, value)
    };
    let once = shift(terms, parts)?;
    let parts = Parts::of(syntax, terms, once);
    shift(terms, &parts)
}

/// `goal` with its variables called by other letters.
pub(super) fn renamed(syntax: &Syntax, terms: &mut Terms, goal: Term, dice: &mut Dice) -> Term {
    // None looks like a digit, or like the usual name of a memory.
    let mut letters =
        ["a", "b", "c", "d", "i", "j", "k", "n", "p", "q", "r", "s", "t", "u", "v", "w", "x", "y", "z"].to_vec();
    letters.retain(|letter| !syntax.is_keyword(letter));
    dice.shuffle(&mut letters);
    let names = names_in(terms, &[goal]);
    if names.len() > letters.len() {
        return goal;
    }
    let pairs: Vec<(Term, Term)> =
        names.into_iter().zip(letters).map(|(name, letter)| (name, terms.name(letter))).collect();
    terms.replace(goal, |term| pairs.iter().find(|pair| pair.0 == term).map(|pair| pair.1))
}

/// `goal` without the entries of its memories that the rest of it never mentions.
pub(super) fn pruned(terms: &mut Terms, goal: Term) -> Term {
    let View::Node(form, parts) = terms.view(goal) else { return goal };
    let mut parts = parts.to_vec();
    let others: Vec<Term> = parts.iter().copied().filter(|&part| !terms.is_map(part)).collect();
    let mentioned = terms.subterms(&others);
    for part in &mut parts {
        for (key, _) in terms.entries(*part).into_iter().filter(|(key, _)| !mentioned.contains(key)) {
            *part = terms.update(*part, key, None);
        }
    }
    terms.node(form, &parts)
}
