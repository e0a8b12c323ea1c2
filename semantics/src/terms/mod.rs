//! The store of interned terms.
//!
//! Every term is a 32-bit id, and two terms are equal exactly when their ids are. Small integers
//! and names live in the id; everything else is a header and its children in one flat arena.

mod integers;
mod maps;

use std::hash::{BuildHasher, Hasher};
use std::sync::{Arc, Mutex};

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::parse::RecentMaps;
use crate::{Builtin, Constructor, Sort};
pub use integers::TermLimits;

/// A term: an id that means something only in the [`Terms`] that made it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term(u32);

impl Term {
    /// `?`: what is not known yet.
    pub const HOLE: Term = Term(0);
    /// The true value of a language's booleans.
    pub const TRUE: Term = Term(1 << 2);
    /// The false value of a language's booleans.
    pub const FALSE: Term = Term(2 << 2);

    /// [`Term::TRUE`] or [`Term::FALSE`].
    #[inline]
    pub fn boolean(value: bool) -> Term {
        if value { Term::TRUE } else { Term::FALSE }
    }

    /// A number below 2³⁰ that must be stored among terms.
    #[inline]
    pub(crate) fn from_index(index: usize) -> Term {
        Term((index as u32) << 1 | 1)
    }

    #[inline]
    pub(crate) fn to_index(self) -> usize {
        (self.0 >> 1) as usize
    }

    #[inline(always)]
    fn offset(self) -> Option<usize> {
        (self.0 & 3 == 0).then_some((self.0 >> 2) as usize)
    }
}

/// What a term is at its top.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum View<'a> {
    /// An integer: see [`Terms::integer_value`].
    Integer,
    /// An identifier.
    Name(&'a str),
    /// A boolean.
    Boolean(bool),
    /// A finite map of this sort: see [`Terms::entries`].
    Map(Sort),
    /// A construct of the language, or a judgment, with its parts.
    Node(Constructor, &'a [Term]),
    /// A built-in that has not been computed, in a rule or a side condition.
    Call(Builtin, &'a [Term]),
    /// A rule's metavariable, with its name and sort.
    Metavariable(&'a str, Sort),
    /// `?`.
    Hole,
}

/// The number at the top of a term. Sorts and rule indexes are tables over it.
pub(crate) mod head {
    pub const HOLE: usize = 0;
    pub const TRUE: usize = 1;
    pub const FALSE: usize = 2;
    pub const NATURAL: usize = 3;
    pub const NEGATIVE: usize = 4;
    pub const NAME: usize = 5;
    pub const METAVARIABLE: usize = 6;
    pub const FIRST_CALL: usize = 8;
    pub const FIRST_MAP: usize = 64;
    pub const FIRST_CONSTRUCTOR: usize = 128;
    pub const COUNT: usize = 1 << 12;
}

// A header is the head, then whether a hole or metavariable lies below, then the length.
const OPEN: u32 = head::COUNT as u32;
const LENGTH_SHIFT: u32 = 13;
const MAX_LENGTH: usize = (1 << (32 - LENGTH_SHIFT)) - 1;

/// Which way chains of an associative operator are stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Lean {
    Left,
    Right,
}

/// A store of terms. Get one from [`Language::terms`](crate::Language::terms).
#[derive(Clone, Debug)]
pub struct Terms {
    words: Vec<Term>,
    /// Each term with its hash, so that growing never reads the arena.
    table: HashTable<(Term, u32)>,
    /// Where the term after the one last asked for starts. A check asks for terms in the order in
    /// which the run made them, so looking there first spares it the table's cache misses.
    cursor: usize,
    names: Vec<Arc<str>>,
    name_ids: FxHashMap<Arc<str>, Term>,
    associative: Vec<(Constructor, Lean)>,
    limits: TermLimits,
    number_work: u64,
    pub(crate) known_sorts: KnownSorts,
    pub(crate) recent_maps: RecentMaps,
}

/// The sorts of the terms whose top does not decide them, so that a deep one is walked only once.
#[derive(Debug, Default)]
pub(crate) struct KnownSorts(pub Mutex<FxHashMap<Term, u64>>);

impl Clone for KnownSorts {
    fn clone(&self) -> KnownSorts {
        KnownSorts::default()
    }
}

impl Terms {
    pub(crate) fn new(associative: Vec<(Constructor, Lean)>) -> Terms {
        Terms {
            words: vec![Term(head::HOLE as u32 | OPEN), Term(head::TRUE as u32), Term(head::FALSE as u32)],
            table: HashTable::new(),
            cursor: 3,
            names: Vec::new(),
            name_ids: FxHashMap::default(),
            associative,
            limits: TermLimits::default(),
            number_work: 0,
            known_sorts: KnownSorts::default(),
            recent_maps: RecentMaps::default(),
        }
    }

    /// The identifier `text`.
    pub fn name(&mut self, text: &str) -> Term {
        if let Some(&term) = self.name_ids.get(text) {
            return term;
        }
        let term = Term((self.names.len() as u32) << 2 | 2);
        let text: Arc<str> = text.into();
        self.names.push(text.clone());
        self.name_ids.insert(text, term);
        term
    }

    /// Whether any term of this store has used the identifier `text`.
    pub fn has_name(&self, text: &str) -> bool {
        self.name_ids.contains_key(text)
    }

    /// A construct with its parts, which must have the constructor's sorts.
    ///
    /// Chains of an operator that is declared associative are regrouped one way, so that equality
    /// by id is equality up to their bracketing.
    #[inline]
    pub fn node(&mut self, constructor: Constructor, parts: &[Term]) -> Term {
        match self.associative.iter().find(|(known, _)| *known == constructor) {
            Some(&(_, lean)) if !parts.iter().any(|&part| self.is_open(part)) => {
                self.regrouped(constructor, parts, lean)
            }
            _ => self.compound(constructor.head(), parts),
        }
    }

    fn regrouped(&mut self, constructor: Constructor, parts: &[Term], lean: Lean) -> Term {
        let head = constructor.head();
        let (operand_side, chain_side) = if lean == Lean::Right { (0, 1) } else { (1, 0) };
        let mut operands = Vec::new();
        let mut rest = parts[operand_side];
        while self.head(rest) == head {
            operands.push(self.raw(rest)[operand_side]);
            rest = self.raw(rest)[chain_side];
        }
        operands.push(rest);
        operands.into_iter().rfold(parts[chain_side], |chain, operand| {
            self.compound(head, &if lean == Lean::Right { [operand, chain] } else { [chain, operand] })
        })
    }

    /// Whether chains of this operator are equal however they are bracketed.
    pub fn is_associative(&self, constructor: Constructor) -> bool {
        self.associative.iter().any(|(known, _)| *known == constructor)
    }

    /// A built-in applied to `arguments`, left uncomputed.
    pub fn call(&mut self, builtin: Builtin, arguments: &[Term]) -> Term {
        self.compound(head::FIRST_CALL + builtin as usize, arguments)
    }

    /// A metavariable, for use in a rule.
    pub fn metavariable(&mut self, name: &str, sort: Sort) -> Term {
        let parts = [self.name(name), Term::from_index(sort.index())];
        self.intern(head::METAVARIABLE as u32 | OPEN, &parts)
    }

    /// What `term` is at its top.
    #[inline]
    pub fn view(&self, term: Term) -> View<'_> {
        match self.head(term) {
            at @ head::FIRST_CONSTRUCTOR.. => {
                View::Node(Constructor::new(at - head::FIRST_CONSTRUCTOR), self.raw(term))
            }
            at @ head::FIRST_MAP.. => View::Map(Sort::new(at - head::FIRST_MAP)),
            at @ head::FIRST_CALL.. => View::Call(Builtin::ALL[at - head::FIRST_CALL], self.raw(term)),
            head::METAVARIABLE => {
                let parts = self.raw(term);
                View::Metavariable(self.text(parts[0]), Sort::new(parts[1].to_index()))
            }
            head::NAME => View::Name(self.text(term)),
            head::NATURAL | head::NEGATIVE => View::Integer,
            head::HOLE => View::Hole,
            _ => View::Boolean(term == Term::TRUE),
        }
    }

    /// The parts of `term`, if `constructor` built it.
    #[inline(always)]
    pub fn parts_of(&self, term: Term, constructor: Constructor) -> Option<&[Term]> {
        let header = self.words[term.offset()?].0;
        (header as usize % head::COUNT == constructor.head()).then(|| self.raw(term))
    }

    /// The parts of a construct or the arguments of a call; nothing for any other term.
    pub fn parts(&self, term: Term) -> &[Term] {
        match self.view(term) {
            View::Node(_, parts) | View::Call(_, parts) => parts,
            _ => &[],
        }
    }

    /// Whether `term` is or holds a hole or a metavariable.
    #[inline(always)]
    pub fn is_open(&self, term: Term) -> bool {
        term.offset().is_some_and(|at| self.words[at].0 & OPEN != 0)
    }

    /// Every distinct subterm of `roots`, parts before wholes. A map's parts are its keys and values.
    pub fn subterms(&self, roots: &[Term]) -> Vec<Term> {
        let mut seen = FxHashSet::default();
        let mut order = Vec::new();
        let mut stack: Vec<(Term, bool)> = roots.iter().rev().map(|&root| (root, false)).collect();
        while let Some((term, parts_done)) = stack.pop() {
            if parts_done {
                order.push(term);
            } else if seen.insert(term) {
                stack.push((term, true));
                stack.extend(self.parts(term).iter().rev().map(|&part| (part, false)));
                stack.extend(
                    self.entries(term).into_iter().rev().flat_map(|(key, value)| [(value, false), (key, false)]),
                );
            }
        }
        order
    }

    /// `term` with each subterm replaced for which `replacement` has an answer. Nothing is computed.
    pub fn replace(&mut self, term: Term, mut replacement: impl FnMut(Term) -> Option<Term>) -> Term {
        let mut done: FxHashMap<Term, Term> = FxHashMap::default();
        for old in self.subterms(&[term]) {
            let parts: Vec<Term> = self.parts(old).iter().map(|part| done[part]).collect();
            let new = replacement(old).unwrap_or_else(|| match self.view(old) {
                View::Node(constructor, _) => self.node(constructor, &parts),
                View::Call(builtin, _) => self.call(builtin, &parts),
                View::Map(sort) => {
                    let entries: Vec<_> =
                        self.entries(old).iter().map(|(key, value)| (done[key], done[value])).collect();
                    self.map(sort, &entries)
                }
                _ => old,
            });
            done.insert(old, new);
        }
        done[&term]
    }

    /// A small number that tells terms apart by their top alone, for indexing. It may differ between releases.
    #[inline(always)]
    pub fn head(&self, term: Term) -> usize {
        match term.0 & 3 {
            0 => self.words[(term.0 >> 2) as usize].0 as usize % head::COUNT,
            2 => head::NAME,
            _ if (term.0 as i32) < 0 => head::NEGATIVE,
            _ => head::NATURAL,
        }
    }

    /// The head of `term`, or a number beyond every head if it is open.
    #[inline(always)]
    pub(crate) fn closed_head(&self, term: Term) -> usize {
        match term.offset() {
            Some(at) => (self.words[at].0 % (2 * OPEN)) as usize,
            None => self.head(term),
        }
    }

    /// About how many bytes the terms take.
    pub fn bytes(&self) -> usize {
        self.words.len() * 4 + self.table.len() * 16
    }

    fn text(&self, name: Term) -> &str {
        &self.names[(name.0 >> 2) as usize]
    }

    #[inline(always)]
    fn raw(&self, term: Term) -> &[Term] {
        let at = (term.0 >> 2) as usize;
        &self.words[at + 1..][..(self.words[at].0 >> LENGTH_SHIFT) as usize]
    }

    #[inline]
    fn compound(&mut self, head: usize, parts: &[Term]) -> Term {
        let open = parts.iter().any(|&part| self.is_open(part));
        self.intern(head as u32 | if open { OPEN } else { 0 }, parts)
    }

    fn intern(&mut self, tag: u32, parts: &[Term]) -> Term {
        let header = Term(tag | (parts.len() as u32) << LENGTH_SHIFT);
        let is_at = |words: &[Term], at: usize| {
            words.get(at) == Some(&header) && words[at + 1..].iter().zip(parts).all(|(a, b)| a == b)
        };
        if is_at(&self.words, self.cursor) {
            let term = Term((self.cursor as u32) << 2);
            self.cursor += 1 + parts.len();
            return term;
        }
        let mut hasher = FxBuildHasher.build_hasher();
        hasher.write_u32(header.0);
        parts.iter().for_each(|part| hasher.write_u32(part.0));
        let hash = hasher.finish() as u32;
        let spread = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let words = &mut self.words;
        let is_it = |&(term, known): &(Term, u32)| known == hash && is_at(words, (term.0 >> 2) as usize);
        let entry = self.table.entry(spread(hash), is_it, |&(_, known)| spread(known));
        let (term, _) = *entry
            .or_insert_with(|| {
                // A wrapped id would make unequal terms equal. Every caller's limit is far lower.
                assert!(words.len() < 1 << 30, "the term store is full");
                let term = Term((words.len() as u32) << 2);
                words.push(header);
                words.extend_from_slice(parts);
                (term, hash)
            })
            .get();
        self.cursor = (term.0 >> 2) as usize + 1 + parts.len();
        term
    }
}
