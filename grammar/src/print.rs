//! Writes a grammar as text that reads back as the same grammar.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use crate::file::bare;
use crate::pattern::class_named;
use crate::{Associativity, GrammarFile, Precedence, Production, ReadOptions, Symbol, Terminal};

const LINE: usize = 78;

/// A production: its nonterminal, its place among the alternatives, and which symbols are terminals.
type Named<'a> = (&'a str, usize, Vec<(bool, &'a str)>);

fn quoted(text: &str) -> String {
    let escaped = text.replace('\\', "\\\\");
    match text.contains(['\'', ' ', '’']) {
        true => format!("\"{}\"", escaped.replace('"', "\\\"")),
        false => format!("'{escaped}'"),
    }
}

impl fmt::Display for GrammarFile {
    /// Quotes terminals only if the reader, which has to guess, would guess wrong without.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let plain = self.write(false);
        let read = GrammarFile::read(&plain, &ReadOptions::default());
        match read.is_ok_and(|read| read.shape() == self.shape()) {
            true => f.write_str(&plain),
            false => f.write_str(&self.write(true)),
        }
    }
}

impl GrammarFile {
    /// The productions by name, whatever the numbering.
    fn shape(&self) -> BTreeSet<Named<'_>> {
        let name = |&symbol: &Symbol| match symbol {
            Symbol::Terminal(terminal) => (true, self.literal(terminal)),
            Symbol::Nonterminal(inner) => (false, self.grammar.nonterminal_name(inner)),
        };
        let mut shape = BTreeSet::new();
        for lhs in self.grammar.nonterminals() {
            for (position, &id) in self.grammar.alternatives(lhs).iter().enumerate() {
                let rhs = self.grammar.production(id).rhs.iter().map(name).collect();
                shape.insert((self.grammar.nonterminal_name(lhs), position, rhs));
            }
        }
        shape
    }

    fn write(&self, quote_all: bool) -> String {
        let grammar = &self.grammar;
        let terminal = |terminal: Terminal| {
            let text = self.literal(terminal);
            let is_keyword = class_named(text).is_some() && self.lexemes[terminal.index()].pattern.is_none();
            let needs_quotes = quote_all
                || is_keyword
                || text != grammar.terminal_name(terminal)
                || text == "|"
                || text.contains(' ') && bare(text) == text;
            if needs_quotes { quoted(text) } else { text.to_owned() }
        };
        let mut lines = self.token_lines(quote_all, &terminal);
        if grammar.starts().iter().map(|start| start.index()).ne([0]) {
            let names = grammar.starts().iter().map(|&s| grammar.nonterminal_name(s));
            lines.extend(names.map(|name| format!("%start {name}")));
        }

        let level_name = |precedence: Precedence| format!("LEVEL{}", precedence.level);
        let own_level = |production: &Production| {
            let last = production.rhs.iter().rev().find_map(|s| s.terminal());
            let inherited = last.and_then(|last| grammar.precedence(last));
            production.precedence.filter(|&own| Some(own) != inherited)
        };
        let mut levels: BTreeMap<Precedence, BTreeSet<String>> = BTreeMap::new();
        for t in grammar.terminals() {
            if let Some(level) = grammar.precedence(t) {
                levels.entry(level).or_default().insert(terminal(t));
            }
        }
        for level in grammar.productions().filter_map(|(_, p)| own_level(p)) {
            levels.entry(level).or_default().insert(level_name(level));
        }
        for (level, names) in levels {
            let keyword = match level.associativity {
                Associativity::Left => "left",
                Associativity::Right => "right",
                Associativity::NonAssoc => "nonassoc",
            };
            lines.push(format!("%{keyword} {}", Vec::from_iter(names).join(" ")));
        }

        let defined = || grammar.nonterminals().filter(|&n| !grammar.alternatives(n).is_empty());
        let names = || defined().map(|n| grammar.nonterminal_name(n));
        let sign = if names().any(|name| bare(name) != name) { "::=" } else { "->" };
        let width = names().map(|name| name.chars().count()).filter(|&w| w < 16).max().unwrap_or(0);
        for lhs in defined() {
            let alternative = |&id| {
                let production = grammar.production(id);
                let mut words: Vec<String> = (production.rhs.iter())
                    .map(|&symbol| symbol.terminal().map_or_else(|| grammar.name(symbol).to_owned(), terminal))
                    .collect();
                words.extend(words.is_empty().then(|| "ε".to_owned()));
                words.extend(own_level(production).map(|l| format!("%prec {}", level_name(l))));
                words.join(" ")
            };
            let alternatives: Vec<String> = grammar.alternatives(lhs).iter().map(alternative).collect();
            let head = format!("{:width$} {sign} ", grammar.nonterminal_name(lhs));
            let mut line = format!("{head}{}", alternatives.join(" | "));
            if line.chars().count() > LINE {
                let bar = format!("\n{:>1$} ", "|", head.chars().count() - 1);
                line = format!("{head}{}", alternatives.join(&bar));
            }
            lines.push(line);
        }
        lines.join("\n") + "\n"
    }

    /// `%token` and `%skip` lines for all that a terminal's name does not imply.
    fn token_lines(&self, quote_all: bool, name: &dyn Fn(Terminal) -> String) -> Vec<String> {
        let mut lines = Vec::new();
        for (terminal, lexeme) in self.grammar.terminals().zip(&self.lexemes).skip(1) {
            let text = self.literal(terminal);
            let is_implied = |spelling: &&String| !quote_all && *spelling == bare(text);
            let others = lexeme.spellings.iter().skip(1).filter(|s| !is_implied(s));
            let mut words: Vec<String> = others.map(|spelling| quoted(spelling)).collect();
            let implied = class_named(text).filter(|_| !quote_all);
            if let Some(pattern) = (lexeme.pattern.as_ref()).filter(|p| Some(&*p.source) != implied) {
                words.push(pattern.class().map_or_else(|| format!("/{}/", pattern.source), str::to_owned));
            }
            if !words.is_empty() {
                lines.push(format!("%token {} {}", name(terminal), words.join(" ")));
            }
        }
        lines.extend(self.skipped.iter().map(|p| format!("%skip /{}/", p.source)));
        lines
    }
}
