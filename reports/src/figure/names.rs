//! Chooses which terms get names such as σ₁ and C₁.

use bigstep_semantics::{Item, Names, Sort, Term, View};
use rustc_hash::{FxHashMap, FxHashSet};

use super::select::Selection;
use super::source::Source;

/// A number of no more digits is named only as a last resort.
const LONG_NUMBER: usize = 30;

/// How freely terms are named.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    Nothing,
    /// Memories and environments that are repeated.
    Contexts,
    /// Long terms too.
    Long,
    /// Everything that is much longer than a name.
    Most,
}

/// The terms that a figure shows.
pub(super) struct Census<'a> {
    source: Source<'a>,
    /// The parts of judgments, as an evaluator meets them.
    order: Vec<Term>,
    counts: FxHashMap<Term, usize>,
    /// Every subterm, parts before wholes.
    subterms: &'a [Term],
    /// Stand-ins for numbers that are too long to write, which every naming has.
    huge: &'a Names,
    /// The sorts whose terms are handed unchanged from a conclusion to its premises.
    contexts: FxHashSet<Sort>,
}

/// The names chosen at one level.
#[derive(Default)]
pub(super) struct Naming {
    pub names: Names,
    /// In the order of their numbers.
    pub terms: Vec<Term>,
    /// How many are not contexts. Each of those costs the reader more.
    pub phrases: usize,
    /// How many of those are shown only once, and so save nothing but width.
    pub lone_phrases: usize,
}

impl<'a> Census<'a> {
    /// `with_root` and `with_results` say whether those are shown and may use names.
    pub fn new(
        source: Source<'a>,
        selection: &Selection,
        subterms: &'a [Term],
        huge: &'a Names,
        with_root: bool,
        with_results: bool,
    ) -> Self {
        let (mut order, mut counts, mut contexts) = (Vec::new(), FxHashMap::default(), FxHashSet::default());
        let mut pending = vec![(0, false)];
        while let Some((position, leaving)) = pending.pop() {
            let shown = &selection.shown[position];
            for (slot, (term, result)) in source.arguments(shown.step).enumerate() {
                if result != leaving || (result && !with_results) {
                    continue;
                }
                let count: &mut usize = counts.entry(term).or_default();
                order.extend((*count == 0).then_some(term));
                *count += usize::from(position > 0 || with_root);
                let handed_on = |premise| {
                    source.arguments(premise).nth(slot) == Some((term, false))
                        && source.next_round(shown.step) != Some(premise)
                };
                let compound = !source.terms.parts(term).is_empty();
                if source.terms.is_map(term) || (compound && source.premises(shown.step).any(handed_on)) {
                    contexts.extend(source.language.syntax().sort_of(source.terms, term));
                }
            }
            if !leaving {
                pending.push((position, true));
                pending.extend(shown.premises.iter().rev().map(|&premise| (premise, false)));
            }
        }
        Self { source, order, counts, subterms, huge, contexts }
    }

    pub fn naming(&self, level: Level) -> Naming {
        let terms = self.source.terms;
        let mut naming = Naming { names: self.huge.clone(), ..Naming::default() };
        if level == Level::Nothing {
            return naming;
        }
        // In characters: written out, and with the names chosen so far.
        let mut lengths: FxHashMap<Term, (usize, usize)> = FxHashMap::default();
        let mut chosen = FxHashSet::default();
        for &term in self.subterms {
            let own = self.own_length(term);
            let entries = terms.entries(term).into_iter().flat_map(|(key, value)| [key, value]);
            let parts = terms.parts(term).iter().copied().chain(entries).map(|part| lengths[&part]);
            let (full, mut short) =
                parts.fold((own, own), |sum, part| (sum.0.saturating_add(part.0), sum.1.saturating_add(part.1)));
            if self.deserves_name(term, full, short, level) {
                chosen.insert(term);
                short = 2;
            }
            lengths.insert(term, (full, short));
        }

        let mut numbers: FxHashMap<&str, usize> = FxHashMap::default();
        for &term in self.order.iter().filter(|term| chosen.remove(term)) {
            let Some(sort) = self.sort_of(term) else { continue };
            let stem = self.source.language.syntax().sort(sort).abbreviation.as_str();
            // D is for parts.
            let stem = if stem == "D" { "Δ" } else { stem };
            let number = numbers.entry(stem).or_default();
            let name = loop {
                *number += 1;
                let name = format!("{stem}{number}");
                if !terms.has_name(&name) || self.subterms.iter().all(|&t| terms.view(t) != View::Name(&name)) {
                    break name;
                }
            };
            naming.names.insert(term, name);
            naming.terms.push(term);
            let is_phrase = !self.contexts.contains(&sort);
            naming.phrases += usize::from(is_phrase);
            naming.lone_phrases += usize::from(is_phrase && self.counts[&term] == 1);
        }
        naming
    }

    fn sort_of(&self, term: Term) -> Option<Sort> {
        self.source.language.syntax().sort_of(self.source.terms, term)
    }

    fn deserves_name(&self, term: Term, full: usize, short: usize, level: Level) -> bool {
        let terms = self.source.terms;
        let count = self.counts.get(&term).copied().unwrap_or(0);
        let compound = match terms.view(term) {
            View::Map(_) | View::Node(..) => true,
            View::Integer => (full > LONG_NUMBER || level == Level::Most) && !self.huge.contains_key(&term),
            _ => false,
        };
        let Some(sort) = self.sort_of(term).filter(|_| compound && count > 0 && !terms.is_open(term)) else {
            return false;
        };
        let long = match level {
            Level::Nothing | Level::Contexts => 240,
            Level::Long => 28,
            Level::Most => 14,
        };
        match self.contexts.contains(&sort) {
            true => (count > 1 && full > 4) || short >= long,
            false => short >= long || (count > 1 && full >= long),
        }
    }

    /// About how many characters a term prints, apart from its parts.
    fn own_length(&self, term: Term) -> usize {
        let (terms, syntax) = (self.source.terms, self.source.language.syntax());
        match terms.view(term) {
            View::Name(name) => name.chars().count(),
            View::Map(_) => (6 * terms.entry_count(term)).max(2),
            View::Integer => self.source.digits(term).unwrap_or(1),
            View::Node(constructor, _) => {
                let length = |&(item, space): &(Item, bool)| match item {
                    Item::Token(token) => usize::from(space) + syntax.token(token).text().chars().count(),
                    Item::Slot(_) => usize::from(space),
                };
                syntax.constructor(constructor).notations[0].items.iter().map(length).sum()
            }
            _ => 4,
        }
    }
}
