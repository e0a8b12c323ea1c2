//! Finite maps in canonical form, so that equal maps have one id.
//!
//! Up to eight entries are a leaf: keys and values in turn, ordered by key id. More are a branch:
//! the count, then eight maps chosen by three bits of the key. An update copies one path.

use smallvec::SmallVec;

use super::{Term, Terms, head};
use crate::Sort;

const LEAF_ENTRIES: usize = 8;
const BRANCH_WORDS: usize = 9;

type Words = SmallVec<[Term; 2 * LEAF_ENTRIES + 2]>;

/// Where in a branch at `depth` the child for `key` is.
fn child_slot(key: Term, depth: u32) -> usize {
    1 + (key.0.rotate_right(2) >> (3 * depth) & 7) as usize
}

impl Terms {
    /// The map of `sort` with these entries. Of two with one key, the later wins.
    pub fn map(&mut self, sort: Sort, entries: &[(Term, Term)]) -> Term {
        let mut entries: Vec<_> = entries.iter().rev().copied().collect();
        entries.sort_by_key(|&(key, _)| key);
        entries.dedup_by_key(|&mut (key, _)| key);
        self.build(head::FIRST_MAP + sort.index(), &entries, 0)
    }

    /// The map of `sort` with these entries, which it reorders, unless two have one key.
    pub(crate) fn map_of_distinct(&mut self, sort: Sort, entries: &mut [(Term, Term)]) -> Option<Term> {
        entries.sort_unstable();
        let are_distinct = entries.windows(2).all(|pair| pair[0].0 != pair[1].0);
        are_distinct.then(|| self.build(head::FIRST_MAP + sort.index(), entries, 0))
    }

    /// Whether `term` is a map.
    #[inline]
    pub fn is_map(&self, term: Term) -> bool {
        (head::FIRST_MAP..head::FIRST_CONSTRUCTOR).contains(&self.head(term))
    }

    /// What `map` holds at `key`. A term that is no map holds nothing.
    #[inline]
    pub fn lookup(&self, map: Term, key: Term) -> Option<Term> {
        if !self.is_map(map) {
            return None;
        }
        let mut words = self.raw(map);
        let mut depth = 0;
        while words.len() == BRANCH_WORDS {
            words = self.raw(words[child_slot(key, depth)]);
            depth += 1;
        }
        words.chunks_exact(2).find(|entry| entry[0] == key).map(|entry| entry[1])
    }

    /// `map` with `key` set to `value`, or unset for `None`. A term that is no map stays as it is.
    pub fn update(&mut self, map: Term, key: Term, value: Option<Term>) -> Term {
        if self.is_map(map) { self.update_at(map, key, value, 0) } else { map }
    }

    /// How many entries `map` has.
    pub fn entry_count(&self, map: Term) -> usize {
        match self.is_map(map).then(|| self.raw(map)) {
            Some(words) if words.len() == BRANCH_WORDS => words[0].to_index(),
            Some(words) => words.len() / 2,
            None => 0,
        }
    }

    /// The entries of `map`, in order of name or number.
    pub fn entries(&self, map: Term) -> Vec<(Term, Term)> {
        let mut entries = Vec::new();
        if self.is_map(map) {
            self.collect(map, &mut entries);
            entries.sort_by_key(|&(key, _)| self.key_order(key));
        }
        entries
    }

    /// The keys at which two maps differ, in order of name or number. Shared parts cost nothing.
    pub fn differing_keys(&self, one: Term, other: Term) -> Vec<Term> {
        let mut entries = Vec::new();
        let mut pairs = vec![(one, other)];
        while let Some((a, b)) = pairs.pop() {
            let is_branch = |map| self.entry_count(map) > LEAF_ENTRIES;
            if a != b && is_branch(a) && is_branch(b) {
                pairs.extend(self.raw(a).iter().copied().zip(self.raw(b).iter().copied()).skip(1));
            } else if a != b {
                [a, b].into_iter().filter(|&map| self.is_map(map)).for_each(|map| self.collect(map, &mut entries));
            }
        }
        let mut keys: Vec<Term> = entries.into_iter().map(|(key, _)| key).collect();
        keys.retain(|&key| self.lookup(one, key) != self.lookup(other, key));
        keys.sort_by_key(|&key| self.key_order(key));
        keys.dedup();
        keys
    }

    fn key_order(&self, key: Term) -> (Option<&str>, Option<i64>, Term) {
        ((self.head(key) == head::NAME).then(|| self.text(key)), self.small_integer_value(key), key)
    }

    fn collect(&self, map: Term, entries: &mut Vec<(Term, Term)>) {
        match self.raw(map) {
            words if words.len() == BRANCH_WORDS => words[1..].iter().for_each(|&child| self.collect(child, entries)),
            words => entries.extend(words.chunks_exact(2).map(|entry| (entry[0], entry[1]))),
        }
    }

    /// `entries` are ordered by key id, without repeats. Ids have 32 bits, so this goes 11 deep at most.
    fn build(&mut self, head: usize, entries: &[(Term, Term)], depth: u32) -> Term {
        let mut words = [Term::HOLE; 2 * LEAF_ENTRIES];
        if entries.len() <= LEAF_ENTRIES {
            words.as_chunks_mut().0.iter_mut().zip(entries).for_each(|(pair, &entry)| *pair = entry.into());
            return self.compound(head, &words[..2 * entries.len()]);
        }
        words[0] = Term::from_index(entries.len());
        for (slot, word) in words.iter_mut().enumerate().take(BRANCH_WORDS).skip(1) {
            let share: Vec<_> = entries.iter().copied().filter(|&(key, _)| child_slot(key, depth) == slot).collect();
            *word = self.build(head, &share, depth + 1);
        }
        self.compound(head, &words[..BRANCH_WORDS])
    }

    fn update_at(&mut self, map: Term, key: Term, value: Option<Term>, depth: u32) -> Term {
        let (head, old) = (self.head(map), self.raw(map));
        // The usual case: a new value for a key that a leaf has.
        if let Some(value) = value
            && old.len() != BRANCH_WORDS
            && let Some(entry) = old.chunks_exact(2).position(|entry| entry[0] == key)
        {
            let (mut words, length) = ([Term::HOLE; 2 * LEAF_ENTRIES], old.len());
            words[..length].copy_from_slice(old);
            words[2 * entry + 1] = value;
            return self.compound(head, &words[..length]);
        }
        let mut words = Words::from_slice(old);
        let mut entries = Vec::new();
        if words.len() == BRANCH_WORDS {
            let slot = child_slot(key, depth);
            let child = self.update_at(words[slot], key, value, depth + 1);
            let count = words[0].to_index() + self.entry_count(child) - self.entry_count(words[slot]);
            (words[0], words[slot]) = (Term::from_index(count), child);
            if count > LEAF_ENTRIES {
                return self.compound(head, &words);
            }
            words[1..].iter().for_each(|&child| self.collect(child, &mut entries));
            entries.sort();
        } else {
            let at = 2 * words.chunks_exact(2).take_while(|entry| entry[0] < key).count();
            match (words.get(at) == Some(&key), value) {
                (true, Some(value)) => words[at + 1] = value,
                (true, None) => drop(words.drain(at..at + 2)),
                (false, Some(value)) => words.insert_from_slice(at, &[key, value]),
                (false, None) => return map,
            }
            if words.len() <= 2 * LEAF_ENTRIES {
                return self.compound(head, &words);
            }
            entries.extend(words.chunks_exact(2).map(|entry| (entry[0], entry[1])));
        }
        self.build(head, &entries, depth)
    }
}
