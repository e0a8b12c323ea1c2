//! Give FIRST sets: `FIRST(S) = {a, b}`, or `S: a b`.

use std::collections::BTreeSet;

use super::{Check, Ruling, without_comments};
use crate::{GrammarError, GrammarFile, Nonterminal, Sets, Symbol, Terminal};

/// In a FIRST set the end marker, which begins nothing, stands for ε.
const EMPTY: Terminal = Terminal::END;
const EPSILONS: [&str; 11] =
    ["ε", "ϵ", "ɛ", "λ", "epsilon", "Epsilon", "eps", "empty", "\\epsilon", "\\varepsilon", "\"\""];

#[derive(Debug)]
pub(super) struct FirstSets {
    file: GrammarFile,
    sets: Sets,
    asked: Vec<Nonterminal>,
}

impl FirstSets {
    pub fn new(file: GrammarFile, names: &[String]) -> Result<Self, GrammarError> {
        let find = |name: &String| {
            file.nonterminal(name).ok_or_else(|| GrammarError::new(format!("the grammar has no nonterminal `{name}`")))
        };
        let mut asked = names.iter().map(find).collect::<Result<Vec<_>, _>>()?;
        if asked.is_empty() {
            asked.extend(file.grammar.nonterminals());
        }
        let sets = Sets::new(&file.grammar);
        Ok(FirstSets { file, sets, asked })
    }

    fn wanted(&self, nonterminal: Nonterminal) -> impl Iterator<Item = Terminal> + '_ {
        self.sets.first(nonterminal).chain(self.sets.nullable(nonterminal).then_some(EMPTY))
    }

    fn title(&self, nonterminal: Nonterminal) -> String {
        format!("FIRST({})", self.file.grammar.nonterminal_name(nonterminal))
    }

    pub fn titles(&self) -> impl Iterator<Item = String> {
        self.asked.iter().map(|&nonterminal| self.title(nonterminal))
    }

    pub fn model_answer(&self) -> String {
        let name = |t| {
            if t == EMPTY { "ε" } else { self.file.grammar.terminal_name(t) }
        };
        let line = |&n: &Nonterminal| {
            format!("{} = {{ {} }}\n", self.title(n), Vec::from_iter(self.wanted(n).map(name)).join(", "))
        };
        self.asked.iter().map(line).collect()
    }

    pub fn judge(&self, answer: &str) -> Ruling {
        let answer = without_comments(&self.file, answer).replace(['′', '’'], "'");
        let given: Vec<(Nonterminal, &str)> =
            answer.lines().flat_map(entries).filter_map(|entry| self.entry(entry)).collect();
        if given.is_empty() {
            return Ruling::unreadable("expected lines such as `FIRST(S) = {a, b, ε}`".to_owned());
        }
        let check = |&nonterminal: &Nonterminal| {
            let mut own = given.iter().filter(|entry| entry.0 == nonterminal).peekable();
            let outcome = match own.peek() {
                None => Err("no set is given".to_owned()),
                Some(_) => own.try_for_each(|entry| self.compare(nonterminal, &self.members(entry.1)?)),
            };
            Check::new(&self.title(nonterminal), 1, outcome.map(|()| String::new()))
        };
        Ruling::new(self.asked.iter().map(check).collect())
    }

    fn entry<'a>(&self, text: &'a str) -> Option<(Nonterminal, &'a str)> {
        let (head, set) = text.split_once(['=', ':'])?;
        let name = match head.split_once(['(', '[']) {
            Some((word, name)) if word.trim().to_lowercase().ends_with("first") => {
                name.trim().strip_suffix([')', ']'])?
            }
            _ => head,
        };
        Some((self.file.nonterminal(name.trim())?, set.trim()))
    }

    fn members(&self, text: &str) -> Result<BTreeSet<Terminal>, String> {
        let closed = text.trim_end_matches([';', ',', '.', ' ']);
        let inside = |open, close| closed.strip_prefix(open)?.strip_suffix(close);
        let mut rest = inside("{", "}").or(inside("\\{", "\\}")).unwrap_or(text).trim();
        let mut words: Vec<(Option<Terminal>, &str)> = Vec::new();
        while !matches!(rest, "" | "∅") {
            let word = rest.split(|c: char| c.is_whitespace() || c == ',').next().unwrap_or("");
            let quoted_comma = ["','", "\",\""].into_iter().find(|comma| rest.starts_with(comma));
            let word = quoted_comma.unwrap_or(if word.is_empty() { "," } else { word });
            let unquoted = word.strip_prefix(['\'', '"', '`']).and_then(|w| w.strip_suffix(['\'', '"', '`']));
            let is_empty = EPSILONS.contains(&word) || word == "e";
            let terminal =
                self.file.terminal(word).filter(|_| word != "ε").or(unquoted.and_then(|w| self.file.terminal(w)));
            words.push((terminal.or(is_empty.then_some(EMPTY)), word));
            rest = rest[word.len()..].trim_start();
        }
        // A comma that the grammar has is a member wherever it does not stand between two.
        let separated = words.len() % 2 == 1 && words.iter().skip(1).step_by(2).all(|word| word.1 == ",");
        let is_member = |&(place, word): &(usize, &(Option<Terminal>, &str))| match word {
            (Some(_), ",") => !separated || place % 2 == 0,
            (None, ",") => false,
            _ => true,
        };
        let members = words.iter().enumerate().filter(is_member);
        members
            .map(|(_, word)| word.0.ok_or_else(|| format!("`{}` is not a terminal of the grammar", word.1)))
            .collect()
    }

    fn compare(&self, nonterminal: Nonterminal, given: &BTreeSet<Terminal>) -> Result<(), String> {
        let grammar = &self.file.grammar;
        let name = grammar.nonterminal_name(nonterminal);
        let wanted: BTreeSet<Terminal> = self.wanted(nonterminal).collect();
        if let Some(&missing) = wanted.difference(given).next() {
            let begins = |symbol: &Symbol| {
                symbol
                    .nonterminal()
                    .map_or(*symbol == missing.into(), |n| n != nonterminal && self.sets.begins(n, missing))
            };
            let shows = |rhs: &[Symbol]| {
                if missing == EMPTY { self.sets.all_nullable(rhs) } else { self.sets.leading(rhs).iter().any(begins) }
            };
            let witness = grammar.alternatives(nonterminal).iter().find(|&&id| shows(&grammar.production(id).rhs));
            let witness = witness.map_or(name.to_owned(), |&id| grammar.show_production(id));
            return Err(match missing {
                EMPTY => format!("ε is missing: `{witness}` can derive the empty string"),
                _ => format!("{} is missing: `{witness}` can begin with it", grammar.describe(missing)),
            });
        }
        match given.difference(&wanted).next() {
            Some(&EMPTY) => Err(format!("ε does not belong: `{name}` cannot derive the empty string")),
            Some(&extra) => Err(format!(
                "{} does not belong: nothing that `{name}` derives begins with it",
                grammar.describe(extra)
            )),
            None => Ok(()),
        }
    }
}

/// The parts of a line that has several `FIRST(…) = …`, without the mark between them.
fn entries(line: &str) -> Vec<&str> {
    let lower = line.to_ascii_lowercase();
    let opens = |&at: &usize| lower[at + 5..].trim_start().starts_with(['(', '[']);
    let later = lower.match_indices("first").map(|(at, _)| at).filter(opens).skip(1);
    let mut parts = Vec::new();
    let mut from = 0;
    for at in later {
        let part = line[from..at].trim_end();
        parts.push(part.strip_suffix([';', ',']).unwrap_or(part));
        from = at;
    }
    parts.push(&line[from..]);
    parts
}
