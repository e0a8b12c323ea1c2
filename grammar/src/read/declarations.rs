//! The directives of course notation, such as `%left` and `%token`.

use std::ops::Range;

use super::levels::{self, Levels};
use super::rules::Directive;
use super::{MAX_SYMBOLS, ReadOptions, SymbolStyle, pieces};
use crate::GrammarError;
use crate::file::Lexeme;
use crate::pattern::{Pattern, class_named};

/// Each is compiled to an automaton, which may take a tenth of a second.
const MAX_PATTERNS: usize = 50;

/// What the directives say.
#[derive(Default)]
pub(super) struct Declarations {
    pub options: ReadOptions,
    pub levels: Levels,
    pub starts: Vec<(String, Range<usize>)>,
    /// Each declared token, with what else stands for it.
    pub tokens: Vec<(String, Lexeme)>,
    pub skipped: Vec<Pattern>,
    /// How many regular expressions they have, and how many words in all.
    patterns: usize,
    words: usize,
}

impl Declarations {
    pub fn add(&mut self, directive: &Directive) -> Result<(), GrammarError> {
        let rest = directive.rest.as_str();
        self.words += levels::operators(rest).len();
        if self.words > 2 * MAX_SYMBOLS {
            let message = format!("a grammar's declarations may have at most {} words", 2 * MAX_SYMBOLS);
            return Err(GrammarError::new(message));
        }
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
            ("skip", _) => {
                let pattern = self.pattern(rest)?;
                self.skipped.push(pattern);
            }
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
            lexeme.pattern = Some(self.pattern(rest)?);
        } else {
            let others = levels::operators(rest).into_iter();
            self.tokens.extend(others.map(|name| (name, Lexeme::default())));
        }
        self.tokens.push((name, lexeme));
        Ok(())
    }

    fn pattern(&mut self, text: &str) -> Result<Pattern, GrammarError> {
        self.patterns += 1;
        if self.patterns > MAX_PATTERNS {
            let error = GrammarError::new(format!("a grammar may have at most {MAX_PATTERNS} regular expressions"));
            return Err(error.with_hint("a fixed spelling needs none, as in `%token IF 'if'`"));
        }
        let inside = text.strip_prefix('/').and_then(|rest| rest.strip_suffix('/')).ok_or_else(|| {
            GrammarError::new("expected a regular expression between slashes")
                .with_hint("as in `%token hex /0x[0-9a-f]+/`")
        })?;
        Pattern::new(inside)
    }
}
