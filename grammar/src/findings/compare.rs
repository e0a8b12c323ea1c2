//! A shortest string that only one of two grammars derives.

use serde::Serialize;

use super::{Bounds, MAX_STATES, sentence, tokens};
use crate::forest::Forest;
use crate::language::{Sentences, Store};
use crate::tree::Parsed;
use crate::{GrammarFile, Table, Terminal, Tree};

/// Two languages, compared up to a length. Precedence declarations play no part.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// Exactly what was shown, in a sentence.
    pub message: String,
    /// A shortest string in only one of the languages.
    pub witness: Option<Difference>,
    /// With no witness: the languages have the same strings of up to this many tokens.
    pub searched_up_to: Option<usize>,
    /// How the grammars were read.
    pub notes: Vec<String>,
}

/// A string that one grammar derives and the other does not.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Difference {
    /// Its tokens with spaces between, or `ε`.
    pub text: String,
    /// Its tokens.
    pub tokens: Vec<String>,
    /// Whether it is the first grammar that derives it.
    pub in_first: bool,
    /// Its tree in that grammar, unless the grammar is too large to parse by.
    pub tree: Option<Tree>,
}

impl Comparison {
    /// Compares the languages of the first start symbols. Terminals are matched by name, and
    /// `names` is what the message calls the grammars.
    pub fn search(files: [&GrammarFile; 2], names: [&str; 2], bounds: &Bounds) -> Self {
        let mut notes = Vec::new();
        for (file, name) in files.iter().zip(names) {
            notes.extend(file.notes.iter().map(|note| format!("{name}: {note}")));
            if file.grammar.has_precedence() {
                notes.push(format!("{name}: Precedence declarations play no part in the comparison."));
            }
            if file.grammar.starts().len() > 1 {
                let start = file.grammar.nonterminal_name(file.start());
                notes.push(format!("{name}: Only the first start symbol, `{start}`, is compared."));
            }
        }
        let mut searched_up_to = None;
        let witness = first_difference(files, bounds, &mut searched_up_to);
        let message = match (&witness, searched_up_to) {
            (Some(witness), _) => {
                let [has, lacks] = if witness.in_first { names } else { [names[1], names[0]] };
                format!("the grammars differ: {has} derives `{}` and {lacks} does not", witness.text)
            }
            (None, Some(length)) => {
                let stop = if length < bounds.length() { ", where the search reached its bound" } else { "" };
                format!("no difference was found: none up to {}{stop}; a longer one may exist", tokens(length))
            }
            (None, None) => "no difference was found: the search reached its bound at once".to_owned(),
        };
        Comparison { message, searched_up_to: searched_up_to.filter(|_| witness.is_none()), witness, notes }
    }
}

fn first_difference(files: [&GrammarFile; 2], bounds: &Bounds, equal_up_to: &mut Option<usize>) -> Option<Difference> {
    let mut store = Store::new(2 * bounds.steps());
    let mut first = Sentences::new(files[0], &mut store)?;
    let mut second = Sentences::new(files[1], &mut store)?;
    for length in 0..=bounds.length() {
        let (a, b) = (first.next(&mut store)?, second.next(&mut store)?);
        if a != b {
            let (letters, in_first) = store.difference(a, b);
            let (file, owner) = if in_first { (files[0], &first) } else { (files[1], &second) };
            let input = owner.terminals(&letters)?;
            let tokens: Vec<String> = input.iter().map(|&t| file.literal(t).to_owned()).collect();
            return Some(Difference { text: sentence(&tokens), tokens, in_first, tree: any_tree(file, &input) });
        }
        *equal_up_to = Some(length);
    }
    None
}

fn any_tree(file: &GrammarFile, input: &[Terminal]) -> Option<Tree> {
    let mut grammar = file.grammar.clone();
    grammar.clear_precedence();
    let table = Table::lalr1(&grammar, MAX_STATES).ok()?;
    let steps = Forest::parse(&grammar, &table, file.start(), input).ok()?.ok()?.first(1).ok()?.pop()?;
    Some(Parsed::new(file, steps).parse_tree())
}
