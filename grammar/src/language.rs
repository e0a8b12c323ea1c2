//! All sentences of each length, as shared minimal automata.
//!
//! A set of strings of one length is a node whose edges are its first tokens. Nodes are interned,
//! so equal sets are equal numbers, and a set of billions of strings can be a few hundred nodes.
//! Recursion here is as deep as a string is long, which [`MAX_LENGTH`] limits.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::file::bare;
use crate::shortest::{NEVER, Shortest};
use crate::{GrammarFile, Symbol, Terminal};

pub(crate) const MAX_LENGTH: usize = 200;

/// A set of strings that all have the same length.
pub(crate) type Strings = u32;
/// A terminal's number among those of all the grammars at hand.
pub(crate) type Letter = u32;

const NO_STRINGS: Strings = 0;
const EMPTY_STRING: Strings = 1;

type Edges = Rc<[(Letter, Strings)]>;

pub(crate) struct Store {
    edges: Vec<Edges>,
    /// How many strings each set has, up to `u64::MAX`.
    sizes: Vec<u64>,
    known: FxHashMap<Edges, Strings>,
    unions: FxHashMap<(Strings, Strings), Strings>,
    products: FxHashMap<(Strings, Strings), Strings>,
    letters: FxHashMap<String, Letter>,
    /// The steps that may still be taken. Operations give `None` when there are no more.
    budget: usize,
}

impl Store {
    pub fn new(budget: usize) -> Self {
        Store {
            edges: vec![Rc::new([]), Rc::new([])],
            sizes: vec![0, 1],
            known: FxHashMap::default(),
            unions: FxHashMap::default(),
            products: FxHashMap::default(),
            letters: FxHashMap::default(),
            budget,
        }
    }

    fn spend(&mut self, steps: usize) -> Option<()> {
        self.budget = self.budget.checked_sub(steps)?;
        Some(())
    }

    fn node(&mut self, edges: Vec<(Letter, Strings)>) -> Option<Strings> {
        self.spend(8 + edges.len() / 2)?;
        if let Some(&known) = self.known.get(&edges[..]) {
            return Some(known);
        }
        let edges: Edges = edges.into();
        let size = edges.iter().fold(0u64, |sum, edge| sum.saturating_add(self.size(edge.1)));
        self.sizes.push(size);
        self.edges.push(edges.clone());
        self.known.insert(edges, self.edges.len() as Strings - 1);
        Some(self.edges.len() as Strings - 1)
    }

    fn union(&mut self, a: Strings, b: Strings) -> Option<Strings> {
        let (a, b) = (a.min(b), a.max(b));
        if a == NO_STRINGS || a == b {
            return Some(b);
        }
        if let Some(&known) = self.unions.get(&(a, b)) {
            return Some(known);
        }
        let mut both = [&self.edges[a as usize][..], &self.edges[b as usize]].concat();
        both.sort_unstable();
        let merged = both.chunk_by(|x, y| x.0 == y.0);
        let merged = merged.map(|same| Some((same[0].0, self.union(same[0].1, same[same.len() - 1].1)?)));
        let edges = merged.collect::<Option<_>>()?;
        let result = self.node(edges)?;
        self.unions.insert((a, b), result);
        Some(result)
    }

    fn product(&mut self, a: Strings, b: Strings) -> Option<Strings> {
        match (a, b) {
            (NO_STRINGS, _) | (_, NO_STRINGS) => return Some(NO_STRINGS),
            (EMPTY_STRING, other) | (other, EMPTY_STRING) => return Some(other),
            _ => {}
        }
        if let Some(&known) = self.products.get(&(a, b)) {
            return Some(known);
        }
        let edges = self.edges[a as usize].clone();
        let longer = edges.iter().map(|&(letter, rest)| Some((letter, self.product(rest, b)?)));
        let edges = longer.collect::<Option<_>>()?;
        let result = self.node(edges)?;
        self.products.insert((a, b), result);
        Some(result)
    }

    pub fn size(&self, strings: Strings) -> u64 {
        self.sizes[strings as usize]
    }

    /// The string at a place in the set's order. The place must be below its size.
    pub fn string(&self, mut strings: Strings, mut place: u64) -> Vec<Letter> {
        let mut letters = Vec::new();
        let mut holds = |edge: &&(Letter, Strings)| {
            let after = place.checked_sub(self.size(edge.1));
            place = after.unwrap_or(place);
            after.is_none()
        };
        while let Some(&(letter, rest)) = self.edges[strings as usize].iter().find(&mut holds) {
            letters.push(letter);
            strings = rest;
        }
        letters
    }

    /// For sets that differ: the first string in only one, and whether that one is `a`.
    pub fn difference(&self, mut a: Strings, mut b: Strings) -> (Vec<Letter>, bool) {
        let mut letters = Vec::new();
        while a != NO_STRINGS && b != NO_STRINGS {
            let (of_a, of_b) = (&self.edges[a as usize], &self.edges[b as usize]);
            let after = |edges: &Edges, letter| edges.iter().find(|e| e.0 == letter).map_or(NO_STRINGS, |e| e.1);
            let all = of_a.iter().chain(of_b.iter()).map(|edge| edge.0);
            let Some(letter) = all.filter(|&l| after(of_a, l) != after(of_b, l)).min() else {
                break;
            };
            letters.push(letter);
            (a, b) = (after(of_a, letter), after(of_b, letter));
        }
        letters.extend(self.string(a.max(b), 0));
        (letters, a != NO_STRINGS)
    }
}

/// The sentences of one grammar, a length at a time.
pub(crate) struct Sentences<'f> {
    file: &'f GrammarFile,
    /// For each terminal: its letter, and the set of that letter alone.
    letters: Vec<(Letter, Strings)>,
    shortest: Shortest,
    /// For each nonterminal, and then each suffix of a useful production, its strings by length.
    strings: Vec<Vec<Strings>>,
    /// The fewest tokens around each of those. Longer strings than fit are not needed yet.
    around: Vec<u32>,
    suffixes: Vec<Suffix>,
    length: u32,
}

/// A symbol and what follows it in a production.
struct Suffix {
    first: Symbol,
    /// The place in `strings` of the rest, and the rest's shortest length.
    rest: (Option<usize>, u32),
    /// The nonterminal, if this is a whole right-hand side.
    lhs: Option<usize>,
}

impl<'f> Sentences<'f> {
    /// The sentences of the first start symbol. Terminals of one name are one letter in a store.
    pub fn new(file: &'f GrammarFile, store: &mut Store) -> Option<Self> {
        let grammar = &file.grammar;
        let shortest = Shortest::new(grammar);
        let contexts = shortest.contexts(grammar, &[file.start()]);
        let mut letters = vec![(Letter::MAX, NO_STRINGS)];
        for terminal in grammar.terminals().skip(1) {
            let fresh = store.letters.len() as Letter;
            let name = Some(bare(file.literal(terminal)))
                .filter(|&name| name == file.literal(terminal) || grammar.terminals().all(|t| file.literal(t) != name))
                .unwrap_or(file.literal(terminal));
            let letter = *store.letters.entry(name.to_owned()).or_insert(fresh);
            letters.push((letter, store.node(vec![(letter, EMPTY_STRING)])?));
        }
        let mut around: Vec<u32> = contexts.iter().map(|c| c.unwrap_or(NEVER)).collect();
        let mut suffixes = Vec::new();
        for (_, production) in grammar.productions().collect::<Vec<_>>().into_iter().rev() {
            let whole = shortest.of_all(&production.rhs);
            let Some(context) = contexts[production.lhs.index()].filter(|_| whole != NEVER) else {
                continue;
            };
            let mut rest = (None, 0);
            for (dot, &first) in production.rhs.iter().enumerate().rev() {
                let lhs = (dot == 0).then_some(production.lhs.index());
                suffixes.push(Suffix { first, rest, lhs });
                rest = (Some(around.len()), rest.1 + shortest.of(first));
                around.push(context.saturating_add(whole - rest.1));
            }
        }
        Some(Sentences {
            file,
            letters,
            shortest,
            strings: vec![Vec::new(); around.len()],
            around,
            suffixes,
            length: 0,
        })
    }

    pub fn terminals(&self, letters: &[Letter]) -> Option<Vec<Terminal>> {
        let find = |letter: &Letter| self.letters.iter().position(|own| own.0 == *letter);
        letters.iter().map(|letter| find(letter).map(Terminal::new)).collect()
    }

    /// The sentences that are one token longer than the last, starting with length 0.
    pub fn next(&mut self, store: &mut Store) -> Option<Strings> {
        let grammar = &self.file.grammar;
        let nonterminals = grammar.nonterminals().len();
        for (place, &around) in self.around.iter().enumerate() {
            if around <= self.length {
                let vanishes = || self.shortest.of(crate::Nonterminal::new(place).into()) == 0;
                let empty = around == self.length && place < nonterminals && vanishes();
                self.strings[place].push(if empty { EMPTY_STRING } else { NO_STRINGS });
            }
        }
        // Only a split that leaves one side its shortest can use a set that is still growing.
        let (mut first_pass, mut grew) = (true, true);
        while std::mem::take(&mut grew) {
            store.spend(self.suffixes.len() / 4)?;
            for (suffix, place) in self.suffixes.iter().zip(nonterminals..) {
                let Some(length) = self.strings[place].len().checked_sub(1) else {
                    continue;
                };
                let low = self.shortest.of(suffix.first) as usize;
                let Some(high) = length.checked_sub(suffix.rest.1 as usize).filter(|&high| high >= low) else {
                    continue;
                };
                let mut set = self.strings[place][length];
                let stride = if first_pass { 1 } else { (high - low).max(1) };
                for split in (low..=high).step_by(stride) {
                    let head = match suffix.first {
                        Symbol::Terminal(terminal) if split == 1 => self.letters[terminal.index()].1,
                        Symbol::Terminal(_) => break,
                        Symbol::Nonterminal(inner) => self.strings[inner.index()][split],
                    };
                    let tail = match suffix.rest.0 {
                        Some(rest) => self.strings[rest][length - split],
                        None if split == length => EMPTY_STRING,
                        None => continue,
                    };
                    let product = store.product(head, tail)?;
                    set = store.union(set, product)?;
                }
                self.strings[place][length] = set;
                if let Some(lhs) = suffix.lhs {
                    let before = self.strings[lhs][length];
                    self.strings[lhs][length] = store.union(before, set)?;
                    grew |= self.strings[lhs][length] != before;
                }
            }
            first_pass = false;
        }
        self.length += 1;
        Some(self.strings[self.file.start().index()].last().copied().unwrap_or(NO_STRINGS))
    }
}
