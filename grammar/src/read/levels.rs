//! Precedence declarations in course notation, loosest first.

use rustc_hash::FxHashMap;

use super::pieces::quoted_at;
use crate::{Associativity, GrammarError, GrammarFile, Precedence, Production, Symbol};

pub(super) const KEYWORDS: [&str; 5] = ["left", "right", "nonassoc", "prefix", "postfix"];

/// The declared levels, by operator.
#[derive(Default)]
pub(super) struct Levels {
    count: u32,
    named: FxHashMap<String, Precedence>,
    /// Levels of `- E` that leave `E - E` alone.
    prefix: FxHashMap<String, Precedence>,
}

/// The words of a declaration, without their quotes.
pub(super) fn operators(mut text: &str) -> Vec<String> {
    let mut words = Vec::new();
    loop {
        text = text.trim_start();
        let plain = text.split(char::is_whitespace).next().unwrap_or("");
        if plain.is_empty() {
            return words;
        }
        let (length, word) = quoted_at(text).unwrap_or((plain.len(), plain.to_owned()));
        words.push(word);
        text = &text[length..];
    }
}

impl Levels {
    /// Adds a level that is tighter than all before it.
    pub fn add(&mut self, keyword: &str, operators: Vec<String>) -> Result<(), GrammarError> {
        if operators.is_empty() {
            let error = GrammarError::new(format!("`{keyword}` names no operator"));
            return Err(error.with_hint(format!("write `{keyword} + -`")));
        }
        self.count += 1;
        let (table, associativity) = match keyword {
            "prefix" => (&mut self.prefix, Associativity::Right),
            "right" => (&mut self.named, Associativity::Right),
            "nonassoc" => (&mut self.named, Associativity::NonAssoc),
            _ => (&mut self.named, Associativity::Left),
        };
        let level = self.count;
        for operator in operators {
            let precedence = Precedence { level, associativity };
            if table.insert(operator.clone(), precedence).is_some() {
                let error = GrammarError::new(format!("`{operator}` has two precedences"));
                let hint = format!("give `{operator} E` a level of its own with `prefix {operator}`");
                return Err(error.with_hint(hint));
            }
        }
        Ok(())
    }

    pub fn get(&self, name: &str) -> Option<Precedence> {
        self.named.get(name).copied()
    }

    /// Every operator that has a level, in order.
    pub fn operators(&self) -> Vec<&str> {
        let all = self.named.keys().chain(self.prefix.keys());
        let mut all: Vec<&str> = all.map(String::as_str).collect();
        all.sort_unstable();
        all
    }

    /// Gives each terminal its level, and each production that of its last terminal.
    pub fn apply(&self, file: &mut GrammarFile) {
        let by_terminal = |table: &FxHashMap<String, Precedence>| {
            let mut levels = vec![None; file.grammar.terminals().len()];
            for (name, &precedence) in table {
                if let Some(terminal) = file.terminal(name) {
                    levels[terminal.index()] = levels[terminal.index()].max(Some(precedence));
                }
            }
            levels
        };
        let (named, prefix) = (by_terminal(&self.named), by_terminal(&self.prefix));
        let level_of = |production: &Production| {
            let as_prefix = match production.rhs[..] {
                [Symbol::Terminal(first), .., Symbol::Nonterminal(_)] => prefix[first.index()],
                _ => None,
            };
            let last = production.rhs.iter().rev().find_map(|s| s.terminal());
            as_prefix.or(last.and_then(|terminal| named[terminal.index()]))
        };
        let productions = file.grammar.productions();
        let levels: Vec<_> = productions.map(|(id, p)| (id, level_of(p))).collect();
        file.grammar.clear_precedence();
        for (id, level) in levels {
            file.grammar.set_production_precedence(id, level);
        }
        for (terminal, level) in file.grammar.terminals().zip(named) {
            if let Some(level) = level {
                file.grammar.set_precedence(terminal, level);
            }
        }
    }
}

impl GrammarFile {
    /// Replaces all precedence by the given levels, loosest first: `left + -; left * /; prefix -`.
    pub fn set_precedence(&mut self, text: &str) -> Result<(), GrammarError> {
        const HINT: &str = "write the levels loosest first, as in `left + -; left * /; right ^`";
        let mut declarations: Vec<(String, Vec<String>)> = Vec::new();
        for line in text.lines() {
            for (position, word) in operators(line).into_iter().enumerate() {
                let keyword = word.trim_start_matches('%').trim_end_matches(':');
                match declarations.last_mut() {
                    last if KEYWORDS.contains(&keyword) => {
                        if let Some((_, before)) = last.filter(|_| position > 0) {
                            self.drop_separator(before);
                        }
                        declarations.push((keyword.to_owned(), Vec::new()));
                    }
                    Some((_, operators)) => operators.push(word),
                    None => {
                        let message =
                            format!("expected `left`, `right`, `nonassoc`, `prefix` or `postfix`, found `{word}`");
                        return Err(GrammarError::new(message).with_hint(HINT));
                    }
                }
            }
        }
        let mut levels = Levels::default();
        for (keyword, operators) in declarations {
            levels.add(&keyword, operators)?;
        }
        if let Some(unknown) = (levels.operators().iter()).find(|o| self.terminal(o).is_none()) {
            let message = format!("`{unknown}` has a precedence but is not a terminal of the grammar");
            return Err(GrammarError::new(message).with_hint(HINT));
        }
        levels.apply(self);
        Ok(())
    }

    /// Takes the `;` or `,` off a level that another follows on its line.
    fn drop_separator(&self, operators: &mut Vec<String>) {
        let count = operators.len();
        let Some(last) = operators.last_mut() else {
            return;
        };
        if matches!(last.as_str(), ";" | ",") && count > 1 {
            operators.pop();
        } else if last.len() > 1 && last.ends_with([';', ',']) && self.terminal(last).is_none() {
            last.pop();
        }
    }
}
