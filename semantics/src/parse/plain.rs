//! The plain parser: LR, for as long as the text leaves no choice.

use bigstep_grammar::Nonterminal;

use super::Parser;
use super::lexer::{Candidate, Lexer};
use crate::syntax::moves::{Move, Row};
use crate::syntax::tables::Build;
use crate::{Term, Terms};

/// Why the plain parser stopped.
#[derive(Clone, Copy)]
pub(super) enum GaveUp {
    /// No reading goes past this byte.
    AtError(usize),
    /// It passed over, or came to, a choice that only the general parser can make.
    AtChoice,
}

/// A value, and the state under it.
#[derive(Clone, Copy)]
struct Entry {
    below: Row,
    value: Term,
}

/// A `{` after which every token has been evident.
#[derive(Clone, Copy)]
struct Brace {
    at: usize,
    /// Its place on the stack.
    depth: usize,
    after: Row,
}

struct Run<'a> {
    parser: &'a Parser<'a>,
    text: &'a str,
    lexer: Lexer<'a>,
    stack: Vec<Entry>,
    /// The keys and values of the maps that are open, so that each map is built once.
    entries: Vec<(Term, Term)>,
    brace: Option<Brace>,
    /// A shorter token than the last may fit too.
    has_passed_over: bool,
}

impl<'a> Parser<'a> {
    pub(super) fn parse_plainly(&self, terms: &mut Terms, start: Nonterminal, text: &str) -> Result<Term, GaveUp> {
        let (lexer, stack, entries) = (Lexer::new(self, text), Vec::with_capacity(32), Vec::new());
        let mut run = Run { parser: self, text, lexer, stack, entries, brace: None, has_passed_over: false };
        run.read(terms, self.first_row(start))
    }

    fn first_row(&self, start: Nonterminal) -> Row {
        self.syntax.tables.moves.row(self.syntax.tables.table.start_state(start))
    }

    /// The sorts that can start with a token that `text` starts with.
    pub(super) fn sorts_that_may_start(
        &self,
        terms: &mut Terms,
        text: &str,
    ) -> impl Iterator<Item = Nonterminal> + use<'a> {
        let (moves, sorts) = (&self.syntax.tables.moves, &self.syntax.tables.symbols.sorts);
        let mut bits = 0_u64;
        let scanned = Lexer::new(self, text).scan(terms, |token| {
            for (number, &sort) in sorts.iter().enumerate() {
                bits |= u64::from(moves.on(self.first_row(sort), token.terminal) != Move::Error) << number;
            }
        });
        let bits = scanned.map_or(u64::MAX, |()| bits);
        sorts.iter().enumerate().filter(move |(number, _)| bits >> number & 1 == 1).map(|(_, &sort)| sort)
    }
}

impl Run<'_> {
    fn read(&mut self, terms: &mut Terms, mut row: Row) -> Result<Term, GaveUp> {
        let tables = &self.parser.syntax.tables;
        let moves = &tables.moves;
        // A grammar with a cycle could reduce for ever.
        let mut reductions_left = 16 * self.text.len() + 4 * tables.reductions.len();
        loop {
            let token = match self.lexer.evident() {
                Some((token, has_others)) if moves.on(row, token.terminal) != Move::Error => {
                    self.has_passed_over = has_others;
                    token
                }
                _ => self.choose(terms, row)?,
            };
            let next = loop {
                let left = match moves.on(row, token.terminal) {
                    Move::Shift(next) => break next,
                    Move::Rename(left) => left,
                    Move::Reduce(production) => self.reduce(terms, row, production).ok_or(GaveUp::AtChoice)?,
                    Move::Accept => return self.stack.pop().map(|top| top.value).ok_or(GaveUp::AtChoice),
                    Move::Error => return Err(self.error()),
                    Move::Choice => return Err(GaveUp::AtChoice),
                };
                reductions_left = reductions_left.checked_sub(1).ok_or(GaveUp::AtChoice)?;
                row = moves.after(self.stack.last().ok_or(GaveUp::AtChoice)?.below, left);
            };
            if Some(token.terminal) == tables.symbols.open_brace
                && let Some(after_map) = self.recall(terms, row, next)
            {
                row = after_map;
                continue;
            }
            let value = self.lexer.take(terms, token).map_err(|_| GaveUp::AtChoice)?;
            self.stack.push(Entry { below: row, value });
            row = next;
        }
    }

    fn error(&self) -> GaveUp {
        if self.has_passed_over { GaveUp::AtChoice } else { GaveUp::AtError(self.lexer.at) }
    }

    /// The best of the next tokens that the parser can use in the state `row`.
    #[inline(never)]
    fn choose(&mut self, terms: &mut Terms, row: Row) -> Result<Candidate, GaveUp> {
        (self.brace, self.has_passed_over) = (None, false);
        let (mut best, mut is_tied): (Option<Candidate>, _) = (None, false);
        let consider = |token: Candidate| match best {
            _ if self.parser.syntax.tables.moves.on(row, token.terminal) == Move::Error => {}
            None => best = Some(token),
            Some(rival) => {
                self.has_passed_over = true;
                is_tied = token.rank == rival.rank || (is_tied && token.rank < rival.rank);
                best = Some(if token.rank > rival.rank { token } else { rival });
            }
        };
        self.lexer.scan(terms, consider).map_err(|_| GaveUp::AtChoice)?;
        let token = best.ok_or_else(|| self.error())?;
        if is_tied || token.is_dangling { Err(GaveUp::AtChoice) } else { Ok(token) }
    }

    /// Reduces, and gives the index of the production's nonterminal. The value of an open map is where its entries start.
    #[inline(never)]
    fn reduce(&mut self, terms: &mut Terms, row: Row, production: usize) -> Option<usize> {
        let (left, length, build) = &self.parser.syntax.tables.reductions[production];
        let base = self.stack.len() - length;
        let parts = &self.stack[base..];
        let part = |position: usize| parts[position].value;
        let value = match *build {
            Build::FirstEntry(_) if !self.parser.metavariables => {
                self.entries.push((part(1), part(3)));
                Term::from_index(self.entries.len() - 1)
            }
            Build::NextEntry if !self.parser.metavariables => {
                self.entries.push((part(2), part(4)));
                part(0)
            }
            Build::CloseMap(sort) if !self.parser.metavariables => {
                let first = part(0).to_index();
                let map = terms.map_of_distinct(sort, &mut self.entries[first..])?;
                self.entries.truncate(first);
                if let Some(brace) = self.brace.take().filter(|brace| brace.depth == base) {
                    let text = &self.text[brace.at..self.lexer.last_end];
                    terms.recent_maps.add((brace.after, self.parser.initials), text, left.index(), map);
                }
                map
            }
            _ => self.parser.build(terms, build, part).ok()?,
        };
        let below = parts.first().map_or(row, |first| first.below);
        self.stack.truncate(base);
        self.stack.push(Entry { below, value });
        Some(left.index())
    }

    /// At a `{` that leads from `row` to `after`: takes a whole map that was read lately, and gives the state after it.
    #[inline(never)]
    fn recall(&mut self, terms: &mut Terms, row: Row, after: Row) -> Option<Row> {
        let (tables, at) = (&self.parser.syntax.tables, self.lexer.at);
        self.brace = tables.spellings.is_brace_lone.then_some(Brace { at, depth: self.stack.len(), after });
        let known = terms.recent_maps.find((after, self.parser.initials), &self.text[at..])?;
        self.stack.push(Entry { below: row, value: known.map });
        self.lexer.skip_to(at + known.text.len());
        self.brace = None;
        Some(tables.moves.after(row, known.left))
    }
}
