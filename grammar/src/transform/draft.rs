//! A grammar while it is being rewritten.

use rustc_hash::{FxHashMap, FxHashSet};

use super::TransformStep;
use crate::error::list;
use crate::file::suffixed;
use crate::shortest::Shortest;
use crate::{Grammar, GrammarError, GrammarFile, Nonterminal, Symbol};

/// Removing ε and left recursion can both blow a grammar up exponentially.
pub(super) const MAX_PRODUCTIONS: usize = 10_000;
const MAX_STEPS: usize = 500;

pub(super) type Rhs = Vec<Symbol>;

pub(super) struct Draft<'f> {
    pub file: &'f GrammarFile,
    names: Vec<String>,
    taken: FxHashSet<String>,
    /// For each nonterminal, those that it came from, starting with one of the file, and itself.
    origins: Vec<Vec<usize>>,
    rules: Vec<Vec<Rhs>>,
    size: usize,
    pub steps: Vec<TransformStep>,
    pub warnings: Vec<String>,
}

pub(super) fn too_large() -> GrammarError {
    GrammarError::new(format!("the rewritten grammar would have more than {MAX_PRODUCTIONS} productions"))
        .with_hint("try a part of the grammar at a time")
}

impl<'f> Draft<'f> {
    pub fn new(file: &'f GrammarFile) -> Self {
        let grammar = &file.grammar;
        let names: Vec<String> = grammar.nonterminals().map(|n| grammar.nonterminal_name(n).to_owned()).collect();
        let terminals = grammar.terminals().map(|t| file.literal(t).to_owned());
        let rules = |n| grammar.alternatives(n).iter().map(|&id| grammar.production(id).rhs.clone()).collect();
        Draft {
            file,
            taken: names.iter().cloned().chain(terminals).collect(),
            origins: (0..names.len()).map(|index| vec![index]).collect(),
            names,
            rules: grammar.nonterminals().map(rules).collect(),
            size: grammar.productions().len(),
            steps: Vec::new(),
            warnings: Vec::new(),
        }
    }

    pub fn nonterminals(&self) -> impl ExactSizeIterator<Item = Nonterminal> + use<> {
        (0..self.names.len()).map(Nonterminal::new)
    }

    pub fn name(&self, nonterminal: Nonterminal) -> &str {
        &self.names[nonterminal.index()]
    }

    pub fn rules(&self, nonterminal: Nonterminal) -> &[Rhs] {
        &self.rules[nonterminal.index()]
    }

    /// Replaces a nonterminal's alternatives, without repeats. With none it leaves the grammar.
    pub fn set(&mut self, nonterminal: Nonterminal, mut rules: Vec<Rhs>) -> Result<(), GrammarError> {
        let mut seen = FxHashSet::default();
        rules.retain(|rhs| seen.insert(rhs.clone()));
        self.size = self.size + rules.len() - self.rules(nonterminal).len();
        if self.size > MAX_PRODUCTIONS || rules.iter().any(|rhs| rhs.len() > crate::read::MAX_RHS) {
            return Err(too_large());
        }
        self.rules[nonterminal.index()] = rules;
        Ok(())
    }

    /// A new nonterminal that is written after `beside`: `E'`, `E''`, or `E1`, `E2`.
    pub fn fresh(&mut self, beside: Nonterminal, primed: bool) -> Nonterminal {
        let origin = self.origins[beside.index()][0];
        let stem = &self.names[if primed { beside.index() } else { origin }];
        let primes = (1..4).filter(|_| primed && !stem.contains("'''")).map(|count| suffixed(stem, &"'".repeat(count)));
        let gap = if self.names[origin].trim_end_matches('>').ends_with(char::is_numeric) { "_" } else { "" };
        let numbers = (1..).map(|number| suffixed(&self.names[origin], &format!("{gap}{number}")));
        let name = primes.chain(numbers).find(|name| !self.taken.contains(name)).unwrap_or_default();
        self.taken.insert(name.clone());
        self.names.push(name);
        self.origins.push([&self.origins[beside.index()][..], &[self.origins.len()]].concat());
        self.rules.push(Vec::new());
        Nonterminal::new(self.names.len() - 1)
    }

    pub fn show(&self, rhs: &[Symbol]) -> String {
        let name = |&symbol: &Symbol| match symbol {
            Symbol::Terminal(terminal) => self.file.grammar.terminal_name(terminal),
            Symbol::Nonterminal(nonterminal) => self.name(nonterminal),
        };
        crate::findings::sentence(&rhs.iter().map(name).collect::<Vec<_>>())
    }

    /// Records a step, with the present rules of the nonterminals that it changed.
    pub fn step(&mut self, explanation: String, changed: &[Nonterminal]) {
        let rule = |&nonterminal: &Nonterminal| {
            let alternatives: Vec<String> = self.rules(nonterminal).iter().map(|rhs| self.show(rhs)).collect();
            (!alternatives.is_empty()).then(|| format!("{} → {}", self.name(nonterminal), alternatives.join(" | ")))
        };
        let step = match self.steps.len() {
            ..MAX_STEPS => TransformStep { explanation, rules: changed.iter().filter_map(rule).collect() },
            MAX_STEPS => TransformStep {
                explanation: format!("The steps after the first {MAX_STEPS} are left out."),
                rules: Vec::new(),
            },
            _ => return,
        };
        self.steps.push(step);
    }

    /// The draft as a grammar with the same numbering, for the analyses.
    pub fn grammar(&self) -> Grammar {
        let mut grammar = Grammar::new();
        for terminal in self.file.grammar.terminals().skip(1) {
            grammar.add_terminal(self.file.grammar.terminal_name(terminal));
        }
        for (name, rules) in self.names.iter().zip(&self.rules) {
            let lhs = grammar.add_nonterminal(name);
            for rhs in rules {
                grammar.add_production(lhs, rhs.clone(), None);
            }
        }
        self.file.grammar.starts().iter().for_each(|&start| grammar.add_start(start));
        grammar
    }

    /// Drops what derives no string, and returns the nonterminals that went.
    pub fn drop_unproductive(&mut self) -> Result<Vec<String>, GrammarError> {
        let shortest = Shortest::new(&self.grammar());
        if let Some(&start) = self.file.grammar.starts().iter().find(|&&s| !shortest.is_productive(s.into())) {
            return Err(GrammarError::new(format!("the start symbol `{}` derives no string", self.name(start)))
                .with_hint("some recursion has no alternative that ends it"));
        }
        let mut gone = Vec::new();
        for nonterminal in self.nonterminals() {
            let mut rules = self.rules(nonterminal).to_vec();
            rules.retain(|rhs| rhs.iter().all(|&symbol| shortest.is_productive(symbol)));
            if rules.is_empty() && !self.rules(nonterminal).is_empty() {
                gone.push(self.name(nonterminal).to_owned());
            }
            self.set(nonterminal, rules)?;
        }
        Ok(gone)
    }

    /// The same, with a word to the user.
    pub fn trim(&mut self) -> Result<(), GrammarError> {
        let gone = self.drop_unproductive()?;
        if !gone.is_empty() {
            let names = list(gone.iter().take(12), "and");
            self.warnings.push(format!("No string derives from {names}, so the rules that need that are dropped."));
        }
        Ok(())
    }

    /// For each nonterminal, whether the start symbols, or rules that they never led to, lead to it.
    fn kept(&self) -> Vec<bool> {
        let reached = |grammar: &Grammar, mut pending: Vec<Nonterminal>| {
            let mut seen = vec![false; grammar.nonterminals().len()];
            while let Some(next) = pending.pop() {
                if !std::mem::replace(&mut seen[next.index()], true) {
                    let symbols = grammar.alternatives(next).iter().flat_map(|&id| &grammar.production(id).rhs);
                    pending.extend(symbols.filter_map(|symbol| symbol.nonterminal()));
                }
            }
            seen
        };
        let original = &self.file.grammar;
        let before = reached(original, original.starts().to_vec());
        let apart = original.nonterminals().filter(|n| !before[n.index()]);
        reached(&self.grammar(), apart.chain(original.starts().iter().copied()).collect())
    }

    pub fn finish(&self) -> Result<GrammarFile, GrammarError> {
        let kept = self.kept();
        let mut order: Vec<Nonterminal> =
            self.nonterminals().filter(|&n| kept[n.index()] && !self.rules(n).is_empty()).collect();
        order.sort_by_key(|nonterminal| &self.origins[nonterminal.index()]);
        let mut grammar = Grammar::new();
        let mut lexemes = vec![self.file.lexemes[0].clone()];
        let numbers: FxHashMap<_, _> = order.iter().map(|&n| (n, grammar.add_nonterminal(self.name(n)))).collect();
        let mut terminals = FxHashMap::default();
        for &lhs in &order {
            for rhs in self.rules(lhs) {
                let renumber = |&symbol: &Symbol| match symbol {
                    Symbol::Nonterminal(inner) => numbers.get(&inner).map(|&n| n.into()),
                    Symbol::Terminal(terminal) => {
                        Some(Symbol::Terminal(*terminals.entry(terminal).or_insert_with(|| {
                            lexemes.push(self.file.lexemes[terminal.index()].clone());
                            grammar.add_terminal(self.file.grammar.terminal_name(terminal))
                        })))
                    }
                };
                if let Some(rhs) = rhs.iter().map(renumber).collect() {
                    grammar.add_production(numbers[&lhs], rhs, None);
                }
            }
        }
        let starts = self.file.grammar.starts().iter().filter_map(|start| numbers.get(start));
        starts.for_each(|&start| grammar.add_start(start));
        Ok(GrammarFile { lexemes, skipped: self.file.skipped.clone(), ..GrammarFile::new(grammar)? })
    }
}
