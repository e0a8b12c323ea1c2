//! Abbreviations that keep a written derivation linear in size, however long its program or memory.

use bigstep_semantics::{Builtin, Language, Names, Printable, Term, Terms, View};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Derivation, DeriveError};

/// A derivation whose judgments have at most this many symbols in all is written without names.
const PLAIN_SYMBOLS: u64 = 60_000;
/// A term of at least this many symbols gets a name, if it would be written twice.
const LONG_SYMBOLS: u64 = 12;
/// How many of the latest maps are tried as the base of an update.
const RECENT_MAPS: usize = 4;

/// A name costs nothing against the limit up to this many bytes.
const SHORT_NAME: usize = 32;
/// Long names and numbers may take this many times the limit on expansion.
const LONG_LEAVES_FACTOR: u64 = 4;

/// Whether `derivation` can be written as an outline, RON or JSON within the limits of `terms`.
///
/// Those texts are linear in its steps, but each line may repeat a very long name or hold a new, very long number.
pub fn require_writable(language: &Language, terms: &mut Terms, derivation: &Derivation) -> Result<(), DeriveError> {
    Naming::new(language, terms, derivation).require_fit(terms, derivation)
}

/// Names for terms, and their definitions, each using earlier names only.
#[derive(Default)]
pub(crate) struct Naming {
    pub names: Names,
    /// Each named term, and what is written for it: itself, or an update of an earlier map.
    definitions: Vec<(Term, Term)>,
    census: Census,
}

/// The distinct terms that would be written, parts before wholes.
#[derive(Default)]
struct Census {
    order: Vec<Term>,
    uses: FxHashMap<Term, u64>,
    /// The maps that are written as an earlier map and these changed keys.
    updates: FxHashMap<Term, (Term, Vec<Term>)>,
    recent_maps: Vec<Term>,
}

impl Naming {
    pub fn new(language: &Language, terms: &mut Terms, derivation: &Derivation) -> Naming {
        let mut census = Census::default();
        for judgment in derivation.steps().filter_map(|step| derivation.judgment(step)) {
            judgment.parts.iter().for_each(|&part| census.visit(terms, part, judgment.parts));
        }
        let mut naming = Naming::default();
        if census.plain_symbols(terms, derivation) <= PLAIN_SYMBOLS {
            return Naming { census, ..naming };
        }
        let bases: FxHashSet<Term> = census.updates.values().map(|&(base, _)| base).collect();
        let mut symbols: FxHashMap<Term, u64> = FxHashMap::default();
        let mut counts: FxHashMap<&str, u64> = FxHashMap::default();
        for &term in &census.order {
            let length = own_symbols(terms, term)
                + census.written_parts(terms, term).iter().map(|part| symbols.get(part).unwrap_or(&1)).sum::<u64>();
            let is_worth_it = (length >= LONG_SYMBOLS && census.uses[&term] > 1)
                || census.updates.contains_key(&term)
                || bases.contains(&term);
            let Some(sort) = language.syntax().sort_of(terms, term).filter(|_| is_worth_it) else {
                symbols.insert(term, length);
                continue;
            };
            let stem = language.syntax().sort(sort).names[0].trim_end_matches(|c: char| !c.is_alphabetic());
            let count = counts.entry(stem).or_default();
            let name = std::iter::repeat_with(|| {
                *count += 1;
                format!("{stem}{count}")
            })
            .find(|name| !terms.has_name(name) && !language.syntax().is_keyword(name));
            naming.names.extend(name.map(|name| (term, name)));
            let written = census.updates.get(&term).map_or(term, |(base, keys)| {
                keys.iter().fold(*base, |map, &key| {
                    terms.call(Builtin::Update, &[map, key, terms.lookup(term, key).unwrap_or(Term::HOLE)])
                })
            });
            naming.definitions.push((term, written));
        }
        Naming { census, ..naming }
    }

    /// Refuses a text in which long names and numbers, which naming cannot shorten, pass the limit.
    pub fn require_fit(&self, terms: &Terms, derivation: &Derivation) -> Result<(), DeriveError> {
        // For the terms that are written out wherever they stand, and have such bytes.
        let mut inline: FxHashMap<Term, u64> = FxHashMap::default();
        let total = |inline: &FxHashMap<Term, u64>, parts: &[Term]| {
            let bytes = |part: &Term| match terms.view(*part) {
                View::Name(name) => name.len().saturating_sub(SHORT_NAME) as u64,
                _ => inline.get(part).copied().unwrap_or(0),
            };
            parts.iter().map(bytes).fold(0, u64::saturating_add)
        };
        let mut sum = 0_u64;
        for &term in &self.census.order {
            let digits = terms.integer_value(term).map_or(0, |value| value.bits() * 3 / 10);
            match total(&inline, &self.census.written_parts(terms, term)).saturating_add(digits) {
                0 => {}
                bytes if self.names.contains_key(&term) => sum = sum.saturating_add(bytes),
                bytes => _ = inline.insert(term, bytes),
            }
        }
        let judgments = derivation.steps().filter_map(|step| derivation.judgment(step));
        let sum = judgments.map(|judgment| total(&inline, judgment.parts)).fold(sum, u64::saturating_add);
        let limit = terms.limits().expansion.saturating_mul(LONG_LEAVES_FACTOR);
        if sum > limit {
            return Err(DeriveError::Limit(format!(
                "written out, its long names and numbers take more than {} MiB, which is the limit (--max-expansion raises it)",
                limit >> 20
            )));
        }
        Ok(())
    }

    /// Each name with the text that it stands for.
    pub fn definitions(&self, language: &Language, terms: &Terms) -> Vec<(&str, String)> {
        let printer = language.printer(terms).with_names(&self.names);
        self.definitions
            .iter()
            .map(|(term, written)| (self.names[term].as_str(), printer.text(Printable::Definition(*written))))
            .collect()
    }
}

/// A long numeral counts as many symbols.
fn own_symbols(terms: &Terms, term: Term) -> u64 {
    match terms.view(term) {
        View::Integer => terms.integer_value(term).map_or(1, |value| 1 + value.bits() / 16),
        _ => 1,
    }
}

impl Census {
    fn visit(&mut self, terms: &Terms, root: Term, neighbours: &[Term]) {
        let mut stack = vec![(root, false)];
        while let Some((term, parts_done)) = stack.pop() {
            if parts_done {
                self.order.push(term);
                if terms.is_map(term) {
                    self.recent_maps.insert(0, term);
                    self.recent_maps.truncate(RECENT_MAPS);
                }
                continue;
            }
            let is_short = match terms.view(term) {
                View::Integer => terms.small_integer_value(term).is_some(),
                View::Map(_) | View::Node(..) => false,
                _ => true,
            };
            if is_short {
                continue;
            }
            let uses = self.uses.entry(term).or_default();
            *uses += 1;
            if *uses == 1 {
                self.choose_base(terms, term, neighbours.iter().copied().take_while(|&other| other != root));
                stack.push((term, true));
                stack.extend(self.written_parts(terms, term).into_iter().rev().map(|part| (part, false)));
            }
        }
    }

    fn choose_base(&mut self, terms: &Terms, map: Term, neighbours: impl Iterator<Item = Term>) {
        let entries = terms.entry_count(map);
        if (2 * entries as u64) < LONG_SYMBOLS {
            return;
        }
        let mut best: Option<(Term, Vec<Term>)> = None;
        for base in
            self.recent_maps.iter().copied().chain(neighbours).filter(|&base| terms.head(base) == terms.head(map))
        {
            if best.as_ref().is_some_and(|(_, keys)| keys.len() == 1) {
                break;
            }
            let keys = terms.differing_keys(base, map);
            let most = best.as_ref().map_or(entries / 2, |(_, keys)| keys.len());
            if keys.len() < most && keys.iter().all(|&key| terms.lookup(map, key).is_some()) {
                best = Some((base, keys));
            }
        }
        self.updates.extend(best.map(|best| (map, best)));
    }

    fn written_parts(&self, terms: &Terms, term: Term) -> Vec<Term> {
        match self.updates.get(&term) {
            Some((_, keys)) => keys.iter().flat_map(|&key| [Some(key), terms.lookup(term, key)]).flatten().collect(),
            None => terms
                .entries(term)
                .into_iter()
                .flat_map(<[Term; 2]>::from)
                .chain(terms.parts(term).iter().copied())
                .collect(),
        }
    }

    /// About how many symbols the judgments have with nothing named.
    fn plain_symbols(&self, terms: &Terms, derivation: &Derivation) -> u64 {
        let mut symbols: FxHashMap<Term, u64> = FxHashMap::default();
        let total = |symbols: &FxHashMap<Term, u64>, parts: &[Term]| {
            parts.iter().map(|part| *symbols.get(part).unwrap_or(&1)).fold(0, u64::saturating_add)
        };
        for &term in &self.order {
            let length = total(&symbols, &self.written_parts(terms, term)).saturating_add(own_symbols(terms, term));
            let base_length = self.updates.get(&term).map_or(0, |&(base, _)| total(&symbols, &[base]));
            symbols.insert(term, length.max(base_length).max(2 * terms.entry_count(term) as u64));
        }
        derivation
            .steps()
            .filter_map(|step| derivation.judgment(step))
            .map(|judgment| total(&symbols, judgment.parts))
            .fold(0, u64::saturating_add)
    }
}
