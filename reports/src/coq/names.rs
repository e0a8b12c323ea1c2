//! Coq identifiers for the things of a language. They are ASCII, distinct, and never Coq's own.

use bigstep_semantics::{Alternative, Constructor, Item, Language, Rule, Syntax, Terms, View};
use rustc_hash::FxHashSet;

/// What a variable must not be called. Every other global name in the file has an underscore, and no variable has.
const RESERVED: &str = "as at by cofix else end exists exists2 fix for forall fun if in is let match of return then using \
    where with mod IF Prop SProp Set Type Axiom Admitted Parameter CoFixpoint Definition Fixpoint Hypothesis Theorem Variable \
    Some true term Integer Identifier Truth Empty Entry";

const SYMBOLS: &[(&str, &str)] = &[
    ("+", "plus"),
    ("-", "minus"),
    ("*", "times"),
    ("/", "divide"),
    ("%", "remainder"),
    ("<", "lt"),
    ("<=", "le"),
    (">", "gt"),
    (">=", "ge"),
    ("=", "eq"),
    ("!=", "ne"),
    (":=", "assign"),
    (";", "seq"),
    ("&", "and"),
    ("&&", "and"),
    ("||", "or"),
    ("!", "not"),
    ("::", "cons"),
    ("->", "arrow"),
];

pub(super) struct Names {
    pub sorts: Vec<String>,
    /// The forms of judgment are among them.
    pub constructors: Vec<String>,
    pub rules: Vec<String>,
    /// By rule, then by variable.
    pub variables: Vec<Vec<String>>,
}

fn letters(text: &str) -> String {
    text.chars().filter(char::is_ascii_alphanumeric).collect()
}

/// `name`, with primes added until it is new.
fn fresh(taken: &mut FxHashSet<String>, mut name: String) -> String {
    while !taken.insert(name.clone()) {
        name.push('\'');
    }
    name
}

impl Names {
    pub fn new(language: &Language, terms: &Terms) -> Names {
        let syntax = language.syntax();
        let mut taken = FxHashSet::default();
        let sorts = syntax
            .sorts()
            .map(|sort| fresh(&mut taken, format!("sort_{}", letters(&syntax.sort(sort).names[0]))))
            .collect();
        let constructors = syntax.constructors().map(|one| fresh(&mut taken, constructor(language, one))).collect();
        let rules =
            language.rules().iter().map(|rule| fresh(&mut taken, format!("rule_{}", letters(&rule.name)))).collect();
        Names {
            sorts,
            constructors,
            rules,
            variables: language.rules().iter().map(|rule| variables(terms, rule)).collect(),
        }
    }
}

fn constructor(language: &Language, built: Constructor) -> String {
    let syntax: &Syntax = language.syntax();
    let info = syntax.constructor(built);
    if syntax.judgments().contains(&built) {
        let about = info.slots.get(language.program_slot(built).unwrap_or(0));
        return format!("holds_{}", about.map(|slot| letters(&slot.name)).unwrap_or_default());
    }
    let word = |(item, _): &(Item, bool)| {
        let Item::Token(token) = item else { return None };
        let text = syntax.token(*token).text();
        Some(
            SYMBOLS
                .iter()
                .find(|(symbol, _)| *symbol == text)
                .map_or_else(|| letters(text), |(_, word)| (*word).to_owned()),
        )
    };
    let word = info.notations[0].items.iter().filter_map(word).find(|word| !word.is_empty());
    let home = syntax.sorts().find(|&sort| syntax.sort(sort).alternatives().contains(&Alternative::Construct(built)));
    let home = home.map(|sort| letters(&syntax.sort(sort).names[0])).unwrap_or_default();
    format!("mk_{home}_{}", word.unwrap_or_else(|| if info.slots.is_empty() { "nil" } else { "node" }.into()))
}

fn variables(terms: &Terms, rule: &Rule) -> Vec<String> {
    let mut taken: FxHashSet<String> = RESERVED.split_whitespace().map(String::from).collect();
    let name = |variable: &bigstep_semantics::Variable| {
        let written = if let View::Metavariable(name, _) = terms.view(variable.term) { name } else { "value" };
        let plain: String = written.chars().filter(|&c| c.is_ascii_alphanumeric() || c == '\'').collect();
        fresh(
            &mut taken,
            if plain.starts_with(|c: char| c.is_ascii_alphabetic()) { plain } else { format!("v{plain}") },
        )
    };
    rule.variables.iter().map(name).collect()
}
