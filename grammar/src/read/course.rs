//! Builds a grammar from BNF, arrow notation or EBNF.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::ebnf::{self, Alternatives, Dialect, Expander};
use super::levels::{self, Levels};
use super::pieces::{self, Kind, Names, Piece};
use super::rules::{self, Directive, Outline, Sign};
use super::words::Splitter;
use super::{MAX_SYMBOLS, ReadOptions, SymbolStyle, markup, too_many};
use crate::error::list;
use crate::file::{Equations, Lexeme, bare};
use crate::pattern::{Pattern, class_named};
use crate::{Grammar, GrammarError, GrammarFile, Nonterminal, ProductionId, Symbol, Terminal};

/// What the directives say.
#[derive(Default)]
struct Declarations {
    options: ReadOptions,
    levels: Levels,
    starts: Vec<(String, Range<usize>)>,
    /// Each declared token, with what else stands for it.
    tokens: Vec<(String, Lexeme)>,
    skipped: Vec<Pattern>,
}

pub(super) fn read(text: &str, options: &ReadOptions) -> Result<GrammarFile, GrammarError> {
    let (plain, latex) = markup::strip(text);
    let outline = rules::outline(plain, latex)?;
    if outline.rules.len() > MAX_SYMBOLS {
        return Err(too_many("productions"));
    }
    let mut declared = Declarations::default();
    for directive in &outline.directives {
        let added = declared.add(directive);
        added.map_err(|error| error.at(directive.span.clone()))?;
    }
    let heads: Vec<String> = outline.rules.iter().map(|r| r.name.clone()).collect();
    let names = Names::new(heads.iter().cloned());
    let mut bodies = bodies(&outline, &names);
    let mut notes = Vec::new();

    let mut vocabulary: FxHashSet<&str> = options.vocabulary.iter().map(String::as_str).collect();
    vocabulary.extend(declared.tokens.iter().map(|token| token.0.as_str()));
    vocabulary.extend(declared.levels.operators().iter().filter(|name| name.starts_with(char::is_alphabetic)));
    let splitter = Splitter { names: &names, vocabulary, style: options.symbols.or(declared.options.symbols), latex };
    let split = splitter.split(&mut bodies);
    if let (Some(word), None) = (&split, splitter.style) {
        notes.push(format!(
            "Symbols run together, so `{word}` is several; `%symbols words` or `--symbols words` reads it as one."
        ));
    }

    let ebnf = options.ebnf.or(declared.options.ebnf);
    let dialect =
        ebnf.map_or_else(|| ebnf::dialect(&heads, &bodies, &names), |on| Dialect { groups: on, brackets: on });
    let mut expander = Expander::new(dialect, ebnf == Some(true), &bodies, &names);
    let mut rules = Vec::new();
    for (head, body) in heads.into_iter().zip(&bodies) {
        let alternatives = expander.alternatives(&head, body)?;
        rules.push((head, fill_ranges(alternatives)?));
    }
    if !expander.helpers.is_empty() {
        let helpers = list(expander.helpers.iter().take(8).map(|rule| &rule.0), "and");
        notes.push(format!(
            "Read as EBNF, with helper rules such as {helpers}; `%bnf` or `--bnf` reads the marks as terminals."
        ));
    }
    for (name, alternatives) in expander.helpers {
        rules.push((name, fill_ranges(alternatives)?));
    }

    let mut file = Builder::new(&rules, &declared, notes)?.build(rules, &declared)?;
    file.run_together = split.is_some();
    file.skipped = declared.skipped;
    Ok(file)
}

fn bodies(outline: &Outline, names: &Names) -> Vec<Vec<Piece>> {
    let body = |rule: &rules::Rule| {
        let mut pieces = pieces::pieces(&outline.text, rule.body.clone(), names);
        // With one alternative to a line, a bar before the first is for looks.
        let starts_line = |piece: &Piece| {
            let before = outline.text[..piece.span.start].trim_end_matches([' ', '\t']);
            piece.kind == Kind::Bar && before.ends_with('\n')
        };
        if pieces.first().is_some_and(|p| p.kind == Kind::Bar) && pieces.iter().any(starts_line) {
            pieces.remove(0);
        }
        pieces
    };
    let mut bodies: Vec<Vec<Piece>> = outline.rules.iter().map(body).collect();
    // ISO EBNF writes a comma between symbols.
    if outline.sign == Sign::Equals && ebnf::quotes_terminals(&bodies) {
        bodies.iter_mut().for_each(|b| b.retain(|p| !p.is_mark(",")));
    }
    bodies
}

/// Fills in `0 | 1 | ... | 9`.
fn fill_ranges(alternatives: Alternatives) -> Result<Alternatives, GrammarError> {
    let single = |alternative: Option<&Vec<Piece>>| match alternative?.as_slice() {
        [piece] if piece.text.len() == 1 => piece.text.chars().find(char::is_ascii_alphanumeric),
        _ => None,
    };
    let mut filled = Vec::new();
    for (index, alternative) in alternatives.iter().enumerate() {
        let dots = match &alternative[..] {
            [dots] if dots.kind == Kind::Mark && matches!(&*dots.text, "..." | "…") => dots,
            _ => {
                filled.push(alternative.clone());
                continue;
            }
        };
        let ends = single(filled.last()).zip(single(alternatives.get(index + 1)));
        let between = ends
            .map(|(low, high)| low..high)
            .filter(|range| !range.is_empty() && range.clone().all(|c| c.is_ascii_alphanumeric()));
        let between = between.ok_or_else(|| {
            GrammarError::new("cannot tell what the dots stand for")
                .at(dots.span.clone())
                .with_hint("they may stand between two digits or letters, as in `0 | ... | 9`; the terminal is '...'")
        })?;
        filled.extend(between.skip(1).map(|c| vec![Piece { kind: Kind::Quoted, text: c.to_string(), ..dots.clone() }]));
    }
    Ok(filled)
}

impl Declarations {
    fn add(&mut self, directive: &Directive) -> Result<(), GrammarError> {
        let rest = directive.rest.as_str();
        match (directive.keyword.as_str(), rest) {
            (keyword, _) if levels::KEYWORDS.contains(&keyword) => {
                self.levels.add(keyword, levels::operators(rest))?;
            }
            ("start", _) => {
                let spaced = pieces::angle_at(rest).filter(|angle| angle.0 == rest.len());
                let names = spaced.map_or_else(|| levels::operators(rest), |angle| vec![angle.1]);
                let placed = names.into_iter().map(|name| (name, directive.span.clone()));
                self.starts.extend(placed);
            }
            ("token", _) => self.add_tokens(rest)?,
            ("skip", _) => self.skipped.push(pattern(rest)?),
            ("symbols", "words") => self.options.symbols = Some(SymbolStyle::Words),
            ("symbols", "letters") => self.options.symbols = Some(SymbolStyle::Letters),
            ("ebnf", "") => self.options.ebnf = Some(true),
            ("bnf", "") => self.options.ebnf = Some(false),
            (keyword, _) => {
                let hint = "there are %left, %right, %nonassoc, %prefix, %postfix, %start, %token, \
                    %skip, %symbols words, %symbols letters, %ebnf and %bnf; an ocamlyacc file needs its `%%` line";
                let line = format!("%{keyword} {rest}");
                let error = GrammarError::new(format!("unknown declaration `{}`", line.trim_end()));
                return Err(error.with_hint(hint));
            }
        }
        Ok(())
    }

    /// `%token A B C`, or `%token NAME` with quoted spellings and then a class or `/regex/`.
    fn add_tokens(&mut self, text: &str) -> Result<(), GrammarError> {
        let first = text.split(char::is_whitespace).next().unwrap_or("");
        let named = pieces::quoted_at(text).or(pieces::angle_at(text));
        let (length, name) = named.unwrap_or((first.len(), first.to_owned()));
        let rest = text[length..].trim_start();
        let mut rest = rest.strip_prefix(['=', ':']).unwrap_or(rest).trim_start();
        let mut lexeme = Lexeme::default();
        while let Some((length, spelling)) = pieces::quoted_at(rest) {
            lexeme.spellings.push(spelling);
            rest = rest[length..].trim_start();
        }
        let class = ["identifier", "integer", "number", "float", "string"].contains(&rest);
        if let Some(regex) = class_named(rest).filter(|_| class) {
            lexeme.pattern = Some(Pattern::new(regex)?);
        } else if rest.starts_with('/') {
            lexeme.pattern = Some(pattern(rest)?);
        } else {
            let others = levels::operators(rest).into_iter();
            self.tokens.extend(others.map(|name| (name, Lexeme::default())));
        }
        self.tokens.push((name, lexeme));
        Ok(())
    }
}

fn pattern(text: &str) -> Result<Pattern, GrammarError> {
    let inside = text.strip_prefix('/').and_then(|t| t.strip_suffix('/'));
    Pattern::new(inside.ok_or_else(|| {
        GrammarError::new("expected a regular expression between slashes").with_hint("as in `%token hex /0x[0-9a-f]+/`")
    })?)
}

struct Builder {
    grammar: Grammar,
    nonterminals: FxHashMap<String, Nonterminal>,
    terminals: FxHashMap<String, Terminal>,
    /// For each terminal after the end marker, the first piece that named it.
    first_uses: Vec<Piece>,
    notes: Vec<String>,
}

impl Builder {
    fn new(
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

    fn build(
        mut self,
        mut rules: Vec<(String, Alternatives)>,
        declared: &Declarations,
    ) -> Result<GrammarFile, GrammarError> {
        self.drop_end_marker(&mut rules);
        let mut equations = Vec::new();
        let mut overrides: Vec<(ProductionId, Piece)> = Vec::new();
        for (name, alternatives) in rules {
            let lhs = self.nonterminals[&name];
            for alternative in alternatives {
                let parts = self.take_apart(alternative)?;
                let rhs = parts.symbols.iter().map(|p| self.symbol(p, declared)).collect();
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

    fn symbol(&mut self, piece: &Piece, declared: &Declarations) -> Symbol {
        if piece.kind != Kind::Quoted {
            // `E1` and `E_2` tell two uses of `E` apart.
            let stem = piece.text.trim_end_matches(char::is_numeric);
            let stem = stem.strip_suffix('_').unwrap_or(stem);
            let is_token = || declared.tokens.iter().any(|token| token.0 == piece.text);
            let subscripted = || self.nonterminals.get(stem).filter(|_| !is_token());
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
