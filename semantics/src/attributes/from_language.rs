//! A language file as a grammar: the parser's own, without holes, metavariables and judgments.

use bigstep_grammar::{Grammar, GrammarError, GrammarFile, Nonterminal, ReadOptions, Symbol, Terminal};
use rustc_hash::FxHashMap;

use crate::{Language, Sort};

/// Reads a language file, or any notation that [`GrammarFile::read`] knows. `find` gives the text
/// of a language that the file extends.
pub fn read_grammar(
    text: &str,
    options: &ReadOptions,
    find: &dyn Fn(&str) -> Option<String>,
) -> Result<GrammarFile, GrammarError> {
    let first = text.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with('#'));
    let words: Vec<&str> = first.unwrap_or("").split_whitespace().take(2).collect();
    let is_language = match words[..] {
        ["language" | "extends", name] => name.starts_with(|c: char| c.is_alphanumeric() || c == '"'),
        ["syntax"] => true,
        _ => false,
    };
    if !is_language {
        return GrammarFile::read(text, options);
    }
    let language = Language::parse_with(text, find).map_err(|diagnostic| {
        let mut error = GrammarError::new(diagnostic.message).at(diagnostic.span.start..diagnostic.span.end);
        error.hint = diagnostic.hint;
        error
    })?;
    grammar_of(&language)
}

fn grammar_of(language: &Language) -> Result<GrammarFile, GrammarError> {
    let syntax = language.syntax();
    let (whole, symbols) = (syntax.grammar(), &syntax.tables.symbols);
    // The workbench's scanner cannot tell `7 -5` from `7 (-5)`, so there a sign is an operator.
    let left_out: Vec<Terminal> =
        symbols.stand_ins.iter().copied().chain([symbols.hole, symbols.negative_numeral]).collect();
    let is_kept = |rhs: &[Symbol]| !rhs.iter().any(|symbol| symbol.terminal().is_some_and(|t| left_out.contains(&t)));
    let productions = |lhs| whole.alternatives(lhs).iter().map(|&id| whole.production(id)).filter(|p| is_kept(&p.rhs));

    // Files declare judgments from the parts up, so the last is about whole programs.
    let program = |&form| Some(syntax.constructor(form).slots[language.program_slot(form)?].sort);
    let programs: Vec<Sort> = syntax.judgments().iter().rev().filter_map(program).collect();
    let is_operators = |lhs| productions(lhs).all(|p| matches!(p.rhs[..], [Symbol::Terminal(_)]));
    let others = symbols.sorts.iter().rev().copied().filter(|&lhs| !is_operators(lhs));
    let (mut starts, mut order) = (Vec::new(), Vec::<Nonterminal>::new());
    for (rank, start) in programs.iter().map(|sort| symbols.sorts[sort.index()]).chain(others).enumerate() {
        let mut next = order.len();
        if !order.contains(&start) {
            order.push(start);
        } else if rank >= programs.len() {
            continue;
        }
        starts.push(start);
        while let Some(&lhs) = order.get(next) {
            for inner in productions(lhs).flat_map(|p| &p.rhs).filter_map(|symbol| symbol.nonterminal()) {
                order.extend((!order.contains(&inner)).then_some(inner));
            }
            next += 1;
        }
    }

    let mut grammar = Grammar::new();
    let name = |lhs| {
        let name = whole.nonterminal_name(lhs);
        if whole.terminals().any(|t| whole.terminal_name(t) == name) { format!("<{name}>") } else { name.to_owned() }
    };
    let nonterminals: FxHashMap<_, _> = order.iter().map(|&lhs| (lhs, grammar.add_nonterminal(&name(lhs)))).collect();
    let mut terminals = FxHashMap::default();
    for production in order.iter().flat_map(|&lhs| productions(lhs)) {
        let renumber = |symbol: &Symbol| match *symbol {
            Symbol::Nonterminal(inner) => Symbol::from(nonterminals[&inner]),
            Symbol::Terminal(old) => Symbol::from(*terminals.entry(old).or_insert_with(|| {
                let new = grammar.add_terminal(whole.terminal_name(old));
                whole.precedence(old).into_iter().for_each(|level| grammar.set_precedence(new, level));
                new
            })),
        };
        let rhs = production.rhs.iter().map(renumber).collect();
        grammar.add_production(nonterminals[&production.lhs], rhs, production.precedence);
    }
    starts.iter().for_each(|start| grammar.add_start(nonterminals[start]));

    let mut file = GrammarFile::new(grammar)?;
    let identifier = if syntax.tables.identifier_primes { "[A-Za-z_][A-Za-z0-9_']*" } else { "[A-Za-z][A-Za-z0-9_]*" };
    for (class, regex) in [(symbols.identifier, identifier), (symbols.numeral, "[0-9]+")] {
        terminals.get(&class).map_or(Ok(()), |&terminal| file.set_pattern(terminal, regex))?;
    }
    for (token, old) in syntax.declared.tokens.iter().zip(&symbols.tokens) {
        if let Some(&terminal) = terminals.get(old) {
            token.spellings.iter().for_each(|spelling| file.add_spelling(terminal, spelling));
        }
    }
    syntax.declared.comments.iter().try_for_each(|(open, close)| file.add_skipped(&comment(open, close.as_deref())))?;
    Ok(file)
}

/// A regular expression for a comment, which cannot hold the first two characters of its end.
fn comment(open: &str, close: Option<&str>) -> String {
    let quote = |text: &str| -> String {
        let escaped = |c: char| if "\\.+*?()|[]{}^$&-~".contains(c) { format!("\\{c}") } else { c.to_string() };
        text.chars().map(escaped).collect()
    };
    let mut ends = close.into_iter().flat_map(str::chars).map(|c| quote(&c.to_string()));
    let body = match (ends.next(), ends.next()) {
        (Some(a), Some(b)) if a == b => format!("([^{a}]|{a}[^{a}])*"),
        (Some(a), Some(b)) => format!("([^{a}]|{a}+[^{a}{b}])*{a}*"),
        (Some(a), None) => format!("[^{a}]*"),
        (None, _) => ".*".to_owned(),
    };
    format!("{}{body}{}", quote(open), quote(close.unwrap_or("")))
}
