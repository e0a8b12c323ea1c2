//! Decides where one symbol ends and the next begins: `abc` is three terminals, `id` is one.

use rustc_hash::FxHashSet;

use super::SymbolStyle;
use super::pieces::{Kind, Names, Piece};

/// Words that stay whole even where other symbols run together.
const WHOLE: &str = "id num int if then else fi do od while for let in fun end begin true false \
    not and or mod div add nil var ident number print skip return bool real char float string \
    eps epsilon empty lambda eof op other";

fn is_whole(word: &str) -> bool {
    WHOLE.split(' ').any(|known| known.eq_ignore_ascii_case(word))
}

pub(super) struct Splitter<'a> {
    pub names: &'a Names,
    /// Terminals that were declared, or that another grammar has.
    pub vocabulary: FxHashSet<&'a str>,
    pub style: Option<SymbolStyle>,
    /// White space in LaTeX says nothing.
    pub latex: bool,
}

/// What the bodies show of their writer's habits.
struct Habits {
    spaced: bool,
    capitals_are_tokens: bool,
    single: FxHashSet<char>,
}

impl Splitter<'_> {
    /// Splits the pieces in place, and returns the first word that was read as several symbols.
    pub fn split(&self, bodies: &mut [Vec<Piece>]) -> Option<String> {
        bodies.iter_mut().for_each(|body| keep_labels_whole(body));
        if self.style != Some(SymbolStyle::Letters) {
            self.join_bracket_tokens(bodies);
        }
        let habits = self.habits(bodies);
        let mut words = bodies.iter().flatten().filter(|piece| self.is_open(piece));
        let together = words.any(|piece| self.shows_running_together(&piece.text, &habits));
        let mut example = None;
        for body in bodies {
            for piece in std::mem::take(body) {
                let parts = self.parts(&piece, together, &habits);
                if parts.len() < 2 {
                    body.push(piece);
                    continue;
                }
                example.get_or_insert_with(|| piece.text.clone());
                body.extend(parts.iter().enumerate().map(|(index, part)| Piece {
                    text: (*part).to_owned(),
                    glued: piece.glued || index > 0,
                    ..piece.clone()
                }));
            }
        }
        example
    }

    /// A word that is not known to be one symbol.
    fn is_open(&self, piece: &Piece) -> bool {
        piece.kind == Kind::Word
            && piece.text.chars().nth(1).is_some()
            && !self.names.has(&piece.text)
            && !self.vocabulary.contains(piece.text.as_str())
    }

    fn habits(&self, bodies: &[Vec<Piece>]) -> Habits {
        let counts = |piece: &Piece| match self.latex {
            true => piece.kind == Kind::Word,
            false => piece.is_symbol(),
        };
        let apart = |pair: &[Piece]| counts(&pair[0]) && counts(&pair[1]) && !pair[1].glued;
        let all = || bodies.iter().flatten();
        let is_token_name = |piece: &Piece| {
            self.is_open(piece)
                && piece.text.chars().all(|c| c.is_uppercase() || c == '_')
                && (is_whole(&piece.text) || self.around_names(&piece.text).iter().any(|p| !p.1))
        };
        let alone = all().filter(|piece| piece.text.chars().count() == 1);
        Habits {
            spaced: bodies.iter().any(|body| body.windows(2).any(apart)),
            capitals_are_tokens: all().any(is_token_name),
            single: alone.flat_map(|piece| piece.text.chars()).collect(),
        }
    }

    /// Cuts a word at the nonterminals in it. Each part says whether it is one.
    fn around_names<'w>(&self, word: &'w str) -> Vec<(&'w str, bool)> {
        let mut parts = Vec::new();
        let (mut at, mut plain_from) = (0, 0);
        while let Some(first) = word[at..].chars().next() {
            let forced = self.style == Some(SymbolStyle::Letters);
            let name =
                (first.is_uppercase() || forced).then(|| longest_prefix(&word[at..], |prefix| self.names.has(prefix)));
            // `N10` is another name, and not `N1` before a `0`.
            let cuts_a_number =
                |name: &&str| name.ends_with(char::is_numeric) && word[at + name.len()..].starts_with(char::is_numeric);
            let Some(name) = name.flatten().filter(|name| !cuts_a_number(name)) else {
                at += first.len_utf8();
                continue;
            };
            parts.extend((plain_from < at).then(|| (&word[plain_from..at], false)));
            parts.push((name, true));
            at += name.len();
            plain_from = at;
        }
        parts.extend((plain_from < at).then(|| (&word[plain_from..], false)));
        parts
    }

    fn shows_running_together(&self, word: &str, habits: &Habits) -> bool {
        if is_whole(word) || word.contains('_') {
            return false;
        }
        let parts = self.around_names(word);
        let plain = || parts.iter().filter(|part| !part.1).map(|part| part.0);
        let has_name = parts.iter().any(|part| part.1);
        if has_name && plain().all(|part| !part.contains(|c: char| c.is_uppercase() || c == '\'')) {
            let capitalised = parts.len() == 2 && parts[0].1 && !parts[1].1;
            let subscript = capitalised && parts[1].0.chars().all(char::is_numeric);
            let reads_as_a_word = capitalised && word.len() > 2
                || subscript && !parts[1].0.chars().all(|c| habits.single.contains(&c))
                || plain().any(|part| part.len() > 3)
                || plain().next().is_none() && habits.capitals_are_tokens;
            return !(habits.spaced && reads_as_a_word);
        }
        !habits.spaced && is_from_a_small_alphabet(word, habits)
    }

    fn parts<'p>(&self, piece: &'p Piece, together: bool, habits: &Habits) -> Vec<&'p str> {
        let text = piece.text.as_str();
        let is_run = piece.kind == Kind::Mark && !self.vocabulary.contains(text);
        if !(self.is_open(piece) || is_run) || matches!(text, "..." | "eps" | "epsilon") {
            return Vec::new();
        }
        let letters = |keep: fn(&str) -> bool| {
            let parts = self.around_names(text).into_iter();
            let split = |(part, is_name): (&'p str, bool)| match is_name || keep(part) {
                true => vec![part],
                false => characters(part),
            };
            parts.flat_map(split).collect()
        };
        match self.style {
            Some(SymbolStyle::Words) => return Vec::new(),
            Some(SymbolStyle::Letters) => return letters(|_| false),
            None => {}
        }
        if let Some(parts) = self.known_parts(text).filter(|_| !is_whole(text)) {
            let is_subscript = parts.len() == 2 && self.names.has(parts[0]) && habits.spaced;
            if !is_subscript || self.vocabulary.contains(parts[1]) {
                return parts;
            }
        }
        let splits = together
            && !is_run
            && !is_whole(text)
            && (!habits.spaced || self.shows_running_together(text, habits) || is_from_a_small_alphabet(text, habits));
        if splits { letters(is_whole) } else { Vec::new() }
    }

    /// The text as known terminals and nonterminals, if it is nothing else.
    fn known_parts<'w>(&self, mut text: &'w str) -> Option<Vec<&'w str>> {
        if self.vocabulary.is_empty() {
            return None;
        }
        let mut parts = Vec::new();
        while !text.is_empty() {
            let known = |part: &str| self.vocabulary.contains(part) || self.names.has(part);
            let part = longest_prefix(text, known)?;
            text = &text[part.len()..];
            parts.push(part);
        }
        Some(parts)
    }

    /// Where every symbol has spaces around it, `(*`, `*)` and `sq)` are tokens.
    fn join_bracket_tokens(&self, bodies: &mut [Vec<Piece>]) {
        let is_name = |piece: &Piece| self.names.has(&piece.text) || piece.kind == Kind::Quoted;
        let touch = |pair: &[Piece]| pair[1].glued && pair.iter().all(Piece::is_symbol);
        let touches_name = |pair: &[Piece]| touch(pair) && pair.iter().any(is_name);
        let is_chain = |three: &[Piece]| three[1].glued && three[2].glued;
        let runs = |b: &Vec<Piece>| b.windows(2).any(touches_name) || b.windows(3).any(is_chain);
        if bodies.iter().any(runs) {
            return;
        }
        let is_operator = |piece: &Piece| piece.kind == Kind::Mark && !piece.is_mark("()[]{},;");
        let closes = |pair: &[Piece]| touch(pair) && is_operator(&pair[0]) && pair[1].is_mark(")]");
        let has_closer = bodies.iter().any(|body| body.windows(2).any(closes));
        for body in bodies {
            let mut opened = false;
            for piece in std::mem::take(body) {
                let joins = |last: &&mut Piece| {
                    piece.glued
                        && (last.is_mark("([") && is_operator(&piece) && has_closer
                            || piece.is_mark(")]") && is_operator(last)
                            || piece.is_mark(")]") && last.kind == Kind::Word && !opened)
                };
                if let Some(last) = body.last_mut().filter(joins) {
                    last.text.push_str(&piece.text);
                    last.span.end = piece.span.end;
                    last.kind = Kind::Mark;
                    continue;
                }
                let wraps = body.last().is_some_and(|last| last.is_mark("([") && piece.glued);
                opened = wraps || piece.is_mark("([") || opened && piece.kind != Kind::Bar;
                body.push(piece);
            }
        }
    }
}

/// `B1` is one symbol if an equation speaks of `B1.val`, even where `1` is a terminal.
fn keep_labels_whole(body: &mut [Piece]) {
    for alternative in body.split_mut(|piece| piece.kind == Kind::Bar) {
        let Some(action) = alternative.iter().find(|piece| piece.kind == Kind::Action).map(|p| p.text.clone()) else {
            continue;
        };
        let is_label = |piece: &&mut Piece| {
            piece.kind == Kind::Word
                && piece.text.ends_with(char::is_numeric)
                && action.contains(&format!("{}.", piece.text))
        };
        alternative.iter_mut().filter(is_label).for_each(|piece| piece.kind = Kind::Angle);
    }
}

/// Like `abc`, `abcA` and `0110`, and unlike `zero` and `10`.
fn is_from_a_small_alphabet(word: &str, habits: &Habits) -> bool {
    let letter = |c: char| "abcd".contains(c) || habits.single.contains(&c) || c.is_uppercase();
    let bits = word.chars().all(|c| "01".contains(c));
    bits && word.starts_with('0') || word.chars().all(letter) && word.contains(char::is_lowercase)
}

fn longest_prefix(text: &str, is_known: impl Fn(&str) -> bool) -> Option<&str> {
    let ends = text.char_indices().take(60).map(|(at, c)| at + c.len_utf8());
    ends.map(|end| &text[..end]).filter(|p| is_known(p)).last()
}

/// Each character, with the primes that follow it.
fn characters(text: &str) -> Vec<&str> {
    let starts = text.char_indices().filter(|&(at, c)| at == 0 || c != '\'');
    let mut cuts: Vec<usize> = starts.map(|(at, _)| at).collect();
    cuts.push(text.len());
    cuts.windows(2).map(|cut| &text[cut[0]..cut[1]]).collect()
}
