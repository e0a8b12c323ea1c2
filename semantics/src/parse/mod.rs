//! Text to terms.
//!
//! A plain LR parser reads what it can. At the first conflict or error the general parser starts
//! again: it follows every reading, and knows exactly which tokens could have come next.

mod conditions;
mod errors;
mod forest;
mod general;
mod lexer;
mod plain;
mod recent;

use bigstep_grammar::{Nonterminal, Terminal};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::syntax::tables::{Build, Source};
use crate::syntax::words::plain_name;
use crate::{Builtin, Diagnostic, DiagnosticKind, Sort, SortKind, Span, Syntax, Term, Terms};
use plain::GaveUp;
pub(crate) use recent::RecentMaps;

/// Names that stand for terms, such as `m1` for a memory.
#[derive(Clone, Debug, Default)]
pub struct Abbreviations {
    meanings: FxHashMap<Box<str>, SmallVec<[(Terminal, Term); 1]>>,
    /// A bit for the first byte of each name, modulo 128, which spares most words a look-up.
    initials: u128,
}

impl Abbreviations {
    /// Lets `name` stand for a text with these readings, as [`Parser::any_term`] gives them.
    pub fn define(&mut self, syntax: &Syntax, terms: &Terms, name: &str, readings: &[Term]) {
        // It never stands where only a name can: that would rename a variable.
        let is_name = |sort: &Sort| matches!(syntax.sort(*sort).kind, SortKind::Identifier { .. });
        let not_names = syntax.sorts().filter(is_name).fold(u64::MAX, |bits, sort| bits & !(1 << sort.index()));
        let tables = &syntax.tables;
        let mut offers = SmallVec::new();
        for &term in readings {
            offers.extend((term == Term::HOLE).then_some((tables.symbols.hole, term)));
            offers.extend(
                tables.stand_ins_for(syntax.sorts_of(terms, term) & not_names).map(|terminal| (terminal, term)),
            );
        }
        self.initials |= name.bytes().next().map_or(0, |first| 1 << (first % 128));
        self.meanings.insert(plain_name(name).into(), offers);
    }

    /// Whether `name` is defined.
    pub fn contains(&self, name: &str) -> bool {
        self.offers(name).is_some()
    }

    fn offers(&self, name: &str) -> Option<&[(Terminal, Term)]> {
        self.meanings.get(&*plain_name(name)).map(|offers| &offers[..])
    }
}

/// Reads terms, judgments and side conditions of one language.
#[derive(Clone, Copy, Debug)]
pub struct Parser<'a> {
    syntax: &'a Syntax,
    abbreviations: Option<&'a Abbreviations>,
    holes: bool,
    metavariables: bool,
    /// Those of the abbreviations; in a rule, all.
    initials: u128,
    /// How many parsers are waiting for this one: `P[E/I]` starts another for `E`.
    depth: usize,
}

const MAX_PARSER_DEPTH: usize = 32;

impl Syntax {
    /// A parser for programs: no holes, abbreviations or metavariables.
    pub fn parser(&self) -> Parser<'_> {
        Parser { syntax: self, abbreviations: None, holes: false, metavariables: false, initials: 0, depth: 0 }
    }
}

impl<'a> Parser<'a> {
    /// Also reads `?`.
    pub fn with_holes(self) -> Parser<'a> {
        Parser { holes: true, ..self }
    }

    /// Also reads these abbreviations.
    pub fn with_abbreviations(self, abbreviations: &'a Abbreviations) -> Parser<'a> {
        Parser { abbreviations: Some(abbreviations), initials: self.initials | abbreviations.initials, ..self }
    }

    /// Reads the text of rules: words are metavariables, and built-ins are left uncomputed.
    pub(crate) fn for_rules(self) -> Parser<'a> {
        Parser { metavariables: true, initials: u128::MAX, ..self }
    }

    /// Reads all of `text` as a term of `sort`.
    pub fn term(&self, terms: &mut Terms, sort: Sort, text: &str) -> Result<Term, Diagnostic> {
        self.parse(terms, self.syntax.tables.symbols.sorts[sort.index()], text)
    }

    /// Reads all of `text` as a judgment: a node whose constructor is one of [`Syntax::judgments`].
    pub fn judgment(&self, terms: &mut Terms, text: &str) -> Result<Term, Diagnostic> {
        self.parse(terms, self.syntax.tables.symbols.judgment, text)
    }

    /// Like [`judgment`](Parser::judgment), but quick to fail: the error is only the byte at which
    /// `text` stops being a judgment, which is its length if it could still go on to be one.
    pub fn try_judgment(&self, terms: &mut Terms, text: &str) -> Result<Term, usize> {
        let start = self.syntax.tables.symbols.judgment;
        self.parse_plainly(terms, start, text).or_else(|gave_up| match gave_up {
            GaveUp::AtError(at) => Err(at),
            GaveUp::AtChoice => general::parse(self, terms, &[start], text).map_err(|error| match error.kind {
                DiagnosticKind::UnexpectedEnd => text.len(),
                _ => error.span.start,
            }),
        })
    }

    /// Reads all of `text` as a term of any sort, and gives each different reading.
    pub fn any_term(&self, terms: &mut Terms, text: &str) -> Result<Vec<Term>, Diagnostic> {
        let mut readings = Vec::new();
        let mut undecided = Vec::new();
        for start in self.sorts_that_may_start(terms, text) {
            match self.parse_plainly(terms, start, text) {
                Ok(term) => readings.push(term),
                Err(GaveUp::AtError(_)) => {}
                Err(GaveUp::AtChoice) => undecided.push(start),
            }
        }
        readings.extend(undecided.into_iter().filter_map(|start| general::parse(self, terms, &[start], text).ok()));
        readings.sort();
        readings.dedup();
        if readings.is_empty() {
            Ok(vec![general::parse(self, terms, &self.syntax.tables.symbols.sorts, text)?])
        } else {
            Ok(readings)
        }
    }

    /// Reads all of `text` as a term of one of `sorts`.
    pub fn term_of(&self, terms: &mut Terms, sorts: &[Sort], text: &str) -> Result<Term, Diagnostic> {
        let starts: Vec<_> = sorts.iter().map(|sort| self.syntax.tables.symbols.sorts[sort.index()]).collect();
        match starts.iter().find_map(|&start| self.parse_plainly(terms, start, text).ok()) {
            Some(term) => Ok(term),
            None => general::parse(self, terms, &starts, text),
        }
    }

    fn parse(&self, terms: &mut Terms, start: Nonterminal, text: &str) -> Result<Term, Diagnostic> {
        self.parse_plainly(terms, start, text).or_else(|_| general::parse(self, terms, &[start], text))
    }

    fn nested(&self, span: Span) -> Result<Parser<'a>, Diagnostic> {
        if self.depth >= MAX_PARSER_DEPTH {
            let message =
                format!("brackets in a side condition or substitution nest more than {MAX_PARSER_DEPTH} deep");
            return Err(Diagnostic::new(DiagnosticKind::Limit, span, message));
        }
        Ok(Parser { depth: self.depth + 1, ..*self })
    }

    /// Whether a word that starts with this byte may be a metavariable or an abbreviation.
    #[inline(always)]
    fn may_stand_in(&self, first_byte: u8) -> bool {
        self.initials >> (first_byte % 128) & 1 == 1
    }

    /// The term for a reduction, given the value at each position, or the key that a map has twice.
    #[inline]
    fn build(&self, terms: &mut Terms, build: &Build, value: impl Fn(usize) -> Term) -> Result<Term, Term> {
        let update = |terms: &mut Terms, map: Term, key: Term, value: Term| {
            if self.metavariables && [map, key, value].iter().any(|&part| terms.is_open(part)) {
                terms.call(Builtin::Update, &[map, key, value])
            } else {
                terms.update(map, key, Some(value))
            }
        };
        Ok(match *build {
            Build::Pass(position) => value(position),
            Build::CloseMap(_) => value(0),
            Build::Boolean(truth) => Term::boolean(truth),
            Build::EmptyMap(sort) => terms.map(sort, &[]),
            Build::FirstEntry(sort) => {
                let empty = terms.map(sort, &[]);
                update(terms, empty, value(1), value(3))
            }
            Build::NextEntry if terms.lookup(value(0), value(2)).is_some() => return Err(value(2)),
            Build::NextEntry | Build::Update => update(terms, value(0), value(2), value(4)),
            Build::Node(constructor, ref sources) => {
                let part = |source: &Source| match *source {
                    Source::Position(position) => value(position),
                    Source::Constant(constant) => terms.node(constant, &[]),
                    Source::Boolean(truth) => Term::boolean(truth),
                };
                let parts: SmallVec<[Term; 6]> = sources.iter().map(part).collect();
                terms.node(constructor, &parts)
            }
        })
    }
}
