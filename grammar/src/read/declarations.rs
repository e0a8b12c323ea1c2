//! The directives of course notation, such as `%left` and `%token`.

use std::ops::Range;

use super::levels::{self, Levels};
use super::rules::Directive;
use super::{ReadOptions, SymbolStyle, pieces};
use crate::GrammarError;
use crate::file::Lexeme;
use crate::pattern::{Pattern, class_named};

/// What the directives say.
#[derive(Default)]
pub(super) struct Declarations {
    pub options: ReadOptions,
    pub levels: Levels,
    pub starts: Vec<(String, Range<usize>)>,
    /// Each declared token, with what else stands for it.
    pub tokens: Vec<(String, Lexeme)>,
    pub skipped: Vec<Pattern>,
}

impl Declarations {
    pub fn add(&mut self, directive: &Directive) -> Result<(), GrammarError> {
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

