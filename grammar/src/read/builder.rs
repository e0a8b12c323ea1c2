//! Makes a grammar of rules that have been cut into alternatives and symbols.

use rustc_hash::{FxHashMap, FxHashSet};

use super::declarations::Declarations;
use super::ebnf::Alternatives;
use super::pieces::{Kind, Piece};
use super::{MAX_SYMBOLS, too_many};
use crate::error::list;
use crate::file::{Equations, Lexeme, bare};
use crate::pattern::class_named;
use crate::{Grammar, GrammarError, GrammarFile, Nonterminal, ProductionId, Symbol, Terminal};

pub(super) struct Builder {
    grammar: Grammar,
    nonterminals: FxHashMap<String, Nonterminal>,
    terminals: FxHashMap<String, Terminal>,
    /// For each terminal after the end marker, the first piece that named it.
    first_uses: Vec<Piece>,
    notes: Vec<String>,
}

impl Builder {
    pub fn new(
        rules: &[(String, Alternatives)],
        declared: &Declarations,
        notes: Vec<String>,
    ) -> Result<Self, GrammarError> {
        let mut grammar = Grammar::new();
        let mut nonterminals = FxHashMap::default();
        for (name, _) in rules {
            (nonterminals.entry(name.clone())).or_insert_with(|| grammar.add_nonterminal(name));
        }
        for (name, span) in &declared.starts {
            let start = (nonterminals.get(name)).or(nonterminals.get(&format!("<{name}>")));
            grammar.add_start(
                *start.ok_or_else(|| {
                    GrammarError::new(format!("the start symbol `{name}` has no rule")).at(span.clone())
                })?,
            );
        }
        if grammar.starts().is_empty() {
            grammar.add_start(Nonterminal::new(0));
        }
        Ok(Builder { grammar, nonterminals, terminals: FxHashMap::default(), first_uses: Vec::new(), notes })
    }

    pub fn build(
        mut self,
        mut rules: Vec<(String, Alternatives)>,
        declared: &Declarations,
    ) -> Result<GrammarFile, GrammarError> {
        self.drop_end_marker(&mut rules);
        let tokens: FxHashSet<&str> = declared.tokens.iter().map(|token| token.0.as_str()).collect();
        let mut equations = Vec::new();
        let mut overrides: Vec<(ProductionId, Piece)> = Vec::new();
        for (name, alternatives) in rules {
            let lhs = self.nonterminals[&name];
            for alternative in alternatives {
                let parts = self.take_apart(alternative)?;
                let rhs = parts.symbols.iter().map(|p| self.symbol(p, &tokens)).collect();
                let id = self.grammar.add_production(lhs, rhs, None);
                overrides.extend(parts.level.map(|level| (id, level)));
                equations.extend(parts.action.map(|action| {
                    let written = Equations {
                        text: action.text[1..action.text.len() - 1].to_owned(),
                        offset: action.span.start + 1,
                        labels: parts.symbols.into_iter().map(|piece| piece.text).collect(),
                    };
                    (id, written)
                }));
            }
        }
        if self.first_uses.len() > MAX_SYMBOLS {
            return Err(too_many("terminals"));
        }
        let mut file = GrammarFile::new(self.grammar)?;
        file.notes = self.notes;
        file.equations.extend(equations);
        spell_terminals(&mut file, &self.first_uses, declared)?;
        declared.levels.apply(&mut file);
        for (id, name) in &overrides {
            let level = declared.levels.get(&name.text).ok_or_else(|| {
                GrammarError::new(format!("`{}` has no precedence", name.text))
                    .at(name.span.clone())
                    .with_hint(format!("declare it, as in `%right {}`", name.text))
            })?;
            file.grammar.set_production_precedence(*id, Some(level));
        }
        let is_used = |name: &str| overrides.iter().any(|o| o.1.text == name);
        let operators = declared.levels.operators().into_iter();
        let idle: Vec<_> = operators.filter(|o| !is_used(o) && file.terminal(o).is_none()).collect();
        if !idle.is_empty() {
            let idle = list(idle, "and");
            file.notes.push(format!("The precedence of {idle} applies to nothing."));
        }
        Ok(file)
    }

    /// Reads the `$` of `S' -> S $` as the end of the input.
    fn drop_end_marker(&mut self, rules: &mut [(String, Alternatives)]) {
        let start = self.grammar.nonterminal_name(self.grammar.starts()[0]).to_owned();
        let is_end = |piece: &Piece| piece.is_mark("$");
        let marks_end = rules.iter().all(|(name, alternatives)| {
            alternatives.iter().all(|pieces| {
                let inner = match pieces.split_last() {
                    Some((last, inner)) if *name == start && is_end(last) => inner,
                    _ if *name == start => return false,
                    _ => pieces,
                };
                !inner.iter().any(|piece| is_end(piece) || piece.text == start)
            })
        });
        if marks_end {
            let own = rules.iter_mut().filter(|rule| rule.0 == start);
            own.flat_map(|rule| &mut rule.1).for_each(|a| drop(a.pop()));
            self.grammar.mark_end();
            self.notes.push(format!("The `$` that ends `{start}` is read as the end of the input."));
        }
    }

    fn take_apart(&self, alternative: Vec<Piece>) -> Result<Parts, GrammarError> {
        let mut parts = Parts::default();
        let mut pieces = alternative.into_iter();
        while let Some(piece) = pieces.next() {
            let at = piece.span.clone();
            match piece.kind {
                Kind::Empty => {}
                Kind::Prec => {
                    let missing = || GrammarError::new("`%prec` needs the name of a level").at(at);
                    parts.level = Some(pieces.next().filter(Piece::is_symbol).ok_or_else(missing)?);
                }
                _ if parts.action.is_some() => {
                    let error = GrammarError::new("attribute equations must end their alternative");
                    return Err(error.at(at).with_hint("is a `|` missing?"));
                }
                Kind::Action => parts.action = Some(piece),
                _ => parts.symbols.push(piece),
            }
        }
        let empty = ["epsilon", "eps", "empty", "lambda", "λ", "Λ", "∊", "∈", "€"];
        if let [only] = &parts.symbols[..]
            && only.kind != Kind::Quoted
            && !self.nonterminals.contains_key(&only.text)
            && empty.iter().any(|word| word.eq_ignore_ascii_case(bare(&only.text)))
        {
            parts.symbols.clear();
        }
        Ok(parts)
    }

    fn symbol(&mut self, piece: &Piece, tokens: &FxHashSet<&str>) -> Symbol {
        if piece.kind != Kind::Quoted {
            // `E1` and `E_2` tell two uses of `E` apart.
            let stem = piece.text.trim_end_matches(char::is_numeric);
            let stem = stem.strip_suffix('_').unwrap_or(stem);

            let subscripted = || self.nonterminals.get(stem).filter(|_| !tokens.contains(piece.text.as_str()));
            if let Some(&nonterminal) = self.nonterminals.get(&piece.text).or_else(subscripted) {
                return nonterminal.into();
            }
        }
        let terminal = self.terminals.entry(piece.text.clone()).or_insert_with(|| {
            self.first_uses.push(piece.clone());
            let clashes = matches!(&*piece.text, "$" | "ε") || self.nonterminals.contains_key(&piece.text);
            match clashes {
                true => self.grammar.add_terminal(&format!("'{}'", piece.text)),
                false => self.grammar.add_terminal(&piece.text),
            }
        });
        (*terminal).into()
    }
}

#[derive(Default)]
struct Parts {
    symbols: Vec<Piece>,
    action: Option<Piece>,
    level: Option<Piece>,
}

/// Gives terminals their spellings and classes, and notes those that look like nonterminals.
fn spell_terminals(file: &mut GrammarFile, first_uses: &[Piece], declared: &Declarations) -> Result<(), GrammarError> {
    let tokens: FxHashMap<&str, &Lexeme> = declared.tokens.iter().map(|t| (bare(&t.0), &t.1)).collect();
    let mut undefined = Vec::new();
    for (terminal, piece) in file.grammar.terminals().skip(1).zip(first_uses) {
        file.lexemes[terminal.index()].spellings = vec![piece.text.clone()];
        let name = match piece.kind {
            Kind::Angle => bare(&piece.text),
            _ => &piece.text,
        };
        file.add_spelling(terminal, name);
        let token = tokens.get(bare(name));
        for spelling in token.iter().flat_map(|token| &token.spellings) {
            file.add_spelling(terminal, spelling);
        }
        let is_capital = name.starts_with(char::is_uppercase) && name.trim_end_matches('\'').chars().count() == 1;
        if let Some(pattern) = token.and_then(|token| token.pattern.clone()) {
            file.lexemes[terminal.index()].pattern = Some(pattern);
        } else if piece.kind == Kind::Quoted {
            continue;
        } else if let Some(regex) = class_named(name) {
            file.set_pattern(terminal, regex)?;
        } else if token.is_none()
            && (piece.kind == Kind::Angle || is_capital || name.ends_with('\'') && piece.kind == Kind::Word)
        {
            undefined.push(&piece.text);
        }
    }
    if !undefined.is_empty() {
        let (names, several) = (list(undefined.iter().take(12), "and"), undefined.len() > 1);
        file.notes.push(match several {
            true => format!("{names} have no rules, and are read as terminals."),
            false => format!("{names} has no rule, and is read as a terminal."),
        });
    }
    Ok(())
}
