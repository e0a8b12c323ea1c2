//! Reads an ocamlyacc file as ocamlyacc does: tokens, precedence, start symbols and rules.

use rustc_hash::{FxHashMap, FxHashSet};

use super::yacc_tokens::{Kind, Token, tokens};
use crate::error::list;
use crate::pattern::class_named;
use crate::{Associativity, Grammar, GrammarError, GrammarFile, Nonterminal, Precedence, Symbol, Terminal};

/// What tokens of these names are usually spelt as. The lexer is in another file.
const USUAL: &str = "PLUS + MINUS - TIMES * STAR * MUL * MULT * DIV / DIVIDE / SLASH / LPAREN ( \
    RPAREN ) LPAR ( RPAR ) LBRACE { RBRACE } LBRACKET [ RBRACKET ] COMMA , SEMI ; SEMICOLON ; \
    SEMISEMI ;; COLON : DOT . EQ = EQUAL = EQUALS = LT < GT > LE <= GE >= LEQ <= GEQ >= ARROW -> \
    ASSIGN := BAR | CARET ^";

#[derive(Default)]
struct Reader<'a> {
    grammar: Grammar,
    terminals: FxHashMap<&'a str, Terminal>,
    nonterminals: FxHashMap<&'a str, Nonterminal>,
    /// Declared tokens, and names that only mark a level.
    declared: FxHashMap<&'a str, Option<Precedence>>,
    undefined: Vec<&'a str>,
    starts: Vec<&'a Token<'a>>,
}

fn error(token: &Token, message: String) -> GrammarError {
    GrammarError::new(message).at(token.span.clone())
}

fn is_symbol(token: &Token) -> bool {
    matches!(token.kind, Kind::Name | Kind::Literal)
}

pub(super) fn read(text: &str) -> Result<GrammarFile, GrammarError> {
    let tokens = tokens(text)?;
    let divider = tokens.iter().position(|token| token.kind == Kind::Divider);
    let divider = divider.ok_or_else(|| GrammarError::new("the `%%` is inside a comment or code"))?;
    let mut reader = Reader::default();
    reader.declared.insert("error", None);
    reader.declarations(&tokens[..divider])?;
    reader.rules(&tokens[divider + 1..], &tokens[divider])?;
    reader.finish()
}

impl<'a> Reader<'a> {
    fn declarations(&mut self, tokens: &'a [Token<'a>]) -> Result<(), GrammarError> {
        let mut level = 0;
        for declaration in tokens.chunk_by(|_, next| next.kind != Kind::Keyword) {
            let (keyword, rest) = (&declaration[0], &declaration[1..]);
            let associativity = match keyword.text {
                "%left" => Some(Associativity::Left),
                "%right" => Some(Associativity::Right),
                "%nonassoc" | "%binary" => Some(Associativity::NonAssoc),
                "%token" | "%term" | "%type" | "%start" => None,
                "%union" | "%expect" => continue,
                other => {
                    let hint = "before `%%` come %token, %start, %type, %left, %right and %nonassoc";
                    let message = format!("expected a declaration, found `{other}`");
                    return Err(error(keyword, message).with_hint(hint));
                }
            };
            if let Some(stray) = rest.iter().find(|t| !is_symbol(t) && t.kind != Kind::Type) {
                let message = format!("only names may follow `{}`", keyword.text);
                return Err(error(stray, message).with_hint("rules come after the `%%`"));
            }
            level += u32::from(associativity.is_some());
            let is_name = |t: &&Token| is_symbol(t) && !t.text.starts_with(char::is_numeric);
            for name in rest.iter().filter(is_name) {
                match (keyword.text, associativity) {
                    ("%type", _) => {}
                    ("%start", _) => self.starts.push(name),
                    (_, None) => {
                        self.declared.entry(name.text).or_default();
                        self.terminal(name.text);
                    }
                    (_, Some(associativity)) => {
                        let precedence = Precedence { level, associativity };
                        self.declared.insert(name.text, Some(precedence));
                    }
                }
            }
        }
        Ok(())
    }

    fn terminal(&mut self, name: &'a str) -> Terminal {
        *(self.terminals.entry(name)).or_insert_with(|| self.grammar.add_terminal(name))
    }

    fn rules(&mut self, tokens: &'a [Token<'a>], divider: &Token) -> Result<(), GrammarError> {
        let is_head =
            |at: usize| tokens[at].kind == Kind::Name && tokens.get(at + 1).is_some_and(|t| t.kind == Kind::Colon);
        let mut heads: Vec<usize> = (0..tokens.len()).filter(|&at| is_head(at)).collect();
        if heads.first() != Some(&0) {
            let error = error(tokens.first().unwrap_or(divider), "expected a rule".into());
            return Err(error.with_hint("a rule looks like `expr: expr PLUS term { $1 + $3 }`"));
        }
        for head in heads.iter().map(|&at| &tokens[at]) {
            if self.declared.contains_key(head.text) {
                let message = format!("`{}` is a token, and cannot have a rule", head.text);
                return Err(error(head, message));
            }
            (self.nonterminals.entry(head.text)).or_insert_with(|| self.grammar.add_nonterminal(head.text));
        }
        heads.push(tokens.len());
        for bounds in heads.windows(2) {
            let lhs = self.nonterminals[tokens[bounds[0]].text];
            let body = match &tokens[bounds[0] + 2..bounds[1]] {
                [first, rest @ ..] if first.kind == Kind::Bar => rest,
                body => body,
            };
            for alternative in body.split(|token| token.kind == Kind::Bar) {
                self.production(lhs, alternative)?;
            }
        }
        Ok(())
    }

    fn production(&mut self, lhs: Nonterminal, tokens: &'a [Token<'a>]) -> Result<(), GrammarError> {
        let mut rhs = Vec::new();
        let (mut of_last_token, mut named, mut ended) = (None, None, false);
        let mut tokens = tokens.iter();
        while let Some(token) = tokens.next() {
            match (token.kind, token.text) {
                (Kind::Keyword, "%empty") => {}
                (Kind::Keyword, "%prec") => {
                    let name = tokens.next().filter(|name| is_symbol(name));
                    let name = name.ok_or_else(|| error(token, "`%prec` needs a name".into()))?;
                    named = Some(*self.declared.get(name.text).ok_or_else(|| {
                        error(name, format!("`{}` has no precedence", name.text))
                            .with_hint(format!("declare it, as in `%nonassoc {}`", name.text))
                    })?);
                }
                (Kind::Action, _) if !ended => ended = true,
                (Kind::Name | Kind::Literal | Kind::Action, _) if ended => {
                    let error = error(token, "an action must end its alternative".into());
                    return Err(error.with_hint("is a `|` or a `:` missing?"));
                }
                (Kind::Name | Kind::Literal, name) => {
                    if let Some(&nonterminal) = self.nonterminals.get(name) {
                        rhs.push(Symbol::Nonterminal(nonterminal));
                        continue;
                    }
                    match self.declared.get(name) {
                        Some(&precedence) => of_last_token = precedence,
                        None if token.kind == Kind::Literal => of_last_token = None,
                        None => self.undefined.push(name),
                    }
                    rhs.push(self.terminal(name).into());
                }
                (_, text) => return Err(error(token, format!("`{text}` cannot stand in a rule"))),
            }
        }
        self.grammar.add_production(lhs, rhs, named.unwrap_or(of_last_token));
        Ok(())
    }

    fn finish(mut self) -> Result<GrammarFile, GrammarError> {
        for start in &self.starts {
            let message = || format!("the start symbol `{}` has no rule", start.text);
            let found = self.nonterminals.get(start.text);
            self.grammar.add_start(*found.ok_or_else(|| error(start, message()))?);
        }
        if self.starts.is_empty() {
            self.grammar.add_start(Nonterminal::new(0));
        }
        for (name, &terminal) in &self.terminals {
            if let Some(&Some(precedence)) = self.declared.get(name) {
                self.grammar.set_precedence(terminal, precedence);
            }
        }
        let mut file = GrammarFile::new(self.grammar)?;
        let usual: Vec<&str> = USUAL.split(' ').collect();
        for terminal in file.grammar.terminals().skip(1) {
            let name = file.grammar.terminal_name(terminal).to_owned();
            if let Some(regex) = class_named(&name) {
                file.set_pattern(terminal, regex)?;
            } else if let Some(pair) = usual.chunks(2).find(|pair| pair[0] == name) {
                file.add_spelling(terminal, pair[1]);
            } else if name.starts_with('\'') {
                file.add_spelling(terminal, &name[1..name.len() - 1]);
            } else if name.len() > 1 {
                file.add_spelling(terminal, &name.to_lowercase());
            }
        }
        let mut seen = FxHashSet::default();
        self.undefined.retain(|name| seen.insert(*name));
        if !self.undefined.is_empty() {
            let names = list(self.undefined.iter().take(12), "and");
            file.notes.push(format!("Neither declared nor defined, and read as terminals: {names}."));
        }
        Ok(file)
    }
}
